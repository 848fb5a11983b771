"""Results as dictionaries of arrays, and as a prompt or a notebook shows them."""

import csv
import re
from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_allclose

import molrad
from support import CommandTest, mixed_case

ODD = "<script>alert('$1 & $2')</script>"
SLAB = {"geometry": {"shape": "slab", "length": 1, "points": 5}, "medium": {"temperature": 1000, "absorption": 1},
        "walls.all.temperature": 300, "solver.estimate": False}


class Notebook(CommandTest):
    def assert_as_in_file(self, columns, path):
        with open(path, encoding="utf-8", newline="") as file:
            names, *rows = csv.reader(file)
        self.assertEqual(list(columns), names)
        for name, texts in zip(names, zip(*rows)):
            if columns[name].dtype.kind == "U":
                self.assertEqual(list(columns[name]), [text.removeprefix("'") for text in texts], name)
            else:
                assert_allclose(columns[name], [float(text or "nan") for text in texts], 1e-11, err_msg=name)

    def assert_tables(self, result, expected):
        result.write(self.folder / "out")
        self.assertEqual(set(result.tables), expected)
        self.assertEqual({path.stem for path in (self.folder / "out").glob("*.csv")}, expected)
        tables = {name: result.to_dict(name) for name in expected}
        result.close()
        for name, columns in tables.items():
            self.assert_as_in_file(columns, self.folder / f"out/{name}.csv")

    def test_each_table_is_its_file_and_outlives_the_result(self):
        spectral = molrad.Case(SLAB | {"medium.H2O": 0.1, "gas": {"model": "snbck", "gray_gases": 1},
                                       "probes.gauge": {"wall": "xmin", "at": [0]}})
        self.assert_tables(spectral.solve(), {"field", "walls", "spectrum"})
        heated = molrad.Case(SLAB | {"energy": {"solve": "transient", "duration": 1, "volumetric_heat_capacity": 1e6}})
        self.assert_tables(heated.solve(), {"field", "walls", "history"})
        solver = molrad.Solver(molrad.Case(SLAB))
        solver.cells["temperature"] = [900, 1000, 1100, 1200]
        self.assert_tables(solver.solve(), {"field", "walls", "cells"})

    def test_a_missing_table_is_named(self):
        result = molrad.Case(SLAB).solve()
        with self.assertRaisesRegex(molrad.InputError, "no table 'history'; it has field, walls"):
            result.to_dict("history")
        with self.assertRaisesRegex(molrad.InputError, "no table 'wall'.*walls"):
            result._column("result_column", "wall", "area")

    def test_a_study_is_its_file_even_if_a_run_fails(self):
        case = molrad.Case(SLAB)
        case.vary("medium.temperature", [-1, 1000])
        case.vary("solver.scheme", "linear, step")
        with self.assertRaises(molrad.InputError) as caught:
            case.study(self.folder / "out")
        study = caught.exception.result
        self.assert_as_in_file(study.to_dict(), self.folder / "out/study.csv")
        self.assertEqual(study.to_dict()["medium.temperature"].dtype, np.float64)
        self.assertIn("4 run(s) over medium.temperature, solver.scheme; 2 FAILED", repr(study))

    def test_a_number_is_found_where_names_hold_dots(self):
        result = molrad.Case(SLAB | {"probes": {"at 0.5": {"at": [0.5]}}}).solve()
        as_in_json = float(f"{result['probes.at 0.5.div_q']:.15g}")
        self.assertEqual(as_in_json, result.summary["probes"]["at 0.5"]["div_q"])

    def test_derivatives_are_found_by_name_and_shown(self):
        """Between walls at 0 K, a gray gas's flux goes with T⁴."""
        case = molrad.Case(SLAB | {"parameters": {"peak": 1000}, "medium.temperature": "peak", "walls.all.temperature": 0,
                                   "probes.liner": {"wall": "xmin", "at": [0]}})
        result = case.sensitivity(map="probes.liner.net_flux")
        self.assert_close(result["sensitivity.probes.liner.net_flux.peak"], 4 * result["probes.liner.net_flux"] / 1000, 1e-3)
        self.assertIn("peak", ElementTree.tostring(ElementTree.fromstring(result._repr_html_()), "unicode", "text"))

    def test_each_section_is_shown_once(self):
        result = molrad.Case(SLAB | {"parameters": {"peak": "1000 ± 50"}, "medium.temperature": "peak"}).sensitivity(map="none")
        headings = [heading.text for heading in ElementTree.fromstring(result._repr_html_()).iter("h2")]
        self.assertEqual([headings.count(name) for name in ("Sensitivity to the parameters", "Uncertainty")], [1, 1])

    def test_html_is_one_element_that_leaves_its_page_alone(self):
        case = molrad.Case(mixed_case("cylinder") | {"title": ODD, "solver.estimate": False})
        result = case.solve()
        case.vary("medium.CO2", [0.05, 0.1])
        for shown in (result, case.study()):
            root = ElementTree.fromstring(shown._repr_html_())
            self.assertEqual(root.find("h1").text, ODD)
            self.assertTrue(root.findall(".//table") and root.findall(".//{*}svg"))
            self.assertEqual([element.tag for element in root.iter() if "id" in element.attrib or "script" in element.tag], [])
            for selectors in re.findall(r"([^{}]*){", root.find("style").text):
                self.assertRegex(selectors.strip(), r"^div\.molrad [^,]*$")
        self.assertIn(f"{result['walls.side.net_power']:.6g}", result._repr_html_())

    def test_showing_a_closed_result_does_not_raise(self):
        result = molrad.Case(SLAB | {"title": "hot slab"}).solve()
        self.assertIn(f"'hot slab': gas_loss {result['gas_loss']:.6g}, tables field, walls", repr(result))
        result.close()
        self.assertIn("closed", repr(result))
        self.assertIsNone(result._repr_html_())
