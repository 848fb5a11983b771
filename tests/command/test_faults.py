"""Failed allocations, a full disk, other locales and other threads, by the host in tests/faults."""

import os
import re
import resource
import shutil
import subprocess
import unittest
from pathlib import Path

from small_jobs import write_jobs
from support import CommandTest, molrad

HOST = Path(os.environ["MOLRAD"]).parent / "fault-host"
SAMPLE = os.environ.get("MOLRAD_TEST_ALLOCATIONS", "4")  # see tests/faults/memory.c
SLOW = ["write:solid.yaml", "write:mesh.yaml", "check:monte-carlo.yaml", "check:mesh-rays.yaml"]

# Numbers as in German, and the dotted and dotless i of Turkish.
CHARMAP = ("<code_set_name> ISO-8859-9\nCHARMAP\n" + "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(128))
           + "<U0130> \\xdd\n<U0131> \\xfd\nEND CHARMAP\n")
LOCALE = """LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC
LC_CTYPE\nupper <U0130>\nlower <U0131>\ntoupper (<U0069>,<U0130>)\ntolower (<U0049>,<U0131>)\nEND LC_CTYPE
"""


class HostTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.jobs = write_jobs(self.folder)

    def host(self, trial, how, jobs, **environment):
        done = subprocess.run([HOST, trial, how, *jobs], cwd=self.folder, capture_output=True, encoding="utf-8",
                              errors="replace", env=os.environ | {"OMP_NUM_THREADS": "2"} | environment)
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)
        if done.stdout.startswith("skipped: "):
            self.skipTest(done.stdout.removeprefix("skipped: ").strip())
        return done.stdout

    def assert_all_the_same(self, *arguments, without=(), **environment):
        jobs = [job for job in self.jobs if job not in without]
        self.assertEqual(self.host(*arguments, jobs, **environment).count(": the same"), len(jobs))


class Memory(HostTest):
    def test_a_failed_allocation_gives_an_error_and_leaks_nothing(self):
        """The threads' parts run in turn, so that the allocations keep their order."""
        output = self.host("memory", SAMPLE, self.jobs, OMP_MAX_ACTIVE_LEVELS="0")
        trials = list(map(int, re.findall(r": failed (\d+) of", output)))
        self.assertEqual(len(trials), len(self.jobs))
        self.assertGreater(sum(trials), 1000)

    def test_every_allocation_of_one_run(self):
        """Callers do not tell a summary's members apart."""
        self.assertRegex(self.host("memory", "every", ["solve:plot.yaml"]), r"failed \d{3,} of")


class Disk(HostTest):
    RUNS = ["write:spectrum.yaml", "write:transient.yaml", "write:spectrum.yaml"]  # each has a file of its own
    STUDIES = ["study:anchors.yaml", "study:study.yaml"]

    def test_a_full_disk_leaves_the_earlier_results(self):
        for jobs, files in (self.RUNS[:2], 7), (self.RUNS[1:], 7), (self.STUDIES, 14):
            with self.subTest(jobs[1]):
                trials = re.findall(r": failed (\d+) writes", self.host("disk", "full", jobs, OMP_NUM_THREADS="1"))
                self.assertGreater(min(map(int, trials)), 4 * files)

    def test_an_unwritable_folder_leaves_the_earlier_results(self):
        for jobs in self.RUNS[:2], self.STUDIES:
            self.assertEqual(self.host("disk", "forbidden", jobs).count(": refused"), 2)

    def test_the_command_survives_a_limit_on_file_size(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

        def contents():
            return {path: path.read_bytes() for path in (self.folder / "out").rglob("*") if path.is_file()}

        self.assertEqual(molrad("run", "sweep.yaml", "-o", "out", cwd=self.folder).returncode, 0)
        earlier = contents()
        for command in ["run"], ["study", "--vary", "medium.absorption=1,2"]:
            done = molrad(*command, "anchors.yaml", "-o", "out", cwd=self.folder, preexec_fn=limit)
            self.assertEqual(done.returncode, 1, done.stderr)
            self.assertRegex(done.stderr, "cannot write out/.*: File too large")
            self.assertEqual(contents(), earlier)


@unittest.skipUnless(shutil.which("localedef"), "no localedef to build a locale")
class Locale(HostTest):
    def assert_ignored(self, how, without=SLOW, **environment):
        """localedef warns of the categories that are left out, so its status says nothing."""
        subprocess.run(["localedef", "-c", "-f", self.write(CHARMAP, "charmap"), "-i", self.write(LOCALE, "source"),
                        self.folder / "comma"], capture_output=True)
        self.assert_all_the_same("locale", how, without=without, LOCPATH=str(self.folder), LC_ALL="comma",
                                 **environment)

    def test_a_process_with_a_decimal_comma(self):
        self.assert_ignored("setlocale", without=())

    def test_a_thread_with_a_decimal_comma(self):
        self.assert_ignored("uselocale")

    @unittest.skipUnless(shutil.which("c++"), "no C++ compiler")
    def test_a_cpp_program_with_a_decimal_comma(self):
        source = self.write('#include <locale>\nstd::locale earlier = std::locale::global(std::locale(""));\n', "global.cc")
        subprocess.run(["c++", "-shared", "-fPIC", source, "-o", self.folder / "global.so"], check=True)
        self.assert_ignored("./global.so", LSAN_OPTIONS="detect_leaks=0")  # glibc leaks a copy of LOCPATH here


class Threads(HostTest):
    def test_two_threads_get_what_one_gets(self):
        self.assert_all_the_same("threads", "own")

    def test_two_threads_can_share_a_case(self):
        self.assert_all_the_same("threads", "shared", without=SLOW)
