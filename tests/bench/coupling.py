"""Benchmarks of a solver that a host calls again and again."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

from measure import report
from meshes import geometry, mesh

GRAY = {"absorption": 0.5}
FLUE_GAS = {"H2O": 0.18, "CO2": 0.09}


def repeated(shape, medium, repeats, change, **solver):
    case = {"geometry": shape, "medium": medium, "solver": {"threads": 1, **solver},
            "walls": {"all": {"temperature": 600, "emissivity": 0.5}}}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump(case, file)
        file.flush()
        return json.loads(subprocess.check_output(
            [Path(os.environ["MOLRAD"]).with_name("bench-coupling"), file.name, str(repeats), change],
            env=os.environ | {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}))  # its cache counts as in use


def coupling():
    """Solving again after a 1 % change of temperature, with walls of emissivity 0.5, on one thread: processor time"""
    cylinder = {"shape": "cylinder", "radius": 0.5, "length": 2}
    for name, shape, medium in (
            ("cylinder, grouped-k", cylinder | {"points": [21, 61]}, FLUE_GAS),
            ("box, gray", {"shape": "box", "size": [1, 1, 1], "points": 25}, GRAY),
            ("tetrahedra, gray", geometry(mesh("furnace", size=0.08), gas="gas"), GRAY),
            ("tetrahedra, grouped-k", geometry(mesh("furnace", size=0.08), gas="gas"), FLUE_GAS)):
        for change in ("wave", "noise"):
            figures = repeated(shape, medium, 7, change)
            (first, first_sweeps), (seconds, sweeps) = figures["first"], figures["last"]
            report(f"{name}, {change}: eighth solve over the first", seconds / first, at_most=0.333,
                   detail=f"{seconds:.3f} s, {first:.3f} s; {sweeps} sweeps, {first_sweeps}; {figures['cells']} cells")
            report("  set-ups repeated", figures["set_ups"] - 1, at_most=0)
    settled, last = repeated(cylinder | {"points": [6, 11]}, FLUE_GAS, 1010, "noise", quadrature="S4")["kilobytes"]
    report("growth of the memory in use in 1000 repeats, in kB", last - settled, at_most=0, detail=f"of {settled} kB")


BENCHMARKS = [coupling]
