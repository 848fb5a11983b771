"""A coupled solver on a host's wedge, against one on the same section."""

import itertools

import numpy as np
from numpy.testing import assert_allclose

import molrad
from hosts import lattice, mesh_case
from support import SIGMA, CommandTest
from test_polyhedra import face_case, two_steps

TANGENT = np.tan(np.radians(2.5))
KEYS = {"medium.absorption": 2, "walls.all": {"temperature": 400, "emissivity": 0.7}, "solver.estimate": False}
POINTS, QUADRILATERALS = lattice(np.linspace(0, 1, 13), np.linspace(0, 0.5, 7))


def wedge(keys, merges_axis):
    """Hexahedra about x, in six digits. On the axis they repeat a vertex, or have a face without area."""
    vertices = np.vstack([np.column_stack([POINTS, side * TANGENT * POINTS[:, 1]]) for side in (-1, 1)]).round(6)
    front = QUADRILATERALS + len(POINTS) * ~(merges_axis & (POINTS[QUADRILATERALS, 1] == 0))
    return mesh_case(keys | {"walls.wedge.type": "symmetry"}, vertices, np.hstack([QUADRILATERALS, front]),
                     wedge=np.vstack([QUADRILATERALS, front]))


def section(keys):
    return mesh_case(keys | {"geometry.axis": "x"}, POINTS, QUADRILATERALS)


class Wedge(CommandTest):
    def test_cell_data(self):
        for method, merges_axis in itertools.product(("sweep", "dtm"), (True, False)):
            keys = KEYS | {"solver.method": method}
            solid, flat = molrad.Solver(wedge(keys, merges_axis)), molrad.Solver(section(keys))
            for seed in (1, 2):
                for solver in (solid, flat):
                    solver.cells["temperature"] = np.random.default_rng(seed).uniform(500, 2000, len(QUADRILATERALS))
                summary = solid.solve().summary
                self.assertEqual(summary["solver"]["solved_as"], "section")
                self.assert_close(summary["gas_loss"], TANGENT / np.pi * flat.solve().summary["gas_loss"], 1e-3)
                self.assertLess(summary["energy_imbalance"], 1e-4)
                assert_allclose(solid.cells["div_q"], flat.cells["div_q"], atol=1e-3 * abs(flat.cells["div_q"]).max())

    def test_polyhedra(self):
        """Two concave cells of six sides fill an annulus, which is at equilibrium."""
        vertices, faces = two_steps()
        vertices[:, 2] = (2 * vertices[:, 2] - 1) * TANGENT * (vertices[:, 1] + 0.1)
        vertices[:, 1] += 0.1
        case = face_case(KEYS | {"medium.temperature": 400, "walls.wedge.type": "symmetry", "solver.method": "dtm"}, vertices, faces)
        case.name_faces("wedge", [i for i, face in enumerate(faces) if len(face[0]) == 6])
        result = case.solve()
        self.assertEqual(result.summary["solver"]["solved_as"], "section")
        assert_allclose(result.field("incident_radiation"), 4 * SIGMA * 400**4, rtol=1e-6)

    def test_patches_for_front_and_back(self):
        """A polyhedron's face goes to a patch as a whole."""
        vertices, faces = two_steps()
        vertices[:, 2] = (2 * vertices[:, 2] - 1) * TANGENT * (vertices[:, 1] + 0.1)
        vertices[:, 1] += 0.1
        keys = KEYS | {"medium.temperature": 1200}
        named = face_case(keys | {"walls.wedge.type": "symmetry"}, vertices, faces)
        named.name_faces("wedge", [i for i, face in enumerate(faces) if len(face[0]) == 6])
        patch = {"part_of": "boundary", "where": "abs(z) > 0.04*y", "type": "symmetry"}
        summary = face_case(keys | {"walls.wedge": patch}, vertices, faces).solve().summary
        self.assertEqual(summary["solver"]["solved_as"], "section")
        self.assert_close(summary["gas_loss"], named.solve().summary["gas_loss"], 1e-9)

    def test_it_follows_the_fields_into_three_dimensions_and_back(self):
        solver = molrad.Solver(wedge(KEYS | {"solver.tolerance": 0.01}, True))
        for rise, solved_as in ((0, "section"), (500, None), (5, "section")):
            solver.vertices["temperature"] = 1000 + rise * (solver.vertices["z"] > 0)
            summary = solver.solve().summary
            self.assertEqual(summary["solver"].get("solved_as"), solved_as)
        self.assert_close(summary["gas_loss"], summary["walls"]["boundary"]["net_power"], 0.02)
