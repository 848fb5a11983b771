"""Starts several ranks on one machine, which talk through shared memory."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

from support import unwrapped

COMMAND = unwrapped(os.environ["MOLRAD"])[0]
HOST = Path(os.environ["MOLRAD"]).with_name("mpi-host")
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--quiet",
          "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "mpi_yield_when_idle", "1"]

needs_open_mpi = unittest.skipUnless(HOST.exists() and shutil.which("ompi_info"), "not built with Open MPI")


def mpirun(*arguments, timeout=120):
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    environment |= unwrapped(os.environ["MOLRAD"])[1]
    environment["ASAN_OPTIONS"] = "detect_leaks=0"  # Open MPI leaves its own memory behind
    return subprocess.run([*MPIRUN, "--timeout", *map(str, (timeout, *arguments))], capture_output=True, encoding="utf-8",
                          env=environment, stdin=subprocess.DEVNULL)


def statuses(*commands):
    """Runs a rank for each command line; returns their exit statuses and standard error."""
    script = '"$@"; echo status $?'
    done = mpirun(*[word for arguments in commands for word in (":", "-n", 1, "sh", "-c", script, "sh", COMMAND, *arguments)][1:])
    return [int(line[7:]) for line in done.stdout.splitlines() if line.startswith("status ")], done.stderr
