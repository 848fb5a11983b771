"""The estimate of a run's error, what it refines and what it keeps, and the quadratures that it refines to."""

import json
import math
import os
import signal
import subprocess

from meshes import QUADRILATERALS, geometry, mesh
from references import largest_error
from support import CASES, SIGMA, CommandTest, molrad, read_table, set_flags, unwrapped

CYLINDER = CASES / "reference/cylinder-1.yaml"
CUBE = CASES / "reference/cube.yaml"
COARSE = {"geometry.points": [3, 5], "solver.quadrature": "S2"}


class Estimate(CommandTest):
    def test_it_is_in_the_json_the_summary_and_the_report(self):
        done = molrad("run", CYLINDER, "-o", self.folder)
        summary = json.loads((self.folder / "summary.json").read_text())
        accuracy = summary["accuracy"]
        self.assertEqual((done.returncode, accuracy["requested"], accuracy["walls_traced"]), (0, None, False))
        self.assertLess(largest_error("cylinder-1", summary), accuracy["estimated"])
        for name, limit in ("estimated", 0.03), ("probes", 0.02), ("powers", 0.02), ("wall_fluxes", 0.05):
            self.assertTrue(0 < accuracy[name] <= limit, accuracy)
        words = f"about {100 * accuracy['estimated']:.2g} % (probes {100 * accuracy['probes']:.2g} %"
        self.assertIn(f"\nError      {words}", done.stdout)
        self.assertIn(f"The numerical error is {words}", (self.folder / "report.html").read_text(encoding="utf-8"))

    def test_a_grid_and_a_quadrature_that_are_set_are_kept_and_their_error_is_shown(self):
        summary = self.solve(CYLINDER, COARSE)
        self.assertEqual((summary["solver"]["points"], summary["solver"]["quadrature"]), ([3, 5], "S2"))
        self.assertEqual(summary["probes"], self.solve(CYLINDER, COARSE | {"solver.estimate": False})["probes"])
        error = largest_error("cylinder-1", summary)
        self.assertGreater(error, 0.05)
        self.assertTrue(0.9 * error < summary["accuracy"]["probes"] < 3 * error, (error, summary["accuracy"]))

    def test_directions_are_refined_unless_the_estimate_is_off(self):
        """By crossed strings, a hot strip of width 2a gives a / √(a² + 1) of σT⁴ to the point 1 m above its middle."""
        case = {"geometry": {"shape": "box", "size": [1, 1], "points": 41}, "medium": {"temperature": 0},
                "walls": {"all": {"temperature": 0},
                          "strip": {"part_of": "ymin", "where": "abs(x - 0.5) < 0.05", "temperature": 1000}},
                "probes": {"p": {"wall": "ymax", "at": [0.5, 1]}}}
        usual, plain = self.solve(case), self.solve(case, {"solver.estimate": False})
        self.assert_close(usual["probes"]["p"]["incident_flux"], SIGMA * 1e12 * 0.05 / (0.05**2 + 1)**0.5, 0.02)
        self.assertGreater(usual["solver"]["directions"], plain["solver"]["directions"])
        self.assertEqual([plain["accuracy"][name] for name in ("estimated", "probes", "powers", "wall_fluxes")], [None] * 4)
        self.assertNotIn("read_by", plain["probes"]["p"])
        self.assertIn("Error      not estimated", molrad("run", self.write(case), "--set", "solver.estimate=false").stdout)

    def test_it_gives_up_on_paths_between_walls_that_hardly_absorb(self):
        """Two gray plates exchange σ (T₁⁴ − T₂⁴) / (2/ε − 1)."""
        summary = self.solve({"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 0},
                              "walls": {"all": {"temperature": 0, "emissivity": 1e-6}, "xmin": {"temperature": 1000}}})
        self.assert_close(summary["walls"]["xmax"]["net_power"], SIGMA * 1e12 / (2e6 - 1), 0.02)

    def test_the_switch_is_true_or_false(self):
        self.assert_refused(molrad("run", CYLINDER, "--set", "solver.estimate=maybe"), "solver.estimate", "false")


class Requested(CommandTest):
    def test_a_coarse_mesh_is_split_and_the_results_are_on_its_own_cells(self):
        own = {"geometry": geometry(mesh("section", radius=0.5, length=3, nr=2, nz=6, cells=QUADRILATERALS), axis="y")}
        plain, cells, faces = self.solve_tables(CYLINDER, own | {"solver.estimate": False})
        summary, field, walls = self.solve_tables(CYLINDER, own | {"solver.accuracy": "1 %"})
        self.assertIn("solver.subdivisions", summary["accuracy"]["settings"])
        self.assertLess(largest_error("cylinder-1", summary), 0.01)
        self.assertGreater(largest_error("cylinder-1", plain), 0.01)
        for rows, expected, size in (field, cells, "volume"), (walls, faces, "area"):
            for column in "r", "z", size:
                self.assert_same_column(rows, expected, column, 1e-12)
        self.assert_close(sum(row["volume"] * row["div_q"] for row in field), summary["gas_loss"], 1e-9)

    def test_ctrl_c_gives_the_best_result_so_far(self):
        """The first line of progress follows a finished solve, and this accuracy is far from reached by then."""
        program, environment = unwrapped(os.environ["MOLRAD"])
        with subprocess.Popen([program, "run", CUBE, "--accuracy", "0.02 %", "--json", "-o", self.folder,
                               *set_flags({"check.paths": 2e4})],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", env=os.environ | environment,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
            try:
                self.assertIn("leave an error of about", process.stderr.readline())
                process.send_signal(signal.SIGINT)
                output, messages = process.communicate(timeout=120)
            finally:
                process.kill()
        self.assertEqual(process.returncode, -signal.SIGINT)
        self.assertIn("the results are the best so far", messages)
        summary = json.loads(output)
        self.assertLess(largest_error("cube", summary), 0.01)
        self.assertGreater(summary["accuracy"]["estimated"], summary["accuracy"]["requested"])
        self.assertEqual(json.loads((self.folder / "summary.json").read_text()), summary)
        self.assertEqual(len(read_table(self.folder / "field.csv")), math.prod(summary["solver"]["points"]))


class Quadratures(CommandTest):
    def test_reduced_gauss_and_stretched_sets_meet_the_exact_answers(self):
        for name, quadrature in (("cube", "RG8"), ("cube", "RG8@1.5:1:1.2"), ("cube", "6x6@1:1:1.5"),
                                 ("cylinder-1", "RG10"), ("cylinder-1", "10x8@1:1:2")):
            with self.subTest(quadrature):
                summary = self.solve(CASES / f"reference/{name}.yaml", {
                    "solver.quadrature": quadrature, "solver.method": "sweep", "solver.estimate": False})
                self.assertEqual(summary["solver"]["quadrature"], quadrature)
                self.assertLess(largest_error(name, summary), 0.01)

    def test_bad_names_are_refused(self):
        for names, message in ((("RG", "RG0", "RG129", "RG4x4", "RG-2", "RG0@1:1:2"), "the n of RGn must be 1 to 128"),
                               (("RG8@", "RG8@2", "RG8@2:1", "RG8@2:1:1:1", "RG8@0.5:1:1", "RG8@1:1:21", "RG8@nan:1:1",
                                 "RG8@a:b:c"), "three factors from 1 to 20"),
                               (("Q8@1:1:2", "@1:1:2"), "unknown name")):
            for name in names:
                with self.subTest(name):
                    self.assert_refused(molrad("run", CUBE, *set_flags({"solver.quadrature": name})),
                                        "solver.quadrature", message)
        self.assert_refused(molrad("run", CYLINDER, "--set", "solver.quadrature=RG8@2:1:1"), "solver.quadrature")
