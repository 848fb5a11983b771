"""The map of sensitivities against a solver in which one cell or face is warmed at a time."""

import numpy as np
from numpy.testing import assert_allclose

import molrad
from hosts import lattice
from support import CommandTest, read_table
from vtu_files import piece, vtu


class SingleCells(CommandTest):
    def test_each_row_is_a_derivative(self):
        """The solver keeps its gray gases, so the default gas model can be differenced."""
        vertices, cells = lattice(np.linspace(0, 1, 7), np.linspace(0, 0.5, 5))
        temperatures = np.random.default_rng(1).uniform(1000, 1500, len(cells))
        path = self.write(vtu(piece([(x, y, 0.0) for x, y in vertices.tolist()], [(9, cell) for cell in cells.tolist()],
                                    None, {"T": temperatures.tolist()})), "mesh.vtu")
        case = molrad.Case({"geometry": {"shape": "mesh", "file": str(path)},
                            "medium": {"temperature": {"file": str(path)}, "H2O": 0.2, "CO2": 0.1, "scattering": 1},
                            "walls.all": {"temperature": 700, "emissivity": 0.5},
                            "probes": {"w": {"wall": "boundary", "at": [0.4, 0]}, "g": {"at": [0.55, 0.3]}},
                            "solver": {"estimate": False, "quadrature": "S4", "tolerance": 1e-10}})
        names = "probes.w.net_flux", "probes.g.incident_radiation", "gas_loss"
        solver = molrad.Solver(case)
        solver.solve()

        def differences(place, index):
            given, values = place["temperature"].copy(), []
            for step in 0.1, -0.1:
                place["temperature"] = given + step * (np.arange(len(given)) == index)
                result = solver.solve()
                values.append(np.array([result[name] for name in names]))
            place["temperature"] = given
            return (values[0] - values[1]) / 0.2

        expected = {"cells.csv": np.array([differences(solver.cells, i) for i in range(len(cells))]),
                    "walls.csv": np.array([differences(solver.faces, i) for i in range(len(solver.wall_of_faces))])}
        for column, name in enumerate(names):
            case.sensitivity(name).write(self.folder / "out")
            for table, values in expected.items():
                found = [row["sensitivity"] for row in read_table(self.folder / "out" / table)]
                with self.subTest(name=name, table=table):
                    assert_allclose(found, values[:, column], rtol=0.01, atol=1e-5 * abs(values[:, column]).max())
