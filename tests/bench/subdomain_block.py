"""A host under Open MPI that makes only its own block of a cube of hexahedra, with a flame in it.
Usage: subdomain_block.py CELLS_ALONG_AN_EDGE KEYS_AS_JSON. Each rank prints a line of JSON."""

import json
import os
import resource
import sys
import time

import numpy as np

import molrad
from hosts import block_faces
from subdomain_host import WORLD, start_mpi


def block_case(count, keys, rank, size):
    """The number of ranks is a power of 2."""
    blocks = np.array([2**((size.bit_length() + 1 - axis) // 3) for axis in range(3)])
    place = np.array(np.unravel_index(rank, blocks))
    axes = [np.arange(count * i // n, count * (i + 1) // n + 1) / count for i, n in zip(place, blocks)]
    vertices, rings, owner, neighbour = block_faces(*axes)
    case = molrad.Case(keys)
    case.set_vertices(vertices)
    case.set_faces(np.full(len(rings), 4, np.intc), rings.ravel(), owner, neighbour)
    outer = np.flatnonzero(neighbour < 0)
    for axis in range(3):
        for end, step in (0, -1), (-1, 1):
            faces = outer[(vertices[rings[outer], axis] == axes[axis][end]).all(axis=1)]
            beyond = place + step * (np.arange(3) == axis)
            if 0 <= beyond[axis] < blocks[axis]:
                case.share_faces(int(np.ravel_multi_index(beyond, blocks)), faces)
            else:
                case.name_faces("boundary", faces)
    case.set_communicator(WORLD)
    return case


def main(count, keys):
    mpi, rank, size = start_mpi()
    idle = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.monotonic()
    with block_case(int(count), json.loads(keys), rank, size) as case:
        solver = molrad.Solver(case)
    seconds = []
    for peak in 1000, 1100:
        solver.cells["temperature"] = 800 + peak * np.exp(-((solver.cells["x"] - 0.4)**2 + (solver.cells["y"] - 0.5)**2) / 0.05)
        result = solver.solve()
        seconds.append(time.monotonic() - start)
        start = time.monotonic()
        if peak == 1000:
            summary = result.summary
    line = json.dumps({"solver": summary["solver"], "gas_loss": summary["gas_loss"], "seconds": seconds,
                      "GB": (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - idle) * 1024 / 1e9})
    os.write(1, f"{line}\n".encode())  # at once, as the ranks share the output
    mpi.MPI_Finalize()


if __name__ == "__main__":
    main(*sys.argv[1:])
