"""A problem, described by the keys of the case file and by arrays."""

from __future__ import annotations

import json
import os
from ctypes import byref, c_void_p
from typing import Any, Callable, Iterable, Mapping, Optional, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._handle import Handle
from ._library import InputError, as_doubles, call, library, unmasked
from ._progress import LOG, Progress, Reporter
from ._result import FilePath, Result, Study

Made = TypeVar("Made", Result, Study)


def as_plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return np.asarray(unmasked(value, "the key's value"), np.float64).tolist()


def as_yaml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=as_plain)


def as_corners(corners: ArrayLike) -> NDArray[np.intc]:
    given = np.atleast_2d(unmasked(corners, "the corners"))
    if given.ndim != 2 or (given.size and given.dtype.kind not in "iu"):
        raise InputError(f"the corners are {given.dtype} of shape {given.shape}; expected a row of "
                         "integers for each cell or face")
    narrowed = np.ascontiguousarray(given, np.intc)
    if np.any(narrowed != given):
        raise InputError(f"there is no vertex {given[narrowed != given][0]}")
    return narrowed if narrowed.size else narrowed.reshape(0, 0)


def as_numbers(numbers: ArrayLike, name: str) -> NDArray[np.intc]:
    given = np.asarray(unmasked(numbers, name))
    if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
        raise InputError(f"{name} are {given.dtype} of shape {given.shape}; expected a list of integers")
    narrowed = np.ascontiguousarray(given, np.intc)
    if np.any(narrowed != given):
        raise InputError(f"{name} include {given[narrowed != given][0]}, which is out of range")
    return narrowed


def _log_callback(function: Callable[[str], object]) -> object:
    return LOG(lambda _context, line: function(line.decode()))


class Case(Handle):
    """Case({"medium": {"H2O": 0.1}, "gas.model": "wsgg"}), Case.load(path) or Case.parse(text)."""

    _kind = "case"

    def __init__(self, keys: Optional[Mapping[str, object]] = None) -> None:
        super().__init__(library.molrad_case_create())
        self._progress: Optional[Progress] = None
        self._logs: list[object] = []  # a solve under way may still call an earlier one
        if not self._pointer:
            raise MemoryError
        for key, value in (keys or {}).items():
            self[key] = value

    def _change(self, function: str, *arguments: object) -> None:
        with self._use(changes=True) as pointer:
            call(function, pointer, *arguments)

    @classmethod
    def load(cls, path: FilePath) -> Case:
        case = cls()
        case._change("case_load", path)
        return case

    @classmethod
    def parse(cls, text: str, name: str = "case") -> Case:
        case = cls()
        case._change("case_parse", text, name)
        return case

    def __setitem__(self, key: str, value: object) -> None:
        """A number, a text such as "12 %" or a formula, a list or a dictionary. None removes the key."""
        self._change("case_set", key, as_yaml(value))

    def set_index_base(self, base: int) -> None:
        self._change("case_set_index_base", base)

    def set_grid(self, shape: str, first: ArrayLike, second: ArrayLike = (), third: ArrayLike = ()) -> None:
        """The points along x; along r and z; or along x, y and perhaps z."""
        axes = [as_doubles(points, 1, "grid") for points in (first, second, third)]
        self._change("case_set_grid", shape, *[part for axis in axes for part in (axis, axis.size)])

    def set_vertices(self, coordinates: ArrayLike) -> None:
        """Starts a mesh, from a row of 2 or 3 coordinates for each vertex."""
        rows = as_doubles(coordinates, 2, "vertices")
        self._change("case_set_vertices", rows, rows.shape[1], rows.shape[0])

    def add_cells(self, corners: ArrayLike) -> None:
        """A row of vertices for each cell."""
        rows = as_corners(corners)
        self._change("case_add_cells", rows, rows.shape[1], rows.shape[0])

    def add_faces(self, wall: str, corners: ArrayLike) -> None:
        rows = as_corners(corners)
        self._change("case_add_faces", wall, rows, rows.shape[1], rows.shape[0])

    def set_faces(self, corner_counts: ArrayLike, corners: ArrayLike, owner: ArrayLike,
                  neighbour: ArrayLike) -> None:
        """Cells of any shape. `corners` has the vertices of all faces in a row. A boundary face has a
        neighbour below the index base, or is past the end of `neighbour`."""
        counts, flat = as_numbers(corner_counts, "the corner counts"), as_numbers(corners, "the corners")
        owners, neighbours = as_numbers(owner, "the owners"), as_numbers(neighbour, "the neighbours")
        total = int(counts.sum(dtype=np.int64))
        if owners.size != counts.size or flat.size != total or np.any(counts < 0):
            raise InputError(f"there are {owners.size} owners and {flat.size} corners for {counts.size} faces, "
                             f"whose corner counts must be positive and add up to {total}")
        self._change("case_set_faces", counts, flat, owners, counts.size, neighbours, neighbours.size)

    def name_faces(self, wall: str, faces: ArrayLike) -> None:
        """Puts boundary faces on a wall: a list or a range of their numbers among all faces."""
        numbers = as_numbers(faces, "the faces")
        self._change("case_name_faces", wall, numbers, numbers.size)

    def share_faces(self, rank: int, faces: ArrayLike) -> None:
        """Makes the mesh one rank's part. The other rank lists the same faces, in the same order."""
        numbers = as_numbers(faces, "the faces")
        self._change("case_share_faces", rank, numbers, numbers.size)

    def set_progress(self, function: Optional[Progress]) -> None:
        """It is told the fraction done, and cancels by returning True or by raising."""
        with self._use():
            self._progress = function

    def set_log(self, function: Optional[Callable[[str], object]]) -> None:
        """It is told a line for each step of a refinement to an accuracy."""
        callback = None if function is None else _log_callback(function)
        with self._use() as case:
            self._logs.append(callback)
            library.molrad_case_set_log(case, callback, None)

    def set_communicator(self, communicator: int) -> None:
        """Its Fortran handle: comm.py2f() in mpi4py."""
        self._change("case_set_communicator", communicator)

    def use_workers(self, enabled: bool = True) -> None:
        """Lets rank 0 partition a large mesh. The other ranks' results are then closed ones."""
        with self._use(changes=True) as case:
            library.molrad_case_use_workers(case, int(enabled))

    def vary(self, key: str, values: Iterable[object]) -> None:
        """Its values, or a range as text, such as "900..1300:9"."""
        self._change("case_vary", key, values if isinstance(values, str) else ", ".join(map(as_yaml, values)))

    def check_folder(self, folder: FilePath) -> None:
        """Raises as writing the results there would, but before the solve."""
        with self._use() as case:
            call("case_check_folder", case, folder)

    def _make(self, kind: Callable[[int], Made], function: str, *arguments: object) -> Made:
        pointer = c_void_p()
        with self._use() as case:
            error = Reporter(self._progress).attempt(function, case, *arguments, byref(pointer), through=self)
        made = kind(pointer.value or 0)
        if error:
            setattr(error, "result", made if pointer else None)
            raise error
        return made

    def solve(self, accuracy: Optional[float] = None) -> Result:
        if accuracy is None:
            return self._make(Result, "solve")
        return self._make(Result, "solve_to_accuracy", accuracy)

    def check(self) -> Result:
        return self._make(Result, "check")

    def sensitivity(self, map: Optional[str] = None) -> Result:
        """Solves, and finds the derivatives. `map`, such as "probes.liner.net_flux", sets the key sensitivity.map."""
        if map is not None:
            self["sensitivity.map"] = map
        return self._make(Result, "sensitivity")

    def study(self, folder: Optional[FilePath] = None) -> Study:
        return self._make(Study, "study_run", folder)
