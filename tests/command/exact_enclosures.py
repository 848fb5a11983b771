"""Exact answers for gray gas at 1200 K in the black cylinder and sphere of Joseph et al. (2005).

In isothermal gas the intensity falls short of the blackbody's by exp(-κs) of the wall's shortfall,
s being the distance to the wall. What remains is a quadrature over directions.
"""

import functools
from math import cos, exp, pi, sqrt

from support import SIGMA

RADIUS, LENGTH = 0.5, 3
CONTRAST = SIGMA * (1200.0**4 - 300.0**4)


def midpoints(low, high, count):
    return [low + (high - low) * (i + 0.5) / count for i in range(count)]


def distance(across, cosine, z):
    """To the wall from height z, at this cosine to the axis, where the chord in plan is `across`."""
    return min(across / sqrt(1 - cosine**2), (LENGTH - z if cosine > 0 else z) / abs(cosine))


@functools.cache
def axis_div_q(absorption, z, steps=4000):
    return 4 * absorption * CONTRAST * sum(
        exp(-absorption * distance(RADIUS, cosine, z)) for cosine in midpoints(-1, 1, steps)) / steps


@functools.cache
def side_net_flux(absorption, z, steps=100):
    total = sum(sqrt(1 - cosine**2) * cos(azimuth)
                * (1 - exp(-absorption * distance(2 * RADIUS * cos(azimuth), cosine, z)))
                for cosine in midpoints(-1, 1, 6 * steps) for azimuth in midpoints(0, pi / 2, steps))
    return 2 * CONTRAST * total / (6 * steps**2)


def sphere_div_q(absorption):
    """At the centre of the sphere of radius 1 m."""
    return 4 * absorption * CONTRAST * exp(-absorption)


def graded_sphere_div_q(absorption):
    """The same where the emissive power falls as 1 - r² to the wall's (their eq. 27 and 28)."""
    return 8 * CONTRAST * (1 - (1 + absorption) * exp(-absorption)) / absorption
