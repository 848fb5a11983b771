"""Steady energy balances, against reference values, theory and Monte Carlo."""

import itertools
import json
import math

from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, HYBRID, QUADRILATERALS, TETRAHEDRA, TRIANGLES, geometry, mesh
from references import CONDUCTING_SLAB, ENERGY, EQUILIBRIUM_SLAB, energy_errors
from support import CASES, GEOMETRIES, MODELS, SIGMA, CommandTest, combinations_of, mixed_case, molrad, set_flags
from vtu_files import piece, vtu

SLAB = CASES / "energy/equilibrium-slab.yaml"
FURNACE = CASES / "energy/furnace.yaml"


def total_power(summary):
    return sum(wall["total_power"] for wall in summary["walls"].values())


class ReferenceCases(CommandTest):
    def test_slab_in_equilibrium(self):
        for method in ("mol", "sweep"):
            for absorption, (flux, middle) in EQUILIBRIUM_SLAB.items():
                probes = self.solve(SLAB, {"medium.absorption": absorption, "solver.method": method})["probes"]
                self.assert_close(probes["cold"]["net_flux"], flux, 1e-4)
                self.assert_close(probes["middle"]["temperature"], middle, 1e-5)

    def test_conducting_slab(self):
        for conductivity, (flux, middle) in CONDUCTING_SLAB.items():
            summary, _, walls = self.solve_tables(CASES / "energy/conducting-slab.yaml",
                                                  {"energy.conductivity": conductivity})
            self.assert_close(summary["probes"]["cold"]["total_flux"], flux, 1e-4)
            self.assert_close(summary["probes"]["middle"]["temperature"], middle, 1e-4)
            self.assert_close(walls[0]["total_flux"], -flux, 1e-4)
            self.assertEqual(summary["warnings"], [])

    def test_rectangles_and_furnace(self):
        for name in ENERGY:
            summary = self.solve(CASES / f"energy/{name}.yaml")
            of_temperature, of_flux = energy_errors(name, summary)
            self.assertLess(of_temperature, 0.005, name)
            self.assertLess(of_flux, 0.01, name)
        self.assert_close(total_power(summary), 80e3, 1e-6)

    def test_a_scattering_furnace_has_the_same_fluxes_and_hotter_gas(self):
        coarse = {"geometry.points": [7, 7, 11], "solver.quadrature": "S6", "solver.estimate": False}
        _, field, walls = self.solve_tables(FURNACE, coarse)
        summary, hotter, scattered = self.solve_tables(
            FURNACE, {**coarse, "medium.absorption": 0.15, "medium.scattering": 0.35})
        self.assert_close(total_power(summary), 80e3, 1e-6)
        self.assert_same_column(scattered, walls, "net_flux", 1e-3)  # the same but for the grid's error
        rise = 5000 / (4 * SIGMA) * (1 / 0.15 - 1 / 0.5)  # as 4 κ σ T⁴ = κ G + source, with the same G
        for before, after in zip(field, hotter):
            self.assert_close(after["temperature"]**4, before["temperature"]**4 + rise, 1e-3)

    def test_on_meshes(self):
        summary = self.solve(CASES / "energy/wide-rectangle.yaml",
                             {"geometry": geometry(mesh("rectangle", lx=10, n=20, cells=QUADRILATERALS)),
                              "solver.estimate": False})
        self.assertLess(max(energy_errors("wide-rectangle", summary)), 0.01)
        for scheme in ("linear", "dmfs"):
            summary = self.solve(FURNACE, {"geometry": geometry(mesh("box", lx=2, ly=2, lz=4, n=6)),
                                           "solver": {"scheme": scheme, "quadrature": "S6", "estimate": False}})
            self.assertLess(energy_errors("furnace", summary)[0], 0.03, scheme)
            self.assert_close(total_power(summary), 80e3, 1e-6)


class ThickGas(FixedResolutionTest):
    def test_a_slab_converges_in_few_sweeps_to_the_diffusion_limit(self):
        for method, emissivity in itertools.product(("mol", "sweep"), (1, 0.9, 0.5, 0.1)):
            summary = self.solve(SLAB, {"medium.absorption": 100, "walls.all.emissivity": emissivity, "solver.method": method})
            self.assertLess(summary["solver"]["sweeps"], {"mol": 25, "sweep": 18}[method], emissivity)
            # The gas resists as in Milne's problem, in series with the two gray surfaces.
            resistance = 3 / 4 * (100 + 2 * 0.710446) + 2 * (1 / emissivity - 1)
            self.assert_close(summary["probes"]["cold"]["net_flux"], SIGMA * (1000**4 - 500**4) / resistance, 1e-4)

    def test_a_cylinder_and_a_box_converge_in_few_sweeps(self):
        cylinder = {"shape": "cylinder", "radius": 0.5, "length": 1}
        for shape, hot, at in ((cylinder, "bottom", [0, 0.5]), ({"shape": "box", "size": [1, 1, 1], "points": 11}, "zmin", [0.5] * 3)):
            for emissivity in (1, 0.1, 0.5):
                summary = self.solve(SLAB, {
                    "geometry": shape, "medium.absorption": 100, "solver.quadrature": "S6", "probes": {"centre": {"at": at}},
                    "walls": {"all": {"temperature": 500, "emissivity": emissivity}, hot: {"temperature": 1000}}})
                self.assertLess(summary["solver"]["sweeps"], 40)
        # By superposition, the centre of a cube feels a sixth of each wall.
        self.assert_close(summary["probes"]["centre"]["temperature"], ((1000**4 + 5 * 500**4) / 6)**0.25, 1e-5)

    def test_thick_gas_beside_thin_or_clear_gas(self):
        for outside in (0.01, 0):
            summary = self.solve(SLAB, {"medium.absorption": f"if(x < 0.5, 100, {outside})",
                                        "energy.heat_source": "if(x < 0.4, 1e5, 0)"})
            self.assert_close(total_power(summary), summary["energy"]["heat_source"], 1e-6)
            self.assertLess(summary["solver"]["sweeps"], 30)


class CoarseGrids(FixedResolutionTest):
    def test_a_handful_of_unknowns_converge(self):
        openings = {"xmin": {"type": "open", "temperature": 900}, "xmax": {"type": "open", "heat_flux": 0}}
        for points, conductivity, axes in combinations_of((3, 4, 5), (0, 20), (1, 2)):
            for walls, flow in (({"xmax": {"temperature": 600}}, 0), ({"xmax": {"heat_flux": 0}}, 0), (openings, 0.5)):
                shape = {"shape": "slab", "length": 1.5} if axes == 1 else {"shape": "box", "size": [1, 1]}
                summary = self.solve({
                    "geometry": {**shape, "points": points}, "medium": {"temperature": 1200, "absorption": 0.5},
                    "walls": {"all": {"temperature": 500, "emissivity": 0.75}, **walls}, "solver": {"quadrature": "S4"},
                    "energy": {"solve": "steady", "conductivity": conductivity, "heat_source": 1e4,
                               "velocity": [flow, 0][:axes], "volumetric_heat_capacity": 300}})
                energy = summary["energy"]
                self.assert_close(total_power(summary) + energy["carried_out"], energy["heat_source"], 1e-5)


class RealGas(FixedResolutionTest):
    def test_every_model_and_geometry_passes_the_source_to_the_walls(self):
        for index, model in enumerate(MODELS):
            case = mixed_case(list(GEOMETRIES)[index % len(GEOMETRIES)])
            case["energy"] = {"solve": "steady", "heat_source": "2e5*(1 + x)" if "radius" not in case["geometry"] else 2e5,
                              "conductivity": index % 3}
            summary = self.solve(case, {"gas": {"model": model}, "solver.tolerance": 1e-6})
            self.assert_close(total_power(summary), summary["energy"]["heat_source"], 1e-6, model)

    def test_the_start_does_not_matter(self):
        gas = {"medium": {"H2O": 0.2, "CO2": 0.1}, "energy.heat_source": 1e5, "geometry.points": 41}
        middles = [self.solve(SLAB, {**gas, "medium.temperature": start})["probes"]["middle"]["temperature"]
                   for start in (None, 0, 300, 5000, "3000*x")]
        self.assertLess(max(middles) - min(middles), 0.05)

    def test_monte_carlo_finds_that_the_solved_gas_radiates_its_source(self):
        settings = {"medium": {"H2O": 0.2, "CO2": 0.1, "scattering": 0.5}, "energy.heat_source": 1e5, "geometry.points": 41,
                    "walls.xmin": {"heat_flux": 0, "emissivity": 0.7}, "probes.insulated": {"wall": "xmin", "at": [0]},
                    "check.standard_error": 0.01, "check.paths": 2e5}
        done = molrad("check", SLAB, "--json", *set_flags(settings))
        self.assertEqual(done.returncode, 0, done.stderr)
        probes = json.loads(done.stdout)["probes"]
        for probe, quantity, exact in (("middle", "div_q", 1e5), ("cold", "net_flux", 1e5), ("insulated", "net_flux", 0)):
            check = probes[probe]["check"][quantity]
            self.assertAlmostEqual(check["value"], exact, delta=4 * check["standard_error"] + 500, msg=probe)
            self.assertLess(check["standard_error"], 1e4)

    def test_an_insulated_cavity_sheds_its_source_through_a_small_hole(self):
        summary = self.solve({
            "geometry": {"shape": "cylinder", "radius": 0.5, "length": 1, "points": 11},
            "medium": {"H2O": 0.2, "CO2": 0.1}, "energy": {"solve": "steady", "heat_source": 1e4},
            "walls": {"all": {"heat_flux": 0, "emissivity": 0.5},
                      "hole": {"part_of": "top", "where": "r < 0.1", "temperature": 0, "type": "open"}},
            "solver": {"quadrature": "S4"}})
        self.assert_close(summary["walls"]["hole"]["total_power"], 1e4 * math.pi / 4, 1e-6)
        blackbody = (1e4 * 0.25 / 0.1**2 / SIGMA)**0.25
        self.assert_close(summary["energy"]["mean_temperature"], blackbody, 0.03)


class Conduction(FixedResolutionTest):
    def test_a_linear_profile_is_exact_on_every_kind_of_cell(self):
        shapes = [GEOMETRIES["box"], geometry(mesh("rectangle", cells=TRIANGLES))]
        shapes += [geometry(mesh("box", cells=cells)) for cells in (TETRAHEDRA, HEXAHEDRA, HYBRID)]
        for shape in shapes:
            summary, field, _ = self.solve_tables({
                "geometry": shape, "energy": {"solve": "steady", "conductivity": 2}, "solver": {"quadrature": "S2"},
                "walls": {"all": {"heat_flux": 0, "emissivity": 0}, "xmin": {"temperature": 400}, "xmax": {"heat_flux": -600}}})
            for row in field:
                self.assert_close(row["temperature"], 400 + 300 * row["x"], 1e-5)
            self.assert_close(summary["walls"]["xmin"]["total_power"], 600 * summary["walls"]["xmin"]["area"], 1e-5)

    def test_a_heated_rod_has_a_parabolic_profile(self):
        section = geometry(mesh("section", radius=0.5, length=1), axis="y")
        for shape, tolerance in ((GEOMETRIES["cylinder"], 1e-5), (section, 0.01)):
            _, field, _ = self.solve_tables({
                "geometry": shape, "energy": {"solve": "steady", "conductivity": 2, "heat_source": 8000},
                "walls": {"all": {"type": "symmetry"}, "side": {"type": "wall", "temperature": 300}}})
            for row in field:
                self.assert_close(row["temperature"], 300 + 1000 * (0.25 - row["r"]**2), tolerance)

    def test_walls_that_meet_exchange_no_more_than_the_gas_conducts(self):
        """Air conducts 0.1 % of what black walls radiate. Between insulated sides, a square slot passes 0.68438 of
        that (Clausing's problem). Cooled sides stay so near their coolant that the floor loses all of it."""
        cooled = {"coolant_temperature": 400, "heat_transfer_coefficient": 1e4}
        for shape in ({"shape": "box", "size": [1, 1], "points": 9}, geometry(mesh("rectangle", n=8))):
            for sides, roof, share in (({"heat_flux": 0}, {"temperature": 400}, 0.68438),
                                       ({"heat_flux": 0}, cooled, 0.68438),
                                       (cooled, cooled, 1), ({"heat_flux": "1e4*(T - 400)"}, cooled, 1)):
                summary = self.solve({"geometry": shape, "energy": {"solve": "steady", "conductivity": 0.05},
                                      "walls": {"all": sides, "ymin": {"temperature": 1500}, "ymax": roof}})
                self.assert_close(-summary["walls"]["ymin"]["total_power"], share * SIGMA * (1500**4 - 400**4), 0.005,
                                  (shape, sides, roof))

    def test_nor_do_walls_that_differ_only_in_their_coolant(self):
        """Each black wall stays within 1 K of its coolant, so the floor sends all that it emits to the others."""
        for shape in ({"shape": "box", "size": [1, 1], "points": 9}, geometry(mesh("rectangle", n=8))):
            for transfer in 1e6, 1.5e6:
                summary = self.solve({"geometry": shape, "energy": {"solve": "steady", "conductivity": 0.05}, "walls": {
                    "all": {"coolant_temperature": 400, "heat_transfer_coefficient": 1e6},
                    "ymin": {"coolant_temperature": 1500, "heat_transfer_coefficient": transfer}}})
                self.assert_close(-summary["walls"]["ymin"]["total_power"], SIGMA * (1500**4 - 400**4), 0.005,
                                  (shape, transfer))

    def test_gas_that_starts_far_too_cold_reaches_its_coolant(self):
        """The walls that are not insulated set the temperature of all."""
        insulated = {"heat_flux": 0, "emissivity": 0.3}
        for transfer, emissivity, conductivity in itertools.product((10, 200), (0.05, 0.8), (0.05, 1)):
            summary = self.solve({
                "geometry": {"shape": "box", "size": [1, 1], "points": 7}, "solver": {"quadrature": "S4"},
                "medium": {"temperature": 400, "absorption": 1}, "energy": {"solve": "steady", "conductivity": conductivity},
                "walls": {"all": {"coolant_temperature": 1400, "heat_transfer_coefficient": transfer,
                                  "emissivity": emissivity}, "ymin": insulated, "ymax": insulated}})
            for name in "least_temperature", "peak_temperature":
                self.assert_close(summary["energy"][name], 1400, 1e-5, (transfer, emissivity, conductivity))

    def test_gas_that_does_not_conduct_is_nowhere_colder_than_its_inlet(self):
        summary = self.solve({
            "geometry": {"shape": "box", "size": [1, 1], "points": [10, 7], "grading": 10}, "medium": {"absorption": 20},
            "walls": {"all": {"temperature": 1500}, "ymin": {"type": "open", "temperature": 400},
                      "ymax": {"type": "open", "heat_flux": 0}},
            "energy": {"solve": "steady", "volumetric_heat_capacity": 300, "velocity": [0, 1]}, "solver": {"quadrature": "S4"}})
        self.assertGreater(summary["energy"]["least_temperature"], 399)

    def test_a_layer_that_the_grid_misses_gets_a_warning(self):
        summary = self.solve(SLAB, {"geometry.points": 6, "energy.conductivity": 0.05})
        self.assertIn("conduction acts in a layer", "".join(summary["warnings"]))
        self.assertNotIn("cell means", "".join(summary["warnings"]))
        summary = self.solve(SLAB, {"geometry.points": 6, "energy.conductivity": 0.05, "solver.scheme": "step"})
        self.assertIn("cell means", "".join(summary["warnings"]))

    def test_so_does_a_layer_that_flow_or_a_short_time_keeps_thin(self):
        """A wall takes ΔT √(k ρc / π t) from gas that has been beside it for the time t."""
        gas = {"conductivity": 0.05, "volumetric_heat_capacity": 300}
        cold = {"temperature": 400, "emissivity": 0}
        at_rest = {"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 1400}, "walls": {"all": cold},
                   "energy": {"solve": "transient", "duration": 0.1, **gas},
                   "probes": {"wall": {"wall": "xmin", "at": [0]}}}
        flowing = {"geometry": {"shape": "box", "size": [1, 1]}, "energy": {"solve": "steady", "velocity": [0, 5], **gas},
                   "walls": {"all": cold, "ymin": {"type": "open", "temperature": 1400}, "ymax": {"type": "open"}},
                   "probes": {"wall": {"wall": "xmin", "at": [0, 0.5]}}}
        for case, fine in ((at_rest, {"geometry.points": 81, "geometry.grading": 300}),
                           (flowing, {"geometry.points": [81, 21], "geometry.grading": [300, 1]})):
            case["solver"] = {"quadrature": "S4"}
            self.assertIn("conduction acts in a layer", "".join(self.solve(case, {"geometry.points": 6})["warnings"]))
            summary = self.solve(case, fine)
            self.assertNotIn("conduction acts in a layer", "".join(summary["warnings"]))
            self.assert_close(summary["probes"]["wall"]["total_flux"], 1000 * (0.05 * 300 / math.pi / 0.1)**0.5, 0.03)


class Flow(FixedResolutionTest):
    def test_thin_gas_cools_along_its_path(self):
        """ρc u dT/dx = -4 κ σ T⁴, with an error of second order."""
        def error(points):
            summary, field, _ = self.solve_tables({
                "geometry": {"shape": "slab", "length": 1, "points": points}, "medium": {"absorption": 1e-6},
                "walls": {"xmin": {"type": "open", "temperature": 1000}, "xmax": {"type": "open", "temperature": 0}},
                "energy": {"solve": "steady", "velocity": 1e-6, "volumetric_heat_capacity": 100}, "solver": {"tolerance": 1e-8}})
            return field[points // 2]["temperature"]

        def slope(temperature):  # the inlet shines on the gas from one side
            return -(4 * temperature**4 - 2 * 1000**4) * SIGMA / 100

        exact = 1000.0
        for _ in range(5000):
            exact += 1e-4 * slope(exact + 0.5e-4 * slope(exact))
        coarse, fine = (abs(error(points) - exact) for points in (41, 81))
        self.assertLess(fine, 0.02)
        self.assertGreater(coarse / fine, 3)

    def test_laminar_pipe_flow_reaches_its_nusselt_number(self):
        """Graetz: far downstream the temperature decays as exp(-Nu α z / R² u), with Nu = 3.657."""
        grid = {"shape": "cylinder", "radius": 0.01, "length": 1, "points": [17, 81]}
        for shape in (grid, geometry(mesh("section", radius=0.01, length=1, nr=16, nz=80, cells=QUADRILATERALS), axis="y")):
            summary = self.solve({
                "geometry": shape, "solver": {"quadrature": "S2"},
                "walls": {"side": {"type": "wall", "temperature": 300, "emissivity": 0}, "all": {"type": "open", "temperature": 400}},
                "energy": {"solve": "steady", "conductivity": 0.05, "volumetric_heat_capacity": 1000,
                           "velocity": [0, "2*(1 - (r/0.01)^2)"]},
                "probes": {"a": {"at": [0, 0.6]}, "b": {"at": [0, 0.8]}}})
            first, second = (probe["temperature"] - 300 for probe in summary["probes"].values())
            self.assert_close(math.log(first / second) / 0.2 * 0.01**2 / 5e-5, 3.657, 0.01)

    def test_thin_cells_along_a_wall_do_not_tie_it_to_the_inlet(self):
        """Lévêque: under a shear γ, a wall of length L takes 0.8075 k ΔT (γ L² / α)^(1/3)."""
        for wall in ({"temperature": 500}, {"coolant_temperature": 500, "heat_transfer_coefficient": 1e5}):
            summary = self.solve({
                "geometry": {"shape": "box", "size": [1, 0.2], "points": [41, 41], "grading": [1, 300]},
                "walls": {"all": {"type": "open", "temperature": 1500}, "ymax": {"type": "symmetry"},
                          "ymin": {"type": "wall", "emissivity": 0, **wall}}, "solver": {"quadrature": "S2"},
                "energy": {"solve": "steady", "conductivity": 0.1, "volumetric_heat_capacity": 300, "velocity": ["300*y", 0]}})
            self.assert_close(summary["walls"]["ymin"]["total_power"], 0.8075 * 100 * (300 * 3000)**(1 / 3), 0.05, wall)

    def test_a_pipe_of_tetrahedra_agrees_with_the_cylinder(self):
        """At its wall, the laminar flow is at rest only to rounding, and the swirling one crosses the flat faces."""
        duct = {"medium": {"absorption": 0.5}, "solver": {"quadrature": "S4"},
                "walls": {"side": {"coolant_temperature": 400, "heat_transfer_coefficient": 50},
                          "bottom": {"type": "open", "temperature": 1500}, "top": {"type": "open", "heat_flux": 0}},
                "energy": {"solve": "steady", "volumetric_heat_capacity": 300}}
        for speed, swirl in (("20*(1 - R/0.25^2)", 0), ("20", 50)):
            expected = self.solve(duct, {"geometry": {"shape": "cylinder", "radius": 0.25, "length": 1, "points": 13},
                                         "energy.velocity": [0, speed.replace("R", "r^2")]})["energy"]
            summary = self.solve(duct, {"geometry": geometry(mesh("cylinder", radius=0.25, length=1, size=0.08)),
                                        "energy.velocity": [f"-{swirl}*y", f"{swirl}*x", speed.replace("R", "(x^2 + y^2)")]})
            self.assertNotIn("energy.velocity", "".join(summary["warnings"]))
            self.assert_close(summary["energy"]["carried_out"], expected["carried_out"], 0.05, speed)

    def test_the_walls_of_a_duct_take_what_its_flow_gives_up(self):
        summary = self.solve(CASES / "energy/cooled-duct.yaml", {"solver.quadrature": "S4"})
        self.assertLess(summary["energy"]["carried_out"], -1e4)
        self.assert_close(total_power(summary), -summary["energy"]["carried_out"], 1e-5)

    def test_a_flow_through_closed_walls_or_from_nowhere_gets_a_warning(self):
        flow = {"energy.velocity": "1 + x", "energy.volumetric_heat_capacity": 300}
        self.assertIn("crosses walls", "".join(self.solve(SLAB, flow)["warnings"]))
        self.assertIn("does not conserve mass", "".join(self.solve(SLAB, {**flow, "walls.all.type": "open"})["warnings"]))

    def test_so_does_a_flow_that_makes_heat_in_a_closed_box(self):
        """Both flows run along the walls, but only the vortex is free of divergence."""
        case = {"geometry": {"shape": "box", "size": [1, 1], "points": 11}, "medium": {"absorption": 1},
                "walls": {"all": {"temperature": 400}, "xmin": {"temperature": 1500}}, "solver": {"quadrature": "S2"},
                "energy": {"solve": "steady", "volumetric_heat_capacity": 300}}
        for flow, warns in ((["sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y)"], False), (["sin(pi*x)", 0], True)):
            summary = self.solve(case, {"energy.velocity": flow})
            self.assertEqual("no opening accounts for" in "".join(summary["warnings"]), warns, summary["energy"])


class Input(FixedResolutionTest):
    def test_a_velocity_follows_the_axes_of_its_file(self):
        """A jet against a plate, with u_r = r and u_z = 2 - 2 z, in files whose axis is x."""
        def table(name, header, rows):
            return str(self.write("\n".join([header, *(",".join(map(str, row)) for row in rows)]), name))

        def section(side):
            points = [(x, side * r, 0) for x in (0, 1) for r in (0, 0.5)]
            flow = {"U": [(2 - 2 * x, y, 0) for x, y, _ in points]}
            return str(self.write(vtu(piece(points, [(9, [0, 2, 3, 1])], flow)), f"{side}.vtu"))

        swirling = [(x, y, z, 2 - 2 * x, y - 3 * z, z + 3 * y) for x in (0, 1) for y, z in ((0, 0), (-0.3, 0.4), (0, -0.5))]
        solid = {"path": table("solid.csv", "x,y,z,U:0,U:1,U:2", swirling), "columns": {"z": "x"}}
        walls = {"all": {"type": "open", "temperature": "1000 - 500*z"}}
        jet = {"medium": {"absorption": 0.1}, "walls": walls, "solver": {"quadrature": "S2"},
               "energy": {"solve": "steady", "volumetric_heat_capacity": 300, "velocity": ["r", "2 - 2*z"]}}
        slab = {"geometry": GEOMETRIES["slab"], "walls.all.temperature": 1000, "walls.xmax.temperature": 300,
                "energy.velocity": [2]}
        for settings, file in (({"geometry": geometry(section(1), axis="x")}, section(1)),
                               ({"geometry": geometry(section(-1), axis="x")}, section(-1)),
                               ({"geometry": geometry(section(-1), axis="x")}, {"path": section(-1), "columns": {"u_r": "U:1"}}),
                               ({"geometry": GEOMETRIES["cylinder"]}, solid),
                               (slab, table("line.csv", "x,y,z,U:0,U:1,U:2", [(0, 0, z, 0, 0, 2) for z in (0, 1)]))):
            _, expected, _ = self.solve_tables(jet, settings)
            _, field, _ = self.solve_tables(jet, {**settings, "energy.velocity": {"file": file}})
            self.assert_same_column(field, expected, "temperature", 1e-5)

    def test_fields_from_files_match_their_formulas(self):
        rows = [f"{x},{y},{2 * y},0,{10 + 20 * x},{1 + y}" for x in (0, 1) for y in (0, 0.5)]
        self.write("\n".join(["x,y,U:0,U:1,heat source (kW/m3),thermal conductivity [W/m/K]", *rows]), "flow.csv")
        self.write("x,HTC,coolant temperature (degC)\n0,10,20\n1,30,120", "wall.csv")
        case = {"geometry": GEOMETRIES["plane"], "medium": {"absorption": 1},
                "walls": {"all": {"type": "open", "temperature": 600},
                          "ymin": {"type": "wall", "heat_transfer_coefficient": "10 + 20*x", "coolant_temperature": "293.15 + 100*x"}},
                "energy": {"solve": "steady", "volumetric_heat_capacity": 300, "velocity": ["2*y", 0],
                           "heat_source": "1e4 + 2e4*x", "conductivity": "1 + y"}}
        _, expected, _ = self.solve_tables(case)
        flow, wall = {"file": "flow.csv"}, {"file": "wall.csv"}
        for velocity in (flow, [flow, 0]):
            _, field, _ = self.solve_tables(case, {
                "energy.velocity": velocity, "energy.heat_source": flow, "energy.conductivity": flow,
                "walls.ymin.heat_transfer_coefficient": wall, "walls.ymin.coolant_temperature": wall})
            self.assert_same_column(field, expected, "temperature", 1e-6)

    def test_units_per_kelvin_as_people_write_them(self):
        for unit in ("W/(m K)", "W/m/K", "W/mK", "W/m-K", "W/m·K", "W/(m*K)", "W m-1 K-1", "W m^-1 K^-1"):
            summary = self.solve(SLAB, {"energy.conductivity": f"22.68 {unit}", "geometry.points": 41})
            self.assert_close(summary["probes"]["cold"]["total_flux"], CONDUCTING_SLAB[22.68][0], 1e-3, unit)
        self.assert_refused(molrad("run", SLAB, "--set", "energy.conductivity=5 W/m2K"), "heat transfer coefficient", "W/(m K)")

    def test_a_case_without_a_steady_state_is_refused_with_the_reason(self):
        adiabatic = {"walls": {"all": {"heat_flux": 0}}}
        for settings, *parts in (
                ({**adiabatic, "energy.heat_source": 1e3}, "energy.heat_source", "no steady state", "1000 W/m² lies inside adiabatic walls"),
                ({"walls": {"all": {"type": "symmetry"}}, "energy.heat_source": 1e3}, "no steady state"),
                ({"walls.all.emissivity": 0, "energy.heat_source": 1e3}, "no steady state"),
                ({"walls": {"all": {"heat_flux": 400}}, "energy.heat_source": 1e3}, "no steady state", "take 800 W/m²"),
                ({"walls": {"all": {"heat_flux": 500}}, "energy.heat_source": 1e3}, "no single steady state"),
                (adiabatic, "no single steady state"),
                ({"energy.heat_source": -1e6}, "no steady state", "even at 0 K"),
                ({"walls.xmax": {"heat_flux": 1e5}}, "walls.xmax.heat_flux", "even at 0 K"),
                ({"walls.xmax": {"heat_flux": 10, "emissivity": 0}}, "no steady state", "emissivity of 0"),
                ({"medium.absorption": "x < 0.5", "energy.heat_source": 1}, "no steady state", "neither absorbs")):
            with self.subTest(settings):
                self.assert_refused(molrad("run", SLAB, *set_flags(settings)), *parts)

    def test_faulty_keys_are_named(self):
        transient = {"energy.solve": "transient", "medium.temperature": 500}
        for settings, *parts in (
                ({"energy.solve": "stedy"}, "energy.solve", "steady"),
                ({"energy.velocity": [1]}, "energy.volumetric_heat_capacity", "required with energy.velocity"),
                ({"energy.velocity": [1, 0]}, "energy.velocity", "a component for each coordinate"),
                ({"energy.conductivity": "0.5 - x"}, "energy.conductivity", "at x ="),
                ({"energy.heat_source": "T"}, "energy.heat_source", "unknown name 'T'"),
                ({"energy.solve": "transient"}, "medium.temperature", "start of a transient"),
                (transient, "energy.volumetric_heat_capacity"),
                ({**transient, "energy.volumetric_heat_capacity": 1}, "energy.duration"),
                ({"energy.velocity": 1, "energy.volumetric_heat_capacity": 1, "walls.xmin": {"type": "open", "heat_flux": 0}},
                 "gas enters through xmin")):
            with self.subTest(settings):
                self.assert_refused(molrad("run", SLAB, *set_flags(settings)), *parts)

    def test_unused_keys_get_a_warning(self):
        for settings, key in (({"energy": {"conductivity": 1}, "medium.temperature": 500}, "energy.conductivity"),
                              ({"energy.duration": "2 min"}, "energy.duration"),
                              ({"energy.volumetric_heat_capacity": 1}, "energy.volumetric_heat_capacity")):
            warning, = self.solve(SLAB, settings)["warnings"]
            self.assertIn(f"{key} is ignored", warning)

    def test_comparisons_see_the_solved_values(self):
        flux, middle = CONDUCTING_SLAB[22.68]
        compared = self.solve(SLAB, {"energy.conductivity": 22.68, "compare": {
            "flux": {"quantity": "total_flux", "wall": "xmax", "value": flux},
            "middle": {"quantity": "temperature", "at": [0.5], "value": middle}}})["compare"]
        self.assertLess(compared["flux"]["largest_difference"], 1e-4 * flux)
        self.assertLess(compared["middle"]["largest_difference"], 1e-4 * middle)

    def test_a_study_shows_temperatures_and_total_fluxes(self):
        table = molrad("study", SLAB, "--vary", "energy.conductivity=2.268,22.68").stdout
        self.assertRegex(table, r"total_flux +temperature.*\n2\.268 +\S+ +3217\d\S* +845\.5")

    def test_refinement_reaches_an_accuracy(self):
        summary = self.solve(CASES / "energy/conducting-slab.yaml", {}, "--accuracy", "1%")
        self.assert_close(summary["probes"]["cold"]["total_flux"], CONDUCTING_SLAB[2.268][0], 0.01)
        summary = self.solve(CASES / "energy/wide-rectangle.yaml", {"solver.quadrature": "S4"}, "--accuracy", "1%")
        self.assertLess(max(energy_errors("wide-rectangle", summary)), 0.01)
