"""A host's mass fractions and extra emission."""

import math

import numpy as np
from numpy.testing import assert_allclose

import molrad
from exact_slab import over_cosine
from hosts import lattice
from support import SIGMA, CommandTest

COLD = {"walls.all.temperature": 0, "medium.temperature": 1000, "solver.estimate": False}
BLACK = SIGMA * 1000.0**4


def slab(keys=None):
    case = molrad.Case(COLD | (keys or {}))
    case.set_grid("slab", np.linspace(0, 1, 21))
    return molrad.Solver(case)


def cube(cells, keys):
    case = molrad.Case(COLD | keys)
    vertices, hexahedra = lattice(*[np.linspace(0, 1, cells + 1)] * 3)
    case.set_vertices(vertices)
    case.add_cells(hexahedra)
    return molrad.Solver(case)


def solved(solver, place="cells", **fields):
    for name, values in fields.items():
        getattr(solver, place)[name] = values
    return solver.solve()


def wall_power(solver):
    return solver.faces["net_flux"] @ solver.faces["area"]


class MassFractions(CommandTest):
    def assert_medium(self, result, **expected):
        for name, value in expected.items():
            self.assert_close(result[f"medium.{name}.most"], value, 1e-4, name)

    def test_they_become_mole_and_volume_fractions(self):
        """Methane burnt in air: CO2 + 2 H2O + 7.52 N2 weigh 44.01 + 36.03 + 210.67 g."""
        for place in ("cells", "vertices"):
            solver = slab({"gas.model": "wsgg", "gas.soot_density": 2000})
            result = solved(solver, place, Y_CO2=44.01 / 290.71, Y_H2O=36.03 / 290.71, Y_soot=0.01, density=0.3)
            self.assert_medium(result, CO2=1 / 10.52, H2O=2 / 10.52, soot=1.5e-6)
            result = solved(solver, place, molar_mass=0.020, Y_CO=0.02801, Y_CH4=0.016043)
            self.assert_medium(result, CO2=20 / 290.71, H2O=40 / 290.71, CO=0.02, CH4=0.02)

    def test_the_last_one_set_holds(self):
        solver = slab({"gas.model": "wsgg"})
        self.assert_medium(solved(solver, H2O=0.3, Y_H2O=0.1, molar_mass=0.018015), H2O=0.1)
        self.assert_medium(solved(solver, H2O=0.3, molar_mass=0.03), H2O=0.3)

    def test_mistakes_are_refused(self):
        for fields, message in (({"Y_CO2": 1.5}, "Y_CO2 is 1.5"), ({"molar_mass": 28.9}, "molar_mass is 28.9"),
                                ({"Y_soot": 0.01}, "set density too"), ({"Y_C02": 0.1}, "Y_CO2"),
                                ({"Y_H2O": 0.9, "molar_mass": 0.03}, "give a mole fraction of 1.49")):
            with self.subTest(message), self.assertRaisesRegex(molrad.InputError, message):
                solved(slab(), **fields)
        solver = slab()
        solver.vertices["molar_mass"] = 0.028
        with self.assertRaisesRegex(molrad.InputError, "must both be set in the cells"):
            solved(solver, Y_H2O=0.1)


class ExtraEmission(CommandTest):
    def test_a_gray_slab(self):
        emissivity = 1 - 2 * over_cosine(lambda cosine: cosine * math.exp(-1 / cosine))
        for method in ("mol", "sweep", "dtm"):
            solver = slab({"medium.absorption": 1, "solver.method": method})
            for extra in (1e5, -1e5, 0):
                with self.subTest(method=method, extra=extra):
                    solved(solver, extra_emission=extra)
                    assert_allclose(solver.faces["net_flux"], (BLACK + extra / 4) * emissivity, 0.005)
                    assert_allclose(solver.cells["emission"], 4 * BLACK + extra, 1e-9)
                    assert_allclose(solver.cells["div_q_slope"], 16 * BLACK / 1000, 1e-9)

    def test_a_source_in_clear_gas_reaches_the_walls(self):
        """Also with the loose tolerance's single precision, and on split cells."""
        for cells, keys in ((4, {}), (4, {"solver.subdivisions": 1}), (4, {"solver.scheme": "step"}), (24, {})):
            with self.subTest(cells=cells, **keys):
                solver = cube(cells, keys)
                extra = np.where(solver.cells["x"] < 0.5, 2e5, 0)
                solved(solver, extra_emission=extra, temperature=300)
                self.assert_close(wall_power(solver), 1e5, 0.002)
                assert_allclose(solver.cells["div_q"], extra, atol=400)

    def test_it_has_a_gray_body_s_spectrum(self):
        """So in a real gas it is the same as a gray absorption that is too weak to absorb, made 1000 times stronger."""
        gas = {"medium.H2O": 0.2, "medium.CO2": 0.1, "gas.model": "rcslw"}
        fluxes = []
        for fields in ({"absorption": 0}, {"absorption": 1e-5}, {"extra_emission": 1000 * 4e-5 * BLACK}):
            solver = slab(gas)
            solved(solver, **fields)
            fluxes.append(solver.faces["net_flux"][0])
        walls_at_gas = slab(gas)  # what the weak absorber takes from the gas's own radiation
        solved(walls_at_gas, absorption=1e-5, extra_emission=-4e-5 * BLACK)
        self.assert_close(fluxes[2] - fluxes[0], 1000 * (fluxes[1] - walls_at_gas.faces["net_flux"][0]), 0.01)

    def test_monte_carlo_sees_it_too(self):
        for absorption in (0, 1):
            solver = slab({"solver.estimate": True, "medium.absorption": absorption})
            result = solved(solver, extra_emission=np.where(solver.cells["x"] < 0.5, 1e6, 0))
            self.assertLess(result["accuracy.estimated"], 0.03)

    def test_mistakes_are_refused(self):
        for keys, place, fields, message in (
                ({}, "vertices", {"extra_emission": 1}, "only in the cells"),
                ({"medium.absorption": 1}, "cells", {"extra_emission": -3e5}, "takes away more"),
                ({}, "cells", {"extra_emission": 1, "temperature": 0}, "at least 1 K"),
                ({}, "cells", {"extra_emission": math.nan}, "extra_emission is"),
                ({"energy.solve": "steady", "medium.absorption": 1}, "cells", {"extra_emission": 1}, "heat_source")):
            with self.subTest(message), self.assertRaisesRegex(molrad.InputError, message):
                solved(slab(keys), place, **fields)


class HostParticles(CommandTest):
    def test_a_host_gives_the_amount_and_the_temperature_in_the_units_of_the_keys(self):
        def keys(**more):
            kind = {"refractive_index": [2, 0.8], "diameter": 2e-5, "density": 1000} | more
            return {"medium.H2O": 0.1} | {f"medium.particles.char.{key}": value for key, value in kind.items()}

        given, host = cube(3, keys(mass_loading=0.02, temperature=1600)), cube(3, keys(mass_loading=0))
        solved(given)
        for loading in 0.2, 0.02:
            result = solved(host, **{"particles.char.mass_loading": np.full(27, loading), "particles.char.temperature": np.full(27, 1600.0)})
        self.assert_close(wall_power(host), wall_power(given), 0.01)
        self.assert_close(result["gas_loss"], wall_power(host), 1e-4)
        with self.assertRaisesRegex(molrad.InputError, "is 2000; expected 0 to 1000 kg"):
            solved(host, **{"particles.char.mass_loading": np.full(27, 2000.0)})
