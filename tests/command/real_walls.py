"""Cases with spectral walls, specular walls and windows that have closed answers (Modest 2013)."""

import math

from meshes import geometry, mesh, new_path
from support import SIGMA

HOT, COLD = 1500, 600


def spectrum(*rows, header="wavelength (um),value"):
    """A key's value, for rows of a wavelength and a share."""
    path = new_path("spectrum.csv")
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", encoding="utf-8")
    return {"spectrum": str(path)}


def two_bands(cut, short, long):
    return spectrum((cut / 10, short), (cut, short), (cut, long), (cut * 10, long))


def band_powers(cut, temperature):
    """W/m² that a blackbody emits below and above a wavelength in µm, by Simpson's rule."""
    start, steps = 14387.77 / (cut * temperature), 2000
    values = [(x := start + 60 * i / steps)**3 * math.exp(-x) / -math.expm1(-x) for i in range(steps + 1)]
    share = 15 / math.pi**4 * 20 / steps * (values[0] + 4 * sum(values[1::2]) + 2 * sum(values[2::2]))
    return share * SIGMA * temperature**4, (1 - share) * SIGMA * temperature**4


def band_differences(cut, hot=HOT, cold=COLD):
    return [a - b for a, b in zip(band_powers(cut, hot), band_powers(cut, cold))]


def clear(shape, **walls):
    return {"geometry": shape, "medium": {"temperature": COLD}, "walls": walls}


def two_band_plates(cut=3.01, hot=HOT):
    """The case, and the flux into xmax. One plate emits where the other does not."""
    bands = (0.9, 0.2), (0.1, 0.7)
    case = clear({"shape": "slab", "length": 1, "points": 3},
                 xmin={"temperature": hot, "emissivity": two_bands(cut, *bands[0])},
                 xmax={"temperature": COLD, "emissivity": two_bands(cut, *bands[1])})
    return case, sum(drive / (1 / a + 1 / b - 1) for drive, a, b in zip(band_differences(cut, hot), *bands))


def window_between_plates(shape=None, specular=0):
    """The case, the flux into the cold plate, and that through the window. The plates are gray, and the window has 900 K.
    In each band, the radiosities of the four faces are iterated."""
    cut, plate, emissivities, transmissivities = 4, 0.7, (0.05, 0.85), (0.85, 0)
    case = clear(shape or geometry(mesh("shield")),
                 hot={"temperature": HOT, "emissivity": plate}, cold={"temperature": COLD, "emissivity": plate},
                 shield={"temperature": 900, "emissivity": two_bands(cut, *emissivities), "specular": specular,
                         "transmissivity": two_bands(cut, *transmissivities)}, all={"type": "symmetry"})
    for name in "hot", "cold", "shield":
        case["walls"][name]["type"] = "wall"
    gained = passed = 0
    for hot, pane, cold, e, t in zip(*(band_powers(cut, each) for each in (HOT, 900, COLD)), emissivities, transmissivities):
        from_hot = from_cold = to_hot = to_cold = 0
        for _ in range(100):
            from_hot, from_cold = plate * hot + (1 - plate) * to_hot, plate * cold + (1 - plate) * to_cold
            to_hot = e * pane + (1 - e - t) * from_hot + t * from_cold
            to_cold = e * pane + (1 - e - t) * from_cold + t * from_hot
        gained += plate * (to_cold - cold)
        passed += t * (from_hot - from_cold)
    return case, gained, passed


def concentric_cylinders(size, specular=1):
    """The case, and the flux into the outer one for each area of the inner. A specular outer wall returns all that it
    reflects of the inner's radiation, so the areas' ratio of 1/2 drops out."""
    inner, outer = 0.6, 0.3
    case = clear(geometry(mesh("annulus", size=size)), all={"specular": specular},
                 inner={"temperature": HOT, "emissivity": inner}, outer={"temperature": COLD, "emissivity": outer})
    return case, SIGMA * (HOT**4 - COLD**4) / (1 / inner + (1 if specular else 0.5) * (1 / outer - 1))
