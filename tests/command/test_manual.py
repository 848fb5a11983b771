"""The manual says what the product does."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from support import CASES, ROOT, CommandTest, long_running, molrad

NUMBER = r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?"
PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def agrees(shown, printed):
    """The same words, and numbers that differ by no more than another machine's might."""
    if re.sub(NUMBER, "0", shown).split() != re.sub(NUMBER, "0", printed).split():
        return False
    pairs = zip(*(map(float, re.findall(NUMBER, line)) for line in (shown, printed)))
    return all(abs(a - b) <= 0.01 * abs(a) for a, b in pairs)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@long_running
class Commands(CommandTest):
    def setUp(self):
        """A folder like the source's after a build."""
        super().setUp()
        (self.folder / "cases").symlink_to(CASES)
        (self.folder / "build").mkdir()
        self.write(f'#!/bin/sh\nexec {shlex.quote(os.environ["MOLRAD"])} "$@"\n', "build/molrad").chmod(0o755)

    def shell(self, script):
        done = subprocess.run(["sh", "-ec", script], cwd=self.folder, capture_output=True, encoding="utf-8",
                              env=os.environ | {"PATH": f"{self.folder}/build:{os.environ['PATH']}"})
        self.assertEqual(done.returncode, 0, script + done.stderr)
        self.assertEqual(re.sub(r"molrad: after \d+ s, .*\n", "", done.stderr), "", script)  # a slow machine shows steps
        return done.stdout

    def test_the_readme(self):
        """quickstart is what runs these tests, so only its last command is repeated."""
        example, = re.findall(r"^set -- (.*)", text_of("quickstart").replace("\\\n", ""), re.MULTILINE)
        report, = re.findall(r"\S+/report\.html", self.shell(example + " 2>&1"))
        self.assertIn("<svg", (self.folder / report).read_text(encoding="utf-8"))
        for language, block in blocks("README.md"):
            if language == "yaml":
                self.assertEqual(self.solve(block)["warnings"], [])
            elif language == "sh":
                self.shell(re.sub(r"^\./quickstart.*", "", block, flags=re.MULTILINE))
        self.assertTrue((self.folder / "results/report.html").exists())

    def test_the_tutorial_prints_what_it_shows(self):
        printed, compared = [], 0
        for language, block in blocks("doc/tutorial.md"):
            if language == "sh":
                printed = self.shell(block).splitlines()
                continue
            for line in filter(None, block.splitlines()):
                self.assertTrue(any(agrees(line, other) for other in printed), line + "\n" + "\n".join(printed))
                compared += 1
        self.assertGreater(compared, 10)

    def test_the_page_on_sensitivities(self):
        for _, block in blocks("doc/sensitivity.md"):
            self.assertIn("probes.liner.net_flux", self.shell(block))

    def test_the_studies_of_the_thesis(self):
        commands = re.findall(r"^molrad (study \S+\.yaml .*)", text_of("doc/studies.md").replace("\\\n", ""), re.MULTILINE)
        self.assertEqual(len(commands), 5)
        for command in commands:
            done = molrad(*shlex.split(command), cwd=CASES / "thesis")
            self.assertEqual(done.returncode, 0, done.stderr)


class Pages(CommandTest):
    def test_the_reference_of_keys_is_current(self):
        generated = subprocess.run([sys.executable, ROOT / "doc/generate_keys.py"], input=molrad("keys").stdout,
                                   capture_output=True, encoding="utf-8", check=True).stdout
        self.assertIn("| `solver.tolerance` |", generated)
        self.assertTrue(generated == text_of("doc/keys.md"), "run make -C build keys")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
                linked = page.parent / target if target else page
                self.assertTrue(linked.exists(), f"{page.name}: {target}")
                if anchor:
                    self.assertIn(anchor, anchors(linked), f"{page.name}: {target}")

    def test_the_readme_lists_every_page(self):
        listed = {Path(path).name for path in re.findall(r"\]\((doc/\S+\.md)\)", text_of("README.md"))}
        self.assertEqual(listed, {page.name for page in PAGES[1:]})

    def test_the_contents_put_every_page_in_one_part(self):
        parts = dict(re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", text_of("doc/README.md"), re.MULTILINE))
        pages = {part: re.findall(r"\]\((\S+\.md)\)", text) for part, text in parts.items()}
        self.assertCountEqual(sum(pages.values(), ["README.md"]), [page.name for page in PAGES[1:]])
        rows = re.findall(r"^\| ([^|]+) \| (\[.*)", text_of("README.md"), re.MULTILINE)
        self.assertEqual({part: re.findall(r"\]\(doc/(\S+\.md)\)", text) for part, text in rows}, pages)
