"""Runs of a study that share their mesh, resolution and solver still give each case's own results."""

import json
import math

import foam_files
from meshes import HEXAHEDRA, geometry, mesh
from support import CommandTest, long_running, molrad, read_table, set_flags

SLAB = {"parameters": {"peak": 1000}, "geometry": {"shape": "slab", "length": 1},
        "medium": {"temperature": "600 + peak*sin(pi*x)^2", "H2O": 0.15, "CO2": 0.08}, "walls": {"all": {"temperature": 500, "emissivity": 0.7}}}


class Sharing(CommandTest):
    def study(self, case, *variations, settings=None):
        done = molrad("study", case if not isinstance(case, dict) else self.write(case), "--json", *set_flags(settings),
                      *(part for variation in variations for part in ("--vary", variation)))
        self.assertEqual(done.returncode, 0, done.stderr)
        return [(run["values"], run["summary"]) for run in json.loads(done.stdout)["runs"]]

    def assert_like_runs(self, case, runs, tolerance, settings=None):
        for values, summary in runs:
            alone = self.solve(case, (settings or {}) | values)
            for name, wall in alone["walls"].items():
                self.assert_close(summary["walls"][name]["net_power"], wall["net_power"], tolerance, f"{values} {name}")

    def test_a_curve_is_smooth_and_has_an_estimate(self):
        runs = self.study(SLAB, "peak=900..1000:9")
        losses = [summary["gas_loss"] for _, summary in runs]
        for a, b, c, d in zip(*(losses[i:] for i in range(4))):
            self.assertLess(abs(a - 3 * b + 3 * c - d), 1e-4 * a)
        self.assertTrue(all(0 < summary["accuracy"]["estimated"] <= 0.03 for _, summary in runs))
        self.assert_like_runs(SLAB, runs[3:4], 0.02, {"gas.gray_gases": 400})

    def test_values_in_any_order_and_with_other_keys_keep_their_rows(self):
        case = SLAB | {"geometry": {"shape": "cylinder", "radius": 0.3, "length": 1, "points": [4, 5]},
                       "medium": {"temperature": "600 + peak*z", "absorption": 1}, "solver": {"estimate": False}}
        runs = self.study(case, "peak=1100,500,900", "solver.quadrature=S2,S4", "walls.all.emissivity=1,0.4", "geometry.radius=0.3 m,20 cm")
        self.assertEqual(len(runs), 24)
        self.assert_like_runs(case, runs, 1e-4)

    def test_a_grid_is_not_lent_to_a_flame_that_it_would_miss(self):
        """A thin sheet emits 4σT⁴ ∫κ dx, wherever it is and however narrow."""
        case = {"parameters": {"at": 0.5}, "geometry": {"shape": "slab", "length": 1}, "walls": {"all": {"temperature": 0}},
                "medium": {"temperature": "1000*exp(-((x - at)/0.002)^2/4)", "absorption": 1e-4}}
        for _, summary in self.study(case, "at=0.1..0.9:9"):
            self.assert_close(summary["gas_loss"], 4 * 56703.7 * 1e-4 * 0.002 * math.sqrt(math.pi), 0.01)

    def test_a_parameter_that_sets_the_resolution_is_obeyed(self):
        runs = self.study(SLAB, "n=5,9,17", settings={"parameters.n": 5, "geometry.points": "n", "solver.estimate": False})
        self.assertEqual([summary["solver"]["points"] for _, summary in runs], [[5], [9], [17]])

    def test_a_run_that_is_refused_fails_alone(self):
        done = molrad("study", self.write(SLAB), "--json", "--set", "gas.model=gray", "--vary", "walls.all.emissivity=0.2..1.1:10")
        self.assertEqual([run["error"] is None for run in json.loads(done.stdout)["runs"]], 9 * [True] + [False])

    def test_a_mesh_is_built_anew_when_its_walls_change_and_keeps_its_warnings(self):
        case = {"parameters": {"edge": 0.3}, "geometry": geometry(mesh("box", cells=HEXAHEDRA, n=4)), "medium": {"temperature": 1000, "absorption": 1},
                "walls": {"all": {"temperature": 300}, "cut": {"part_of": "xmin", "where": "y < edge", "type": "symmetry"}},
                "solver": {"estimate": False, "quadrature": "S4"}}
        runs = self.study(case, "edge=0.3,0.5,0.8")
        self.assertEqual([round(summary["walls"]["cut"]["area"], 9) for _, summary in runs], [0.25, 0.5, 0.75])
        self.assertEqual(runs[1][1]["warnings"], self.solve(case, {"edge": 0.5})["warnings"])

    def test_each_run_writes_its_files_on_the_grid_or_mesh_that_it_was_lent(self):
        meshes = [str(mesh("box", cells=HEXAHEDRA, n=n)) for n in (2, 3)]
        case = SLAB | {"medium": {"temperature": "peak", "absorption": 1}, "solver": {"estimate": False}}
        for shape, key, rows in ((SLAB["geometry"], "geometry.points=3,4", [3, 4]),
                                 (geometry(meshes[0]), f"geometry.file={meshes[0]},{meshes[1]}", [27, 64])):
            out = self.folder / shape["shape"]
            done = molrad("study", self.write(case | {"geometry": shape}), "--vary", key, "--vary", "peak=900..1100:3", "-o", out)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual([len(read_table(out / f"run-{run}/field.csv")) for run in (1, 6)], rows)

    def test_an_openfoam_case_gives_each_run_its_fields(self):
        folder = self.folder / "foam"
        foam_files.write_files(folder, foam_files.in_folder("constant/polyMesh", foam_files.box_files()) |
                               {"constant/radiationProperties": foam_files.gray_gas(1), "0/T": foam_files.field_file(1000, {'".*"': 300})})
        settings = {"solver.estimate": False}
        self.assert_like_runs(folder, self.study(folder, "walls.all.emissivity=0.3..0.9:4", settings=settings), 1e-4, settings)

    @long_running
    def test_runs_that_are_swept_with_few_directions_have_the_results_of_all(self):
        case = SLAB | {"geometry": geometry(mesh("box", cells=HEXAHEDRA, n=9)), "gas": {"model": "wbck", "gray_gases": 8},
                       "medium": {"temperature": "600 + peak*x*z", "H2O": 0.15}, "solver": {"estimate": False, "threads": 1}}
        runs = self.study(case, "peak=900..1100:15")
        self.assertEqual(runs[7][1]["solver"].get("swept_quadrature"), "S4")
        self.assert_like_runs(case, runs[7:8], 0.003, {"solver.tolerance": 1e-5})
        self.assertLess(runs[7][1]["energy_imbalance"], 1e-4)
        self.assertGreater(abs(self.solve(case, runs[7][0] | {"solver.quadrature": "S4"})["gas_loss"] / runs[7][1]["gas_loss"] - 1), 0.001)
