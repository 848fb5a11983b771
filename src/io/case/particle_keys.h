/* The keys under medium.particles. */
#ifndef MOLRAD_IO_CASE_PARTICLE_KEYS_H
#define MOLRAD_IO_CASE_PARTICLE_KEYS_H

#include "io/case/field_files.h"
#include "problem/medium.h"

/* Sets the kinds and their fields, and adds their spectra to those of the walls. */
bool particle_keys_read(struct files *files, struct problem *problem, molrad_error *error);

/* For each kind whose refractive index misses much of the spectrum that matters. */
bool particle_keys_warn_of_range(const struct problem *problem, const struct medium *medium,
                                 struct warnings *warnings, molrad_error *error);

#endif
