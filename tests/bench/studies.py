"""The cost of a study, and the accuracy of intervals: their figures in doc/performance.md and doc/validation.md."""

import json
import resource

from measure import report
from meshes import HEXAHEDRA, geometry, mesh, new_path
from support import CASES, molrad

FLAME = "600 + peak*exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.1)*(0.4 + 0.6*z)"
GASES = {"gray": {"absorption": 1}, "real gas": {"H2O": 0.18, "CO2": 0.09}}


def seconds_and_json(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = molrad(*arguments, "--json")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 0, done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, json.loads(done.stdout)


def roughness(values):
    """The largest fourth difference over 16, which is the size of a zigzag, as a share of the value."""
    return max(abs(a - 4 * b + 6 * c - 4 * d + e) / 16 / abs(c) for a, b, c, d, e in zip(*(values[i:] for i in range(5))))


def study():
    """Processor time of 50 temperatures on a mesh, over that of one run, with nothing set."""
    for cells, path in ("hexahedra", mesh("box", cells=HEXAHEDRA, n=24)), ("tetrahedra", mesh("box", n=16)):
        for gas, absorbers in GASES.items():
            case = new_path("case.yaml")
            case.write_text(json.dumps({
                "parameters": {"peak": 1100}, "geometry": geometry(path), "medium": {"temperature": FLAME} | absorbers,
                "walls": {"all": {"temperature": 500, "emissivity": 0.7}}, "solver": {"threads": 1},
                "probes": {"liner": {"wall": "xmax", "at": [1, 0.5, 0.7]}}}))
            one, summary = min((seconds_and_json("run", case) for _ in range(2)), key=lambda run: run[0])
            fifty, runs = seconds_and_json("study", case, "--vary", "peak=900..1300:50")
            report(f"{summary['solver']['cells']} {cells}, {gas}", fifty / one, at_most=20, detail=f"{fifty:.1f} s, {one:.2f} s")
            fluxes = [run["summary"]["probes"]["liner"]["net_flux"] for run in runs["runs"]]
            report("  roughness of a probe's curve, in %", 100 * roughness(fluxes))


def intervals():
    """The combustor's intervals by derivatives against those of 2000 samples: the largest difference, in % of the half width."""
    _, summary = seconds_and_json("run", CASES / "combustor/combustor.yaml", "--samples", 2000)
    pairs = [(own, own["from_derivatives"], (own["high"] - own["low"]) / 2) for own in summary["uncertainty"].values()]
    report("of a width", max(100 * abs((other["high"] - other["low"]) / 2 / half - 1) for _, other, half in pairs), at_most=10,
           detail=f"{len(pairs)} results")
    report("of an end", max(100 * abs(other[end] - own[end]) / half for own, other, half in pairs for end in ("low", "high")), at_most=10)


BENCHMARKS = [study, intervals]
