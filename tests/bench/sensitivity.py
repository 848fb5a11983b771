"""The map of sensitivities: its figures in doc/performance.md and doc/adjoint.md."""

import json

from measure import ONE_THREAD, least_usage, report
from meshes import HEXAHEDRA, geometry, mesh, new_path
from support import CASES, molrad, read_table, set_flags

FLAME = "1000 + 900*exp(-8*((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.4)^2))"
GASES = {"gray": {"absorption": 0.5}, "H2O and CO2": {"H2O": 0.15, "CO2": 0.08}}
BOX = {"shape": "box", "size": [1, 1, 1], "points": 17}
COMBUSTOR = CASES / "combustor/combustor.yaml"


def furnace(shape, gas):
    path = new_path("case.yaml")
    path.write_text(json.dumps({"geometry": shape, "medium": {"temperature": FLAME, **GASES[gas]},
                                "walls": {"all": {"temperature": 700, "emissivity": 0.6}},
                                "probes": {"floor": {"wall": "zmin", "at": [0.4, 0.45, 0]}}}))
    return path


def cases():
    yield "the combustor", COMBUSTOR, {"uncertainty.intervals": False, "parameters": None, "walls.all.emissivity": 0.8}
    for name, shape in ("box", BOX), ("hexahedra", geometry(mesh("box", cells=HEXAHEDRA, n=16))), \
            ("tetrahedra", geometry(mesh("box", n=12))):
        for gas in GASES:
            yield f"{name}, {gas}", furnace(shape, gas), {}


def adjoint():
    """What the map of a wall probe adds to the processor time of `run`, over that time."""
    for name, path, settings in cases():
        for estimate in False, True:
            (_, solve, memory), (_, both, with_map) = (
                least_usage(path, ONE_THREAD | settings | {"solver.estimate": estimate}, 2, action=action)
                for action in ("run", "sensitivity"))
            report(f"{name}, {'with its estimate' if estimate else 'solved once'}", both / solve - 1, at_most=3,
                   detail=f"{solve:.2f} and {both:.2f} s, {1000 * memory:.0f} and {1000 * with_map:.0f} MB")


def adjoint_streaks():
    """The gas's map against one with 24x24 directions: the summed differences over the summed magnitudes, in %."""
    def map_of(path, settings):
        out = new_path("out")
        done = molrad("sensitivity", path, "-o", out, *set_flags(settings))
        assert done.returncode == 0, done.stderr
        return [row["sensitivity"] for row in read_table(out / "field.csv")]

    for name, path, settings in (next(cases()), ("box, gray", furnace(BOX, "gray"), {})):
        exact = map_of(path, settings | {"solver.quadrature": "24x24"})
        for way, quadrature in ("rays", None), ("S8", "S8"):
            found = map_of(path, settings | {"solver.quadrature": quadrature})
            report(f"{name}, {way}", 100 * sum(abs(a - b) for a, b in zip(found, exact)) / sum(map(abs, exact)),
                   detail=f"its sum differs by {100 * (sum(found) / sum(exact) - 1):.2f} %")


BENCHMARKS = [adjoint, adjoint_streaks]
