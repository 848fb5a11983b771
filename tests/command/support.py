"""Runs the command as a user would. The environment variable MOLRAD names it."""

import csv
import functools
import itertools
import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "cases"
SHARED_DATA = Path(os.environ.get("MOLRAD_TEST_DATA", ROOT.parent / "shared/data"))
SIGMA = 5.670374419e-8

MODELS = ["constant", "gray", "slw", "wbck", "wsgg", "planck-mean", "snbck", "rcslw", "grouped-k"]
SCHEMES = ["linear", "step", "upwind2", "upwind3"]
GEOMETRIES = {
    "slab": {"shape": "slab", "length": 1, "points": 11},
    "cylinder": {"shape": "cylinder", "radius": 0.5, "length": 1, "points": [6, 9]},
    "plane": {"shape": "box", "size": [1, 0.5], "points": [8, 6]},
    "box": {"shape": "box", "size": [1, 0.5, 0.8], "points": [6, 4, 5]},
}


SANITIZED = bool(os.environ.get("MOLRAD_SANITIZED"))

# For a test that only runs the code of others for longer, to reach an accuracy.
long_running = unittest.skipIf(SANITIZED, "too slow under sanitizers")


def sampled(variants):
    """All of them, but under sanitizers a seeded quarter."""
    variants = list(variants)
    return random.Random(len(variants)).sample(variants, (len(variants) + 3) // 4) if SANITIZED else variants


def combinations_of(*choices):
    return sampled(itertools.product(*choices))


def needs_data(folder):
    """Skips a test where the public tables, which are not part of molrad, are absent."""
    return unittest.skipUnless((SHARED_DATA / folder).is_dir(), f"no {folder}/ in MOLRAD_TEST_DATA")


@functools.cache
def unwrapped(command):
    """The program and its environment. libtool's script around it takes longer than most solves here."""
    folder = Path(command).parent / ".libs"
    if (folder / "molrad").exists() and b"export LD_LIBRARY_PATH" in Path(command).read_bytes():
        paths = filter(None, (str(folder), os.environ.get("LD_LIBRARY_PATH")))
        return folder / "molrad", {"LD_LIBRARY_PATH": os.pathsep.join(paths)}
    return command, {}


def molrad(*arguments, env=None, **options):
    program, environment = unwrapped(os.environ["MOLRAD"])
    return subprocess.run([program, *map(str, arguments)], capture_output=True, encoding="utf-8",
                          env={**(env or os.environ), **environment}, **options)


COMMON_SETTINGS = {}  # of every run; a benchmark of fixed resolutions turns the error estimate off here


def set_flags(settings):
    """{"a.b": value} as --set flags."""
    return [part for key, value in (COMMON_SETTINGS | (settings or {})).items()
            for part in ("--set", f"{key}={json.dumps(value, ensure_ascii=False)}")]


def summary_of(path, settings=None, *flags):
    done = molrad("run", path, "--json", *set_flags(settings), *flags)
    assert done.returncode == 0, f"{path} {settings}: {done.stderr}"
    return json.loads(done.stdout)


def read_table(path):
    """A CSV file as a list of rows, with every column but `wall` as numbers."""
    with open(path, encoding="utf-8", newline="") as file:
        return [{name: text if name == "wall" else float(text) for name, text in row.items()}
                for row in csv.DictReader(file)]


def mixed_case(geometry):
    """A small case in which nothing is uniform or symmetric."""
    first, last = {"slab": "xx", "cylinder": "rz", "plane": "xy", "box": "xz"}[geometry]
    return {
        "geometry": GEOMETRIES[geometry],
        "medium": {"temperature": f"900 + 600*{last} - 500*{first}^2", "H2O": f"0.1 + 0.2*{first}",
                   "CO2": 0.05, "absorption": f"0.2 + 0.3*{last}"},
        "gas": {"model": "wbck", "gray_gases": 6},
        "walls": {"all": {"temperature": f"400 + 300*{last}", "emissivity": f"0.3 + 0.5*{first}"}},
        "solver": {"quadrature": "S6", "tolerance": 1e-8},
    }


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, content, name="case.yaml"):
        """Stores bytes, text, or a case given as a dictionary."""
        if isinstance(content, dict):
            content = json.dumps(content)
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def solve(self, case, settings=None, *flags):
        return summary_of(case if isinstance(case, Path) else self.write(case), settings, *flags)

    def solve_tables(self, case, settings=None):
        """The summary, and the rows of field.csv and walls.csv."""
        out = self.folder / "out"
        summary = self.solve(case, settings, "-o", out)
        return summary, read_table(out / "field.csv"), read_table(out / "walls.csv")

    def assert_close(self, actual, expected, relative, message=None):
        self.assertAlmostEqual(actual, expected, delta=relative * abs(expected), msg=message)

    def assert_same_column(self, rows, expected_rows, column, relative):
        """Within a share of the column's largest magnitude."""
        self.assertEqual(len(rows), len(expected_rows))
        peak = max(abs(row[column]) for row in expected_rows)
        worst = max(abs(a[column] - b[column]) for a, b in zip(rows, expected_rows))
        self.assertLessEqual(worst, relative * peak, column)

    def assert_refused(self, done, *parts):
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertEqual(done.stdout, "")
        for part in parts:
            self.assertIn(part, done.stderr)
