"""What the Python module adds to molrad.h: types, exceptions and lifetimes."""

import copy
import re

import numpy as np
from numpy.testing import assert_allclose

import molrad
from molrad import _library
from support import ROOT, CommandTest, mixed_case


class Python(CommandTest):
    def test_it_declares_the_whole_header(self):
        header = (ROOT / "include/molrad.h").read_text(encoding="utf-8")
        counts = {name: 0 if arguments == "void" else arguments.count(",") + 1
                  for name, arguments in re.findall(r"^MOLRAD_API [^(]*molrad_(\w+)\(([^)]*)\)", header, re.M)}
        self.assertEqual(counts, {name: len(types) + 1 for name, types in _library.FALLIBLE.items()}
                         | {name: len(types) - 1 for name, types in _library.INFALLIBLE.items()})

    def test_it_has_the_version_of_configure(self):
        self.assertIn(f"AC_INIT([molrad], [{molrad.__version__}])", (ROOT / "configure.ac").read_text(encoding="utf-8"))

    def test_it_gives_what_the_command_gives(self):
        path = self.write(mixed_case("plane"))
        summary, field, walls = self.solve_tables(path, {"geometry.points": [4, 5], "medium.CO2": "7 %"})
        with molrad.Case.load(path) as case:
            case["geometry.points"], case["medium.CO2"] = np.array([4, 5]), "7 %"
            result = case.solve()
        self.assertEqual(result.summary["walls"], summary["walls"])
        assert_allclose(result.field("div_q"), [row["div_q"] for row in field], 1e-6)
        assert_allclose(result.wall_field("net_flux"), [row["net_flux"] for row in walls], 1e-6)
        self.assertEqual(result.wall_of_faces, [row["wall"] for row in walls])
        self.assertIn("The gas loses", str(result))

    def test_the_history_of_a_heated_gas(self):
        case = molrad.Case({"geometry": {"shape": "slab", "length": 1, "points": 3}, "medium.temperature": 300,
                            "walls.all.temperature": 300})
        with self.assertRaisesRegex(molrad.InputError, "no history"):
            case.solve().history("time")
        case["energy"] = {"solve": "transient", "duration": 2, "heat_source": 1000, "volumetric_heat_capacity": 10}
        result = case.solve()
        self.assertEqual(result.history("time")[-1], 2)
        assert_allclose(result.history("energy.mean_temperature"), 300 + 100 * result.history("time"), 1e-6)
        with self.assertRaisesRegex(molrad.InputError, "did you mean 'time'"):
            result.history("tme")

    def test_a_gas_and_the_texts(self):
        state = molrad.Case({"medium": {"temperature": np.float32(1000), "absorption": 2}, "geometry.length": 0.5})
        gas = molrad.Gas(state)
        assert_allclose([gas.emissivity, gas.planck_mean, gas.weights @ gas.absorption], [1 - np.exp(-1), 2, 2])
        self.assertIn("emissivity", molrad.describe_gas(state, as_json=True))
        self.assertIn("geometry.shape", molrad.describe_keys())
        self.assertTrue(molrad.Case.parse(molrad.example_case("slab")).solve()["converged"])
        self.assertRegex(molrad.version(), r"^\d+\.\d+")

    def test_strided_and_integer_arrays_are_converted(self):
        solver = molrad.Solver(molrad.Case(mixed_case("slab")))
        solver.cells["temperature"] = np.arange(500, 520)[::-2]
        solver.solve()
        assert_allclose(solver.cells["temperature"], range(519, 500, -2))

    def test_a_handle_that_is_gone_raises(self):
        with molrad.Solver(molrad.Case(mixed_case("slab"))) as solver:
            self.assertRaisesRegex(molrad.Error, "solve first", lambda: solver.result)
            first, second, cells = solver.solve(), solver.solve(), solver.cells
            self.assertRaisesRegex(molrad.Error, "later solve", str, first)
            self.assertTrue(second["converged"])
            self.assertRaises(TypeError, copy.copy, solver)
        for use in (lambda: second["converged"], lambda: cells["x"]):
            self.assertRaisesRegex(molrad.Error, "closed", use)

    def test_failures_carry_what_was_reached(self):
        case = molrad.Case(mixed_case("plane"))
        case.vary("medium.CO2", [0.1, 7])
        with self.assertRaises(molrad.InputError) as raised:
            case.study()
        self.assertEqual([run is None for run in raised.exception.result.results], [False, True])
        case["solver.tolerance"] = 1e-30
        for solve in (case.solve, molrad.Solver(case).solve):
            with self.assertRaises(molrad.ConvergenceError) as raised:
                solve()
            self.assertFalse(raised.exception.result["converged"])
        self.assertRaisesRegex(molrad.InputError, "null character", case.__setitem__, "title\0x", 1)

    def test_the_log_tells_of_each_step_to_an_accuracy(self):
        case = molrad.Case({"geometry": {"shape": "slab", "length": 1, "points": 5}, "solver.quadrature": "S2",
                            "medium": {"temperature": "1000 + 800*x", "absorption": 1}, "walls.all.temperature": 300})
        lines = []
        case.set_log(lines.append)
        case.solve()
        self.assertEqual(lines, [])
        case["solver.accuracy"] = 0.02
        case.solve()
        errors = [float(re.fullmatch(r"\d+ cells, \d+ directions .* error of about (\S+) %", line)[1]) for line in lines]
        self.assertGreater(errors[0], 2)
        self.assertLessEqual(errors[-1], 2)
        case.set_log(None)
        case.solve()
        self.assertEqual(len(lines), len(errors))

    def test_an_exception_in_the_callback_cancels_and_is_raised(self):
        case = molrad.Case(mixed_case("slab"))
        result = case.solve()
        case.set_progress(lambda fraction: 1 / 0)
        self.assertRaises(ZeroDivisionError, case.solve)
        self.assertRaises(molrad.Cancelled, result.write, self.folder, lambda fraction: True)
        self.assertEqual(list(self.folder.iterdir()), [])
