"""Meshes as a host holds them, and the programs of a build."""

import itertools
import os
import subprocess
import unittest
from pathlib import Path

import numpy as np

import molrad

BUILD = Path(os.environ["MOLRAD"]).parent

needs_fortran = unittest.skipUnless((BUILD / "molrad.mod").exists(), "built without Fortran")


def output_of(*command, cwd=None, **environment):
    """Runs a program that loads the library."""
    preload = {"LD_PRELOAD": os.environ["MOLRAD_PRELOAD"]} if os.environ.get("MOLRAD_PRELOAD") else {}
    done = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", cwd=cwd,
                          env=os.environ | preload | environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def numbers_of(text):
    """Lines such as "name: 1.5 K" as a dictionary."""
    return {name: float(rest.split()[0]) for name, rest in (line.split(":") for line in text.splitlines())}


def lattice(*axes):
    """The vertices and the quadrilaterals or hexahedra of a grid, the first coordinate running fastest."""
    vertices = np.array([point[::-1] for point in itertools.product(*axes[::-1])])
    numbers = np.arange(len(vertices)).reshape([len(axis) for axis in axes[::-1]])
    row, layer = len(axes[0]), len(axes[0]) * len(axes[1])
    square = [0, 1, row + 1, row]
    offsets = square if len(axes) == 2 else square + [layer + corner for corner in square]
    return vertices, numbers[(slice(-1),) * len(axes)].reshape(-1, 1) + offsets


def block_faces(*axes):
    """The vertices of a grid of hexahedra, and each face's four corners, owner and neighbour, or -1."""
    vertices = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3)
    points = np.arange(len(vertices), dtype=np.intc).reshape([len(axis) for axis in axes])
    cells = np.pad(np.arange(np.prod([len(axis) - 1 for axis in axes]), dtype=np.intc).reshape(
        [len(axis) - 1 for axis in axes]), 1, constant_values=-1)
    rings, sides = [], []
    for axis in range(3):
        p, c = np.moveaxis(points, axis, 0), np.moveaxis(cells, axis, 0)[:, 1:-1, 1:-1]
        rings.append(np.stack([p[:, :-1, :-1], p[:, 1:, :-1], p[:, 1:, 1:], p[:, :-1, 1:]], axis=-1).reshape(-1, 4))
        sides.append(np.stack([c[:-1].ravel(), c[1:].ravel()]))
    return vertices, np.vstack(rings), np.hstack(sides).max(axis=0), np.hstack(sides).min(axis=0)


def faces_where(vertices, cells, holds):
    """The faces of such cells whose vertices all meet a condition."""
    chosen = holds(*vertices.T)[cells]
    corners = cells.shape[1] // 2
    faces = cells[chosen & (chosen.sum(axis=1) == corners)[:, None]].reshape(-1, corners)
    if corners == 4:  # round the face
        for face in faces:
            far = 1 + np.argmax(np.linalg.norm(vertices[face[1:]] - vertices[face[0]], axis=1))
            face[[2, far]] = face[[far, 2]]
    return faces


def mesh_case(keys, vertices, cells, **walls):
    """The error is not estimated, as the tests study these very cells and directions."""
    case = molrad.Case(keys | {"solver.estimate": False})
    case.set_vertices(vertices)
    case.add_cells(cells)
    for name, faces in walls.items():
        case.add_faces(name, faces)
    return case


def centres(place, names):
    return np.column_stack([place[name] for name in names])
