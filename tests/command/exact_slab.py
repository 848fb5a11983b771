"""A gray slab, 1 m thick between cold black walls, whose emissive power is BASE (1 + sin πx).

Along each direction the transfer equation has a closed solution. It is written for the intensity's
shortfall from the blackbody's, so that it keeps its digits in opaque gas.
"""

from math import exp, pi, sin

from support import SIGMA

BASE = SIGMA * 1000.0**4


def case(absorption):
    return {
        "geometry": {"shape": "slab", "length": 1},
        "medium": {"temperature": "1000*(1 + sin(pi*x))^0.25", "absorption": absorption},
        "walls": {"all": {"temperature": 0}},
    }


def over_cosine(function, steps=4000):
    """∫ function(μ) dμ from 0 to 1, by the midpoint rule in μ^(1/3)."""
    roots = ((i + 0.5) / steps for i in range(steps))
    return sum(3 * root**2 * function(root**3) for root in roots) / steps


def div_q(absorption, x):
    def shortfall(cosine):
        t = absorption / cosine
        at_wall = 1 - pi * t / (t * t + pi * pi)
        return (2 * pi * pi * sin(pi * x) / (t * t + pi * pi)
                + at_wall * (exp(-t * x) + exp(-t * (1 - x))))

    return 2 * absorption * BASE * over_cosine(shortfall)


def wall_flux(absorption):
    def arriving(cosine):
        t = absorption / cosine
        return cosine * (1 - exp(-t) + (1 + exp(-t)) * pi * t / (t * t + pi * pi))

    return 2 * BASE * over_cosine(arriving)
