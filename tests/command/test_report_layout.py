"""The report's scales, legends and order, and the room that its texts take in a browser."""

import csv
import html
import json
import math
import re
import subprocess
import unittest

from support import SIGMA, CommandTest, mixed_case, molrad
from test_report import BROWSER, CHROMIUM, SVG, colour_bar_of, figures_of, read_curves, texts_of, ticks_of, value_at

FAST = {"quadrature": "S4", "estimate": False}
LONG_NAMES = ["горелка Щ с очень длинным названием, которое не помещается на графике", "燃焼器の壁" * 8, "W" * 70]
FORMULAS = [f"900 + 100*sin(pi*x)*exp(-((x - 0.5)/0.31234)^2) + 12.5*cos(3*pi*x)*exp(-x/0.25) + {last}" for last in (1, 200)]

# Black plates across a vacuum: the cold one gains SIGMA hot^4.
PLATES = {"parameters": {"hot": 1000, "gap": 1}, "geometry": {"shape": "slab", "length": "gap", "points": 3},
          "medium": {"temperature": "hot", "absorption": 0}, "solver": FAST,
          "walls": {"xmin": {"temperature": "hot"}, "xmax": {"temperature": 0}},
          "probes": {"gauge": {"wall": "xmax", "at": ["gap"]}}}

HOT_PATCH = {
    "geometry": {"shape": "box", "size": [2, 1, 1], "points": [9, 7, 7]}, "solver": FAST,
    "medium": {"temperature": "300 + 100*x + 50*y", "absorption": 2},
    "walls": {"all": {"temperature": 300},
              "burner": {"part_of": "xmin", "where": "abs(y - 0.5) < 0.2 && abs(z - 0.5) < 0.2", "temperature": 2200}},
    "cameras": {name: {"at": [0.2, 0.5, 0.5], "look_at": [x, 0.5, 0.5], "view_angle": "120 deg", "pixels": 2} | band
                for name, x, band in [("towards", 0, {}), ("away", 2, {}), ("filtered", 0, {"band": ["1 um", "2 um"]})]}}

# Lists each text that leaves its figure or touches another.
MEASURE = """<script>
const faults = [];
let count = 0;
for (const figure of document.querySelectorAll("svg")) {
  const whole = figure.getBoundingClientRect(), title = figure.querySelector("title").textContent;
  const texts = [...figure.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
  texts.forEach(([text, a], i) => {
    count++;
    if (a.left < whole.left || a.right > whole.right || a.top < whole.top || a.bottom > whole.bottom)
      faults.push([title, text]);
    for (const [other, b] of texts.slice(0, i))
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
        faults.push([title, text, other]);
  });
}
document.body.textContent = JSON.stringify({count, faults});
</script>"""


class Layout(CommandTest):
    def report(self, case, *variations):
        """Of a run, or with variations of a study."""
        self.path = self.folder / f"out-{len(list(self.folder.iterdir()))}" / "report.html"
        done = molrad("study" if variations else "run", self.write(case), "-o", self.path.parent,
                      *(word for variation in variations for word in ("--vary", variation)))
        self.assertEqual(done.returncode, 0, done.stderr)
        return figures_of(self.path)

    def test_like_maps_share_their_colours_and_follow_the_powers(self):
        figures = self.report(HOT_PATCH)
        for start, count in ("Temperature at", 3), ("div q at", 3), ("Net flux into", 6):
            first, *others = [colour_bar_of(each[0]) for title, each in figures.items() if title.startswith(start)]
            self.assertEqual(others, [first] * (count - 1))
        self.assertLess(colour_bar_of(figures["Temperature at x = 1 m"][0])[1][0], 350)  # that cut has 400 to 450 K
        towards, away, filtered = (colour_bar_of(figures[f"Image of {name}"][0]) for name in HOT_PATCH["cameras"])
        self.assertEqual(towards, away)
        self.assertNotEqual(towards, filtered)
        _, numbers = colour_bar_of(figures["Net flux into ‘xmax’"][0])
        self.assertIn(0, numbers)
        self.assertTrue(all(math.log10(abs(number)) % 1 == 0 for number in numbers if number), numbers)
        page = self.path.read_text(encoding="utf-8")
        self.assertLess(page.index("Net power (W)"), page.index("<svg"))

    def test_a_logarithmic_axis_keeps_both_signs(self):
        case = HOT_PATCH | {"geometry": {"shape": "box", "size": [2, 1], "points": [9, 11]}, "cameras": {}}
        case["walls"] = {"all": {"temperature": 300}, "burner": {"part_of": "xmin", "where": "y < 0.3", "temperature": 2200}}
        _, _, faces = self.solve_tables(case)
        (figure,) = figures_of(self.folder / "out/report.html")["Wall ‘xmin’"]
        self.assertIn("log scale beyond ±", "".join(texts_of(figure)))
        fluxes = [flux for _, flux in sorted((face["y"], face["net_flux"]) for face in faces if face["x"] == 0)]
        self.assertLess(min(fluxes), -100 * max(fluxes))
        self.assertGreater(max(fluxes), 0)
        for (_, drawn), flux in zip(read_curves(figure)[0], fluxes, strict=True):
            self.assert_close(drawn, flux, 0.02)

    def test_an_adiabatic_wall_keeps_a_linear_axis(self):
        case = mixed_case("plane") | {"solver": FAST}
        case["walls"]["ymax"] = {"heat_flux": 0}
        self.assertIn("Radiative flux (kW/m²)", texts_of(self.report(case)["Wall ‘ymax’"][0]))

    def test_a_net_flux_that_is_small_as_a_difference_keeps_a_linear_axis(self):
        case = {"geometry": {"shape": "box", "size": [2, 1], "points": [21, 5]}, "solver": FAST,
                "medium": {"temperature": 1000, "absorption": 1},
                "walls": {"all": {"temperature": 1000}, "exit": {"part_of": "ymax", "where": "x < 0.4", "temperature": 300},
                          "ymax": {"temperature": 999}, "ymin": {"temperature": 999}}}
        self.assertIn("Radiative flux (kW/m²)", texts_of(self.report(case)["Wall ‘ymax’"][0]))

    def test_trends_over_decades_and_mixed_units(self):
        figures = self.report(PLATES, "hot=1000 K,30 K,26.85 degC,100,3000 K")
        for figure in figures["Wall ‘xmax’"] + figures["Probe ‘gauge’"]:
            self.assertIn("hot (K), log scale", texts_of(figure))
            for (x, y), hot in zip(read_curves(figure)[0], (30, 100, 300, 1000, 3000), strict=True):
                self.assert_close(x, hot, 0.01)
                self.assert_close(y, SIGMA * hot**4, 0.02)
        self.assertIn("gap (cm)", texts_of(self.report(PLATES, "gap=1..100 cm:4")["Gas loss"][0]))

    def test_intervals_are_drawn_where_the_tables_put_them(self):
        case = {"parameters": {"hot": "1000 +- 50", "k": 1}, "solver": FAST,
                "geometry": {"shape": "box", "size": [1, 0.5], "points": 6},
                "medium": {"temperature": "hot + 300*x", "absorption": "k"},
                "walls": {"all": {"temperature": 600, "emissivity": 0.7}}}
        summary, _, faces = self.solve_tables(case)
        (figure,) = figures_of(self.folder / "out/report.html")["Wall ‘ymax’"]
        self.assertIn("95 % interval", texts_of(figure))
        own = sorted((face for face in faces if face["wall"] == "ymax"), key=lambda face: face["x"])
        for band, flux in zip(read_curves(figure, "polygon"), ("net_flux", "incident_flux"), strict=True):
            outline = [face[flux + "_high"] for face in own] + [face[flux + "_low"] for face in reversed(own)]
            for (_, drawn), expected in zip(band, outline, strict=True):
                self.assertAlmostEqual(drawn, expected / 1000, delta=0.05)
        trend, net, _ = self.report(case, "k=1,2,3")["Wall ‘ymax’"]
        self.assertEqual(len(read_curves(net, "polygon")), 3)
        ((high, *_, low),) = read_curves(trend, "polygon")
        for (_, drawn), end in (low, "low"), (high, "high"):
            self.assertAlmostEqual(drawn, summary["uncertainty"]["walls.ymax.net_power"][end] / 1000, delta=0.05)
        chart = self.report(case, "solver.quadrature=S4,S6")["Wall ‘ymax’"][0]
        self.assertEqual(len(chart.findall(f"{SVG}path[@class='error-bar']")), 2)

    def test_words_get_a_row_each(self):
        figure = self.report(PLATES, "walls.xmin.temperature=hot,hot/2,1.1*hot")["Wall ‘xmax’"][0]
        self.assertEqual([text for text in texts_of(figure) if "=" in text],
                         ["temperature = hot", "temperature = hot/2", "temperature = 1.1*hot"])
        for dot, hot in zip(figure.iter(SVG + "circle"), (1000, 500, 1100), strict=True):
            self.assertAlmostEqual(value_at(float(dot.get("cx")), ticks_of(figure)[0]), SIGMA * hot**4 / 1000, delta=0.1)

    def test_many_runs_are_all_drawn_and_can_be_told_apart(self):
        def pens(figure):
            return {(curve.get("stroke"), curve.get("stroke-dasharray")) for curve in figure.iter(SVG + "polyline")}

        figure = self.report(PLATES, "hot=500..1950:30")["Along x"][0]
        self.assertEqual([round(curve[0][1], -1) for curve in read_curves(figure)], list(range(500, 2000, 50)))
        self.assertEqual(len(pens(figure)), 30)
        self.assertEqual(ticks_of(figure.find(f"{SVG}g[@class='ramp']"))[0][0][1], 500)
        figures = self.report(PLATES, "walls.xmin.temperature=400,500,600", "walls.xmax.temperature=0,9,99", "gap=1,2")
        panels = [figure for number in (1, 2) for figure in figures[f"Along x ({number} of 2)"] if "Temperature (K)" in texts_of(figure)]
        self.assertEqual([len(pens(figure)) for figure in panels], [9, 9])
        self.assertIn("walls.xmin.temperature = 600, walls.xmax.temperature = 99, gap = 2", "".join(texts_of(panels[1])))

    def test_curves_are_divided_only_if_need_be_and_then_share_their_scale(self):
        self.assertEqual(len(read_curves(self.report(PLATES, "hot=900,1000,1100", "gap=1..2:6")["Along x"][0])), 18)
        figures = self.report(PLATES, "hot=600,900,1200,1500", "gap=1..2:5")
        low, high = (figures[f"Along x ({number} of 2)"][0] for number in (1, 2))
        self.assertEqual(ticks_of(low), ticks_of(high))
        self.assertEqual({round(curve[0][1], -1) for curve in read_curves(high)}, {1200, 1500})

    def test_the_table_of_runs_has_their_errors(self):
        self.report(PLATES | {"solver": {}, "medium": {"temperature": "hot - 500*x", "absorption": 1}}, "hot=900,1000")
        headings, row = re.findall(r"<tr.*?</tr>", self.path.read_text(encoding="utf-8"), re.S)[:2]
        cells = dict(zip(*(re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", each) for each in (headings, row)), strict=True))
        run = next(csv.DictReader((self.path.parent / "study.csv").read_text().splitlines()))
        self.assert_close(float(cells["Estimated error (%)"]), 100 * float(run["accuracy.estimated"]), 0.05)

    @unittest.skipUnless(CHROMIUM, "chromium is not on PATH")
    def test_texts_are_whole_and_touch_nothing(self):
        patches = {name: {"part_of": "ymax", "where": f"abs(x - {0.5 + i / 50}) < 0.01", "temperature": 900}
                   for i, name in enumerate(LONG_NAMES)}
        plane = {"geometry": {"shape": "box", "size": [1, 0.5], "points": 5}, "solver": FAST,
                 "medium": {"temperature": 900, "absorption": 1}, "walls": {"all": {"temperature": 300}} | patches,
                 "probes": {name: {"at": [0.5, 0.25]} for name in LONG_NAMES}}
        cases = [
            (LONG_NAMES, plane),
            ([], HOT_PATCH),
            ([], plane | {"medium": {"temperature": "1234.5 + 0.002*x", "absorption": 1e-12}}),
            ([], {"geometry": {"shape": "box", "size": [1.2e-4, 3e-3], "points": 4}, "solver": FAST,
                  "medium": {"temperature": "9000 + 3*y", "absorption": 1e3}, "walls": {"all": {"temperature": 9900}}}),
            (FORMULAS + LONG_NAMES, plane, "medium.temperature=" + ",".join(map(json.dumps, FORMULAS)), "solver.method=sweep,mol"),
            ([], plane | {"parameters": {"a_parameter_" * 5: "900 +- 50", "b": "1 +- 0.1"},
                          "medium": {"temperature": "a_parameter_" * 5, "absorption": "b"}}),
            ([], PLATES, "hot=1000.001..1000.004:13"),
            ([], PLATES, "gap=1e-4,1e-2,1,1e2,1e3", "hot=1,50,9000")]
        page = "<!DOCTYPE html><meta charset=utf-8><body>"
        for whole, *arguments in cases:
            figures = [figure for each in self.report(*arguments).values() for figure in each]
            shown = "".join(text for figure in figures for text in texts_of(figure))
            for text in whole:
                self.assertIn(text, shown)
            page += "".join(re.findall(r"(?s)<svg .*?</svg>", self.path.read_text(encoding="utf-8")))
        done = subprocess.run(
            [*BROWSER, f"--user-data-dir={self.folder / 'profile'}", "--dump-dom", self.write(page + MEASURE, "all.html").as_uri()],
            capture_output=True, encoding="utf-8", timeout=120)
        measured = json.loads(html.unescape(re.search(r"(?s)<body>(.*)</body>", done.stdout)[1]))
        self.assertEqual(measured, {"count": page.count("<text "), "faults": []})
