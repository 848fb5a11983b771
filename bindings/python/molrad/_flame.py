"""The radiation of Cantera's one-dimensional flames. It reads their attributes, and does not import Cantera."""

from __future__ import annotations

import re
import warnings
from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._case import Case
from ._library import Array, InputError, as_doubles
from ._solver import Solver

Keys = Optional[Mapping[str, object]]

ABSORBERS = ("H2O", "CO2", "CO", "CH4")

# A slab can afford the narrow bands ungrouped. The loss is then a smooth function of the flame, as an iteration needs.
# A flame is thin in most bands, and ten points in each keep their mean absorption.
GAS = {"model": "snbck", "gray_gases": 10}
SOLVER = {"method": "sweep", "estimate": False}

# molrad gives means around its points, and Cantera's equations hold at points. So each of Cantera's gets close
# neighbours, at these fractions of every cell.
FRACTIONS = (0.0, 0.01, 0.99)


def subdivided(values: Array) -> Array:
    return np.append(values[:-1, None] + np.outer(np.diff(values), FRACTIONS), values[-1])


def is_a(domain: object, *names: str) -> bool:
    return any(kind.__name__ in names for kind in type(domain).__mro__)


def default_walls(flame: Any, temperature: Array) -> list[dict[str, object]]:
    """Hot gas that leaves or enters is no hot black wall: it radiates to surroundings as cold as the coldest inlet."""
    ends = [(flame.domains[end], float(temperature[end])) for end in (0, -1)]
    ambient = min([kelvin for domain, kelvin in ends if is_a(domain, "Inlet1D")] or [kelvin for _, kelvin in ends])
    return [{"type": "symmetry"} if is_a(domain, "SymmetryPlane1D")
            else {"temperature": kelvin if is_a(domain, "Surface1D", "ReactingSurface1D") else ambient}
            for domain, kelvin in ends]


def absorbers_of(flame: Any) -> dict[str, Array]:
    """Their mole fractions, which Newton's method can leave a little below 0. A name may be "h2o", or RMG's "H2O(5)"."""
    names, fractions = list(flame.gas.species_names), np.asarray(flame.X)
    found = {}
    for absorber in ABSORBERS:
        spellings = [absorber] if absorber in names else [
            name for name in names if re.fullmatch(rf"{absorber}(\(\d+\))?", name, re.IGNORECASE)]
        if spellings:
            found[absorber] = np.clip(fractions[names.index(spellings[0])], 0, 1)
    return found


def radiative_loss(flame: Any, *, left: Keys = None, right: Keys = None, soot: Optional[ArrayLike] = None,
                   keys: Keys = None) -> Array:
    """The net radiative loss in W/m³ at each point of flame.grid; negative where the gas absorbs more than it emits.

    The flame is an infinite slab of H2O, CO2, CO and CH4, and of `soot`, a volume fraction at each point. Inlets and
    outlets are black at the temperature of the coldest inlet, a surface is black at its own, and a plane of symmetry
    is a mirror. `left` and `right` change the keys of those walls, as in {"temperature": 600, "emissivity": 0.3}.
    `keys` are any others of a case, as in {"gas.model": "wsgg"}; one such as {"medium.CO2": 0} replaces the
    flame's own values. molrad's warnings become Python's.
    """
    if not all(hasattr(flame, name) for name in ("grid", "T", "P", "gas", "domains")):
        raise InputError(f"expected one of Cantera's flames, such as a FreeFlame, not a {type(flame).__name__}")
    grid, temperature = as_doubles(flame.grid, 1, "flame.grid"), as_doubles(flame.T, 1, "flame.T")
    fields = absorbers_of(flame)
    if soot is not None:
        fields["soot"] = as_doubles(np.full(grid.size, soot) if np.ndim(soot) == 0 else soot, 1, "soot")
        if fields["soot"].size != grid.size:
            raise InputError(f"soot has {fields['soot'].size} values, and the flame has {grid.size} points")
    if not fields and not any(key.startswith("medium") for key in keys or {}):
        raise InputError(f"the flame has none of the species {', '.join(ABSORBERS)}, and no soot is given")

    case = Case({"gas": None if "gas.model" in (keys or {}) else GAS, "solver": SOLVER,
                 "medium.pressure": float(flame.P) if fields else None})
    for name, default, given in zip(("xmin", "xmax"), default_walls(flame, temperature), (left, right)):
        changed = {**default, **(given or {})}
        case[f"walls.{name}"] = given if given and "type" in changed else changed
    for key, value in (keys or {}).items():
        case[key] = value
    case.set_grid("slab", subdivided(grid - grid[0]))
    medium = (keys or {}).get("medium")
    replaced = {key.removeprefix("medium.") for key in keys or {}} | set(medium if isinstance(medium, Mapping) else ())
    with case, Solver(case) as solver:
        for name, values in {"temperature": temperature, **fields}.items():
            if name not in replaced:
                solver.vertices[name] = subdivided(values)
        for warning in solver.solve().warnings:
            warnings.warn(f"molrad: {warning}", stacklevel=2)
        return solver.vertices["div_q"][::len(FRACTIONS)].copy()
