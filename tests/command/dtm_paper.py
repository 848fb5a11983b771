"""Tables 1 and 2 of Coelho and Carvalho (1997), and the runs that repeat them."""

from support import CASES, SIGMA

# Table 1: case, cells, divisions, and the power that the walls receive over what leaves them, without correction.
RATIOS = [
    ("tall-rectangle", (10, 20), 2, 0.8750), ("tall-rectangle", (10, 20), 5, 0.9984),
    ("tall-rectangle", (20, 40), 2, 1.0000), ("tall-rectangle", (20, 40), 5, 1.0426),
    ("tall-rectangle", (40, 80), 5, 1.0267), ("tall-rectangle", (40, 80), 10, 1.0262),
    ("wide-rectangle", (20, 10), 2, 1.0125), ("wide-rectangle", (20, 10), 5, 1.0002),
    ("wide-rectangle", (40, 20), 2, 1.0000), ("wide-rectangle", (40, 20), 5, 0.9957),
    ("wide-rectangle", (80, 40), 2, 1.0094), ("wide-rectangle", (80, 40), 5, 0.9973),
    ("wide-rectangle", (80, 40), 10, 0.9974),
]

# Table 2, by run: absorption, scattering, cells, divisions, and the kW that the walls receive, and gain in excess.
FURNACE = {
    1: (0.25, 0, (9, 9, 15), 2, 1844.3, 3.6), 2: (0.25, 0, (9, 9, 15), 5, 1840.5, 0.8),
    3: (0.25, 0, (27, 27, 45), 5, 1839.4, 0.2), 4: (0.25, 0, (27, 27, 45), 10, 1838.6, 0.4),
    5: (0.5, 0, (9, 9, 15), 2, 1840.4, 3.6), 6: (0.5, 0, (9, 9, 15), 5, 1836.6, 0.9),
    7: (1, 0, (9, 9, 15), 2, 1834.8, 3.8), 8: (1, 0, (9, 9, 15), 5, 1830.9, 0.9),
    9: (0.15, 0.35, (9, 9, 15), 2, 1840.4, 3.6), 10: (0.15, 0.35, (9, 9, 15), 5, 1836.6, 0.9),
}


def case(name):
    return CASES / f"dtm/{name}.yaml"


def settings(cells, divisions, correction):
    return {"geometry.points": [count + 1 for count in cells], "solver.quadrature": f"{divisions}x{divisions}",
            "solver.correction": correction}


def rectangle_settings(name, cells, divisions):
    """Their tall rectangle's ratios are those of one 0.1 wide, not the 0.4 that a/b = 0.2 gives."""
    narrow = {"geometry.size": [0.1, 1], "probes": {}} if name == "tall-rectangle" else {}
    return settings(cells, divisions, "none") | narrow


def furnace_settings(run, correction):
    absorption, scattering, cells, divisions, _, _ = FURNACE[run]
    return settings(cells, divisions, correction) | {"medium.absorption": absorption, "medium.scattering": scattering}


def walls_gain(summary):
    return sum(wall["net_power"] for wall in summary["walls"].values())


def rectangle_ratio(summary):
    """Only the black roof, at 1000 K, sends anything."""
    return 1 + walls_gain(summary) / (summary["walls"]["ymax"]["area"] * SIGMA * 1000.0**4)
