"""OpenFOAM cases as people write them. All are synthetic; test_openfoam_tools.py has those that OpenFOAM writes."""

import json
import shutil

from foam_files import PASCAL, RATIO, SIDES, Format, box_files, field_file, gray_gas, in_folder, write_files
from support import SIGMA, CommandTest, molrad, read_table, sampled, set_flags

QUICK = {"solver.estimate": False, "solver.quadrature": "S4", "solver.tolerance": 1e-10}
HOT = [1000.0 + 50 * i for i in range(8)]
FLOOR = [400.0, 500.0, 600.0, 1200.0]
MASSES = {"H2O": 18.015, "CO2": 44.009, "O2": 31.998, "N2": 28.014}


class FoamTest(CommandTest):
    def case(self, files=None, types=None, form=Format(), name="case"):
        """A gray cube of 8 cells."""
        shutil.rmtree(self.folder / name, ignore_errors=True)
        write_files(self.folder / name, in_folder("constant/polyMesh", box_files(types=types, form=form)) | {
            "constant/radiationProperties": gray_gas(0.5),
            "0/T": field_file(HOT, {'".*"': 300, "zmin": FLOOR, "xmax": "type zeroGradient;"}, form=form)})
        return write_files(self.folder / name, files or {})

    def run_case(self, case, settings=None, *flags):
        """The summary, and the rows of cells.csv and walls.csv."""
        summary = self.solve(case, QUICK | (settings or {}), "-o", self.folder / "out", *flags)
        return summary, read_table(self.folder / "out/cells.csv"), read_table(self.folder / "out/walls.csv")

    def of_wall(self, rows, wall, column="temperature"):
        return [round(row[column], 6) for row in rows if row["wall"] == wall]

    def emissivities(self, case, settings=None):
        """Each wall's, from its fluxes."""
        return {row["wall"]: round(row["net_flux"] / (row["incident_flux"] - SIGMA * row["temperature"]**4), 6)
                for row in self.run_case(case, settings)[2]}

    def gas(self, case, settings=None):
        """The highest value of each quantity, as the summary prints it."""
        done = molrad("run", case, *set_flags(QUICK | (settings or {})))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.output = done.stdout + done.stderr
        lines = done.stdout.split("The gas as solved\n")[1].split("\n\n")[0].splitlines()
        return {line.split()[0]: float(line.split(" to ")[-1].split()[0 if " to " in line else 1])
                for line in lines if "none" not in line}


class Formats(FoamTest):
    def test_each_cell_and_face_keeps_its_own_temperature(self):
        summary, cells, walls = self.run_case(self.case())
        self.assertEqual([row["temperature"] for row in cells], HOT)
        for row in cells:
            self.assert_close(row["emission"], 4 * 0.5 * SIGMA * row["temperature"]**4, 1e-8)
        self.assertEqual(self.of_wall(walls, "zmin"), FLOOR)
        self.assertEqual(self.of_wall(walls, "xmax"), HOT[1::2])
        self.assertEqual(self.of_wall(walls, "ymin"), [300] * 4)
        self.assertEqual(summary["title"], "case")

    def test_a_face_emits_the_same_when_subdivided_and_in_monte_carlo(self):
        """In a transparent gas within cold black walls, the floor loses what it emits."""
        case = self.case({"0/T": field_file(0, {'".*"': 0, "zmin": FLOOR}), "constant/radiationProperties": None})
        emitted = sum(SIGMA * t**4 for t in FLOOR) / 4
        for levels in 0, 1:
            summary = self.run_case(case, {"solver.subdivisions": levels})[0]
            self.assert_close(summary["walls"]["zmin"]["net_power"], -emitted, 1e-6)
        done = molrad("check", case, "--json", *set_flags(QUICK | {"check.standard_error": "1 %"}))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assert_close(json.loads(done.stdout)["walls"]["zmax"]["check"]["net_power"]["value"], 0.1998 * emitted, 0.04)

    def test_every_format_gives_the_same(self):
        expected = self.run_case(self.case())[0]["walls"]
        for form in [Format(gzipped=True), Format(True), Format(True, gzipped=True), Format(True, 64, 32),
                     Format(True, 64, compact=False), Format(True, order=">"), Format(True, 64, arch=False),
                     Format(True, scalar=32, arch=False)]:
            with self.subTest(form):
                self.assertEqual(self.run_case(self.case(form=form))[0]["walls"], expected)

    def test_the_ways_to_name_a_case(self):
        case = self.case({"a.foam": b""})
        expected = self.solve(case, QUICK)["walls"]
        for path in case / "a.foam", {"geometry": {"file": "case"}}, {"medium": {"file": "case/a.foam"}}:
            self.assertEqual(self.solve(path, QUICK)["walls"], expected)
        for name in ".", "a.foam", "../case/":
            done = molrad("run", name, "--json", *set_flags(QUICK), cwd=case)
            self.assertEqual(json.loads(done.stdout)["walls"], expected)
        printed = molrad("init", case).stdout
        self.assertEqual(self.solve(self.write(printed), QUICK)["walls"], expected)
        self.assertIn("  # ymin:\n  #   type: wall\n  #   temperature: 300\n", printed)

    def test_damaged_files_are_named(self):
        for form in Format(), Format(True), Format(gzipped=True):
            for name in sampled(["0/T", *(f"constant/polyMesh/{name}" for name in box_files())]):
                with self.subTest(form=form, name=name):
                    path = self.case(form=form) / (name + ".gz" * form.gzipped)
                    path.write_bytes(path.read_bytes()[:-12])
                    self.assert_refused(molrad("run", self.folder / "case"), name)
        for files, *parts in [({"0/T": field_file(HOT[:5])}, "5 values, but the mesh needs 8"),
                              ({"0/T": field_file([*HOT[:7], float("nan")])}, "0/T", "value 7 is nan"),
                              ({"0/T": field_file([-1.0, *HOT[1:]])}, "0/T", "-1 K"),
                              ({"0/T": field_file(300, {"xmin": 300})}, "no entry for the patch xmax"),
                              ({"0/T": None, "0.orig/T": field_file(300)}, "copy 0.orig to 0"),
                              ({"0/T": '#include "T"'}, "nested"),
                              ({"constant/radiationProperties": b""}, "radiationProperties", "is empty"),
                              ({"constant/polyMesh/faces": None}, "no mesh")]:
            self.assert_refused(molrad("run", self.case(files)), *parts)


class Dictionaries(FoamTest):
    def test_includes_macros_and_keys(self):
        case = self.case({"0/include/values": b"hot 900; cool { wall 350; }\r\nfixed { type fixedValue; }\r\n",
                          "constant/more": "last 77;", "0/T": '''
            #include "include/values"  // a comment
            #include "<constant>/more"
            #sinclude "$FOAM_CASE/absent"
            #inputMode merge
            unused #calc "2*$hot"; other #eval{ 1 + 2 }; code #{ if (a) { b; } #};
            dimensions [0 0 0 1 0 0 0];
            internalField uniform $hot; /* over
                two lines */
            boundaryField {
                #includeEtc "caseDicts/setConstraintTypes"
                xmin { $fixed; value uniform 1; }
                heaters { $fixed; value uniform ${cool.wall}; }
                ".*" { $fixed; value $internalField; }
                "(x|y|z)max" { $:fixed; value uniform $/cool/wall; value uniform $last; }
                xmin { value nonuniform 4(301 302 303 304); }
                ymin { type uniformFixedValue; uniformValue constant 410; value uniform 0; }
            }'''}, {"zmax": "type mappedWall; inGroups List<word> 2(wall heaters);"})
        summary, cells, walls = self.run_case(case)
        self.assertEqual(cells[0]["temperature"], 900)
        self.assertEqual([self.of_wall(walls, side)[-1] for side in SIDES], [304, 77, 410, 77, 900, 350])
        self.assertEqual(summary["warnings"], [])

    def test_no_break_spaces_are_spaces(self):
        case = self.case({"0/T": field_file(HOT, {'".*"': 300, "zmin": FLOOR}).replace(b" ", "\xa0".encode())})
        self.assertEqual(self.of_wall(self.run_case(case)[2], "zmin"), FLOOR)

    def test_what_cannot_be_read_matters_only_if_it_is_needed(self):
        for entries, part in [('type fixedValue; value uniform #calc "2*200";', "#calc"),
                              ("type fixedValue; value uniform #eval{ 2*200 };", "#eval"),
                              ("type fixedValue; value uniform ${{ 2*200 }};", "expression"),
                              ("type fixedValue; value uniform $Twall;", "$Twall, which is not defined"),
                              ("type fixedValue;\n#if 1\nvalue uniform 1;\n#else\nvalue uniform 2;\n#endif\n", "#if"),
                              ("type uniformFixedValue; uniformValue table ((0 300) (1 400));", "table"),
                              ("type codedFixedValue; value uniform 0; code #{ operator==(400); #};", "codedFixedValue")]:
            with self.subTest(part):
                case = self.case({"0/T": field_file(HOT, {'".*"': 300, "ymax": entries})})
                self.assert_refused(molrad("run", case), "0/T:", part, "walls.ymax.temperature")
                self.assertEqual(self.of_wall(self.run_case(case, {"walls.ymax.temperature": 400})[2], "ymax"), [400] * 4)
        self.assertIn("codedFixedValue", molrad("init", case).stdout)
        write_files(case, {"1/T": field_file(HOT, {'".*"': "type codedFixedValue; value uniform 444; code #{ #};"})})
        self.assertEqual(self.of_wall(self.run_case(case)[2], "ymax"), [444] * 4)


class TimesAndRegions(FoamTest):
    def test_the_latest_time_unless_told(self):
        case = self.case({"0.5/T": field_file(600), "2/T": field_file(700), "1e+01/T": field_file(800),
                          "20.bak/T": field_file(1), "30/uniform/time": "value 30;"})
        for flags, expected in ((), 800), (("--time", "0.50"), 600), (("--time", "0"), HOT[0]):
            self.assertEqual(self.run_case(case, None, *flags)[1][0]["temperature"], expected)
        self.assert_refused(molrad("run", case, "--time", "3"), "--time", "0, 0.5, 2, 1e+01")

    def test_a_mesh_in_a_time_folder(self):
        """As snappyHexMesh leaves it, and then as it moves."""
        case = self.case({"0/T": field_file(600), "3/polyMesh/points": box_files((3, 1, 2), size=2)["points"]} |
                         in_folder("2/polyMesh", box_files((3, 1, 2))))
        for flags, count, volume in ((), 6, 8), (("--time", "2"), 6, 1), (("--time", "0"), 8, 1):
            cells = self.run_case(case, None, *flags)[1]
            self.assertEqual((len(cells), round(sum(row["volume"] for row in cells), 6)), (count, volume))

    def test_regions(self):
        def region(name, temperature, thermo, radiation):
            return in_folder(f"constant/{name}/polyMesh", box_files(types={
                "xmin": "type mappedWall; sampleRegion steel;"})) | {
                f"0/{name}/T": field_file(temperature, {'".*"': 300}),
                f"constant/{name}/thermophysicalProperties": f"thermoType {{ type {thermo}; }}",
                f"constant/{name}/radiationProperties": radiation}
        case = self.case(region("air", 700, "heRhoThermo", gray_gas(1)) | region("water", 350, "heRhoThermo", "") |
                         region("steel", 400, "heSolidThermo", gray_gas(0.6)) | {
            "constant/air/boundaryRadiationProperties":
                "xmin { type opaqueDiffusive; wallAbsorptionEmissionModel { type solidAbsorption; } }"})
        self.assertEqual(self.gas(case)["temperature"], 700)
        self.assertEqual(self.emissivities(case)["xmin"], 0.6)
        self.assertEqual(self.run_case(case, None, "--region", "water")[1][0]["temperature"], 350)
        self.assert_refused(molrad("run", case, "--region", "ayr"), "--region", "air")
        write_files(case, {"constant/water/radiationProperties": gray_gas(1)})
        self.assert_refused(molrad("run", case), "several regions", "water")
        self.assertEqual(self.gas(self.write(molrad("init", case).stdout))["temperature"], 700)


class Gas(FoamTest):
    def flame(self, files=None):
        return self.case({"0/T": field_file(1500), "0/p": field_file(2e5, dimensions=PASCAL),
                          "0/Co": field_file(0.9, dimensions=RATIO), "0/H2O": field_file(0.1, dimensions=RATIO),
                          "0/CO2": field_file([0.2] * 7 + [-1e-9], dimensions=RATIO)} | (files or {}))

    def assert_moles(self, gas, masses, weights=MASSES):
        total = sum(mass / weights[name] for name, mass in masses.items())
        self.assert_close(gas["CO2"], masses["CO2"] / weights["CO2"] / total, 1e-3)
        return total

    def test_species_without_a_thermo_file(self):
        gas = self.gas(self.flame())
        self.assert_moles(gas, {"H2O": 0.1, "CO2": 0.2, "N2": 0.7})
        self.assertEqual(set(gas), {"temperature", "pressure", "H2O", "CO2"})
        self.assertEqual(gas["pressure"], 2e5)

    def test_the_thermo_package_its_inert_species_and_ydefault(self):
        weights = "gas { specie { molWeight 4; } } fuel { specie { molWeight 100; } }"
        for files in [{"constant/thermophysicalProperties": 'inertSpecie gas; foamChemistryFile "<constant>/r";'
                                                            'foamChemistryThermoFile "$FOAM_CASE/constant/t";',
                       "constant/r": b"species 4(H2O CO2 fuel gas);", "constant/t": weights},
                      {"constant/physicalProperties": f"defaultSpecie gas; species (H2O CO2 fuel gas); {weights}"}]:
            gas = self.gas(self.flame(files | {"0/Ydefault": field_file(0.3, dimensions=RATIO)}))
            self.assert_moles(gas, {"H2O": 0.1, "CO2": 0.2, "fuel": 0.3, "gas": 0.4}, MASSES | {"gas": 4, "fuel": 100})
        self.assert_refused(molrad("run", self.flame(files | {"0/H2O": b""})), "0/H2O", "medium.H2O")

    def test_soot_by_mass(self):
        soot = {"0/soot": field_file(0.01, dimensions=RATIO), "0/CO2": field_file(0.2, dimensions=RATIO)}
        gas = self.gas(self.flame(soot))
        density = 2e5 / (8314.46 * 1500 * self.assert_moles(gas, {"H2O": 0.1, "CO2": 0.2, "N2": 0.7}))
        self.assert_close(gas["soot"], 0.01 * density / 1800, 1e-3)
        gas = self.gas(self.flame(soot | {"0/rho": field_file(0.5)}), {"gas.soot_density": 2000})
        self.assert_close(gas["soot"], 0.01 * 0.5 / 2000, 1e-3)

    def test_pressures_that_are_not_absolute(self):
        for files, expected, word in [
                ({"0/p": field_file(3e5, dimensions="[0 2 -2 0 0 0 0]")}, 101325, "kinematic"),
                ({"0/p": field_file(3e5, dimensions="[kinematicPressure]")}, 101325, "kinematic"),
                ({"0/p": field_file([-10.0] + [75.0] * 7, dimensions=PASCAL)}, 101400, "gauge"),
                ({"0/p": field_file(5, dimensions=PASCAL), "constant/thermophysicalProperties":
                  "thermoType { equationOfState incompressiblePerfectGas; } H2O { equationOfState { pRef 4e5; } }"
                  "species (H2O CO2 N2);"}, 400005, "gauge"),
                ({"0/p": field_file("uniform 2 [bar]", dimensions="[pressure]")}, 2e5, "0/p")]:
            self.assertEqual(self.gas(self.flame(files))["pressure"], expected)
            self.assertIn(word, self.output)

    def test_the_gray_coefficient_stands_in_for_species(self):
        self.assertEqual(self.gas(self.case())["absorption"], 0.5)
        self.assertIn("0.5 1/m, the constant one of constant/radiationProperties", self.output)
        self.assertNotIn("absorption", self.gas(self.case(), {"medium.CO2": 0.1}))
        self.assertEqual(self.gas(self.flame(), {"gas.model": "constant"})["absorption"], 0.5)
        gas = self.gas(self.case({"constant/radiationProperties": """absorptionEmissionModel constant;
            constantCoeffs { absorptivity 0.2; emissivity 0.2; E 0; sigma 3; C 0.6; } scatterModel constant;"""}))
        self.assertEqual((gas["absorption"], gas["scattering"], gas["asymmetry"]), (0.2, 3, 0.2))
        case = self.case({"constant/radiationProperties": "absorptionEmissionModel greyMeanAbsorptionEmission;"})
        self.assert_refused(molrad("run", case), "greyMeanAbsorptionEmission", "medium.absorption")
        self.assertEqual(self.gas(write_files(case, {"0/a": field_file([0.1] * 7 + [4.0])}))["absorption"], 4)

    def test_a_gray_gas_does_not_take_the_pressure(self):
        pressure = {"0/p": field_file(2e5, dimensions=PASCAL)}
        self.assertEqual(self.solve(self.case(pressure), QUICK)["warnings"], [])
        self.assertEqual(self.solve(self.flame(), QUICK | {"gas.model": "constant"})["warnings"], [])
        unlit = {f"0/{name}": field_file(0, dimensions=RATIO) for name in ("H2O", "CO2")}
        self.assertEqual(self.solve(self.flame(unlit), QUICK)["warnings"], [])

    def test_the_gray_mean_model_without_its_field(self):
        """As fvDOM of v2412 leaves a case."""
        model = """absorptionEmissionModel greyMeanAbsorptionEmission; greyMeanAbsorptionEmissionCoeffs {
            lookUpTableFileName %s; EhrrCoeff 0;
            H2O { Tcommon 200; invTemp true; loTcoeffs (9 0 0 0 0 0); hiTcoeffs (1 1500 0 0 0 7.59375e15); }
            N2 { Tcommon 2000; invTemp false; loTcoeffs 6(0.1 0 1e-7 0 0 0); hiTcoeffs (9 0 0 0 0 0); } }"""
        files = {"0/CO2": field_file(0.2, dimensions=RATIO), "constant/radiationProperties": model % "none"}
        water, nitrogen = 0.1 / MASSES["H2O"], 0.7 / MASSES["N2"]
        expected = 2e5 / 101325 * (3 * water + 0.325 * nitrogen) / (water + nitrogen + 0.2 / MASSES["CO2"])
        self.assert_close(self.gas(self.flame(files), {"gas.model": "constant"})["absorption"], expected, 1e-3)
        for text, part in (model % '"table"', "writeObjects(a)"), (model.replace("(9 0", "(9") % "none", "6 numbers"):
            case = self.flame(files | {"constant/radiationProperties": text})
            self.assert_refused(molrad("run", case, "--set", "gas.model=constant"), part, "medium.absorption")

    def test_the_gas_on_another_enclosure_and_fields_by_name(self):
        case = self.flame({"0/soot": field_file(0.01, dimensions=RATIO), "0/kappaAsh": field_file([0.1] * 7 + [4.0]),
                           "0/CO2": field_file(0.2, dimensions=RATIO)})
        box = {"geometry": {"shape": "box", "size": [1, 1, 1], "points": 3}, "medium": {"file": "case"},
               "walls": {"all": {"temperature": 300}}}
        self.assertEqual(self.gas(self.write(box)), self.gas(case))
        named = {"medium.absorption": {"file": {"path": str(case), "columns": {"absorption": "kappaAsh"}}}}
        self.assertEqual(self.gas(case, named)["absorption"], 4)
        self.case()
        box["walls"]["all"]["temperature"] = {"file": "case"}
        self.assertEqual(self.gas(self.write(box))["absorption"], 0.5)


class Patches(FoamTest):
    def test_emissivities_from_boundary_radiation_properties(self):
        case = self.case({"0/T": field_file(HOT, {'".*"': 300}), "constant/boundaryRadiationProperties": """
            ".*" { type lookup; emissivity 0.7; absorptivity 0.7; }
            "y.*" { mode lookup; emissivity uniform 0.6; }
            ymax { type opaqueDiffusive; wallAbsorptionEmissionModel { type constantAbsorption; emissivity 0.5; } }
            glass { type transparent; wallAbsorptionEmissionModel { type multiBandAbsorption; emissivity (0 0); } }
            zmax { type opaqueDiffusive; wallAbsorptionEmissionModel { type multiBandAbsorption; emissivity 2(0.4 0.4); } }
            """}, {"xmax": "type patch;", "zmin": "type wall; inGroups (glass);"})
        self.assertEqual(self.emissivities(case), dict(zip(SIDES, [0.7, 1, 0.6, 0.5, 1, 0.4])))
        self.assertEqual(self.emissivities(case, {"walls.all.emissivity": 0.2, "walls.ymin.emissivity": 0.3,
                                                  "walls.xmax.type": "wall"}),
                         dict(zip(SIDES, [0.2, 0.2, 0.3, 0.2, 1, 0.2])))

    def test_emissivities_from_the_conditions_of_an_earlier_time(self):
        grey = "type greyDiffusiveRadiation; emissivityMode lookup; emissivity %s;"
        case = self.case({"5/T": field_file(HOT, {'".*"': 300}), "0/G": field_file(0, {"wall": grey % "uniform 0.3"}),
                          "0/IDefault": field_file(0, {"wall": grey % "uniform 0.8",
                                                       "zmax": grey % "nonuniform List<scalar> 4(0.1 0.2 0.3 0.4)"})})
        self.assertEqual(self.emissivities(case), dict(zip(SIDES, [0.8] * 5 + [0.4])))
        write_files(case, {"constant/radiationProperties": gray_gas(1).replace("fvDOM", "P1")})
        self.assertEqual(set(self.emissivities(case).values()), {0.3})

    def test_symmetry_empty_and_cyclic_patches_make_a_slab(self):
        """Between cold black walls, a slab of unit thickness loses 2 (1 - 2 E3(1)) of a blackbody's flux."""
        for y, z in [("type symmetryPlane;", "type empty;"), ("type cyclic; neighbourPatch %s;", "type symmetry;"),
                     ("type cyclicAMI; coupleGroup g; inGroups (g);", "type empty;")]:
            types = {"ymin": y.replace("%s", "ymax"), "ymax": y.replace("%s", "ymin"), "zmin": z, "zmax": z}
            case = self.case(in_folder("constant/polyMesh", box_files((12, 2, 1), types)) | {
                "0/T": field_file(1000, {'"x.*"': 0}), "constant/radiationProperties": gray_gas(1)})
            summary = self.solve(case, {"solver.estimate": False})
            self.assert_close(summary["walls"]["xmin"]["net_power"], SIGMA * 1e12 * (1 - 2 * 0.1096920), 0.01)
        self.assert_refused(molrad("run", self.case(types={"xmin": "type overset;"})), "overset", "walls.xmin.type")

    def test_a_case_file_overrides_anything(self):
        self.case()
        summary, cells, walls = self.run_case(self.write({
            "geometry": {"file": "case"}, "medium": {"absorption": 2},
            "walls": {"xmin": {"partner": "xmax"}, "ymin": {"heat_flux": 0}, "ymax": {"type": "symmetry"},
                      "burner": {"part_of": "zmin", "where": "x < 0.5", "emissivity": 0.5}}}))
        self.assert_close(cells[0]["emission"], 8 * SIGMA * HOT[0]**4, 1e-8)
        self.assertEqual(self.of_wall(walls, "burner"), FLOOR[::2])
        self.assertAlmostEqual(summary["walls"]["ymin"]["net_power"], 0, delta=0.01)
        self.assert_close(summary["walls"]["xmin"]["net_power"], -summary["walls"]["xmax"]["net_power"], 1e-6)
        bare = self.case({"0/T": None})
        self.assertEqual(self.gas(bare, {"medium.temperature": 900, "walls.all.temperature": 300})["temperature"], 900)


class Ownership(FoamTest):
    def files(self, folder):
        return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def test_only_its_own_files_are_replaced(self):
        case = self.case({"2/T": field_file(700), "2/G": field_file(1)})
        before = self.files(case)
        out = case / "openfoam"
        self.solve(case, QUICK, "-o", case, "--time", "0")
        shutil.copytree(out / "0", out / "7")
        self.solve(case, QUICK | {"medium.temperature": "900 + x"}, "-o", case)
        self.assertEqual(sorted(path.name for path in out.glob("[0-9]")), ["2", "7"])
        self.assertLessEqual(before.items(), self.files(case).items())
        (out / "2/G").write_text("mine")
        written = self.files(case)
        done = molrad("run", case, "-o", case, *set_flags(QUICK))
        self.assertEqual(done.returncode, 2)
        self.assertIn("2/G was changed", done.stderr)
        self.assertEqual(self.files(case), written)
        self.solve({"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 900},
                    "walls": {"all": {"temperature": 300}}}, QUICK, "-o", case)
        self.assertEqual({name for name in self.files(out) if not name.startswith("7/")}, {"2/G", "2/.molrad-files"})

    def test_a_case_that_is_called_openfoam(self):
        self.assert_refused(molrad("run", self.case(name="openfoam"), "-o", self.folder), "polyMesh/points is not known")
