"""What users wrote against a release, or stored with it, keeps working. See doc/releases.md."""

import json
import re

from interface import exported_symbols, header, interface
from support import ROOT, CommandTest, molrad, read_table

RELEASES = sorted(path for path in (ROOT / "tests/releases").iterdir() if path.is_dir())


class Releases(CommandTest):
    def test_no_released_name_has_gone(self):
        today = interface()
        self.assertTrue(RELEASES)
        for release in RELEASES:
            promised = set((release / "interface.txt").read_text(encoding="utf-8").splitlines())
            self.assertIn("symbol molrad_solve", promised)
            self.assertEqual(sorted(promised - today), [], release.name)

    def test_the_library_exports_its_header_and_nothing_else(self):
        declared = set(re.findall(r"^MOLRAD_API [^(]*?(\w+)\(", header(), re.MULTILINE))
        self.assertEqual({name for name in exported_symbols() if not name.startswith("__odr_asan")}, declared)

    def test_the_header_and_the_command_name_one_version(self):
        version = ".".join(re.findall(r"#define MOLRAD_VERSION_\w+ (\d+)", header()))
        self.assertEqual(molrad("--version").stdout, f"molrad {version}\n")

    def test_the_packages_name_that_version(self):
        """pip takes it from configure.ac."""
        version = ".".join(re.findall(r"#define MOLRAD_VERSION_\w+ (\d+)", header()))
        self.assertIn(f"AC_INIT([molrad], [{version}])", (ROOT / "configure.ac").read_text(encoding="utf-8"))
        self.assertEqual((ROOT / "debian/changelog").read_text(encoding="utf-8").split()[:2], ["molrad", f"({version})"])
        self.assertNotRegex((ROOT / "pyproject.toml").read_text(encoding="utf-8"), r"(?m)^version *=")

    def test_stored_cases_still_solve(self):
        for release in RELEASES:
            cases = sorted(release.glob("*.yaml"))
            self.assertTrue(cases)
            for path in cases:
                self.assertEqual([text for text in self.solve(path)["warnings"] if "is ignored" in text], [], path)

    def test_stored_results_still_open(self):
        """As a source of fields, they give back the temperatures that they hold."""
        for release in RELEASES:
            stored = release / "results"
            self.assertLessEqual(json.loads((stored / "summary.json").read_text(encoding="utf-8"))["format"],
                                 self.solve(release / "cylinder.yaml")["format"])
            for name, columns in (("field.csv", {}), ("field.vtu", {"z": "y"})):
                source = {"file": {"path": str(stored / name), "columns": columns}}
                _, field, _ = self.solve_tables(release / "cylinder.yaml", {"medium.temperature": source, "solver.estimate": False})
                self.assert_same_column(field, read_table(stored / "field.csv"), "temperature", 1e-6)
            compared = self.solve(release / "cylinder.yaml", {"compare": {"then": {
                "file": str(stored / "walls.csv"), "quantity": "temperature", "wall": "side"}}})["compare"]["then"]
            self.assertEqual(compared["points"], 4)
            self.assertLess(compared["largest_difference"], 1e-6)
