"""Discrete transfer behind a coupled solver."""

from numpy.testing import assert_allclose

import molrad
from hosts import centres
from support import GEOMETRIES, CommandTest, mixed_case

DTM = {"solver": {"method": "dtm", "quadrature": "4x4", "tolerance": 1e-9, "estimate": False}}


class DiscreteTransfer(CommandTest):
    def test_changed_fields_give_what_a_new_case_gives(self):
        keys = DTM | {"geometry": GEOMETRIES["cylinder"], "walls.all.temperature": 600, "medium.temperature": 900,
                      "medium.absorption": 0.5, "gas.model": "rcslw"}
        solver = molrad.Solver(molrad.Case(keys))
        r, z = centres(solver.vertices, "rz").T
        for key, setting, values in (
                ("medium.temperature", "900 + 600*z", 900 + 600 * z), ("walls.all.emissivity", 0.4, 0.4),
                ("medium.H2O", "0.2*z", 0.2 * z), ("medium.scattering", "2*r", 2 * r), ("medium.scattering", 0, 0),
                ("walls.all.emissivity", 1, 1)):
            keys[key] = setting
            (solver.faces if "walls" in key else solver.vertices)[key.split(".")[-1]] = values
            solver.solve()
            fresh = molrad.Case(keys).solve()
            assert_allclose(solver.vertices["div_q"], fresh.field("div_q"), atol=1e-6 * abs(fresh.field("div_q")).max())
            assert_allclose(solver.faces["net_flux"], fresh.wall_field("net_flux"), 1e-5)
        solver.vertices["scattering"] = 1
        solver.vertices["asymmetry"] = 0.5
        self.assertRaisesRegex(molrad.InputError, "asymmetry", solver.solve)

    def test_a_cancelled_solve_can_be_repeated_and_a_repeat_starts_warm(self):
        cancels = False
        case = molrad.Case(mixed_case("box") | DTM)
        expected = case.solve()
        case.set_progress(lambda fraction: cancels)
        solver = molrad.Solver(case)
        cancels = True
        self.assertRaises(molrad.Cancelled, case.solve)
        self.assertRaises(molrad.Cancelled, solver.solve)
        cancels = False
        self.assert_close(solver.solve()["gas_loss"], expected["gas_loss"], 1e-6)
        self.assertLess(solver.solve()["solver.sweeps"], expected["solver.sweeps"])
