"""A mesh as the enclosure: its cells, groups, walls, probes and messages."""

import json
import math
from itertools import product

from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, HYBRID, MIXED, PRISMS, QUADRILATERALS, TETRAHEDRA, geometry, mesh, moved, tilt
from support import SIGMA, molrad

LINE, TRIANGLE, QUADRILATERAL, TETRAHEDRON, HEXAHEDRON = range(1, 6)  # Gmsh's numbers
DIMENSIONS = {LINE: 1, TRIANGLE: 2, QUADRILATERAL: 2, TETRAHEDRON: 3, HEXAHEDRON: 3}

# Two unit cubes along x. The points 4i + 1 to 4i + 4 go round the square at x = i.
POINTS = [(x, y, z) for x in range(3) for y, z in ((0, 0), (1, 0), (1, 1), (0, 1))]
LEFT, RIGHT = (HEXAHEDRON, "gas", range(1, 9)), (HEXAHEDRON, "gas", range(5, 13))


def square_at(x, group):
    return QUADRILATERAL, group, range(4 * x + 1, 4 * x + 5)


def case_of(shape, walls=None, **sections):
    """Gray gas between cold black walls, solved cheaply."""
    return {"geometry": shape, "medium": {"temperature": 1000, "absorption": 0.5},
            "walls": {"all": {"temperature": 300}, **(walls or {})},
            "solver": {"quadrature": "S4", "threads": 1}, **sections}


def areas_of(summary):
    return {name: wall["area"] for name, wall in summary["walls"].items()}


def volume_of(field):
    return sum(row["volume"] for row in field)


class MeshTest(FixedResolutionTest):
    def typed(self, *elements, points=POINTS, **keys):
        """The geometry of a Gmsh 2.2 file. An element is (type, group or None, points from 1)."""
        groups = list(dict.fromkeys((DIMENSIONS[kind], name) for kind, name, _ in elements if name))
        sections = {
            "PhysicalNames": [f'{size} {tag} "{name}"' for tag, (size, name) in enumerate(groups, 1)],
            "Nodes": [f"{tag} {x} {y} {z}" for tag, (x, y, z) in enumerate(points, 1)],
            "Elements": [f"{tag} {kind} 2 {groups.index((DIMENSIONS[kind], name)) + 1 if name else 0} 1 "
                         + " ".join(map(str, corners)) for tag, (kind, name, corners) in enumerate(elements, 1)]}
        text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
            "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"]) for name, rows in sections.items())
        return geometry(self.write(text, "typed.msh"), **keys)

    def assert_areas(self, summary, relative=1e-9, **expected):
        areas = areas_of(summary)
        self.assertEqual(sorted(areas), sorted(expected))
        for name, area in expected.items():
            self.assert_close(areas[name], area, relative, name)

    def assert_warns(self, summary, *parts):
        self.assertTrue([text for text in summary["warnings"] if all(part in text for part in parts)],
                        summary["warnings"])

    def assert_case_refused(self, case, *parts):
        self.assert_refused(molrad("run", self.write(case)), *parts)


class Measures(MeshTest):
    def test_every_kind_of_solid_fills_a_tilted_box(self):
        for cells in (TETRAHEDRA, HEXAHEDRA, PRISMS, HYBRID):
            with self.subTest(cells=cells):
                summary, field, faces = self.solve_tables(
                    case_of(geometry(moved(tilt, "box", cells=cells, lx=2, lz=0.5, n=3))))
                self.assert_areas(summary, xmin=0.5, xmax=0.5, ymin=1, ymax=1, zmin=2, zmax=2)
                self.assert_close(volume_of(field), 1, 1e-8)
                self.assert_close(sum(face["area"] for face in faces), 7, 1e-8)
                self.assertEqual(summary["warnings"], [])

    def test_a_plane_is_measured_per_metre(self):
        summary, field, _ = self.solve_tables(case_of(geometry(mesh("rectangle", cells=MIXED, lx=3))))
        self.assert_areas(summary, xmin=1, xmax=1, ymin=3, ymax=3)
        self.assert_close(volume_of(field), 3, 1e-8)

    def test_a_plane_keeps_the_names_of_its_coordinates(self):
        def stand_up(x, y, _):
            return 5.0, x, y
        _, field, _ = self.solve_tables(case_of(geometry(moved(stand_up, "rectangle", lx=3))))
        self.assertNotIn("x", field[0])
        self.assertEqual((max(row["y"] for row in field), max(row["z"] for row in field)), (3, 1))

    def test_a_section_is_turned_about_its_axis(self):
        def mirror(x, y, z):
            return -x, y, z
        for path, axis in ((mesh("section"), "y"), (mesh("section", along_x=1, cells=QUADRILATERALS), "x"),
                           (moved(mirror, "section"), "y")):
            with self.subTest(axis=axis):
                summary, field, _ = self.solve_tables(case_of(geometry(path, axis=axis)))
                self.assert_areas(summary, side=4 * math.pi, bottom=math.pi, top=math.pi)
                self.assert_close(volume_of(field), 2 * math.pi, 1e-8)
                self.assertEqual((max(row["r"] for row in field), max(row["z"] for row in field)), (1, 2))
                self.assertEqual(summary["warnings"], [])

    def test_a_section_off_the_axis_has_an_inner_wall(self):
        def shift(x, y, z):
            return x + 1, y, z
        summary = self.solve(case_of(geometry(moved(shift, "rectangle"), axis="y")))
        self.assert_areas(summary, xmin=2 * math.pi, xmax=4 * math.pi, ymin=3 * math.pi, ymax=3 * math.pi)

    def test_the_unit_scales_the_mesh_and_not_the_case(self):
        def in_mm(*point):
            return [1000 * value for value in point]
        case = case_of(geometry(moved(in_mm, "box", n=3), unit="mm"), probes={"p": {"at": [0.3, 0.4, 0.6]}})
        case["medium"]["temperature"] = "1000 + 500*x"
        scaled = self.solve(case)
        plain = self.solve({**case, "geometry": geometry(mesh("box", n=3))})
        self.assert_close(scaled["gas_loss"], plain["gas_loss"], 1e-6)
        self.assert_close(scaled["probes"]["p"]["temperature"], 1150, 1e-9)

    def test_the_summary_describes_the_mesh(self):
        shape = self.typed(LEFT, RIGHT, points=[(-1e-16, 0, 0), *POINTS[1:]], unit="cm")
        text = molrad("run", self.write(case_of(shape))).stdout
        self.assertIn("mesh, 2 hexahedra, 12 points", text)
        self.assertIn("x from 0 to 0.02 m, y from 0 to 0.01 m", text)

    def test_the_initial_case_runs_beside_a_mesh(self):
        self.write(mesh("box", n=3).read_bytes(), "furnace.msh")
        summary = self.solve(molrad("init", "mesh").stdout, {"solver.quadrature": "S4"})
        self.assertEqual(summary["warnings"], [])
        self.assertGreater(summary["gas_loss"], 0)


class Groups(MeshTest):
    def test_a_load_and_the_unnamed_faces_become_walls(self):
        summary, field, _ = self.solve_tables(case_of(geometry(mesh("furnace", named_sides=0), gas="gas")))
        self.assert_areas(summary, roof=2, floor=2, boundary=6, load=2 * (0.32 + 0.24 + 0.12))
        self.assert_close(volume_of(field), 2 - 0.096, 1e-8)

    def test_several_groups_can_hold_gas(self):
        summary, field, _ = self.solve_tables(case_of(geometry(mesh("furnace", named_sides=0), gas=["gas", "load"])))
        self.assert_areas(summary, roof=2, floor=2, boundary=6)
        self.assert_close(volume_of(field), 2, 1e-8)

    def test_a_surface_group_names_a_face_of_a_load(self):
        shape = self.typed(LEFT, (HEXAHEDRON, "billet", RIGHT[2]), square_at(1, "skin"), gas="gas")
        self.assert_areas(self.solve(case_of(shape)), skin=1, boundary=5)

    def test_a_load_is_kept_apart_from_a_surface_of_its_number(self):
        shape = self.typed(LEFT, (HEXAHEDRON, "2", RIGHT[2]), square_at(0, "2"), gas="gas")
        self.assert_areas(self.solve(case_of(shape)), boundary=4, volume_2=1, **{"2": 1})

    def test_a_cell_in_two_groups_counts_once(self):
        shape = self.typed(LEFT, RIGHT, (HEXAHEDRON, "flame", LEFT[2]), gas=["gas", "flame"])
        self.assert_close(volume_of(self.solve_tables(case_of(shape))[1]), 2, 1e-9)

    def test_a_face_in_two_groups_goes_to_the_named_one_or_else_the_smaller(self):
        shape = self.typed(LEFT, RIGHT, square_at(0, "ends"), square_at(2, "ends"), square_at(0, "inlet"))
        summary = self.solve(case_of(shape))
        self.assert_areas(summary, ends=1, inlet=1, boundary=8)
        self.assert_warns(summary, "'ends'", "'inlet'")
        self.assert_areas(self.solve(case_of(shape, {"ends": {"emissivity": 0.5}})), ends=2, boundary=8)

    def test_cells_in_no_group_hold_gas_unless_the_gas_is_listed(self):
        shape = self.typed(LEFT, (HEXAHEDRON, None, RIGHT[2]))
        summary = self.solve(case_of(shape))
        self.assert_areas(summary, boundary=10)
        self.assert_warns(summary, "in no group", "geometry.gas")
        self.assert_areas(self.solve(case_of({**shape, "gas": "gas"})), boundary=6)

    def test_an_inner_group_is_a_baffle_only_if_the_case_names_it(self):
        shape = self.typed(LEFT, RIGHT, square_at(1, "screen"), square_at(0, "heater"))
        ignored = self.solve(case_of(shape))
        self.assert_areas(ignored, heater=1, boundary=9)
        self.assert_warns(ignored, "'screen'", "gas on both sides")

        case = case_of(shape, {"heater": {"temperature": 1500}, "screen": {"temperature": 300}},
                       medium={"temperature": 300, "absorption": 0},
                       probes={"behind": {"at": [1.01, 0.5, 0.5]}, "before": {"at": [0.99, 0.5, 0.5]}})
        summary = self.solve(case)
        self.assert_areas(summary, heater=1, screen=2, boundary=9)
        cold = 4 * SIGMA * 300**4
        self.assert_close(summary["probes"]["behind"]["incident_radiation"], cold, 1e-5)

        # One linear cell cannot follow the fall from the heater to the screen, so now each cube has 27.
        def point(i, j, k):
            return 16 * i + 4 * j + k + 1

        def square(i, j, k):
            return [point(i, j, k), point(i, j + 1, k), point(i, j + 1, k + 1), point(i, j, k + 1)]

        across = list(product(range(3), repeat=2))
        case["geometry"] = self.typed(
            *((HEXAHEDRON, "gas", square(i, *at) + square(i + 1, *at)) for i in range(6) for at in across),
            *((QUADRILATERAL, name, square(i, *at)) for i, name in ((0, "heater"), (3, "screen")) for at in across),
            points=[(i / 3, j / 3, k / 3) for i, j, k in product(range(7), range(4), range(4))])
        summary = self.solve(case, {"solver.quadrature": "6x6"})
        self.assert_close(summary["probes"]["behind"]["incident_radiation"], cold, 1e-5)
        self.assertGreater(summary["probes"]["before"]["incident_radiation"], 10 * cold)
        self.assert_close(summary["walls"]["screen"]["net_power"], 0.1998 * SIGMA * (1500**4 - 300**4), 0.03)  # view factor

    def test_the_axis_is_never_a_wall(self):
        summary = self.solve(case_of(geometry(mesh("rectangle"), axis="y"), {"xmin": {"type": "symmetry"}}))
        self.assert_areas(summary, xmax=2 * math.pi, ymin=math.pi, ymax=math.pi)
        self.assert_warns(summary, "walls.xmin", "the axis is no wall")

    def test_a_wall_that_does_not_bound_the_gas_is_ignored(self):
        shape = self.typed(LEFT, (HEXAHEDRON, "billet", RIGHT[2]), square_at(2, "back"), gas="gas")
        summary = self.solve(case_of(shape, {"back": {"temperature": 900}}))
        self.assert_areas(summary, billet=1, boundary=5)
        self.assert_warns(summary, "walls.back", "does not bound the gas")
        summary = self.solve(case_of(geometry(mesh("box", n=3)), {"boundary": {"temperature": 900}}))
        self.assert_warns(summary, "walls.boundary", "every face of the boundary is in a group")

    def test_a_mesh_may_have_many_walls(self):
        count = 40
        points = [(x, y, z) for x in range(count + 1) for _, y, z in POINTS[:4]]
        cells = [(HEXAHEDRON, "gas", range(4 * i + 1, 4 * i + 9)) for i in range(count)]
        floors = [(QUADRILATERAL, f"zone {i}", [4 * i + k for k in (1, 2, 6, 5)]) for i in range(count)]
        summary, _, faces = self.solve_tables(
            case_of(self.typed(*cells, *floors, points=points), {"zone 33": {"temperature": 700}}))
        self.assert_areas(summary, boundary=3 * count + 2, **{f"zone {i}": 1 for i in range(count)})
        self.assertEqual([(face["wall"], face["x"]) for face in faces if face["temperature"] > 301],
                         [("zone 33", 33.5)])


class Walls(MeshTest):
    def test_patches_cut_faces_by_area(self):
        patches = {"door": {"part_of": "zmin", "where": "x < 0.37", "temperature": 900},
                   "window": {"part_of": "door", "where": "y > 0.58", "type": "open"}}
        for cells in (TETRAHEDRA, HEXAHEDRA):
            areas = areas_of(self.solve(case_of(geometry(mesh("box", cells=cells, n=3)), patches)))
            self.assert_close(areas["window"], 0.37 * 0.42, 5e-3)
            self.assert_close(areas["door"], 0.37 * 0.58, 5e-3)
            self.assert_close(areas["window"] + areas["door"] + areas["zmin"], 1, 1e-9)

    def test_patches_cut_up_the_unnamed_boundary(self):
        patches = {"inlet": {"part_of": "boundary", "where": "x < 1e-6"}}
        self.assert_areas(self.solve(case_of(self.typed(LEFT, RIGHT), patches)), inlet=1, boundary=9)

    def test_a_patch_of_a_section_is_a_ring(self):
        patches = {"burner": {"part_of": "bottom", "where": "r < 0.3"}}
        areas = areas_of(self.solve(case_of(geometry(mesh("section"), axis="y"), patches)))
        self.assert_close(areas["burner"], math.pi * 0.09, 1e-3)

    def test_equilibrium_holds_with_every_type_of_wall(self):
        walls = {"all": {"temperature": 1000, "emissivity": 0.4}, "xmin": {"type": "symmetry"},
                 "zmax": {"type": "open"}, "slot": {"part_of": "ymin", "where": "x < 0.4", "emissivity": 0.9}}
        _, field, faces = self.solve_tables(case_of(geometry(mesh("box", cells=HYBRID)), walls))
        for row in field:
            self.assert_close(row["incident_radiation"], 4 * SIGMA * 1000**4, 1e-4)
        self.assertLess(max(abs(face["net_flux"]) for face in faces), 1e-4 * SIGMA * 1000**4)

    def test_the_flux_vector_at_a_wall_is_its_net_flux(self):
        """Between mirrors the flux onto a wall is uniform."""
        mirrors = {name: {"type": "symmetry"} for name in ("ymin", "ymax")}
        summary, field, _ = self.solve_tables(case_of(geometry(mesh("rectangle", cells=QUADRILATERALS)), mirrors))
        on_wall = [row for row in field if row["x"] == 0]
        self.assertEqual(len(on_wall), 9)
        for row in on_wall:
            self.assert_close(row["q_x"], -summary["walls"]["xmin"]["net_power"], 0.01)


class Probes(MeshTest):
    def test_a_probe_interpolates_the_field(self):
        """Halfway along an edge, the value is the mean of those at its ends."""
        medium = {"temperature": "1000 + 500*x + 200*y*z", "absorption": 1}
        summary, field, _ = self.solve_tables(case_of(
            geometry(mesh("box", cells=HEXAHEDRA)), medium=medium, probes={"p": {"at": [0.375, 0.5, 0.75]}}))
        first, second = (row["incident_radiation"] for row in field
                         if math.dist([row[axis] for axis in "xyz"], [0.375, 0.5, 0.75]) < 0.13)
        self.assert_close(summary["probes"]["p"]["incident_radiation"], (first + second) / 2, 1e-7)

    def test_a_probe_on_a_curved_wall_moves_to_its_facets(self):
        at = [math.cos(0.4), math.sin(0.4), 0.77]
        walls = {"side": {"temperature": "400 + 100*z"}}
        probe = self.solve(case_of(geometry(mesh("cylinder", size=0.4)), walls,
                                   probes={"p": {"wall": "side", "at": at}}))["probes"]["p"]
        self.assert_close(probe["temperature"], 477, 1e-3)
        self.assert_close(probe["net_flux"], probe["incident_flux"] - SIGMA * probe["temperature"]**4, 1e-9)

    def test_a_reading_on_a_baffle_draws_a_warning(self):
        point = {"wall": "screen", "at": [1, 0.5, 0.5]}
        summary = self.solve(case_of(
            self.typed(LEFT, RIGHT, square_at(1, "screen")), {"screen": {"temperature": 900}},
            probes={"p": point, "q": {"wall": "boundary", "at": [0, 0.5, 0.5]}},
            compare={"c": {**point, "quantity": "net_flux", "value": 1}}))
        warned = [text.split()[0] for text in summary["warnings"] if "either face of the baffle" in text]
        self.assertCountEqual(warned, ["probes.p", "compare.c"])

    def test_a_gas_probe_on_a_wall_draws_a_warning(self):
        summary = self.solve(case_of(geometry(mesh("box", n=3)), probes={"p": {"at": [0.5, 1, 0.5]}}))
        self.assert_warns(summary, "probe p lies on the wall ymax")

    def test_a_misplaced_probe_is_refused(self):
        shape = geometry(mesh("furnace", named_sides=0), gas="gas")
        for probe, cause in (({"at": [1, 0.5, 0.4]}, "0.1 m outside the gas"),
                             ({"at": [2.5, 0.5, 0.5]}, "0.5 m outside the gas"),
                             ({"at": [1, 0.5, 0.8], "wall": "roof"}, "0.2 m from the wall roof"),
                             ({"at": [1, 0.5, 1], "wall": "rof"}, "roof"),
                             ({"at": [1, 0.5]}, "x, y, z")):
            self.assert_case_refused(case_of(shape, probes={"p": probe}), "probes.p", cause)

    def test_values_are_compared_along_a_contour(self):
        """The table has no r, which the cone's wall supplies."""
        def to_cone(x, y, z):
            return x * (1 - 0.25 * y), y, z
        self.write("z,temperature\n0.3,485\n1.1,445\n1.9,405\n2.9,300\n", "wall.csv")
        summary = self.solve(case_of(
            geometry(moved(to_cone, "section"), axis="y"), {"side": {"temperature": "300 + 200*r"}},
            compare={"c": {"file": "wall.csv", "quantity": "temperature", "wall": "side"}}))
        self.assertEqual(summary["compare"]["c"]["points"], 3)
        self.assertLess(abs(summary["compare"]["c"]["largest_difference"]), 1e-3)
        self.assert_warns(summary, "compare.c", "off the wall")

    def test_values_are_compared_in_the_gas(self):
        self.write("x,temperature\n0.5,1050\n1.5,1150\n2.5,1250\n", "line.csv")
        summary = self.solve(case_of(
            self.typed(LEFT, RIGHT), medium={"temperature": "1000 + 100*x", "absorption": 1},
            compare={"c": {"file": "line.csv", "quantity": "temperature", "at": [0, 0.5, 0.5]}}))
        self.assertEqual(summary["compare"]["c"]["points"], 2)
        self.assertLess(abs(summary["compare"]["c"]["largest_difference"]), 1e-6)
        self.assert_warns(summary, "compare.c", "outside the enclosure")


class Faults(MeshTest):
    def test_a_cell_inside_out_is_mended(self):
        plain = self.solve(case_of(self.typed(LEFT, RIGHT)))
        mended = self.solve(case_of(self.typed(LEFT, (HEXAHEDRON, "gas", [9, 10, 11, 12, 5, 6, 7, 8]))))
        self.assert_warns(mended, "inside out", "element 2")
        self.assert_close(mended["gas_loss"], plain["gas_loss"], 1e-9)

    def test_a_cell_that_repeats_vertices_is_read_as_what_is_left(self):
        for corners, kind, volume in (([1, 2, 3, 3, 5, 6, 7, 7], "1 prism", 1 / 2),
                                      ([1, 2, 3, 4, 5, 5, 5, 5], "1 pyramid", 1 / 3),
                                      ([1, 2, 3, 3, 5, 5, 5, 5], "1 tetrahedron", 1 / 6)):
            case = case_of(self.typed((HEXAHEDRON, "gas", corners)))
            self.assertIn(kind, molrad("run", self.write(case)).stdout)
            self.assert_close(volume_of(self.solve_tables(case)[1]), volume, 1e-8)

    def test_a_faulty_cell_is_named(self):
        for elements, parts in (
                ([LEFT, (TETRAHEDRON, "gas", [9, 10, 11, 12])], ["element 2", "tetrahedron", "x = 2", "no volume"]),
                ([LEFT, (TETRAHEDRON, "gas", [5, 9, 10, 10])], ["element 2", "no volume", "repeats a vertex"]),
                ([(HEXAHEDRON, "gas", [1, 2, 3, 4, 5, 6, 5, 8])], ["element 1", "repeats a vertex"]),
                ([(TRIANGLE, "gas", [1, 5, 6]), (TRIANGLE, "gas", [1, 5, 9])], ["element 2", "no area"]),
                ([LEFT, RIGHT, RIGHT], ["shares a face with two other cells"]),
                ([LEFT, LEFT], ["listed twice"]),
                ([(TETRAHEDRON, "gas", [1, 2, 3, 5]), (TETRAHEDRON, "gas", [1, 3, 2, 10])], ["element 2", "folded"]),
                ([(TETRAHEDRON, "gas", [1, 2, 3, 5]), (TETRAHEDRON, "gas", [1, 2, 3, 10])], ["element 2", "folded"])):
            with self.subTest(parts=parts):
                self.assert_case_refused(case_of(self.typed(*elements)), "geometry.file", "typed.msh", *parts)

    def test_cells_that_touch_without_joining_draw_a_warning(self):
        apart = self.solve(case_of(self.typed(LEFT, (HEXAHEDRON, "gas", [13, 14, 15, 16, 9, 10, 11, 12]),
                                              points=POINTS + POINTS[4:8])))
        self.assert_warns(apart, "4 vertices lie on others", "x = 1")
        self.assert_areas(apart, boundary=12)

    def test_a_quadrilateral_is_joined_to_two_triangles(self):
        case = case_of(self.typed(LEFT, (TETRAHEDRON, "gas", [5, 6, 7, 9]), (TETRAHEDRON, "gas", [5, 7, 8, 9])))
        self.assert_areas(self.solve(case, {"solver.scheme": "step"}), boundary=6 + 2**0.5)

    def test_a_mesh_without_cells_is_refused(self):
        self.assert_case_refused(case_of(self.typed((LINE, "edge", [1, 2]))), "has no cells")
        self.assert_case_refused(case_of(self.typed(square_at(0, "a"), square_at(1, "b"))),
                                 "no solid cells", "Physical Volume")

    def test_wrong_keys_are_refused(self):
        def centre(x, y, z):
            return x - 0.5, y, z
        box, plane, furnace = mesh("box", n=3), mesh("rectangle"), mesh("furnace", named_sides=0)
        for shape, parts in (
                ({"shape": "mesh"}, ["geometry.file"]),
                (geometry(self.folder / "absent.msh"), ["geometry.file", "absent.msh"]),
                (geometry(box, unit="K"), ["geometry.unit", "mm"]),
                (geometry(box, points=5), ["geometry.points", "a mesh has no such key"]),
                ({"shape": "slab", "length": 1, "axis": "x"}, ["geometry.axis", "a slab has no such key"]),
                (geometry(box, axis="z"), ["geometry.axis", "only a plane mesh"]),
                (geometry(plane, axis="z"), ["geometry.axis", "plane of x and y"]),
                (geometry(plane, axis="r"), ["geometry.axis", "'r'"]),
                (geometry(moved(centre, "rectangle"), axis="y"), ["crosses the axis", "-0.5 to 0.5"]),
                (geometry(furnace), ["geometry.gas", "2 volume groups", "gas, load"]),
                (geometry(furnace, gas="lod"), ["geometry.gas", "'lod'", "load"]),
                (geometry(furnace, gas=[]), ["geometry.gas", "empty"]),
                (geometry(furnace, gas=[["gas"]]), ["geometry.gas", "list of names"]),
                (self.typed((HEXAHEDRON, None, LEFT[2]), gas="gas"), ["geometry.gas", "no volume groups"])):
            with self.subTest(shape=json.dumps(shape)):
                self.assert_case_refused(case_of(shape), *parts)
        self.assert_case_refused(case_of(geometry(box), {"zmim": {"temperature": 400}}),
                                 "the mesh has no such wall", "zmin")

    def test_a_mesh_of_absurd_size_is_refused(self):
        points = [[1e12 * value for value in point] for point in POINTS]
        self.assert_case_refused(case_of(self.typed(LEFT, points=points)), "1e+12 m across")

    def test_a_profile_may_end_at_a_wall_whose_vertices_are_rounded(self):
        def as_saved(*point):
            return [float(f"{coordinate:.6g}") for coordinate in point]

        radius = "sqrt(x^2 + y^2)"
        for made in mesh("annulus", size=0.25), moved(as_saved, "annulus", size=0.25):
            for profile, power in ((f"(1 - {radius})^(1/7)", 1 / 7), (f"(1 - {radius})", 1)):
                case = case_of(geometry(made), medium={"temperature": f"1500*{profile}", "absorption": 0.5})
                for row in self.solve_tables(case)[1]:
                    self.assertAlmostEqual((row["temperature"] / 1500)**(1 / power),
                                           max(1 - math.hypot(row["x"], row["y"]), 0), delta=1e-8)
        case["medium"]["temperature"] = f"1500*sqrt(0.999 - {radius})"
        self.assert_case_refused(case, "not a finite number at x =")

    def test_a_jump_within_a_cell_keeps_its_power(self):
        """The reference is a grid with a line of points on the jump."""
        case = case_of(geometry(mesh("rectangle", n=20)), medium={"temperature": "if(x < 0.52, 2000, 500)", "absorption": 1})
        found = self.solve(case)
        expected = self.solve(case, {"geometry": {"shape": "box", "size": [1, 1], "points": 101, "grading": 1}})
        for name, wall in expected["walls"].items():
            self.assert_close(found["walls"][name]["net_power"], wall["net_power"], 0.02, name)
