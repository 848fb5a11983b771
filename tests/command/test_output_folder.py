"""-o loses nothing of the user's, and leaves nothing stale."""

import json
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import mpi_runs
from support import ROOT, CommandTest, molrad, set_flags

SAMPLE = ROOT / "tests/command/file_cases/output-overwrites-input"
RELEASE = ROOT / "tests/releases/0.1.0"
SLAB = {"geometry": {"shape": "slab", "length": 1, "points": 5}, "medium": {"temperature": 1000, "absorption": 1},
        "walls": {"all": {"temperature": 300}}}
TRANSIENT = {"energy": {"solve": "transient", "duration": 0.001, "volumetric_heat_capacity": 1000}}
SPECTRAL = {"gas.model": "snbck", "medium.H2O": 0.1, "probes.gauge": {"wall": "xmin", "at": [0]}}
MANIFEST = ".molrad-files"
RUN = {MANIFEST, "field.csv", "field.vtu", "report.html", "summary.json", "walls.csv", "walls.vtu"}
STUDY = {MANIFEST, "report.html", "study.csv"}
COMMANDS = [["run"], ["check"], ["study", "--vary", "medium.absorption=1,2"]]


def names(folder):
    return {path.name for path in folder.iterdir()}


def append(path, text="my note\n"):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def reading(path):
    return {"medium.temperature": {"file": str(path)}}


class FolderTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.case, self.out = self.write(SLAB), self.folder / "out"

    def attempt(self, command=("run",), settings=None):
        return molrad(*command, self.case, "-o", self.out, *set_flags(settings), cwd=self.folder)

    def run_case(self, settings=None, command=("run",)):
        done = self.attempt(command, settings)
        self.assertEqual(done.returncode, 0, done.stderr)

    def study(self, runs, settings=None):
        self.run_case(settings, ["study", "--vary", "medium.absorption=" + ",".join(map(str, range(1, runs + 1)))])

    def contents(self):
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}

    def assert_kept(self, *parts, command=("run",), settings=None):
        """A solve would have printed its summary."""
        before = self.contents()
        self.assert_refused(self.attempt(command, settings), *parts)
        self.assertEqual(self.contents(), before)


class Inputs(FolderTest):
    def test_a_case_whose_tables_are_named_like_results(self):
        shutil.copytree(SAMPLE, self.out)
        self.case = self.out / "case.yaml"
        for command in COMMANDS[:2]:
            self.assert_kept("field.csv is an input", command=command)
        self.study(2)
        for path in SAMPLE.iterdir():
            self.assertEqual((self.out / path.name).read_bytes(), path.read_bytes())

    def test_our_own_result_as_an_input_by_any_path(self):
        self.run_case()
        (self.folder / "link.csv").symlink_to("out/field.csv")
        (self.folder / "there").symlink_to("out")
        for path in "out/field.csv", "out/../out/./field.vtu", "link.csv", "there/field.csv":
            self.assert_kept("is an input", settings=reading(path))
        for settings in ({"geometry": {"file": "out/field.vtu"}}, {"medium.file": {"path": "out/field.csv"}},
                         {"compare.then": {"file": "out/walls.csv", "quantity": "net_flux", "wall": "xmin"}}):
            self.assert_kept("is an input", settings=settings)

    def test_the_case_file_itself(self):
        self.out, self.case = self.folder, self.write(SLAB, "summary.json")
        self.assert_kept("summary.json is an input")

    def test_a_run_of_a_study_spares_what_another_reads(self):
        self.study(2)
        self.assert_kept("run-1/field.csv is an input",
                         command=["study", "--vary", "medium.temperature=900,{file: out/run-1/field.csv}"])

    def test_an_input_is_not_removed_as_stale_and_stays_ours(self):
        self.run_case()
        self.study(3, reading("out/field.csv"))
        self.assertEqual(names(self.out), STUDY | {"field.csv", "run-1", "run-2", "run-3"})
        self.run_case(reading("out/run-3/field.csv"))
        self.assertEqual(names(self.out / "run-3"), {MANIFEST, "field.csv"})
        self.study(1)
        self.assertEqual(names(self.out), STUDY | {"run-1"})

    @mpi_runs.needs_open_mpi
    def test_all_ranks_refuse(self):
        self.run_case()
        append(self.out / "report.html")
        before = self.contents()
        for command in COMMANDS:
            statuses, messages = mpi_runs.statuses(*[[*command, self.case, "-o", self.out]] * 2)
            self.assertEqual((statuses, messages.count("report.html was changed")), ([2, 2], 1))
        self.assertEqual(self.contents(), before)


class UsersFiles(FolderTest):
    def test_an_edited_result(self):
        for name in sorted(RUN - {MANIFEST}):
            self.run_case()
            (self.out / name).write_bytes((self.out / name).read_bytes().replace(b"0", b"1", 1))
            self.assert_kept(f"{name} was changed")
            (self.out / name).unlink()

    def test_a_file_that_came_later_matters_only_if_its_name_is_needed(self):
        self.run_case()
        for name, settings in ("history.csv", TRANSIENT), ("spectrum.csv", SPECTRAL):
            self.run_case(settings)
            self.assertIn(name, names(self.out))
            self.run_case()
            self.assertNotIn(name, names(self.out))
            mine = self.write("my log\n", f"out/{name}")
            self.run_case()
            self.assert_kept(f"{name} is not known as a file that molrad wrote", settings=settings)
            self.assertEqual(mine.read_text(), "my log\n")

    def test_a_link_and_a_file_in_a_later_run(self):
        (self.out / "run-2").mkdir(parents=True)
        (self.out / "walls.csv").symlink_to("nowhere")
        self.write("mine", "out/run-2/summary.json")
        self.assert_kept("walls.csv is not known as a file that molrad wrote")
        self.assert_kept("run-2/summary.json is not", command=COMMANDS[2])


class OwnFolders(FolderTest):
    def test_a_folder_that_was_moved_or_copied_without_its_hidden_file(self):
        self.run_case(TRANSIENT | SPECTRAL)
        moved = self.out.rename(self.folder / "moved")
        shutil.copytree(moved, self.out, copy_function=shutil.copy, ignore=shutil.ignore_patterns(".*"))
        for self.out in self.out, moved:
            self.run_case()
            self.assertEqual(names(self.out), RUN)

    def test_a_folder_of_the_first_release(self):
        shutil.copytree(RELEASE / "results", self.out, copy_function=shutil.copy)
        self.write("time,T\n0,300\n", "out/history.csv")
        self.run_case()
        self.assertEqual(names(self.out), RUN | {"history.csv"})

    def test_changes_in_a_folder_of_the_first_release(self):
        def replace_later(path):
            path.write_text(path.read_text().replace(",800,", ",900,"))
            os.utime(path, (0, path.stat().st_mtime + 3600))

        for change in append, replace_later, lambda path: (path.parent / "summary.json").unlink():
            shutil.copytree(RELEASE / "results", self.out, copy_function=shutil.copy, dirs_exist_ok=True)
            change(self.out / "field.csv")
            self.assert_kept("field.csv")

    def test_a_write_that_was_killed_half_way(self):
        with subprocess.Popen(["true"]) as gone:
            pass
        self.run_case({"medium.temperature": 1500})
        later = self.out.rename(self.folder / "later")
        self.run_case()
        for name in RUN:
            (later / name).rename(self.out / (name if name.endswith(".csv") else f"{name}.{gone.pid}-0.part"))
        self.write("mine", "out/field.csv.2.old")
        self.run_case()
        self.assertEqual(names(self.out), RUN | {"field.csv.2.old"})

    def test_runs_that_write_at_once(self):
        with ThreadPoolExecutor(4) as threads:
            list(threads.map(self.run_case, [{"medium.temperature": 900 + i} for i in range(8)]))
        self.run_case()
        self.assertEqual(names(self.out), RUN)


class Studies(FolderTest):
    def test_no_stale_run_stays(self):
        for hidden_files_stay in True, False:
            self.study(10)
            for path in [] if hidden_files_stay else list(self.out.rglob(MANIFEST)):
                path.unlink()
            self.study(2)
            self.assertEqual(names(self.out), STUDY | {"run-1", "run-2"})

    def test_a_run_that_fails_has_no_folder_but_a_mistyped_key_loses_nothing(self):
        self.study(2)
        before = self.contents()
        self.assertEqual(self.attempt(["study", "--vary", "medium.absorbtion=1,2"]).returncode, 2)
        self.assertEqual(self.contents(), before)
        self.assertEqual(self.attempt(["study", "--vary", "medium.absorption=1,-1"]).returncode, 2)
        self.assertEqual(names(self.out), STUDY | {"run-1"})

    def test_what_the_user_put_among_the_runs_stays(self):
        self.study(4)
        self.write("my notes", "out/run-2/notes.txt")
        append(self.out / "run-3/walls.csv")
        shutil.copytree(self.out / "run-4", self.out / "run-40")
        (self.out / "run-4").rename(self.folder / "run-4")
        (self.out / "run-4").symlink_to("../run-4")
        self.solve(self.case, None, "-o", self.out / "run-5")
        self.study(1)
        self.assertEqual([names(self.out / f"run-{run}") for run in (2, 3, 4, 5, 40)],
                         [{"notes.txt"}, {MANIFEST, "walls.csv"}, RUN, RUN, RUN])

    def test_runs_without_a_manifest_or_a_study_are_the_users(self):
        shutil.copytree(RELEASE / "results", self.out / "run-7")
        self.study(1)
        self.run_case()
        self.assertEqual(names(self.out / "run-7"), names(RELEASE / "results"))

    def test_a_run_that_was_saved_from_a_study_stays(self):
        self.study(1)
        self.out = shutil.copytree(self.out / "run-1", self.folder / "saved/run-1").parent
        self.run_case()
        self.assertEqual(names(self.out / "run-1"), RUN)

    def test_a_run_over_a_study_and_the_reverse(self):
        self.study(2)
        self.run_case()
        self.assertEqual(names(self.out), RUN)
        self.study(1)
        self.assertEqual(names(self.out), STUDY | {"run-1"})
        self.assertTrue(json.loads((self.out / "run-1/summary.json").read_text())["converged"])
