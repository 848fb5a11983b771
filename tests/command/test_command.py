"""The command line and what it writes."""

import json
from math import pi

from support import CASES, CommandTest, long_running, mixed_case, molrad, read_table, set_flags


class Usage(CommandTest):
    def test_help_and_version(self):
        self.assertIn("molrad run CASE", molrad("--help").stdout)
        self.assertRegex(molrad("--version").stdout, r"^molrad \d+\.\d+\.\d+\n$")

    def test_bad_usage(self):
        for arguments, cause in (([], "command is missing"), (["solve"], "unknown command"),
                                 (["run"], "needs a case file"), (["run", "a", "b"], "one case file"),
                                 (["run", "a", "--fast"], "--fast"), (["run", "a", "-o"], "needs a value"),
                                 (["run", CASES / "reference/cube.yaml", "--set", "x"], "KEY=VALUE"), (["init", "slap"], "'slab'")):
            self.assert_refused(molrad(*arguments), cause)

    def test_every_initial_case_runs_cleanly(self):
        for shape in ("slab", "cylinder", "box"):
            summary = self.solve(molrad("init", shape).stdout, {"solver.quadrature": "S4", "solver.estimate": shape == "slab"})
            self.assertEqual(summary["warnings"], [])
            self.assertGreater(summary["gas_loss"], 0)

    @long_running
    def test_every_shipped_case_runs(self):
        for path in CASES.rglob("*.yaml"):
            # The flames need tables that are not shipped, and test_instruments.py has the flare; test_mesh_cases.py makes meshes.
            if path.stem != "sandia-flame-d" and path.parent.name not in ("meshes", "fires"):
                self.assertTrue(self.solve(path, {"solver.estimate": False})["converged"], path)

    @long_running
    def test_a_solve_that_does_not_converge_says_so(self):
        for solver in ({"method": "sweep"}, {"method": "mol"}, {"stepping": "classic"}):
            done = molrad("run", self.write(mixed_case("cylinder")), "--json", *set_flags(
                {"gas.model": "gray", "solver": {"tolerance": 1e-30, "quadrature": "S4", **solver}}))
            self.assertEqual(done.returncode, 3, solver)
            self.assertIn("did not converge", done.stderr)
            self.assertFalse(json.loads(done.stdout)["converged"])


class Output(CommandTest):
    def test_nothing_is_written_unasked(self):
        done = molrad("run", self.write(mixed_case("slab")), cwd=self.folder)
        self.assertIn("The gas loses", done.stdout)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["case.yaml"])

    def test_files_and_their_columns(self):
        out = self.folder / "new/folder"
        summary = self.solve(mixed_case("cylinder"), None, "-o", out)
        self.assertEqual(json.loads((out / "summary.json").read_text()), summary)
        field, walls = read_table(out / "field.csv"), read_table(out / "walls.csv")
        self.assertEqual(list(field[0]), ["r", "z", "volume", "temperature", "div_q", "emission",
                                          "incident_radiation", "q_r", "q_z"])
        self.assertEqual(list(walls[0]), ["wall", "r", "z", "area", "temperature", "incident_flux",
                                          "net_flux", "total_flux"])
        self.assertEqual((len(field), len(walls)), (6 * 9, 5 + 5 + 8))
        self.assert_close(sum(row["volume"] for row in field), pi / 4, 1e-10)
        self.assert_close(summary["walls"]["side"]["area"], pi, 1e-12)

    def test_the_flux_vector_has_div_q_as_its_divergence(self):
        _, field, _ = self.solve_tables(mixed_case("box"), {"geometry.points": 21, "gas.model": "constant",
                                                            "solver.estimate": False})
        middle = (len(field) - 1) // 2
        divergence = sum((field[middle + stride][f"q_{axis}"] - field[middle - stride][f"q_{axis}"])
                         / (field[middle + stride][axis] - field[middle - stride][axis])
                         for axis, stride in (("x", 1), ("y", 21), ("z", 441)))
        self.assert_close(divergence, field[middle]["div_q"], 0.01)

    def test_names_stay_text(self):
        names = ['=1+1', 'exit, "hot" é']
        patches = {name: {"part_of": wall, "where": "r < 0.2"} for name, wall in zip(names, ("top", "bottom"))}
        case = mixed_case("cylinder")
        case["walls"].update(patches)
        summary, _, walls = self.solve_tables(case)
        self.assertEqual(list(summary["walls"])[3:], names)
        self.assertLessEqual({"'=1+1", names[1]}, {row["wall"] for row in walls})

    def test_a_failed_write_leaves_earlier_results_whole(self):
        out = self.folder / "out"
        self.solve(mixed_case("slab"), None, "-o", out)
        (out / "summary.json").unlink()
        (out / "summary.json").mkdir()
        before = {path: path.read_bytes() for path in out.iterdir() if path.is_file()}
        done = molrad("run", self.write(mixed_case("box")), "-o", out)
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot write", done.stderr)
        self.assertEqual({path: path.read_bytes() for path in out.iterdir() if path.is_file()}, before)
