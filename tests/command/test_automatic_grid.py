"""The grid that is chosen from the fields, and the integrals that are kept on any grid or mesh."""

import math

from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, QUADRILATERALS, TRIANGLES, geometry, mesh
from support import SIGMA, CommandTest, long_running

EMITTED = SIGMA * 1000**4
SLAB = {"shape": "slab", "length": 1}
CYLINDER = {"shape": "cylinder", "radius": 0.5, "length": 1}
PLANE = {"shape": "box", "size": [1, 1]}
BOX = {"shape": "box", "size": [1, 1, 1]}
FROM_POINT = {"cylinder": "r^2 + (z - 0.41)^2", "box": "(x - 0.37)^2 + (y - 0.61)^2 + (z - 0.45)^2"}


def case(shape, absorption, temperature=1000, **more):
    return {"geometry": shape, "medium": {"temperature": temperature, "absorption": absorption},
            "walls": {"all": {"temperature": 0}}, **more}


def sphere_power(radius, absorption):
    """Of a gray isothermal sphere at 1000 K."""
    tau = absorption * radius
    return 4 * math.pi * radius**2 * EMITTED * (1 - (1 - (1 + 2 * tau) * math.exp(-2 * tau)) / (2 * tau**2))


def flame(shape, width, absorption):
    bell = f"exp(-({FROM_POINT[shape['shape']]})/{width}^2)"
    return case(shape, f"{absorption}*{bell}", f"300 + 1500*{bell}")


def flame_power(width, absorption):
    """By integrating along parallel rays through it."""
    power = 0
    for offset in ((i + 0.5) / 25 for i in range(100)):
        leaving = 0
        for along in ((j + 0.5) / 40 for j in range(-160, 160)):
            bell = math.exp(-offset**2 - along**2)
            passed = math.exp(-absorption * bell * width / 40)
            leaving = leaving * passed + (1 - passed) * SIGMA * (300 + 1500 * bell)**4
        power += 8 * math.pi * leaving * offset * width**2 / 25
    return power


class GridTest(FixedResolutionTest):
    """The first grid must do by itself, before any refinement."""

    def assert_loss(self, content, expected, relative):
        summary = self.solve(content)
        self.assert_close(summary["gas_loss"], expected, relative)
        self.assertLessEqual(summary["solver"]["cells"], 30000)
        self.assertEqual(summary["warnings"], [])

    def lines(self, content, settings=None):
        rows = self.solve_tables(content, settings)[1]
        return {axis: sorted({row[axis] for row in rows}) for axis in "xyzr" if axis in rows[0]}


class Flames(GridTest):
    def test_small_flames_thin_and_thick(self):
        for shape, width, absorption, relative in (
                (CYLINDER, 0.01, 1, 0.005), (CYLINDER, 0.01, 400, 0.005), (CYLINDER, 0.1, 30, 0.005),
                (BOX, 0.01, 1, 0.005), (BOX, 0.075, 4, 0.005), (BOX, 0.03, 130, 0.02)):
            with self.subTest((shape, width, absorption)):
                self.assert_loss(flame(shape, width, absorption), flame_power(width, absorption), relative)

    def test_a_weak_peak_on_a_slope(self):
        peak = "1e-4*(x*(1 - x) + 300*exp(-((x - 0.13)^2 + (y - 0.77)^2)/0.01^2))"
        self.assert_loss(case(PLANE, peak), 4e-4 * EMITTED * (1 / 6 + 300 * math.pi * 1e-4), 0.005)

    def test_a_thin_jet_of_real_gas(self):
        """212 W is the result on 401 × 121 points."""
        bell = "exp(-(r/0.03)^2 - ((z - 1)/0.3)^2)"
        summary = self.solve({
            "geometry": {"shape": "cylinder", "radius": 1, "length": 3}, "gas": {"model": "rcslw"},
            "medium": {"temperature": f"300 + 1700*{bell}", "H2O": f"0.01 + 0.15*{bell}", "CO2": f"0.08*{bell}"},
            "walls": {"all": {"temperature": 300}}})
        self.assert_close(summary["gas_loss"], 212, 0.01)

    def test_a_peak_in_a_table(self):
        """One point of many stands out, so the field is a pyramid whose volume is that of a cell."""
        rows = [f"{i / 100},{j / 100},{1e-2 * ((i, j) == (23, 71))}" for i in range(101) for j in range(101)]
        self.write("x,y,absorption\n" + "\n".join(rows), "peak.csv")
        for shape in PLANE, PLANE | {"points": 9}:
            with self.subTest(shape):
                self.assert_loss(case(shape, {"file": "peak.csv"}), 4e-6 * EMITTED, 0.005)


class Steps(GridTest):
    def test_gray_spheres(self):
        for shape, radius, absorption, relative in (
                (CYLINDER, 0.01, 1, 0.002), (CYLINDER, 0.02, 100, 0.005), (CYLINDER, 0.2, 1e4, 0.01),
                (BOX, 0.01, 1, 0.002), (BOX, 0.04, 50, 0.02), (BOX, 0.01, 1e5, 0.02)):
            with self.subTest((shape, radius, absorption)):
                inside = f"{FROM_POINT[shape['shape']]} < {radius}^2"
                self.assert_loss(case(shape, f"if({inside}, {absorption}, 0)", f"if({inside}, 1000, 0)"),
                                 sphere_power(radius, absorption), relative)

    def test_opaque_bodies_emit_as_their_surfaces(self):
        for shape, inside, area, relative in (
                (BOX, "max(abs(x - 0.313), abs(y - 0.7), abs(z - 0.11)) < 0.005", 6e-4, 0.002),
                (PLANE, "abs(0.8*x + 0.6*y - 0.7) < 0.1 && abs(0.6*x - 0.8*y + 0.1) < 0.05", 0.6, 0.01),
                (SLAB, "x > 1/3 && x < 0.34", 2, 0.002)):
            with self.subTest(inside):
                self.assert_loss(case(shape, f"1e6*({inside})"), area * EMITTED, relative)

    def test_a_thin_tilted_sheet(self):
        self.assert_loss(case(BOX, "if(abs(x + y - 1) < 0.007, 0.01, 0)"), 0.04 * EMITTED * (1 - 0.993**2), 0.003)

    def test_hot_and_cold_gas_in_one_cell_keep_their_emission(self):
        """Thin gas loses in proportion to its volume, although its absorption falls with the temperature."""
        def loss(temperature):
            return self.solve({"geometry": CYLINDER, "medium": {"temperature": temperature, "H2O": 1e-8},
                               "gas": {"model": "planck-mean"}, "walls": {"all": {"temperature": 300}}})["gas_loss"]

        share = 4 / 3 * 0.2**3 / 0.5**2
        self.assert_close(loss(f"if({FROM_POINT['cylinder']} < 0.2^2, 1800, 300)"), share * loss(1800), 0.002)


class Defaults(CommandTest):
    @long_running
    def test_a_small_flame_keeps_its_power_after_refinement(self):
        summary = self.solve(flame(CYLINDER, 0.01, 400))
        self.assert_close(summary["gas_loss"], flame_power(0.01, 400), min(summary["accuracy"]["powers"], 0.02))


class Walls(GridTest):
    def test_a_hot_spot_emits_its_power(self):
        for temperature, area in (("if(abs(x - 0.313) < 0.005 && y > 0.7 && y < 0.71, 1000, 0)", 1e-4),
                                  ("if((x - 0.3)^2 + (y - 0.7)^2 < 0.005^2, 1000, 0)", math.pi * 0.005**2),
                                  ("1000*exp(-((x - 0.3)^2 + (y - 0.7)^2)/0.01^2)", math.pi * 0.005**2)):
            with self.subTest(temperature):
                summary = self.solve(case(BOX, 0, 0), {"walls.zmin.temperature": temperature, "solver.quadrature": "S2"})
                self.assert_close(-summary["walls"]["zmin"]["net_power"], area * EMITTED, 1e-3)

    def test_the_edges_of_patches_are_grid_lines_at_any_scale(self):
        content = case(PLANE, "if(y < 0.123, 1, 0)")
        content["walls"]["spot"] = {"part_of": "ymin", "where": "abs(x - 0.41) < 0.005", "temperature": 1000}
        usual = self.lines(content)
        for scale in 0.5, 1, 3:
            lines = self.lines(content, {"geometry.grid_scale": scale})
            self.assertLessEqual({0.405, 0.415}, set(lines["x"]))
            self.assertIn(0.123, lines["y"])
            for axis in "xy":
                self.assertAlmostEqual(len(lines[axis]) - 1, scale * (len(usual[axis]) - 1), delta=1.5)


class Energy(GridTest):
    def test_a_small_source_releases_its_heat(self):
        for shape in PLANE, PLANE | {"points": 8}:
            for source, heat in (("if(abs(x - 0.53) < 0.005 && abs(y - 0.2) < 0.02, 1e6, 0)", 400),
                                 ("1e6*exp(-((x - 0.3)^2 + (y - 0.6)^2)/0.01^2)", 100 * math.pi)):
                with self.subTest((shape, source)):
                    summary = self.solve({
                        "geometry": shape, "medium": {"absorption": 0.5}, "walls": {"all": {"temperature": 400}},
                        "energy": {"solve": "steady", "conductivity": 0.1, "heat_source": source}})
                    self.assert_close(summary["energy"]["heat_source"], heat, 0.003)
                    self.assert_close(sum(wall["total_power"] for wall in summary["walls"].values()), heat, 0.003)

    @long_running
    def test_the_layer_at_a_wall_is_resolved(self):
        """What the walls conduct is what the gas radiates. A slab on very many points is the reference."""
        slab = {"geometry": SLAB | {"points": 2001, "grading": 300}, "medium": {"absorption": 50},
                "walls": {"xmin": {"temperature": 1500}, "xmax": {"temperature": 500}},
                "energy": {"solve": "steady", "conductivity": 0.05}}
        mirror = {"type": "symmetry"}
        plane = slab | {"geometry": PLANE, "walls": slab["walls"] | {"ymin": mirror, "ymax": mirror}}
        expected, actual = (self.solve(content)["walls"]["xmin"] for content in (slab, plane))
        for name in "net_power", "total_power":
            self.assert_close(actual[name], expected[name], 0.02, name)


class OwnGrids(GridTest):
    def test_what_the_case_sets_is_kept(self):
        content = flame(CYLINDER, 0.01, 1)
        self.assertEqual(self.solve(content, {"geometry.points": [7, 9]})["solver"]["points"], [7, 9])
        self.assertEqual(self.lines(content, {"geometry.grading": 2}), self.lines(case(CYLINDER | {"grading": 2}, 1)))
        lines = self.lines(content, {"geometry.grid.r": [0, 0.1, 0.5]})
        self.assertEqual(lines["r"], [0, 0.1, 0.5])
        self.assertGreater(sum(abs(z - 0.41) < 0.01 for z in lines["z"]), 8)

    def test_a_scale_needs_an_automatic_axis(self):
        warning, = self.solve(case(SLAB | {"points": 5, "grid_scale": 2}, 1))["warnings"]
        self.assertIn("geometry.grid_scale is ignored", warning)

    def test_a_coarse_grid_or_mesh_keeps_the_emission(self):
        planes = [PLANE | {"points": 6}] + [geometry(mesh("rectangle", n=5, cells=cells))
                                            for cells in (TRIANGLES, QUADRILATERALS)]
        solids = [BOX | {"points": 5}, geometry(mesh("box", cells=HEXAHEDRA))]
        in_plane = "(x - 0.37)^2 + (y - 0.61)^2"
        for shapes, square, ball, bell in ((planes, in_plane, math.pi * 0.03**2, math.pi * 0.03**2),
                                           (solids, FROM_POINT["box"], 4 / 3 * math.pi * 0.03**3, math.pi**1.5 * 0.03**3)):
            for shape in shapes:
                for absorption, volume in ((f"if({square} < 0.03^2, 1e-3, 0)", ball),
                                           (f"1e-3*exp(-({square})/0.03^2)", bell)):
                    with self.subTest((shape, absorption)):
                        self.assert_close(self.solve(case(shape, absorption))["gas_loss"], 4e-3 * EMITTED * volume, 0.01)

    def test_smooth_fields_get_no_more_cells_than_uniform_ones(self):
        for shape, temperature in (BOX, "1000 + 8000*x*(1 - x)*y*(1 - y)"), (CYLINDER, "800 + 1000*(1 - 4*r^2)*z"):
            counts = [self.solve(case(shape, 1, field), {"solver.quadrature": "S2"})["solver"]["cells"]
                      for field in (temperature, 1000)]
            self.assertLessEqual(*counts)

    def test_the_keys_of_a_refined_run_repeat_it(self):
        content = case(SLAB, "if(abs(x - 0.3) < 0.01, 50, 0.1)", "1000 + 500*x")
        refined = self.solve(content, None, "--accuracy", "1 %")
        flags = [part for key, value in refined["accuracy"]["settings"].items() for part in ("--set", f"{key}={value}")]
        self.assert_close(self.solve(content, None, *flags)["gas_loss"], refined["gas_loss"], 1e-9)
