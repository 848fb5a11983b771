"""Many patches, and the search that finds them."""

import os
import signal
import subprocess
import time
from math import pi, sqrt

from fixed_resolution import FixedResolutionTest
from support import long_running, unwrapped


def with_patches(geometry, parent, conditions):
    return {"geometry": geometry, "medium": {"temperature": 1000, "absorption": 1}, "solver": {"quadrature": "S4", "method": "sweep"},
            "walls": {"all": {"temperature": 300},
                      **{f"p{i}": {"part_of": parent, "where": where} for i, where in enumerate(conditions)}}}


def cylinder(points):
    return {"shape": "cylinder", "radius": 0.5, "length": 3, "points": points}


class Search(FixedResolutionTest):
    def test_no_form_of_condition_loses_any_of_its_area(self):
        disc = pi * 0.3**2
        areas = {"x > 0.2 && x <= 0.6 && 0.1 < y && y < 0.6": 0.2, "abs(x - 0.5) < 0.2": 0.4, "x < 0.1 || x >= 0.8": 0.3,
                 "(x-0.5)^2 + (y-0.4)^2 < 0.3^2": disc, "sqrt((x-0.5)^2 + (y - 0.4)^2) < 3D-1": disc,
                 "-(x - 0.5)^2 > -0.04": 0.4, "-x^2 + 0.25 > 0": 0.5, "x*x - x + 0.21 < 0": 0.4, "1/(x + 1) < 0.8": 0.75,
                 "1/(x - 0.25) > 2": 0.5, "x/-2 > -0.2": 0.4, "2^2^x < 3": 0.664449, "x^2.5 < 0.25": 0.574349,
                 "x^-1 > 4": 0.25, "sin(pi*x) > 0.5 && y < 0.5": 1 / 3, "1 - (x < 0.3)": 0.7, "(x < 0.3)*(y < 0.5)": 0.15,
                 "(x < 0.3) == 0": 0.7, "if(x < 0.3, 0, y < 0.5)": 0.35, "min(x, y) > 0.5": 0.25, "x + y < 1": 0.5,
                 "x < 0.2 || y < 0.5 && x > 0.8": 0.3, "x - -0.1 < 0.5": 0.4, "x^2 < 0.5": sqrt(0.5)}
        for where, area in areas.items():
            with self.subTest(where):
                case = with_patches({"shape": "box", "size": [1, 1, 1], "points": [8, 8, 2]}, "zmin", [where])
                self.assert_close(self.solve(case)["walls"]["p0"]["area"], area, 3e-3)

    def test_the_last_patch_wins_and_patches_nest_in_any_order(self):
        case = with_patches(cylinder(7), "side", ["z < 2", "z < 1", "z > 0.5 && z < 1.5"])
        case["walls"] = {"inner": {"part_of": "p2", "where": "z < 0.75"}, **case["walls"]}
        walls = self.solve(case)["walls"]
        for name, length in {"side": 1, "p0": 0.5, "p1": 0.5, "p2": 0.75, "inner": 0.25}.items():
            self.assert_close(walls[name]["area"], pi * length, 1e-6, name)


class Thousands(FixedResolutionTest):
    @long_running
    def test_every_ring_gets_its_area(self):
        rings = [f"z >= {i / 1000} && z < {(i + 1) / 1000}" for i in range(3000)]
        walls = self.solve(with_patches(cylinder([3, 2001]), "side", rings))["walls"]
        for i in range(3000):
            self.assert_close(walls[f"p{i}"]["area"], pi / 1000, 5e-3)

    def test_a_signal_stops_the_set_up(self):
        """No box bounds these conditions, so cutting the faces would take many minutes."""
        rings = [f"abs(sin(z/2) - {i / 3000}) < {1 / 6000}" for i in range(3000)]
        program, environment = unwrapped(os.environ["MOLRAD"])
        with subprocess.Popen([program, "run", self.write(with_patches(cylinder([3, 20001]), "side", rings))],
                              env=os.environ | environment, stderr=subprocess.DEVNULL) as process:
            try:
                time.sleep(2)
                process.terminate()
                self.assertEqual(process.wait(60), -signal.SIGTERM)
            finally:
                process.kill()
