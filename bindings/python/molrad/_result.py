"""What a solve and a study return."""

from __future__ import annotations

import json
import os
from ctypes import byref, c_double, c_size_t, c_void_p
from typing import Any, Iterator, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._handle import Handle
from ._library import Array, Error, InputError, call, call_for_text, copy_array, decode, library, list_texts
from ._progress import Progress, Reporter

FilePath = Union[str, "os.PathLike[str]"]

# Each table, and the name of the column of text that it starts with.
TABLES = {"field": None, "cells": None, "walls": "wall", "history": None, "spectrum": "probe", "cameras": "camera"}


def numbers_in(summary: Any, path: str = "") -> Iterator[tuple[str, float]]:
    """With their dotted names."""
    if isinstance(summary, dict):
        for name, member in summary.items():
            yield from numbers_in(member, f"{path}.{name}" if path else name)
    elif isinstance(summary, (int, float)) and path != "format":
        yield path, float(summary)


def numbers_or_texts(texts: list[str]) -> NDArray[Any]:
    try:
        return np.array([float(text) for text in texts])
    except ValueError:
        return np.array(texts, str)


class Shown(Handle):
    """What a prompt and a notebook show. Neither may raise, even for a closed handle."""

    def _describe(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        try:
            return f"<molrad.{type(self).__name__} {self._describe()}>"
        except Error as error:
            return f"<molrad.{type(self).__name__}: {error}>"

    def _repr_html_(self) -> Optional[str]:
        try:
            with self._use() as pointer:
                return call_for_text(f"{self._kind}_html", pointer)
        except Error:
            return None


class Result(Shown):
    """The summary, the tables and the files."""

    _kind = "result"

    def __init__(self, pointer: int, owner: Optional[Handle] = None) -> None:
        super().__init__(pointer, owner)

    def __str__(self) -> str:
        with self._use() as pointer:
            return decode(library.molrad_result_text(pointer))

    def _describe(self) -> str:
        summary = self.summary
        return (f"{summary['title']!r}: gas_loss {self['gas_loss']:.6g}, tables {', '.join(self.tables)}"
                + (f"; {len(summary['warnings'])} warning(s)" if summary["warnings"] else "")
                + ("" if summary["converged"] else "; NOT CONVERGED"))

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

    def _column(self, function: str, *names: str) -> Array:
        values, count = c_void_p(), c_size_t()
        with self._use() as pointer:
            call(function, pointer, *names, byref(values), byref(count))
            return copy_array(values, count.value)

    def field(self, name: str) -> Array:
        return self._column("result_field", name)

    def wall_field(self, name: str) -> Array:
        return self._column("result_wall_field", name)

    def history(self, name: str) -> Array:
        """A column of a transient, such as "time" or "probes.centre.temperature"."""
        return self._column("result_history", name)

    @property
    def tables(self) -> list[str]:
        """The names of those that this result has."""
        with self._use() as pointer:
            return [table for table in TABLES if library.molrad_result_column_name(pointer, table.encode(), 0)]

    def to_dict(self, table: str = "field") -> dict[str, NDArray[Any]]:
        """The columns of one of `tables`, as in its CSV file. The arrays are copies."""
        if table not in self.tables:
            raise InputError(f"this result has no table {table!r}; it has {', '.join(self.tables)}")
        label = TABLES[table]
        with self._use() as pointer:
            columns: dict[str, NDArray[Any]] = (
                {label: np.array(list_texts("result_row_label", pointer, table), str)} if label else {})
            for name in list_texts("result_column_name", pointer, table):
                columns[name] = self._column("result_column", table, name)
        return columns

    def write(self, folder: FilePath, progress: Optional[Progress] = None) -> None:
        with self._use() as pointer:
            error = Reporter(progress).attempt("result_write", pointer, folder, through=self)
        if error:
            raise error


class Study(Shown):
    """The runs of a study, the last varied key changing fastest."""

    _kind = "study"

    def __init__(self, pointer: int) -> None:
        super().__init__(pointer)

    def __str__(self) -> str:
        with self._use() as pointer:
            return decode(library.molrad_study_text(pointer))

    def _describe(self) -> str:
        summary = self.summary
        runs = summary["runs"]
        failed = sum(run["error"] is not None for run in runs)
        return (f"{summary['title']!r}: {len(runs)} run(s) over {', '.join(runs[0]['values']) or 'no key'}"
                + (f"; {failed} FAILED" if failed else ""))

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The columns of study.csv, with a row for each run. A number that a run lacks is NaN."""
        runs = self.summary["runs"]
        columns = {key: numbers_or_texts([run["values"][key] for run in runs]) for key in runs[0]["values"]}
        columns["status"] = np.array(["ok" if run["error"] is None else "failed" for run in runs])
        rows = [dict(numbers_in(run["summary"])) for run in runs]
        for name in dict.fromkeys(name for row in rows for name in row):
            columns.setdefault(name, np.array([row.get(name, np.nan) for row in rows]))
        columns["folder"] = np.array([run["folder"] if run["summary"] else "" for run in runs], str)
        columns["error"] = np.array([run["error"] or "" for run in runs], str)
        return columns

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
