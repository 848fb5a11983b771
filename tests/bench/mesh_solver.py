"""Benchmarks on meshes: errors beside those of Joseph et al. (2005, 2009), and speed."""

import json
import os
import subprocess
import time
from pathlib import Path

from exact_enclosures import graded_sphere_div_q, sphere_div_q
from measure import ONE_THREAD, least_usage, report, summary_and_usage
from meshes import HEXAHEDRA, geometry, mesh
from paper_meshes import deviations, mean_error, solve_case, solve_cylinder
from peers import GASES, fvdom, write_case
from references import GRADED_CYLINDER, errors, largest_error
from solver import CUBE
from support import SHARED_DATA, summary_of

SCHEMES = ["step", "exponential", "dmfs", "linear"]

COARSE, FINE = 3.4, 0.87  # coarsenings that give the 2005 paper's 4,000 and 210,000 tetrahedra

# Mean errors in % of tables 1 and 2 of the 2005 paper, with S8, at 0.1, 1 and 10 per metre: div q
# on the axis, then the flux on the side. The keys are the mesh's coarsening and the scheme.
PAPER = {
    (COARSE, "step"): [0.096, 2.60, 219, 7.39, 3.79, 0.78],
    (COARSE, "exponential"): [0.16, 3.07, 151, 7.29, 3.13, 0.98],
    (COARSE, "dmfs"): [0.26, 3.55, 56.4, 7.18, 2.45, 0.61],
    (FINE, "step"): [0.11, 0.95, 88.4, 5.92, 1.94, 0.61],
    (FINE, "exponential"): [0.077, 1.18, 57.3, 5.86, 1.60, 0.44],
    (FINE, "dmfs"): [0.081, 1.44, 21.2, 5.80, 1.25, 0.28],
}


def print_row(*cells):
    print("  | " + " | ".join(map(str, cells)) + " |", flush=True)


def percent(share):
    return f"{float(f'{100 * share:.2g}'):g}"


def cylinder_errors(absorption, coarsening=1, settings=None):
    summary = solve_cylinder(absorption, coarsening, settings)
    return summary, mean_error(summary, absorption, "axis"), mean_error(summary, absorption, "side")


def mesh_accuracy():
    """Errors in % of `linear` on about 140,000 tetrahedra"""
    imbalances = []
    for absorption, bound in ((0.1, 1), (1, 1), (10, 2)):
        summary, axis, _ = cylinder_errors(absorption)
        imbalances.append(summary["energy_imbalance"])
        report(f"cylinder, S8, {absorption} per metre: mean of div q on the axis", 100 * axis, at_most=bound,
               detail=f"{summary['solver']['cells']} cells")
    for name, summary in (("cylinder-1", solve_case("cylinder-2005", 1, {"solver.quadrature": "LC11"})),
                          ("cube", summary_of(CUBE, cube_of(n=31)))):
        imbalances.append(summary["energy_imbalance"])
        report(f"{name}, LC11: largest at the probes", 100 * largest_error(name, summary), at_most=2,
               detail=f"{summary['solver']['cells']} cells")
    report("largest energy_imbalance", max(imbalances), at_most=1e-6)


def mesh_directions():
    """Errors in % by quadrature: the 2005 cylinder's means, and the largest at the cube's probes"""
    print_row("quadrature", "directions", "axis, 0.1", "side, 0.1", "axis, 1", "side, 1", "cube")
    for quadrature in ("S8", "LC11", "4x4", "S12", "6x6"):
        settings = {"solver.quadrature": quadrature}
        means = [error for absorption in (0.1, 1) for error in cylinder_errors(absorption, 2, settings)[1:]]
        cube = summary_of(CUBE, {**cube_of(n=12), **settings})
        print_row(f"`{quadrature}`", cube["solver"]["directions"], *map(percent, (*means, largest_error("cube", cube))))


def mesh_cylinder():
    """Mean errors in % on the 2005 cylinder with S8, and the paper's in brackets"""
    print_row("cells", "scheme", *(f"{line}, {k}" for line in ("axis", "side") for k in (0.1, 1, 10)))
    for coarsening in (COARSE, FINE):
        for scheme in SCHEMES:
            summaries, axis, side = zip(*(cylinder_errors(absorption, coarsening, {"solver.scheme": scheme})
                                          for absorption in (0.1, 1, 10)))
            cells = [percent(error) for error in axis + side]
            if scheme != "linear":
                cells = [f"{ours} ({theirs})" for ours, theirs in zip(cells, PAPER[coarsening, scheme])]
            print_row(summaries[0]["solver"]["cells"], f"`{scheme}`", *cells)


def mesh_spheres():
    """Errors in % of div q at the centre of the gray spheres of 2005"""
    print_row("case", *(f"`{scheme}`" for scheme in SCHEMES))
    for name, exact in (("sphere-gray", sphere_div_q), ("sphere-graded", graded_sphere_div_q)):
        for absorption in (0.1, 1, 10):
            summaries = (solve_case(name, 1, {"medium.absorption": absorption, "solver.scheme": scheme})
                         for scheme in SCHEMES)
            print_row(f"{name}, {absorption}", *(
                percent(summary["probes"]["centre"]["div_q"] / exact(absorption) - 1) for summary in summaries))


def mesh_real_gases():
    """Errors in %: at the centre of the 2005 spheres, and at each probe of the 2009 cylinder"""
    tables = SHARED_DATA / "snb_em2c_1997"
    for scheme in ("dmfs", "linear"):
        for name in ("sphere-h2o", "sphere-soot"):
            summary = solve_case(name, 1, {"solver.scheme": scheme, "check.standard_error": 0.002}, "check")
            print_row(name, summary["solver"]["cells"], f"`{scheme}`", *map(percent, deviations(summary)))
        if tables.is_dir():
            summary = solve_case("cylinder-2009", 2, {"gas.data": str(tables), "solver.scheme": scheme,
                                                      "solver.quadrature": "S6"})
            print_row("cylinder-2009", summary["solver"]["cells"], f"`{scheme}`",
                      *map(percent, errors(summary, GRADED_CYLINDER, "incident_flux")))
        else:
            print("  cylinder-2009 skipped: no snb_em2c_1997/ in MOLRAD_TEST_DATA")
        summary = solve_case("cylinder-2009", 1, {"gas.model": "rcslw", "solver.scheme": scheme,
                                                  "check.standard_error": 0.003}, "check")
        print_row("cylinder-2009, rcslw", summary["solver"]["cells"], f"`{scheme}`", *map(percent, deviations(summary)))


def mesh_swirl():
    """Deviations in % from Monte Carlo at each probe of the 2009 swirl chamber"""
    for coarsening, scheme in ((1, "dmfs"), (1, "linear"), (0.5, "linear")):
        for quadrature in ("S4", "LC11"):
            summary = solve_case("swirl-chamber", coarsening, {
                "solver.scheme": scheme, "solver.quadrature": quadrature, "check.standard_error": 0.005}, "check")
            print_row(f"swirl-chamber, {quadrature}", summary["solver"]["cells"], f"`{scheme}`",
                      *map(percent, deviations(summary)))


def cube_of(**parameters):
    return {"geometry": geometry(mesh("box", "-bin", **parameters))}


def default_case(gas, **parameters):
    return write_case({**cube_of(**parameters), **GASES[gas]})


def mesh_threads():
    """The whole command on two threads against one, with a real gas, by the clock"""
    for name, parameters in (("hexahedra", {"n": 41, "cells": HEXAHEDRA}), ("tetrahedra", {"n": 25})):
        path = default_case("real gas", **parameters)
        times = {1: [], 2: []}
        for threads in (1, 2) * 3:
            start = time.perf_counter()
            summary_and_usage(path, {"solver.threads": threads})
            times[threads].append(time.perf_counter() - start)
        one, two = map(min, times.values())
        report(f"{name}: times faster", one / two, at_least=1.7, detail=f"{two:.2f} s, {one:.2f} s")


def mesh_scaling():
    """A million hexahedra with a real gas against a tenth as many, with nothing set, on one thread"""
    (_, small, _), (summary, large, memory) = (
        least_usage(default_case("real gas", n=side, cells=HEXAHEDRA), ONE_THREAD) for side in (47, 101))
    report("time for 101³ cells over that for 47³", large / small, at_most=12, detail=f"{large:.1f} s, {small:.2f} s")
    report("GB for 101³ cells", memory, at_most=2, detail=f"{summary['solver']['total_gases']} gray gases")


def operations(inflows, is_warped, gases):
    """Additions, multiplications and divisions for one cell, direction and gas, counted in the source.

    A single gas also bears those for the geometry, which several gases share.
    """
    own = 92 + inflows * (35 + 6 * is_warped)
    return own + (26 + inflows * (37 + 21 * is_warped) if gases == 1 else 0)


def kernel_meshes():
    yield "hexahedra", mesh("box", "-bin", n=41, cells=HEXAHEDRA)
    yield "tetrahedra", mesh("box", "-bin", n=25)
    yield "polyhedra", fvdom("poly")[1]


def mesh_kernels():
    """One sweep in single precision with the default directions on one core: ns per cell, direction and gas"""
    program = Path(os.environ["MOLRAD"]).with_name("bench-kernels")
    for name, path in kernel_meshes():
        for gas, case in GASES.items():
            text = json.dumps({"geometry": geometry(path), **case})
            nanoseconds, peak, *shape = map(float, subprocess.check_output([program, "mesh", text]).split())
            report(f"{name}, {gas}", nanoseconds,
                   detail=f"{100 * operations(*shape) / nanoseconds / peak:.0f} % of the peak of {peak:.0f} Gflop/s")


BENCHMARKS = [mesh_accuracy, mesh_directions, mesh_cylinder, mesh_spheres, mesh_real_gases, mesh_swirl,
              mesh_threads, mesh_scaling, mesh_kernels]
