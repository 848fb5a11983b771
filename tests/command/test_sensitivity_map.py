"""The map of `molrad sensitivity`: a result's derivative by the temperature at each place."""

import json
import math
from functools import partial

from exact_slab import over_cosine
from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, HYBRID, QUADRILATERALS, geometry, mesh, moved, tilt
from mpi_runs import COMMAND, mpirun, needs_open_mpi
from support import CASES, GEOMETRIES, SIGMA, long_running, molrad, read_table, sampled, set_flags

SYMMETRY = {"type": "symmetry"}
FLUE_GAS = {"medium.H2O": 0.2, "medium.CO2": 0.1, "gas.model": "wsgg"}
BANDS = FLUE_GAS | {"gas.model": "snbck", "gas.gray_gases": 1, "solver.quadrature": "S4", "solver.tolerance": 1e-7}
SCATTERING = {"medium.scattering": 1.5, "medium.asymmetry": 0.5}
CHANGES = ["GAS", "BUMP", "WALLS", "SPOT"]  # all of the gas or a part of it, and the same for the walls
ONCE = {"solver.estimate": False}


def flame(shape, first, last, wall, on_wall, in_gas, /, **walls):
    """The case, in which the names of CHANGES stand for kelvins, and its bump's coordinates."""
    bump = f"exp(-(({first} - 0.3)^2 + ({last} - 0.6)^2)/0.2)"
    return {"geometry": shape,
            "medium": {"temperature": f"1000 + 500*{last} - 400*{first}^2 + GAS + BUMP*{bump}", "absorption": 0.5},
            "walls": {"all": {"temperature": f"600 + 200*{last} + WALLS + SPOT*{bump}", "emissivity": 0.6}, **walls},
            "probes": {"w": {"wall": wall, "at": on_wall}, "g": {"at": in_gas}},
            "solver": {"quadrature": "S6", "tolerance": 1e-9}}, (first, last)


def cylinder(shape=GEOMETRIES["cylinder"] | {"points": [11, 17]}):
    return flame(shape, "r", "z", "side", [0.5, 0.4], [0.2, 0.55])


def plane(shape=GEOMETRIES["plane"] | {"points": [13, 9]}, **walls):
    return flame(shape, "y", "x", "ymax", [0.45, 0.5], [0.55, 0.2], **walls)


def box(shape=GEOMETRIES["box"] | {"points": [9, 6, 8]}, **walls):
    return flame(shape, "z", "x", "ymax", [0.45, 0.5, 0.35], [0.55, 0.2, 0.3], **walls)


def solid(**shape):
    return geometry(mesh("box", ly=0.5, lz=0.8, **shape))


def slab():
    return flame(GEOMETRIES["slab"] | {"points": 21}, "x", "x", "xmax", [1], [0.4])


def warmed(case, change=None, kelvins=0):
    text = json.dumps(case)
    for name in CHANGES:
        text = text.replace(name, f"({kelvins if name == change else 0})")
    return json.loads(text)


def value_of(summary, name):
    for part in name.split("."):
        summary = summary[part]
    return summary


class MapTest(FixedResolutionTest):
    def map(self, case, name=None, settings=None):
        """The summary, and the rows of field.csv and walls.csv."""
        out = self.folder / "out"
        done = molrad("sensitivity", self.write(case), "--json", "-o", out, *set_flags(ONCE | (settings or {})),
                      *(["--map", name] if name else []))
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout), read_table(out / "field.csv"), read_table(out / "walls.csv")

    def assert_differences(self, flame, names, settings=None, changes=("BUMP", "WALLS")):
        """The sums of sensitivity × δT, against central differences of `run`."""
        case, (first, last) = flame
        runs = {change: [self.solve(warmed(case, change, step), settings) for step in (1, -1)] for change in changes}
        for name in names:
            summary, field, walls = self.map(warmed(case), name, settings)
            for change, (above, below) in runs.items():
                with self.subTest(name=name, change=change, geometry=case["geometry"], settings=settings):
                    terms = [row["sensitivity"] * (1 if change in ("GAS", "WALLS") else
                                                   math.exp(-((row[first] - 0.3)**2 + (row[last] - 0.6)**2) / 0.2))
                             for row in (field if change in ("GAS", "BUMP") else walls)]
                    expected = (value_of(above, name) - value_of(below, name)) / 2
                    self.assert_close(sum(terms), expected, 0.01)
        return summary


class Differences(MapTest):
    def test_every_kind_of_result_with_reflection_scattering_and_a_real_gas(self):
        self.assert_differences(cylinder(), ["probes.w.net_flux", "probes.w.incident_flux", "probes.g.div_q",
                                             "probes.g.incident_radiation", "walls.top.net_power", "gas_loss"],
                                FLUE_GAS | SCATTERING, CHANGES)

    def test_every_geometry(self):
        for case in sampled([slab(), plane(), box(), plane(geometry(mesh("rectangle", ly=0.5))), box(solid(cells=HYBRID, n=4)),
                             cylinder(geometry(mesh("section", radius=0.5, length=1), axis="y"))]):
            self.assert_differences(case, ["probes.w.net_flux", "probes.g.div_q"], FLUE_GAS | SCATTERING)

    def test_narrow_bands(self):
        self.assert_differences(cylinder(GEOMETRIES["cylinder"]), ["probes.w.net_flux"], BANDS | {"medium.absorption": 0})

    def test_walls_whose_emissivity_varies(self):
        spectrum = {"spectrum": str(CASES / "walls/coating.csv")}
        for emissivity, gas in ("0.2 + T/1500", FLUE_GAS), (spectrum, BANDS):
            self.assert_differences(cylinder(GEOMETRIES["cylinder"]), ["probes.w.net_flux", "walls.top.net_power"],
                                    gas | {"walls.all.emissivity": emissivity})
        self.assert_differences(plane(geometry(mesh("rectangle", ly=0.5))), ["probes.w.incident_flux"],
                                FLUE_GAS | {"gas.model": "planck-mean", "walls.all.emissivity": "0.2 + T/1500"})

    def test_a_loose_tolerance_takes_coarse_directions(self):
        case = warmed(box(xmin=SYMMETRY)[0]) | {"solver": {}}
        for name in "probes.w.net_flux", "walls.xmax.net_power":
            loose, tight = (self.map(case, name, FLUE_GAS | {"gas.model": "planck-mean", "solver.tolerance": tolerance})[0]
                            for tolerance in (0.01, 1e-6))
            self.assert_close(loose["sensitivity_map"]["gas"], tight["sensitivity_map"]["gas"], 0.01)

    def test_particles(self):
        ash = {"refractive_index": [1.5, 0.02], "diameter": "5 um", "volume_fraction": "3 ppm"}
        self.assert_differences(cylinder(), ["probes.w.net_flux"], {"medium.particles.ash": ash, "solver.quadrature": "S4"})

    def test_symmetry_planes_and_periodic_sides(self):
        self.assert_differences(plane(xmin=SYMMETRY), ["probes.w.net_flux"], FLUE_GAS)
        self.assert_differences(plane(geometry(mesh("rectangle", ly=0.5)), xmin={"type": "periodic", "partner": "xmax"}),
                                ["probes.w.net_flux"], FLUE_GAS)
        for sides in {"first": SYMMETRY, "last": SYMMETRY}, {"first": {"type": "periodic", "partner": "last"}}:
            sector = flame(geometry(mesh("sector", sectors=5, n=8)), "y", "x", "outer", [math.cos(0.5), math.sin(0.5)], [0.6, 0.4], **sides)
            self.assert_differences(sector, ["probes.w.net_flux"], {"solver.quadrature": "4x5"})

    def test_specular_walls_at_any_angle(self):
        self.assert_differences(cylinder(geometry(mesh("section", radius=0.5, length=1), axis="y")), ["probes.w.net_flux"],
                                {"walls.all.specular": 0.7, "solver.quadrature": "6x8"})
        case, axes = box(geometry(moved(tilt, "box", cells=HEXAHEDRA, n=6)))
        self.assert_differences(({**case, "probes": {}}, axes), ["walls.ymax.net_power"], {"walls.all.specular": 0.7})

    def test_meshes_that_are_flattened_or_subdivided(self):
        for shape, depth, subdivisions in ({"angle": 5}, 0, 0), ({"thickness": 0.01}, 0.005, 0), ({"angle": 5}, 0, 1):
            case = flame(geometry(mesh("one-cell", cells=QUADRILATERALS, n=10, **shape)), "y", "x", "outer",
                         [0.45, 0.5, depth], [0.55, 0.2, depth], front=SYMMETRY, back=SYMMETRY)
            summary = self.assert_differences(case, ["probes.w.net_flux", "probes.g.incident_radiation", "walls.left.net_power",
                                                     "gas_loss"], {"solver.subdivisions": subdivisions})
            self.assertIn("solved_as", summary["solver"])
        self.assert_differences(box(solid(cells=HEXAHEDRA, n=4)), ["probes.w.net_flux", "gas_loss"],
                                {"solver.subdivisions": 1, "solver.quadrature": "S4"}, ("GAS", "WALLS"))

    def test_other_methods_get_the_map_of_the_linear_scheme(self):
        case = warmed(plane()[0]) | {"solver": {}}
        _, *expected = self.map(case, "walls.ymax.net_power")
        for settings in {"solver.scheme": "upwind2"}, {"solver.method": "dtm"}, {"solver.method": "cvfem"}:
            for rows, of_linear in zip(self.map(case, "walls.ymax.net_power", settings)[1:], expected):
                self.assert_same_column(rows, of_linear, "sensitivity", 0.01)
            self.assertIn("not of the case's own method", (self.folder / "out/report.html").read_text().replace("&#39;", "'"))

    @long_running
    def test_the_rays_of_a_probe(self):
        """They are used unless the case gives the directions."""
        for case, _ in cylinder(), box(), plane(xmin=SYMMETRY), box(solid(cells=HYBRID, n=4)):
            for name in "probes.w.net_flux", "probes.g.div_q":
                settings = FLUE_GAS | SCATTERING | {"solver.tolerance": None}
                (traced, *_), (swept, *_) = (self.map(warmed(case), name, settings | {"solver.quadrature": quadrature}) for quadrature in (None, "S8"))
                traced, swept = traced["sensitivity_map"], swept["sensitivity_map"]
                self.assertGreater(traced["rays"], 0)
                self.assertEqual(swept["rays"], 0)
                with self.subTest(name=name, geometry=case["geometry"]):
                    self.assert_close(traced["gas"], swept["gas"], 0.02)
                    self.assert_close(sum(traced["walls"].values()), sum(swept["walls"].values()), 0.02)


class Theory(MapTest):
    def test_a_gray_slab_has_exponential_integrals(self):
        """The incident flux is 2 E3(κL) σT⁴ of the far wall, and ∫ 2κ E2(κx) σT⁴ dx."""
        def integral(order, depth):
            return over_cosine(lambda cosine: cosine**(order - 2) * math.exp(-depth / cosine), 400)

        summary, field, _ = self.map({"geometry": {"shape": "slab", "length": 1, "points": 81},
                                      "medium": {"temperature": 1000, "absorption": 2}, "solver": {"quadrature": "16x1"},
                                      "walls": {"all": {"temperature": 500}}, "probes": {"p": {"wall": "xmin", "at": [0]}}})
        for row in field[8:-1]:
            self.assert_close(row["sensitivity_density"], 4 * integral(2, 2 * row["x"]) * 4 * SIGMA * 1000**3, 0.01)
        found = summary["sensitivity_map"]
        self.assert_close(found["gas"], (1 - 2 * integral(3, 2)) * 4 * SIGMA * 1000**3, 0.002)
        self.assert_close(found["walls"]["xmax"], 2 * integral(3, 2) * 4 * SIGMA * 500**3, 0.005)
        self.assert_close(found["walls"]["xmin"], -4 * SIGMA * 500**3, 1e-9)
        self.assertEqual(found["peak_at"], [0])
        self.assert_close(1 - 2 * integral(3, 2 * found["volume_share_50"]), 0.5 * (1 - 2 * integral(3, 2)), 0.01)

    def test_thin_gas_matters_by_the_cosine_over_the_squared_distance(self):
        """That holds at each point, so there are no streaks. A radiometer on the wall sees the same."""
        for probe in {"wall": "zmin"}, {"normal": [0, 0, 1]}:
            _, field, _ = self.map({"geometry": {"shape": "box", "size": [1, 1, 1], "points": 17},
                                    "medium": {"temperature": 1000, "absorption": 1e-3}, "walls": {"all": {"temperature": 300}},
                                    "probes": {"p": {"at": [0.5, 0.5, 0], **probe}}})
            errors = []
            for row in field:
                distance = math.dist([row[axis] for axis in "xyz"], [0.5, 0.5, 0])
                if distance > 0.25 and 0.2 < row["z"] < 1 and 0 < row["x"] < 1 and 0 < row["y"] < 1:
                    errors.append(row["sensitivity_density"] * distance**3 / row["z"] * math.pi / (4e-3 * SIGMA * 1000**3) - 1)
            self.assertLess(max(map(abs, errors)), 0.005)

    def test_a_narrow_radiometer_sees_only_its_cone(self):
        summary, field, _ = self.map({"geometry": GEOMETRIES["cylinder"] | {"points": [21, 21]},
                                      "medium": {"temperature": 1000, "absorption": 1}, "walls": {"all": {"temperature": 0}},
                                      "probes": {"p": {"at": [0, 0], "normal": [0, 1], "view_angle": "20 deg"}}})
        found = summary["sensitivity_map"]
        self.assert_close(found["gas"], 4 * found["value"] / 1000, 0.01)
        self.assertEqual({row["sensitivity"] for row in field if row["r"] > 0.25}, {0})

    def test_a_radiometer_in_a_slab(self):
        summary, _, _ = self.map({"geometry": GEOMETRIES["slab"], "medium": {"temperature": 1000, "absorption": 1},
                                  "walls": {"all": {"temperature": 1000}},
                                  "probes": {"p": {"at": [0], "normal": [1], "view_angle": "40 deg"}}})
        found = summary["sensitivity_map"]
        self.assert_close(found["gas"] + found["walls"]["xmax"], 4 * SIGMA * 1000**3 * math.sin(math.radians(20))**2, 0.001)


def around_ring(function, count=48):
    """The mean of a function of cos φ."""
    return sum(function(math.cos(math.pi * (i + 0.5) / count)) for i in range(count)) / count


class SmallParts(MapTest):
    """Few of a probe's rays pass through a small cell, or meet a small face."""

    def assert_small(self, errors, worst, mean):
        self.assertGreater(len(errors), 10)
        self.assertLess(max(map(abs, errors)), worst)
        self.assertLess(sum(map(abs, errors)) / len(errors), mean)

    def test_a_small_hot_sphere_on_the_axis(self):
        """The density is κ t cos θ 4σT³/(πr²) around each ring, with t the transmissivity from the sphere's surface."""
        def density(r, z, cosine):
            distance = math.sqrt(r * r + 0.25 - r * cosine + (1 - z)**2)
            along = (r * (0.5 * cosine - r) + (z - 0.6) * (1 - z)) / distance
            depth = math.sqrt(along**2 + 0.05**2 - r * r - (z - 0.6)**2) - along
            return 5 * math.exp(-5 * depth) * (0.5 - r * cosine) / distance**3 * 4 * SIGMA * 2000**3 / math.pi

        inside = "r^2 + (z - 0.6)^2 < 0.05^2"
        summary, _, _ = self.map({"geometry": {"shape": "cylinder", "radius": 0.5, "length": 2}, "walls": {"all": {"temperature": 0}},
                                  "medium": {"temperature": f"if({inside}, 2000, 300)", "absorption": f"if({inside}, 5, 0)"},
                                  "probes": {"p": {"wall": "side", "at": [0.5, 1]}}})
        self.assert_small([row["sensitivity_density"] / around_ring(partial(density, row["r"], row["z"]), 12) - 1
                           for row in read_table(self.folder / "out/cells.csv") if math.hypot(row["r"], row["z"] - 0.6) < 0.04], 0.05, 0.01)
        self.assertGreater(summary["sensitivity_map"]["peak_at"][1], 0.6)

    def test_the_end_of_a_tube_has_its_view_factors(self):
        def density(r, cosine):
            return (0.05 - r * cosine) * 0.05 / (r * r + 0.005 - 0.1 * r * cosine)**2 * 4 * SIGMA * 1000**3 / math.pi

        for shape in {"shape": "cylinder", "radius": 0.05, "length": 0.4}, geometry(mesh("section", radius=0.05, length=0.4, nr=16, nz=48), axis="y"):
            _, _, walls = self.map({"geometry": shape, "medium": {"temperature": 1000, "absorption": 0.001},
                                    "walls": {"all": {"temperature": 1000}},
                                    "probes": {"p": {"wall": "side", "at": [0.05, 0.05]}}}, "probes.p.incident_flux")
            *inner, rim = (row["sensitivity_density"] / around_ring(partial(density, row["r"])) - 1
                           for row in sorted(walls, key=lambda row: row["r"]) if row["wall"] == "bottom")
            self.assert_small(inner, 0.01, 0.005)
            self.assertLess(abs(rim), 0.05)  # a face has the mean of its nodes, and the last node's is one-sided

    def test_a_symmetry_plane_adds_the_image_of_the_probe(self):
        """In thin gas, G at a distance ρ from an endless line of it changes by κ 4σT³/ρ."""
        for shape in GEOMETRIES["plane"] | {"points": [81, 41]}, geometry(mesh("rectangle", ly=0.5, n=40)):
            _, field, _ = self.map({"geometry": shape, "medium": {"temperature": 1000, "absorption": 1e-3},
                                    "walls": {"all": {"temperature": 300}, "xmin": SYMMETRY},
                                    "probes": {"p": {"at": [0.1, 0.2]}}}, "probes.p.incident_radiation")
            self.assert_small([row["sensitivity_density"] / sum(4e-3 * SIGMA * 1000**3 / math.hypot(row["x"] - x, row["y"] - 0.2) for x in (0.1, -0.1)) - 1
                               for row in field if row["x"] > 0.5], 0.02, 0.01)


class Choice(MapTest):
    CASE = {"geometry": GEOMETRIES["plane"], "medium": {"temperature": "1000 + 500*x", "absorption": 1},
            "walls": {"all": {"temperature": 400}, "xmin": SYMMETRY, "a.b": {"part_of": "ymin", "where": "x < 0.3"}},
            "probes": {"in.gas": {"at": [0.5, 0.2]}, "mirror": {"wall": "xmin", "at": [0, 0.2]},
                       "on.wall": {"wall": "ymax", "at": [0.5, 0.5]}}}

    def test_the_default(self):
        probes = dict(self.CASE["probes"])
        for expected in "probes.on.wall.net_flux", "probes.in.gas.div_q", "walls.ymax.net_power":
            summary, _, _ = self.map(self.CASE | {"probes": probes})
            self.assertEqual(summary["sensitivity_map"]["result"], expected)
            probes.pop(expected[len("probes."):expected.rindex(".")], None)

    def test_a_name_with_dots(self):
        summary, field, walls = self.map(self.CASE, "walls.a.b.net_power")
        found = summary["sensitivity_map"]
        self.assertEqual(found["value"], summary["walls"]["a.b"]["net_power"])
        self.assert_close(sum(row["sensitivity"] for row in field), found["gas"], 1e-6)
        self.assert_close(sum(row["sensitivity_density"] * row["area"] for row in walls if row["wall"] == "a.b"), found["walls"]["a.b"], 1e-6)
        for name in "field.vtu", "walls.vtu":
            self.assertIn(b'Name="sensitivity_density"', (self.folder / "out" / name).read_bytes())
        self.assertIn("Where walls.a.b.net_power comes from", (self.folder / "out/report.html").read_text())
        self.assertIn("The gas matters most at", molrad("sensitivity", self.write(self.CASE)).stdout)

    def test_none_and_run_have_no_map(self):
        summary, field, _ = self.map(self.CASE, "none")
        self.assertNotIn("sensitivity_map", summary)
        self.assertNotIn("sensitivity", field[0])
        self.assertNotIn("sensitivity_map", self.solve(self.CASE, {"sensitivity.map": "gas_loss"}))

    def test_what_cannot_be_mapped_is_refused(self):
        for name, cause in ("probes.on.wal.net_flux", "probes.on.wall.net_flux"), ("probes.mirror.net_flux", "symmetry plane"):
            self.assert_refused(molrad("sensitivity", self.write(self.CASE), "--map", name), cause)

    def test_solved_temperatures_are_held(self):
        case = {"geometry": GEOMETRIES["slab"], "medium": {"absorption": 1}, "walls": {"all": {"temperature": 400}},
                "energy": {"solve": "steady", "heat_source": 1e5}}
        summary, field, walls = self.map(case, "gas_loss")
        self.assert_close(sum(row["sensitivity"] * row["temperature"] for row in field + walls) / 4, summary["gas_loss"], 1e-3)
        self.assertIn("solved temperatures count as given", (self.folder / "out/report.html").read_text())

    @needs_open_mpi
    def test_several_ranks_find_the_same_map(self):
        case = self.CASE | {"geometry": geometry(mesh("rectangle", ly=0.5))}
        for decompose in False, True:
            settings = ONCE | FLUE_GAS | {"solver.decompose": decompose}
            alone = self.map(case, None, settings)[0]["sensitivity_map"]
            done = mpirun("-n", 2, COMMAND, "sensitivity", self.write(case), "--json", *set_flags(settings))
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assert_close(json.loads(done.stdout)["sensitivity_map"]["gas"], alone["gas"], 1e-4)
