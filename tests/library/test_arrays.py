"""Grids and meshes from arrays, and the order of cells, vertices and faces."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import molrad
from hosts import centres, faces_where, lattice, mesh_case
from meshes import geometry, mesh
from references import REFERENCE
from support import SIGMA, CommandTest

GRAY = {"medium": {"temperature": 1000, "absorption": 1}, "walls.all.temperature": 0}
X, Y, Z = [0, 0.1, 0.4, 1], [0, 0.3, 0.5], [0, 0.2, 0.3, 0.7, 0.8]


def middles(points):
    return np.convolve(points, [0.5, 0.5], "valid")


class Grids(CommandTest):
    def test_arrays_give_what_the_keys_give(self):
        for shape, axes, keys in (
                ("slab", {"x": X}, {"length": 1}), ("cylinder", {"r": Y, "z": X}, {"radius": 0.5, "length": 1}),
                ("box", {"x": X, "y": Y}, {"size": [1, 0.5]}),
                ("box", {"x": X, "y": Y, "z": Z}, {"size": [1, 0.5, 0.8]})):
            case = molrad.Case(GRAY | {"geometry": {"shape": "slab", "points": 9}})
            case.set_grid(shape, *axes.values())
            keyed = molrad.Case(GRAY | {"geometry": {"shape": shape, "grid": axes, **keys}})
            assert_array_equal(case.solve().field("div_q"), keyed.solve().field("div_q"))

    def test_the_order_is_the_headers_and_patches_cut_no_face(self):
        case = molrad.Case(GRAY | {"walls.spot": {"part_of": "xmin", "where": "y < 0.2", "temperature": 900}})
        case.set_grid("box", X, Y, Z)
        solver = molrad.Solver(case)
        assert_allclose(centres(solver.vertices, "xyz"), lattice(X, Y, Z)[0], atol=1e-15)
        assert_allclose(centres(solver.cells, "xyz"), lattice(*map(middles, (X, Y, Z)))[0])
        assert_allclose(solver.cells["volume"], lattice(*map(np.diff, (X, Y, Z)))[0].prod(axis=1))
        sides = [lattice(*([end] if other is axis else middles(other) for other in (X, Y, Z)))[0]
                 for axis in (X, Y, Z) for end in (0, axis[-1])]
        assert_allclose(centres(solver.faces, "xyz"), np.vstack(sides), atol=1e-4)
        self.assertEqual(solver.wall_of_faces[:9], 4 * ["spot", "xmin"] + ["xmax"])
        self.assertGreater(len(solver.solve().wall_of_faces), len(solver.faces))

    def test_bad_points_are_refused(self):
        case = molrad.Case(GRAY)
        case.set_grid("slab", X)
        for arguments, cause in (
                (("slab", [0, 0.5, 0.4]), "point 2 along x"), (("slab", [0, np.nan]), "point 1 along x"),
                (("cylinder", Y, [1, 2]), "starts at z = 1 m"), (("slab", [0]), "1 points along x"),
                (("box", X, [], Z), "0 points along y"), (("cylinder", X), r"cylinder \(r, z\)"),
                (("mesh", X, Y, Z), "not 'mesh'"), (("slab", [X, X]), "shape")):
            self.assertRaisesRegex(molrad.InputError, cause, case.set_grid, *arguments)
        assert_array_equal(case.solve().field("x"), X)


class Meshes(CommandTest):
    def test_a_cube_solves_checks_and_varies(self):
        vertices, cells = lattice(*3 * [np.linspace(0, 1, 9)])
        probes = {"gas": {"at": [0.5, 0.5, 0.5]}, "wall": {"wall": "floor", "at": [0.5, 0.5, 0]}}
        case = mesh_case(GRAY | {"probes": probes, "check.standard_error": 0.01}, vertices, cells,
                         floor=faces_where(vertices, cells, lambda x, y, z: z == 0))
        vertices[:] = cells[:] = 0
        result = case.check()
        for name, exact in zip(("probes.gas{}.div_q", "probes.wall{}.net_flux"), REFERENCE["cube"]):
            self.assert_close(result[name.format("")], exact, 0.03)
            self.assert_close(result[name.format(".check") + ".value"], exact, 0.04)
        self.assert_close(result["walls.boundary.area"], 5, 1e-12)
        case.vary("medium.temperature", [1000, 2000])
        cool, hot = (run["gas_loss"] for run in case.study().results)
        self.assert_close(hot, 16 * cool, 1e-12)

    def test_every_kind_of_cell_in_the_stated_corner_order(self):
        cube = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
        case = molrad.Case(GRAY)
        case.set_index_base(1)
        case.set_vertices(cube + [[0.5, 0.5, 2], [2, 0, 0], [2, 0, 1], [1, 0, 2]])
        for corners in ([5, 6, 7, 8, 9], [1, 2, 3, 4, 5, 6, 7, 8], [6, 11, 7, 12], [2, 10, 3, 6, 11, 7]):
            case.add_cells(corners)
        solver = molrad.Solver(case)
        assert_allclose(solver.cells["volume"], [1 / 3, 1, 1 / 6, 1 / 2])
        self.assertNotIn("inside out", str(solver.solve().warnings))

    def test_a_shuffled_mesh_keeps_the_hosts_order(self):
        random = np.random.default_rng(1)
        vertices, cells = lattice(X, Y, Z)
        places = random.permutation(len(vertices) + 1)  # one vertex is in no cell
        vertices, cells = np.vstack([vertices, [9, 9, 9]])[np.argsort(places)], random.permutation(places[cells])
        faces = random.permutation(np.vstack([faces_where(vertices, cells, lambda x, y, z: x == 0),
                                              faces_where(vertices, cells, lambda x, y, z: z == 0)]))
        case = mesh_case({"medium.absorption": 1e-9}, vertices, cells)
        names = ["odd" if i % 2 else "even" for i in range(len(faces))]
        for name, face in zip(names, faces):
            case.add_faces(name, face)
        solver = molrad.Solver(case)
        self.assertEqual(solver.wall_of_faces, names + (52 - len(faces)) * ["boundary"])
        assert_allclose(centres(solver.cells, "xyz"), vertices[cells].mean(axis=1))
        assert_allclose(centres(solver.faces, "xyz")[:len(faces)], vertices[faces].mean(axis=1), atol=1e-15)

        gas, walls = random.uniform(500, 1500, len(vertices)), random.uniform(500, 1500, 52)
        solver.vertices["temperature"] = np.where(vertices[:, 0] == 9, np.nan, gas)
        solver.faces["temperature"] = walls
        solver.solve()
        assert_allclose(solver.vertices["emission"], np.where(vertices[:, 0] == 9, 0, 4e-9 * SIGMA * gas**4))
        assert_allclose(solver.faces["incident_flux"] - solver.faces["net_flux"], SIGMA * walls**4)
        assert_allclose(solver.faces["net_flux_slope"], -4 * SIGMA * walls**3)

    def test_a_section_in_millimetres_with_faces_on_its_axis(self):
        vertices, cells = lattice(np.linspace(0, 3000, 7), np.linspace(0, 500, 4))
        case = mesh_case(GRAY | {"geometry": {"axis": "x", "unit": "mm"}}, vertices, cells,
                         axis=faces_where(vertices, cells, lambda x, y: y == 0),
                         side=faces_where(vertices, cells, lambda x, y: y == 500))
        solver = molrad.Solver(case)
        self.assertEqual(solver.wall_of_faces, 6 * [""] + 6 * ["side"] + 6 * ["boundary"])
        assert_allclose(solver.faces["area"][:12], 6 * [0] + 6 * [np.pi / 2])
        self.assert_close(solver.cells["volume"].sum(), 0.75 * np.pi, 1e-12)
        assert_allclose(centres(solver.vertices, "zr"), vertices / 1000)

    def test_each_side_of_a_baffle_is_a_face(self):
        vertices, cells = lattice([0, 1, 2], [0, 1])
        case = mesh_case({"medium.temperature": 0, "walls.screen.emissivity": 1}, vertices, cells,
                         screen=[[1, 4], [4, 1]], west=[[0, 3]], east=[[2, 5]])
        solver = molrad.Solver(case)
        self.assertEqual((len(solver.vertices), len(solver.faces)), (6, 8))
        solver.faces["temperature"] = [1000] + 7 * [0]
        solver.solve()
        west, east = solver.faces["incident_flux"][2:4]
        self.assert_close(west, (2**0.5 - 1) * SIGMA * 1e12, 0.1)  # by crossed strings
        self.assertEqual(east, 0)

    def test_a_mesh_file_keeps_its_order(self):
        path = mesh("furnace", "-format", "msh22", size=0.5)
        lines = path.read_text().splitlines()
        nodes = np.loadtxt(lines[lines.index("$Nodes") + 2:lines.index("$EndNodes")])[:, 1:]
        rows = [list(map(int, line.split())) for line in lines[lines.index("$Elements") + 2:lines.index("$EndElements")]]
        gas = int(next(line for line in lines if line.endswith('"gas"')).split()[1])
        cells = np.array([row[5:] for row in rows if row[1] == 4 and row[3] == gas]) - 1
        faces = np.array([row[5:] for row in rows if row[1] == 2]) - 1
        solver = molrad.Solver(molrad.Case({"geometry": geometry(path, gas="gas")}))
        self.assertEqual(len(solver.vertices), len(nodes))
        assert_allclose(centres(solver.vertices, "xyz")[cells], nodes[cells])
        assert_allclose(centres(solver.cells, "xyz"), nodes[cells].mean(axis=1))
        assert_allclose(centres(solver.faces, "xyz")[:len(faces)], nodes[faces].mean(axis=1), atol=1e-15)
        self.assertEqual(set(solver.wall_of_faces[len(faces):]), {"load"})

    def test_bad_arrays_are_refused_and_add_nothing(self):
        vertices, cells = lattice(X, Y)
        case = molrad.Case(GRAY)
        self.assertRaisesRegex(molrad.InputError, "vertices first", case.add_cells, cells)
        case.set_vertices(vertices)
        self.assertRaisesRegex(molrad.InputError, "has no cells", case.solve)
        case.add_cells(cells[:2])
        for call, arguments, cause in (
                (case.add_cells, [cells[2:] + 1], "cell 5 has the vertex 12.* 0 to 11"),
                (case.add_cells, [[0, 1, -1]], "cell 2 has the vertex -1"),
                (case.add_cells, [[0, 1, 2**32 + 4]], "no vertex 4294967300"),
                (case.add_cells, [[0, 1, 2, 3, 4]], "5 corners.*3 or 4"), (case.add_cells, [[0, 1, 4.5]], "integers"),
                (case.add_faces, ["a", [0, 1, 2]], "3 corners.*expected 2"), (case.add_faces, ["", [0, 1]], "no name"),
                (case.set_vertices, [np.where(vertices == 0.4, np.inf, vertices)], "vertex 2: x is inf"),
                (case.set_vertices, [vertices.T], "12 coordinates"), (case.set_index_base, [2], "0 or 1")):
            self.assertRaisesRegex(molrad.InputError, cause, call, *arguments)
        case.add_cells(cells[2:])
        self.assert_close(case.solve().field("volume").sum(), 0.5, 1e-12)
        case.add_faces("a", [[0, 1], [0, 2]])
        self.assertRaisesRegex(molrad.InputError, "face 1, of the wall a, is no face of any cell", case.solve)
