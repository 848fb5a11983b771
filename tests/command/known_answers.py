"""A case whose answer is known, and the true errors of a run of it."""

import itertools
import json
import tempfile
from dataclasses import dataclass, field
from math import sqrt
from pathlib import Path

from support import read_table, summary_of

LIMITS = {"probes": 0.03, "powers": 0.02, "faces": 0.05}


@dataclass
class Known:
    """`probes` and `powers` map a place in the summary, such as "walls.top.net_power", to its right value."""
    case: Path | dict
    probes: dict = field(default_factory=dict)
    powers: dict = field(default_factory=dict)
    flux: object = None  # flux(wall, point) is the right incident flux; the faces must be those of a grid or `uniform`
    uniform: bool = False  # the flux is the same all over each wall
    uncertainty: float = 1e-4  # of the right values, relative
    settings: dict = field(default_factory=dict)


@dataclass
class Outcome:
    summary: dict
    errors: dict  # by the keys of LIMITS: the largest, and where it is
    least_flux: float
    uncertainty: float

    @property
    def error(self):
        """On the scale of `accuracy.estimated`, where 5 % of a wall's peak counts as 3 %."""
        return max(error * (0.6 if kind == "faces" else 1) for kind, (error, _) in self.errors.items())

    @property
    def is_within_limits(self):
        return all(error <= LIMITS[kind] for kind, (error, _) in self.errors.items())

    @property
    def is_covered(self):
        return self.error <= 2 * self.summary["accuracy"]["estimated"] + self.uncertainty

    def __str__(self):
        parts = [f"{100 * error:.2g} % ({where})" for error, where in self.errors.values() if where]
        return f"{', '.join(parts)}; estimated {100 * self.summary['accuracy']['estimated']:.2g} %"


def wall_powers(source):
    return {f"walls.{wall}.net_power": power for wall, power in source.powers().items()}


def largest_error(summary, values):
    def found(place):
        part = summary
        for key in place.split("."):
            part = part[key]
        return part

    return max(((abs(found(place) / value - 1), place) for place, value in values.items()), default=(0, ""))


def cell_ends(centres):
    """Of each cell of an axis that starts at 0, by its centre. A wall's own axis has no width."""
    if len(centres) == 1:
        return {centre: (centre, centre) for centre in centres}
    ends, edge = {}, 0
    for centre in sorted(centres):
        ends[centre] = edge, 2 * centre - edge
        edge = 2 * centre - edge
    return ends


def face_mean(flux, wall, ends, is_round, pieces=1):
    """By the two-point Gauss rule, on smaller pieces where the flux bends."""
    places = list(itertools.product(*({low + (high - low) * (i + 0.5 + sign / sqrt(12)) / pieces
                                       for i in range(pieces) for sign in (-1, 1)} for low, high in ends)))
    weights = [place[0] if is_round else 1 for place in places]
    mean = sum(weight * flux(wall, place) for weight, place in zip(weights, places)) / sum(weights)
    if pieces == 1 and abs(flux(wall, [(low + high) / 2 for low, high in ends]) - mean) > 0.02 * mean:
        return face_mean(flux, wall, ends, is_round, 8)
    return mean


def face_error(known, faces):
    """Of a face's mean flux, relative to the peak of its wall. A wall that receives nothing is held to the
    largest peak. A patch named WALL_patch counts as part of WALL."""
    axes = [axis for axis in "rxyz" if axis in faces[0]]
    centres = [[round(face[axis], 9) for axis in axes] for face in faces]
    sides = [face["wall"].removesuffix("_patch") for face in faces]
    peaks, misses = {}, {}
    for wall in dict.fromkeys(sides):
        own = [(face, centre) for face, centre, side in zip(faces, centres, sides) if side == wall]
        ends = [cell_ends({centre[i] for _, centre in own}) for i in range(len(axes))]
        for face, centre in own:
            right = known.flux(wall, centre) if known.uniform else \
                face_mean(known.flux, wall, list(map(dict.get, ends, centre)), axes[0] == "r")
            peaks[wall] = max(peaks.get(wall, 0), right)
            misses[wall] = max(misses.get(wall, 0), abs(face["incident_flux"] - right))
    return max((misses[wall] / (peaks[wall] or max(peaks.values())), f"faces of {wall}") for wall in peaks)


def outcome_of(known, solve=summary_of):
    with tempfile.TemporaryDirectory() as folder:
        path, out = known.case, Path(folder) / "out"
        if isinstance(path, dict):
            path = Path(folder) / "case.yaml"
            path.write_text(json.dumps(known.case))
        summary = solve(path, {"solver.threads": 1, **known.settings}, "-o", out)
        faces = read_table(out / "walls.csv")
    errors = {"probes": largest_error(summary, known.probes), "powers": largest_error(summary, known.powers),
              "faces": face_error(known, faces) if known.flux else (0, "")}
    least = min(item.get("incident_flux", 0) for item in (*faces, *summary["probes"].values()))
    return Outcome(summary, errors, least, known.uncertainty)
