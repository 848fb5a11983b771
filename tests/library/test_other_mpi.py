"""A host that runs MPICH, and a molrad that was built with Open MPI."""

import ctypes.util
import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

MPICH = os.environ.get("MOLRAD_TEST_MPICH") or ctypes.util.find_library("mpich")
HAS_OPEN_MPI = Path(os.environ["MOLRAD"]).with_name("mpi-host").exists() and shutil.which("ompi_info")

HOST = """
import ctypes, sys
mpi = ctypes.CDLL(sys.argv[1], getattr(ctypes, sys.argv[2]))
assert mpi.MPI_Init(None, None) == 0
import molrad
try:
    molrad.Case().set_communicator(0x44000000)  # MPICH's MPI_COMM_WORLD
except molrad.InputError as error:
    print(error)
assert mpi.MPI_Finalize() == 0
"""


@unittest.skipUnless(HAS_OPEN_MPI and MPICH, "needs a build with Open MPI, and libmpich or MOLRAD_TEST_MPICH")
class OtherMpi(unittest.TestCase):
    def test_its_communicator_is_refused_whichever_library_molrad_calls(self):
        for scope, message in ("RTLD_GLOBAL", r"another MPI \(MPICH.*Open MPI"), ("RTLD_LOCAL", "built with, Open MPI"):
            with self.subTest(scope):
                done = subprocess.run([sys.executable, "-c", HOST, MPICH, scope], capture_output=True, encoding="utf-8",
                                      env=os.environ | {"LD_PRELOAD": os.environ.get("MOLRAD_PRELOAD", ""), "UCX_TLS": "self"})
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertRegex(done.stdout, message)
