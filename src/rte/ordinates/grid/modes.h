/* Linear functions on a cell or face, as modes: bit a of a mode's number says whether it is the
 * mean (0) or half the rise (1) along axis a, in the direction of flow. In the same way, bit a of a
 * corner's number says whether it is upstream (0) or downstream (1). */
#ifndef MOLRAD_RTE_ORDINATES_GRID_MODES_H
#define MOLRAD_RTE_ORDINATES_GRID_MODES_H

#include "base/constants.h"
#include "base/lanes.h"

/* The number that results from inserting a bit at `place`. */
KERNEL size_t
insert_bit(size_t bits, size_t place, size_t bit)
{
  return (bits >> place << (place + 1)) | bit << place | (bits & (two_to(place) - 1));
}

KERNEL size_t
remove_bit(size_t bits, size_t place)
{
  return (bits >> (place + 1) << place) | (bits & (two_to(place) - 1));
}

KERNEL void
corners_to_modes(lanes *values, size_t axes)
{
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    UNROLLED
    for (size_t i = 0; i < two_to(axes) / 2; i++) {
      const lanes upstream = values[insert_bit(i, axis, 0)];
      const lanes downstream = values[insert_bit(i, axis, 1)];
      values[insert_bit(i, axis, 0)] = downstream + upstream;
      values[insert_bit(i, axis, 1)] = downstream - upstream;
    }
  }
  UNROLLED
  for (size_t i = 0; i < two_to(axes); i++)
    values[i] *= 1.0 / (double)two_to(axes);
}

KERNEL void
modes_to_corners(lanes *values, size_t axes)
{
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    UNROLLED
    for (size_t i = 0; i < two_to(axes) / 2; i++) {
      const lanes mean = values[insert_bit(i, axis, 0)];
      const lanes rise = values[insert_bit(i, axis, 1)];
      values[insert_bit(i, axis, 0)] = mean - rise;
      values[insert_bit(i, axis, 1)] = mean + rise;
    }
  }
}

#endif
