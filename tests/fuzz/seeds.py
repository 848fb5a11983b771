"""What each fuzzer starts from: the project's cases, its test meshes and synthetic tables, and the
words that the readers look for. The first bytes of an input choose a case; see each fuzzer's source."""

import gzip
import re
import shutil
import struct
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/command"))

import foam_files
import meshes
import vtu_files

TABLES = [
    "x [mm];T (°C);X_H2O;CO2 [vol%];soot\n0;500,5;0,1;5;1e-7\n500;900;;6;0\n1000;700;0,2;NaN;0\n",
    '# made up\n"x","y","z","T","Y_CO2","Y_O2","vtkValidPointMask"\n' + "".join(
        f"{i % 2},{i // 2 % 2},{i // 4 * 0.5 + i / 99:.2},{900 + i},0.1,0.2,1\n" for i in range(11)),
    "wall\tr\tz\tT_wall\n\tm\tm\tK\nside\t0.05\t0\t400\nside\t0.05\t0.4\t500\ntop\t0\t0.4\t600\n",
    '(title "T")\n(labels "Position" "Static Temperature")\n\n((xy/key/label "a")\n0 500\n1 900\n)\n',
    'TITLE = "t"\nVARIABLES = "r", "z", "T"\nZONE T="a", I=2, J=2, F=POINT\n'
    "0 0 500\n0.05 0 600\n0 0.4 700\n0.05 0.4 800\n",
    'VARIABLES = "x" "y" "T"\nZONE N=3, E=1, DATAPACKING=BLOCK, ZONETYPE=FETRIANGLE\n'
    "0 1 0\n0 0 1\n2*500 700\n1 2 3\n",
    'VARIABLES = x y T\nVARAUXDATA 3 units="C"\nZONE N=3, E=1, ET=TRIANGLE, F=FEBLOCK, PASSIVEVARLIST=[3]\n'
    "0 1 0\n0 0 1\n1 2 3\nZONE N=3, E=1, ET=TRIANGLE, VARSHARELIST=([1-2]=1), CONNECTIVITYSHAREZONE=1,\n"
    "VARLOCATION=([3]=CELLCENTERED)\n500\n",
    "VARIABLES = x y T\nZONE I=3, J=2, VARLOCATION=([3]=CELLCENTERED)\n0 .5 1 0 .5 1\n0 0 0 1 1 1\n500 900\n",
    "% Length unit: mm\n% T in degC\n% x  T (degC) @ t=1\n0 500\n1000 900\n",
    "mm,C\nx,T\n0,500\n1000,900\n",
]

SPECTRA = [
    "wavelength (um),emissivity\n0.5,0.3\n4,0.35\n4,0.9\n8,1.005\n",
    "wavenumber [1/cm];Emissivity (%);transmissivity (%)\n20000;5;90,5\n2500;10;80\n500;90;0\n",
    "wavelength\ttransmissivity\temissivity\n200\t0.8\t0.1\n5000\t0\t0.9\n",
    "# no header\n1 30\n20 95\n",
]

# Each kind of entry that refractiveindex.info has.
INDICES = ["REFERENCES: synthetic\nDATA:\n" + entries for entries in [
    "  - type: tabulated nk\n    data: |\n      0.3 1.6 3e-3\n      4 1.5 -1e-5\n      10 1.7 0.9\n",
    "  - {type: tabulated n, data: \"9 1.4\\n1 1.5\"}\n  - {type: tabulated k, data: \"1 0.1\\n20 0.2\"}\n",
    "  - {type: formula 1, range: 0.3 5, coefficients: 0 1 0.1}\n  - {type: tabulated k, data: 1 0.1}\n",
    *(f"  - type: formula {formula}\n    wavelength_range: 0.5 5\n    coefficients: {coefficients}\n"
      for formula, coefficients in enumerate([
          "0 0.7 0.07 0.9 9.9", "0 1 0.01 1 100", "2.2 -0.01 2 0.01 -2", "2 0.5 2 0.1 2 0.1 0 9 2 -0.01 2", "1.5 0.004 -2",
          "0 0.05 240", "3.4 0.1 0.01 -1e-4 1e-6", "0.3 0.1 0.05 -1e-3", "2.5 0.02 0.03 0.01 1.5 0.9"], 1))]]

# Sections that go beyond plain numbers, each beside a small geometry.
FEATURES = [
    "parameters: {peak: 1100, width: 20 cm, half: width/2}\n"
    "medium: {temperature: 500 + peak*exp(-(r/half)^2), H2O: 0.1}\nwalls: {all: {temperature: peak/3}}\n",
    "parameters:\n  peak: 1100 ± 5 %\n  base: 500 +- 50\n  e: {value: 0.8, uncertainty: 5 %}\n"
    "medium: {temperature: base + peak*z, CO2: 0.1}\nwalls: {all: {temperature: 400, emissivity: e}}\n",
    "medium: {temperature: 1100 ± 5 %, H2O: {value: 0.1, uncertainty: 0.01}}\nwalls: {all: {temperature: 400 +- 50 K}}\n",
    "medium: {file: {path: field.csv, uncertainty: {temperature: 5 %}}}\nwalls: {all: {temperature: 400}}\n",
    "medium:\n  temperature: 1200\n  particles:\n"
    "    ash: {refractive_index: index.yml, diameter: 0.2 um, mass_loading: 4 g/m3, density: 2300}\n"
    "    char: {refractive_index: [2.2, 1.1], diameter: 0.1 um, distribution: log-normal, spread: 1.2,\n"
    "           mass_loading: 0.001*z, density: 800, temperature: 1900}\nwalls: {all: {temperature: 400}}\n",
    "medium: {temperature: 1200}\nwalls:\n  side: {temperature: 900, emissivity: 0.3 + 2e-4*T, specular: 0.9}\n"
    "  all: {temperature: 400}\n"
    "  top: {temperature: 400, emissivity: {spectrum: window.csv}, transmissivity: {spectrum: window.csv, unit: nm}}\n",
    "medium: {temperature: 1500, soot: 1e-7}\nwalls: {all: {type: open, temperature: 300}}\nprobes:\n"
    "  a: {at: [3, 1], look_at: [0, 1], view_angle: 1 deg, band: [640 nm, 660 nm], spectrum: true}\n"
    "  b: {at: [1, 1], to: [8, 1], points: 3, normal: [-1, 0], threshold: 1.58 kW/m2}\n"
    "cameras: {c: {at: [4, 1], pixels: [2, 3], view_angle: 30 deg, band: [2200 1/cm, 2400 1/cm]}}\n",
]


def case_seeds(folder):
    for path in sorted((ROOT / "cases").rglob("*.yaml")):
        for table in [*path.parent.glob("*.csv"), *path.parent.glob("*.yml")]:
            shutil.copy(table, folder)
        text = re.sub(r"(?m)^ *(#|points:).*\n", "", path.read_text(encoding="utf-8"))
        text = re.sub(r"(shape: (slab|cylinder|box))\n", r"\1\n  points: 4\n", text)
        yield re.sub(r"file: \S+\.msh", "file: box.msh", text).encode()
    shutil.copy(meshes.mesh("box", n=1), folder)
    for page in sorted((ROOT / "doc").glob("*.md")):
        for example in re.findall(r"(?s)```yaml\n(.*?)```", page.read_text(encoding="utf-8")):
            slab = "geometry: {shape: slab, length: 1, points: 4}\n"
            yield (example if "geometry:" in example else slab + example).encode("utf-16")
    field = "r,z,T,X_H2O\n0,0,900,0.1\n0.5,0,600,0.1\n0,1,1200,0.2\n0.5,1,700,0.1\n"
    for name, text in ("field.csv", field), ("index.yml", INDICES[0]), ("window.csv", SPECTRA[2]):
        (folder / name).write_text(text, encoding="utf-8")
    for sections in FEATURES:
        yield ("geometry: {shape: cylinder, radius: 0.5, length: 1, points: 3}\n" + sections).encode()
    yield (b"geometry: {shape: box, size: [1, 2], grid: {x: [0, 0.5, 1], y: [0, 1, 2]}}\n"
           b"medium: {temperature: 'if(x < 0.5 && y > 1, 900, max(300, 1e3*sin(pi*x)^2))'}\n"
           b"walls: {xmin: &a {temperature: 300 K}, all: {<<: *a, emissivity: 50 %}}\n")


def table_seeds(folder):
    tables = TABLES + [path.read_text(encoding="utf-8") for path in (ROOT / "cases").rglob("*.csv")]
    for case, texts in enumerate([tables] * 8 + [tables + SPECTRA, SPECTRA, INDICES]):
        yield from (bytes([case]) + text.encode() for text in texts)
    yield b"\0" + TABLES[0].encode("utf-16")


def spectral_seeds(folder):
    curves = [node / 70 for node in range(71)] * 28 * 28
    tables = {
        "co2_p1_0.txt": "".join(f"{value:.2g}\n" for value in curves).encode(),
        "co_p1_0.bin": struct.pack(f"<{len(curves)}f", *curves),
        "snbco.dat": b"0.5 " * (2 * 48 * 14),
        "snbco2.dat": b"2.5e-1\n" * (2 * 96 * 14),
        "SNBCO": b"".join(b"%d" % centre + b" 1" * 48 + b"\n" for centre in range(1600, 6450, 25)) * 2,
    }
    (folder / "tables").mkdir(exist_ok=True)
    for index, (name, table) in enumerate(tables.items()):
        (folder / name).write_bytes(table)
        yield bytes([index, 0]) + table[:6000]
        for share in 1, 128, 255:
            yield bytes([index, share]) + table[len(table) * share // 256:][:64]


def mesh_seeds(folder):
    shapes = [("box", {"cells": cells, "n": 1}) for cells in range(4)]
    shapes += [(name, {"cells": cells, "n": 2}) for name in ("rectangle", "section") for cells in (0, 2)]
    files = [meshes.mesh(name, *options, **parameters).read_bytes() for name, parameters in shapes
             for options in ((), ("-bin",), ("-format", "msh22"), ("-bin", "-format", "msh22"))]
    files.append(meshes.mesh("rectangle", "-order", "2", n=1).read_bytes())
    files.append(meshes.mesh("rectangle", "-part", "2", n=2).read_bytes())
    files += [file + b'$%s\n1\n"T"\n1\n0\n3\n0\n1\n2\n1 500\n2 900\n$End%s\n' % (kind, kind)
              for file in files[:8:2] for kind in (b"NodeData", b"ElementData")]
    files += [path.read_bytes() for path in sorted(ROOT.glob("tests/command/file_cases/*/*"))
              if path.suffix in (".msh", ".vtu")]
    points = [(float(i % 2), float(i // 2 % 2), float(i // 4)) for i in range(8)] + [(0.5, 0.5, 2.0)]
    cells = [(12, [0, 1, 3, 2, 4, 5, 7, 6]), (14, [4, 5, 7, 6, 8]), (9, [0, 1, 3, 2])]
    solid = vtu_files.piece(points, cells, {"T": [900.0] * 9}, {"CellEntityIds": [1, 1, 2]})
    plane = vtu_files.piece(points[:4], [(5, [0, 1, 2]), (5, [1, 3, 2])], None, {"T": [500.0, 900.0]})
    files += [vtu_files.vtu(*pieces, form=form, compressor=compressor, field_data={"gas": [1, 3]})
              for pieces in ([solid], [plane, plane]) for form, compressor in
              [("ascii", None), ("binary", None), ("raw", None), ("base64", "ZLib"), ("raw", "LZMA"),
               ("raw", "LZ4")]]
    halves = [vtu_files.vtu(vtu_files.piece(points, [cell], {"T": [900.0] * 9}, {"vtkGhostType": [0]}))
              for cell in cells[:2]]
    baffle = vtu_files.vtp(vtu_files.piece(points, [(7, [4, 5, 7, 6]), (7, [6, 7, 5, 4]), (6, [0, 1, 2, 3])],
                                           {"T": [500.0] * 9}))
    outline = vtu_files.vtp(vtu_files.piece(points[:4], [(1, [0]), (4, [0, 1, 3]), (7, [0, 1, 3, 2])]))
    blocks = vtu_files.vtm(internal="a", processor1="b", boundary={"plate": "c", "procBoundary0to1": "c"})
    lists = [blocks, vtu_files.vtm(gas="a", load="b", wall="c"), vtu_files.pvtu("a", "b"),
             vtu_files.list_file("Collection", '<DataSet timestep="1" file="a"/><DataSet timestep="2" file="b"/>'),
             '{"file-series-version": "1.0", "files": [{"name": "a", "time": 1}, {"name": "b", "time": 2}]}']
    files += [outline, *(b"\n--\n".join([text.encode(), *halves, baffle]) for text in lists)]
    return (bytes([case]) + file for case in range(5) for file in files if len(file) < 8000)


def openfoam_cases(form):
    """A cube; and two cubes side by side, as processors' folders and collated."""
    def field(*arguments, **options):
        return foam_files.field_file(*arguments, **options, form=form)

    cyclic = {"ymin": "type cyclic; neighbourPatch ymax;", "ymax": "type cyclic; neighbourPatch ymin;"}
    files = foam_files.in_folder("whole/constant/polyMesh", foam_files.box_files((2, 1, 1), cyclic, form)) | {
        "whole/constant/radiationProperties": foam_files.gray_gas(1),
        "whole/constant/boundaryRadiationProperties":
            'a { e 0.5; } "x.*" { type lookup; emissivity $a.e; } #include "radiationProperties"',
        "whole/constant/thermophysicalProperties": "species (H2O N2); inertSpecie N2; N2 { specie { molWeight 28; } }",
        "whole/0/T": field([900.0, 1000.0], {"wall": "type zeroGradient;", "zmin": [300.0, 400.0]}),
        "whole/0/p": field(1e5, dimensions=foam_files.PASCAL), "whole/0/H2O": field([0.1, 0.2]),
        "whole/0/IDefault": field(0, {'".*"': "emissivity uniform 0.8;"})}
    for rank in 0, 1:  # the last patch of each lies on the other
        part = foam_files.box_files((1, 1, 1), {"zmax": f"type processor; neighbProcNo {1 - rank};"}, form)
        points = [(float(i % 2) if not rank else 1.0 - i % 2, float(i // 2 % 2), i // 4 if not rank else 2.0 - i // 4)
                  for i in range(8)]
        part |= {"points": form.file("vectorField", form.reals(points)),
                 "cellProcAddressing": form.file("labelList", form.labels([1 - rank]))}
        for name, content in (foam_files.in_folder("constant/polyMesh", part) | {"0/T": field([900.0])}).items():
            files[f"split/processor{rank}/{name}"] = content
            collated = f"collated/processors2/{name}"
            files[collated] = files.get(collated, foam_files.Format(True).file("decomposedBlockData", b"")) + \
                b"%d\n(%s)\n" % (len(content), content)
    return files


def openfoam_seeds(folder):
    names = re.findall(r'"(\w+/[\w/]+)",', (ROOT / "tests/fuzz/openfoam.c").read_text(encoding="utf-8"))
    for form in foam_files.Format(True, 64, compact=False), foam_files.Format(True), foam_files.Format():
        for copy in folder, folder / "sound":
            foam_files.write_files(copy, openfoam_cases(form))
        yield from (bytes([index]) + (folder / name).read_bytes() for index, name in enumerate(names))
    yield bytes([names.index("whole/0/T")]) + gzip.compress((folder / "whole/0/T").read_bytes())


MAKERS = {"case": (case_seeds, ["src/io/case/*.c", "src/base/units.c"]),
          "table": (table_seeds, ["src/io/tables/*.c", "src/io/case/index_file.c", "src/base/units.c"]),
          "spectral": (spectral_seeds, []),
          "mesh": (mesh_seeds, ["src/io/meshes/gmsh*.c", "src/io/meshes/vt*.c"]),
          "openfoam": (openfoam_seeds, ["src/io/openfoam/*.c"])}

# What the search of the sources misses. A dictionary writes ± as its bytes.
PHRASES = {"case": [r" \xc2\xb1 ", " +- ", " %", "parameters: ", "{value: ", "uncertainty: ", "{spectrum: "],
           "table": ["tabulated nk", "tabulated n", "tabulated k", "formula ", "  - type: ", "1/cm", "(%)"]}


def prepare(name, folder):
    make_seeds, patterns = MAKERS[name]
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(make_seeds(folder)):
        (folder / f"corpus/seed-{index}").write_bytes(seed)
    words = {"1e308", "1e-308", "1e9", "1e-19", "-1", "nan", "inf", "4294967295", "9223372036854775807"}
    words.update(PHRASES.get(name, []))
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        for word in re.findall(r'"([\w$#<>./:-]{2,30})"', path.read_text(encoding="utf-8"), re.ASCII):
            words.update([word, word.split(".")[-1]])
    (folder / "words").write_text("".join(f'"{word}"\n' for word in sorted(words) if word))
