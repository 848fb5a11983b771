"""Builds bindings/openfoam for the OpenFOAM of the environment, and runs cases with it."""

import functools
import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from support import ROOT, SANITIZED

PROJECT = Path(os.environ.get("WM_PROJECT_DIR", "none"))
TUTORIALS = Path(os.environ.get("FOAM_TUTORIALS", PROJECT / "tutorials"))
LIBRARY = ROOT / "build-openfoam/lib/libmolradFoam.so"

ROOM = "heatTransfer/buoyantSimpleFoam/hotRadiationRoomFvDOM"
POOL_2D = "combustion/fireFoam/LES/smallPoolFire2D"
POOL_3D = "combustion/fireFoam/LES/smallPoolFire3D"
SANDIA = "combustion/reactingFoam/RAS/SandiaD_LTS"
COAL = "lagrangian/coalChemistryFoam/simplifiedSiwek"

NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"


@functools.cache
def build():
    if SANITIZED or not any((source / "OpenFOAM/lnInclude/polyMesh.H").exists()
                            for source in (PROJECT / "src", *PROJECT.glob("include/OpenFOAM-*/src"))):
        raise unittest.SkipTest("no OpenFOAM with headers is set up; bindings/openfoam/check fetches one")
    done = subprocess.run([ROOT / "bindings/openfoam/Allwmake"], capture_output=True, text=True,
                          env=os.environ | {"FOAM_USER_LIBBIN": str(LIBRARY.parent)})
    assert done.returncode == 0, done.stdout + done.stderr


def launcher(ranks):
    """Until Allwmake has installed into it, conda-forge's OpenFOAM does not find its own MPI."""
    command = ["mpirun", "-np", str(ranks)]
    if (PROJECT / "conda-meta").exists():
        return [*command, "env", f"LD_PRELOAD={next(PROJECT.glob('lib/*mpi*/libPstream.so'))}"]
    return command


class FoamCase:
    def __init__(self, folder):
        self.folder = Path(folder)

    def put(self, name, text, kind="dictionary"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{text}\n")

    def put_field(self, name, dimensions, value, boundary):
        self.put(f"0/{name}", f"""dimensions [{dimensions}]; internalField uniform {value};
            boundaryField {{ {boundary}\n#includeEtc "caseDicts/setConstraintTypes"\n}}""",
                 "volVectorField" if "(" in str(value) else "volScalarField")

    def add(self, name, text):
        """Later entries override earlier ones."""
        with open(self.folder / name, "a") as file:
            file.write(f"\n{text}\n")

    def replace(self, name, pattern, replacement):
        path = self.folder / name
        text, count = re.subn(pattern, replacement, path.read_text())
        assert count, f"{name} has no {pattern}"
        path.write_text(text)

    def use_molrad(self, coeffs=""):
        self.add("system/controlDict", f'libs ("{LIBRARY}"); writeFormat ascii; writePrecision 10;')
        self.add("constant/radiationProperties", f"radiationModel molrad; molradCoeffs {{ {coeffs} }}")

    def march(self, steps, step, start=0):
        """Makes the next run end and write after so many steps."""
        self.add("system/controlDict", f"""startFrom latestTime; adjustTimeStep no; deltaT {step};
            endTime {start + steps * step:.10g}; writeControl timeStep; writeInterval {steps};""")

    def attempt(self, *command):
        """The exit status and the log. Floating-point exceptions are trapped, as they are by default."""
        environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
        done = subprocess.run(command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                              env=environment | {"PWD": str(self.folder), "FOAM_SIGFPE": "true",
                                                 "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"})
        return done.returncode, done.stdout

    def run(self, *command):
        status, log = self.attempt(*command)
        assert status == 0, log[-3000:]
        return log

    def run_divided(self, solver, counts):
        return self.run_on(counts[0] * counts[1] * counts[2], solver,
                           f"method simple; coeffs {{ n ({' '.join(map(str, counts))}); }}")

    def run_on(self, ranks, solver, method):
        self.put("system/decomposeParDict", f"numberOfSubdomains {ranks}; {method}")
        self.run("decomposePar", "-force", "-time", "0:")  # a restart of fireFoam reads 0/ph_rgh
        log = self.run(*launcher(ranks), solver, "-parallel")
        self.run("reconstructPar", "-latestTime")
        return log

    def copy(self, name):
        return FoamCase(shutil.copytree(self.folder, self.folder.with_name(name)))

    def latest(self):
        return max((path for path in self.folder.iterdir() if re.fullmatch(NUMBER, path.name)),
                   key=lambda path: float(path.name))

    def values(self, field, patch=None):
        """At the latest time, in the cells or on a patch. A uniform field has one."""
        start = rf"\b{re.escape(patch)}\s*{{[^}}]*?\bvalue" if patch else "internalField"
        entry = re.search(start + r"\s+([^;]*);", (self.latest() / field).read_text())[1]
        return [float(value) for value in re.findall(NUMBER, entry.split("(")[-1])]


def powers(log):
    """Of each solve, in W: what the medium loses, and what the boundary gains."""
    return [(float(lost), float(gained)) for lost, gained in
            re.findall(rf"molrad: the medium loses ({NUMBER}) W, the boundary gains ({NUMBER}) W", log)]


def box(folder, cells, patches, temperature=1000, walls="type fixedValue; value uniform 0.001;"):
    """A synthetic cube of 1 m for buoyantPimpleFoam, at rest, with ρ = 1 kg/m³ and cp = 1000 J/(kg K). `patches`
    has the entries of those at xmin, xmax, ymin, ymax, zmin and zmax."""
    case = FoamCase(folder)
    faces = {"xmin": "0 4 7 3", "xmax": "1 2 6 5", "ymin": "0 1 5 4", "ymax": "3 7 6 2", "zmin": "0 3 2 1",
             "zmax": "4 5 6 7"}
    boundary = " ".join(f"{name} {{ {entries}; faces (({corners})); }}"
                        for (name, corners), entries in zip(faces.items(), patches))
    case.put("system/blockMeshDict", f"""vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
        blocks (hex (0 1 2 3 4 5 6 7) ({" ".join(map(str, cells))}) simpleGrading (1 1 1)); boundary ({boundary});""")
    case.put("system/controlDict", "startTime 0; stopAt endTime;")
    case.march(1, 1e-4)
    case.put("system/fvSchemes", """ddtSchemes { default Euler; } gradSchemes { default Gauss linear; }
        divSchemes { default Gauss linear; div(Ji,Ii_h) Gauss upwind; } laplacianSchemes { default Gauss linear corrected; }
        interpolationSchemes { default linear; } snGradSchemes { default corrected; }""")
    case.put("system/fvSolution", """solvers {
        "h.*" { solver PBiCGStab; preconditioner DILU; tolerance 1e-12; relTol 0; }
        Ii { solver PBiCGStab; preconditioner DILU; tolerance 1e-4; relTol 0; }
        "(rho|U|p_rgh|pcorr).*" { solver smoothSolver; smoother GaussSeidel; tolerance 1e9; relTol 0; } }
        PIMPLE { momentumPredictor no; pRefCell 0; pRefValue 1e5; }""")
    case.put("constant/g", "dimensions [0 1 -2 0 0 0 0]; value (0 0 0);", "uniformDimensionedVectorField")
    case.put("constant/turbulenceProperties", "simulationType laminar;")
    case.put("constant/thermophysicalProperties", """dpdt no;
        thermoType { type heRhoThermo; mixture pureMixture; transport const; thermo hConst; equationOfState rhoConst;
                     specie specie; energy sensibleEnthalpy; }
        mixture { specie { molWeight 29; } equationOfState { rho 1; } thermodynamics { Cp 1000; Hf 0; }
                  transport { mu 1e-12; Pr 1; } }""")
    case.put("constant/radiationProperties", "scatterModel none; sootModel none;")
    case.put("constant/boundaryRadiationProperties", '".*" { type lookup; emissivity 1; }')
    case.put_field("T", "0 0 0 1 0 0 0", temperature, f'".*" {{ {walls} }}')
    case.put_field("U", "0 1 -1 0 0 0 0", "(0 0 0)", '".*" { type noSlip; }')
    case.put_field("p", "1 -1 -2 0 0 0 0", 1e5, '".*" { type calculated; value uniform 1e5; }')
    case.put_field("p_rgh", "1 -1 -2 0 0 0 0", 1e5, '".*" { type zeroGradient; }')
    case.run("blockMesh")
    return case


def gray_gas(a, e=None, extra=0):
    return f"""absorptionEmissionModel constantAbsorptionEmission; constantAbsorptionEmissionCoeffs {{
        absorptivity [0 -1 0 0 0 0 0] {a}; emissivity [0 -1 0 0 0 0 0] {a if e is None else e};
        E [1 -1 -3 0 0 0 0] {extra}; }}"""


def tutorial(folder, name, coarsening=1):
    """One of OpenFOAM's, meshed with fewer cells along each edge."""
    case = FoamCase(shutil.copytree(TUTORIALS / name, folder))
    (case.folder / "0.orig").rename(case.folder / "0")
    case.add("system/controlDict", "#remove functions")
    case.replace("system/blockMeshDict", r"(hex\s*\([^)]*\)\s*\()([^)]*)",
                 lambda block: block[1] + " ".join(str(-(-int(n) // coarsening)) for n in block[2].split()))
    if name == SANDIA:
        case.run("chemkinToFoam", "chemkin/grimech30.dat", "chemkin/thermo30.dat", "chemkin/transportProperties",
                 "constant/reactionsGRI", "constant/thermo.compressibleGasGRI")
        case.add("constant/chemistryProperties", "chemistry off;")
    case.run("blockMesh")
    if name == SANDIA:
        case.run("setFields")
    if name in (POOL_2D, POOL_3D, COAL):
        case.run("topoSet")
    if name in (POOL_2D, POOL_3D):
        case.run("createPatch", "-overwrite")
    return case
