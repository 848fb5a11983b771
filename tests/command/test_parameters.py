"""Named numbers in a case, and studies over their ranges."""

import json
import re

from support import SIGMA, CommandTest, molrad, set_flags

PLATES = {"parameters": {"hot": 1000, "e": 0.5, "gap": "50 cm"},
          "geometry": {"shape": "slab", "length": "gap", "points": 3}, "medium": {"temperature": 0},
          "walls": {"xmin": {"temperature": "hot"}, "xmax": {"temperature": 0, "emissivity": "e"}},
          "probes": {"liner": {"wall": "xmax", "at": ["gap"]}}}


class Parameters(CommandTest):
    def test_they_stand_for_numbers_and_are_set_by_name(self):
        for settings, expected in ({}, 0.5e12), ({"hot": "226.85 degC", "parameters.e": "20 %"}, 0.2 * 500**4):
            summary = self.solve(PLATES, settings)
            self.assert_close(summary["probes"]["liner"]["net_flux"], SIGMA * expected, 1e-6)
            self.assertEqual((summary["probes"]["liner"]["at"], summary["warnings"]), ([0.5], []))

    def test_a_formula_is_the_one_with_their_values_written_out(self):
        """The e of an exponent and the h of a unit are no parameters, and a negative value keeps its sign."""
        case = {"geometry": {"shape": "cylinder", "radius": 0.5, "length": 1}, "walls": {"all": {"temperature": 300}}, "solver": {"estimate": False}}
        named = case | {"parameters": {"e": 3, "h": -0.2, "peak": "400*e", "K": 2, "n": 1.5},
                        "medium": {"temperature": "300 + peak*exp(-r^2/h^2)*(z > 1e-1*e)", "absorption": "K/e", "temperature_rms": "20 K",
                                   "particles": {"p": {"refractive_index": ["n", "n/3"], "diameter": "1e-6*K", "volume_fraction": 1e-7}}}}
        plain = case | {"medium": {"temperature": "300 + 1200*exp(-r^2/0.04)*(z > 1e-1*3)", "absorption": "2/3", "temperature_rms": 20,
                                   "particles": {"p": {"refractive_index": [1.5, 0.5], "diameter": 2e-6, "volume_fraction": 1e-7}}}}
        self.assert_close(self.solve(named)["gas_loss"], self.solve(plain)["gas_loss"], 1e-6)

    def test_they_scale_and_shift_a_table(self):
        self.write("x,T (K)\n0,800\n1,800\n", "t.csv")
        file = {"path": "t.csv", "scale": {"temperature": "1 + error"}, "offset": {"temperature": "bias"}}
        case = PLATES | {"parameters": PLATES["parameters"] | {"error": "5 %", "bias": "10 degC"},
                         "medium": {"temperature": {"file": file}, "absorption": 1}}
        self.assert_close(self.solve(case)["medium"]["temperature"]["most"], 850, 1e-9)

    def test_mistakes(self):
        case = self.write(PLATES)
        for settings, message in (({"parameters.x": 1}, "has a meaning already"), ({"parameters.exp": 1}, "has a meaning already"),
                                  ({"parameters.gas": 1}, "has a meaning already"), ({"parameters.a-b": 1}, "only the letters"),
                                  ({"hot": "2*gap"}, "unknown name 'gap'"), ({"hot": [1, 2]}, "expected one number"),
                                  ({"hot": "1/0"}, "not a finite number"), ({"hot": "3 mm"}, "unit of another quantity"),
                                  ({"e": 1.5}, "walls.xmax.emissivity"), ({"medium.temperature": "2*hott"}, "the parameters are hot, e, gap")):
            self.assert_refused(molrad("run", case, *set_flags(settings)), message)
        self.assertEqual(self.solve(case, {"parameters.hott": 1})["warnings"], ["nothing uses the parameter hott"])


class Ranges(CommandTest):
    def values(self, assignment):
        done = molrad("study", self.write(PLATES), "--json", "--vary", assignment)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [next(iter(run["values"].values())) for run in json.loads(done.stdout)["runs"]]

    def test_a_range_is_evenly_spaced(self):
        self.assertEqual(self.values("e=0.1..0.5:5"), ["0.1", "0.2", "0.3", "0.4", "0.5"])
        self.assertEqual(self.values("gap=60..40 mm:3"), ["60 mm", "50 mm", "40 mm"])
        self.assertEqual(self.values("walls.xmax.temperature=-10 degC .. 10 degC : 3"), ["-10 degC", "0 degC", "10 degC"])
        self.assertEqual(self.values("title=../a,b..c"), ["../a", "b..c"])
        for wrong in "900..1300", "900..1300:1", "1 mm..2 cm:3", "900..hot:3", "1..2:3,4":
            self.assert_refused(molrad("study", self.write(PLATES), "--vary", f"hot={wrong}"), "as in 900..1300:9")
        self.assertIn("varied twice", molrad("study", self.write(PLATES), "--vary", "e=0.1", "--vary", "parameters.e=0.2").stderr)

    def test_the_table_and_the_report_have_walls_and_probes(self):
        done = molrad("study", self.write(PLATES), "--vary", "hot=1000..500 K:3", "--vary", "solver.method=sweep,mol", "-o", self.folder / "out")
        self.assertEqual(done.returncode, 0, done.stderr)
        report = (self.folder / "out/report.html").read_text(encoding="utf-8")
        for hot in 500, 750, 1000:
            gained = f"{0.5 * SIGMA * hot**4:.5g}"[:3]
            self.assertEqual(len(re.findall(rf"\s{re.escape(gained)}", next(line for line in done.stdout.splitlines() if line.startswith(f"{hot} K")))), 2)
        for title in "Wall ‘xmax’", "Probe ‘liner’":
            figure = next(each for each in report.split("<svg")[1:] if title in each)
            curves = [[tuple(map(float, point.split(","))) for point in each.split()] for each in re.findall(r' points="([^"]*)"', figure)]
            self.assertEqual([len(curve) for curve in curves], [3, 3])
            (x0, y0), (x1, y1), (x2, y2) = curves[0]
            self.assert_close((x1 - x0) / (x2 - x0), 0.5, 0.01)
            self.assert_close((y1 - y0) / (y2 - y0), (750**4 - 500**4) / (1000**4 - 500**4), 0.01)
            self.assertIn("method = mol", figure)
        self.assertLess(report.index("Powers"), report.index("Curves in"))

    def test_lists_and_ranges_that_could_mean_two_things_are_refused(self):
        for variation, cause in (("gap=10,20,30 cm", "only the last value has a unit"), ("hot=0,100 degC", "give each its own"),
                                 ("hot=900...1300:3", "two dots")):
            self.assert_refused(molrad("study", self.write(PLATES), "--vary", variation), cause)
        self.assert_refused(molrad("run", self.write(PLATES), "--set", "Hot=1"), "the parameters are hot, e, gap")

    def test_an_offset_takes_degrees_as_a_difference_in_any_formula(self):
        self.write("x,T\n0,1000\n1,1000\n", "gas.csv")
        summary = self.solve(PLATES, {"parameters.d": "10 degC", "medium.temperature": {"file": {
            "path": str(self.folder / "gas.csv"), "offset": {"temperature": "-2*d"}, "scale": {"x": 0.5}}}})
        self.assert_close(summary["medium"]["temperature"]["most"], 980, 1e-12)
