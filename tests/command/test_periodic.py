"""Periodic sides: a sector or one period stands for the whole enclosure."""

import json
import math

from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, QUADRILATERALS, geometry, mesh, moved, tilt
from support import SIGMA, molrad, set_flags

PAIR = {"first": {"type": "periodic", "partner": "last"}}
WALLS = {"all": {"temperature": 400, "emissivity": 0.7}}


def flames(sectors, solid):
    """One in each sector, a quarter of the way from its first side to its last."""
    angles = [2 * math.pi * (k + 0.25) / sectors for k in range(sectors)]
    return "600 + " + " + ".join(
        f"1200*exp(-((x - {0.75 * math.cos(a):.12f})^2 + (y - {0.75 * math.sin(a):.12f})^2"
        f"{' + (z - 0.2)^2' if solid else ''})/0.04)".replace("- -", "+ ") for a in angles)


def ring(copies=1, sectors=6, walls=PAIR, **shape):
    return {"geometry": geometry(mesh("sector", copies=copies, sectors=sectors, **shape)),
            "medium": {"temperature": flames(sectors, "height" in shape), "absorption": 1},
            "walls": {**WALLS, **(walls if copies < sectors else {})}, "solver": {"tolerance": 1e-8}}


def place(row):
    return row.get("wall"), *(round(row.get(axis, 0) + 1e-8, 5) for axis in "xyz")


def helix(x, y, z):
    """Bends the sides of a sector, as in a passage between blades."""
    angle = 0.8 * z + 0.3 * math.hypot(x, y)
    return x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle), z


class PeriodicTest(FixedResolutionTest):
    def worst_flux(self, rows, whole, column="net_flux"):
        """The largest relative difference at a face of a solid wall."""
        expected = {place(row): row[column] for row in whole}
        return max(abs(row[column] / expected[place(row)] - 1) for row in rows if row["wall"] not in ("first", "last"))

    def assert_balanced(self, summary, names=("first", "last")):
        first, last = (summary["walls"][name]["net_power"] for name in names)
        self.assert_close(first, -last, 1e-6)
        self.assertLess(summary["energy_imbalance"], 1e-6)

    def assert_agrees_with_rays(self, case, relative, *flags):
        done = molrad("check", self.write(case), "--json", *flags)
        self.assertEqual(done.returncode, 0, done.stderr)
        summary = json.loads(done.stdout)
        checks = [probe["check"].get("incident_flux") or probe["check"]["div_q"] for probe in summary["probes"].values()]
        for check in checks:
            self.assertAlmostEqual(check["solver"], check["value"],
                                   delta=relative * abs(check["value"]) + 3 * check["standard_error"])
        return summary


class Sector(PeriodicTest):
    def test_an_off_centre_flame_gives_the_local_fluxes_of_the_whole_ring(self):
        """The sector has its default directions, and the ring many more. Mirrors are far off."""
        for shape in {"n": 10}, {"n": 5, "height": 0.5}:
            with self.subTest(shape):
                _, _, whole = self.solve_tables(ring(6, **shape), {"solver.quadrature": "6x12"})
                summary, _, rows = self.solve_tables(ring(**shape))
                self.assertLess(self.worst_flux(rows, whole), 0.02)
                self.assertEqual(summary["warnings"], [])
                self.assert_balanced(summary)
                mirrors = {name: {"type": "symmetry"} for name in ("first", "last")}
                self.assertGreater(self.worst_flux(self.solve_tables(ring(walls=mirrors, **shape))[2], whole), 0.2)

    def test_with_the_same_directions_it_is_the_ring_to_rounding(self):
        variants = [{}, {"solver.method": "mol"}, {"solver.scheme": "step"}, {"solver.scheme": "dmfs"},
                    {"medium.scattering": 3, "medium.asymmetry": 0.5}, {"medium.H2O": 0.2, "gas.model": "wsgg"},
                    {"walls.inner.heat_flux": 0}, {"medium.absorption": 100}]
        for settings in variants:
            with self.subTest(settings):
                settings = {"solver.quadrature": "CA2x3", **settings}
                rows, whole = (self.solve_tables(ring(copies, n=4), settings)[2] for copies in (1, 6))
                self.assertLess(self.worst_flux(rows, whole, "incident_flux"), 1e-5)

    def test_thick_scattering_gas_converges_in_tens_of_sweeps(self):
        settings = {"medium.scattering": 300, "solver.tolerance": 1e-6, "solver.quadrature": "CA2x3"}
        for shape in {"n": 6}, {"size": 0.1}, {"n": 6, "height": 0.5, "inner": 0.05}:
            with self.subTest(shape):
                summary = self.solve(ring(**shape), settings)
                self.assertLess(summary["solver"]["sweeps"], 80)
                self.assertLess(summary["energy_imbalance"], 1e-5)
        self.assert_close(*(6 / copies * self.solve(ring(copies), settings)["gas_loss"] for copies in (1, 6)), 1e-4)

    def test_an_energy_balance(self):
        """The two sides' vertices have a temperature each, where the ring has one, so it is not the ring to rounding."""
        settings = {"solver.quadrature": "CA2x3", "energy.solve": "steady", "energy.heat_source": "1e5*(x^2 + y^2)"}
        rows, whole = (self.solve_tables(ring(copies, n=4), settings)[2] for copies in (1, 6))
        self.assertLess(self.worst_flux(rows, whole, "incident_flux"), 1e-4)

    def test_a_radiometer_sees_the_flame_of_the_next_sector(self):
        probes = {"probes": {"p": {"at": [0.45, 0.6], "normal": [-1, 0.5], "view_angle": "60 deg"}}}
        sector, whole = (self.solve({**ring(copies), **probes})["probes"]["p"] for copies in (1, 6))
        self.assertGreater(whole["incident_flux"], SIGMA * 600**4)  # four times what the cone gets without a flame
        self.assert_close(sector["incident_flux"], whole["incident_flux"], 0.03)

    def test_other_numbers_of_sectors(self):
        for sectors, quadrature in (3, "4x9"), (4, "4x8"), (5, "4x10"), (36, "4x9"):
            with self.subTest(sectors):
                summary = self.solve(ring(sectors=sectors, n=3))
                self.assertEqual((summary["solver"]["quadrature"], summary["warnings"]), (quadrature, []))
                self.assert_close(summary["walls"]["last"]["rotation"], 360 / sectors, 1e-9)

    def test_half_a_ring(self):
        for shape in {}, {"height": 0.5}:
            settings = {"solver.quadrature": "CA2x3"}
            rows, whole = (self.solve_tables(ring(copies, n=2, **shape), settings)[2] for copies in (3, 6))
            self.assertLess(self.worst_flux(rows, whole), 1e-5)

    def test_any_axis_and_curved_sides(self):
        """A rotation keeps the power of each wall, but for the directions' error. Warped faces that the two sides cut
        along different diagonals leave an imbalance of second order."""
        uniform = {"medium.temperature": 1500}
        upright = self.solve(ring(n=6, height=0.5), uniform)
        for move, relative in (tilt, 0.01), (helix, 0.05):
            with self.subTest(move.__name__):
                summary = self.solve({**ring(), "geometry": geometry(moved(move, "sector", n=6, height=0.5))}, uniform)
                self.assert_close(summary["walls"]["first"]["rotation"], 60, 1e-9)
                self.assertEqual(summary["warnings"], [])
                self.assertLess(summary["energy_imbalance"], 1e-4)
                self.assert_close(summary["walls"]["outer"]["net_power"], upright["walls"]["outer"]["net_power"], relative)

    def test_unlike_faces_and_unsuited_directions_conserve_energy_and_keep_equilibrium(self):
        for shape in {"size": 0.15}, {"size": 0.25, "height": 0.5}:
            for settings in {}, {"solver.quadrature": "S4"}, {"solver.scheme": "step"}:
                with self.subTest(shape=shape, settings=settings):
                    summary, _, rows = self.solve_tables(ring(**shape), settings)
                    self.assertNotEqual(*(sum(row["wall"] == name for row in rows) for name in ("first", "last")))
                    self.assert_balanced(summary)
                    self.assertEqual(any("nearest directions" in text for text in summary["warnings"]),
                                     "solver.quadrature" in settings)
                    for row in self.solve_tables(ring(**shape), {**settings, "medium.temperature": 400})[2]:
                        self.assert_close(row["incident_flux"], SIGMA * 400**4, 1e-6)

    def test_patches_of_one_wall(self):
        slanted = {"first": {"part_of": "xmin", "where": "y < 0.5", "type": "periodic", "partner": "last"},
                   "last": {"part_of": "xmax", "where": "y > 0.5"}}
        case = {"geometry": geometry(mesh("rectangle", n=12, cells=QUADRILATERALS)), "walls": {**WALLS, **slanted},
                "medium": {"temperature": "600 + 1000*x", "absorption": 1}, "solver": {"tolerance": 1e-8},
                "probes": {"near": {"wall": "ymin", "at": [0.1, 0]}}}
        summary = self.assert_agrees_with_rays(case, 0.02)
        self.assert_close(summary["walls"]["first"]["area"], 0.5, 1e-9)
        self.assertEqual(summary["walls"]["first"]["rotation"], 0)
        self.assert_balanced(summary)

    def test_monte_carlo_and_ray_tracing_cross_the_sides(self):
        probes = {"gas": {"at": [0.45, 0.6]}, "wall": {"wall": "outer", "at": [0.6, 0.8]}}
        case = {**ring(size=0.05), "probes": probes, "check": {"walls": True, "standard_error": 0.02}}
        crossing = self.assert_agrees_with_rays(case, 0.02)["walls"]["first"]["check"]["net_power"]
        self.assertAlmostEqual(crossing["solver"], crossing["value"],
                               delta=0.02 * crossing["value"] + 3 * crossing["standard_error"])
        self.assertGreater(crossing["value"], 10 * crossing["standard_error"])
        self.assert_agrees_with_rays({**ring(size=0.05), "probes": probes}, 0.02, "--rays",
                                     *set_flags({"walls.all.emissivity": 1, "solver.quadrature": "6x24"}))


class Translation(PeriodicTest):
    def test_shifting_the_gas_by_half_a_period_shifts_the_fluxes(self):
        for shape, along, pair in ((geometry(mesh("box", n=4, cells=HEXAHEDRA)), "x", ("xmin", "xmax")),
                                   (geometry(mesh("section", nr=4, nz=4, length=1, cells=QUADRILATERALS), axis="y"),
                                    "z", ("bottom", "top")),
                                   ({"shape": "box", "size": [1, 1, 1], "points": 5}, "x", ("xmin", "xmax")),
                                   ({"shape": "box", "size": [1, 1], "points": 5}, "y", ("ymax", "ymin")),
                                   ({"shape": "cylinder", "radius": 1, "length": 1, "points": 5}, "z", ("bottom", "top"))):
            with self.subTest(shape["shape"], along=along):
                fluxes = []
                for shift in 0, 0.5:
                    summary, _, rows = self.solve_tables({
                        "geometry": shape, "walls": {**WALLS, pair[0]: {"type": "periodic", "partner": pair[1]}},
                        "medium": {"temperature": f"1000 + 500*sin(2*pi*({along} + {shift}) + 1)", "absorption": 1},
                        "solver": {"tolerance": 1e-8}})
                    self.assert_balanced(summary, pair)
                    fluxes.append([{**row, along: (row[along] + shift) % 1} for row in rows if row["wall"] not in pair])
                self.assertLess(self.worst_flux(*fluxes), 1e-5)

    def test_a_box_agrees_with_rays(self):
        case = {"geometry": {"shape": "box", "size": [1, 0.5]}, "walls": {**WALLS, "xmin": {"type": "periodic", "partner": "xmax"}},
                "medium": {"temperature": "900 + 900*exp(-((x - 0.3)/0.12)^2)", "absorption": 1},
                "probes": {"beyond": {"wall": "ymin", "at": [0.95, 0]}}, "solver": {"tolerance": 1e-8}}
        for settings in {}, {"solver.method": "mol"}, {"solver.scheme": "upwind3"}, {"medium.scattering": 2}:
            with self.subTest(settings):
                self.assert_agrees_with_rays(case, 0.02, *set_flags(settings))


class Refusals(PeriodicTest):
    def test_each_names_its_cause(self):
        for settings, *parts in (
                ({"walls.first.partner": "outer"}, "no rotation or translation takes", "outer"),
                ({"walls.first.partner": "lost"}, "walls.first.partner", "last"),
                ({"walls.first.partner": "first"}, "its own partner"),
                ({"walls.last.partner": "inner"}, "last is already the partner of first"),
                ({"walls.last.type": "open"}, "the type of last is open"),
                ({"walls.inner.type": "periodic"}, "inner is periodic, but has no partner"),
                ({"solver.method": "dtm"}, "dtm does not take periodic sides; these do: mol, sweep"),
                ({"solver.method": "cvfem"}, "cvfem does not take periodic sides; these do: mol, sweep"),
                ({"energy.solve": "steady", "energy.conductivity": 1}, "energy.conductivity", "only radiation can cross"),
                ({"probes.p.wall": "first", "probes.p.at": [0.7, 0]}, "probes.p.wall", "first is periodic")):
            with self.subTest(settings):
                self.assert_refused(molrad("run", self.write(ring(n=2)), *set_flags(settings)), *parts)

    def test_a_grid(self):
        case = {"geometry": {"shape": "box", "size": [1, 1]}, "medium": {"temperature": 1000},
                "walls": {**WALLS, "xmin": {"type": "periodic", "partner": "ymin"}}}
        self.assert_refused(molrad("run", self.write(case)), "only two opposite walls without patches", "needs a mesh")
