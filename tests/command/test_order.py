"""The default scheme is of second order in three dimensions: on a grid, and on hexahedra, warped or not, and tetrahedra.

Polyhedra and cell data are in tests/library/test_mesh_scheme.py.
"""

from math import log2
from random import Random

from fixed_resolution import FixedResolutionTest
from manufactured import cube_errors
from meshes import HEXAHEDRA, TETRAHEDRA, geometry, mesh, moved


class SecondOrder(FixedResolutionTest):
    def assert_second_order(self, cube_of):
        """The order nears 2 from below on cells this coarse. That of `step` is 1.3 to 1.5 here."""
        coarse, fine = (cube_errors(cube_of(cells), absorption=2) for cells in (8, 16))
        for quantity, before, after in zip(("incident_radiation", "div_q"), coarse, fine):
            self.assertGreater(log2(before / after), 1.7, quantity)
            self.assertLess(after, 3 / 16**2, quantity)

    def test_an_even_grid(self):
        self.assert_second_order(lambda cells: {"shape": "box", "size": [1, 1, 1], "points": cells + 1, "grading": 1})

    def test_a_graded_grid(self):
        self.assert_second_order(lambda cells: {"shape": "box", "size": [1, 1, 1], "points": cells + 1, "grading": 3})

    def test_hexahedra(self):
        self.assert_second_order(lambda cells: geometry(mesh("box", n=cells, cells=HEXAHEDRA)))

    def test_tetrahedra(self):
        self.assert_second_order(lambda cells: geometry(mesh("box", n=cells, cells=TETRAHEDRA)))

    def test_warped_hexahedra(self):
        """Every vertex is moved at random by up to a fifth of a cell, so the warp does not fade with the size."""
        def cube_of(cells):
            random = Random(cells)

            def shake(*point):
                return [x + (1e-6 < x < 1 - 1e-6) * random.uniform(-0.2, 0.2) / cells for x in point]

            return geometry(moved(shake, "box", n=cells, cells=HEXAHEDRA))

        self.assert_second_order(cube_of)
