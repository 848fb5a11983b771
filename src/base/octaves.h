/* Grids with 2^bits equal steps in each octave (factor of 2). They are nearly logarithmic, and a
 * double's leading bits give its interval without a call of log. */
#ifndef MOLRAD_BASE_OCTAVES_H
#define MOLRAD_BASE_OCTAVES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { MANTISSA_BITS = 52 };

/* Between a node and the next. */
struct interval {
  size_t row;
  double fraction;
};

/* Of a value that is not negative. Rows count from the node at 0. */
static inline struct interval
octave_interval(double value, unsigned bits)
{
  uint64_t raw = 0;
  memcpy(&raw, &value, sizeof raw);
  const uint64_t step = UINT64_C(1) << (MANTISSA_BITS - bits);
  return (struct interval){(size_t)(raw / step), (double)(int64_t)(raw % step) / (double)step};
}

static inline double
octave_node(size_t row, unsigned bits)
{
  const uint64_t raw = (uint64_t)row << (MANTISSA_BITS - bits);
  double value = 0.0;
  memcpy(&value, &raw, sizeof value);
  return value;
}

#endif
