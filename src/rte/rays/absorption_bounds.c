/* Each absorber's coefficient is tabulated at a few temperatures, and taken to be in proportion to
 * its amount. */
#include "rte/rays/absorption_bounds.h"

#define COLDEST 250.0 /* K: the nodes are not spent on what is colder */

enum { NODES = 5, MAX_ABSORBERS = QUANTITY_ABSORPTION - FIRST_SPECIES };

struct absorption_bounds {
  const struct gas *gas;
  struct state densest;
  double temperatures[NODES];
  size_t absorbers[MAX_ABSORBERS], absorber_count;
  bool *is_filled;
  double (*coefficients)[NODES]; /* per amount, for each gray gas and absorber */
};

struct absorption_bounds *
absorption_bounds_create(struct arena *arena, const struct gas *gas,
                         const struct state_range *whole, molrad_error *error)
{
  struct absorption_bounds *bounds = arena_alloc(arena, 1, sizeof *bounds, error);
  if (!bounds)
    return NULL;
  *bounds = (struct absorption_bounds){gas, .densest = whole->high};
  const double low = real_max(whole->low.of[QUANTITY_TEMPERATURE], COLDEST);
  const double high = real_max(whole->high.of[QUANTITY_TEMPERATURE], low);
  for (size_t node = 0; node < NODES; node++)
    bounds->temperatures[node] = low * pow(high / low, (double)node / (NODES - 1));
  for (size_t q = FIRST_SPECIES; q < QUANTITY_ABSORPTION; q++)
    if (whole->high.of[q] > 0.0)
      bounds->absorbers[bounds->absorber_count++] = q;
  const size_t total = gas->prepared.total;
  bounds->is_filled = arena_alloc(arena, total, sizeof *bounds->is_filled, error);
  bounds->coefficients =
      arena_alloc(arena, total * bounds->absorber_count, sizeof *bounds->coefficients, error);
  return bounds->is_filled && bounds->coefficients ? bounds : NULL;
}

static void
fill(struct absorption_bounds *bounds, size_t gas)
{
  for (size_t i = 0; i < bounds->absorber_count; i++) {
    const double amount = bounds->densest.of[bounds->absorbers[i]];
    struct gas_sample samples[NODES] = {0};
    for (size_t node = 0; node < NODES; node++) {
      double *of = samples[node].state.of;
      of[QUANTITY_TEMPERATURE] = samples[node].source_temperature = bounds->temperatures[node];
      of[QUANTITY_PRESSURE] = bounds->densest.of[QUANTITY_PRESSURE];
      of[bounds->absorbers[i]] = amount;
    }
    double weights[NODES];
    double *coefficients = bounds->coefficients[gas * bounds->absorber_count + i];
    gas_evaluate(&(struct gas_pack){bounds->gas, gas, SIMD_NONE}, samples, NODES, weights,
                 coefficients);
    for (size_t node = 0; node < NODES; node++)
      coefficients[node] /= amount;
  }
  bounds->is_filled[gas] = true;
}

double
absorption_bound(struct absorption_bounds *bounds, size_t gas, const struct state_range *range)
{
  double sum = range->high.of[QUANTITY_ABSORPTION];
  if (gas == ALL_GASES)
    return rough_absorption(&range->high);
  sum +=
      particle_coefficient(bounds->gas->reference.materials, gas_material_means(bounds->gas, gas),
                           PARTICLE_ABSORPTION, &range->high);
  if (!bounds->absorber_count)
    return sum;
  if (!bounds->is_filled[gas])
    fill(bounds, gas);
  size_t first = 0;
  size_t last = 0;
  for (size_t node = 1; node < NODES; node++) {
    first += bounds->temperatures[node] <= range->low.of[QUANTITY_TEMPERATURE];
    last += bounds->temperatures[node - 1] < range->high.of[QUANTITY_TEMPERATURE];
  }
  for (size_t i = 0; i < bounds->absorber_count; i++) {
    const double *coefficients = bounds->coefficients[gas * bounds->absorber_count + i];
    double largest = coefficients[first];
    for (size_t node = first + 1; node <= last; node++)
      largest = real_max(largest, coefficients[node]);
    sum += largest * range->high.of[bounds->absorbers[i]];
  }
  return sum;
}
