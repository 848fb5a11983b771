"""Symmetry planes, patches, openings and grids."""

from math import pi

import exact_slab
from fixed_resolution import FixedResolutionTest
from support import GEOMETRIES, SCHEMES, SIGMA, CommandTest, combinations_of, mixed_case

MIRROR = {"type": "symmetry"}


class Symmetry(FixedResolutionTest):
    def test_a_half_gives_the_whole(self):
        """Exactly so for the schemes in cells; those at vertices restart their stencil at the plane."""
        for (geometry, axis, walls), scheme, model, high in combinations_of(
                (("slab", "x", ("xmin", "xmax")), ("cylinder", "z", ("bottom", "top")),
                 ("plane", "y", ("ymin", "ymax")), ("box", "x", ("xmin", "xmax")),
                 ("box", "z", ("zmin", "zmax"))), ("linear", "step"), ("gray", "wbck"), (0, 1)):
            def solve(length, middle, mirror):
                case = mixed_case(geometry)
                shape = case["geometry"] = dict(case["geometry"])
                if "size" in shape:
                    shape["size"] = [length if name == axis else size for name, size in zip("xyz", shape["size"])]
                else:
                    shape["length"] = length
                shape["grid"] = {axis: [i / 4 for i in range(4 * length + 1)]}
                across = {"slab": "0", "cylinder": "r", "plane": "x", "box": "y"}[geometry]
                case["medium"] = {"temperature": f"1500 - 700*({axis} - {middle})^2 + 300*{across}", "H2O": 0.3}
                case["walls"] = {"all": {"temperature": 500, "emissivity": 0.6}, **mirror}
                return self.solve(case, {"solver.scheme": scheme, "gas.model": model})

            with self.subTest(geometry=geometry, axis=axis, scheme=scheme, model=model, high=high):
                whole, half = solve(2, 1, {}), solve(1, high, {walls[high]: MIRROR})
                self.assert_close(half["gas_loss"], whole["gas_loss"] / 2, 1e-7)
                self.assert_close(half["walls"][walls[1 - high]]["net_power"],
                                  whole["walls"][walls[0]]["net_power"], 1e-7)
                self.assertEqual(half["walls"][walls[high]]["net_power"], 0)

    def test_facing_planes_make_a_slab(self):
        for (geometry, axis, mirrors, end), scheme, method in combinations_of(
                (({"shape": "box", "size": [1, 0.5], "points": [101, 3]}, "x", ["ymin", "ymax"], "xmin"),
                 ({"shape": "box", "size": [0.5, 0.7, 1], "points": [3, 2, 101]}, "z",
                  ["xmin", "xmax", "ymin", "ymax"], "zmin"),
                 ({"shape": "cylinder", "radius": 0.5, "length": 1, "points": [4, 101]}, "z", ["side"], "top")),
                SCHEMES, ("mol", "sweep")):
            case = exact_slab.case(2)
            case["medium"]["temperature"] = case["medium"]["temperature"].replace("x", axis)
            case["walls"].update({wall: MIRROR for wall in mirrors})
            wall = self.solve(case, {"geometry": geometry, "solver.scheme": scheme, "solver.method": method,
                                     "solver.quadrature": "4x4"})["walls"][end]
            self.assert_close(wall["net_power"] / wall["area"], exact_slab.wall_flux(2),
                              0.004 if scheme in ("linear", "upwind3") else 0.02, (geometry, scheme, method))

    def test_facing_planes_in_a_cylinder_converge_alike_at_every_width(self):
        for mirrors, scheme, method in combinations_of((("bottom", "top"), ("side",)), SCHEMES, ("mol", "sweep")):
            def gas_loss(simd):
                return self.solve(mixed_case("cylinder"), {
                    "gas": {"model": "gray"}, **{f"walls.{wall}": MIRROR for wall in mirrors},
                    "solver.scheme": scheme, "solver.method": method, "solver.simd": simd})["gas_loss"]

            self.assert_close(gas_loss("auto"), gas_loss("none"), 1e-6, (mirrors, scheme, method))


class Patches(CommandTest):
    def test_a_patch_has_its_area_wherever_the_grid_lies(self):
        for geometry, wall, where, area, whole in (
                ("cylinder", "top", "r < 0.237", pi * 0.237**2, pi * 0.25),
                ("plane", "ymax", "x > 0.31 && x < 0.5", 0.19, 1),
                ("box", "zmin", "(x - 0.5)^2 + (y - 0.25)^2 < 0.04", pi * 0.04, 0.5)):
            summary = self.solve(mixed_case(geometry), {
                "walls.hole": {"part_of": wall, "where": where, "type": "open", "temperature": 300}})
            self.assert_close(summary["walls"]["hole"]["area"], area, 0.002)
            self.assert_close(summary["walls"]["hole"]["area"] + summary["walls"][wall]["area"], whole, 1e-12)
            self.assertLess(summary["energy_imbalance"], 1e-6)

    def test_a_hot_patch_emits_its_power(self):
        summary = self.solve({
            "geometry": GEOMETRIES["cylinder"], "medium": {"temperature": 0},
            "walls": {"all": {"temperature": 0},
                      "spot": {"part_of": "bottom", "where": "r < 0.13", "temperature": 1000}}})
        self.assert_close(summary["walls"]["spot"]["net_power"], -pi * 0.13**2 * SIGMA * 1e12, 0.002)

    def test_a_jump_in_a_formula_counts_between_grid_points(self):
        summary = self.solve({
            "geometry": GEOMETRIES["cylinder"], "medium": {"temperature": 0},
            "walls": {"all": {"temperature": 0}, "side": {"temperature": "if(abs(z - 0.56) < 0.02, 1000, 0)"}}})
        gained = summary["walls"]["top"]["net_power"] + summary["walls"]["bottom"]["net_power"]
        # A ring x diameters from an end sees (x² + ½)/√(x² + 1) - x of it.
        seen = sum((x * x + 0.5) / (x * x + 1)**0.5 - x for x in (0.56, 0.44))
        self.assert_close(gained, seen * pi * 0.04 * SIGMA * 1e12, 0.03)

    def test_what_is_left_out_comes_from_the_parent_and_then_all(self):
        probes = self.solve(mixed_case("cylinder"), {
            "walls": {"all": {"temperature": 400, "emissivity": 0.5}, "top": {"temperature": 600},
                      "ring": {"part_of": "top", "where": "r < 0.3"},
                      "exit": {"part_of": "ring", "where": "r < 0.1", "type": "open"}},
            "probes": {"ring": {"wall": "top", "at": [0.2, 1]}, "exit": {"wall": "exit", "at": [0, 1]}},
        })["probes"]
        for name, emissivity in (("ring", 0.5), ("exit", 1)):
            self.assert_close(probes[name]["net_flux"],
                              emissivity * (probes[name]["incident_flux"] - SIGMA * 600**4), 1e-12)


class Grids(FixedResolutionTest):
    def coordinates(self, geometry, axis, settings):
        _, field, _ = self.solve_tables(mixed_case(geometry), settings)
        return sorted({row[axis] for row in field})

    def test_given_points_are_evenly_spaced(self):
        self.assertEqual(self.coordinates("slab", "x", {"geometry.points": 5}), [0, 0.25, 0.5, 0.75, 1])

    def test_grading_narrows_the_cells_at_walls_but_not_on_the_axis(self):
        settings = {"geometry.points": [81, 101], "geometry.grading": 5, "solver.quadrature": "S2"}
        r, z = (self.coordinates("cylinder", axis, settings) for axis in "rz")
        self.assert_close((r[1] - r[0]) / (r[-1] - r[-2]), 5, 0.03)
        self.assert_close((z[51] - z[50]) / (z[1] - z[0]), 5, 0.03)

    def test_own_coordinates(self):
        self.assertEqual(self.coordinates("box", "y", {"geometry.grid.y": [0, "5 mm", 0.2, "50 cm"]}),
                         [0, 0.005, 0.2, 0.5])
