"""A coupled solver with spectral walls, and emissivities that follow the temperatures which the host sets."""

from numpy.testing import assert_allclose

import molrad
from real_walls import COLD, HOT, band_differences, two_bands
from support import SIGMA, CommandTest


class HostTemperatures(CommandTest):
    def assert_fluxes(self, emissivity, flux_at):
        """xmin is black. The host's emissivities are ignored on xmax."""
        solver = molrad.Solver(molrad.Case({"geometry": {"shape": "slab", "length": 1, "points": 3}, "medium.temperature": 300,
                                            "walls.xmax.emissivity": emissivity, "solver.estimate": False}))
        for temperature in COLD, 1200:
            solver.faces["temperature"] = [HOT, temperature]
            solver.faces["emissivity"] = 1
            solver.solve()
            assert_allclose(solver.faces["net_flux"], [-flux_at(temperature), flux_at(temperature)], rtol=1e-3)

    def test_a_spectrum(self):
        self.assert_fluxes(two_bands(3, 0.9, 0.1),
                           lambda t: sum(e * drive for e, drive in zip((0.9, 0.1), band_differences(3, cold=t))))

    def test_a_formula(self):
        self.assert_fluxes("T/2000", lambda t: t / 2000 * SIGMA * (HOT**4 - t**4))
