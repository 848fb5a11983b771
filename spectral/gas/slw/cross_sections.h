/* The cross-sections that divide the spectrum into the gray gases of slw and wbck. */
#ifndef MOLRAD_SPECTRAL_GAS_SLW_CROSS_SECTIONS_H
#define MOLRAD_SPECTRAL_GAS_SLW_CROSS_SECTIONS_H

#include "problem/medium.h"

/* Gas j of 1 to `gases` spans the rungs j - 1 to j, and absorbs as at j - ½. Gas 0 is clear and
 * takes all below rung 0; the last gas also takes all above it. */
struct ladder {
  size_t gases;
  bool with_carbon_dioxide;
};

/* ln of the cross-section in m²/mol (Çayan 2006, section 3.1.2). */
static inline double
ladder_log(struct ladder ladder, double rung)
{
  const double min = 3e-5;
  const double max = ladder.with_carbon_dioxide ? 120.0 : 60.0;
  return log(min) + log(max / min) * rung / (double)ladder.gases;
}

#endif
