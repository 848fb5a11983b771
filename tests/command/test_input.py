"""Case files as people write them, right and wrong."""

import json

from fixed_resolution import FixedResolutionTest
from support import SIGMA, CommandTest, molrad

CASE = """\
geometry:
  shape: cylinder
  radius: 0.5
  length: 1
  points: [5, 7]
medium:
  temperature: 1273.15
  H2O: 0.1
walls:
  all:
    temperature: 400
    emissivity: 0.8
probes:
  centre: {at: [0, 0.5]}
"""


def edited(old, new):
    assert old in CASE
    return CASE.replace(old, new, 1)


class Spellings(FixedResolutionTest):
    def test_every_spelling_gives_the_same_answer(self):
        expected = self.solve(CASE)["gas_loss"]
        celsius = edited("1273.15", "1000 °C")
        for text in [
                celsius, celsius.encode("cp1252"), celsius.encode("utf-16"), celsius.encode("utf-8-sig"),
                CASE.replace("\n", "\r\n"), CASE.replace("\n", "\r"), "---\n" + CASE + "...\n",
                edited("0.5", "500 mm"), edited("0.5", "50cm"), edited("0.1", "10 %"), edited("0.1", "1D-1"),
                edited("0.1", "'100000 ppm'"), edited("1273.15", "1832\u00a0degF"),
                edited("1273.15", "if(r < 1 && z >= 0, 1000 + 273.15, 0)"),
                edited("1273.15", "max(abs(-1273.15), sqrt(4)) * exp(log(sin(pi/2))) + tanh(0) + 0*cos(z)"),
                edited("  H2O", "  pressure: 1.01325 bar\n  H2O")]:
            self.assert_close(self.solve(text)["gas_loss"], expected, 1e-9, text)

    def test_set_replaces_adds_and_removes(self):
        changed = molrad("run", self.write(CASE), "--json", "--set", "geometry.points=[3,4]", "--set",
                         "walls.top.temperature=127 degC", "--set", "probes.centre=null")
        summary = json.loads(changed.stdout)
        self.assertEqual((summary["solver"]["cells"], summary["probes"]), (6, {}))

    def test_a_quoted_text_may_leave_a_parenthesis_open(self):
        """Only an unquoted one can have been cut at a comma."""
        case = {"title": "run 3 (draft", "geometry": {"shape": "slab", "length": 1},
                "medium": {"temperature": 500}, "walls": {"all": {"temperature": 500}}}
        self.assertEqual(self.solve(case)["title"], "run 3 (draft")
        done = molrad("study", self.write(case), "--json", "--vary", "title='a (1', 'b (2'")
        self.assertEqual([run["summary"]["title"] for run in json.loads(done.stdout)["runs"]], ["a (1", "b (2"])

    def test_edge_cases_that_are_valid(self):
        for settings in ({"medium.H2O": 0}, {"medium.H2O": 0, "gas.model": "wbck"},
                         {"medium.H2O": 0, "gas.model": "slw", "walls.all.emissivity": 0},
                         {"medium.temperature": 0, "walls.all.temperature": 0}):
            self.assertEqual(self.solve(CASE, settings)["gas_loss"], 0, settings)
        self.assertEqual(self.solve(CASE, {"walls.all.temperature": 0})["warnings"], [])
        self.assertGreater(self.solve(CASE, {"medium.H2O": 0.667, "medium.CO2": 0.334})["gas_loss"], 0)


class Mistakes(CommandTest):
    def test_each_is_named_with_its_file_line_and_key(self):
        for old, new, *parts in [
                ("radius", "raduis", ":3: geometry.raduis", "did you mean 'radius'"),
                ("H2O", "H20", ":8: medium.H20", "did you mean 'H2O'"),
                ("  H2O: 0.1", "  H2O: 0.1\n  H2O: 0.2", ":9: medium.H2O", "repeated", "line 8"),
                ("0.5", "0.5 K", ":3: geometry.radius", "unit of a temperature"),
                ("0.5", "0.5 yards", ":3: geometry.radius", "unknown unit 'yards'"),
                ("0.5", "0,5", ":3: geometry.radius", "decimals with a point"),
                ("1273.15", "-5", ":7: medium.temperature", "-5 K"),
                ("1273.15", ".nan", ":7: medium.temperature", "not a finite"),
                ("1273.15", "100 - 300*z", ":7: medium.temperature", "-50 K at r = 0 m, z = 0.5 m"),
                ("1273.15", "1000/r", ":7: medium.temperature", "not a finite number at r = 0 m"),
                ("1273.15", "1000 + x", ":7: medium.temperature", "unknown name 'x'"),
                ("1273.15", "if(0 < r < 1, 500, 600)", ":7: medium.temperature", "chained"),
                ("400", "sqrt(z - 0.5)", ":11: walls.all.temperature", "not a finite number at"),
                ("0.8", "1.2", ":12: walls.all.emissivity", "expected 0 to 1"),
                ("H2O: 0.1", "H2O: 10", ":8: medium.H2O", "write 10 %"),
                ("H2O: 0.1", "H2O: 0.6\n  CO2: 0.41", ":9: medium.CO2", "sum to 1.01"),
                ("H2O: 0.1", "H2O: z\n  CO2: 0.1", ":9: medium.CO2", "z = 1 m"),
                ("  all:", "  sides:", ":10: walls.sides", "did you mean 'side'"),
                ("  all:", "  side:", ":9: walls.bottom.temperature", "no temperature"),
                ("probes:", "  x: {part_of: top, where: r > 7}\nprobes:", ":13: walls.x.where", "nowhere"),
                ("probes:", "  x: {part_of: x, where: r > 0}\nprobes:", ":13: walls.x.part_of", "itself"),
                ("probes:", "  top: {temperature: if(r < 1, 1, 2)}\nprobes:", ":13: walls.top", "quotes"),
                ("[0, 0.5]", "[0, 1.5]", ":14: probes.centre.at", "outside the enclosure"),
                ("[0, 0.5]", "[0.5]", ":14: probes.centre.at", "(r, z)"),
                ("{at", "{wall: side, at", ":14: probes.centre.at", "not on the wall side"),
                ("[5, 7]", "[5, 7, 9]", ":5: geometry.points", "(r, z)"),
                ("[5, 7]", "[1, 7]", ":5: geometry.points", "expected 2 to"),
                ("points: [5, 7]", "grid: {z: [0, 0.6, 0.4, 1]}", ":5: geometry.grid.z", "must rise"),
                ("  length", "\tlength", ":4: ", "tab"),
                ("probes:", "solver: {quadrature: S5}\nprobes:", ":13: solver.quadrature", "S4"),
                ("probes:", "gas: {model: SLW}\nprobes:", ":13: gas.model", "did you mean 'slw'")]:
            with self.subTest(new):
                self.assert_refused(molrad("run", self.write(edited(old, new))), "case.yaml" + parts[0], *parts[1:])

    def test_a_mistake_in_set_is_laid_to_set(self):
        self.assert_refused(molrad("run", self.write(CASE), "--set", "medium.temprature=5"),
                            "--set medium.temprature", "did you mean 'temperature'")

    def test_files_that_are_no_case(self):
        self.assert_refused(molrad("run", self.folder / "absent.yaml"), "absent.yaml", "No such file")
        self.assert_refused(molrad("run", self.write("")), "geometry.shape", "required")
        self.assert_refused(molrad("run", self.write(bytes(range(1, 256)) + b"\0")), "not text")
        self.assert_refused(molrad("run", self.write("a: " + "[" * 1000)), "nested too deeply")

    def test_a_solve_that_cannot_fit_is_refused(self):
        self.assert_refused(molrad("run", self.write(CASE), "--set", "geometry.points=[1000,1000]", "--set",
                                   "solver={method: mol, quadrature: 128x128}"), "GB of memory", "sweep")


class CoarseGrid(CommandTest):
    def test_the_estimate_admits_a_jump_between_grid_points(self):
        self.write("z,T\n0,2000\n0.44,2000\n0.46,500\n1,500\n", "step.csv")
        step = {"gas.model": "gray", "medium.temperature": {"file": "step.csv"}}
        coarse = self.solve(CASE, step | {"geometry.points": 11})
        fine = self.solve(CASE, step | {"geometry.points": [21, 101], "solver": {"method": "sweep", "estimate": False}})
        error = abs(coarse["probes"]["centre"]["div_q"] / fine["probes"]["centre"]["div_q"] - 1)
        self.assertLess(error, max(coarse["accuracy"]["probes"], 0.02))

    def test_a_small_hot_patch_is_seen_rightly(self):
        """On its axis, a disc fills 2π (1 - cos θ) of all directions."""
        probe = self.solve(CASE, {"medium.H2O": 0, "walls.all.emissivity": 1, "walls.spot": {
            "part_of": "top", "where": "r < 0.1", "temperature": 2000}})["probes"]["centre"]
        self.assert_close(probe["incident_radiation"],
                          SIGMA * (4 * 400**4 + 2 * (2000**4 - 400**4) * (1 - 0.5 / 0.26**0.5)), 0.02)


class Warnings(FixedResolutionTest):
    def assert_one_warning(self, settings, *parts):
        warnings = self.solve(CASE, settings)["warnings"]
        self.assertEqual(len(warnings), 1, warnings)
        for part in parts:
            self.assertIn(part, warnings[0])

    def test_a_state_out_of_range_is_clamped(self):
        self.assert_one_warning({"gas.model": "slw", "medium.temperature": "2000 + 800*z - r"},
                                "2800 K at r = 0 m, z = 1 m", "300 K outside", "clamped")

        def absorption(temperature):
            _, field, _ = self.solve_tables(CASE, {"gas.model": "gray", "medium.temperature": temperature})
            return field[0]["emission"] / temperature**4

        self.assert_close(absorption(2800), absorption(2500), 1e-9)

    def test_what_is_ignored(self):
        self.assert_one_warning({"gas.model": "constant"}, "medium.H2O is ignored")
        self.assert_one_warning({"gas.model": "slw", "medium.CO": 0.01}, "medium.CO is ignored")
        self.assert_one_warning({"gas": {"model": "gray", "gray_gases": 4}}, "gas.gray_gases is ignored")
        self.assert_one_warning({"solver": {"method": "sweep", "stepping": "classic"}}, "solver.stepping is")
        self.assert_one_warning({"walls.top": {"type": "open", "emissivity": 0.5}}, "walls.top.emissivity is")

    def test_settings_too_coarse_for_the_case(self):
        self.assert_one_warning({"medium.absorption": 1000, "solver.scheme": "upwind3"}, "lose energy")
        self.assert_one_warning({"gas.model": "gray", "geometry": {"shape": "slab", "length": 100}, "probes": None},
                                "1000 bar cm")

    def test_a_gas_probe_on_a_wall(self):
        self.assert_one_warning({"probes.centre.at": [0.5, 0.5]}, "boundary layer")
