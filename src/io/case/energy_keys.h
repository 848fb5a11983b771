/* The `energy` keys, and solver.convection. */
#ifndef MOLRAD_IO_CASE_ENERGY_KEYS_H
#define MOLRAD_IO_CASE_ENERGY_KEYS_H

#include "io/case/field_files.h"

/* `usual` is the method's default for convection. The medium must have been read. */
bool energy_keys_read(struct files *files, enum convection_scheme usual, struct problem *problem,
                      molrad_error *error);

#endif
