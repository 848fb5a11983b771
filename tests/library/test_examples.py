"""The programs of cases/coupling, and the modules as they are installed."""

import os
import re
import shlex
import subprocess
import sys
import unittest

import numpy as np
from numpy.testing import assert_allclose

from hosts import BUILD, numbers_of, output_of
from support import CASES, ROOT, SIGMA, CommandTest

needs_fortran = unittest.skipUnless((BUILD / "molrad.mod").exists(), "built without Fortran")


def floor_flux(absorption, count=400):
    """At the middle of a cold unit cube's floor, by the midpoint rule over the directions."""
    middles = (np.arange(count) + 0.5) / count
    cosine, azimuth = np.meshgrid(middles, middles * np.pi / 4)
    length = np.minimum(1 / cosine, 0.5 / (np.sqrt(1 - cosine**2) * np.cos(azimuth)))
    return SIGMA * 1e12 * np.mean(2 * cosine * -np.expm1(-absorption * length))


def configured(name):
    return re.search(rf"^{name} = ?(.*)$", (BUILD / "Makefile").read_text(), re.M)[1]


class Examples(CommandTest):
    def test_the_duct_closes_its_balance_and_agrees_with_the_steady_solve(self):
        done = subprocess.run([BUILD / "duct", self.folder], capture_output=True, encoding="utf-8",
                              env=os.environ | {"ASAN_OPTIONS": "detect_leaks=1", "OMP_NUM_THREADS": "1"})
        self.assertEqual(done.returncode, 0, done.stderr)
        duct = numbers_of(done.stdout)
        self.assert_close(duct["taken by the coolant"] + duct["radiated out of the ends"], duct["given up by the flow"], 1e-5)
        self.assertTrue((self.folder / "report.html").exists())
        steady = self.solve({
            "geometry": {"shape": "cylinder", "radius": 0.25, "length": 2, "points": [13, 51]},
            "medium": {"H2O": 0.18, "CO2": 0.09}, "gas": {"model": "wsgg"}, "solver": {"quadrature": "S8"},
            "energy": {"solve": "steady", "velocity": [0, 1], "volumetric_heat_capacity": 350},
            "walls": {"side": {"emissivity": 0.7, "coolant_temperature": 350, "heat_transfer_coefficient": 100},
                      "bottom": {"type": "open", "temperature": 1500}, "top": {"type": "open", "temperature": 900}}})
        self.assert_close(duct["taken by the coolant"], steady["walls"]["side"]["net_power"], 0.01)
        self.assert_close(duct["given up by the flow"], steady["gas_loss"], 0.01)

    @needs_fortran
    def test_the_fortran_module_converts_texts_arrays_and_errors(self):
        done = subprocess.run([BUILD / "fortran-host", self.folder], capture_output=True, encoding="utf-8",
                              env=os.environ | {"LD_PRELOAD": os.environ["MOLRAD_PRELOAD"]})
        self.assertEqual([" ".join(line.split()) for line in done.stdout.splitlines()], [
            f"gas: {1 - np.exp(-1):.8f} 2.00000000 2.00000000", "x: 0.0 1.0 3.0 0.0 1.0 3.0",
            "area: 2.0 2.0 1.0 2.0 1.0 2.0", "first wall: xmin", "unknown field: 2 0", "last run: 1000.0",
            "cancelled: T", "halo: 0 -1.0 2.0 4.0 -1.0", "last wall: ymax"])
        self.assertEqual(done.returncode, 1)
        self.assertIn("molrad: cell 2: temperature is -1", done.stderr)
        for path in ("solve/field.csv", "study/study.csv"):
            self.assertTrue((self.folder / path).exists(), path)


class Installed(CommandTest):
    def setUp(self):
        super().setUp()
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
        subprocess.run(["make", "-C", BUILD, "install", f"DESTDIR={self.folder}"], check=True, capture_output=True,
                       env=environment)
        self.libraries = self.only("libmolrad.so").parent

    def only(self, pattern):
        path, = self.folder.rglob(pattern)
        return path

    def test_python_finds_radiative_equilibrium(self):
        """Heaslet and Warming (1965) give the flux; the middle has the mean of the walls' T⁴."""
        recorded = self.only("library-path")
        self.assertTrue((self.folder / recorded.read_text().strip().lstrip("/")).exists())
        recorded.write_text(f"{self.folder}{recorded.read_text()}")
        slab = numbers_of(output_of(sys.executable, "-B", CASES / "coupling/equilibrium.py",
                                    PYTHONPATH=str(recorded.parents[1]), MOLRAD_LIBRARY=""))
        self.assert_close(slab["flux over that through a vacuum"], 0.5534, 0.002)
        self.assert_close(slab["temperature in the middle"], ((1000**4 + 500**4) / 2)**0.25, 1e-4)
        self.assertEqual({path.name for path in recorded.parent.glob("*.py")},
                         {path.name for path in (ROOT / "bindings/python/molrad").glob("*.py")})

    @needs_fortran
    def test_fortran_finds_the_flux_in_a_cube(self):
        program = self.folder / "cube"
        subprocess.run([*shlex.split(configured("FC")), CASES / "coupling/cube.f90", "-o", program,
                        f"-I{self.only('molrad.f90').parent}", f"-L{self.libraries}", "-lmolrad-fortran", "-lmolrad"],
                       check=True, cwd=self.folder)
        rows = np.loadtxt(output_of(program, LD_LIBRARY_PATH=str(self.libraries)).splitlines()[1:])
        assert_allclose(rows[:, 1], [floor_flux(absorption) for absorption in (0.1, 1, 10)], 0.015)
        assert_allclose(rows[:, 2], 6 * rows[:, 3], 0.01)
