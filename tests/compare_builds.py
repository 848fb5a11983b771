"""Solves every case in cases/ with two builds, and compares all the files that they write.

A number's difference is relative to the largest magnitude in its column, array or group of like
values. Text must be the same, but for the time that the solve took.
"""

import argparse
import base64
import csv
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy

CASES = Path(__file__).resolve().parents[1] / "cases"
# These are ratios near zero, so their differences are absolute.
RATIOS = ("residual", "energy_imbalance", "deviation", "error")


def mesh_flags(case, folder, coarsening):
    """Meshes the case by the gmsh command in its comment, once for both builds."""
    command = re.search(r"^#   (gmsh .*)", case.read_text(encoding="utf-8"), re.MULTILINE)
    if not command:
        return []
    *words, name = shlex.split(command[1])
    if not (folder / name).exists():
        subprocess.run([*words, folder / name, "-clscale", coarsening], cwd=case.parent, check=True,
                       capture_output=True)
    return ["--set", f"geometry.file={folder / name}"]


def data_flags(case):
    """The flames' measurements are not part of molrad; see doc/architecture.md."""
    tables = (Path(os.environ.get("MOLRAD_TEST_DATA", ""), name).resolve() for name in (
        "sandia_flame_d/flame_d.csv", "macfp_fm_burner/air_fields.csv", "macfp_pool_fires/methanol_30cm_fields.csv"))
    return [part for table in tables if table.name in case.read_text(encoding="utf-8")
            for part in ("--set", f"medium.file.path={table}")]


def solve(build, case, flags, output):
    done = subprocess.run([build / "molrad", "run", case.name, *flags, "--set", "solver.threads=1", "-o", output],
                          cwd=case.parent, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{build}: {done.stderr}")


def json_groups(value, name, groups):
    if isinstance(value, dict):
        for key, item in value.items():
            groups["keys"].append(key)
            json_groups(item, key, groups)
    elif isinstance(value, list):
        for item in value:
            json_groups(item, name, groups)
    elif name != "seconds":
        groups[name].append(value)
    return groups


def read_groups(path):
    """The file as named lists of like values."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".json":
        return json_groups(json.loads(text), "", defaultdict(list))
    if path.suffix == ".csv":
        return {name: values for name, *values in zip(*csv.reader(text.splitlines()))}
    if path.suffix == ".vtu":
        arrays = r'type="(Float..)" Name="([^"]*)"[^>]*>([^<]*)'
        return {"outline": [re.sub(arrays, "", text)]} | {
            name: numpy.frombuffer(base64.b64decode(data)[8:], kind.lower())
            for kind, name, data in re.findall(arrays, text)}
    # The report rounds its numbers, so only its words are compared.
    return {"words": re.findall(r"[^\W\d]{3,}", re.sub(r"<[^>]*>", " ", text))}


def difference(name, before, after):
    if len(before) != len(after):
        return numpy.inf
    try:
        before, after = (numpy.nan_to_num(numpy.array(values, dtype=float)) for values in (before, after))
    except ValueError:
        return 0.0 if list(before) == list(after) else numpy.inf
    scale = 1.0 if name.endswith(RATIOS) else numpy.abs(before).max(initial=sys.float_info.min)
    return numpy.abs(after - before).max(initial=0.0) / scale


def differences(before, after):
    """Of each group of values in each file of two folders."""
    for file in sorted({path.name for folder in (before, after) for path in folder.glob("[!.]*")}):
        old, new = (read_groups(folder / file) if (folder / file).exists() else {} for folder in (before, after))
        for name in sorted(old.keys() | new.keys()):
            yield difference(name, old.get(name, []), new.get(name, [])), f"{file}: {name}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", type=Path, help="a build folder")
    parser.add_argument("after", type=Path, help="another")
    parser.add_argument("pattern", nargs="?", default="**/*.yaml", help="picks among cases/")
    parser.add_argument("--tolerance", type=float, default=1e-9)
    parser.add_argument("--coarsen", default="4", help="how many times wider the cells of meshes are made")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the meshes and the first build's results")
    arguments = parser.parse_args()
    cases = sorted(CASES.glob(arguments.pattern))
    differing = 0
    with tempfile.TemporaryDirectory() as scratch:
        kept = (arguments.keep or Path(scratch)).resolve()
        kept.mkdir(parents=True, exist_ok=True)
        for case in cases:
            name = case.relative_to(CASES)
            flags = mesh_flags(case, kept, arguments.coarsen) + data_flags(case)
            before, after = kept / "before" / name, Path(scratch) / "after" / name
            if not before.exists():
                solve(arguments.before.resolve(), case, flags, before)
            solve(arguments.after.resolve(), case, flags, after)
            found = sorted(differences(before, after), reverse=True)
            large = [f"{size:.1e} in {place}" for size, place in found if size > arguments.tolerance]
            differing += bool(large)
            print(f"{name}: " + (f"DIFFERS by {'; '.join(large[:6])}" if large else f"{found[0][0]:.1e}"), flush=True)
    print(f"{len(cases) - differing} the same, {differing} differ")
    return int(differing > 0 or not cases)


if __name__ == "__main__":
    sys.exit(main())
