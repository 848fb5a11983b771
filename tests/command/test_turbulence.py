"""Fluctuations of the temperature, and soot at a temperature of its own."""

import json
import math

from meshes import HYBRID, geometry, mesh
from support import CASES, MODELS, SHARED_DATA, SIGMA, CommandTest, long_running, molrad, needs_data, sampled, set_flags

TRANSMITTED = 2 * 0.10969197  # 2 E₃(1)
SOOT_PLANCK_MEAN = 3.832229 * 7 / 0.01438777  # 1/(m K), per volume fraction
FLAME = {"geometry": {"shape": "cylinder", "radius": 0.3, "length": 1},
         "medium": {"temperature": "300 + 900*exp(-(r/0.12)^2)", "temperature_rms": "400*exp(-(r/0.15)^2)",
                    "H2O": "0.01 + 0.12*exp(-(r/0.12)^2)", "CO2": "0.06*exp(-(r/0.12)^2)", "soot": "2e-7*exp(-(r/0.06)^2)",
                    "soot_temperature": "1600 - 200*z"},
         "walls": {"all": {"temperature": 300, "emissivity": 0.8}},
         "probes": {"wall": {"wall": "side", "at": [0.3, 0.5]}, "gas": {"at": [0.05, 0.5]}}}


def beta_mean(function, mean, rms, count=4000):
    """Over the beta distribution between 250 and 2500 K, by the midpoint rule."""
    share = (mean - 250) / 2250
    total = share * (1 - share) / (rms / 2250)**2 - 1
    points = [(i + 0.5) / count for i in range(count)]
    weights = [x**(share * total - 1) * (1 - x)**((1 - share) * total - 1) for x in points]
    return sum(w * function(250 + 2250 * x) for w, x in zip(weights, points)) / math.fsum(weights)


def slab(**medium):
    return {"geometry": {"shape": "slab", "length": 1}, "medium": medium, "walls": {"all": {"temperature": 0}},
            "solver": {"estimate": False, "quadrature": "8x1", "tolerance": 1e-8}}


class Turbulence(CommandTest):
    def emission(self, settings=None, **medium):
        """W/m³"""
        return self.solve_tables(slab(**medium), settings)[1][0]["emission"]

    def flux(self, settings=None, **medium):
        return self.solve(slab(**medium), settings)["walls"]["xmin"]["net_power"]

    def test_a_gray_slab_emits_the_mean_of_the_fourth_power(self):
        for method, mean, rms in sampled([("mol", 1000, 100), ("sweep", 700, 250), ("dtm", 1900, 300)]):
            self.assert_close(self.flux({"solver.method": method}, temperature=mean, temperature_rms=rms, absorption=1),
                              (1 - TRANSMITTED) * SIGMA * beta_mean(lambda t: t**4, mean, rms), 2e-3, method)

    def test_extreme_fluctuations_keep_their_mean_and_variance(self):
        """The mean of T⁴ is at least the square of that of T², and at most that of T² times the hottest T²."""
        for mean, rms in (300, 550), (2400, 500), (4000, 10), (100, 30):
            emission = self.emission({"gas.model": "constant"}, temperature=mean, temperature_rms=rms, absorption=1)
            self.assertGreaterEqual(emission, 4 * SIGMA * (mean**2 + rms**2)**2)
            self.assertLess(emission, 4 * SIGMA * (mean**2 + rms**2) * max(2500, mean + 5 * rms)**2)

    @long_running
    def test_a_real_gas_emits_the_mean_of_what_it_would_at_each_temperature(self):
        gas = {"H2O": 0.15, "CO2": 0.1, "soot": 1e-7}
        case = slab(temperature="250 + 2250*x", **gas) | {"geometry": {"shape": "slab", "length": 1, "points": 226}}
        emissions = [row["emission"] for row in self.solve_tables(case, {"gas.model": "snbck"})[1]]

        def at(temperature):
            place, share = divmod((temperature - 250) / 10, 1)
            return (1 - share) * emissions[int(place)] + share * emissions[int(place) + 1]

        for mean, rms in (600, 250), (1200, 450), (1900, 200):
            self.assert_close(self.emission({"gas.model": "snbck"}, temperature=mean, temperature_rms=rms, **gas),
                              beta_mean(at, mean, rms), 0.02, mean)

    @long_running
    def test_the_gray_gases_suit_a_gas_with_several_temperatures(self):
        """Monte Carlo follows every element of the spectrum."""
        for medium in {"temperature_rms": 250}, {"soot_temperature": 1500}:
            case = slab(temperature=600, H2O=0.15, CO2=0.1, soot=1e-7, **medium) | {"probes": {"w": {"wall": "xmin", "at": [0]}}}
            check = json.loads(molrad("check", self.write(case), "--json").stdout)["probes"]["w"]["check"]["net_flux"]
            self.assert_close(check["solver"], check["value"], 0.02, medium)

    def test_a_vanishing_fluctuation_changes_nothing(self):
        for model in sampled(MODELS):
            gas = {"temperature": 1200, "H2O": 0.1, "soot": 1e-7}
            self.assert_close(self.flux({"gas.model": model}, temperature_rms=1e-3, **gas), self.flux({"gas.model": model}, **gas), 1e-5, model)

    def test_soot_alone_radiates_at_its_own_temperature(self):
        for model in None, "snbck":
            self.assert_close(self.flux({"gas.model": model}, temperature=500, soot=1e-6, soot_temperature=1500),
                              self.flux({"gas.model": model}, temperature=1500, soot=1e-6), 1e-3)

    def test_hot_soot_in_a_cooler_gray_gas(self):
        soot = 0.6 / (SOOT_PLANCK_MEAN * 1500)
        self.assert_close(self.flux({"gas.model": "constant"}, temperature=800, absorption=0.4, soot=soot, soot_temperature=1500),
                          (1 - TRANSMITTED) * SIGMA * (0.4 * 800**4 + 0.6 * 1500**4), 2e-3)

    def test_degrees_celsius_have_no_offset_and_a_file_is_used_only_when_asked(self):
        self.write("x,T (K),T_rms (°C),absorption (1/m)\n0,1000,200,1\n1,1000,200,1\n", "t.csv")
        expected = self.flux(temperature=1000, temperature_rms=200, absorption=1)
        for medium in ({"file": "t.csv", "temperature_rms": "200 degC"}, {"file": "t.csv", "temperature_rms": {"file": "t.csv"}},
                       {"file": {"path": "t.csv", "columns": {"temperature_rms": 3}}}):
            self.assert_close(self.flux(**medium), expected, 1e-4, medium)
        self.assert_close(self.flux(file="t.csv"), (1 - TRANSMITTED) * SIGMA * 1000**4, 2e-3)

    def test_a_flame_between_the_grid_points_keeps_its_emission(self):
        medium = {"temperature": 900, "temperature_rms": "300*(abs(x - 0.33) < 0.01)", "absorption": "0.01*(abs(x - 0.33) < 0.01)",
                  "soot": "1e-9*(abs(x - 0.62) < 0.01)", "soot_temperature": "1500*(abs(x - 0.62) < 0.01)"}
        emitted = 0.02 * 4 * SIGMA * (0.01 * beta_mean(lambda t: t**4, 900, 300) + 1e-9 * SOOT_PLANCK_MEAN * 1500**5)
        self.assert_close(self.solve(slab(**medium), {"geometry.points": 6, "gas.model": "constant"})["gas_loss"], emitted, 0.01)

    @long_running
    def test_a_sooty_turbulent_flame_agrees_with_monte_carlo(self):
        on_mesh = json.loads(json.dumps(FLAME["medium"]).replace("(r/", "(sqrt((x - 0.5)^2 + (y - 0.5)^2)/5/"))
        for case in FLAME, FLAME | {"geometry": geometry(mesh("box", cells=HYBRID, n=8)), "medium": on_mesh, "solver": {"estimate": False},
                                    "probes": {"wall": {"wall": "xmin", "at": [0, 0.5, 0.5]}}}:
            done = molrad("check", self.write(case), "--json", "--set", "check.standard_error=0.7%")
            self.assertEqual(done.returncode, 0, done.stderr)
            for probe in json.loads(done.stdout)["probes"].values():
                check = probe["check"].get("net_flux") or probe["check"]["div_q"]
                self.assert_close(check["solver"], check["value"], 0.04)

    @needs_data("macfp_fm_burner")
    @needs_data("macfp_pool_fires")
    def test_measured_fires_radiate_more_than_their_means_and_less_than_was_measured(self):
        for name, table, measured in (("fm-burner", "macfp_fm_burner/air_fields.csv", 4260),
                                      ("methanol-pool", "macfp_pool_fires/methanol_30cm_fields.csv", 4460)):
            settings = {"medium.file.path": str(SHARED_DATA / table), "solver.estimate": False}
            means = {"medium.file.columns.temperature_rms": None, "medium.soot_temperature": None}
            turbulent, mean = (self.solve(CASES / f"fires/{name}.yaml", settings | more)["gas_loss"] for more in ({}, means))
            self.assertTrue(1.3 * mean < turbulent < measured, (name, mean, turbulent))

    def test_mistakes(self):
        case = self.write(slab(temperature=1000, H2O=0.1, soot=1e-7))
        for settings, message in (({"medium.temperature_rms": 40000}, "is it a variance?"),
                                  ({"medium.soot_temperature": 1500, "gas.model": "rcslw"}, "take grouped-k or snbck"),
                                  ({"medium.temperature_rms": 100, "energy.solve": "steady"}, "without fluctuations")):
            self.assert_refused(molrad("run", case, *set_flags(settings)), message)
