"""solver.subdivisions: the cells are split for the solve, and the results are on the mesh as it was given."""

import itertools

import numpy as np
from numpy.testing import assert_allclose

import molrad
from hosts import centres, faces_where, lattice, mesh_case
from meshes import HEXAHEDRA, HYBRID, MIXED, PRISMS, TETRAHEDRA, TRIANGLES, geometry, mesh, moved
from support import SIGMA, CommandTest
from test_mesh_solver import twist
from test_polyhedra import SIDES, face_case, merged, name_sides, refined, two_steps
from test_wedge_solver import section, wedge

POWER = SIGMA * 1000**4
S4 = {0.2958759: 2 / 3, 0.9082483: 1 / 3}  # the cosines to one axis, and their weights (Fiveland 1988)
UNEVEN = {"medium": {"temperature": "1000 + 400*sin(3*x)", "absorption": "1 + y"}, "solver.quadrature": "S4",
          "walls.all": {"temperature": "500 + 400*x*y", "emissivity": "0.6 + 0.2*sin(x)"}}


def from_file(path):
    return lambda keys: molrad.Case(keys | {"geometry": geometry(path())})


def from_faces(vertices, faces):
    return lambda keys: name_sides(face_case(keys, vertices, faces), vertices, faces)


def from_cells(vertices, cells):
    sides = {"xyz"[axis] + ("min", "max")[end]: faces_where(vertices, cells, lambda *at: at[axis] == end)
             for axis, end in itertools.product(range(vertices.shape[1]), (0, 1))}
    return lambda keys: mesh_case(keys, vertices, cells, **sides)


def trough(dimensions):
    """A cell like a U, in which no point sees all faces, and the one that it holds."""
    vertices, cells = lattice(np.linspace(0, 1, 4), *(dimensions - 1) * [np.linspace(0, 1, 3)])
    middles = vertices[cells].mean(axis=1)
    faces = {}
    for middle, cell in zip(middles, cells):
        for ring in cell[SIDES[dimensions]].tolist():
            faces.setdefault(frozenset(ring), [ring]).append(int(abs(middle[0] - 0.5) < 0.1 and middle[1] > 0.5))
    return vertices, [(face + [-1])[:3] for face in faces.values() if face[1:2] != face[2:]]


# Unit squares and cubes, with the walls xmin and so on.
SQUARES = {"triangles": from_file(lambda: mesh("rectangle", n=3, cells=TRIANGLES)),
           "quadrilaterals": from_file(lambda: mesh("rectangle", n=3, cells=MIXED)),
           "concave polygons": from_faces(*merged(2, 4)), "hanging nodes in a plane": from_cells(*refined(2, 2)),
           "a polygon without a centre": from_faces(*trough(2))}
CUBES = {"tetrahedra": from_file(lambda: mesh("box", n=2, cells=TETRAHEDRA)),
         "hexahedra": from_file(lambda: mesh("box", n=2, cells=HEXAHEDRA)),
         "prisms": from_file(lambda: mesh("box", n=2, cells=PRISMS)),
         "pyramids and others": from_file(lambda: mesh("box", n=2, cells=HYBRID)),
         "concave polyhedra": from_faces(*merged(3, 2, warp=0.1)), "hanging nodes": from_cells(*refined(3, 2)),
         "concave faces": from_faces(*two_steps())}
OTHERS = {"warped": from_file(lambda: moved(twist, "box", n=3, cells=HEXAHEDRA)),
          "a polyhedron without a centre": from_faces(*trough(3)), "wedge": lambda keys: wedge(keys, True),
          "baffle": lambda keys: molrad.Case(keys | {"geometry": geometry(mesh("baffled-duct")), "walls.baffle.emissivity": 0.5})}
MESHES = SQUARES | CUBES | OTHERS


def solve(make, keys, levels):
    return make(keys | {"solver.subdivisions": levels, "solver.estimate": False}).solve()


def mirrors(name):
    return {f"walls.{axis}{end}.type": "symmetry" for axis in ("y" if name in SQUARES else "yz") for end in ("min", "max")}


class Accuracy(CommandTest):
    def assert_second_order(self, errors):
        self.assertLess(errors[1], errors[0] / 3, errors)

    def test_a_layer_of_hot_gas(self):
        """Between cold walls and mirrors, the intensity in each direction is known."""
        for name, make in (SQUARES | CUBES).items():
            with self.subTest(name):
                errors = []
                for levels in (2, 3) if name in [*SQUARES, "concave polyhedra"] else (1, 2):
                    result = solve(make, {"medium": {"temperature": 1000, "absorption": 0.5}, "walls.all.temperature": 0,
                                          "solver.quadrature": "S4"} | mirrors(name), levels)
                    x = result.field("x")
                    exact = 2 * POWER * sum(weight * (2 - np.exp(-0.5 * x / cosine) - np.exp(-0.5 * (1 - x) / cosine))
                                            for cosine, weight in S4.items())
                    errors.append(np.abs(result.field("incident_radiation") / exact - 1).mean())
                self.assert_second_order(errors)

    def test_formulas_are_taken_on_the_fine_mesh(self):
        """Thin gas loses all that it emits."""
        profile = "1000*(1 + 3*x^2)^0.25"
        for name, make in (SQUARES | CUBES).items():
            with self.subTest(name):
                errors = []
                for levels in (1, 2):
                    result = solve(make, {"medium": {"temperature": profile, "absorption": 1e-7}, "walls.all.temperature": 0,
                                          "solver.quadrature": "S4"}, levels)
                    errors.append(abs(result.summary["gas_loss"] / (8e-7 * POWER) - 1))
                self.assert_second_order(errors)

    def test_a_flame_between_the_vertices(self):
        keys = {"medium": {"temperature": "300 + 1500*exp(-((x - 0.25)^2 + (y - 0.25)^2)/0.12^2)", "H2O": 0.2, "CO2": 0.1},
                "walls.all.temperature": 300, "solver.quadrature": "S4",
                "probes": {"gas": {"at": [0.25, 0.25]}, "wall": {"wall": "ymin", "at": [0.25, 0]}}}
        split = solve(from_cells(*lattice(*2 * [np.linspace(0, 1, 3)])), keys, 4).summary
        fine = solve(from_cells(*lattice(*2 * [np.linspace(0, 1, 33)])), keys, 0).summary
        self.assertEqual((split["solver"]["subdivisions"], split["solver"]["solved_cells"]), (4, 1024))
        self.assert_close(split["gas_loss"], fine["gas_loss"], 0.01)
        self.assert_close(split["probes"]["gas"]["div_q"], fine["probes"]["gas"]["div_q"], 0.03)
        self.assert_close(split["probes"]["wall"]["net_flux"], fine["probes"]["wall"]["net_flux"], 0.01)

    def test_each_wall_has_the_power_of_the_fine_mesh(self):
        keys = UNEVEN | {"walls.hot": {"part_of": "ymin", "where": "abs(x - 0.35) < 0.05", "temperature": 2000}}
        for method in ("sweep", "dtm", "cvfem"):
            keys["solver.method"] = method
            split = solve(from_cells(*lattice(*2 * [np.linspace(0, 1, 4)])), keys, 2).summary
            fine = solve(from_cells(*lattice(*2 * [np.linspace(0, 1, 13)])), keys, 0).summary
            for name, wall in fine["walls"].items():
                self.assert_close(split["walls"][name]["net_power"], wall["net_power"], 0.01, (method, name))

    def test_a_wedge_is_split_as_its_section(self):
        def keys(x, r):
            return {"medium": {"temperature": f"900 + 900*exp(-(({x} - 0.4)^2 + {r}^2)/0.1^2)", "absorption": 2},
                    "walls.all": {"temperature": f"400 + 500*{x}^2", "emissivity": 0.7},
                    "walls.hot": {"part_of": "boundary", "where": f"{x} < 0.28", "temperature": 1500}}
        solid = solve(lambda own: wedge(own, True), keys("x", "y") | {"probes.p.at": [0.43, 0.03, 0]}, 2).summary
        flat = solve(section, keys("z", "r") | {"probes.p.at": [0.03, 0.43]}, 2).summary
        self.assertEqual((solid["solver"]["solved_as"], solid["solver"]["solved_cells"]), ("section", 16 * 72))
        share = np.tan(np.radians(2.5)) / np.pi
        self.assert_close(solid["gas_loss"], share * flat["gas_loss"], 1e-3)
        self.assert_close(solid["walls"]["hot"]["net_power"], share * flat["walls"]["hot"]["net_power"], 1e-3)
        self.assert_close(solid["probes"]["p"]["div_q"], flat["probes"]["p"]["div_q"], 1e-3)

    def test_no_radiation_passes_a_baffle(self):
        """Its two faces have all their corners in common."""
        vertices, cells = lattice([0, 1, 2], [0, 1], [0, 1])
        for method in ("sweep", "dtm"):
            case = face_case({"medium": {"temperature": 0, "absorption": 0}, "walls": {"left": {"temperature": 1000}, "right": {"temperature": 0}},
                              "solver": {"method": method, "subdivisions": 2}},
                             vertices, [[ring, cell, -1] for cell in (0, 1) for ring in cells[cell][SIDES[3]]])
            case.name_faces("left", range(6))
            case.name_faces("right", range(6, 12))
            assert_allclose(np.sort(case.solve().wall_field("incident_flux")), 6 * [0] + 6 * [POWER], atol=1e-5 * POWER)

    def test_periodic_sides_of_a_uniform_layer_are_mirrors(self):
        keys = {"medium": {"temperature": "1000 + 500*x", "absorption": 1}, "walls.all.temperature": 0, "solver.quadrature": "S4"}
        make = SQUARES["triangles"]
        periodic = solve(make, keys | {"walls.ymin": {"type": "periodic", "partner": "ymax"}}, 2).summary
        self.assert_close(periodic["gas_loss"], solve(make, keys | mirrors("triangles"), 2).summary["gas_loss"], 1e-3)


class Invariants(CommandTest):
    def test_energy_is_conserved(self):
        for name, make in MESHES.items():
            with self.subTest(name):
                summary = solve(make, UNEVEN | {"solver.tolerance": 1e-10}, 1).summary
                self.assert_close(sum(wall["net_power"] for wall in summary["walls"].values()), summary["gas_loss"], 1e-6)

    def test_equilibrium(self):
        keys = UNEVEN | {"medium": {"temperature": 1000, "absorption": "1 + y"}, "solver.tolerance": 1e-10,
                         "walls.all": {"temperature": 1000, "emissivity": "0.6 + 0.2*sin(x)"}}
        for (name, make), method in itertools.product(MESHES.items(), ("sweep", "dtm")):
            with self.subTest((name, method)):
                result = solve(make, keys | {"solver.method": method, "solver.quadrature": "2x2"}, 1)
                assert_allclose(result.field("div_q"), 0, atol=1e-6 * POWER)
                assert_allclose(result.wall_field("net_flux"), 0, atol=1e-6 * POWER)
                assert_allclose(result.wall_field("incident_flux"), POWER, rtol=1e-6)

    def test_standard_cells_become_eight(self):
        for name in ("tetrahedra", "hexahedra", "prisms", "warped", "triangles"):
            solver = solve(MESHES[name], UNEVEN, 2).summary["solver"]
            self.assertEqual(solver["solved_cells"], (16 if name in SQUARES else 64) * solver["cells"], name)

    def test_a_grid_ignores_the_key(self):
        result = molrad.Case({"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 1000, "absorption": 1},
                              "walls.all.temperature": 0, "solver.subdivisions": 1}).solve()
        self.assertIn("only a mesh is subdivided", "".join(result.warnings))


class GivenValues(CommandTest):
    def test_each_thin_cell_loses_its_own_emission(self):
        for name, medium in itertools.product(("quadrilaterals", "pyramids and others", "hanging nodes"),
                                              ({"absorption": 1e-8}, {"soot": 1e-14})):
            losses = []
            for levels in (0, 1):
                solver = molrad.Solver(MESHES[name]({"medium": medium, "walls.all.temperature": 0, "solver.quadrature": "S4",
                                                     "gas.model": "planck-mean", "solver.subdivisions": levels}))
                solver.cells["temperature"] = np.random.default_rng(1).uniform(500, 2000, len(solver.cells["volume"]))
                solver.solve()
                losses.append(solver.cells["div_q"])
            assert_allclose(*losses, rtol=1e-4, err_msg=name)

    def test_thick_cells_exchange_what_diffuses(self):
        """With σT⁴ = a (1 + x²), div q = -8a/(3κ)."""
        for levels in (1, 2):
            solver = molrad.Solver(from_cells(*lattice(*2 * [np.linspace(0, 1, 11)]))(
                {"medium.absorption": 400, "walls.all.temperature": "1000*(1 + x^2)^0.25", "solver.quadrature": "S4",
                 "solver.subdivisions": levels, "solver.tolerance": 1e-10}))
            at = centres(solver.cells, "xy")
            solver.cells["temperature"] = 1000 * (1 + at[:, 0]**2 + 0.1**2 / 12)**0.25
            solver.solve()
            assert_allclose(solver.cells["div_q"][(abs(at - 0.5) < 0.2).all(axis=1)], -8 * POWER / 1200, rtol=0.03)

    def test_a_host_changes_the_gas_and_the_walls(self):
        for name in ("tetrahedra", "wedge"):
            solver = molrad.Solver(MESHES[name]({"medium": {"temperature": 300, "absorption": 1}, "walls.all.temperature": 300,
                                                 "solver": {"quadrature": "S4", "subdivisions": 1}}))
            for place, temperature in ((solver.vertices, 800), (solver.cells, 1200), (solver.vertices, 1000)):
                place["temperature"] = np.full(len(place["x"]), temperature)
                solver.faces["temperature"] = np.full(len(solver.faces["area"]), temperature)
                assert_allclose(solver.solve().wall_field("incident_flux"), SIGMA * temperature**4, rtol=1e-5)

    def test_radiative_equilibrium_of_a_layer(self):
        """It passes 0.5534 of the walls' difference at an optical thickness of 1 (Heaslet and Warming 1965)."""
        for name in ("triangles", "hexahedra"):
            summary = solve(MESHES[name], {"medium.absorption": 1, "energy.solve": "steady", "solver.quadrature": "S8",
                                           "walls.xmin.temperature": 1000, "walls.xmax.temperature": 0} | mirrors(name), 1).summary
            self.assert_close(summary["walls"]["xmax"]["net_power"], 0.5534 * POWER, 0.01, name)

    def test_an_adiabatic_wall_takes_nothing(self):
        summary = solve(SQUARES["quadrilaterals"], {"medium": UNEVEN["medium"], "walls.all.temperature": 300,
                                                    "walls.ymin": {"heat_flux": 0, "emissivity": "0.3 + 0.5*x^2"}}, 2).summary
        self.assertLess(abs(summary["walls"]["ymin"]["net_power"]), 1e-5 * summary["gas_loss"])
        self.assert_close(sum(wall["net_power"] for wall in summary["walls"].values()), summary["gas_loss"], 1e-5)
