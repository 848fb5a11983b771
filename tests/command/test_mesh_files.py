"""Gmsh and VTU files: their forms, their faults, and the fields that they hold."""

import itertools
import math
import struct
import subprocess

from meshes import HYBRID, MIXED, geometry, mesh
from support import GEOMETRIES, SHARED_DATA, SIGMA, CommandTest, molrad, needs_data
from test_report import python_with_meshio
from vtu_files import piece, vtu

VERTEX, POLYGON, PIXEL, QUAD, TETRA, VOXEL, HEXAHEDRON, WEDGE = 1, 7, 8, 9, 10, 11, 12, 13
QUADRATIC_TETRA, POLYHEDRON, LAGRANGE_TETRA = 24, 42, 71
CUTS = 20  # places at which a file is truncated

# Two bricks side by side, from x = 0 to 1 and from 1 to 3.
POINTS = [(x, y, z) for x in (0.0, 1.0, 3.0) for y in (0.0, 1.0) for z in (0.0, 1.0)]
BRICKS = [(HEXAHEDRON, [first + i for i in (0, 4, 6, 2, 1, 5, 7, 3)]) for first in (0, 4)]
FLOOR = [(QUAD, [0, 4, 6, 2]), (QUAD, [4, 8, 10, 6])]

# A tetrahedron of 1 m³ on a floor of 1 m², with gaps in the numbers of its nodes.
GMSH = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 1 "Gewölbe"
3 2 "gas"
$EndPhysicalNames
$Nodes
4
10 0 0 0
20 1 0 0
30 0 2 0
4000 0 0 3
$EndNodes
$Elements
2
1 2 2 1 1 10 20 30
2 4 2 2 1 10 20 30 4000
$EndElements
"""

# Saves a mesh in each of meshio's forms, with the field of linear().
CONVERT = """
import sys, meshio
m = meshio.read(sys.argv[1])
m.point_data["T"] = 1000 + m.points @ [100, 50, -25]
for binary in (False, True):
    meshio.gmsh.write(f"{binary}.msh", m, "2.2", binary=binary)
m.field_data = {}
meshio.vtu.write("text.vtu", m, binary=False)
for compression in (None, "zlib", "lzma"):
    meshio.vtu.write(f"{compression}.vtu", m, compression=compression)
"""


def view(section, name, values, step=0):
    rows = "".join(f"{tag} {value}\n" for tag, value in values.items())
    return f'${section}\n1\n"{name}"\n1\n0.0\n3\n{step}\n1\n{len(values)}\n{rows}$End{section}\n'


LINEAR = "1000 + 100*x + 50*y - 25*z"


def linear(x, y, z):
    return 1000 + 100 * x + 50 * y - 25 * z


def bricks(**options):
    return vtu(piece(POINTS, BRICKS, {"U": POINTS, "T": [linear(*p) for p in POINTS]}), **options)


def case_on(shape, medium=None, walls=None, **more):
    return {"geometry": shape, "medium": {"absorption": 1, **(medium or {"temperature": 1000})},
            "walls": {"all": {"temperature": 300}, **(walls or {})},
            "solver": {"quadrature": "S2"}, **more}


def areas(wall_rows):
    totals = {}
    for row in wall_rows:
        totals[row["wall"]] = totals.get(row["wall"], 0) + row["area"]
    return totals


class MeshFileTest(CommandTest):
    def tables(self, content, name="mesh.vtu", medium=None, walls=None, **keys):
        path = self.write(content, name) if isinstance(content, (str, bytes)) else content
        return self.solve_tables(case_on(geometry(path, **keys), medium, walls))

    def assert_sizes(self, tables, volume, wall_areas):
        self.assert_close(sum(row["volume"] for row in tables[1]), volume, 1e-6)
        found = areas(tables[2])
        for name, area in wall_areas.items():
            self.assert_close(found[name], area, 1e-6, name)

    def assert_linear(self, rows, field=linear, coordinates="xyz"):
        for row in rows:
            self.assert_close(row["temperature"], field(*(row[c] for c in coordinates)), 1e-6)

    def assert_warned(self, summary, part):
        self.assertIn(part, "\n".join(summary["warnings"]))

    def assert_unreadable(self, content, name, *parts, medium=None):
        case = case_on(geometry(self.write(content, name)), medium)
        self.assert_refused(molrad("run", self.write(case)), name, *parts)

    def assert_cuts_are_named(self, content, name):
        """The last cut still loses data: appended arrays need no closing tags."""
        end = content.rfind(b"\n</AppendedData>") if b"<AppendedData" in content else len(content)
        for size in (*range(1, end - 4, end // CUTS), end - 4):
            with self.subTest(start=content[:120], size=size):
                self.assert_unreadable(content[:size], name, "truncated")


class Gmsh(MeshFileTest):
    BOX = {"lx": 2, "lz": 0.5, "n": 2, "cells": HYBRID}
    AREAS = {"xmin": 0.5, "xmax": 0.5, "ymin": 1, "ymax": 1, "zmin": 2, "zmax": 2}
    FORMS = (["-format", "msh22"], ["-format", "msh22", "-bin"], [], ["-bin"])

    def test_versions_in_text_and_binary(self):
        plain = self.tables(mesh("box", **self.BOX))[0]
        for options in (*self.FORMS, ["-save_all"], ["-save_parametric"], ["-part", "2"]):
            with self.subTest(options):
                tables = self.tables(mesh("box", *options, **self.BOX))
                self.assert_sizes(tables, 1, self.AREAS)
                self.assert_close(tables[0]["gas_loss"], plain["gas_loss"], 1e-6)

    def test_as_meshio_converts_it(self):
        python = python_with_meshio() or self.skipTest("no Python has meshio (python3-meshio)")
        source = mesh("box", "-format", "msh22", **self.BOX)
        subprocess.run([python, "-c", CONVERT, source], cwd=self.folder, check=True,
                       capture_output=True)
        plain = self.tables(source, medium={"temperature": LINEAR})[0]
        for name in ("False.msh", "True.msh", "text.vtu", "None.vtu", "zlib.vtu", "lzma.vtu"):
            with self.subTest(name):
                tables = self.tables(self.folder / name, medium={"file": name})
                self.assert_sizes(tables, 1, self.AREAS if name.endswith("msh") else {})
                self.assertEqual(len(areas(tables[2])), 6)
                self.assert_linear(tables[1])
                self.assert_close(tables[0]["gas_loss"], plain["gas_loss"], 1e-6)

    @needs_data("user_files")
    def test_files_of_other_writers(self):
        def run(name, **keys):
            path = SHARED_DATA / "user_files/gmsh" / name
            return molrad("run", self.write(case_on(geometry(path, **keys)))).stdout

        for name, keys, cells in (
                ("2blk_v2.msh", {"gas": ["blk1", "blk2"]}, "16 triangles"),
                ("2blk_v4.msh", {"gas": ["blk1", "blk2"]}, "16 triangles"),
                ("rz_tri_coarse.msh", {}, "100 triangles"), ("cube3.2.msh", {}, "5880 tetrahedra"),
                ("inclusions_gmsh_v2.msh", {"gas": ["domain", "inclusions"]}, "10921 tetrahedra"),
                ("uncollided_cube_coarse.msh", {}, "735 tetrahedra"),
                ("uncollided_cube_coarse_ascii.msh", {}, "735 tetrahedra")):
            self.assertIn(cells, run(name, **keys), name)

    def test_second_order_by_its_corners(self):
        tables = self.tables(mesh("box", "-order", "2", **self.BOX))
        self.assert_sizes(tables, 1, self.AREAS)
        self.assert_warned(tables[0], "read by their corners")

    def test_binary_of_the_other_byte_order(self):
        corners = [(0, 0, 0), (1, 0, 0), (0, 2, 0), (0, 0, 3)]
        nodes = b"".join(struct.pack(">i3d", i + 1, *corner) for i, corner in enumerate(corners))
        content = (b"$MeshFormat\n2.2 1 8\n\0\0\0\1\n$EndMeshFormat\n$Nodes\n4\n" + nodes
                   + b"\n$EndNodes\n$Elements\n1\n" + struct.pack(">8i", 4, 1, 0, 1, 1, 2, 3, 4)
                   + b"\n$EndElements\n")
        self.assert_sizes(self.tables(content, "mesh.msh"), 1, {})

    def test_text_as_editors_save_it(self):
        for content in (GMSH.replace("\n", "\r\n").encode("utf-8-sig"), GMSH.encode("utf-16"),
                        GMSH.encode("cp1252"), GMSH.replace("\n", "\r"), GMSH.rstrip(),
                        "\n" + GMSH.replace(" 0 ", "\t0.0E+00 ", 3).replace("\t0.0E+00 8", " 0 8"),
                        "$Comments\ncosts 5$\n$EndComments\n" + GMSH, "// by hand\n" + GMSH):
            with self.subTest(content[:30]):
                self.assert_sizes(self.tables(content, "mesh.msh"), 1, {"Gewölbe": 1})

    def test_faults_are_named(self):
        for old, new, *parts in (
                ("30 4000\n", "30 41\n", ":19:", "element 2 refers to node 41"),
                ("$Nodes\n4", "$Nodes\n4000000000", "declares 4000000000 nodes"),
                ("$Nodes\n4", "$Nodes\n5", "less than it declares"),
                ("2 4 2 2", "2 35 2 2", "type 35 (polyhedron)"),
                ("20 1 0 0", "20 1,5 0 0", ":12:", "'1,5'"),
                ("20 1 0 0", "20 nan 0 0", "node 20 is not a finite"),
                ("30 0 2 0", "20 0 2 0", "two different nodes have the number 20"),
                ("2.2 0 8", "4 0 8", "version 4 ", "-format msh41")):
            with self.subTest(new):
                self.assert_unreadable(GMSH.replace(old, new), "mesh.msh", *parts)

    def test_truncated(self):
        for options in self.FORMS:
            self.assert_cuts_are_named(mesh("box", *options, **self.BOX).read_bytes(), "cut.msh")

    def test_faults_in_blocks_and_in_binary(self):
        for options, start, end, new, *parts in (
                (["-bin"], b"$Nodes\n", 16, struct.pack("=2Q", 1, 2**40), f"declares {2**40} nodes"),
                (["-bin"], b"$Elements\n", 16, struct.pack("=2Q", 1, 2**62), f"{2**62} elements"),
                (["-bin"], b"\n$EndElements", -8, struct.pack("=Q", 9999), "refers to node 9999"),
                (self.FORMS[1], b"\n$EndElements", -4, struct.pack("=i", -7), "refers to node -7"),
                ([], b"$Nodes\n", 0, b"4000000000", "declares 4000000000", "blocks")):
            content = mesh("box", *options, **self.BOX).read_bytes()
            at = content.index(start) + (len(start) if end >= 0 else end)
            with self.subTest(parts):
                self.assert_unreadable(content[:at] + new + content[at + abs(end):], "a.msh", *parts)

    def test_other_formats_get_a_remedy(self):
        self.assert_unreadable("# vtk DataFile Version 3.0\n", "a.vtk", "legacy VTK", "meshio")
        self.assert_unreadable('(0 "Fluent")\n', "a.msh", "Fluent mesh")
        self.assert_unreadable('<VTKFile type="PUnstructuredGrid">', "a.pvtu", "Merge Blocks")
        self.assert_unreadable("Point(1) = {0, 0, 0};", "a.geo", "gmsh -3")
        self.assert_unreadable("", "a.msh", "empty")


class Vtu(MeshFileTest):
    def assert_bricks(self, content):
        tables = self.tables(content, medium={"file": "mesh.vtu"})
        self.assert_sizes(tables, 3, {"boundary": 14})
        self.assert_linear(tables[1])
        return tables[0]

    def test_every_form(self):
        self.assert_bricks(bricks())
        for form, compressor, (header, order, real, whole) in itertools.product(
                ("binary", "raw", "base64"), (None, "ZLib", "LZMA", "LZ4"),
                (("UInt32", "Little", "Float32", "Int16"), ("UInt64", "Little", "Float64", "Int32"),
                 ("UInt32", "Big", "Float64", "Int64"), ("UInt64", "Big", "Float32", "Int32"))):
            with self.subTest(form=form, compressor=compressor, header=header, order=order):
                self.assert_bricks(bricks(form=form, compressor=compressor, header=header,
                                          order=order, real=real, whole=whole))

    def test_text_as_editors_save_it(self):
        text = bricks().decode()
        for content in (text.replace("\n", "\r\n").encode("utf-8-sig"), text.encode("utf-16"),
                        "\n" + text, text.replace(" 3.0 ", " <!-- x --> 3.0\n"),
                        text.replace('"', "'"),
                        text.replace("</DataArray>", "<Key><Value>7</Value></Key></DataArray>")):
            with self.subTest(content[:30]):
                self.assert_bricks(content)

    def test_pieces_with_ghosts_and_an_empty_one(self):
        def part(shift, ghosts):
            points = [(x + shift, y, z) for x, y, z in POINTS]
            return piece(points, BRICKS + [(VERTEX, [0])], {"T": [linear(*p) for p in points]},
                         {"vtkGhostType": ghosts})

        content = vtu(part(0, [0, 1, 0]), piece([], []), part(5, [1, 0, 0]), form="raw")
        tables = self.tables(content, medium={"file": "mesh.vtu"})
        self.assert_sizes(tables, 3, {"boundary": 16})
        self.assert_linear(tables[1])

    def test_kinds_of_cell_need_no_mending(self):
        flat = [(x, y, 0.0) for y in (0.0, 2.0) for x in (0.0, 1.0)]
        for points, cells, volume in (
                (POINTS, [(VOXEL, [0, 4, 2, 6, 1, 5, 3, 7])], 1),
                (POINTS, [(WEDGE, [0, 4, 6, 1, 5, 7]), (WEDGE, [0, 2, 6, 1, 3, 7])], 1),
                (flat, [(PIXEL, [0, 1, 2, 3])], 2), (flat, [(POLYGON, [0, 1, 3, 2])], 2)):
            with self.subTest(cells[0][0]):
                tables = self.tables(vtu(piece(points, cells)))
                self.assert_sizes(tables, volume, {})
                self.assertNotIn("mesh.vtu", "".join(tables[0]["warnings"]))

    def test_higher_order_by_its_corners(self):
        for kind in (QUADRATIC_TETRA, LAGRANGE_TETRA):
            tables = self.tables(vtu(piece(POINTS, [(kind, [0, 8, 2, 1, 3, 4, 5, 6, 7, 9])])))
            self.assert_sizes(tables, 0.5, {})
            self.assert_warned(tables[0], "read by their corners")

    def test_groups_and_their_names(self):
        for array, none in (("gmsh:physical", 0), ("CellEntityIds", -1)):
            content = vtu(piece(POINTS, BRICKS + FLOOR + [(QUAD, [0, 1, 3, 2])], None,
                                {array: [1, 1, 1, 7, none]}),
                          field_data={"burner": [1, 2], "gas": [1, 3], "TimeValue": [0.5]})
            self.assert_sizes(self.tables(content, gas=["gas"]), 3,
                              {"burner": 1, "7": 2, "boundary": 11})

    def test_faults_are_named(self):
        for old, new, *parts in (
                ("0 4 6 2", "0 12 6 2", "cell 0 refers to point 12"),
                ("0 4 6 2", "0 -1 6 2", "point -1"),
                ("0 4 6 2", "0 four 6 2", "'connectivity'", "'four'"),
                ('Points="12"', 'Points="4000000000"', "declares 4000000000 points"),
                ('Cells="2"', 'Cells="4000000000"', "declares 4000000000 cells"),
                ('Cells="2"', 'Cells="-2"', "NumberOfCells"),
                ("\n8 16\n", "\n8 17\n", "offset of cell 1"),
                ("\n8 16\n", "\n7 16\n", "hexahedron", "7 points"),
                ("\n12 12\n", f"\n12 {POLYHEDRON}\n", "cell 1", "polyhedron", "Tetrahedralize"),
                ("\n0.0 0.0 0.0", "\n0.0 inf 0.0", "point 0 is not a finite"),
                ('"offsets"', '"ends"', "no array 'offsets'"),
                ("</Cells>", "</Cell>", "XML is damaged"),
                ('header_type="UInt32"', 'compressor="zip"', "'zip'", "vtkZLibDataCompressor"),
                ("<VTKFile", '<!DOCTYPE a [<!ENTITY b "c">]><VTKFile', "entities")):
            with self.subTest(new):
                self.assert_unreadable(bricks().decode().replace(old, new, 1), "mesh.vtu", *parts)

    def test_damaged_bytes(self):
        def changed(offset, data, **options):
            content = bricks(form="raw", **options)
            start = content.index(b"\n _") + 3 + offset
            return content[:start] + data + content[start + len(data):]

        huge = b"\xff" * 4
        self.assert_unreadable(changed(0, huge), "mesh.vtu", "'Points' declares more bytes")
        self.assert_unreadable(changed(0, huge, compressor="ZLib"), "mesh.vtu", "more bytes")
        self.assert_unreadable(changed(4, huge, compressor="ZLib"), "mesh.vtu", "than it can hold")
        for compressor in ("ZLib", "LZMA", "LZ4"):
            self.assert_unreadable(changed(32, huge, compressor=compressor), "mesh.vtu",
                                   "block 1 cannot be decompressed")
        self.assert_unreadable(bricks(form="binary").replace(b"AAAA", b"AA?A", 1), "mesh.vtu",
                               "'?' is no digit of base64")

    def test_truncated(self):
        for form, compressor in (("ascii", None), ("binary", None), ("raw", None), ("raw", "LZ4"),
                                 ("base64", None), ("base64", "ZLib")):
            self.assert_cuts_are_named(bricks(form=form, compressor=compressor), "cut.vtu")

    @needs_data("user_files")
    def test_files_of_other_writers(self):
        folder = SHARED_DATA / "user_files/vtu"
        for form in ("ascii", "base64", "base64appended", "raw", "raw_compressed"):
            path = folder / f"hexas_{form}.vtu"
            source = {"path": str(path), "columns": {"temperature": "Point_Data_2"}}
            tables = self.tables(path, medium={"temperature": {"file": source}})
            self.assert_sizes(tables, 250, {})
            self.assertEqual([row["temperature"] for row in tables[1][:4]], [41, 13, 16, 81])
        losses = {self.tables(path)[0]["gas_loss"] for path in folder.glob("pyramids_*.vtu")}
        self.assert_close(min(losses), max(losses), 1e-6)
        done = molrad("run", self.write(case_on(geometry(folder / "gmsh_all_tets.vtu"))))
        self.assertIn("11512 tetrahedra", done.stdout)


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

    def test_cell_data_move_to_the_vertices(self):
        content = vtu(piece(POINTS, BRICKS + FLOOR, None, {"T": [1000.0, 2000.0, 0.0, 0.0]}))
        near, far = 1 / math.hypot(0.5, 0.5, 0.5), 1 / math.hypot(1, 0.5, 0.5)
        expected = {0: 1000, 1: (1000 * near + 2000 * far) / (near + far), 3: 2000}
        for row in self.tables(content, medium={"file": "mesh.vtu"})[1]:
            self.assert_close(row["temperature"], expected[row["x"]], 1e-7)

    def test_point_data_go_before_cell_data(self):
        content = vtu(piece(POINTS, BRICKS, {"T": [linear(*p) for p in POINTS]}, {"T": [5.0, 6.0]}))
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

    def test_radiative_properties_only_where_named(self):
        properties = {"absorption": 2.0, "scattering": 3.0, "asymmetry": 0.5}
        data = {name: [value] * 2 for name, value in {"T": 1200.0, **properties}.items()}
        shape = geometry(self.write(vtu(piece(POINTS, BRICKS, None, data)), "mesh.vtu"))

        def loss(medium):
            return self.solve({**case_on(shape), "medium": {"H2O": 0.2, **medium}})["gas_loss"]

        for names in ([], ["scattering"], list(properties)):
            source = {"path": "mesh.vtu", "columns": {name: name for name in names}}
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
        return ((geometry(mesh("box", **Gmsh.BOX), unit="mm"), "1000 + 2e8*x*z", "zmin"),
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
