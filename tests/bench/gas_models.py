"""Benchmarks of the gas models."""

import json
import os
import statistics
import subprocess
from pathlib import Path

import flames
import line_by_line
from grouping_errors import grouping_errors, random_flame
from measure import best_seconds, report
from support import CASES, SHARED_DATA, summary_of
from thesis_slabs import COLD_WALL, LINE_BY_LINE

MODELS = {
    "`grouped-k`": {"model": "grouped-k"},
    "`rcslw`": {"model": "rcslw"},
    "`rcslw`, tables": {"model": "rcslw", "data": SHARED_DATA / "albdf"},
    "`snbck`": {"model": "snbck"},
    "`snbck`, 1997": {"model": "snbck", "data": SHARED_DATA / "snb_em2c_1997"},
    "`snbck`, 2012": {"model": "snbck", "data": SHARED_DATA / "snb_em2c_2012"},
    "`wsgg`": {"model": "wsgg"},
    "`wsgg`, Smith": {"model": "wsgg", "coefficients": "smith"},
    "`wsgg`, Dorigon": {"model": "wsgg", "coefficients": "dorigon"},
    "`wsgg`, Cassol": {"model": "wsgg", "coefficients": "cassol"},
    **{f"`{model}`": {"model": model} for model in ("slw", "wbck", "gray", "planck-mean")},
}


def print_table(header, cells_of):
    print("\n| " + " | ".join(["model", *header]) + " |\n" + "|---" * (len(header) + 1) + "|")
    for name, gas in MODELS.items():
        settings = {"gas": {key: str(value) for key, value in gas.items()}}
        print("| " + " | ".join([name, *cells_of(settings)]) + " |", flush=True)


def against_line_by_line():
    """The tables of doc/validation-gas-models.md"""
    folders = [gas["data"] for gas in MODELS.values() if "data" in gas]
    if not all(folder.is_dir() for folder in [*folders, SHARED_DATA / "benchmarks_1d", SHARED_DATA / "lbl_kdist_uintah"]):
        print("  skipped: this needs the public tables and line-by-line results in MOLRAD_TEST_DATA")
        return

    def errors_and_cost(settings):
        path = CASES / "line-by-line/B3.yaml"
        seconds, = best_seconds(path, [{**settings, "solver.threads": 1}], rounds=3)
        return ["{:.1f} / {:.1f}".format(*line_by_line.errors(name, settings)) for name in line_by_line.TABLE] + [
            str(summary_of(path, settings)["solver"]["total_gases"]), f"{1e3 * seconds:.1f}"]

    def wall_flux_errors(settings):
        for case, expected in LINE_BY_LINE.items():
            probes = summary_of(CASES / f"thesis/slab-{case}.yaml", settings)["probes"]
            yield f"{100 * (probes[COLD_WALL.get(case, 'xmax')]['net_flux'] / expected - 1):+.1f}"

    print_table([name.replace("_fv", " ") for name in line_by_line.TABLE] + ["gases", "ms"], errors_and_cost)
    print_table(list(LINE_BY_LINE), wall_flux_errors)


def real_flames():
    """The reference flames: errors of the flux and of div q in %, for doc/validation-gas-models.md"""
    print("\n| flame | `grouped-k` | its gray gases | `rcslw` | `wsgg` |\n" + "|---" * 5 + "|")
    for name, row in flames.ROWS.items():
        cells = ["{:+.1f} / {:+.1f}".format(*(100 * error for error in flames.errors(row, {"gas.model": model})))
                 for model in ("grouped-k", "rcslw", "wsgg")]
        print("| " + " | ".join([name, cells[0], str(flames.summary(row)["solver"]["total_gases"]), *cells[1:]]) + " |")


def random_groupings():
    """The grouping's error in random flames, against 512 groups: mean / largest, in %"""
    print("\n| flames | gray gases, median / most | estimate | a wall's power | div q in the flame | div q anywhere |\n"
          + "|---" * 6 + "|")
    for shape, count in (("slab", 100), ("cylinder", 50), ("box", 20)):
        gases, *errors = zip(*(grouping_errors(random_flame(1000 + seed, shape)) for seed in range(count)))
        cells = [f"{100 * statistics.mean(column):.1f} / {100 * max(column):.1f}" for column in errors]
        print(f"| {count}, {shape} | {statistics.median(gases):g} / {max(gases)} | " + " | ".join(cells) + " |", flush=True)


def kernels(*arguments):
    program = Path(os.environ["MOLRAD"]).with_name("bench-kernels")
    return [line.split() for line in subprocess.check_output([program, *arguments], text=True).splitlines()]


def choosing_groups():
    """Milliseconds to prepare the default model: its bands, the survey, the groups and their tables"""
    flame = "exp(-((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.4)^2)/0.05)"
    boxes = [{"geometry": {"shape": "box", "size": [1, 1, 1], "points": points}, "walls": {"all": {"temperature": 400}},
              "medium": {"temperature": f"400 + 1600*{flame}", "H2O": f"0.02 + 0.16*{flame}", "CO2": f"0.09*{flame}"}}
             for points in (41, 100)]
    for name, cases, target in (
            ("the reference flames, slowest", [json.dumps(flames.case(row)) for row in flames.ROWS.values()], 30),
            ("the hard cases, slowest", [path.read_text(encoding="utf-8") for path in flames.FOLDER.glob("*.yaml")], 30),
            ("a flame in a box of 41³ points", [json.dumps(boxes[0])], 30),
            ("the same with a million points", [json.dumps(boxes[1])], None),
            ("50 random cylinders, slowest", [json.dumps(random_flame(1000 + seed, "cylinder")) for seed in range(50)], None)):
        times = sorted((float(time), gases) for time, gases in kernels("prepare", *cases))
        report(name, times[-1][0], at_most=target, detail=f"{times[-1][1]} gases; median {times[len(times) // 2][0]:.0f} ms")


def gas_properties():
    """Properties of a million different states, over the S8 step sweeps that use them"""
    costs = {}
    for model, properties, sweeps in kernels("grouped-k", "rcslw", "snbck"):
        costs[model] = float(properties)
        report(model, float(properties) / float(sweeps), at_most=2,
               detail=f"{float(properties):.1f} and {float(sweeps):.0f} ns per state and gas")
    report("grouped-k over rcslw", costs["grouped-k"] / costs["rcslw"], at_most=1)


BENCHMARKS = [against_line_by_line, real_flames, random_groupings, choosing_groups, gas_properties]
