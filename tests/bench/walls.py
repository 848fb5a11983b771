"""Benchmarks of spectral and specular walls and windows: their figures in doc/validation.md and doc/performance.md."""

import json

from measure import least_usage, report
from meshes import HEXAHEDRA, geometry, mesh, new_path
from real_walls import concentric_cylinders, two_band_plates, window_between_plates
from support import CASES, summary_of

COATING = {"spectrum": str(CASES / "walls/coating.csv")}


def stored(case):
    path = new_path("case.yaml")
    path.write_text(json.dumps(case))
    return path


def report_error(what, found, exact, at_most=1):
    report(what, abs(100 * (found / exact - 1)), at_most=at_most)


def wall_answers():
    """Errors in % against closed answers, with nothing set."""
    case, flux = two_band_plates()
    report_error("two-band plates", summary_of(stored(case))["walls"]["xmax"]["net_power"], flux)
    case, gained, passed = window_between_plates()
    walls = summary_of(stored(case))["walls"]
    report_error("a window between plates: the cold plate", walls["cold"]["net_power"], gained)
    report_error("  the power that passes", walls["shield"]["transmitted_power"], passed)
    for size in 0.2, 0.1, 0.04:
        case, flux = concentric_cylinders(size)
        for name, settings in (("nothing set", {}), ("2x64, solved once", {"solver.quadrature": "2x64", "solver.estimate": False})):
            walls = summary_of(stored(case), settings)["walls"]
            report_error(f"specular cylinders, cells of {size}, {name}", walls["outer"]["net_power"] / walls["inner"]["area"],
                         flux, None if "solver.estimate" in settings else 1)


def spectral_walls():
    """Processor time with a coating's spectrum, over that with a gray emissivity near its Planck mean."""
    flame = {"temperature": "1000 + 900*exp(-20*((x - 0.5)^2 + (y - 0.5)^2))", "H2O": 0.15, "CO2": 0.08}
    box = {"shape": "box", "size": [1, 1, 1], "points": 21}
    cases = {"cylinder": ({"shape": "cylinder", "radius": 0.5, "length": 1}, flame | {"temperature": "1800 - 3000*r^2"}),
             "box": (box, flame),
             "box, with soot": (box, flame | {"soot": 3e-7}),
             "hexahedra": (geometry(mesh("box", cells=HEXAHEDRA, n=20)), flame),
             "box, gray gas": (box, {"temperature": flame["temperature"], "absorption": 0.5})}
    for name, (shape, medium) in cases.items():
        path = stored({"geometry": shape, "medium": medium, "walls": {"all": {"temperature": 900}}, "solver": {"threads": 1}})
        gray, spectral = (least_usage(path, {"walls.all.emissivity": each}, 2) for each in (0.55, COATING))
        report(name, spectral[1] / gray[1], at_most=2,
               detail=f"{gray[0]['solver']['total_gases']} and {spectral[0]['solver']['total_gases']} gray gases")
        if name in ("box", "hexahedra"):
            mirror = least_usage(path, {"walls.all.emissivity": 0.55, "walls.all.specular": 0.5})
            report("  gray and half specular", mirror[1] / gray[1])


def particles():
    """Processor time with the boiler's ash, over that with gray coefficients near its Planck means."""
    ash = {"refractive_index": str(CASES / "particles/ash.yml"), "diameter": "15 um", "distribution": "log-normal", "spread": 2.2,
           "volume_fraction": 1.7e-6}
    flame = {"temperature": "1250 + 550*exp(-((x - 5)/3.5)^2 - ((y - 5)/3.5)^2)", "H2O": 0.08, "CO2": 0.14}
    cases = {"plane": ({"shape": "box", "size": [10, 25]}, flame),
             "box": ({"shape": "box", "size": [10, 10, 10], "points": 15}, flame),
             "plane, without a gas": ({"shape": "box", "size": [10, 25]}, {"temperature": flame["temperature"]})}
    for name, (shape, medium) in cases.items():
        path = stored({"geometry": shape, "medium": medium, "walls": {"all": {"temperature": 900, "emissivity": 0.6}}, "solver": {"threads": 1}})
        gray, spectral = (least_usage(path, each, 2) for each in (
            {"medium.absorption": 0.02, "medium.scattering": 0.55, "medium.asymmetry": 0.72}, {"medium.particles.ash": ash}))
        report(name, spectral[1] / gray[1], at_most=2,
               detail=f"{gray[0]['solver']['total_gases']} and {spectral[0]['solver']['total_gases']} gray gases")


BENCHMARKS = [wall_answers, spectral_walls, particles]
