"""The command partitions a mesh among its ranks, and gets what one rank gets."""

import json

from meshes import HEXAHEDRA, HYBRID, QUADRILATERALS, TETRAHEDRA, geometry, mesh
from mpi_runs import COMMAND, mpirun, needs_open_mpi, statuses
from support import MODELS, CommandTest, long_running, read_table, sampled, set_flags

FLAME = {"temperature": "900 + 900*exp(-((x - 0.4)^2 + (y - 0.3)^2)/0.1)", "absorption": "0.5 + 2*x"}
GAS = {"H2O": "0.1 + 0.1*y", "CO2": 0.08}
WALLS = {"all": {"temperature": "400 + 200*x", "emissivity": 0.6}}
FIXED = {"solver.estimate": False, "solver.tolerance": 1e-8, "solver.decompose": True}


def box(cells=HYBRID, n=4, **keys):
    return {"geometry": geometry(mesh("box", cells=cells, n=n)), "medium": FLAME, "walls": WALLS,
            "solver": {"quadrature": "S4"}} | keys


@needs_open_mpi
class Partitioned(CommandTest):
    def assert_as_one_rank(self, case, settings=None, ranks=3, relative=1e-6):
        settings = FIXED | (settings or {})
        one, field, walls = self.solve_tables(case, settings)
        out = self.folder / "parts"
        done = mpirun("-n", ranks, COMMAND, "run", self.write(case), "--json", *set_flags(settings), "-o", out)
        self.assertEqual(done.returncode, 0, done.stderr)
        many = json.loads(done.stdout)
        self.assertEqual(many["solver"]["ranks"], ranks)
        self.assertGreater(many["solver"]["decomposition"]["shared_faces"], 0)
        self.assertLessEqual(many["solver"]["sweeps"], 1.5 * one["solver"]["sweeps"])
        for column in "div_q", "incident_radiation":
            self.assert_same_column(read_table(out / "field.csv"), field, column, relative)
        self.assert_same_column(read_table(out / "walls.csv"), walls, "net_flux", relative)
        return one, many

    def test_every_gas_model(self):
        for model in sampled(MODELS):
            with self.subTest(model):
                medium = FLAME if model == "constant" else {"temperature": FLAME["temperature"]} | GAS
                self.assert_as_one_rank(box(HEXAHEDRA, 3, medium=medium), {"gas.model": model}, 2)

    def test_every_scheme(self):
        for scheme in sampled(["linear", "step", "dmfs", "exponential"]):
            with self.subTest(scheme):
                self.assert_as_one_rank(box(TETRAHEDRA if scheme == "exponential" else HYBRID), {"solver.scheme": scheme})

    def test_sixteen_ranks_of_which_some_have_no_wall(self):
        self.assert_as_one_rank(box(HEXAHEDRA, 8), ranks=16)

    def test_thick_scattering(self):
        self.assert_as_one_rank(box(medium=FLAME | {"scattering": 20, "asymmetry": 0.3}))

    def test_walls_whose_temperature_is_a_result(self):
        self.assert_as_one_rank(box(walls=WALLS | {"xmin": {"heat_flux": 0}, "zmax": {
            "coolant_temperature": 350, "heat_transfer_coefficient": 80}}), relative=1e-5)

    def test_symmetry_planes_and_a_periodic_pair(self):
        sides = {"xmin": {"type": "symmetry"}, "zmin": {"type": "periodic", "partner": "zmax"}}
        self.assert_as_one_rank(box(walls=WALLS | sides))

    def test_a_sector_whose_sides_have_different_faces(self):
        self.assert_as_one_rank({"geometry": geometry(mesh("sector", height=0.5, size=0.25)), "medium": FLAME,
                                 "walls": WALLS | {"first": {"type": "periodic", "partner": "last"}}})

    def test_a_plane_a_section_and_a_wedge(self):
        mirrors = {side: {"type": "symmetry"} for side in ("front", "back")}
        for shape, walls in sampled([(geometry(mesh("rectangle")), {}), (geometry(mesh("section", nr=5, nz=8), axis="y"), {}),
                                     (geometry(mesh("section", cells=QUADRILATERALS), axis="y"), {}),
                                     (geometry(mesh("one-cell", angle=5)), mirrors)]):
            with self.subTest(shape):
                case = json.dumps({"medium": FLAME, "walls": WALLS | walls})
                if "axis" in shape:
                    case = case.replace("(x -", "(r -").replace("*x", "*r").replace("(y -", "(z -")
                self.assert_as_one_rank(json.loads(case) | {"geometry": shape})

    def test_narrow_gaps(self):
        mirrors = dict.fromkeys(["front", "back"], {"type": "symmetry"})
        duct = dict.fromkeys(["ymin", "ymax", "zmin", "zmax"], {"type": "symmetry"})
        for path, walls, ranks in sampled([(mesh("gap", n=4, layers=8), mirrors, 4),
                                           (mesh("gap", cells=TETRAHEDRA, depth=0.03), {"front": {"type": "periodic", "partner": "back"}}, 3),
                                           (mesh("box", cells=HEXAHEDRA, ly=0.003, lz=0.001), duct, 4)]):
            with self.subTest(walls):
                self.assert_as_one_rank(box(geometry=geometry(path), walls=WALLS | walls), ranks=ranks, relative=1e-5)

    def test_the_loose_tolerance_of_a_large_case(self):
        case = box(medium={"temperature": FLAME["temperature"]} | GAS, solver={})
        _, many = self.assert_as_one_rank(case, {"solver.tolerance": None}, relative=1e-4)
        self.assertEqual(many["solver"]["tolerance"], 0.01)

    @long_running
    def test_the_error_estimate_and_the_energy_equation(self):
        one, many = self.assert_as_one_rank(box(solver={}), {"solver.estimate": True}, 2)
        self.assert_close(many["accuracy"]["estimated"], one["accuracy"]["estimated"], 0.01)
        self.assert_as_one_rank(box(energy={"solve": "steady", "heat_source": 1e4}), {"solver.tolerance": 1e-6}, 2, 1e-4)

    def test_what_cannot_be_partitioned_says_so(self):
        for case, cause in ((box(solver={"method": "dtm"}), "only solver.method: sweep"),
                            (box(geometry={"shape": "box", "size": [1, 1]}), "only a mesh")):
            found, errors = statuses(*2 * [["run", self.write(case), *set_flags(FIXED)]])
            self.assertEqual((found, errors.count(cause)), ([2, 2], 1), errors)
