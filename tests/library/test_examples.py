"""The host programs that make check builds."""

import os
import subprocess

import numpy as np

from hosts import BUILD, needs_fortran, numbers_of
from support import CommandTest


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
            "area: 2.0 2.0 1.0 2.0 1.0 2.0", "first wall: xmin", "table: ymax 2.0 <div", "unknown field: 2 0",
            "last run: 1000.0", "runs shown: T", "cancelled: T", "halo: 0 -1.0 2.0 4.0 -1.0", "last wall: ymax", "methane: 0"], done.stderr)
        self.assertEqual(done.returncode, 1)
        self.assertIn("molrad: cell 2: temperature is -1", done.stderr)
        for path in ("solve/field.csv", "study/study.csv"):
            self.assertTrue((self.folder / path).exists(), path)
