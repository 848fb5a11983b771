"""Tables that could be misread: each gives the right gas, or a remedy that does. All data are synthetic."""

from test_columns import ATM, H2O, N2, PRODUCTS, PRODUCTS_MASS, R, ColumnTest, density

CYLINDER = {"shape": "cylinder", "radius": 0.1, "length": 0.1, "points": 5}


class TextTest(ColumnTest):
    def text_case(self, text, geometry=None, beside=None, **mapping):
        return {"geometry": geometry or {"shape": "slab", "length": 1, "points": 5},
                "medium": {"file": {"path": str(self.write(text, "t.csv")), **mapping}, **(beside or {})},
                "walls": {"all": {"temperature": 300}}}

    def gives(self, case, **expected):
        self.assert_medium(self.solve(case), 1e-4, **expected)


class RowsAtOnePoint(TextTest):
    def test_times_and_runs(self):
        for name in ("time", "TimeStep", "Solution_no", "t (s)", "run"):
            with self.subTest(name):
                text = f"{name},x,T,X_H2O\n1,0,1400,.1\n1,1,1400,.1\n2,0,1600,.1\n2,1,1600,.1\n"
                self.refuses(self.text_case(text), f"'{name}', tells them apart", "where: {1: 2}")
                self.gives(self.text_case(text, where={"1": 2}), temperature=1600)
        self.gives(self.text_case(text, where={"run": 1}), temperature=1400)
        self.gives(self.text_case(text, average=True), temperature=1500)
        self.refuses(self.text_case(text, where={"run": 3}), "no row has 3")
        self.refuses(self.text_case(text, where={"run": "last"}), "expected a number")
        self.refuses(self.text_case(text, where={"lap": 1}), "where.lap: there is no column")

    def test_two_tables_in_one(self):
        text = "x,T,X_H2O\n0,1700,.1\n1,1700,.1\n0,300,.1\n1,300,.1\n"
        self.refuses(self.text_case(text), "lines 4 and 2 are at one point", "average")
        self.gives(self.text_case(text, average=True), temperature=1000)

    def test_repeats_steps_and_folded_radii_are_read(self):
        self.gives(self.text_case("x,T,Trms,X_H2O\n0,950,1,.1\n0,1050,2,.1\n1,900,3,.1\n1,1100,4,.1\n"), temperature=1000)
        self.gives(self.text_case("x,T,X_H2O\n0,300,.1\n.3,300,.1\n.3,900,.1\n.5,900,.1\n.5,300,.1\n.7,300,.1\n"
                                  ".7,1800,.1\n1,1800,.1\n"), temperature=(300, 1800))
        self.gives(self.text_case("r,T,X_H2O\n-.1,500,.1\n-.05,500,.1\n.05,1500,.1\n.1,1500,.1\n", CYLINDER),
                   temperature=1000)

    def test_an_unknown_coordinate(self):
        for name, mapping in (("h (mm)", {}), ("x/D", {"scale": {"z": "1 mm"}}), ("level", {"units": {"z": "mm"}})):
            with self.subTest(name):
                text = f"r,{name},T,X_H2O\n0,0,1000,.1\n.1,0,1000,.1\n0,100,2000,.1\n.1,100,2000,.1\n"
                self.refuses(self.text_case(text, CYLINDER), f"'{name}', tells them apart", "columns: {z: 2}")
                self.gives(self.text_case(text, CYLINDER, columns={"z": 2}, **mapping), temperature=(1000, 2000))


class Temperatures(TextTest):
    def test_a_wall_is_not_the_gas(self):
        for name in ("T_wall", "wall-temperature", "Tw [K]"):
            self.refuses(self.case({name: 400, "T_flame": 1500, "X_H2O": 0.1}), "has no temperature")
        self.gives(self.case({"T_wall": 400, "T_gas": 1500, "X_H2O": 0.1}), temperature=1500)

    def test_the_gas_is_not_a_wall(self):
        def case(title):
            path = str(self.write(f"z,T_gas,{title}\n0,1000,400\n.1,1000,400\n", "w.csv"))
            return {"geometry": CYLINDER, "medium": {"temperature": 400, "absorption": 1},
                    "walls": {"all": {"temperature": 400}, "side": {"temperature": {"file": path}}}}

        self.refuses(case("Tw_measured"), "no column is known to hold temperature")
        self.assertLess(abs(self.solve(case("T_wall"))["gas_loss"]), 1e-3)

    def test_a_unit_joined_to_the_name(self):
        self.gives(self.case({"TempC": 1000, "X_H2O": 0.1}), temperature=1273.15)
        self.gives(self.case({"TdegF": 212, "X_H2O": 0.1}), temperature=373.15)
        self.gives(self.case({"FlameTempC": 1000, "X_H2O": 0.1}, columns={"temperature": 2}), temperature=1273.15)


class Absorbers(TextTest):
    def test_soot(self):
        by_mass = 1e-3 * density(ATM) / 1800
        self.gives(self.case({**PRODUCTS, "Particle_volume_fraction_CARBON (cm3/cm3)": 2e-6}), soot=2e-6)
        self.gives(self.case({**PRODUCTS, "Y_C(S)": 1e-3}), soot=by_mass)
        table = {**PRODUCTS, "Particle_volume_fraction (cm3/cm3)": 1e-6}
        self.refuses(self.case(table), "{soot: 5}")
        self.gives(self.case(table, columns={"soot": 5}), soot=1e-6)
        for name in ("C(gr)", "C(s)"):
            table = {**PRODUCTS, name: 1e-3}
            self.refuses(self.case(table), "{soot: 5} with units")
            self.gives(self.case(table, columns={"soot": 5}, units={"soot": "kg/kg"}), soot=by_mass)

    def test_latex(self):
        self.gives(self.case({r"$T$ [$^\circ$C]": 1000, "$X_{H_2O}$": 0.2, r"$X_{\mathrm{CO}_{2}}$": 0.1}),
                   temperature=1273.15, H2O=0.2, CO2=0.1)

    def test_absorption_coefficients(self):
        for name in ("a [1/m]", "Planck mean [1/m]", "kP (1/m)", "a"):
            table = {**PRODUCTS, "p": ATM, name: 0.5}
            self.refuses(self.case(table), "{absorption: 6}")
            self.gives(self.case(table, columns={"absorption": 6}), absorption=0.5)
        self.gives(self.case({**PRODUCTS, "curvature [1/m]": 5}), H2O=0.2)

    def test_partial_pressures_and_concentrations(self):
        table = {"T": 1500, "pH2O (atm)": 0.2, "c_CO (mol/m^3)": 0.4, "CH2O (mol/m3)": 0.1}
        self.gives(self.case(table), H2O=0.2, CO=0.4 * R * 1500 / ATM)
        self.gives(self.case(table, {"pressure": "2 atm"}), H2O=0.1, CO=0.2 * R * 1500 / ATM)
        self.gives(self.case({**table, "p (atm)": 4}), H2O=0.05, pressure=4 * ATM)
        self.gives(self.case({"T": 1500, "pCO2_kPa": 20}, {"pressure": "2 bar"}), CO2=0.1)
        self.refuses(self.case({"T": 1500, "pH2O (atm)": 2}), "set medium.pressure")
        self.refuses(self.case(table, {"pressure": "1e5 * (1 + x)"}), "needs the pressure")


class Pressures(TextTest):
    ROWS = "x,T,X_H2O\n0,1500,.1\n1,1500,.1\n"

    def test_unknown_names(self):
        for name, value in (("Ps [bar]", 5), ("Pc (MPa)", 0.5), ("Pstat", 5e5)):
            table = {**PRODUCTS, name: value}
            self.refuses(self.case(table), "{pressure: 5}")
            self.gives(self.case(table, columns={"pressure": 5}), pressure=5e5)
        self.gives(self.case({**PRODUCTS, "u_bar": 5, "Wall shear stress [Pa]": 5}), pressure=ATM)
        self.gives(self.case({**PRODUCTS, "Pressure(dyne/cm2)": 5e6}), pressure=5e5)

    def test_in_a_comment(self):
        for line in ("# Pressure: 5 bar", "# p = 500 kPa", "Pressure (bar),5", "# Flame at 5bar"):
            self.refuses(self.text_case(f"{line}\n{self.ROWS}"), "line 1", "medium.pressure", "500000 Pa")
        self.gives(self.text_case(f"{line}\n{self.ROWS}", beside={"pressure": "5 bar"}), pressure=5e5)
        for line in ("# p = 1 atm", "# Pressure drop: 50 Pa"):
            self.gives(self.text_case(f"{line}\n{self.ROWS}"), pressure=ATM)

    def test_the_density_has_a_say_at_high_pressures(self):
        table = {**PRODUCTS, "X_N2": 0.7, "pressure": 10e5}
        self.gives(self.case({**table, "density": density(10e5 + ATM)}), pressure=10e5 + ATM)
        self.gives(self.case({**table, "pressure": 100e5, "density": density(100e5)}), pressure=100e5)
        self.refuses(self.case({**table, "density": density(30e5)}), "the density gives 3e+06 Pa", "ignore to [7]")
        self.gives(self.case({**table, "density": density(30e5)}, ignore=[7]), pressure=10e5)

    def test_cgs(self):
        table = {**PRODUCTS, "X_N2": 0.7, "density": 1e-3 * density(ATM, 1500, PRODUCTS_MASS)}
        self.refuses(self.case(table), "medium.pressure")
        table["pressure"] = 10 * ATM
        self.refuses(self.case(table), "CGS")
        self.gives(self.case(table, units={"pressure": "dyn/cm2", "density": "g/cm3"}), pressure=ATM)
        self.refuses(self.text_case(f"# Converted from CGS by hand\n{self.ROWS}"), "not clear whether")
        rho = 1e-3 * density(2e5, 1000, 0.1 * H2O + 0.9 * N2)
        self.gives(self.text_case(f"# CGS units\nx,T,P,rho,X_H2O\n0,1000,2e6,{rho},.1\n200,2000,2e6,{rho / 2},.1\n"),
                   pressure=2e5, temperature=(1000, 1500))

    def test_a_density_is_not_offered_as_the_pressure(self):
        self.refuses(self.case({**PRODUCTS, "D": [1e-4, 4e-4]}), "such as 1 atm; or to leave it out")

    def test_a_small_gauge_pressure(self):
        fds = "m,C,mol/mol,Pa\nX,TEMPERATURE,WATER VAPOR VOLUME FRACTION,PRESSURE\n0,900,.1,-2\n1,900,.1,{}\n"
        self.gives(self.text_case(fds.format(3)), pressure=ATM)
        self.refuses(self.text_case(fds.format(3e4)), "gauge")
        self.gives(self.case({**PRODUCTS, "p [barg]": 0.001}), pressure=ATM)
        self.refuses(self.case({**PRODUCTS, "pressure": 3}), "gauge")
