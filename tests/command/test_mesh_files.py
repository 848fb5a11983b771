"""Gmsh and VTU files: their forms and their faults."""

import struct
import subprocess

from fixed_resolution import FixedResolutionTest
from meshes import HYBRID, geometry, mesh
from support import SHARED_DATA, combinations_of, sampled, molrad, needs_data
from test_report import python_with_meshio
from vtu_files import piece, vtu

VERTEX, POLYGON, PIXEL, QUAD, TETRA, VOXEL, HEXAHEDRON, WEDGE = 1, 7, 8, 9, 10, 11, 12, 13
QUADRATIC_TETRA, POLYHEDRON, LAGRANGE_TETRA = 24, 42, 71
CUTS = 15  # places at which a file is truncated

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


class MeshFileTest(FixedResolutionTest):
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
        for size in sampled((*range(1, end - 4, end // CUTS), end - 4)):
            with self.subTest(start=content[:120], size=size):
                self.assert_unreadable(content[:size], name, "truncated")


class Gmsh(MeshFileTest):
    BOX = {"lx": 2, "lz": 0.5, "n": 2, "cells": HYBRID}
    AREAS = {"xmin": 0.5, "xmax": 0.5, "ymin": 1, "ymax": 1, "zmin": 2, "zmax": 2}
    FORMS = (["-format", "msh22"], ["-format", "msh22", "-bin"], [], ["-bin"])

    def test_versions_in_text_and_binary(self):
        """Partitions renumber the vertices, and so cut some quadrilaterals the other way."""
        plain = self.tables(mesh("box", **self.BOX))[0]
        for options in (*self.FORMS, ["-save_all"], ["-save_parametric"], ["-part", "2"]):
            with self.subTest(options):
                tables = self.tables(mesh("box", *options, **self.BOX))
                self.assert_sizes(tables, 1, self.AREAS)
                self.assert_close(tables[0]["gas_loss"], plain["gas_loss"],
                                  2e-5 if "-part" in options else 1e-9)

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
        self.assert_unreadable(GMSH[:GMSH.rindex("000")], "cut.msh", "truncated", "$Elements")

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
        self.assert_unreadable('<VTKFile type="RectilinearGrid">', "a.vtr", "Merge Blocks")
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
        for form, compressor, (header, order, real, whole) in combinations_of(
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

    def test_groups_whose_numbers_collide_in_the_hash_table(self):
        content = vtu(piece(POINTS, BRICKS + FLOOR, None, {"group": [-1, -1, 3, 3 + 65521]}))
        self.assert_sizes(self.tables(content), 3, {"3": 1, "65524": 2})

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
                ("\n12 12\n", f"\n12 {POLYHEDRON}\n", "has polyhedra", "no array 'faces'"),
                ("\n12 12\n", "\n12 41\n", "cell 1", "convex set", "Tetrahedralize"),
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
        self.assert_unreadable('<VTKFile type="Unstr', "cut.vtu", "truncated")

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
