"""The slabs of flame_cases/flames.csv, and a gas model's distance from their reference values.

Those are the net flux into xmax and div q at probe_x, between black walls. They come from the narrow
bands of Rivière and Soufiani (2012), as 8 k-distribution points of H2O times 4 of CO2 in each band,
with soot at 7 fv/λ. They are good to a few per cent.
"""

import csv
import json
import tempfile
from math import cos, pi
from pathlib import Path

from support import summary_of

FOLDER = Path(__file__).with_name("flame_cases")
STEP_WIDTH = 1e-7  # m: thin even at the centres of the strongest bands
CELLS = 400  # between a wall and a step, or between the walls

with open(FOLDER / "flames.csv", encoding="utf-8", newline="") as file:
    ROWS = {row["case"]: row for row in csv.DictReader(file)}


def graded(low, high, cells):
    """Points that crowd towards both ends."""
    return [low + (high - low) * (1 - cos(pi * i / cells)) / 2 for i in range(cells)] + [high]


def grid(row, cells=CELLS):
    length = float(row["length"])
    if not row["step"]:
        return graded(0, length, cells)
    step = float(row["step"])
    return graded(0, step - STEP_WIDTH / 2, cells) + graded(step + STEP_WIDTH / 2, length, cells)


def case(row, cells=CELLS):
    length = float(row["length"])
    return {
        "geometry": {"shape": "slab", "length": length, "grid": {"x": grid(row, cells)}},
        "medium": {"pressure": f"{row['atm']} atm",
                   **{name: row[name] for name in ("temperature", "H2O", "CO2", "soot")}},
        "walls": {wall: {"temperature": float(row[f"{wall}_K"])} for wall in ("xmin", "xmax")},
        "probes": {"wall": {"wall": "xmax", "at": [length]}, "gas": {"at": [float(row["probe_x"])]}},
    }


def summary(row, settings=None, cells=CELLS):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.yaml"
        path.write_text(json.dumps(case(row, cells)), encoding="utf-8")
        return summary_of(path, settings)


def results(row, settings=None, cells=CELLS):
    """The flux and div q."""
    probes = summary(row, settings, cells)["probes"]
    return probes["wall"]["net_flux"], probes["gas"]["div_q"]


def errors(row, settings=None):
    """The signed relative errors of the flux and of div q, for one of ROWS' values."""
    flux, div_q = results(row, settings)
    return flux / float(row["xmax_net_flux"]) - 1, div_q / float(row["div_q"]) - 1
