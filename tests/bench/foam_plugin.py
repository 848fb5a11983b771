"""Benchmarks of bindings/openfoam against fvDOM, in OpenFOAM's tutorials."""

import re
import statistics
import tempfile
from pathlib import Path

import foam_runs
from foam_runs import POOL_3D, ROOM, tutorial
from measure import report

FREQUENCY = 5

# Both have 96 directions. fvDOM gets its fastest settings: first-order upwind, DILU and no under-relaxation.
FVDOM = "radiationModel fvDOM; fvDOMCoeffs { nPhi 4; nTheta 6; tolerance 1e-3; maxIter 20; }"
RAY_SOLVER = """solvers { Ii { solver PBiCGStab; preconditioner DILU; tolerance 1e-4; relTol 0; } }
    relaxationFactors { equations { "ILambda.*" 1; } }"""
MOLRAD = "solver.quadrature 3x4; solver.estimate false;"

# The coarsening, the solver, the time step, and the steps in which the flow develops without radiation.
CASES = {"room": (ROOM, 2, "buoyantSimpleFoam", 1, 10), "pool fire": (POOL_3D, 2, "fireFoam", 0.004, 200)}


def seconds_of_a_call(case, solver):
    """What a step with radiation takes more than one without, after a first call has warmed the model up."""
    log = case.run(solver)
    assert "Radiation solver iter: 19" not in log, "fvDOM has not converged"
    ends = [float(time) for time in re.findall(r"^ExecutionTime = (\S+)", log, re.MULTILINE)]
    steps = {number: end - start for number, (start, end) in enumerate(zip(ends, ends[1:]), 2)}
    return (statistics.mean(seconds for number, seconds in steps.items() if number % FREQUENCY == 0)
            - statistics.median(seconds for number, seconds in steps.items() if number % FREQUENCY))


def foam_plugin():
    """A call in a running simulation, against fvDOM's with as many directions, on one core"""
    foam_runs.build()
    for name, (path, coarsening, solver, step, steps) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            start = tutorial(Path(folder) / "start", path, coarsening)
            start.add("constant/radiationProperties", "radiationModel none;")
            start.march(steps, step)
            start.run(solver)
            for field in ("IDefault", "G"):
                (start.latest() / field).write_bytes((start.folder / "0" / field).read_bytes())
            start.march(2 * FREQUENCY, step, steps * step)
            start.add("system/controlDict", "writeInterval 1000000;")
            start.add("constant/radiationProperties", f"solverFreq {FREQUENCY}; {FVDOM}")
            start.add("system/fvSolution", RAY_SOLVER)
            start.add("system/fvSchemes", "divSchemes { div(Ji,Ii_h) Gauss upwind; }")
            theirs = seconds_of_a_call(start, solver)
            for gas, absorption, target in (("the same gray gas", "OpenFOAM", 10), ("real gas", "molrad", None)):
                if path == ROOM and not target:
                    continue
                start.use_molrad(f"{MOLRAD} absorption {absorption};")
                ours = seconds_of_a_call(start, solver)
                report(f"{name}, {gas}: times faster", theirs / ours, at_least=target,
                       detail=f"{ours:.2f} s, {theirs:.2f} s")


BENCHMARKS = [foam_plugin]
