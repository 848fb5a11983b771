"""Methane, by every way in which a species reaches a case."""

import json

from meshes import geometry
from support import GEOMETRIES, SIGMA, CommandTest, molrad
from test_mesh_files import BRICKS, POINTS
from vtu_files import piece, vtu

PLANCK_MEAN = 3.311  # 1/(m atm) at 1000 K, by the TNF workshop's fit
BY_MOLE = 0.3 / 16.043 / (0.3 / 16.043 + 0.7 / 28.014)  # of 30 % by mass in nitrogen
CANTERA = "grid,velocity,T,D,X_ch4,X_h2o,X_co2,X_n2\n" + "".join(f"{x},1,1000,1,0.5,0.01,0.01,0.48\n" for x in (0, 1))


def case(medium, model="planck-mean", shape=GEOMETRIES["slab"]):
    return {"geometry": shape, "medium": medium, "gas": {"model": model}, "walls": {"all": {"temperature": 300}}}


class Methane(CommandTest):
    def table(self, text, **mapping):
        return {"path": str(self.write(text, "t.csv")), **mapping}

    def assert_planck_mean(self, problem, expected):
        summary, field, _ = self.solve_tables(problem)
        self.assertNotIn("ignored", str(summary["warnings"]))
        for row in field:
            self.assert_close(row["emission"], 4 * expected * SIGMA * 1000**4, 3e-4)

    def test_as_a_key(self):
        self.assert_planck_mean(case({"temperature": 1000, "CH4": "40 %"}), 0.4 * PLANCK_MEAN)

    def test_from_a_table(self):
        for header, row, mapping, fraction in (
                ("X_CH4", "0.3", {}, 0.3), ("CH₄ [vol%]", "30", {}, 0.3), ("molef-ch4", "0.3", {}, 0.3),
                ("Y_CH4,Y_N2", "0.3,0.7", {}, BY_MOLE), ("CH4,N2", "0.3,0.7", {"fractions": "mass"}, BY_MOLE),
                ("Y_FUEL,Y_N2", "0.3,0.7", {"columns": {"CH4": "Y_FUEL"}}, BY_MOLE)):
            with self.subTest(header):
                table = self.table(f"x,T,{header}\n0,1000,{row}\n1,1000,{row}\n", **mapping)
                self.assert_planck_mean(case({"file": table}), fraction * PLANCK_MEAN)
        self.assert_planck_mean(case({"file": self.table(CANTERA), "pressure": "1 atm"}),
                                0.5 * PLANCK_MEAN + 0.01 * (5.576 + 27.37))

    def test_pure_fuel_may_be_rounded_past_one(self):
        def pure(value):
            return case({"file": self.table(f"x,T,X_CH4\n0,1000,1\n1,1000,{value}\n")})

        self.assert_planck_mean(pure(1.0000001), PLANCK_MEAN)
        self.assert_refused(molrad("run", self.write(pure(1.01))), "medium.CH4", "t.csv")

    def test_from_a_mesh(self):
        for species, fraction in (({"X_CH4": 0.3}, 0.3), ({"Y_CH4": 0.3, "Y_N2": 0.7}, BY_MOLE)):
            data = {name: [value] * 2 for name, value in {"T": 1000.0, **species}.items()}
            shape = geometry(self.write(vtu(piece(POINTS, BRICKS, None, data)), "mesh.vtu"))
            self.assert_planck_mean(case({"file": "mesh.vtu"}, shape=shape), fraction * PLANCK_MEAN)

    def test_it_counts_towards_the_sum_of_fractions(self):
        self.assert_refused(molrad("run", self.write(case({"temperature": 1000, "H2O": 0.5, "CH4": 0.6}))),
                            "medium.CH4", "sum to 1.1")

    def test_a_model_that_lacks_a_species_says_so_and_is_unmoved(self):
        gas = {"temperature": 1000, "H2O": 0.01}
        for model, species in (("rcslw", "CH4"), ("wsgg", "CH4"), ("wsgg", "CO")):
            without = self.solve(case(gas, model))["gas_loss"]
            table = self.table(f"x,X_{species}\n0,0.5\n1,0.5\n")
            for source in ({species: 0.5}, {"file": table}, {species: {"file": table}}):
                with self.subTest(model=model, source=source):
                    summary = self.solve(case({**gas, **source}, model))
                    self.assertIn(f"medium.{species} is ignored: it does not absorb in the {model} model",
                                  summary["warnings"])
                    self.assert_close(summary["gas_loss"], without, 1e-9)

    def test_alone_it_is_transparent_to_rcslw(self):
        self.assertAlmostEqual(self.solve(case({"temperature": 1000, "CH4": 1}, "rcslw"))["gas_loss"], 0, delta=1e-6)

    def test_the_gas_command(self):
        flags = ("gas", "--temperature", 1000, "--path", 1, "--CO", 0.1, "--CH4", "20%", "--soot", 0)
        text = molrad(*flags).stdout
        self.assertIn("10 % CO, 20 % CH4, 0 ppm soot", text)
        self.assertIn("wsgg: medium.CH4 is ignored", text)
        found = json.loads(molrad(*flags, "--json").stdout)
        self.assertEqual((found["CO"], found["CH4"], found["soot"]), (0.1, 0.2, 0))
        self.assert_close(found["models"]["planck-mean"]["planck_mean"], 0.2423 + 0.2 * PLANCK_MEAN, 3e-4)
        self.assert_refused(molrad(*flags, "--CH4", 20), "--CH4:")
