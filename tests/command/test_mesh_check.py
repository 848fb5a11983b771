"""Monte Carlo, ray tracing, radiometers, and refinement to an accuracy, on meshes."""

import json
from math import pi, radians, sin

import exact_slab
from meshes import HYBRID, MIXED, QUADRILATERALS, geometry, mesh, moved, tilt
from references import REFERENCE
from support import CASES, SIGMA, long_running, molrad, set_flags
from test_check import CheckTest

HOT = SIGMA * 1e12
CHEAP = {"solver.quadrature": "S4", "solver.tolerance": 1e-3, "solver.estimate": False}
CUBE = CASES / "reference/cube.yaml"
CYLINDER = CASES / "reference/cylinder-1.yaml"


def clear_case(shape, **walls):
    return {"geometry": shape, "medium": {"temperature": 0}, "walls": {"all": {"temperature": 0}, **walls},
            "solver": {"quadrature": "S4", "tolerance": 1e-3, "estimate": False}, "check": {"walls": True}}


def cone(x, y, z):
    """Makes the section of a cylinder that of a frustum, of radius 1 at its foot and 0.5 at height 1."""
    return x * (1 - y / 2), y, z


def area(summary, wall):
    return summary["walls"][wall]["area"]


def power(summary, wall):
    return summary["walls"][wall]["check"]["net_power"]


class References(CheckTest):
    def test_a_tilted_cube_of_every_kind_of_cell(self):
        settings = {"geometry": geometry(moved(tilt, "box", cells=HYBRID, n=2)), **CHEAP, "probes": {
            "gas": {"at": tilt(0.5, 0.5, 0.5)}, "wall": {"wall": "zmin", "at": tilt(0.5, 0.5, 0)}}}
        self.assert_agrees(self.checks(CUBE, settings), REFERENCE["cube"], 2e-6)
        for check, exact in zip(self.checks(CUBE, settings, "--rays"), REFERENCE["cube"]):
            self.assert_close(check["value"], exact, 0.002)

    def test_an_eighth_of_the_cube_between_mirrors_with_probes_in_its_corners(self):
        for turn in (lambda *point: point, tilt):
            self.assert_agrees(self.checks(CUBE, {
                "geometry": geometry(moved(turn, "box", lx=0.5, ly=0.5, lz=0.5, n=2)), **CHEAP,
                "probes": {"gas": {"at": turn(0.5, 0.5, 0.5)}, "wall": {"wall": "zmin", "at": turn(0.5, 0.5, 0)}},
                **{f"walls.{axis}max.type": "symmetry" for axis in "xyz"}}), REFERENCE["cube"], 2e-6)

    def test_cylinders_as_sections(self):
        for name, radius, length in (("cylinder-1", 0.5, 3), ("gray-wall-cylinder", 1.5, 5)):
            shape = geometry(mesh("section", radius=radius, length=length, nr=2, nz=5), axis="y")
            self.assert_agrees(self.checks(CASES / f"reference/{name}.yaml", {"geometry": shape, **CHEAP},
                                           wall_quantity="net_flux" if radius < 1 else "incident_flux"),
                               REFERENCE[name], 2.7e-4)

    def test_the_cylinder_as_tetrahedra_tends_to_the_round_one(self):
        """Its facets stray from the round wall by the square of their size."""
        probes = {"gas": {"at": [0, 0, 1.5]}, "wall": {"wall": "side", "at": [0.5, 0, 1.5]}}
        coarse, fine = (self.checks(CYLINDER, {
            "geometry": geometry(mesh("cylinder", radius=0.5, length=3, size=size)), "probes": probes,
            "check.standard_error": "0.02 %", **CHEAP}) for size in (0.25, 0.125))
        for first, second, exact in zip(coarse, fine, REFERENCE["cylinder-1"][2::3]):
            self.assert_close((4 * second["value"] - first["value"]) / 3, exact, 0.004)

    def test_a_varying_gas_in_a_plane_between_mirrors(self):
        self.assert_agrees(self.checks(exact_slab.case(2), {
            "geometry": geometry(mesh("rectangle", n=3, cells=MIXED)), **CHEAP,
            "walls.ymin.type": "symmetry", "walls.ymax.type": "symmetry",
            "probes": {"gas": {"at": [0.3, 0.2]}, "wall": {"wall": "xmin", "at": [0, 0.7]}}}),
            [exact_slab.div_q(2, 0.3), exact_slab.wall_flux(2)], 1e-5)


class Exchange(CheckTest):
    @long_running
    def test_concentric_gray_cylinders_and_spheres(self):
        """Christiansen's formula, for the areas of the facets."""
        for path in (mesh("annulus", size=0.2), mesh("shell", size=0.35)):
            summary = self.check(clear_case(geometry(path), inner={"temperature": 1000, "emissivity": 0.7},
                                            outer={"emissivity": 0.4}))
            inner = area(summary, "inner")
            exact = HOT * inner / (1 / 0.7 + inner / area(summary, "outer") * (1 / 0.4 - 1))
            self.assert_agrees([power(summary, "inner"), power(summary, "outer")], [-exact, exact], 5e-4)

    @long_running
    def test_a_corner_casts_its_shadow(self):
        summary = self.check(clear_case(geometry(mesh("l-shape", depth=0)), east={"temperature": 1000}), {
            "probes": {"shade": {"wall": "sides", "at": [1, 1.5]}, "lit": {"wall": "sides", "at": [0, 1.5]}}})
        self.assertEqual(summary["probes"]["shade"]["check"]["incident_flux"]["value"], 0)
        self.assertEqual(power(summary, "north")["value"], 0)
        # From (0, 1.5), the end is seen from its foot (2, 0) up to the corner (1, 1).
        self.assert_agrees([summary["probes"]["lit"]["check"]["incident_flux"]],
                           [HOT * (1.5 / 2.5 - 0.5 / 1.25**0.5) / 2], 0)

    def test_a_frustum_with_a_patch(self):
        """Coaxial discs of radii a and b, 1 apart, exchange π (s - √(s² - 4a²b²))/2, where s = 1 + a² + b²."""
        def discs(a, b):
            s = 1 + a * a + b * b
            return HOT * pi * (s - (s * s - 4 * a * a * b * b)**0.5) / 2

        shape = geometry(moved(cone, "section", length=1, nr=3, nz=3), axis="y")
        summary = self.check(clear_case(shape, bottom={"temperature": 1000},
                                        eye={"part_of": "top", "where": "r < 0.25"}))
        self.assert_agrees([power(summary, wall) for wall in ("eye", "top", "side")],
                           [discs(1, 0.25), discs(1, 0.5) - discs(1, 0.25), pi * HOT - discs(1, 0.5)], 0)

    def test_a_baffle_has_two_faces(self):
        """By crossed strings, a strip of width 1 exchanges (√13 - √5)/2 with a wall of width 2, 1 away."""
        def meter(normal):
            return {"at": [1, 1], "normal": [normal, 0], "view_angle": "60 deg"}

        summary = self.check(clear_case(geometry(mesh("baffled-duct")), west={"temperature": 1000}, baffle={"emissivity": 1}),
                             {"probes": {"front": meter(-1), "back": meter(1), "lit": {"wall": "baffle", "at": [0.999, 1]},
                                         "shade": {"wall": "baffle", "at": [1.001, 1]}}})
        lit, shade = (summary["probes"][name]["check"]["incident_flux"] for name in ("lit", "shade"))
        self.assert_agrees([lit], [HOT / 2**0.5], 0)
        self.assertEqual(shade["value"], 0)
        self.assertLess(shade["solver"], 0.1 * lit["solver"])
        self.assert_agrees([power(summary, "baffle")], [HOT * (13**0.5 - 5**0.5) / 2], 0)
        self.assert_close(summary["probes"]["front"]["incident_flux"], HOT * sin(radians(30))**2, 1e-9)
        self.assertEqual(summary["probes"]["back"]["incident_flux"], 0)


class LikeWithLike(CheckTest):
    def test_a_table_with_a_kink_is_compared_by_its_mean(self):
        self.write("y,T\n0,1000\n0.5,1400\n1,1000\n", "y.csv")
        self.write("z,T\n0,1000\n0.5,1400\n1,1000\n", "z.csv")
        for shape, table, at in (
                (geometry(mesh("rectangle", n=16, cells=QUADRILATERALS)), "y.csv", [0.53, 0.51]),
                (geometry(mesh("section", length=1, nr=16, cells=QUADRILATERALS), axis="y"), "z.csv", [0.33, 0.51]),
                (geometry(mesh("box", n=12, cells=1)), "z.csv", [0.53, 0.52, 0.51])):
            check, = self.checks({
                "geometry": shape, "medium": {"temperature": {"file": table}, "absorption": 100},
                "walls": {"all": {"temperature": 1000}}, "probes": {"p": {"at": at}}},
                {"check.standard_error": "0.3 %" if table == "y.csv" else "1 %", **CHEAP})
            self.assertLess(abs(check["deviation"]), 0.05, shape)

    def test_without_probes_it_picks_points_in_the_gas_and_on_each_wall(self):
        summary = self.check({
            "geometry": geometry(mesh("annulus", size=0.1)), "walls": {"all": {"temperature": 500}},
            "medium": {"temperature": "600 + 900*exp(-8*((x - 0.75)^2 + y^2))", "absorption": 1}},
            {"check.standard_error": "1 %", "solver.estimate": False})
        probes = summary["probes"]
        self.assertEqual(set(probes), {"peak-div-q", "centre", "peak-net-flux", "inner", "outer"})
        self.assertLess(abs(complex(*probes["peak-div-q"]["at"]) - 0.75), 0.1)
        self.assertAlmostEqual(abs(complex(*probes["centre"]["at"])), 0.75, delta=0.05)
        self.assertAlmostEqual(abs(complex(*probes["inner"]["at"])), 0.5, delta=0.01)
        self.assertLess(abs(probes["peak-div-q"]["check"]["div_q"]["deviation"]), 0.04)


class Accuracy(CheckTest):
    def refine(self, settings, accuracy, *flags):
        return molrad("run", CYLINDER, "--accuracy", accuracy, *set_flags(settings), *flags)

    def test_it_refines_the_directions_and_splits_the_cells(self):
        shape = geometry(mesh("section", radius=0.5, length=3, nr=8, nz=40, cells=QUADRILATERALS), axis="y")
        done = self.refine({"geometry": shape, "solver.quadrature": "S2"}, "1 %", "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        summary = json.loads(done.stdout)
        self.assertEqual(list(summary["accuracy"]["settings"]), ["solver.subdivisions", "solver.quadrature", "solver.method"])
        self.assertFalse(summary["accuracy"]["limited_by_mesh"])
        for probe, exact in zip(summary["probes"].values(), REFERENCE["cylinder-1"]):
            self.assert_close(probe.get("div_q") or probe["net_flux"], exact, 0.01)

    def test_it_says_soon_when_the_mesh_limits_it(self):
        settings = {"geometry": geometry(mesh("section", radius=0.5, length=3, nr=2, nz=5), axis="y"),
                    "solver.scheme": "step"}
        done = self.refine(settings, "1 %", "--json")
        self.assertEqual(done.returncode, 3, done.stderr)
        self.assertIn("because the mesh limits it", done.stderr)
        summary = json.loads(done.stdout)
        self.assertTrue(summary["accuracy"]["limited_by_mesh"])
        self.assertLess(summary["solver"]["directions"], 500)
        error = max(abs((probe.get("div_q") or probe["net_flux"]) / exact - 1)
                    for probe, exact in zip(summary["probes"].values(), REFERENCE["cylinder-1"]))
        self.assertGreater(summary["accuracy"]["grid"], 0.7 * error)
        self.assertIn("The mesh limits it", self.refine(settings, "1 %").stdout)
