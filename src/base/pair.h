/* A SIMD vector of two doubles, which every processor has. */
#ifndef MOLRAD_BASE_PAIR_H
#define MOLRAD_BASE_PAIR_H

#include <stdint.h>
#include <string.h>

typedef double pair __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t pair_bits __attribute__((vector_size(2 * sizeof(double))));

static inline pair
pair_load(const double *values)
{
  pair loaded;
  memcpy(&loaded, values, sizeof loaded);
  return loaded;
}

static inline void
pair_store(double *values, pair stored)
{
  memcpy(values, &stored, sizeof stored);
}

static inline double
pair_sum(pair terms)
{
  return terms[0] + terms[1];
}

#endif
