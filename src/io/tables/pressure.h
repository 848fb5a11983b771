/* The absolute pressure of a table's gas: from a column that holds it, or from the density. */
#ifndef MOLRAD_IO_TABLES_PRESSURE_H
#define MOLRAD_IO_TABLES_PRESSURE_H

#include "io/tables/columns.h"

/* Fills the dataset's values of the wanted pressure, where the file leaves no doubt. The species
 * must have been read. */
bool pressure_read(const struct table_reading *reading, size_t index);

/* Sets `column` and `values`, in kg/m³, to NULL if the file has no density of an ideal gas. */
bool density_find(const struct table_reading *reading, const struct column **column,
                  const double **values);

/* The file's temperatures in K, even where a key overrides them. NULL if no column is clear. */
const double *file_temperatures(const struct table_reading *reading);

/* Whether the column shows the gas to be at 1 atm, the default. */
bool pressure_is_atmospheric(const struct table_reading *reading, const struct column *column);

/* Whether the file's density implies a pressure other than 1 atm. */
bool density_departs(const struct table_reading *reading);

/* Whether a pressure in Pa is within 2 % of 1 atm. */
bool is_about_one_atmosphere(double value);

#endif
