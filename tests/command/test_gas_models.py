"""`molrad gas`, and what every gas model has in common."""

import json
from math import exp

from support import CASES, MODELS, SIGMA, CommandTest, mixed_case, molrad, set_flags

ABSORBING = [model for model in MODELS if model != "constant"]
MIXTURE = {"H2O": 0.2, "CO2": 0.1}


def properties(settings=None, temperature=1000, path=1, **state):
    flags = [part for name, value in state.items() for part in (f"--{name}", value)]
    done = molrad("gas", "--json", "--temperature", temperature, "--path", path, *flags, *set_flags(settings))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["models"]


def emissivities(**state):
    return {model: values["emissivity"] for model, values in properties(**state).items()}


class PublishedSets(CommandTest):
    def test_wsgg_spot_values(self):
        for name, expected in {"smith": (0.3328, 0.2670, 0.1892), "dorigon": (0.3355, 0.2481, 0.1712),
                               "cassol": (0.3417, 0.2680, 0.1900), None: (0.3478, 0.2547, 0.1728)}.items():
            for temperature, emissivity in zip((1000, 1500, 2000), expected):
                found = properties({"gas.model": "wsgg", "gas.coefficients": name}, temperature, **MIXTURE)
                self.assertAlmostEqual(found["wsgg"]["emissivity"], emissivity, delta=6e-5)

    def test_wsgg_of_one_species_is_near_leckner(self):
        for name, fraction in (("bordbar", 1), ("smith", 0.1), ("cassol", 0.2)):  # as each was fitted
            for species in ("H2O", "CO2"):
                found = properties({"gas.coefficients": name}, path=0.1 / fraction, **{species: fraction})
                self.assert_close(found["wsgg"]["emissivity"], found["gray"]["emissivity"], 0.2, name)

    def test_dorigon_warns_outside_its_ratios(self):
        found = properties({"gas": {"model": "wsgg", "coefficients": "dorigon"}}, H2O=0.3, CO2=0.05)
        self.assertIn("1 to 2 times", found["wsgg"]["warnings"][0])

    def test_planck_mean_spot_values(self):
        for species, expected in {"H2O": 5.576, "CO2": 27.37, "CO": 2.423, "CH4": 3.311}.items():
            found = properties({"gas.model": "planck-mean"}, **{species: 1})
            self.assert_close(found["planck-mean"]["planck_mean"], expected, 3e-4)


class EveryModel(CommandTest):
    def test_all_are_shown_side_by_side(self):
        self.assertEqual(sorted(emissivities(**MIXTURE)), sorted(ABSORBING))
        text = molrad("gas", "--temperature", "727 degC", "--path", "50 cm", "--H2O", "10%").stdout
        self.assertIn("0.5 m at 1000.15 K", text)
        for model in ABSORBING:
            self.assertRegex(text, rf"\n{model} +0\.\d+ ")

    def test_emissivity_rises_with_the_path_and_stays_below_one(self):
        for state in (MIXTURE, {"CO2": 1, "temperature": 2200}, {"H2O": 1, "soot": 1e-7, "temperature": 400}):
            series = [emissivities(path=10.0**power, **state) for power in range(-5, 7)]
            for model in ABSORBING:
                values = [0] + [round(each[model], 9) for each in series] + [1]
                self.assertEqual(values, sorted(values), (model, state))

    def test_results_are_continuous_as_a_species_vanishes(self):
        state = {"H2O": 0.2, "CO2": 0.1, "CO": 0.02, "CH4": 0.02, "soot": 1e-8}
        for species in state:
            trace, none = (emissivities(**{**state, species: value}) for value in (1e-15, 0))
            for model in ABSORBING:
                self.assert_close(trace[model], none[model], 1e-3 if model == "wbck" else 1e-4,
                                  (model, species))  # with CO2, wbck takes another ladder
        self.assertLess(max(emissivities(H2O=1e-12, CO2=1e-12).values()), 1e-8)

    def test_soot_has_its_planck_mean(self):
        """With κ = C f/λ, that is 3.832 C f T/c₂."""
        for constant in (7, 5.5):
            found = properties({"gas.soot_constant": constant}, temperature=1500, soot=1e-7)
            for model in ABSORBING:
                self.assert_close(found[model]["planck_mean"], 3.832 * constant * 1e-7 * 1500 / 0.014388, 0.01, model)

    def test_soot_darkens_every_solve(self):
        for model in MODELS:
            clean, sooty = (self.solve(mixed_case("slab"), {
                "gas.model": model, "medium.soot": soot, "medium.temperature": 1500})["gas_loss"] for soot in (0, "1 ppm"))
            self.assertGreater(sooty, clean, model)

    def test_soot_in_ppm_without_the_unit_is_refused(self):
        self.assert_refused(molrad("gas", "--temperature", 1000, "--path", 1, "--soot", 0.5), "--soot:", "0.5 ppm")

    def test_models_for_one_atmosphere_scale_with_density_and_name_the_default(self):
        dense, normal = properties(pressure="10 atm", **MIXTURE), properties(**MIXTURE)
        for model in ("slw", "wbck", "wsgg", "planck-mean"):
            self.assert_close(dense[model]["planck_mean"], 10 * normal[model]["planck_mean"], 1e-9)
            self.assertIn("grouped-k", dense[model]["warnings"][0])
            self.assertEqual(normal[model]["warnings"], [])

    def test_bad_flags(self):
        self.assert_refused(molrad("gas", "--temperature", 1000), "needs --path")
        self.assert_refused(molrad("gas", "--temperature", "1000*x", "--path", 1), "--temperature:", "one value")


class Spectrum(CommandTest):
    def spectrum(self, settings):
        out = self.folder / "out"
        summary = self.solve(CASES / "thesis/slab-7.yaml", {"geometry.points": 11, **settings}, "-o", out)
        lines = (out / "spectrum.csv").read_text().splitlines()
        rows = [line.split(",") for line in lines[1:]]
        return summary, [dict(zip(lines[0].split(",")[1:], map(float, row[1:]))) for row in rows if row[0] == "xmin"]

    def test_the_bands_sum_to_the_probe(self):
        summary, bands = self.spectrum({"gas": {"model": "snbck"}})
        for quantity in ("incident_flux", "net_flux"):
            self.assert_close(sum(band[quantity] for band in bands), summary["probes"]["xmin"][quantity], 1e-5)

    def test_in_equilibrium_it_is_plancks(self):
        _, bands = self.spectrum({"gas": {"model": "snbck"}, "walls": {"all": {"temperature": 1250}}})
        band = next(band for band in bands if band["wavenumber_high_per_cm"] > 2300)
        x = 1.438777 * (band["wavenumber_low_per_cm"] + band["wavenumber_high_per_cm"]) / 2 / 1250
        self.assert_close(band["incident_flux_per_wavenumber"],
                          SIGMA * 1250**3 * 1.438777 * 0.153990 * x**3 / (exp(x) - 1), 1e-3)

    def test_another_model_leaves_no_stale_spectrum(self):
        self.spectrum({"gas": {"model": "snbck"}})
        self.solve(CASES / "thesis/slab-7.yaml", {"gas.model": "wbck"}, "-o", self.folder / "out")
        self.assertFalse((self.folder / "out/spectrum.csv").exists())
