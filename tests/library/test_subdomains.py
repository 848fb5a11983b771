"""A host gives each rank only its own cells, and gets what the whole mesh gives."""

import json
import sys
from pathlib import Path

from mpi_runs import mpirun, needs_open_mpi
from support import CommandTest, long_running

HOST = Path(__file__).with_name("subdomain_host.py")


@needs_open_mpi
@long_running
class Subdomains(CommandTest):
    def run_host(self, ranks, *names):
        """For each case, what each rank found."""
        done = mpirun("-n", ranks, sys.executable, "-B", HOST, self.folder, *names)
        self.assertEqual(done.returncode, 0, done.stderr)
        found = [json.loads((self.folder / f"{rank}.json").read_text()) for rank in range(ranks)]
        return {name: [of_rank[name] for of_rank in found] for name in names}

    def assert_as_whole(self, found, relative):
        part, whole = found[0]["part"], found[0]["whole"]
        for of_rank in found:
            self.assertLess(max(of_rank["div_q"], of_rank["net_flux"]), relative)
            self.assertEqual(of_rank["part"]["walls"], part["walls"])
        self.assertEqual(part["solver"]["directions"], whole["solver"]["directions"])
        self.assertLessEqual(part["solver"]["sweeps"], 1.5 * whole["solver"]["sweeps"])
        self.assertEqual(len(part["warnings"]), len(whole["warnings"]))
        self.assert_close(part["gas_loss"], whole["gas_loss"], relative)
        self.assertLess(part["energy_imbalance"], whole["energy_imbalance"] + 1e-6)
        for name, probe in whole["probes"].items():
            for quantity in probe.keys() - {"at"}:
                self.assert_close(part["probes"][name][quantity], probe[quantity], relative, f"{name}.{quantity}")

    def test_three_ranks_get_what_the_whole_mesh_gives(self):
        results = self.run_host(3, "real gas", "step", "scattering", "thermal walls", "real walls", "periodic", "wedge", "plane",
                                "default", "vertices", "gray", "slw", "wbck", "wsgg", "planck-mean", "snbck", "rcslw", "polyhedra", "polygons")
        for name, found in results.items():
            with self.subTest(name):
                # Notched cells lie upwind of each other, and other faces are turned to cut those cycles.
                self.assert_as_whole(found, 0.01 if name.startswith("poly") else 1e-6)
        default = results["default"][0]
        self.assertTrue(default["part"]["accuracy"]["omits_mesh"])
        self.assert_close(default["part"]["accuracy"]["estimated"], default["whole"]["accuracy"]["estimated"], 0.01)

    def test_all_ranks_hear_of_a_fault_and_can_go_on(self):
        causes = {"dtm": "only sweep runs", "shuffled faces": "not list their shared faces in the same order",
                  "forgotten field": "rank 0 has set temperature, but rank 1 has not", "forgotten species": "has set H2O, but"}
        results = self.run_host(2, *causes, "gray")
        for name, cause in causes.items():
            for of_rank in results[name]:
                self.assertEqual(of_rank["kind"], "InputError")
                self.assertIn(cause, of_rank["error"])
        self.assert_as_whole(results["gray"], 1e-6)
