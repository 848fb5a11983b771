/* The keys that make a wall spectral, specular or a window. */
#ifndef MOLRAD_IO_CASE_OPTICS_KEYS_H
#define MOLRAD_IO_CASE_OPTICS_KEYS_H

#include "io/case/field_files.h"
#include "io/case/wall_keys.h"

/* Gives the walls their optics, and the gas its list of material spectra. */
bool optics_keys_read(struct files *files, const struct optics_entries *entries,
                      struct problem *problem, molrad_error *error);

#endif
