"""The default gas model behind a coupled solver."""

import numpy as np

import molrad
from hosts import centres
from support import CommandTest

KEYS = {"geometry": {"shape": "slab", "length": 2, "points": 41}, "walls.all": {"temperature": 400, "emissivity": 0.5},
        "solver.estimate": False}


class KeptGroups(CommandTest):
    def setUp(self):
        super().setUp()
        self.solver = molrad.Solver(molrad.Case(KEYS | {"medium.H2O": 0.1}))
        self.bell = np.exp(-((centres(self.solver.vertices, "x")[:, 0] - 1) / 0.3)**2)

    def solve_with(self, **fields):
        """Each field is a background and what the flame adds. Returns the result, and the same as a new case's keys."""
        for name, (background, flame) in fields.items():
            self.solver.vertices[name] = background + flame * self.bell
        return self.solver.solve(), KEYS | {f"medium.{name}": f"{background} + {flame}*exp(-((x - 1)/0.3)^2)"
                                            for name, (background, flame) in fields.items()}

    def test_the_first_solve_is_that_of_a_new_case(self):
        result, keys = self.solve_with(temperature=(500, 1500), H2O=(0.02, 0.2))
        self.assert_close(result["gas_loss"], molrad.Case(keys).solve()["gas_loss"], 1e-6)

    def test_small_changes_keep_the_groups_and_the_warm_start(self):
        first = self.solve_with(temperature=(500, 1500), H2O=(0.02, 0.2))[0]["solver.sweeps"]
        for step in range(1, 12):
            result, _ = self.solve_with(temperature=(500, 1500 + 10 * step), H2O=(0.02, 0.2 + 0.002 * step))
            self.assertEqual(result["solver.groupings"], 1)
            self.assertLess(result["solver.sweeps"], first)

    def test_any_change_leaves_the_answer_within_the_groupings_error(self):
        fields = {"temperature": (300, 0), "H2O": (0.01, 0)}
        for change in ({}, {"temperature": (300, 2000)}, {"H2O": (0.01, 0.3)}, {"CO2": (0, 0.1)}, {"soot": (0, 1e-6)},
                       {"pressure": (2e6, 0)}, {"soot": (0, 0)}, {"temperature": (2500, -2000)}, {"pressure": (3e4, 0)},
                       {"H2O": (0, 0), "CO2": (0, 0)}, {"CH4": (0, 0.5)}):
            fields |= change
            with self.subTest(change):
                result, keys = self.solve_with(**fields)
                fine = molrad.Case(keys | {"gas": {"model": "grouped-k", "gray_gases": 256}}).solve()
                self.assertAlmostEqual(result["gas_loss"], fine["gas_loss"], delta=0.025 * abs(fine["gas_loss"]) + 1e-9)
