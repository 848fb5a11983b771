"""Every name that users may depend on, a line for each.

At a release: MOLRAD=build/molrad python3 tests/command/interface.py > tests/releases/VERSION/interface.txt
"""

import ast
import csv
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from support import ROOT, molrad, set_flags

CASE = {
    "geometry": {"shape": "cylinder", "radius": 1, "length": 1, "points": 4},
    "medium": {"temperature": 1000, "absorption": 1},
    "walls": {"all": {"temperature": {"file": "wall.csv"}}},
    "solver": {"quadrature": "S4"},
    "check": {"standard_error": 0.2, "walls": True},
    "probes": {"gas": {"at": [0, 0.5]}, "wall": {"wall": "side", "at": [1, 0.5]},
               "radiometer": {"at": [0.5, 0.5], "normal": [0, 1]}},
    "compare": {"measured": {"quantity": "div_q", "value": 1, "at": [0, 0.5]}},
}
SCENARIOS = {
    "run": ["run", *set_flags({"medium.H2O": 0.1, "gas": {"model": "snbck", "gray_gases": 1}})],
    "box": ["run", *set_flags({"geometry": {"shape": "box", "size": [1, 1, 1], "points": 3}, "probes": None, "compare": None})],
    "check": ["check", "--accuracy", "50%"],
    "transient": ["run", *set_flags({"energy": {"solve": "transient", "duration": 1, "volumetric_heat_capacity": 1e6}})],
    "sensitivity": ["sensitivity", "--samples", 100, *set_flags({"parameters": {"k": "1 ± 5 %"}, "medium.absorption": "k", "probes.radiometer": None,
                                                                 "solver.estimate": False})],
    "study": ["study", "--vary", "solver.scheme=linear,step"],
}


def output_of(*arguments, **options):
    done = molrad(*arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def header():
    return re.sub(r"/\*.*?\*/", "", (ROOT / "include/molrad.h").read_text(), flags=re.DOTALL)


def exported_symbols():
    library = Path(os.environ["MOLRAD"]).resolve().parent / ".libs/libmolrad.so"
    listing = subprocess.run(["nm", "-D", "--defined-only", library], capture_output=True, text=True, check=True).stdout
    return {line.split()[-1] for line in listing.splitlines()}


def c_names():
    yield from (f"symbol {name}" for name in exported_symbols())
    for prototype in re.findall(r"^MOLRAD_API ([^;]*);", header(), re.MULTILINE):
        yield "function " + re.sub(r"(?<=[ *])\w+(?=[,)])", "", " ".join(prototype.split())).replace(" ,", ",").replace(" )", ")")
    for definition in re.findall(r"^typedef (?:[^;{]*{[^}]*})?[^;]*;", header(), re.MULTILINE):
        if not definition.startswith("typedef enum"):
            yield " ".join(definition.split())
            continue
        members, name = re.search(r"{(.*)} *(\w+)", definition, re.DOTALL).groups()
        for position, member in enumerate(members.split(",")):
            yield f"enum {name} " + " ".join((member if "=" in member else f"{member} = {position}").split())
    yield from (f"macro {name}" for name in re.findall(r"#define (MOLRAD_VERSION\w+|MOLRAD_MESSAGE_SIZE \d+)", header()))


def binding_names():
    package = ROOT / "bindings/python/molrad"
    public = re.findall(r'"(\w+)"', (package / "__init__.py").read_text().split("__all__")[1])
    yield from (f"python {name}" for name in public)
    for path in package.glob("*.py"):
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ClassDef) and node.name in public:
                for method in node.body:
                    if isinstance(method, ast.FunctionDef) and not re.match("_[a-z]", method.name):
                        yield f"python {node.name}.{method.name}"
                        yield from (f"python {node.name}.{method.name} argument {position} {argument.arg}"
                                    for position, argument in enumerate(method.args.args) if position)
    module = (ROOT / "bindings/fortran/molrad.f90").read_text(encoding="utf-8").replace("&\n", "")
    for names in re.findall(r"public :: (.*)", module):
        yield from (f"fortran {name}" for name in re.findall(r"molrad_\w+", names))
    for name, body in re.findall(r"type, public :: (\w+)(.*?)end type", module, re.DOTALL):
        yield from (f"fortran {name}%{bound}" for bound in re.findall(r"(?:procedure|generic) :: (\w+)", body))


def command_names():
    usage = output_of("--help")
    yield from (f"command {name}" for name in re.findall(r"^  molrad ([a-z]+)", usage, re.MULTILINE))
    yield from (f"flag {name}" for name in re.findall(r"(?<= )--?[A-Za-z][\w-]*", usage))
    for entry in output_of("keys").split("\n\n"):
        key = entry.split(":")[0]
        yield f"key {key}"
        listed = re.search(r"^    One of (.*)\.$", entry, re.MULTILINE)
        choices = listed[1].split(", ") if listed else re.findall(r"^ {6}(\S+)", entry, re.MULTILINE)
        yield from (f"choice {key} {choice}" for choice in choices)


def dotted(value, path=""):
    if isinstance(value, list) and value and isinstance(value[0], dict):
        yield from dotted(value[0], path + "[]")
    elif isinstance(value, dict) and value:
        for name, member in value.items():
            yield from dotted(member, f"{path}.{name}".lstrip("."))
    else:
        yield path


def names_in_file(path):
    yield f"file {path.name}"
    if path.suffix == ".csv":
        with open(path, encoding="utf-8", newline="") as file:
            yield from (f"column {path.name} {name}" for name in next(csv.reader(file)))
    elif path.suffix == ".vtu":
        yield from (f"array {path.name} {name.decode()}" for name in re.findall(rb'<DataArray[^>]* Name="([^"]+)"', path.read_bytes()))


def output_names():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.yaml").write_text(json.dumps(CASE))
        Path(folder, "wall.csv").write_text("z,temperature\n0,400\n1,500\n")
        for name, (command, *flags) in SCENARIOS.items():
            summary = json.loads(output_of(command, "case.yaml", "--json", "-o", name, *flags, cwd=folder))
            yield from (f"json {command} {path}" for path in dotted(summary) if not path.startswith("runs[].summary."))
            for path in filter(Path.is_file, Path(folder, name).iterdir()):
                yield from names_in_file(path)
    gas = json.loads(output_of("gas", "--temperature", 1000, "--path", 1, "--H2O", 0.1, "--json"))
    yield from (f"json gas {path}" for path in dotted(gas))


def interface():
    return {*c_names(), *binding_names(), *command_names(), *output_names()}


if __name__ == "__main__":
    os.environ["MOLRAD"] = os.path.abspath(os.environ["MOLRAD"])
    print(*sorted(interface()), sep="\n")
