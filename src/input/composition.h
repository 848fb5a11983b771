/* Mole fractions from a table's species, which may be given by mole or by mass. */
#ifndef MOLRAD_INPUT_COMPOSITION_H
#define MOLRAD_INPUT_COMPOSITION_H

#include "input/columns.h"

bool is_species(struct wanted_quantity quantity);

/* What its name or else its unit says; unstated for anything but a species. */
enum fractions column_basis(const struct column *column);

/* Fills the dataset's values for each wanted species that the file holds. */
bool composition_read(const struct reading *reading);

#endif
