"""A gas model's distance from the line-by-line results for cases/line-by-line/."""

import csv
import tempfile
from bisect import bisect
from pathlib import Path

from support import CASES, SHARED_DATA, read_table, summary_of

NAMES = ["S1", "S2", "S3", "S5", "B3", "Sb1_fv1e-6", "Sb1_fv1e-7", "Sb1_fv1e-8"]


def published(name):
    """The quantity's column, and pairs of a length and a value."""
    with open(SHARED_DATA / f"benchmarks_1d/{name}.csv", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return "div_q" if header[1].startswith("div_q") else "q_x", [tuple(map(float, row)) for row in rows]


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
    column, pairs = published(name)
    positions, values = zip(*pairs)
    if name in ("S1", "S2"):
        ours = [behind_layer(name, thickness, settings) for thickness in positions]
    else:
        ours = profile(name, column, positions, settings)
    shares = [100 * abs(a - b) / max(map(abs, values)) for a, b in zip(ours, values)]
    return sum(shares) / len(shares), max(shares)
