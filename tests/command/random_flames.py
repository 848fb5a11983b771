"""Seeded synthetic flames in slabs and cylinders, on coarse grids."""

import itertools
import random

from flames import STEP_WIDTH

HUMID_AIR = {"H2O": 0.015, "CO2": 4e-4}
AMBIENT = 300  # K


class Flame:
    """A bell-shaped flame of some width, with air beyond it along `axis`, inside black walls."""

    def __init__(self, seed, shape, sooty, humid):
        self.name = f"{seed}: {shape}, {'sooty' if sooty else 'clean'}, {'humid' if humid else 'dry'}"
        self.shape, self.axis = shape, "x" if shape == "slab" else "r"
        chance = random.Random(seed)
        self.width = 0.02 * 25**chance.random()
        self.peak = chance.uniform(1400, 2400)
        self.atmospheres = chance.choice([1, 30**chance.random(), 30**chance.random(), 30])
        self.air = HUMID_AIR if humid else {}
        self.soot = 3e-8 * 100**chance.random()
        self.species = {name: most * chance.uniform(0.3, 1) for name, most in chance.choice([
            {"H2O": 0.35}, {"H2O": 0.2, "CO2": 0.12}, {"H2O": 0.2, "CO2": 0.12}, {"CO2": 0.6, "CO": 0.1},
            {"H2O": 0.18, "CO2": 0.08, "CO": 0.06, "CH4": 0.1}]).items()}
        self.absorbers = {**self.species, **({"soot": self.soot} if sooty else {})}
        self.centre = 3 * self.width if shape == "slab" else 0
        self.points = [self.width * i / 4 for i in range(25 if shape == "slab" else 13)]
        depth = 20**chance.random() * self.width
        self.points += [self.points[-1] + depth * share for share in (0.03, 0.1, 0.25, 0.5, 1)]
        self.length = 12 * self.width  # of a cylinder

    def bell(self, narrowing=1):
        along = f" - ((z - {self.length / 2})/{2 * self.width})^2" if self.shape == "cylinder" else ""
        return f"exp({narrowing}*(-(({self.axis} - {self.centre})/{self.width})^2{along}))"

    def medium(self):
        """Soot keeps to the hottest part, and the species spread wider than the heat."""
        fields = {name: f"{self.air.get(name, 0)} + {self.absorbers.get(name, 0)}*"
                        f"{self.bell(2 if name == 'soot' else 0.7)}" for name in {**self.air, **self.absorbers}}
        return {"temperature": f"{AMBIENT} + {self.peak - AMBIENT}*{self.bell()}", **fields}

    def case(self, medium=None, points=None, wall_temperature=AMBIENT):
        points = points or self.points
        if self.shape == "slab":
            geometry, at = {"length": points[-1], "grid": {"x": points}}, [self.centre]
        else:
            geometry = {"radius": points[-1], "length": self.length,
                        "grid": {"r": points, "z": [self.length * (i / 12) for i in range(13)]}}
            at = [0, self.length / 2]
        return {"geometry": {"shape": self.shape, **geometry},
                "medium": {"pressure": f"{self.atmospheres} atm", **(medium or self.medium())},
                "walls": {"all": {"temperature": wall_temperature}}, "probes": {"core": {"at": at}}}

    def stepped(self, edge, inside, outside):
        """A medium that steps just past a grid point. What a side lacks is 0 there."""
        return {name: f"if({self.axis} < {edge + STEP_WIDTH / 2}, {inside.get(name, 0)}, {outside.get(name, 0)})"
                for name in {**inside, **outside}}


def random_flames(rounds):
    """Each round has every combination of shape, soot and surroundings."""
    kinds = list(itertools.product(("slab", "cylinder"), (False, True), (False, True)))
    return [Flame(seed, *kind) for seed, kind in enumerate(kinds * rounds)]
