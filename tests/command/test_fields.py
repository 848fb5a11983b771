"""Interpolation of fields from files, and comparison with the user's values."""

import random
from itertools import product

import exact_slab
from fixed_resolution import FixedResolutionTest
from support import CASES, GEOMETRIES, SHARED_DATA, SIGMA, CommandTest, molrad, needs_data, set_flags


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def scattered(lengths, count):
    """Random points in a box, and its corners."""
    generator = random.Random(count)
    return list(product(*((0, length) for length in lengths))) + [
        tuple(generator.uniform(0, length) for length in lengths) for _ in range(count)]


class FieldTest(FixedResolutionTest):
    def case(self, geometry, header, rows, **options):
        self.write(table(header, rows), "t.csv")
        return {"geometry": GEOMETRIES[geometry], "solver": {"quadrature": "S2"},
                "medium": {"temperature": {"file": {"path": "t.csv", **options}}, "absorption": 1},
                "walls": {"all": {"temperature": 400}}}

    def assert_field(self, case, expected, relative=1e-6):
        summary, field, _ = self.solve_tables(case)
        for row in field:
            self.assert_close(row["temperature"], expected(**row), relative, row)
        return summary["files"]["medium.temperature.file"]["interpolation"], summary["warnings"]


class Interpolation(FieldTest):
    def test_a_line_in_any_order(self):
        how, warnings = self.assert_field(self.case("slab", "x,T", [(1, 600), (0, 400), (0.25, 900)]),
                                          lambda x, **_: min(400 + 2000 * x, 1000 - 400 * x))
        self.assertEqual((how, warnings), ("linear on a line of 3 points", []))

    def test_a_grid_gives_products_exactly(self):
        def exact(x, y, z, **_):
            return 500 + 900 * x * y * z + 100 * y

        points = list(product((0, 0.3, 1), (0, 0.5), (0, 0.1, 0.5, 0.8)))
        random.Random(1).shuffle(points)
        how, _ = self.assert_field(self.case("box", "x,y,z,T", [(*p, exact(*p)) for p in points]), exact)
        self.assertIn("grid of 3 × 2 × 4", how)

    def test_scattered_points_give_planes_exactly(self):
        def exact(x, y, z=0, **_):
            return 500 + 300 * x + 700 * y - 200 * z

        for geometry, header, lengths in (("plane", "x,y,T", (1, 0.5)), ("box", "x,y,z,T", (1, 0.5, 0.8))):
            how, warnings = self.assert_field(
                self.case(geometry, header, [(*p, exact(*p)) for p in scattered(lengths, 300)]), exact)
            self.assertIn("triangulation", how)
            self.assertEqual(warnings, [])

    def test_points_along_a_wall_are_joined_to_their_neighbours(self):
        """A grid with a hole is triangulated, although its points lie on circles and lines."""
        points = [(i / 70, j / 10) for i in range(71) for j in range(6) if (i, j) != (33, 3)]
        self.assert_field(self.case("plane", "x,y,T", [(x, y, 500 + 900 * x * x) for x, y in points]),
                          lambda x, **_: 500 + 900 * x * x, 1e-5)

    def test_points_far_denser_than_the_grid_are_thinned(self):
        def exact(x, y, **_):
            return 500 + 300 * x * x + 700 * y

        points = scattered((1, 0.5), 150000)[4:]  # like the centres of cells, none is on a wall
        how, _ = self.assert_field(self.case("plane", "x,y,T", [(*p, exact(*p)) for p in points]), exact, 0.01)
        self.assertIn("of the 150000 points", how)

    def test_outside_the_data_the_nearest_value_holds(self):
        _, warnings = self.assert_field(self.case("slab", "x,T", [(0.35, 700), (1, 1350)]),
                                        lambda x, **_: 350 + 1000 * max(x, 0.35))
        self.assertIn("35 % of the volume", warnings[0])
        corners = [(0.45, 0, 500), (0.55, 0.25, 600), (0.45, 0.5, 700), (1, 0, 900), (1, 0.5, 900)]
        _, field, _ = self.solve_tables(self.case("plane", "x,y,T", corners))
        for row in field:
            if row["x"] < 0.45:
                self.assert_close(row["temperature"], 500 + 400 * row["y"], 1e-5)

    def test_outside_a_cloud_in_three_dimensions(self):
        points = [(0.2 + x, 0.1 + y, 0.2 + z) for x, y, z in scattered((0.6, 0.3, 0.4), 3)]
        self.assert_field(
            self.case("box", "x,y,z,T", [(x, y, z, 500 + 300 * x + 700 * y) for x, y, z in points]),
            lambda x, y, **_: 500 + 300 * min(max(x, 0.2), 0.8) + 700 * min(max(y, 0.1), 0.4), 1e-4)

    def test_a_profile_is_uniform_across_and_repeats_are_averaged(self):
        how, _ = self.assert_field(self.case("cylinder", "r,T", [(-0.5, 480), (0, 1000), (0.5, 520)]),
                                   lambda r, **_: 1000 - 1000 * r)
        self.assertIn("uniform along z", how)

    def test_points_on_a_slanted_line(self):
        self.assert_field(self.case("plane", "x,y,T", [(t, t / 2, 500 + 500 * t) for t in (0, 0.3, 0.4, 1)]),
                          lambda x, y, **_: 500 + 500 * (x + y / 2) / 1.25)

    def test_a_fit_gives_polynomials_exactly_and_smooths_noise(self):
        def exact(r, z, **_):
            return 900 + 2000 * r * r * z - 500 * z**3

        points, noise = scattered((0.5, 1), 2000), random.Random(2)
        self.assert_field(self.case("cylinder", "r,z,T", [(*p, exact(*p)) for p in points], fit=3), exact)
        self.assert_field(self.case("cylinder", "r,z,T", [(*p, exact(*p) + noise.uniform(-50, 50)) for p in points],
                                    fit=3), exact, 0.05)
        self.assert_refused(molrad("run", self.write(self.case(
            "cylinder", "r,z,T", [(*p, 900) for p in points[:9]], fit=3))), "needs 16 points")

    def test_each_quantity_has_its_own_points_and_keys_win(self):
        self.write("x,T,X_H2O,X_CO2\n0,500,,0.5\n0.5,,0.2,0.5\n1,1500,,0.5\n", "all.csv")
        case = {"geometry": GEOMETRIES["slab"], "walls": {"all": {"temperature": 400}}}
        self.assert_close(
            self.solve(case, {"medium": {"file": "all.csv", "CO2": 0.1}})["gas_loss"],
            self.solve(case, {"medium": {"temperature": "500 + 1000*x", "H2O": 0.2, "CO2": 0.1}})["gas_loss"], 1e-9)

    def test_a_key_wins_over_a_column_that_is_named(self):
        self.write("x,hot,X_H2O\n0,500,0.1\n1,1500,0.1\n", "all.csv")
        _, field, _ = self.solve_tables({
            "geometry": GEOMETRIES["slab"], "walls": {"all": {"temperature": 400}},
            "medium": {"file": {"path": "all.csv", "columns": {"temperature": "hot"}}, "temperature": 777}})
        self.assertEqual({row["temperature"] for row in field}, {777})

    def test_a_wall_from_a_file(self):
        self.write("z [mm],T [degC]\n250,126.85\n1000,426.85\n", "wall.csv")
        summary, _, walls = self.solve_tables(self.case("cylinder", "z,T", [(0, 900), (1, 900)]),
                                              {"walls.side.temperature.file": "wall.csv"})
        for row in walls[:8]:
            self.assert_close(row["temperature"], 300 + 400 * max(row["z"], 0.25), 1e-6)
        self.assertIn("25 % of the wall's area", summary["warnings"][0])

    def test_mistakes(self):
        def run(rows=((0, 500), (1, 600)), **options):
            return molrad("run", self.write(self.case("slab", "x,T", rows, **options)))

        self.assert_refused(run(rows=[(0, 500), (1, -4)]), "t.csv:3: medium.temperature", "-4 K")
        self.assert_refused(run(colums={"x": 1}), "medium.temperature.file.colums", "did you mean 'columns'")
        self.assert_refused(run(offset={"z": 1}), "medium.temperature.file.offset.z")
        self.assert_refused(run(path="absent.csv"), "case.yaml:1: medium.temperature.file", "absent.csv")


class Comparisons(CommandTest):
    def test_differences_from_values_in_the_gas(self):
        rows = [(x, exact_slab.div_q(1, x) / 1000 + shift) for x, shift in ((0.25, 10), (0.5, -30), (0.75, 20))]
        self.write(table("x,div_q [kW/m3]", rows + [(1.5, 0)]), "d.csv")
        summary = self.solve(exact_slab.case(1), {"compare.mine": {"file": "d.csv", "quantity": "div_q"}})
        self.assertEqual(summary["compare"]["mine"]["points"], 3)
        self.assert_close(summary["compare"]["mine"]["mean_difference"], 20000, 0.005)
        self.assert_close(summary["compare"]["mine"]["largest_difference"], 30000, 0.005)
        self.assertIn("1 of the points lie outside", summary["warnings"][0])

    def test_along_a_wall(self):
        self.write(table("z,incident_flux", [(z, SIGMA * 1e12 + 100 * z) for z in (0, 1, 3)]), "w.csv")
        summary = self.solve(CASES / "reference/cylinder-1.yaml", {
            "medium.temperature": 1000, "walls.all.temperature": 1000,
            "compare.w": {"file": str(self.folder / "w.csv"), "quantity": "incident_flux", "wall": "side"}})
        self.assert_close(summary["compare"]["w"]["largest_difference"], 300, 1e-6)

    def test_the_thesis_slabs_print_their_distance_from_line_by_line(self):
        """13594 W/m² is the exact answer of this model."""
        self.assertRegex(molrad("run", CASES / "thesis/slab-1a.yaml").stdout,
                         r"line-by-line, net_flux is 1359\d.* against 13600 W/m²: -0.0 %")

    def test_mistakes(self):
        for entry, cause in (({"quantity": "net_flux", "value": 1}, "belongs to a wall"),
                             ({"quantity": "div_q"}, "either a file or a value"),
                             ({"quantity": "div_q", "value": 1}, "compare.c.at"),
                             ({"quantity": "div_q", "value": "1 kW/m2", "at": [0, 1]}, "W/m3")):
            self.assert_refused(molrad("run", CASES / "reference/cylinder-1.yaml", *set_flags({"compare.c": entry})), cause)


class Flames(FixedResolutionTest):
    def test_the_combustor_says_that_it_is_synthetic(self):
        summary = self.solve(CASES / "combustor/combustor.yaml", {"gas.model": "gray"})
        self.assertIn("synthetic", summary["title"])
        self.assert_close(summary["walls"]["exit"]["area"], 0.0019635, 0.001)
        self.assertLess(summary["energy_imbalance"], 1e-5)

    @needs_data("sandia_flame_d")
    def test_flame_d_radiates_a_plausible_share(self):
        """5.1 % was measured; leaving out the plume can only lower that."""
        summary = self.solve(CASES / "sandia-flame-d.yaml",
                             {"medium.file.path": str(SHARED_DATA / "sandia_flame_d/flame_d.csv"), "solver.estimate": False})
        self.assertTrue(0.051 / 4 < summary["gas_loss"] / 16700 < 0.051, summary["gas_loss"])
