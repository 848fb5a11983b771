"""A lean methane flame, diluted with CO2, iterated with its radiation. It needs Cantera 3.

Cantera's energy equation takes no source from Python, but its chemistry does. So two copies of N2 join the mechanism,
in traces. SINK has a vast enthalpy of formation, and forms at the rate that takes up the loss. A rate sees only the
state of the gas, so MARKER forms at a constant rate, and its ratio to N2 tells how far the gas has come.
That works in free and burner flames with N2, where the gas flows one way.
"""

from typing import Any, Callable

import cantera as ct
import numpy as np
from numpy.typing import NDArray

import molrad

Array = NDArray[np.float64]

SINK_ENTHALPY = 1e16  # J/kmol; a loss of 1000 K then needs a mass fraction of 3e-9
MARKER_RATE = 1e-5  # kmol/(m³ s); it leaves a mass fraction of about 1e-4


class Last:
    """The flame of the last iteration: its marker, temperature in K and loss in W/m³."""

    marker: Array = np.zeros(1)
    temperature: Array = np.ones(1)
    loss: Array = np.zeros(1)


class SinkData(ct.ExtensibleRateData):
    def update(self, gas: Any) -> bool:
        fractions = gas.Y
        self.marker, self.temperature = fractions[-1] / max(fractions[gas.species_index("N2")], 1e-9), gas.T
        return True


@ct.extension(name="radiative-sink", data=SinkData)
class SinkRate(ct.ExtensibleRate):
    def set_parameters(self, params: Any, units: Any) -> None:
        """It has none."""

    def eval(self, data: Any) -> float:
        """A loss falls with the temperature as T⁴ does, or else a long domain would cool too far in one iteration."""
        loss = float(np.interp(data.marker, Last.marker, Last.loss))
        temperature = float(np.interp(data.marker, Last.marker, Last.temperature))
        return float(loss + 4 * max(loss, 0) * (data.temperature / temperature - 1)) / SINK_ENTHALPY


def gas_with_sink(mechanism: str) -> Any:
    plain = ct.Solution(mechanism)
    nitrogen = plain.species("N2").input_data
    for coefficients in nitrogen["thermo"]["data"]:
        coefficients[-1] -= 100  # so little entropy that the first guess, an equilibrium, has no marker
    sink = {"model": "constant-cp", "h0": SINK_ENTHALPY, "cp0": 3.5 * ct.gas_constant}
    species = [ct.Species.from_dict({**nitrogen, "name": "SINK", "thermo": sink}),
               ct.Species.from_dict({**nitrogen, "name": "MARKER"})]
    gas = ct.Solution(thermo="ideal-gas", kinetics="gas", transport_model="mixture-averaged",
                      species=plain.species() + species, reactions=plain.reactions())
    for reaction in ({"equation": "N2 => SINK", "orders": {"N2": 0}, "type": "radiative-sink"},
                     {"equation": "N2 => MARKER", "orders": {"N2": 0}, "rate-constant": [MARKER_RATE, 0, 0]}):
        gas.add_reaction(ct.Reaction.from_dict(reaction, gas))
    return gas


def adiabatic_flame(mechanism: str, reactants: str, width: float) -> Any:
    Last.loss = np.zeros_like(Last.loss)
    gas = gas_with_sink(mechanism)
    gas.TPX = 300, ct.one_atm, reactants
    flame = ct.FreeFlame(gas, width=width)
    flame.set_refine_criteria(ratio=3, slope=0.1, curve=0.2)
    flame.solve(loglevel=0, auto=True)
    return flame


def iterate(flame: Any, loss_of: Callable[[Any], Array], tolerance: float = 0.05) -> int:
    """Until no temperature changes by more than the tolerance, in K. Returns the number of iterations."""
    for iteration in range(1, 31):
        grid, temperature = flame.grid, flame.T
        marker = flame.Y[-1] / flame.Y[flame.gas.species_index("N2")]
        # The outlet only repeats its neighbour's state.
        Last.marker, Last.temperature, Last.loss = marker[:-1], temperature[:-1], loss_of(flame)[:-1]
        flame.solve(loglevel=0)
        if len(flame.grid) == len(grid) and np.max(np.abs(flame.T - temperature)) < tolerance:
            return iteration
    raise RuntimeError("the flame and its radiation did not converge")


def main() -> Any:
    flame = adiabatic_flame("gri30.yaml", "CH4: 0.8, O2: 2, N2: 6, CO2: 1.5", width=0.05)
    print(f"adiabatic flame speed: {100 * flame.velocity[0]:.3f} cm/s")
    print(f"adiabatic outlet temperature: {flame.T[-1]:.1f} K")
    print(f"iterations: {iterate(flame, molrad.radiative_loss)}")
    print(f"flame speed with radiation: {100 * flame.velocity[0]:.3f} cm/s")
    print(f"outlet temperature with radiation: {flame.T[-1]:.1f} K")
    return flame


if __name__ == "__main__":
    main()
