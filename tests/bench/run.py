"""Runs the benchmarks of a build. Usage: run.py BUILD_FOLDER [NAME]..."""

import importlib
import os
import sys
import unittest
from pathlib import Path

MODULES = ["peers", "solver", "methods", "gas_models", "tables", "mesh_files", "rays", "coupling", "mesh_solver", "cvfem",
           "defaults", "foam_plugin", "subdomains", "foam_cases", "walls", "sensitivity", "studies"]

# These measure what a user gets. The others study given resolutions, so each case is solved once.
WITH_ESTIMATE = {"openfoam", "release", "defaults", "random_accuracy", "coupling", "mesh_threads", "mesh_scaling",
                 "foam_cases", "wall_answers", "adjoint", "study"}


def main(build, *names):
    os.environ["MOLRAD"] = str(Path(build).resolve() / "molrad")
    sys.path.append(str(Path(__file__).resolve().parents[1] / "command"))
    benchmarks = {benchmark.__name__: benchmark for module in MODULES
                  for benchmark in importlib.import_module(module).BENCHMARKS}
    common = importlib.import_module("support").COMMON_SETTINGS
    if set(names) - set(benchmarks):
        sys.exit(f"The benchmarks are: {' '.join(benchmarks)}")
    for name in names or benchmarks:
        print(f"\n{name}: {benchmarks[name].__doc__}", flush=True)
        common.clear()
        if name not in WITH_ESTIMATE:
            common["solver.estimate"] = False
        try:
            benchmarks[name]()
        except unittest.SkipTest as reason:
            print(f"  skipped: {reason}")


if __name__ == "__main__":
    main(*sys.argv[1:])
