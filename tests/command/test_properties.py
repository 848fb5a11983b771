"""Laws that hold for any case, on seeded random ones of every geometry, method and gas model."""

import functools
import random
import re
from itertools import count, product

from fixed_resolution import FixedResolutionTest
from meshes import HYBRID, MIXED, TETRAHEDRA, TRIANGLES, geometry, moved
from support import MODELS, SIGMA, sampled

# The coordinates, of which the last is mirrored; and how the enclosure is meshed.
SHAPES = {
    "slab": ("x", None), "cylinder": ("rz", None), "plane": ("xy", None), "box": ("xyz", None),
    "triangles": ("xy", ("rectangle", {"n": 4, "cells": TRIANGLES})),
    "polygons": ("xy", ("rectangle", {"n": 4, "cells": MIXED})),
    "section": ("rz", ("section", {"nr": 3, "nz": 4, "length": 1})),
    "tetrahedra": ("xyz", ("box", {"n": 2, "cells": TETRAHEDRA})),
    "hybrid": ("xyz", ("box", {"n": 2, "cells": HYBRID})),
}
LINEAR_MODELS = ["constant", "planck-mean", "wsgg"]  # whose absorption is proportional to the pressure


@functools.cache
def stretch(lengths, mirrored):
    def move(*point):
        point = [value * length for value, length in zip(point, (*lengths, 1, 1))]
        if mirrored:
            point[len(lengths) - 1] = lengths[-1] - point[len(lengths) - 1]
        return point
    return move


class RandomCase:
    def __init__(self, seed, shape, method, model):
        draw = random.Random(seed)
        self.label, self.shape = (seed, shape, method, model), shape
        self.axes, self.meshing = SHAPES[shape]
        self.lengths = [round(draw.uniform(0.5, 2), 2) for _ in self.axes]
        self.points = [draw.randint(3, 6) for _ in self.axes]
        self.grading = draw.choice([1, 3])
        self.absorption = 10**draw.uniform(-2, 1)
        self.scattering = draw.choice([0, 0, 10**draw.uniform(-1, 0.5)])

        def field(low, high):
            """Between the bounds, in coordinates {x} and so on that run from 0 to 1."""
            phase = " + ".join(f"{draw.uniform(-3, 3):.2f}*{{{axis}}}" for axis in self.axes)
            return f"{(low + high) / 2} + {(high - low) / 2}*sin({draw.uniform(0, 6):.2f} + {phase})"

        gas, wall = draw.uniform(900, 1800), draw.uniform(500, 1800)
        self.hottest = max(gas, wall)
        self.medium = {"temperature": field(600, gas), "absorption": field(0.2, 1),
                       "asymmetry": draw.uniform(-0.3, 0.6) if method in ("mol", "sweep") else 0}
        if model != "constant":
            self.medium |= {"H2O": field(0.05, 0.2), "CO2": field(0.03, 0.1)}
        self.gas = {"model": model} | ({"gray_gases": 1 if model == "snbck" else 3} if model in ("slw", "wbck", "rcslw", "snbck") else {})
        self.wall = {"temperature": field(400, wall), "emissivity": draw.choice(["1", field(0.3, 1)])}
        self.symmetric_end = draw.random() < 0.3
        schemes = ["linear", "step"] + ["dmfs"] * (len(self.axes) == 3 and bool(self.meshing))
        self.solver = {"method": method, "tolerance": 1e-9, "quadrature": "2x2" if method == "dtm" else draw.choice(["S4", "S6", "2x2"])}
        self.rounding = 5e-5 if method == "dtm" else 1e-6  # dtm keeps its paths to 16 bits
        if method in ("mol", "sweep"):
            self.solver["scheme"] = draw.choice(schemes)

    def geometry(self, lengths, mirrored):
        if self.meshing:
            name, parameters = self.meshing
            path = moved(stretch(tuple(lengths), mirrored), name, **parameters)
            return geometry(path, unit="m", **({"axis": "y"} if name == "section" else {}))
        sizes = {"slab": {"length": lengths[0]}, "cylinder": {"radius": lengths[0], "length": lengths[-1]}}
        return {"points": self.points, "grading": self.grading,
                **({"shape": self.shape, **sizes[self.shape]} if self.shape in sizes else {"shape": "box", "size": lengths})}

    def case(self, scale=1, mirrored=False):
        lengths = [scale * length for length in self.lengths]
        shares = {axis: f"({axis}/{length})" for axis, length in zip(self.axes, lengths)}
        last = self.axes[-1]
        shares[last] = f"(1 - {shares[last]})" if mirrored else shares[last]
        medium = {key: str(value).format(**shares) for key, value in self.medium.items()}
        medium |= {"absorption": f"{self.absorption / scale}*({medium['absorption']})", "scattering": self.scattering / scale,
                   "pressure": 101325 / scale}
        walls = {"all": {key: value.format(**shares) for key, value in self.wall.items()}}
        if self.symmetric_end:  # a mesh's names move with it
            ends = ("bottom", "top") if "r" in self.axes else (f"{last}min", f"{last}max")
            walls[ends[mirrored and not self.meshing]] = {"type": "symmetry"}
        return {"geometry": self.geometry(lengths, mirrored), "medium": medium, "gas": self.gas, "walls": walls, "solver": self.solver}

    def in_order(self, rows, mirrored=False):
        """By position, as seen in a mirror if need be."""
        def position(row):
            *others, last = (row[axis] for axis in self.axes)
            return [round(value, 7) for value in (*others, self.lengths[-1] - last if mirrored else last)]
        return sorted(rows, key=position)


def random_cases(first_seed, models):
    """Each method on each geometry that it runs on, with the models in turn."""
    pairs = [(shape, method) for method, shape in product(("mol", "sweep", "dtm", "cvfem"), SHAPES)
             if method != "cvfem" or shape in ("plane", "triangles")]
    return sampled(RandomCase(seed, *pair, models[seed % len(models)]) for seed, pair in zip(count(first_seed), pairs))


class Properties(FixedResolutionTest):
    def test_energy_is_conserved_and_no_flux_exceeds_the_hottest_emitters(self):
        for drawn in random_cases(100, MODELS) + random_cases(203, MODELS):
            with self.subTest(drawn.label):
                summary, field, walls = self.solve_tables(drawn.case())
                self.assertLess(summary["energy_imbalance"], 1e-7)
                loss = sum(row["volume"] * row["div_q"] for row in field)
                exchange = sum(row["area"] * abs(row["net_flux"]) for row in walls)
                self.assertAlmostEqual(sum(row["area"] * row["net_flux"] for row in walls), loss, delta=1e-6 * exchange)
                self.assertLess(max(row["incident_flux"] for row in walls), 1.01 * SIGMA * drawn.hottest**4)

    def test_nearly_uniform_enclosures_stay_within_their_emitters(self):
        """Here the bounds are tight: every flux lies between those of 1000 and 1010 K."""
        for drawn in random_cases(300, MODELS):
            drawn.medium["temperature"] = re.sub(r".*\*sin", "1005 + 5*sin", drawn.medium["temperature"])
            drawn.wall["temperature"] = re.sub(r".*\*sin", "1005 + 5*sin", drawn.wall["temperature"])
            with self.subTest(drawn.label):
                fluxes = [row["incident_flux"] for row in self.solve_tables(drawn.case())[2]]
                self.assertLess(max(fluxes), 1.005 * SIGMA * 1010**4)
                self.assertGreater(min(fluxes), 0.995 * SIGMA * 1000**4)

    def test_a_mirrored_case_gives_the_mirrored_answer(self):
        for drawn in random_cases(400, MODELS):
            with self.subTest(drawn.label):
                _, field, walls = self.solve_tables(drawn.case())
                _, mirrored_field, mirrored_walls = self.solve_tables(drawn.case(mirrored=True))
                self.assert_same_column(drawn.in_order(mirrored_field, True), drawn.in_order(field), "div_q", drawn.rounding)
                self.assert_same_column(drawn.in_order(mirrored_walls, True), drawn.in_order(walls), "net_flux", drawn.rounding)

    def test_scaling_lengths_up_and_coefficients_down_changes_no_flux(self):
        for drawn in random_cases(500, LINEAR_MODELS):
            with self.subTest(drawn.label):
                _, field, walls = self.solve_tables(drawn.case())
                _, scaled_field, scaled_walls = self.solve_tables(drawn.case(scale=37))
                self.assert_same_column(scaled_walls, walls, "net_flux", drawn.rounding)
                self.assert_same_column(scaled_field, field, "incident_radiation", drawn.rounding)
