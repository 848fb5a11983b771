"""Benchmarks of domain decomposition, with the real gas of peers.py in a cube of hexahedra."""

import json
import os
import time
from pathlib import Path

from measure import report
from meshes import HEXAHEDRA, geometry, mesh
from mpi_runs import COMMAND, mpirun
from peers import GASES, write_case
from support import ROOT, set_flags

HOST_KEYS = {"medium": {"H2O": 0.18, "CO2": 0.09}, "walls": GASES["real gas"]["walls"], "solver.threads": 1,
             "solver.estimate": False}
HOUR = 3600


def host(ranks, side, keys=HOST_KEYS):
    """What the rank with the most memory tells."""
    paths = os.pathsep.join(str(ROOT / path) for path in ("tests/command", "tests/library", "bindings/python"))
    library = Path(os.environ["MOLRAD"]).parent / ".libs/libmolrad.so"
    done = mpirun("-n", ranks, "env", f"PYTHONPATH={paths}", f"MOLRAD_LIBRARY={library}", "OMP_NUM_THREADS=1", "/usr/bin/python3",
                  "-B", Path(__file__).with_name("subdomain_block.py"), side, json.dumps(keys), timeout=HOUR)
    assert done.returncode == 0, done.stderr
    return max(map(json.loads, done.stdout.splitlines()), key=lambda found: found["GB"])


def command(ranks, side, settings=None):
    """The summary, the seconds, and each rank's GB in falling order."""
    path = write_case({"geometry": geometry(mesh("box", "-bin", n=side, cells=HEXAHEDRA))} | GASES["real gas"])
    start = time.monotonic()
    done = mpirun("-n", ranks, "/usr/bin/time", "-f", "%M", "-a", "-o", path.with_name("memory"), COMMAND, "run", path, "--json",
                  *set_flags({"solver.threads": 1} | (settings or {})), timeout=HOUR)
    assert done.returncode == 0, done.stderr
    memory = sorted((int(line) * 1024 / 1e9 for line in path.with_name("memory").read_text().split()), reverse=True)
    return json.loads(done.stdout), time.monotonic() - start, memory


def subdomain_sweeps():
    """The command on 40³ cells: the answer and the sweeps on several ranks, against one"""
    one = command(1, 40)[0]
    for ranks in 2, 4, 8, 16:
        many = command(ranks, 40)[0]
        report(f"{ranks} ranks: sweeps over those of one", many["solver"]["sweeps"] / one["solver"]["sweeps"], at_most=1.5,
               detail=f"the loss differs by {abs(many['gas_loss'] / one['gas_loss'] - 1):.0e}")


def subdomain_speed():
    """Two ranks against one, each on one thread, on 64³ cells"""
    one, two = (host(ranks, 64)["seconds"] for ranks in (1, 2))
    report("host: set-up and first solve, times faster", one[0] / two[0], at_least=1.6, detail=f"{one[0]:.1f} s")
    report("host: second solve, times faster", one[1] / two[1], at_least=1.6, detail=f"{one[1]:.1f} s")
    for name, settings in ("without the estimate", {}), ("nothing set", {"solver.estimate": True}):
        one, two = (command(ranks, 64, settings)[1] for ranks in (1, 2))
        report(f"command, {name}: times faster", one / two, at_least=1.6, detail=f"{one:.1f} s")


def subdomain_memory():
    """The memory of a rank for 100³ cells, on one rank over that on eight"""
    one, eight = (host(ranks, 100)["GB"] for ranks in (1, 8))
    report("host", one / eight, at_least=5, detail=f"{one:.2f} GB, {eight:.2f} GB")
    (one,), eight = (command(ranks, 100)[2] for ranks in (1, 8))
    report("command, rank 0", one / eight[0], at_least=5, detail=f"{one:.2f} GB, {eight[0]:.2f} GB")
    report("command, the largest of the others", one / eight[1], at_least=5, detail=f"{eight[1]:.2f} GB")


def subdomain_counts():
    """The schedule of one sweep with 96 directions, for blocks of about 17³ cells"""
    keys = {"medium.H2O": 0.18, "gas.model": "wsgg", "walls.all.temperature": 500, "solver.estimate": False}
    for ranks, side in (2, 24), (8, 34), (16, 44), (64, 68):
        counts = host(ranks, side, keys)["solver"]["decomposition"]
        report(f"{ranks} ranks: efficiency", counts["efficiency"], detail=f"{counts['stages']} stages, {counts['messages']} "
               f"messages, {counts['bytes'] / counts['shared_faces']:.0f} bytes for each shared face")


BENCHMARKS = [subdomain_sweeps, subdomain_speed, subdomain_memory, subdomain_counts]
