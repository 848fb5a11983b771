/* The series in the form of Bohren and Huffman (1983, section 4.8), with Wiscombe's (1980) number
 * of terms. The logarithmic derivative D(mx) is stable only downwards. */
#include "spectral/particles/mie.h"

#include <complex.h>
#include <math.h>

#include "base/constants.h"

/* Below this |m| x, Rayleigh's limit is within 1e-5, and the series loses digits. */
#define RAYLEIGH_SIZE 3e-3

static size_t
term_count(double size)
{
  return (size_t)(size + 4.05 * cbrt(size) + 2.0);
}

bool
mie_series_create(struct arena *arena, double max_size, struct mie_series *series,
                  molrad_error *error)
{
  return (series->derivatives = arena_alloc(arena, term_count(max_size) + 1,
                                            sizeof *series->derivatives, error)) != NULL;
}

static double
square_norm(double complex z)
{
  return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* Without the scaling of C's division, which would take most of the time. */
static double complex
inverse(double complex z)
{
  return conj(z) * (1.0 / square_norm(z));
}

/* Re(a b*) */
static double
overlap(double complex a, double complex b)
{
  return creal(a) * creal(b) + cimag(a) * cimag(b);
}

/* The recurrence forgets its start once it has passed |z|, or sooner where z absorbs: an error
 * shrinks by exp(-Im z (start² - count²)/|z|²). */
static void
find_derivatives(const struct mie_series *series, double complex z, size_t count)
{
  const double length = sqrt(square_norm(z));
  const double last = (double)count;
  const double damped = sqrt(last * last + 40.0 * length * length / (cimag(z) + 1e-30));
  const double passed = real_max(last, length + 8.0 * cbrt(length));
  const double complex per_z = inverse(z);
  double complex derivative = 0.0;
  for (size_t n = (size_t)real_min(damped, passed) + 16; n > 1; n--) {
    derivative = (double)n * per_z - inverse(derivative + (double)n * per_z);
    if (n <= count + 1) {
      series->derivatives[n - 1][0] = creal(derivative);
      series->derivatives[n - 1][1] = cimag(derivative);
    }
  }
}

static struct efficiencies
rayleigh_limit(double complex m, double size)
{
  const double complex polarisability = (m * m - 1.0) * inverse(m * m + 2.0);
  return (struct efficiencies){4.0 * size * cimag(polarisability),
                               8.0 / 3.0 * pow(size, 4.0) * square_norm(polarisability), 0.0};
}

struct efficiencies
mie_efficiencies(const struct mie_series *series, struct refractive_index index, double size)
{
  const double complex m = index.n + index.k * (double complex)I;
  if (size * real_max(sqrt(square_norm(m)), 1.0) < RAYLEIGH_SIZE)
    return rayleigh_limit(m, size);
  const size_t count = term_count(size);
  find_derivatives(series, m * size, count);
  const double complex factors[2] = {inverse(m), m};
  /* ξ = ψ - iχ, of Riccati and Bessel, at the two orders before. */
  double complex earlier = cos(size) + sin(size) * (double complex)I;
  double complex last = sin(size) - cos(size) * (double complex)I;
  double complex before[2] = {0.0, 0.0}; /* the coefficients a and b of the order before */
  struct efficiencies sums = {0};
  for (size_t order = 1; order <= count; order++) {
    const double n = (double)order;
    const double complex xi = (2.0 * n - 1.0) / size * last - earlier;
    const double complex derivative =
        series->derivatives[order][0] + series->derivatives[order][1] * (double complex)I;
    for (size_t kind = 0; kind < 2; kind++) {
      const double complex ratio = factors[kind] * derivative + n / size;
      const double complex per_whole = inverse(ratio * xi - last);
      const double complex coefficient = (ratio * creal(xi) - creal(last)) * per_whole;
      /* Re a - |a|², by the Wronskian, which keeps a weak absorption's digits. */
      sums.absorption -= (2.0 * n + 1.0) * cimag(ratio) * square_norm(per_whole);
      sums.scattering += (2.0 * n + 1.0) * square_norm(coefficient);
      sums.forward += 2.0 * (n - 1.0 / n) * overlap(before[kind], coefficient);
      before[kind] = coefficient;
    }
    sums.forward += 2.0 * (2.0 * n + 1.0) / (n * (n + 1.0)) * overlap(before[0], before[1]);
    earlier = last;
    last = xi;
  }
  const double scale = 2.0 / (size * size);
  return (struct efficiencies){real_max(scale * sums.absorption, 0.0), scale * sums.scattering,
                               scale * sums.forward};
}
