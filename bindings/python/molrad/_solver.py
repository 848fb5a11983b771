"""Solving again and again, for a flow solver."""

from __future__ import annotations

import weakref
from ctypes import byref, c_void_p
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from ._case import Case
from ._handle import Handle
from ._library import Array, Error, as_doubles, call, library, list_texts, unmasked
from ._progress import Reporter
from ._result import Result


class Place:
    """A solver's cells, vertices or faces: place["temperature"] = array, and place["div_q"]."""

    __slots__ = ("_solver", "_location")  # so that place.temperature = array raises

    def __init__(self, solver: Solver, location: int) -> None:
        self._solver, self._location = solver, location

    def __len__(self) -> int:
        with self._solver._use() as pointer:
            return int(library.molrad_solver_count(pointer, self._location))

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """One value for all, or a flat array. "H2O" is a mole fraction, and "Y_H2O" a mass fraction."""
        values = unmasked(values, name)
        array = as_doubles(np.full(len(self), values) if np.ndim(values) == 0 else values, 1, name)
        with self._solver._use(changes=True) as pointer:
            call("solver_set", pointer, self._location, name, array, array.size)

    def __getitem__(self, name: str) -> Array:
        """A new array. The temperature can also be set, so its copy is read-only, lest a change to it be lost."""
        values = np.empty(len(self))
        with self._solver._use() as pointer:
            call("solver_get", pointer, self._location, name, values, values.size)
        values.flags.writeable = name != "temperature"
        return values


class Solver(Handle):
    """Keeps the geometry and the last solution, while fields change."""

    _kind = "solver"

    def __init__(self, case: Case) -> None:
        self._reporter = Reporter(case._progress)
        self._lent: weakref.WeakSet[Result] = weakref.WeakSet()
        pointer = c_void_p()
        with case._use() as problem:
            error = self._reporter.attempt("solver_create", problem, byref(pointer), through=case)
        super().__init__(pointer.value)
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
        with self._use() as pointer:
            return list_texts("solver_wall_of_face", pointer)

    def _lend_result(self, solver: int) -> Optional[Result]:
        pointer = library.molrad_solver_result(solver)
        if not pointer:
            return None
        result = Result(pointer, self)
        self._lent.add(result)
        return result

    @property
    def result(self) -> Result:
        """Of the last solve. The next one closes it."""
        with self._use() as pointer:
            result = self._lend_result(pointer)
        if not result:
            raise Error("there is no result; solve first")
        return result

    def solve(self) -> Result:
        with self._use(changes=True) as pointer:
            for earlier in self._lent:
                earlier.close()
            error = self._reporter.attempt("solver_solve", pointer)
            result = self._lend_result(pointer)
        if error:
            setattr(error, "result", result)
            raise error
        assert result
        return result
