"""Monte Carlo, radiometers and refinement in media that scatter."""

import json
from math import radians, sin

from meshes import HYBRID, MIXED, geometry, mesh, moved, tilt
from references import SCATTERING_SLAB as SLAB
from support import SIGMA, long_running, mixed_case, molrad, set_flags
from test_check import CheckTest

HOT = SIGMA * 1e12
CHEAP = {"solver": {"quadrature": "S2", "tolerance": 1e-3, "estimate": False}}


def slab(asymmetry, shape=None, point=lambda x: [x], walls=("xmin", "xmax"), mirrors=()):
    return {
        "geometry": shape or {"shape": "slab", "length": 1, "points": 5, "grading": 1},
        "medium": {"temperature": 600, "absorption": 0.4, "scattering": 1.6, "asymmetry": asymmetry},
        "walls": {**{name: {"temperature": t, "emissivity": 0.8} for name, t in zip(walls, (1000, 300))},
                  **{name: {"type": "symmetry"} for name in mirrors}},
        "probes": {"middle": {"at": point(0.5)}, "hot": {"wall": walls[0], "at": point(0)},
                   "cold": {"wall": walls[1], "at": point(1)}},
        "check": {"standard_error": "0.6 %"}}


def half_space_emissivity(albedo, steps=40):
    """2 √(1 - ω) ∫ H(μ) μ dμ, with Chandrasekhar's H-function for isotropic scattering."""
    cosines = [(i + 0.5) / steps for i in range(steps)]
    h = [1.0] * steps
    for _ in range(100):
        h = [(old / ((1 - albedo)**0.5 + albedo / 2 / steps * sum(m * v / (mu + m) for m, v in zip(cosines, h))))**0.5
             for mu, old in zip(cosines, h)]
    return 2 * (1 - albedo)**0.5 * sum(m * v for m, v in zip(cosines, h)) / steps


class References(CheckTest):
    def assert_slab(self, case, settings=None, density=1):
        middle, *walls = SLAB[case["medium"]["asymmetry"]]
        self.assert_agrees(self.checks(case, {**CHEAP, **(settings or {})}, wall_quantity="incident_flux"),
                           [density * middle, *walls], 9e-4)

    def test_the_slab(self):
        for asymmetry in SLAB:
            self.assert_slab(slab(asymmetry), {"check.standard_error": "0.2 %"})

    def test_the_slab_between_mirrors_in_other_geometries(self):
        sides = ["ymin", "ymax", "zmin", "zmax"]
        self.assert_slab(slab(0.7, {"shape": "box", "size": [1, 0.5, 2], "points": 3},
                              lambda x: [x, 0.1, 0.7], mirrors=sides))
        self.assert_slab(slab(0.7, geometry(mesh("rectangle", n=3, cells=MIXED)), lambda x: [x, 0.1],
                              mirrors=sides[:2]))
        self.assert_slab(slab(0.7, geometry(moved(tilt, "box", cells=HYBRID, n=2)), lambda x: tilt(x, 0.1, 0.7),
                              mirrors=sides))

    def test_a_slab_depends_only_on_optical_depth(self):
        for density, in_middle in (("1 - cos(2*pi*x)", 2), ("if(abs(x - 0.5) < 0.125, 4, 0)", 4)):
            self.assert_slab(slab(0.7), {"medium.absorption": f"0.4*({density})",
                                         "medium.scattering": f"1.6*({density})"}, in_middle)

    def test_scattering_that_no_sample_of_the_field_reveals(self):
        """The ripples are at their lowest wherever the ceilings look, and too fine to matter."""
        self.assert_slab(slab(0), {"medium.scattering": "1.6 - 0.8*cos(2*pi*8192*x)"})

    def test_a_field_of_asymmetry_counts_only_where_there_is_scattering(self):
        self.assert_slab(slab(0.7), {"medium.absorption": "if(x < 0.25 || x > 0.75, 0, 0.8)",
                                     "medium.scattering": "if(x < 0.25 || x > 0.75, 0, 3.2)",
                                     "medium.asymmetry": "if(x < 0.25 || x > 0.75, -0.9, 0.7)"}, 2)


class ThickMedia(CheckTest):
    def test_a_half_space_of_high_albedo(self):
        for albedo in (0.9, 0.99):
            self.assert_agrees(self.checks({
                "geometry": {"shape": "slab", "length": 1}, "walls": {"all": {"temperature": 0}},
                "medium": {"temperature": 1000, "absorption": 200 * (1 - albedo), "scattering": 200 * albedo},
                "probes": {"p": {"wall": "xmin", "at": [0]}}, "check": {"standard_error": "0.8 %"}}),
                [HOT * half_space_emissivity(albedo)], 5e-4)

    def test_far_from_walls_radiation_diffuses(self):
        """Where σT⁴ is quadratic, div q = -4 ∇²σT⁴ / (3 (κ + (1 - g) σ)) exactly."""
        for shape, at, square, laplacian in (
                ({"shape": "slab", "length": 1, "points": 5, "grading": 1}, [0.4], "x^2", 2),
                ({"shape": "cylinder", "radius": 1, "length": 1, "points": 5, "grading": 1}, [0.3, 0.5], "r^2", 4),
                (geometry(mesh("section", length=1, nr=3, nz=3), axis="y"), [0.3, 0.5], "r^2 + z^2", 6)):
            temperature = f"1000*(1 + {square})^0.25"
            self.assert_agrees(self.checks({
                "geometry": shape, "walls": {"all": {"temperature": temperature}}, "probes": {"p": {"at": at}}, **CHEAP,
                "medium": {"temperature": temperature, "absorption": 100, "scattering": 100,
                           "asymmetry": -0.5},
                "check": {"standard_error": "0.7 %"}}), [-4 * HOT * laplacian / (3 * 250)], 0)

    def test_it_gives_up_where_paths_never_end(self):
        case = slab(0)
        case["probes"]["meter"] = {"at": [0.5], "normal": [1]}
        settings = {"medium.absorption": 1e-3, "medium.scattering": 1e4, "check.paths": 2e4, **CHEAP}
        done = molrad("check", self.write(case), "--json", "-o", self.folder / "out", *set_flags(settings))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("at probe middle, Monte Carlo gives no value", done.stderr)
        probes = json.loads(done.stdout)["probes"]
        self.assertNotIn("check", probes["middle"])
        self.assertIsNone(probes["meter"]["incident_flux"])
        self.assertIn("rests on refinement alone",
                      molrad("run", self.write(case), "--accuracy", "5 %", *set_flags(settings)).stderr)


class BesideTheSolver(CheckTest):
    def test_real_gases_with_fields_of_scattering_and_asymmetry(self):
        for model in ("rcslw", "wsgg"):
            summary = self.check(mixed_case("cylinder"), {
                "gas": {"model": model}, "geometry.points": [13, 21], "solver": {"quadrature": "6x4", "tolerance": 1e-4, "estimate": False},
                "medium.scattering": "8*exp(-10*r^2)*z", "medium.asymmetry": "0.8 - 1.2*z",
                "check": {"standard_error": "0.6 %", "walls": True}, "probes.p.at": [0.2, 0.6]})
            for check in (summary["probes"]["p"]["check"]["div_q"], summary["walls"]["bottom"]["check"]["net_power"]):
                self.assertLess(abs(check["deviation"]), 0.025, model)

    def test_a_real_gas_in_a_box_and_on_meshes(self):
        for shape, height, at in (
                ({"shape": "box", "size": [1, 1, 1], "points": 7}, "z", [0.4, 0.5, 1]),
                (geometry(mesh("box", cells=HYBRID, n=4)), "z", [0.4, 0.5, 1]),
                (geometry(mesh("rectangle", cells=MIXED)), "y", [0.4, 1]),
                (geometry(mesh("section", length=1, nr=6, nz=6), axis="y"), "z", [0.4, 1])):
            floor, roof = ("bottom", "top") if "axis" in shape else (f"{height}min", f"{height}max")
            check, = self.checks({
                "geometry": shape, "gas": {"model": "wsgg"}, "solver": {"tolerance": 1e-4, "estimate": False},
                "medium": {"temperature": 700, "H2O": 0.2, "CO2": 0.1, "scattering": f"1 + 2*{height}",
                           "asymmetry": f"0.9 - 0.6*{height}"},
                "walls": {"all": {"temperature": 500, "emissivity": 0.8}, floor: {"temperature": 1000}},
                "probes": {"p": {"wall": roof, "at": at}}, "check": {"standard_error": "0.5 %"}},
                wall_quantity="incident_flux")
            self.assertLess(abs(check["deviation"]), 0.025, shape)

    @long_running
    def test_a_cloud_about_a_load(self):
        """Inside the load, the formula is negative."""
        summary = self.check({
            "geometry": geometry(mesh("furnace", size=0.15), gas="gas"),
            "medium": {"temperature": 0, "absorption": 0.2, "asymmetry": 0.3,
                       "scattering": "if(abs(x - 1) < 0.3 && abs(y - 0.5) < 0.1 && abs(z - 0.35) < 0.1, -1, 4*z)"},
            "walls": {"all": {"temperature": 0, "emissivity": 0.6}, "roof": {"temperature": 1000}},
            "solver": {"quadrature": "S6", "tolerance": 1e-4, "estimate": False}, "probes": {"p": {"at": [0.3, 0.5, 0.5]}},
            "check": {"standard_error": "1 %", "walls": True}})
        for name in ("load", "roof"):
            self.assertLess(abs(summary["walls"][name]["check"]["net_power"]["deviation"]), 0.04, name)

    def test_refinement_reaches_its_accuracy(self):
        probes = self.solve(slab(0.7), {"solver.quadrature": "S2"}, "--accuracy", "1 %")["probes"].values()
        for probe, exact in zip(probes, SLAB[0.7]):
            self.assert_close(probe.get("div_q") or probe["incident_flux"], exact, 0.01)


class Use(CheckTest):
    def test_a_radiometer_sees_scattered_radiation(self):
        case = slab(0)
        case["probes"] = {"wide": {"at": [0], "normal": [1], "view_angle": "180 deg"}}
        self.assert_close(self.solve(case)["probes"]["wide"]["incident_flux"], SLAB[0][1], 0.015)
        case["probes"]["wide"]["view_angle"] = "40 deg"
        cavity = {"medium.temperature": 1000, "walls.xmax.temperature": 1000}
        self.assert_close(self.solve(case, cavity)["probes"]["wide"]["incident_flux"], HOT * sin(radians(20))**2, 0.015)

    def test_the_same_numbers_on_any_number_of_threads(self):
        first, second = ([check["value"] for check in self.checks(slab("x - 0.5"), {
            "medium.scattering": "3*x", "solver.threads": threads, "check.paths": 2e4})] for threads in (1, 3))
        self.assertEqual(first, second)

    def test_ray_tracing_is_refused(self):
        self.assert_refused(molrad("check", self.write(slab(0)), "--rays"), "--rays:", "scattering", "monte-carlo")
