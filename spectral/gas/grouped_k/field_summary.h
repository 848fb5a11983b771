/* Coarse integrals of an enclosure's fields, which show when to check the gray gases again. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_FIELD_SUMMARY_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_FIELD_SUMMARY_H

#include "spectral/gas/grouped_k/state_measures.h"

/* The amount of each absorber, the gas's emission, and the walls' emissivity and emission. */
enum { SUMMARY_KINDS = ABSORBER_COUNT + 3, SUMMARY_PARTS = 16 };

struct field_summary {
  double sums[SUMMARY_PARTS][SUMMARY_KINDS]; /* over equal runs of points, or of wall corners */
};

struct field_summary field_summary_of(const struct space *space, const struct medium *medium);

/* Whether any kind has changed by over 20 % in the L1 norm, which is about 5 % in temperature. */
bool fields_have_changed(const struct space *space, const struct field_summary *before,
                         const struct field_summary *now);

#endif
