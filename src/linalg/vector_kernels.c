#include "base/constants.h"
#include "base/lanes.h"
#include "linalg/vectors.h"

enum {
  PERIOD = MAX_LANES / LANES,        /* vectors that a struct per_system fills */
  AT_ONCE = PERIOD > 4 ? PERIOD : 4, /* independent sums, to hide the latency of adding */
  CACHED = 64 * VECTOR_BLOCK,        /* doubles of x that stay in the first cache */
};

static void
combine(size_t first, size_t end, size_t count, const struct per_system *factors,
        const double *const *terms, double *sum)
{
  for (size_t i = first / LANES; i < end / LANES; i += AT_ONCE) {
    lanes sums[AT_ONCE] = {0};
    for (size_t term = 0; term < count; term++) {
      UNROLLED
      for (size_t k = 0; k < AT_ONCE; k++)
        sums[k] +=
            lanes_load(factors[term].of + k % PERIOD * LANES) * ((const lanes *)terms[term])[i + k];
    }
    UNROLLED
    for (size_t k = 0; k < AT_ONCE; k++)
      ((lanes *)sum)[i + k] = sums[k];
  }
}

static void
add_dots(size_t first, size_t end, size_t count, const double *x, const double *const *others,
         struct per_system *products)
{
  for (size_t start = first; start < end; start += CACHED)
    for (size_t other = 0; other < count; other++) {
      lanes sums[AT_ONCE] = {0};
      for (size_t i = start / LANES; i < size_min(start + CACHED, end) / LANES; i += AT_ONCE) {
        UNROLLED
        for (size_t k = 0; k < AT_ONCE; k++)
          sums[k] += ((const lanes *)x)[i + k] * ((const lanes *)others[other])[i + k];
      }
      UNROLLED
      for (size_t k = 0; k < AT_ONCE; k++) {
        double *product = products[other].of + k % PERIOD * LANES;
        lanes_store(product, lanes_load(product) + sums[k]);
      }
    }
}

const struct vector_kernels WIDE(vector_kernels) = {combine, add_dots};
