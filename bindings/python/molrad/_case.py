"""A problem, described by the keys of the case file and by arrays."""

from __future__ import annotations

import json
import os
from ctypes import byref, c_void_p
from typing import Any, Callable, Iterable, Mapping, Optional, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Handle, InputError, Progress, Reporter, as_doubles, call, library
from ._result import FilePath, Result, Study

Made = TypeVar("Made", Result, Study)


def as_plain(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else np.asarray(value, np.float64).tolist()


def as_yaml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=as_plain)


def as_corners(corners: ArrayLike) -> NDArray[np.intc]:
    given = np.atleast_2d(corners)
    if given.ndim != 2 or (given.size and given.dtype.kind not in "iu"):
        raise InputError(f"the corners are {given.dtype} of shape {given.shape}; expected a row of "
                         "integers for each cell or face")
    narrowed = np.ascontiguousarray(given, np.intc)
    if np.any(narrowed != given):
        raise InputError(f"there is no vertex {given[narrowed != given][0]}")
    return narrowed if narrowed.size else narrowed.reshape(0, 0)


class Case(Handle):
    """Case({"medium": {"H2O": 0.1}, "gas.model": "wsgg"}), Case.load(path) or Case.parse(text)."""

    _kind = "case"

    def __init__(self, keys: Optional[Mapping[str, object]] = None) -> None:
        self._reporter = Reporter(None)
        self._pointer = library.molrad_case_create()
        if not self._pointer:
            raise MemoryError
        for key, value in (keys or {}).items():
            self[key] = value

    @classmethod
    def load(cls, path: FilePath) -> Case:
        case = cls()
        call("case_load", case._open(), path)
        return case

    @classmethod
    def parse(cls, text: str, name: str = "case") -> Case:
        case = cls()
        call("case_parse", case._open(), text, name)
        return case

    def __setitem__(self, key: str, value: object) -> None:
        """A number, a text such as "12 %" or a formula, a list or a dictionary. None removes the key."""
        call("case_set", self._open(), key, as_yaml(value))

    def set_index_base(self, base: int) -> None:
        call("case_set_index_base", self._open(), base)

    def set_grid(self, shape: str, first: ArrayLike, second: ArrayLike = (), third: ArrayLike = ()) -> None:
        """The points along x; along r and z; or along x, y and perhaps z."""
        axes = [as_doubles(points, 1, "grid") for points in (first, second, third)]
        call("case_set_grid", self._open(), shape, *[part for axis in axes for part in (axis, axis.size)])

    def set_vertices(self, coordinates: ArrayLike) -> None:
        """Starts a mesh, from a row of 2 or 3 coordinates for each vertex."""
        rows = as_doubles(coordinates, 2, "vertices")
        call("case_set_vertices", self._open(), rows, rows.shape[1], rows.shape[0])

    def add_cells(self, corners: ArrayLike) -> None:
        """A row of vertices for each cell."""
        rows = as_corners(corners)
        call("case_add_cells", self._open(), rows, rows.shape[1], rows.shape[0])

    def add_faces(self, wall: str, corners: ArrayLike) -> None:
        rows = as_corners(corners)
        call("case_add_faces", self._open(), wall, rows, rows.shape[1], rows.shape[0])

    def set_progress(self, function: Optional[Progress]) -> None:
        """It is told the fraction done, and cancels by returning True or by raising."""
        self._reporter = Reporter(function)
        library.molrad_case_set_progress(self._open(), self._reporter.callback, None)

    def set_communicator(self, communicator: int) -> None:
        """Its Fortran handle: comm.py2f() in mpi4py."""
        call("case_set_communicator", self._open(), communicator)

    def vary(self, key: str, values: Iterable[object]) -> None:
        call("case_vary", self._open(), key, ", ".join(map(as_yaml, values)))

    def _make(self, kind: Callable[[int], Made], function: str, *arguments: object) -> Made:
        pointer = c_void_p()
        error = self._reporter.attempt(function, self._open(), *arguments, byref(pointer))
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

    def study(self, folder: Optional[FilePath] = None) -> Study:
        return self._make(Study, "study_run", folder)
