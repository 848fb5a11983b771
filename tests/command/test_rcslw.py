"""The rank-correlated SLW model: its benchmarks, and the user's tables."""

import math
import struct

import line_by_line
from fixed_resolution import FixedResolutionTest
from support import SHARED_DATA, SIGMA, CommandTest, long_running, molrad, needs_data

# The mean errors in % with 8 and 25 gray gases, from an independent calculation with the tables.
EXPECTED_ERRORS = {
    "S1": (5.0, 4.8), "S2": (0.6, 0.1), "S3": (2.8, 2.7), "S5": (2.0, 2.0), "B3": (1.3, 1.2),
    "Sb1_fv1e-6": (0.5, 0.8), "Sb1_fv1e-7": (2.5, 2.3), "Sb1_fv1e-8": (11.4, 11.4),
}
CURVES, NODES = 28 * 28, 71


def slab(medium, wall_temperature=0, **gas):
    return {"geometry": {"shape": "slab", "length": 1, "points": 21}, "medium": medium,
            "gas": {"model": "rcslw", **gas}, "walls": {"all": {"temperature": wall_temperature}}}


def gray_table(node, curves=CURVES):
    """A species whose cross-sections all lie between this node and the next."""
    return ([0.0] * (node + 1) + [1.0] * (NODES - node - 1)) * curves


def as_text(values, line_end="\n"):
    return "".join(f"{value}{line_end}" for value in values)


def as_binary(values):
    return struct.pack(f"<{len(values)}f", *values)


@needs_data("benchmarks_1d")
@long_running
class Benchmarks(CommandTest):
    @needs_data("albdf")
    def test_with_the_tables(self):
        for name, expected in EXPECTED_ERRORS.items():
            for gases, error in zip((8, 25), expected):
                with self.subTest(name=name, gases=gases):
                    mean, _ = line_by_line.errors(name, {
                        "gas.model": "rcslw", "gas.gray_gases": gases, "gas.data": str(SHARED_DATA / "albdf")})
                    self.assertLess(mean, error + 0.3)

    def test_with_the_correlation(self):
        for name, (_, error) in EXPECTED_ERRORS.items():
            with self.subTest(name=name):
                self.assertLess(line_by_line.errors(name, {"gas.model": "rcslw"})[0], error + 1)

    @needs_data("lbl_kdist_uintah")
    def test_uniform_gas_is_near_its_k_distribution(self):
        """The emissivities of the two sets of line data differ by 4 to 5 % over 1 m."""
        self.assert_close(dict(line_by_line.exact(1000, "div_q"))[0.5], 24.5e3, 0.005)
        for name in line_by_line.UNIFORM:
            with self.subTest(name):
                self.assertLess(line_by_line.errors(name, {"gas.model": "rcslw"})[0], 5)


class Equilibrium(FixedResolutionTest):
    def test_gas_and_walls_at_one_temperature_exchange_nothing(self):
        medium = {"temperature": 1234, "H2O": 0.2, "CO2": 0.1, "CO": 0.02, "soot": 1e-7, "pressure": "3 atm"}
        for case in (slab(medium, 1234), slab({"temperature": 1234, "soot": 1e-6}, 1234),
                     slab({**medium, "H2O": "0.4*x", "soot": "if(x < 0.5, 0, 1e-6)"}, 1234)):
            for wall in self.solve(case)["walls"].values():
                self.assertAlmostEqual(wall["net_power"], 0, delta=1e-9 * SIGMA * 1234**4)

    def test_without_absorbers_the_walls_see_each_other(self):
        summary = self.solve(slab({"temperature": 2000}, "1000*x"))
        self.assert_close(summary["walls"]["xmin"]["net_power"], SIGMA * 1000**4, 1e-6)


class ColdAir(CommandTest):
    AIR = {"H2O": 0.001, "CO2": 4e-4}

    def test_gas_and_walls_draw_no_warning_from_250_kelvin_up(self):
        for gas, wall, warns in ((250, 1000, False), (1000, 250, False), (288, 273, False),
                                 (249, 1000, True), (1000, 249, True)):
            warnings = self.solve(slab({"temperature": gas, **self.AIR}, wall))["warnings"]
            self.assertEqual(["range of 250 to" in warning for warning in warnings], [True] * warns)

    def test_it_absorbs_by_its_number_of_molecules(self):
        def absorbed(temperature, length):
            """Of the hot walls' radiation, without what the air emits."""
            hot, cold = (self.solve(slab({"temperature": temperature, **self.AIR}, wall),
                                    {"geometry.length": length})["gas_loss"] for wall in (1500, 0))
            return cold - hot

        self.assert_close(absorbed(250, 1), absorbed(300, 300 / 250), 2e-3)

    def test_it_is_in_equilibrium_with_walls_as_cold(self):
        summary = self.solve(slab({"temperature": 260, "soot": 1e-6, **self.AIR}, 260))
        self.assertAlmostEqual(summary["gas_loss"], 0, delta=1e-9 * SIGMA * 260**4)


class OwnTables(FixedResolutionTest):
    def case(self, **medium):
        return slab({"temperature": 1000, "CO2": 1, **medium}, data=str(self.folder))

    def flux(self, **medium):
        return self.solve(self.case(**medium))["walls"]["xmax"]["net_power"]

    def assert_table_refused(self, *parts, **medium):
        self.assert_refused(molrad("run", self.write(self.case(**medium))), *parts)

    def test_a_gray_table_gives_a_gray_gas(self):
        absorption = 10**(-4 + 2.95) * 101325 / (8.314462618 * 1000)
        gray = self.solve(slab({"temperature": 1000, "absorption": absorption}, model="constant"))
        for line_end in ("\n", "\r\n", "\r"):
            self.write(as_text(gray_table(29), line_end), "co2_p1_0.txt")
            self.assert_close(self.flux(), gray["walls"]["xmax"]["net_power"], 0.002)

    def test_binary_and_text_agree(self):
        table = gray_table(29, 9 * CURVES)
        self.write(as_binary(table), "h2o_p0_25.bin")
        medium = {"CO2": 0, "H2O": 0.5, "pressure": "0.25 atm"}
        binary = self.flux(**medium)
        (self.folder / "h2o_p0_25.bin").unlink()
        self.write(as_text(table), "h2o_p0_25.txt")
        self.assertGreater(binary, 0)
        self.assertEqual(self.flux(**medium), binary)

    def test_pressures_are_interpolated_in_their_logarithm(self):
        """Between a clear table and an opaque one, the opaque share is the second's weight."""
        self.write(as_text([1] * (CURVES * NODES)), "co2_p2_0.txt")
        self.write(as_text(gray_table(60)), "co2_p4_0.txt")
        self.assert_close(self.flux(pressure="3 atm"), math.log2(1.5) * SIGMA * 1000**4, 1e-4)

    def test_a_missing_table_is_named(self):
        self.write(as_text(gray_table(29)), "co2_p1_0.txt")
        self.assert_table_refused("co_p1_0.txt", "CO at 1 atm", CO2=0.5, CO=0.1)
        self.assert_table_refused("co2_p0_5.txt", "CO2 at 0.5 atm", pressure="0.9 atm")

    def test_a_faulty_text_table_is_explained(self):
        good = gray_table(29)
        for values, *parts in [
            ([], "holds 0 values", "expected 55664"),
            (good[:-1], "holds 55663 values", "expected 55664"),
            (good * 9, "holds 500976 values", "expected 55664"),
            (good[:4] + ["abc"] + good[5:], "line 5", "'abc'", "expected a number"),
            (good[:4] + ["0,5"] + good[5:], "line 5", "'0,5'"),
            (good[:4] + ["nan"] + good[5:], "line 5", "'nan'"),
            (good[:70] + [1.5] + good[71:], "value 71 is 1.5", "from 0 to 1"),
            ([-0.1] + good[1:], "value 1 is -0.1", "from 0 to 1"),
            (good[:40] + [0.5] + good[41:], "value 41 falls"),
            ([0] * len(good), "value 71 is 0", "end near 1"),
        ]:
            with self.subTest(parts=parts):
                self.write(as_text(values), "co2_p1_0.txt")
                self.assert_table_refused("co2_p1_0.txt", *parts)

    def test_a_faulty_binary_table_is_explained(self):
        good = gray_table(29, 9 * CURVES)
        for values, *parts in [(good[:100], "has 400 bytes", "expected 2003904"),
                               (good + [1], "has 2003908 bytes"),
                               ([math.nan] + good[1:], "value 1 is nan")]:
            with self.subTest(parts=parts):
                self.write(as_binary(values), "h2o_p1_0.bin")
                self.assert_table_refused("h2o_p1_0.bin", *parts, CO2=0, H2O=0.1)
