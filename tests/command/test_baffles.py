"""A thermal baffle between two plates: its two faces share one energy balance."""

from meshes import geometry, mesh
from support import SIGMA, CommandTest

HOT, COLD = 773.15, 293.15


class Shield(CommandTest):
    def solve_shield(self, shield, emissivity=1, **keys):
        return self.solve({
            "geometry": geometry(mesh("shield")), "medium": {"temperature": COLD},
            "walls": {"hot": {"temperature": HOT, "emissivity": emissivity}, "ends": {"type": "symmetry"},
                      "cold": {"temperature": COLD, "emissivity": emissivity}, "shield": shield},
            "probes": {"shield": {"wall": "shield", "at": [0.4, 0.5]}}, **keys})

    def test_a_radiation_shield(self):
        """Between black plates it passes half of ε σ (T₁⁴ − T₂⁴), which is 4762 W/m. On a mesh, the
        directions' half moment changes an emissivity by about 0.1 %."""
        summary = self.solve_shield({"heat_flux": 0, "emissivity": 0.48})
        self.assert_close(summary["walls"]["cold"]["net_power"], 0.24 * SIGMA * (HOT**4 - COLD**4), 0.005)
        self.assert_close(summary["probes"]["shield"]["temperature"], (0.5 * (HOT**4 + COLD**4))**0.25, 1e-3)

    def test_a_shield_of_quadrilaterals_has_one_temperature(self):
        summary, _, rows = self.solve_tables({
            "geometry": geometry(mesh("shield-slab", layers=3, depth=1)), "medium": {"temperature": COLD},
            "walls": {"hot": {"temperature": HOT}, "cold": {"temperature": COLD}, "boundary": {"type": "symmetry"},
                      "shield": {"heat_flux": 0, "emissivity": 0.48}}})
        self.assertNotIn("solved_as", summary["solver"])
        self.assert_close(summary["walls"]["cold"]["net_power"], -summary["walls"]["hot"]["net_power"], 1e-4)
        for row in rows:
            if row["wall"] == "shield":
                self.assert_close(row["temperature"], (0.5 * (HOT**4 + COLD**4))**0.25, 1e-4)

    def test_a_cooled_shield_loses_its_flux_on_both_sides(self):
        summary = self.solve_shield({"heat_flux": 2000})
        self.assert_close(summary["probes"]["shield"]["temperature"],
                          (0.5 * (HOT**4 + COLD**4) - 2000 / SIGMA)**0.25, 1e-3)

    def test_conduction_passes_through_it(self):
        """Without radiation the flux is k ΔT/L, also at the end of a long transient."""
        for energy in ({"solve": "steady"}, {"solve": "transient", "duration": 10, "volumetric_heat_capacity": 1}):
            summary = self.solve_shield({"heat_flux": 0, "emissivity": 0}, 1e-9, energy={"conductivity": 2, **energy},
                                        solver={"estimate": False})
            self.assert_close(summary["walls"]["cold"]["total_power"], 2 * (HOT - COLD), 1e-3)
            self.assert_close(summary["probes"]["shield"]["temperature"], 0.5 * (HOT + COLD), 1e-3)

    def test_radiation_and_conduction_together(self):
        """In clear gas the two add up on each side, which gives one equation for the shield's temperature."""
        def flux(hotter, colder):
            return 0.5 * SIGMA * (hotter**4 - colder**4) + 10 * (hotter - colder) / 0.5
        low, high = COLD, HOT
        while high - low > 1e-6:
            middle = 0.5 * (low + high)
            low, high = (middle, high) if flux(HOT, middle) > flux(middle, COLD) else (low, middle)
        summary = self.solve_shield({"heat_flux": 0, "emissivity": 0.5}, energy={"solve": "steady", "conductivity": 10})
        self.assert_close(summary["walls"]["cold"]["total_power"], flux(low, COLD), 1e-3)
