"""Runs OpenFOAM's cases from their folders. FOAM_CASES names a folder that keeps them for the next time."""

import json
import math
import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from foam_runs import POOL_2D, POOL_3D, ROOM, SANDIA, TUTORIALS, FoamCase, box, gray_gas, tutorial
from measure import report
from support import SIGMA, molrad, read_table, summary_of

WALL = "type wall"
ABSORPTION = 0.5  # 1/m, of the room and the synthetic cases
SMALL_POWER = 0.01  # of the largest wall's; a net power below it is measured against that share


def solved(case, solver, steps, step):
    case.march(steps, step)
    case.run(solver)
    return case


def room(folder):
    case = tutorial(folder, ROOM, 3)
    case.add("constant/radiationProperties", "fvDOMCoeffs { nPhi 2; nTheta 2; maxIter 2; }")
    return solved(case, "buoyantSimpleFoam", 50, 1)


def pool_fire(folder, name, coarsening, steps, step):
    case = tutorial(folder, name, coarsening)
    case.add("constant/radiationProperties", "fvDOMCoeffs { maxIter 1; } solverFreq 50;")
    return solved(case, "fireFoam", steps, step)


def sandia(folder):
    """Its chemistry would take too long, so a synthetic flame is put in the jet."""
    case = solved(tutorial(folder, SANDIA, 2), "reactingFoam", 20, 1)
    flame = {"T": 1900, "CO2": 0.11, "H2O": 0.09, "CO": 0.01, "CH4": 0, "O2": 0.06, "N2": 0.73}
    values = " ".join(f"volScalarFieldValue {name} {value}" for name, value in flame.items())
    case.put("system/setFieldsDict", f"""regions (cylinderToCell {{ point1 (0 0 0.1); point2 (0 0 0.45); radius 0.025;
        fieldValues ({values}); }});""")
    case.run("setFields")
    (case.latest() / "a").unlink()
    return case


def heated(case, walls):
    """Gives a mesh a synthetic hot spot in a gray gas, within gray walls."""
    case.put("constant/radiationProperties", f"radiationModel fvDOM; {gray_gas(ABSORPTION)}")
    case.put("constant/boundaryRadiationProperties", '".*" { type lookup; emissivity 0.7; }')
    case.put_field("T", "0 0 0 1 0 0 0", 900, " ".join(
        f"{name} {{ type fixedValue; value uniform {kelvin}; }}" for name, kelvin in walls.items()))
    case.put("system/setFieldsDict", """regions (sphereToCell { origin (0.7 0.25 0.3); radius 0.22;
        fieldValues (volScalarFieldValue T 1800); });""")
    case.run("setFields")
    return case


def snappy(folder):
    """A ball in a cube, with two levels of refinement."""
    case = box(folder, (10, 10, 10), [WALL] * 6)
    case.put("system/snappyHexMeshDict", """castellatedMesh true; snap true; addLayers false; mergeTolerance 1e-6;
        geometry { ball { type searchableSphere; centre (0.4 0.6 0.6); radius 0.2; } }
        castellatedMeshControls { maxLocalCells 100000; maxGlobalCells 100000; minRefinementCells 0;
            nCellsBetweenLevels 1; features (); refinementSurfaces { ball { level (2 2); } } refinementRegions {}
            resolveFeatureAngle 30; locationInMesh (0.03 0.03 0.03); allowFreeStandingZoneFaces true; }
        snapControls { nSmoothPatch 3; tolerance 2; nSolveIter 30; nRelaxIter 5; } addLayersControls {}
        meshQualityControls {\n#includeEtc "caseDicts/meshQualityDict"\n nSmoothScale 4; errorReduction 0.75; }""")
    case.run("snappyHexMesh", "-overwrite")
    return heated(case, {"wall": 600, "ball": 400})


def sector(folder):
    """A quarter of a ring. The hot spot is off its middle, so mirrors would give other powers."""
    case = box(folder, (1, 1, 1), [WALL] * 6)
    case.put("system/blockMeshDict", """
        vertices ((0.2 0 0) (1 0 0) (0 1 0) (0 0.2 0) (0.2 0 1) (1 0 1) (0 1 1) (0 0.2 1));
        blocks (hex (0 1 2 3 4 5 6 7) (12 16 14) simpleGrading (1 1 1));
        edges (arc 1 2 (0.6 0.8 0) arc 5 6 (0.6 0.8 1) arc 0 3 (0.12 0.16 0) arc 4 7 (0.12 0.16 1));
        boundary (first { type cyclic; neighbourPatch last; faces ((0 1 5 4)); }
                  last { type cyclic; neighbourPatch first; faces ((3 7 6 2)); }
                  floor { type wall; faces ((0 3 2 1)); } outlet { type patch; faces ((4 5 6 7)); }
                  casing { type wall; faces ((1 2 6 5)); } hub { type wall; faces ((0 4 7 3)); });""")
    case.run("blockMesh")
    return heated(case, {"wall": 600, "outlet": 300})


CASES = {"room": room, "pool2D": lambda folder: pool_fire(folder, POOL_2D, 3, 400, 0.002),
         "pool3D": lambda folder: pool_fire(folder, POOL_3D, 2, 200, 0.004), "sandia": sandia, "snappy": snappy,
         "sector": sector}


def made(name, parent):
    folder = Path(parent, name)
    if not folder.exists():
        draft = folder.with_suffix(".draft")
        shutil.rmtree(draft, ignore_errors=True)
        CASES[name](draft)
        draft.rename(folder)
    return FoamCase(folder)


def write_absorption(case):
    """Has the solver write its κ, in a step that is too short to change the gas."""
    solver = re.search(r"application\s+(\w+)", (case.folder / "system/controlDict").read_text())[1]
    case.add("system/controlDict", """timePrecision 15;
        functions { kappa { type writeObjects; libs (utilityFunctionObjects); objects (a); } }""")
    start = float(case.latest().name)
    case.march(1, 2e-9 * start, start)
    case.add("system/fvSolution", "PIMPLE { nOuterCorrectors 1; maxDeltaT 1e-14; }")
    case.add("constant/combustionProperties", "active no;")
    case.run(solver)


def openfoam_emission(case, scratch):
    """4σ Σ κ T⁴ V in W, from OpenFOAM's own κ and cell volumes, which OpenFOAM converts to text."""
    text = FoamCase(shutil.copytree(case.folder, scratch))
    text.add("system/controlDict", "writeFormat ascii; writePrecision 15;")
    text.run("foamFormatConvert", "-latestTime")
    text.run("postProcess", "-latestTime", "-func", "writeCellVolumes")
    volumes, temperatures = text.values("V"), text.values("T")
    absorption = [ABSORPTION] * len(volumes)
    if (text.latest() / "CO2").exists():
        write_absorption(text)
        absorption = text.values("a")
    return 4 * SIGMA * math.fsum(a * t**4 * v for a, t, v in zip(absorption, temperatures, volumes, strict=True))


def compare_walls(name, case):
    done = molrad("check", case.folder, "--json", "--set", "check.standard_error=0.5 %")
    assert done.returncode == 0, done.stderr
    summary = json.loads(done.stdout)
    powers = {wall: (own["net_power"], own["check"]["net_power"]) for wall, own in summary["walls"].items()
              if "check" in own}
    least = SMALL_POWER * max(abs(theirs["value"]) for _, theirs in powers.values())
    deviation, error, wall = max((abs(ours - theirs["value"]) / max(abs(theirs["value"]), least),
                                  theirs["standard_error"] / max(abs(theirs["value"]), least), wall)
                                 for wall, (ours, theirs) in powers.items())
    report(f"{name}: worst wall's power from Monte Carlo, %", 100 * deviation, at_most=2,
           detail=f"{wall}, standard error {100 * error:.2f} %, solved in {summary['solver']['seconds']:.0f} s")


def compare_emission(name, case, scratch):
    summary_of(case.folder, {"gas.model": "constant", "solver.estimate": False}, "-o", scratch / "out")
    cells = read_table(scratch / "out/cells.csv")
    ours = math.fsum(row["emission"] * row["volume"] for row in cells)
    theirs = openfoam_emission(case, scratch / "text")
    report(f"{name}: gray emission from OpenFOAM's", abs(ours / theirs - 1), at_most=1e-6,
           detail=f"{theirs:.7g} W, {len(cells)} cells")


def foam_cases():
    """OpenFOAM's cases with nothing set: the walls against Monte Carlo, and the emission against OpenFOAM"""
    if not (TUTORIALS / ROOM / "0.orig").exists():
        raise unittest.SkipTest("this needs an OpenFOAM of openfoam.com that is set up, with its tutorials")
    for name in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            case = made(name, os.environ.get("FOAM_CASES", scratch))
            compare_walls(name, case)
            compare_emission(name, case, Path(scratch))


BENCHMARKS = [foam_cases]
