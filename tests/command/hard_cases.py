"""The cases of default_cases/, which a fixed grid and fixed directions get wrong, with their right values.

VALUES maps each name to a function, as some values take time to find and one case needs a mesh.
"""

from math import asin, atan, cos, exp, pi, sin, sqrt, tan
from pathlib import Path

from exact_enclosures import midpoints
from exact_sources import Ball, Block, Disc, Layers, Rectangle, black
from known_answers import Known, wall_powers
from meshes import mesh

FOLDER = Path(__file__).with_name("default_cases")
RCSLW = {"gas.model": "rcslw"}  # the model of the reference values


def probes(quantity, **values):
    return {f"probes.{name}.{quantity}": value for name, value in values.items()}


def incident(**values):
    return probes("incident_flux", **values)


def view_factors(source, more=None, **places):
    return {"probes": incident(**{name: source.flux(*place) for name, place in places.items()}) | (more or {}),
            "powers": wall_powers(source), "flux": source.flux}


def tunnel():
    end = Rectangle([10, 1, 1], "xmin", [0, 0, 0], [0, 1, 1], 1200)
    return view_factors(end, probes("incident_radiation", g=end.incident_radiation([8, 0.5, 0.5])),
                        far=("xmax", [10, 0.5, 0.5]), r=("xmax", [8, 0.5, 0.5]), f4=("zmin", [4, 0.5, 0]))


def sphere_pole():
    """The mesh's facets make the spheres up to 0.07 % smaller."""
    flux = black(1000) / 4
    return {"probes": incident(pole=flux, d10=flux, d45=flux, eq=flux), "powers": {"walls.outer.net_power": 4 * pi * flux},
            "flux": lambda wall, _: flux * (wall == "outer"), "uniform": True, "uncertainty": 1e-3,
            "settings": {"geometry.file": str(mesh("shell-section"))}}


def fireball():
    ball = Ball([60, 100], [0, 50], 2, 1, 1300)
    return view_factors(ball, t10=("side", [10, 50]), t20=("side", [20, 50]))


def gauge_outside(steps=200):
    """By integrating the emissivity of the chords through the cylinder over a quarter of the view."""
    widest, highest = asin(0.3 / 2), atan(0.5 / 1.7)
    total = 0
    for azimuth in midpoints(0, widest, steps):
        middle, half = 2 * cos(azimuth), sqrt(0.3**2 - (2 * sin(azimuth))**2)
        for elevation in midpoints(0, highest, steps):
            chord = max(min(middle + half, 0.5 / tan(elevation)) - middle + half, 0) / cos(elevation)
            total += (1 - exp(-chord)) * cos(azimuth) * cos(elevation)**2
    share = 4 * total * widest * highest / (pi * steps**2)
    return {"probes": incident(gauge=black(300) + share * (black(1400) - black(300))), "uncertainty": 3e-4}


VALUES = {
    "cube-one-hot-wall": lambda: view_factors(Rectangle([1, 1, 1], "xmin", [0, 0, 0], [0, 1, 1], 1000),
                                              centre=("xmax", [1, 0.5, 0.5]), diagonal=("xmax", [1, 0.325, 0.325])),
    "plate-disc": lambda: view_factors(Disc([1, 1], 1, 1273.15), p=("bottom", [0, 0]), q=("bottom", [0.01, 0])),
    "small-hot-patch": lambda: view_factors(Rectangle([1, 1, 1], "zmin", [0.45, 0.45, 0], [0.55, 0.55, 0], 1500),
                                            above=("zmax", [0.5, 0.5, 1])),
    "hot-spot-formula": lambda: view_factors(Rectangle([2, 2, 2], "zmin", [0.9, 0.9, 0], [1.1, 1.1, 0], 1500),
                                             mid=("zmax", [1, 1, 2]), a=("zmax", [1.25, 1, 2]),
                                             b=("zmax", [1.4, 1.4, 2]), c=("zmax", [1.7, 1, 2])),
    "tunnel-far-end": tunnel,
    "sphere-pole": sphere_pole,
    "fireball": fireball,
    "gauge-outside": gauge_outside,
    "layer-in-clear-slab": lambda: view_factors(Layers([0, 1, 51], [1, 0], [1300, 0], [1, 1]),
                                                wall=("xmax", [51]), meter=("xmax", [50])),
    "small-heat-source": lambda: {"powers": {"energy.heat_source": 1600}},
    # A black cube. The gas lets a little through at its edges.
    "hot-block-as-gas": lambda: {"powers": {"gas_loss": 0.24 * black(1273.15)}, "uncertainty": 5e-3,
                                 "flux": Block([1, 1, 1], [0.4] * 3, [0.6] * 3, 1273.15).flux},
    # By integration along rays, to the digits given.
    "flare": lambda: {"probes": probes("net_flux", g0=671, g10=801, g20=614, g30=399, g45=200), "uncertainty": 3e-3},
    "small-flame": lambda: {"probes": probes("net_flux", mid=841), "powers": {"gas_loss": 42300}, "uncertainty": 2e-3},
    # By Monte Carlo. The uncertainty is two standard errors.
    "thin-gap": lambda: {"probes": incident(edge=9350), "uncertainty": 3e-3},
    "symmetry-gap": lambda: {"probes": incident(w=35962), "uncertainty": 1e-3},  # of the plane box
    "furnace-hot-roof": lambda: {"probes": incident(c=40150), "uncertainty": 7e-3, "settings": RCSLW},
    "pool-fire-coarse-grid": lambda: {"probes": probes("net_flux", b0=3886, b1=581), "uncertainty": 0.017,
                                      "settings": RCSLW},
    # On 401 × 121 points.
    "thin-jet": lambda: {"powers": {"gas_loss": 212}, "uncertainty": 3e-3, "settings": RCSLW},
}


def hard_case(name):
    return Known(FOLDER / f"{name}.yaml", **VALUES[name]())
