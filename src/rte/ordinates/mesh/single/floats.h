/* A vector of eight floats, for the files that are compiled for AVX2. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_FLOATS_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_FLOATS_H

#include "base/lanes.h"

typedef float floats __attribute__((vector_size(8 * sizeof(float))));
typedef int32_t float_bits __attribute__((vector_size(8 * sizeof(float))));
typedef float half_floats __attribute__((vector_size(4 * sizeof(float))));

/* Picks eight of the sixteen values of two vectors. */
#ifdef __clang__
#define SHUFFLE_FLOATS __builtin_shufflevector
#else
#define SHUFFLE_FLOATS(a, b, ...) __builtin_shuffle(a, b, (float_bits){__VA_ARGS__})
#endif

KERNEL floats
floats_fill(float value)
{
  return value - (floats){0};
}

/* In lane i, the value if bit i is set, and else 0. */
KERNEL floats
floats_where(unsigned bits, floats values)
{
  const float_bits own = {1, 2, 4, 8, 16, 32, 64, 128};
  return (floats)((float_bits)values & ((own & (int32_t)bits) == own));
}

/* Rounds the differences of eight doubles. */
KERNEL floats
floats_of_difference(const double *values, const double *subtracted)
{
  const half_floats a =
      __builtin_convertvector(lanes_load(values) - lanes_load(subtracted), half_floats);
  const half_floats b =
      __builtin_convertvector(lanes_load(values + 4) - lanes_load(subtracted + 4), half_floats);
  return (floats){a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]};
}

KERNEL floats
floats_of_doubles(const double *values)
{
  return floats_of_difference(values, (const double[8]){0});
}

KERNEL lanes
floats_half(floats v, size_t half)
{
  half_floats part;
  memcpy(&part, (const char *)&v + half * sizeof part, sizeof part);
  return __builtin_convertvector(part, lanes);
}

KERNEL void
floats_store_doubles(double *values, floats v)
{
  lanes_store(values, floats_half(v, 0));
  lanes_store(values + 4, floats_half(v, 1));
}

KERNEL float
floats_sum(floats v)
{
  v += SHUFFLE_FLOATS(v, v, 4, 5, 6, 7, 0, 1, 2, 3);
  v += SHUFFLE_FLOATS(v, v, 2, 3, 0, 1, 6, 7, 4, 5);
  return v[0] + v[1];
}

/* The sums of four vectors over their lower lanes, and then those over their upper lanes. */
KERNEL floats
floats_sum_halves(floats a, floats b, floats c, floats d)
{
  const floats ab = SHUFFLE_FLOATS(a, b, 0, 8, 1, 9, 4, 12, 5, 13) +
                    SHUFFLE_FLOATS(a, b, 2, 10, 3, 11, 6, 14, 7, 15);
  const floats cd = SHUFFLE_FLOATS(c, d, 0, 8, 1, 9, 4, 12, 5, 13) +
                    SHUFFLE_FLOATS(c, d, 2, 10, 3, 11, 6, 14, 7, 15);
  return SHUFFLE_FLOATS(ab, cd, 0, 1, 8, 9, 4, 5, 12, 13) +
         SHUFFLE_FLOATS(ab, cd, 2, 3, 10, 11, 6, 7, 14, 15);
}

/* Completes two of those to the sums of eight vectors. */
KERNEL floats
floats_join_sums(floats first, floats second)
{
  return SHUFFLE_FLOATS(first, second, 0, 1, 2, 3, 12, 13, 14, 15) +
         SHUFFLE_FLOATS(first, second, 4, 5, 6, 7, 8, 9, 10, 11);
}

#endif
