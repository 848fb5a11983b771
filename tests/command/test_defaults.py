"""With nothing set, results are right, and the estimate of their error holds.

The benchmark `defaults` runs all the cases of default_cases/ and 100 random ones. The quick ones are here, but for
those that test_small_sources.py, test_automatic_grid.py and test_narrow_gaps.py have.
"""

import csv
import json
from math import pi

from exact_sources import black
from hard_cases import hard_case
from known_answers import outcome_of
from meshes import HEXAHEDRA, TETRAHEDRA, geometry, mesh
from random_enclosures import kind_of, random_enclosure
from support import SANITIZED, SHARED_DATA, CommandTest, long_running, molrad, needs_data

# Quick ones, of different kinds.
SEEDS = (5, 2) if SANITIZED else (1, 2, 5, 14, 17, 26)


class DefaultsTest(CommandTest):
    def assert_right(self, known):
        outcome = outcome_of(known)
        self.assertTrue(outcome.is_within_limits, outcome)
        self.assertTrue(outcome.is_covered, outcome)
        self.assertGreaterEqual(outcome.least_flux, 0)
        self.assertLess(outcome.summary["energy_imbalance"], 1e-5)
        self.assertEqual(outcome.summary["warnings"], [])

    def assert_cases(self, *names):
        for name in names:
            with self.subTest(name):
                self.assert_right(hard_case(name))


class HardCases(DefaultsTest):
    def test_on_an_axis(self):
        self.assert_cases("plate-disc", "sphere-pole", "layer-in-clear-slab", "gauge-outside")

    @long_running
    def test_hot_walls_and_spots(self):
        self.assert_cases("cube-one-hot-wall", "small-hot-patch", "tunnel-far-end")

    @long_running
    def test_hot_gas(self):
        self.assert_cases("thin-gap", "hot-block-as-gas")

    @needs_data("gray_multid")
    @long_running
    def test_the_scattering_square_of_crosbie_and_schrenker(self):
        folder = SHARED_DATA / "gray_multid"
        with open(folder / "crosbie_schrenker.csv", encoding="utf-8") as file:
            published = {float(row["y_m"]): float(row["source_function"]) for row in csv.DictReader(file)}
        probes = self.solve(folder / "crosbie_schrenker.yaml", {"solver.threads": 1})["probes"]
        self.assertEqual(len(probes), len(published))
        for probe in probes.values():
            self.assert_close(probe["incident_radiation"] / (4 * black(1000)), published[probe["at"][1]], 0.03, probe)


class RandomCases(DefaultsTest):
    def test_seeds(self):
        for seed in SEEDS:
            with self.subTest(kind_of(seed), seed=seed):
                self.assert_right(random_enclosure(seed))

    @long_running
    def test_a_flame_that_is_smaller_than_the_cells_of_a_mesh(self):
        self.assert_right(random_enclosure(28))

    @long_running
    def test_the_dim_end_of_a_long_tube(self):
        self.assert_right(random_enclosure(24))


class SmallSpots(DefaultsTest):
    BOX = {"shape": "box", "size": [1, 1, 1]}
    SQUARE = "abs(x - 0.313) < 0.005 && abs(y - 0.72) < 0.005"

    def case(self, shape, walls):
        return {"geometry": shape, "medium": {"temperature": 0}, "walls": {"all": {"temperature": 0}, **walls},
                "solver": {"quadrature": "S4", "estimate": False}}

    def test_a_hundredth_of_the_wall_emits_its_power_on_any_grid_or_mesh(self):
        for shape in (self.BOX, self.BOX | {"points": 4},
                      *(geometry(mesh("box", cells=cells, n=3)) for cells in (HEXAHEDRA, TETRAHEDRA))):
            for inside, area in ((self.SQUARE, 1e-4), ("(x - 0.3)^2 + (y - 0.7)^2 < 0.005^2", pi * 0.005**2)):
                for name, wall in (("zmin", {"temperature": f"if({inside}, 1000, 0)"}),
                                   ("spot", {"part_of": "zmin", "where": inside, "temperature": 1000})):
                    with self.subTest((shape, wall)):
                        summary = self.solve(self.case(shape, {name: wall}))
                        self.assert_close(-summary["walls"][name]["net_power"], area * black(1000), 0.01)

    def test_monte_carlo_finds_the_power_of_a_wall_with_a_hot_spot(self):
        content = self.case(self.BOX, {"zmin": {"temperature": "if(abs(x - 0.3) < 5e-4 && abs(y - 0.7) < 5e-4, 1000, 0)"}})
        content["check"] = {"walls": True, "paths": 2e4}
        content["probes"] = {"p": {"at": [0.5, 0.5, 0.5]}}
        summary = json.loads(molrad("check", self.write(content), "--json").stdout)
        self.assert_close(-summary["walls"]["zmin"]["check"]["net_power"]["value"], 1e-6 * black(1000), 0.01)
