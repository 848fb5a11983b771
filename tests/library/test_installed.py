"""What make install, make uninstall and make dist leave, and the examples as a user builds them."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

from hosts import BUILD, needs_fortran, numbers_of, output_of
from support import CASES, ROOT, SIGMA, CommandTest, molrad, summary_of


def floor_flux(absorption, count=400):
    """At the middle of a cold unit cube's floor, by the midpoint rule over the directions."""
    middles = (np.arange(count) + 0.5) / count
    cosine, azimuth = np.meshgrid(middles, middles * np.pi / 4)
    length = np.minimum(1 / cosine, 0.5 / (np.sqrt(1 - cosine**2) * np.cos(azimuth)))
    return SIGMA * 1e12 * np.mean(2 * cosine * -np.expm1(-absorption * length))


def run(*command, cwd=None, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=inherited | environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make(*arguments):
    return run("make", "-s", "--no-print-directory", "-C", BUILD, *arguments)


def configured(*names):
    """The values of the Makefile's variables."""
    return make("--eval", "shown: ; @printf '%s\\n' " + " ".join(f"'$({name})'" for name in names), "shown").splitlines()


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_symlink() or path.is_file()}


class Installed(CommandTest):
    @classmethod
    def setUpClass(cls):
        stage = tempfile.TemporaryDirectory()
        cls.addClassCleanup(stage.cleanup)
        cls.stage = Path(stage.name)
        make("install", f"DESTDIR={cls.stage}")
        cls.bin, cls.lib, cls.cases, cls.doc, cls.man = (
            Path(f"{cls.stage}{folder}") for folder in configured("bindir", "libdir", "pkgdatadir", "docdir", "mandir"))
        cls.cases /= "cases"

    def output_of(self, *command):
        return output_of(*command, cwd=self.folder, LD_LIBRARY_PATH=str(self.lib))

    def build(self, compiler, source, package="molrad"):
        flags = run("pkg-config", "--cflags", "--libs", package, PKG_CONFIG_PATH=str(self.lib / "pkgconfig"),
                    PKG_CONFIG_SYSROOT_DIR=str(self.stage))
        run(*shlex.split(compiler), source, "-o", "program", *shlex.split(flags), cwd=self.folder)
        return self.folder / "program"

    def assert_examples_build(self, compiler):
        self.build(compiler, self.cases / "coupling/duct.c")
        source = re.search(r"```c\n(.*?)```", (self.doc / "doc/library.md").read_text(encoding="utf-8"), re.DOTALL)[1]
        case = self.write(molrad("init", "cylinder").stdout, "my-case.yaml")
        power, _ = self.output_of(self.build(compiler, self.write(source, "example.c"))).split()
        self.assert_close(float(power), summary_of(case, {"medium.H2O": 0.12})["walls"]["side"]["net_power"], 1e-5)

    def test_the_examples_build_as_c(self):
        self.assert_examples_build(*configured("CC"))

    @unittest.skipUnless(shutil.which("c++"), "c++ is not on PATH")
    def test_the_examples_build_as_cxx(self):
        self.assert_examples_build("c++ -Wall -Wextra -pedantic -Werror -x c++")

    def test_the_command_solves_cases_that_read_files_and_writes_nothing_there(self):
        before = files_in(self.stage)
        for case in ("combustor/combustor.yaml", "meshes/nozzle.yaml"):
            self.output_of(self.bin / "molrad", "run", self.cases / case, "--set", "gas.model=gray", "-o", Path(case).stem)
            self.assertTrue((self.folder / Path(case).stem / "report.html").exists())
        self.assertEqual(files_in(self.stage), before)

    def test_all_cases_and_pages_are_there(self):
        self.assertEqual({name for name in files_in(self.cases) if name.endswith(".yaml")},
                         {str(path.relative_to(CASES)) for path in CASES.rglob("*.yaml")})
        self.assertTrue((self.man / "man1/molrad.1").exists())
        for page in [self.doc / "README.md", *(self.doc / "doc").glob("*.md")]:
            for target in re.findall(r"\]\(([^)#\s]+)", page.read_text(encoding="utf-8")):
                linked = (page.parent / target).resolve()  # the links of docdir lead out of the stage
                staged = linked if linked.is_relative_to(self.stage.resolve()) else Path(f"{self.stage}{linked}")
                in_source = ROOT / page.parent.relative_to(self.doc) / target
                self.assertEqual(staged.exists(), in_source.exists(), f"{page.name}: {target}")

    def test_python_finds_radiative_equilibrium(self):
        """Heaslet and Warming (1965) give the flux; the middle has the mean of the walls' T⁴."""
        recorded, = self.stage.rglob("library-path")
        self.assertTrue((self.stage / recorded.read_text().strip().lstrip("/")).exists())
        recorded.write_text(f"{self.stage}{recorded.read_text()}")
        slab = numbers_of(output_of(sys.executable, "-B", self.cases / "coupling/equilibrium.py",
                                    PYTHONPATH=str(recorded.parents[1]), MOLRAD_LIBRARY=""))
        self.assert_close(slab["flux over that through a vacuum"], 0.5534, 0.002)
        self.assert_close(slab["temperature in the middle"], ((1000**4 + 500**4) / 2)**0.25, 1e-4)
        self.assertEqual({path.name for path in recorded.parent.glob("*.py")},
                         {path.name for path in (ROOT / "bindings/python/molrad").glob("*.py")})

    @needs_fortran
    def test_fortran_finds_the_flux_in_a_cube(self):
        program = self.build(*configured("FC"), self.cases / "coupling/cube.f90", "molrad-fortran")
        rows = np.loadtxt(self.output_of(program).splitlines()[1:])
        assert_allclose(rows[:, 1], [floor_flux(absorption) for absorption in (0.1, 1, 10)], 0.015)
        assert_allclose(rows[:, 2], 6 * rows[:, 3], 0.01)

    def test_uninstall_leaves_only_what_a_user_added(self):
        copy = shutil.copytree(self.stage, self.folder / "copy", symlinks=True)
        package, = copy.rglob("_library.py")
        run(sys.executable, "-m", "compileall", "-q", package)
        users = copy / self.cases.relative_to(self.stage) / "meshes/mine.msh"
        users.touch()
        make("uninstall", f"DESTDIR={copy}")
        self.assertEqual(files_in(copy), {str(users.relative_to(copy))})
        self.assertEqual([path for path in copy.rglob("molrad*") if path not in users.parents], [])
        self.assertEqual(list(users.parents[1].iterdir()), [users.parent])


@unittest.skipUnless((ROOT / ".git").exists() and shutil.which("git"), "not a git clone")
class Tarball(CommandTest):
    def test_it_holds_the_files_of_git_and_what_configures_them(self):
        def listed(*options):
            names = run("git", "-c", f"safe.directory={ROOT}", "ls-files", "-z", *options, cwd=ROOT).split("\0")
            return {name for name in names if (ROOT / name).is_file()}

        make("distdir", f"distdir={self.folder}/molrad")
        shipped = {name for name in files_in(self.folder / "molrad") if not name.startswith(("build-aux/", "m4/"))}
        self.assertEqual(listed() - shipped, {".gitignore"}, "list these in Makefile.am")
        self.assertEqual(shipped - listed("--cached", "--others", "--exclude-standard"),
                         {"Makefile.in", "aclocal.m4", "config.h.in", "configure"})
