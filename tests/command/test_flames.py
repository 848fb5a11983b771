"""The default gas model in flames with soot, steps, cold surroundings and high pressure."""

import flames
from support import CommandTest, long_running, sampled

NARROW_BANDS = 0.05  # how good the values are that snbck gave with the tables of 2012


class Slabs(CommandTest):
    def test_flux_and_div_q_are_within_three_per_cent(self):
        for name, row in sampled(flames.ROWS.items()):
            for quantity, error in zip(("flux", "div q"), flames.errors(row)):
                with self.subTest(name, quantity=quantity):
                    self.assertLess(abs(error), 0.03, f"{100 * error:+.1f} %")

    @long_running
    def test_the_grid_and_the_directions_add_little_error(self):
        model = {"gas.model": "rcslw", "solver.estimate": False}
        for name, row in flames.ROWS.items():
            with self.subTest(name):
                fine = flames.results(row, {**model, "solver.quadrature": "64x1"}, 4 * flames.CELLS)
                for value, expected in zip(flames.results(row, model), fine):
                    self.assert_close(value, expected, 0.003)


class HardCases(CommandTest):
    def solve_file(self, name, settings=None):
        return self.solve(flames.FOLDER / f"{name}.yaml", settings)

    def test_soot_shines_through_humid_air(self):
        self.assert_close(self.solve_file("soot-humid-air")["probes"]["target"]["net_flux"], 157e3, NARROW_BANDS)

    def test_a_sheet_of_soot_in_humid_air(self):
        for settings in None, {"geometry.points": 801}:
            with self.subTest(settings):
                self.assert_close(self.solve_file("soot-behind-gas", settings)["gas_loss"], 438e3, NARROW_BANDS)

    def test_a_sooty_core_in_hot_products(self):
        self.assert_close(self.solve_file("sooty-core")["gas_loss"], 495e3, NARROW_BANDS)

    @long_running
    def test_a_small_jet_in_a_large_room(self):
        """By 2,048 rays with the tables of 2012 and random overlap. snbck's overlap gives 1935 W."""
        self.assert_close(self.solve_file("jet")["gas_loss"], 1850, 0.03)

    def test_empty_space_beside_a_flame_changes_nothing(self):
        flame = [0, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.99, 0.9999, 1.0001]
        alone = self.solve_file("empty-air", {"geometry.length": flame[-1], "geometry.grid.x": flame,
                                              "probes.target.at": flame[-1:]})
        self.assert_close(self.solve_file("empty-air")["probes"]["target"]["net_flux"],
                          alone["probes"]["target"]["net_flux"], 0.005)

    def test_a_hot_speck_changes_the_loss_by_less_than_it_emits(self):
        cold, hot = (self.solve_file("hot-speck", {"walls.speck.temperature": temperature,
                                                   "solver.estimate": False})["gas_loss"]
                     for temperature in (300, 2000))
        self.assertAlmostEqual(hot, cold, delta=285)
