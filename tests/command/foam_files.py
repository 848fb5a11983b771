"""Writes small synthetic OpenFOAM cases, in each of the formats that its builds write."""

import gzip
import itertools
import struct
from dataclasses import dataclass
from pathlib import Path

SIDES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]
KELVIN, PASCAL, RATIO = "[0 0 0 1 0 0 0]", "[1 -1 -2 0 0 0 0]", "[0 0 0 0 0 0 0]"


@dataclass(frozen=True)
class Format:
    binary: bool = False
    label: int = 32
    scalar: int = 64
    order: str = "<"
    compact: bool = True  # faceCompactList, if binary
    arch: bool = True
    gzipped: bool = False

    def file(self, kind, body):
        arch = f'arch "{"LSB" if self.order == "<" else "MSB"};label={self.label};scalar={self.scalar}";'
        data = (f"FoamFile\n{{\n version 2.0;\n format {'binary' if self.binary else 'ascii'};\n {arch * self.arch}\n"
                f" class {kind};\n object x;\n}}\n// * * //\n").encode() + body + b"\n"
        return gzip.compress(data) if self.gzipped else data

    def labels(self, values):
        if self.binary:
            return b"%d(%s)" % (len(values), struct.pack(
                f"{self.order}{len(values)}{'i' if self.label == 32 else 'q'}", *values))
        return f"{len(values)}({' '.join(map(str, values))})".encode()

    def reals(self, values):
        """Of numbers, or of tuples of them."""
        flat = [part for value in values for part in (value if isinstance(value, tuple) else [value])]
        if self.binary:
            return b"%d\n(%s)" % (len(values), struct.pack(
                f"{self.order}{len(flat)}{'f' if self.scalar == 32 else 'd'}", *flat))
        return f"{len(values)}\n(\n{chr(10).join(str(value).replace(',', '') for value in values)}\n)".encode()

    def value(self, value):
        if isinstance(value, list):
            return b"nonuniform List<scalar> " + self.reals(value)
        return (value if isinstance(value, str) else f"uniform {value}").encode()


def box_files(counts=(2, 2, 2), types=None, form=Format(), size=1.0):
    """The polyMesh of a cube, whose cells count along x first. `types` has the entries of patches that are no walls."""
    def cells():
        return (place[::-1] for place in itertools.product(*map(range, counts[::-1])))

    def number(place, extra=0):
        return place[0] + (counts[0] + extra) * (place[1] + (counts[1] + extra) * place[2])

    def face(cell, axis, end):
        ring = []
        for u, v in (0, 0), (1, 0), (1, 1), (0, 1):
            place = list(cell)
            place[axis] += end
            place[(axis + 1) % 3] += u
            place[(axis + 2) % 3] += v
            ring.append(number(place, 1))
        return ring if end else ring[::-1]

    points = [tuple(size * i / n for i, n in zip(place[::-1], counts))
              for place in itertools.product(*(range(n + 1) for n in counts[::-1]))]
    inner = [(cell, axis) for cell in cells() for axis in range(3) if cell[axis] + 1 < counts[axis]]
    faces = [face(cell, axis, 1) for cell, axis in inner]
    owner = [number(cell) for cell, _ in inner]
    neighbour = [number([i + (k == axis) for k, i in enumerate(cell)]) for cell, axis in inner]
    boundary = ""
    for name, (axis, end) in zip(SIDES, itertools.product(range(3), range(2))):
        own = [cell for cell in cells() if cell[axis] == end * (counts[axis] - 1)]
        boundary += f"{name} {{ {(types or {}).get(name, 'type wall;')} nFaces {len(own)}; startFace {len(faces)}; }}\n"
        faces += [face(cell, axis, end) for cell in own]
        owner += map(number, own)
    if form.binary and form.compact:
        rings = form.file("faceCompactList", form.labels(range(0, 4 * len(faces) + 1, 4)) + b"\n" +
                          form.labels([point for ring in faces for point in ring]))
    else:
        rings = form.file("faceList", b"%d\n(\n%s\n)" % (len(faces), b"\n".join(map(form.labels, faces))))
    return {"points": form.file("vectorField", form.reals(points)), "faces": rings,
            "owner": form.file("labelList", form.labels(owner)),
            "neighbour": form.file("labelList", form.labels(neighbour)),
            "boundary": form.file("polyBoundaryMesh", f"6\n(\n{boundary})".encode())}


def field_file(inner, patches=None, dimensions=KELVIN, form=Format()):
    """Each patch has its entries as text, or a fixed value."""
    body = b"dimensions %s;\ninternalField %s;\nboundaryField\n{\n" % (dimensions.encode(), form.value(inner))
    for name, own in (patches or {'".*"': "type zeroGradient;"}).items():
        body += b"%s { %s }\n" % (name.encode(), own.encode() if isinstance(own, str) else
                                  b"type fixedValue; value %s;" % form.value(own))
    return form.file("volScalarField", body + b"}")


def in_folder(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


def write_files(folder, files):
    """Text gets a header. None removes a file."""
    for name, content in files.items():
        path = Path(folder, name)
        if content is None:
            path.unlink()
            continue
        data = Format().file("dictionary", content.encode()) if isinstance(content, str) else content
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_name(path.name + ".gz" * data.startswith(b"\x1f\x8b")).write_bytes(data)
    return Path(folder)


def gray_gas(absorption):
    return f"""radiationModel fvDOM; absorptionEmissionModel constantAbsorptionEmission;
        constantAbsorptionEmissionCoeffs {{ absorptivity absorptivity [0 -1 0 0 0 0 0] {absorption};
        emissivity [m^-1] {absorption}; E E [ kg m^-1 s^-3 ] 0; }} scatterModel none; sootModel none;"""
