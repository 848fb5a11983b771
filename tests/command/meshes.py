"""Meshes for tests and benchmarks, made by gmsh from the .geo files of geo/ and cases/meshes/.

    mesh("box", cells=HEXAHEDRA, n=8)               the path of a Gmsh 4.1 text file
    mesh("cylinder", "-bin", "-format", "msh22")    further arguments go to gmsh
    moved(tilt, "box", n=3)                         the same mesh with its vertices moved
    geometry(mesh("section"), axis="y")             the `geometry` of a case

Each .geo file names its parameters and walls. A mesh is made once in a process: do not change it.
"""

import functools
import math
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
GEO_FOLDERS = [HERE / "geo", HERE.parents[1] / "cases/meshes"]
TETRAHEDRA, HEXAHEDRA, PRISMS, HYBRID = range(4)  # `cells` of box.geo
TRIANGLES, QUADRILATERALS, MIXED = range(3)  # `cells` of rectangle.geo and section.geo


@functools.cache
def folder():
    """Lasts as long as the process."""
    return tempfile.TemporaryDirectory(prefix="molrad-meshes-")


def new_path(name):
    return Path(tempfile.mkdtemp(dir=folder().name)) / name


@functools.cache
def mesh(name, *options, **parameters):
    """Meshes NAME.geo, with `parameters` for its constants. Skips the test without gmsh."""
    if not shutil.which("gmsh"):
        raise unittest.SkipTest("no gmsh to make the mesh (Debian: gmsh)")
    source, = (path for place in GEO_FOLDERS if (path := place / f"{name}.geo").exists())
    path = new_path(f"{name}.msh")
    numbers = [part for key, value in parameters.items() for part in ("-setnumber", key, value)]
    done = subprocess.run(["gmsh", *map(str, (source, "-3", *numbers, *options, "-o", path))],
                          capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return path


@functools.cache
def moved(move, name, **parameters):
    """The mesh in Gmsh 2.2 text, with each vertex at move(x, y, z)."""
    lines = mesh(name, "-format", "msh22", **parameters).read_text().splitlines()
    for row in range(lines.index("$Nodes") + 2, lines.index("$EndNodes")):
        tag, *point = lines[row].split()
        lines[row] = " ".join([tag, *map(repr, move(*map(float, point)))])
    path = new_path(f"{name}.msh")
    path.write_text("\n".join(lines) + "\n")
    return path


def tilt(x, y, z):
    """A rotation about the origin that leaves no wall of a box normal to an axis."""
    x, y = x * math.cos(0.5) - y * math.sin(0.5), x * math.sin(0.5) + y * math.cos(0.5)
    y, z = y * math.cos(0.7) - z * math.sin(0.7), y * math.sin(0.7) + z * math.cos(0.7)
    return x, y, z


def geometry(path, **keys):
    return {"shape": "mesh", "file": str(path), **keys}
