"""Benchmarks of Monte Carlo, and of refining to an accuracy."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

from measure import report
from random_cases import random_case, true_error
from support import CASES, molrad, set_flags

RANDOM_CASES = 50


def monte_carlo():
    """Paths per second, and the time for a standard error of 1 % at one probe"""
    for name, at in (("cylinder-1", [0, 1.5]), ("graded-cylinder", [0.15, 0.6])):
        summary = json.loads(molrad("check", CASES / f"reference/{name}.yaml", "--json", *set_flags({
            "probes": {"p": {"at": at}}, "check.standard_error": "1 %"})).stdout)
        seconds, solve = summary["check"]["seconds"], summary["solver"]["seconds"]
        report(f"{name}: million paths per second", summary["check"]["paths"] / seconds / 1e6)
        report(f"{name}: time for 1 % over that of the solve", seconds / solve, detail=f"{seconds:.3f} s, {solve:.3f} s")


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
