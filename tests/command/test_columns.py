"""What a table's columns mean: each is used, listed as unused, or refused. All data are synthetic."""

import html
from pathlib import Path

from fixed_resolution import FixedResolutionTest
from support import SHARED_DATA, molrad, needs_data, set_flags

FILES = Path(__file__).parent / "file_cases"
ATM = 101325
R = 8.314462618
H2O, CO2, N2 = 18.015e-3, 44.009e-3, 28.014e-3
PRODUCTS = {"T": 1500, "X_H2O": 0.2, "X_CO2": 0.1}
PRODUCTS_MASS = 0.2 * H2O + 0.1 * CO2 + 0.7 * N2


def density(pressure, temperature=1500, molar_mass=PRODUCTS_MASS):
    return pressure * molar_mass / (R * temperature)


class ColumnTest(FixedResolutionTest):
    def table(self, columns):
        """Each column is a number, or a list with one for each row."""
        rows = max(len(v) if isinstance(v, list) else 2 for v in columns.values())
        lines = [["x"] + [f'"{title}"' for title in columns]]
        lines += [[i / (rows - 1)] + [v[i] if isinstance(v, list) else v for v in columns.values()]
                  for i in range(rows)]
        return str(self.write("".join(",".join(map(str, line)) + "\n" for line in lines), "t.csv"))

    def case(self, table, beside=None, key=None, **mapping):
        source = {"file": {"path": self.table(table), **mapping}}
        return {"geometry": {"shape": "slab", "length": 1, "points": 5},
                "medium": {**({key: source} if key else source), **(beside or {})},
                "walls": {"all": {"temperature": 300}}}

    def assert_medium(self, summary, relative=1e-6, **expected):
        for name, value in expected.items():
            for end, bound in zip(("least", "most"), value if isinstance(value, tuple) else (value, value)):
                self.assert_close(summary["medium"][name][end], bound, relative, name)

    def refuses(self, case, *parts):
        self.assert_refused(molrad("run", self.write(case)), *parts)


class Samples(ColumnTest):
    def sample(self, name, settings=None):
        return self.solve(FILES / name / "case.yaml", settings)

    def test_ignored_columns(self):
        summary = self.sample("ignored-columns")
        self.assert_medium(summary, pressure=20e5)
        typed = self.sample("ignored-columns", {"medium": {
            "temperature": 1800, "pressure": "20 bar", "H2O": 0.1, "CO2": 0.05}})
        self.assert_close(summary["gas_loss"], typed["gas_loss"], 1e-2)
        self.assert_medium(self.sample("ignored-columns", {"medium.file": "kap.csv"}), absorption=2)
        for name in ("spa.csv", "spl.csv"):
            self.assert_medium(self.sample("ignored-columns", {"medium.file": name}), H2O=0.1, CO2=0.05)

    def test_cantera_pressure(self):
        self.assert_medium(self.sample("cantera-pressure-lost"), 1e-3, pressure=10 * ATM)

    def test_fds_species(self):
        self.assert_medium(self.sample("fds-slice-species-ignored", {"geometry.points": [3, 3, 3]}),
                           temperature=1273.15, CO2=0.1, H2O=0.2)

    def test_methane(self):
        self.assert_medium(self.sample("methane-ignored"), CH4=0.5)

    def test_soot_by_mass(self):
        summary = self.sample("soot-mass-fraction-ignored", {"geometry.points": [3, 3]})
        self.assert_medium(summary, soot=0.004 * density(ATM, 1200, 0.08 * CO2 + 0.1 * H2O + 0.82 * N2) / 1800)

    def test_openfoam_soot(self):
        self.assert_medium(self.sample("openfoam-soot-mass"), 1e-2, soot=3.7e-9)
        self.assert_medium(self.sample("openfoam-soot-mass", {"gas.soot_density": 900}), 1e-2, soot=7.4e-9)

    def test_courant_number(self):
        plain = self.sample("openfoam-courant-as-CO", {"medium.file.path": "line_CO2_H2O_N2_T.xy"})
        for name in ("line_CO2_Co_H2O_N2_T.xy", "big_CO2_Co_H2O_N2_T.xy"):
            summary = self.sample("openfoam-courant-as-CO", {"medium.file.path": name})
            self.assertEqual(summary["medium"], plain["medium"])
            self.assertEqual(summary["files"]["medium.file"]["unused"], ["Co"])

    def test_openfoam_wall_flux(self):
        self.assert_close(self.sample("openfoam-wallHeatFlux-sign")["walls"]["xmin"]["total_power"], 257.5, 1e-3)

    def test_radius_over_diameter(self):
        path = FILES / "tnf-r-over-d/case.yaml"
        self.assert_refused(molrad("run", path), "'r/d'", "medium.file.scale")
        summary = self.solve(path, {"medium.file.scale": {"r": "7.2 mm"}, "geometry.points": [13, 3],
                                    "probes": {"p": {"at": [3 * 0.0072, 0.1]}}})
        self.assert_close(summary["probes"]["p"]["temperature"], 1100, 1e-9)

    @needs_data("user_files")
    def test_cantera_flames_need_no_pressure(self):
        for name, settings in (("adiabatic_flame.csv", {}),
                               ("adiabatic_flame_blessed_0.csv", {"medium.file.fractions": "mole"})):
            done = self.solve(self.case(PRODUCTS), {
                "medium.file.path": str(SHARED_DATA / "user_files/cantera" / name), **settings})
            self.assert_medium(done, pressure=ATM)


class Names(ColumnTest):
    def test_spellings_of_a_species(self):
        by_mass = 0.1 / CO2 / (0.1 / CO2 + 0.9 / N2)
        for expected, titles in (
                (0.1, ["CO2.Molar Fraction", "Mole Fraction of CO2", "Mole_fraction_CO2_Soln#1_()", "XCO2",
                       "carbon dioxide [mol/mol]", "mean-molef-co2", "X_CO2(g)", "X_CO2(12)", "tcs.x_wCO2 (1)",
                       "line: Mole Fraction of CO2", "X_CO2 @ t=3", "CO₂ mole fraction"]),
                (by_mass, ["CO2.Mass Fraction", "CARBON DIOXIDE MASS FRACTION", "wCO2 (1)", "Y_CO2Mean",
                           "Mass fraction of co2", "YCO2"])):
            for title in titles:
                with self.subTest(title):
                    self.assert_medium(self.solve(self.case({"T": 1500, title: 0.1})), CO2=expected)

    def test_full_exports_need_nothing(self):
        exports = {
            "OpenFOAM": ({"T": 1500, "p": 3e5, "p_rgh": 3e5, "rho": density(3e5), "CO2": 0.1, "H2O": 0.1,
                          "N2": 0.8}, {"fractions": "mass"},
                         ["Co", "h", "k", "nut", "alphat", "epsilon", "CO2Prime2Mean", "TPrime2Mean", "Qdot",
                          "U_x", "yc", "n_x", "RR.CH4", "grad(p)_x"]),
            "Fluent": ({"temperature": 1500, "pressure": -20, "absolute-pressure": 3e5, "molef-co2": 0.1}, {},
                       ["cellnumber", "total-pressure", "dynamic-pressure", "pressure-coefficient", "x-velocity",
                        "turb-kinetic-energy", "net-rate-ch4", "rmse-temperature", "diffl-h2o",
                        "volumetric-absorbed-radiation", "dp-dx"]),
        }
        for name, (used, mapping, others) in exports.items():
            with self.subTest(name):
                summary = self.solve(self.case({**used, **dict.fromkeys(others, 0.3)}, **mapping))
                self.assert_medium(summary, pressure=3e5, CO=0, CH4=0)
                self.assertLessEqual(set(others), set(summary["files"]["medium.file"]["unused"]))
                self.assertEqual(summary["warnings"], [])

    def test_quantities_follow_the_chosen_temperature(self):
        for first, second in (("", "Mean"), (" @ t=1", " @ t=2")):
            columns = {"T" + first: 1000, "X_CO2" + first: 0.1, "T" + second: 1200, "X_CO2" + second: 0.2}
            self.refuses(self.case(columns), "medium.file.columns")
            self.assert_medium(self.solve(self.case(columns, columns={"temperature": 2})), CO2=0.1)
            self.assert_medium(self.solve(self.case(columns, columns={"temperature": 4})), CO2=0.2)

    def test_carbon_monoxide_in_title_case(self):
        self.assert_medium(self.solve(self.case({"T": 1500, "Co2": 0.1, "Co": 0.02}, fractions="mole")), CO=0.02)


class Unused(ColumnTest):
    def test_what_might_change_the_answer_is_refused_until_settled(self):
        for title, key in {"CO_dry": "CO", "methane conc": "CH4", "smoke": "soot", "kappa": "absorption",
                           "absorption-coefficient": "absorption", "Extinction": "absorption",
                           "sigma_s": "scattering", "total-pressure": "pressure", "p_rgh": "pressure"}.items():
            with self.subTest(title):
                columns = {**PRODUCTS, title: 1e-4}
                self.refuses(self.case(columns), f"'{title}'", f"medium.{key}", "medium.file.ignore to [5]")
                for settled in (self.case(columns, ignore=[title]), self.case(columns, ignore=5),
                                self.case(columns, {key: ATM if key == "pressure" else 0})):
                    self.assertEqual(self.solve(settled)["files"]["medium.file"]["unused"], [title])

    def test_an_ignored_column_is_not_read(self):
        self.assert_medium(self.solve(self.case(PRODUCTS, ignore=["X_CO2"])), CO2=0, H2O=0.2)
        self.refuses(self.case(PRODUCTS, ignore=["X_CO3"]), "no column 'X_CO3'")

    def test_the_file_of_one_key(self):
        self.refuses(self.case(PRODUCTS, {"H2O": 0.2}, "temperature"), "'X_CO2'", "medium.CO2", "medium.file")
        species = {"H2O": 0.2, "CO2": 0.1}
        for column in ({"p": 5e5}, {"rho": density(5e5)}):
            self.refuses(self.case({**PRODUCTS, **column}, species, "temperature"), "medium.pressure")
        for column in ({"p": ATM}, {"rho": density(ATM)}):
            self.assert_medium(self.solve(self.case({**PRODUCTS, **column}, species, "temperature")), pressure=ATM)

    def test_keys_that_share_a_file(self):
        case = self.case(PRODUCTS, key="temperature", ignore=["X_CO2"])
        case["medium"]["H2O"] = {"file": case["medium"]["temperature"]["file"]["path"]}
        for use in self.solve(case)["files"].values():
            self.assertEqual(use["unused"], ["X_CO2"])

    def test_no_absorber(self):
        self.refuses(self.case({"T": 1500, "a": 2}), "medium.absorption to 0")
        self.assertEqual(self.solve(self.case({"T": 1500}, {"absorption": 0}))["gas_loss"], 0)

    def test_scattering_is_used(self):
        self.assert_medium(self.solve(self.case({**PRODUCTS, "scattering-coefficient": 0.5})), scattering=0.5)

    def test_absorbers_without_data(self):
        warning, = self.solve(self.case({**PRODUCTS, "X_NH3": 0.05, "X_NO": 1e-4, "X_O2": 0.1,
                                         "propane [vol%]": 2}))["warnings"]
        self.assertIn("for NH3 (up to 5 % by mole), C3H8 (up to 2 % by mole), so", warning)

    def test_text_and_report(self):
        path = self.write(self.case({**PRODUCTS, "T": [1000, 1500], "<b>speed": 3}))
        text = molrad("run", path, "-o", self.folder / "out").stdout
        report = (self.folder / "out/report.html").read_text(encoding="utf-8")
        for part in ("1000 to 1500 K", "101325 Pa", "0.2 by mole"):
            self.assertIn(part, text)
            self.assertIn(part, report)
        self.assertRegex(text, "not used +'<b>speed'")
        self.assertIn("Not used: <code><b>speed", html.unescape(report))
        self.assertNotIn("<b>speed", report)
        self.assertIn("900 K", molrad("run", path, *set_flags({"medium": {"temperature": 900}})).stdout)


class Pressure(ColumnTest):
    def test_absolute(self):
        for title, value, expected in (("p", 3e5, 3e5), ("Pressure_(atm)", 3, 3 * ATM), ("p [bar]", 20, 20e5),
                                       ("pressure", 1e5, 1e5), ("Absolute Pressure [ Pa ]", 500, 500)):
            with self.subTest(title):
                self.assert_medium(self.solve(self.case({**PRODUCTS, title: value})), pressure=expected)

    def test_it_may_be_gauge(self):
        for title, value, pascals in (("pressure", 3e5, 3e5), ("p", -20, -20), ("p (bar)", 2, 2e5),
                                      ("p [barg]", 20, 20e5), ("Gauge Pressure", 1e5, 1e5)):
            with self.subTest(title):
                columns = {**PRODUCTS, title: value}
                self.refuses(self.case(columns), "gauge", "medium.pressure")
                self.assert_medium(self.solve(self.case(columns, offset={"pressure": "1 atm"})),
                                   pressure=pascals + ATM)

    def test_the_density_tells_gauge_from_absolute(self):
        for given, true in ((3e5, 3e5), (3e5, 3e5 + ATM), (1e5, 1e5 + ATM), (10, 5 * ATM)):
            columns = {**PRODUCTS, "X_N2": 0.7, "pressure": given, "density": density(true)}
            self.assert_medium(self.solve(self.case(columns)), pressure=true)

    def test_from_the_density(self):
        whole = {**PRODUCTS, "X_N2": 0.7}
        self.assert_medium(self.solve(self.case({**whole, "rho (g/cm3)": density(4e5) / 1000})), pressure=4e5)
        self.assert_medium(self.solve(self.case({**whole, "rho": [density(1e5), density(4e5)]})),
                           pressure=(1e5, 4e5))
        self.assert_medium(self.solve(self.case({**whole, "T": [300, 1500], "rho": 1.2})), pressure=ATM)
        self.assert_medium(self.solve(self.case({**whole, "D [mm]": 7.2})), pressure=ATM)

    def test_cantera_in_another_letter_case(self):
        path = self.write((FILES / "cantera-pressure-lost/flame.csv").read_text().swapcase(), "flame.csv")
        self.assert_medium(self.solve(self.case(PRODUCTS), {"medium.file": str(path)}), 1e-3, pressure=10 * ATM)

    def test_a_clear_pressure_needs_no_density(self):
        self.assert_medium(self.solve(self.case({**PRODUCTS, "p": 3e5, "rho": 1, "density": 2})), pressure=3e5)

    def test_from_the_density_of_an_incomplete_gas(self):
        self.assert_medium(self.solve(self.case({**PRODUCTS, "rho": density(1.02 * ATM)})), pressure=ATM)
        summary = self.solve(self.case({**PRODUCTS, "rho": density(4e5)}))
        self.assert_medium(summary, pressure=4e5)
        self.assertIn("N2 for the missing species", str(summary["warnings"]))
        self.refuses(self.case({"T": 1500, "rho": density(4e5)}, {"H2O": 0.2}), "'rho'", "medium.pressure")


class Soot(ColumnTest):
    def test_measures(self):
        for columns, expected in (({"soot": 1e-7}, 1e-7), ({"soot [ppm]": 0.1}, 1e-7),
                                  ({"SOOT DENSITY [mg/m3]": 180}, 1e-7),
                                  ({"Y_soot": 1e-3, "rho": density(ATM)}, 1e-3 * density(ATM) / 1800)):
            with self.subTest(columns):
                self.assert_medium(self.solve(self.case({**PRODUCTS, **columns})), soot=expected)
        self.refuses(self.case({**PRODUCTS, "SOOT VOLUME FRACTION [mol/mol]": 1e-4}), "by mole")

    def test_mass_fractions_follow_the_keys(self):
        case = self.case({**PRODUCTS, "Y_soot": 1e-3}, {"temperature": "1000 + 1000*x", "pressure": 3e5})
        self.assert_medium(self.solve(case), soot=tuple(1e-3 * density(3e5, t) / 1800 for t in (2000, 1000)))
        done = molrad("check", self.write(case), "--json", *set_flags({"check.paths": 16384, "solver.threads": 2}))
        self.assertEqual(done.returncode, 0, done.stderr)


class ScaleAndSign(ColumnTest):
    def test_values(self):
        case = self.case({**PRODUCTS, "theta": [0, 1]}, columns={"temperature": "theta"},
                         scale={"temperature": "1500 K", "CO2": 0.5}, offset={"temperature": 300})
        self.assert_medium(self.solve(case), temperature=(300, 1800), CO2=0.05)

    def test_bad_entries(self):
        for mapping, part in (({"scale": {"x": 0}}, "scale.x"), ({"scale": {"x": "2 K"}}, "scale.x"),
                              ({"offset": {"temperature": "hot"}}, "offset.temperature"),
                              ({"offset": {"y": 1}}, "offset.y: this is not read"), ({"scale": {"soot": 2}}, "scaled"),
                              ({"scale": {"CO": 2}}, "scaled"), ({"ignore": {"a": 1}}, "expected columns")):
            with self.subTest(mapping):
                self.refuses(self.case(PRODUCTS, **mapping), part)

    def test_a_table_beyond_the_enclosure(self):
        self.assertIn("75 % of that range is cut off", str(self.solve(self.case(PRODUCTS, scale={"x": 4}))["warnings"]))
        self.assertEqual(self.solve(self.case(PRODUCTS, scale={"x": 1.05}))["warnings"], [])

    def wall_case(self, columns, **mapping):
        return {"geometry": {"shape": "slab", "length": 1, "points": 5},
                "medium": {"temperature": 1500, "absorption": 1},
                "walls": {"xmin": {"heat_flux": {"file": {"path": self.table(columns), **mapping}}},
                          "xmax": {"temperature": 300}}}

    def test_signs_of_wall_flux(self):
        for columns, mapping in (({"heat_flux": 100}, {}), ({"cellnumber": 1, "heat-flux": -100}, {}),
                                 ({"wallHeatFlux": 100}, {"scale": {"heat_flux": 1}}),
                                 ({"Wall Heat Flux [ W m^-2 ]": -100}, {"scale": {"heat_flux": -1}})):
            with self.subTest(columns):
                self.assert_close(self.solve(self.wall_case(columns, **mapping))["walls"]["xmin"]["total_power"],
                                  100, 1e-2)
        for title in ("Wall Heat Flux [ W m^-2 ]", "Boundary Heat Flux (W/m^2)", "ht.ntflux (W/m^2)", "heat-flux"):
            self.refuses(self.wall_case({title: 100}), "sign", "heat_flux.file.scale")
