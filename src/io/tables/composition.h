/* Mole fractions from a table's species, which may be given by mole or by mass. */
#ifndef MOLRAD_IO_TABLES_COMPOSITION_H
#define MOLRAD_IO_TABLES_COMPOSITION_H

#include "io/tables/columns.h"

bool is_species(struct wanted_quantity quantity);

bool is_wanted(const struct dataset_request *request, const char *name);

/* What its name or else its unit says; unstated for anything but a species. */
enum fractions column_basis(const struct column *column);

/* Fills the dataset's values for each wanted species that the file holds. */
bool composition_read(struct table_reading *reading);

/* From the file, once composition_read has run, or from the case's keys. */
bool has_radiating_species(const struct table_reading *reading);

/* False for a column that only looks like a species, by its unit or its values. */
bool could_be_fraction(const struct table_reading *reading, const struct column *column,
                       struct wanted_quantity species);

/* Each row's molar mass from all the file's species, with N2 as the balance. */
struct row_mixture {
  double *molar_mass; /* kg/mol */
  enum fractions basis;
  double mean_gap; /* the mean fraction that the species leave out; 1 without species */
};

/* By mole or by mass, whichever is more complete. Species that cannot be read count as absent. */
bool mixture_find(const struct table_reading *reading, struct row_mixture *mixture);

/* Marks the mixture's columns as used for the molar mass. */
void mixture_use(const struct table_reading *reading, const struct row_mixture *mixture);

/* Turns the partial pressures that composition_read left into mole fractions. */
bool composition_divide_by_pressure(const struct table_reading *reading);

#endif
