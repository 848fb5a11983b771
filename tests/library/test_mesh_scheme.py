"""The default scheme on cells of every kind, from cell data: its order, and its thin and thick limits.

The references integrate along each direction of S4, so that only the error in space is left.
"""

import numpy as np

import molrad
from hosts import centres, lattice, mesh_case
from manufactured import GAUSS, S4_IN_SPACE, WALL, cube_excess
from support import SIGMA, CommandTest, long_running

SIDES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
KEYS = {"medium": {"temperature": WALL, "absorption": 1}, "walls.all.temperature": WALL,
        "solver": {"quadrature": "S4", "threads": 1, "estimate": False}}


def shaken(vertices, count, warp):
    inner = (vertices > 0) & (vertices < 1)
    return vertices + inner * np.random.default_rng(1).uniform(-warp, warp, vertices.shape) / count


def hexahedra(count, keys=KEYS, warp=0.0):
    vertices, cells = lattice(*3 * [np.linspace(0, 1, count + 1)])
    return mesh_case(keys, shaken(vertices, count, warp), cells)


def warped_hexahedra(count, keys=KEYS):
    return hexahedra(count, keys, warp=0.2)


def tetrahedra(count, keys=KEYS):
    vertices, cells = lattice(*3 * [np.linspace(0, 1, count + 1)])
    parts = [[0, a, b, 6] for a, b in zip((1, 2, 3, 7, 4, 5), (2, 3, 7, 4, 5, 1))]
    return mesh_case(keys, shaken(vertices, count, 0.15), cells[:, parts].reshape(-1, 4))


def polyhedra(count, keys=KEYS):
    """Warped rhombic dodecahedra: every other cube, with a pyramid from each cube around it."""
    vertices, cells = lattice(*3 * [np.linspace(0, 1, count + 1)])
    middles = vertices[cells].mean(axis=1)
    is_kept = (middles * count).astype(int).sum(axis=1) % 2 == 0
    cubes_at = {}
    for cube, cell in enumerate(cells):
        for ring in cell[SIDES].tolist():
            cubes_at.setdefault(frozenset(ring), [ring]).append(cube)
    faces, labels = {}, {}
    for key, (ring, *cubes) in cubes_at.items():
        label = labels.setdefault(next((cube for cube in cubes if is_kept[cube]), key), len(labels))
        if len(cubes) == 1:
            faces[key] = [ring, label]
        for cube in cubes:
            for a, b in zip(ring, ring[1:] + ring[:1]) if not is_kept[cube] else ():
                triangle = [a, b, len(vertices) + cube]
                faces.setdefault(frozenset(triangle), [triangle]).append(label)
    rings, owner, neighbour = zip(*((face + [-1])[:3] for face in faces.values()))
    case = molrad.Case(keys)
    case.set_vertices(shaken(np.vstack([vertices, middles]), count, 0.1))
    case.set_faces([len(ring) for ring in rings], np.concatenate(rings), owner, neighbour)
    return case


def solve(case, temperature, absorption):
    """The cells' centres and div q, for two functions of the position."""
    solver = molrad.Solver(case)
    points = centres(solver.cells, "xyz")
    solver.cells["temperature"] = temperature(points)
    solver.cells["absorption"] = absorption(points)
    result = solver.solve()
    return points, solver.cells["div_q"], result.summary


def flame(points):
    """It is flat at the walls, so there is no boundary layer for the cells to miss."""
    return np.sin(np.pi * points).prod(axis=-1)**4


def flame_temperature(points):
    return WALL + 1000 * flame(points)


def flame_div_q(points, peak):
    """I_b - I is the integral of exp(-τ) over the fall of I_b along a ray, back to the wall, where I is I_b.
    Beyond an optical depth of 15 nothing is left of it."""
    def absorption(at):
        return peak * (0.2 + 0.8 * flame(at))

    total = 0
    for direction in np.array(S4_IN_SPACE):
        lengths = ((points - (direction < 0)) / direction).min(axis=1)
        steps = np.minimum(lengths, 15 / absorption(points))[:, None] * np.linspace(0, 1, 101)**2
        along = points[:, None] - steps[..., None] * direction
        depths = np.diff(steps) * absorption((along[:, 1:] + along[:, :-1]) / 2)
        power = SIGMA * flame_temperature(along)**4
        passed = np.exp(depths - np.cumsum(depths, axis=1)) * -np.expm1(-depths) / depths
        total -= (np.diff(power) * passed).sum(axis=1)
    return 4 * absorption(points) * total / len(S4_IN_SPACE)


def manufactured_error(case, absorption=2.0):
    """The root mean square over all cells of the error of div q, relative to that of div q."""
    points, div_q, _ = solve(case, lambda at: WALL * (1 + cube_excess(*at.T))**0.25,
                             lambda at: np.full(len(at), absorption))
    excess = cube_excess(*points.T)
    for direction in np.array(S4_IN_SPACE):
        lengths = ((points - (direction < 0)) / direction).min(axis=1)
        for node, weight in GAUSS:
            s = node * lengths
            excess -= (absorption * weight * lengths * np.exp(-absorption * s) / len(S4_IN_SPACE) *
                       cube_excess(*(points - s[:, None] * direction).T))
    exact = 4 * absorption * SIGMA * WALL**4 * excess
    return np.linalg.norm(div_q - exact) / np.linalg.norm(exact)


def flame_errors(case, peak):
    """The mean and the largest error of div q in some of the cells, in % of its peak."""
    points, div_q, _ = solve(case, flame_temperature, lambda at: peak * (0.2 + 0.8 * flame(at)))
    chosen = np.random.default_rng(3).permutation(len(points))[:600]
    errors = np.abs(div_q[chosen] - flame_div_q(points[chosen], peak))
    scale = 100 / flame_div_q(np.full((1, 3), 0.5), peak)[0]
    return scale * errors.mean(), scale * errors.max()


class CellData(CommandTest):
    def test_the_order_is_two(self):
        for cells in (hexahedra, warped_hexahedra, tetrahedra, polyhedra):
            with self.subTest(cells.__name__):
                self.assertGreater(np.log2(manufactured_error(cells(8)) / manufactured_error(cells(16))), 1.7)

    @long_running
    def test_thick_cells(self):
        """By the cells' optical thickness at the flame's peak. `step` errs by 66 and 670 % on average."""
        for cells, count, size, bounds in (
                (hexahedra, 41, 1 / 41, {0.07: (0.01, 0.1), 0.7: (0.12, 1.0), 7: (0.23, 1.6), 70: (0.20, 1.0)}),
                (warped_hexahedra, 35, 1 / 35, {0.07: (0.01, 0.1), 0.7: (0.16, 1.6), 7: (1.4, 8.5), 70: (2.9, 16)}),
                (tetrahedra, 19, 1 / 35, {0.07: (0.03, 0.2), 0.7: (0.47, 2.7), 7: (7.3, 51), 70: (17, 200)}),
                (polyhedra, 26, 1 / 21, {0.07: (0.02, 0.2), 0.7: (0.29, 2.9), 7: (1.7, 12), 70: (3.2, 16)})):
            case = cells(count)
            for thickness, (mean, largest) in bounds.items():
                with self.subTest((cells.__name__, thickness)):
                    errors = flame_errors(case, thickness / size)
                    self.assertLess(errors[0], mean)
                    self.assertLess(errors[1], largest)

    def test_a_thin_cell_loses_its_own_emission(self):
        random = np.random.default_rng(4)
        for cells in (warped_hexahedra, tetrahedra, polyhedra):
            for scheme in ("linear", "step", "dmfs"):
                with self.subTest((cells.__name__, scheme)):
                    solver = molrad.Solver(cells(4, KEYS | {"walls.all.temperature": 0, "solver.scheme": scheme}))
                    solver.cells["temperature"] = temperature = random.uniform(500, 2000, len(solver.cells))
                    solver.cells["absorption"] = absorption = 10**random.uniform(-9, -5, len(solver.cells))
                    solver.solve()
                    np.testing.assert_allclose(solver.cells["div_q"], 4 * absorption * SIGMA * temperature**4, 0.005)

    def test_mol_solves_the_same_equations(self):
        keys = KEYS | {"walls.all.emissivity": 0.5, "solver.tolerance": 1e-9}
        for cells in (warped_hexahedra, tetrahedra, polyhedra):
            with self.subTest(cells.__name__):
                by_mol, by_sweep = (solve(cells(4, keys | {"solver.method": method}), flame_temperature,
                                          lambda at: 1 + 30 * flame(at))[1] for method in ("mol", "sweep"))
                np.testing.assert_allclose(by_mol, by_sweep, 0, 1e-7 * by_sweep.max())

    def test_rough_thick_gas_conserves_energy(self):
        random = np.random.default_rng(5)
        for cells in (warped_hexahedra, tetrahedra, polyhedra):
            with self.subTest(cells.__name__):
                _, _, summary = solve(cells(6, KEYS | {"solver.quadrature": "LC11", "walls.all.emissivity": 0.5,
                                                       "solver.tolerance": 1e-10}),
                                      lambda at: random.uniform(300, 2000, len(at)),
                                      lambda at: 10**random.uniform(-2, 3, len(at)))
                self.assert_close(sum(wall["net_power"] for wall in summary["walls"].values()), summary["gas_loss"], 1e-7)

    def test_thick_scattering_diffuses_as_on_a_grid(self):
        """Each cell is five free paths thick."""
        keys = KEYS | {"medium.scattering": 50, "solver.method": "sweep"}

        def summary(case):
            return solve(case, flame_temperature, lambda at: np.full(len(at), 0.5))[2]

        expected = summary(molrad.Case(keys | {"geometry": {"shape": "box", "size": [1, 1, 1], "points": 21}}))
        on_grid = summary(molrad.Case(keys | {"geometry": {"shape": "box", "size": [1, 1, 1], "points": 11}}))
        self.assert_close(on_grid["gas_loss"], expected["gas_loss"], 0.05)
        self.assertLess(max(on_grid["solver"]["sweeps"], expected["solver"]["sweeps"]), 30)
        for cells in (warped_hexahedra, tetrahedra, polyhedra):
            with self.subTest(cells.__name__):
                found = summary(cells(10, keys))
                self.assert_close(found["gas_loss"], expected["gas_loss"], 0.05)
                self.assertLess(found["solver"]["sweeps"], 30)
