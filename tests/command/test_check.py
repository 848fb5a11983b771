"""Monte Carlo, ray tracing, radiometers, and refinement to an accuracy."""

import json
from math import pi, radians, sin

import exact_slab
from random_cases import random_case, true_error
from references import GRADED_CYLINDER, REFERENCE, THESIS_CYLINDER
from support import (long_running, CASES, GEOMETRIES, MODELS, SHARED_DATA, SIGMA, CommandTest, mixed_case, molrad,
                     needs_data, set_flags)

COARSE = {"geometry.points": 5, "solver.quadrature": "S4", "solver.estimate": False}


class CheckTest(CommandTest):
    def check(self, case, settings=None, *flags):
        done = molrad("check", case if hasattr(case, "suffix") else self.write(case), "--json",
                      *set_flags(settings), *flags)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def checks(self, case, settings=None, *flags, wall_quantity="net_flux"):
        return [probe["check"].get("div_q") or probe["check"][wall_quantity]
                for probe in self.check(case, settings, *flags)["probes"].values()]

    def assert_agrees(self, checks, expected, precision):
        """Within four standard errors; `precision` is the reference's own, as a share."""
        self.assertEqual(len(checks), len(expected))
        for check, exact in zip(checks, expected):
            self.assertLess(check["standard_error"], 0.01 * abs(exact))
            self.assertAlmostEqual(check["value"], exact,
                                   delta=4 * (check["standard_error"]**2 + (precision * exact)**2)**0.5)


class MonteCarlo(CheckTest):
    def test_gray_references(self):
        for name, expected in REFERENCE.items():
            reflects = name == "gray-wall-cylinder"
            self.assert_agrees(self.checks(CASES / f"reference/{name}.yaml", COARSE,
                                           wall_quantity="incident_flux" if reflects else "net_flux"),
                               expected, 2.7e-4 if reflects else 2e-6)

    def test_the_thesis_cylinder(self):
        for model, expected in THESIS_CYLINDER.items():
            self.assert_agrees(self.checks(CASES / "thesis/cylinder.yaml", {"gas.model": model, **COARSE}),
                               expected, 1.5e-3 if model == "gray" else 7e-4)

    @needs_data("snb_em2c_1997")
    @long_running
    def test_the_graded_cylinder(self):
        settings = {"gas.data": str(SHARED_DATA / "snb_em2c_1997"), "check.standard_error": "0.4 %", **COARSE}
        self.assert_agrees(self.checks(CASES / "reference/graded-cylinder.yaml", settings,
                                       wall_quantity="incident_flux"), GRADED_CYLINDER, 1e-4)

    def test_thin_to_opaque_with_few_paths(self):
        for absorption in (1e-6, 0.1, 10, 1e3, 1e5):
            probes = {"gas": {"at": [0.3]}, "wall": {"wall": "xmin", "at": [0]}}
            self.assert_agrees(self.checks(exact_slab.case(absorption), {"probes": probes, "check.paths": 1e5}),
                               [exact_slab.div_q(absorption, 0.3), exact_slab.wall_flux(absorption)], 1e-5)

    @long_running
    def test_its_interval_covers_the_exact_value_as_often_as_it_should(self):
        """At a wall probe and a gas probe, over 200 seeds."""
        covered = [0, 0]
        for seed in range(200):
            checks = self.checks(CASES / "reference/cube.yaml", {"check.seed": seed, "solver.threads": 1, **COARSE})
            for i, (check, exact) in enumerate(zip(checks, REFERENCE["cube"])):
                covered[i] += abs(check["value"] - exact) <= 1.96 * check["standard_error"]
        self.assertTrue(all(180 <= count <= 198 for count in covered), covered)

    def test_the_same_numbers_on_any_number_of_threads(self):
        first, *others = ([check["value"] for check in self.checks(mixed_case("cylinder"), {
            "solver.threads": threads, "check.paths": 2e4, "check.seed": seed, "solver.estimate": False,
            "probes.p.at": [0.1, 0.4]})]
            for threads, seed in ((1, 1), (2, 1), (3, 1), (1, 2)))
        self.assertEqual([values == first for values in others], [True, True, False])

    @long_running
    def test_it_agrees_with_a_fine_solve_for_every_model_with_mirrors_and_reflection(self):
        for model in MODELS:
            summary = self.check(mixed_case("plane"), {
                "gas": {"model": model}, "walls.ymin.type": "symmetry", "geometry.points": [25, 13],
                "solver": {"quadrature": "S8" if model == "snbck" else "4x8", "tolerance": 1e-4, "estimate": False},
                "check": {"standard_error": "0.5 %", "walls": True},
                "probes": {"gas": {"at": [0.3, 0.25]}, "mirror": {"wall": "ymin", "at": [0.4, 0]}}})
            for check in (summary["probes"]["gas"]["check"]["div_q"], summary["walls"]["xmax"]["check"]["net_power"],
                          summary["probes"]["mirror"]["check"]["incident_flux"]):
                self.assertLess(abs(check["deviation"]), 0.025, model)


class Exposure(CheckTest):
    def test_a_bad_solve_shows_its_true_error(self):
        summary = self.check(CASES / "reference/cylinder-1.yaml", {"geometry.points": [3, 5], "solver.quadrature": "S2"})
        for probe, exact in zip(summary["probes"].values(), REFERENCE["cylinder-1"]):
            quantity = "div_q" if "div_q" in probe else "net_flux"
            self.assertAlmostEqual(probe["check"][quantity]["deviation"], probe[quantity] / exact - 1, delta=0.005)
        self.assertGreater(max(abs(probe["check"].get("div_q", {"deviation": 0})["deviation"])
                               for probe in summary["probes"].values()), 0.03)

    def test_a_hot_spot_between_grid_points_is_caught(self):
        """A thin gas sends half of the 4 κ σ T⁴ of each metre to a wall."""
        check, = self.checks(exact_slab.case(1e-4), {
            "geometry.points": 3, "medium.temperature": "if(abs(x - 0.3) < 0.004, 2000, 0)",
            "probes.p": {"wall": "xmax", "at": [1]}, "check.paths": 2e5})
        self.assert_close(check["solver"], 2e-4 * 0.008 * SIGMA * 2000**4, 0.002)
        self.assert_agrees([check], [2e-4 * 0.008 * SIGMA * 2000**4], 0)

    def test_another_model_shows_the_spectral_error(self):
        """The exact wall fluxes of the two models are 14796.5 and 13680.4 W/m²."""
        checks = self.checks(CASES / "thesis/slab-1a.yaml", {"gas": {"model": "gray"}}, "--reference-model", "slw")
        self.assertAlmostEqual(checks[1]["deviation"], 14796.5 / 13680.4 - 1, delta=0.005)

    def test_a_table_with_a_kink_is_compared_by_its_mean(self):
        self.write("x,T\n0,1000\n0.5,1400\n1,1000\n", "t.csv")
        check, = self.checks(exact_slab.case(300), {
            "medium.temperature": {"file": "t.csv"}, "geometry.points": 41, "probes.p.at": [0.5],
            "check.standard_error": "1 %"})
        self.assertLess(abs(check["deviation"]), 0.04)

    def test_without_probes_it_picks_the_peaks(self):
        case = mixed_case("box")
        case["medium"]["temperature"] = "600 + 900*exp(-40*((x - 0.7)^2 + (y - 0.25)^2 + (z - 0.4)^2))"
        summary = self.check(case, {"geometry.points": [11, 7, 9], "gas": {"model": "constant"},
                                    "check.standard_error": "2 %"}, "-o", self.folder / "out")
        self.assertEqual(summary["probes"]["peak-div-q"]["at"], [0.7, 0.25, 0.4])
        self.assertIn("net_flux", summary["probes"]["peak-net-flux"]["check"])
        self.assertEqual((self.folder / "out/report.html").read_text().count('class="error-bar"'), len(summary["probes"]))

    def test_mistakes(self):
        path = CASES / "reference/gray-wall-cylinder.yaml"
        self.assert_refused(molrad("check", path, "--rays"), "--rays:", "black walls")
        self.assert_refused(molrad("check", path, "--reference-model", "lbl"), "--reference-model:", "rcslw")
        self.assert_refused(molrad("run", path, "--accuracy", "2"), "--accuracy:", "2 %")
        self.assert_refused(molrad("check", self.write(exact_slab.case(1)), *set_flags({
            "geometry.points": 3, "medium.temperature": "if(abs(x - 0.3) < 0.1, -1, 900)"})), "-1 K at x = 0.")


class RayTracing(CheckTest):
    def test_black_references(self):
        for name in ("cylinder-0.1", "cylinder-1", "cylinder-10", "cube"):
            for check, exact in zip(self.checks(CASES / f"reference/{name}.yaml", COARSE, "--rays"), REFERENCE[name]):
                self.assert_close(check["value"], exact, 0.002, name)

    def test_a_real_gas_with_varying_fields(self):
        """The exact wall fluxes of the thesis's case 2c with this model."""
        _, low, high = self.checks(CASES / "thesis/slab-2c.yaml", {}, "--rays")
        self.assert_close(low["value"], -256470, 2e-4)
        self.assert_close(high["value"], 244685, 2e-4)


class Radiometers(CheckTest):
    def test_in_a_black_cavity_a_cone_receives_its_share(self):
        for geometry, at, normal in (("slab", [0.4], [-1]), ("cylinder", [0.2, 0.3], [1, 2]), ("box", [0.2] * 3, [1, -1, 3])):
            probe = self.solve(mixed_case(geometry), {
                "medium.temperature": 1000, "walls.all.temperature": 1000, "medium.H2O": 0.1,
                "solver.estimate": False, "probes.p": {"at": at, "normal": normal, "view_angle": "50 deg"}})["probes"]["p"]
            self.assert_close(probe["incident_flux"], SIGMA * 1e12 * sin(radians(25))**2, 0.008)

    def test_it_sees_what_it_looks_at(self):
        """From a distance d on its axis, a disc of radius R fills R²/(R² + d²) of the view."""
        def flux(normal, angle):
            return self.solve({
                "geometry": GEOMETRIES["cylinder"], "medium": {"temperature": 0}, "solver": {"estimate": False},
                "walls": {"all": {"temperature": 0}, "top": {"temperature": 1000}},
                "probes": {"p": {"at": [0, 0.25], "normal": normal, "view_angle": angle}}})["probes"]["p"]["incident_flux"]

        self.assert_close(flux([0, 1], pi), SIGMA * 1e12 * 0.25 / (0.25 + 0.75**2), 0.008)
        self.assert_close(flux([0, 1], "10°"), SIGMA * 1e12 * sin(radians(5))**2, 1e-9)
        self.assertEqual(flux([0, -1], pi), 0)


class Accuracy(CommandTest):
    def test_it_refines_until_the_exact_answers_are_met_and_gives_its_settings(self):
        path = CASES / "reference/cylinder-1.yaml"
        summary = self.solve(path, {"geometry.points": [3, 5], "solver.quadrature": "S4"}, "--accuracy", "0.5 %")
        self.assertTrue(0 < summary["accuracy"]["estimated"] <= summary["accuracy"]["requested"] == 0.005)
        self.assert_close(summary["probes"]["side-end"]["net_flux"], REFERENCE["cylinder-1"][3], 0.005)
        self.assert_close(summary["probes"]["axis-end"]["div_q"], REFERENCE["cylinder-1"][0], 0.005)
        flags = [part for key, value in summary["accuracy"]["settings"].items() for part in ("--set", f"{key}={value}")]
        self.assertEqual(self.solve(path, None, *flags)["probes"], summary["probes"])

    def test_it_refines_the_gray_gases_and_the_users_own_grid(self):
        summary = self.solve(CASES / "thesis/slab-1a.yaml", {"gas.gray_gases": 3, "geometry.grid.x": [0, 0.01, 0.09, 0.1]},
                             "--accuracy", "0.5 %")
        self.assertGreater(summary["solver"]["total_gases"], 10)
        self.assert_close(summary["walls"]["xmin"]["net_power"], 13594.4, 0.005)

    @long_running
    def test_random_cases(self):
        for seed in range(3):
            claimed, _, error, _ = true_error(random_case(seed))
            self.assertTrue(claimed, seed)
            self.assertLess(error, 0.01, seed)

    def test_what_it_cannot_reach_it_admits(self):
        """No grid that is allowed can resolve these ripples."""
        done = molrad("run", self.write(exact_slab.case(1)), "--accuracy", "0.01 %", *set_flags({
            "medium.temperature": "1000 + 500*sin(1e8*x)", "check.paths": 2e4, "probes.p.at": [0.3]}))
        self.assertEqual(done.returncode, 3, done.stdout)
        for text in ("NOT REACHED", "gas model's own error", "--set 'geometry.grid_scale="):
            self.assertIn(text, done.stdout)
        self.assertIn("too noisy or too slow to confirm", done.stderr)
