"""Fits the correlation in albdf_coefficients.c to the ALBDF tables of Pearson et al. (2014).

Usage: fit_albdf.py TABLES_FOLDER [OUTPUT]

ln(F / (1 - F)) is a cubic B-spline in ln C. Its coefficients are Chebyshev series in ln Tb, ln Tg,
the logarithm of the broadening pressure p (1 + b x) at mole fraction x, and x / (1 + b x), which
measures the species' own part in the broadening. albdf_fit.c evaluates it. The residuals are
weighted by what they do to an emissivity.
"""

import argparse
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solveh_banded  # type: ignore

Array = NDArray[np.float64]

PRESSURES = np.array([0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 50])  # atm
WATER_FRACTIONS = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1])
TEMPERATURES = np.linspace(300, 3000, 28)  # K
CROSS_SECTIONS = np.logspace(-4, 3, 71)  # m²/mol

COEFFICIENT_UNIT = 1e-3  # ALBDF_COEFFICIENT_UNIT
SPLINE_ORDER = 4
GAUSS_NEWTON_STEPS = 5
# Where F is 0 or 1 the residuals say nothing, and a pull of this weight keeps the logit bounded.
ANCHOR = 1e-5
DAMPING = 1e-3  # as in Levenberg's method


@dataclass(frozen=True)
class Form:
    """A species' broadening ratio b, and the number of terms along each axis."""

    name: str
    self_broadening: float
    fraction_terms: int
    pressure_terms: int
    gas_terms: int
    source_terms: int
    splines: int

    @property
    def fractions(self) -> Array:
        return WATER_FRACTIONS if self.self_broadening else np.zeros(1)


FORMS = [Form("h2o", 8.0, 2, 8, 7, 7, 26), Form("co2", 0.0, 1, 8, 10, 6, 38),
         Form("co", 0.0, 1, 8, 8, 6, 38)]


def read_tables(folder: Path, form: Form) -> Array:
    """1 - F on the axes (p and x, Tg, Tb, C), with what a curve lacks of 1 taken as transparent."""
    tables = []
    for pressure in PRESSURES:
        text = folder / f"{form.name}_p{str(pressure).replace('.', '_')}.txt"
        tables.append(np.array(text.read_text().split(), dtype=float) if text.exists()
                      else np.fromfile(text.with_suffix(".bin"), "<f4").astype(float))
    below = np.reshape(tables, (-1, TEMPERATURES.size, TEMPERATURES.size, CROSS_SECTIONS.size))
    above: Array = below[..., -1:] - below
    return above


def chebyshev(values: Array, terms: int) -> Array:
    """The polynomials at each value, over the values' range."""
    angles = np.arccos(np.interp(values, [values.min(), values.max()], [-1, 1]))
    basis: Array = np.cos(np.outer(angles, np.arange(terms)))
    return basis


def cubic_splines(count: int) -> Array:
    """Uniform B-splines at each cross-section."""
    places = np.linspace(1, count - 2, CROSS_SECTIONS.size)
    distance = np.abs(places[:, None] - np.arange(count))
    basis: Array = (np.maximum(2 - distance, 0)**3 - 4 * np.maximum(1 - distance, 0)**3) / 6
    return basis


def bases_of(form: Form) -> list[Array]:
    """For each axis of the tables, a matrix of points by terms."""
    pressure, fraction = (grid.ravel()
                          for grid in np.meshgrid(PRESSURES, form.fractions, indexing="ij"))
    widening = 1 + form.self_broadening * fraction
    mixture = (chebyshev(fraction / widening, form.fraction_terms)[:, :, None]
               * chebyshev(np.log(pressure * widening), form.pressure_terms)[:, None, :])
    return [mixture.reshape(pressure.size, -1), chebyshev(np.log(TEMPERATURES), form.gas_terms),
            chebyshev(np.log(TEMPERATURES), form.source_terms), cubic_splines(form.splines)]


def contract(tensor: Array, matrices: list[Array]) -> Array:
    """Sums each axis against the rows of its matrix."""
    for matrix in matrices:
        tensor = np.tensordot(tensor, matrix, (0, 0))
    return tensor


def least_squares(bases: list[Array], weights: Array, weighted_values: Array) -> Array:
    """The coefficients, from normal equations that are banded because the splines are local."""
    *series, splines = bases
    sizes = [basis.shape[1] for basis in series]
    block, count = int(np.prod(sizes)), splines.shape[1]
    products = [(basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1) for basis in series]
    diagonals, columns = np.ogrid[:SPLINE_ORDER * block, :block]
    band = np.zeros((SPLINE_ORDER * block, count * block), order="F")
    for i in range(count):
        overlaps = weights @ (splines[:, i:i + SPLINE_ORDER] * splines[:, i:i + 1])
        blocks = contract(overlaps, products).reshape(-1, *np.repeat(sizes, 2))
        blocks = blocks.transpose(0, 1, 3, 5, 2, 4, 6).reshape(-1, block)
        panel = np.zeros(((SPLINE_ORDER + 1) * block, block))
        panel[:len(blocks)] = blocks
        band[:, i * block:(i + 1) * block] = panel[diagonals + columns, columns]
    right = np.moveaxis(contract(weighted_values, bases), -1, 0)
    solution = solveh_banded(band, right.ravel(), overwrite_ab=True, lower=True, check_finite=False)
    return np.moveaxis(solution.reshape(right.shape), 0, -1)


def emissivities(above: Array) -> Array:
    """For each path whose moles per m² are the reciprocal of one of the cross-sections."""
    middles = np.sqrt(CROSS_SECTIONS[1:] * CROSS_SECTIONS[:-1])
    result: Array = np.diff(above) @ np.expm1(-middles[:, None] / CROSS_SECTIONS)
    return result


def importance() -> Array:
    """Of each pair of Tg and Tb. Those near each other set the emission, and the even grid has few
    points at the low temperatures, where the curves change fastest."""
    gas, source = np.meshgrid(TEMPERATURES, TEMPERATURES, indexing="ij")
    weight: Array = (1e6 / (gas * source))**0.25 * (1 + 2 * np.exp(-(np.log(gas / source) / 0.2)**2))
    return weight


def logits(bases: list[Array], coefficients: Array) -> Array:
    return contract(coefficients, [basis.T for basis in bases])


def share_above(logit: Array) -> Array:
    share: Array = 1 / (1 + np.exp(logit))
    return share


def fit(bases: list[Array], above: Array) -> Array:
    """Gauss-Newton steps from a linear fit of the logit. An error in F at a cross-section counts
    relative to the emissivity of the path for which that cross-section has unit optical depth."""
    emissivity = emissivities(above) + 1e-6
    pair_weights = importance()[..., None]
    bounded = np.clip(above, 1e-4 * emissivity, 1 - 1e-4)
    anchor = np.log(1 / bounded - 1)
    weights = (pair_weights * bounded * (1 - bounded) / emissivity)**2 + DAMPING
    coefficients = least_squares(bases, weights, weights * anchor)
    for _ in range(GAUSS_NEWTON_STEPS):
        logit = logits(bases, coefficients)
        share = share_above(logit)
        scale = pair_weights / np.maximum(emissivity, share)
        slope = scale * share * (1 - share)
        residual = scale * (share - above)
        # Where the fit is far off, the residual's own curvature shortens the step.
        weights = slope * (slope + np.abs(residual)) + DAMPING
        coefficients += least_squares(bases, weights, slope * residual + ANCHOR * (anchor - logit))
    return np.round(coefficients / COEFFICIENT_UNIT)


def report(form: Form, above: Array, logit: Array) -> str:
    """The errors of the curves as the library uses them: rising, and ending at 1."""
    fitted = np.minimum.accumulate(share_above(logit), axis=-1)
    fitted[..., -1] = 0
    same = np.arange(TEMPERATURES.size)
    exact = emissivities(above[:, same, same])
    errors = 100 * np.abs(emissivities(fitted[:, same, same]) / exact - 1)[exact > 1e-3]
    return (f"{form.name.upper()}: F is off by {np.std(fitted - above):.4f} rms and "
            f"{np.abs(fitted - above).max():.3f} at most; emissivities above 0.001 by "
            f"{errors.mean():.2f} % on average and {errors.max():.1f} % at most.")


def wrapped(text: str, indent: str) -> str:
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent)


def c_array(form: Form, coefficients: Array) -> str:
    numbers = [f"{int(value)}," for value in coefficients.ravel()]
    lines = wrapped(" ".join(numbers), "").replace(" ", "")
    return f"static const int32_t {form.name}[] = {{\n{lines}\n}};\n"


def c_source(arrays: list[str], reports: list[str]) -> str:
    forms = "".join(
        f"    {{{form.self_broadening}, {form.fraction_terms}, {form.pressure_terms}, "
        f"{form.gas_terms}, {form.source_terms}, {form.splines}, {form.name}}},\n" for form in FORMS)
    return "\n".join([
        "/* Generated by fit_albdf.py; do not edit. A correlation fitted to the tables of",
        " * Pearson, Webb, Solovjov and Ma, JQSRT 143 (2014) 100-110, which rest on HITEMP 2010.",
        " *", *(wrapped(line, " * ") for line in reports), " */",
        '#include "spectral/gas/slw/albdf_fit.h"\n', "/* clang-format off */", *arrays,
        f"const struct albdf_correlation albdf_correlations[ALBDF_SPECIES] = {{\n{forms}}};",
        "/* clang-format on */\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Fits the built-in ALBDF correlation.")
    parser.add_argument("tables", type=Path, help="the folder of h2o_p1_0.txt and the others")
    parser.add_argument("output", type=Path, nargs="?",
                        default=Path(__file__).with_name("albdf_coefficients.c"))
    arguments = parser.parse_args()
    arrays, reports = [], []
    for form in FORMS:
        above, bases = read_tables(arguments.tables, form), bases_of(form)
        coefficients = fit(bases, above)
        arrays.append(c_array(form, coefficients))
        reports.append(report(form, above, logits(bases, coefficients * COEFFICIENT_UNIT)))
        print(reports[-1], flush=True)
    arguments.output.write_text(c_source(arrays, reports), encoding="utf-8")


if __name__ == "__main__":
    main()
