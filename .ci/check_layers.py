"""Fails if a file includes one from a folder above its own (see doc/architecture.md)."""

import re
import sys
from pathlib import Path

ORDER = "base linalg mesh field problem spectral rte energy post io run api".split()


def faults(path: Path) -> list[str]:
    own = path.parts[1] if path.parts[0] == "src" else path.parts[0]
    allowed = ["cli"] if own == "cli" else ORDER[:ORDER.index(own) + 1]  # cli sees only molrad.h
    headers = re.findall(r'#\s*include "([^"]+/[^"]+)"', path.read_text(encoding="utf-8"))
    return [f"{path}: {own} may not include {header}"
            for header in headers if header.split("/")[0] not in allowed]


def main() -> int:
    paths = [path for folder in ("src", "spectral") for path in Path(folder).rglob("*.[ch]")]
    found = [fault for path in paths for fault in faults(path)]
    print("".join(fault + "\n" for fault in found), end="")
    return int(bool(found) or not paths)


if __name__ == "__main__":
    sys.exit(main())
