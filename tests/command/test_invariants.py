"""What must hold whatever the case: equilibrium, conservation, and one answer by every route."""

from fixed_resolution import FixedResolutionTest
from support import CASES, GEOMETRIES, MODELS, SCHEMES, SIGMA, combinations_of, long_running, mixed_case


class Equilibrium(FixedResolutionTest):
    def assert_at_rest(self, geometry, settings):
        _, field, walls = self.solve_tables(mixed_case(geometry), {
            "medium.temperature": 1100, "walls.all.temperature": 1100, "solver.tolerance": None,
            **settings})
        power = SIGMA * 1100**4
        self.assertLess(max(abs(row["net_flux"]) for row in walls), 1e-9 * power, settings)
        self.assertLess(max(abs(row["div_q"]) for row in field), 1e-8 * power, settings)
        self.assert_close(field[1]["incident_radiation"], 4 * power, 1e-9)

    def test_with_every_model_and_emissivity(self):
        for geometry, model, emissivity in combinations_of(("slab", "cylinder"), MODELS, (0, 0.05, 0.7, 1)):
            self.assert_at_rest(geometry, {"gas.model": model, "walls.all.emissivity": emissivity,
                                           "medium.H2O": 0.2})

    def test_with_every_scheme_and_quadrature(self):
        for geometry, scheme, quadrature in combinations_of(GEOMETRIES, SCHEMES, ("S2", "S12", "3x2")):
            self.assert_at_rest(geometry, {"solver.scheme": scheme, "solver.quadrature": quadrature})

    def test_with_classic_stepping(self):
        self.assert_at_rest("cylinder", {"solver.stepping": "classic"})


class Conservation(FixedResolutionTest):
    @long_running
    def test_linear_and_step_conserve_energy(self):
        for geometry, scheme, model, emissivity in combinations_of(
                GEOMETRIES, ("linear", "step"), MODELS, (0, 0.05, 1)):
            settings = {"solver.scheme": scheme, "gas.model": model, "geometry.grading": 3,
                        "walls.all.emissivity": emissivity}
            summary = self.solve(mixed_case(geometry), settings)
            self.assertLess(summary["energy_imbalance"], 1e-6, (geometry, settings))

    def test_the_tables_sum_to_the_totals(self):
        for geometry, scheme in combinations_of(GEOMETRIES, SCHEMES):
            summary, field, walls = self.solve_tables(mixed_case(geometry), {"solver.scheme": scheme})
            loss = sum(row["volume"] * row["div_q"] for row in field)
            absorbed = sum(row["area"] * row["net_flux"] for row in walls)
            self.assert_close(loss, summary["gas_loss"], 1e-9)
            self.assert_close(absorbed, sum(wall["net_power"] for wall in summary["walls"].values()), 1e-9)
            if scheme in ("linear", "step"):
                self.assert_close(absorbed, loss, 1e-6)
            else:
                self.assertGreater(summary["energy_imbalance"], 1e-6)


class Agreement(FixedResolutionTest):
    def assert_agree(self, geometry, common, variants, relative):
        _, field, walls = self.solve_tables(mixed_case(geometry), common)
        for variant in variants:
            with self.subTest((geometry, common, variant)):
                _, other_field, other_walls = self.solve_tables(mixed_case(geometry), {**common, **variant})
                self.assert_same_column(other_field, field, "div_q", relative)
                self.assert_same_column(other_walls, walls, "net_flux", relative)

    def test_methods_and_steppings(self):
        for geometry, scheme in combinations_of(GEOMETRIES, SCHEMES):
            self.assert_agree(geometry, {"solver.scheme": scheme, "solver.method": "mol", "gas.gray_gases": 2},
                              [{"solver.method": "sweep"}, {"solver.stepping": "classic"}], 1e-7)

    def test_vector_widths(self):
        for geometry, scheme, model in combinations_of(GEOMETRIES, SCHEMES, ("gray", "slw")):
            self.assert_agree(geometry, {"solver.scheme": scheme, "gas.model": model, "gas.gray_gases": 2,
                                         "solver.simd": "none", "solver.quadrature": "S12"},
                              [{"solver.simd": "avx2"}, {"solver.simd": "avx512"}], 1e-7)

    def test_thread_counts(self):
        for (geometry, points), model, method in combinations_of(
                (("slab", 8000), ("cylinder", 40), ("box", 12)), ("gray", "wbck"), ("mol", "sweep")):
            self.assert_agree(geometry, {"geometry.points": points, "gas.model": model,
                                         "solver.method": method, "solver.threads": 1},
                              [{"solver.threads": 2}, {"solver.threads": 3}], 1e-7)

    def test_one_gas_uses_both_threads(self):
        if self.solve(mixed_case("box"), {"solver.threads": 2, "solver.simd": "none"})["solver"]["threads"] == 1:
            self.skipTest("built without OpenMP")
        summary = self.solve(CASES / "reference/cube.yaml", {"solver.threads": 2})
        self.assertEqual(summary["solver"]["threads"], 2)


class Sweeps(FixedResolutionTest):
    def test_black_walls_take_one(self):
        for geometry in GEOMETRIES:
            summary = self.solve(mixed_case(geometry), {"solver.method": "sweep", "walls.all.emissivity": 1})
            self.assertEqual(summary["solver"]["sweeps"], 1)

    @long_running
    def test_shiny_walls_take_at_most_30(self):
        for name, model in combinations_of(("cylinder-0.1", "cylinder-10", "cube"), ("constant", "slw")):
            summary = self.solve(CASES / f"reference/{name}.yaml", {
                "solver.method": "sweep", "solver.tolerance": 1e-8, "walls.all.emissivity": 0.05,
                "walls.all.temperature": "300 + 200*z", "solver.quadrature": "S8", "gas.model": model,
                **({"medium.H2O": 0.1, "medium.absorption": 0} if model == "slw" else {})})
            self.assertLessEqual(summary["solver"]["sweeps"], 30, (name, model))

    def test_mol_is_the_default_while_it_is_small(self):
        def method(geometry, settings=None):
            return self.solve(mixed_case(geometry), settings)["solver"]["method"]

        self.assertEqual([method(geometry) for geometry in GEOMETRIES], ["mol", "mol", "sweep", "sweep"])
        self.assertEqual(method("cylinder", {"geometry.points": [200, 250], "solver.quadrature": "8x8",
                                             "gas.model": "gray", "solver.tolerance": 0.1}), "sweep")
