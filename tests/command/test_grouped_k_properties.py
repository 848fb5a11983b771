"""What must not matter to the default gas model, and what must add up, in random flames."""

import random
from math import pi

from fixed_resolution import FixedResolutionTest
from flames import STEP_WIDTH
from random_flames import AMBIENT, random_flames
from support import SIGMA, sampled
from test_gas_models import properties

MODEL = "grouped-k"
FLAMES = sampled(random_flames(rounds=2))
TOLERANCE = 0.005
TRACES = {"H2O": 1e-8, "CO2": 1e-9, "CO": 1e-8, "CH4": 1e-8, "soot": 1e-14}


class WhatMustNotMatter(FixedResolutionTest):
    def assert_same(self, changed, original, power=0):
        """`power` is what the change may rightly add to the gas's loss, or take from it."""
        self.assertAlmostEqual(changed["gas_loss"], original["gas_loss"], msg="loss",
                               delta=power + TOLERANCE * abs(original["gas_loss"]))
        self.assert_close(changed["probes"]["core"]["div_q"], original["probes"]["core"]["div_q"], TOLERANCE, "div q")

    def test_transparent_gas_beside_the_flame(self):
        """All walls are black and equally warm, so it does not matter how far away they are."""
        for flame in FLAMES:
            with self.subTest(flame.name):
                chance = random.Random(flame.name)
                edge = flame.points[-1]
                gap = edge * 2 * 25**chance.random()
                points = flame.points + [edge + STEP_WIDTH] + [edge + gap * share for share in (0.01, 0.1, 0.4, 1)]
                medium = flame.stepped(edge, flame.medium(), {"temperature": chance.choice([AMBIENT, AMBIENT, 1500])})
                self.assert_same(self.solve(flame.case(medium, points)), self.solve(flame.case()))

    def test_a_speck_of_hot_wall(self):
        """A slab has no patches; its counterpart is a mirror that hardly emits."""
        for flame in FLAMES:
            with self.subTest(flame.name):
                temperature = random.Random(flame.name).uniform(1500, 3000)
                if flame.shape == "slab":
                    case, name, area = flame.case(), "xmax", 1e-6
                    speck = {"emissivity": area}
                else:
                    radius = flame.width / 1000
                    case, name, area = flame.case(points=sorted([*flame.points, radius])), "speck", pi * radius**2
                    speck = {"part_of": "bottom", "where": f"r < {radius}"}
                cold, hot = (self.solve(case, {f"walls.{name}": {**speck, "temperature": each}})
                             for each in (AMBIENT, temperature))
                power = area * SIGMA * temperature**4
                self.assertLess(hot["walls"][name]["net_power"], cold["walls"][name]["net_power"] - power / 2)
                self.assert_same(hot, cold, power)

    def test_a_trace_of_another_absorber(self):
        for flame in FLAMES:
            medium = flame.medium()
            original = self.solve(flame.case())
            absent = [name for name in TRACES if name not in medium]
            for name in random.Random(flame.name).sample(absent, min(len(absent), 2)):
                with self.subTest(flame.name, trace=name):
                    self.assert_same(self.solve(flame.case({**medium, name: TRACES[name]})), original)


class WhatAddsUp(FixedResolutionTest):
    def test_planck_means_of_one_state(self):
        for flame in FLAMES[::2]:
            def planck_mean(**absorbers):
                found = properties({"gas.model": MODEL}, flame.peak, flame.width,
                                   pressure=f"{flame.atmospheres} atm", **absorbers)
                return found[MODEL]["planck_mean"]

            with self.subTest(flame.name):
                absorbers = {**flame.species, "soot": flame.soot}
                parts = [planck_mean(**{name: amount}) for name, amount in absorbers.items()]
                self.assertGreater(min(parts), 0)
                self.assert_close(planck_mean(**absorbers), sum(parts), TOLERANCE)

    def test_the_losses_of_a_thin_flame(self):
        """With 1e-7 of its absorbers, a flame takes back nothing of what it emits."""
        for flame in FLAMES[::3]:
            absorbers = flame.medium()
            temperature = absorbers.pop("temperature")

            def loss(*names):
                thinned = {name: f"1e-7*({absorbers[name]})" for name in names}
                return self.solve(flame.case({"temperature": temperature, **thinned}, wall_temperature=0))["gas_loss"]

            with self.subTest(flame.name):
                parts = [loss(name) for name in absorbers]
                self.assertGreater(min(parts), 0)
                self.assert_close(loss(*absorbers), sum(parts), TOLERANCE)

    def test_gas_with_soot_lies_between_either_alone_and_their_sum(self):
        """The flame has one temperature, as a cool layer of one absorber could rightly hide the other."""
        for flame in FLAMES[::3]:
            edge = flame.points[4]
            points = sorted([*flame.points, edge + STEP_WIDTH])

            def loss(**absorbers):
                medium = flame.stepped(edge, {"temperature": flame.peak, **absorbers},
                                       {"temperature": AMBIENT, **flame.air})
                return self.solve(flame.case(medium, points, wall_temperature=0))["gas_loss"]

            with self.subTest(flame.name):
                gas, soot = loss(**flame.species), loss(soot=flame.soot)
                both = loss(**flame.species, soot=flame.soot)
                self.assertGreater(both, (1 - TOLERANCE) * max(gas, soot))
                self.assertLess(both, (1 + TOLERANCE) * (gas + soot))
