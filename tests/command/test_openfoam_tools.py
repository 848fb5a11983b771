"""Cases that OpenFOAM's own utilities write, and results that they read. The fields are synthetic."""

import os
import shutil
import subprocess
import unittest

from foam_files import KELVIN, RATIO, field_file, gray_gas, write_files
from support import SIGMA, CommandTest, molrad, read_table

QUICK = {"solver.estimate": False, "solver.tolerance": 1e-10, "solver.threads": 1}
ENVIRONMENT = {"WM_PROJECT_DIR": "/usr/share/openfoam"} | os.environ
SYSTEM = {
    "system/controlDict": """startFrom latestTime; stopAt endTime; endTime 1; deltaT 1; writeControl timeStep;
        writeInterval 1; writePrecision 15; writeFormat ascii; writeCompression off;""",
    "system/fvSchemes": "ddtSchemes {} gradSchemes {} divSchemes {} laplacianSchemes {} interpolationSchemes {} "
                        "snGradSchemes {}",
    "system/fvSolution": "",
    "system/decomposeParDict": "numberOfSubdomains 4; method simple; simpleCoeffs { n (2 2 1); delta 0.001; }",
    "constant/radiationProperties": gray_gas(2)}

# A quarter of a ring about z.
SECTOR = """vertices ((0.2 0 0) (1 0 0) (0 1 0) (0 0.2 0) (0.2 0 1) (1 0 1) (0 1 1) (0 0.2 1));
    blocks (hex (0 1 2 3 4 5 6 7) (4 4 3) simpleGrading (2 1 1));
    edges (arc 1 2 (0.6 0.8 0) arc 5 6 (0.6 0.8 1) arc 0 3 (0.12 0.16 0) arc 4 7 (0.12 0.16 1));
    boundary (first { type cyclic; neighbourPatch last; faces ((0 1 5 4)); }
              last { type cyclic; neighbourPatch first; faces ((3 7 6 2)); }
              floor { type wall; faces ((0 3 2 1)); }
              outlet { type patch; faces ((4 5 6 7)); }
              casing { type wall; faces ((1 2 6 5) (0 4 7 3)); });"""

# 5 degrees of a cylinder about x, whose radius and half length are 1.
WEDGE = """vertices ((0 0 0) (2 0 0) (2 0.9990482216 -0.04361938737) (0 0.9990482216 -0.04361938737)
                     (2 0.9990482216 0.04361938737) (0 0.9990482216 0.04361938737));
    blocks (hex (0 1 2 3 0 1 4 5) (10 6 1) simpleGrading (1 1 1));
    boundary (front { type wedge; faces ((0 1 4 5)); } back { type wedge; faces ((0 3 2 1)); }
              side { type wall; faces ((3 5 4 2)); } ends { type wall; faces ((0 0 5 3) (1 2 4 1)); });"""


@unittest.skipUnless(shutil.which("blockMesh"), "OpenFOAM is not installed")
class Tools(CommandTest):
    def foam(self, case, *command):
        done = subprocess.run([*command, "-case", case], capture_output=True, text=True, env=ENVIRONMENT)
        self.assertEqual(done.returncode, 0, done.stdout[-2000:] + done.stderr)
        return done.stdout

    def mesh(self, blocks, fields):
        case = write_files(self.folder / "case", SYSTEM | {"system/blockMeshDict": blocks})
        self.foam(case, "blockMesh")
        return write_files(case, fields)

    def sector(self):
        cyclic = {"cyclic": "type cyclic;"}
        return self.mesh(SECTOR, {
            "0/T": field_file(300, {'".*"': 300} | cyclic),
            "1/T": field_file([900.0 + 37 * i % 800 for i in range(48)], cyclic | {
                "floor": [400.0 + 50 * i for i in range(16)], "outlet": 300, "casing": "type zeroGradient;"}, KELVIN),
            "1/soot": field_file([1e-4 * (i % 7) for i in range(48)], {'".*"': "type zeroGradient;"} | cyclic, RATIO),
            "constant/boundaryRadiationProperties": '".*" { type lookup; emissivity 0.7; }'})

    def tables(self, case, settings=None):
        """The rows of cells.csv and walls.csv, in the order of their positions."""
        self.solve(case, QUICK | {"gas.model": "planck-mean"} | (settings or {}), "-o", self.folder / "out")
        return [sorted(read_table(self.folder / "out" / name), key=lambda row: [round(row[k], 6) for k in "xyz"])
                for name in ("cells.csv", "walls.csv")]

    def assert_same(self, tables, expected, relative=1e-7):
        for column in "volume", "temperature", "div_q":
            self.assert_same_column(tables[0], expected[0], column, relative)
        for column in "area", "temperature", "net_flux":
            self.assert_same_column(tables[1], expected[1], column, relative)

    def set_format(self, case, old, new):
        control = case / "system/controlDict"
        control.write_text(control.read_text().replace(old, new))

    def written_fields(self):
        return {path.name: path.read_bytes() for path in (self.folder / "out/openfoam/1").glob("[a-zA-Z]*")}

    def test_gzipped_binary_and_collated(self):
        case = self.sector()
        expected = self.tables(case)
        for old, new in ("Compression off", "Compression on"), ("ascii; writeCompression on", "binary"):
            self.set_format(case, old, new)
            self.foam(case, "foamFormatConvert")
            self.assertEqual((case / "1/T.gz").exists(), "on" in new)
            self.assert_same(self.tables(case), expected)
        self.foam(case, "decomposePar", "-latestTime", "-fileHandler", "collated")
        self.assertTrue((case / "processors4/1/T").exists())
        shutil.rmtree(case / "1")
        self.assert_same(self.tables(case), expected)
        self.check_readable()

    def test_processors_are_joined(self):
        case = self.sector()
        expected = self.tables(case)
        fields = self.written_fields()
        self.foam(case, "decomposePar", "-latestTime")
        self.assertIn("processorCyclic", "".join(path.read_text() for path in case.glob("proc*/constant/*/boundary")))
        shutil.rmtree(case / "1")
        self.assert_same(self.tables(case), expected)
        self.assertEqual(self.written_fields(), fields)
        for path in case.glob("processor*/constant/polyMesh/*Addressing"):
            path.unlink()
        shutil.rmtree(case / "constant/polyMesh")
        self.assert_same(self.tables(case), expected, 1e-4)  # other numbers cut warped cells another way
        self.check_readable(sorted)
        shutil.rmtree(case / "processor3")
        self.assert_refused(molrad("run", case), "incomplete")
        shutil.rmtree(case / "processor1")
        self.assert_refused(molrad("run", case), "processor 1 is missing")

    def check_readable(self, arrange=list):
        """OpenFOAM finds the mesh sound, and in the fields the powers that molrad reports."""
        out = self.folder / "out/openfoam"
        self.assertIn("Mesh OK", self.foam(out, "checkMesh"))
        self.foam(out, "foamToVTK", "-legacy", "-ascii")
        floor = [row for row in read_table(self.folder / "out/walls.csv") if row["wall"] == "floor"]
        floor.sort(key=lambda row: row["temperature"])  # which rises with the patch's faces
        for pattern, rows, columns in [
                ("VTK/*.vtk", read_table(self.folder / "out/cells.csv"),
                 {"divq": "div_q", "G": "incident_radiation", "emission": "emission"}),
                ("VTK/floor/*.vtk", floor, {"qr": "net_flux", "qin": "incident_flux"})]:
            text = next(out.glob(pattern)).read_text()
            for field, column in columns.items():
                values = text.split(f"\n{field} 1 {len(rows)} float\n")[1].split()[:len(rows)]
                self.assert_same_column([{column: value} for value in arrange(map(float, values))],
                                        [{column: value} for value in arrange(row[column] for row in rows)], column, 1e-5)

    def test_a_wedge_is_a_cylinder(self):
        case = self.mesh(WEDGE, {"0/T": field_file(1000, {"wall": 0})})
        summary = self.solve(case, QUICK | {"medium.absorption": 1})
        whole = self.solve({"geometry": {"shape": "cylinder", "radius": 1, "length": 2}, "walls": {"all": {"temperature": 0}},
                            "medium": {"temperature": 1000, "absorption": 1}}, {"solver.estimate": False})
        self.assertEqual(summary["solver"]["solved_as"], "section")
        self.assert_close(summary["walls"]["side"]["net_power"], whole["walls"]["side"]["net_power"] / 72, 0.01)

    def test_a_baffle_has_a_temperature_on_each_side(self):
        """Two transparent halves of a box, whose black walls are cold: each side loses what it emits."""
        case = self.mesh("""vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1)
                                      (0 0 1) (1 0 1) (1 1 1) (0 1 1) (0 0 2) (1 0 2) (1 1 2) (0 1 2));
            blocks (hex (0 1 2 3 4 5 6 7) (2 2 2) simpleGrading (1 1 1) hex (8 9 10 11 12 13 14 15) (2 2 2) simpleGrading (1 1 1));
            boundary (plate { type wall; faces ((4 5 6 7) (8 11 10 9)); }); defaultPatch { name rest; type wall; }""",
                         {"0/T": field_file(0, {"rest": 0, "plate": [1000.0] * 4 + [500.0] * 4})})
        for levels in 0, 1:
            walls = self.tables(case, {"gas.model": "constant", "medium.absorption": 0, "solver.subdivisions": levels})[1]
            for half, temperature in (lambda z: z < 1, 1000), (lambda z: z > 1, 500):
                self.assert_close(sum(row["area"] * row["net_flux"] for row in walls if row["wall"] == "rest" and half(row["z"])),
                                  SIGMA * temperature**4, 1e-6)
