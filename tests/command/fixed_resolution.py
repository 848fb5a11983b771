"""For tests of a scheme, a method or a reader, which need one solve at the resolution that the case gives."""

from support import CommandTest


class FixedResolutionTest(CommandTest):
    def solve(self, case, settings=None, *flags):
        return super().solve(case, settings, "--set", "solver.estimate=false", *flags)
