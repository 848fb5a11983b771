"""Narrow gaps between symmetry planes or periodic sides converge in tens of sweeps."""

import math

from fixed_resolution import FixedResolutionTest
from meshes import HEXAHEDRA, PRISMS, QUADRILATERALS, TETRAHEDRA, geometry, mesh, moved, tilt
from support import sampled

SYMMETRY = {"type": "symmetry"}
GASES = [{"medium.absorption": 1e-4}, {"medium.absorption": 10}, {"medium.absorption": 1000}, {"medium.scattering": 10},
         {"medium.H2O": 0.2, "gas.model": "wsgg"}]
SOLVERS = [{"solver.method": "mol"}, {"solver.scheme": "step"}]


def mirrors(*names):
    return dict.fromkeys(names, SYMMETRY)


def periodic(name, partner):
    return {name: {"type": "periodic", "partner": partner}}


def case(shape, walls=None):
    return {"geometry": shape, "medium": {"temperature": 1500, "absorption": 0.1},
            "walls": {"all": {"temperature": 300, "emissivity": 0.8}, **(walls or {})}}


def box(size, points):
    return {"shape": "box", "size": size, "points": points}


class GapTest(FixedResolutionTest):
    def loss(self, problem, settings=None, most=30):
        summary = self.solve(problem, settings)
        self.assertTrue(summary["converged"])
        self.assertLessEqual(summary["solver"]["sweeps"], most)
        self.assertLess(summary["energy_imbalance"], 1e-5)
        self.assertFalse([text for text in summary["warnings"] if "nearest directions" in text])
        return summary["gas_loss"]


class Grids(GapTest):
    def test_a_thin_box_is_the_plane_box(self):
        probe = {"wall": "xmin", "at": [0, 0.5]}
        plane = self.solve({**case(box([1, 1], 21)), "probes": {"w": probe}})
        for points in 2, 4, 6:
            thin = self.solve({**case(box([1, 1, 0.001], [21, 21, points]), mirrors("zmin", "zmax")),
                               "probes": {"w": {**probe, "at": [0, 0.5, 0.0005]}}})
            self.assertLessEqual(thin["solver"]["sweeps"], 20)
            self.assert_close(thin["gas_loss"], 0.001 * plane["gas_loss"], 0.005)
            self.assert_close(thin["probes"]["w"]["incident_flux"], plane["probes"]["w"]["incident_flux"], 0.01)

    def test_the_width_does_not_matter(self):
        for settings in sampled(GASES + SOLVERS):
            for walls in mirrors("zmin", "zmax"), periodic("zmin", "zmax"):
                with self.subTest(settings, walls=walls):
                    narrow, wide = (self.loss(case(box([1, 1, width], [7, 7, 4]), walls), settings) for width in (0.001, 1))
                    self.assert_close(narrow, 0.001 * wide, 1e-4)

    def test_other_axes_shapes_and_two_gaps(self):
        def cylinder(width):
            return {"shape": "cylinder", "radius": 0.5, "length": width, "points": [11, 4]}

        for shape, walls, power in (
                (lambda width: box([width, 1, 1], [4, 7, 7]), mirrors("xmin", "xmax", "ymin"), 1),
                (lambda width: box([1, width], [11, 4]), periodic("ymin", "ymax"), 1),
                (cylinder, mirrors("bottom", "top"), 1),
                (lambda width: box([width, 1, 2 * width], [3, 11, 4]), mirrors("xmin", "xmax", "zmin", "zmax"), 2),
                (lambda width: box([width, 1, 2 * width], [3, 11, 4]), periodic("xmin", "xmax") | periodic("zmin", "zmax"), 2)):
            with self.subTest(shape(0.001), walls=walls):
                narrow, wide = (self.loss(case(shape(width), walls), most=50) for width in (0.001, 1))
                self.assert_close(narrow, 0.001**power * wide, 1e-4)

    def test_gas_that_varies_across_the_gap(self):
        """Between mirrors, half a period of it is half of a periodic gap."""
        gas = {"medium.temperature": "1200 + 500*x*cos(pi*z/0.01)", "medium.absorption": "2 + cos(pi*z/0.01)"}
        half = self.loss(case(box([1, 1, 0.01], [7, 7, 4]), mirrors("zmin", "zmax")), gas)
        self.assert_close(self.loss(case(box([1, 1, 0.02], [7, 7, 7]), periodic("zmin", "zmax")), gas), 2 * half, 1e-4)


class Meshes(GapTest):
    def test_a_thin_slab_is_its_plane(self):
        plane = self.loss(case(box([1, 1], 21)))
        for shape in (*(mesh("gap", cells=cells) for cells in (HEXAHEDRA, PRISMS, TETRAHEDRA)), mesh("gap", layers=5),
                      moved(tilt, "gap")):
            for walls in mirrors("front", "back"), periodic("front", "back"):
                with self.subTest(shape, walls=walls):
                    self.assert_close(self.loss(case(geometry(shape), walls)), 0.001 * plane, 0.005)

    def test_the_width_does_not_matter(self):
        for settings in sampled(GASES + SOLVERS):
            with self.subTest(settings):
                narrow, wide = (self.loss(case(geometry(mesh("gap", depth=depth)), mirrors("front", "back")), settings)
                                for depth in (0.001, 0.01))
                self.assert_close(narrow, 0.1 * wide, 1e-3)

    def test_two_gaps_and_a_section(self):
        narrow, wide = (self.loss(case(geometry(mesh("box", cells=HEXAHEDRA, ly=3 * width, lz=width)),
                                       mirrors("ymin", "ymax", "zmin", "zmax"))) for width in (0.001, 1))
        self.assert_close(narrow, 1e-6 * wide, 1e-3)
        narrow, wide = (self.loss(case(geometry(mesh("section", nr=8, nz=3, length=length, cells=QUADRILATERALS), axis="y"),
                                       mirrors("bottom", "top"))) for length in (0.001, 1))
        self.assert_close(narrow, 0.001 * wide, 1e-4)


class Sectors(GapTest):
    SIDES = mirrors("first", "last"), periodic("first", "last")

    def test_five_degrees_of_a_cylinder_are_its_section(self):
        """Also between two more mirrors, which make the cylinder endless."""
        for height, ends in (0.5, {}), (0.005, mirrors("bottom", "top")):
            section = geometry(mesh("section", length=height, nr=4, nz=4, cells=QUADRILATERALS), axis="y")
            for settings in sampled([{}] + GASES + SOLVERS[:1]):
                whole = self.loss(case(section, ends), settings)
                for sides in self.SIDES:
                    with self.subTest(settings, height=height, sides=sides):
                        sector = case(geometry(mesh("sector", sectors=72, n=4, height=height, inner=1e-3)), sides | ends)
                        self.assert_close(self.loss(sector, settings), whole / 72, 0.01)

    def test_a_flame_on_one_side(self):
        """A sector between mirrors is half of a periodic one whose gas is symmetric about its middle."""
        from_middle = f"(y*{math.cos(math.radians(5))} - x*{math.sin(math.radians(5))})"
        gas = {"medium.temperature": f"800 + 1000*exp(-({from_middle}/0.04)^2)", "medium.absorption": 3,
               "solver.quadrature": "3x9"}
        half, whole = (self.loss(case(geometry(mesh("sector", sectors=72, copies=copies, n=3, height=0.5)), sides), gas)
                       for copies, sides in zip((1, 2), self.SIDES))
        self.assert_close(whole, 2 * half, 0.005)

    def test_threads_and_tetrahedra(self):
        for sides in self.SIDES:
            sector = case(geometry(moved(tilt, "sector", sectors=72, size=0.1, height=0.5)), sides)
            self.assert_close(*(self.loss(sector, {"solver.threads": threads}, 15) for threads in (1, 2)), 1e-9)
