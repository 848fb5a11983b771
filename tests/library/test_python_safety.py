"""Misuse of the Python module raises, Ctrl-C stops it, and a host's noise is clipped."""

import gc
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import molrad
from support import CommandTest, mixed_case

HOURS = {"geometry": {"shape": "box", "size": [1, 1, 1], "points": 16}, "gas.model": "snbck",
         "medium": {"temperature": "1000 + 500*x", "H2O": 0.1}, "walls.all": {"temperature": 400, "emissivity": 0.01},
         "solver.quadrature": "16x16", "solver.tolerance": 1e-12}


def slab(progress=None):
    case = molrad.Case(mixed_case("slab"))
    case.set_progress(progress)
    return case


class Handles(CommandTest):
    def refuse_all(self, *uses):
        for use in uses:
            self.assertRaisesRegex(molrad.Error, "in use", use)
        self.asked = True

    def test_a_callback_cannot_close_or_change_its_case(self):
        case = slab(lambda _: self.refuse_all(case.close, lambda: case.__setitem__("title", "a"),
                                              lambda: case.set_grid("slab", [0, 1]), lambda: case.vary("title", "ab")))
        case.vary("medium.CO2", [0.1, 0.2])
        for solve in case.solve, case.study:
            self.asked = False
            solve()
            self.assertTrue(self.asked)
        case.close()

    def test_a_solver_is_refused_to_its_callback_and_to_other_threads(self):
        def misuse():
            self.refuse_all(solver.close, solver.solve, lambda: solver.cells["x"], lambda: solver.result,
                            lambda: solver.cells.__setitem__("temperature", 500))

        solver = None
        with ThreadPoolExecutor(1) as other:
            solver = molrad.Solver(slab(lambda _: solver and (misuse() or other.submit(misuse).result())))
            self.assertEqual(solver.solve()["gas_loss"], molrad.Solver(slab()).solve()["gas_loss"])
        self.assertTrue(self.asked)

    def test_a_result_that_is_being_written_holds_its_owner(self):
        case = slab()
        case.vary("medium.CO2", [0.1])
        own, solver, study = case.solve(), molrad.Solver(case), case.study()
        for result, uses in (own, [own.close]), (solver.solve(), [solver.close, solver.solve]), (study.results[0], [study.close]):
            self.asked = False
            result.write(self.folder, lambda _: self.refuse_all(*uses))
            self.assertTrue(self.asked)
            uses[0]()
            self.assertRaisesRegex(molrad.Error, "closed", str, result)

    def test_threads_share_a_case_and_each_gets_its_own_exception(self):
        def meet(_):
            if not getattr(here, "met", False):
                here.met = True
                if barrier.wait(60):
                    raise LookupError

        here, barrier, case = threading.local(), threading.Barrier(2), slab(meet)
        case["solver.threads"] = 1
        with ThreadPoolExecutor(2) as threads:
            jobs = [threads.submit(case.solve) for _ in range(2)]
        self.assertEqual({type(job.exception()) for job in jobs}, {LookupError, type(None)})

    def test_arrays_and_results_outlive_their_owners(self):
        case = molrad.Case({"medium": {"temperature": 1000, "absorption": 1}, "walls.all.temperature": 300})
        case.set_vertices([[0, 0], [1, 0], [1, 1], [0, 1]])
        case.add_cells([[0, 1, 2], [0, 2, 3]])
        own, solver = case.solve(), molrad.Solver(case)
        case.close()
        lent, volumes = solver.solve(), solver.cells["volume"]
        del solver
        gc.collect()
        for result in own, lent:
            result.write(self.folder)
            temperatures = result.field("temperature")
            result.close()
            assert_allclose(temperatures, 1000)
        assert_allclose(volumes, 0.5)


class Signals(CommandTest):
    def interrupt(self, solve, number, handler, exception):
        self.addCleanup(signal.signal, number, signal.signal(number, handler))
        timer = threading.Timer(0.3, os.kill, (os.getpid(), number))
        timer.start()
        try:
            self.assertRaises(exception, solve)
        finally:
            timer.cancel()
        self.assertIs(signal.getsignal(number), handler)
        self.assertEqual(signal.set_wakeup_fd(-1), -1)

    def test_ctrl_c_stops_every_long_call(self):
        case = molrad.Case(HOURS)
        case.vary("medium.CO2", [7, 0.1])  # the first fails at once, so one thread has nothing to do
        solver = molrad.Solver(case)
        for solve in case.solve, case.check, case.study, solver.solve, solver.solve:
            self.interrupt(solve, signal.SIGINT, signal.default_int_handler, KeyboardInterrupt)
        solver.close()

    def test_what_another_handler_raises_is_not_lost(self):
        self.interrupt(molrad.Case(HOURS | {"solver.threads": 1}).solve, signal.SIGUSR1, lambda *_: 1 / 0, ZeroDivisionError)

    def test_a_handler_that_returns_lets_the_solve_go_on(self):
        seen = []
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, lambda *_: seen.append(1)))
        self.assertTrue(slab(lambda _: signal.raise_signal(signal.SIGINT)).solve()["converged"])
        self.assertTrue(seen)


class Arrays(CommandTest):
    def test_a_change_that_would_not_reach_the_solver_raises(self):
        solver = molrad.Solver(slab())
        solver.solve()
        for place in solver.cells, solver.vertices, solver.faces:
            with self.assertRaisesRegex(ValueError, "read-only"):
                place["temperature"][:] = 2000
            self.assertRaises(AttributeError, setattr, place, "temperature", 2000)

    def test_an_attribute_is_no_way_to_set_a_field(self):
        case = slab()
        for handle in (case, molrad.Solver(case)):
            self.assertRaises(AttributeError, setattr, handle, "temperature", 2000)

    def test_masked_values_raise(self):
        case = slab()
        cells = molrad.Solver(case).cells
        row = np.ma.masked_equal([0, 1, 2], 1)
        for use in (lambda: cells.__setitem__("temperature", np.ma.masked_less(np.arange(500, 510), 502)),
                    lambda: cells.__setitem__("H2O", np.ma.masked), lambda: case.set_grid("slab", row),
                    lambda: case.set_vertices([row, row]), lambda: case.add_cells(row), lambda: case.add_faces("a", [row]),
                    lambda: case.__setitem__("geometry", {"points": row}), lambda: case.vary("medium.H2O", row)):
            self.assertRaisesRegex(molrad.InputError, "masked", use)
        cells["temperature"] = np.ma.masked_less(np.arange(500, 510), 0)

    def test_noise_in_fractions_is_clipped_as_in_files(self):
        for place in "cells", "vertices":
            for name, usual, noise in ("H2O", 0.1, 1e-3), ("soot", 1e-7, 1e-9):
                def solve(first):
                    values = np.full(len(getattr(solver, place)), usual)
                    values[0] = first
                    getattr(solver, place)[name] = values
                    self.assertEqual(values[0], first)
                    return solver.solve()

                solver = molrad.Solver(slab())
                expected = solve(0.0).field("div_q")
                solver = molrad.Solver(slab())
                result = solve(-noise)
                assert_array_equal(result.field("div_q"), expected)
                self.assertIn(f"{name} is slightly negative in 1 place", " ".join(result.warnings))
                self.assertRaisesRegex(molrad.InputError, f"0: {name} is -", solve, -1.1 * noise)
                self.assertNotIn("clipped", " ".join(solve(0.0).warnings))

    def test_a_pure_species_may_overshoot_but_a_coefficient_may_not(self):
        solver = molrad.Solver(slab())
        solver.cells["CO2"], solver.cells["H2O"] = 0, 1.0005
        self.assertTrue(solver.solve()["converged"])
        self.assertRaises(molrad.InputError, solver.cells.__setitem__, "absorption", -1e-12)


class Writing(CommandTest):
    def test_no_write_replaces_what_its_case_read(self):
        case = slab()
        case.solve().write(self.folder)
        case.check_folder(self.folder)
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        case["medium.temperature"] = {"file": self.folder / "field.csv"}
        case.vary("medium.CO2", [0.1])
        for write in case.check_folder, case.solve().write, molrad.Solver(case).solve().write, case.study().results[0].write:
            self.assertRaisesRegex(molrad.InputError, "field.csv is an input", write, self.folder)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
