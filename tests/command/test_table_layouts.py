"""Units beside the header, OpenFOAM's file names and Tecplot's zones. The tables are synthetic."""

from pathlib import Path

from fixed_resolution import FixedResolutionTest
from support import molrad

SAMPLES = Path(__file__).parent / "file_cases"
SLAB = {"shape": "slab", "length": 1, "points": 5}
PLANE = {"shape": "box", "size": [1, 1], "points": [5, 5]}


class LayoutTest(FixedResolutionTest):
    def case(self, text, name="t.txt", geometry=SLAB, **keys):
        self.write(text, name)
        return self.write({"geometry": geometry, "walls": {"all": {"temperature": 300}},
                           "medium": {"temperature": {"file": {"path": name, **keys}}, "absorption": 1}})

    def assert_field(self, case, expected):
        for row in self.solve_tables(case)[1]:
            self.assert_close(row["temperature"], expected(row["x"], row.get("y")), 1e-7, row)


class Units(LayoutTest):
    def test_fds_has_them_above_the_names(self):
        self.assert_field(SAMPLES / "fds-units-above-names/case.yaml", lambda x, _: 1273.15)

    def test_comsol_has_the_length_unit_in_a_comment(self):
        self.assert_field(SAMPLES / "comsol-length-unit/case.yaml", lambda x, _: 1773.15 - 1000 * x)

    def test_clear_statements_are_used(self):
        for head in ["mm,C\nx,T", "[mm],[°C]\n------\nx,T", "# mm,degC\n# x,T", "Run 4\nmm,C\nx,T",
                     "# Units: mm, C\nx,T", "x,T\n# Units: mm, C", "# x in mm, T in deg C\nx,T",
                     "Lengths are in mm; temperatures in degrees Celsius.\nx,T",
                     "# x [mm]\n# T: °C\nx,T", "x,T # x in mm and T in C",
                     "% Model,a.mph\n% Length unit,mm\n% x,T (degC)",
                     '"% Length unit","mm"\n"% x","T (degC)"', "# x/mm T/°C\nx,T",
                     "# lengths\u00a0in\u00a0mm\nx,T (C)",
                     "# Length unit: cm\nx (mm),T (C)", "# Run 4, x in mm, T in C\nx,T",
                     "# Note: all lengths in mm\nTemperature,C\nx,T"]:
            with self.subTest(head):
                self.assert_field(self.case(head + "\n0,500\n1000,1500\n"), lambda x, _: 773.15 + 1000 * x)

    def test_they_hold_for_columns_that_the_case_names(self):
        for head in "# Units: mm, degC\n", "mm,C\n", "mm,C,kg/m3\nTC-s,TC,D1\n":
            with self.subTest(head):
                rows = "0,500,1\n1000,1500,1\n" if "D1" in head else "0,500\n1000,1500\n"
                self.assert_field(self.case(head + rows, columns={"x": 1, "temperature": 2}),
                                  lambda x, _: 773.15 + 1000 * x)

    def test_comsol_names_with_parameters(self):
        text = "% Length unit: cm\n% x      p (Pa) @ t=0.5, a=1 T (degC) @ t=0.5, a=1\n0 1 500\n100 1 1500\n"
        self.assert_field(self.case(text), lambda x, _: 773.15 + 1000 * x)

    def test_unclear_ones_are_refused_until_the_case_settles_them(self):
        for note in "# traverse of the probe, mm", "# Length unit: mm\n# Length unit: cm", "# lift-off in mm":
            with self.subTest(note):
                text = note + "\nx,T\n0,500\n1,1500\n"
                self.assert_refused(molrad("run", self.case(text)), "t.txt:1", "mm", "file.units")
                self.assert_field(self.case(text, units={"x": "m"}), lambda x, _: 500 + 1000 * x)

    def test_a_unit_that_may_be_of_something_else_is_asked_about(self):
        for note in ["# wall temperature in °C", "# T_wall in °C", "Inlet temperature,°C", "T (°C),22",
                     "Temperature (°C),20-25", "# T in °C, converted to K", "# Inlet: T in °C",
                     "# T in °C, 300 samples", "# T in K\n# T in °C", "# T in °C\n# T in K",
                     "# Run 4 T/°C"]:
            with self.subTest(note):
                text = note + "\nx,T\n0,500\n1,1500\n"
                self.assert_refused(molrad("run", self.case(text)), "file.units")
                self.assert_field(self.case(text, units={"temperature": "K"}), lambda x, _: 500 + 1000 * x)

    def test_other_notes_change_nothing(self):
        for note in ["# nozzle D = 7.2 mm, coflow at 20 °C", "# Diameter (mm): 7.2", "Flame C in air",
                     "# Sandia flame F", "# measured in 2019 at 5 bar", "# lengths in m", "# 0.5,900",
                     "# started (hh:mm) 10:30", "Ambient temperature (°C),22,", "Inlet temperature,°C,22",
                     "# Ambient temperature (°C),22", "Burner length [mm],50,Operator,AB",
                     "# inlet T/°C 22", "Room temperature,22,°C"]:
            with self.subTest(note):
                self.assert_field(self.case(note + "\nx,T\n0,500\n1,1500\n"), lambda x, _: 500 + 1000 * x)

    def test_the_summary_lists_what_was_not_understood(self):
        for text, listed, passed in [
                ("% Model: a.mph\n% lengths in m\n% burner B7\nx,T\n0,500\n1,900\n", "burner B7", "mph"),
                ('TITLE="demo"\nVARIABLES=X,T\nZONE I=2, NV=2\n0 500\n1 900\n', "'NV'", "demo"),
                ('VARIABLES=X,T\nDATASETAUXDATA Fuel="C3H8"\nZONE T="gas1", I=2\n0 500\n1 900\n', "C3H8", "gas1"),
                ('(title "demo")\n(labels "Position" "Temperature")\n(scale 2)\n'
                 '((xy/key/label "a")\n0 500\n1 900\n)\n', "(scale 2)", "demo")]:
            with self.subTest(listed):
                summary = molrad("run", self.case(text)).stdout
                self.assertIn(listed, summary)
                self.assertNotIn(passed, summary)

    def test_joined_tables_must_have_one_header(self):
        text = "# x T p\n0 500 900\n# x p T\n1 900 1500\n"
        self.assert_refused(molrad("run", self.case(text)), "t.txt:3", "header differs")


class Blocks(LayoutTest):
    FIRST = "[Name]\nLine 1\n\n[Data]\nX [ m ], Temperature [ K ]\n0, 500\n0.5, 1000\n"

    def test_cfd_post_sections(self):
        for rest in ["1, 1500\n\n[Faces]\n0, 1, 2\n", "1, 1500\n\n[Lines],\n0, 1\n1, 2\n",
                     '1, 1500\n"[Faces]",""\n0, 1\n',
                     "\n[Lines]\n0, 1\n\n[Name]\nLine 2\n\n[Data]\nX [ m ], Temperature [ K ]\n1, 1500\n"]:
            with self.subTest(rest):
                self.assert_field(self.case(self.FIRST + rest), lambda x, _: 500 + 1000 * x)
        self.assertIn("[Edges]", molrad("run", self.case(self.FIRST + "1, 1500\n[Edges]\n0, 1\n")).stdout)

    def test_a_second_location_must_have_the_same_header(self):
        text = self.FIRST + "[Name]\nLine 2\n[Data]\nX [ m ], Temperature [ C ]\n1, 1500\n"
        self.assert_refused(molrad("run", self.case(text)), "t.txt:11", "header differs")

    def test_a_join_is_listed(self):
        case = self.case("x,T\n0,500\n0.5,1000\n\nx,T\n1,1500\n")
        self.assert_field(case, lambda x, _: 500 + 1000 * x)
        self.assertIn("line 5, the header again", molrad("run", case).stdout)


class Percents(LayoutTest):
    def gas(self, text, **keys):
        self.write(text, "t.csv")
        return self.write({"geometry": SLAB, "walls": {"all": {"temperature": 300}},
                           "medium": {"file": {"path": "t.csv", **keys}}})

    def test_they_count_once(self):
        expected = self.solve_tables(self.gas("x,T,X_H2O\n0,900,0\n1,900,0.155\n"))[1]
        for text, keys in [("x,T,X_H2O\n0,900,0%\n1,900,15.5%\n", {}),
                           ("x,T,H2O [vol%]\n0,900,0\n1,900,15.5%\n", {}),
                           ("x;T;H2O [mol/mol]\n0;900;0,0 %\n1;900;15,5\u00a0%\n", {}),
                           ("x T X_H2O\n0 900 0%\n1 900 15.5%\n", {"units": {"H2O": "%"}})]:
            with self.subTest(text):
                self.assert_same_column(self.solve_tables(self.gas(text, **keys))[1], expected, "div_q", 1e-6)

    def test_doubtful_ones_are_refused(self):
        for text, cause in [("x,T,X_H2O\n0,900,0.5\n1,900,15%\n", "with and without %"),
                            ("x,T,H2O [ppm]\n0,900,5%\n1,900,15%\n", "has cells in %"),
                            ("x,T,X_H2O\n0%,900,0.1\n100%,900,0.1\n", "has cells in %")]:
            with self.subTest(text):
                self.assert_refused(molrad("run", self.gas(text)), cause)


class OpenFoamNames(LayoutTest):
    def test_the_set_may_look_like_fields(self):
        self.assert_field(SAMPLES / "openfoam-set-name/case.yaml", lambda x, _: 1800 - 2600 * abs(x - 0.5))

    def test_names(self):
        for name, row in [("line_mid_plane_T.xy", "{x} 0.2 0 {T}"), ("cut_x_y_T.xy", "{x} 0.2 0 {T}"),
                          ("T_1_a_T.xy", "{x} 0.2 0 {T}"), ("line_k_nut_T.xy", "{x} 0.2 0 {T}"),
                          ("line_p_rgh_T.XY", "{x} 7 {T}"), ("line_CH4_fuel_T.xy", "{x} {bent} 0 {T}"),
                          ("line_T_UMean.xy", "{x} {T} 1 2 3"), ("line_T_vorticity.xy", "{x} {T} 1 2 3")]:
            with self.subTest(name):
                text = "".join(row.format(x=x, T=500 + 1000 * x, bent=x * x) + "\n" for x in (0, 0.5, 1))
                self.assert_field(self.case(text, name, ignore=["CH4"] * ("CH4" in name)), lambda x, _: 500 + 1000 * x)

    def test_an_ambiguous_name_is_refused(self):
        case = self.case("0 0.2 0 500\n0.5 0.2 0 900\n1 0.2 0 500\n", "line_CO2_probe_T.xy")
        self.assert_refused(molrad("run", case), "file.columns")


class Tecplot(LayoutTest):
    def test_nodal_locations_leave_the_packing_alone(self):
        self.assert_field(SAMPLES / "tecplot-point-varlocation/case.yaml", lambda x, _: (
            1000 + x * 400 / 0.6 if x < 0.6 else 1400 + 500 * (x - 0.6)))

    def test_cell_centred_sample(self):
        self.assert_field(SAMPLES / "tecplot-cell-centred/case.yaml", lambda x, _: 1200)

    def test_zones(self):
        for zones in ["ZONE I=2, VARLOCATION=([1-3]=NODAL)\n0 7 500\n1 7 1500",
                      "ZONE I=2, VARLOCATION=([2]=CELLCENTERED,\n [1,3]=NODAL)\n0 1 7 500 1500",
                      "ZONE I=2, VARLOCATION=(NODAL, CELLCENTERED, NODAL)\n0 1 7 500 1500",
                      "ZONE I=2, F=POINT, PASSIVEVARLIST=[2]\n0 500\n1 1500",
                      "ZONE I=2, F=BLOCK, PASSIVEVARLIST=[2, 3]\n0 1\n"
                      "ZONE I=2, F=POINT, VARSHARELIST=([1]=1)\n7 500 7 1500",
                      "ZONE I=2, F=BLOCK\n0 0.5 7 7 500 1000\nZONE I=2, F=POINT, D=(2)\n0.75 1250 1 1500",
                      '# lengths in cm\nVARAUXDATA 3 Units="C"\nZONE I=2\n0 7 226.85\n100 7 1226.85']:
            with self.subTest(zones):
                self.assert_field(self.case(f'VARIABLES="X","A","T"\n{zones}\n'), lambda x, _: 500 + 1000 * x)

    def test_a_line_below_the_title_is_a_note(self):
        text = 'TITLE="demo"\nRun 4\nlengths in cm\nVARIABLES=X,T\nZONE I=2\n0 500\n100 1500\n'
        self.assert_field(self.case(text), lambda x, _: 500 + 1000 * x)

    def test_cell_values_reach_the_right_nodes(self):
        """Four unequal cells hold 500 + 1000 x + 100 y at their centres. A corner has only one cell."""
        points = "0 .25 1 0 .25 1 0 .25 1\n0 0 0 .5 .5 .5 1 1 1\n"
        cells = "1 2 5 4\n2 3 6 5\n4 5 8 7\n5 6 9 8\n"
        finite, located = "N=9, E=4, ZONETYPE=FEQUADRILATERAL", "VARLOCATION=([3]=CELLCENTERED)"
        for zones in [f"ZONE I=3, J=3, {located}\n{points}650 1150 700 1200",
                      f"ZONE {finite}, {located}\n{points}650 1150 700 1200\n{cells}",
                      f"ZONE {finite}, F=FEBLOCK, PASSIVEVARLIST=[3]\n{points}{cells}"
                      f"ZONE {finite}, {located}, VARSHARELIST=([1-2]), CONNECTIVITYSHAREZONE=1\n650 1150 700 1200"]:
            with self.subTest(zones):
                rows = self.solve_tables(self.case(f"VARIABLES=X,Y,T\n{zones}\n", geometry=PLANE))[1]
                found = {(row["x"], row["y"]): row["temperature"] for row in rows}
                for point, expected in {(0, 0): 650, (1, 0): 1150, (0, 1): 700, (1, 0.5): 1175}.items():
                    self.assert_close(found[point], expected, 1e-7)

    def test_a_linear_field_stays_linear_between_unequal_cells(self):
        text = "VARIABLES=X,T\nZONE I=3, VARLOCATION=([2]=CELLCENTERED)\n0 0.25 1\n625 1125\n"
        self.assert_close(self.solve_tables(self.case(text))[1][1]["temperature"], 750, 1e-7)

    def test_faults(self):
        located = "VARLOCATION=([2]=CELLCENTERED)"
        for zones, cause in [("ZONE I=2\n0 500\n1 600\nZONE I=2, VARSHARELIST=([1]=1)\n700 800", "export one"),
                             ("ZONE I=2\n0 500\n1 600\nZONE I=2\n0 700\n1 800", "export one"),
                             ("ZONE I=2, VARSHARELIST=([1]=1)\n700 800", "earlier zone"),
                             ("ZONE I=2, PASSIVEVARLIST=[2]\n0 1", "no numbers"),
                             ("ZONE I=2, PASSIVEVARLIST=[5]\n0 1", "variable 5"),
                             ("ZONE I=2, DATAPACKING=BLOK\n0 1 500 600", "POINT or BLOCK"),
                             (f"ZONE N=2, E=1, ZONETYPE=FELINESEG, {located}\n0 1 500\n1 3", "from 1 to 2"),
                             (f"ZONE N=2, E=1, ZONETYPE=FEPOLYGON, {located}\n0 1 500\n1 2", "at the nodes")]:
            with self.subTest(zones):
                self.assert_refused(molrad("run", self.case(f"VARIABLES=X,T\n{zones}\n")), cause)
