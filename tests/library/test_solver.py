"""Setting fields, solving and reading them, again and again."""

import itertools
import json

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import exact_slab
import molrad
from hosts import centres
from meshes import HYBRID, geometry, mesh
from support import GEOMETRIES, SCHEMES, SIGMA, CommandTest, mixed_case


def fixed_case(keys):
    """Not refined, so that a solver and a new case have the same resolution."""
    return molrad.Case(keys | {"solver.estimate": False})


def slab(cells, keys):
    case = molrad.Case(keys)
    case.set_grid("slab", np.linspace(0, 1, cells + 1))
    return molrad.Solver(case)


def shapes():
    yield from GEOMETRIES.values()
    yield geometry(mesh("box", cells=HYBRID, n=3))
    yield geometry(mesh("section"), axis="y")


class Repeats(CommandTest):
    def test_changed_fields_give_what_a_new_case_gives(self):
        """Each change makes the solver take another path: reflection, gases, scattering and back. The model is
        one that is fitted anew each time; test_groups.py has the one that keeps its groups."""
        keys = {"geometry": GEOMETRIES["cylinder"], "solver.tolerance": 1e-9, "gas.model": "rcslw",
                "probes": {"gas": {"at": [0.1, 0.5]}, "wall": {"wall": "side", "at": [0.5, 0.4]}}}
        solver = molrad.Solver(fixed_case(keys))
        r, z = centres(solver.vertices, "rz").T
        for key, setting, values in (
                ("walls.all.temperature", 600, 600), ("medium.absorption", "0.2 + r", 0.2 + r),
                ("medium.temperature", "900 + 600*z", 900 + 600 * z), ("walls.all.emissivity", 0.4, 0.4),
                ("medium.H2O", "0.2*z", 0.2 * z), ("medium.temperature", "1800 - 700*r", 1800 - 700 * r),
                ("medium.scattering", 2, 2), ("medium.asymmetry", 0.5, 0.5), ("walls.all.emissivity", 0.8, 0.8),
                ("medium.pressure", 3e5, 3e5), ("medium.H2O", 0, 0), ("medium.scattering", 0, 0),
                ("walls.all.emissivity", 1, 1)):
            keys[key] = setting
            (solver.faces if "walls" in key else solver.vertices)[key.split(".")[-1]] = values
            if "medium.temperature" not in keys:
                continue
            with self.subTest(key=key, setting=setting):
                result, fresh = solver.solve(), fixed_case(keys).solve()
                for name in ("div_q", "emission", "incident_radiation", "q_r", "q_z"):
                    assert_allclose(solver.vertices[name], fresh.field(name), atol=1e-6 * abs(fresh.field(name)).max())
                assert_allclose(solver.faces["net_flux"], fresh.wall_field("net_flux"), 1e-5)
                for name in ("probes.gas.temperature", "probes.gas.div_q", "probes.wall.net_flux"):
                    self.assert_close(result[name], fresh[name], 1e-5, name)

    def test_a_repeat_starts_from_the_last_solve(self):
        for shape in ("cylinder", "box"):
            solver = molrad.Solver(fixed_case(mixed_case(shape) | {"solver": {}}))
            first = solver.solve()["solver.sweeps"]
            solver.vertices["temperature"] = 1.01 * solver.vertices["temperature"]
            self.assertLess(solver.solve()["solver.sweeps"], first)

    def test_repeats_learn_from_earlier_solves_and_stay_within_the_tolerance(self):
        for shape, method, scattering in itertools.product(("cylinder", "box"), ("mol", "sweep"), (0, 3)):
            keys = mixed_case(shape) | {"gas": {"model": "constant"}, "solver": {"method": method, "quadrature": "S6"},
                                        "medium": {"absorption": 0.5, "scattering": scattering}}
            counts, solver = [], None
            for step in range(7):
                keys["medium.temperature"] = f"1300*(1 + 0.01*sin(5*z - {step}))"
                solver = solver or molrad.Solver(fixed_case(keys))
                solver.vertices["temperature"] = 1300 * (1 + 0.01 * np.sin(5 * solver.vertices["z"] - step))
                counts.append(solver.solve()["solver.sweeps"])
                exact = fixed_case(keys | {"solver.tolerance": 1e-10}).solve().field("incident_radiation")
                # The tolerance bounds a Euclidean norm, not each value.
                self.assertLess(np.linalg.norm(solver.vertices["incident_radiation"] - exact), 1e-6 * np.linalg.norm(exact))
            self.assertLessEqual(counts[-1], counts[0] - 3, (shape, method, scattering, counts))

    def test_what_was_learnt_does_no_harm_once_the_walls_change(self):
        for method in ("mol", "sweep"):
            keys = mixed_case("plane") | {"solver.method": method}
            solver = molrad.Solver(fixed_case(keys))
            for emissivity in (0.9, 0.9001, 0.9002, 0.02, 0.0201, 0.7):
                solver.faces["emissivity"] = keys["walls.all.emissivity"] = emissivity
                result, fresh = solver.solve(), fixed_case(keys).solve()
                self.assert_close(result["gas_loss"], fresh["gas_loss"], 1e-6)
                self.assertLess(result["solver.sweeps"], 2 * fresh["solver.sweeps"])

    def test_nothing_is_left_of_a_flame_that_has_gone_out(self):
        """An enclosure at one temperature is filled with black radiation."""
        for method, scattering in itertools.product(("mol", "sweep", "cvfem", "dtm"), (0, 2)):
            solver = molrad.Solver(fixed_case({
                "geometry": {"shape": "box", "size": [1, 1], "points": [6, 6]}, "solver.method": method,
                "medium": {"absorption": 0.3, "scattering": scattering}, "walls.all.emissivity": 0.2}))
            for cold in 300, 0:
                with self.subTest(method=method, scattering=scattering, cold=cold):
                    solver.vertices["temperature"] = 2000 + 500 * solver.vertices["x"]
                    solver.faces["temperature"] = 900
                    solver.solve()
                    solver.vertices["temperature"] = solver.faces["temperature"] = cold
                    solver.solve()
                    assert_allclose(solver.faces["incident_flux"], SIGMA * cold**4, 1e-5, 1e-12)

    def test_every_scheme_repeats(self):
        for scheme in SCHEMES:
            keys = mixed_case("plane") | {"solver.scheme": scheme}
            solver = molrad.Solver(fixed_case(keys))
            solver.solve()
            solver.faces["temperature"] = keys["walls.all.temperature"] = 1200
            self.assert_close(solver.solve()["gas_loss"], fixed_case(keys).solve()["gas_loss"], 1e-6)

    def test_cvfem_follows_changes_and_cancels(self):
        keys = mixed_case("plane") | {"solver.method": "cvfem"}
        cancels = False
        case = fixed_case(keys)
        case.set_progress(lambda fraction: cancels)
        solver = molrad.Solver(case)
        first = solver.solve()["solver.sweeps"]
        self.assertLess(solver.solve()["solver.sweeps"], first)
        for key, value in ("walls.all.temperature", 1200), ("medium.scattering", 2), ("medium.asymmetry", 0.5):
            (solver.faces if "walls" in key else solver.vertices)[key.split(".")[-1]] = keys[key] = value
            cancels = True
            self.assertRaises(molrad.Cancelled, solver.solve)
            cancels = False
            self.assert_close(solver.solve()["gas_loss"], fixed_case(keys).solve()["gas_loss"], 1e-6)

    def test_a_cancelled_solve_can_be_repeated(self):
        cancels = False
        case = fixed_case(mixed_case("box"))
        expected = case.solve()["gas_loss"]
        case.set_progress(lambda fraction: cancels)
        solver = molrad.Solver(case)
        case.close()
        for _ in range(2):
            cancels = True
            self.assertRaises(molrad.Cancelled, solver.solve)
            self.assertRaisesRegex(molrad.InputError, "solve first", lambda: solver.cells["div_q"])
            cancels = False
            self.assert_close(solver.solve()["gas_loss"], expected, 1e-6)

    def test_the_result_is_of_the_last_solve_and_writes_its_files(self):
        solver = slab(10, {"gas.model": "wsgg", "medium.H2O": 0.1, "walls.all.temperature": 500, "solver.accuracy": 0.01})
        solver.cells["temperature"] = 3500
        self.assertIn("outside the wsgg model's range", str(solver.solve().warnings))
        solver.cells["temperature"] = 1500
        warning, = solver.solve().warnings
        self.assertIn("solver.accuracy", warning)
        solver.cells["temperature"] = 700
        assert_array_equal(solver.cells["temperature"], 1500)
        solver.result.write(self.folder)
        self.assertEqual(json.loads((self.folder / "summary.json").read_text()), solver.result.summary)
        self.assertTrue((self.folder / "report.html").exists())

    def test_fields_set_for_the_next_solve_leave_the_last_result_alone(self):
        """Its tables are built only when read. Black plates across clear gas exchange σ(T₁⁴ - T₂⁴)."""
        solver = slab(4, {"medium.absorption": 0})
        solver.vertices["temperature"] = np.full(5, 700.0)
        solver.faces["temperature"] = [1000, 500]
        result = solver.solve()
        solver.vertices["temperature"] = np.full(5, 2000.0)
        solver.faces["temperature"] = [300, 300]
        solver.faces["emissivity"] = [0.1, 0.1]
        exchange = SIGMA * (1000**4 - 500**4)
        assert_allclose(solver.faces["net_flux"], [-exchange, exchange], rtol=1e-9)
        assert_array_equal(solver.vertices["temperature"], 700)
        assert_allclose(result["walls.xmax.net_power"], exchange, rtol=1e-9)
        self.assertEqual(result["medium.temperature.most"], 700)


def corner_view_factor(a, b, distance):
    """From a small area to a parallel rectangle a × b that has a corner opposite it (Howell's catalogue, B-3)."""
    ra, rb = np.hypot(a, distance), np.hypot(b, distance)
    return (a / ra * np.arctan(b / ra) + b / rb * np.arctan(a / rb)) / (2 * np.pi)


class Estimate(CommandTest):
    def hot_floor(self, keys):
        """In a clear black cube: the solver, and the largest error on the ceiling as a share of the peak there."""
        solver = molrad.Solver(molrad.Case({"geometry": {"shape": "box", "size": [1, 1, 1], "points": 11},
                                            "medium": {"temperature": 0, "absorption": 0}} | keys))
        walls = np.array(solver.wall_of_faces)
        solver.faces["temperature"] = np.where(walls == "zmin", 1000, 0)
        solver.solve()
        x, y, flux = (solver.faces[name][walls == "zmax"] for name in ("x", "y", "incident_flux"))
        exact = SIGMA * 1e12 * sum(corner_view_factor(a, b, 1) for a in (x, 1 - x) for b in (y, 1 - y))
        return solver, abs(flux - exact).max() / exact.max()

    def test_ray_effects_bring_more_directions_which_later_solves_keep(self):
        fixed, fixed_error = self.hot_floor({"solver.estimate": False})
        solver, error = self.hot_floor({})
        directions = solver.result["solver.directions"]
        self.assertIsNone(fixed.result.summary["accuracy"]["estimated"])
        self.assertGreater(directions, fixed.result["solver.directions"])
        self.assertLess(error, min(0.5 * fixed_error, 0.05))
        estimated = solver.result["accuracy.estimated"]
        self.assertGreater(estimated, 0)
        result = solver.solve()
        self.assertEqual((result["solver.directions"], result["accuracy.estimated"]), (directions, estimated))

    def test_the_hosts_quadrature_stays_and_its_error_is_admitted(self):
        solver, error = self.hot_floor({"solver.quadrature": "S4"})
        self.assertEqual(solver.result["solver.directions"], 24)
        self.assertGreater(error, 0.1)
        self.assertGreater(solver.result["accuracy.wall_fluxes"], 0.05)

    def test_monte_carlo_sees_every_field_of_the_host(self):
        """These smooth slabs are well resolved, so a large estimate would mean that the rays met another medium."""
        for place, name in itertools.product(("cells", "vertices"), ("temperature", "absorption", "scattering", "asymmetry")):
            solver = slab(60, {"medium": {"temperature": 1000, "absorption": 0.5, "scattering": 2 * (name == "asymmetry")},
                               "walls": {"xmin": {"temperature": 1400}, "xmax": {"temperature": 300}}})
            fields = getattr(solver, place)
            fields[name] = {"temperature": 900, "asymmetry": -0.4}.get(name, 2) * (1 + fields["x"])
            self.assertLess(solver.solve()["accuracy.estimated"], 0.03, (place, name))
        solver = slab(60, {"medium": {"temperature": 1000, "absorption": 0.5}})
        solver.faces["temperature"], solver.faces["emissivity"] = [1400, 300], [0.3, 0.6]
        self.assertLess(solver.solve()["accuracy.estimated"], 0.03)

    def test_the_power_of_a_flame_in_one_cell_is_known_to_be_right(self):
        """By symmetry, each wall of the cube gets a sixth of 4κσT⁴V."""
        solver = molrad.Solver(molrad.Case({"geometry": {"shape": "box", "size": [1, 1, 1], "points": 8}, "walls.all.temperature": 0}))
        is_flame = np.arange(7**3) == 7**3 // 2
        solver.cells["temperature"], solver.cells["absorption"] = 2000 * is_flame, 0.01 * is_flame
        result = solver.solve()
        self.assert_close(result["walls.xmin.net_power"], 0.04 * SIGMA * 2000**4 / 7**3 / 6, 0.005)
        self.assertLess(result["accuracy.powers"], 0.02)


class Cells(CommandTest):
    def test_rough_fields_conserve_energy(self):
        random = np.random.default_rng(2)
        for shape in shapes():
            solver = molrad.Solver(fixed_case({"geometry": shape, "gas.model": "wsgg",
                                               "solver": {"quadrature": "S4", "tolerance": 1e-11}}))
            count = len(solver.cells)
            for name, most in (("temperature", 2000), ("H2O", 0.2), ("CO2", 0.1), ("absorption", 30)):
                solver.cells[name] = random.uniform(-0.2 * most, most, count).clip(0)
            solver.faces["temperature"] = random.uniform(300, 900, len(solver.faces))
            solver.faces["emissivity"] = random.uniform(0.5, 1, len(solver.faces))
            solver.solve()
            with self.subTest(shape=shape):
                self.assert_close(solver.cells["volume"] @ solver.cells["div_q"], solver.result["gas_loss"], 1e-12)
                self.assert_close(solver.cells["volume"] @ solver.cells["div_q"],
                                  solver.faces["area"] @ solver.faces["net_flux"], 1e-8)

    def test_in_thin_gas_each_cell_loses_its_own_emission(self):
        random = np.random.default_rng(3)
        for shape in shapes():
            solver = molrad.Solver(fixed_case({"geometry": shape, "walls.all.temperature": 600, "solver.quadrature": "S2"}))
            temperature = solver.cells["temperature"] = random.uniform(300, 2000, len(solver.cells))
            absorption = solver.cells["absorption"] = 1e-7
            solver.solve()
            assert_allclose(solver.cells["div_q"], 4 * SIGMA * absorption * (temperature**4 - 600.0**4), 1e-4, 1e-6)
            assert_allclose(solver.cells["div_q_slope"], 16 * SIGMA * absorption * temperature**3, 1e-9, 1e-12)

    def test_a_cold_clear_cell_is_not_cooled_by_the_flame_beside_it(self):
        solver = slab(6, {"walls.all.temperature": 0})
        temperature = solver.cells["temperature"] = np.array([300, 300, 2000, 2000, 300, 300.0])
        solver.cells["absorption"] = [0, 0, 4e-8, 4e-8, 0, 0]
        solver.solve()
        assert_allclose(solver.cells["div_q"], 4e-8 * np.array([0, 0, 4, 4, 0, 0]) * SIGMA * temperature**4, 1e-3, 1e-9)

    def test_a_thin_flame_in_one_cell_loses_its_own_emission(self):
        """Whatever its neighbours absorb, and by every method. The cube's 105.7 W are 4κσT⁴V. The rays of dtm
        sample so small a cell only to some per cent."""
        for axes, solver_keys in ((3, {}), (3, {"method": "mol"}), (3, {"scheme": "step"}), (3, {"scheme": "upwind2"}),
                                  (3, {"method": "dtm"}), (2, {"method": "cvfem"})):
            for around in (0, 0.001, 0.05):
                solver = molrad.Solver(fixed_case({
                    "geometry": {"shape": "box", "size": [1] * axes, "points": 8}, "walls.all.temperature": 300,
                    **{f"solver.{key}": value for key, value in solver_keys.items()}}))
                is_flame = np.arange(7**axes) == 7**axes // 2
                solver.cells["temperature"] = np.where(is_flame, 2000, 300)
                solver.cells["absorption"] = np.where(is_flame, 0.01, around)
                solver.solve()
                with self.subTest(solver_keys, around=around):
                    self.assert_close(solver.cells["div_q"][is_flame][0], 0.04 * SIGMA * (2000**4 - 300**4),
                                      0.06 if solver_keys.get("method") == "dtm" else 0.005)
                    self.assert_close(solver.cells["emission"][is_flame][0], 0.04 * SIGMA * 2000**4, 1e-12)

    def test_a_sheet_of_flame_three_cells_thick(self):
        """The exact values are by exponential integrals, for the three uniform layers."""
        solver = slab(41, {"walls.all.temperature": 300})
        is_flame = abs(np.arange(41) - 20) <= 1
        solver.cells["temperature"] = np.where(is_flame, 2000, 300)
        solver.cells["absorption"] = np.where(is_flame, 10, 0.1)
        self.assert_close(solver.solve()["gas_loss"], 1121e3, 0.01)
        self.assert_close(solver.cells["div_q"][22], -0.139e6, 0.02)

    def test_the_slope_is_the_derivative_in_thin_gas(self):
        solver = slab(8, {"medium.absorption": "if(x > 0.4, 1e-7, 0)", "walls.all.temperature": 700, "solver.estimate": False})
        for place in (solver.cells, solver.vertices):
            losses = []
            for change in (-0.5, 0.5, 0):
                place["temperature"] = 1000 + 500 * place["x"] + change
                solver.solve()
                losses.append(place["div_q"])
            assert_allclose(place["div_q_slope"], losses[1] - losses[0], 1e-5, 1e-12)

    def test_equilibrium_holds_however_the_gas_absorbs(self):
        solver = molrad.Solver(molrad.Case({"geometry": GEOMETRIES["cylinder"], "walls.all.temperature": 1200}))
        solver.cells["temperature"] = 1200
        solver.cells["absorption"] = np.logspace(-2, 3, len(solver.cells))
        solver.solve()
        self.assertLess(abs(solver.cells["div_q"] / solver.cells["emission"]).max(), 1e-9)

    def test_smooth_fields_are_accurate_from_thin_to_opaque_cells(self):
        for absorption in (0.1, 1, 10, 50, 200, 1e4):
            solver = slab(51, {"medium.absorption": absorption, "walls.all.temperature": 0})
            x = solver.cells["x"]
            solver.cells["temperature"] = 1000 * (1 + np.sin(np.pi * x))**0.25
            solver.solve()
            for cell in (15, 25):
                self.assert_close(solver.cells["div_q"][cell], exact_slab.div_q(absorption, x[cell]), 0.01, absorption)

    def test_a_chequerboard_decays_as_the_exact_wave_does(self):
        """A wave of σT⁴ with wavenumber k loses 4κ (1 − κ/k atan(k/κ)) of its amplitude. Differences
        between cells of width h see k = 2/h in a chequerboard."""
        wave = 0.01 * (-1.0)**np.arange(200)
        for thickness in (0.01, 0.1, 1, 10, 100):
            absorption = 200 * thickness
            solver = slab(200, {"medium.absorption": absorption, "walls.all.temperature": 1000, "solver.estimate": False})
            solver.cells["temperature"] = 1000 * (1 + wave)**0.25
            solver.solve()
            exact = 4 * absorption * (1 - thickness / 2 * np.arctan(2 / thickness)) * SIGMA * 1e12 * wave
            assert_allclose(solver.cells["div_q"][90:110], exact[90:110], 0.3 if 0.01 < thickness < 10 else 0.02)

    def test_the_latest_place_of_a_field_counts(self):
        solver = slab(4, {"medium.absorption": 1, "walls.all.temperature": 0})
        for place, temperature in ((solver.cells, 900), (solver.vertices, 1100), (solver.cells, 700)):
            place["temperature"] = temperature
            solver.solve()
            for other in (solver.cells, solver.vertices):
                assert_allclose(other["emission"], 4 * SIGMA * temperature**4)


class Energy(CommandTest):
    def test_thermal_walls_follow_the_hosts_gas(self):
        keys = {"geometry": GEOMETRIES["plane"], "medium.absorption": 1, "solver.tolerance": 1e-8,
                "walls": {"ymax": {"heat_flux": 0}, "ymin": {"coolant_temperature": 300, "heat_transfer_coefficient": 50}}}
        solver = molrad.Solver(fixed_case(keys))
        walls = np.array(solver.wall_of_faces)
        solver.faces["temperature"] = np.where(np.char.startswith(walls, "x"), 500, np.nan)
        counts = []
        for temperature in (1400, 1401):
            solver.cells["temperature"] = temperature
            counts.append(solver.solve()["solver.sweeps"])
            fresh = fixed_case(keys | {"medium.temperature": temperature, "walls.all.temperature": 500}).solve()
            assert_allclose(solver.faces["temperature"], fresh.wall_field("temperature"), 1e-6)
            assert_allclose(solver.faces["net_flux"][walls == "ymax"], 0, atol=0.1)
            assert_allclose(solver.faces["net_flux"][walls == "ymin"],
                            50 * (solver.faces["temperature"][walls == "ymin"] - 300), 1e-5)
        self.assertLess(counts[1], counts[0])

    def test_a_cooled_wall_obeys_its_coolant_when_its_neighbours_turn_hot(self):
        solver = molrad.Solver(molrad.Case({
            "geometry": GEOMETRIES["plane"], "energy": {"solve": "steady", "conductivity": 2},
            "walls.ymin": {"coolant_temperature": 300, "heat_transfer_coefficient": 5}}))
        cooled = np.array(solver.wall_of_faces) == "ymin"
        for temperature in (400, 1500):
            solver.faces["temperature"] = temperature
            solver.solve()
            assert_allclose(solver.faces["total_flux"][cooled], 5 * (solver.faces["temperature"][cooled] - 300), 2e-4)

    def test_the_steady_gas_follows_the_hosts_walls_and_absorption(self):
        """Heaslet and Warming (1965) give the share of the flux that crosses the slab."""
        solver = slab(100, {"energy.solve": "steady"})
        for hot, absorption, share in ((1000, 1, 0.5534), (1500, 0.1, 0.9157)):
            solver.faces["temperature"] = [hot, 500]
            solver.cells["absorption"] = absorption
            solver.solve()
            self.assert_close(solver.faces["net_flux"][1], share * SIGMA * (hot**4 - 500**4), 0.002)
            self.assert_close(solver.vertices["temperature"][50], ((hot**4 + 500**4) / 2)**0.25, 1e-4)

    def test_a_transient_goes_on_from_the_last_solve(self):
        """Thin gas between cold walls has 1/T³ = 1/T₀³ + 12 κσt / ρc."""
        solver = slab(4, {"medium.absorption": 1e-5, "medium.temperature": 300, "walls.all.temperature": 0,
                          "energy": {"solve": "transient", "duration": 1, "volumetric_heat_capacity": 0.01}})
        solver.cells["temperature"] = 1000
        for time in (1, 2):
            solver.solve()
            assert_allclose(solver.cells["temperature"], (1e-9 + 12e-3 * SIGMA * time)**(-1 / 3), 1e-3)


class Refusals(CommandTest):
    def test_bad_arrays_leave_the_solver_as_it_was(self):
        solver = slab(3, {"medium": {"temperature": 1000, "absorption": 1}, "walls.all.temperature": 500})
        before = solver.solve()["gas_loss"]
        for place, name, values, cause in (
                (solver.cells, "temperature", [1, 2, np.nan], "cell 2: temperature is nan; expected 0 to"),
                (solver.vertices, "H2O", [0.1, 0.1, 0.1, 12], "vertex 3: H2O is 12; expected 0 to 1"),
                (solver.cells, "pressure", 0, "cell 0: pressure is 0"),
                (solver.faces, "emissivity", [0.5, -0.1], "face 1: emissivity is -0.1"),
                (solver.faces, "temperature", [5, np.inf], "face 1: temperature is inf"),
                (solver.cells, "temperature", [1, 2, 3, 4], "4 values; expected 3, one for each cell"),
                (solver.cells, "temperatur", 1, "did you mean 'temperature'"), (solver.cells, "div_q", 1, "'div_q' to set"),
                (solver.faces, "H2O", 0, "the faces have no field"), (solver.cells, "H2O", [[0, 0, 0]], "shape")):
            self.assertRaisesRegex(molrad.InputError, cause, place.__setitem__, name, values)
        self.assertRaisesRegex(molrad.InputError, "'q_y' to read", lambda: solver.cells["q_y"])
        self.assertEqual(solver.solve()["gas_loss"], before)

    def test_what_is_missing_or_impossible_is_named_at_the_solve(self):
        solver = slab(3, {"walls.xmin.temperature": 500})
        self.assertRaisesRegex(molrad.InputError, "the gas has no temperature", solver.solve)
        solver.cells["temperature"] = 1000
        self.assertRaisesRegex(molrad.InputError, "the wall xmax has no temperature", solver.solve)
        solver.faces["temperature"] = 500
        solver.cells["H2O"] = solver.vertices["CO2"] = 0.6
        self.assertRaisesRegex(molrad.InputError, "sum to 1.2 at x = 0", solver.solve)
        solver.cells["H2O"] = 0.4
        self.assertGreater(solver.solve()["gas_loss"], 0)

    def test_a_species_that_the_model_ignores_gets_a_warning(self):
        solver = slab(3, {"gas.model": "wsgg", "medium": {"temperature": 1000, "H2O": 0.1}, "walls.all.temperature": 500})
        solver.cells["CO"] = solver.vertices["CH4"] = 0.1
        for species in ("CO", "CH4"):
            self.assertIn(f"medium.{species} is ignored: it does not absorb", str(solver.solve().warnings))

    def test_methane_from_the_host_radiates(self):
        """The TNF workshop's Planck mean at 1000 K is 3.311/(m atm)."""
        for location in ("cells", "vertices"):
            solver = slab(3, {"gas.model": "planck-mean", "medium": {"temperature": 1000}, "walls.all.temperature": 0})
            getattr(solver, location)["CH4"] = 0.5
            solver.solve()
            for emission in solver.cells["emission"]:
                self.assertAlmostEqual(emission / (4 * 0.5 * 5.670374419e-8 * 1000**4), 3.311, delta=1e-3)

    def test_mirrors_and_openings_keep_their_nature(self):
        solver = slab(3, {"medium.temperature": 0, "walls": {"xmin": {"type": "symmetry"}, "xmax": {"type": "open"}}})
        solver.faces["temperature"] = [np.nan, 1000]
        solver.faces["emissivity"] = 0.5
        solver.solve()
        assert_allclose(solver.faces["incident_flux"], SIGMA * 1e12)
        assert_allclose(solver.faces["net_flux"], 0, atol=1e-6)

    def test_instruments_and_turbulence_follow_the_host(self):
        """In opaque gas, they see its source function."""
        solver = slab(3, {"medium.absorption": 1000, "walls.all.temperature": 300, "probes.p": {"at": [0.5], "normal": [1]},
                          "cameras.c": {"at": [0.4], "pixels": 2}})
        for temperature, rms in (1000, 0), (1400, 100):
            solver.cells["temperature"], solver.cells["temperature_rms"] = temperature, rms
            result = solver.solve()
            expected = (temperature**4 + 6 * temperature**2 * rms**2)**0.25
            assert_allclose([result["probes.p.brightness_temperature"], result["cameras.c.peak_brightness_temperature"]], expected, 1e-3)

    def test_a_case_that_cannot_be_coupled(self):
        self.assertRaisesRegex(molrad.InputError, "walls: expected keys", slab, 3, {"walls": 500})
