"""Builds a fuzzer with clang's libFuzzer and sanitizers, gives it seeds, and runs it in build/fuzz/NAME.

    python3 tests/fuzz/fuzz.py NAME [libFuzzer's flags, or inputs to run again]

NAME is case, table, spectral, mesh or openfoam. CC names another clang. With FUZZ_VERBOSE set, every refusal
is printed.
"""

import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import seeds

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = ROOT / "build/fuzz"
LIBRARIES = "gsl yaml-0.1 muparser jansson qhull_r lapacke expat zlib liblzma liblz4".split()
SUNDIALS = ["-lsundials_cvode", "-lsundials_kinsol"]
CC = [*shlex.split(os.environ.get("CC", "clang")), "-O1", "-gline-tables-only",
      "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"]
DEFAULTS = ["-max_total_time=600", "-max_len=8192", "-timeout=30", "-rss_limit_mb=2048",
            "-print_final_stats=1"]


def library_flags(kind):
    return subprocess.check_output(["pkg-config", kind, *LIBRARIES], encoding="utf-8").split()


def is_stale(target):
    listing = target.with_suffix(".d")
    if not (target.exists() and listing.exists()):
        return True
    sources = map(Path, shlex.split(listing.read_text().replace("\\\n", " "))[1:])
    return any(not path.exists() or path.stat().st_mtime > target.stat().st_mtime for path in sources)


def build(name):
    """The library, with the kernels for one lane and without threads."""
    (BUILD / "objects").mkdir(parents=True, exist_ok=True)
    if not (BUILD / "config.h").exists():  # touching it would make every object stale
        (BUILD / "config.h").touch()
    flags = ["-std=c11", "-D_DEFAULT_SOURCE", "-DLANES=1", '-DPACKAGE_VERSION="fuzz"', "-MMD", *library_flags("--cflags"),
             *(f"-I{path}" for path in (BUILD, ROOT, ROOT / "include", ROOT / "src"))]

    def compiled(source):
        target = BUILD / "objects" / f"{source.parent.name}-{source.stem}.o"
        if is_stale(target):
            subprocess.run([*CC, *flags, "-c", source, "-o", target], check=True)
        return target

    avx2_only = {Path(word).name for listing in ROOT.glob("src/**/Makefile.inc")
                 for word in listing.read_text().partition("avx2_sources +=")[2].split("\n\n")[0].split()}
    sources = [path for path in sorted([*ROOT.glob("src/**/*.c"), *ROOT.glob("spectral/**/*.c")])
               if path.parent.name != "cli" and path.name not in avx2_only] + [HERE / "harness.c", HERE / f"{name}.c"]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = list(pool.map(compiled, sources))
    program = BUILD / f"fuzz-{name}"
    subprocess.run([*CC, *objects, *library_flags("--libs"), *SUNDIALS, "-lm", "-o", program], check=True)
    return program


def main():
    if len(sys.argv) < 2 or sys.argv[1] not in seeds.MAKERS:
        sys.exit(__doc__)
    name, *arguments = sys.argv[1:]
    program = build(name)
    folder = BUILD / name
    if not (folder / "words").exists():
        seeds.prepare(name, folder)
    flags = [argument for argument in arguments if argument.startswith("-")]
    inputs = [Path(argument).resolve() for argument in arguments if argument not in flags]
    os.chdir(folder)
    os.execv(program, [program, *DEFAULTS, "-dict=words", *flags, *(inputs or ["corpus"])])


if __name__ == "__main__":
    main()
