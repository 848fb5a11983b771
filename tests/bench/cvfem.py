"""Benchmarks of the control-volume finite element method: the figures of doc/validation-cvfem.md."""

import json
import math
import tempfile
from pathlib import Path

import manufactured
from measure import report, summary_and_usage
from mesh_solver import percent, print_row
from meshes import geometry, mesh
from references import CONDUCTING_SLAB, energy_errors
from support import CASES, summary_of

CLOSURES = ["diffusion", "exponential", "upwind"]
FOLDER = CASES / "cvfem"
HOT_SPOT = {"geometry": manufactured.square(40),
            "medium": {"absorption": 1, "temperature": "1000 + 800*exp(-20*((x - 0.5)^2 + (y - 0.5)^2))"},
            "walls": {"all": {"temperature": 500, "emissivity": 0.6}},
            "solver": {"method": "cvfem", "threads": 1},
            "probes": {"gas": {"at": [0.5, 0.5]}, "wall": {"wall": "ymin", "at": [0.5, 0]}}}


def hot_spot(settings):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.yaml"
        path.write_text(json.dumps(HOT_SPOT))
        return summary_and_usage(path, settings)


def cvfem_order():
    """Errors on manufactured solutions with 16, 32 and 64 cells a side, and the last order: a box, then a mesh."""
    problems = {closure: lambda plane, closure=closure: 100 * manufactured.radiation_error(plane, closure)
                for closure in CLOSURES}
    for terms in (0, None), (0, "flo"), (0, "spcu"), (2, "flo"):
        problems[terms] = lambda plane, terms=terms: manufactured.temperature_error(plane, *terms)
    for name, error_of in problems.items():
        cells = []
        for shape in manufactured.square, lambda n: geometry(mesh("rectangle", n=n)):
            errors = [error_of(shape(n)) for n in (16, 32, 64)]
            cells += [", ".join(f"{error:.2g}" for error in errors), f"{math.log2(errors[1] / errors[2]):.2f}"]
        print_row(name, *cells)


def cvfem_closures():
    """Errors in % of div q and the wall's flux around a hot spot, against `sweep` on a far finer grid."""
    for absorption in 0.1, 1, 10, 100:
        gas = {"medium.absorption": absorption}
        fine = hot_spot(gas | {"solver.method": "sweep", "geometry.points": 321})[0]["probes"]
        found = [hot_spot(gas | {"solver.scheme": closure})[0]["probes"] for closure in CLOSURES]
        print_row(absorption, *(" / ".join(percent(abs(probes[name][quantity] / fine[name][quantity] - 1))
                                           for name, quantity in (("gas", "div_q"), ("wall", "incident_flux")))
                                for probes in found))


def cvfem_cases():
    """The largest errors in % of temperature and flux, the energy imbalance, and the sweeps."""
    def show(name, summary, errors):
        print_row(name, *map(percent, errors), f"{summary['energy_imbalance']:.0e}", summary["solver"]["sweeps"])

    for name in "wide-rectangle", "tall-rectangle":
        summary = summary_of(FOLDER / f"{name}.yaml")
        show(name, summary, energy_errors(name, summary))
    for conductivity, (flux, temperature) in CONDUCTING_SLAB.items():
        summary = summary_of(FOLDER / "conducting-strip.yaml", {"energy.conductivity": conductivity})
        show(f"strip, k {conductivity}", summary, (abs(summary["probes"]["middle"]["temperature"] / temperature - 1),
                                                   abs(summary["probes"]["cold"]["total_flux"] / flux - 1)))
    other = summary_of(FOLDER / "channel.yaml", {"solver.method": "sweep", "solver.convection": "limited"})["probes"]
    for convection in "flo", "spcu":
        summary = summary_of(FOLDER / "channel.yaml", {"solver.convection": convection})
        show(f"channel, {convection}", summary,
             [max(abs(probe[quantity] / other[name][quantity] - 1)
                  for name, probe in summary["probes"].items() if quantity in probe)
              for quantity in ("temperature", "total_flux")])


def cvfem_speed():
    """Ratios of processor time around a hot spot, on 161² points."""
    def seconds(settings):
        return min(hot_spot({"geometry.points": 161} | settings)[1].ru_utime for _ in range(3))

    gray, real = seconds({}), {"medium.H2O": 0.2, "gas": {"model": "rcslw", "gray_gases": 8}}
    report("a gray gas: without vectors, over with them", seconds({"solver.simd": "none"}) / gray)
    report("8 gray gases: without vectors, over with them", seconds(real | {"solver.simd": "none"}) / seconds(real))
    report("four times the vertices, over these", seconds({"geometry.points": 321}) / gray)
    report("over the upwind closure", gray / seconds({"solver.scheme": "upwind"}))
    report("over the sweep method", gray / seconds({"solver.method": "sweep"}), detail=f"{gray:.2f} s")


BENCHMARKS = [cvfem_order, cvfem_closures, cvfem_cases, cvfem_speed]
