"""Benchmarks of reading users' tables."""

import random
import tempfile
from pathlib import Path

from measure import best_seconds, report
from support import CASES


def write_rows(path, header, points):
    with open(path, "w", encoding="utf-8") as file:
        file.write(header + ",T\n")
        for point in points:
            file.write("".join(f"{x:.6f}," for x in point) + f"{500 + 500 * point[0] * point[1]:.2f}\n")


def large_tables():
    """Seconds to read a temperature table and solve a gray gas on the default grid"""
    draw = random.Random(1).random
    layouts = {
        "grid in a box": ("cube", "x,y,z", lambda i, n: (i % 100 / 99, i // 100 % 100 / 99, i // 10**4 / (n / 1e4 - 1))),
        "scattered in a cylinder": ("cylinder-1", "r,z", lambda i, n: (0.5 * draw(), 3 * draw())),
        "scattered in a box": ("cube", "x,y,z", lambda i, n: (draw(), draw(), draw())),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (case, header, point) in layouts.items():
            variants = []
            for count in (10**5, 10**6):
                path = Path(folder) / f"{count}.csv"
                write_rows(path, header, (point(i, count) for i in range(count)))
                variants.append({"medium.temperature.file": str(path)})
            small, large = best_seconds(CASES / f"reference/{case}.yaml", variants, rounds=1)
            report(f"{name}: time for ten times the rows", large / small, at_most=13,
                   detail=f"{small:.2f} s, and {large:.2f} s for a million")


BENCHMARKS = [large_tables]
