"""The cases of cases/meshes, against exact answers and Monte Carlo."""

from exact_enclosures import axis_div_q, graded_sphere_div_q, side_net_flux, sphere_div_q
from paper_meshes import FOLDER, deviations, mean_error, solve_case, solve_cylinder
from references import REFERENCE, largest_error
from support import CommandTest, long_running

FIXED = {"solver.estimate": False}  # to judge the scheme on the paper's cells and directions


@long_running
class Cylinder2005(CommandTest):
    def test_the_exact_answers_are_those_of_the_reference(self):
        for absorption in (0.1, 1, 10):
            exact = [answer(absorption, z) for answer in (axis_div_q, side_net_flux) for z in (0.3, 0.75, 1.5)]
            for value, expected in zip(exact, REFERENCE[f"cylinder-{absorption}"], strict=True):
                self.assert_close(value, expected, 1e-4)

    def test_linear_is_right_in_thick_cells(self):
        """Cells twice as wide as those of `make bench`, which must be within 2 % at 10 per metre."""
        for absorption, bound in ((0.1, 0.01), (1, 0.01), (10, 4 * 0.02)):
            with self.subTest(absorption):
                summary = solve_cylinder(absorption, 2, FIXED)
                self.assertLess(mean_error(summary, absorption, "axis"), bound)
                self.assertLess(summary["energy_imbalance"], 1e-6)

    def test_its_probes(self):
        self.assertLess(largest_error("cylinder-1", solve_case("cylinder-2005", 2, FIXED | {"solver.quadrature": "LC11"})), 0.02)

    def test_the_schemes_of_the_paper_err_as_it_says(self):
        """Its table 1, for 4,000 cells at 1 per metre. Its mesh and points are not ours."""
        for scheme, theirs in (("step", 0.026), ("exponential", 0.0307), ("dmfs", 0.0355)):
            with self.subTest(scheme):
                summary = solve_cylinder(1, 3.4, FIXED | {"solver.scheme": scheme})
                self.assert_close(mean_error(summary, 1, "axis"), theirs, 0.5)


@long_running
class Spheres(CommandTest):
    def test_gray_gas(self):
        for name, exact in (("sphere-gray", sphere_div_q), ("sphere-graded", graded_sphere_div_q)):
            for absorption in (0.1, 3):
                with self.subTest((name, absorption)):
                    summary = solve_case(name, 2, FIXED | {"medium.absorption": absorption})
                    self.assert_close(summary["probes"]["centre"]["div_q"], exact(absorption), 0.02)

    def test_water_vapour_and_soot(self):
        """Little reaches the centre through the soot, so the coarse mesh errs more there."""
        for name, gas, bound in (("sphere-h2o", {"gas.model": "wsgg"}, 0.03), ("sphere-soot", {"gas.gray_gases": 2}, 0.1)):
            with self.subTest(name):
                summary = solve_case(name, 2, FIXED | {**gas, "check.standard_error": 0.004}, "check")
                self.assertLess(abs(deviations(summary)[0]), bound)


@long_running
class Joseph2009(CommandTest):
    def test_the_cylinder_against_monte_carlo(self):
        """On the axis, the bound is the paper's."""
        found = deviations(solve_case("cylinder-2009", 2, FIXED | {"gas.model": "wsgg", "check.standard_error": 0.005}, "check"))
        self.assertLess(max(map(abs, found[:3])), 0.1)
        self.assertLess(max(map(abs, found[3:])), 0.05)

    def test_the_swirl_chamber_against_monte_carlo(self):
        """Every probe, on the case's own mesh. The bound is the paper's for LC11, whose directions the case uses."""
        summary = solve_case("swirl-chamber", 1, FIXED | {"gas.model": "wsgg", "check.standard_error": 0.002}, "check")
        for name, deviation in zip(summary["probes"], deviations(summary), strict=True):
            self.assertLess(abs(deviation), 0.03, name)


class Nozzle(CommandTest):
    def test_against_monte_carlo(self):
        summary = solve_case("nozzle", 0.5, FIXED | {"check.standard_error": 0.005}, "check")
        self.assertLess(max(map(abs, deviations(summary))), 0.03)

    @long_running
    def test_it_runs_cleanly_on_the_mesh_beside_it(self):
        summary = self.solve(FOLDER / "nozzle.yaml")
        self.assertEqual(summary["warnings"], [])
        self.assertLess(summary["energy_imbalance"], 1e-6)
