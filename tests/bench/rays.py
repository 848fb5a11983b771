"""Benchmarks of Monte Carlo, and of refining to an accuracy."""

import json
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import report, summary_and_usage
from random_cases import random_case, true_error

RANDOM_CASES = 50


def radiometer_cases():
    """Synthetic cases, each with the place and direction of a radiometer."""
    cube = {"shape": "box", "size": [1, 1, 1], "points": 5, "grading": 1}
    down = {"at": [0.6, 0.5, 1], "normal": [0, 0, -1]}
    spot = {"part_of": "zmin", "where": "abs(x - 0.25) < 0.005 && abs(y - 0.5) < 0.005", "temperature": 2000}
    cold = {"all": {"temperature": 0}}
    gray = {"all": {"temperature": 0, "emissivity": 0.5}}
    bell = "exp(-((x - 0.4)^2 + (y - 0.4)^2 + (z - 0.1)^2)/0.01^2)"
    smooth = {"temperature": "600 + 900*sin(pi*x)*sin(pi*y)*z", "H2O": "0.1 + 0.1*x", "CO2": 0.1}
    flame = {"temperature": f"2000*{bell}", "absorption": f"30*{bell}"}
    for name, medium, walls in (
            ("uniform gray gas", {"temperature": 1000, "absorption": 1}, gray),
            ("smooth H2O and CO2", smooth, gray),
            ("patch", {"temperature": 0}, {**cold, "spot": spot}),
            ("patch, gray walls", {"temperature": 0}, {**gray, "spot": spot}),
            ("patch, scattering", {"temperature": 0, "scattering": 1}, {**cold, "spot": spot}),
            ("gray flame", flame, cold),
            ("gray flame, gray walls", flame, gray),
            ("flame of H2O", {"temperature": f"2000*{bell}", "H2O": f"0.2*{bell}"}, cold)):
        yield name, {"geometry": cube, "medium": medium, "walls": walls, "check": {"standard_error": "0.5 %"},
                     "solver": {"quadrature": "S2", "threads": 1}}, down


def monte_carlo():
    """CPU seconds that a radiometer adds to a run, for a standard error of 0.5 %"""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.yaml"
        for name, case, meter in radiometer_cases():
            path.write_text(json.dumps(case))
            runs = [[summary_and_usage(path, settings) for _ in range(3)] for settings in ({}, {"probes.meter": meter})]
            without, with_meter = (min(usage.ru_utime + usage.ru_stime for _, usage in row) for row in runs)
            reading = runs[1][0][0]["probes"]["meter"]
            report(name, with_meter - without,
                   detail=f"{reading['incident_flux']:.5g} ± {reading['standard_error']:.2g} W/m²")


def random_accuracy():
    """The true error after --accuracy 1% on seeded random slabs, cylinders and boxes"""
    os.environ["OMP_NUM_THREADS"] = "1"
    errors = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for seed, (claimed, summary, error, noise) in enumerate(
                pool.map(lambda seed: true_error(random_case(seed)), range(RANDOM_CASES))):
            solver = summary["solver"]
            report(f"seed {seed}: error in %", 100 * error, detail=(
                f"± {100 * noise:.2f}; estimated {100 * summary['accuracy']['estimated']:.2f}; {solver['points']}, "
                f"{solver['quadrature']}, {solver['seconds']:.1f} s" + ("" if claimed else "; not claimed")))
            errors += [error] if claimed else []
    del os.environ["OMP_NUM_THREADS"]
    report("% of the runs that claim it", 100 * len(errors) / RANDOM_CASES, at_least=90)
    report("% of those within 1 %", 100 * sum(error <= 0.01 for error in errors) / len(errors), at_least=95)
    report("the largest error of those, in %", 100 * max(errors), at_most=2)


BENCHMARKS = [monte_carlo, random_accuracy]
