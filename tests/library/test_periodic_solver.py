"""A coupled solver with periodic sides."""

import unittest

import numpy as np
from numpy.testing import assert_allclose

import molrad
from hosts import centres
from meshes import QUADRILATERALS, geometry, mesh


class Periodic(unittest.TestCase):
    def test_shifting_the_cells_temperatures_shifts_div_q(self):
        """So the cells beside the periodic sides are solved as all others, also in thick gas."""
        for absorption in 1, 100:
            solver = molrad.Solver(molrad.Case({
                "geometry": geometry(mesh("rectangle", n=8, cells=QUADRILATERALS)), "solver": {"tolerance": 1e-8},
                "medium": {"temperature": 1000, "absorption": absorption},
                "walls": {"all": {"temperature": 400, "emissivity": 0.7}, "xmin": {"type": "periodic", "partner": "xmax"}}}))
            x, y = centres(solver.cells, "xy").T
            fields = []
            for shift in 0, 0.25:
                solver.cells["temperature"] = 1000 + 500 * np.sin(2 * np.pi * (x + shift) + 1)
                solver.solve()
                fields.append(solver.cells["div_q"][np.lexsort((((x + shift) % 1).round(6), y.round(6)))])
            assert_allclose(*fields, atol=1e-5 * abs(fields[0]).max())
