"""What is typed in a case or in --set is read as it was meant, or refused."""

import json

from support import ROOT, CommandTest, molrad

SAMPLES = ROOT / "tests/command/file_cases"
SLAB = """geometry: {shape: slab, length: 1, points: 5}
medium: {temperature: 1000, absorption: 1}
walls:
  all: {temperature: 300}
"""
BOX = SLAB.replace("{shape: slab, length: 1, points: 5}", "\n  shape: box\n  points: 3\n  size: SIZE")


class Yaml(CommandTest):
    def refuse(self, text, *parts):
        self.assert_refused(molrad("run", self.write(text)), *parts)

    def assert_same_result(self, text, expected):
        self.assertEqual(*(self.solve_tables(self.write(case))[1:] for case in (text, expected)))

    def test_a_negation_is_not_taken_for_a_tag(self):
        folder = SAMPLES / "yaml-bang-dropped"
        self.assert_refused(molrad("run", folder / "case.yaml"), "case.yaml:7: walls.rest.where", "tag", "== 0")
        text = (folder / "case.yaml").read_text()
        self.assert_same_result(text.replace("! (z > 0.25)", "(z > 0.25) == 0"), (folder / "meant.yaml").read_text())
        for condition in ("!(z > 0.25)", "!z", "!(z>0.25)", "!(z<0.25)", "! 'z > 0.25'"):
            with self.subTest(condition):
                self.refuse(text.replace("! (z > 0.25)", condition), "A formula has no !")

    def test_unknown_tags_are_refused_wherever_they_stand(self):
        for old, new in [("1000", "!degC 1000"), ("1000", "!!binary 1000"), ("1000", "!!null 1000"),
                         ("1000", "!!seq 1000"), ("medium:", "medium: !include"), ("medium:", "!not medium:"),
                         ("points: 5", "points: !twice [5]"), ("geometry:", "--- !case\ngeometry:")]:
            with self.subTest(new):
                self.refuse(SLAB.replace(old, new), "for a tag")

    def test_standard_tags_are_read(self):
        tagged = SLAB.replace("1000", "!!float 1000").replace("points: 5", "points: !!python/tuple [!!int '5']")
        self.assert_same_result("--- !!map\n" + tagged, SLAB)
        self.assertEqual(self.solve(self.write(SLAB + "title: !!str null"))["title"], "null")

    def test_a_number_sign_stays_in_a_name(self):
        for typed, title in [("Run #3", "Run #3"), ("Tür #3 of #4  # hot", "Tür #3 of #4"), ("Run # 3", "Run"),
                             ("Run #hot", "Run"), ("'Run' #3", "Run")]:
            with self.subTest(typed):
                self.assertEqual(self.solve(self.write(f"# 1000 °C 🔥\n{SLAB}title: {typed}\n"))["title"], title)
        walls = BOX.replace("SIZE", "[1, 1]") + """  a: {part_of: xmin, where: y < 0.5}
  'a #2': {part_of: xmax, where: y < 0.5}
  b:
    part_of: NAME
    where: y < 0.25
    temperature: 900 #1200
"""
        self.assert_same_result(walls.replace("NAME", "a #2"), walls.replace("NAME", "'a #2'").replace(" #1200", ""))

    def test_a_comma_that_may_lie_inside_a_number_is_refused(self):
        for size in ("[1,5, 2]", "[2, 1,5]", "[1,05]", "[1,000]", "[1,5 m, 2 m]"):
            with self.subTest(size):
                self.refuse(BOX.replace("SIZE", size), "geometry.size", "inside a number")
        self.assert_refused(molrad("study", self.write(SLAB), "--vary", "medium.absorption=0,05"), "inside a number")
        self.refuse(SLAB.replace("length: 1", "length: 1,5"), "a comma splits")
        self.refuse(SLAB.replace("1000", "max(x, 1000)"), "in quotes")

    def test_other_commas_separate(self):
        for size, spaced in [("[1,5]", "[1, 5]"), ("[1,5,2]", "[1, 5, 2]"), ("[1,5, 0.5]", "[1, 5, 0.5]")]:
            with self.subTest(size):
                self.assert_same_result(BOX.replace("SIZE", size).replace("points: 3", "points: [3,3, 3]" if
                                                                          size.count(",") == 2 else "points: 3"),
                                        BOX.replace("SIZE", spaced))

    def test_items_are_not_joined_into_a_difference(self):
        self.refuse(BOX.replace("SIZE", "\n  - 3\n  - 2\n   - 1"), "geometry.size", "indented further")
        self.assert_same_result(BOX.replace("SIZE", "\n  - 3\n  - 2 -\n    1"), BOX.replace("SIZE", "[3, 1]"))

    def test_nothing_is_given_twice(self):
        self.refuse(SLAB + "medium: {temperature: 500}", "repeated")
        self.refuse(SLAB + "medium.temperature: 500", "medium.temperature")
        self.refuse(SLAB + "---\n" + SLAB, "second YAML document")
        self.refuse(SLAB + "  xmin: {<<: {temperature: 1}, <<: {temperature: 2}}", "repeated")

    def test_a_key_beside_a_merge_wins(self):
        self.assert_same_result(
            SLAB + "  xmin: &a {temperature: 500, emissivity: 0.5}\n  xmax: {temperature: 700, <<: *a}",
            SLAB + "  xmin: {temperature: 500, emissivity: 0.5}\n  xmax: {temperature: 700, emissivity: 0.5}")

    def test_set_takes_a_value_whole(self):
        case = self.write(SLAB)
        for value, cause in [("Run #3", "keep only 'Run'"), ("&D results", "keep only 'results'"),
                             ("--- a", "keep only 'a'"), ("#3", "starts a comment"), ("&a", "keep only ''"),
                             ("! a", "tag"), ("*a", "no anchor"), ("", "empty")]:
            with self.subTest(value):
                self.assert_refused(molrad("run", case, "--set", f"title={value}"), "--set title", cause)
        for value, title in [("'Run #3'", "Run #3"), (" R&D no#3 * 2! ", "R&D no#3 * 2!")]:
            self.assertEqual(json.loads(molrad("run", case, "--json", "--set", f"title={value}").stdout)["title"], title)

    def test_removing_a_misspelt_key_is_refused(self):
        case = self.write(SLAB + "  a.b: {part_of: xmin, where: x < 1}\nremark: none\n")
        for key in ("medium.absorbtion", "walls.all.emisivity", "solvers", "title.text"):
            with self.subTest(key):
                self.assert_refused(molrad("run", case, "--set", f"{key}=null"), key, "removes nothing")
        absent = ("medium.soot", "solver", "walls.xmax", "walls.a.b.emissivity", "medium.file.fit")
        self.assertTrue(self.solve(case, dict.fromkeys(("remark", *absent, "walls.a.b")))["converged"])

    def test_json_with_escaped_characters(self):
        case = {"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": 1000, "absorption": 1},
                "walls": {"all": {"temperature": 300}}, "title": "🔥 é \\ud83d\\udd25 \\𝜅"}
        self.assertEqual(self.solve(case)["title"], case["title"])

    def test_pasted_text_is_refused_with_its_cause(self):
        self.refuse(f"```yaml\n{SLAB}```\n", "case.yaml:1:", "Markdown")
        self.refuse('// a slab\n{"geometry": {"shape": "slab"}}', "starts with #")
        self.refuse("title:\u00A0Slab\n" + SLAB, "no-break space")
        self.refuse(SLAB.replace("  all", "\u00A0\u00A0all"), "case.yaml:4:", "no-break space")


class Encodings(CommandTest):
    def test_one_character_beyond_ascii_is_enough(self):
        """Each table is 1000 K at x = 0 and 1500 K at x = 1 m."""
        tables = ["x,T [°C]\n0,726.85\n1,1226.85\n", "x,T ºC\n0,726.85\n1,1226.85\n",
                  "x [µm],T\n0,1000\n1000000,1500\n", "# café, it’s\nx,T\n0,1000\n1,1500\n"]
        case = self.write(SLAB.replace("1000", "{file: t.csv}"))
        for table in tables:
            for encoding in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"):
                with self.subTest(table=table, encoding=encoding):
                    self.write(table.encode(encoding), "t.csv")
                    self.assert_close(self.solve_tables(case)[1][2]["temperature"], 1250, 1e-9)

    def test_a_case_keeps_its_one_such_character(self):
        for title in ("Température", "entrée", "5 µm", "W/m²"):
            for encoding in ("utf-8", "cp1252", "utf-16"):
                with self.subTest(title=title, encoding=encoding):
                    self.assertEqual(self.solve(self.write(f"{SLAB}title: {title}\n".encode(encoding)))["title"], title)
