"""Seeded random cases, and the true error of `--accuracy` on them."""

import json
import random
import tempfile
from pathlib import Path

from support import molrad, read_table, set_flags

SHAPES = [("slab", "x", ["xmin", "xmax"]), ("cylinder", "rz", [None, "side", "bottom", "top"]),
          ("box", "xy", ["xmin", "xmax", "ymin", "ymax"]), ("cylinder", "rz", [None, "side", "bottom", "top"]),
          ("box", "xyz", ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"])]


def random_case(seed):
    """Thin to opaque, black to reflecting, smooth to sharp, and some with a small hot patch."""
    draw = random.Random(seed)
    shape, axes, sides = SHAPES[seed % len(SHAPES)]
    lengths = [round(draw.uniform(0.4, 0.8) if axis == "r" else draw.uniform(0.8, 2), 2) for axis in axes]
    sizes = {"slab": {"length": lengths[0]}, "cylinder": {"radius": lengths[0], "length": lengths[-1]},
             "box": {"size": lengths}}

    def point():
        return [round(draw.uniform(0.15, 0.85) * length, 3) for length in lengths]

    def square_distance(centre, skipped=None):
        return " + ".join(f"({axis} - {0 if axis == 'r' else at})^2"
                          for axis, at in zip(axes, centre) if axis != skipped)

    distance, width = square_distance(point()), round(draw.uniform(0.15, 0.5), 2)
    profile = draw.choice([f"exp(-({distance})/{width}^2)", f"(1 - tanh((sqrt({distance}) - {width})/0.06))/2", "0.6"])
    medium = {"temperature": f"{draw.randint(500, 900)} + {draw.randint(300, 1200)}*{profile}"}
    gas = draw.choice([None] * 6 + ["wsgg", "rcslw"]) if len(axes) < 3 else None  # in a box it takes minutes
    medium.update({"H2O": 0.15, "CO2": 0.08} if gas else {"absorption": float(f"{10**draw.uniform(-2, 2):.2g}")})
    walls = {"all": {"temperature": draw.randint(300, 900), "emissivity": draw.choice([1, 1, 0.8, 0.5, 0.2])}}
    if len(axes) > 1 and draw.random() < 0.4:
        walls["spot"] = {"part_of": sides[-1], "where": f"{square_distance(point(), axes[-1])} < 0.15^2",
                         "temperature": draw.randint(1400, 2000)}
    probes = {"gas-1": {"at": point()}, "gas-2": {"at": point()}}
    for side in (1, len(sides) - 2):
        at = point()
        at[side // 2] = lengths[side // 2] * (side % 2)
        probes[sides[side]] = {"wall": sides[side], "at": at}
    return {"geometry": {"shape": shape, **sizes[shape]}, "medium": medium, "gas": {"model": gas or "constant"},
            "walls": walls, "probes": probes}


def peak_away_from_walls(field, axes):
    coordinates = {axis: sorted({row[axis] for row in field}) for axis in axes}
    return max(abs(row["div_q"]) for row in field if all(
        (0 if axis == "r" else values[2]) <= row[axis] <= values[-3] for axis, values in coordinates.items()))


def true_error(case, accuracy=0.01):
    """Whether the accuracy was claimed, the summary, the largest error, and that one's standard error.

    The truth is Monte Carlo with another seed, a smaller standard error, and many more gray gases.
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(json.dumps(case))
        done = molrad("run", folder / "case.yaml", "--accuracy", accuracy, "--json", "-o", folder)
        assert done.returncode in (0, 3), done.stderr
        summary, field, faces = json.loads(done.stdout), read_table(folder / "field.csv"), read_table(folder / "walls.csv")
        truth = json.loads(molrad("check", folder / "case.yaml", "--json", *set_flags({
            "check": {"seed": 12345, "standard_error": accuracy / 10, "paths": 2e6, "walls": True},
            "solver": {"quadrature": "S4", "method": "sweep"},
            "gas.gray_gases": 120 if case["gas"]["model"] == "rcslw" else None})).stdout)
    peaks = {"div_q": peak_away_from_walls(field, list(field[0])[:list(field[0]).index("volume")]),
             "net_power": max(abs(wall["net_power"]) for wall in summary["walls"].values()),
             **{flux: max(abs(face[flux]) for face in faces) for flux in ("net_flux", "incident_flux")}}
    errors = []
    for group in ("probes", "walls"):
        for name, entry in truth[group].items():
            for quantity, exact in entry["check"].items():
                scale = max(abs(exact["value"]), 0.1 * peaks[quantity])
                errors.append((abs(summary[group][name][quantity] - exact["value"]) / scale, exact["standard_error"] / scale))
    return done.returncode == 0, summary, *max(errors)
