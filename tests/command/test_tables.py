"""Users' tables: their formats, the names of their columns, and what is refused."""

from fixed_resolution import FixedResolutionTest
from support import GEOMETRIES, SHARED_DATA, molrad, needs_data

# Each holds T = 1000 + 500 x.
PROFILES = {
    "semicolons": "x;T\n0,0;1000,0\n0,5;1250\n1;1.500,0\n",
    "utf-16": "x\tT (°C)\r\n0\t726.85\r\n1\t1226.85\r\n".encode("utf-16"),
    "excel": 'sep=;\nRun 3 of 12\n\nX [MM];note;Temp;\n0;"a;\nb";1000;\n;;;\n1000;c;1500;\n',
    "unit row": "x,T\nmm,degC\n0,726.85\n1000,1226.85\n",
    "fortran": "! made up\n r [cm]  T/K\n 0.0D0 1.0D3\n 1.0D2 1.5D+03 # last\n",
    "wide brackets": "x,T（℃）\n-,-\n0,726.85\n1,1226.85\n",
    "spread": "x_m,T_rms_K,T_K\n0,5,1000\n1,7,1500\n",
    "fluent": "nodenumber x-coordinate y-coordinate x-coordinate temperature\n"
              "1 1.0E+00-2.0E-01 1.0E+00 1.5E+03\n2 0.0E+00-2.0E-01 0.0E+00 1.0E+03\n",
    "plot": '(title "T")\n(labels "Position" "Static Temperature")\n'
            '((xy/key/label "a")\n0\t1000\n1\t1500\n)\n',
    "openfoam": "# y T\n0 \t1000\n\n1 \t1500\n",
    "paraview": '"T","vtkValidPointMask","arc_length","Points:0","Points:1","Points:2"\n'
                "1000,1,1,0,0,0\n0,0,1.5,0.5,0,0\n1500,1,2,1,0,0\n",
    "tecplot": 'VARIABLES = "X" "C" "T"\nZONE I=2, DATAPACKING=BLOCK\n'
               "VARLOCATION=([2]=CELLCENTERED)\n0 0.5 7 1000 1250\n"
               "ZONE N=2, E=1, F=FEPOINT\n0.6 0 1300\n1 0 1500\n1 2\n",
}

REFUSALS = {
    "x,T,T_gas\n0,900,800\n1,900,800\n": "medium.file.columns",
    "x,y,T\n0,0,900\n1,2,900\n": "medium.file.columns",
    "0,900\n1,900\n": "no header",
    "x,T,CO2\n0,900,0.1\n1,900,0.1\n": "medium.file.fractions",
    "x,T,Y_CO2,Y_FUEL\n0,900,0.1,0.1\n1,900,0.1,0.1\n": "molar mass",
    "x,T (mV)\n0,900\n1,900\n": "medium.file.units",
    "x;T\n0;1,234\n1;1,500\n": "thousands",
    "x,T\n0,hot\n0.5,900\n1,900\n": "t.csv:2: column 2, 'T': 'hot' is not a number",
    "x,T\n0,900\n0,5,900\n": "t.csv:3: this row has 3 cells",
    "x,T\n": "no rows",
    "VARIABLES=X,T\nZONE I=3, F=POINT\n0 900\n1 900\n": "ends before",
    "VARIABLES=X,T\nZONE I=2, F=POINT, VARLOCATION=([2]=CELLCENTERED)\n0 1 900\n": "cell-centred",
}


class Tables(FixedResolutionTest):
    def case(self, table, geometry="slab", name="t.csv", **mapping):
        return {"geometry": GEOMETRIES[geometry], "gas": {"model": "gray"},
                "medium": {"file": {"path": str(self.write(table, name)), **mapping},
                           "absorption": 0.1},
                "walls": {"all": {"temperature": 300}}}

    def assert_temperature(self, case, expected):
        summary, field, _ = self.solve_tables(case)
        for row in field:
            self.assert_close(row["temperature"], expected(row), 1e-6)
        return summary

    def test_formats(self):
        for name, table in PROFILES.items():
            with self.subTest(name):
                self.assert_temperature(self.case(table), lambda row: 1000 + 500 * row["x"])

    def test_fields_in_the_file_name(self):
        case = self.case("0 1e5 1000\n1 1e5 1500\n", name="centre_line_p_T.xy")
        self.assert_temperature(case, lambda row: 1000 + 500 * row["x"])

    def test_mapping_serves_a_file_without_a_header(self):
        case = self.case("726.85 -50\n1226.85 950\n", columns={"x": 2, "temperature": 1},
                         units={"x": "mm", "temperature": "degC"}, offset={"x": 0.05})
        self.assert_temperature(case, lambda row: 1000 + 500 * row["x"])

    def test_negative_radius_is_folded(self):
        case = self.case("r,T\n-0.5,500\n0,1000\n", "cylinder")
        self.assert_temperature(case, lambda row: 1000 - 1000 * row["r"])

    def test_evident_axis_of_a_cylinder(self):
        case = self.case("x,y,z,T\n0,0,0,900\n1,0,0,1100\n0,-.3,.4,400\n1,-.3,.4,600\n", "cylinder")
        self.assert_temperature(case, lambda row: 900 + 200 * row["z"] - 1000 * row["r"])

    def test_mass_fractions_are_converted(self):
        water = 0.2 / 18.015 / (0.2 / 18.015 + 0.1 / 2.016 + 0.7 / 28.014)
        summary, by_mass, _ = self.solve_tables(self.case("x,T,Y_H2O,Y_H2\n0,900,.2,.1\n"))
        _, by_mole, _ = self.solve_tables(self.case(f"x,T,X_H2O,Y_H2O\n0,900,{water},.9\n"))
        self.assert_same_column(by_mass, by_mole, "div_q", 1e-6)
        self.assertIn("70 % of the mass, which counts as N2", str(summary["warnings"]))

    def test_warnings_and_skipped_cells(self):
        summary = self.solve(self.case("x,T,X_CO2\n0,20,-1e-9\n,30,0\n5,NaN,0\n1000,900,.1\n"))
        for part in ("millimetres", "Celsius", "clipped"):
            self.assertIn(part, str(summary["warnings"]))
        self.assertEqual(summary["files"]["medium.file"]["skipped"], 2)

    def test_refusals(self):
        for table, part in REFUSALS.items():
            with self.subTest(table):
                self.assert_refused(molrad("run", self.write(self.case(table))), part)

    def test_misspelt_name_in_the_mapping(self):
        case = self.case("x,T\n0,900\n", columns={"temprature": 2})
        self.assert_refused(molrad("run", self.write(case)), "did you mean 'temperature'?")

    def test_own_field_is_read_back(self):
        self.solve_tables(self.case("z,T\n0,900\n1,1400\n", "cylinder"))
        case = self.case((self.folder / "out/field.csv").read_bytes(), "cylinder")
        self.assert_temperature(case, lambda row: 900 + 500 * row["z"])

    def test_a_wall_takes_its_own_rows_of_walls_csv(self):
        case = self.case("z,T\n0,900\n", "cylinder")
        case["walls"]["side"] = {"temperature": 500}
        _, _, expected = self.solve_tables(case)
        table = self.write((self.folder / "out/walls.csv").read_bytes(), "earlier.csv")
        case["walls"]["side"] = {"temperature": {"file": str(table)}}
        summary, _, walls = self.solve_tables(case)
        self.assert_same_column(walls, expected, "temperature", 1e-9)
        self.assertEqual(summary["files"]["walls.side.temperature.file"]["rows"],
                         sum(row["wall"] == "side" for row in expected))

    @needs_data("user_files")
    def test_samples(self):
        for name, geometry, mapping, source in [
            ("cantera/adiabatic_flame.csv", "slab", {}, "column 3, 'T'"),
            ("cantera/adiabatic_flame_blessed_0.csv", "slab", {"fractions": "mole"}, "column 4"),
            ("openfoam/centreLine_T.xy", "slab", {}, "column 2, 'T'"),
            ("tecplot/simpscat.dat", "plane", {}, "column 7, 'T(K)', in K"),
        ]:
            with self.subTest(name):
                path = SHARED_DATA / "user_files" / name
                summary = self.solve(self.case(path.read_bytes(), geometry, path.name, **mapping))
                self.assertIn(source, summary["files"]["medium.file"]["columns"]["temperature"])
