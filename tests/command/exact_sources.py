"""Closed answers for one source in a clear enclosure with cold black walls, and for layered gray slabs.

A source gives `flux(wall, point)`, the incident flux in W/m², and `powers()`, the net power of each wall in W.
The view factors are those of Modest, Radiative Heat Transfer, appendix D.
"""

from dataclasses import dataclass
from math import atan2, dist, exp, hypot, pi, prod, sqrt

from exact_enclosures import midpoints
from exact_slab import over_cosine
from support import SIGMA


def black(temperature):
    return SIGMA * temperature**4


def box_walls(size):
    """Each wall's axis and its place on that axis."""
    return {"xyz"[axis] + end: (axis, place) for axis, length in enumerate(size)
            for end, place in (("min", 0), ("max", length))}


def dot(a, b):
    return sum(p * q for p, q in zip(a, b))


def cross(a, b):
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def corners(point, low, high):
    """From a point to those of a rectangle, which is flat on the axis where low and high agree."""
    first = next(axis for axis in range(3) if low[axis] != high[axis])
    return [[(one if axis == first else other)[axis] - point[axis] for axis in range(3)]
            for one, other in ((low, low), (high, low), (high, high), (low, high))]


def rectangle_view(point, axis, low, high):
    """Lambert's contour integral, from a surface that is normal to the axis."""
    rays = corners(point, low, high)
    total = 0
    for a, b in zip(rays, rays[1:] + rays[:1]):
        normal = cross(a, b)
        if normal[axis]:
            total += atan2(hypot(*normal), dot(a, b)) * normal[axis] / hypot(*normal)
    return abs(total) / (2 * pi)


def solid_angle(point, low, high):
    """Of a rectangle, as two triangles (Van Oosterom and Strackee, 1983)."""
    a, *others = ([part / hypot(*ray) for part in ray] for ray in corners(point, low, high))
    return sum(2 * atan2(abs(dot(a, cross(b, c))), 1 + dot(a, b) + dot(b, c) + dot(c, a))
               for b, c in zip(others, others[1:]))


def wall_corners(size, wall):
    axis, place = box_walls(size)[wall]
    return tuple([place if i == axis else end[i] for i in range(3)] for end in ((0, 0, 0), size))


def graded_points(low, high, count=24):
    """Places and weights for a mean. They crowd at the ends, where a view factor changes fast."""
    if low == high:
        return [(low, 1)]
    return [(low + (high - low) * t**3 * (10 - 15 * t + 6 * t * t), 30 * (t * (1 - t))**2 / count)
            for t in midpoints(0, 1, count)]


@dataclass
class Rectangle:
    """A black part of one wall of a box, between two corners."""
    size: list
    wall: str
    low: list
    high: list
    temperature: float

    def flux(self, wall, point):
        view = 0 if wall == self.wall else rectangle_view(point, box_walls(self.size)[wall][0], self.low, self.high)
        return black(self.temperature) * view

    def incident_radiation(self, point):
        return black(self.temperature) * solid_angle(point, self.low, self.high) / pi

    def powers(self):
        """By reciprocity, of the other walls."""
        power = black(self.temperature) * prod(b - a for a, b in zip(self.low, self.high) if a != b)
        xs, ys, zs = map(graded_points, self.low, self.high)
        axis = box_walls(self.size)[self.wall][0]
        ends = {wall: wall_corners(self.size, wall) for wall in box_walls(self.size) if wall != self.wall}
        return {wall: power * sum(u * v * w * rectangle_view((x, y, z), axis, *ends[wall])
                                  for x, u in xs for y, v in ys for z, w in zs) for wall in ends}


@dataclass
class Block:
    """A black body in a box, between two corners."""
    size: list
    low: list
    high: list
    temperature: float

    def flux(self, wall, point):
        seen = [[[end[axis] if i == axis else corner[i] for i in range(3)] for corner in (self.low, self.high)]
                for axis in range(3) for end, sign in ((self.low, -1), (self.high, 1))
                if sign * (point[axis] - end[axis]) > 0]
        return black(self.temperature) * sum(rectangle_view(point, box_walls(self.size)[wall][0], *side) for side in seen)


@dataclass
class Strip:
    """A black part of ymin in a plane box, from x = low to high."""
    size: list
    low: float
    high: float
    temperature: float

    def flux(self, wall, point):
        if wall == "ymin":
            return 0
        along = 1 - box_walls(self.size)[wall][0]
        first, last = (((x, 0)[along] - point[along]) / dist((x, 0), point) for x in (self.low, self.high))
        return black(self.temperature) * abs(last - first) / 2

    def powers(self):
        """By Hottel's crossed strings."""
        width, height = self.size
        a, b = (self.low, 0), (self.high, 0)
        return {wall: black(self.temperature) * abs(dist(a, c) + dist(b, d) - dist(a, d) - dist(b, c)) / 2
                for wall, c, d in (("xmin", (0, 0), (0, height)), ("ymax", (0, height), (width, height)),
                                   ("xmax", (width, 0), (width, height)))}


@dataclass
class Disc:
    """A black disc in the middle of a cylinder's top. `size` is the cylinder's radius and length."""
    size: list
    radius: float
    temperature: float

    def flux(self, wall, point):
        if wall == "top":
            return 0
        r, depth = point[0], self.size[1] - point[1]
        squares = depth**2 + r**2 + self.radius**2
        root = sqrt(squares**2 - (2 * self.radius * r)**2)
        view = depth / (2 * r) * (squares / root - 1) if wall == "side" else (1 - (squares - 2 * self.radius**2) / root) / 2
        return black(self.temperature) * view

    def powers(self):
        squares = self.radius**2 + self.size[0]**2 + self.size[1]**2
        facing = pi / 2 * (squares - sqrt(squares**2 - (2 * self.radius * self.size[0])**2))
        return {"bottom": black(self.temperature) * facing, "side": black(self.temperature) * (pi * self.radius**2 - facing)}


@dataclass
class Ball:
    """A sphere of uniform gray gas, in a box or on a cylinder's axis. Outside it, it acts as a point source."""
    size: list
    centre: list
    radius: float
    absorption: float
    temperature: float

    def power(self):
        thickness = self.absorption * self.radius
        emissivity = 1 - (1 - (1 + 2 * thickness) * exp(-2 * thickness)) / (2 * thickness**2)
        return 4 * pi * self.radius**2 * emissivity * black(self.temperature)

    def flux(self, wall, point):
        axis = box_walls(self.size)[wall][0] if len(self.size) == 3 else int(wall != "side")
        return self.power() * abs(point[axis] - self.centre[axis]) / (4 * pi * dist(point, self.centre)**3)

    def powers(self):
        if len(self.size) == 3:
            return {wall: self.power() * solid_angle(self.centre, *wall_corners(self.size, wall)) / (4 * pi)
                    for wall in box_walls(self.size)}
        down, up = (height / hypot(height, self.size[0]) for height in (self.centre[1], self.size[1] - self.centre[1]))
        return {wall: self.power() * share / 2 for wall, share in (("bottom", 1 - down), ("top", 1 - up), ("side", down + up))}


def exponential_integral(order, thickness):
    return over_cosine(lambda cosine: cosine**(order - 2) * exp(-thickness / cosine), 2000)


class Layers:
    """Uniform gray layers between cold gray walls (Modest, chapter 14). `edges` run from wall to wall."""

    def __init__(self, edges, absorptions, temperatures, emissivities):
        self.layers = list(zip(edges, edges[1:], absorptions, temperatures))
        self.length = edges[-1]
        self.emissivities = dict(zip(("xmin", "xmax"), emissivities))
        left, right = (self.from_gas(3, x) for x in (0, self.length))
        passed = 2 * exponential_integral(3, self.depth(self.length))
        to_right, to_left = (passed * (1 - emissivity) for emissivity in emissivities)
        self.incident = {"xmin": (left + to_left * right) / (1 - to_left * to_right),
                         "xmax": (right + to_right * left) / (1 - to_left * to_right)}

    def depth(self, x):
        return sum(absorption * max(min(x, high) - low, 0) for low, high, absorption, _ in self.layers)

    def from_gas(self, order, x):
        """Order 3 gives a wall's flux, and order 2 the incident radiation."""
        def weight(place):
            return exponential_integral(order, abs(self.depth(place) - self.depth(x)))

        return 2 * sum(black(temperature) * (2 * weight(min(max(x, low), high)) - weight(low) - weight(high))
                       for low, high, _, temperature in self.layers)

    def flux(self, wall, point):
        return self.incident[wall]

    def incident_radiation(self, point):
        x, = point
        return self.from_gas(2, x) + 2 * sum(
            (1 - self.emissivities[wall]) * self.incident[wall] * exponential_integral(2, abs(self.depth(end) - self.depth(x)))
            for wall, end in (("xmin", 0), ("xmax", self.length)))

    def powers(self):
        return {wall: self.emissivities[wall] * flux for wall, flux in self.incident.items()}
