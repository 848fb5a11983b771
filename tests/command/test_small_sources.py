"""Monte Carlo and radiometers where the source is small in its enclosure, or the gauge is outside it."""

from math import atan, exp, hypot, pi, sqrt

from meshes import HYBRID, geometry, mesh
from support import SIGMA, long_running, molrad
from test_check import CheckTest

CHEAP = {"quadrature": "S2", "tolerance": 1e-2, "estimate": False}
CUBE = {"shape": "box", "size": [1, 1, 1], "points": 5, "grading": 1}
SPOT = {"part_of": "zmin", "where": "abs(x - 0.25) < 0.005 && abs(y - 0.5) < 0.005", "temperature": 2000}


def black(temperature):
    return SIGMA * temperature**4


def case(shape, medium, walls, probes, error="0.5 %"):
    return {"geometry": shape, "medium": medium, "walls": walls, "probes": probes, "solver": CHEAP,
            "check": {"standard_error": error}}


def sphere_emissivity(thickness):
    """Of a uniform gray gas, by the optical thickness of its radius."""
    return 1 - (1 - (1 + 2 * thickness) * exp(-2 * thickness)) / (2 * thickness**2)


def rectangle_view(x, y, half, height):
    """The view factor from a point to a parallel square, whose middle is x and y to the side."""
    def corner(a, b):
        p, q = hypot(a, height), hypot(b, height)
        return (a / p * atan(b / p) + b / q * atan(a / q)) / (2 * pi)

    return sum(i * j * corner(x + i * half, y + j * half) for i in (-1, 1) for j in (-1, 1))


def flame_power(absorption, temperature, radius, steps=200):
    """W, of a flame whose fields depend on the distance from its centre, by integration along parallel chords."""
    step = radius / steps
    power = 0
    for offset in ((i + 0.5) * step for i in range(steps)):
        flux = 0
        for distance in (hypot(offset, (j + 0.5) * step) for j in range(-steps, steps)):
            flux += (black(temperature(distance)) - flux) * (1 - exp(-absorption(distance) * step))
        power += 4 * flux * 2 * pi * offset * step
    return power


class SmallSourceTest(CheckTest):
    def readings(self, content):
        return [{"value": probe["incident_flux"], "standard_error": probe["standard_error"]}
                for probe in self.solve(content)["probes"].values()]


class Flames(SmallSourceTest):
    def test_a_fireball(self):
        inside = "r^2 + (z - 50)^2 < 4"
        self.assert_agrees(self.readings(case(
            {"shape": "cylinder", "radius": 60, "length": 100},
            {"temperature": f"if({inside}, 1300, 0)", "absorption": f"if({inside}, 1, 0)"},
            {"all": {"type": "open", "temperature": 0}},
            {"near": {"at": [10, 50], "normal": [-1, 0], "view_angle": "24 deg"},
             "far": {"at": [20, 50], "normal": [-1, 0]}}, "0.2 %")),
            [sphere_emissivity(2) * black(1300) * (2 / distance)**2 for distance in (10, 20)], 0)

    def test_a_layer_in_a_clear_slab(self):
        """Its emissivity is 1 - 2 E₃(1)."""
        content = case({"shape": "slab", "length": 51, "points": 4},
                       {"temperature": "if(x < 1, 1300, 0)", "absorption": "if(x < 1, 1, 0)"},
                       {"all": {"temperature": 0}}, {"wall": {"wall": "xmax", "at": [51]}}, "0.05 %")
        exact = black(1300) * (1 - 2 * 0.10969197)
        self.assert_agrees(self.checks(content), [exact], 0)
        self.assert_close(self.checks(content, {}, "--rays")[0]["value"], exact, 0.005)
        content["probes"] = {"meter": {"at": [50], "normal": [-1]}}
        self.assert_agrees(self.readings(content), [exact], 0)

    def test_a_flame_that_the_grid_misses(self):
        bell = "exp(-((x - 0.37)^2 + (y - 0.6)^2 + (z - 0.4)^2)/0.01^2)"
        power = flame_power(lambda r: 100 * exp(-(r / 0.01)**2), lambda r: 2000 * exp(-(r / 0.01)**2), 0.035)
        exact = power / (4 * pi) * 0.4 / hypot(0.13, 0.1, 0.4)**3
        for shape in (CUBE, geometry(mesh("box", cells=HYBRID, n=2))):
            content = case(shape, {"temperature": f"2000*{bell}", "absorption": f"100*{bell}"},
                           {"all": {"temperature": 0}}, {"floor": {"wall": "zmin", "at": [0.5, 0.5, 0]}})
            content["check"]["paths"] = 4e4
            self.assert_agrees(self.checks(content), [exact], 2e-4)
        self.assert_close(self.checks(content, {}, "--rays")[0]["value"], exact, 0.015)

    def test_a_flame_in_a_table(self):
        """Thin gas emits 4 κ σT⁴, and interpolation gives one point's κ the volume of one step cubed."""
        levels = (0, 0.39, 0.4, 0.41, 1)
        self.write("x,y,z,absorption\n" + "".join(f"{x},{y},{z},{0.01 * (x == y == z == 0.4)}\n"
                                                  for x in levels for y in levels for z in levels), "k.csv")
        self.assert_agrees(self.readings(case(
            CUBE, {"temperature": 2000, "absorption": {"file": "k.csv"}}, {"all": {"temperature": 0}},
            {"meter": {"at": [0.4, 0.4, 0.9], "normal": [0, 0, -1]}})),
            [4 * 0.01 * 0.01**3 * black(2000) / (4 * pi * 0.5**2)], 2e-4)

    def test_a_real_gas_that_the_grid_misses_reads_as_one_that_it_sees(self):
        inside = "r^2 + (z - 0.37)^2 < 0.02^2"
        content = case({"shape": "cylinder", "radius": 1, "length": 1, "grid": {"r": [0, 1], "z": [0, 1]}},
                       {"temperature": f"if({inside}, 1800, 0)", "H2O": f"if({inside}, 0.2, 0)"},
                       {"all": {"temperature": 0}}, {"meter": {"at": [0.5, 0.37], "normal": [-1, 0]}})
        missed, = self.readings(content)
        content["geometry"]["grid"]["z"] = [0, 0.37, 1]
        seen, = self.readings(content)
        self.assertGreater(seen["value"], 0)
        self.assert_agrees([missed], [seen["value"]], seen["standard_error"] / seen["value"])

    def test_an_opaque_body_given_as_gas(self):
        for absorption in (1e3, 1e8):
            self.assert_agrees(self.readings(case(
                CUBE, {"temperature": 1500,
                       "absorption": f"if((x - 0.3)^2 + (y - 0.4)^2 + (z - 0.6)^2 < 0.01^2, {absorption}, 0)"},
                {"all": {"temperature": 0}}, {"meter": {"at": [0.3, 0.4, 0.1], "normal": [0, 0, 1]}})),
                [sphere_emissivity(0.01 * absorption) * black(1500) * (0.01 / 0.5)**2], 0)

    def test_div_q_stays_precise_in_thick_gas_whose_absorption_varies(self):
        """There div q = -4/3 ∇·(∇σT⁴/κ), to which only the slope of κ contributes here."""
        for absorption in (300, 1e5):
            self.assert_agrees(self.checks(case(
                CUBE, {"temperature": "1000*(1 + x)^0.25", "absorption": f"{absorption}*(1 + x)"},
                {"all": {"temperature": 0}}, {"p": {"at": [0.5, 0.5, 0.5]}}, "1e-4 %"), {"check.paths": 5e4}),
                [4 / 3 * black(1000) / (absorption * 1.5**2)], 1e-4)


class Patches(SmallSourceTest):
    def test_as_a_patch_and_as_a_formula(self):
        probes = {"above": {"wall": "zmax", "at": [0.25, 0.5, 1]}, "aside": {"wall": "zmax", "at": [0.9, 0.2, 1]}}
        exact = [black(2000) * rectangle_view(x, y, 0.005, 1) for x, y in ((0, 0), (0.65, 0.3))]
        for walls in ({"spot": SPOT}, {"zmin": {"temperature": f"if({SPOT['where']}, 2000, 0)"}}):
            content = case(CUBE, {"temperature": 0}, {"all": {"temperature": 0}, **walls}, probes)
            content["check"]["paths"] = 2e4
            self.assert_agrees(self.checks(content), exact, 0)
            for check, value in zip(self.checks(content, {}, "--rays"), exact):
                self.assert_close(check["value"], value, 0.005)

    def test_its_images_in_mirrors_and_periodic_sides(self):
        for sides, places in (
                ({"xmin": {"type": "symmetry"}}, (0.25, -0.25)),
                ({"xmin": {"type": "symmetry"}, "xmax": {"type": "symmetry"}},
                 [2 * i + x for i in range(-50, 51) for x in (0.25, -0.25)]),
                ({"xmin": {"type": "periodic", "partner": "xmax"}}, [i + 0.25 for i in range(-100, 101)])):
            self.assert_agrees(self.readings(case(
                CUBE, {"temperature": 0}, {"all": {"temperature": 0}, "spot": SPOT, **sides},
                {"meter": {"at": [0.6, 0.5, 1], "normal": [0, 0, -1]}})),
                [black(2000) * sum(rectangle_view(0.6 - x, 0, 0.005, 1) for x in places)], 1e-3)

    def test_a_strip_in_a_plane_and_in_a_thin_slice(self):
        walls = {"all": {"temperature": 0}, "strip": {"part_of": "ymin", "where": "abs(x - 0.5) < 0.005",
                                                      "temperature": 2000}}
        mirrors = {"zmin": {"type": "symmetry"}, "zmax": {"type": "symmetry"}}
        for shape, ends, rest in (({**CUBE, "size": [1, 1]}, {}, []),
                                  ({**CUBE, "size": [1, 1, 0.001], "points": [5, 5, 2]}, mirrors, [0]),
                                  (geometry(mesh("box", lz=0.001, n=2, cells=1)), mirrors, [0])):
            self.assert_agrees(self.readings(case(shape, {"temperature": 0}, {**walls, **ends},
                                                  {"meter": {"at": [0.5, 1, *rest], "normal": [0, -1, *rest]}})),
                               [black(2000) * 0.005 / hypot(0.005, 1)], 0)

    def test_a_ring_in_a_cylinder(self):
        """From a distance d on its axis, a disc of radius R fills R²/(R² + d²) of the view."""
        self.assert_agrees(self.readings(case(
            {"shape": "cylinder", "radius": 1, "length": 1},
            {"temperature": 0}, {"all": {"temperature": 0}, "bottom": {"temperature": "if(abs(r - 0.5) < 0.005, 2000, 0)"}},
            {"meter": {"at": [0, 1], "normal": [0, -1]}})),
            [black(2000) * (0.505**2 / (0.505**2 + 1) - 0.495**2 / (0.495**2 + 1))], 0)

    @long_running
    def test_the_walls_absorb_all_that_it_emits_by_way_of_reflection_and_scattering(self):
        for scattering in (0, 1, "2*z"):
            content = case(CUBE, {"temperature": 0, "scattering": scattering, "asymmetry": 0.4},
                           {"all": {"temperature": 0, "emissivity": 0.5}, "spot": SPOT}, {}, "1 %")
            content["check"].update(walls=True, paths=2e4)
            content["probes"] = {"p": {"at": [0.5, 0.5, 0.5]}}
            powers = [wall["check"]["net_power"] for wall in self.check(content)["walls"].values()]
            error = sqrt(sum(power["standard_error"]**2 for power in powers))
            emitted = 0.5 * black(2000) * 0.01**2
            self.assertLess(error, 0.015 * emitted)
            self.assertAlmostEqual(sum(max(power["value"], 0) for power in powers), emitted, delta=4 * error)


class StandardError(SmallSourceTest):
    def assert_covers(self, content, probe, exact=None, count=60):
        """Each probe has a random stream of its own. Without an exact value, their mean serves."""
        readings = self.readings({**content, "probes": {f"p{i}": probe for i in range(count)}})
        exact = exact or sum(reading["value"] for reading in readings) / count
        misses = sorted(abs(reading["value"] - exact) / reading["standard_error"] for reading in readings)
        self.assertLess(misses[-1], 4.5)
        self.assertLess(misses[int(0.85 * count)], 2)
        self.assertGreater(misses[count // 2], 0.3)

    def test_it_covers_a_small_patch_and_a_small_flame(self):
        cold = {"all": {"temperature": 0}}
        meter = {"at": [0.25, 0.5, 1], "normal": [0, 0, -1]}
        self.assert_covers(case(CUBE, {"temperature": 0}, {**cold, "spot": SPOT}, {}, "2 %"), meter,
                           black(2000) * rectangle_view(0, 0, 0.005, 1))
        flame = {"temperature": 1500, "absorption": "if((x - 0.25)^2 + (y - 0.5)^2 + (z - 0.4)^2 < 0.01^2, 100, 0)"}
        self.assert_covers(case(CUBE, flame, cold, {}, "2 %"), meter,
                           sphere_emissivity(1) * black(1500) * (0.01 / 0.6)**2)

    def test_it_covers_a_patch_that_is_seen_only_by_reflection(self):
        self.assert_covers(case(CUBE, {"temperature": 0}, {"all": {"temperature": 0, "emissivity": 0.6}, "spot": SPOT},
                                {}, "3 %"), {"at": [0.8, 0.8, 0], "normal": [0, 0, 1]})


class Outside(SmallSourceTest):
    OPEN = {"all": {"type": "open", "temperature": 500}}

    def test_a_gauge_sees_a_flame_against_the_surroundings(self):
        exact = black(500) + sphere_emissivity(1) * (black(1400) - black(500)) * (0.25 / 2)**2
        ball = "(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2"
        round_gauge, gauge = {"at": [2, 0.5], "normal": [-1, 0]}, {"at": [0.5, 2.5, 0.5], "normal": [0, -1, 0]}
        for shape, square, walls, probe in (
                ({"shape": "cylinder", "radius": 0.3, "length": 1}, "r^2 + (z - 0.5)^2", {}, round_gauge),
                ({"shape": "cylinder", "radius": 0.3, "length": 1}, "r^2 + (z - 0.5)^2", {},
                 {"at": [0, -1.5], "normal": [0, 1]}),
                (geometry(mesh("section", length=1, nr=3, nz=3), axis="y"), "r^2 + (z - 0.5)^2", {}, round_gauge),
                (CUBE, ball, {}, gauge),
                (geometry(mesh("box", cells=HYBRID, n=2)), ball, {}, gauge),
                ({**CUBE, "size": [0.5, 1, 1]}, ball, {"xmax": {"type": "symmetry"}}, gauge)):
            self.assert_agrees(self.readings(case(
                shape, {"temperature": 1400, "absorption": f"if({square} < 0.25^2, 4, 0)"}, {**self.OPEN, **walls},
                {"gauge": probe}, "0.2 %")), [exact], 0)

    def test_a_cylinder_of_gas(self):
        """From its axis, an opaque cylinder is a disc."""
        self.assert_agrees(self.readings(case(
            {"shape": "cylinder", "radius": 0.3, "length": 1}, {"temperature": 1400, "absorption": 1e5}, self.OPEN,
            {"gauge": {"at": [0, 11], "normal": [0, -1]}}, "0.02 %")),
            [black(500) + (black(1400) - black(500)) * 0.09 / 100.09], 0)

    def test_a_solid_wall_emits_and_reflects_the_surroundings(self):
        facing, away = self.readings(case(
            {"shape": "slab", "length": 1}, {"temperature": 2000, "absorption": 1},
            {"xmin": {"temperature": 1000, "emissivity": 0.6}, "xmax": self.OPEN["all"]},
            {"facing": {"at": [-1], "normal": [1]}, "away": {"at": [-1], "normal": [-1]}}))
        self.assert_close(facing["value"], 0.6 * black(1000) + 0.4 * black(500), 1e-9)
        self.assert_close(away["value"], black(500), 1e-9)

    def test_where_it_may_not_stand(self):
        def run(walls, probe):
            return molrad("run", self.write(case(CUBE, {"temperature": 0}, walls, {"gauge": probe})))

        gauge = {"at": [2, 0.5, 0.5], "normal": [-1, 0, 0]}
        self.assert_refused(run({"all": {"temperature": 0}}, gauge), "outside the enclosure", "type: open")
        self.assert_refused(run({**self.OPEN, "xmax": {"type": "symmetry"}}, gauge), "behind a symmetry plane")
        self.assert_refused(run(self.OPEN, {"at": gauge["at"]}), "outside the enclosure")
