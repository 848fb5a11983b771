"""What a solve and a study return."""

from __future__ import annotations

import json
import os
from ctypes import byref, c_double, c_size_t, c_void_p
from typing import Any, Optional, Union

from ._library import Array, Handle, Progress, Reporter, call, copy_array, decode, library, list_texts

FilePath = Union[str, "os.PathLike[str]"]


class Result(Handle):
    """The summary, the columns of field.csv and walls.csv, and the files."""

    _kind = "result"

    def __init__(self, pointer: int, owner: Optional[Handle] = None) -> None:
        self._owner, self._pointer = owner, pointer

    def __str__(self) -> str:
        return decode(library.molrad_result_text(self._open()))

    def __getitem__(self, name: str) -> float:
        """One number of the summary, such as "walls.side.net_power"."""
        value = c_double()
        call("result_number", self._open(), name, byref(value))
        return value.value

    @property
    def summary(self) -> Any:
        """summary.json, as dictionaries."""
        return json.loads(library.molrad_result_json(self._open()))

    @property
    def warnings(self) -> list[str]:
        return list_texts("result_warning", self._open())

    @property
    def wall_of_faces(self) -> list[str]:
        return list_texts("result_wall_of_face", self._open())

    def _column(self, function: str, name: str) -> Array:
        values, count = c_void_p(), c_size_t()
        call(function, self._open(), name, byref(values), byref(count))
        return copy_array(values, count.value)

    def field(self, name: str) -> Array:
        return self._column("result_field", name)

    def wall_field(self, name: str) -> Array:
        return self._column("result_wall_field", name)

    def history(self, name: str) -> Array:
        """A column of a transient, such as "time" or "probes.centre.temperature"."""
        return self._column("result_history", name)

    def write(self, folder: FilePath, progress: Optional[Progress] = None) -> None:
        reporter = Reporter(progress)
        library.molrad_result_set_progress(self._open(), reporter.callback, None)
        error = reporter.attempt("result_write", self._open(), folder)
        library.molrad_result_set_progress(self._open(), None, None)
        if error:
            raise error


class Study(Handle):
    """The runs of a study, the last varied key changing fastest."""

    _kind = "study"

    def __init__(self, pointer: int) -> None:
        self._pointer = pointer

    def __str__(self) -> str:
        return decode(library.molrad_study_text(self._open()))

    @property
    def summary(self) -> Any:
        return json.loads(library.molrad_study_json(self._open()))

    @property
    def results(self) -> list[Optional[Result]]:
        """None for a run that failed."""
        pointers = [library.molrad_study_result(self._open(), run)
                    for run in range(library.molrad_study_run_count(self._open()))]
        return [Result(pointer, self) if pointer else None for pointer in pointers]
