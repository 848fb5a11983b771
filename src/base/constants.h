/* Physical constants (CODATA 2018) and small helpers that every layer uses. */
#ifndef MOLRAD_BASE_CONSTANTS_H
#define MOLRAD_BASE_CONSTANTS_H

#include <math.h>
#include <stddef.h>

#define STEFAN_BOLTZMANN 5.670374419e-8    /* W/(m² K⁴) */
#define GAS_CONSTANT 8.314462618           /* J/(mol K) */
#define SECOND_RADIATION_CONSTANT 1.438777 /* cm K */
#define ATMOSPHERE 101325.0                /* Pa */

/* How far a flow solver's fractions may overshoot their bounds, and be clipped. */
#define SPECIES_NOISE 1e-3
#define SOOT_NOISE 1e-9

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { MAX_AXES = 3 };

/* W/m² */
static inline double
emissive_power(double temperature)
{
  const double square = temperature * temperature;
  return STEFAN_BOLTZMANN * square * square;
}

/* W/(m² K): the slope of σT⁴. */
static inline double
emissive_slope(double temperature)
{
  return 4.0 * STEFAN_BOLTZMANN * temperature * temperature * temperature;
}

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double
real_min(double a, double b)
{
  return a < b ? a : b;
}

static inline double
real_max(double a, double b)
{
  return a > b ? a : b;
}

static inline double
clamp(double value, double min, double max)
{
  return real_min(real_max(value, min), max);
}

static inline size_t
size_min(size_t a, size_t b)
{
  return a < b ? a : b;
}

static inline size_t
size_max(size_t a, size_t b)
{
  return a > b ? a : b;
}

/* For qsort of doubles, ascending. */
static inline int
compare_numbers(const void *first, const void *second)
{
  const double a = *(const double *)first;
  const double b = *(const double *)second;
  return (a > b) - (a < b);
}

static inline size_t
divide_up(size_t count, size_t divisor)
{
  return (count + divisor - 1) / divisor;
}

static inline size_t
round_up(size_t count, size_t multiple)
{
  return divide_up(count, multiple) * multiple;
}

static inline size_t
two_to(size_t power)
{
  return (size_t)1 << power;
}

/* Bit number `place`, as 0 or 1. */
static inline size_t
bit_of(size_t bits, size_t place)
{
  return bits >> place & 1U;
}

static inline void
add_into(double *sums, const double *values, size_t count)
{
  for (size_t i = 0; i < count; i++)
    sums[i] += values[i];
}

/* c[0] + c[1] x + ... */
static inline double
polynomial(const double *c, size_t count, double x)
{
  double sum = 0.0;
  while (count--)
    sum = sum * x + c[count];
  return sum;
}

#endif
