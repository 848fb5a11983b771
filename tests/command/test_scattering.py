"""Scattering in the discrete ordinates. test_scattering_check.py compares them with Monte Carlo."""

from itertools import product

from fixed_resolution import FixedResolutionTest
from meshes import HYBRID, MIXED, geometry, mesh
from references import SCATTERING_SLAB, errors
from support import CASES, GEOMETRIES, SIGMA, CommandTest, combinations_of, mixed_case

METHODS = ["mol", "sweep"]
CLOUD = {"medium.scattering": 3, "medium.asymmetry": 0.6}


def meshes():
    return [geometry(mesh("rectangle", n=3, cells=MIXED)), geometry(mesh("box", cells=HYBRID, n=2)),
            geometry(mesh("section", length=1, nr=3, nz=3), axis="y")]


def thick_case(shape):
    return {"geometry": shape, "medium": {"temperature": 1000, "absorption": 0.1, "scattering": 99.9},
            "walls": {"all": {"temperature": 500}}}


class References(CommandTest):
    def assert_slab(self, asymmetry, settings):
        summary = self.solve(CASES / f"reference/scattering-slab-{asymmetry}.yaml", settings)
        self.assertLess(max(map(abs, errors(summary, SCATTERING_SLAB[asymmetry], "incident_flux"))), 0.01, settings)

    def test_the_slabs_within_1_percent(self):
        for asymmetry, method in product(SCATTERING_SLAB, METHODS):
            self.assert_slab(asymmetry, {"solver.method": method})

    def test_the_other_schemes_and_classic_stepping(self):
        for scheme in ("step", "upwind2", "upwind3"):
            self.assert_slab(0.7, {"solver.scheme": scheme, "geometry.points": 801})
        self.assert_slab(0.7, {"solver.stepping": "classic"})


class ThickGas(FixedResolutionTest):
    def test_few_sweeps_at_a_thickness_of_100_and_an_albedo_of_0_999(self):
        for (shape, limit), method in product((({"shape": "slab", "length": 1}, 30),
                                               ({"shape": "cylinder", "radius": 0.5, "length": 1}, 60),
                                               ({"shape": "box", "size": [1, 1, 1], "points": 11}, 60)), METHODS):
            summary = self.solve(thick_case(shape), {"solver.method": method})
            self.assertLess(summary["solver"]["sweeps"], limit, (shape, method))
            self.assertLess(summary["energy_imbalance"], 1e-5)

    def test_few_sweeps_with_forward_scattering_and_gray_walls(self):
        shapes = ({"shape": "slab", "length": 1}, {"shape": "cylinder", "radius": 0.5, "length": 1},
                  {"shape": "box", "size": [1, 1, 1], "points": 7})
        for shape, asymmetry, emissivity, method in combinations_of(shapes, (0.5, 0.9), (1, 0.1), METHODS):
            solver = self.solve(thick_case(shape), {"medium.asymmetry": asymmetry, "walls.all.emissivity": emissivity,
                                                    "solver": {"method": method, "quadrature": "S6"}})["solver"]
            self.assertLess(solver["sweeps"], 17, (shape, asymmetry, emissivity, method))
            self.assertEqual(solver["steps"], int(method == "mol"))

    def test_a_cloud_that_scatters_forwards_passes_what_diffusion_does(self):
        for asymmetry, emissivity, method in product((0.5, 0.8), (1, 0.1), METHODS):
            summary = self.solve(thick_case({"shape": "slab", "length": 1}), {
                "medium": {"temperature": 0, "scattering": 100, "absorption": 0, "asymmetry": asymmetry},
                "walls.xmin.temperature": 1000, "walls.all.emissivity": emissivity, "solver.method": method})
            # Milne's extrapolation length hardly depends on g, if it is counted in transport mean free paths.
            resistance = 3 / 4 * (100 * (1 - asymmetry) + 2 * 0.710446) + 2 * (1 / emissivity - 1)
            self.assert_close(summary["walls"]["xmax"]["net_power"], SIGMA * (1000**4 - 500**4) / resistance, 1e-3)
            self.assertLess(summary["solver"]["sweeps"], 17)

    def test_a_tolerance_finer_than_the_diffusion_solve_is_reached(self):
        for method in METHODS:
            summary = self.solve(thick_case({"shape": "box", "size": [1, 1], "points": 31}), {
                "medium.scattering": 5, "walls.all.emissivity": 0.3,
                "solver": {"method": method, "quadrature": "S4", "tolerance": 1e-12}})
            self.assertLess(summary["energy_imbalance"], 1e-11)

    def test_both_methods_converge_whatever_the_asymmetry(self):
        for asymmetry in (-0.99, -0.9, 0.8, 0.999):
            by_mol, by_sweep = (self.solve(thick_case({"shape": "slab", "length": 1}), {
                "medium.asymmetry": asymmetry, "solver.method": method})["gas_loss"] for method in METHODS)
            self.assert_close(by_mol, by_sweep, 1e-4)

    def test_few_sweeps_on_meshes(self):
        for shape, asymmetry in product(meshes(), (0, 0.8)):
            summary = self.solve(thick_case(shape), {"solver.quadrature": "S4", "medium.asymmetry": asymmetry})
            self.assertLess(summary["solver"]["sweeps"], 30, (shape, asymmetry))


class Conservation(FixedResolutionTest):
    def assert_balanced(self, summary):
        self.assert_close(sum(wall["net_power"] for wall in summary["walls"].values()), summary["gas_loss"], 1e-6)

    def test_the_walls_gain_what_the_gas_loses(self):
        for name, scheme, method in product(GEOMETRIES, ("linear", "step"), METHODS):
            x = "r" if name == "cylinder" else "x"
            self.assert_balanced(self.solve(mixed_case(name), {
                "medium.scattering": f"1 + 8*{x}", "medium.asymmetry": f"0.8 - 1.3*{x}",
                "solver.scheme": scheme, "solver.method": method}))

    def test_the_same_on_meshes(self):
        for shape in meshes():
            self.assert_balanced(self.solve(thick_case(shape), {
                **CLOUD, "walls.all.emissivity": 0.5, "solver": {"quadrature": "S6", "tolerance": 1e-9}}))

    def test_a_symmetry_plane_on_a_mesh_with_any_number_of_faces(self):
        for faces, method, scheme in product((3, 5), METHODS, ("linear", "step")):
            self.assert_balanced(self.solve(thick_case(geometry(mesh("rectangle", n=faces, cells=MIXED))), {
                **CLOUD, "walls.xmin": {"type": "symmetry"},
                "solver": {"quadrature": "S4", "tolerance": 1e-9, "method": method, "scheme": scheme}}))

    def test_gas_that_only_scatters_passes_everything_on(self):
        summary = self.solve(CASES / "reference/scattering-slab-0.7.yaml",
                             {"medium.absorption": 0, "solver.tolerance": 1e-9})
        self.assertEqual(summary["gas_loss"], 0)
        self.assert_close(summary["walls"]["xmax"]["net_power"], -summary["walls"]["xmin"]["net_power"], 1e-6)


class Estimate(CommandTest):
    def test_it_admits_the_ray_effects_that_thin_scattering_leaves(self):
        """A face's error is a share of the peak that the same run has on its wall."""
        case = {"geometry": {"shape": "box", "size": [1, 1], "points": 21}, "solver": {"quadrature": "S4"},
                "medium": {"temperature": 0, "absorption": 0.1, "scattering": 0.5},
                "walls": {"all": {"temperature": 0}, "spot": {"part_of": "ymin", "where": "x < 0.2", "temperature": 1000}}}
        summary = self.solve(case)
        fine = self.solve(case, {"solver": {"quadrature": "6x16", "estimate": False}})
        error = max(abs(wall["peak_incident_flux"] / summary["walls"][name]["peak_incident_flux"] - 1)
                    for name, wall in fine["walls"].items() if name in ("xmax", "ymax"))
        self.assertGreater(error, 0.1)
        self.assertGreater(summary["accuracy"]["wall_fluxes"], error)
