"""Polyhedra, polygons and hanging nodes, from arrays and from VTU files."""

import itertools

import meshio
import numpy as np
from numpy.testing import assert_allclose

import molrad
from hosts import centres, faces_where, lattice, mesh_case
from support import ROOT, SIGMA, CommandTest

GRAY = {"medium": {"temperature": 1000, "absorption": 1}, "walls.all.temperature": 0, "solver.scheme": "dmfs",
        "solver.estimate": False}
EMITTED = SIGMA * 1000**4
SIDES = {2: [[0, 1], [1, 2], [2, 3], [3, 0]],
         3: [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]}


def merged(dimensions, count=6, warp=0.2):
    """A unit square or cube whose blocks of 2 × 2 (× 2) cells are each a notched cell and the one in its notch.
    Returns the vertices, and [ring, owner, neighbour] for each face, with the boundary last."""
    vertices, cells = lattice(*dimensions * [np.linspace(0, 1, count + 1)])
    places = (vertices[cells].mean(axis=1) * count).astype(int)
    labels = np.unique(np.column_stack([places // 2, (places % 2).all(axis=1)]), axis=0, return_inverse=True)[1]
    faces = {}
    for label, cell in zip(labels.ravel(), cells):
        for ring in cell[SIDES[dimensions]].tolist():
            faces.setdefault(frozenset(ring), [ring]).append(label)
    inner = (vertices > 0) & (vertices < 1)
    vertices += inner * np.random.default_rng(1).uniform(-warp, warp, vertices.shape) / count
    return vertices, sorted(((face + [-1])[:3] for face in faces.values() if face[1:2] != face[2:]),
                            key=lambda face: face[2] < 0)


def two_steps():
    """Two L-shaped prisms that fill the unit cube, with concave hexagons on its walls."""
    outline = [(0, 0), (3, 0), (3, 2), (3, 3), (0, 3), (0, 1), (1.5, 1), (1.5, 2)]
    vertices = np.array([(x / 3, y / 3, z) for z in (0, 1) for x, y in outline], float)
    faces = {}
    for label, ring in enumerate(([0, 1, 2, 7, 6, 5], [5, 6, 7, 2, 3, 4])):
        for face in [ring, [i + 8 for i in ring]] + [[a, b, b + 8, a + 8] for a, b in zip(ring, ring[1:] + ring[:1])]:
            faces.setdefault(frozenset(face), [face]).append(label)
    return vertices, [(face + [-1])[:3] for face in faces.values()]


def face_case(keys, vertices, faces, base=0):
    rings, owner, neighbour = zip(*faces)
    case = molrad.Case(keys | {"solver.estimate": False})
    case.set_index_base(base)
    case.set_vertices(vertices)
    case.set_faces([len(ring) for ring in rings], np.concatenate(rings) + base, np.array(owner) + base,
                   np.array(neighbour) + base)
    return case


def name_sides(case, vertices, faces, base=0):
    for axis, end in itertools.product(range(vertices.shape[1]), (0, 1)):
        case.name_faces("xyz"[axis] + ("min", "max")[end],
                        [i + base for i, face in enumerate(faces) if (vertices[face[0], axis] == end).all()])
    return case


def refined(dimensions, count=4):
    """Plain quadrilaterals or hexahedra, of which every third is halved along each axis."""
    vertices, fine = lattice(*dimensions * [np.linspace(0, 1, 2 * count + 1)])
    coarse_vertices, coarse = lattice(*dimensions * [np.linspace(0, 1, count + 1)])
    numbers = (np.rint(2 * count * coarse_vertices) @ (2 * count + 1)**np.arange(dimensions)).astype(int)
    parents = (vertices[fine].mean(axis=1) * count).astype(int) @ count**np.arange(dimensions)
    return vertices, np.vstack([numbers[coarse][np.arange(len(coarse)) % 3 > 0], fine[parents % 3 == 0]])


def cube_flux():
    """At the middle of a cold, black wall of the unit cube with an absorption of 1, by the midpoint rule."""
    sine, azimuth = np.meshgrid(np.sqrt((np.arange(400) + 0.5) / 400), (np.arange(200) + 0.5) / 200 * np.pi / 4)
    return EMITTED * np.mean(1 - np.exp(-np.minimum(1 / np.sqrt(1 - sine**2), 0.5 / (sine * np.cos(azimuth)))))


def vtu(vertices, faces, encoding):
    cells = [[i for i, face in enumerate(faces) if cell in face[1:]] for cell in range(max(f[1] for f in faces) + 1)]
    points = [sorted({point for i in cell for point in faces[i][0]}) for cell in cells]
    rows = {("connectivity", "offsets"): points}
    if encoding == "faces":
        rows["faces", "faceoffsets"] = [[len(cell)] + [n for i in cell for n in [len(faces[i][0])] + faces[i][0]]
                                        for cell in cells]
    else:
        rows["face_connectivity", "face_offsets"] = [face[0] for face in faces]
        rows["polyhedron_to_faces", "polyhedron_offsets"] = cells
    arrays = {"types": len(cells) * [42]}
    for (name, ends), lists in rows.items():
        arrays |= {name: np.concatenate(lists), ends: np.cumsum([len(row) for row in lists])}
    return (f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="{len(vertices)}" '
            f'NumberOfCells="{len(cells)}"><Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">'
            + " ".join(map(str, vertices.ravel())) + "</DataArray></Points><Cells>"
            + "".join(f'<DataArray type="Int64" Name="{name}" format="ascii">{" ".join(map(str, values))}</DataArray>'
                      for name, values in arrays.items()) + "</Cells></Piece></UnstructuredGrid></VTKFile>")


class FromFaces(CommandTest):
    def test_the_hosts_order_and_base_are_kept(self):
        for dimensions, base in ((2, 0), (3, 1)):
            vertices, faces = merged(dimensions, 4, warp=0)
            faces = [faces[i] for i in np.random.default_rng(2).permutation(len(faces))]
            solver = molrad.Solver(name_sides(face_case(GRAY, vertices, faces, base), vertices, faces, base))
            assert_allclose(solver.cells["volume"], 2**dimensions * [(2**dimensions - 1) / 4**dimensions, 4.0**-dimensions])
            assert_allclose(centres(solver.faces, "xyz"[:dimensions]),
                            [vertices[ring].mean(axis=0) for ring, _, neighbour in faces if neighbour < 0], atol=1e-4)
            self.assertEqual(solver.solve().warnings, [])

    def test_a_concave_polygon_on_a_wall_is_one_face(self):
        vertices, faces = two_steps()
        solver = molrad.Solver(face_case(GRAY, vertices, faces))
        assert_allclose(solver.cells["volume"], [0.5, 0.5])
        assert_allclose(solver.faces["area"], [0.5, 0.5, 1, 2 / 3, 1 / 3, 0.5, 0.5, 1 / 3, 1, 2 / 3])

    def test_two_boundary_faces_on_the_same_vertices_are_a_thin_wall(self):
        vertices, cells = lattice([0, 1, 3], [0, 1], [0, 1])
        case = face_case(GRAY, vertices, [[ring, cell, -1] for cell in (1, 0) for ring in cells[cell][SIDES[3]]])
        case.name_faces("right", range(6))
        case.name_faces("left", range(6, 12))
        solver = molrad.Solver(case)
        self.assertEqual(solver.wall_of_faces, 6 * ["right"] + 6 * ["left"])
        assert_allclose(solver.faces["area"], [2, 2, 2, 1, 2, 1] + 6 * [1])

    def test_faces_that_are_left_out_are_told_of(self):
        vertices, cells = lattice([0, 1], [0, 1], [0, 1])
        case = mesh_case(GRAY, vertices, cells, floor=faces_where(vertices, cells, lambda x, y, z: z == 0))
        self.assertIn("5 of the boundary's faces were given to no wall", "".join(case.solve().warnings))
        case["walls.boundary.temperature"] = 0
        self.assertNotIn("no wall", "".join(case.solve().warnings))

    def test_bad_faces_are_refused(self):
        vertices, faces = two_steps()
        for changed, cause in ((faces[1:], "cell 0 is not closed"), ([[[0, 1], 0, -1]] + faces, "face 0 has 2 corners"),
                               ([[[0, 1, 16], 0, -1]] + faces, "the vertex 16"),
                               ([[[0, 1, 2], -1, 0]] + faces, "the owner -1"),
                               ([[[0, 1, 2], 1, 1]] + faces, "that is its owner"),
                               ([[[0, 1, 2], 3, -1]] + faces, "cell 2 has fewer than 4 faces")):
            with self.assertRaisesRegex(molrad.InputError, cause):
                face_case(GRAY, vertices, changed)
        case = face_case(GRAY, vertices, faces)
        case.name_faces("floor", [0])
        for numbers, cause in (([4], "no boundary face"), ([-1], "no boundary face"), ([0], "floor already")):
            with self.assertRaisesRegex(molrad.InputError, cause):
                case.name_faces("roof", numbers)


class Solving(CommandTest):
    def test_rays_find_the_flux_in_a_cube(self):
        keys = GRAY | {"probes.middle": {"wall": "boundary", "at": [0.5, 0.5, 0]}, "check.standard_error": 0.002}
        for case in (face_case(keys, *merged(3, 4)), mesh_case(keys, *refined(3, 2))):
            checked = case.check().summary["probes"]["middle"]["check"]
            self.assert_close(checked["incident_flux"]["value"], cube_flux(), 0.01)

    def test_a_sweep_keeps_equilibrium(self):
        keys = GRAY | {"walls.all.temperature": 1000}
        for case in (face_case(keys, *merged(3, 4)), face_case(keys, *two_steps()), mesh_case(keys, *refined(3))):
            assert_allclose(case.solve().field("incident_radiation"), 4 * EMITTED, rtol=1e-5)

    def test_rays_through_concave_cells_integrate_a_linear_source(self):
        """The same wall faces send the same rays, whether the cells behind them are merged or not."""
        for dimensions, axis in ((2, None), (2, "y"), (3, None)):
            keys = {"medium": {"temperature": f"1000*(1 + 3*{'z' if axis else 'x'})^0.25", "absorption": 1},
                    "walls.all.temperature": 0, "solver.method": "dtm", "geometry.axis": axis}
            fluxes = []
            for case in (face_case(keys, *merged(dimensions, 4, warp=0)),
                         mesh_case(keys, *lattice(*dimensions * [np.linspace(0, 1, 5)]))):
                fluxes.append(np.sort(case.solve().wall_field("incident_flux")))
            assert_allclose(*fluxes, rtol=0.003)

    def test_hanging_nodes_leave_no_wall(self):
        for dimensions in (2, 3):
            solver = molrad.Solver(mesh_case(GRAY, *refined(dimensions)))
            self.assert_close(solver.faces["area"].sum(), 2 * dimensions, 1e-12)
            self.assert_close(solver.cells["volume"].sum(), 1, 1e-12)

    def test_conduction_is_exact_for_a_linear_temperature(self):
        keys = {"medium.absorption": 0, "walls.all": {"temperature": "300 + 100*x + 50*y", "emissivity": 1},
                "energy": {"solve": "steady", "conductivity": 10}, "solver.scheme": "step",
                "probes.p.at": [0.37, 0.61, 0.42]}
        for case in (face_case(keys, *merged(3)), mesh_case(keys, *refined(3))):
            result = case.solve()
            assert_allclose(result.field("temperature"), 300 + 100 * result.field("x") + 50 * result.field("y"), atol=0.01)
            self.assert_close(result.summary["probes"]["p"]["temperature"], 367.5, 3e-5)


class Files(CommandTest):
    def load(self, path):
        return molrad.Case(GRAY | {"geometry": {"shape": "mesh", "file": str(path)}})

    def test_both_encodings_and_the_results_give_the_same_mesh(self):
        for mesh in (merged(3, 4), two_steps()):
            result = face_case(GRAY, *mesh).solve()
            result.write(self.folder / "out")
            written = meshio.read(self.folder / "out/field.vtu")
            self.assertEqual(sum(len(block.data) for block in written.cells), max(face[1] for face in mesh[1]) + 1)
            for path in (self.write(vtu(*mesh, "faces"), "old.vtu"), self.write(vtu(*mesh, "numbers"), "new.vtu"),
                         self.folder / "out/field.vtu"):
                assert_allclose(self.load(path).solve().field("div_q"), result.field("div_q"), rtol=1e-6)

    def test_a_cube_that_vtk_wrote_as_a_polyhedron(self):
        summary = self.load(ROOT / "tests/command/file_cases/polyhedron/m.vtu").solve().summary
        self.assert_close(summary["walls"]["boundary"]["area"], 6, 1e-12)
        cube = mesh_case(GRAY, *lattice([0.0, 1.0], [0.0, 1.0], [0.0, 1.0])).solve()
        self.assert_close(summary["gas_loss"], cube["gas_loss"], 0.005)

    def test_polygons_are_written_and_read(self):
        result = face_case(GRAY, *merged(2)).solve()
        result.write(self.folder / "out")
        self.assertEqual({block.type[:7] for block in meshio.read(self.folder / "out/field.vtu").cells}, {"polygon", "quad"})
        assert_allclose(self.load(self.folder / "out/field.vtu").solve().field("div_q"), result.field("div_q"), rtol=1e-6)

    def test_bad_polyhedra_are_refused(self):
        vertices, faces = two_steps()
        for encoding in ("faces", "numbers"):
            for text, cause in ((vtu(vertices, faces[1:], encoding), "cell 0, a polyhedron, is not closed"),
                                (vtu(vertices[:-1], faces, encoding), "out of range"),
                                (vtu(vertices, faces, encoding).replace('offsets" f', 'ends" f').replace(
                                    '"ends"', '"offsets"'), "has polyhedra, but no array")):
                with self.assertRaisesRegex(molrad.InputError, cause):
                    self.load(self.write(text, "bad.vtu")).solve()
