"""Benchmarks of what a user gets who sets nothing: against OpenFOAM's fvDOM, and against release 0.1.0."""

import functools
import itertools
import json
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from measure import ONE_THREAD, least_usage, report, summary_and_usage
from meshes import geometry, new_path
from support import CASES, ROOT

RELEASE_COMMIT = "a2fa24446ddf6daca2db16c80b831a5cba0a66b1"

GASES = {
    "gray": {"medium": {"temperature": 1000, "absorption": 1}, "walls": {"all": {"temperature": 1, "emissivity": 0.5}}},
    "real gas": {"medium": {"temperature": "800+1000*exp(-((x-0.5)^2+(y-0.5)^2)/0.05)", "H2O": 0.18, "CO2": 0.09},
                 "walls": {"all": {"temperature": 500, "emissivity": 0.7}}},
}
TIMES_FASTER = {"hex": (25, 4), "tet": (50, 8), "poly": (60, 10)}  # than fvDOM's gray solve, for each of GASES

# Three times the directions, and a tenth of the tolerance.
CONVERGED_MESH = {"solver.quadrature": "6x6", "solver.tolerance": 1e-3}
CONVERGED_CYLINDER = {"geometry.points": [41, 161], "solver.quadrature": "16x16", "solver.method": "sweep",
                      "solver.tolerance": 1e-4}


def write_case(case):
    path = new_path("case.yaml")
    path.write_text(json.dumps(case))
    return path


@functools.cache
def fvdom(kind):
    """The seconds that fvDOM takes for the gray cube with 80 directions, and the path of its mesh."""
    script = Path(os.environ.get("OPENFOAM_CUBE", ROOT.parent / "shared/peers/openfoam-cube"))
    if not script.exists() or not shutil.which("blockMesh"):
        raise unittest.SkipTest("this needs Debian's openfoam, and its timing script in OPENFOAM_CUBE")
    path = new_path(f"{kind}.vtu")
    return float(subprocess.check_output([script, "41", "4", "5", "0.5", "upwind", kind, path]).split()[-1]), path


def cube_probes():
    """A lattice in an eighth of the cube, and on two of its walls."""
    steps = (0.05, 0.2, 0.35, 0.5)
    probes = [{"at": point} for point in itertools.product(steps, repeat=3)]
    probes += [{"wall": "boundary", "at": point}
               for a, b in itertools.product(steps, repeat=2) for point in ((a, b, 0), (0, a, b))]
    return {f"p{i}": probe for i, probe in enumerate(probes)}


def deviation(summary, converged):
    """In %: the largest of the gas's loss, and of div q and the net flux at the probes, each over its peak."""
    errors = [summary["gas_loss"] / converged["gas_loss"] - 1]
    for quantity in ("div_q", "net_flux"):
        right = {name: probe[quantity] for name, probe in converged["probes"].items() if quantity in probe}
        peak = max(map(abs, right.values()))
        errors += [(summary["probes"][name][quantity] - value) / peak for name, value in right.items()]
    return 100 * max(map(abs, errors))


def openfoam():
    """Against fvDOM's gray solve on the same mesh: the whole command, with nothing set, on one thread"""
    for kind, targets in TIMES_FASTER.items():
        theirs, mesh = fvdom(kind)
        for (name, gas), target, rounds in zip(GASES.items(), targets, (5, 1)):
            case = {"geometry": geometry(mesh), **gas}
            summary, ours, _ = least_usage(write_case(case), ONE_THREAD, rounds)
            report(f"{kind}, {name}: times faster", theirs / ours, at_least=target,
                   detail=f"{ours:.2f} s, {theirs:.1f} s; {summary['solver']['total_gases']} gray gases")
            # The same solve again with probes, which Monte Carlo must not read in the solver's place.
            path = write_case(case | {"probes": cube_probes(), "solver": {"estimate": False}})
            solves = (summary_and_usage(path, settings)[0] for settings in (summary["accuracy"]["settings"], CONVERGED_MESH))
            report("  % from a converged solve", deviation(*solves), at_most=1)


def released_command():
    if "MOLRAD_RELEASE" in os.environ:
        return str(Path(os.environ["MOLRAD_RELEASE"]) / "molrad")
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE_COMMIT], capture_output=True)
    if archive.returncode:
        raise unittest.SkipTest("this needs molrad's git history, or a build folder of 0.1.0 in MOLRAD_RELEASE")
    folder = new_path("source").parent
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    for command in (["autoreconf", "-i"], ["./configure"], ["make", f"-j{os.cpu_count()}"]):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return str(folder / "molrad")


def tutorial_furnace():
    path = new_path("furnace.yaml")
    path.write_text((ROOT / "doc/tutorial.md").read_text().split("<<'END'\n")[1].split("\nEND\n")[0])
    return path


def certain_combustor():
    """Without its parameter and uncertainties, which 0.1.0 does not know."""
    path = new_path("combustor.yaml")
    shutil.copytree(CASES / "combustor", path.parent, dirs_exist_ok=True)
    path.write_text(re.sub(r", uncertainty: ({.*?}|[^}]*)|parameters: .*", "", path.read_text()).replace("emissivity: e", "emissivity: 0.8"))
    return path


def release():
    """Against release 0.1.0: the whole command, with nothing set, on one thread"""
    commands = (os.environ["MOLRAD"], released_command())
    for name, path in (("combustor", certain_combustor()), ("tutorial's furnace", tutorial_furnace())):
        runs = [least_usage(path, ONE_THREAD, 7, command) for command in commands]
        now, then = (seconds for _, seconds, _ in runs)
        report(f"{name}: times faster", then / now, at_least=5, detail=f"{now:.3f} s, {then:.3f} s")
        now, then = (deviation(run[0], summary_and_usage(path, CONVERGED_CYLINDER, command)[0])
                     for run, command in zip(runs, commands))
        report("  % from a converged solve", now, at_most=1, detail=f"{then:.2g} in 0.1.0")


BENCHMARKS = [openfoam, release]
