"""Seeded synthetic flames, and the error of the default grouping in them."""

import json
import random
import tempfile
from pathlib import Path

from support import read_table, summary_of

FINE_GROUPS = 512  # the reference


def random_flame(seed, shape):
    """One or two flames, sooty or not, in cold air or hot products, between walls that may be hot."""
    rng = random.Random(f"{shape} {seed}")
    size = 10**rng.uniform(-1, 1.3)
    axes = {"slab": "x", "cylinder": "rz", "box": "xyz"}[shape]
    geometry = {"slab": {"length": size, "points": 201},
                "cylinder": {"radius": size / 2, "length": size, "points": [31, 41]},
                "box": {"size": [size] * 3, "points": 21}}[shape]
    least_width = {"slab": 0.03, "cylinder": 0.07, "box": 0.13}[shape]

    def bump():
        centre = [0 if axis == "r" else size * rng.uniform(0.25, 0.75) for axis in axes]
        width = size * rng.uniform(least_width, 0.3)
        power = rng.choice([1, 1, 2])
        distance = "+".join(f"(({axis}-{at:.6g})/{width:.6g})^2" for axis, at in zip(axes, centre))
        return centre, lambda spread: f"exp(-(({distance})/{spread**2:.3g})^{power})"

    (centre, flame), (_, other) = bump(), bump()
    ambient, peak = rng.choice([280, 300, 300, 700, 1100]), rng.uniform(1400, 2800)
    second = rng.choice([0, 0, 0.4])
    medium = {
        "temperature": f"{ambient} + {peak - ambient:.0f}*max({flame(1)}, {second}*{other(1)})",
        "pressure": f"{rng.choice([0.3, 1, 1, 1, 1, 5, 30])} atm",
        "H2O": f"{rng.choice([0, 0.015, 0.1])} + {rng.uniform(0.03, 0.3):.3f}*{flame(1.4)}",
        "CO2": f"{rng.choice([0, 4e-4, 0.08])} + {rng.choice([0, 0.1, 0.4])}*{flame(1.4)}",
        "CO": f"{rng.choice([0, 0, 0.05])}*{flame(0.7)}",
        "CH4": f"{rng.choice([0, 0, 0.06])}*{other(0.7)}",
        "soot": f"{rng.choice([0, 0, 1e-7, 2e-6])}*{rng.choice([flame, flame, other])(0.7)}"}
    hot_wall = {"slab": "xmin", "cylinder": "bottom", "box": "zmin"}[shape]
    return {"geometry": {"shape": shape, **geometry}, "medium": medium,
            "walls": {"all": {"temperature": rng.choice([300, ambient]), "emissivity": rng.choice([1, 1, 0.8, 0.3])},
                      hot_wall: {"temperature": rng.choice([300, ambient, 1300])}},
            "solver": {"method": "sweep", "tolerance": 1e-5, **({} if shape == "slab" else {"quadrature": "S4"})},
            "probes": {"flame": {"at": centre}}}


def _solve(case, settings):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(json.dumps(case), encoding="utf-8")
        summary = summary_of(folder / "case.yaml", settings, "--set", "solver.estimate=false", "-o", folder / "out")
        return summary, [row["div_q"] for row in read_table(folder / "out/field.csv")]


def grouping_errors(case):
    """The number of gases and the estimate. Then the errors of the worst wall's power (against at least a
    tenth of the largest), of div q in the flame, and of div q anywhere (against its peak)."""
    (found, field), (exact, exact_field) = _solve(case, {}), _solve(case, {"gas.gray_gases": FINE_GROUPS})
    powers = [(wall["net_power"], exact["walls"][name]["net_power"]) for name, wall in found["walls"].items()]
    floor = 0.1 * max(abs(right) for _, right in powers)
    return (found["solver"]["total_gases"], found["solver"]["grouping_error"],
            max(abs(power - right) / max(abs(right), floor) for power, right in powers),
            abs(found["probes"]["flame"]["div_q"] / exact["probes"]["flame"]["div_q"] - 1),
            max(abs(a - b) for a, b in zip(field, exact_field)) / max(map(abs, exact_field)))
