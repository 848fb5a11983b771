"""molrad.radiative_loss, on stand-ins with the attributes of Cantera's flames."""

from types import SimpleNamespace

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import exact_slab
import molrad
from support import SIGMA, CommandTest

Inlet1D, Outlet1D, Surface1D, SymmetryPlane1D = (
    type(name, (), {}) for name in ("Inlet1D", "Outlet1D", "Surface1D", "SymmetryPlane1D"))
COLD = {"left": {"temperature": 0}, "right": {"temperature": 0}}
GRID = np.linspace(0, 0.02, 21)
FRONT = np.interp(GRID, [0.008, 0.012], [400, 1900])


def flame(grid, temperature, species=(), ends=(Inlet1D, Outlet1D), pressure=101325):
    species = {"N2": 0.7, **dict(species)}
    return SimpleNamespace(grid=grid, T=temperature, P=pressure, domains=(ends[0](), None, ends[1]()),
                           X=np.array([np.broadcast_to(x, len(grid)) for x in species.values()]),
                           gas=SimpleNamespace(species_names=list(species)))


def gray(absorption):
    return {"gas.model": "constant", "medium.absorption": absorption}


def e2(depths):
    cosines = (np.arange(4000) + 0.5) / 4000
    return np.exp(-np.outer(depths, 1 / cosines)).mean(axis=1)


class FlameLoss(CommandTest):
    def test_an_exact_gray_slab_on_an_uneven_grid_that_starts_anywhere(self):
        """The widest cell is 100,000 times the narrowest."""
        x = np.union1d(np.linspace(0, 1, 101), 0.3 + 0.01 * 0.5 ** np.arange(1, 18))
        temperature = 1000 * (1 + np.sin(np.pi * x)) ** 0.25
        for absorption in (0.01, 1):
            loss = molrad.radiative_loss(flame(x - 0.4, temperature), keys=gray(absorption), **COLD)
            assert_allclose(loss[1:-1:4], [exact_slab.div_q(absorption, at) for at in x[1:-1:4]], 0.005)

    def test_each_kind_of_end(self):
        """Uniform gray gas gains 2 κ (E_wall − E) E₂(κ distance) from each black wall. The ends differ by a step."""
        x = np.concatenate([[0], np.linspace(1e-6, 1 - 1e-6, 101), [1]])
        temperature = np.concatenate([[600], np.full(101, 1000), [1500]])
        for ends, options, left, right, width in (
                ((Inlet1D, Outlet1D), {}, 600, 600, 1), ((Inlet1D, Inlet1D), {}, 600, 600, 1),
                ((Inlet1D, Surface1D), {}, 600, 1500, 1), ((Inlet1D, SymmetryPlane1D), {}, 600, 600, 2),
                ((Inlet1D, Outlet1D), {"left": {"temperature": 900}, "right": {"type": "symmetry"}}, 900, 900, 2),
                ((Inlet1D, SymmetryPlane1D), {"right": {"temperature": 800}}, 600, 800, 1)):
            exact = 2 * SIGMA * ((1e12 - left**4) * e2(x) + (1e12 - right**4) * e2(width - x))
            loss = molrad.radiative_loss(flame(x, temperature, ends=ends), keys=gray(1), **options)
            assert_allclose(loss[2:-2], exact[2:-2], atol=0.005 * np.abs(exact).max(), err_msg=f"{ends} {options}")

    def test_cold_reactants_absorb_what_the_products_emit(self):
        loss = molrad.radiative_loss(flame(GRID, FRONT, {"CO2": 0.2}))
        self.assertTrue(np.all(loss[FRONT == 400] < 0) and np.all(loss[FRONT == 1900] > 0))

    def test_a_key_replaces_the_flames_own_values(self):
        assert_allclose(molrad.radiative_loss(flame(GRID, FRONT, {"H2O": 0.2, "CO2": 0.1}), keys={"medium.CO2": 0}),
                        molrad.radiative_loss(flame(GRID, FRONT, {"H2O": 0.2})), 1e-9)

    def test_spellings_and_slightly_negative_fractions(self):
        expected = molrad.radiative_loss(flame(GRID, FRONT, {"H2O": 0.2, "CO": 0.1}))
        for species in ({"h2o": 0.2, "h2o2": 0.01, "co": 0.1, "ch4": -1e-8}, {"CO(12)": 0.1, "H2O(5)": 0.2}):
            assert_allclose(molrad.radiative_loss(flame(GRID, FRONT, species)), expected, 1e-9)

    def test_thin_gas_emits_in_proportion_to_its_pressure(self):
        """The lines' widths change too, so this also tests that the points in a band keep its mean."""
        one, five = (molrad.radiative_loss(flame(1e-7 * GRID, FRONT, {"H2O": 0.2}, pressure=bar * 1e5), **COLD)
                     for bar in (1, 5))
        assert_allclose(five[FRONT == 1900], 5 * one[FRONT == 1900], 0.01)

    def test_thin_soot_emits_by_its_planck_mean(self):
        loss = molrad.radiative_loss(flame(GRID, np.full(21, 1800.0)), soot=np.full(21, 1e-9), **COLD)
        assert_allclose(loss, 4 * 3.83 * 7 * 1e-9 * 1800 / 0.014388 * SIGMA * 1800**4, 0.02)

    def test_a_call_does_not_depend_on_the_one_before(self):
        first = molrad.radiative_loss(flame(GRID, FRONT, {"H2O": 0.2}))
        molrad.radiative_loss(flame(GRID, 1.1 * FRONT, {"CO2": 0.2}))
        assert_array_equal(molrad.radiative_loss(flame(GRID, FRONT, {"H2O": 0.2})), first)

    def test_what_is_wrong_is_named(self):
        with self.assertRaisesRegex(molrad.InputError, "such as a FreeFlame, not a str"):
            molrad.radiative_loss("flame.yaml")
        with self.assertRaisesRegex(molrad.InputError, "none of the species H2O"):
            molrad.radiative_loss(flame(GRID, FRONT, {"water": 0.2}))
        with self.assertRaisesRegex(molrad.InputError, "soot has 2 values, and the flame has 21 points"):
            molrad.radiative_loss(flame(GRID, FRONT), soot=[0, 1e-7])
        with self.assertWarnsRegex(UserWarning, "molrad: .*atm"):
            molrad.radiative_loss(flame(GRID, FRONT, {"H2O": 0.2}, pressure=2e7))
