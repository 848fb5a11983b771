/* OpenFOAM's greyMeanAbsorptionEmission: κ = p Σ X a(T), with p in atm, and for each species
 * polynomials a of the fifth degree in T or 1/T. */
#ifndef MOLRAD_IO_OPENFOAM_GRAY_MEAN_H
#define MOLRAD_IO_OPENFOAM_GRAY_MEAN_H

#include "io/openfoam/case.h"

/* Those in radiationProperties, or NULL if it has another model, or takes species from a table. */
const struct foam_dictionary *foam_gray_mean_coefficients(const struct foam_dictionary *properties);

/* Adds amount × a(T) to each cell's sum. `species` has one species' entries. Needs
 * foam->temperatures. */
bool foam_gray_mean_add(const struct foam_case *foam, const struct foam_dictionary *species,
                        const double *amounts, double *sums);

#endif
