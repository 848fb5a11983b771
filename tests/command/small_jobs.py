"""Small jobs for tests/faults, which between them reach every part of the library. All data are synthetic."""

import itertools
import json
import math

from support import MODELS
from test_rcslw import as_binary, gray_table
from test_snbck import table_1997
from vtu_files import piece, vtm, vtp, vtu

GAS = {"temperature": 1200.5, "absorption": 0.5}
SPECIES = {"temperature": 1200.5, "H2O": 0.2, "CO2": "10.5 %", "soot": "0.1 ppm"}
BLACK = {"all": {"temperature": 500.5}}
GRAY = {"all": {"temperature": 500.5, "emissivity": 0.75}}
HOT_FLOOR = BLACK | {"floor": {"temperature": 1500.5}}
SLAB = {"shape": "slab", "length": 1.5, "points": 4}
CYLINDER = {"shape": "cylinder", "radius": 0.5, "length": 1, "points": 3}
PLANE = {"shape": "box", "size": [1, 1], "points": 3}
BOX = {"shape": "box", "size": [1, 1, 1], "points": 3}
TRIANGLES = {"shape": "mesh", "file": "square.msh"}
SECTION = TRIANGLES | {"axis": "y"}
SOLID = {"shape": "mesh", "file": "ZLib.vtu"}
SCATTERING = GAS | {"scattering": 0.5, "asymmetry": 0.5}
STEADY = {"solve": "steady", "conductivity": 20.5, "heat_source": 1e4}
FLOW = STEADY | {"velocity": [0.5, 0], "volumetric_heat_capacity": 300}
DUCT = GRAY | {"xmin": {"type": "open", "temperature": 900}, "xmax": {"type": "open", "heat_flux": 0}}
TRANSIENT = {"solve": "transient", "duration": 0.01, "conductivity": 1.5, "volumetric_heat_capacity": 1e3}
QUICK_CHECK = {"paths": 16384, "standard_error": 0.5}

SQUARE_22 = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n1 1 "floor"\n2 2 "gas"\n$EndPhysicalNames
$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n9 0.5 0.4 0\n$EndNodes
$Elements\n5\n1 1 2 1 1 1 2\n2 2 2 2 1 1 2 9\n3 2 2 2 1 2 3 9\n4 2 2 2 1 3 4 9\n5 2 2 2 1 4 1 9\n$EndElements
$NodeData\n1\n"T"\n1\n0\n3\n0\n1\n5\n1 900.5\n2 950\n3 1000\n4 1100\n9 1500\n$EndNodeData
"""
SQUARE_41 = """$MeshFormat\n4.1 0 8\n$EndMeshFormat
$PhysicalNames\n1\n2 1 "gas"\n$EndPhysicalNames
$Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 1 0\n$EndEntities
$Nodes\n1 6 1 6\n2 1 0 6\n1\n2\n3\n4\n5\n6\n0 0 0\n0.5 0 0\n1 0 0\n0 1 0\n0.5 1 0\n1 1 0\n$EndNodes
$Elements\n1 2 1 2\n2 1 3 2\n1 1 2 5 4\n2 2 3 6 5\n$EndElements
"""
WALL_DATA = SQUARE_22 + '$ElementData\n1\n"T"\n1\n0\n3\n0\n1\n1\n1 600.5\n$EndElementData\n'
BAFFLE = (SQUARE_22.replace('2\n1 1 "floor"', '3\n1 3 "baffle"\n1 1 "floor"')
          .replace("$Elements\n5\n", "$Elements\n7\n6 1 2 3 2 1 9\n7 1 2 3 2 9 3\n"))
SPARSE = SQUARE_22.replace("\n9 ", "\n9000000 ").replace(" 9\n", " 9000000\n")


def files():
    points = [(x, y, z) for z, y, x in itertools.product((0., 1.), (0., 1.), (0., 0.5, 1.))]
    cells = [(12, [0, 1, 4, 3, 6, 7, 10, 9]), (13, [1, 5, 2, 7, 11, 8]), (13, [1, 4, 5, 7, 10, 11])]
    solid = piece(points, cells, {"T": [900.5 + 300 * x for x, _, _ in points]}, {"X_H2O": [0.1, 0.2, 0.15]})
    cloud = [(0.5 + 0.1 * k**0.8 * math.cos(2.4 * k), 0.5 + 0.1 * k**0.8 * math.sin(2.4 * k)) for k in range(12)]
    return {
        "wall.msh": WALL_DATA, "baffle.msh": BAFFLE, "sparse.msh": SPARSE, "snbco.dat": table_1997(), "co_p1_0.bin": as_binary(gray_table(30)),
        "square.msh": SQUARE_22, "square41.msh": SQUARE_41, "text.vtu": vtu(solid),
        **{f"{name}.vtu": vtu(solid, form=form, compressor=name)
           for name, form in (("ZLib", "binary"), ("LZMA", "raw"), ("LZ4", "base64"))},
        "blocks.series": '{"files": [{"name": "absent.vtm", "time": 0}, {"name": "blocks.vtm", "time": 0.5}]}',
        "blocks.vtm": vtm(internal="pieces.vtu", plate="plate.vtp"),
        "pieces.vtu": vtu(piece(points, cells[:1]), piece(points, cells[1:])),
        "plate.vtp": vtp(piece(points, [(7, [1, 4, 10, 7]), (7, [7, 10, 4, 1])], None, {"T": [600.5, 600.5]})),
        "cloud.csv": "x,y,T,Y_H2O,Y_CO2\n" + "".join(f"{x:.4f},{y:.4f},{900 + 400 * x:.1f},0.1,0.1\n" for x, y in cloud),
        "words.csv": "x,T\n0,900.5\n1,hot\n",
        "line.csv": "x [mm];T [°C]\n0;700,5\n600;900,5\n1500;800\n".encode("cp1252"),
        "wide.txt": "x\tdiv_q\n0.25\t1.5e5\n0.75\t1.5e5\n".encode("utf-16"),
        "grid.dat": 'VARIABLES = "x" "y" "T"\nZONE I=2, J=2, F=POINT\n0 0 900.5\n1 0 950\n0 1 990\n1 1 1200\n',
        "plot.xy": '(title "T")\n(labels "Position" "Static Temperature")\n\n((xy/key/label "a")\n0 500.5\n1.5 600\n)\n',
        "anchors.yaml": "title: 'Ünï <b>'\ngeometry: {shape: slab, length: 150.5 cm, points: 4}\n"
                        "medium:\n  temperature: 900.5 + 1.5e2*sin(pi*x)\n  absorption: 0.5\n"
                        "walls:\n  xmin: &wall {temperature: 500.5}\n  xmax:\n    <<: *wall\n    emissivity: 0.5\n",
    }


def case(geometry, medium=GAS, walls=GRAY, solver=None, **rest):
    return {"geometry": geometry, "medium": medium, "walls": walls,
            "solver": {"quadrature": "S4", "estimate": False} | (solver or {}), **rest}


def estimated(geometry, medium, walls, solver=None, **rest):
    """With the solver's defaults, so the error is estimated. The other jobs leave that out, as it takes longer."""
    return case(geometry, medium, walls, **rest) | {"solver": solver or {}}


def table(name, **options):
    return {"file": {"path": name, **options}}


def cases():
    """By verb and name. The quickest come first, as the first to reach an allocation is the one that fails it."""
    sweep = {"method": "sweep"}
    dtm = {"method": "dtm", "quadrature": "2x2"}
    cvfem = {"method": "cvfem", "quadrature": "2x2"}
    mirrored = GRAY | {"xmin": {"type": "symmetry"}}
    middle = {"middle": {"at": [0.5, 0.5]}}
    return {
        "solve:sweep": case(SLAB, solver=sweep),
        "solve:mol": case(SLAB),
        "solve:classic": case(SLAB, solver={"stepping": "classic", "scheme": "upwind2", "tolerance": 1e-3}),
        "solve:cylinder": case(CYLINDER, solver={"scheme": "upwind3"}),
        "solve:box": case(BOX, walls=mirrored, solver={"scheme": "step", "threads": 2}),
        "solve:patch": case(PLANE, walls=GRAY | {"hole": {"part_of": "ymin", "where": "x < 0.3", "temperature": 900}}),
        "solve:scattering": case(PLANE, SCATTERING | {"scattering": 20.5}),
        "refuse:key": case(SLAB, GAS | {"presure": 1.5}),
        "refuse:formula": case(SLAB, GAS | {"temperature": "1.5 + * x"}),
        "refuse:range": case(SLAB, GAS | {"absorption": -0.5}),
        **{f"solve:{model}": case(SLAB, SPECIES, solver=sweep | {"threads": 2},
                                  gas={"model": model} | ({"gray_gases": 2} if model in ("slw", "wbck", "snbck", "rcslw") else {}))
           for model in MODELS if model != "constant"},
        "solve:line": case(SLAB, GAS | {"temperature": table("line.csv")}, solver=sweep,
                           compare={"gauge": {"quantity": "div_q", "file": "wide.txt"},
                                    "wall": {"quantity": "net_flux", "wall": "xmin", "value": "1.5 kW/m2"}}),
        "solve:plot": case(SLAB, GAS | {"temperature": table("plot.xy")}, solver=sweep),
        "solve:tecplot": case(PLANE, GAS | {"temperature": table("grid.dat", fit=1)}),
        "solve:cloud": case(PLANE, {"file": "cloud.csv"}, gas={"model": "gray"}),
        "solve:triangles": case(TRIANGLES, {"file": "square.msh", "absorption": 0.5}, probes=middle),
        "solve:quadrilaterals": case(TRIANGLES | {"file": "square41.msh"}, SCATTERING, solver={"scheme": "step"}),
        "solve:section": case(SECTION, solver={"method": "mol"}),
        **{f"solve:{name}": case(SOLID | {"file": f"{name}.vtu"}, {"file": f"{name}.vtu"}, gas={"model": "gray"})
           for name in ("text", "ZLib", "LZMA", "LZ4")},
        "solve:baffle": case(TRIANGLES | {"file": "baffle.msh", "gas": "gas"}),
        "solve:mirror": case(TRIANGLES, walls=GRAY | {"floor": {"type": "symmetry"}}, solver={"quadrature": "EW4"}),
        "solve:other-mesh": case(PLANE, GAS | {"temperature": table("sparse.msh", units={"temperature": "K"})}),
        "solve:blocks": case(SOLID | {"file": "blocks.series"}, walls=GRAY | {"plate": {"temperature": table("blocks.series")}}),
        "solve:wall-field": case(TRIANGLES | {"file": "wall.msh"}, walls=GRAY | {"floor": {"temperature": table("wall.msh")}}),
        "refuse:cell": case(SLAB, GAS | {"temperature": table("words.csv")}),
        "solve:em2c": case(SLAB, {"temperature": 1200.5, "CO": 0.1}, solver=sweep, gas={"model": "snbck", "data": ".", "gray_gases": 1}),
        "solve:albdf": case(SLAB, {"temperature": 1200.5, "CO": 0.1}, solver=sweep, gas={"data": ".", "gray_gases": 2}),
        "solve:dtm-scattering": case(PLANE, GAS | {"scattering": 30.5}, solver=dtm),
        "solve:dtm-few-rays": case(TRIANGLES, solver=dtm | {"quadrature": "1x1", "path_memory": 0}),
        "solve:dtm": case(PLANE, solver=dtm),
        "solve:dtm-mesh": case(SOLID, solver=dtm | {"threads": 2}),
        "solve:cvfem": case(PLANE, SCATTERING, solver=cvfem),
        "solve:cvfem-mesh": case(TRIANGLES, solver=cvfem | {"threads": 2, "quadrature": "CA2x2"}),
        "solve:coolant": case(SLAB, walls=GRAY | {"xmax": {"coolant_temperature": 400, "heat_transfer_coefficient": 50.5}},
                              solver=sweep, probes={"wall": {"wall": "xmax", "at": [1.5]}}),
        "solve:steady": case(SLAB | {"points": 9}, energy=STEADY, solver=sweep),
        "solve:multigrid": case(SLAB | {"points": 300}, energy=STEADY, solver=sweep | {"tolerance": 0.01}),
        "solve:flow": case(PLANE | {"points": 4}, walls=DUCT, energy=FLOW),
        "solve:cvfem-flow": case(PLANE | {"points": 4}, walls=DUCT, energy=FLOW, solver=cvfem),
        "solve:steady-mesh": case(TRIANGLES, energy=STEADY),
        "couple-grid:host-grid": case(SLAB, SPECIES, gas={"model": "wsgg"}),
        "couple-mesh:host-mesh": case(SLAB),
        "couple:host-dtm": case(PLANE, solver=dtm),
        "couple:host-cvfem": case(TRIANGLES, solver=cvfem),
        "couple:host-energy": case(SLAB | {"points": 9}, energy=STEADY, solver=sweep),
        "describe:state": {"geometry": {"length": 1.5}, "medium": SPECIES, "gas": {"model": "wsgg"}},
        "write:anchors": None,
        "write:transient": case(SLAB, energy=TRANSIENT, solver=sweep | {"tolerance": 1e-3}, probes={"middle": {"at": [0.5]}}),
        "write:spectrum": case(SLAB, SPECIES, solver=sweep, gas={"model": "snbck", "gray_gases": 1}),
        "study:study": case(SLAB, solver=sweep, probes={"middle": {"at": [0.5]}}),
        "write:plane": case(PLANE, probes=middle),
        "write:solid": case(SOLID),
        "write:mesh": case(TRIANGLES),
        "check:rays": case(SLAB, SPECIES | {"temperature": table("line.csv")}, BLACK, sweep | {"threads": 2}, gas={"model": "gray"},
                           check={"method": "rays", "model": "wsgg"}),
        "check:monte-carlo": case(SLAB, SCATTERING | {"scattering": "0.5*x"}, GRAY | {"xmax": {"heat_flux": "10.5*(T - 400)"}}, sweep, check=QUICK_CHECK | {"walls": "true"},
                                  probes={"gauge": {"at": [0.5], "normal": [1]}}),
        "check:mesh-rays": case(TRIANGLES, check=QUICK_CHECK | {"walls": "true"}, probes=middle),
        "refine:accuracy": estimated({"shape": "slab", "length": 1.5, "grid": {"x": [0, 0.5, 1, 1.5]}}, GAS, GRAY,
                                     sweep | {"quadrature": "S4"}, probes={"wall": {"wall": "xmin", "at": [0]}}),
        "sensitivity:uncertain": case(SLAB, GAS | {"temperature": table("line.csv", uncertainty="1.5 %"), "absorption": "k"}, solver=sweep,
                                      parameters={"k": "0.5 ± 0.05"}, probes={"wall": {"wall": "xmin", "at": [0]}}),
        "solve:glance": estimated({"shape": "slab", "length": 1.5}, GAS, GRAY),
        "solve:spot-check": estimated(TRIANGLES, GAS | {"absorption": 0.01}, HOT_FLOOR, probes=middle),
        "couple:host-estimate": estimated(PLANE, GAS, GRAY),
    }


def write_jobs(folder):
    """Fills the folder, and returns the host's arguments."""
    for name, content in files().items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    for job, keys in cases().items():
        if keys:
            (folder / f"{job.split(':')[1]}.yaml").write_text(json.dumps(keys))
    return [f"{job}.yaml" for job in cases()]
