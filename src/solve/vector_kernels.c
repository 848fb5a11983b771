#include "base/constants.h"
#include "base/lanes.h"
#include "solve/vectors.h"

enum {
  AT_ONCE = VECTOR_BLOCK / MOST_LANES, /* independent sums, to hide the latency of adding */
  CACHED = 64 * VECTOR_BLOCK,          /* doubles of x that stay in the first cache */
};

static void
combine(size_t first, size_t end, size_t count, const struct by_gas *factors,
        const double *const *terms, double *sum)
{
  for (size_t i = first / LANES; i < end / LANES; i += AT_ONCE) {
    lanes sums[AT_ONCE] = {0};
    for (size_t term = 0; term < count; term++) {
      const lanes factor = lanes_load(factors[term].of);
      UNROLLED
      for (size_t k = 0; k < AT_ONCE; k++)
        sums[k] += factor * ((const lanes *)terms[term])[i + k];
    }
    UNROLLED
    for (size_t k = 0; k < AT_ONCE; k++)
      ((lanes *)sum)[i + k] = sums[k];
  }
}

static void
add_dots(size_t first, size_t end, size_t count, const double *x, const double *const *others,
         struct by_gas *products)
{
  for (size_t start = first; start < end; start += CACHED)
    for (size_t other = 0; other < count; other++) {
      lanes sums[AT_ONCE] = {lanes_load(products[other].of)};
      for (size_t i = start / LANES; i < fewer(start + CACHED, end) / LANES; i += AT_ONCE) {
        UNROLLED
        for (size_t k = 0; k < AT_ONCE; k++)
          sums[k] += ((const lanes *)x)[i + k] * ((const lanes *)others[other])[i + k];
      }
      lanes_store(products[other].of, (sums[0] + sums[1]) + (sums[2] + sums[3]));
    }
}

const struct vector_kernels WIDE(vector_kernels) = {combine, add_dots};
