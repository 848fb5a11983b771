"""Runs the unit, command and library tests of a build, and counts them together.

Usage: run.py BUILD_FOLDER [PATTERN], where a pattern such as 'test_slab*' picks among the last two.
"""

import os
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

TESTS = Path(__file__).resolve().parent


def run_unit_tests(program):
    done = subprocess.run([program], capture_output=True, text=True)
    print(done.stdout + done.stderr, end="", flush=True)
    verdicts = [line.split(" ")[0] for line in done.stdout.splitlines()]
    skipped = verdicts.count("skip")  # such a test also reports "ok"
    return verdicts.count("ok") - skipped, max(verdicts.count("FAIL"), int(done.returncode != 0)), skipped


def run_folder(folder, pattern):
    suite = unittest.defaultTestLoader.discover(str(TESTS / folder), pattern)
    result = unittest.TextTestRunner(stream=sys.stdout, verbosity=2).run(suite)
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    return result.testsRun - len(failed) - len(result.skipped), len(failed), len(result.skipped)


def run_library_tests(build, pattern):
    """They go through the Python module, in a Python that has NumPy. A library that was built with
    AddressSanitizer needs its runtime loaded first."""
    if not any((TESTS / "library").glob(pattern)):
        return 0, 0, 0
    python = next((python for python in filter(shutil.which, (sys.executable, "/usr/bin/python3"))
                   if subprocess.run([python, "-c", "import numpy"], capture_output=True).returncode == 0), None)
    if not python:
        print("The library's tests are skipped: no NumPy (Debian: python3-numpy)")
        return 0, 0, 1
    library = build / ".libs/libmolrad.so"
    needed = subprocess.run(["ldd", library], capture_output=True, text=True).stdout
    runtimes = " ".join(re.findall(r"=> (\S*(?:libasan|libstdc\+\+)\S*)", needed)) if "libasan" in needed else ""
    paths = [TESTS, TESTS / "command", TESTS.parent / "bindings/python"]
    done = subprocess.run(
        [python, "-B", "-c", "import os, run, sys; del os.environ['LD_PRELOAD']; "
                             "print(*run.run_folder('library', sys.argv[1]))", pattern],
        stdout=subprocess.PIPE, text=True, env=os.environ | {
            "PYTHONPATH": os.pathsep.join(map(str, paths)), "MOLRAD_LIBRARY": str(library),
            "LD_PRELOAD": runtimes, "MOLRAD_PRELOAD": runtimes,
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"})
    if done.returncode:
        print(done.stdout)
        return 0, 1, 0
    *lines, counts = done.stdout.splitlines()
    print(*lines, sep="\n")
    return tuple(map(int, counts.split()))


def main(build, pattern=None):
    sys.dont_write_bytecode = True
    os.environ.setdefault("MOLRAD", str(Path(build).resolve() / "molrad"))
    data = Path(__file__).resolve().parents[2] / "shared/data"
    if data.is_dir():
        os.environ.setdefault("MOLRAD_TEST_DATA", str(data))
    unit = (0, 0, 0) if pattern else run_unit_tests(Path(build).resolve() / "unit-tests")
    pattern = pattern or "test_*.py"
    passed, failed, skipped = map(sum, zip(unit, run_folder("command", pattern),
                                           run_library_tests(Path(build).resolve(), pattern)))
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
