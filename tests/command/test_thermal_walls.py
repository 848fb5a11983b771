"""Walls whose temperature is a result, beside gas at a given temperature."""

from meshes import HYBRID, geometry, mesh
from support import GEOMETRIES, SIGMA, CommandTest, mixed_case, molrad, set_flags

TRANSMITTED = 2 * 0.10969197  # 2 E₃(1)


def plates(wall, absorption=0):
    return {"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 1500, "absorption": absorption},
            "walls": {"xmin": {"temperature": 1000}, "xmax": wall}, "probes": {"wall": {"wall": "xmax", "at": [1]}}}


def root(function, low=0.0, high=3000.0):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if function(middle) > 0 else (middle, high)
    return low


class ThermalWalls(CommandTest):
    def test_an_adiabatic_wall_sends_back_what_it_gets_whatever_its_emissivity(self):
        exact = (TRANSMITTED * 1000**4 + (1 - TRANSMITTED) * 1500**4)**0.25
        for emissivity in (1, 0.3, 0.01):
            probe = self.solve(plates({"heat_flux": 0, "emissivity": emissivity}, 1))["probes"]["wall"]
            self.assert_close(probe["temperature"], exact, 1e-5)
            self.assertLess(abs(probe["total_flux"]), 1e-5 * probe["incident_flux"])

    def test_each_condition_gives_the_temperature_that_balances_it(self):
        cooled = {"coolant_temperature": "20 degC", "heat_transfer_coefficient": "50 W/(m2 K)"}
        for wall, passed_on in (({"heat_flux": "20 kW/m2"}, lambda t: 2e4),
                                ({"heat_flux": -1e5}, lambda t: -1e5),
                                (cooled, lambda t: 50 * (t - 293.15)),
                                ({**cooled, "heat_flux": 5000}, lambda t: 5000 + 50 * (t - 293.15)),
                                ({"heat_flux": "5e-8*(T^4 - 300^4) + 2*x*abs(T - 300)^1.25"},
                                 lambda t: 5e-8 * (t**4 - 300**4) + 2 * abs(t - 300)**1.25)):
            with self.subTest(wall):
                exact = root(lambda t: passed_on(t) - 0.8 * SIGMA * (1000**4 - t**4))
                summary, _, walls = self.solve_tables(plates({**wall, "emissivity": 0.8}))
                self.assert_close(summary["probes"]["wall"]["temperature"], exact, 1e-5)
                self.assert_close(walls[1]["temperature"], exact, 1e-5)
                self.assert_close(summary["walls"]["xmax"]["total_power"], passed_on(exact), 1e-5)

    def test_insulated_walls_take_the_temperature_of_uniform_gas(self):
        for shape in (*GEOMETRIES.values(), geometry(mesh("box", cells=HYBRID))):
            _, _, walls = self.solve_tables({"geometry": shape, "medium": {"temperature": 1200, "H2O": 0.1},
                                             "walls": {"all": {"heat_flux": 0, "emissivity": 0.6}}, "solver": {"quadrature": "S4"}})
            for row in walls:
                self.assert_close(row["temperature"], 1200, 1e-5)

    def test_every_face_obeys_its_coolant(self):
        for name in GEOMETRIES:
            for scheme in ("linear", "step", "upwind2"):
                _, _, walls = self.solve_tables(mixed_case(name), {"solver.scheme": scheme, "solver.estimate": False, "walls.all": {
                    "coolant_temperature": 350, "heat_transfer_coefficient": 80, "emissivity": 0.7}})
                for row in walls:
                    self.assert_close(row["total_flux"], 80 * (row["temperature"] - 350), 1e-5, (name, scheme))

    def test_the_nearest_level_decides_the_condition(self):
        summary = self.solve({
            "geometry": GEOMETRIES["cylinder"], "medium": {"temperature": 1200, "absorption": 1},
            "walls": {"all": {"coolant_temperature": 300, "heat_transfer_coefficient": 100},
                      "bottom": {"temperature": 700}, "top": {"heat_transfer_coefficient": 10},
                      "plug": {"part_of": "bottom", "where": "r < 0.23", "heat_flux": 0}},
            "probes": {"plug": {"wall": "plug", "at": [0.22, 0]}, "beside": {"wall": "bottom", "at": [0.24, 0]},
                       "top": {"wall": "top", "at": [0.2, 1]}}})
        plug, beside, top = summary["probes"].values()
        self.assertEqual(beside["temperature"], 700)
        self.assertLess(abs(plug["total_flux"]), 1e-2 * plug["incident_flux"])
        self.assert_close(top["total_flux"], 10 * (top["temperature"] - 300), 1e-3)

    def test_faulty_conditions_are_named(self):
        path = self.write(plates({}))
        for wall, *parts in (({"heat_flux": 0, "temperature": 500}, "walls.xmax.heat_flux", "beside walls.xmax.temperature"),
                             ({"coolant_temperature": 300}, "walls.xmax.heat_transfer_coefficient", "missing"),
                             ({"heat_transfer_coefficient": 10}, "walls.xmax.coolant_temperature", "missing"),
                             ({"heat_flux": "sqrt(T - 5000)"}, "walls.xmax.heat_flux", "not a finite number", "T ="),
                             ({"emissivity": 1}, "no temperature", "heat_flux")):
            with self.subTest(wall):
                self.assert_refused(molrad("run", path, *set_flags({"walls.xmax": wall})), *parts)
        self.assert_refused(molrad("run", path, *set_flags({"walls": {"all": {"heat_flux": 0}}})), "no single steady state")
