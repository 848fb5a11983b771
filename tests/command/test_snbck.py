"""The narrow-band model: its accuracy, and how it takes the user's tables."""

import math

import line_by_line
import references
from fixed_resolution import FixedResolutionTest
from support import CASES, SHARED_DATA, SIGMA, CommandTest, long_running, molrad, needs_data

# The mean and the largest error of an independent calculation with the same method and data, in %
# of the peak, in the order of line_by_line.NAMES.
EM2C_1997 = [(3.5, 5.3), (3.1, 4.1), (3.5, 5.7), (1.9, 3.8), (3.0, 4.9), (3.4, 13.0), (11.3, 25.2),
             (16.7, 34.4)]
# Likewise, but with Curtis and Godson's approximation in place of correlated-k.
EM2C_2012_MEANS = {"S1": 2.5, "S2": 0.8, "S3": 3.1, "S5": 1.4, "B3": 3.0}

CO_CENTRES_1997 = [*range(1750, 2326, 25), *range(3775, 4351, 25)]
CO_CENTRES_2012 = range(1600, 6426, 25)
K, LINE_DENSITY = 1e-5, 1e6  # a thin gas whose bands are gray


def with_tables(edition):
    return {"gas.model": "snbck", "gas.data": str(SHARED_DATA / edition)}


def table_1997():
    return "".join(("\t".join([f"{value:.6E}".replace("E", "D")] * 14) + "\n") * len(CO_CENTRES_1997)
                   for value in (K, LINE_DENSITY))


def table_2012():
    return "".join(f" {centre}" + f" {value:E}" * 48 + "\n"
                   for value in (K, LINE_DENSITY) for centre in CO_CENTRES_2012)


def planck_share(centres, temperature):
    step = 1.438777 / temperature
    return sum(15 / math.pi**4 * (step * centre)**3 / math.expm1(step * centre) * 25 * step
               for centre in centres)


@long_running
class Accuracy(CommandTest):
    @needs_data("benchmarks_1d")
    @needs_data("snb_em2c_1997")
    def test_slabs_with_the_tables_of_1997(self):
        for name, expected in zip(line_by_line.NAMES, EM2C_1997):
            for error, published in zip(line_by_line.errors(name, with_tables("snb_em2c_1997")), expected):
                self.assertAlmostEqual(error, published, delta=0.5, msg=name)

    @needs_data("benchmarks_1d")
    @needs_data("snb_em2c_2012")
    def test_slabs_with_the_tables_of_2012(self):
        for name, expected in EM2C_2012_MEANS.items():
            self.assertLess(line_by_line.errors(name, with_tables("snb_em2c_2012"))[0], expected + 1, name)

    @needs_data("benchmarks_1d")
    def test_slabs_with_the_built_in_fit(self):
        for name, expected in EM2C_2012_MEANS.items():
            self.assertLess(line_by_line.errors(name, {"gas.model": "snbck"})[0], expected + 1, name)

    @needs_data("snb_em2c_1997")
    def test_graded_cylinder(self):
        summary = self.solve(CASES / "reference/graded-cylinder.yaml", with_tables("snb_em2c_1997") | {"solver.estimate": False})
        errors = references.errors(summary, references.GRADED_CYLINDER, "incident_flux")
        for probe, error in zip(summary["probes"], errors):
            self.assertLess(abs(error), 0.03 if probe.startswith("axis") else 0.02, probe)


class Tables(FixedResolutionTest):
    def setUp(self):
        super().setUp()
        self.data = self.folder / "tables"
        self.data.mkdir()

    def case(self, **species):
        return self.write({
            "geometry": {"shape": "slab", "length": 0.01, "points": 5},
            "medium": {"temperature": 1000, "CO": 0.5, **species},
            "gas": {"model": "snbck", "data": str(self.data)},
            "walls": {"all": {"temperature": 0}},
            "probes": {"centre": {"at": [0.005]}},
        })

    def assert_table_refused(self, name, content, *parts):
        path = self.write(content, f"tables/{name}")
        self.assert_refused(molrad("run", self.case()), "gas.data", name, *parts)
        path.unlink()

    def test_a_thin_gas_emits_by_its_planck_mean_however_the_file_was_saved(self):
        for name, text, centres in [("snbco.dat", table_1997(), CO_CENTRES_1997),
                                    ("SNBCO", table_2012(), CO_CENTRES_2012)]:
            expected = 4 * SIGMA * 1000**4 * 100 * K * 0.5 * planck_share(centres, 1000)
            for spelling, content in [(name, text), (name.swapcase(), text.replace("\n", "\r\n")),
                                      (name.title(), text.replace("\n", "\r").rstrip()),
                                      (name, text.encode("utf-16"))]:
                path = self.write(content, f"tables/{spelling}")
                self.assert_close(self.solve(self.case())["probes"]["centre"]["div_q"], expected, 1e-3)
                path.unlink()

    def test_methane_comes_from_the_built_in_fit_with_or_without_tables(self):
        self.write(table_2012(), "tables/SNBCO")
        expected = 4 * SIGMA * 1000**4 * 1e-3 * 3.22  # HITEMP's Planck mean, in 1/(m atm)
        for settings in ({}, {"gas.data": None}):
            summary = self.solve(self.case(CO=0, CH4=1e-3), {"gas.gray_gases": 30, **settings})
            self.assert_close(summary["probes"]["centre"]["div_q"], expected, 0.02)
            self.assertEqual(summary["warnings"], [])

    def test_the_range_is_that_of_the_tables(self):
        self.write(table_1997(), "tables/snbco.dat")
        self.assertIn("300 to 2900 K", molrad("run", self.case(temperature=2950)).stderr)
        self.assertIn("250 to 5000 K", molrad("run", self.case(temperature=240), "--set", "gas.data=null").stderr)

    def test_missing_files(self):
        self.assert_refused(molrad("run", self.case()), "none of EM2C's tables", "snbco.dat", "SNBCO")
        self.write(table_1997(), "tables/snbco.dat")
        self.assert_refused(molrad("run", self.case(H2O=0.1)), "snbh2o.dat", "H2O table of 1997")
        for not_a_folder in ("absent", "snbco.dat"):
            done = molrad("run", self.case(), "--set", f"gas.data={self.data / not_a_folder}")
            self.assert_refused(done, "expected a folder", not_a_folder)

    def test_ambiguous_folders(self):
        self.write(table_1997(), "tables/snbco.dat")
        self.assert_table_refused("SNBH2O", "", "ambiguous", "snbco.dat")
        if not (self.data / "SNBCO.DAT").exists():
            self.assert_table_refused("SNBCO.DAT", table_1997(), "ambiguous", "snbco.dat")

    def test_damaged_files(self):
        text = table_1997()
        lines = text.splitlines(keepends=True)
        for content, part in [("", "ends after 0 numbers"),
                              ("".join(lines[:-1]), "ends after 1330 numbers"),
                              (text + "1.0\n", ":97: more follows"),
                              (lines[0] + "k values\n" + text, ":2: 'k' is not a number"),
                              (text.replace(".", ","), "is not a number"),
                              ("nan " + text, "is not a number"),
                              ("-" + text, "not between"),
                              ("1e999 " + text, "not between"),
                              (b"\x7fELF\0\0\0\0\1", "not text"),
                              (table_2012(), "more follows")]:
            with self.subTest(part):
                self.assert_table_refused("snbco.dat", content, part, "CO table of 1997", "1344 numbers")

    def test_bands_out_of_place(self):
        self.assert_table_refused("SNBCO", table_1997(), "band at 1600", "CO table of 2012")
        self.assert_table_refused("SNBCO", table_2012().replace(" 1650 ", " 1675 "), ":3: found 1675")
