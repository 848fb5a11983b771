"""Benchmarks of reading users' meshes."""

import itertools
import json
import os
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import vtu_files
from measure import report
from meshes import HEXAHEDRA, geometry, mesh

EDGES = (40, 86)  # cells along the edge of a cube: about ten times as many in all
GMSH_FORMS = {"Gmsh 2.2, text": ["-format", "msh22"], "Gmsh 4.1, text": [],
              "Gmsh 4.1, binary": ["-bin"]}
VTU_FORMS = {"VTU, text": {}, "VTU, raw with zlib": {"form": "raw", "compressor": "ZLib"}}
VTK_HEXAHEDRON, VTK_BLOCK_BYTES = 12, 32768


def write_vtu(path, n, options):
    m = n + 1
    points = [(x / n, y / n, z / n) for z, y, x in itertools.product(range(m), repeat=3)]
    corners = [low + up for up in (0, m * m) for low in (0, 1, m + 1, m)]
    cells = [(VTK_HEXAHEDRON, [x + m * (y + m * z) + corner for corner in corners])
             for z, y, x in itertools.product(range(n), repeat=3)]
    data = {"T": [1000 + 500 * x * y for x, y, _ in points]}
    vtu_files.BLOCK_BYTES = VTK_BLOCK_BYTES
    path.write_bytes(vtu_files.vtu(vtu_files.piece(points, cells, data), **options))
    return path


def reading_cost(path, folder):
    """CPU seconds and megabytes. A group that the mesh lacks ends the run once the file is read."""
    case = folder / "case.yaml"
    case.write_text(json.dumps({"geometry": geometry(path, gas="absent"),
                                "medium": {"temperature": 1000, "absorption": 1},
                                "walls": {"all": {"temperature": 300}}}))
    with subprocess.Popen([os.environ["MOLRAD"], "run", case], stderr=subprocess.PIPE) as process:
        message = process.stderr.read()
        usage = os.wait4(process.pid, 0)[2]
    assert b"geometry.gas" in message, message
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def compare(name, paths, folder):
    small, large = (min(reading_cost(path, folder) for _ in range(5)) for path in paths)
    report(f"{name}: time for ten times the cells", large[0] / small[0], at_most=13,
           detail=f"{large[0]:.2f} s for {paths[1].stat().st_size / 1e6:.0f} MB")
    report(f"{name}: memory for ten times the cells", large[1] / small[1], at_most=11,
           detail=f"{large[1]:.0f} MB")


def large_mesh_files():
    """Reading a cube of 64,000 hexahedra, and one of 636,056"""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for form, options in GMSH_FORMS.items():
            compare(form, [mesh("box", *options, cells=HEXAHEDRA, n=n) for n in EDGES], folder)
        for form, options in VTU_FORMS.items():
            with ProcessPoolExecutor(1) as writer:  # a child's peak memory starts at its parent's
                paths = [writer.submit(write_vtu, folder / f"{n}.vtu", n, options).result()
                         for n in EDGES]
            compare(form, paths, folder)


BENCHMARKS = [large_mesh_files]
