"""The cases of Çayan (2006)."""

from references import THESIS_CYLINDER, errors
from support import CASES, CommandTest
from thesis_slabs import COLD_WALL, FLUXES, LINE_BY_LINE

NOT_REPRODUCIBLE = [("3", "gray"), ("4", "wbck"), ("5", "slw")]  # see doc/validation.md


class Slabs(CommandTest):
    def fluxes(self, row, settings=None):
        summary = self.solve(CASES / f"thesis/slab-{row.case}.yaml",
                             {"gas.model": row.model, **(settings or {})})
        return {wall: summary["probes"][wall]["net_flux"] for wall in ("xmin", "xmax")}

    def assert_fluxes(self, fluxes, expected, relative, row):
        for flux, exact in zip(fluxes.values(), expected):
            self.assert_close(flux, exact, relative, row)

    def test_defaults_match_the_exact_calculation(self):
        for row in FLUXES:
            self.assert_fluxes(self.fluxes(row), row.exact, 0.001, row)

    def test_upwind3_matches_the_exact_calculation(self):
        settings = {"geometry.points": 101, "solver.quadrature": "S8", "solver.scheme": "upwind3", "solver.estimate": False}
        for row in FLUXES:
            self.assert_fluxes(self.fluxes(row, settings), row.exact,
                               0.025 if row.model == "gray" else 0.005, row)

    def test_at_the_thesis_resolution(self):
        for row in FLUXES:
            order, points, upwind, gases = row.resolution
            fluxes = self.fluxes(row, {"geometry.points": points, "solver.quadrature": f"S{order}",
                                       "solver.scheme": f"upwind{upwind}", "gas.gray_gases": gases, "solver.estimate": False})
            # Next to the wall, upwind3 differs from the thesis's form.
            self.assert_fluxes(fluxes, row.coarse, 1e-4 if upwind == 2 else 0.005, row)
            if (row.case, row.model) not in NOT_REPRODUCIBLE:
                tolerance = {"gray": 0.1, "slw": 0.025, "wbck": 0.05 if row.case == "8" else 0.03}
                self.assert_close(fluxes[COLD_WALL.get(row.case, "xmax")], row.printed,
                                  tolerance[row.model], row)

    def test_slw_is_near_line_by_line(self):
        for row in FLUXES:
            if row.model == "slw":
                self.assert_close(self.fluxes(row)[COLD_WALL.get(row.case, "xmax")],
                                  LINE_BY_LINE[row.case], {"4": 0.12, "5": 0.06}.get(row.case, 0.04))

    def test_parametric_study(self):
        for water, temperature, model, flux, div_q in [
                (0.1, 1000, "gray", 3076.2, 61328), (0.1, 1000, "slw", 2317.1, 42172),
                (1, 1000, "gray", 13872, 2.7190e5), (1, 1000, "slw", 12314, 1.9102e5),
                (0.1, 2000, "gray", 19585, 3.9127e5), (0.1, 2000, "slw", 11555, 2.2562e5),
                (1, 2000, "gray", 117240, 2.3258e6), (1, 2000, "slw", 89232, 1.6263e6)]:
            probes = self.solve(CASES / "thesis/slab-parametric.yaml", {
                "medium.H2O": water, "medium.temperature": temperature, "gas.model": model})["probes"]
            self.assert_close(probes["xmin"]["net_flux"], flux, 0.001)
            self.assert_close(probes["centre"]["div_q"], div_q, 0.001)


class Cylinder(CommandTest):
    def test_within_3_percent_of_monte_carlo(self):
        for model, expected in THESIS_CYLINDER.items():
            for scheme in ("linear", "upwind3"):
                summary = self.solve(CASES / "thesis/cylinder.yaml",
                                     {"gas.model": model, "solver.scheme": scheme})
                self.assertLess(max(map(abs, errors(summary, expected))), 0.03, (model, scheme))
