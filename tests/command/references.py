"""Answers for cases/reference/ and the thesis's cylinder, in the order of each file's probes.

They come from angular quadrature and backward Monte Carlo, which share nothing with discrete
ordinates. The Monte Carlo values, those with reflecting walls, have standard errors below 0.16 %.
"""

REFERENCE = {
    "cylinder-0.1": [44123.6, 43787.1, 43683.4, 8995.39, 10208.8, 10574.6],
    "cylinder-1": [265736, 244785, 239903, 61363.2, 67825.7, 69261.9],
    "cylinder-10": [38391.3, 14998.8, 14890.4, 115852, 116215, 116217],
    "gray-wall-cylinder": [20279.4, 32232.6],
    "cube": [123512, 31398.4],
}

# By asymmetry, from Monte Carlo, to 0.09 %; the wall probes hold incident fluxes.
SCATTERING_SLAB = {0: [-15996.7, 20332.2, 14288.1], 0.7: [-17405.7, 12342.3, 21372.7]}

# With snbck on the EM2C tables of 1997; the wall probes hold incident fluxes.
GRADED_CYLINDER = [90086.8, 265288, 441065, 18807.4, 50183.4, 88740.2, 24802.8, 26415.6, 26095.4]

THESIS_CYLINDER = {
    "gray": [16335.8, 15953.3, 10263.7, 11066.8],
    "slw": [8337.1, 7692.51, 8008.78, 8389.5],
    "wbck": [6979.57, 6336.4, 7170.34, 7478.27],
}

# For cases/energy/: temperatures of the gas, and incident fluxes on the walls.
ENERGY = {
    "wide-rectangle": [785.574, 840.514, 886.522, 31326.3, 21351.9],
    "tall-rectangle": [484.631, 564.74, 680.732, 5027.8, 5880.92],
    "furnace": [1057.72, 951.165, 871.49, 56345.4, 36418.5],
}

# The flux through the slab, and the temperature in its middle: by absorption coefficient, and by conductivity.
EQUILIBRIUM_SLAB = {0.1: (48678.5, 853.738), 1: (29418.9, 853.738), 5: (11039.1, 853.738)}
CONDUCTING_SLAB = {2.268: (32178.9, 845.564), 22.68: (43626, 803.241)}


def energy_errors(name, summary):
    """The largest relative errors of the temperatures and of the fluxes."""
    probes = list(summary["probes"].values())
    assert len(probes) == len(ENERGY[name])
    pairs = list(zip(probes, ENERGY[name]))
    return (max(abs(probe["temperature"] / exact - 1) for probe, exact in pairs if "div_q" in probe),
            max(abs(probe["incident_flux"] / exact - 1) for probe, exact in pairs if "div_q" not in probe))


def errors(summary, expected, wall_quantity="net_flux"):
    """The relative error of div q at each gas probe, and of the flux at each wall probe."""
    values = [probe["div_q" if "div_q" in probe else wall_quantity]
              for probe in summary["probes"].values()]
    assert len(values) == len(expected)
    return [value / exact - 1 for value, exact in zip(values, expected)]


def largest_error(name, summary):
    quantity = "incident_flux" if name == "gray-wall-cylinder" else "net_flux"
    return max(map(abs, errors(summary, REFERENCE[name], quantity)))
