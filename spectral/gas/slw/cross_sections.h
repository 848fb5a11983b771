/* The cross-sections that divide the spectrum into the gray gases of slw and wbck. */
#ifndef MOLRAD_SPECTRAL_GAS_SLW_CROSS_SECTIONS_H
#define MOLRAD_SPECTRAL_GAS_SLW_CROSS_SECTIONS_H

#include "problem/medium.h"

/* Levels at equal steps of ln C. Gas j of 1 to `gases` spans the levels j - 1 to j, and absorbs as
 * at j - ½. Gas 0 is clear and takes all below level 0; the last takes all above its own. */
struct log_grid {
  size_t gases;
  bool with_carbon_dioxide;
};

/* ln of the cross-section in m²/mol (Çayan 2006, section 3.1.2). */
static inline double
log_grid_at(struct log_grid grid, double level)
{
  const double min = 3e-5;
  const double max = grid.with_carbon_dioxide ? 120.0 : 60.0;
  return log(min) + log(max / min) * level / (double)grid.gases;
}

#endif
