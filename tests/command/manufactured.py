"""Manufactured temperatures in the unit square and the unit cube, and the source that sustains the first.

Their radiation is integrated along each direction of S4, so that only the error in space is left.
"""

import csv
import functools
import json
import math
import tempfile
from pathlib import Path

from support import SIGMA, read_table, summary_of

WALL, RISE = 600.0, 400.0  # K
CONDUCTIVITY, CAPACITY = 20.0, 200.0
VELOCITY = ["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"]  # a vortex that crosses no wall
LOW, HIGH = 0.2958759, 0.9082483
S4 = [(sx * a, sy * b) for a, b in ((LOW, LOW), (LOW, HIGH), (HIGH, LOW)) for sx in (1, -1) for sy in (1, -1)]
S4_IN_SPACE = [(sx * a, sy * b, sz * c) for a, b, c in ((LOW, LOW, HIGH), (LOW, HIGH, LOW), (HIGH, LOW, LOW))
               for sx in (1, -1) for sy in (1, -1) for sz in (1, -1)]
STEPS = 24  # of Simpson's rule
GAUSS = [((1 + sign * node) / 2, weight / 2) for sign in (1, -1) for node, weight in (  # on 0 to 1
    (0.2386191861, 0.4679139346), (0.6612093865, 0.3607615730), (0.9324695142, 0.1713244924))]


def temperature(x, y):
    return WALL + RISE * math.sin(math.pi * x) * math.sin(2 * math.pi * y)


@functools.cache
def div_q(x, y, absorption):
    def excess(s, mu, eta):
        return (temperature(x - s * mu, y - s * eta) ** 4 - WALL ** 4) * math.exp(-absorption * s)

    mean = 0
    for mu, eta in S4:
        step = min((x - (mu < 0)) / mu, (y - (eta < 0)) / eta) / STEPS
        mean += absorption * step / 3 / len(S4) * sum(
            (1 if i in (0, STEPS) else 2 + 2 * (i % 2)) * excess(i * step, mu, eta) for i in range(STEPS + 1))
    return 4 * absorption * SIGMA * (temperature(x, y) ** 4 - WALL ** 4 - mean)


def heat_source(x, y, absorption, capacity):
    a, b = math.pi * x, math.pi * y
    along_flow = RISE * math.pi * math.sin(a) * math.cos(a) * (
        math.cos(b) * math.sin(2 * b) - 2 * math.sin(b) * math.cos(2 * b))
    return (capacity * along_flow + 5 * math.pi ** 2 * CONDUCTIVITY * (temperature(x, y) - WALL) +
            (div_q(x, y, absorption) if absorption else 0))


def solve_field(case):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.yaml"
        path.write_text(json.dumps(case))
        summary_of(path, {"solver.estimate": False}, "-o", Path(folder) / "out")
        return read_table(Path(folder) / "out/field.csv")


def given_case(geometry, absorption, **solver):
    return {"geometry": geometry,
            "medium": {"absorption": absorption, "temperature": f"{WALL} + {RISE}*sin(pi*x)*sin(2*pi*y)"},
            "walls": {"all": {"temperature": WALL}},
            "solver": {"method": "cvfem", "quadrature": "S4", "threads": 1, **solver}}


def rms(rows, value):
    return math.sqrt(sum(row["volume"] * value(row) ** 2 for row in rows))


def radiation_error(geometry, scheme):
    """Of div q at the given temperature, relative to its own root mean square."""
    rows = solve_field(given_case(geometry, 2, scheme=scheme))
    return (rms(rows, lambda row: row["div_q"] - div_q(row["x"], row["y"], 2)) /
            rms(rows, lambda row: div_q(row["x"], row["y"], 2)))


def temperature_error(geometry, absorption=0, convection=None):
    """K, root mean square. Without a scheme of convection the gas is at rest."""
    case = given_case(geometry, absorption, tolerance=1e-8)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "source.csv"
        with open(table, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([["x", "y", "heat_source"]] + [
                [row["x"], row["y"], heat_source(row["x"], row["y"], absorption, CAPACITY if convection else 0)]
                for row in solve_field(case)])
        case["medium"]["temperature"] = WALL
        case["energy"] = {"solve": "steady", "conductivity": CONDUCTIVITY, "heat_source": {"file": str(table)}}
        if convection:
            case["energy"].update(velocity=VELOCITY, volumetric_heat_capacity=CAPACITY)
            case["solver"]["convection"] = convection
        return rms(solve_field(case), lambda row: row["temperature"] - temperature(row["x"], row["y"]))


def square(cells):
    return {"shape": "box", "size": [1, 1], "points": cells + 1, "grading": 1}


def cube_excess(x, y, z):
    """T⁴/WALL⁴ - 1 in the unit cube. It is 0 on the walls, and has none of the cube's symmetries."""
    return 16 * x * (1 - x) * y * (1 - y) * z * (1 - z) * (1 + 3 * x + 2 * y + z)


def cube_mean_excess(point, absorption):
    """G/(4σ WALL⁴) - 1. Along a ray the excess is a polynomial, and six Gauss points are ample."""
    total = 0
    for direction in S4_IN_SPACE:
        length = min((p - (d < 0)) / d for p, d in zip(point, direction))
        (x, y, z), (a, b, c) = point, direction
        for node, weight in GAUSS:
            s = node * length
            total += weight * length * math.exp(-absorption * s) * cube_excess(x - s * a, y - s * b, z - s * c)
    return absorption * total / len(S4_IN_SPACE)


def cube_errors(geometry, absorption):
    """Of G and div q with the default method and scheme: root mean squares, relative to those of their variation."""
    rows = solve_field({
        "geometry": geometry, "walls": {"all": {"temperature": WALL}}, "solver": {"quadrature": "S4", "threads": 1},
        "medium": {"absorption": absorption,
                   "temperature": f"{WALL}*(1 + 16*x*(1 - x)*y*(1 - y)*z*(1 - z)*(1 + 3*x + 2*y + z))^0.25"}})
    black = 4 * SIGMA * WALL ** 4
    for row in rows:
        point = row["x"], row["y"], row["z"]
        row["exact_rise"] = black * cube_mean_excess(point, absorption)
        row["exact_div_q"] = absorption * (black * cube_excess(*point) - row["exact_rise"])
    return (rms(rows, lambda row: row["incident_radiation"] - black - row["exact_rise"]) /
            rms(rows, lambda row: row["exact_rise"]),
            rms(rows, lambda row: row["div_q"] - row["exact_div_q"]) / rms(rows, lambda row: row["exact_div_q"]))
