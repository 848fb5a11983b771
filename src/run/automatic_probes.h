/* Where the results peak, and other points that tell most about a solve. */
#ifndef MOLRAD_RUN_AUTOMATIC_PROBES_H
#define MOLRAD_RUN_AUTOMATIC_PROBES_H

#include "run/run.h"

/* The point of the gas with the largest |div q| that belongs to no wall cell. Where all do, those
 * on no wall stand in for them, and then any. */
bool find_peak_div_q(const struct run *run, size_t *peak, molrad_error *error);

/* The row with the largest magnitude in a column of the wall faces, periodic ones aside. */
size_t peak_face(const struct results *results, const char *column);

/* Gives the enclosure probes at those peaks, at the centre, and in the middle of each wall. */
bool pick_automatic_probes(struct run *run, const struct results *results, molrad_error *error);

#endif
