"""Solving again and again, for a flow solver."""

from __future__ import annotations

import weakref
from ctypes import byref, c_void_p
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ._case import Case
from ._library import Array, Error, Handle, as_doubles, call, library, list_texts
from ._result import Result


class Place:
    """A solver's cells, vertices or faces: place["temperature"] = array, and place["div_q"]."""

    def __init__(self, solver: Solver, location: int) -> None:
        self._solver, self._location = solver, location

    def __len__(self) -> int:
        return int(library.molrad_solver_count(self._solver._open(), self._location))

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """One value for all, or a flat array."""
        array = as_doubles(np.full(len(self), values) if np.ndim(values) == 0 else values, 1, name)
        call("solver_set", self._solver._open(), self._location, name, array, array.size)

    def __getitem__(self, name: str) -> Array:
        """A new array."""
        values = np.empty(len(self))
        call("solver_get", self._solver._open(), self._location, name, values, values.size)
        return values


class Solver(Handle):
    """Keeps the geometry and the last solution, while fields change."""

    _kind = "solver"

    def __init__(self, case: Case) -> None:
        self._reporter = case._reporter
        self._lent: weakref.WeakSet[Result] = weakref.WeakSet()
        pointer = c_void_p()
        error = self._reporter.attempt("solver_create", case._open(), byref(pointer))
        self._pointer = pointer.value
        if error:
            raise error

    @property
    def cells(self) -> Place:
        return Place(self, 0)

    @property
    def vertices(self) -> Place:
        return Place(self, 1)

    @property
    def faces(self) -> Place:
        return Place(self, 2)

    @property
    def wall_of_faces(self) -> list[str]:
        return list_texts("solver_wall_of_face", self._open())

    def _lend_result(self) -> Optional[Result]:
        pointer = library.molrad_solver_result(self._open())
        if not pointer:
            return None
        result = Result(pointer, self)
        self._lent.add(result)
        return result

    @property
    def result(self) -> Result:
        """Of the last solve. The next one closes it."""
        result = self._lend_result()
        if not result:
            raise Error("there is no result; solve first")
        return result

    def solve(self) -> Result:
        for result in self._lent:
            result.close()
        error = self._reporter.attempt("solver_solve", self._open())
        if error:
            setattr(error, "result", self._lend_result())
            raise error
        return self.result
