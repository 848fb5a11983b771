/* Digits are kept in reverse, with the most significant one in bit 0. A hash in which each bit
 * depends only on lower ones is then a nested scramble. */
#include "rte/rays/sobol.h"

static uint32_t
reversed(uint32_t bits)
{
  bits = (bits & 0x55555555U) << 1U | (bits >> 1U & 0x55555555U);
  bits = (bits & 0x33333333U) << 2U | (bits >> 2U & 0x33333333U);
  bits = (bits & 0x0F0F0F0FU) << 4U | (bits >> 4U & 0x0F0F0F0FU);
  return __builtin_bswap32(bits);
}

/* Every step is a bijection, so a random seed makes any digits uniform. */
static uint32_t
scrambled(uint32_t digits, uint64_t seed)
{
  digits ^= digits * 0x3D20ADEAU;
  digits += (uint32_t)seed;
  digits *= (uint32_t)(seed >> 32U) | 1U;
  digits ^= digits * 0x05526C56U;
  digits ^= digits * 0x53A22864U;
  return digits;
}

static double
fraction_of(uint32_t digits, struct random *seeds)
{
  return 0x1p-32 * ((double)reversed(scrambled(digits, random_bits(seeds))) + 0.5);
}

void
sobol_table_fill(struct sobol_table *table)
{
  /* A primitive polynomial's degree and inner coefficients, and the first direction numbers. */
  static const struct {
    uint32_t degree, inner, first[4];
  } rows[SOBOL_DIMENSIONS - 1] = {{1, 0, {1}},       {2, 1, {1, 3}},       {3, 1, {1, 3, 1}},
                                  {3, 2, {1, 1, 1}}, {4, 1, {1, 1, 3, 3}}, {4, 4, {1, 3, 5, 13}}};
  for (uint32_t bit = 0; bit < SOBOL_BITS; bit++) {
    table->of[bit][0] = 1U << bit;
    for (size_t d = 1; d < SOBOL_DIMENSIONS; d++) {
      const uint32_t degree = rows[d - 1].degree;
      if (bit < degree) {
        table->of[bit][d] = reversed(rows[d - 1].first[bit] << (SOBOL_BITS - 1 - bit));
        continue;
      }
      table->of[bit][d] = table->of[bit - degree][d] ^ table->of[bit - degree][d] << degree;
      for (uint32_t k = 1; k < degree; k++)
        table->of[bit][d] ^= (rows[d - 1].inner >> (degree - 1 - k) & 1U) * table->of[bit - k][d];
    }
  }
}

void
sobol_leading(const struct sobol_table *table, struct sobol_point point,
              double draws[SOBOL_DIMENSIONS])
{
  uint32_t digits[SOBOL_DIMENSIONS] = {0};
  for (uint32_t rest = point.index; rest; rest &= rest - 1)
    for (size_t d = 0; d < SOBOL_DIMENSIONS; d++)
      digits[d] ^= table->of[__builtin_ctz(rest)][d];
  for (size_t d = 0; d < SOBOL_DIMENSIONS; d++)
    draws[d] = fraction_of(digits[d], &point.scramble);
}

/* Another order of the points for each key, in which each aligned run of 2^n stays such a run. */
static uint32_t
shuffled(uint32_t index, struct random *seeds)
{
  return reversed(scrambled(reversed(index), random_bits(seeds)));
}

double
sobol_single(struct sobol_point point, uint64_t key)
{
  struct random seeds = random_child(point.scramble, key);
  return fraction_of(shuffled(point.index, &seeds), &seeds);
}

void
sobol_pair(struct sobol_point point, uint64_t key, double draws[2])
{
  struct random seeds = random_child(point.scramble, key);
  uint32_t digits = shuffled(point.index, &seeds);
  draws[0] = fraction_of(digits, &seeds);
  /* The second dimension's matrix is Pascal's triangle modulo 2. */
  digits ^= digits >> 1U & 0x55555555U;
  digits ^= digits >> 2U & 0x33333333U;
  digits ^= digits >> 4U & 0x0F0F0F0FU;
  digits ^= digits >> 8U & 0x00FF00FFU;
  digits ^= digits >> 16U;
  draws[1] = fraction_of(digits, &seeds);
}
