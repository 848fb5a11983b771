"""Turns the output of `molrad keys`, on standard input, into doc/keys.md."""

import re
import sys

HEAD = """# Keys

Every key of a [case file](case-file.md), as `molrad keys` lists them. `make -C build keys` writes this page from the
table in src/io/case/keys.c.
"""


def row(entry: str) -> str:
    first, *lines = entry.splitlines()
    name, kind = first.split(": ", 1)
    kind, _, default = kind.partition("; default ")
    meaning = " ".join(re.sub(r"^ {6}(\S+) +", r"<br>`\1`: ", line).strip() for line in lines)
    cells = (f"`{name}`", kind, f"`{default}`" if default else "", meaning.replace(" < ", " &lt; "))
    return "| " + " | ".join(cells) + " |"


def page(listing: str) -> str:
    text, last_group = HEAD, None
    for entry in listing.strip().split("\n\n"):
        group = re.split("[.:]", entry)[0]
        if group != last_group:
            text += f"\n## {group}\n\n| key | takes | default | meaning |\n|---|---|---|---|\n"
        text, last_group = text + row(entry) + "\n", group
    return text


if __name__ == "__main__":
    sys.stdout.buffer.write(page(sys.stdin.buffer.read().decode()).encode())
