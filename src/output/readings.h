/* The results at points: probes, and the user's own values. */
#ifndef MOLRAD_OUTPUT_READINGS_H
#define MOLRAD_OUTPUT_READINGS_H

#include "output/results.h"

/* Fills the results' probes and comparisons, after results_create. Radiometers are left at 0. */
bool readings_create(struct arena *arena, const struct enclosure *enclosure,
                     struct results *results, molrad_error *error);

#endif
