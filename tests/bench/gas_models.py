"""Benchmarks of the gas models."""

import os
import subprocess
from pathlib import Path

import line_by_line
from measure import best_seconds, report
from support import CASES, SHARED_DATA, summary_of
from thesis_slabs import COLD_WALL, LINE_BY_LINE

MODELS = {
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
    """The tables of doc/gas-models.md"""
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


def gas_properties():
    """Properties of a million different states, over the S8 step sweeps that use them"""
    program = Path(os.environ["MOLRAD"]).with_name("bench-kernels")
    for line in subprocess.check_output([program, "rcslw", "snbck"], text=True).splitlines():
        model, properties, sweeps = line.split()
        report(model, float(properties) / float(sweeps), at_most=2,
               detail=f"{float(properties):.0f} and {float(sweeps):.0f} ns per state and gas")


BENCHMARKS = [against_line_by_line, gas_properties]
