"""The solver on meshes: invariants on every kind of cell, and answers known from theory."""

from graphlib import CycleError, TopologicalSorter
from itertools import product
from math import cos, log2, pi, sin

import exact_slab
from fixed_resolution import FixedResolutionTest
from meshes import (HEXAHEDRA, HYBRID, MIXED, PRISMS, QUADRILATERALS, TETRAHEDRA, TRIANGLES, geometry, mesh,
                    moved, tilt)
from references import REFERENCE, largest_error
from support import CASES, SIGMA, combinations_of, long_running, sampled, molrad, set_flags

CUBE = CASES / "reference/cube.yaml"


def twist(x, y, z):
    """Wrings the unit cube about its middle, which also warps the faces of hexahedra."""
    x, y, angle = x - 0.5, y - 0.5, 2.2 * z
    return x * cos(angle) - y * sin(angle), x * sin(angle) + y * cos(angle), z


ENCLOSURES = {
    "tetrahedra": lambda: geometry(moved(tilt, "box", n=3)),
    "hexahedra": lambda: geometry(moved(tilt, "box", n=3, cells=HEXAHEDRA)),
    "prisms": lambda: geometry(moved(tilt, "box", n=3, cells=PRISMS)),
    "hybrid": lambda: geometry(moved(tilt, "box", n=2, cells=HYBRID)),
    "twisted": lambda: geometry(moved(twist, "box", n=6, cells=HEXAHEDRA)),
    "shell": lambda: geometry(mesh("shell", size=0.5)),
    "l-shape": lambda: geometry(mesh("l-shape", size=0.6)),
    "furnace": lambda: geometry(mesh("furnace", size=0.5), gas="gas"),
    "annulus": lambda: geometry(mesh("annulus", size=0.25)),
    "plane": lambda: geometry(mesh("rectangle", n=5, cells=MIXED)),
    "section": lambda: geometry(mesh("section", nr=4, nz=6), axis="y"),
    "section of quadrilaterals": lambda: geometry(
        mesh("section", nr=4, nz=6, cells=QUADRILATERALS, along_x=1), axis="x"),
}
ONLY_TETRAHEDRA = ("tetrahedra", "shell", "l-shape", "furnace")


def with_schemes(*names):
    return [(name, scheme) for name in names or ENCLOSURES for scheme in ("linear", "step", "dmfs", "exponential")
            if scheme != "exponential" or name in ONLY_TETRAHEDRA]


def uneven_case(name):
    """A small case in which nothing is uniform or symmetric."""
    first, last = "rz" if name.startswith("section") else "xy"
    return {
        "geometry": ENCLOSURES[name](),
        "medium": {"temperature": f"1200 + 300*sin(2*{last}) - 200*cos(3*{first})", "H2O": f"0.2 + 0.1*sin({first})",
                   "absorption": f"0.4 + 0.3*sin({last})"},
        "gas": {"model": "wbck", "gray_gases": 2},
        "walls": {"all": {"temperature": f"600 + 200*sin({last})", "emissivity": f"0.5 + 0.3*sin(2*{first})"}},
        "solver": {"quadrature": "S4"},
    }


def gray_case(enclosure, absorption, temperature, walls, **more):
    return {"geometry": enclosure, "medium": {"temperature": temperature, "absorption": absorption},
            "walls": walls, **more}


class MeshTest(FixedResolutionTest):
    def assert_same_answer(self, case, common, variants, relative):
        _, field, walls = self.solve_tables(case, common)
        for variant in variants:
            with self.subTest((case["geometry"], common, variant)):
                _, other_field, other_walls = self.solve_tables(case, {**common, **variant})
                self.assert_same_column(other_field, field, "div_q", relative)
                self.assert_same_column(other_walls, walls, "net_flux", relative)


class Invariants(MeshTest):
    def test_energy_is_conserved_between_black_and_gray_walls(self):
        for (name, scheme), walls in combinations_of(with_schemes(), ({"walls.all.emissivity": 1}, {})):
            with self.subTest((name, scheme, walls)):
                summary = self.solve(uneven_case(name), {"solver.scheme": scheme, **walls})
                self.assertLess(summary["energy_imbalance"], 1e-6)
                self.assertGreater(summary["gas_loss"], 0)
                self.assert_close(sum(wall["net_power"] for wall in summary["walls"].values()),
                                  summary["gas_loss"], 1e-5)

    def test_an_isothermal_enclosure_is_at_rest(self):
        power = SIGMA * 1100**4
        for name, scheme in sampled(with_schemes("tetrahedra", "hybrid", "plane", "section", "section of quadrilaterals")):
            with self.subTest((name, scheme)):
                _, field, walls = self.solve_tables(uneven_case(name), {
                    "solver.scheme": scheme, "solver.tolerance": 1e-10, "medium.temperature": 1100,
                    "walls.all.temperature": 1100})
                self.assertLess(max(abs(row["net_flux"]) for row in walls), 1e-8 * power)
                self.assertLess(max(abs(row["incident_radiation"] / 4 - power) for row in field), 1e-8 * power)

    def test_methods_and_steppings_agree(self):
        for name, scheme in with_schemes("tetrahedra", "section"):
            self.assert_same_answer(
                uneven_case(name), {"solver.scheme": scheme, "solver.tolerance": 1e-8, "gas": {"model": "gray"}},
                [{"solver.method": "mol"}, {"solver.method": "mol", "solver.stepping": "classic"}], 1e-6)

    def test_vector_widths_agree(self):
        for name, scheme in with_schemes("tetrahedra", "section") + [("hybrid", "dmfs"), ("plane", "linear")]:
            self.assert_same_answer(
                uneven_case(name), {"solver.scheme": scheme, "solver.tolerance": 1e-9, "solver.simd": "none",
                                    "gas": {"model": "slw", "gray_gases": 5}},
                [{"solver.simd": "avx2"}, {"solver.simd": "avx512"}], 1e-7)

    def test_thread_counts_agree(self):
        enclosures = {"tetrahedra": geometry(mesh("box", n=8)),
                      "section": geometry(mesh("section", nr=20, nz=40), axis="y")}
        for (name, enclosure), (model, method) in combinations_of(
                enclosures.items(), (({"model": "gray"}, "mol"), ({"model": "slw", "gray_gases": 10}, "sweep"))):
            self.assert_same_answer(
                {**uneven_case(name), "geometry": enclosure},
                {"gas": model, "solver.method": method, "solver.scheme": "dmfs", "solver.tolerance": 1e-9,
                 "solver.threads": 1}, [{"solver.threads": 3}], 1e-7)


class AgainstGrids(MeshTest):
    def test_hexahedra_and_quadrilaterals_give_the_answer_of_a_box(self):
        for (made, size), scheme in combinations_of(
                ((mesh("box", ly=0.5, lz=0.8, n=5, cells=HEXAHEDRA), [1, 0.5, 0.8]),
                 (mesh("rectangle", ly=0.5, n=5, cells=QUADRILATERALS), [1, 0.5])), ("step", "linear")):
            with self.subTest((size, scheme)):
                case = gray_case({"shape": "box", "size": size, "points": 6}, 1.5, 1000,
                                 {"all": {"temperature": 400, "emissivity": 0.6}, "xmin": {"temperature": 1300}},
                                 solver={"scheme": scheme, "quadrature": "S6", "tolerance": 1e-10})
                on_grid, on_mesh = self.solve(case), self.solve(case, {"geometry": geometry(made)})
                for name, wall in on_grid["walls"].items():
                    self.assert_close(on_mesh["walls"][name]["net_power"], wall["net_power"],
                                      1e-8 if scheme == "step" else 0.005, name)

    def test_packs_of_several_vectors_give_the_answer_of_a_box(self):
        """Eleven gases leave the last vector of the second pack empty."""
        case = {"geometry": {"shape": "box", "size": [1, 0.5, 0.8], "points": 4},
                "medium": {"temperature": "1000 + 500*x", "H2O": 0.2}, "gas": {"model": "rcslw", "gray_gases": 10},
                "walls": {"all": {"temperature": 400, "emissivity": 0.6}, "ymin": {"type": "symmetry"}}}
        made = geometry(mesh("box", ly=0.5, lz=0.8, n=3, cells=HEXAHEDRA))
        for simd, method, scattering in combinations_of(("none", "avx2"), ("sweep", "mol"), (0, 2)):
            with self.subTest((simd, method, scattering)):
                settings = {"solver": {"scheme": "step", "quadrature": "S6", "tolerance": 1e-8, "simd": simd,
                                       "method": method},
                            "medium.scattering": scattering, "medium.asymmetry": 0.3 * scattering}
                on_grid, on_mesh = self.solve(case, settings), self.solve(case, settings | {"geometry": made})
                for name in "xmin", "xmax", "ymax", "zmin":
                    self.assert_close(on_mesh["walls"][name]["net_power"], on_grid["walls"][name]["net_power"], 1e-6, name)

    def test_a_section_gives_the_answer_of_a_cylinder(self):
        case = gray_case({"shape": "cylinder", "radius": 1, "length": 2, "points": [17, 33]}, "0.5 + z",
                         "1400 - 500*r^2 + 100*z",
                         {"all": {"temperature": 400, "emissivity": 0.6}, "top": {"temperature": 900}},
                         solver={"quadrature": "S8"},
                         probes={"axis": {"at": [0, 1]}, "gas": {"at": [0.4, 0.5]},
                                 "side": {"wall": "side", "at": [1, 1]}, "top": {"wall": "top", "at": [0.5, 2]}})
        on_grid = self.solve(case)
        for cells, axis in combinations_of((TRIANGLES, QUADRILATERALS), "xy"):
            with self.subTest((cells, axis)):
                made = mesh("section", nr=16, nz=32, cells=cells, along_x=int(axis == "x"))
                on_mesh = self.solve(case, {"geometry": geometry(made, axis=axis)})
                for name, quantity, bound in (("axis", "div_q", 0.015), ("gas", "div_q", 0.002),
                                              ("side", "net_flux", 0.002), ("top", "net_flux", 0.002)):
                    self.assert_close(on_mesh["probes"][name][quantity], on_grid["probes"][name][quantity], bound, name)
                self.assert_close(on_mesh["gas_loss"], on_grid["gas_loss"], 0.002)

    def test_a_long_section_gets_the_directions_of_a_long_cylinder(self):
        for length, axis in combinations_of((2, 10), "xy"):
            case = gray_case({"shape": "cylinder", "radius": 1, "length": length, "points": 3}, 1, 1000,
                             {"all": {"temperature": 400}})
            made = mesh("section", length=length, nr=2, nz=2, along_x=int(axis == "x"))
            self.assertEqual(self.solve(case, {"geometry": geometry(made, axis=axis)})["solver"]["quadrature"],
                             self.solve(case)["solver"]["quadrature"])


class Theory(MeshTest):
    def test_the_cube_on_every_kind_of_cell(self):
        for cells in (TETRAHEDRA, HEXAHEDRA, PRISMS, HYBRID):
            with self.subTest(cells):
                summary = self.solve(CUBE, {"geometry": geometry(mesh("box", n=8, cells=cells))})
                self.assertLess(largest_error("cube", summary), 0.02)

    def test_lc11_on_a_box_and_on_its_mesh(self):
        """Some of its directions run along the faces."""
        for enclosure in ({"shape": "box", "size": [1, 1, 1]}, geometry(mesh("box", n=8, cells=HEXAHEDRA))):
            summary = self.solve(CUBE, {"geometry": enclosure, "solver.quadrature": "LC11"})
            self.assertEqual(summary["solver"]["directions"], 96)
            self.assertLess(largest_error("cube", summary), 0.02)
            self.assertLess(summary["energy_imbalance"], 1e-6)

    def test_concentric_cylinders_and_spheres_in_clear_gas(self):
        walls = {"inner": {"temperature": 1000, "emissivity": 0.7}, "outer": {"temperature": 500, "emissivity": 0.4}}
        for made, area, ratio in ((mesh("annulus", size=0.05), pi, 0.5), (mesh("shell", size=0.15), pi, 0.25)):
            with self.subTest(made.name):
                summary = self.solve(gray_case(geometry(made), 0, 300, walls, solver={"quadrature": "S8"}))
                exchange = SIGMA * (1000**4 - 500**4) / (1 / 0.7 + ratio * (1 / 0.4 - 1))
                inner, outer = summary["walls"]["inner"], summary["walls"]["outer"]
                self.assert_close(inner["area"], area, 0.02)
                self.assert_close(-inner["net_power"] / inner["area"], exchange, 0.01)
                self.assert_close(outer["net_power"], -inner["net_power"], 1e-5)

    def test_tilted_walls_in_opaque_gas_receive_its_emissive_power(self):
        """S4's own sum over a tilted half sphere is up to 5 % off."""
        for name, scheme in combinations_of(("tetrahedra", "hexahedra"), ("linear", "step")):
            _, _, walls = self.solve_tables(gray_case(ENCLOSURES[name](), 1e6, 1000, {"all": {"temperature": 0}},
                                                      solver={"quadrature": "S4", "scheme": scheme}))
            for row in walls:
                self.assert_close(row["incident_flux"], SIGMA * 1000**4, 1e-3, (name, scheme))

    def test_exponential_keeps_its_digits_in_clear_gas(self):
        """The paper's cell mean divides by the absorption."""
        walls = {"all": {"temperature": 300}, "xmin": {"temperature": 1000}}
        radiation = {}
        for absorption in (0, 1e-12, 1e-6):
            summary, field, _ = self.solve_tables(gray_case(ENCLOSURES["tetrahedra"](), absorption, 600, walls,
                                                            solver={"scheme": "exponential"}))
            radiation[absorption] = field
            self.assertLess(summary["energy_imbalance"], 1e-6)
            for row in field:
                self.assertTrue(300**4 < row["incident_radiation"] / (4 * SIGMA) < 1000**4, row)
            self.assert_same_column(field, radiation[0], "incident_radiation", 1e-5)

    def test_orders_of_convergence(self):
        """A slab, as a square between two mirrors. The error is that of the flux on its wall."""
        def error(scheme, cells, n):
            case = exact_slab.case(2)
            case["walls"] |= {"ymin": {"type": "symmetry"}, "ymax": {"type": "symmetry"}}
            summary = self.solve(case, {"geometry": geometry(mesh("rectangle", n=n, cells=cells)), "solver": {
                "scheme": scheme, "quadrature": "8x8", "tolerance": 1e-8}})
            return summary["walls"]["xmin"]["net_power"] / exact_slab.wall_flux(2) - 1

        for (scheme, order), cells in combinations_of((("linear", 2), ("step", 1)), (TRIANGLES, QUADRILATERALS)):
            with self.subTest((scheme, cells)):
                coarse, middle, fine = (error(scheme, cells, n) for n in (6, 12, 24))
                self.assertGreater(log2((coarse - middle) / (middle - fine)), 0.8 * order)  # less the quadrature's
                self.assertLess(abs(fine), 0.03**order * 2)


class Symmetry(MeshTest):
    def test_an_eighth_of_a_cube_gives_the_whole(self):
        """The cells' shares of their corners, which `linear` uses, are not each other's images."""
        mirrors = {name: {"type": "symmetry"} for name in ("xmin", "ymin", "zmin")}
        walls = {"all": {"temperature": 400, "emissivity": 0.6}}
        for scheme, method in combinations_of(("linear", "step", "dmfs"), ("sweep", "mol")):
            with self.subTest((scheme, method)):
                solver = {"scheme": scheme, "method": method, "quadrature": "S6", "tolerance": 1e-10}
                whole = self.solve(gray_case(
                    geometry(mesh("box", lx=2, ly=2, lz=2, n=6, cells=HEXAHEDRA)), 1, 1500, walls, solver=solver))
                eighth = self.solve(gray_case(
                    geometry(mesh("box", n=3, cells=HEXAHEDRA)), 1, 1500, walls | mirrors, solver=solver))
                for name in ("xmax", "ymax", "zmax"):
                    self.assert_close(4 * eighth["walls"][name]["net_power"], whole["walls"][name]["net_power"],
                                      1e-3 if scheme == "linear" else 1e-7)

    def test_tilted_mirrors_give_the_cube(self):
        """The images of the directions are then not in the quadrature."""
        walls = {"all": {"temperature": 0}, **{name: {"type": "symmetry"} for name in ("xmin", "ymin", "zmin")}}
        summary = self.solve(gray_case(
            geometry(moved(tilt, "box", lx=0.5, ly=0.5, lz=0.5, n=4)), 1, 1000, walls,
            probes={"centre": {"at": [0, 0, 0]}, "floor": {"wall": "zmax", "at": tilt(0, 0, 0.5)}}))
        self.assertLess(summary["energy_imbalance"], 1e-6)
        self.assert_close(summary["probes"]["centre"]["div_q"], REFERENCE["cube"][0], 0.02)
        self.assert_close(summary["probes"]["floor"]["net_flux"], REFERENCE["cube"][1], 0.03)


class NotConvex(MeshTest):
    def test_a_corner_shades_the_ends_of_an_l_from_each_other(self):
        """The only straight line between them grazes the corner."""
        walls = {"all": {"temperature": 0}, "east": {"temperature": 1000}}
        summary = self.solve(gray_case(geometry(mesh("l-shape", depth=0, size=0.1)), 0, 0, walls))
        emitted = SIGMA * 1000**4
        self.assertLess(abs(summary["walls"]["north"]["net_power"]), 1e-3 * emitted)
        self.assert_close(summary["walls"]["east"]["net_power"], -emitted, 1e-3)

    def test_a_meshed_load_is_a_convex_body_in_a_black_furnace(self):
        walls = {"all": {"temperature": 1200}, "load": {"temperature": 400, "emissivity": 0.6}}
        load = self.solve(gray_case(geometry(mesh("furnace"), gas="gas"), 0, 300, walls))["walls"]["load"]
        area = 2 * (0.8 * 0.4 + 0.8 * 0.3 + 0.4 * 0.3)
        self.assert_close(load["area"], area, 1e-9)
        self.assert_close(load["net_power"], 0.6 * area * SIGMA * (1200**4 - 400**4), 0.01)


class Cycles(MeshTest):
    def test_the_twisted_mesh_has_them(self):
        """In its lowest layer, for the direction of S4 that is nearest to z."""
        direction = (0.2959, 0.2959, 0.9082)

        def flow(start, end):
            """Through the upright face on an edge, towards the edge's right."""
            low_start, low_end, high_start, high_end = (
                twist(i / 6, j / 6, z) for z in (0, 1 / 6) for i, j in (start, end))
            a = [p - q for p, q in zip(high_end, low_start)]
            b = [p - q for p, q in zip(high_start, low_end)]
            return sum(direction[k] * (a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2]) for k in range(3))

        order = TopologicalSorter()
        for i, j in product(range(1, 6), range(6)):
            for left, right, edge in (((i - 1, j), (i, j), ((i, j), (i, j + 1))),
                                      ((j, i - 1), (j, i), ((j + 1, i), (j, i)))):
                order.add(*((right, left) if flow(*edge) > 0 else (left, right)))
        self.assertRaises(CycleError, order.prepare)

    def test_sweeps_converge_to_the_steady_state(self):
        """Classic stepping only applies the operator, and needs no order."""
        for scheme in ("step", "linear"):
            self.assert_same_answer(
                uneven_case("twisted"), {"solver.scheme": scheme, "solver.tolerance": 1e-7, "gas": {"model": "gray"},
                                         "solver.method": "sweep"},
                [{"solver.method": "mol", "solver.stepping": "classic"}], 1e-6)

    @long_running
    def test_threads_agree_on_a_large_mesh_with_cycles(self):
        case = uneven_case("twisted") | {"geometry": geometry(moved(twist, "box", n=26, cells=HEXAHEDRA))}
        self.assert_same_answer(case, {
            "solver.scheme": "dmfs", "solver.threads": 3, "walls.zmin": {"type": "symmetry"}, "walls.all.emissivity": 1,
            "gas": {"model": "wsgg"}}, [{"solver.threads": 1}], 1e-7)


class Refusals(MeshTest):
    def assert_refuses(self, case, settings, *parts):
        self.assert_refused(molrad("run", self.write(case), *set_flags(settings)), *parts)

    def test_exponential_needs_tetrahedra(self):
        for name in ("hexahedra", "hybrid", "annulus", "section"):
            self.assert_refuses(uneven_case(name), {"solver.scheme": "exponential"}, "solver.scheme", "tetrahedra")

    def test_differences_need_a_grid(self):
        for scheme in ("upwind2", "upwind3"):
            self.assert_refuses(uneven_case("hexahedra"), {"solver.scheme": scheme}, "solver.scheme", "mesh")

    def test_the_schemes_of_the_paper_need_a_mesh(self):
        for scheme in ("dmfs", "exponential"):
            self.assert_refused(molrad("run", CUBE, "--set", f"solver.scheme={scheme}"), "solver.scheme", "box")

    def test_lc11_lacks_the_levels_that_an_axis_needs(self):
        self.assert_refuses(uneven_case("section"), {"solver.quadrature": "LC11"}, "solver.quadrature", "LC11")

    def test_a_mirror_must_be_flat(self):
        self.assert_refuses(uneven_case("shell"), {"walls.outer.type": "symmetry"}, "walls.outer", "flat")
