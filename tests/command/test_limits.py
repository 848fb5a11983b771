"""Limits on what users supply, and refusals for want of memory."""

import json
import os
import re
import resource
import struct
import subprocess
import unittest
import zlib

import meshes
import vtu_files
from support import ROOT, CommandTest, molrad

MB = 1_000_000
SLAB = {"geometry": {"shape": "slab", "length": 1, "points": 3},
        "medium": {"temperature": 1000, "absorption": 1},
        "walls": {"all": {"temperature": 500, "emissivity": 0.8}}}
WET = {"H2O": 0.1, "CO2": 0.1}
STEADY = {"solve": "steady", "conductivity": 1}


def case(geometry=None, **sections):
    """One that solves quickly for its size, with more keys in its sections; None removes a key."""
    base = {**SLAB,
            "solver": {"quadrature": "S2", "scheme": "step", "threads": 1, "tolerance": 1e-2, "estimate": False}}
    for name, keys in sections.items():
        base[name] = {key: value for key, value in {**base.get(name, {}), **keys}.items()
                      if value is not None}
    return {**base, "geometry": geometry or SLAB["geometry"]}


def box(*points):
    return {"shape": "box", "size": [1] * len(points), "points": points}


def cylinder(points):
    return {"shape": "cylinder", "radius": 1, "length": 1, "points": points}


def limit_memory(size, kind=resource.RLIMIT_AS):
    """For preexec_fn. The limit on time ends a run that ought to have been refused."""
    def apply():
        resource.setrlimit(kind, (int(size), int(size)))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
    return apply


def skip_under_sanitizer():
    if "AddressSanitizer" in molrad("--version", env={**os.environ, "ASAN_OPTIONS": "help=1"}).stderr:
        raise unittest.SkipTest("AddressSanitizer cannot run under ulimit -v")


class Sizes(CommandTest):
    def refuse(self, content, *parts):
        self.assert_refused(molrad("run", self.write(content)), *parts)

    def sparse_file(self, name, size):
        with open(self.folder / name, "wb") as file:
            file.truncate(size)

    def test_files_one_byte_too_large_are_refused_unread(self):
        for name, mebibytes, content in [
                ("t.csv", 1024, case(medium={"temperature": {"file": "t.csv"}})),
                ("m.msh", 16384, case({"shape": "mesh", "file": "m.msh"})),
                ("co2_p1_0.txt", 64, case(medium={"CO2": 0.1}, gas={"data": "."})),
                ("snbco2.dat", 64, case(medium={"CO2": 0.1}, gas={"model": "snbck", "data": "."}))]:
            self.sparse_file(name, (mebibytes << 20) + 1)
            self.refuse(content, f"{name}: the file is larger than the limit of {mebibytes} MiB")

    def test_a_case_may_have_exactly_its_limit(self):
        text = json.dumps(SLAB) + "\n#"
        self.assertEqual(molrad("run", self.write(text.ljust(16 << 20, "#"))).returncode, 0)
        self.refuse(text.ljust((16 << 20) + 1, "#"), "larger than the limit of 16 MiB")

    def test_endless_inputs_end(self):
        self.assert_refused(molrad("run", "/dev/zero"), "larger than the limit of 16 MiB")
        self.refuse(case({"shape": "mesh", "file": "/dev/zero"}), "geometry.file",
                    "larger than the limit of 1024 MiB for a pipe or a device")
        os.mkfifo(self.folder / "co2_p1_0.txt")
        with subprocess.Popen(["sh", "-c", "exec yes 0.5 >co2_p1_0.txt"], cwd=self.folder) as writer:
            done = molrad("run", self.write(case(medium={"CO2": 0.1}, gas={"data": "."})))
            writer.kill()
        self.assert_refused(done, "gas.data", "larger than the limit of 64 MiB")

    def test_counts(self):
        for content, *parts in [
                ("a: " + "[" * 17 + "]" * 17, "the limit is 16 levels"),
                (case(medium={"temperature": "1+" * 4000 + "x"}), "medium.temperature", "8000"),
                (case(medium={"temperature": "(" * 201 + "x" + ")" * 201}), "medium.temperature", "200 levels"),
                (case(box(1_000_001, 2)), "geometry.points", "2 to 1000000"),
                (case(box(585, 585, 585)), "geometry.points", "has 200201625 points; the limit is 200000000"),
                (case(solver={"quadrature": "129x1"}), "solver.quadrature", "128"),
                (case(medium=WET, gas={"gray_gases": 1001}), "gas.gray_gases", "1000"),
                (case(solver={"threads": 1025}), "solver.threads", "1024")]:
            with self.subTest(parts[0]):
                self.refuse(content, *parts)

    def test_aliases_count_as_copies(self):
        self.refuse("a: &a " + "x" * (1 << 20) + "\nb: [" + "*a, " * 16 + "]", "the limit is 16 MiB")
        self.refuse("a: &a [[[[[[[[1]]]]]]]]\nb: [[[[[[[[*a]]]]]]]]", "the limit is 16 levels")
        self.refuse("a: &a 1\nb: [" + "*a, " * 10001 + "]", "the limit is 10000 aliases")

    def compressed_mesh(self, blocks, block_size):
        """Its points are said to expand to so much. The blocks are real, but of 1 MiB."""
        block = zlib.compress(bytes(1 << 20))
        content = vtu_files.vtu(vtu_files.piece([(0.0, 0.0, 0.0)], []), form="raw", compressor="ZLib")
        header = struct.pack(f"<{3 + blocks}I", blocks, block_size, 0, *[len(block)] * blocks)
        self.write(content.replace(b"\n _", b"\n _" + header + block * blocks), "m.vtu")
        return case({"shape": "mesh", "file": "m.vtu"})

    def test_compressed_data_are_refused_unexpanded(self):
        self.refuse(self.compressed_mesh(2049, 8 << 20), "past the limit of 16 GiB")
        self.refuse(self.compressed_mesh(1024, 8 << 20),
                    f"declares 1 points, but the array 'Points' holds {1 << 30} values")

    def test_the_manual_gives_every_limit(self):
        section = (ROOT / "doc/case-file.md").read_text(encoding="utf-8").split("## Limits")[1]
        header = (ROOT / "src/base/size_limits.h").read_text(encoding="utf-8")
        limits = re.findall(r"(MAX_\w+) = (\d+)(?: << (\d+))?,", header)
        self.assertEqual(len(limits), header.count(" = "))
        for name, digits, shift in limits:
            count = int(digits)
            words = (f"{count} {'MiB' if shift == '20' else 'GiB'}" if shift else
                     f"{count // MB} million" if count >= MB else f"{count:,}")
            self.assertRegex(section, rf"(?<![\d,]){words}(?!,?\d)", name)


class Memory(CommandTest):
    def setUp(self):
        skip_under_sanitizer()
        super().setUp()

    def run_within(self, size, content, *arguments, kind=resource.RLIMIT_AS, **variables):
        return molrad(*(arguments or ["run"]), self.write(content), preexec_fn=limit_memory(size, kind),
                      env={**os.environ, "OMP_WAIT_POLICY": "passive", **variables})

    def start_size(self):
        """What the command and its libraries map, which varies between systems."""
        done = self.run_within(1000 * MB, case(box(500, 500, 500)))
        return 1000 * MB - 1e9 * float(re.search(r"([\d.]+) GB are available", done.stderr)[1])

    def assert_estimate_holds(self, content, *arguments, names=()):
        """With what each refusal says is lacking, the run must at last succeed."""
        size = self.start_size() + 40 * MB
        refusals = ""
        while (done := self.run_within(size, content, *arguments)).returncode == 2:
            needed, available = map(float, re.findall(r"([\d.]+) GB", done.stderr))
            size += 1e9 * (1.01 * needed - available) + MB
            refusals += done.stderr
        self.assertEqual(done.returncode, 0, done.stderr)
        for name in ("GB of memory", *names):
            self.assertIn(name, refusals)

    def test_a_grid(self):
        self.assert_estimate_holds(case(box(70, 70, 70)), names=["geometry.points"])

    def test_a_grid_that_is_mostly_walls_with_its_files(self):
        self.assert_estimate_holds(case(box(2, 150, 150)), "run", "-o", self.folder / "out")

    def test_mol(self):
        self.assert_estimate_holds(case(cylinder(70), solver={"method": "mol", "quadrature": "8x8"}),
                                   names=["set solver.method to sweep"])

    def test_mol_with_classic_steps(self):
        content = case(cylinder(150), solver={"stepping": "classic", "quadrature": "16x16"})
        self.assert_refused(self.run_within(500 * MB, content), "set solver.method to sweep")

    def test_the_default_method_is_one_that_fits(self):
        content = case(cylinder(70), solver={"quadrature": "8x8", "scheme": "linear", "tolerance": 1e-6})
        self.assertEqual(self.solve(content)["solver"]["method"], "mol")
        done = self.run_within(self.start_size() + 400 * MB, content, "run", "--json")
        self.assertEqual(json.loads(done.stdout)["solver"]["method"], "sweep")

    def test_many_directions(self):
        mirrors = {name: {"type": "symmetry"} for name in ("xmin", "xmax")}
        content = case(box(20, 20, 20), walls=mirrors, solver={"quadrature": "128x128"})
        self.assert_refused(self.run_within(500 * MB, content), "GB of memory", "solver.quadrature")

    def test_a_mesh_with_many_directions(self):
        geometry = meshes.geometry(meshes.mesh("box", cells=meshes.HEXAHEDRA, n=24))
        content = case(geometry, solver={"quadrature": "128x128"})
        self.assert_refused(self.run_within(400 * MB, content), "GB of memory",
                            "lower the number of cells in geometry.file or solver.quadrature")

    def test_many_gases_take_no_memory_but_for_spectra(self):
        size = self.start_size() + 40 * MB
        content = case(medium=WET, gas={"model": "slw", "gray_gases": 200})
        self.assertEqual(self.run_within(size, content).returncode, 0)
        probes = {f"p{i}": {"wall": "xmin", "at": [0]} for i in range(2000)}
        content = case(medium=WET, gas={"model": "snbck", "gray_gases": 30}, probes=probes)
        self.assert_refused(self.run_within(size, content), "fewer probes or gas.gray_gases")

    def test_the_stacks_of_threads(self):
        content = case(medium=WET, gas={"model": "slw", "gray_gases": 15}, solver={"threads": 16})
        if self.solve(content)["solver"]["threads"] == 1:
            self.skipTest("built without OpenMP")
        self.assert_estimate_holds(content, names=["solver.threads"])
        self.assert_refused(self.run_within(5000 * MB, content, OMP_STACKSIZE="1G"), "solver.threads")

    def test_check_does_with_the_threads_that_fit(self):
        content = case(solver={"threads": 200}, probes={"middle": {"at": [0.5]}})
        done = self.run_within(self.start_size() + 150 * MB, content, "check", "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        free = molrad("check", self.write(content), "--json")
        self.assertEqual(json.loads(done.stdout)["probes"], json.loads(free.stdout)["probes"])

    def test_scattering(self):
        self.assert_estimate_holds(case(box(30, 30, 30), medium={"scattering": 1, "asymmetry": 0.5},
                                        solver={"scheme": "linear", "quadrature": "S4"}))

    def test_cvfem(self):
        self.assert_estimate_holds(case(box(150, 150), solver={"method": "cvfem", "scheme": None,
                                                               "quadrature": "1x1"}))

    def test_dtm_keeps_the_paths_that_fit(self):
        solver = {"method": "dtm", "scheme": None, "quadrature": "1x1", "path_memory": 10000}
        self.assert_estimate_holds(case(box(45, 45, 45), solver=solver))

    def test_the_energy_balance(self):
        self.assert_estimate_holds(case(box(35, 35, 35), energy=STEADY))

    def test_thermal_walls(self):
        self.assert_estimate_holds(case(box(3, 60, 60), walls={"all": {"heat_flux": 0}}))

    def test_a_transient(self):
        energy = {**STEADY, "solve": "transient", "duration": 1, "volumetric_heat_capacity": 300}
        self.assertEqual(self.run_within(500 * MB, case(box(700, 700))).returncode, 0)
        self.assert_refused(self.run_within(500 * MB, case(box(700, 700), energy=energy)),
                            "GB of memory", "geometry.points")

    def test_a_limit_on_data_counts_too(self):
        done = self.run_within(200 * MB, case(box(150, 150, 150)), kind=resource.RLIMIT_DATA)
        self.assert_refused(done, "geometry.points", "GB of memory")

    def test_a_study_runs_one_by_one_what_does_not_fit_side_by_side(self):
        content = case(box(22, 22, 22), medium={"scattering": 1, "asymmetry": 0.5},
                       solver={"scheme": "linear", "quadrature": "S12", "threads": None})
        done = self.run_within(self.start_size() + 340 * MB, content, "study", "--vary",
                               "medium.absorption=1,2", OMP_NUM_THREADS="2")
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_a_refinement_that_does_not_fit_keeps_the_best_result(self):
        content = case(box(20, 20), medium={"scattering": 1, "asymmetry": 0.5}, check={"paths": 16384},
                       solver={"accuracy": "0.1 %"})
        done = self.run_within(self.start_size() + 45 * MB, content, "run", "--json")
        self.assertEqual(done.returncode, 3, done.stderr)
        self.assertIn("limits on work, paths and memory", done.stderr)
        self.assertGreater(json.loads(done.stdout)["accuracy"]["estimated"], 0.001)

    def test_a_file_that_does_not_fit_is_named(self):
        done = self.run_within(200 * MB, case(medium={"temperature": {"file": "/dev/zero"}}))
        self.assertEqual(done.returncode, 1)
        self.assertIn("medium.temperature.file: out of memory while reading it", done.stderr)
