/* A few sums over an enclosure's fields, by which to tell that they have moved. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_FIELD_SUMMARY_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_FIELD_SUMMARY_H

#include "spectral/gas/grouped_k/state_measures.h"

/* The amount of each absorber, the gas's emission, and the walls' emissivity and emission. */
enum { SUMMARY_KINDS = ABSORBER_COUNT + 3, SUMMARY_PARTS = 16 };

struct field_summary {
  double sums[SUMMARY_PARTS][SUMMARY_KINDS]; /* over equal runs of vertices, or of wall corners */
};

struct field_summary field_summary_of(const struct space *space, const struct medium *medium);

/* Whether a fifth of any kind has come, gone or changed place: about 5 % in temperature. */
bool fields_have_moved(const struct field_summary *before, const struct field_summary *now);

#endif
