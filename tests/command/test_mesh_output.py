"""The VTU files and the report of a solve on a mesh."""

import collections
import json
import math
import re
import subprocess
import unittest

from fixed_resolution import FixedResolutionTest
from meshes import HYBRID, MIXED, geometry, mesh, moved
from support import molrad
from test_report import SVG, figures_of, python_with_meshio, read_curves, texts_of, ticks_of, value_at

# Lagrange's wedge has the order of Gmsh's prism.
READ_MESHES = """
import json, sys, meshio
print(json.dumps([{"points": m.points.tolist(),
                   "cells": [[block.type.replace("VTK_LAGRANGE_WEDGE", "wedge"), cell]
                             for block in m.cells for cell in block.data.tolist()],
                   "wall": [i for block in m.cell_data.get("wall", []) for i in block.ravel().tolist()],
                   "q": m.point_data["q"].tolist() if "q" in m.point_data else None}
                  for m in map(meshio.read, sys.argv[1:])]))
"""


def case_on(path, temperature=1200, walls=None, **keys):
    return {"geometry": geometry(path, **keys),
            "medium": {"temperature": temperature, "absorption": 1},
            "walls": {"all": {"temperature": 400}, **(walls or {})}, "solver": {"quadrature": "S4"}}


def below_the_axis_in_millimetres(x, y, z):
    return 1000 * x, -1000 * y, 5.0


def signed_area(loop):
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(loop, loop[1:] + loop[:1])) / 2


class Vtu(FixedResolutionTest):
    def read(self, path, walls=None, **keys):
        """The user's mesh, field.vtu and walls.vtu; and the rows of the two tables."""
        python = python_with_meshio()
        if not python:
            raise unittest.SkipTest("no Python has meshio (python3-meshio)")
        _, *tables = self.solve_tables(case_on(path, walls=walls, **keys))
        done = subprocess.run([python, "-c", READ_MESHES, path, "field.vtu", "walls.vtu"],
                              cwd=self.folder / "out", capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, 0, done.stderr)
        return *json.loads(done.stdout.splitlines()[-1]), *tables

    @staticmethod
    def outlines(content, types):
        return [(kind, [tuple(round(x, 8) for x in content["points"][i]) for i in corners])
                for kind, corners in content["cells"] if kind in types]

    def test_hybrid_cells_go_back_as_they_came(self):
        own, field, walls, _, faces = self.read(mesh("box", cells=HYBRID))
        solids = {"tetra", "pyramid", "wedge", "hexahedron"}
        self.assertEqual({kind for kind, _ in field["cells"]}, solids)
        self.assertEqual(self.outlines(field, solids), self.outlines(own, solids))
        written, given = (self.outlines(content, {"triangle", "quad"}) for content in (walls, own))
        self.assertCountEqual([sorted(c) for _, c in written], [sorted(c) for _, c in given])
        for (_, corners), face in zip(written, faces, strict=True):
            axis = "xyz".index(face["wall"][0])
            a, b = ([corners[k][(axis + d) % 3] - corners[0][(axis + d) % 3] for d in (1, 2)]
                    for k in (1, 2))
            self.assertEqual(a[0] * b[1] > a[1] * b[0], face["wall"].endswith("max"))

    def test_patches_divide_the_faces_that_they_cut(self):
        patches = {name: {"part_of": "zmin", "where": where, "temperature": 900}
                   for name, where in (("west", "x < 0.4"), ("east", "x > 0.47"))}
        _, _, walls, _, faces = self.read(mesh("box", n=3), patches)
        areas = collections.Counter()
        for (_, corners), wall in zip(walls["cells"], walls["wall"], strict=True):
            points = [walls["points"][i] for i in corners]
            if all(z == 0 for _, _, z in points):
                areas[wall] -= signed_area(points)  # the normal points down
        for wall, name in zip(sorted(areas, key=areas.get), ("zmin", "west", "east"), strict=True):
            self.assert_close(areas[wall], sum(f["area"] for f in faces if f["wall"] == name), 1e-6)
        self.assert_close(sum(areas.values()), 1, 1e-9)

    def test_a_section_overlays_its_file(self):
        path = moved(below_the_axis_in_millimetres, "section", along_x=1, nr=3, nz=4)
        own, field, walls, rows, _ = self.read(path, axis="x", unit="mm")
        self.assertEqual(*([sorted(corners) for _, corners in self.outlines(content, {"triangle"})]
                           for content in (field, own)))
        self.assertLessEqual(*({frozenset(corners) for _, corners in self.outlines(content, {"line"})}
                               for content in (walls, own)))
        for q, row in zip(field["q"], rows, strict=True):
            for written, expected in zip(q, (row["q_z"], -row["q_r"], 0)):
                self.assert_close(written, expected, 1e-6)


def loops_of(path):
    """The closed loops of a contour, in pixels."""
    for loop in path.get("d").split("M")[1:]:
        steps = list(map(int, loop.replace("l", " ").rstrip("z").split()))
        yield [(sum(steps[0:i:2]) / 10, sum(steps[1:i:2]) / 10) for i in range(2, len(steps) + 1, 2)]


def share_of_frame(figure, path):
    frame = list(figure.iter(SVG + "rect"))[-1]
    area = sum(map(signed_area, loops_of(path)))
    return abs(area) / float(frame.get("width")) / float(frame.get("height"))


def contours_of(figure):
    return [path for path in figure.iter(SVG + "path") if path.get("transform")]


class Report(FixedResolutionTest):
    def figures(self, case):
        _, _, self.faces = self.solve_tables(case)
        return figures_of(self.folder / "out/report.html")

    def test_an_annulus_has_a_hole_and_walls_without_ends(self):
        figures = self.figures(case_on(mesh("annulus"), "1000 + 200*x"))
        (figure,) = figures["Temperature"]
        self.assertAlmostEqual(share_of_frame(figure, contours_of(figure)[-1]),
                               1 - math.pi * (1 - 0.5**2) / 4, delta=0.01)
        pieces = read_curves(figures["Along x at y = 0 m"][0])
        self.assertEqual([(round(piece[0][0], 1), round(piece[-1][0], 1)) for piece in pieces],
                         [(-1, -0.5), (0.5, 1)])
        for x, temperature in pieces[0] + pieces[1]:
            self.assertAlmostEqual(temperature, 1000 + 200 * x, delta=0.5)
        title, = (title for title in figures if title.startswith("Wall ‘outer’ from x = -"))
        x, y = map(float, re.findall(r"= (\S+) m", title))
        start = math.atan2(y, x)
        outer = sorted((face for face in self.faces if face["wall"] == "outer"),
                       key=lambda face: (math.atan2(face["y"], face["x"]) - start) % math.tau)
        net, _ = read_curves(figures[title][0])
        for i, ((distance, flux), face) in enumerate(zip(net, outer, strict=True)):
            self.assertAlmostEqual(distance, (i + 0.5) * face["area"], delta=0.01)
            self.assert_close(flux, face["net_flux"] / 1000, 0.005)

    def test_cuts_and_views_of_a_solid(self):
        patch = {"port": {"part_of": "xmax", "where": "y < 0.42", "temperature": 900}}
        figures = self.figures(case_on(mesh("box", cells=HYBRID), "1000 + 100*x + 300*y + 50*z", patch))
        (curve,) = read_curves(figures["Along z at x = 0.5 m, y = 0.5 m"][0])
        self.assertAlmostEqual(curve[-1][0] - curve[0][0], 1, delta=1e-3)
        for z, temperature in curve:
            self.assertAlmostEqual(temperature, 1200 + 50 * z, delta=0.1)
        (cut,) = figures["Temperature at x = 0.5 m"]  # from 1050 to 1400 K; all cuts' bands of 50 K start at 1000 K
        for band, share in zip(contours_of(cut), (1, 1, 11 / 12, 9 / 12, 7 / 12, 5 / 12, 3 / 12, 1 / 12, 0),
                               strict=True):
            self.assertAlmostEqual(share_of_frame(cut, band), share, delta=0.003)
        self.assertEqual(sum(title.startswith("Net flux into") for title in figures), 6)
        (view,) = figures["Net flux into ‘xmax’, looking along +x"]
        self.assertAlmostEqual(share_of_frame(view, contours_of(view)[-1]), 0.42, delta=0.015)

    def test_an_adiabatic_wall_is_mapped_by_its_temperature(self):
        on_mesh = case_on(mesh("box", n=2), "1000 + 100*x", {"xmax": {"heat_flux": 0}})
        on_grid = on_mesh | {"geometry": {"shape": "box", "size": [1, 1, 1], "points": 4}}
        for case in on_mesh, on_grid:
            titles = [title.split(",")[0] for title in self.figures(case)]
            self.assertIn("Temperature of ‘xmax’", titles)
            self.assertEqual(sum(title.startswith("Net flux into") for title in titles), 5)

    def test_a_sphere_is_seen_from_six_sides_in_a_report_of_bounded_size(self):
        sizes = []
        for size in 0.3, 0.1:
            figures = self.figures(case_on(mesh("sphere", size=size), "1200 + 300*z"))
            sizes.append((self.folder / "out/report.html").stat().st_size)
        views = [figure for title, (figure, *_) in figures.items() if "looking" in title]
        self.assertEqual(len(views), 6)
        for view in views:
            self.assertAlmostEqual(share_of_frame(view, contours_of(view)[-1]), 1 - math.pi / 4,
                                   delta=0.01)
        self.assertLess(sizes[1], 2 * sizes[0])  # for over 20 times the cells

    def test_a_squat_cylinder_is_plotted_along_its_axis(self):
        figures = self.figures(case_on(mesh("cylinder", length=0.8)))
        self.assertIn("Wall ‘side’, mean at each z", figures)

    def test_a_load_is_blank_in_cuts_and_seen_from_six_sides(self):
        hot_roof = {"roof": {"temperature": 2500}}
        figures = self.figures(case_on(mesh("furnace"), "400 + 20*x", hot_roof, gas=["gas"]))
        (cut,) = figures["Temperature at y = 0.5 m"]
        self.assertAlmostEqual(share_of_frame(cut, contours_of(cut)[-1]), 0.8 * 0.3 / 2, delta=0.005)
        self.assertEqual(sum(title.startswith("Net flux into ‘load’") for title in figures), 6)
        # The top gets far more than the sides, whose flux must not spill over its edges.
        (view,) = figures["Net flux into ‘load’, looking along −z"]
        shares = [share_of_frame(view, band) for band in contours_of(view)]
        top = [face["net_flux"] for face in self.faces
               if face["wall"] == "load" and math.isclose(face["z"], 0.5)]
        starts = [float(path.get("d")[1:].split()[0]) for path in view.iter(SVG + "path") if "v12H" in path.get("d")]
        self.assertIn("Net flux (MW/m²)", texts_of(view))
        below_all = sum(1e6 * value_at(start, ticks_of(view)[-1]) < min(top) for start in starts[:len(shares)])
        self.assertAlmostEqual(shares[below_all - 1], 1, delta=0.003)

    def test_a_patch_and_a_comparison_along_a_wall(self):
        self.write("x,y,net_flux\n0.2,1,50000\n0.7,1,60000\n", "gauges.csv")
        case = case_on(mesh("rectangle", cells=MIXED), walls={
            "port": {"part_of": "ymax", "where": "x < 0.3", "temperature": 900}})
        case["compare"] = {"gauges": {"file": "gauges.csv", "quantity": "net_flux", "wall": "ymax"}}
        fluxes, compared = self.figures(case)["Wall ‘ymax’"]
        _, patch, frame = fluxes.iter(SVG + "rect")
        self.assertEqual(patch.get("x"), frame.get("x"))
        self.assert_close(float(patch.get("width")) / float(frame.get("width")), 0.3, 0.005)
        self.assertIn("gauges", texts_of(compared))

    def test_a_study_overlays_meshes(self):
        paths = [mesh("section", nr=3, nz=4), mesh("section", nr=5, nz=8)]
        done = molrad("study", self.write(case_on(paths[0], axis="y")), "-o", self.folder / "out",
                      "--vary", f"geometry.file={paths[0]},{paths[1]}")
        self.assertEqual(done.returncode, 0, done.stderr)
        figures = figures_of(self.folder / "out/report.html")
        self.assertEqual([len(curve) for curve in read_curves(figures["Wall ‘side’"][1])], [4, 8])
        self.assertEqual(len(read_curves(figures["Along z at r = 0 m"][1])), 2)
