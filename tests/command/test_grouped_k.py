"""The default gas model: its number of gray gases, its own error, and its data."""

import json

import flames
import line_by_line
from fixed_resolution import FixedResolutionTest
from grouping_errors import grouping_errors, random_flame
from meshes import HYBRID, TRIANGLES, geometry, mesh
from support import SHARED_DATA, CommandTest, long_running, mixed_case, molrad, needs_data, sampled, set_flags

HUMP = flames.case(flames.ROWS["hump"], cells=40)

# Here the tables of 2012 themselves are over a point worse than rcslw. These are their mean errors in an
# independent calculation, by Curtis and Godson's approximation.
LIMITED_BY_DATA = {"B3": 3.0, "Sb1_fv1e-6": 3.1}


def flux(summary):
    return summary["probes"]["wall"]["net_flux"]


class Choice(FixedResolutionTest):
    def test_it_is_the_default_for_any_species_and_for_soot(self):
        for absorber in ("H2O", "CO2", "CO", "CH4", "soot"):
            summary = self.solve({"geometry": {"shape": "slab", "length": 1, "points": 5},
                                  "medium": {"temperature": 1200, absorber: 1e-4}, "walls": {"all": {"temperature": 250}}})
            self.assertEqual(summary["solver"]["gas_model"], "grouped-k")
            self.assertGreater(summary["gas_loss"], 0)
            self.assertEqual(summary["warnings"], [])

    def test_it_takes_the_fewest_gases_that_keep_the_estimate_at_two_per_cent(self):
        found = self.solve(HUMP)
        count = found["solver"]["total_gases"]
        self.assertEqual(count % 8, 0)
        self.assertLessEqual(found["solver"]["grouping_error"], 0.02)
        self.assertGreater(self.solve(HUMP, {"gas.gray_gases": count - 8})["solver"]["grouping_error"], 0.02)
        self.assertEqual(flux(self.solve(HUMP, {"gas.gray_gases": count})), flux(found))

    def test_every_processor_gets_the_same_gases(self):
        self.assert_close(flux(self.solve(HUMP, {"solver.simd": "none"})), flux(self.solve(HUMP)), 1e-9)

    def test_more_gases_converge_to_the_narrow_bands(self):
        """With one species, snbck has no overlap to err in."""
        water = {"medium.CO2": 0, "medium.soot": 1e-8}
        exact = flux(self.solve(HUMP, {**water, "gas": {"model": "snbck", "gray_gases": 32}}))
        errors = []
        for count in (1, 3, 13, 200):
            summary = self.solve(HUMP, {**water, "gas.gray_gases": count})
            self.assertEqual(summary["solver"]["total_gases"], count)
            self.assertEqual(any("grouping's error" in warning for warning in summary["warnings"]), count <= 3)
            errors.append(abs(flux(summary) / exact - 1))
        self.assertEqual(errors, sorted(errors, reverse=True))
        self.assertLess(errors[-1], 0.002)

    def test_more_gases_than_elements(self):
        soot = {"medium.H2O": 0, "medium.CO2": 0, "medium.soot": 1e-6}
        self.assert_close(flux(self.solve(HUMP, {**soot, "gas.gray_gases": 1000})),
                          flux(self.solve(HUMP, {**soot, "gas.model": "snbck"})), 1e-4)

    @long_running
    def test_the_error_in_random_flames_is_near_the_estimate(self):
        for seed, shape in [(seed, "slab") for seed in range(200, 208)] + [(200, "cylinder"), (201, "cylinder")]:
            with self.subTest(shape, seed=seed):
                _, _, power, div_q, _ = grouping_errors(random_flame(seed, shape))
                self.assertLess(max(power, div_q), 0.03)

    def test_hard_slabs_against_an_independent_calculation(self):
        """Its k-distributions overlap at random, on the tables of 2012. Cold smoke passes 0.4 % of a flame's flux."""
        flame = "exp(-((x - 0.6)/0.2)^2)"
        smoke = {"temperature": f"300 + 1500*{flame}", "H2O": f"0.12*{flame}", "CO2": f"0.08*{flame}"}
        for length, medium, expected, bound in sampled([
                (3, {**smoke, "soot": f"1e-6*{flame} + 4e-6*exp(-((x - 2.2)/0.4)^2)"}, 888, 0.05),
                (1, {"temperature": "300 + 2200*exp(-((x - 0.5)/0.15)^2)", "pressure": 10200, "CO": 0.3}, 569, 0.02)]):
            summary = self.solve({"geometry": {"shape": "slab", "length": length, "points": 401}, "medium": medium,
                                  "walls": {"all": {"temperature": 300}}})
            self.assert_close(summary["walls"]["xmax"]["net_power"], expected, bound)

    def test_adiabatic_walls_draw_no_warning(self):
        summary = self.solve({"geometry": {"shape": "slab", "length": 1, "points": 21}, "walls": {"all": {"heat_flux": 0}},
                              "medium": {"temperature": "1600 + 1300*exp(-((x - 0.5)/0.2)^2)", "H2O": 0.18, "CO2": 0.09}})
        self.assertEqual(summary["warnings"], [])

    def test_a_flame_on_a_mesh_is_grouped_as_well_as_on_a_grid(self):
        for shape, keys in sampled([(geometry(mesh("box", cells=HYBRID, n=4)), "xz"),
                                    (geometry(mesh("rectangle", cells=TRIANGLES, n=8)), "xy"),
                                    (geometry(mesh("section"), axis="y"), "rz")]):
            bell = "exp(-(({} - 0.2)/0.3)^2 - (({} - 0.5)/0.3)^2)".format(*keys)
            case = {"geometry": shape, "walls": {"all": {"temperature": 300}}, "solver": {"quadrature": "S4"},
                    "medium": {"temperature": f"300 + 1700*{bell}", "H2O": f"0.02 + 0.2*{bell}", "CO2": f"0.1*{bell}"}}
            self.assert_close(self.solve(case)["gas_loss"], self.solve(case, {"gas.gray_gases": 256})["gas_loss"], 0.02)


class OwnError(CommandTest):
    """Rays follow all elements, so a coarse grouping shows, and is refined."""

    def setUp(self):
        super().setUp()
        self.exact = float(flames.ROWS["hump"]["xmax_net_flux"])

    def test_a_check_shows_the_error_of_few_gases(self):
        for flags in sampled([(), ("--rays",)]):
            done = molrad("check", self.write(HUMP), "--json", *flags,
                          *set_flags({"gas.gray_gases": 2, "check.standard_error": 0.005}))
            wall = json.loads(done.stdout)["probes"]["wall"]
            self.assertGreater(abs(wall["net_flux"] / self.exact - 1), 0.1)
            self.assert_close(wall["check"]["net_flux"]["value"], self.exact, 0.02)

    @long_running
    def test_a_radiometer_sees_a_flame_across_any_length_of_transparent_gas(self):
        """The flux is an independent calculation's."""
        flame = "exp(-((x - 0.5)/0.15)^2)"
        for length in (2, 10, 1000):
            summary = self.solve({
                "geometry": {"shape": "slab", "length": length, "grid": {"x": [i / 40 for i in range(61)] + [length]}},
                "medium": {"temperature": f"300 + 1700*{flame}", "H2O": f"0.18*{flame}", "CO2": f"0.09*{flame}"},
                "walls": {"all": {"temperature": 300}}, "check": {"standard_error": 0.007}, "solver": {"estimate": False},
                "probes": {"gauge": {"at": [length - 0.1], "normal": [-1]}}})
            self.assert_close(summary["probes"]["gauge"]["incident_flux"], 43.3e3, 0.025, length)

    @long_running
    def test_an_accuracy_adds_gases(self):
        summary = self.solve(HUMP, {"gas.gray_gases": 3}, "--accuracy", "1%")
        self.assertGreater(summary["solver"]["total_gases"], 8)
        self.assert_close(flux(summary), self.exact, 0.015)

    @long_running
    def test_an_accuracy_is_met_behind_a_step(self):
        summary = self.solve(flames.FOLDER / "soot-humid-air.yaml", None, "--accuracy", "1%")
        self.assert_close(summary["probes"]["target"]["net_flux"], 157e3, 0.015)


class Energy(FixedResolutionTest):
    QUENCH = {"geometry": {"shape": "slab", "length": 2, "points": 21},
              "medium": {"temperature": 2400, "H2O": 0.2, "CO2": 0.1}, "walls": {"all": {"temperature": 300}},
              "energy": {"solve": "transient", "duration": 20, "volumetric_heat_capacity": 300},
              "solver": {"tolerance": 1e-4, "quadrature": "4x1"}, "probes": {"middle": {"at": [1]}}}

    @long_running
    def test_a_quench_keeps_its_groups_for_many_steps_and_stays_accurate(self):
        found, fine = self.solve(self.QUENCH), self.solve(self.QUENCH, {"gas.gray_gases": 128})
        self.assertLess(fine["probes"]["middle"]["temperature"], 1000)
        self.assert_close(found["probes"]["middle"]["temperature"], fine["probes"]["middle"]["temperature"], 0.01)
        self.assertLess(10 * found["solver"]["groupings"], found["energy"]["time_steps"])

    @long_running
    def test_a_steady_state_is_grouped_for_its_own_temperatures(self):
        steady = {"energy": {"solve": "steady", "heat_source": "2e6*exp(-((x - 1)/0.2)^2)"}}
        found, fine = self.solve(self.QUENCH, steady), self.solve(self.QUENCH, {**steady, "gas.gray_gases": 128})
        self.assert_close(found["probes"]["middle"]["temperature"], fine["probes"]["middle"]["temperature"], 0.01)


class Data(CommandTest):
    @long_running
    @needs_data("benchmarks_1d")
    @needs_data("lbl_kdist_uintah")
    def test_line_by_line_slabs_err_at_most_a_point_more_than_with_rcslw(self):
        plain = {"solver.estimate": False}
        for name in [name for name in line_by_line.TABLE if name not in LIMITED_BY_DATA]:
            with self.subTest(name):
                self.assertLess(line_by_line.errors(name, plain)[0],
                                line_by_line.errors(name, plain | {"gas.model": "rcslw"})[0] + 1)

    @needs_data("benchmarks_1d")
    def test_the_other_slabs_err_as_the_tables_do(self):
        for name, expected in LIMITED_BY_DATA.items():
            self.assertAlmostEqual(line_by_line.errors(name, {})[0], expected, delta=0.4, msg=name)

    @needs_data("snb_em2c_2012")
    @needs_data("snb_em2c_1997")
    def test_it_reads_em2c_tables(self):
        """The expected emissivities are an independent calculation's, with the species' transmissivities multiplied."""
        for folder, temperature, expected in (("snb_em2c_1997", 1000, 0.3114), ("snb_em2c_2012", 2000, 0.1659)):
            done = molrad("gas", "--json", "--temperature", temperature, "--path", 1, "--H2O", 0.2, "--CO2", 0.1,
                          *set_flags({"gas": {"model": "grouped-k", "data": str(SHARED_DATA / folder)}}))
            self.assert_close(json.loads(done.stdout)["models"]["grouped-k"]["emissivity"], expected, 0.005)

    def test_tables_of_the_distribution_function_select_rcslw(self):
        self.write("", "h2o_p1_0.txt")
        case = {**mixed_case("slab"), "gas": {"data": str(self.folder)}}
        self.assert_refused(molrad("run", self.write(case)), "h2o_p1_0.txt")
        self.assert_refused(molrad("run", self.write(case), "--set", "gas.model=grouped-k"), "none of EM2C's tables")


class CrossCheck(FixedResolutionTest):
    def departures(self, case):
        warnings = self.solve(case, {"gas.model": "rcslw"})["warnings"]
        return [float(warning.split("by up to ")[1].split()[0]) for warning in warnings if "departs" in warning]

    def test_rcslw_warns_by_how_much_it_is_off(self):
        for name in sampled(["soot-humid-air", "empty-air", "liner-sooty"]):
            row = flames.ROWS[name]
            error = 100 * flames.errors(row, {"gas.model": "rcslw"})[0]
            size, = self.departures(flames.case(row))
            self.assertAlmostEqual(size, error, delta=5, msg=name)

    def test_it_is_silent_in_a_smooth_flame_and_in_cool_air(self):
        self.assertEqual(self.departures(flames.case(flames.ROWS["hump"], cells=40)), [])
        self.assertEqual(self.departures({"geometry": {"shape": "slab", "length": 1},
                                          "medium": {"temperature": 250, "H2O": 0.001},
                                          "walls": {"all": {"temperature": 300}}}), [])
