"""Runs the unit, command and library tests of a build, a file on each processor, and counts them together.

Usage: run.py BUILD_FOLDER [PATTERN], where a pattern such as 'test_slab*' picks among the last two.
"""

import functools
import os
import re
import shutil
import subprocess
import sys
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TESTS = Path(__file__).resolve().parent

# These run make in the build folder, so nothing may run beside them: libtool moves a library aside
# while make install links it anew.
RUN_ALONE = {"test_installed.py"}


class TimedResult(unittest.TextTestResult):
    def startTest(self, test):
        self.start = time.monotonic()
        super().startTest(test)

    def stopTest(self, test):
        super().stopTest(test)
        if time.monotonic() - self.start > 1:
            self.stream.writeln(f"slow: {time.monotonic() - self.start:.1f} s {test.id()}")


def run_here(folder, name):
    """Runs one file of tests in this process, and ends its output with the counts."""
    os.environ.pop("LD_PRELOAD", None)
    suite = unittest.defaultTestLoader.discover(folder, name)
    result = unittest.TextTestRunner(stream=sys.stdout, verbosity=2, resultclass=TimedResult).run(suite)
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    skipped = {getattr(test, "test_case", test).id() for test, _ in result.skipped} - failed
    print(max(result.testsRun - len(failed) - len(skipped), 0), len(failed), len(skipped))


def run_file(path, python=sys.executable, **environment):
    """The output, and how many passed, failed and were skipped."""
    start = time.monotonic()
    done = subprocess.run([python, "-B", __file__, "--file", path], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          encoding="utf-8", errors="replace", env=os.environ | environment)
    *lines, last = done.stdout.splitlines() or [""]
    if done.returncode or not re.fullmatch(r"\d+ \d+ \d+", last):
        return f"{done.stdout}FAIL {path.name} broke off\n", (0, 1, 0)
    return "\n".join([*lines, f"{path.name} took {time.monotonic() - start:.0f} s\n"]), tuple(map(int, last.split()))


def run_unit_tests(program):
    done = subprocess.run([program], capture_output=True, text=True)
    verdicts = [line.split(" ")[0] for line in done.stdout.splitlines()]
    skipped = verdicts.count("skip")  # such a test also reports "ok"
    failed = max(verdicts.count("FAIL"), int(done.returncode != 0))
    return done.stdout + done.stderr, (verdicts.count("ok") - skipped, failed, skipped)


def sanitizer_runtimes(library):
    needed = subprocess.run(["ldd", library], capture_output=True, text=True).stdout
    return " ".join(re.findall(r"=> (\S*(?:libasan|libstdc\+\+)\S*)", needed)) if "libasan" in needed else ""


def run_library_file(path, library):
    """These go through the Python module, in a Python that has NumPy. A library that was built with
    AddressSanitizer needs its runtime loaded first, and Python's own leaks left out."""
    python = next((python for python in filter(shutil.which, (sys.executable, "/usr/bin/python3"))
                   if subprocess.run([python, "-c", "import numpy"], capture_output=True).returncode == 0), None)
    if not python:
        return f"{path.name} is skipped: no NumPy (Debian: python3-numpy)\n", (0, 0, 1)
    runtimes = sanitizer_runtimes(library)
    paths = [TESTS / "command", TESTS.parent / "bindings/python"]
    return run_file(path, python, PYTHONPATH=os.pathsep.join(map(str, paths)), MOLRAD_LIBRARY=str(library),
                    LD_PRELOAD=runtimes, MOLRAD_PRELOAD=runtimes,
                    ASAN_OPTIONS=os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0")


def main(build, pattern=None):
    build = Path(build).resolve()
    library = build / ".libs/libmolrad.so"
    os.environ.setdefault("MOLRAD", str(build / "molrad"))
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # the processors are shared
    if sanitizer_runtimes(library):
        os.environ["MOLRAD_SANITIZED"] = "1"
    data = TESTS.parents[1] / "shared/data"
    if data.is_dir():
        os.environ.setdefault("MOLRAD_TEST_DATA", str(data))

    together = [] if pattern else [functools.partial(run_unit_tests, build / "unit-tests")]
    alone = []
    for folder, run in (("command", run_file), ("library", functools.partial(run_library_file, library=library))):
        for path in sorted((TESTS / folder).glob(pattern or "test_*.py")):
            (alone if path.name in RUN_ALONE else together).append(functools.partial(run, path))
    passed = failed = skipped = 0
    for jobs, workers in ((together, os.cpu_count()), (alone, 1)):
        with ThreadPoolExecutor(workers) as pool:
            for output, counts in pool.map(lambda job: job(), jobs):
                print(output, end="", flush=True)
                passed, failed, skipped = map(sum, zip((passed, failed, skipped), counts))
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return int(failed > 0 or not together + alone)


if __name__ == "__main__":
    if sys.argv[1] == "--file":
        run_here(*os.path.split(sys.argv[2]))
    else:
        sys.exit(main(*sys.argv[1:]))
