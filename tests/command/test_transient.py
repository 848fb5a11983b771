"""Energy balances in real time."""

import math

from meshes import TRIANGLES, geometry, mesh
from support import CASES, GEOMETRIES, SIGMA, CommandTest, read_table

RECTANGLE = CASES / "energy/transient-rectangle.yaml"


class Transients(CommandTest):
    def follow(self, case, settings=None):
        """The summary, and the rows of history.csv."""
        summary = self.solve(case, settings, "-o", self.folder / "out")
        return summary, read_table(self.folder / "out/history.csv")

    def test_a_slab_without_radiation_follows_the_series_for_conduction(self):
        summary, history = self.follow({
            "geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 1000},
            "walls": {"all": {"temperature": 300}},
            "energy": {"solve": "transient", "duration": "5 min", "conductivity": 1, "volumetric_heat_capacity": 1000},
            "probes": {"quarter": {"at": [0.25]}, "wall": {"wall": "xmax", "at": [1]}}})
        self.assertEqual((history[0]["time"], history[-1]["time"], summary["energy"]["time"]), (0, 300, 300))
        later = [row for row in history if row["time"] > 5]
        self.assertGreater(len(later), 40)
        for row in later:
            modes = [(n * math.pi, math.exp(-(n * math.pi)**2 * row["time"] / 1000)) for n in range(1, 99, 2)]
            exact = 300 + 700 * sum(4 / k * math.sin(k * 0.25) * decay for k, decay in modes)
            self.assertAlmostEqual(row["probes.quarter.temperature"], exact, delta=0.3)
            self.assert_close(row["probes.wall.total_flux"], 700 * sum(4 * decay for _, decay in modes), 2e-3)

    def test_thermal_walls_keep_up_as_the_gas_model_is_fitted_anew(self):
        summary = self.solve({
            "geometry": {"shape": "box", "size": [1, 1], "points": 7}, "solver": {"quadrature": "S4", "estimate": False},
            "medium": {"temperature": 400, "H2O": 0.15, "CO2": 0.08},
            "walls": {"all": {"heat_flux": "4.5e-8*(T^4 - 300^4) + 10*(T - 300)", "emissivity": 0.3},
                      "ymin": {"type": "open", "temperature": 1500}, "ymax": {"type": "open", "temperature": 600}},
            "energy": {"solve": "transient", "duration": 0.05, "volumetric_heat_capacity": 300},
            "probes": {"wall": {"wall": "xmin", "at": [0, 0.5]}}})
        self.assertEqual(summary["energy"]["time"], 0.05)
        wall = summary["probes"]["wall"]
        self.assert_close(wall["total_flux"], 4.5e-8 * (wall["temperature"]**4 - 300**4) + 10 * (wall["temperature"] - 300), 1e-4)

    def test_thin_gas_cools_by_its_own_emission(self):
        for shape in (*GEOMETRIES.values(), geometry(mesh("rectangle", n=4, cells=TRIANGLES))):
            _, history = self.follow({
                "geometry": shape, "medium": {"temperature": 2000, "absorption": 1e-6}, "walls": {"all": {"temperature": 0}},
                "energy": {"solve": "transient", "duration": 1e6, "volumetric_heat_capacity": 300}, "solver": {"quadrature": "S2"}})
            for row in history:
                exact = (2000**-3 + 12e-6 * SIGMA * row["time"] / 300)**(-1 / 3)
                self.assert_close(row["energy.mean_temperature"], exact, 3e-4)

    def test_the_rectangle_reaches_its_steady_state(self):
        coarse = {"geometry.points": [41, 21], "solver.quadrature": "S8"}
        _, steady, steady_walls = self.solve_tables(RECTANGLE, {**coarse, "energy.solve": "steady"})
        _, field, walls = self.solve_tables(RECTANGLE, {**coarse, "energy.duration": 2000})
        self.assert_same_column(field, steady, "temperature", 1e-4)
        self.assert_same_column(walls, steady_walls, "total_flux", 1e-4)

    def test_real_gas_stores_its_source_inside_adiabatic_walls(self):
        summary, history = self.follow({
            "geometry": GEOMETRIES["cylinder"], "medium": {"temperature": 500, "H2O": 0.2},
            "gas": {"gray_gases": 7}, "walls": {"all": {"heat_flux": 0}}, "solver": {"quadrature": "S4", "estimate": False},
            "energy": {"solve": "transient", "duration": 10, "volumetric_heat_capacity": 300, "heat_source": "6e4*z"}})
        for row in history:
            self.assert_close(row["energy.mean_temperature"], 500 + 100 * row["time"], 1e-4)
        self.assert_close(summary["energy"]["stored"], 3e4 * math.pi / 4, 1e-4)

    def test_the_walls_receive_the_heat_that_the_gas_held(self):
        _, history = self.follow({
            "geometry": GEOMETRIES["plane"], "medium": {"temperature": 1500, "absorption": 1, "scattering": 1},
            "walls": {"all": {"coolant_temperature": 300, "heat_transfer_coefficient": 40, "emissivity": 0.7}},
            "energy": {"solve": "transient", "duration": 2, "volumetric_heat_capacity": 300}, "solver": {"quadrature": "S4"}})
        powers = [(row["time"], sum(value for name, value in row.items() if name.startswith("walls."))) for row in history]
        received = sum((t1 - t0) * (p0 + p1) / 2 for (t0, p0), (t1, p1) in zip(powers, powers[1:]))
        self.assert_close(received, 0.5 * 300 * (1500 - history[-1]["energy.mean_temperature"]), 1e-3)

    def test_gray_walls_add_few_sweeps_to_each_evaluation(self):
        for method, most in (("mol", 4), ("sweep", 3)):
            summary = self.solve({
                "geometry": GEOMETRIES["cylinder"], "medium": {"temperature": 1500, "absorption": 1},
                "walls": {"all": {"temperature": 500, "emissivity": 0.5}}, "solver": {"method": method, "quadrature": "S4"},
                "energy": {"solve": "transient", "duration": 0.1, "volumetric_heat_capacity": 300}})
            self.assertLess(summary["solver"]["sweeps"], most * summary["energy"]["radiation_solves"], method)

    def test_a_sink_that_overdraws_the_gas_gets_a_warning(self):
        summary = self.solve({
            "geometry": GEOMETRIES["slab"], "medium": {"temperature": 300}, "walls": {"all": {"temperature": 300}},
            "energy": {"solve": "transient", "duration": 10, "heat_source": -1000, "volumetric_heat_capacity": 10}})
        self.assertIn("would fall to -700 K", "".join(summary["warnings"]))

    def test_names_stay_text_in_the_history_and_the_report(self):
        name = '<b>a, "b"'
        summary, history = self.follow(RECTANGLE, {"geometry.points": 5, "probes": {name: {"at": [5, 0.5]}}})
        self.assert_close(history[-1][f"probes.{name}.temperature"], summary["probes"][name]["temperature"], 1e-10)
        report = (self.folder / "out/report.html").read_text()
        self.assertIn("Temperature in time", report)
        self.assertIn("Heat budget", report)
        self.assertNotIn("<b>a", report)

    def test_a_steady_run_leaves_no_history_of_an_earlier_one(self):
        self.follow(RECTANGLE, {"geometry.points": 5})
        self.solve(RECTANGLE, {"geometry.points": 5, "energy.solve": "steady"}, "-o", self.folder / "out")
        self.assertFalse((self.folder / "out/history.csv").exists())
