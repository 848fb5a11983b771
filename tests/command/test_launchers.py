"""The variables of Slurm's srun(1), sbatch(1) and salloc(1), and of other launchers."""

import json
import os
import pty
import subprocess

from support import CommandTest

CASE = {"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 1000, "absorption": 1},
        "walls": {"all": {"temperature": 300}}, "solver": {"estimate": False}}
BATCH = {"SLURM_NTASKS": 4, "SLURM_NPROCS": 4, "SLURM_PROCID": 0}
STEP = {"SLURM_STEP_NUM_TASKS": 4}

# With these alone, the command stands as under a launcher that its MPI cannot talk to.
SEVERAL = [STEP, {"PMI_SIZE": 4, "PMI_RANK": 0}, {"PMI_ID": 0, "MPI_LOCALNRANKS": 2}, {"PALS_RANKID": 3},
           {"PMI_SIZE": 4, "SLURM_STEP_NUM_TASKS": 1}]


class Launchers(CommandTest):
    def launch(self, variables, stdin=subprocess.DEVNULL):
        environment = {**os.environ, "ASAN_OPTIONS": "detect_leaks=0", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self",
                       **{name: str(value) for name, value in variables.items()}}
        return subprocess.run([os.environ["MOLRAD"], "run", self.write(CASE), "--json", "-o", self.folder / "out"],
                              capture_output=True, encoding="utf-8", env=environment, stdin=stdin, timeout=60)

    def assert_alone(self, variables, **options):
        """Open MPI could not start with this pml."""
        done = self.launch(variables | {"OMPI_MCA_pml": "absent"}, **options)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertEqual(json.loads(done.stdout)["solver"]["ranks"], 1)

    def test_a_lone_command_starts_no_mpi(self):
        for variables in (BATCH, {"SLURM_STEP_NUM_TASKS": 1, "PMIX_RANK": 0}, STEP | {"OMPI_COMM_WORLD_SIZE": 1},
                          STEP | {"PMI_SIZE": 1}, STEP | {"MOLRAD_MPI": 0}):
            with self.subTest(variables):
                self.assert_alone(variables)

    def test_a_command_typed_in_a_shell_of_srun_is_alone(self):
        ends = pty.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        shell = {"SLURM_PTY_PORT": 1, "SLURM_TASK_PID": os.getpid(), "PMI_SIZE": 4}
        self.assert_alone(BATCH | STEP | shell, stdin=ends[1])
        self.assert_refused(self.launch(STEP | shell), "one of several ranks")

    def test_ranks_that_cannot_find_each_other_write_nothing(self):
        for variables in SEVERAL:
            with self.subTest(variables):
                self.assert_refused(self.launch(variables), f"{next(iter(variables))} is set", "MOLRAD_MPI=0")
                self.assertFalse((self.folder / "out").exists())
