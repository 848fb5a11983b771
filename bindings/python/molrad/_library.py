"""Loads libmolrad, declares its functions, and turns its statuses into exceptions."""

from __future__ import annotations

import ctypes
import os
from ctypes import POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Error(Exception):
    """A call failed. `result` is the Result or Study that it reached all the same, or None."""

    result: Any = None


class InputError(Error, ValueError):
    """The case or an argument is wrong."""


class ConvergenceError(Error):
    """The solve stopped short of its tolerance or accuracy."""


class Cancelled(Error):
    """The progress callback asked to stop."""


class Failure(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 1024)]


EXCEPTIONS = {2: InputError, 3: ConvergenceError, 4: Cancelled}

# The arguments of the functions that end with a molrad_error; pointers are untyped.
P, S, N = c_void_p, c_char_p, c_size_t
FALLIBLE: dict[str, list[Any]] = {
    "case_load": [P, S], "case_parse": [P, S, S], "case_set": [P, S, S], "case_vary": [P, S, S],
    "case_set_index_base": [P, c_int], "case_set_communicator": [P, c_int], "case_check_folder": [P, S],
    "case_set_grid": [P, S, P, N, P, N, P, N], "case_set_vertices": [P, P, N, N],
    "case_add_cells": [P, P, N, N], "case_add_faces": [P, S, P, N, N],
    "case_set_faces": [P, P, P, P, N, P, N], "case_name_faces": [P, S, P, N],
    "case_name_face_range": [P, S, c_int, N],
    "case_share_faces": [P, c_int, P, N], "case_share_face_range": [P, c_int, c_int, N],
    "solve": [P, P], "solve_to_accuracy": [P, c_double, P], "check": [P, P], "sensitivity": [P, P],
    "study_run": [P, S, P], "study_html": [P, P],
    "result_number": [P, S, P], "result_field": [P, S, P, P], "result_wall_field": [P, S, P, P],
    "result_history": [P, S, P, P], "result_column": [P, S, S, P, P], "result_html": [P, P],
    "result_write": [P, S],
    "solver_create": [P, P], "solver_solve": [P],
    "solver_set": [P, c_int, S, P, N], "solver_get": [P, c_int, S, P, N],
    "gas_create": [P, P], "describe_gas": [P, c_int, P], "describe_keys": [P], "example_case": [S, P],
}
# What the others return, and their arguments.
INFALLIBLE: dict[str, list[Any]] = {
    "version": [S], "case_create": [P],
    "case_set_progress": [None, P, P, P], "result_set_progress": [None, P, P, P],
    "case_set_log": [None, P, P, P], "case_use_workers": [None, P, c_int],
    "result_text": [S, P], "result_json": [S, P], "result_warning": [S, P, N],
    "result_wall_of_face": [S, P, N], "result_column_name": [S, P, S, N], "result_row_label": [S, P, S, N],
    "solver_count": [N, P, c_int], "solver_wall_of_face": [S, P, N], "solver_result": [P, P],
    "study_text": [S, P], "study_json": [S, P], "study_run_count": [N, P], "study_result": [P, P, N],
    "gas_emissivity": [c_double, P], "gas_planck_mean": [c_double, P], "gas_gray_gases": [N, P, P, P],
    "gas_warning": [S, P, N],
    **{f"{kind}_destroy": [None, P] for kind in ("case", "result", "solver", "study", "gas", "text")},
}


def load() -> ctypes.CDLL:
    installed = Path(__file__).with_name("library-path")  # written by make install
    bundled = Path(__file__).with_name("libmolrad.so.0")  # put there by pip
    path = os.environ.get("MOLRAD_LIBRARY") or (
        str(bundled) if bundled.exists() else
        installed.read_text(encoding="utf-8").strip() if installed.exists() else bundled.name)
    try:
        loaded = ctypes.CDLL(path)
    except OSError as cause:
        raise ImportError(f"{cause}; install molrad, or name its library in MOLRAD_LIBRARY") from cause
    for name, arguments in FALLIBLE.items():
        getattr(loaded, f"molrad_{name}").argtypes = [*arguments, POINTER(Failure)]
    for name, (returned, *arguments) in INFALLIBLE.items():
        function = getattr(loaded, f"molrad_{name}")
        function.restype, function.argtypes = returned, arguments
    return loaded


library = load()


def encode(argument: object) -> object:
    if isinstance(argument, (str, os.PathLike)):
        text = argument.encode("utf-8", "surrogateescape") if isinstance(argument, str) else os.fsencode(argument)
        if b"\0" in text:
            raise InputError(f"{argument!r} holds a null character")
        return text
    return argument.ctypes if isinstance(argument, np.ndarray) else argument


def decode(text: bytes) -> str:
    return text.decode("utf-8", "replace")


def attempt(name: str, *arguments: object) -> Optional[Error]:
    failure = Failure()
    status = getattr(library, f"molrad_{name}")(*map(encode, arguments), ctypes.byref(failure))
    return EXCEPTIONS.get(status, Error)(decode(failure.message)) if status else None


def call(name: str, *arguments: object) -> None:
    error = attempt(name, *arguments)
    if error:
        raise error


def call_for_text(name: str, *arguments: object) -> str:
    text = c_void_p()
    call(name, *arguments, ctypes.byref(text))
    try:
        return decode(ctypes.string_at(text))
    finally:
        library.molrad_text_destroy(text)


def list_texts(name: str, *arguments: object) -> list[str]:
    """All that a function gives for the indices from 0, up to the first NULL."""
    texts: list[str] = []
    function, encoded = getattr(library, f"molrad_{name}"), list(map(encode, arguments))
    while (text := function(*encoded, len(texts))) is not None:
        texts.append(decode(text))
    return texts


def copy_array(values: c_void_p, count: int) -> Array:
    return np.frombuffer(ctypes.string_at(values, 8 * count), np.float64).copy()


def unmasked(values: ArrayLike, what: str) -> ArrayLike:
    """NumPy's conversions drop a mask, and leave whatever number lies under it."""
    rows = values if isinstance(values, (list, tuple)) else [values]
    if any(isinstance(row, np.ma.MaskedArray) and np.any(row.mask) for row in rows):
        raise InputError(f"{what}: some values are masked; say what they are, as by array.filled(value)")
    return values


def as_doubles(values: ArrayLike, dimensions: int, what: str) -> Array:
    array = np.asarray(unmasked(values, what), np.float64, order="C")
    if array.ndim != dimensions:
        raise InputError(f"{what}: the array's shape is {array.shape}; expected {dimensions} dimension(s)")
    return array


def version() -> str:
    return decode(library.molrad_version())


def describe_keys() -> str:
    return call_for_text("describe_keys")


def example_case(shape: str) -> str:
    return call_for_text("example_case", shape)
