"""Seeded random cases with closed answers. They set nothing but the problem.

Sources span from 1/100 of the enclosure's width to all of it, and ducts are up to 20 times as long as wide.
"""

import random
from math import cos, exp, log, pi, sin

from exact_sources import Ball, Disc, Layers, Rectangle, Strip, black, box_walls
from known_answers import Known, wall_powers
from meshes import HEXAHEDRA, QUADRILATERALS, TETRAHEDRA, TRIANGLES, geometry, mesh

COLD = {"all": {"temperature": 0}}
CLEAR = {"temperature": 0}


class Draw(random.Random):
    def between(self, low, high):
        return float(f"{self.uniform(low, high):.5g}")

    def scale(self, low, high):
        """Even in the logarithm."""
        return float(f"{exp(self.uniform(log(low), log(high))):.3g}")

    def temperature(self):
        return self.randrange(800, 2000)

    def box(self, axes):
        """Half of them are ducts."""
        width = self.scale(0.2, 5)
        size = [round(width * self.uniform(1, 1.5), 2) for _ in range(axes)]
        if self.random() < 0.5:
            size[self.randrange(axes)] = round(min(size) * self.scale(2, 20), 2)
        return size

    def cylinder(self):
        radius = self.scale(0.1, 3)
        return [radius, round(2 * radius * self.scale(0.5, 20), 2)]

    def span(self, length, width):
        low = self.between(0, length - width) if width < length else 0
        return low, min(round(low + width, 8), length)

    def point(self, size, axis=None, place=None):
        return [place if i == axis else self.between(0.05 * length, 0.95 * length) for i, length in enumerate(size)]

    def places(self, size, walls):
        """Three points on the walls, which are given by their axis and place."""
        return [(wall, self.point(size, *walls[wall])) for wall in self.choices(list(walls), k=3)]


def cylinder_walls(size):
    return {"side": (0, size[0]), "bottom": (1, 0), "top": (1, size[1])}


def box_shape(draw, size, is_mesh):
    """Also whether its faces are those of a grid."""
    if not is_mesh:
        return {"shape": "box", "size": size}, True
    cells = draw.choice((HEXAHEDRA, TETRAHEDRA))
    path = mesh("box", lx=size[0], ly=size[1], lz=size[2], cells=cells, n=16 if cells == HEXAHEDRA else 10)
    return geometry(path), cells == HEXAHEDRA


def cylinder_shape(draw, size, is_mesh):
    if not is_mesh:
        return {"shape": "cylinder", "radius": size[0], "length": size[1]}, True
    path = mesh("section", radius=size[0], length=size[1], nr=16, nz=48, cells=draw.choice((TRIANGLES, QUADRILATERALS)))
    return geometry(path, axis="y"), True


def known(source, shape, has_grid_faces, medium, walls, places, powers=None, in_gas=None):
    probes = {f"p{i}": {"wall": wall, "at": point} for i, (wall, point) in enumerate(places)}
    values = {f"probes.p{i}.incident_flux": source.flux(*place) for i, place in enumerate(places)}
    if in_gas:
        probes["gas"] = {"at": in_gas}
        values["probes.gas.incident_radiation"] = source.incident_radiation(in_gas)
    return Known({"geometry": shape, "medium": medium, "walls": walls, "probes": probes}, values,
                 wall_powers(source) | (powers or {}), source.flux if has_grid_faces else None)


def hot_part(draw, wall, inside, temperature, is_whole, is_mesh):
    """A patch of a mesh is made of whole faces, so only a formula gives it the exact size."""
    if is_whole:
        return COLD | {wall: {"temperature": temperature}}
    if is_mesh or draw.random() < 0.5:
        return COLD | {wall: {"temperature": f"if({inside}, {temperature}, 0)"}}
    return COLD | {f"{wall}_patch": {"part_of": wall, "where": inside, "temperature": temperature}}


def rectangle(draw, is_mesh=False):
    size = draw.box(3)
    walls = box_walls(size)
    wall = draw.choice(list(walls))
    axis, place = walls.pop(wall)
    is_whole, width = draw.random() < 0.3, min(size) * draw.scale(0.01, 1)
    low, high = zip(*((place, place) if i == axis else draw.span(length, length if is_whole else width)
                      for i, length in enumerate(size)))
    source = Rectangle(size, wall, low, high, draw.temperature())
    inside = " && ".join(f"{name} > {a} && {name} < {b}" for name, a, b in zip("xyz", low, high) if a != b)
    return known(source, *box_shape(draw, size, is_mesh), CLEAR,
                 hot_part(draw, wall, inside, source.temperature, is_whole, is_mesh), draw.places(size, walls),
                 in_gas=draw.point(size))


def strip(draw):
    size = draw.box(2)
    walls = box_walls(size)
    del walls["ymin"]
    source = Strip(size, *draw.span(size[0], min(size) * draw.scale(0.01, 1)), draw.temperature())
    return known(source, *box_shape(draw, size, False), CLEAR,
                 hot_part(draw, "ymin", f"x > {source.low} && x < {source.high}", source.temperature, False, False),
                 draw.places(size, walls))


def disc(draw, is_mesh=False):
    size = draw.cylinder()
    walls = cylinder_walls(size)
    del walls["top"]
    is_whole = draw.random() < 0.3
    source = Disc(size, size[0] if is_whole else draw.scale(0.01 * size[0], size[0]), draw.temperature())
    return known(source, *cylinder_shape(draw, size, is_mesh), CLEAR,
                 hot_part(draw, "top", f"r < {source.radius}", source.temperature, is_whole, is_mesh),
                 draw.places(size, walls))


def ball(draw, is_round, is_mesh=False):
    """Its optical radius is between 0.03 and 30."""
    size = draw.cylinder() if is_round else draw.box(3)
    width = min(2 * size[0], size[1]) if is_round else min(size)
    radius = draw.scale(0.005 * width, 0.35 * width)
    gap = radius + 0.1 * width
    centre = [0 if is_round and i == 0 else draw.between(gap, length - gap) for i, length in enumerate(size)]
    source = Ball(size, centre, radius, draw.scale(0.03 / radius, 30 / radius), draw.temperature())
    inside = " + ".join(f"({name} - {at})^2" for name, at in zip("rz" if is_round else "xyz", centre)) + f" < {radius}^2"
    medium = {"temperature": f"if({inside}, {source.temperature}, 0)", "absorption": f"if({inside}, {source.absorption}, 0)"}
    return known(source, *(cylinder_shape if is_round else box_shape)(draw, size, is_mesh), medium, COLD,
                 draw.places(size, cylinder_walls(size) if is_round else box_walls(size)), {"gas_loss": source.power()})


def layers(draw):
    """Two to five, each with an optical thickness between 0.01 and 10."""
    edges = [0]
    for _ in range(draw.randint(2, 5)):
        edges.append(round(edges[-1] + draw.scale(0.01, 1), 5))
    absorptions = [draw.scale(0.01 / (high - low), 10 / (high - low)) for low, high in zip(edges, edges[1:])]
    temperatures = [draw.randrange(300, 2000) for _ in absorptions]
    source = Layers(edges, absorptions, temperatures, [draw.choice((1, draw.between(0.2, 1))) for _ in range(2)])

    def formula(values):
        return "".join(f"if(x < {edge}, {value}, " for edge, value in zip(edges[1:-1], values)) \
            + str(values[-1]) + ")" * (len(values) - 1)

    return known(source, {"shape": "slab", "length": edges[-1]}, True,
                 {"temperature": formula(temperatures), "absorption": formula(absorptions)},
                 {wall: {"temperature": 0, "emissivity": value} for wall, value in source.emissivities.items()},
                 [("xmin", [0]), ("xmax", edges[-1:])], {"gas_loss": sum(source.powers().values())}, draw.point(edges[-1:]))


def concentric_spheres(draw):
    """Gray, with clear gas between them (Modest, chapter 5). The facets make each up to 0.07 % smaller."""
    radius, temperature = draw.scale(0.01, 0.8), draw.temperature()
    inner, outer = draw.between(0.2, 1), draw.between(0.2, 1)
    net = black(temperature) / (1 / inner + radius**2 * (1 / outer - 1))
    fluxes = {"inner": black(temperature) - net / inner, "outer": net * radius**2 / outer}
    angles = [draw.uniform(0, pi) for _ in range(3)]
    return Known({"geometry": geometry(mesh("shell-section", inner=radius, inner_size=0.08 * radius, outer_size=0.08), axis="y"),
                  "medium": CLEAR, "walls": {"inner": {"temperature": temperature, "emissivity": inner},
                                             "outer": {"temperature": 0, "emissivity": outer}},
                  "probes": {f"p{i}": {"wall": "outer", "at": [sin(a), cos(a)]} for i, a in enumerate(angles)}},
                 {f"probes.p{i}.incident_flux": fluxes["outer"] for i in range(3)},
                 {"walls.outer.net_power": 4 * pi * radius**2 * net}, lambda wall, _: fluxes[wall], True, 1e-3)


KINDS = {
    "rectangle in a box": rectangle,
    "strip in a plane": strip,
    "disc in a cylinder": disc,
    "gas sphere in a box": lambda draw: ball(draw, False),
    "gas sphere in a cylinder": lambda draw: ball(draw, True),
    "layered slab": layers,
    "rectangle, mesh": lambda draw: rectangle(draw, True),
    "disc, mesh": lambda draw: disc(draw, True),
    "gas sphere, mesh": lambda draw: ball(draw, draw.random() < 0.5, True),
    "concentric spheres, mesh": concentric_spheres,
}


def kind_of(seed):
    return list(KINDS)[seed % len(KINDS)]


def random_enclosure(seed):
    return KINDS[kind_of(seed)](Draw(seed))
