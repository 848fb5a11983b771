"""Radiometers with a band or a spectrum, cameras, and lines of probes."""

import csv
import math

from meshes import geometry, mesh
from support import CASES, SIGMA, CommandTest, long_running, molrad, sampled, set_flags

C1, C2 = 1.191042972e-16, 0.01438776877  # W m²/sr, and m K


def band_radiance(temperature, shortest, longest, emissivity=lambda wavelength: 1, count=400):
    """By Planck's law and the midpoint rule, between wavelengths in m."""
    wavelengths = [shortest + (i + 0.5) * (longest - shortest) / count for i in range(count)]
    return sum(emissivity(w) * C1 / w**5 / math.expm1(C2 / (w * temperature)) for w in wavelengths) * (longest - shortest) / count


def plates(radiometer, medium=None, emissivity=1, temperature=1500):
    return {"geometry": {"shape": "slab", "length": 1}, "medium": medium or {"temperature": 300, "absorption": 0},
            "walls": {"xmin": {"temperature": 0}, "xmax": {"temperature": temperature, "emissivity": emissivity}},
            "probes": {"p": {"at": [0], "normal": [1], "view_angle": "2 deg"} | radiometer}, "solver": {"estimate": False}}


def rows_of(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Radiometers(CommandTest):
    def test_a_black_wall_has_its_own_temperature_in_any_band(self):
        for band, ends in sampled([(["640 nm", "660 nm"], (0.64e-6, 0.66e-6)), ([8, "14 um"], (8e-6, 14e-6)),
                                   (["2000 1/cm", "2500 1/cm"], (4e-6, 5e-6)), (None, (1e-7, 1e-4))]):
            probe = self.solve(plates({"band": band} if band else {}))["probes"]["p"]
            self.assert_close(probe["radiance"], band_radiance(1500, *ends, count=20000), 1e-3, band)
            self.assert_close(probe["brightness_temperature"], 1500, 1e-5, band)

    def test_a_pyrometer_reads_a_gray_wall_low(self):
        probe = self.solve(plates({"band": ["649 nm", "651 nm"]}, emissivity=0.5))["probes"]["p"]
        self.assert_close(probe["brightness_temperature"], 1 / (1 / 1500 - 650e-9 / C2 * math.log(0.5)), 1e-3)

    def test_soot_follows_its_wavelength(self):
        def emissivity(wavelength):
            return -math.expm1(-7 * 1e-7 / wavelength)

        soot = {"temperature": 1800, "soot": 1e-7}
        for model in sampled([None, "snbck"]):
            probe = self.solve(plates({"band": ["640 nm", "660 nm"]}, soot, temperature=0), {"gas.model": model})["probes"]["p"]
            self.assert_close(probe["radiance"], band_radiance(1800, 0.64e-6, 0.66e-6, emissivity), 0.005)
        probe = self.solve(plates({"band": ["1 um", "2 um"], "spectrum": True}, soot, temperature=0), None, "-o", self.folder / "out")["probes"]["p"]
        rows = rows_of(self.folder / "out/spectrum.csv")
        self.assertEqual((rows[0]["wavenumber_low_per_cm"], rows[-1]["wavenumber_high_per_cm"]), ("5000", "10000"))
        self.assert_close(sum(float(row["incident_flux"]) for row in rows), probe["incident_flux"], 1e-9)
        for row in rows[::20]:
            ends = 0.01 / float(row["wavenumber_high_per_cm"]), 0.01 / float(row["wavenumber_low_per_cm"])
            self.assert_close(float(row["incident_flux"]), math.pi * math.sin(math.radians(1))**2 * band_radiance(1800, *ends, emissivity), 0.015)

    @long_running
    def test_the_spectrum_of_a_real_gas_is_that_which_the_solver_finds_at_the_wall(self):
        case = plates({"view_angle": "180 deg", "spectrum": True}, {"temperature": "1000 + 800*x", "H2O": 0.15, "CO2": 0.1}, temperature=500)
        case["probes"]["wall"] = {"wall": "xmin", "at": [0]}
        self.solve(case, {"gas.model": "snbck"}, "-o", self.folder / "out")
        rows = rows_of(self.folder / "out/spectrum.csv")
        for low in range(500, 6000, 500):
            rays, ordinates = (sum(float(row["incident_flux"]) for row in rows
                                   if row["probe"] == name and low <= float(row["wavenumber_low_per_cm"]) < low + 500) for name in ("p", "wall"))
            self.assert_close(rays, ordinates, 0.03, low)

    def test_mistakes(self):
        case = self.write(plates({}, {"temperature": 1000, "H2O": 0.1}))
        for settings, message in (({"probes.p.band": [4.2, 4.5]}, "with their unit"), ({"probes.p.band": ["4 um"]}, "two different"),
                                  ({"probes.p.band": ["4 K", "5 K"]}, "wavelengths or wavenumbers"),
                                  ({"probes.p.spectrum": True, "gas.model": "wsgg"}, "take grouped-k or snbck"),
                                  ({"probes.p.look_at": [1]}, "either this or normal"), ({"probes.p.threshold": 100}, "probes.p.to"),
                                  ({"probes.p.to": [2]}, "point 12 of the line"),
                                  ({"cameras.c": {"at": [0.1], "view_angle": "175 deg"}}, "at most 170"),
                                  ({"cameras.c": {"at": [0.1], "up": [1]}}, "along the direction")):
            self.assert_refused(molrad("run", case, *set_flags(settings)), message)


class Cameras(CommandTest):
    def image(self, case):
        summary = self.solve(case, {"solver.estimate": False}, "-o", self.folder / "out")
        return summary, {(int(row["column"]), int(row["row"])): row for row in rows_of(self.folder / "out/cameras.csv")}

    def test_a_hot_patch_is_where_a_viewer_would_see_it(self):
        """Looking along +y with z up, +x is to the right. The far wall fills the image."""
        for shape in sampled([{"shape": "box", "size": [1, 1, 1], "points": 5}, geometry(mesh("box", cells=1))]):
            summary, pixels = self.image({
                "geometry": shape, "medium": {"temperature": 300, "absorption": 0},
                "walls": {"all": {"temperature": 500}, "hot": {"part_of": "ymax", "where": "x > 0.75 && z > 0.5", "temperature": 1200}},
                "cameras": {"<c>": {"at": [0.5, 0.5, 0.5], "normal": [0, 1, 0], "view_angle": "90 deg", "pixels": 4, "band": [3, "5 um"]}}})
            for (column, row), pixel in pixels.items():
                self.assert_close(float(pixel["brightness_temperature"]), 1200 if column == 4 and row <= 2 else 500, 1e-3, (column, row))
            self.assert_close(summary["cameras"]["<c>"]["peak_radiance"], band_radiance(1200, 3e-6, 5e-6), 1e-3)
            self.assertIn("Image of &#60;c&#62;", (self.folder / "out/report.html").read_text())

    def test_a_cylinder_of_gas_from_outside_shows_its_chords(self):
        _, pixels = self.image({
            "geometry": {"shape": "cylinder", "radius": 1, "length": 4}, "medium": {"temperature": 1500, "absorption": 0.5},
            "walls": {"all": {"type": "open", "temperature": 0}},
            "cameras": {"c": {"at": [100, 2], "view_angle": 2 * math.atan(0.012), "pixels": [24, 1]}}})
        for (column, _), pixel in pixels.items():
            offsets = [0.1 * (column - 13 + (i + 0.5) / 50) for i in range(50)]
            emissivity = sum(-math.expm1(-math.sqrt(max(1 - y * y, 0))) for y in offsets) / 50
            self.assertAlmostEqual(float(pixel["radiance"]) / (SIGMA * 1500**4 / math.pi), emissivity, delta=0.005)


class SmallSources(CommandTest):
    def test_a_spot_that_is_smaller_than_a_pixel_counts_by_its_area(self):
        """The image is 2 m wide on the far wall, and the spot lies in one of its 64 pixels."""
        case = {"geometry": {"shape": "box", "size": [2, 2, 2], "points": 5}, "medium": {"temperature": 300}, "solver": {"estimate": False},
                "walls": {"all": {"temperature": 300},
                          "spot": {"part_of": "xmax", "where": "(y - 1.6)^2 + (z - 1.4)^2 < 0.005^2", "temperature": 2000}},
                "cameras": {"c": {"at": [1, 1, 1], "normal": [1, 0, 0], "view_angle": "90 deg", "pixels": 8}}}
        expected = SIGMA / math.pi * (300**4 + (2000**4 - 300**4) * math.pi * 0.005**2 / 0.25**2)
        for seed in sampled([1, 2, 3]):
            self.assert_close(self.solve(case, {"check.seed": seed})["cameras"]["c"]["peak_radiance"], expected, 0.03, seed)


class Lines(CommandTest):
    CASE = {"geometry": {"shape": "cylinder", "radius": 0.5, "length": 6}, "medium": {"temperature": 0, "absorption": 0},
            "walls": {"all": {"temperature": 0}, "bottom": {"temperature": 1000}}, "solver": {"estimate": False},
            "probes": {"axis": {"at": [0, 1], "to": [0, 5], "points": 9, "look_at": [0, 0], "threshold": "1.58 kW/m2"}}}

    def test_the_safe_distance_from_a_hot_disc(self):
        """On its axis the flux is σT⁴ R²/(R² + z²)."""
        summary = self.solve(self.CASE)
        height = 0.5 * math.sqrt(SIGMA * 1e12 / 1580 - 1)
        self.assert_close(summary["lines"]["axis"]["safe_from"][1], height, 0.01)
        self.assert_close(summary["lines"]["axis"]["safe_distance"], height - 1, 0.01)
        self.assertEqual(summary["lines"]["axis"]["incident_flux"][2], summary["probes"]["axis[3]"]["incident_flux"])
        self.assertEqual(summary["probes"]["axis[3]"]["at"], [0, 2])

    def test_a_peak_and_a_crossing_between_the_points_are_found(self):
        """A road passes the disc at a height of 1 m. Its three points are all far below the threshold."""
        def flux(r):
            return SIGMA * 1e12 / 2 * (1 - (0.75 + r * r) / math.sqrt((1.25 + r * r)**2 - r * r))

        case = self.CASE | {"geometry": {"shape": "box", "size": [12, 4, 2], "points": [25, 9, 3]},
                            "walls": {"all": {"temperature": 0},
                                      "disc": {"part_of": "zmin", "where": "(x - 3)^2 + (y - 2)^2 < 0.25", "temperature": 1000}},
                            "probes": {"road": {"at": [0.1, 2, 1], "to": [11.9, 2, 1], "points": 3, "normal": [0, 0, -1], "threshold": flux(0.8)}}}
        self.assert_close(self.solve(case)["lines"]["road"]["safe_from"][0], 3.8, 0.003)
        case["probes"]["road"] = {"wall": "zmax", "at": [0.1, 2, 2], "to": [11.9, 2, 2], "points": 4, "threshold": 1000}
        self.assertIn("give it more points", self.solve(case)["warnings"][-1])

    def test_a_line_that_is_too_short_or_all_safe_says_so(self):
        short = self.solve(self.CASE, {"probes.axis.threshold": 100, "probes.axis.points": 2})
        self.assertIsNone(short["lines"]["axis"]["safe_distance"])
        self.assertIn("make the line longer", short["warnings"][-1])
        on_wall = self.solve(self.CASE, {"probes.axis": {"wall": "side", "at": [0.5, 1], "to": [0.5, 5], "threshold": 1e5}})
        self.assertEqual(on_wall["lines"]["axis"]["safe_distance"], 0)
        self.assertEqual(len(on_wall["probes"]), 21)

    @long_running
    def test_the_flare_obeys_its_own_probe_on_the_ground(self):
        """A radiometer that looks up from the ground is that probe, by other means."""
        summary = self.solve(CASES / "fires/flare.yaml", {
            "solver": {"estimate": False, "quadrature": "12x12"}, "check.standard_error": 0.01, "cameras.infrared.pixels": 4,
            "probes.detector": {"at": [30, 0], "normal": [0, 1]}})
        self.assert_close(summary["probes"]["detector"]["incident_flux"], summary["probes"]["ground"]["incident_flux"], 0.04)
        self.assertTrue(0 < summary["lines"]["person"]["safe_distance"] < 80)
