"""A host under Open MPI that divides its mesh among the ranks. Each rank also solves the whole alone, and notes how far
its part is from that, in FOLDER/RANK.json. Usage: subdomain_host.py FOLDER CASE..."""

import ctypes
import json
import sys

import numpy as np

import molrad
from hosts import block_faces
from support import CASES as EXAMPLES
from test_polyhedra import merged

WORLD = 0  # the Fortran handle in Open MPI
FIXED = {"solver": {"estimate": False, "tolerance": 1e-8, "quadrature": "S4"}, "walls.all.emissivity": 0.6}
GRAY = FIXED | {"medium.absorption": 2}
REAL = FIXED | {"medium.CO2": 0.08, "medium.H2O": 0.1}


def start_mpi():
    mpi = ctypes.CDLL("libmpi.so.40", ctypes.RTLD_GLOBAL)
    mpi.MPI_Init(None, None)
    world, rank, size = ctypes.byref(ctypes.c_char.in_dll(mpi, "ompi_mpi_comm_world")), ctypes.c_int(), ctypes.c_int()
    mpi.MPI_Comm_rank(world, ctypes.byref(rank))
    mpi.MPI_Comm_size(world, ctypes.byref(size))
    return mpi, rank.value, size.value


def hexahedra(*counts):
    vertices, rings, owner, neighbour = block_faces(*(np.linspace(0, 1, count + 1) for count in counts))
    return vertices, list(zip(rings.tolist(), owner.tolist(), neighbour.tolist()))


def wedge():
    vertices, faces = hexahedra(6, 5, 1)
    x, radius, angle = vertices[:, 0], 0.2 + vertices[:, 1], np.radians(5) * (vertices[:, 2] - 0.5)
    return np.column_stack([x, radius * np.cos(angle), radius * np.sin(angle)]), faces, vertices


MIRRORS = {"walls.zmin.type": "symmetry", "walls.zmax.type": "symmetry"}
PROBES = {"probes": {"gas": {"at": [0.43, 0.52, 0.31]}, "wall": {"wall": "xmax", "at": [1, 0.3, 0.6]}}}
CASES = {
    "real gas": lambda: (REAL | PROBES, *hexahedra(6, 5, 4)),
    "polyhedra": lambda: (GRAY, *merged(3)),
    "polygons": lambda: (REAL, *merged(2, 8)),
    "step": lambda: (GRAY | {"solver.scheme": "step"}, *merged(3, 4)),
    "scattering": lambda: (GRAY | {"medium.scattering": 30, "medium.asymmetry": 0.4}, *hexahedra(6, 6, 6)),
    "thermal walls": lambda: (GRAY | {"walls.ymin.heat_flux": 0, "walls.xmax": {
        "coolant_temperature": 350, "heat_transfer_coefficient": 80}} | PROBES, *hexahedra(5, 5, 5)),
    "real walls": lambda: (REAL | PROBES | {
        "walls.all.emissivity": {"spectrum": str(EXAMPLES / "walls/coating.csv")}, "walls.all.specular": 0.5,
        "walls.ymax.transmissivity": {"spectrum": str(EXAMPLES / "walls/quartz.csv")}, "gas.gray_gases": 8}, *hexahedra(6, 5, 4)),
    "periodic": lambda: (GRAY | {"walls.xmin": {"type": "periodic", "partner": "xmax"}, "walls.ymin.type": "symmetry"},
                         *hexahedra(6, 5, 4)),
    "wedge": lambda: (GRAY | MIRRORS, *wedge()),
    "plane": lambda: (REAL | MIRRORS, *hexahedra(8, 8, 1)),
    "default": lambda: ({"medium.CO2": 0.08, "medium.H2O": 0.1} | PROBES, *hexahedra(6, 6, 6)),
    **{model: lambda model=model: (REAL | {"gas.model": model}, *hexahedra(4, 3, 3))
       for model in ("gray", "slw", "wbck", "wsgg", "planck-mean", "snbck", "rcslw")},
    "vertices": lambda: (GRAY, *hexahedra(5, 4, 4)),
    "forgotten species": lambda: (REAL, *hexahedra(4, 4, 4)),
    "dtm": lambda: (GRAY | {"solver.method": "dtm", "solver.quadrature": None}, *hexahedra(4, 4, 4)),
    "shuffled faces": lambda: (GRAY, *hexahedra(4, 4, 4)),
    "forgotten field": lambda: (GRAY | {"medium.temperature": 900}, *hexahedra(4, 4, 4)),
}


def partition(vertices, faces, size):
    """Slanted slices, so that the parts are ragged and lie upwind of each other."""
    count = max(max(face[1:]) for face in faces) + 1
    centres, weights = np.zeros((count, vertices.shape[1])), np.zeros(count)
    for ring, *cells in faces:
        for cell in (cell for cell in cells if cell >= 0):
            centres[cell] += vertices[ring].mean(axis=0)
            weights[cell] += 1
    x, y = (centres / weights[:, None]).T[:2]
    return np.argsort(np.argsort(x + 0.4 * np.sin(7 * y), kind="stable")) * size // count


def part_of(keys, vertices, faces, places, ranks, rank, shuffles=False):
    """The case with one rank's cells; and the numbers of its boundary faces among the whole's, or -1 if shared."""
    numbers = np.cumsum(ranks == rank) - 1
    own, shared, walls, wall_numbers = [], {}, {}, []
    boundary = -1
    for ring, *cells in faces:
        boundary += cells[1] < 0
        mine = [cell for cell in cells if cell >= 0 and ranks[cell] == rank]
        if not mine:
            continue
        if cells[1] < 0:
            axis, end = next((axis, end) for axis in range(places.shape[1]) for end in (0, 1) if (places[ring, axis] == end).all())
            walls.setdefault("xyz"[axis] + ("min", "max")[end], []).append(len(own))
            wall_numbers.append(boundary)
        elif len(mine) == 1:
            shared.setdefault(int(ranks[sum(cells) - mine[0]]), []).append(len(own))
            wall_numbers.append(-1)
        own.append((ring, numbers[mine[0]], numbers[mine[1]] if mine[1:] else -1))
    rings, owner, neighbour = zip(*own)
    used, corners = np.unique(np.concatenate(rings), return_inverse=True)
    order = np.random.default_rng(rank + len(shared)).permutation(len(used))  # each part has its own numbers
    case = molrad.Case(keys)
    case.set_vertices(vertices[used][order])
    case.set_faces([len(ring) for ring in rings], np.argsort(order)[corners], owner, neighbour)
    for name in [axis + end for axis in "xyz"[:places.shape[1]] for end in ("min", "max")]:
        case.name_faces(name, np.array(walls.get(name, []), int))
    for other, listed in shared.items():
        case.share_faces(other, listed[::-1] if shuffles and other < rank else listed)
    return case, wall_numbers


def solve(case, keys, name, rank=0):
    solver = molrad.Solver(case)
    gas = solver.vertices if name == "vertices" else solver.cells
    for peak in 900, 1000:
        x, y = gas["x"], gas["y"]
        if (name, rank) != ("forgotten field", 1):
            gas["temperature"] = 700 + peak * np.exp(-((x - 0.4)**2 + (y - 0.6)**2) / 0.1)
        if "medium.H2O" in keys and (name, rank) != ("forgotten species", 1):
            gas["H2O"] = 0.05 + 0.15 * x
        solver.faces["temperature"] = 400 + 200 * solver.faces["x"]
        summary = solver.solve().summary
    return solver.cells["div_q"], solver.faces["net_flux"], summary


def compare(name, rank, size):
    keys, vertices, faces, *places = CASES[name]()
    places = places[0] if places else vertices
    ranks = partition(vertices, faces, size)
    case, wall_numbers = part_of(keys, vertices, faces, places, ranks, rank, name == "shuffled faces")
    case.set_communicator(WORLD)
    try:
        div_q, flux, summary = solve(case, keys, name, rank)
    except molrad.Error as error:
        return {"error": str(error), "kind": type(error).__name__}
    whole_div_q, whole_flux, whole = solve(part_of(keys, vertices, faces, places, 0 * ranks, 0)[0], keys, name)
    return {"div_q": abs(div_q - whole_div_q[ranks == rank]).max() / abs(whole_div_q).max(),
            "net_flux": abs(flux - np.append(whole_flux, 0)[wall_numbers]).max() / abs(whole_flux).max(), "part": summary, "whole": whole}


def main(folder, *names):
    mpi, rank, size = start_mpi()
    with open(f"{folder}/{rank}.json", "w", encoding="utf-8") as file:
        json.dump({name: compare(name, rank, size) for name in names}, file)
    mpi.MPI_Finalize()


if __name__ == "__main__":
    main(*sys.argv[1:])
