"""Meshes in several parts: VTK's pieces, blocks, surfaces and series."""

import json
import subprocess
import unittest

from meshes import geometry
from support import molrad
from test_mesh_files import BRICKS, POINTS, MeshFileTest, areas, case_on, linear
from test_report import python_with_meshio
from vtu_files import list_file, piece, pvtu, vtm, vtp, vtu

VERTEX, POLYLINE, STRIP, POLYGON = 1, 4, 6, 7
SIGMA = 5.670374419e-8

# Faces of the two bricks, turned outward. The middle one is seen from the first.
WEST, MIDDLE, EAST = [0, 1, 3, 2], [4, 6, 7, 5], [8, 10, 11, 9]
SIDES = [[first + i for i in face] for first in (0, 4)
         for face in ([0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3])]

# A cube of 4 x 4 x 4 cells in three pieces with ghost cells, and in blocks with its surface.
WRITE_WITH_VTK = """
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkArrayCalculator, vtkStripper, vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkFiltersParallel import vtkExtractUnstructuredGridPiece
from vtkmodules.vtkIOParallelXML import vtkXMLPUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLMultiBlockDataWriter
from vtkmodules.vtkImagingCore import vtkRTAnalyticSource

def after(source, stage):
    stage.SetInputConnection(source.GetOutputPort())
    return stage

source = vtkRTAnalyticSource()
source.SetWholeExtent(0, 4, 0, 4, 0, 4)
grid = after(after(source, vtkAppendFilter()), vtkArrayCalculator())
for axis, name in enumerate("xyz"):
    grid.AddCoordinateScalarVariable(name, axis)
grid.SetFunction("1000 + 100*x + 50*y - 25*z")
grid.SetResultArrayName("T")
strips = after(after(after(grid, vtkDataSetSurfaceFilter()), vtkTriangleFilter()), vtkStripper())
surface = after(grid, vtkDataSetSurfaceFilter())
blocks, writer = vtkMultiBlockDataSet(), vtkXMLMultiBlockDataWriter()
for name, stages in ("cube", {"gas": grid, "skin": surface}), ("strips", {"skin": strips}):
    blocks.Initialize()
    for index, (title, stage) in enumerate(stages.items()):
        stage.Update()
        blocks.SetBlock(index, stage.GetOutputDataObject(0))
        blocks.GetMetaData(index).Set(blocks.NAME(), title)
    writer.SetInputData(blocks)
    writer.SetFileName(name + ".vtm")
    writer.Write()
pieces = vtkExtractUnstructuredGridPiece()
pieces.SetInputData(grid.GetOutputDataObject(0))
writer = after(pieces, vtkXMLPUnstructuredGridWriter())
writer.SetNumberOfPieces(3)
writer.SetEndPiece(2)
writer.SetGhostLevel(1)
writer.SetFileName("cube.pvtu")
writer.Write()
"""


def part(cells, point_data=None, cell_data=None, move=lambda point: point):
    """A piece that has only the points of its cells, in an order of its own."""
    used = sorted({i for _, corners in cells for i in corners}, reverse=True)
    return piece([move(POINTS[i]) for i in used], [(kind, [used.index(i) for i in corners]) for kind, corners in cells],
                 {name: [field(*POINTS[i]) for i in used] for name, field in (point_data or {}).items()}, cell_data)


def patch(faces, temperature):
    return vtp(part([(POLYGON, face) for face in faces], None, {"T": [temperature] * len(faces)}), real="Float32")


class PartsTest(MeshFileTest):
    def write_all(self, files):
        """Returns the path of the first."""
        for name in files:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return [self.write(content, name) for name, content in files.items()][0]

    def solve_from(self, path, **keys):
        return self.tables(path, medium={"file": str(path)}, walls={"all": {"temperature": {"file": str(path)}}}, **keys)

    def assert_walls(self, tables, expected):
        """The area and the temperature of each."""
        self.assertEqual(set(areas(tables[2])), set(expected))
        self.assert_sizes(tables, 3, {name: area for name, (area, _) in expected.items()})
        for row in tables[2]:
            self.assert_close(row["temperature"], expected[row["wall"]][1], 1e-9, row["wall"])

    def assert_emits(self, tables, first, second):
        self.assert_close(sum(row["emission"] * row["volume"] for row in tables[1]), 4 * SIGMA * (first ** 4 + 2 * second ** 4), 1e-6)


class Pieces(PartsTest):
    def assert_one_mesh(self, path):
        tables = self.tables(path, medium={"file": str(path)})
        self.assert_sizes(tables, 3, {"boundary": 14})
        self.assertEqual(len(tables[1]), len(POINTS))
        self.assert_linear(tables[1])
        self.assertNotIn("vertices lie on others", str(tables[0]["warnings"]))

    def test_pieces_are_joined_in_one_file_or_several(self):
        halves = [part([brick], {"T": linear}) for brick in BRICKS]
        self.assert_one_mesh(self.write(vtu(halves[0], piece([], []), halves[1]), "all.vtu"))
        self.assert_one_mesh(self.write_all({
            "m.pvtu": pvtu("m/0.vtu", "m/1.vtu", self.folder / "m/2.vtu"), "m/0.vtu": vtu(halves[0], form="raw"),
            "m/1.vtu": vtu(piece([], [])), "m/2.vtu": vtu(halves[1], form="binary", compressor="ZLib")}))

    def test_ghost_cells_and_their_values_are_left_out(self):
        for name in "vtkGhostType", "vtkGhostLevels", "avtGhostZones":
            with self.subTest(name):
                path = self.write_all({"m.pvtu": pvtu("0.vtu", "1.vtu"),
                                       "0.vtu": vtu(part(BRICKS, None, {"T": [1000.0, 5.0], name: [0, 1]})),
                                       "1.vtu": vtu(part(BRICKS, None, {"T": [5.0, 1500.0], name: [1, 0]}))})
                tables = self.tables(path, medium={"file": "m.pvtu"})
                self.assert_sizes(tables, 3, {"boundary": 14})
                self.assert_emits(tables, 1000, 1500)

    def test_unmarked_ghost_cells_count_once(self):
        self.assert_one_mesh(self.write(vtu(part(BRICKS, {"T": linear}), part(BRICKS[1:], {"T": linear})), "m.vtu"))

    def test_rounding_is_bridged_but_no_gap_and_no_thin_cell(self):
        for gap, area in (2e-7, 14), (-2e-7, 14), (1e-3, 16):
            moved = part(BRICKS[1:], move=lambda p: (p[0] + gap, p[1], p[2]))
            self.assert_sizes(self.tables(vtu(part(BRICKS[:1]), moved)), 3, {"boundary": area})
        thin = part(BRICKS[1:], move=lambda p: (min(p[0], 1.000005), p[1], p[2]))
        self.assertEqual(len(self.tables(vtu(part(BRICKS[:1]), thin))[1]), len(POINTS))

    def test_points_that_one_piece_repeats_stay_a_wall(self):
        apart = piece(POINTS[:8] + POINTS[4:], [BRICKS[0], (12, [i + 4 for i in BRICKS[1][1]])])
        tables = self.tables(vtu(apart, part(BRICKS[:1], move=lambda p: (p[0] - 1, p[1], p[2]))))
        self.assert_sizes(tables, 4, {"boundary": 20})
        self.assert_warned(tables[0], "4 vertices lie on others")

    @unittest.skipUnless(python_with_meshio(), "needs Python with meshio and VTK")
    def test_files_that_vtk_writes(self):
        subprocess.run([python_with_meshio(), "-c", WRITE_WITH_VTK], cwd=self.folder, check=True)
        for name, wall, walls_file in ("cube.pvtu", "boundary", "strips.vtm"), ("cube.vtm", "skin", "cube.pvtu"):
            tables = self.tables(self.folder / name, medium={"file": name}, walls={"all": {"temperature": {"file": walls_file}}})
            self.assert_sizes(tables, 64, {wall: 96})
            self.assertEqual(len(tables[1]), 125)
            self.assert_linear(tables[1])
            self.assert_linear(tables[2])


class Blocks(PartsTest):
    WALLS = {"west": (1, 400), "east": (1, 500), "sides": (12, 600)}

    def foam_files(self, *cells, **patches):
        """As foamToVTK lays them out."""
        patches = {"west": patch([WEST], 400.0), "east": patch([EAST], 500.0), "sides": patch(SIDES, 600.0), **patches}
        paths = {name: f"c_0/boundary/{name}.vtp" for name, content in patches.items() if content}
        cells = cells or [piece(POINTS, BRICKS, {"T": [700.0] * 12}, {"T": [1000.0, 1500.0]})]
        return self.write_all({"c_0.vtm": vtm(internal="c_0/internal.vtu", boundary=paths), "c_0/internal.vtu": vtu(*cells),
                               **{path: patches[name] for name, path in paths.items()}})

    def test_patches_give_names_and_temperatures(self):
        repeating = piece(POINTS[:8] + POINTS[4:], [BRICKS[0], (12, [i + 4 for i in BRICKS[1][1]])], None, {"T": [1000.0, 1500.0]})
        for cells in [], [repeating]:  # the latter as from foamToVTK -parallel
            tables = self.solve_from(self.foam_files(*cells, unused=vtp(piece([], []))))
            self.assert_walls(tables, self.WALLS)
            self.assert_emits(tables, 1000, 1500)
            self.assertNotIn("c_0.vtm", str(tables[0]["warnings"]))

    def test_the_cells_file_and_the_blocks_are_one_mesh(self):
        paths = self.foam_files(), self.folder / "c_0/internal.vtu"
        for mesh, fields in paths, paths[::-1]:
            self.assert_emits(self.tables(mesh, medium={"file": str(fields)}), 1000, 1500)

    def test_values_at_a_patchs_points_stay_out_of_the_gas(self):
        path = self.foam_files(piece(POINTS, BRICKS, {"T": [linear(*p) for p in POINTS]}),
                               west=vtp(part([(POLYGON, WEST)], {"T": lambda x, y, z: 350 + 100 * y})))
        tables = self.solve_from(path)
        self.assert_walls(tables, self.WALLS)
        self.assert_linear(tables[1])

    def test_faces_in_no_patch_are_pointed_out(self):
        tables = self.tables(self.foam_files(sides=None))
        self.assert_sizes(tables, 3, {"boundary": 12})
        self.assert_warned(tables[0], "8 of the boundary's faces were given to no wall")

    def test_a_baffle_has_two_sides(self):
        tables = self.solve_from(self.foam_files(front=patch([MIDDLE], 800.0), back=patch([MIDDLE[::-1]], 900.0)))
        self.assert_walls(tables, self.WALLS | {"front": (1, 800), "back": (1, 900)})
        incident = {row["wall"]: row["incident_flux"] for row in tables[2]}
        self.assertLess(incident["front"], SIGMA * 1000 ** 4)
        self.assertGreater(incident["back"], SIGMA * 1000 ** 4)

    def test_nested_lists_of_processors(self):
        files = {"all.vtm": vtm(processor0="0/p.vtm", processor1="1/p.vtm")}
        for i, (name, face, middle) in enumerate((("west", WEST, MIDDLE), ("east", EAST, MIDDLE[::-1]))):
            files |= {f"{i}/p.vtm": vtm(internal="cells.vtu", boundary="b/b.vtm"),
                      f"{i}/cells.vtu": vtu(part([BRICKS[i]], None, {"T": [1000.0 + 500 * i]})),
                      f"{i}/b/b.vtm": vtm(**{name: "end.vtp", "sides": "sides.pvtp", f"procBoundary{i}to{1 - i}": "cut.vtp"}),
                      f"{i}/b/end.vtp": patch([face], 400.0 + 100 * i), f"{i}/b/cut.vtp": patch([middle], 1250.0),
                      f"{i}/b/sides.pvtp": pvtu("sides.vtp", kind="PPolyData"), f"{i}/b/sides.vtp": patch(SIDES[4 * i:4 * i + 4], 600.0)}
        tables = self.solve_from(self.write_all(files))
        self.assert_walls(tables, self.WALLS)
        self.assert_emits(tables, 1000, 1500)
        self.assertNotIn("all.vtm", str(tables[0]["warnings"]))
        self.assert_warned(self.tables(self.folder / "0/p.vtm")[0], "only a part of a decomposed case")

    def test_regions_are_volume_groups(self):
        path = self.write_all({"m.vtm": vtm(air={"internal": "0.vtu"}, steel={"internal": "1.vtu"}),
                               **{f"{i}.vtu": vtu(part([BRICKS[i]], None, {"T": [1000.0 - 500 * i]})) for i in (0, 1)}})
        tables = self.tables(path, walls={"steel": {"temperature": {"file": "m.vtm"}}}, gas=["air"])
        self.assert_sizes(tables, 1, {"steel": 1, "boundary": 5})
        self.assertEqual({row["temperature"] for row in tables[2] if row["wall"] == "steel"}, {500})

    def test_a_series_gives_its_latest_time(self):
        self.foam_files()
        times = [("absent.vtm", 9), ("c_0.vtm", 10.5), ("absent.vtm", 0)]
        series = json.dumps({"file-series-version": "1.0", "files": [{"name": name, "time": time} for name, time in times]})
        collection = list_file("Collection", "".join(f'<DataSet timestep="{time}" file="{name}"/>' for name, time in times))
        for content, name in (series, "c.vtm.series"), (collection, "c.pvd"):
            tables = self.solve_from(self.write(content, name))
            self.assert_walls(tables, self.WALLS)
            self.assert_warned(tables[0], "the latest is read, which is 10.5")

    def test_results_do_not_replace_a_listed_file(self):
        self.tables(self.foam_files())
        before = (self.folder / "out/field.vtu").read_bytes()
        self.write_all({"a.vtm": vtm(gas="b/b.pvtu"), "b/b.pvtu": pvtu("../out/field.vtu")})
        case = self.write(case_on(geometry(self.folder / "c_0.vtm"), {"temperature": {"file": "a.vtm"}}))
        done = molrad("run", case, "-o", self.folder / "out")
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(done.stderr, "field.vtu is an input")
        self.assertEqual((self.folder / "out/field.vtu").read_bytes(), before)

    def test_faulty_lists(self):
        self.write(vtu(piece(POINTS, BRICKS))[:-40], "cut.vtu")
        for content, name, *parts in (
                (pvtu("absent.vtu"), "m.pvtu", "m.pvtu:4", "absent.vtu", "no such file"), (pvtu("."), "m.pvtu", "no such file"),
                (pvtu(), "m.pvtu", "no cells"), (vtm(a="m.vtm"), "m.vtm", "list itself"),
                (list_file("Collection", '<DataSet timestep="late" file="a"/>'), "m.pvd", "'late'"),
                (list_file("vtkMultiBlockDataSet", "<Block>" * 70), "m.vtm", "nested"),
                ('{"files": [{"name": "a"}]}', "m.series", "entry 1"), ('{"files": [', "m.series", "truncated")):
            with self.subTest(parts):
                self.assert_unreadable(content, name, *parts)
        self.assert_refused(molrad("run", self.write(case_on(geometry(self.write(pvtu("cut.vtu"), "m.pvtu"))))), "cut.vtu", "truncated")
        self.assert_cuts_are_named(self.foam_files().read_bytes(), "cut.vtm")


class Surfaces(PartsTest):
    def test_a_plane_mesh_with_every_kind_of_cell(self):
        points = [(float(x), float(y), 0.0) for x in range(4) for y in range(2)]
        cells = [(VERTEX, [0]), (POLYLINE, [0, 2, 4, 6]), (POLYGON, [0, 2, 3, 1]), (STRIP, [3, 2, 5, 4, 7, 6])]
        data = {"T": [1.0, 400.0, 1000.0, 1500.0], "group": [-1, 7, -1, -1]}
        for form in "ascii", "raw":
            path = self.write(vtp(piece(points, cells, None, data), form=form), "m.vtp")
            tables = self.tables(path, medium={"file": "m.vtp"}, walls={"7": {"temperature": {"file": "m.vtp"}}})
            self.assert_walls(tables, {"7": (3, 400), "boundary": (5, 300)})
            self.assert_emits(tables, 1000, 1500)
            self.assertNotIn("inverted", str(tables[0]["warnings"]))

    def test_a_surface_gives_a_walls_temperature(self):
        self.write_all({"w.pvtp": pvtu("0.vtp", "1.vtp", kind="PPolyData"),
                        **{f"{i}.vtp": vtp(part([(POLYGON, SIDES[4 * i + 2])], {"T": linear})) for i in (0, 1)}})
        case = case_on({"shape": "box", "size": [3, 1, 1], "points": 4}, walls={"zmin": {"temperature": {"file": "w.pvtp"}}})
        rows = [row for row in self.solve_tables(case)[2] if row["wall"] == "zmin"]
        self.assertEqual(len(rows), 9)
        self.assert_linear(rows)
