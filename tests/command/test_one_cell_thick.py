"""A wedge or a slab of one cell between symmetry planes or periodic sides is solved as a section or a plane."""

import math

from fixed_resolution import FixedResolutionTest
from meshes import QUADRILATERALS, TRIANGLES, geometry, mesh, moved, tilt
from support import SIGMA, molrad

SYMMETRY = {"type": "symmetry"}
ENDS = {"front": SYMMETRY, "back": SYMMETRY}
SHARE = math.tan(math.radians(2.5)) / math.pi  # of a turn, in a flat-sided wedge of 5°


def place(x, y, z):
    """Tilted, and away from the origin."""
    return tuple(value + shift for value, shift in zip(tilt(x, y, z), (3, -2, 1)))


def placed(axis):
    """The formula for a coordinate from before `place`."""
    return "({}*(x-3) + {}*(y+2) + {}*(z-1))".format(*tilt(*(float(i == axis) for i in range(3))))


def flame(x, y, wall, gas, ends=None):
    return {"medium": {"temperature": f"900 + 900*{x}*(1 - 3*{y}^2)", "absorption": f"0.5 + 2*{x}", "scattering": 0.3},
            "walls": {"all": {"temperature": 400, "emissivity": 0.6}, "outer": {"temperature": f"500 + 300*{x}"},
                      "hot": {"part_of": "outer", "where": f"{x} < 0.28", "temperature": 1200}, **(ends or {})},
            "probes": {"wall": {"wall": "outer", "at": wall}, "gas": {"at": gas}}}


class OneCellThick(FixedResolutionTest):
    def assert_same(self, solid, flat, scale, relative):
        self.assertEqual(solid["solver"]["quadrature"], flat["solver"]["quadrature"])
        self.assertLessEqual(solid["solver"]["sweeps"], 1.2 * flat["solver"]["sweeps"] + 2)
        self.assert_close(solid["gas_loss"], scale * flat["gas_loss"], relative)
        for name, wall in flat["walls"].items():
            self.assert_close(solid["walls"][name]["area"], scale * wall["area"], 1e-3, name)
            self.assert_close(solid["walls"][name]["net_power"], scale * wall["net_power"], relative, name)
        for probe, column in (("wall", "incident_flux"), ("gas", "incident_radiation")):
            self.assert_close(solid["probes"][probe][column], flat["probes"][probe][column], relative, column)
        gas = flat["probes"]["gas"]  # div q is a small difference, so its scale is what the gas absorbs, with κ = 1.5/m
        self.assertAlmostEqual(solid["probes"]["gas"]["div_q"], gas["div_q"], delta=relative * 1.5 * gas["incident_radiation"])
        self.assertLess(solid["energy_imbalance"], flat["energy_imbalance"] + 1e-6)

    def test_an_isothermal_wedge(self):
        """The whole cylinder loses 72 × 8542 W, and 150.3 kW/m² reach the middle of its side."""
        case = {"geometry": geometry(mesh("one-cell", angle=5, n=10)), "medium": {"temperature": 1500, "absorption": 1},
                "walls": {"all": {"temperature": 300}, **ENDS}, "probes": {"w": {"wall": "outer", "at": [0.5, 0.5, 0]}}}
        for method in ("sweep", "dtm"):
            summary = self.solve(case, {"solver.method": method})
            self.assertEqual((summary["solver"]["solved_as"], summary["warnings"]), ("section", []))
            self.assert_close(summary["gas_loss"], 8542, 0.01)
            self.assert_close(summary["probes"]["w"]["incident_flux"], 150.3e3, 0.015)
        summary = self.solve(case, {"solver.quadrature": "LC11"})
        self.assertIn("levels of equal polar angle", summary["warnings"][0])
        self.assert_close(summary["gas_loss"], 8542, 0.01)

    def test_a_tilted_wedge_is_its_section(self):
        for shape in ({"cells": QUADRILATERALS}, {"cells": TRIANGLES}, {"inner": 0.1}):
            with self.subTest(**shape):
                flat = self.solve({"geometry": geometry(mesh("one-cell", **shape), axis="x"),
                                   **flame("z", "r", [0.5, 0.75], [0.25, 0.5])})
                solid = self.solve({"geometry": geometry(moved(place, "one-cell", angle=5, **shape)),
                                    **flame(placed(0), placed(1), place(0.75, 0.5, 0), place(0.5, 0.25, 0), ENDS)})
                self.assertEqual(solid["solver"]["solved_as"], "section")
                self.assert_same(solid, flat, SHARE, 0.005)

    def test_a_tilted_slab_is_its_plane(self):
        for cells in (QUADRILATERALS, TRIANGLES):
            flat = self.solve({"geometry": geometry(mesh("one-cell", cells=cells)),
                               **flame("x", "y", [0.75, 0.5], [0.5, 0.25], {"inner": SYMMETRY})})
            solid = self.solve({"geometry": geometry(moved(place, "one-cell", thickness=0.01, cells=cells, one_side=1)),
                                **flame(placed(0), placed(1), place(0.75, 0.5, 0.005), place(0.5, 0.25, 0.005),
                                        {"inner": SYMMETRY, "front": SYMMETRY})})
            self.assertEqual(solid["solver"]["solved_as"], "plane")
            self.assert_same(solid, flat, 0.01, 0.005)

    def test_a_periodic_front_and_back(self):
        case = {"medium": {"temperature": "900 + 900*x", "absorption": 1}}
        ends = {"front": {"type": "periodic", "partner": "back"}}
        for shape, solved_as in ({"angle": 5}, "section"), ({"thickness": 0.01}, "plane"):
            case["geometry"] = geometry(mesh("one-cell", **shape))
            periodic, mirrored = (self.solve({**case, "walls": {"all": {"temperature": 400}, **pair}}) for pair in (ends, ENDS))
            self.assertEqual((periodic["solver"]["solved_as"], periodic["warnings"]), (solved_as, []))
            self.assert_close(periodic["gas_loss"], mirrored["gas_loss"], 1e-9)
            self.assertLess(abs(periodic["walls"]["front"]["net_power"]), 1e-6 * periodic["gas_loss"])

    def test_a_wedge_without_names(self):
        """Its front and back are patches. The cylinder is that of test_an_isothermal_wedge."""
        front = {"part_of": "boundary", "where": "z > 0.04*y"}
        back = {"part_of": "boundary", "where": "z < -0.04*y"}
        case = {"geometry": geometry(mesh("one-cell", angle=5, n=10, named=0)), "medium": {"temperature": 1500, "absorption": 1}}
        walls = {"boundary": {"temperature": 300}, "side": {"part_of": "boundary", "where": "y > 0.4999"}}
        for ends in ({"front": {**front, **SYMMETRY}, "back": {**back, **SYMMETRY}},
                     {"front": {**front, "type": "periodic", "partner": "back"}, "back": back}):
            summary = self.solve({**case, "walls": {**walls, **ends}})
            self.assertEqual((summary["solver"]["solved_as"], summary["warnings"]), ("section", []))
            self.assert_close(summary["gas_loss"], 8542, 0.01)
            self.assert_close(summary["walls"]["side"]["area"], SHARE * math.pi, 1e-3)
            self.assert_close(summary["walls"]["back"]["area"], 0.5, 2e-3)
            for key, value, text in (("where", "z < -1", "centre of no face of boundary"), ("part_of", "boundry", "boundary")):
                wrong = {**walls, **ends, "back": {**ends["back"], key: value}}
                self.assert_refused(molrad("run", self.write({**case, "walls": wrong})), f"walls.back.{key}", text)

    def test_patches_take_all_the_faces_of_a_group(self):
        case = {"geometry": geometry(mesh("one-cell", thickness=0.01, one_side=1)), "medium": {"temperature": 1500, "absorption": 1}}
        walls = {"all": {"temperature": 400}, "front": {"temperature": 700},
                 "near": {"part_of": "front", "where": "z > 0.005", "type": "periodic", "partner": "far"},
                 "far": {"part_of": "front", "where": "z < 0.005"}}
        summary = self.solve({**case, "walls": walls})
        self.assertEqual((summary["solver"]["solved_as"], summary["warnings"]), ("plane", []))
        mirrored = self.solve({**case, "walls": {"all": {"temperature": 400}, "front": SYMMETRY}})
        self.assert_close(summary["gas_loss"], mirrored["gas_loss"], 1e-9)
        self.assert_refused(molrad("run", self.write({**case, "walls": {"spot": {"part_of": "front", "where": "x < 0.5"}, **walls}})),
                            "take all the faces of front")
        spots = {name: {"part_of": side, "where": "x < 0.25"} for name, side in (("a", "near"), ("b", "far"))}
        rows = self.solve_tables({**case, "geometry": geometry(mesh("one-cell", thickness=0.2, n=2, one_side=1)),
                                  "walls": {**walls, **spots}})[2]
        self.assertEqual({round(row["temperature"]) for row in rows if row["wall"] in spots}, {700})

    def test_a_periodic_rim(self):
        case = {"medium": {"temperature": "900 + 900*x", "absorption": 1}}
        walls = {"all": {"temperature": 400}, "left": {"type": "periodic", "partner": "right"}}
        flat = self.solve({**case, "geometry": geometry(mesh("one-cell")), "walls": walls})
        solid = self.solve({**case, "geometry": geometry(mesh("one-cell", thickness=0.01)), "walls": {**walls, **ENDS}})
        self.assertEqual(solid["solver"]["solved_as"], "plane")
        for wall in "left", "outer":
            self.assert_close(solid["walls"][wall]["net_power"], 0.01 * flat["walls"][wall]["net_power"], 0.005)

    def test_refinement_and_rays(self):
        case = {"geometry": geometry(mesh("one-cell", angle=5)), "medium": {"temperature": 1500, "absorption": 1},
                "walls": {"all": {"temperature": 300}, **ENDS}, "probes": {"w": {"wall": "outer", "at": [0.5, 0.5, 0]}}}
        summary = self.solve(case, None, "--accuracy", "0.02")
        self.assertEqual(summary["solver"]["solved_as"], "section")
        self.assert_close(summary["probes"]["w"]["incident_flux"], 150.3e3, 0.02)
        done = molrad("check", self.write(case))
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_front_and_back_in_equilibrium(self):
        summary = self.solve({"geometry": geometry(mesh("one-cell", angle=5)), "walls": {"all": {"temperature": 1000}, **ENDS},
                              "medium": {"temperature": 1000, "absorption": 1},
                              "probes": {"p": {"wall": "back", "at": [0.5, 0.25, -0.25 * math.pi * SHARE]}}})
        self.assert_close(summary["probes"]["p"]["incident_flux"], SIGMA * 1e12, 1e-6)

    def test_an_energy_balance_in_a_wedge(self):
        """All that the source releases leaves through the one wall that is not insulated."""
        keys = {"medium": {"temperature": 1000, "absorption": 2}, "energy": {"solve": "steady", "heat_source": 2e5}}
        walls = {"all": {"heat_flux": 0, "emissivity": 0.8}, "outer": {"coolant_temperature": 400, "heat_transfer_coefficient": 200}}
        flat = self.solve({"geometry": geometry(mesh("one-cell"), axis="x"), "walls": walls, **keys,
                           "probes": {"end": {"wall": "left", "at": [0.25, 0]}, "gas": {"at": [0.25, 0.5]}}})
        solid = self.solve({"geometry": geometry(mesh("one-cell", angle=5)), "walls": {**walls, **ENDS}, **keys,
                            "probes": {"end": {"wall": "left", "at": [0, 0.25, 0]}, "gas": {"at": [0.5, 0.25, 0]}}})
        self.assertEqual(solid["solver"]["solved_as"], "section")
        self.assert_close(solid["walls"]["outer"]["net_power"], 2e5 * SHARE * math.pi * 0.25, 1e-3)
        for probe in ("end", "gas"):
            self.assert_close(solid["probes"][probe]["temperature"], flat["probes"][probe]["temperature"], 1e-3)

    def test_a_radiation_shield_in_a_slab(self):
        """Between black plates its T⁴ is the mean of theirs, and it passes half of ε σ (T₁⁴ − T₂⁴)."""
        summary, _, rows = self.solve_tables({
            "geometry": geometry(mesh("shield-slab")), "medium": {"temperature": 300},
            "walls": {"hot": {"temperature": 800}, "cold": {"temperature": 300}, "boundary": SYMMETRY,
                      "shield": {"heat_flux": 0, "emissivity": 0.5}}})
        self.assertEqual(summary["solver"]["solved_as"], "plane")
        self.assert_close(summary["walls"]["cold"]["net_power"], 0.1 * 0.25 * SIGMA * (800**4 - 300**4), 0.005)
        for row in rows:
            if row["wall"] == "shield":
                self.assert_close(row["temperature"], (0.5 * (800**4 + 300**4))**0.25, 1e-4)

    def test_what_is_not_two_dimensional_stays_solid(self):
        slab = {"geometry": geometry(mesh("one-cell", thickness=0.2, n=3)), "medium": {"temperature": 1000, "absorption": 1},
                "walls": {"all": {"temperature": 400}, **ENDS}}
        self.assertEqual(self.solve(slab)["solver"]["solved_as"], "plane")
        for settings in ({"medium.temperature": "1000 + 2000*z"}, {"walls.left.temperature": "400 + 4000*z"},
                         {"walls.back": {"temperature": 400}}, {"geometry.file": str(mesh("one-cell", angle=60, n=3))}):
            self.assertNotIn("solved_as", self.solve(slab, settings)["solver"], settings)
