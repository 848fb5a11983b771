"""Particles and droplets, against a Mie series of the test's own, gray scattering, and Monte Carlo."""

import cmath
import json
import math
from statistics import NormalDist

from meshes import HYBRID, geometry, mesh
from real_walls import spectrum, two_bands
from support import CASES, SHARED_DATA, SIGMA, CommandTest, long_running, molrad, needs_data, sampled, set_flags

C2 = 14387.77  # µm K
ASH = {"refractive_index": str(CASES / "particles/ash.yml"), "diameter": "5 um", "distribution": "log-normal", "spread": 1.8}
CHAR = {"refractive_index": [2, 0.8], "diameter": "20 um"}


def mie(m, x):
    """Q_abs, Q_sca and g, by upward recurrences. They are stable enough for small Im m x."""
    def riccati(z, first, second, count):
        values = [first, second]
        for n in range(count):
            values.append((2 * n + 1) / z * values[-1] - values[-2])
        return [(values[n + 1], values[n] - n / z * values[n + 1]) for n in range(1, count + 1)]

    count = int(x + 4 * x**(1 / 3) + 1.5)
    inner = riccati(m * x, cmath.cos(m * x), cmath.sin(m * x), count)
    outer = riccati(x, cmath.exp(1j * x), -1j * cmath.exp(1j * x), count)
    a, b = ([(u * p * dxi.real - v * xi.real * dp) / (u * p * dxi - v * xi * dp) for (p, dp), (xi, dxi) in zip(inner, outer)] + [0]
            for u, v in ((m, 1), (1, m)))
    extinction = scattering = forward = 0
    for i, n in enumerate(range(1, count + 1)):
        extinction += (2 * n + 1) * (a[i] + b[i]).real
        scattering += (2 * n + 1) * (abs(a[i])**2 + abs(b[i])**2)
        forward += (n * (n + 2) / (n + 1) * (a[i] * a[i + 1].conjugate() + b[i] * b[i + 1].conjugate()).real
                    + (2 * n + 1) / (n * (n + 1)) * (a[i] * b[i].conjugate()).real)
    return 2 / x**2 * (extinction - scattering), 2 / x**2 * scattering, 2 * forward / scattering


def planck_bands(temperature, count):
    """Wavelengths in µm, each with its share of a blackbody's emission."""
    energies = [14 * (i + 0.5) / count for i in range(count)]
    weights = [e**3 / math.expm1(e) for e in energies]
    return [(C2 / (e * temperature), w / sum(weights)) for e, w in zip(energies, weights)]


def slab(particles, temperature=1200, walls=0, **medium):
    return {"geometry": {"shape": "slab", "length": 1}, "medium": {"temperature": temperature, "particles": particles} | medium,
            "walls": {"all": {"temperature": walls}}, "solver": {"estimate": False}}


class Particles(CommandTest):
    def planck_mean(self, particles, temperature=1200):
        """1/m"""
        return self.solve_tables(slab({"p": particles}, temperature))[1][0]["emission"] / (4 * SIGMA * temperature**4)

    def flux(self, case, settings=None):
        return self.solve(case, settings)["walls"]["xmax"]["net_power"]

    def test_small_spheres_absorb_as_soot_does(self):
        n, k = 1.57, 0.56
        constant = 36 * math.pi * n * k / ((n * n - k * k + 2)**2 + (2 * n * k)**2)
        soot = slab({}, "900 + 800*x", soot="1e-6*x", H2O=0.1) | {"gas": {"soot_constant": constant}}
        spheres = slab({"s": {"refractive_index": [n, k], "diameter": "2 nm", "volume_fraction": "1e-6*x"}}, "900 + 800*x", H2O=0.1)
        self.assert_close(self.flux(spheres, {"gas.model": "snbck"}), self.flux(soot, {"gas.model": "snbck"}), 2e-3)
        self.assert_close(self.flux(spheres), self.flux(soot, {"gas.model": "snbck"}), 0.01)

    def test_each_distribution_has_its_planck_mean(self):
        """The sizes are the quantiles of the mass."""
        shares = [(i + 0.5) / 60 for i in range(60)]
        for keys, diameters in (({}, [2]),
                                ({"distribution": "log-normal", "spread": 1.7}, [2 * 1.7**NormalDist().inv_cdf(p) for p in shares]),
                                ({"distribution": "rosin-rammler", "spread": 2}, [2 * (-math.log(1 - p))**0.5 for p in shares])):
            expected = sum(share * 1.5 * mie(1.5 + 0.05j, math.pi * d / wavelength)[0] / d
                           for wavelength, share in planck_bands(1200, 30) for d in diameters) / len(diameters)
            found = self.planck_mean({"refractive_index": [1.5, 0.05], "diameter": "2 um", "mass_loading": "2 g/m3", "density": 2000} | keys)
            self.assert_close(found, expected, 0.01, keys)

    def test_large_drops_absorb_what_fresnel_lets_in(self):
        self.assert_close(self.planck_mean({"refractive_index": [1.5, 0.005], "diameter": "10 mm", "volume_fraction": 1e-3}),
                          0.15 * (1 - 0.0918), 0.015)

    @long_running
    def test_a_cold_cloud_passes_what_gray_clouds_do_at_each_wavelength(self):
        for index, diameter, fraction in (1.5 + 0j, 0.6, 6e-6), (1.4 + 0.02j, 3, 4e-6):
            walls = {"walls.xmin.temperature": 1500}
            expected = 0
            for wavelength, share in planck_bands(1500, 28):
                absorption, scattering, g = mie(index, math.pi * diameter / wavelength)
                area = 1.5e6 * fraction / diameter
                expected += share * self.flux(slab({}, 0, absorption=max(area * absorption, 0), scattering=area * scattering, asymmetry=g), walls)
            cloud = {"refractive_index": [index.real, index.imag], "diameter": diameter * 1e-6, "volume_fraction": fraction}
            for settings in {}, {"gas.model": "snbck"}, {"solver.method": "mol"}:
                self.assert_close(self.flux(slab({"p": cloud}, 0), walls | settings), expected, 0.02, (index, settings))

    def test_particles_alone_radiate_at_their_own_temperature(self):
        char = CHAR | {"volume_fraction": 1e-5}
        self.assert_close(self.flux(slab({"c": char | {"temperature": 1700}}, 500)), self.flux(slab({"c": char}, 1700)), 5e-3)

    def test_two_halves_of_a_cloud_are_the_whole(self):
        halves = {"a": ASH | {"volume_fraction": "4e-6*x"}, "b": ASH | {"volume_fraction": "4e-6*(1 - x)"}}
        settings = {"gas.model": "snbck", "geometry.points": 21}
        self.assert_close(self.flux(slab(halves), settings), self.flux(slab({"a": ASH | {"volume_fraction": 4e-6}}), settings), 1e-4)

    def enclosure(self, shape, gas, particles, walls):
        return {"geometry": shape, "solver": {"estimate": False, "quadrature": "S4", "tolerance": 1e-8}, "gas": {"gray_gases": 8},
                "medium": {"temperature": gas, "H2O": 0.1, "soot": 1e-7, "scattering": 0.3,
                           "particles": {"ash": ASH | {"volume_fraction": "4e-6*(1 + z)"},
                                         "char": CHAR | {"volume_fraction": 3e-6, "temperature": particles}}},
                "walls": {"all": {"temperature": walls, "emissivity": two_bands(3, 0.3, 0.6), "specular": 0.5,
                                  "transmissivity": two_bands(4, 0.3, 0)}}}

    def test_equilibrium_and_the_energy_balance_hold_with_everything_on(self):
        for shape in sampled([{"shape": "cylinder", "radius": 0.5, "length": 1, "points": [5, 5]},
                              {"shape": "box", "size": [1, 1, 1], "points": [4, 4, 4]}, geometry(mesh("box", cells=HYBRID, n=3))]):
            summary, field, _ = self.solve_tables(self.enclosure(shape, 1100, 1100, 1100), {"walls.all.surroundings_temperature": 1100})
            self.assertLess(max(abs(row["div_q"] / row["emission"]) for row in field), 1e-5, shape)
            summary = self.solve(self.enclosure(shape, "900 + 600*z", 1800, 500), {"medium.temperature_rms": 150})
            self.assertLess(abs(summary["energy_imbalance"]), 1e-5, shape)

    def test_a_balance_finds_the_temperature_at_which_thin_particles_lose_their_heat(self):
        char = CHAR | {"volume_fraction": 1e-9}
        source = 4 * SIGMA * 1200**4 * self.planck_mean(char)
        field = self.solve_tables(slab({"c": char}, 700), {"energy.solve": "steady", "energy.heat_source": source})[1]
        self.assert_close(field[len(field) // 2]["temperature"], 1200, 1e-3)

    @long_running
    def test_monte_carlo_agrees(self):
        on_mesh = self.enclosure(geometry(mesh("box", cells=HYBRID, n=5)), "1000 + 500*z", 1700, 600)
        del on_mesh["gas"], on_mesh["solver"]
        on_mesh["probes"] = {"wall": {"wall": "xmin", "at": [0, 0.5, 0.5]}}
        for path in CASES / "particles/boiler.yaml", self.write(on_mesh):
            done = molrad("check", path, "--json", *set_flags({"check.standard_error": "0.6%", "solver.estimate": False}))
            self.assertEqual(done.returncode, 0, done.stderr)
            for name, probe in json.loads(done.stdout)["probes"].items():
                check = probe["check"].get("net_flux") or probe["check"]["div_q"]
                self.assert_close(check["solver"], check["value"], 0.03, name)

    def test_amounts_and_temperatures_come_from_a_table(self):
        self.write("x,T (K),X_H2O,mass loading (g/m3),T_particle (°C)\n0,1000,0.1,0,1226.85\n1,1000,0.1,20,1226.85\n", "t.csv")
        char = CHAR | {"density": "1 g/cm3"}
        case = slab({"c": char | {"mass_loading": {"file": "t.csv"}, "temperature": {"file": "t.csv"}}}, None, file="t.csv")
        del case["medium"]["temperature"]
        summary = self.solve(case)
        self.assert_close(summary["medium"]["particles.c.mass_loading"]["most"], 0.02, 0.05)
        self.assert_close(summary["walls"]["xmax"]["net_power"],
                          self.flux(slab({"c": char | {"mass_loading": "0.02*x", "temperature": 1500}}, 1000, H2O=0.1)), 0.01)

    def test_a_temperature_of_0_in_a_file_is_not_interpolated(self):
        self.write("x,volume_fraction,T_particle\n0,0,0\n0.5,1e-5,1900\n1,0,0\n", "t.csv")
        expected = self.flux(slab({"c": CHAR | {"volume_fraction": "1e-5*(1 - abs(2*x - 1))", "temperature": 1900}}))
        case = slab({"c": CHAR | {"volume_fraction": {"file": "t.csv"}}})
        self.assert_refused(molrad("run", self.write(case)), "has the column 'T_particle'")
        summary = self.solve(case, {"medium.particles.c.temperature": {"file": str(self.folder / "t.csv")}})
        self.assert_close(summary["walls"]["xmax"]["net_power"], expected, 0.005)
        self.assertEqual(summary["warnings"], [])

    def test_nor_is_it_averaged_from_the_cells_of_another_mesh(self):
        def flux(empty):
            path = self.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 0.5 0 0\n3 1 0 0\n4 0 1 0\n5 0.5 1 0\n6 1 1 0\n"
                              "$EndNodes\n$Elements\n2\n1 3 2 0 1 1 2 5 4\n2 3 2 0 1 2 3 6 5\n$EndElements\n"
                              f'$ElementData\n1\n"T_particle"\n1\n0\n3\n0\n1\n2\n1 {empty}\n2 1900\n$EndElementData\n', "t.msh")
            char = CHAR | {"volume_fraction": "1e-5*max(0, 2*x - 1)", "temperature": {"file": str(path)}}
            return self.flux(slab({"c": char}) | {"geometry": {"shape": "box", "size": [1, 1], "points": [9, 3]}})

        self.assert_close(flux(0), flux(1900), 0.005)

    def test_dense_clouds_and_short_spectra_are_named(self):
        short = {"walls.xmin.temperature": 2000, "walls.xmin.emissivity": spectrum((8, 0.9), (14, 0.8))}
        warnings = " ".join(self.solve(slab({"c": CHAR | {"volume_fraction": 0.02, "diameter": "5 mm"}}), short)["warnings"])
        self.assertIn("fill up to 2 %", warnings)
        self.assertIn("walls.xmin.emissivity is known from 8 to 14 µm, and 98 %", warnings)
        for header, message in ("from (um),to (um),emissivity", "each band as two rows"), ("wl,n,k", "no column holds"):
            flags = set_flags({"walls.xmin.emissivity": spectrum((1, 4, 0.3), (4, 9, 0.9), header=header)})
            self.assert_refused(molrad("run", self.write(slab({})), *flags), message)

    def index_file(self, *entries):
        text = "".join(f"  - type: {kind}\n" + "".join(f"    {line}\n" for line in lines) for kind, *lines in entries)
        return str(self.write(f"REFERENCES: |\n    <i>Synthetic</i>\nDATA:\n{text}", "index.yml"))

    def test_every_form_of_an_index_file_reads_as_its_numbers(self):
        """Each formula gives n = 1.5 at 2 µm, and its range is so short that this holds everywhere."""
        cloud = {"diameter": "2 um", "volume_fraction": 1e-6}
        expected = self.planck_mean(cloud | {"refractive_index": [1.5, 0.05]})
        k = ("tabulated k", "data: |", "  1 5E-2", "  9 0.05")
        formulas = ("0.25 0.75 1", "0.25 0.5 2", "1.25 0.25 2", "1 0.375 2 1 1 0.25 1 2 1 0.125 2", "1 2 -2", "0.25 0.25 1.25",
                    "0.9 0.3972 1.5776784 0.025 0.00625 0.003125", "0.0941176 0.075 1 0.025", "1.5 1 2 0.5 1 1")
        for entries in sampled([[("tabulated nk", "data: |", "  9 1.5 0.05", "", "  1\t1.5 0.05")], [("tabulated n", "data: |", "  1 1.5"), k],
                                *([(f"formula {i + 1}", "wavelength_range: 1.99999 2.00001", f"coefficients: {each}"), k] for i, each in enumerate(formulas))]):
            self.assert_close(self.planck_mean(cloud | {"refractive_index": self.index_file(*entries)}), expected, 1e-4, entries)

    @needs_data("optical_constants")
    @long_running
    def test_the_database_files_are_read_and_short_ones_are_named(self):
        for path in (SHARED_DATA / "optical_constants").glob("*.yml"):
            summary = self.solve(slab({"p": {"refractive_index": str(path), "diameter": "3 um", "volume_fraction": 1e-6}}, 1500))
            self.assertTrue(0 < summary["walls"]["xmax"]["net_power"] < SIGMA * 1500**4, path)
            if path.stem in ("kaolinite_Querry", "water_Hale"):
                self.assertEqual("lies outside" in " ".join(summary["warnings"]), path.stem != "water_Hale")

    def test_mistakes(self):
        case = self.write(slab({"c": CHAR | {"volume_fraction": 1e-6}}))
        for settings, message in (({"refractive_index": [1.5, -0.1]}, "an absorbing k is positive"),
                                  ({"refractive_index": 1.5}, "expected [n, k]"),
                                  ({"refractive_index": str(self.write("wl,n\n1,1.5\n", "n.csv"))}, "Full database record"),
                                  ({"refractive_index": self.index_file(("tabulated nk", "data: |", "  1 1.5"))}, "row 1"),
                                  ({"diameter": 20}, "expected 1e-09 to 0.02 m"),
                                  ({"spread": 2}, "needs a distribution"),
                                  ({"distribution": "log-normal", "spread": 0.4}, "geometric standard deviation"),
                                  ({"mass_loading": 1}, "either volume_fraction"),
                                  ({"volume_fraction": "1e-6*(0.5 - x) - 5e-7"}, "expected 0 to 0.1")):
            flags = set_flags({f"medium.particles.c.{key}": value for key, value in settings.items()})
            self.assert_refused(molrad("run", case, *flags), "medium.particles.c", message)
        for settings, message in (({"gas.model": "wsgg"}, "grouped-k"), ({"solver.method": "dtm"}, "take particles"),
                                  ({"medium.particles.c.temperature": 900, "energy.solve": "steady"}, "one temperature")):
            self.assert_refused(molrad("run", case, *set_flags(settings)), message)
