"""The radiation model of bindings/openfoam, in OpenFOAM's own solvers. bindings/openfoam/check runs these."""

import math
import re

import foam_runs
from exact_slab import over_cosine
from foam_runs import COAL, POOL_2D, POOL_3D, ROOM, SANDIA, box, gray_gas, powers, tutorial
from support import SIGMA, CommandTest

SOLVER = "buoyantPimpleFoam"
BLACK = SIGMA * 1000.0**4
WALLS = ["type wall"] * 2
EMPTY = ["type empty"] * 2
FIXED = "solver.estimate false;"
QUICK = FIXED + "solver.quadrature 2x2; gas.gray_gases 16;"


def periodic(axis, kind="cyclic"):
    return [f"type {kind}; neighbourPatch {axis}{end}" for end in ("max", "min")]


def slab_emissivity(thickness):
    return 1 - 2 * over_cosine(lambda cosine: cosine * math.exp(-thickness / cosine))


class FoamTest(CommandTest):
    @classmethod
    def setUpClass(cls):
        foam_runs.build()

    def slab(self, gas, coeffs=FIXED, sides=EMPTY * 2, cells=(20, 1, 1), ends=WALLS, name="slab", **fields):
        case = box(self.folder / name, cells, ends + sides, **fields)
        case.add("constant/radiationProperties", gas)
        case.use_molrad(coeffs)
        return case

    def assert_all_close(self, values, expected, relative):
        self.assertLessEqual(max(abs(value - expected) for value in values), relative * abs(expected), values)

    def assert_balanced(self, log):
        self.assertTrue(powers(log))
        for lost, gained in powers(log):
            self.assertAlmostEqual(lost, gained, delta=1e-4 * abs(gained) + 1e-6)


class ExactAnswers(FoamTest):
    def test_a_gray_slab_within_every_kind_of_side(self):
        for name, cells, sides in (
                ("line", (20, 1, 1), EMPTY * 2), ("plane", (20, 3, 1), periodic("y") + EMPTY),
                ("solid", (20, 3, 3), ["type symmetryPlane", "type symmetry"] + periodic("z", "cyclicAMI"))):
            with self.subTest(name):
                case = self.slab(gray_gas(1), "", sides, cells, name=name)
                self.assert_balanced(case.run(SOLVER))
                for field in ("qr", "qin"):
                    self.assert_all_close(case.values(field, "xmax"), BLACK * slab_emissivity(1), 0.005)
                middle = 4 * BLACK * (1 - over_cosine(lambda cosine: math.exp(-0.5 / cosine)))
                self.assert_close(max(case.values("G")), middle, 0.01)

    def test_the_gas_cools_by_what_the_walls_get_from_the_first_step_on(self):
        """The emission is 4 e σT⁴ + E, whatever the absorption."""
        for name, (a, e, extra) in enumerate(((1, 1, 0), (1, 2, 0), (1, 0.25, 0), (1, 1, 1e5), (0, 0, 1e5))):
            with self.subTest(a=a, e=e, E=extra):
                case = self.slab(gray_gas(a, e, extra), name=str(name))
                case.run(SOLVER)
                flux = (e * BLACK + extra / 4) * (slab_emissivity(a) / a if a else 2)
                self.assert_all_close(case.values("qr", "xmin"), flux, 0.005)
                temperatures = case.values("T")
                self.assert_close(1000 - sum(temperatures) / len(temperatures), 2 * flux * 1e-4 / 1000, 0.005)

    def test_gray_plates(self):
        case = self.slab("", FIXED + "walls.xmax { temperature 500; emissivity 0.8; }",
                         walls="type fixedValue; value uniform 1000;")
        case.add("constant/boundaryRadiationProperties", "xmin { type lookup; emissivity 0.5; }")
        case.run(SOLVER)
        flux = BLACK * (1 - 0.5**4) / (1 / 0.5 + 1 / 0.8 - 1)
        self.assert_all_close(case.values("qr", "xmax"), flux, 0.005)
        self.assert_all_close(case.values("qin", "xmin"), BLACK - flux / 0.5, 0.005)

    def test_an_opening_is_black_at_the_temperature_outside(self):
        case = self.slab(gray_gas(1), ends=["type patch"] * 2,
                         walls="type inletOutlet; inletValue uniform 500; value uniform 1000;")
        case.add("constant/boundaryRadiationProperties", '".*" { type lookup; emissivity 0.5; }')
        case.run(SOLVER)
        self.assert_all_close(case.values("qr", "xmin"), BLACK * (1 - 0.5**4) * slab_emissivity(1), 0.005)

    def test_a_transparent_wall_reflects_nothing(self):
        case = self.slab(gray_gas(1))
        case.add("constant/boundaryRadiationProperties", '".*" { type lookup; emissivity 0; transmissivity 1; }')
        case.run(SOLVER)
        self.assert_all_close(case.values("qr", "xmin"), BLACK * slab_emissivity(1), 0.005)

    def test_a_wall_condition_takes_up_qr(self):
        case = self.slab(gray_gas(1), walls="""type externalWallHeatFluxTemperature; mode coefficient; h uniform 1e4;
            Ta constant 300; kappaMethod fluidThermo; qr qr; value uniform 300;""")
        case.march(3, 1e-4)
        case.run(SOLVER)
        self.assert_close(case.values("T", "xmin")[0] - 300, BLACK * (1 - 0.3**4) * slab_emissivity(1) / 1e4, 0.01)

    def test_species_soot_and_pressure_are_those_of_the_thermo_package(self):
        case = tutorial(self.folder / "pool", POOL_2D, 10)
        case.use_molrad(FIXED)
        case.add("constant/radiationProperties", "sootModel mixtureFractionSoot<gasHThermoPhysics>;")
        case.add("constant/combustionProperties", "active false;")
        case.replace("constant/pRef", r"value.*;", "value 3e5;")
        masses = {"H2O": (0.1, 18.015), "CO2": (0.2, 44.009), "O2": (0.3, 31.999), "N2": (0.4, 28.014), "CH4": (0, 1)}
        for name, (fraction, _) in (masses | {"soot": (1e-3, 12)}).items():
            case.put_field(name, "0 0 0 0 0 0 0", fraction, '".*" { type zeroGradient; }')
        case.put_field("T", "0 0 0 1 0 0 0", 1500, '".*" { type fixedValue; value uniform 400; }')
        case.march(1, 1e-7)
        lost, _ = powers(case.run("fireFoam"))[0]
        molar_mass = 1 / sum(fraction / mass for fraction, mass in masses.values())
        medium = {name: masses[name][0] * molar_mass / masses[name][1] for name in ("H2O", "CO2")}
        medium |= {"temperature": 1500, "pressure": 3e5, "soot": 1e-3 * 3e5 * molar_mass / (8314.46 * 1500) / 1800}
        square = self.solve({"geometry": {"shape": "box", "size": [1, 1]}, "medium": medium,
                             "walls": {"all": {"temperature": 400}}})
        self.assert_close(lost, 0.02 * square["gas_loss"], 0.01)


class Controls(FoamTest):
    def test_solver_freq_and_restart(self):
        whole = self.slab(gray_gas(1) + "solverFreq 2;")
        parts = whole.copy("parts")
        whole.march(6, 0.1)
        self.assertEqual(len(powers(whole.run(SOLVER))), 4)  # at the start, and in the steps 2, 4 and 6
        parts.march(4, 0.1)
        parts.run(SOLVER)
        parts.march(2, 0.1, start=0.4)
        parts.run(SOLVER)
        self.assertEqual(parts.latest().name, "0.6")
        for restarted, straight in zip(parts.values("T"), whole.values("T")):
            self.assert_close(1000 - restarted, 1000 - straight, 0.005)

    def test_written_fields_are_there_before_the_first_solve(self):
        case = self.slab(gray_gas(1))
        case.run(SOLVER)
        before = case.values("G"), case.values("qr", "xmin"), case.values("qin", "xmax")
        case.add("constant/radiationProperties", "radiation off;")
        case.march(1, 1e-4, start=1e-4)
        self.assertEqual(powers(case.run(SOLVER)), [])
        self.assertEqual(case.latest().name, "0.0002")
        self.assertEqual((case.values("G"), case.values("qr", "xmin"), case.values("qin", "xmax")), before)

    def test_keys_reach_molrad_and_a_warning_comes_once(self):
        case = self.slab(gray_gas(1), FIXED + """printSummary true; solver { quadrature 3x4; } gas.model wsgg;
            medium { H2O 0.1; pressure 5 atm; } probes.middle.at (0.5 0.5 0.5);""")
        case.march(3, 0.1)
        log = case.run(SOLVER)
        for part in ("spectral model, with (H2O)", "48 directions", "506625 Pa", "middle"):
            self.assertIn(part, log)
        self.assertEqual(len(re.findall("molrad: warning: the pressure reaches 5 atm", log)), 1)

    def test_mistakes_are_named(self):
        for name, (coeffs, part) in enumerate((
                ("solver.quadratur S4;", "quadrature"), ("absorption fvDOM;", "expected auto, molrad or OpenFOAM"),
                ("walls.xmin.temperature \"300+x\";", "expected a number"), ("energy.solve steady;", "does not apply"),
                ("walls.xmin.emissivity 2;", "0 to 1"), ("absorption OpenFOAM;", "absorptionEmissionModel"))):
            with self.subTest(coeffs):
                status, log = self.slab("", coeffs, name=str(name)).attempt(SOLVER)
                self.assertEqual(status, 1)
                self.assertIn(part, log.split("FATAL")[1])

    def test_a_mesh_that_moves(self):
        """The slab is stretched to twice its thickness. That cools it, so it emits by E alone."""
        case = self.slab(gray_gas(1, 0, 4 * BLACK))
        case.put("constant/dynamicMeshDict", """dynamicFvMesh dynamicMotionSolverFvMesh; motionSolverLibs (fvMotionSolvers);
            motionSolver velocityComponentLaplacian; component x; diffusivity uniform;""")
        case.put("0/pointMotionUx", """dimensions [0 1 -1 0 0 0 0]; internalField uniform 0; boundaryField {
            xmin { type fixedValue; value uniform 0; } xmax { type fixedValue; value uniform 5000; }
            "[yz].*" { type empty; } }""", "pointScalarField")
        case.add("system/fvSolution", """solvers { "cellMotion.*" { solver PCG; preconditioner DIC; tolerance 1e-10; } }
            PIMPLE { correctPhi no; }""")
        case.march(2, 1e-4)
        log = case.run(SOLVER)
        self.assertEqual(log.count("the mesh moves or changes"), 1)
        self.assert_balanced(log)
        self.assert_all_close(case.values("qr", "xmin"), BLACK * slab_emissivity(2), 0.005)


class Tutorials(FoamTest):
    def develop(self, name, coarsening, solver, steps, step, coeffs=""):
        case = tutorial(self.folder / "serial", name, coarsening)
        case.use_molrad(QUICK + coeffs)
        case.add("constant/radiationProperties", f"solverFreq {steps // 2};")
        case.march(steps, step)
        log = case.run(solver)
        self.assert_balanced(log)
        self.assertGreater(abs(powers(log)[-1][0]), 1e-3)
        case.march(1, step, start=steps * step)
        case.add("system/controlDict", "writeInterval 1;")
        return case

    def assert_ranks_agree(self, serial, solver, counts, patch):
        """Within the loose tolerance, which is the default on a large mesh."""
        divided = serial.copy("divided")
        logs = serial.run(solver), divided.run_divided(solver, counts)
        self.assert_balanced(logs[1])
        self.assert_close(powers(logs[1])[0][0], powers(logs[0])[0][0], 0.01)
        for where in (("qr", patch), ("G", None)):
            one, two = serial.values(*where), divided.values(*where)
            self.assertEqual(len(one), len(two))
            self.assertLessEqual(max(abs(a - b) for a, b in zip(one, two)), 0.01 * max(map(abs, one)), where)


class SerialTutorials(Tutorials):
    def test_the_room(self):
        self.develop(ROOM, 5, "buoyantSimpleFoam", 4, 1)

    def test_the_ceiling_above_the_room_s_heater_with_nothing_set(self):
        """It sees the heater's top, a black square of 1 m at 500 K, through 1.5 m of gas at 300 K."""
        case = tutorial(self.folder / "room", ROOM)
        case.use_molrad()
        case.march(1, 1)
        self.assert_balanced(case.run("buoyantSimpleFoam"))
        distances = [math.hypot((i + 0.5) / 100, (j + 0.5) / 100, 1.5) for i in range(50) for j in range(50)]
        view = sum(1.5**2 / (math.pi * r**4) * math.exp(-0.5 * r) for r in distances) / len(distances)
        self.assert_close(max(case.values("qr", "ceiling")), view * SIGMA * (500**4 - 300**4), 0.03)

    def test_the_pool_fire_in_a_plane(self):
        self.develop(POOL_2D, 5, "fireFoam", 60, 0.005)

    def test_the_pool_fire_with_its_own_absorption_model(self):
        self.develop(POOL_3D, 5, "fireFoam", 40, 0.01, "absorption OpenFOAM;")

    def test_the_sandia_wedge(self):
        self.develop(SANDIA, 2, "reactingFoam", 4, 1)

    def test_a_cloud_of_coal(self):
        self.develop(COAL, 1, "coalChemistryFoam", 10, 2e-4)


class TwoRanks(Tutorials):
    def test_the_room(self):
        case = self.develop(ROOM, 5, "buoyantSimpleFoam", 4, 1)
        self.assert_ranks_agree(case, "buoyantSimpleFoam", (2, 1, 1), "ceiling")

    def test_the_pool_fire_in_a_plane(self):
        self.assert_ranks_agree(self.develop(POOL_2D, 5, "fireFoam", 60, 0.005), "fireFoam", (1, 2, 1), "sides")

    def test_the_pool_fire(self):
        """Before ignition the gas exchanges 0.1 W among walls that emit 3 kW, so the balance needs a tighter tolerance."""
        case = self.develop(POOL_3D, 5, "fireFoam", 40, 0.01, "solver.tolerance 1e-4;")
        self.assert_ranks_agree(case, "fireFoam", (2, 1, 1), "sides")

    def test_the_sandia_wedge(self):
        self.assert_ranks_agree(self.develop(SANDIA, 2, "reactingFoam", 4, 1), "reactingFoam", (1, 1, 2), "wallOutside")

    def test_a_rank_without_cells(self):
        """It is the master, which prints."""
        case = self.slab(gray_gas(1), FIXED + "printSummary true; probes.middle.at (0.5 0.5 0.5);")
        case.put("constant/ranks", "20{1}", "labelList")
        case.replace("system/fvSolution", "pRefCell 0;", "pRefPoint (0.51 0.5 0.5);")
        log = case.run_on(2, SOLVER, 'method manual; coeffs { dataFile "ranks"; }')
        self.assert_balanced(log)
        self.assertIn("middle", log)
        self.assert_all_close(case.values("qr", "xmin"), BLACK * slab_emissivity(1), 0.005)

    def test_a_periodic_pair_on_different_ranks_with_nothing_set(self):
        case = self.slab(gray_gas(1), "", periodic("y") + periodic("z"), (20, 4, 3))
        self.assert_balanced(case.run_divided(SOLVER, (1, 2, 1)))
        self.assert_all_close(case.values("qr", "xmin"), BLACK * slab_emissivity(1), 0.005)
