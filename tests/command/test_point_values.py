"""A probe reports div q at its point, and not a mean around it."""

import csv

from meshes import HEXAHEDRA, geometry, mesh
from support import SHARED_DATA, SIGMA, CommandTest, needs_data

RIDGE = "(1 - abs(2*x - 1))*(1 - abs(2*y - 1))"
PLANE = {"shape": "box", "size": [1, 1], "points": 11}
POINTS = {"peak": (0.5, 0.5), "between": (0.65, 0.5), "beside": (0.23, 0.56)}


def ridge(x, y):
    return (1 - abs(2 * x - 1)) * (1 - abs(2 * y - 1))


def case(medium, shape=PLANE, *more):
    return {"geometry": shape, "medium": medium, "walls": {"all": {"temperature": 0}},
            "probes": {name: {"at": [*at, *more]} for name, at in POINTS.items()}}


class PointValues(CommandTest):
    def assert_thin_limit(self, summary):
        for name, at in POINTS.items():
            self.assert_close(summary["probes"][name]["div_q"],
                              4e-4 * (0.1 + ridge(*at)) * SIGMA * (1000 + 500 * ridge(*at))**4, 1e-3, name)

    def test_thin_gas_loses_its_own_emission_with_any_method(self):
        medium = {"temperature": f"1000 + 500*{RIDGE}", "absorption": f"1e-4*(0.1 + {RIDGE})"}
        for solver in {}, {"scheme": "step"}, {"scheme": "upwind2"}, {"method": "dtm"}, {"method": "cvfem"}:
            with self.subTest(solver):
                self.assert_thin_limit(self.solve(case(medium), {"solver": solver | {"estimate": not solver}}))
        self.assert_thin_limit(self.solve(case(medium, geometry(mesh("rectangle", n=8))), {"solver.estimate": False}))
        self.assert_thin_limit(self.solve(case(medium, geometry(mesh("box", cells=HEXAHEDRA)), 0.4), {"solver.estimate": False}))

    def test_a_comparison_reads_the_same(self):
        content = case({"temperature": 1000, "absorption": f"0.1 + {RIDGE}"})
        value = self.solve(content)["probes"]["peak"]["div_q"]
        self.write(f"x,y,div_q\n0.5,0.5,{value}\n", "measured.csv")
        compared = self.solve(content, {"compare.m": {"file": "measured.csv", "quantity": "div_q"}})["compare"]["m"]
        self.assertLess(compared["largest_difference"], 1e-9 * value)

    def test_a_real_gas(self):
        """On a ridge the field's own div q is 15 % low here. Eight times the cells are the reference."""
        for model in "wsgg", "rcslw":
            content = case({"temperature": f"1200 + 300*{RIDGE}", "H2O": f"0.02 + 0.1*{RIDGE}"}, PLANE | {"points": 21})
            coarse, fine = (self.solve(content, {"gas.model": model, "geometry.points": points,
                                                 "solver.estimate": False})["probes"]
                            for points in (21, 161))
            for name in POINTS:
                self.assert_close(coarse[name]["div_q"], fine[name]["div_q"], 0.015, (model, name))

    def test_in_thick_gas_it_is_that_of_diffusion(self):
        """With σT⁴ = E (2 - x²), div q is 8 E / 3κ."""
        for absorption in 30, 300, 3000:
            summary = self.solve({
                "geometry": {"shape": "slab", "length": 1, "points": 41}, "walls": {"all": {"temperature": 1000}},
                "medium": {"temperature": "1000*(2 - x^2)^0.25", "absorption": absorption},
                "probes": {"on": {"at": [0.5]}, "between": {"at": [0.5125]}}})
            for name, probe in summary["probes"].items():
                self.assert_close(probe["div_q"], 8 * SIGMA * 1000**4 / (3 * absorption), 0.01, (absorption, name))

    def test_in_a_steady_state_it_is_the_heat_source(self):
        summary = self.solve({
            "geometry": {"shape": "box", "size": [1, 1], "points": 9}, "medium": {"absorption": 0.5},
            "walls": {"all": {"temperature": 300}}, "solver": {"estimate": False},
            "energy": {"solve": "steady", "heat_source": "1e6*exp(-((x-0.43)^2 + (y-0.56)^2)/0.01)"},
            "probes": {"core": {"at": [0.43, 0.56]}}})
        self.assert_close(summary["probes"]["core"]["div_q"], 1e6, 1e-6)

    @needs_data("gray_multid")
    def test_burns_and_christon(self):
        folder = SHARED_DATA / "gray_multid"
        with open(folder / "burns_christon.csv", encoding="utf-8") as file:
            published = {round(float(row[0]), 3): float(row[1]) for row in csv.reader(file) if row[0][0].isdigit()}
        probes = self.solve(folder / "burns_christon.yaml")["probes"]
        self.assertEqual(len(probes), 20)
        for probe in probes.values():
            self.assert_close(probe["div_q"], published[round(probe["at"][0], 3)], 0.005)
