"""Intervals from uncertain parameters and tables."""

import json
import math

from support import CASES, SIGMA, CommandTest, long_running, molrad, read_table, sampled, set_flags

PLATES = {"parameters": {"hot": "1000 ± 5 %", "e": 0.5}, "geometry": {"shape": "slab", "length": 1, "points": 3}, "medium": {"temperature": 0},
          "walls": {"xmin": {"temperature": "hot"}, "xmax": {"temperature": 0, "emissivity": "e"}},
          "probes": {"liner": {"wall": "xmax", "at": [1]}}}
FLUX = 0.5e12 * SIGMA


def half_width(interval):
    return (interval["high"] - interval["low"]) / 2


class Parameters(CommandTest):
    def interval(self, settings=None, *flags):
        summary = self.solve(PLATES, settings, *flags)
        return summary["uncertainty"]["probes.liner.net_flux"], summary["warnings"]

    def test_one_input_carries_its_interval_through_the_fourth_power(self):
        for value in ("1000 ± 5 %", "1000 +- 50", "1000+/-50 K", "726.85 ± 50 degC", "1000 K ± 90 degF", "2*500 ± 5 %",
                      {"value": "726.85 degC", "uncertainty": "5 %"}, 1000):
            interval, warnings = self.interval({"hot": value})
            self.assert_close(interval["low"], FLUX * 0.95**4, 1e-4, value)
            self.assert_close(interval["high"], FLUX * 1.05**4, 1e-4, value)
            self.assertEqual((interval["shares"], warnings), ({"hot": 1}, []))

    def test_small_uncertainties_add_in_quadrature_and_share_the_variance(self):
        interval, _ = self.interval({"hot": "1000 ± 1", "e": "0.5 ± 0.3 %"})
        self.assert_close(half_width(interval), 0.005 * FLUX, 0.002)
        self.assert_close(interval["standard_deviation"], 0.005 * FLUX / 1.96, 0.002)
        self.assert_close(interval["shares"]["hot"], 0.64, 0.002)
        self.assertLess(interval["numerical_error"], 1e-3 * FLUX)

    def test_samples_find_the_quantiles_of_theory_and_agree_with_the_derivatives(self):
        interval, warnings = self.interval({}, "--samples", 2000)
        for end, factor in ("low", 0.95), ("high", 1.05):
            self.assert_close(interval[end] - FLUX, FLUX * (factor**4 - 1), 0.1)
            self.assert_close(interval["from_derivatives"][end], FLUX * factor**4, 1e-4)
        self.assert_close(interval["standard_deviation"], 0.2 * FLUX / 1.96, 0.05)
        self.assertEqual(warnings, [])
        self.assertNotEqual(self.interval({"uncertainty.seed": 2}, "--samples", 100)[0], self.interval({}, "--samples", 100)[0])

    def test_a_peak_within_the_interval_is_told_and_so_is_a_disagreement(self):
        peaked = {"walls.xmin.temperature": "1000 - (hot - 1000)^2/20"}
        interval, warnings = self.interval(peaked)
        self.assert_close(interval["low"], FLUX * 0.875**4, 1e-4)
        self.assertRegex(warnings[0], "has a peak or a trough within the interval of hot")
        wavy = {"walls.xmin.temperature": "1000 + 100*sin(pi*(hot - 1000)/50)"}
        interval, warnings = self.interval(wavy, "--samples", 200)
        self.assertGreater(interval["high"], 1.4 * FLUX)
        self.assertRegex(warnings[0], "samples and derivatives disagree")

    def test_an_interval_is_cut_where_the_case_ends(self):
        interval, warnings = self.interval({"hot": "1000 ± 0", "e": "0.95 ± 0.1"})
        self.assert_close(interval["high"], 2 * FLUX, 0.004)
        self.assert_close(interval["low"], 1.7 * FLUX, 1e-4)
        self.assertRegex(warnings[0], "the interval of e is cut at (47|50) % of its upper half")
        interval, warnings = self.interval({"hot": "1000 ± 0", "e": "0.95 ± 0.1"}, "--samples", 200)
        self.assertLessEqual(interval["high"], 2 * FLUX)
        self.assertRegex(warnings[1], "draws were refused")

    def test_a_species_may_be_as_uncertain_as_it_is_large(self):
        """Groups that were chosen for one mixture miss these ends by up to a third of the flux."""
        case = {"parameters": {"part": 0}, "geometry": {"shape": "slab", "length": 1, "points": 11, "grading": 5},
                "medium": {"temperature": 1500, "H2O": 0.1, "CO2": "part"}, "walls": {"all": {"temperature": 500}}, "solver": {"estimate": False}}
        for value, uncertainty, end in sampled([(4e-4, 0.01, "high"), (0, 0.01, "high"), (0.01, 0.01, "low"), (0.01, 0.005, "low")]):
            summary = self.solve(case, {"part": f"{value} ± {uncertainty}"})
            middle, moved = (self.solve(case, {"part": x, "gas.gray_gases": 300})["gas_loss"]
                             for x in (value, value + (uncertainty if end == "high" else -uncertainty)))
            self.assert_close(summary["uncertainty"]["gas_loss"][end] - summary["gas_loss"], moved - middle, 0.05, value)

    def test_a_study_keeps_the_uncertainty_of_what_it_varies(self):
        runs = json.loads(molrad("study", self.write(PLATES), "--vary", "hot=900..1100:3", "--json").stdout)["runs"]
        for run, hot in zip(runs, (0.9, 1, 1.1)):
            self.assert_close(run["summary"]["uncertainty"]["probes.liner.net_flux"]["high"], FLUX * (1.05 * hot)**4, 1e-4)

    def test_they_can_be_turned_off(self):
        self.assertNotIn("uncertainty", self.solve(PLATES, {"uncertainty.intervals": False}))

    def test_what_is_ambiguous_or_misplaced_is_refused(self):
        for settings, cause in (({"e": "50 % ± 5 %"}, "a share of it or count in points"), ({"hot": "20 cm ± 1"}, "its unit too"),
                                ({"hot": "0.2 ± 5 mm"}, "give each its own"), ({"hot": "1000 K ± 5 mm"}, "different quantities"),
                                ({"hot": "1000 ± -5"}, "not negative"), ({"hot": "0 ± 5 %"}, "a share of 0"),
                                ({"hot": "1000 +50/-30"}, "the same both ways"), ({"walls.xmin.temperature": "hot +-50"}, "only a parameter or a table"),
                                ({"hot": {"value": 1000, "error": 5}}, "expected one number"),
                                ({"walls.xmin.temperature": "1000 +- 50"}, "only a parameter or a table")):
            self.assert_refused(molrad("run", self.write(PLATES), *set_flags(settings)), cause)


class Tables(CommandTest):
    def slab(self, rows=2, **keys):
        """Thin gas, in which each of the table's inner rows emits alike."""
        self.write("x,T [°C],absorption\n" + "".join(f"{i / (rows - 1)},726.85,1e-4\n" for i in range(rows)), "gas.csv")
        return {"geometry": {"shape": "slab", "length": 1, "points": rows}, "medium": {"file": {"path": "gas.csv", **keys}},
                "walls": {"all": {"temperature": 0}}, "solver": {"estimate": False}}

    def test_a_share_is_of_the_kelvins_and_each_quantity_is_an_input(self):
        summary = self.solve(self.slab(uncertainty={"temperature": "1 %", "absorption": 3e-6}))
        interval = summary["uncertainty"]["gas_loss"]
        self.assert_close(half_width(interval), 0.05 * summary["gas_loss"], 0.003)
        self.assert_close(interval["shares"]["medium.absorption"], 0.36, 0.005)

    def test_random_errors_of_the_rows_average_out(self):
        """The rows count by the trapezoidal rule."""
        case = self.slab(rows=11, random_uncertainty={"temperature": "10 K"})
        for flags, tolerance in ([], 0.003), (["--samples", 1000], 0.1):
            summary = self.solve(case, {}, *flags)
            self.assert_close(half_width(summary["uncertainty"]["gas_loss"]), 0.04 * math.sqrt(9.5) / 10 * summary["gas_loss"], tolerance)

    def test_a_quantity_that_the_file_does_not_give_is_refused_unless_a_key_has_replaced_it(self):
        for uncertainty, cause in ({"T": "5 %"}, "no field T"), ("5 %", "name them"), ({"temperature": "5 mm"}, "another quantity"):
            self.assert_refused(molrad("run", self.write(self.slab(uncertainty=uncertainty))), "medium.file.uncertainty", cause)
        summary = self.solve(self.slab(uncertainty={"temperature": "5 %"}), {"medium.temperature": 900})
        self.assertNotIn("uncertainty", summary)
        self.assertRegex(summary["warnings"][0], "uncertainty.temperature is ignored")

    def test_the_combustor_has_a_band_and_no_warning(self):
        out = self.folder / "out"
        done = molrad("run", CASES / "combustor/combustor.yaml", "-o", out)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
        self.assertEqual(set(summary["uncertainty"]["gas_loss"]["shares"]),
                         {"medium.temperature", "medium.H2O", "medium.CO2", "walls.all.temperature"})
        for face in read_table(out / "walls.csv"):
            self.assertTrue(0.85 * face["incident_flux"] < face["incident_flux_low"] < 0.98 * face["incident_flux"])
            self.assertTrue(face["net_flux_low"] < face["net_flux"] < face["net_flux_high"])
        self.assertIn("95 % interval", (out / "report.html").read_text(encoding="utf-8"))

    @long_running
    def test_the_combustors_intervals_are_those_of_2000_samples(self):
        summary = self.solve(CASES / "combustor/combustor.yaml",
                             {"geometry.points": [4, 6], "solver.quadrature": "S2", "gas.model": "wsgg", "solver.estimate": False}, "--samples", 2000)
        self.assertEqual([text for text in summary["warnings"] if "disagree" in text], [])
        for name, interval in summary["uncertainty"].items():
            self.assert_close(half_width(interval["from_derivatives"]), half_width(interval), 0.1, name)
