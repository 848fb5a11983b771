/* The k-distribution of a Malkmus band. The ratio y of κ to the band's mean depends only on the
 * cumulative fraction g, and on the line overlap β = 2 γ/δ. */
#ifndef MOLRAD_SPECTRAL_GAS_NARROW_BAND_MALKMUS_H
#define MOLRAD_SPECTRAL_GAS_NARROW_BAND_MALKMUS_H

#include "base/arena.h"
#include "base/constants.h"
#include "base/octaves.h"

/* Beyond these, a band is as good as clear, or gray. */
#define MALKMUS_MIN_OVERLAP 0x1p-20
#define MALKMUS_MAX_OVERLAP 0x1p20

/* Each octave of β has 16 rows. Straight lines between them are good to about 1e-4. */
enum { MALKMUS_ROW_BITS = 4 };

/* A quadrature over g. Each row has a value for every point, with zeros on both sides: a vector
 * that overlaps a row is zero in the lanes outside it. */
struct malkmus_rule {
  size_t points, stride;
  const double *weights; /* one row; they sum to 1 */
  const double *ratios;  /* y, in a row for each β */
};

/* Both kinds cluster their points towards g = 1, where y rises steeply. */
enum malkmus_points {
  MALKMUS_HALF_GAUSS, /* the positive half of a Gauss-Legendre rule */
  /* Gauss's rule in v, with g = 1 - (1 - v^1.125)^2.5, scaled so that y has the mean 1. With these
   * powers, the absorptance has no bias over overlaps from 0.03 up. */
  MALKMUS_GRADED,
};

bool malkmus_rule_create(struct arena *arena, size_t points, enum malkmus_points kind,
                         struct malkmus_rule *rule, molrad_error *error);

/* The row at or below an overlap, and the fraction of the way to the next. */
static inline size_t
malkmus_row(double overlap, double *fraction)
{
  const struct interval at =
      octave_interval(clamp(overlap, MALKMUS_MIN_OVERLAP, MALKMUS_MAX_OVERLAP), MALKMUS_ROW_BITS);
  *fraction = at.fraction;
  return at.row - octave_interval(MALKMUS_MIN_OVERLAP, MALKMUS_ROW_BITS).row;
}

#endif
