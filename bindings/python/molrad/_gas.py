"""The radiative properties of one uniform state."""

from ctypes import byref, c_void_p

from ._case import Case
from ._library import call, call_for_text, copy_array, library, list_texts


class Gas:
    """Takes the case's keys of `medium` and `gas`, and geometry.length as the length of the path."""

    def __init__(self, state: Case) -> None:
        gas, absorption, weights = c_void_p(), c_void_p(), c_void_p()
        with state._use() as case:
            call("gas_create", case, byref(gas))
        try:
            count = library.molrad_gas_gray_gases(gas, byref(absorption), byref(weights))
            self.emissivity: float = library.molrad_gas_emissivity(gas)
            self.planck_mean: float = library.molrad_gas_planck_mean(gas)
            self.absorption = copy_array(absorption, count)
            self.weights = copy_array(weights, count)
            self.warnings = list_texts("gas_warning", gas.value or 0)
        finally:
            library.molrad_gas_destroy(gas)


def describe_gas(state: Case, as_json: bool = False) -> str:
    """The same by every model, side by side."""
    with state._use() as case:
        return call_for_text("describe_gas", case, int(as_json))
