"""The script quickstart, in a small project of its own whose packages all count as installed."""

import os
import shutil
import subprocess
import unittest

from support import ROOT, CommandTest

CONFIGURE_AC = """AC_INIT([sample], [1])
AC_ARG_WITH([colour], [], [AC_SUBST([COLOUR], [$withval])])
AC_CHECK_PROG([FOUND], [optional-sample-tool], [yes], [no])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
"""


@unittest.skipUnless(shutil.which("autoconf"), "needs autoconf")
class Quickstart(CommandTest):
    def add_program(self, name, body):
        self.write(f"#!/bin/sh\n{body}\n", f"bin/{name}").chmod(0o755)

    def check(self, *options):
        environment = {"PATH": f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}
        return subprocess.check_output([self.folder / "quickstart", "check", *options], env=environment,
                                       encoding="utf-8").splitlines()[-1]

    def test_what_was_installed_by_hand_is_found_and_options_are_kept(self):
        (self.folder / "bin").mkdir()
        self.add_program("dpkg-query", "echo install ok installed")
        self.add_program("apt-get", "exit 1")
        shutil.copy(ROOT / "quickstart", self.folder)
        self.write(CONFIGURE_AC, "configure.ac")
        self.write("all:\ncheck:\n\t@echo @FOUND@ @COLOUR@\n", "Makefile.in")
        subprocess.run(["autoconf"], cwd=self.folder, check=True)
        self.assertEqual(self.check("--with-colour=red"), "no red")
        self.add_program("optional-sample-tool", "")
        self.assertEqual(self.check(), "yes red")
