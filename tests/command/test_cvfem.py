"""The control-volume finite element method."""

import functools
import json
import math
import random

import manufactured
from fixed_resolution import FixedResolutionTest
from manufactured import square
from meshes import MIXED, geometry, mesh, moved, new_path
from references import CONDUCTING_SLAB, energy_errors
from support import CASES, MODELS, SIGMA, CommandTest, long_running, mixed_case, molrad, set_flags

CLOSURES = ["diffusion", "exponential", "upwind"]
CVFEM = {"solver.method": "cvfem"}
FOLDER = CASES / "cvfem"


@functools.cache
def shaken_mesh(n=10):
    """The unit square in triangles so obtuse that some control volumes are upwind of each other in cycles."""
    draw = random.Random(11).random  # few seeds give a cycle
    nodes = [[(k + 0.9 * (draw() - 0.5) * (0 < i < n and 0 < j < n)) / n for k in (i, j)]
             for j in range(n + 1) for i in range(n + 1)]

    def area(*corners):
        (ax, ay), (bx, by), (cx, cy) = (nodes[corner] for corner in corners)
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    sides = {"xmin": (0, n + 1), "xmax": (n, n + 1), "ymin": (0, 1), "ymax": (n * (n + 1), 1)}
    elements = [(1, group, first + k * step, first + (k + 1) * step)
                for group, (first, step) in enumerate(sides.values(), 1) for k in range(n)]
    for a in (j * (n + 1) + i for j in range(n) for i in range(n)):
        b, c, d = a + 1, a + n + 2, a + n + 1
        cuts = sorted((min(area(*half) for half in cut), cut) for cut in (((a, b, c), (a, c, d)), ((a, b, d), (b, c, d))))
        elements += [(2, 5, *half) for half in next(cut for least, cut in cuts if least > 0)]
    path = new_path("shaken.msh")
    path.write_text("\n".join([
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4",
        *(f'1 {group} "{name}"' for group, name in enumerate(sides, 1)),
        f"$EndPhysicalNames\n$Nodes\n{len(nodes)}",
        *(f"{tag} {x} {y} 0" for tag, (x, y) in enumerate(nodes, 1)),
        f"$EndNodes\n$Elements\n{len(elements)}",
        *(f"{tag} {kind} 2 {group} {group} " + " ".join(str(corner + 1) for corner in corners)
          for tag, (kind, group, *corners) in enumerate(elements, 1)),
        "$EndElements\n"]))
    return path


def turn(x, y, z):
    return 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, z


def planes():
    return {"box": square(12) | {"grading": 5}, "mixed": geometry(mesh("rectangle", n=12, cells=MIXED)),
            "shaken": geometry(shaken_mesh()), "turned": geometry(moved(turn, "rectangle", n=12))}


def uneven_case(plane, **medium):
    return {"geometry": plane, "medium": {"temperature": "1000 + 300*x", "absorption": 1, **medium},
            "walls": {"all": {"temperature": 500, "emissivity": 0.6}, "xmin": {"emissivity": 1},
                      "ymax": {"type": "symmetry"}},
            "solver": {"method": "cvfem", "quadrature": "2x4"}}


@long_running
class Order(FixedResolutionTest):
    def assert_order(self, error_of, least, most):
        for shape in square, lambda n: geometry(mesh("rectangle", n=n)):
            order = math.log2(error_of(shape(16)) / error_of(shape(32)))
            self.assertTrue(least < order < most, order)

    def test_radiation_is_of_first_order(self):
        for closure in CLOSURES:
            self.assert_order(lambda plane: manufactured.radiation_error(plane, closure), 0.7, 1.2)

    def test_conduction_and_flo_are_of_second_order(self):
        for convection in None, "flo":
            self.assert_order(lambda plane: manufactured.temperature_error(plane, 0, convection), 1.9, 2.1)

    def test_spcu_is_of_first_order(self):
        self.assert_order(lambda plane: manufactured.temperature_error(plane, 0, "spcu"), 0.8, 1.2)

    def test_all_three_modes_lie_between(self):
        self.assert_order(lambda plane: manufactured.temperature_error(plane, 2, "flo"), 1, 2)

    def test_the_diffusion_closure_follows_rosseland_in_thick_cells(self):
        """σT⁴ is a parabola, so div q is -4/(3κ) times its Laplacian. Cells are 100 thick."""
        case = {"geometry": square(10), "walls": {"all": {"temperature": 1000}}, "probes": {"p": {"at": [0.5, 0.4]}},
                "medium": {"absorption": 1000, "temperature": "1000*(1 + x^2 + 2*y^2)^0.25"}}
        self.assert_close(self.solve(case, CVFEM)["probes"]["p"]["div_q"], -8 * SIGMA * 1e12 / 1000, 0.01)


class Radiation(FixedResolutionTest):
    def test_energy_is_conserved(self):
        for name, plane in planes().items():
            for closure in CLOSURES:
                with self.subTest(name, closure=closure):
                    summary = self.solve(uneven_case(plane, scattering=3, asymmetry=0.7), {"solver.scheme": closure})
                    self.assertLess(summary["energy_imbalance"], 1e-6)

    def test_thick_scattering_takes_few_sweeps(self):
        for name, plane in planes().items():
            summary = self.solve(uneven_case(plane, scattering=100, absorption=0.1), {"solver.tolerance": 1e-8})
            self.assertLess(summary["solver"]["sweeps"], 40, name)
            self.assertLess(summary["energy_imbalance"], 1e-6, name)

    def test_one_temperature_is_at_rest(self):
        for plane in planes().values():
            _, field, walls = self.solve_tables(uneven_case(plane, temperature=500, scattering=1))
            self.assertLess(max(abs(row["div_q"]) for row in field), 1e-8)
            self.assertLess(max(abs(row["net_flux"]) for row in walls), 1e-8)

    def test_it_agrees_with_sweep(self):
        for name, plane in planes().items():
            for medium in {}, {"scattering": 3, "asymmetry": 0.7}:
                ours, other = (self.solve(uneven_case(plane, **medium), {"solver.method": method})["walls"]
                               for method in ("cvfem", "sweep"))
                for wall in "xmin", "xmax", "ymin":
                    self.assert_close(ours[wall]["net_power"], other[wall]["net_power"], 0.025, (name, medium, wall))

    def test_every_gas_model_agrees_with_sweep_and_writes_its_rows(self):
        for model in set(MODELS) - {"snbck"}:
            with self.subTest(model):
                case = mixed_case("plane") | {"gas": {"model": model}}
                (_, *ours), (_, *other) = (self.solve_tables(case, {"geometry.points": [25, 13], "solver.method": method})
                                           for method in ("cvfem", "sweep"))
                for rows, expected, same, near in zip(ours, other, (("x", "y", "emission"), ("x", "y", "area")),
                                                      (("incident_radiation", "q_x", "q_y"), ("net_flux",))):
                    for column in same:
                        self.assert_same_column(rows, expected, column, 1e-10)
                    for column in near:
                        gaps = [abs(a[column] - b[column]) for a, b in zip(rows, expected)]
                        self.assertLess(sum(gaps) / len(gaps), 0.04 * max(abs(row[column]) for row in expected), column)

    def test_lanes_and_threads_change_nothing(self):
        for medium in {}, {"H2O": 0.2}:
            case = uneven_case(planes()["shaken"], scattering=1, asymmetry=0.3, **medium)
            plain, *others = (
                self.solve_tables(case, {"solver.simd": simd, "solver.threads": threads, "solver.tolerance": 1e-10,
                                         "solver.quadrature": "3x12", "gas.gray_gases": 5})[1]
                for simd, threads in (("none", 1), ("none", 2), ("auto", 1)))
            for field in others:
                for column in "div_q", "q_x":
                    self.assert_same_column(field, plain, column, 1e-8)

    def test_a_symmetry_plane_stands_for_the_other_half(self):
        whole = {"geometry": square(12), "medium": {"absorption": 1, "temperature": "1500 - 2000*(y - 0.5)^2"},
                 "walls": {"all": {"temperature": 400, "emissivity": 0.7}}}
        settings = CVFEM | {"solver.scheme": "upwind"}
        half = settings | {"geometry.size": [1, 0.5], "geometry.points": [13, 7], "walls.ymax.type": "symmetry"}
        self.assert_close(self.solve(whole, half)["walls"]["ymin"]["net_power"],
                          self.solve(whole, settings)["walls"]["ymin"]["net_power"], 0.005)

    def test_a_baffle_casts_a_shadow(self):
        """Crossed strings give what it receives from the hot wall."""
        case = {"geometry": geometry(mesh("baffled-duct", "-clscale", 0.2)), "medium": {"temperature": 0, "absorption": 0},
                "walls": {"all": {"temperature": 0}, "west": {"temperature": 1000}, "baffle": {"emissivity": 1}}}
        summary = self.solve(case, CVFEM)
        self.assert_close(summary["walls"]["baffle"]["net_power"], SIGMA * 1e12 * (13 ** 0.5 - 5 ** 0.5) / 2, 0.06)
        self.assertLess(summary["energy_imbalance"], 1e-6)

    def test_two_closures_are_never_negative(self):
        """A hot spot in cold, thick gas. div q shows a negative intensity, which the output would clip."""
        for plane in planes()["box"], planes()["shaken"]:
            case = {"geometry": plane, "walls": {"all": {"temperature": 0}},
                    "medium": {"absorption": 30, "temperature": "1000*exp(-30*((x - 0.5)^2 + (y - 0.5)^2))"}}
            for closure in "exponential", "upwind":
                _, field, _ = self.solve_tables(case, CVFEM | {"solver.scheme": closure})
                self.assertGreater(min(row["emission"] - row["div_q"] for row in field), -1e-6)

    def test_the_papers_directions_approach_the_exact_slab(self):
        """An isothermal slab of thickness 1 sends 1 - 2 E₃(1) of σT⁴ to cold walls."""
        slab = {"geometry": {"shape": "slab", "length": 1}, "medium": {"absorption": 1, "temperature": 1000},
                "walls": {"all": {"temperature": 0}}}
        strip = slab | {"geometry": {"shape": "box", "size": [1, 1], "points": [201, 2]}, "solver": {"method": "cvfem"},
                        "walls": slab["walls"] | {side: {"type": "symmetry"} for side in ("ymin", "ymax")}}
        for name, directions in ("EW16", 144), ("CA8x8", 256):
            for case in slab, strip:
                summary = self.solve(case, {"solver.quadrature": name})
                self.assert_close(summary["walls"]["xmin"]["net_power"], 0.780616 * SIGMA * 1e12, 0.01, name)
            self.assertEqual((summary["solver"]["quadrature"], summary["solver"]["directions"]), (name, directions))


class Energy(FixedResolutionTest):
    def test_the_rectangles(self):
        for name in "wide-rectangle", "tall-rectangle":
            temperature, flux = energy_errors(name, self.solve(FOLDER / f"{name}.yaml"))
            self.assertLess(temperature, 0.01)
            self.assertLess(flux, 0.03)

    def test_the_conducting_strip(self):
        for conductivity, (flux, temperature) in CONDUCTING_SLAB.items():
            probes = self.solve(FOLDER / "conducting-strip.yaml", {"energy.conductivity": conductivity})["probes"]
            self.assert_close(probes["cold"]["total_flux"], flux, 0.01)
            self.assert_close(probes["middle"]["temperature"], temperature, 0.01)

    def test_the_channel_agrees_with_sweep(self):
        path, cheap = FOLDER / "channel.yaml", {"solver.quadrature": "2x4"}
        other = self.solve(path, cheap | {"solver.method": "sweep", "solver.convection": "limited"})
        for convection in "flo", "spcu":
            summary = self.solve(path, cheap | {"solver.convection": convection})
            self.assertNotIn("Péclet", "".join(summary["warnings"]))
            for name, probe in summary["probes"].items():
                quantity, within = ("total_flux", 0.02) if "total_flux" in probe else ("temperature", 0.005)
                self.assert_close(probe[quantity], other["probes"][name][quantity], within, name)
            self.assert_close(sum(wall["total_power"] for wall in summary["walls"].values()),
                              -summary["energy"]["carried_out"], 1e-6)

    def test_the_default_keeps_a_front_within_its_bounds_and_flo_does_not(self):
        case = {"geometry": planes()["shaken"], "medium": {"absorption": 0},
                "walls": {"all": {"type": "open", "temperature": 300}, "xmin": {"temperature": 900}},
                "energy": {"solve": "steady", "velocity": [1, 0.6], "volumetric_heat_capacity": 1000}}
        summaries = [self.solve(case, CVFEM | settings) for settings in ({}, {"solver.convection": "flo"})]
        self.assertEqual(["Péclet" in "".join(summary["warnings"]) for summary in summaries], [False, True])
        skew, oriented = (summary["energy"] for summary in summaries)
        self.assertAlmostEqual(skew["least_temperature"], 300, delta=0.5)
        self.assertTrue(skew["least_temperature"] > 299.99 and 899 < skew["peak_temperature"] < 900.01)
        self.assertLess(oriented["least_temperature"], 299)

    def test_a_fast_vortex_stays_between_its_walls_temperatures(self):
        flow = ["30*sin(pi*x)^2*sin(2*pi*y)", "-30*sin(2*pi*x)*sin(pi*y)^2"]
        for shape in square(14), geometry(mesh("rectangle", n=12)):
            energy = self.solve({
                "geometry": shape, "medium": {"absorption": 0.3}, "solver": {"method": "cvfem", "quadrature": "S2"},
                "walls": {"all": {"temperature": 400}, "xmin": {"temperature": 1500}},
                "energy": {"solve": "steady", "velocity": flow, "volumetric_heat_capacity": 300}})["energy"]
            self.assertTrue(400 < energy["least_temperature"] < energy["peak_temperature"] < 1500, energy)
            self.assertLess(energy["radiation_solves"], 20)

    def test_the_four_thermal_conditions(self):
        """Clear gas with k = 10 conducts 4000 W/m² from 1000 K to 600 K, whatever the walls radiate."""
        case = {"geometry": square(4), "medium": {"absorption": 0}, "energy": {"solve": "steady", "conductivity": 10},
                "probes": {"end": {"at": [1, 0.5]}}, "solver": {"method": "cvfem", "quadrature": "S4"}}
        sides = {"all": {"prescribed_flux": "conduction", "heat_flux": 0}, "xmin": {"temperature": 1000}}
        for wall in ({"temperature": 600}, {"heat_flux": 4000}, {"heat_flux": "4000*(T/600)^4"},
                     {"coolant_temperature": 400, "heat_transfer_coefficient": 20}):
            summary = self.solve(case | {"walls": sides | {"xmax": wall}})
            self.assert_close(summary["probes"]["end"]["temperature"], 600, 1e-5, wall)
            end = summary["walls"]["xmax"]
            self.assert_close(end["total_power"] - end["net_power"], 4000, 1e-4, wall)
            self.assertGreater(end["net_power"], 4000)

    def test_a_transient_cools_as_thin_gas_does(self):
        case = {"geometry": square(4), "medium": {"absorption": 1e-4, "temperature": 1000},
                "walls": {"all": {"temperature": 0}},
                "energy": {"solve": "transient", "duration": 100, "volumetric_heat_capacity": 1}}
        self.assert_close(self.solve(case, CVFEM)["energy"]["mean_temperature"],
                          (1e-9 + 12e-4 * SIGMA * 100) ** (-1 / 3), 1e-3)


class Command(CommandTest):
    def run_case(self, command, shape, settings, *flags):
        return molrad(command, self.write(mixed_case(shape)), *set_flags(CVFEM | settings), *flags)

    def test_other_shapes_are_refused(self):
        for shape in "slab", "cylinder", "box":
            self.assert_refused(self.run_case("run", shape, {}), "cvfem does not run", "these do: mol, sweep")

    def test_bad_settings_are_refused(self):
        for shape, settings, message in (
                ("plane", {"solver.scheme": "linear"}, "these do: mol, sweep; its own are diffusion"),
                ("plane", {"solver.scheme": "difusion"}, "diffusion"),
                ("plane", {"solver.method": "sweep", "solver.scheme": "upwind"}, "these do: cvfem"),
                ("plane", {"solver.quadrature": "EW7"}, "must be even"),
                ("plane", {"solver.quadrature": "CA0x4"}, "must be 1 to"),
                ("plane", {"walls.xmin": {"heat_flux": 0, "prescribed_flux": "conduction"}}, "energy.conductivity"),
                ("slab", {"solver.method": "sweep", "solver.convection": "flo"}, "only on a plane")):
            self.assert_refused(self.run_case("run", shape, settings), message)

    def test_ignored_keys_get_a_warning(self):
        settings = {"solver.stepping": "classic", "solver.convection": "spcu"}
        warnings = " ".join(self.solve(mixed_case("plane"), CVFEM | settings)["warnings"])
        for key in settings:
            self.assertIn(key, warnings)

    def test_keys_lists_its_choices(self):
        listing = molrad("keys").stdout
        for word in "Of cvfem:", "diffusion", "spcu", "EWn", "CAPxA", "prescribed_flux":
            self.assertIn(word, listing)

    def test_accuracy_is_reached(self):
        case = {"geometry": square(8), "medium": {"absorption": 1, "temperature": "1000 + 300*x"},
                "walls": {"all": {"temperature": 500}}, "probes": {"p": {"wall": "ymin", "at": [0.5, 0]}}}
        fine = self.solve(case, {"geometry.points": 41, "solver.quadrature": "6x16"})
        summary = self.solve(case, CVFEM, "--accuracy", "2%")
        self.assertEqual(summary["solver"]["method"], "cvfem")
        self.assert_close(summary["probes"]["p"]["net_flux"], fine["probes"]["p"]["net_flux"], 0.02)

    def test_monte_carlo_checks_it(self):
        case = uneven_case(square(24)) | {"probes": {"p": {"wall": "ymin", "at": [0.5, 0]}}}
        done = molrad("check", self.write(case), "--json", "--set", "solver.quadrature=4x8")
        probe = json.loads(done.stdout)["probes"]["p"]
        self.assert_close(probe["net_flux"], probe["check"]["net_flux"]["value"], 0.02)

    def test_a_study_varies_the_closure(self):
        done = self.run_case("study", "plane", {}, "--vary", "solver.scheme=" + ",".join(CLOSURES), "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        for closure in CLOSURES:
            self.assertIn(f'"scheme": "{closure}"', json.dumps(json.loads(done.stdout)))
