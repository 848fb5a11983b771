"""Lets pip build the library and the command, with configure and make, in a copy of the sources."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
SOURCES = ["configure.ac", "Makefile.am", "molrad.pc.in", "molrad-fortran.pc.in", "include", "src", "spectral",
           "cases", "doc"]
GENERATED = ["configure", "Makefile.in", "aclocal.m4", "config.h.in", "build-aux", "m4"]  # a tarball has them
BUILT = shutil.ignore_patterns("*.o", "*.lo", ".libs", ".deps", ".dirstamp")

PREREQUISITES = """
molrad is compiled from C, and needs some tools and libraries. On Debian or Ubuntu:

  sudo apt-get install gcc libc6-dev make autoconf automake libtool pkg-config libsundials-dev libgsl-dev \\
    libyaml-dev libmuparser-dev libjansson-dev libqhull-dev liblapacke-dev libexpat1-dev zlib1g-dev liblzma-dev \\
    liblz4-dev

Or, in an active conda environment:

  conda install -c conda-forge c-compiler make autoconf automake libtool pkg-config sundials gsl yaml muparser \\
    jansson qhull liblapacke openblas expat zlib liblzma-devel lz4-c
"""

# All that setuptools would write into the checkout goes here too: build/ may be the user's own.
SCRATCH = tempfile.TemporaryDirectory(prefix="molrad-")


def version() -> str:
    found = re.search(r"AC_INIT\(\[molrad\], \[(.+?)\]", (ROOT / "configure.ac").read_text(encoding="utf-8"))
    assert found
    return found[1]


def run(*command: str, folder: Path, advice: str = "") -> None:
    try:
        subprocess.run(command, cwd=folder, check=True)
    except FileNotFoundError:
        raise SystemExit(f"error: {command[0]} was not found.\n{PREREQUISITES}") from None
    except subprocess.CalledProcessError:
        raise SystemExit(f"error: {command[0]} failed, as it says above.\n{advice}") from None


def configure(folder: Path) -> None:
    is_generated = (ROOT / "configure").exists() and not (ROOT / ".git").exists()
    folder.mkdir()
    for name in SOURCES + (GENERATED if is_generated else []):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=BUILT, ignore_dangling_symlinks=True)
        else:
            shutil.copy2(ROOT / name, folder)
    if not is_generated:
        for tool in ("automake", "libtoolize", "pkg-config"):  # autoreconf would not name them
            if not shutil.which(tool):
                raise SystemExit(f"error: {tool} was not found.\n{PREREQUISITES}")
        run("autoreconf", "--install", folder=folder, advice=PREREQUISITES)
    run("./configure", "-q", "--disable-dependency-tracking", "FC=no", f"CFLAGS={os.environ.get('CFLAGS', '-O2')}",
        *shlex.split(os.environ.get("MOLRAD_CONFIGURE", "")), folder=folder, advice=PREREQUISITES)


class Compiled(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class BuildLibrary(build_ext):
    def run(self) -> None:
        if self.editable_mode:
            raise SystemExit("error: molrad has no editable install; doc/library.md shows how to use it from build/")
        folder, stage = Path(SCRATCH.name, "source"), Path(SCRATCH.name, "stage")
        configure(folder)
        jobs = [] if "MAKEFLAGS" in os.environ else [f"-j{os.cpu_count() or 1}"]
        run("make", "-s", *jobs, "libmolrad.la", "molrad-standalone", folder=folder)
        run("make", "-s", "install-nobase_dist_pkgdataDATA", "install-man", "prefix=", f"DESTDIR={stage}", folder=folder)
        (stage / "bin").mkdir()
        shutil.copy(folder / "molrad-standalone", stage / "bin/molrad")
        shutil.copy(folder / ".libs/libmolrad.so.0", Path(self.build_lib, "molrad"))
        self.distribution.data_files = [(str(path.parent.relative_to(stage)), [str(path)])
                                        for path in sorted(stage.rglob("*")) if path.is_file()]


with SCRATCH:
    setup(version=version(), license="GPL-3.0-or-later", distclass=Compiled, cmdclass={"build_ext": BuildLibrary},
          options={"build": {"build_base": f"{SCRATCH.name}/build"}, "egg_info": {"egg_base": SCRATCH.name}})
