"""The man page agrees with the command."""

import os
import re
import shlex
import shutil
import subprocess
import unittest

from support import ROOT, CommandTest, long_running, molrad

PAGE = ROOT / "doc/molrad.1"


def section(name):
    text = re.sub(r"\\f[BIRP]", "", PAGE.read_text(encoding="ascii")).replace("\\-", "-")
    return re.search(rf"^\.SH {name}\n(.*?)^\.SH", text, re.MULTILINE | re.DOTALL)[1]


def entries(name):
    """What a section's list explains."""
    return re.findall(r"^\.TP\n\.\w+ (.*)", section(name), re.MULTILINE)


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--?[A-Za-z][\w-]*", text))


class ManPage(CommandTest):
    def test_it_has_the_commands_of_the_help(self):
        commands = re.findall(r"^  molrad (\w+)", molrad("--help").stdout, re.MULTILINE)
        self.assertIn("run", commands)
        self.assertEqual(entries("COMMANDS"), commands)
        self.assertEqual(re.findall(r'"molrad (\w+)"', section("SYNOPSIS")), commands)

    def test_it_has_the_flags_of_the_help(self):
        self.assertEqual(flags_in(" ".join(entries("OPTIONS"))), flags_in(molrad("--help").stdout) | {"-h"})

    @long_running
    def test_its_examples_run(self):
        script = "".join(re.findall(r"^\.EX\n(.*?)^\.EE", section("EXAMPLES"), re.MULTILINE | re.DOTALL))
        command = f'molrad() {{ {shlex.quote(os.environ["MOLRAD"])} "$@"; }}\n'
        done = subprocess.run(["sh", "-ec", command + script], cwd=self.folder, capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertTrue((self.folder / "results/report.html").exists())

    @unittest.skipUnless(shutil.which("groff"), "groff is not on PATH")
    def test_groff_finds_no_fault(self):
        done = subprocess.run(["groff", "-man", "-ww", "-z", "-Tutf8", PAGE], capture_output=True, encoding="utf-8")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
