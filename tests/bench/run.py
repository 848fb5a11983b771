"""Runs the benchmarks of a build. Usage: run.py BUILD_FOLDER [NAME]..."""

import importlib
import os
import sys
import unittest
from pathlib import Path

MODULES = ["peers", "solver", "methods", "gas_models", "tables", "mesh_files", "rays", "coupling", "mesh_solver", "cvfem",
           "defaults"]


def main(build, *names):
    os.environ["MOLRAD"] = str(Path(build).resolve() / "molrad")
    sys.path.append(str(Path(__file__).resolve().parents[1] / "command"))
    benchmarks = {benchmark.__name__: benchmark for module in MODULES
                  for benchmark in importlib.import_module(module).BENCHMARKS}
    if set(names) - set(benchmarks):
        sys.exit(f"The benchmarks are: {' '.join(benchmarks)}")
    for name in names or benchmarks:
        print(f"\n{name}: {benchmarks[name].__doc__}", flush=True)
        try:
            benchmarks[name]()
        except unittest.SkipTest as reason:
            print(f"  skipped: {reason}")


if __name__ == "__main__":
    main(*sys.argv[1:])
