"""Derivatives by parameters: against theory, and against central differences of separate runs."""

import json
import math
import re

from meshes import HEXAHEDRA, geometry, mesh
from support import SIGMA, CommandTest, long_running, molrad, set_flags

PLATES = {"parameters": {"hot": 1000, "e": 0.5, "black": 1, "shift": 0, "gap": "50 cm"},
          "geometry": {"shape": "slab", "length": "gap", "points": 3}, "medium": {"temperature": 0},
          "walls": {"xmin": {"temperature": "hot + shift", "emissivity": "black"}, "xmax": {"temperature": 0, "emissivity": "e"}},
          "probes": {"liner": {"wall": "xmax", "at": ["gap"]}}}

FLAME = {"parameters": {"peak": 1100, "e": 0.6, "h2o": 0.12, "albedo": 0.8, "radius": 0.3},
         "geometry": {"shape": "cylinder", "radius": "radius", "length": 1.2, "points": [5, 6]},
         "medium": {"temperature": "700 + peak*exp(-(r/0.3)^2)*z/1.2", "H2O": "h2o", "CO2": 0.06, "scattering": "albedo", "asymmetry": 0.4},
         "gas": {"model": "wsgg"}, "walls": {"all": {"temperature": 600, "emissivity": "e"}},
         "solver": {"quadrature": "S4", "tolerance": 1e-9, "estimate": False},
         "probes": {"liner": {"wall": "side", "at": ["radius", 0.8]}, "core": {"at": [0, 0.9]}}}
RESULTS = ["gas_loss", "walls.side.net_power", "probes.liner.net_flux", "probes.core.div_q", "probes.core.incident_radiation"]


def exponential_integral(order, x, steps=2000):
    return sum(math.exp(-x / mu) * mu**(order - 2) for mu in ((i + 0.5) / steps for i in range(steps))) / steps


def number(summary, name):
    for part in name.split("."):
        summary = summary[part]
    return summary


class Derivatives(CommandTest):
    def differentiate(self, case, settings=None, *flags):
        done = molrad("sensitivity", self.write(case), "--json", "--map", "none", *set_flags(settings), *flags)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def assert_like_differences(self, case, names=RESULTS, reference=None):
        found = self.differentiate(case)
        self.assertEqual(found["warnings"], [])
        for parameter, value in case["parameters"].items():
            above, below = (self.solve(case, (reference or {}) | {parameter: value * factor}) for factor in (1.005, 0.995))
            for name in names:
                self.assert_close(found["sensitivity"][name][parameter], (number(above, name) - number(below, name)) / (0.01 * value),
                                  0.01, f"{name} by {parameter}")

    def test_plates_with_a_parameter_at_its_bound_and_one_that_is_zero(self):
        """q = σT⁴/(1/ε₁ + 1/ε₂ − 1)"""
        summary = self.differentiate(PLATES)
        found = summary["sensitivity"]["probes.liner.net_flux"]
        for name, expected in {"hot": 2e9, "shift": 2e9, "e": 1e12, "black": 0.25e12}.items():
            self.assert_close(found[name], SIGMA * expected, 1e-4, name)
        self.assertLess(abs(found["gap"]), 1e-3)
        self.assertEqual((summary["warnings"], summary["parameters"]["gap"]), ([], 0.5))

    def test_a_gray_slab_by_its_thickness_and_by_an_absorption_that_is_zero(self):
        """q = σT⁴ (1 − 2 E₃(κL))"""
        case = {"parameters": {"k": 1.5, "L": 0.4}, "geometry": {"shape": "slab", "length": "L"},
                "medium": {"temperature": 1000, "absorption": "k"}, "walls": {"all": {"temperature": 0}}}
        found = self.differentiate(case)["sensitivity"]["walls.xmin.net_power"]
        slope = 2e12 * SIGMA * exponential_integral(2, 0.6)
        self.assert_close(found["k"], 0.4 * slope, 0.002)
        self.assert_close(found["L"], 1.5 * slope, 0.002)
        self.assert_close(self.differentiate(case, {"k": 0})["sensitivity"]["gas_loss"]["k"], 4e12 * SIGMA * 0.4, 0.01)

    def test_a_step_that_a_parameter_moves_takes_the_grid_with_it(self):
        """A hot layer from 0 to a, in cold gas that absorbs alike."""
        case = {"parameters": {"a": 0.3}, "geometry": {"shape": "slab", "length": 1},
                "medium": {"temperature": "1000*(x < a)", "absorption": 2}, "walls": {"all": {"temperature": 0}}}
        found = self.differentiate(case)["sensitivity"]
        for wall, distance in ("xmin", 0.3), ("xmax", 0.7):
            self.assert_close(found[f"walls.{wall}.net_power"]["a"], 4e12 * SIGMA * exponential_integral(2, 2 * distance), 0.003)

    def test_a_position_far_larger_than_the_front_that_it_places(self):
        case = {"parameters": {"a": 9}, "geometry": {"shape": "slab", "length": 10}, "walls": {"all": {"temperature": 0}},
                "medium": {"temperature": "1000 + 500*tanh((x - a)/0.05)", "absorption": 0.1}, "probes": {"front": {"at": [9]}}}
        self.assert_close(self.differentiate(case)["sensitivity"]["probes.front.temperature"]["a"], -1e4, 0.01)

    def test_with_reflection_scattering_and_a_real_gas(self):
        self.assert_like_differences(FLAME)

    def test_on_a_mesh(self):
        self.assert_like_differences(FLAME | {
            "parameters": {"peak": 1100, "e": 0.6}, "geometry": geometry(mesh("box", cells=HEXAHEDRA, n=3)),
            "medium": {"temperature": "700 + peak*x*z", "H2O": 0.1, "scattering": 0.5},
            "probes": {"liner": {"wall": "xmax", "at": [1, 0.5, 0.5]}}}, ["gas_loss", "probes.liner.net_flux"])

    @long_running
    def test_the_default_gas_model_keeps_its_groups_and_follows_the_narrow_bands(self):
        """Particles, soot's constant and an absorber that is 0 all change what the groups are made of."""
        case = {"parameters": {"peak": 600, "size": 2e-5, "constant": 7, "co2": 0},
                "geometry": {"shape": "slab", "length": 1, "points": 9}, "gas": {"soot_constant": "constant", "gray_gases": 200},
                "medium": {"temperature": "1000 + peak*x", "H2O": 0.1, "CO2": "co2", "soot": 1e-7,
                           "particles": {"ash": {"refractive_index": [1.5, 0.02], "diameter": "size", "volume_fraction": 1e-5}}},
                "walls": {"all": {"temperature": 600, "emissivity": 0.7}}, "solver": {"estimate": False, "quadrature": "S4"}}
        found = self.differentiate(case)["sensitivity"]["gas_loss"]
        bands = {"gas.model": "snbck", "gas.gray_gases": None}
        for name in "peak", "size", "constant":
            value = case["parameters"][name]
            above, below = (self.solve(case, bands | {name: value * factor})["gas_loss"] for factor in (1.02, 0.98))
            self.assert_close(found[name], (above - below) / (0.04 * value), 0.02, name)
        self.assertGreater(found["co2"], 0)

    def test_a_new_absorber_adds_its_planck_mean(self):
        case = {"parameters": {"co2": 0}, "geometry": {"shape": "slab", "length": 0.01, "points": 3},
                "medium": {"temperature": 1500, "H2O": 0.01, "CO2": "co2"}, "walls": {"all": {"temperature": 0}}}
        gas = json.loads(molrad("gas", "--temperature", 1500, "--path", 1, "--CO2", 1, "--set", "gas.model=snbck", "--json").stdout)
        self.assert_close(self.differentiate(case)["sensitivity"]["gas_loss"]["co2"],
                          0.04 * SIGMA * 1500**4 * gas["models"]["snbck"]["planck_mean"], 0.02)

    @long_running
    def test_a_new_absorber_beside_opaque_bands(self):
        """At a trace, the case has groups of its own, and very many make them nearly exact."""
        case = {"parameters": {"part": 0}, "geometry": {"shape": "slab", "length": 1, "points": 11, "grading": 5},
                "medium": {"temperature": 1500, "H2O": 0.1}, "walls": {"all": {"temperature": 500}}, "solver": {"estimate": False}}
        for name, trace in ("CO", 1e-5), ("soot", 1e-10):
            found = self.differentiate(case, {f"medium.{name}": "part"})["sensitivity"]["gas_loss"]["part"]
            expected = self.differentiate(case, {f"medium.{name}": "part", "part": trace, "gas.gray_gases": 600})
            self.assert_close(found, expected["sensitivity"]["gas_loss"]["part"], 0.05, name)

    def test_a_probe_that_moves_within_a_coarse_cell(self):
        """div q = 2κσT⁴ (E₂(κx) + E₂(κ(L − x))), and the cell's own slope is half of that."""
        case = {"parameters": {"at": 0.405}, "geometry": {"shape": "slab", "length": 1, "points": 11},
                "medium": {"temperature": 1000, "absorption": 1}, "walls": {"all": {"temperature": 0}}, "probes": {"p": {"at": ["at"]}}}
        exact = 2e12 * SIGMA * (exponential_integral(1, 0.595) - exponential_integral(1, 0.405))
        self.assert_close(self.differentiate(case)["sensitivity"]["probes.p.div_q"]["at"], exact, 0.08)

    def test_through_an_energy_balance(self):
        self.assert_like_differences(
            {"parameters": {"q": 1e5, "k": 1}, "geometry": {"shape": "slab", "length": 1}, "medium": {"absorption": "k"},
             "energy": {"solve": "steady", "heat_source": "q", "conductivity": 1}, "walls": {"all": {"temperature": 600, "emissivity": 0.7}},
             "solver": {"estimate": False}}, ["energy.peak_temperature", "walls.xmin.net_power"], {"solver.tolerance": 1e-9})

    def test_a_radiometer_by_its_distance_from_a_hot_disk(self):
        """The view factor is R²/(R² + d²)."""
        case = {"parameters": {"hot": 1000, "d": 0.4}, "geometry": {"shape": "cylinder", "radius": 0.5, "length": 1, "points": [3, 3]},
                "medium": {"temperature": 0}, "walls": {"all": {"temperature": 0}, "bottom": {"temperature": "hot"}},
                "solver": {"estimate": False, "quadrature": "S2"}, "probes": {"gauge": {"at": [0, "d"], "normal": [0, -1]}}}
        found = self.differentiate(case)["sensitivity"]["probes.gauge.incident_flux"]
        self.assert_close(found["hot"], 4e9 * SIGMA * 0.25 / 0.41, 0.01)
        self.assert_close(found["d"], -1e12 * SIGMA * 0.25 * 0.8 / 0.41**2, 0.03)

    def test_a_count_has_none_and_says_so_while_the_others_keep_theirs(self):
        summary = self.differentiate(PLATES, {"parameters.n": 100, "geometry.points": "n"})
        self.assertIsNone(summary["sensitivity"]["gas_loss"]["n"])
        self.assertRegex(summary["warnings"][0], "no derivatives by n, as it cannot be moved")
        self.assert_close(summary["sensitivity"]["probes.liner.net_flux"]["e"], SIGMA * 1e12, 1e-4)

    def test_a_result_that_jumps_gives_a_warning(self):
        summary = self.differentiate(PLATES, {"walls.xmin.temperature": "hot + shift + 100*(hot > 1000)"})
        self.assertRegex(summary["warnings"][0], "derivatives by hot change with the step")

    def test_the_report_ranks_the_parameters_and_the_text_lists_them(self):
        done = molrad("sensitivity", self.write(PLATES), "--map", "none", "-o", self.folder / "out")
        self.assertRegex(done.stdout, r"probes.liner.net_flux +W/m² +28351.9 +113.4 +5.67e\+04")
        page = (self.folder / "out/report.html").read_text(encoding="utf-8")
        rows = page.split("<td>probes.liner.net_flux (W/m²)</td>")[1].split("</tr>")[:3]
        self.assertEqual([re.findall(r"<td>(\w+)</td>", row)[0] for row in rows], ["hot", "e", "black"])
