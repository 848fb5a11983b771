"""Spectral walls, specular walls, windows, and convection on the gas's side."""

import json

from meshes import HYBRID, QUADRILATERALS, geometry, mesh
from mpi_runs import COMMAND, mpirun, needs_open_mpi
from real_walls import (COLD, HOT, band_differences, band_powers, clear, concentric_cylinders, spectrum, two_band_plates,
                        two_bands, window_between_plates)
from support import GEOMETRIES, SCHEMES, SIGMA, CommandTest, long_running, molrad, sampled, set_flags

ONCE = {"solver.estimate": False}
COARSE = ONCE | {"solver.quadrature": "S4", "solver.tolerance": 1e-9, "gas.gray_gases": 8}
SLAB = {"shape": "slab", "length": 1, "points": 3}


def everything(shape, gas, wall, outside):
    return {"geometry": shape, "medium": {"temperature": gas, "H2O": 0.1, "absorption": 0.3},
            "walls": {"all": {"temperature": wall, "emissivity": spectrum((1, 0.1), (5, 0.6), (9, 0.3)), "specular": 0.7,
                              "transmissivity": two_bands(3, 0.5, 0.1), "surroundings_temperature": outside}}}


def shapes():
    return [*GEOMETRIES.values(), geometry(mesh("box", cells=HYBRID, n=2)), geometry(mesh("section", nr=3, nz=4), axis="y"),
            geometry(mesh("annulus", size=0.4))]


class WallTest(CommandTest):
    def check(self, case, settings):
        done = molrad("check", self.write(case), "--json", *set_flags(ONCE | settings))
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def refusal(self, case, settings, *parts, command="run"):
        self.assert_refused(molrad(command, self.write(case), *set_flags(ONCE | settings)), *parts)

    def assert_traced(self, checked, expected):
        self.assertAlmostEqual(checked["value"], expected, delta=4 * checked["standard_error"] + 2e-3 * abs(expected))


class ClosedAnswers(WallTest):
    def test_two_band_plates(self):
        """The steps lie within a narrow band, and beyond the last gas band."""
        for cut, hot in (3.01, HOT), (0.6, 4000):
            case, flux = two_band_plates(cut, hot)
            case["probes"] = {"p": {"wall": "xmax", "at": [1]}}
            for settings in {"solver.method": "mol"}, {"solver.method": "sweep"}, {"gas.model": "snbck"}:
                summary = self.solve(case, ONCE | settings)
                self.assert_close(summary["walls"]["xmax"]["net_power"], flux, 1e-3, (cut, settings))
                self.assert_close(summary["probes"]["p"]["net_flux"], flux, 1e-3)

    def test_monte_carlo_between_two_band_plates(self):
        case, flux = two_band_plates()
        summary = self.check(case, {"probes.p": {"wall": "xmin", "at": [0]}, "check.walls": True, "check.standard_error": 0.01})
        self.assert_traced(summary["probes"]["p"]["check"]["net_flux"], -flux)
        self.assert_traced(summary["walls"]["xmax"]["check"]["net_power"], flux)

    def test_a_window_between_plates(self):
        """Between endless plates it does not matter how the window reflects."""
        slab = geometry(mesh("shield-slab"))
        for shape, specular, settings in sampled([(None, 0, {}), (None, 1, {"solver.method": "mol"}), (slab, 0, {}),
                                                  (slab, 0, {"solver.subdivisions": 1})]):
            case, gained, passed = window_between_plates(shape, specular)
            summary = self.solve(case, ONCE | {"solver.quadrature": "S8"} | settings)
            cold, window = summary["walls"]["cold"], summary["walls"]["shield"]
            self.assert_close(cold["net_power"] / cold["area"], gained, 0.005, settings)
            self.assert_close(window["transmitted_power"] / cold["area"], passed, 0.005, settings)
            self.assertLess(summary["energy_imbalance"], 1e-5)

    def test_monte_carlo_through_a_window_between_plates(self):
        case, gained, _ = window_between_plates()
        summary = self.check(case, {"probes.p": {"wall": "cold", "at": [0.5, 1]}, "solver.quadrature": "S4",
                                    "check.standard_error": 0.01})
        self.assert_traced(summary["probes"]["p"]["check"]["net_flux"], gained)

    def test_a_clear_baffle_keeps_the_directions(self):
        case = clear(geometry(mesh("baffled-duct")), all={"temperature": 0}, west={"temperature": HOT}, baffle={"transmissivity": 1})
        settings = ONCE | {"solver.quadrature": "S8", "probes.p": {"wall": "sides", "at": [2, 1]}}
        through = self.solve(case, settings)["probes"]["p"]["incident_flux"]
        del case["walls"]["baffle"]
        self.assert_close(through, self.solve(case, settings)["probes"]["p"]["incident_flux"], 0.005)

    def test_a_window_to_the_surroundings(self):
        """It takes no emissivity from `all`, and absorbs what does not pass. The surroundings have 300 K."""
        case = clear(SLAB, all={"emissivity": 1}, xmin={"temperature": HOT},
                     xmax={"temperature": COLD, "transmissivity": two_bands(4, 0.9, 0.2)})
        case["probes"] = {"outside": {"at": [2], "normal": [-1], "view_angle": "180 deg"}}
        summary = self.solve(case, ONCE)
        passed = sum(t * drive for t, drive in zip((0.9, 0.2), band_differences(4, cold=300)))
        absorbed = sum(e * drive for e, drive in zip((0.1, 0.8), band_differences(4)))
        seen = sum(t * hot + (1 - t) * pane for t, hot, pane in zip((0.9, 0.2), band_powers(4, HOT), band_powers(4, COLD)))
        self.assert_close(summary["walls"]["xmax"]["transmitted_power"], passed, 1e-3)
        self.assert_close(summary["walls"]["xmax"]["net_power"], absorbed, 1e-3)
        self.assertNotIn("transmitted_power", summary["walls"]["xmin"])
        meter = summary["probes"]["outside"]
        self.assert_traced({"value": meter["incident_flux"]} | meter, seen)

    @long_running
    def test_specular_concentric_cylinders(self):
        """With nothing set. Diffuse ones exchange 41 % more."""
        case, flux = concentric_cylinders(0.1)
        walls = self.solve(case)["walls"]
        self.assert_close(walls["outer"]["net_power"] / walls["inner"]["area"], flux, 0.01)

    def test_a_curved_mirror_is_smooth(self):
        """The solver blurs the edge of the inner cylinder's image, less on finer cells."""
        case, flux = concentric_cylinders(0.2)
        settings = {"solver.quadrature": "2x16", "check.walls": True, "check.standard_error": 0.005}
        inner = self.check(case, settings)["walls"]["inner"]
        self.assert_close(inner["check"]["net_power"]["value"], -flux * inner["area"], 0.015)
        finer = self.solve(case, ONCE | {"solver.quadrature": "2x32", "solver.subdivisions": 1})["walls"]["inner"]
        coarse, fine = (-wall["net_power"] / (flux * wall["area"]) - 1 for wall in (inner, finer))
        self.assertLess(abs(fine), min(0.8 * abs(coarse), 0.05))

    def test_a_perfect_mirror_is_a_symmetry_plane(self):
        for name, side, scheme in sampled([("cylinder", "side", "linear"), ("cylinder", "bottom", "step"),
                                           *(("box", side, scheme) for side, scheme in zip(("xmin", "ymax", "zmin", "xmax"), SCHEMES))]):
            last = "z*r" if name == "cylinder" else "x*y + z"
            case = {"geometry": GEOMETRIES[name], "medium": {"temperature": f"900 + 500*{last}", "absorption": 1},
                    "walls": {"all": {"temperature": 400, "emissivity": 0.7}}}
            settings = ONCE | {"solver.scheme": scheme, "solver.quadrature": "S4", "solver.tolerance": 1e-9}
            _, mirrored, _ = self.solve_tables(case, settings | {f"walls.{side}": {"emissivity": 0, "specular": 1}})
            _, symmetric, _ = self.solve_tables(case, settings | {f"walls.{side}": {"type": "symmetry"}})
            self.assert_same_column(mirrored, symmetric, "incident_radiation", 1e-6)

    def test_an_emissivity_that_follows_the_temperature(self):
        formula = "0.1 + 5e-4*T"
        case = clear(SLAB, xmin={"temperature": HOT}, xmax={"temperature": COLD, "emissivity": formula})
        self.assert_close(self.solve(case, ONCE)["walls"]["xmax"]["net_power"], 0.4 * SIGMA * (HOT**4 - COLD**4), 1e-5)
        case["walls"]["xmax"] = {"heat_flux": 0.5 * SIGMA * (HOT**4 - 800**4), "emissivity": formula}
        case["probes"] = {"p": {"wall": "xmax", "at": [1]}}
        probe = self.solve(case, ONCE)["probes"]["p"]
        t = probe["temperature"]
        self.assert_close((0.1 + 5e-4 * t) * SIGMA * (HOT**4 - t**4), case["walls"]["xmax"]["heat_flux"], 1e-4)
        self.assert_close(probe["net_flux"], case["walls"]["xmax"]["heat_flux"], 1e-4)

    def test_a_thermal_spectral_wall(self):
        flux = sum(e * drive for e, drive in zip((0.9, 0.1), band_differences(3, cold=1100)))
        case = clear(SLAB, xmin={"temperature": HOT}, xmax={"heat_flux": flux, "emissivity": two_bands(3, 0.9, 0.1)})
        probe = self.solve(case, ONCE | {"probes.p": {"wall": "xmax", "at": [1]}})["probes"]["p"]
        self.assert_close(probe["temperature"], 1100, 1e-3)
        self.assert_close(probe["net_flux"], flux, 1e-4)


class Invariants(WallTest):
    def test_equilibrium_with_everything_on(self):
        for shape in sampled(shapes()):
            summary, field, walls = self.solve_tables(everything(shape, 1200, 1200, 1200), COARSE | {"medium.scattering": 0.5})
            black = SIGMA * 1200**4
            self.assertLess(max(abs(row["incident_radiation"] / (4 * black) - 1) for row in field), 1e-6, shape)
            self.assertLess(max(abs(row["net_flux"]) for row in walls), 1e-6 * black)
            for wall in summary["walls"].values():
                self.assertLess(abs(wall["transmitted_power"]), 1e-6 * black * wall["area"])

    def test_the_energy_balance_with_everything_on(self):
        for shape in sampled(shapes()):
            summary = self.solve(everything(shape, 1600, 700, 300), COARSE | {"medium.scattering": 0.5})
            taken = sum(wall["net_power"] + wall["transmitted_power"] for wall in summary["walls"].values())
            self.assert_close(taken, summary["gas_loss"], 1e-6, shape)

    def test_a_loose_tolerance_keeps_the_balance(self):
        block = geometry(mesh("box", cells=HYBRID, n=3))
        for shape, specular in sampled([(block, 0), (block, 0.9), (GEOMETRIES["box"], 0.9), (GEOMETRIES["cylinder"], 0.9)]):
            case = everything(shape, 1600, 700, 300)
            settings = ONCE | {"walls.all.specular": specular, "solver.quadrature": "3x4", "gas.gray_gases": 8}
            loose, tight = (self.solve(case, settings | {"solver.tolerance": each}) for each in (0.01, 1e-5))
            self.assertLess(loose["energy_imbalance"], 1e-4)
            for name, wall in tight["walls"].items():
                for key in "net_power", "transmitted_power":
                    self.assert_close(loose["walls"][name][key], wall[key], 0.01)

    def test_a_flat_spectrum_is_gray(self):
        case = {"geometry": GEOMETRIES["cylinder"], "medium": {"temperature": "1000 + 600*z", "absorption": 0.5},
                "walls": {"all": {"temperature": 500, "emissivity": 0.4}, "top": {"emissivity": 0.3, "transmissivity": 0.5}}}
        flat = {f"walls.{key}": spectrum((1, value), (10, value))
                for key, value in (("all.emissivity", 0.4), ("top.emissivity", 0.3), ("top.transmissivity", 0.5))}
        for gas in {}, {"medium.H2O": 0.2, "medium.CO2": 0.1, "gas.model": "grouped-k", "gas.gray_gases": 16}:
            settings = ONCE | {"solver.quadrature": "S4", "solver.tolerance": 1e-9} | gas
            gray, spectral = (self.solve(case, settings | each)["walls"] for each in ({}, flat))
            for name, wall in gray.items():
                for key in wall:
                    self.assert_close(spectral[name][key], wall[key], 2e-3 if gas else 1e-7, (name, key))

    def test_a_window_on_a_part_of_a_wedge_s_face(self):
        def solve(shape, axis, **ends):
            case = everything(shape, 1600, 700, 300)
            window = case["walls"]["all"] | {"part_of": "outer", "where": f"{axis} < 0.3"}
            case["walls"] = {"all": {"temperature": 700, "emissivity": 0.8}, "window": window, **ends}
            summary = self.solve(case, COARSE)
            self.assertLess(summary["energy_imbalance"], 1e-6)
            return {key: value / summary["walls"]["window"]["area"] for key, value in summary["walls"]["window"].items()}

        section = solve(geometry(mesh("one-cell", n=2, cells=QUADRILATERALS), axis="x"), "z")
        wedge = solve(geometry(mesh("one-cell", n=2, angle=5)), "x", front={"type": "symmetry"}, back={"type": "symmetry"})
        for key in "net_power", "transmitted_power":
            self.assert_close(wedge[key], section[key], 0.01, key)

    @long_running
    def test_monte_carlo_agrees_with_everything_on(self):
        for shape, wall, at in (GEOMETRIES["cylinder"], "side", [0.5, 0.5]), (geometry(mesh("section"), axis="y"), "side", [1, 1]):
            summary = self.check(everything(shape, "1600 - 400*r", 700, 300),
                                 {"probes.p": {"wall": wall, "at": at}, "solver.quadrature": "S8", "check.standard_error": 0.005})
            for checked in summary["probes"]["p"]["check"].values():
                self.assertLess(abs(checked["deviation"]), 0.03, shape)

    @needs_open_mpi
    @long_running
    def test_ranks_get_what_one_gets(self):
        case, _, _ = window_between_plates()
        settings = COARSE | {"gas.gray_gases": 16, "medium.H2O": 0.1}
        done = mpirun("-n", 2, COMMAND, "run", self.write(case), *set_flags(settings | {"solver.decompose": True}))
        self.assertIn("does not partition a mesh with", done.stderr)
        done = mpirun("-n", 2, COMMAND, "run", self.write(case), "--json", *set_flags(settings))
        self.assertEqual(done.returncode, 0, done.stderr)
        for key, value in self.solve(case, settings)["walls"]["shield"].items():
            self.assert_close(json.loads(done.stdout)["walls"]["shield"][key], value, 1e-6, key)


class Convection(WallTest):
    def test_a_wall_between_gas_and_coolant(self):
        """Its balance is solved here by bisection."""
        wall = {"convection_coefficient": 40, "coolant_temperature": 300, "heat_transfer_coefficient": 200, "emissivity": 0.5}
        case = clear(SLAB, xmin={"temperature": 1000}, xmax=wall) | {"medium": {"temperature": HOT}}
        low, high = 300, HOT
        for _ in range(50):
            t = (low + high) / 2
            low, high = (t, high) if 40 * (HOT - t) + 0.5 * SIGMA * (1e12 - t**4) > 200 * (t - 300) else (low, t)
        summary = self.solve(case, ONCE | {"probes.p": {"wall": "xmax", "at": [1]}})
        self.assert_close(summary["probes"]["p"]["temperature"], t, 1e-5)
        self.assert_close(summary["probes"]["p"]["total_flux"], 200 * (t - 300), 1e-4)
        self.assert_close(summary["walls"]["xmax"]["total_power"], 200 * (t - 300), 1e-4)

    def test_resistances_in_series(self):
        """From a fixed wall through its film, the gas, and another film to a coolant."""
        for film in 5, 5000:
            case = clear(SLAB, all={"emissivity": 1e-9, "convection_coefficient": film}, xmin={"temperature": 1000},
                         xmax={"coolant_temperature": 300, "heat_transfer_coefficient": 20})
            walls = self.solve(case, ONCE | {"energy": {"solve": "steady", "conductivity": 4}})["walls"]
            flux = 700 / (2 / film + 1 / 4 + 1 / 20)
            self.assert_close(walls["xmax"]["total_power"], flux, 1e-4)
            self.assert_close(walls["xmin"]["total_power"], -flux, 1e-4)

    def test_a_solved_gas_must_conduct(self):
        case = clear(SLAB, all={"temperature": 500, "convection_coefficient": 10})
        self.refusal(case, {"energy.solve": "steady", "medium.absorption": 1}, "convection_coefficient", "energy.conductivity")
        self.assertIn("no energy balance", " ".join(self.solve(case, ONCE)["warnings"]))


class Input(WallTest):
    def case(self, text, **keys):
        table = self.write(text, "table.csv")
        return clear(SLAB, xmin={"temperature": HOT}, xmax={"temperature": COLD, "emissivity": {"spectrum": table.name, **keys}})

    def test_tables_as_people_save_them(self):
        flux = sum(e * drive for e, drive in zip((0.8, 0.25), band_differences(4)))
        for text, keys in sampled([
                ("1 0.8\n4 0.8\n4 0.25\n20 0.25\n", {}),
                ("20\t25\n4\t25\n4\t80\n1\t80\n", {}),
                ("Wavelength [nm];Emissivity [%]\r\n1000;80,0\r\n4000;80,0\r\n4000;25,0\r\n20000;25,0\r\n", {}),
                ("wavenumber (cm-1),reflectance,emittance\n500,0.75,0.25\n2500,0.75,0.25\n2500,0.2,0.8\n9000,0.2,0.8\n", {}),
                ("cm⁻¹,ε\n9000,80%\n2500,80%\n2500,25%\n0,25%\n", {}),
                ("emissivity,lambda_um\n0.8,1\n0.8,4\n0.25,4\n0.25,20\n", {}),
                ("wavelength,emissivity\nµm,%\n1,80\n4,80\n4,25\n20,25\n", {}),
                ("500,0.25\n2500,0.25\n2500,0.8\n9000,0.8\n", {"unit": "1/cm"})]):
            summary = self.solve(self.case(text, **keys), ONCE)
            self.assert_close(summary["walls"]["xmax"]["net_power"], flux, 1e-3, text)
            self.assertIn("table.csv", json.dumps(summary["files"]))

    def test_doubtful_tables(self):
        for text, part in [("500,0.2\n2500,0.8\n", "µm, nm or 1/cm"), ("1,0.2,0.3\n2,0.2,0.3\n", "several columns"),
                           ("um,reflectance\n1,0.2\n2,0.3\n", "no column holds"), ("1,0.2\n3,0.3\n2,0.4\n", "table.csv:3"),
                           ("1,0.2\n2,7\n3,0.4\n", "expected 0 to 1"), ("um,e\n1,0.2\n", "two wavelengths"),
                           ("wavelength (eV),e\n1,0.2\n2,0.3\n", "µm, nm or 1/cm"), ("um,e\n-1,0.2\n2,0.3\n", "negative")]:
            self.refusal(self.case(text), {}, "walls.xmax.emissivity", part)

    def test_emissivity_and_transmissivity_must_not_exceed_one(self):
        for emissivity, transmissivity, part in [(0.5, 0.6, "add up"), ("0.9*x", 0.2, "add up"), ("T/1000", 0.5, "T = 600 K"),
                                                 (two_bands(3, 0.1, 0.9), two_bands(3.5, 0.8, 0), "µm"),
                                                 (0.3, two_bands(3, 0.8, 0), "µm")]:
            case = clear(SLAB, all={"temperature": COLD}, xmax={"emissivity": emissivity, "transmissivity": transmissivity})
            self.refusal(case, {}, "walls.xmax.transmissivity", part)

    def test_what_cannot_do_it_names_what_can(self):
        case = everything(GEOMETRIES["plane"], 1000, 500, 300)
        self.refusal(case, {"gas.model": "wsgg"}, "wsgg", "grouped-k, snbck")
        for method in "dtm", "cvfem":
            self.refusal(case, {"solver.method": method}, method, "mol, sweep")
        self.refusal(case, COARSE | {"check.method": "rays"}, "Monte Carlo", command="check")

    def test_results_do_not_replace_a_spectrum(self):
        table = self.write("1,0.2\n2,0.3\n", "walls.csv")
        case = clear(SLAB, all={"temperature": COLD, "emissivity": {"spectrum": "walls.csv"}})
        self.assert_refused(molrad("run", self.write(case), "-o", self.folder), "walls.csv")
        self.assertEqual(table.read_text(), "1,0.2\n2,0.3\n")
