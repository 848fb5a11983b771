"""What a solve and a study return."""

from __future__ import annotations

import json
import os
from ctypes import byref, c_double, c_size_t, c_void_p
from typing import Any, Optional, Union

from ._handle import Handle
from ._library import Array, call, copy_array, decode, library, list_texts
from ._progress import Progress, Reporter

FilePath = Union[str, "os.PathLike[str]"]


class Result(Handle):
    """The summary, the columns of field.csv and walls.csv, and the files."""

    _kind = "result"

    def __init__(self, pointer: int, owner: Optional[Handle] = None) -> None:
        super().__init__(pointer, owner)

    def __str__(self) -> str:
        with self._use() as pointer:
            return decode(library.molrad_result_text(pointer))

    def __getitem__(self, name: str) -> float:
        """One number of the summary, such as "walls.side.net_power"."""
        value = c_double()
        with self._use() as pointer:
            call("result_number", pointer, name, byref(value))
        return value.value

    @property
    def summary(self) -> Any:
        """summary.json, as dictionaries."""
        with self._use() as pointer:
            return json.loads(library.molrad_result_json(pointer))

    @property
    def warnings(self) -> list[str]:
        with self._use() as pointer:
            return list_texts("result_warning", pointer)

    @property
    def wall_of_faces(self) -> list[str]:
        with self._use() as pointer:
            return list_texts("result_wall_of_face", pointer)

    def _column(self, function: str, name: str) -> Array:
        values, count = c_void_p(), c_size_t()
        with self._use() as pointer:
            call(function, pointer, name, byref(values), byref(count))
            return copy_array(values, count.value)

    def field(self, name: str) -> Array:
        return self._column("result_field", name)

    def wall_field(self, name: str) -> Array:
        return self._column("result_wall_field", name)

    def history(self, name: str) -> Array:
        """A column of a transient, such as "time" or "probes.centre.temperature"."""
        return self._column("result_history", name)

    def write(self, folder: FilePath, progress: Optional[Progress] = None) -> None:
        with self._use() as pointer:
            error = Reporter(progress).attempt("result_write", pointer, folder, through=self)
        if error:
            raise error


class Study(Handle):
    """The runs of a study, the last varied key changing fastest."""

    _kind = "study"

    def __init__(self, pointer: int) -> None:
        super().__init__(pointer)

    def __str__(self) -> str:
        with self._use() as pointer:
            return decode(library.molrad_study_text(pointer))

    @property
    def summary(self) -> Any:
        with self._use() as pointer:
            return json.loads(library.molrad_study_json(pointer))

    @property
    def results(self) -> list[Optional[Result]]:
        """None for a run that failed."""
        with self._use() as pointer:
            runs = [library.molrad_study_result(pointer, run) for run in range(library.molrad_study_run_count(pointer))]
        return [Result(run, self) if run else None for run in runs]
