"""report.html as a browser renders it, and the VTU files as meshio reads them."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import unittest
from html.parser import HTMLParser
from xml.etree import ElementTree

from fixed_resolution import FixedResolutionTest
from support import GEOMETRIES, CommandTest, mixed_case, molrad

SVG = "{http://www.w3.org/2000/svg}"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
BROWSER = [CHROMIUM, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
           "--disable-background-networking", "--disable-component-update", "--disable-sync",
           *(["--no-sandbox"] if os.geteuid() == 0 else [])]
MARKED_UP = "</svg></td><script>alert(1)</script><img src=x> &amp; \"é'"
PATCH = "<b>\"a\" &lt; é"

READ_VTU = """
import json, sys, meshio
def as_lists(mesh):
    (block,) = mesh.cells
    data = {**mesh.point_data, **{name: parts[0] for name, parts in mesh.cell_data.items()}}
    return {"points": mesh.points.tolist(), "type": block.type, "cells": block.data.tolist(),
            "data": {name: values.tolist() for name, values in data.items()},
            "names": {name: int(index[0]) for name, index in mesh.field_data.items()}}
json.dump([as_lists(meshio.read(path)) for path in sys.argv[1:]], sys.stdout)
"""


def python_with_meshio():
    for python in filter(shutil.which, (sys.executable, "/usr/bin/python3")):
        if subprocess.run([python, "-c", "import meshio"], capture_output=True).returncode == 0:
            return python
    return None


def patched_case(geometry):
    """With a patch whose edge lies between grid points."""
    case = mixed_case(geometry)
    if geometry != "slab":
        side, where = ("top", "r < 0.23") if geometry == "cylinder" else ("ymax", "x < 0.37")
        case["walls"][PATCH] = {"part_of": side, "where": where, "temperature": 1100}
    return case


def figures_of(path):
    """Each figure, cut out and parsed as a file of its own, by its title."""
    figures = {}
    for text in re.findall(r"<svg .*?</svg>", path.read_text(encoding="utf-8"), re.DOTALL):
        figure = ElementTree.fromstring(text)
        figures.setdefault(figure.find(SVG + "title").text, []).append(figure)
    return figures


def texts_of(figure):
    return [text.text for text in figure.iter(SVG + "text")]


def number_of(label):
    """Of a tick, such as −2.5×10⁶."""
    plain = re.sub("(?:×|(?<![0-9.]))10([⁻⁰¹²³⁴-⁹]+)", r"e\1", label)
    return float(re.sub("^(-?)e", r"\g<1>1e", plain.translate(str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789"))))


def ticks_of(figure, upright=False):
    """The pixels and values of the numbered ticks, as a list for each height at which there is an axis."""
    axes = {}
    for mark, label in zip(figure, figure[1:]):
        if found := re.fullmatch(r"M([\d.]+) ([\d.]+)" + ("h-4" if upright else "v4"), mark.get("d", "")):
            axes.setdefault(float(found[2 - upright]), []).append((float(found[1 + upright]), number_of(label.text)))
    return [axes[place] for place in sorted(axes)]


def value_at(pixel, ticks):
    """As a reader takes it from the nearest ticks: in proportion if they are evenly spaced, and else by ratio."""
    (start, first), *_, (end, last) = ticks
    if any(abs((p - start) / (end - start) - (v - first) / (last - first)) > 0.01 for p, v in ticks):
        (start, first), (end, last) = min(zip(ticks, ticks[1:]), key=lambda pair: sum(abs(p - pixel) for p, _ in pair)
                                          - abs(pair[0][0] - pair[1][0]))
        if first * last > 0:
            return first * (last / first) ** ((pixel - start) / (end - start))
    return first + (last - first) * (pixel - start) / (end - start)


def read_curves(figure, tag="polyline"):
    """A plot's curves in the units of its axes."""
    axes = ticks_of(figure)[0], ticks_of(figure, upright=True)[0]
    return [[tuple(map(value_at, map(float, point.split(",")), axes)) for point in curve.get("points").split()]
            for curve in figure.iter(SVG + tag)]


def colour_bar_of(figure):
    """Its colours from left to right, and its numbers."""
    colours = [path.get("fill") for path in figure.iter(SVG + "path")
               if "v12H" in path.get("d") and path.get("fill") != "none"]
    return colours, [value for _, value in ticks_of(figure)[-1]]


class Document(HTMLParser):
    """The tags and attributes that occur, and the texts that follow each tag."""

    def __init__(self, source):
        super().__init__()
        self.texts, self.attributes, self.tag = {}, set(), None
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tag = tag
        self.texts.setdefault(tag, [])
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        if data.strip():
            self.texts[self.tag].append(data)


class Figures(CommandTest):
    def figures(self, case, settings=None):
        self.solve(case, settings, "-o", self.folder / "out")
        return figures_of(self.folder / "out/report.html")

    def test_wall_flux_plot_shows_the_faces(self):
        _, _, faces = self.solve_tables(mixed_case("cylinder"))
        (figure,) = figures_of(self.folder / "out/report.html")["Wall ‘side’"]
        self.assertIn("Radiative flux (kW/m²)", texts_of(figure))
        side = [face for face in faces if face["wall"] == "side"]
        for curve, column in zip(read_curves(figure), ("net_flux", "incident_flux"), strict=True):
            for (z, flux), face in zip(curve, side, strict=True):
                self.assertAlmostEqual(z, face["z"], delta=1e-3)
                self.assertAlmostEqual(flux, face[column] / 1000, delta=0.05)

    def test_profiles_pass_through_the_middle_of_a_box(self):
        figures = self.figures(mixed_case("box"), {"medium.temperature": "500+400*x+600*y+100*z"})
        (curve,) = read_curves(figures["Along z at x = 0.5 m, y = 0.25 m"][0])
        self.assertEqual(len(curve), GEOMETRIES["box"]["points"][2])
        for z, temperature in curve:
            self.assertAlmostEqual(temperature, 850 + 100 * z, delta=0.2)

    def test_patch_is_shaded_up_to_its_edge(self):
        (figure,) = self.figures(patched_case("cylinder"))["Wall ‘top’"]
        _, patch, frame = figure.iter(SVG + "rect")
        self.assertEqual(patch.get("x"), frame.get("x"))
        self.assert_close(float(patch.get("width")) / float(frame.get("width")), 0.23 / 0.5, 0.005)
        self.assertIn(PATCH, texts_of(figure))

    def test_comparisons_lie_over_a_curve_only_along_a_line(self):
        self.write("x,y,temperature\n0.2,0.1,700\n0.5,0.1,800\n0.9,0.1,900\n", "line.csv")
        self.write("x,y,div_q\n0.2,0.1,1000\n0.5,0.4,2000\n", "scatter.csv")
        figures = self.figures(mixed_case("plane"), {
            "medium.temperature": "500+400*x+600*y",
            "compare": {"rake": {"file": "line.csv", "quantity": "temperature"},
                        "spots": {"file": "scatter.csv", "quantity": "div_q"}}})
        (rake,) = figures["Along x at y = 0.1 m"]
        for x, temperature in read_curves(rake)[0]:
            self.assertAlmostEqual(temperature, 560 + 400 * x, delta=0.5)
        # The legend has a marker too.
        self.assertEqual(len(rake.findall(SVG + "circle")), 3 + 1)
        (spots,) = figures["div q: computed against given"]
        self.assertEqual(len(spots.findall(SVG + "circle")), 2 + 1)

    def test_uniform_and_zero_fields_are_drawn(self):
        figures = self.figures({"geometry": GEOMETRIES["plane"], "gas": {"model": "constant"},
                                "medium": {"temperature": 1000, "absorption": 0},
                                "walls": {"all": {"temperature": 0}}})
        self.assertIn("1000 K throughout", texts_of(figures["Temperature"][0]))
        self.assertNotRegex((self.folder / "out/report.html").read_text(encoding="utf-8"),
                            r"\b(nan|inf)\b")

    def test_size_does_not_follow_the_grid(self):
        self.figures(mixed_case("plane"), {
            "geometry.points": [300, 300], "gas": {"model": "constant"}, "walls.all.emissivity": 1,
            "solver": {"quadrature": "S4"}, "medium.temperature": "1000+500*sin(40*x)*sin(50*y)"})
        self.assertLess((self.folder / "out/report.html").stat().st_size, 500_000)


@unittest.skipUnless(CHROMIUM, "chromium is not on PATH")
class Browser(FixedResolutionTest):
    def render(self, path):
        done = subprocess.run(
            [*BROWSER, f"--user-data-dir={self.folder / 'profile'}", "--dump-dom", path.as_uri()],
            capture_output=True, encoding="utf-8", timeout=120)
        self.assertEqual(done.returncode, 0, done.stderr)
        document = Document(done.stdout)
        self.assertFalse(document.texts.keys() & {"script", "img", "link"})
        self.assertFalse(document.attributes & {"src", "href"})
        return document

    def test_report_of_a_run(self):
        case = patched_case("cylinder")
        case["probes"] = {MARKED_UP: {"wall": "side", "at": [0.5, 0.5]}}
        case["title"] = MARKED_UP
        case["gas"] = {"model": "snbck"}
        case["medium"] = {**case["medium"], "H2O": 0.1, "pressure": "0.05 atm"}  # for a warning
        case["solver"] = {"quadrature": "S4"}
        summary = self.solve(case, None, "-o", self.folder / "out")
        texts = self.render(self.folder / "out/report.html").texts
        for expected in (MARKED_UP, PATCH, f"{summary['walls']['side']['net_power']:.6g}"):
            self.assertIn(expected, texts["td"])
        for expected in (PATCH, "Temperature (K)", "r (m)", "Wavenumber (1/cm)", "Wall ‘bottom’"):
            self.assertIn(expected, texts["text"])
        self.assertIn(f"Spectrum at {MARKED_UP}", texts["title"])
        self.assertEqual(texts["li"], summary["warnings"])
        self.assertEqual(texts["h1"], [MARKED_UP])
        self.assertIn("<script>", texts["pre"][0])

    def test_report_of_a_study_with_a_failed_run(self):
        done = molrad("study", self.write(mixed_case("cylinder")), "-o", self.folder / "out",
                      "--vary", f"solver.quadrature=S4,{json.dumps(MARKED_UP)},S6")
        self.assertEqual(done.returncode, 2, done.stderr)
        texts = self.render(self.folder / "out/report.html").texts
        self.assertIn("1 of 3 runs failed.", texts["p"])
        self.assertEqual(texts["b"].count("Failed:"), 1)
        self.assertTrue(any("<script>" in text for text in texts["td"]))
        self.assertEqual({text for text in texts["text"] if text.startswith("quadrature")},
                         {"quadrature = S4", "quadrature = S6"})


class Vtu(FixedResolutionTest):
    @classmethod
    def setUpClass(cls):
        cls.python = python_with_meshio()
        if not cls.python:
            raise unittest.SkipTest("no Python has meshio (python3-meshio)")

    def read(self, *names):
        done = subprocess.run([self.python, "-c", READ_VTU, *names], cwd=self.folder / "out",
                              capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def assert_holds(self, values, rows, column):
        self.assert_same_column([{column: value} for value in values], rows, column, 1e-7)

    def check_field(self, mesh, rows, axes):
        self.assertEqual(mesh["type"], ["line", "quad", "hexahedron"][len(axes) - 1])
        for column in rows[0].keys() - set(axes):
            self.assert_holds(mesh["data"][column], rows, column)
        for index, axis in enumerate(axes):
            self.assert_holds([point[index] for point in mesh["points"]], rows, axis)
            self.assert_holds([q[index] for q in mesh["data"]["q"]], rows, f"q_{axis}")
        # The cells fill the enclosure, and have their corners in VTK's order.
        order = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1),
                 (0, 1, 1)][:2 ** len(axes)]
        filled = 0
        for cell in mesh["cells"]:
            corners = [mesh["points"][point] for point in cell]
            self.assertEqual([tuple(a > b for a, b in zip(corner, corners[0]))
                              for corner in corners], order)
            filled += math.prod(b - a for a, b in zip(corners[0], max(corners)[:len(axes)]))
        self.assertEqual(len({cell[0] for cell in mesh["cells"]}), len(mesh["cells"]))
        self.assert_close(filled, math.prod(rows[-1][axis] for axis in axes), 1e-9)

    def check_walls(self, mesh, rows, axes):
        self.assertEqual(mesh["type"], ["vertex", "line", "quad"][len(axes) - 1])
        self.assertEqual(mesh["data"]["wall"], [mesh["names"][row["wall"]] for row in rows])
        for column in rows[0].keys() - {"wall"}:
            self.assert_holds(mesh["data"][column], rows, column)
        for cell, row in zip(mesh["cells"], rows, strict=True):
            corners = [mesh["points"][point] for point in cell]
            area = math.prod(map(math.dist, corners[:2], corners[1:3]))
            if axes == "rz":
                area *= math.pi * (corners[0][0] + corners[1][0])
            self.assert_close(area, row["area"], 1e-6)

    def test_files_hold_the_tables(self):
        for geometry, axes in {"slab": "x", "cylinder": "rz", "plane": "xy", "box": "xyz"}.items():
            with self.subTest(geometry):
                _, field, faces = self.solve_tables(patched_case(geometry))
                field_mesh, wall_mesh = self.read("field.vtu", "walls.vtu")
                self.check_field(field_mesh, field, axes)
                self.check_walls(wall_mesh, faces, axes)
