/* A refractive index, in the YAML of refractiveindex.info (Polyanskiy 2024). */
#ifndef MOLRAD_IO_CASE_INDEX_FILE_H
#define MOLRAD_IO_CASE_INDEX_FILE_H

#include "base/warnings.h"
#include "problem/material_spectrum.h"

/* Fills the tables and their `max`. Where the file has no k, that is one row of 0. */
bool index_file_read(struct arena *arena, const char *path, struct material_spectrum *n,
                     struct material_spectrum *k, struct warnings *warnings, molrad_error *error);

#endif
