"""A gas model's distance from the line-by-line results for cases/line-by-line/."""

import csv
import functools
import tempfile
from bisect import bisect
from math import exp
from pathlib import Path

from exact_slab import over_cosine
from support import CASES, SHARED_DATA, SIGMA, read_table, summary_of

NAMES = ["S1", "S2", "S3", "S5", "B3", "Sb1_fv1e-6", "Sb1_fv1e-7", "Sb1_fv1e-8"]

# Slabs of uniform gas, for which a k-distribution is exact: the temperature and the column of each.
UNIFORM = {f"{temperature} K, {label}": (temperature, column)
           for temperature in (1000, 1500) for label, column in (("div q", "div_q"), ("flux", "q_x"))}

# The columns of the manual's table. With little soot, Sb1's plot lies below what its gas alone gives.
TABLE = [name for name in NAMES if name not in ("Sb1_fv1e-7", "Sb1_fv1e-8")] + list(UNIFORM)


def published(name):
    """The quantity's column, and pairs of a length and a value."""
    with open(SHARED_DATA / f"benchmarks_1d/{name}.csv", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return "div_q" if header[1].startswith("div_q") else "q_x", [tuple(map(float, row)) for row in rows]


@functools.cache
def k_distribution(temperature):
    """Pairs of a share of the blackbody's power and its absorption coefficient in 1/m."""
    rows = read_table(SHARED_DATA / f"lbl_kdist_uintah/kg_{temperature}K.csv")
    return [(b["g"] - a["g"], 100 * (a["k_per_cm"] + b["k_per_cm"]) / 2) for a, b in zip(rows, rows[1:])]


@functools.cache
def exact(temperature, column):
    """Pairs of x and a value over half of the slab, which is 1 m thick between cold black walls.

    div q = 2 σT⁴ Σ Δg k (E₂(k x) + E₂(k (1 - x))), and q = 2 σT⁴ Σ Δg (E₃(k (1 - x)) - E₃(k x)).
    """
    def along(cosine, x):
        paths = ((share, k, exp(-k * x / cosine), exp(-k * (1 - x) / cosine))
                 for share, k in k_distribution(temperature))
        if column == "div_q":
            return sum(share * k * (near + far) for share, k, near, far in paths)
        return cosine * sum(share * (far - near) for share, _, near, far in paths)

    first = 1 if column == "div_q" else 0  # div q's spike at the wall would dwarf all errors elsewhere
    return [(x, 2 * SIGMA * temperature**4 * over_cosine(lambda cosine: along(cosine, x), 50))
            for x in (i / 20 for i in range(first, first + 10))]


def behind_layer(name, thickness, settings):
    """The flux behind a second layer, with a grid point on each side of the step."""
    grid = [i / 80 for i in range(40)] + [0.5 - 1e-7]
    grid += [0.5 + thickness * (i / 40)**2 for i in range(41)] if thickness else []
    summary = summary_of(CASES / f"line-by-line/{name}.yaml", {
        "geometry": {"shape": "slab", "length": grid[-1], "grid": {"x": grid}}, "probes": None, **settings})
    return summary["walls"]["xmax"]["net_power"]


def profile(name, column, positions, settings):
    with tempfile.TemporaryDirectory() as folder:
        summary_of(CASES / f"line-by-line/{name}.yaml", settings, "-o", folder)
        field = read_table(Path(folder) / "field.csv")
    grid = [row["x"] for row in field]
    for x in positions:
        low, high = field[min(max(bisect(grid, x), 1), len(grid) - 1) - 1:][:2]
        yield low[column] + (high[column] - low[column]) * (x - low["x"]) / (high["x"] - low["x"])


def errors(name, settings):
    """The mean and the largest error, in % of the largest line-by-line magnitude."""
    if name in UNIFORM:
        temperature, column = UNIFORM[name]
        name, pairs = f"uniform_{temperature}K", exact(temperature, column)
    else:
        column, pairs = published(name)
    positions, values = zip(*pairs)
    if name in ("S1", "S2"):
        ours = [behind_layer(name, thickness, settings) for thickness in positions]
    else:
        ours = profile(name, column, positions, settings)
    shares = [100 * abs(a - b) / max(map(abs, values)) for a, b in zip(ours, values)]
    return sum(shares) / len(shares), max(shares)
