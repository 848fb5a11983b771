"""Benchmarks of the discrete ordinates solver."""

import os
import subprocess
from pathlib import Path

from measure import ONE_THREAD, best_seconds, report, seconds_and_megabytes
from references import largest_error
from support import CASES, summary_of

THESIS_CYLINDER = CASES / "thesis/cylinder.yaml"
CUBE = CASES / "reference/cube.yaml"

# Additions, multiplications and divisions for one cell, direction and gas, counted in the source.
OPERATIONS = {("box", "step"): 14, ("box", "linear"): 280,
              ("cylinder", "step"): 17, ("cylinder", "linear"): 128}


def stepping():
    """Accelerated against classic stepping on gray-wall-cylinder"""
    path = CASES / "reference/gray-wall-cylinder.yaml"
    fast = {"geometry.points": [25, 81], "solver.quadrature": "S4", "solver.scheme": "upwind3", **ONE_THREAD}
    slow = {**fast, "solver.stepping": "classic"}
    accelerated, classic = best_seconds(path, [fast, slow], rounds=5)
    report("times faster", classic / accelerated, at_least=100, detail=f"{accelerated:.4f} s, {classic:.2f} s")
    a, b = (summary_of(path, settings)["probes"]["axis-middle"]["div_q"] for settings in (fast, slow))
    report("difference in div q", abs(a / b - 1), at_most=1e-5)


def tuned_path():
    """The whole solve of the thesis's cylinder, with 32 gray gases"""
    for name, solver in (("upwind2, S4", {"solver.scheme": "upwind2", "solver.quadrature": "S4"}),
                         ("linear, S8", {})):
        base = {"gas.gray_gases": 31, **solver, **ONE_THREAD}
        scalar, vector, threaded = best_seconds(
            THESIS_CYLINDER, [{**base, "solver.simd": "none"}, base, {**base, "solver.threads": 2}], rounds=21)
        report(f"{name}: times faster than simd none", scalar / vector, at_least=3,
               detail=f"{vector:.4f} s, {scalar:.4f} s")
        report(f"{name}: times faster on two threads", vector / threaded, at_least=1.6, detail=f"{threaded:.4f} s")
    few, many = (seconds_and_megabytes(THESIS_CYLINDER, {"gas.gray_gases": count - 1, **ONE_THREAD})[1]
                 for count in (16, 160))
    report("memory with 160 gases over that with 16", many / few, at_most=1.5, detail=f"{many:.0f} MB, {few:.0f} MB")


def kernels():
    """One sweep with 32 gases and S8 on one core: ns per cell, direction and gas"""
    program = Path(os.environ["MOLRAD"]).with_name("bench-kernels")
    scalar = 0.0
    for line in subprocess.check_output([program], text=True).splitlines():
        shape, scheme, simd, nanoseconds, peak = line.split()
        share = OPERATIONS[shape, scheme] / float(nanoseconds) / float(peak)
        report(f"{shape}, {scheme}, simd {simd}", float(nanoseconds),
               detail=f"{100 * share:.0f} % of the peak of {float(peak):.1f} Gflop/s")
        if simd == "none":
            scalar = float(nanoseconds)
        else:
            report("  times faster than simd none", scalar / float(nanoseconds), at_least=3 if simd == "avx2" else 5)


def cheapest_settings(name, scheme, targets):
    """For each target, the least work that meets it, and still does on the next finer grid."""
    grids = [4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768]
    found = {}
    for order in (3, 4, 6, 8, 12, 16, 24):
        before = None
        for cells in (cells for cells in grids if (cells * order)**2 < 4e7):
            settings = {"geometry.points": [cells + 1, 5 * cells + 1], "solver.scheme": scheme,
                        "solver.quadrature": f"{order}x{order}"}
            error = largest_error(name, summary_of(CASES / f"reference/{name}.yaml", settings))
            for target in targets:
                if before and max(error, before[0]) < target and before[1] < found.get(target, (1e99,))[0]:
                    found[target] = before[1:]
            before = (error, cells * order, settings)
            if all(target in found and cells * order > found[target][0] for target in targets):
                break
    return {target: settings for target, (_, settings) in found.items()}


def time_to_accuracy():
    """Milliseconds on one thread until every probe is within 1 % and 0.1 %"""
    for name in ("cylinder-1", "cylinder-10"):
        for scheme in ("linear", "upwind3", "step", "upwind2"):
            found = cheapest_settings(name, scheme, (0.01, 0.001))
            for target in (0.01, 0.001):
                what = f"{name}, {scheme}, {100 * target:g} %"
                if target not in found:
                    print(f"  {what:<58}not reached")
                    continue
                settings = found[target]
                sweep, mol = best_seconds(CASES / f"reference/{name}.yaml", [
                    {**settings, **ONE_THREAD, "solver.method": method} for method in ("sweep", "mol")], rounds=3)
                report(what, 1e3 * sweep, detail=f"by sweep; {1e3 * mol:.3g} by mol; "
                       f"{settings['geometry.points']}, {settings['solver.quadrature']}")


def scaling():
    """A box with S8 and 20 gray gases, by sweep"""
    gas = {"medium": {"temperature": "900 + 400*x*y + 200*z", "H2O": 0.1}, "solver.quadrature": "S8",
           "gas": {"model": "slw", "gray_gases": 19}}
    for scheme in ("step", "linear"):
        runs = [[seconds_and_megabytes(CUBE, {**gas, "solver.scheme": scheme, "geometry.points": points})
                 for points in ([51, 51, 41], 101)] for _ in range(2)]
        small, large = (min(column) for column in zip(*runs))
        report(f"{scheme}: time for ten times the cells", large[0] / small[0], at_most=13,
               detail=f"{small[0]:.2f} s, {large[0]:.2f} s")
        report(f"{scheme}: memory for ten times the cells", large[1] / small[1], at_most=11)
        report(f"{scheme}: GB for 100³ cells", large[1] / 1e3, at_most=2)


BENCHMARKS = [stepping, tuned_path, kernels, time_to_accuracy, scaling]
