"""Fails if a file includes one from a layer above its own, or beside it (see doc/architecture.md)."""

import re
import sys
from pathlib import Path

ORDER = ("base < case input angles < domain < spectral < transport diffusion < solve rays"
         " < dtm cvfem < methods < energy < output < control < api < cli")
RANK = {layer: rank for rank, layers in enumerate(ORDER.split("<")) for layer in layers.split()}


def faults(path: Path) -> list[str]:
    own = path.parts[1] if path.parts[0] == "src" else path.parts[0]
    found = []
    for header in re.findall(r'#\s*include "([^"]+/[^"]+)"', path.read_text(encoding="utf-8")):
        layer = header.split("/")[0]
        below = layer in RANK and RANK[layer] < RANK[own] and own != "cli"  # cli sees only molrad.h
        if layer != own and not below:
            found.append(f"{path}: {own} may not include {header}")
    return found


def main() -> int:
    paths = [path for folder in ("src", "spectral") for path in Path(folder).rglob("*.[ch]")]
    found = [fault for path in paths for fault in faults(path)]
    print("".join(fault + "\n" for fault in found), end="")
    return int(bool(found) or not paths)


if __name__ == "__main__":
    sys.exit(main())
