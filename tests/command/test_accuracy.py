"""Gray gas against exact answers."""

from math import log2, pi

import exact_slab
from fixed_resolution import FixedResolutionTest
from references import REFERENCE, largest_error
from support import CASES, SIGMA, CommandTest

CYLINDERS = [name for name in REFERENCE if "cylinder" in name]


class References(CommandTest):
    def assert_within(self, names, settings, tolerance):
        for name in names:
            summary = self.solve(CASES / f"reference/{name}.yaml", settings)
            self.assertLess(largest_error(name, summary), tolerance, name)

    def test_upwind3_within_3_percent(self):
        self.assert_within(["cylinder-0.1", "cylinder-1", "gray-wall-cylinder"], {
            "geometry.points": [25, 81], "solver.scheme": "upwind3", "solver.quadrature": "S8"}, 0.03)

    def test_linear_within_1_percent(self):
        self.assert_within(CYLINDERS, {"geometry.points": [25, 81], "solver.quadrature": "8x8"}, 0.01)

    def test_defaults_within_2_percent(self):
        self.assert_within(CYLINDERS, {}, 0.02)

    def test_cube_within_1_percent(self):
        self.assert_within(["cube"], {}, 0.01)

    def test_view_factor_of_facing_discs(self):
        """Discs of radius R, a distance R apart, see (3 - √5)/2 of each other."""
        summary = self.solve({
            "geometry": {"shape": "cylinder", "radius": 1, "length": 1},
            "medium": {"temperature": 0}, "solver": {"quadrature": "16x8"},
            "walls": {"all": {"temperature": 0}, "bottom": {"temperature": 1000}}})
        self.assert_close(summary["walls"]["top"]["net_power"],
                          pi * SIGMA * 1e12 * (3 - 5**0.5) / 2, 0.005)

    def test_view_factor_in_a_square_duct(self):
        """By crossed strings, opposite sides see √2 - 1 of each other."""
        summary = self.solve({
            "geometry": {"shape": "box", "size": [1, 1]}, "medium": {"temperature": 0},
            "solver": {"quadrature": "4x32"},
            "walls": {"all": {"temperature": 0}, "ymin": {"temperature": 1000}}})
        self.assert_close(summary["walls"]["ymax"]["net_power"], SIGMA * 1e12 * (2**0.5 - 1), 0.005)


class OrderOfAccuracy(FixedResolutionTest):
    def observed_order(self, scheme, grading=1):
        def error(points):
            summary = self.solve(exact_slab.case(1), {
                "geometry.points": points, "geometry.grading": grading, "solver.scheme": scheme,
                "solver.quadrature": "32x1", "probes.p.at": [0.5]})
            return abs(summary["probes"]["p"]["div_q"] - exact_slab.div_q(1, 0.5))

        return log2(error(161) / error(321))

    def test_orders_on_even_and_graded_grids(self):
        for scheme, order in {"step": 1, "upwind2": 1, "upwind3": 2, "linear": 2}.items():
            for grading in (1, 4):
                self.assertGreater(self.observed_order(scheme, grading), order - 0.15, scheme)


class ThinToOpaque(CommandTest):
    ABSORPTIONS = [10.0**power for power in range(-8, 7)]

    def test_smooth_slab(self):
        for absorption in self.ABSORPTIONS:
            # In nearly clear gas, Monte Carlo needs many paths to meet the grazing ones, so that is done once.
            usual = {"solver.estimate": False} if 1e-8 < absorption < 0.01 else {}
            for geometry in (usual, {"geometry.points": 41, "solver.estimate": False}):
                probes = {str(x): {"at": [x]} for x in (0.3, 0.5)}
                summary = self.solve(exact_slab.case(absorption), {"probes": probes, **geometry})
                for x, probe in summary["probes"].items():
                    self.assert_close(probe["div_q"], exact_slab.div_q(absorption, float(x)), 0.02,
                                      absorption)
                self.assert_close(summary["walls"]["xmin"]["net_power"],
                                  exact_slab.wall_flux(absorption), 0.02, absorption)

    def test_a_jump_across_one_cell_gives_no_negative_flux(self):
        """Powers are never clipped, so that of a wall at 0 K is the scheme's own incident flux."""
        for absorption in self.ABSORPTIONS + [3, 20, 40, 200]:
            for jump in (0.05, 0.15, 0.55):
                for scheme in ("linear", "step"):
                    summary = self.solve(exact_slab.case(absorption), {
                        "geometry.points": 11, "solver.scheme": scheme, "solver.estimate": False,
                        "medium.temperature": f"if(x < {jump}, 300, 2200)"})
                    for wall in summary["walls"].values():
                        self.assertTrue(0 < wall["net_power"] <= SIGMA * 2200**4 * (1 + 1e-12))

    def test_a_jump_gives_finite_results_in_every_shape(self):
        for name, jump in (("cylinder-1", "r"), ("cube", "x")):
            for absorption in (1e-8, 1, 30, 1e6):
                summary, field, _ = self.solve_tables(CASES / f"reference/{name}.yaml", {
                    "geometry.points": 9, "medium.absorption": absorption, "walls.all.emissivity": 0.5,
                    "medium.temperature": f"if({jump} < 0.3, 2200, 300)", "solver.tolerance": 1e-8,
                    "solver.estimate": False})
                self.assertLess(summary["energy_imbalance"], 1e-6)
                for row in field:
                    self.assertLess(row["incident_radiation"], 1.2 * 4 * SIGMA * 2200**4)

    def test_an_opaque_gas_shows_the_wall_its_own_temperature(self):
        for name, temperature, beside in (("cylinder-1", "1800 - 2000*r^2", 1300),
                                          ("cube", "700 + 900*z", 700)):
            probes = self.solve(CASES / f"reference/{name}.yaml", {
                "geometry.points": 9, "medium.absorption": 1e6, "medium.temperature": temperature})["probes"]
            self.assert_close(list(probes.values())[-1]["incident_flux"], SIGMA * beside**4, 1e-4)
        summary = self.solve(exact_slab.case(1e6), {
            "geometry.points": 11, "medium.temperature": "if(x < 0.05, 300, 2200)"})
        self.assert_close(summary["walls"]["xmin"]["net_power"], SIGMA * 300**4, 0.03)
        self.assert_close(summary["walls"]["xmax"]["net_power"], SIGMA * 2200**4, 1e-6)

    def test_diffusion_limit_in_a_cylinder_and_a_box(self):
        """Where T⁴ is quadratic, div q = -4σ ∇²T⁴ / 3κ: on the axis too."""
        for name, square, laplacian, points in (
                ("cylinder-1", "r^2", 4, [[0, 1.5], [0.25, 1.5]]),
                ("cube", "(x - 0.5)^2 + y^2/2 + z^2/4", 3.5, [[0.5, 0.5, 0.5]])):
            summary = self.solve(CASES / f"reference/{name}.yaml", {
                "geometry.points": 11, "medium.absorption": 1e4,
                "medium.temperature": f"1000*(2 - ({square}))^0.25",
                "probes": {str(point): {"at": point} for point in points}})
            for probe in summary["probes"].values():
                self.assert_close(probe["div_q"], 4 * SIGMA * 1e12 * laplacian / 3e4, 0.02, name)
