/* Reads a share between 0 and 1 over wavelength or wavenumber, from a user's table. */
#ifndef MOLRAD_IO_TABLES_SPECTRUM_TABLE_H
#define MOLRAD_IO_TABLES_SPECTRUM_TABLE_H

#include "io/tables/dataset.h"
#include "problem/material_spectrum.h"

struct spectrum_request {
  const char *path;
  const char *quantity; /* emissivity or transmissivity */
  const char *unit;     /* of the wavelength or wavenumber, if the case gives it; else NULL */
};

/* Fills the spectrum's table and its max. The dataset gets only what a summary tells of it. */
bool spectrum_table_read(struct arena *arena, const struct spectrum_request *request,
                         struct material_spectrum *spectrum, struct dataset *dataset,
                         molrad_error *error);

#endif
