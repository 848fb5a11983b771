"""Thermal radiation in combustion gases: molrad.h for Python, with NumPy arrays.

molrad.h states each call's contract. Numbers are SI, and indices count from 0.
"""

from ._case import Case
from ._flame import radiative_loss
from ._gas import Gas, describe_gas
from ._library import (Cancelled, ConvergenceError, Error, InputError, describe_keys, example_case,
                       version)
from ._result import Result, Study
from ._solver import Place, Solver

__version__ = version()

__all__ = ["Cancelled", "Case", "ConvergenceError", "Error", "Gas", "InputError", "Place", "Result",
           "Solver", "Study", "describe_gas", "describe_keys", "example_case", "radiative_loss", "version"]
