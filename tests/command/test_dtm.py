"""Discrete transfer: the paper's cases and tables, exact answers, invariants, and its keys."""

import json

import dtm_paper as paper
import exact_slab
from exact_enclosures import axis_div_q
from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, MIXED, geometry, mesh
from references import CONDUCTING_SLAB, EQUILIBRIUM_SLAB, REFERENCE, SCATTERING_SLAB, energy_errors, errors
from support import CASES, GEOMETRIES, MODELS, SIGMA, combinations_of, mixed_case, molrad, set_flags
from test_mesh_solver import ENCLOSURES, uneven_case

DTM = {"solver.method": "dtm"}
COARSE = DTM | {"solver.quadrature": "3x4"}
FINE_MIDDLE = [0, 0.2, 0.4, *(0.47 + 0.005 * i for i in range(13)), 0.6, 0.8, 1]
SQUARE_WITH_A_FINE_MIDDLE = {"shape": "box", "size": [1, 1], "grid": {"x": FINE_MIDDLE, "y": FINE_MIDDLE}}


def every_enclosure():
    yield from ((name, mixed_case(name)) for name in GEOMETRIES)
    yield from ((name, uneven_case(name)) for name in ENCLOSURES)


class Paper(FixedResolutionTest):
    def test_the_cases_meet_monte_carlo(self):
        for name in ("wide-rectangle", "tall-rectangle", "furnace"):
            with self.subTest(name):
                summary = self.solve(paper.case(name))
                temperature, flux = energy_errors(name, summary)
                self.assertLess(temperature, 0.01)
                self.assertLess(flux, 0.03)
                self.assertLess(summary["energy_imbalance"], 1e-6)
                self.assertEqual(summary["warnings"], [])

    def test_the_original_form_has_the_ratios_of_table_1(self):
        for name, cells, divisions, ratio in paper.RATIOS:
            if cells[0] * cells[1] <= 800:
                summary = self.solve(paper.case(name), paper.rectangle_settings(name, cells, divisions))
                self.assertAlmostEqual(paper.rectangle_ratio(summary), ratio, delta=1e-4, msg=(name, cells, divisions))

    def test_the_furnace_gains_what_table_2_says_unless_corrected(self):
        for run in 1, 9:
            gain = paper.walls_gain(self.solve(paper.case("furnace"), paper.furnace_settings(run, "none")))
            self.assertAlmostEqual(gain / 1e3 - 80, paper.FURNACE[run][-1], delta=0.1)
        for correction in "global", "local":
            summary = self.solve(paper.case("furnace"), paper.furnace_settings(1, correction))
            self.assert_close(paper.walls_gain(summary), 80e3, 1e-5)
            self.assertLess(summary["energy_imbalance"], 1e-6)

    def test_ray_effects_fall_with_the_angular_step(self):
        """The intensity jumps at the roof's edges, so the error is of first order in the step, though not monotonic."""
        for divisions in 4, 5, 6, 8, 12, 16, 32:
            temperature, flux = energy_errors("tall-rectangle", self.solve(
                paper.case("tall-rectangle"), paper.settings((10, 20), divisions, "global")))
            self.assertLess(flux, 0.75 / divisions, divisions)
            self.assertLess(temperature, 0.125 / divisions, divisions)

    def test_the_transient_rectangle_follows_sweep(self):
        coarse = {"geometry.points": [17, 13], "solver.tolerance": 1e-4}
        ours, theirs = (self.solve(paper.case("transient-rectangle"), coarse | {"solver.method": method})
                        for method in ("dtm", "sweep"))
        self.assert_close(ours["probes"]["middle"]["temperature"], theirs["probes"]["middle"]["temperature"], 0.002)
        self.assert_close(ours["probes"]["floor"]["incident_flux"], theirs["probes"]["floor"]["incident_flux"], 0.01)
        self.assertLess(ours["energy_imbalance"], 1e-6)


class Exact(FixedResolutionTest):
    def test_a_slab_from_clear_gas_to_opaque_cells(self):
        for absorption in 0.01, 1, 100, 1e4:
            probe = self.solve(exact_slab.case(absorption), DTM | {
                "geometry.points": 41, "probes.middle.at": [0.5]})["probes"]["middle"]
            self.assert_close(probe["div_q"], exact_slab.div_q(absorption, 0.5), 0.003, absorption)

    def test_cylinders(self):
        for name in "cylinder-0.1", "cylinder-1":
            found = errors(self.solve(CASES / f"reference/{name}.yaml", DTM), REFERENCE[name])
            self.assertLess(max(map(abs, found[:3])), 0.005, name)
            self.assertLess(max(map(abs, found[3:])), 0.001, name)

    def test_the_axis_of_a_thick_cylinder(self):
        """Little of the walls' cold reaches the axis: div q there is 0.3 % of the emission."""
        summary, field, _ = self.solve_tables(CASES / "reference/cylinder-10.yaml", DTM)
        self.assertEqual(summary["warnings"], [])
        found = errors(summary, REFERENCE["cylinder-10"])
        self.assertLess(max(map(abs, found[1:3])), 0.01)
        self.assertLess(max(map(abs, found[3:])), 0.001)
        for row in field:
            if row["r"] == 0 and 0 < row["z"] <= 1.5:
                self.assert_close(row["div_q"], axis_div_q(10, row["z"]), 0.05 if row["z"] < 0.75 else 0.01, row["z"])
        # Near the end, div q falls by over a quarter across a cell, and the error needs smaller cells.
        self.assertLess(abs(found[0]), 0.05)
        finer = self.solve(CASES / "reference/cylinder-10.yaml", DTM | {"geometry.points": [45, 109]})
        self.assertLess(max(map(abs, errors(finer, REFERENCE["cylinder-10"]))), 0.02)

    def test_the_centre_of_a_square_with_one_hot_wall(self):
        """Its four rotations add up to an isothermal enclosure, so T⁴ at the centre is a quarter of the wall's."""
        for square in {"shape": "box", "size": [1, 1], "points": 11}, SQUARE_WITH_A_FINE_MIDDLE:
            summary = self.solve(paper.case("tall-rectangle"), {
                "geometry": square, "solver.quadrature": "8x8", "probes": {"centre": {"at": [0.5, 0.5]}}})
            self.assert_close(summary["probes"]["centre"]["temperature"], 1000 * 0.25**0.25, 0.001, square)

    def test_the_cube_as_a_grid_and_as_meshes(self):
        for shape in ({"shape": "box", "size": [1, 1, 1], "points": 9}, geometry(mesh("box", n=8, cells=HEXAHEDRA)),
                      geometry(mesh("box", n=7))):
            summary = self.solve(CASES / "reference/cube.yaml", DTM | {"geometry": shape, "probes.floor.wall": "zmin"})
            self.assertLess(max(map(abs, errors(summary, REFERENCE["cube"]))), 0.03, shape)

    def test_a_section_gives_the_cylinder(self):
        case = {"medium": {"temperature": "1500 - 750*r^2", "absorption": 1}, "walls": {"all": {"temperature": 300}},
                "probes": {"p": {"at": [0.4, 1]}}}
        exact = self.solve(case | {"geometry": {"shape": "cylinder", "radius": 1, "length": 2}})
        ours = self.solve(case | {"geometry": geometry(mesh("section", nr=12, nz=24, cells=MIXED), axis="y")}, DTM)
        self.assert_close(ours["gas_loss"], exact["gas_loss"], 0.01)
        self.assert_close(ours["probes"]["p"]["div_q"], exact["probes"]["p"]["div_q"], 0.02)

    def test_the_flux_at_the_end_of_a_wall_is_not_that_of_its_last_face(self):
        case = {"geometry": {"shape": "box", "size": [2, 1], "points": [9, 5]}, "probes": {"p": {"wall": "ymin", "at": [0, 0]}},
                "medium": {"temperature": "1000*(1 + 2*x)^0.25", "absorption": 100},
                "walls": {"all": {"temperature": "1000*(1 + 2*x)^0.25"}}}
        self.assert_close(self.solve(case, DTM)["probes"]["p"]["incident_flux"], SIGMA * 1e12, 0.1)  # the face has 25 % more

    def test_a_scattering_slab(self):
        summary = self.solve(CASES / "reference/scattering-slab-0.yaml", DTM)
        self.assertLess(max(map(abs, errors(summary, SCATTERING_SLAB[0], "incident_flux"))), 0.005)

    def test_thick_scattering_takes_few_passes_and_diffuses(self):
        # Between black walls the flux is 4/3 of their difference over τ + 1.4209, twice the Milne length.
        summary = self.solve({"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 0, "scattering": 200},
                              "walls": {"xmin": {"temperature": 1000}, "xmax": {"temperature": 0}}}, DTM)
        self.assert_close(summary["walls"]["xmax"]["net_power"], 4 / 3 * SIGMA * 1e12 / 201.4209, 0.002)
        self.assertLess(summary["solver"]["sweeps"], 25)

    def test_slabs_in_equilibrium_and_with_conduction(self):
        runs = [("equilibrium-slab", {"medium.absorption": key}, exact) for key, exact in EQUILIBRIUM_SLAB.items()]
        runs += [("conducting-slab", {"energy.conductivity": key}, exact) for key, exact in CONDUCTING_SLAB.items()]
        for name, settings, (flux, temperature) in runs:
            probes = self.solve(CASES / f"energy/{name}.yaml", DTM | settings)["probes"].values()
            wall, gas = sorted(probes, key=lambda probe: "div_q" in probe)
            self.assert_close(abs(wall["total_flux"]), flux, 0.001, settings)
            self.assert_close(gas["temperature"], temperature, 1e-4, settings)

    def test_thermal_walls_and_flow_agree_with_sweep(self):
        ours, theirs = (self.solve(CASES / "energy/cooled-duct.yaml", {
            "solver.method": method, "geometry.points": [9, 17], "gas.model": "wsgg", "solver.quadrature": "6x8",
            "solver.tolerance": 1e-4}) for method in ("dtm", "sweep"))
        self.assert_close(ours["walls"]["side"]["net_power"], theirs["walls"]["side"]["net_power"], 0.02)

    def test_every_gas_model_and_field_agrees_with_sweep(self):
        case = mixed_case("slab") | {"geometry": {"shape": "slab", "length": 1, "points": 81}}
        for model in MODELS:
            with self.subTest(model):
                (_, field, walls), (_, exact, exact_walls) = (self.solve_tables(case, {
                    "gas": {"model": model}, "solver": {"method": method, "quadrature": "32x1"}})
                    for method in ("dtm", "sweep"))
                self.assert_same_column(walls, exact_walls, "net_flux", 0.003)
                for column in "incident_radiation", "q_x", "emission":
                    self.assert_same_column(field[2:-2], exact[2:-2], column, 0.01)


class Invariants(FixedResolutionTest):
    def test_only_the_corrected_forms_conserve_energy(self):
        for name, case in every_enclosure():
            with self.subTest(name):
                self.assertLess(self.solve(case, COARSE | {"solver.tolerance": 1e-6})["energy_imbalance"], 1e-6)
        for name, scattering in combinations_of(("cylinder", "plane", "box"), (0, 3)):
            imbalance = {correction: self.solve(mixed_case(name), COARSE | {
                "solver.correction": correction, "medium.scattering": scattering})["energy_imbalance"]
                for correction in ("global", "local", "none")}
            self.assertLess(max(imbalance["global"], imbalance["local"]), 1e-6)
            self.assertGreater(imbalance["none"], 1e-5)

    def test_one_temperature_is_at_rest(self):
        for name, case in every_enclosure():
            with self.subTest(name):
                _, field, walls = self.solve_tables(case, COARSE | {
                    "medium.temperature": 1000, "walls.all.temperature": 1000, "gas": {"model": "gray"},
                    "medium.scattering": 1})
                self.assertLess(max(abs(row["net_flux"]) for row in walls), 1e-6)
                self.assertLess(max(abs(row["incident_radiation"] - 4e12 * SIGMA) for row in field), 1e-5)

    def test_half_a_box_with_a_mirror_gives_the_whole(self):
        case = {"medium": {"temperature": "1000 + 500*x - 800*(y - 0.37)^2", "absorption": 1},
                "walls": {"all": {"temperature": 500, "emissivity": 0.6}}, "probes": {"p": {"at": [0.5, 0.2]}}}
        whole = self.solve(case | {"geometry": {"shape": "box", "size": [1, 0.74], "points": [10, 9]}}, COARSE)
        half = self.solve(case | {"geometry": {"shape": "box", "size": [1, 0.37], "points": [10, 5]}},
                          COARSE | {"walls.ymax.type": "symmetry"})
        self.assert_close(2 * half["gas_loss"], whole["gas_loss"], 1e-5)
        self.assert_close(half["probes"]["p"]["div_q"], whole["probes"]["p"]["div_q"], 1e-4)

    def test_a_patch_that_cuts_faces_emits_from_its_own_area(self):
        summary = self.solve({
            "geometry": GEOMETRIES["plane"], "medium": {"temperature": 0, "absorption": 1},
            "walls": {"all": {"temperature": 0}, "hot": {"part_of": "ymin", "where": "x < 0.5", "temperature": 1000}}}, DTM)
        self.assert_close(summary["walls"]["hot"]["net_power"], -0.5 * SIGMA * 1e12, 0.005)
        self.assertLess(summary["energy_imbalance"], 1e-12)

    def test_lanes_threads_and_the_budget_change_nothing(self):
        for case, scattering in combinations_of((mixed_case("box"), uneven_case("section")), (0, 2)):
            common = DTM | {"solver.quadrature": "4x6", "solver.tolerance": 1e-10, "medium.scattering": scattering}
            _, field, walls = self.solve_tables(case, common | {"solver.threads": 2})
            self.assertEqual(self.solve_tables(case, common | {"solver.threads": 2})[1:], (field, walls))
            for variant in {"solver.threads": 1, "solver.simd": "none"}, {"solver.path_memory": 0}:
                _, other_field, other_walls = self.solve_tables(case, common | variant)
                self.assert_same_column(other_field, field, "div_q", 1e-7)
                self.assert_same_column(other_walls, walls, "net_flux", 1e-7)


class Use(FixedResolutionTest):
    def run_with(self, settings, name="plane"):
        return molrad("run", self.write(mixed_case(name)), *set_flags(COARSE | settings))

    def assert_warns(self, settings, *parts):
        warning, = self.solve(mixed_case("plane"), COARSE | settings)["warnings"]
        for part in parts:
            self.assertIn(part, warning)

    def test_local_is_advised_against_and_refused_for_a_face_without_a_ray(self):
        self.assert_warns({"solver.correction": "local"}, "local", "advise against")
        settings = paper.rectangle_settings("tall-rectangle", (10, 20), 2) | {"solver.correction": "local"}
        self.assert_refused(molrad("run", paper.case("tall-rectangle"), *set_flags(settings)),
                            "solver.correction", "a ray from every wall face", "ymin")

    def test_cells_without_a_ray_draw_a_warning_and_keep_their_own_emission(self):
        """In thin gas the radiation is the walls', so each vertex loses 4κσ(T⁴ - T_wall⁴) at its own T."""
        summary, field, _ = self.solve_tables({
            "geometry": SQUARE_WITH_A_FINE_MIDDLE, "walls": {"all": {"temperature": 1000}},
            "medium": {"absorption": 1e-5, "temperature": "1200 + 500*x + 300*y"}}, DTM | {"solver.quadrature": "2x2"})
        self.assertIn("crossed by no ray", str(summary["warnings"]))
        ratios = [row["div_q"] / (4e-5 * SIGMA * (row["temperature"]**4 - 1e12)) for row in field]
        self.assertLess(max(ratios) - min(ratios), 1e-4)
        self.assert_close(ratios[0], 1, 0.04)  # so few rays miss the mean chord, which scales every vertex alike

    def test_cells_without_a_ray_still_reach_equilibrium(self):
        _, field, _ = self.solve_tables(paper.case("tall-rectangle"), {
            "geometry": SQUARE_WITH_A_FINE_MIDDLE, "solver.quadrature": "2x2",
            "walls.all.temperature": 1000, "medium.temperature": "300 + 500*x"})
        self.assertLess(max(abs(row["temperature"] - 1000) for row in field), 0.01)

    def test_ignored_keys_draw_warnings(self):
        self.assert_warns({"solver.scheme": "step"}, "solver.scheme", "ignored")
        self.assert_warns({"solver.stepping": "classic"}, "solver.stepping", "ignored")
        self.assert_warns({"solver.quadrature": "S8"}, "solver.quadrature", "PxA")
        self.assert_warns({"solver.method": "sweep", "solver.correction": "none"}, "solver.correction", "only dtm")

    def test_refusals(self):
        self.assert_refused(self.run_with({"medium.scattering": 1, "medium.asymmetry": 0.5}), "asymmetry", "mol, sweep")
        self.assert_refused(self.run_with({"solver.correction": "globl"}), "global")
        self.assert_refused(self.run_with({"solver.scheme": "lineer"}), "linear")
        self.assert_refused(self.run_with({"walls": {"all": {"type": "symmetry"}}}), "symmetry planes", "sweep")

    def test_check_and_accuracy(self):
        case = self.write(mixed_case("plane") | {"solver": {"method": "dtm", "quadrature": "4x4"}, "gas": {"model": "gray"},
                                                 "probes": {"p": {"wall": "ymax", "at": [0.5, 0.5]}}})
        done = molrad("check", case, "--json", "--accuracy", "2%")
        self.assertEqual(done.returncode, 0, done.stderr)
        summary = json.loads(done.stdout)
        self.assertEqual((summary["solver"]["method"], summary["solver"]["correction"]), ("dtm", "global"))
        self.assertLess(abs(summary["probes"]["p"]["check"]["net_flux"]["deviation"]), 0.02)

    def test_a_study_puts_one_case_through_every_method(self):
        methods = ["mol", "sweep", "dtm", "cvfem"]
        done = molrad("study", CASES / "energy/rectangle-by-method.yaml", "--vary", "solver.method=" + ",".join(methods),
                      "-o", self.folder / "study")
        self.assertEqual(done.returncode, 0, done.stderr)
        summaries = [json.loads(path.read_text()) for path in sorted((self.folder / "study").glob("*/summary.json"))]
        self.assertEqual([summary["solver"]["method"] for summary in summaries], methods)
        for summary in summaries:
            temperature, flux = energy_errors("wide-rectangle", summary)
            self.assertLess(temperature, 0.01)
            self.assertLess(flux, 0.03)
