"""A host that is short of memory."""

import resource
from pathlib import Path

import molrad
from support import CommandTest
from test_limits import MB, box, case, skip_under_sanitizer


class Memory(CommandTest):
    def test_a_coupled_solver_is_refused_and_solves_once_there_is_room(self):
        skip_under_sanitizer()
        solver = molrad.Solver(molrad.Case(case(box(50, 50, 50))))
        before = resource.getrlimit(resource.RLIMIT_AS)
        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (mapped + 20 * MB, before[1]))
        try:
            with self.assertRaisesRegex(molrad.InputError, "GB of memory.*lower geometry.points"):
                solver.solve()
        finally:
            resource.setrlimit(resource.RLIMIT_AS, before)
        solver.solve()
        self.assertGreater(solver.cells["div_q"].min(), 0)
