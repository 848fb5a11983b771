"""Numbers and formulas have the values that arithmetic gives them."""

import math

from support import ROOT, CommandTest, molrad

SLAB = {"geometry": {"shape": "slab", "length": 1, "points": 5}, "medium": {"temperature": 1000, "absorption": 1},
        "walls": {"all": {"temperature": 300}}}


class Formulas(CommandTest):
    def temperatures(self, case, formula=None):
        _, field, _ = self.solve_tables(case, formula and {"medium.temperature": formula})
        return [row["temperature"] for row in field]

    def assert_values(self, table):
        """Each formula at x = 0.5."""
        for formula, value in table.items():
            with self.subTest(formula):
                self.assertAlmostEqual(self.temperatures(SLAB, f"1000 + ({formula})")[2], 1000 + value, places=3)

    def test_a_constant_fraction_is_true(self):
        case = ROOT / "tests/command/file_cases/muparser-logic-folding/case.yaml"
        self.assertEqual(set(self.temperatures(case)), {1500})

    def test_any_number_but_zero_is_true(self):
        self.assert_values({
            "0.5 && 1": 1, "1 && -0.5": 1, "0 || 0.5": 1, "0.5 || 0": 1, "0.5 && 0": 0, "1e30 && 4294967296": 1,
            "(0.5) && ((0.25))": 1, "sin(0.1) && 1": 1, "(1 < 2)/2 && 1": 1, "0.5*x^0 && 1": 1, "x && 0.5": 1,
            "x - 0.5 || 0": 0, "0.5 && 0.5 && x > 0": 1, "max(0.5 && 0.5, 0.25)": 1, "if(1 && 1, 0.5, 0) && 1": 1,
            "if(0 || 0.1, 7, 9)": 7, "(0.5 && 0.5)*0.5": 0.5})
        self.assertEqual(self.temperatures(SLAB, "1 && 0.5"), [1] * 5)

    def test_precedence(self):
        self.assert_values({
            "-2^2": -4, "-x^2": -0.25, "2^3^2": 512, "2^-1*4": 2, "2*-3^2": -18, "8/4/2": 1, "8-4-2": 2, "1/2*x": 0.25,
            "1 || 0 && 0": 1, "0 && 0 || 1": 1, "1 + 1 == 2": 1, "x<-1": 0, "log(100)": math.log(100),
            "max(1,5)": 5, "max(1,5,2)": 5, "max(1.5,2, 3)": 3, "if(x<1, 3,4)": 3})

    def test_what_can_be_read_in_two_ways_is_refused(self):
        for formula, cause in {
                "if(x = 1, 1, 2)": "==", "1,5*x": "decimals", "(1,5)*x": "decimals", "x, 1000": "comma",
                "max(300, 1000,5)": "inside a number", "min(1,5*x, 2)": "inside a number", "sqrt(1,5)": "too many",
                "0 < x < 1": "chained", "x & 1": "&&", "!x": "lone", "2**2": "^", "ln(2)": "log", "log10(2)": "unknown",
                "1 000": "missing", "1 + && 2": "at '&& 2'", "0.5 &&": "incomplete"}.items():
            with self.subTest(formula):
                self.assert_refused(molrad("run", self.write(SLAB), "--set", f"medium.temperature='{formula}'"), cause)


class Numbers(CommandTest):
    def test_every_spelling_of_a_number(self):
        for text in ("1500", "+1500.", "01500", "1.5e3", "1.5D+03", ".15E4", "15000d-1", "1500degK", "1.5e3K",
                     "1500." + "0" * 300 + "1", "0." + "0" * 30 + "15e34"):
            with self.subTest(text):
                _, field, _ = self.solve_tables(SLAB, {"medium.temperature": text})
                self.assertEqual(field[0]["temperature"], 1500)

    def test_what_is_no_number_is_refused(self):
        for text in ("0x5DC", "1500e", "1500e+", ".", "1.5.0", "nan", "inf", "1e999", "1_500", "1" * 900):
            with self.subTest(text):
                self.assert_refused(molrad("run", self.write(SLAB), "--set", f"medium.temperature={text}"),
                                    "medium.temperature")
