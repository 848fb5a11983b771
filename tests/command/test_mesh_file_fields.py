"""Fields from the point and cell data of Gmsh and VTU files."""

import csv
import json

from meshes import HYBRID, MIXED, geometry, mesh
from support import GEOMETRIES, SIGMA, molrad
from test_mesh_files import (BRICKS, FLOOR, GMSH, PIXEL, POINTS, QUAD, MeshFileTest, bricks, case_on,
                             linear)
from vtu_files import piece, vtu


def view(section, name, values, step=0):
    rows = "".join(f"{tag} {value}\n" for tag, value in values.items())
    return f'${section}\n1\n"{name}"\n1\n0.0\n3\n{step}\n1\n{len(values)}\n{rows}$End{section}\n'


class Fields(MeshFileTest):
    BOX = {"shape": "box", "size": [3, 1, 1], "points": [5, 3, 4]}

    def test_own_mesh_is_not_triangulated(self):
        """Values that no linear field has, in the units of the mesh and of a mapping."""
        values = [float(500 + 37 * i * i % 400) for i in range(len(POINTS))]
        content = vtu(piece(POINTS, BRICKS, {"heat": values, "r": values}))
        source = {"path": "mesh.vtu", "columns": {"temperature": "heat"},
                  "units": {"temperature": "degC"}}
        case = case_on(geometry(self.write(content, "mesh.vtu"), unit="cm"), {"file": source},
                       probes={"edge": {"at": [0.015, 0, 0]}})
        summary, rows, _ = self.solve_tables(case)
        for row, value in zip(rows, values, strict=True):
            self.assert_close(row["temperature"], value + 273.15, 1e-7)
        self.assert_close(summary["probes"]["edge"]["temperature"],
                          0.75 * values[4] + 0.25 * values[8] + 273.15, 1e-7)
        self.assertIn("the mesh itself", str(summary))

    def test_cell_data_stay_in_their_cells(self):
        """Also beside point data of the same name. The vertices get means by volume, and the bricks are 1 and 2 long."""
        for at_points in (None, {"T": [700.0] * len(POINTS)}):
            self.write(vtu(piece(POINTS, BRICKS + FLOOR, at_points, {"T": [1000.0, 2000.0, 0.0, 0.0]})), "mesh.vtu")
            case = case_on(geometry(self.folder / "mesh.vtu"), {"file": "mesh.vtu"})
            done = molrad("run", self.write(case), "-o", self.folder / "out")
            self.assertEqual(done.returncode, 0, done.stderr)
            cells, vertices = (list(csv.DictReader((self.folder / "out" / name).read_text().splitlines()))
                               for name in ("cells.csv", "field.csv"))
            self.assertEqual([(float(row["x"]), float(row["temperature"])) for row in cells], [(0.5, 1000), (2, 2000)])
            self.assertIn('<CellData Scalars="div_q"', (self.folder / "out/field.vtu").read_text())
            for row in vertices:
                self.assertTrue(1000 <= float(row["temperature"]) <= 2000)
            for column in ("temperature", "div_q"):
                self.assert_close(*(sum(float(row["volume"]) * float(row[column]) for row in rows)
                                    for rows in (cells, vertices)), 1e-7)

    def test_a_thin_flame_one_cell_wide(self):
        """It loses its own 4κσ(T⁴ − T_wall⁴)V, and Monte Carlo finds the same in its cell."""
        n = 20
        points = [(i / n, j / n, 0.0) for j in range(n + 1) for i in range(n + 1)]
        cells = [(QUAD, [k, k + 1, k + n + 2, k + n + 1]) for k in range(n * (n + 1)) if k % (n + 1) < n]
        self.write(vtu(piece(points, cells, None, {"T": [2000.0 if k % n == 10 else 300.0 for k in range(n * n)]})), "mesh.vtu")
        case = {"geometry": geometry(self.folder / "mesh.vtu"), "walls": {"all": {"temperature": 300}},
                "medium": {"temperature": {"file": "mesh.vtu"}, "absorption": 0.001},
                "probes": {"cold": {"at": [0.49, 0.51]}, "hot": {"at": [0.51, 0.51]}}}
        summary = json.loads(molrad("check", self.write(case), "--json").stdout)
        loss = 0.004 * SIGMA * (2000**4 - 300**4)
        self.assert_close(summary["gas_loss"], loss / n, 0.005)
        self.assert_close(summary["probes"]["hot"]["div_q"], loss, 0.005)
        self.assert_close(summary["probes"]["hot"]["check"]["div_q"]["value"], loss, 0.005)
        self.assertLess(abs(summary["probes"]["cold"]["div_q"]), 0.001 * loss)
        self.assertEqual(summary["probes"]["cold"]["temperature"], 300)

    def test_point_data_stay_at_the_points_beside_unused_cell_data(self):
        content = vtu(piece(POINTS, BRICKS, {"T": [linear(*p) for p in POINTS]}, {"rank": [5.0, 6.0]}))
        self.assert_linear(self.tables(content, medium={"file": "mesh.vtu"})[1])

    def test_a_load_keeps_its_cells_out_of_the_gas_and_gives_them_to_its_wall(self):
        content = vtu(piece(POINTS, BRICKS, None, {"T": [1500.0, 600.0], "group": [1, 2]}))
        self.write(content, "copy.vtu")
        for name in ("mesh.vtu", "copy.vtu"):
            _, rows, wall_rows = self.tables(content, medium={"file": name}, gas=["1"],
                                             walls={"2": {"temperature": {"file": name}}})
            self.assertEqual({row["temperature"] for row in rows}, {1500})
            self.assertEqual([row["temperature"] for row in wall_rows if row["wall"] == "2"], [600])

    def test_species_as_in_a_table(self):
        data = {"T": [1200.0] * 2, "Y_H2O": [0.1] * 2, "Y_N2": [0.9] * 2}
        shape = geometry(self.write(vtu(piece(POINTS, BRICKS, None, data)), "mesh.vtu"))
        by_mole = 0.1 / 18.015 / (0.1 / 18.015 + 0.9 / 28.014)
        read, given = (self.solve_tables(case_on(shape, {**medium, "absorption": 0},
                                                 gas={"model": "planck-mean"}))[1]
                       for medium in ({"file": "mesh.vtu"}, {"temperature": 1200, "H2O": by_mole}))
        self.assert_same_column(read, given, "emission", 1e-4)

    def test_radiative_properties_unless_ignored(self):
        properties = {"absorption": 2.0, "scattering": 3.0, "asymmetry": 0.5}
        data = {name: [value] * 2 for name, value in {"T": 1200.0, **properties}.items()}
        shape = geometry(self.write(vtu(piece(POINTS, BRICKS, None, data)), "mesh.vtu"))

        def loss(medium):
            return self.solve({**case_on(shape), "medium": {"H2O": 0.2, **medium}})["gas_loss"]

        for names in ([], ["scattering"], list(properties)):
            source = {"path": "mesh.vtu", "columns": {name: name for name in names},
                      "ignore": [name for name in properties if name not in names]}
            self.assert_close(loss({"file": source}),
                              loss({"temperature": 1200, **{n: properties[n] for n in names}}), 1e-6)

    def test_another_mesh_of_the_enclosure_has_its_unit(self):
        self.write(bricks(), "field.vtu")
        rows = self.tables(mesh("box", lx=3, n=2), medium={"file": "field.vtu"}, unit="cm")[1]
        self.assert_linear(rows, lambda *point: linear(*(100 * x for x in point)))
        rows = self.tables(mesh("box", lx=300, ly=100, lz=100, n=2), medium={"file": "field.vtu"},
                           unit="cm")[1]
        self.assert_linear(rows)

    def test_gmsh_views_and_their_last_step(self):
        points = {10: (0, 0, 0), 20: (1, 0, 0), 30: (0, 2, 0), 4000: (0, 0, 3)}
        content = (GMSH + view("NodeData", "T", dict.fromkeys(points, 300))
                   + view("NodeData", "T", {tag: linear(*p) for tag, p in points.items()}, step=1)
                   + view("ElementData", "T", {1: 700}))
        summary, rows, wall_rows = self.tables(
            content, "mesh.msh", {"file": "mesh.msh"},
            {"Gewölbe": {"temperature": {"file": "mesh.msh"}}})
        self.assert_linear(rows)
        self.assertEqual([row["temperature"] for row in wall_rows if row["wall"] == "Gewölbe"], [700])
        self.assert_warned(summary, "several time steps")

    def test_boundary_elements_keep_their_jumps(self):
        data = {"T": [0.0, 0.0, 1000.0, 500.0], "group": [-1, -1, 1, 1]}
        content = vtu(piece(POINTS, BRICKS + FLOOR, None, data))
        wall_rows = self.tables(content, walls={"1": {"temperature": {"file": "mesh.vtu"}}})[2]
        emitted = sum(row["area"] * (row["incident_flux"] - row["net_flux"])
                      for row in wall_rows if row["wall"] == "1")
        self.assert_close(emitted, SIGMA * (1000**4 + 2 * 500**4), 1e-6)

    def test_own_section_below_its_axis(self):
        points = [(x, y, 0.0) for y in (0.0, -1000.0) for x in (0.0, 2000.0)]
        values = [1000 + x / 10 - y / 2 for x, y, _ in points]
        content = vtu(piece(points, [(PIXEL, [0, 1, 2, 3])], {"T": values}))
        rows = self.tables(content, medium={"file": "mesh.vtu"}, axis="x", unit="mm")[1]
        self.assert_linear(rows, lambda r, z: 1000 + 100 * z + 500 * r, "rz")

    def test_for_a_box_and_another_mesh(self):
        self.write(bricks(form="raw"), "field.vtu")
        for shape in (self.BOX, geometry(mesh("box", lx=3, n=2))):
            self.assert_linear(self.solve_tables(case_on(shape, {"file": "field.vtu"}))[1])

    def test_plane_mesh_for_a_cylinder_a_slab_and_a_box(self):
        points = [(x, y, 0.0) for y in (0.0, 1.0) for x in (0.0, 3.0)]
        self.write(vtu(piece(points, [(PIXEL, [0, 1, 2, 3])], {"T": [linear(*p) for p in points]})),
                   "field.vtu")
        cylinder = {"shape": "cylinder", "radius": 1, "length": 3, "points": [3, 4]}
        slab = {"shape": "slab", "length": 3, "points": 4}
        for shape, columns, coordinates, field in (
                (cylinder, {"z": "x"}, "zr", lambda z, r: linear(z, r, 0)),
                (slab, {"x": "x"}, "x", lambda x: linear(x, 0.5, 0)),
                (self.BOX, {}, "xy", lambda x, y: linear(x, y, 0))):
            medium = {"file": {"path": "field.vtu", "columns": columns}}
            summary, rows, _ = self.solve_tables(case_on(shape, medium))
            self.assert_linear(rows, field, coordinates)
            self.assertNotIn("outside", "".join(summary["warnings"]))

    def test_table_for_a_mesh_in_the_plane_of_x_and_z(self):
        points = [(x, 0.0, z) for z in (0.0, 1.0) for x in (0.0, 3.0)]
        self.write("x,z,T\n" + "".join(f"{x},{z},{linear(x, 0, z)}\n"
                                       for x in (-1, 4) for z in (-1, 2)), "field.csv")
        rows = self.tables(vtu(piece(points, [(PIXEL, [0, 1, 2, 3])])), medium={"file": "field.csv"})[1]
        self.assert_linear(rows, lambda x, z: linear(x, 0, z), "xz")

    def test_wall_of_a_box_from_the_group_of_its_name(self):
        roof = [(QUAD, [1, 9, 11, 3])]
        self.write(vtu(piece(POINTS, BRICKS + FLOOR + roof, None,
                             {"T": [5.0, 5.0, 800.0, 800.0, 400.0], "group": [1, 1, 1, 1, 2]}),
                       field_data={"zmin": [1, 2], "zmax": [2, 2]}), "field.vtu")
        walls = dict.fromkeys(("zmin", "zmax"), {"temperature": {"file": "field.vtu"}})
        wall_rows = self.solve_tables(case_on(self.BOX, walls=walls))[2]
        for wall, temperature in (("zmin", 800), ("zmax", 400)):
            self.assertEqual({row["temperature"] for row in wall_rows if row["wall"] == wall},
                             {temperature})

    def test_faults_are_named(self):
        medium = {"file": "mesh.vtu"}
        self.assert_unreadable(vtu(piece(POINTS, BRICKS)), "mesh.vtu", "no data", medium=medium)
        self.assert_unreadable(vtu(piece(POINTS, BRICKS, {"U": POINTS})), "mesh.vtu", "'U:0'",
                               "medium.file.columns", medium=medium)
        self.assert_unreadable(vtu(piece(POINTS, BRICKS, {"T": [900.0] * 11 + [-5.0]})), "mesh.vtu",
                               "-5 K at x = 3 m, y = 1 m, z = 1 m", medium=medium)


class ResultsReadAgain(MeshFileTest):
    def enclosures(self):
        """With a field that no triangulation of the points would give back, and a wall."""
        return ((geometry(mesh("box", lx=2, lz=0.5, n=2, cells=HYBRID), unit="mm"), "1000 + 2e8*x*z", "zmin"),
                (geometry(mesh("rectangle", cells=MIXED)), "1000 + 300*x*y", "ymin"),
                (geometry(mesh("section", cells=MIXED), axis="y", unit="cm"), "900 + 1e6*r*z", "side"))

    def keep_results(self, case):
        tables = self.solve_tables(case)
        for name in ("field.vtu", "walls.vtu"):
            (self.folder / "out" / name).replace(self.folder / name)
        return tables

    def test_field_as_fields_and_as_the_mesh(self):
        for shape, temperature, _ in self.enclosures():
            expected = self.keep_results(case_on(shape, {"temperature": temperature}))[1]
            for path in (shape["file"], "field.vtu"):
                with self.subTest(shape=shape, path=path):
                    case = case_on({**shape, "file": path}, {"file": "field.vtu"})
                    summary, rows, _ = self.solve_tables(case)
                    self.assertEqual(summary["warnings"], [])
                    self.assertIn("the mesh itself", str(summary))
                    for column in ("volume", "temperature", "div_q"):
                        self.assert_same_column(rows, expected, column, 1e-5)

    def test_each_wall_takes_its_own_faces(self):
        for shape, wall, columns in (*((shape, wall, {}) for shape, _, wall in self.enclosures()),
                                     (GEOMETRIES["box"], "zmin", {}),
                                     (GEOMETRIES["cylinder"], "side", {"z": "y"})):
            with self.subTest(shape):
                expected = self.keep_results(case_on(shape, walls={wall: {"temperature": 1300}}))[2]
                source = {"file": {"path": "walls.vtu", "columns": columns}}
                rows = self.solve_tables(case_on(shape, walls={wall: {"temperature": source}}))[2]
                self.assert_same_column(rows, expected, "temperature", 1e-6)

    def test_the_axis_of_a_contour_is_not_guessed(self):
        self.keep_results(case_on(GEOMETRIES["cylinder"]))
        case = case_on(GEOMETRIES["cylinder"], walls={"all": {"temperature": {"file": "walls.vtu"}}})
        self.assert_refused(molrad("run", self.write(case)), "which of 'x' and 'y'", "columns")
