/* The distribution of the absorption coefficient in a band of Malkmus's model. Its ratio y to the
 * band's mean depends only on the share g of the band that absorbs less, and on the lines' overlap
 * β = 2 γ/δ. */
#ifndef MOLRAD_SPECTRAL_MALKMUS_H
#define MOLRAD_SPECTRAL_MALKMUS_H

#include <stdint.h>
#include <string.h>

#include "base/arena.h"
#include "base/constants.h"

/* Beyond these, a band is as good as clear, or gray. */
#define MALKMUS_LEAST_OVERLAP 0x1p-20
#define MALKMUS_MOST_OVERLAP 0x1p20

/* Each octave of β has 16 rows at equal steps, so a double's leading bits are the row and the
 * others the way to the next. Straight lines between rows are good to about 1e-4. */
enum { MALKMUS_FRACTION_BITS = 52 - 4 };

/* A quadrature over g. Each row has a value for every point, with zeros on both sides: a vector
 * that overlaps a row is zero in the lanes outside it. */
struct malkmus_rule {
  size_t points, row_size;
  const double *weights; /* one row; they sum to 1 */
  const double *ratios;  /* y, in a row for each β */
};

bool malkmus_rule_create(struct arena *arena, size_t points, struct malkmus_rule *rule,
                         molrad_error *error);

/* The row at or below an overlap, and the fraction of the way to the next. */
static inline size_t
malkmus_row(double overlap, double *fraction)
{
  const double ends[] = {MALKMUS_LEAST_OVERLAP,
                         clamp(overlap, MALKMUS_LEAST_OVERLAP, MALKMUS_MOST_OVERLAP)};
  int64_t bits[2];
  memcpy(bits, ends, sizeof bits);
  const uint64_t distance = (uint64_t)(bits[1] - bits[0]);
  const uint64_t step = UINT64_C(1) << MALKMUS_FRACTION_BITS;
  *fraction = (double)(int64_t)(distance % step) / (double)step;
  return (size_t)(distance / step);
}

#endif
