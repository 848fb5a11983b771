"""Runs the unit tests and the command tests of a build, and counts them together.

Usage: run.py BUILD_FOLDER [PATTERN], where a pattern such as 'test_slab*' picks command tests.
"""

import os
import subprocess
import sys
import unittest
from pathlib import Path


def run_unit_tests(program):
    done = subprocess.run([program], capture_output=True, text=True)
    print(done.stdout + done.stderr, end="", flush=True)
    verdicts = [line.split(" ")[0] for line in done.stdout.splitlines()]
    skipped = verdicts.count("skip")  # such a test also reports "ok"
    return verdicts.count("ok") - skipped, max(verdicts.count("FAIL"), int(done.returncode != 0)), skipped


def run_command_tests(pattern):
    suite = unittest.defaultTestLoader.discover(str(Path(__file__).parent / "command"), pattern)
    result = unittest.TextTestRunner(stream=sys.stdout, verbosity=2).run(suite)
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    return result.testsRun - len(failed) - len(result.skipped), len(failed), len(result.skipped)


def main(build, pattern=None):
    sys.dont_write_bytecode = True
    os.environ.setdefault("MOLRAD", str(Path(build).resolve() / "molrad"))
    data = Path(__file__).resolve().parents[2] / "shared/data"
    if data.is_dir():
        os.environ.setdefault("MOLRAD_TEST_DATA", str(data))
    unit = (0, 0, 0) if pattern else run_unit_tests(Path(build).resolve() / "unit-tests")
    passed, failed, skipped = map(sum, zip(unit, run_command_tests(pattern or "test_*.py")))
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
