"""Large cases stop at a loose tolerance, with coarse directions and single precision.

Each case is solved with nothing set and with a tolerance of 1e-8, which takes none of those.
"""

import numpy as np

import molrad
from hosts import centres, faces_where, lattice, mesh_case
from meshes import HEXAHEDRA, geometry, mesh, moved, tilt
from support import SIGMA, CommandTest, long_running, sampled
from test_mesh_scheme import hexahedra, polyhedra, tetrahedra, warped_hexahedra
from test_mesh_solver import twist

FLAME = "600 + 1200*exp(-((x - 0.4)^2 + (y - 0.55)^2 + (z - 0.3)^2)/0.08)"
WALLS = {"walls.all.temperature": 400, "walls.all.emissivity": 0.6}
GRAY = {"medium.temperature": FLAME, "medium.absorption": 0.8, **WALLS}
REAL = {"medium.temperature": FLAME, "medium.H2O": 0.15, "medium.CO2": 0.08, **WALLS}

# This gives a small case the default of a large one.
LOOSE = {"solver.tolerance": 0.01}
TIGHT = {"solver.tolerance": 1e-8}


def lowest_precision():
    """Single precision needs AVX2."""
    return "double" if hexahedra(2, REAL).solve().summary["solver"]["simd"] == "none" else "single"


def of_file(path, **keys):
    return lambda settings: molrad.Case({"geometry": geometry(path, **keys), "solver.estimate": False} | settings)


def of_lattice(*axes, move=lambda *point: point, **walls):
    vertices, cells = lattice(*axes)
    faces = {name: faces_where(vertices, cells, holds) for name, holds in walls.items()}
    return lambda settings: mesh_case(settings, np.column_stack(move(*vertices.T)), cells, **faces)


def in_cells(solver):
    solver.cells["temperature"] = 600 + 1200 * np.exp(-((centres(solver.cells, "xyz") - 0.4)**2).sum(axis=1) / 0.08)


class DefaultTest(CommandTest):
    def assert_agree(self, loose, tight, precision=None):
        """Solves both. Fields that change sign agree within 1 % of their peak, and the others at every point."""
        found, expected = loose.solve(), tight.solve()
        self.assertEqual((found["solver.tolerance"], found.summary["solver"]["precision"]),
                         (0.01, precision or lowest_precision()))
        self.assertEqual((expected["solver.tolerance"], expected.summary["solver"]["precision"]), (1e-8, "double"))
        self.assertTrue(found.summary["converged"])
        self.assertLess(found["energy_imbalance"], 1e-5)
        for place, name in ("cells", "div_q"), ("vertices", "div_q"), ("faces", "net_flux"):
            values = getattr(tight, place)[name]
            np.testing.assert_allclose(getattr(loose, place)[name], values, 0, 0.01 * abs(values).max(), err_msg=name)
        for place, name in ("cells", "incident_radiation"), ("faces", "incident_flux"):
            np.testing.assert_allclose(getattr(loose, place)[name], getattr(tight, place)[name], 0.01, err_msg=name)
        return found, expected

    def compare(self, make, keys, loose=LOOSE, fill=None, **options):
        solvers = [molrad.Solver(make(keys | settings | {"solver.estimate": False})) for settings in (loose, TIGHT)]
        for solver in solvers if fill else ():
            fill(solver)
        return self.assert_agree(*solvers, **options)


class Cells(DefaultTest):
    def test_every_kind_of_cell_with_nothing_set(self):
        for cells, count, keys, fill in sampled((
                (hexahedra, 18, GRAY, None), (hexahedra, 7, REAL, in_cells),
                (warped_hexahedra, 18, GRAY, in_cells), (warped_hexahedra, 7, REAL, None),
                (tetrahedra, 10, GRAY, None), (tetrahedra, 4, REAL, in_cells),
                (polyhedra, 22, GRAY, in_cells), (polyhedra, 8, REAL, None))):
            with self.subTest(cells.__name__, count=count):
                self.compare(lambda settings: cells(count, settings), keys, {}, fill)

    @long_running
    def test_grids_with_nothing_set(self):
        for shape, keys in (({"shape": "box", "size": [1, 1, 1], "points": 14}, GRAY),
                            ({"shape": "box", "size": [1, 1, 1], "points": 7}, REAL)):
            for fill in None, in_cells:
                with self.subTest(shape, fill=fill):
                    self.compare(molrad.Case, keys | {"geometry": shape}, {}, fill, precision="double")

    def test_a_small_case_keeps_the_tight_default(self):
        solver = hexahedra(4, GRAY).solve().summary["solver"]
        self.assertEqual((solver["tolerance"], solver["precision"]), (1e-6, "double"))

    def test_tilted_black_walls(self):
        """They reflect a little, so even they must be iterated to a tolerance that is asked for."""
        keys = {"medium.temperature": "300 + 900*x*x", "medium.absorption": 0, "walls.all.temperature": 900}
        result = of_file(moved(tilt, "box", n=3))(keys | TIGHT | {"solver.quadrature": "S4"}).solve()
        np.testing.assert_allclose(result.field("incident_radiation"), 4 * SIGMA * 900**4, 1e-7)
        make, keys = of_file(moved(tilt, "box", n=4)), GRAY | {"walls.all.emissivity": 1}
        self.compare(make, keys)
        np.testing.assert_allclose(*(make(keys | settings).solve().wall_field("incident_flux") for settings in (LOOSE, TIGHT)), 0.01)

    def test_a_mesh_with_cycles(self):
        for keys in GRAY, REAL | {"gas.gray_gases": 8}:
            self.compare(of_file(moved(twist, "box", n=6, cells=HEXAHEDRA)), keys)

    def test_a_tilted_boundary_layer(self):
        """Its first cells are 10,000 times as wide as they are thick."""
        even = np.linspace(0, 1, 6)
        make = of_lattice(even, even, np.r_[0, np.geomspace(2e-5, 0.2, 9), even[2:]], move=tilt)
        for keys in GRAY, REAL:
            for fill in None, in_cells:
                with self.subTest(real=keys is REAL, fill=fill):
                    self.compare(make, keys, fill=fill)

    def test_a_tiny_and_a_huge_enclosure(self):
        for size, absorption in (1e-5, 1e5), (1e-5, 1), (1e4, 1e-4):
            with self.subTest(size=size, absorption=absorption):
                self.compare(of_lattice(*3 * [np.linspace(0, size, 6)]),
                             GRAY | {"medium.temperature": f"800 + 900*x/{size}", "medium.absorption": absorption})


class Boundaries(DefaultTest):
    def test_a_symmetry_plane_and_periodic_sides(self):
        for walls in {"walls.xmin.type": "symmetry"}, {"walls.xmin": {"type": "periodic", "partner": "xmax"}}:
            for keys in GRAY, REAL:
                with self.subTest(walls, real=keys is REAL):
                    self.compare(of_file(mesh("box", n=3)), keys | walls)

    @long_running
    def test_a_small_cold_load_between_mirror_like_walls(self):
        make = of_lattice(*3 * [np.linspace(0, 1, 8)], move=tilt,
                          load=lambda x, y, z: (z == 0) & (abs(x - 0.5) < 0.1) & (abs(y - 0.5) < 0.1))
        for gas in GRAY | {"medium.absorption": 0.01}, REAL:
            with self.subTest(real=gas is REAL):
                found, expected = self.compare(make, gas | {"walls.all.emissivity": 0.02, "walls.load.emissivity": 0.9,
                                                            "walls.all.temperature": 900, "walls.load.temperature": 300})
                self.assert_close(found["walls.load.net_power"], expected["walls.load.net_power"], 0.01)

    def test_the_dim_end_of_a_long_reflecting_duct(self):
        across = np.linspace(0, 1, 4)
        make = of_lattice(np.linspace(0, 20, 41), across, across, hot=lambda x, y, z: x == 0, far=lambda x, y, z: x == 20)
        found, expected = self.compare(make, {
            "medium.temperature": 0, "medium.absorption": 0.01, "walls.all.temperature": 0, "walls.all.emissivity": 0.1,
            "walls.hot.temperature": 1500, "walls.hot.emissivity": 1})
        self.assertLess(expected["walls.far.net_power"], -1e-3 * expected["walls.hot.net_power"])
        self.assert_close(found["walls.far.net_power"], expected["walls.far.net_power"], 0.01)

    def test_an_isothermal_enclosure(self):
        for keys in GRAY, REAL:
            result = of_file(moved(tilt, "box", n=3))(
                keys | LOOSE | {"medium.temperature": 1200, "walls.all.temperature": 1200}).solve()
            self.assertTrue(result.summary["converged"])
            self.assertLess(abs(result.wall_field("net_flux")).max(), 1e-9 * SIGMA * 1200**4)
            self.assertLess(abs(result.field("div_q")).max(), 1e-9 * result.field("emission").max())


class Settings(DefaultTest):
    def test_repeats_and_a_flame_that_goes_out(self):
        for keys in GRAY, REAL:
            solvers = [molrad.Solver(warped_hexahedra(5, keys | settings)) for settings in (LOOSE, TIGHT)]
            flame = np.exp(-((centres(solvers[0].cells, "xyz") - 0.4)**2).sum(axis=1) / 0.08)
            for rise in 1500, 1510, 1520, 1300, 5, 1500:
                with self.subTest(real=keys is REAL, rise=rise):
                    for solver in solvers:
                        solver.cells["temperature"] = 400 + rise * flame
                    self.assert_agree(*solvers)

    def test_two_threads(self):
        for count, keys in (18, GRAY), (7, REAL):
            self.compare(lambda settings: warped_hexahedra(count, settings), keys, {"solver.threads": 2}, in_cells)

    def test_without_vectors_the_same_iteration_is_in_double_precision(self):
        single, double = (warped_hexahedra(6, GRAY | LOOSE | {"solver.simd": simd}).solve() for simd in ("auto", "none"))
        self.assertEqual([result.summary["solver"]["precision"] for result in (single, double)],
                         [lowest_precision(), "double"])
        self.assertLessEqual(abs(single["solver.sweeps"] - double["solver.sweeps"]), 1)
        for keys in GRAY, REAL:
            self.compare(lambda settings: warped_hexahedra(5, settings), keys, LOOSE | {"solver.simd": "none"},
                         precision="double")

    def test_mol_and_dtm_keep_the_tight_default(self):
        expected = hexahedra(18, GRAY | TIGHT).solve()["gas_loss"]
        for method, relative in ("mol", 1e-5), ("dtm", 0.03):
            result = hexahedra(18, GRAY | {"solver.method": method}).solve()
            self.assertEqual((result["solver.tolerance"], result.summary["solver"]["precision"]), (1e-6, "double"))
            self.assert_close(result["gas_loss"], expected, relative)
