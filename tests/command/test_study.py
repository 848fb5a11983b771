"""Studies, the progress bar, and Ctrl-C."""

import csv
import json
import os
import pty
import signal
import subprocess

from support import CASES, SIGMA, CommandTest, molrad

PLATES = """\
geometry: {shape: slab, length: 1, points: 3}
medium: {temperature: 300}
walls:
  xmin: {temperature: 1000}
  xmax: {temperature: 0}
"""


class Studies(CommandTest):
    def study(self, *flags):
        done = molrad("study", self.write(PLATES), "-o", self.folder / "out", *flags)
        with open(self.folder / "out/study.csv", encoding="utf-8", newline="") as file:
            return done, list(csv.DictReader(file))

    def test_every_combination_is_run(self):
        done, rows = self.study("--vary", "walls.xmax.emissivity=0.2,0.5,1", "--vary",
                                "walls.xmin.temperature=500,1000", "--set", "solver.tolerance=1e-10")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual([(row["walls.xmax.emissivity"], row["walls.xmin.temperature"]) for row in rows],
                         [(a, b) for a in ("0.2", "0.5", "1") for b in ("500", "1000")])
        for row in rows:
            expected = float(row["walls.xmax.emissivity"]) * SIGMA * float(row["walls.xmin.temperature"])**4
            own = json.loads((self.folder / "out" / row["folder"] / "summary.json").read_text())
            self.assert_close(float(row["walls.xmax.net_power"]), expected, 1e-9)
            self.assert_close(own["walls"]["xmax"]["net_power"], expected, 1e-9)
            self.assertIn(f"{expected:.6g}", done.stdout)
        self.assertTrue((self.folder / "out/report.html").exists())

    def test_a_failed_run_is_marked_and_the_rest_go_on(self):
        done, rows = self.study("--vary", "walls.xmin.temperature=500,-5,=cmd,600")
        self.assertEqual(done.returncode, 2)
        self.assertEqual([(row["walls.xmin.temperature"], row["status"]) for row in rows],
                         [("500", "ok"), ("-5", "failed"), ("'=cmd", "failed"), ("600", "ok")])
        self.assertIn("-5 K", rows[1]["error"])
        self.assertEqual(done.stdout.count("FAILED"), 2)

    def test_values_can_be_lists_and_the_table_json(self):
        done = molrad("study", CASES / "reference/cylinder-1.yaml", "--json", "--vary", "geometry.points=[3,4],[5,6]")
        self.assertEqual([(run["values"]["geometry.points"], run["summary"]["solver"]["cells"])
                          for run in json.loads(done.stdout)["runs"]], [("[3, 4]", 6), ("[5, 6]", 20)])

    def test_bad_usage(self):
        path = self.write(PLATES)
        for flags, cause in (([], "needs --vary"), (["--vary", "title="], "expected values"),
                             (["--vary", "title=a", "--vary", "title=b"], "twice"),
                             (["--vary", "medium.temperature=min(1,2)"], "quotes")):
            self.assert_refused(molrad("study", path, *flags), cause)
        self.assert_refused(molrad("run", path, "--vary", "title=a"), "molrad study")


class Interruption(CommandTest):
    def test_a_bar_appears_on_a_terminal_and_ctrl_c_leaves_no_file(self):
        hours = [CASES / "reference/cube.yaml", "--set", "medium.H2O=0.1", "--set", "gas.model=snbck",
                 "--set", "walls.all.emissivity=0.1", "--set", "geometry.points=60", "-o", self.folder / "out"]
        for command in (["run"], ["study", "--vary", "medium.temperature=900,1000"]):
            screen, terminal = pty.openpty()
            with subprocess.Popen([os.environ["MOLRAD"], *command, *hours], stderr=terminal,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                os.close(terminal)
                try:
                    self.assertRegex(os.read(screen, 1000), rb"^\r\[ +\] +\d+ %")
                    process.send_signal(signal.SIGINT)
                    self.assertEqual(process.wait(timeout=60), -signal.SIGINT)
                    self.assertIn(b"cancelled", os.read(screen, 10000))
                finally:
                    process.kill()
                    os.close(screen)
            self.assertEqual([path for path in self.folder.rglob("*") if path.is_file()], [])
