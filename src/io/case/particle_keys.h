/* The keys under medium.particles. */
#ifndef MOLRAD_IO_CASE_PARTICLE_KEYS_H
#define MOLRAD_IO_CASE_PARTICLE_KEYS_H

#include "io/case/field_files.h"

/* Sets the kinds and their fields, and adds their spectra to those of the walls. */
bool particle_keys_read(struct files *files, struct problem *problem, molrad_error *error);

#endif
