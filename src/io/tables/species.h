/* The molar mass of a species, from the formula in its name. */
#ifndef MOLRAD_IO_TABLES_SPECIES_H
#define MOLRAD_IO_TABLES_SPECIES_H

#include <stdbool.h>

/* In g/mol, or 0 if the name is no formula. Letter case is ignored, and so are the marks that
 * mechanisms give to isomers and excited states, as in nC7H16, C4H8-1, CH2(S) and OH*. */
double species_molar_mass(const char *name);

/* A fraction below which an absorber without data draws no warning. */
#define TRACE_FRACTION 2e-3

/* Whether it absorbs, though no gas model has data for it. */
bool species_lacks_data(const char *formula);

#endif
