"""molrad.radiative_loss on Cantera's own flames, and the example that iterates one."""

import importlib.util
import sys
import unittest
import warnings
from types import SimpleNamespace

import numpy as np
from numpy.testing import assert_allclose

import molrad
from support import CASES, CommandTest, long_running

HAS_CANTERA = importlib.util.find_spec("cantera") is not None
if HAS_CANTERA:
    import cantera as ct
    sys.path.insert(0, str(CASES / "coupling"))
    import cantera_flame

REACTANTS = "H2: 0.9, O2: 1, N2: 3.76, H2O: 0.3"
COLD = {"left": {"temperature": 0}, "right": {"temperature": 0}}


def hydrogen_flame(kind, pressure=101325):
    gas = ct.Solution("h2o2.yaml")
    gas.TPX = 300, pressure, REACTANTS
    flame = getattr(ct, kind)(gas, width=0.02)
    if kind == "CounterflowDiffusionFlame":
        flame.fuel_inlet.X, flame.oxidizer_inlet.X = "H2: 1, N2: 1", "O2: 1, N2: 3.76"
        flame.fuel_inlet.mdot, flame.oxidizer_inlet.mdot = 0.3, 0.4
    elif kind != "FreeFlame":
        flame.domains[0].mdot = 0.1 if kind == "BurnerFlame" else 1.5
    if kind == "CounterflowPremixedFlame":
        flame.products.mdot = 0.5
    if kind == "ImpingingJet":
        flame.surface.T = 900
        flame.set_initial_guess(products="equil")
    flame.solve(loglevel=0, auto=kind not in ("BurnerFlame", "ImpingingJet"))
    return flame


def canteras_loss(flame):
    """The optically thin model, which leaves out the last point."""
    flame.radiation_enabled = True
    flame.eval()
    return flame.flame.radiative_heat_loss


def shrunk(flame):
    """So thin that no band absorbs."""
    return SimpleNamespace(grid=1e-6 * flame.grid, T=flame.T, X=flame.X, P=flame.P, gas=flame.gas, domains=flame.domains)


@unittest.skipUnless(HAS_CANTERA, "Cantera is not installed; .ci/configurations cantera runs these")
@long_running
class Cantera(CommandTest):
    def setUp(self):
        warnings.filterwarnings("ignore", "molrad: .*outside the planck-mean model's range")

    def test_each_kind_of_flame_has_canteras_thin_limit_and_its_own_ends(self):
        """planck-mean has the coefficients that Cantera has."""
        ambient = {"temperature": 300}
        for kind, pressure, right in (
                ("FreeFlame", 1e5, ambient), ("BurnerFlame", 1e5, ambient), ("CounterflowDiffusionFlame", 3e5, ambient),
                ("CounterflowPremixedFlame", 1e5, ambient), ("CounterflowTwinPremixedFlame", 1e5, {"type": "symmetry"}),
                ("ImpingingJet", 1e5, {"temperature": 900})):
            with self.subTest(kind):
                flame = hydrogen_flame(kind, pressure)
                self.assertGreater(flame.T.max(), 1200)
                expected = canteras_loss(flame)[:-1]
                thin = molrad.radiative_loss(shrunk(flame), keys={"gas.model": "planck-mean"}, **COLD)[:-1]
                assert_allclose(thin, expected, atol=0.005 * expected.max())
                loss = molrad.radiative_loss(flame)
                assert_allclose(loss, molrad.radiative_loss(flame, left=ambient, right=right), atol=1e-6 * loss.max())
                self.assertLess(loss.max(), molrad.radiative_loss(shrunk(flame)).max())

    def test_the_example_imposes_a_loss_as_cantera_does_its_own(self):
        own, imposed = (cantera_flame.adiabatic_flame("h2o2.yaml", REACTANTS, 0.1) for _ in range(2))
        adiabatic = own.T[-1]
        own.radiation_enabled = True
        own.solve(loglevel=0)

        def thin_loss(flame):
            return molrad.radiative_loss(shrunk(flame), keys={"gas.model": "planck-mean"}, **COLD)

        cantera_flame.iterate(imposed, thin_loss)
        self.assertGreater(adiabatic - own.T[-1], 100)
        self.assert_close(adiabatic - imposed.T[-1], adiabatic - own.T[-1], 0.01)

    def test_the_example_converges_to_a_flame_that_loses_what_it_radiates(self):
        flame = cantera_flame.main()
        loss, sink = molrad.radiative_loss(flame), flame.gas.species_index("SINK")
        taken = flame.net_production_rates[sink] * cantera_flame.SINK_ENTHALPY
        assert_allclose(taken[:-1], loss[:-1], atol=0.002 * loss.max())
        self.assertLess(loss.min(), 0)

        # Past the front the gas cools as its enthalpy, without the sink's, falls by the loss.
        enthalpy = flame.enthalpy_mass - flame.Y[sink] * cantera_flame.SINK_ENTHALPY / flame.gas.molecular_weights[sink]
        first = np.searchsorted(flame.grid, flame.grid[np.argmax(flame.T)] + 0.005)
        last = np.searchsorted(flame.grid, flame.grid[-1] - 0.003)
        radiated = np.diff(flame.grid)[first:last] @ (loss[first:last] + loss[first + 1:last + 1]) / 2
        self.assert_close(flame.density[0] * flame.velocity[0] * (enthalpy[first] - enthalpy[last]), radiated, 0.03)

    def test_molrads_sundials_works_beside_canteras(self):
        case = molrad.Case({"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 800, "absorption": 1},
                            "walls": {"xmin": {"temperature": 1000}, "xmax": {"temperature": 500}},
                            "solver.method": "mol", "energy.solve": "steady", "probes.middle.at": [0.5]})
        self.assert_close(case.solve()["probes.middle.temperature"], ((1000**4 + 500**4) / 2) ** 0.25, 1e-3)
