"""Runs the cases of cases/meshes on the meshes that their comments describe, and finds errors."""

import json
import re
import shlex
from pathlib import Path
from statistics import mean

from exact_enclosures import RADIUS, axis_div_q, side_net_flux
from meshes import mesh
from support import CASES, molrad, set_flags

FOLDER = CASES / "meshes"
HEIGHTS = [step / 10 for step in range(1, 30)]


def mesh_of(name, coarsening=1):
    """Follows the case's own gmsh command, with cells so many times wider."""
    text = (FOLDER / f"{name}.yaml").read_text(encoding="utf-8")
    _, source, *options, _, made = shlex.split(re.search(r"^#   gmsh (.*)", text, re.MULTILINE)[1])
    assert f"file: {made}\n" in text
    return mesh(Path(source).stem, *options, "-clscale", coarsening)


def solve_case(name, coarsening=1, settings=None, command="run"):
    done = molrad(command, FOLDER / f"{name}.yaml", "--json",
                  *set_flags({"geometry.file": str(mesh_of(name, coarsening)), **(settings or {})}))
    assert done.returncode == 0, f"{name} {settings}: {done.stderr}"
    return json.loads(done.stdout)


def deviations(summary):
    """From Monte Carlo at each probe: of div q as a share of its peak, or of the incident flux."""
    checks = [probe["check"] for probe in summary["probes"].values()]
    peak = max(abs(check["div_q"]["value"]) for check in checks if "div_q" in check)
    return [check["div_q"]["deviation"] * check["div_q"]["value"] / peak if "div_q" in check
            else check["incident_flux"]["deviation"] for check in checks]


def solve_cylinder(absorption, coarsening=1, settings=None):
    """The 2005 cylinder, with probes along its axis and its side."""
    probes = {f"axis-{i}": {"at": [0, 0, z]} for i, z in enumerate(HEIGHTS)}
    probes |= {f"side-{i}": {"wall": "side", "at": [RADIUS, 0, z]} for i, z in enumerate(HEIGHTS)}
    return solve_case("cylinder-2005", coarsening,
                      {"medium.absorption": absorption, "probes": probes, **(settings or {})})


def mean_error(summary, absorption, line):
    """Relative, along the `axis` or the `side` of solve_cylinder."""
    quantity, exact = {"axis": ("div_q", axis_div_q), "side": ("net_flux", side_net_flux)}[line]
    return mean(abs(summary["probes"][f"{line}-{i}"][quantity] / exact(absorption, z) - 1)
                for i, z in enumerate(HEIGHTS))
