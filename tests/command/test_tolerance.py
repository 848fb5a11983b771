"""solver.tolerance bounds the residual relative to that of the first guess, in every method."""

import math

from fixed_resolution import FixedResolutionTest
from support import SIGMA

WALL_TEMPERATURE = 1000
EMISSIVITY = 0.3
LINEAR = {"sweep": {"solver.method": "sweep"},
          "cvfem": {"solver.method": "cvfem"},
          "dtm": {"solver.method": "dtm", "solver.correction": "none"}}
METHODS = LINEAR | {"mol": {"solver.method": "mol"},
                    "dtm with the global correction": {"solver.method": "dtm", "solver.correction": "global"}}


def case(heat=500, **medium):
    return {"geometry": {"shape": "box", "size": [1, 2], "points": [9, 17]},
            "medium": {"temperature": f"{WALL_TEMPERATURE} + {heat}*x*y", "absorption": 0.3, **medium},
            "walls": {"all": {"temperature": WALL_TEMPERATURE, "emissivity": EMISSIVITY}},
            "solver": {"quadrature": "4x4"}}


class Tolerance(FixedResolutionTest):
    def incident(self, content, settings):
        summary, _, walls = self.solve_tables(content, settings)
        return summary["solver"]["residual"], [row["incident_flux"] for row in walls]

    def test_the_error_is_a_share_of_that_of_the_first_guess(self):
        """The first guess is that the walls are black. Its residual is ρ (H - σT⁴)/π, with H the flux on black
        walls. A residual r leaves an error of at most r/(1 - ρ), however small a share of σT⁴ that is."""
        for name, method in METHODS.items():
            for heat in 500, 0.5:
                with self.subTest(name, heat=heat):
                    _, black = self.incident(case(heat), method | {"walls.all.emissivity": 1})
                    _, exact = self.incident(case(heat), method | {"solver.tolerance": 1e-10})
                    first = (1 - EMISSIVITY) * math.dist(black, [SIGMA * WALL_TEMPERATURE**4] * len(black))
                    for tolerance in 1e-1, 1e-3:
                        residual, found = self.incident(case(heat), method | {"solver.tolerance": tolerance})
                        self.assertLessEqual(residual, tolerance)
                        self.assertLess(math.dist(found, exact), residual * first / EMISSIVITY)

    def test_a_clear_gray_gas_converges_between_cold_walls(self):
        """Each gray gas must converge by itself, however faint it is beside the gas's blackbody intensity."""
        cold = case(absorption=0, H2O=0.2) | {"gas": {"model": "slw", "gray_gases": 7}}
        for name, method in (METHODS | {"dtm without paths": {"solver.method": "dtm", "solver.path_memory": 0}}).items():
            for temperature in 0, 300:
                with self.subTest(name, temperature=temperature):
                    walls = {"walls.all.temperature": temperature, "walls.all.emissivity": 0.02}
                    self.assertLessEqual(self.solve(cold, method | walls)["solver"]["residual"], 1e-6)

    def test_it_stops_at_the_first_sweep_that_meets_the_tolerance(self):
        """No method keeps a margin of its own."""
        for name, method in LINEAR.items():
            for medium in {}, {"scattering": 5}:
                with self.subTest(name, **medium):
                    def solve(tolerance):
                        return self.solve(case(**medium), method | {"solver.tolerance": tolerance})["solver"]

                    reached = solve(1e-4)
                    again = solve(1.01 * reached["residual"])
                    self.assertEqual(again["sweeps"], reached["sweeps"])
                    self.assert_close(again["residual"], reached["residual"], 1e-6)
                    self.assertGreater(solve(0.99 * reached["residual"])["sweeps"], reached["sweeps"])
