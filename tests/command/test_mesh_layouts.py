"""Views, groups, units and prisms, as meshers and converters save them."""

import base64
import json
import re
import struct
import subprocess
import sys
from pathlib import Path

from fixed_resolution import FixedResolutionTest
from meshes import HYBRID, geometry, mesh
from support import molrad

SAMPLES = Path(__file__).parent / "file_cases"
WALLS = {"all": {"temperature": 300}}

VOLUMES = """
import json, sys
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
reader.SetFileName(sys.argv[1])
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
volumes = sizes.GetOutput().GetCellData().GetArray("Volume")
print(json.dumps([volumes.GetValue(i) for i in range(volumes.GetNumberOfTuples())]))
"""


def strip(length=2, height=1):
    """Two quadrilaterals side by side, in Gmsh 2.2."""
    nodes = "".join(f"{1 + i + 3 * j} {i * length / 2} {j * height} 0\n" for j in (0, 1) for i in (0, 1, 2))
    return (f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n{nodes}$EndNodes\n"
            "$Elements\n2\n1 3 0 1 2 5 4\n2 3 0 2 3 6 5\n$EndElements\n")


def view(section, rows, time=0, step=0):
    return (f'${section}\n1\n"T"\n1\n{time}\n3\n{step}\n1\n{len(rows)}\n'
            + "".join(f"{row}\n" for row in rows) + f"$End{section}\n")


def uniform(temperature, **when):
    return view("NodeData", [f"{node} {temperature}" for node in range(1, 7)], **when)


class MeshLayouts(FixedResolutionTest):
    def field_of(self, case):
        return self.solve_tables(case)[1]

    def case_with(self, text, **keys):
        self.write(text, "m.msh")
        return self.write({"geometry": {"shape": "mesh", "file": "m.msh", **keys}, "walls": WALLS,
                           "medium": {"temperature": {"file": "m.msh"} if "Data" in text else 1000,
                                      "absorption": 1}})

    def test_samples_give_what_their_plain_forms_do(self):
        nodal = "gmsh-elementnodedata/nodal.yaml"
        for sample, plain in [("gmsh-elementnodedata/mixed.yaml", nodal),
                              ("gmsh-appended-views/appended.yaml", nodal),
                              ("gmsh22-elementdata-two-groups/v22.yaml", "gmsh22-elementdata-two-groups/v41.yaml")]:
            with self.subTest(sample):
                rows, expected = self.field_of(SAMPLES / sample), self.field_of(SAMPLES / plain)
                self.assert_same_column(rows, expected, "div_q", 1e-6)

    def test_comments_state_units(self):
        for section in "Comments", "Units":
            for row in self.field_of(self.case_with(f"{strip()}${section}\nT in degC\n$End{section}\n{uniform(1000)}")):
                self.assert_close(row["temperature"], 1273.15, 1e-7)
        text = strip() + "$Comments\nwall temperature in degC\n$EndComments\n" + uniform(1000)
        self.assert_refused(molrad("run", self.case_with(text)), "m.msh:19", "file.units")

    def test_what_is_passed_over_is_listed(self):
        text = strip() + "$Comments\nburner B7\nlengths in cm\n$EndComments\n$Periodic\n0\n$EndPeriodic\n"
        summary = molrad("run", self.case_with(text + uniform(1000))).stdout
        for listed in "line 19, 'burner B7'", "line 20, the unit cm", "$Periodic":
            self.assertIn(listed, summary)

    def test_elements_in_two_groups_have_their_values(self):
        for row in self.field_of(SAMPLES / "gmsh22-elementdata-two-groups/v22.yaml"):
            if abs(row["x"] - 1) > 0.1:
                self.assertEqual(row["temperature"], 600 if row["x"] < 1 else 1800)

    def test_values_at_the_nodes_of_elements_are_not_smoothed(self):
        text = strip() + view("ElementNodeData", ["1 4 500 2000 2100 600", "2 4 2000 700 800 2100"])
        for row in self.field_of(self.case_with(text)):
            self.assertEqual(row["temperature"], [500, 2000, 700][round(row["x"])] + 100 * row["y"])
        done = molrad("run", self.case_with(strip() + view("ElementNodeData", ["1 2 500 600"])))
        self.assert_refused(done, "2 values for the 4 corners")

    def test_the_latest_step_is_read_wherever_it_stands(self):
        for views in [uniform(900, time=2.5, step=1) + uniform(500), uniform(500) + uniform(900, time=2.5),
                      uniform(500) + strip() + uniform(900, time=2.5, step=1)]:
            summary, rows, _ = self.solve_tables(self.case_with(strip() + views))
            self.assertEqual({row["temperature"] for row in rows}, {900})
            self.assertIn("at time 2.5", " ".join(summary["warnings"]))

    def test_an_earlier_step_does_not_fill_the_gaps_of_the_latest(self):
        text = strip() + view("ElementData", ["1 500", "2 500"]) + view("ElementData", ["1 900"], step=1)
        self.assertEqual({row["temperature"] for row in self.field_of(self.case_with(text))}, {900})

    def test_what_is_passed_over_is_reported(self):
        text = strip() + uniform(500) + uniform(900) + "$Fuel\n1\n$EndFuel\n$Periodic\n0\n$EndPeriodic\n"
        warnings = " ".join(self.solve(self.case_with(text))["warnings"])
        self.assertIn("several views are called 'T'", warnings)
        self.assertIn("$Fuel", warnings)
        self.assertNotIn("$Periodic", warnings)

    def test_a_view_on_another_mesh_is_refused(self):
        for other in strip(length=3), strip().replace("2 3 0 2 3 6 5", "2 3 0 1 3 6 4"):
            self.assert_refused(molrad("run", self.case_with(strip() + other + uniform(900))), "another mesh")

    def test_salome_families_are_groups(self):
        case = SAMPLES / "salome-cell-tags/case.yaml"
        self.assert_refused(molrad("run", case), "2 volume groups", "geometry.gas")
        for gas, areas in [(["8", "9"], {"6": 1, "7": 1, "boundary": 4}), (["8"], {"6": 1, "9": 1, "boundary": 2})]:
            walls = self.solve(case, {"geometry.gas": gas})["walls"]
            self.assertEqual({name: round(wall["area"], 9) for name, wall in walls.items()}, areas)

    def test_other_cell_arrays(self):
        def solved(name, values):
            text = (SAMPLES / "salome-cell-tags/m.vtu").read_text()
            self.write(text.replace("cell_tags", name).replace("-6\n-7\n-8\n-9", values), "m.vtu")
            return self.solve(self.write((SAMPLES / "salome-cell-tags/case.yaml").read_text()))

        self.assertCountEqual(solved("left-right-gas", "0 1 2 2")["walls"], ["left", "right", "boundary"])
        self.assertIn("'marker'", " ".join(solved("marker", "1 2 3 3")["warnings"]))

    def test_arrays_that_cannot_be_columns_are_listed(self):
        text = (SAMPLES / "salome-cell-tags/m.vtu").read_text().replace("<Piece", (
            '<FieldData><DataArray type="Float64" Name="p_operating" format="ascii">2e6</DataArray>'
            '<Array type="String" Name="CasePath" format="ascii">97 0</Array></FieldData><Piece'))
        self.write(text.replace("cell_tags", "T").replace("-6\n-7\n-8\n-9", "900.5 " * 4)
                   .replace('Int64" Name="T"', 'Float64" Name="T"'), "m.vtu")
        done = molrad("run", self.write({"geometry": {"shape": "mesh", "file": "m.vtu"}, "walls": WALLS,
                                         "medium": {"temperature": {"file": "m.vtu"}, "absorption": 1}}))
        self.assertIn("p_operating", done.stdout)
        self.assertIn("CasePath", done.stdout)

    def test_a_mesh_in_millimetres_draws_a_question(self):
        case = SAMPLES / "mesh-in-mm/case.yaml"
        self.assert_refused(molrad("run", case), "1000 m across", "geometry.unit")
        walls = self.solve(case, {"geometry.unit": "mm", "gas.model": "gray"})["walls"]
        self.assert_close(sum(wall["area"] for wall in walls.values()), 6, 1e-9)
        self.assert_refused(molrad("run", self.case_with(strip(25, 200), axis="y")), "geometry.unit")

    def test_large_enclosures_are_solved(self):
        for length, height, keys in [(30, 100, {}), (5000, 8, {}), (1000, 1000, {"unit": "m"})]:
            walls = self.solve(self.case_with(strip(length, height), **keys))["walls"]
            self.assert_close(walls["boundary"]["area"], 2 * (length + height), 1e-9)

    def test_vtk_finds_positive_volumes(self):
        """With each VTK that is installed."""
        pythons = [python for python in {sys.executable, "/usr/bin/python3"} if Path(python).exists()
                   and not subprocess.run([python, "-c", "import vtkmodules"], capture_output=True).returncode]
        if not pythons:
            self.skipTest("no VTK for Python")
        self.solve_tables({"geometry": geometry(mesh("box", cells=HYBRID)), "walls": WALLS,
                           "medium": {"temperature": 1000, "absorption": 1}})
        for python in pythons:
            volumes = json.loads(subprocess.check_output([python, "-c", VOLUMES, self.folder / "out/field.vtu"]))
            self.assertGreater(min(volumes), 0)

    def test_prisms_are_read_in_either_order_and_written_in_one(self):
        fields = []
        for kind, corners in (13, "0 1 2 3 4 5"), (13, "0 2 1 3 5 4"), (73, "0 1 2 3 4 5"):
            arrays = "".join(f'<DataArray type="Int32" Name="{name}" format="ascii">{values}</DataArray>'
                             for name, values in [("connectivity", corners), ("offsets", 6), ("types", kind)])
            self.write('<VTKFile type="UnstructuredGrid"><UnstructuredGrid>'
                       '<Piece NumberOfPoints="6" NumberOfCells="1"><Points>'
                       '<DataArray type="Float64" NumberOfComponents="3" format="ascii">'
                       "0 0 0 3 0 0 0 4 0 0 0 1 3 0 1 0 4 1</DataArray></Points>"
                       f"<Cells>{arrays}</Cells></Piece></UnstructuredGrid></VTKFile>", "m.vtu")
            summary, _, _ = self.solve_tables({"geometry": {"shape": "mesh", "file": "m.vtu"}, "walls": WALLS,
                                               "medium": {"temperature": 1000, "absorption": 1}})
            self.assert_close(summary["walls"]["boundary"]["area"], 24, 1e-9)
            self.assertNotIn("inside out", " ".join(summary["warnings"]))
            fields.append((self.folder / "out/field.vtu").read_bytes())
        self.assertEqual(len(set(fields)), 1)
        for name, form, expected in ("connectivity", "6i", (0, 1, 2, 3, 4, 5)), ("types", "B", (73,)):
            text = re.search(f'Name="{name}"[^>]*>([^<]*)'.encode(), fields[0])[1]
            self.assertEqual(struct.unpack(form, base64.b64decode(text)[8:]), expected)
