"""Ranks that divide the gray gases among themselves."""

import json
import os

from meshes import geometry, mesh
from mpi_runs import COMMAND, HOST, mpirun, needs_open_mpi, statuses
from support import CommandTest, mixed_case, molrad, read_table, set_flags

MANY_GASES = {"gas": {"model": "rcslw", "gray_gases": 20}}
PROBES = {"probes": {"gas": {"at": [0.1, 0.5]}, "wall": {"wall": "side", "at": [0.5, 0.4]}}}


@needs_open_mpi
class Ranks(CommandTest):
    def setUp(self):
        super().setUp()
        self.case = self.write(mixed_case("cylinder") | PROBES)

    def summary(self, ranks, *arguments):
        done = mpirun("-n", ranks, COMMAND, *arguments, "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)  # which fails if two ranks print

    def assert_ranks_agree(self, case, settings, counts, rounding=1e-9):
        one, field, walls = self.solve_tables(case, settings)
        self.assertEqual(one["solver"]["ranks"], 1)
        fluxes = [column for column in field[0] if column.startswith("q_")]
        for ranks in counts:
            out = self.folder / f"ranks-{ranks}"
            many = self.summary(ranks, "run", case, "-o", out, *set_flags(settings))
            self.assertEqual(many["solver"]["ranks"], ranks)
            self.assertEqual(many["solver"]["sweeps"], one["solver"]["sweeps"])
            self.assertLessEqual(many["solver"]["threads"],
                                 max(len(os.sched_getaffinity(0)) // ranks, 1))
            shared = read_table(out / "field.csv")
            for column in "div_q", "emission", "incident_radiation", *fluxes:
                self.assert_same_column(shared, field, column, rounding)
            self.assert_same_column(read_table(out / "walls.csv"), walls, "net_flux", rounding)
            self.assert_close(many["gas_loss"], one["gas_loss"], 1e-3 * rounding)

    def test_one_two_and_three_ranks_agree(self):
        self.assert_ranks_agree(self.case, MANY_GASES, (2, 3))
        self.assert_ranks_agree(self.case, {"gas": {"model": "gray"}}, (3,))

    def test_ranks_agree_at_the_default_of_a_large_case(self):
        case = self.write(mixed_case("box") | MANY_GASES | {"geometry": geometry(mesh("box", n=4)), "solver": {"estimate": False}}, "large.yaml")
        self.assert_ranks_agree(case, {}, (2,), rounding=1e-4)
        solver = self.summary(2, "run", case, "-o", self.folder / "loose")["solver"]
        self.assertEqual(solver["tolerance"], 0.01)
        _, field, walls = self.solve_tables(case, {"solver.tolerance": 1e-8})
        self.assert_same_column(read_table(self.folder / "loose/field.csv"), field, "div_q", 0.01)
        self.assert_same_column(read_table(self.folder / "loose/walls.csv"), walls, "net_flux", 0.01)

    def test_ranks_refine_as_one_rank_does(self):
        """A small hot patch in clear gas has ray effects."""
        case = self.write({"geometry": {"shape": "box", "size": [1, 1]}, "medium": {"temperature": 300, "absorption": 0.05},
                           "walls": {"all": {"temperature": 300},
                                     "patch": {"part_of": "ymin", "where": "abs(x - 0.5) < 0.05", "temperature": 1500}},
                           "probes": {"top": {"wall": "ymax", "at": [0.5, 1]}}}, "patch.yaml")
        one, two = self.solve(case), self.summary(2, "run", case)
        self.assertGreater(one["solver"]["directions"], self.solve(case, {"solver.estimate": False})["solver"]["directions"])
        self.assertEqual(two["solver"]["directions"], one["solver"]["directions"])
        self.assert_close(two["accuracy"]["estimated"], one["accuracy"]["estimated"], 0.01)
        self.assert_close(two["probes"]["top"]["net_flux"], one["probes"]["top"]["net_flux"], 1e-4)

    def test_ranks_agree_with_cvfem(self):
        self.assert_ranks_agree(self.write(mixed_case("plane"), "plane.yaml"), MANY_GASES | {"solver.method": "cvfem", "solver.estimate": False}, (2,))

    def test_two_ranks_agree_with_one_in_discrete_transfer(self):
        self.assert_ranks_agree(self.case, MANY_GASES | {"solver": {"method": "dtm", "quadrature": "4x4", "estimate": False}}, (2,))

    def test_one_two_and_three_ranks_agree_on_a_mesh_with_a_load(self):
        case = {"geometry": geometry(mesh("furnace", size=0.4), gas=["gas"]),
                "medium": {"temperature": "1100 + 300*x", "H2O": 0.2, "CO2": 0.1},
                "walls": {"all": {"temperature": 900, "emissivity": 0.7},
                          "load": {"temperature": 500}},
                "solver": {"quadrature": "S4", "estimate": False}}
        self.assert_ranks_agree(self.write(case, "furnace.yaml"), MANY_GASES, (2, 3))

    def test_check_to_an_accuracy_decides_as_one_rank_does(self):
        flags = ["check", self.case, "--accuracy", "10%", "--set", "gas={model: wsgg}",
                 "--set", "solver.simd=none", "--set", "check.standard_error=5%"]
        one, two = self.summary(1, *flags), self.summary(2, *flags)
        self.assertEqual(two["accuracy"]["settings"], one["accuracy"]["settings"])
        self.assert_close(two["probes"]["gas"]["check"]["div_q"]["value"],
                          one["probes"]["gas"]["check"]["div_q"]["value"], 1e-9)

    def test_a_study_goes_on_after_a_run_that_fails(self):
        out = self.folder / "study"
        study = ["study", self.case, "--vary", "solver.quadrature=S4,S5,S6", "-o", out]
        self.assertEqual(statuses(study, study)[0], [2, 2])
        last = json.loads((out / "run-3/summary.json").read_text())
        self.assertEqual(last["solver"]["ranks"], 2)
        self.assert_close(last["gas_loss"], self.solve(self.case)["gas_loss"], 1e-12)

    def test_ranks_share_derivatives_intervals_and_a_smooth_study(self):
        """The emissivity's interval passes 1, so some of the solves are refused."""
        case = self.write(mixed_case("slab") | {"parameters": {"e": "0.95 ± 0.1"}, "walls": {"all": {"temperature": 400, "emissivity": "e"}}})
        for command in ["sensitivity", case], ["study", case, "--vary", "e=0.5..0.9:4"]:
            shared = [*command, "-o", self.folder / "shared"]
            self.assertEqual(statuses(shared, shared)[0], [0, 0])
            self.assertEqual(molrad(*command, "-o", self.folder / "alone").returncode, 0)
            name = "summary.json" if command[0] == "sensitivity" else "run-2/summary.json"
            found, expected = (json.loads((self.folder / folder / name).read_text()) for folder in ("shared", "alone"))
            self.assert_close(found["uncertainty"]["gas_loss"]["low"], expected["uncertainty"]["gas_loss"]["low"], 1e-5)

    def test_a_failure_on_one_rank_ends_all_alike(self):
        (self.folder / "far").mkdir()
        self.write("z,temperature\n0,900\n1,1200\n", "t.csv")
        here = ["run", self.case]
        tabulated = mixed_case("cylinder")
        tabulated["medium"]["temperature"] = {"file": "t.csv"}
        with_table, without = (["run", self.write(tabulated, name)]
                               for name in ("table.yaml", "far/table.yaml"))
        for first, second, status, message in (
                (here, ["run", self.folder / "absent.yaml"], 2, "rank 1 could not read the case"),
                (with_table, without, 2, "(on rank 1)"),
                (here, with_table, 2, "different cases"),
                (here + ["-o", self.case], here + ["-o", self.case], 1, "case.yaml")):
            with self.subTest(message):
                found, errors = statuses(first, second)
                self.assertEqual(found, [status, status], errors)
                self.assertEqual(errors.count(message), 1, errors)

    def host(self, mode):
        """For each of three ranks, its lines as (status, gas loss, ranks, message)."""
        done = mpirun("-n", 3, HOST, self.case, mode)
        self.assertEqual(done.returncode, 0, done.stderr)
        rows = [line.split(";", 4) for line in done.stdout.splitlines()]
        return [[(int(row[1]), float(row[2]), int(row[3]), row[4]) for row in rows
                 if row[0] == str(rank)] for rank in range(3)]

    def test_a_host_passes_its_own_communicator(self):
        loss = self.solve(self.case)["gas_loss"]
        for (line,), ranks in zip(self.host("split"), (1, 2, 2)):
            self.assertEqual((line[0], line[2]), (0, ranks))
            self.assert_close(line[1], loss, 1e-12)

    def test_one_rank_cancels_for_all_and_the_next_solve_works(self):
        for mode in "cancel", "study":
            lines = self.host(mode)
            self.assertEqual([[line[0] for line in rank] for rank in lines], [[4, 0]] * 3)
            self.assertEqual(lines[1:], lines[:2])

    def test_ranks_share_a_coupled_solver_and_must_set_the_same_fields(self):
        loss = self.solve(self.case, {"medium.temperature": 1300})["gas_loss"]
        for first, unlike, repeat, _ in self.host("couple"):
            self.assertEqual((first[0], first[2], unlike[0], repeat[0]), (0, 3, 2, 0))
            self.assertIn("different fields", unlike[3])
            self.assert_close(first[1], loss, 1e-9)
            self.assert_close(repeat[1], loss, 1e-6)
