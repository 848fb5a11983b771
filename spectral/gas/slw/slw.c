/* The spectral-line-based weighted sum of gray gases, with a reference state, as in Çayan (2006),
 * section 3.1.2. A mixture has a gray gas for every pair of an H2O gas and a CO2 gas. */
#include "base/lanes.h"
#include "spectral/gas/slw/cross_sections.h"
#include "spectral/gas/slw/denison_webb.h"
#include "spectral/model.h"

/* The bracket of a local cross-section, in m²/mol. Bisection chooses among the fit's roots, and
 * Newton's method adds the digits. */
#define MIN_CROSS_SECTION 1e-8
#define MAX_CROSS_SECTION 1e4
enum { BISECTIONS = 9, NEWTON_STEPS = 2 };

struct species {
  enum quantity quantity;
  struct log_grid grid;
  size_t stride;               /* from one of its gases to the next, among all gray gases */
  struct distribution_fit fit; /* for a source at the reference temperature */
  struct distribution of_reference;
};

struct slw {
  struct state reference;
  struct species species[2];
  size_t species_count;
};

static bool
prepare(struct arena *arena, const struct gas_reference *reference,
        struct gas_preparation *preparation, molrad_error *error)
{
  struct slw *slw = arena_alloc(arena, 1, sizeof *slw, error);
  if (!slw)
    return false;
  slw->reference = reference->mean;
  const double temperature = reference->mean.of[QUANTITY_TEMPERATURE];

  for (enum quantity q = QUANTITY_H2O; q <= QUANTITY_CO2; q++) {
    if (reference->mean.of[q] <= 0.0)
      continue;
    struct species *species = &slw->species[slw->species_count++];
    species->quantity = q;
    species->grid = (struct log_grid){reference->gray_gases, q == QUANTITY_CO2};
    species->stride = preparation->total;
    species->fit = denison_webb_fit(q, temperature);
    species->of_reference =
        denison_webb_distribution(&species->fit, temperature, reference->mean.of[q]);
    preparation->total *= reference->gray_gases + 1;
  }
  preparation->content = slw;
  return true;
}

/* One species' gas in each lane. The flags are 1 or 0. */
struct lane_bins {
  lanes lower, upper; /* ln C */
  lanes target;       /* the argument of tanh at the gas's reference cross-section */
  lanes absorbs, is_last;
};

static struct lane_bins
find_bins(const struct species *species, size_t first)
{
  double lower[LANES], upper[LANES], target[LANES], absorbs[LANES], is_last[LANES];
  for (size_t lane = 0; lane < LANES; lane++) {
    const size_t gas = (first + lane) / species->stride % (species->grid.gases + 1);
    lower[lane] = log_grid_at(species->grid, (double)gas - 1.0);
    upper[lane] = log_grid_at(species->grid, (double)gas);
    target[lane] = distribution_argument(&species->of_reference, 0.5 * (lower[lane] + upper[lane]));
    absorbs[lane] = gas > 0;
    is_last[lane] = gas == species->grid.gases;
  }
  return (struct lane_bins){lanes_load(lower), lanes_load(upper), lanes_load(target),
                            lanes_load(absorbs), lanes_load(is_last)};
}

KERNEL lanes
argument(const struct distribution *distribution, lanes log_cross_section)
{
  return lanes_polynomial(distribution->argument, 4,
                          lanes_polynomial(distribution->shifted, 4, log_cross_section));
}

KERNEL lanes
albdf_at(const struct distribution *distribution, lanes log_cross_section)
{
  return 1.0 / (1.0 + lanes_exp(-2.0 * argument(distribution, log_cross_section)));
}

static void
multiply_planck_weights(const struct slw *slw, const struct species *species,
                        const struct lane_bins *bins, const struct gas_sample *samples,
                        size_t count, double *weights)
{
  for (size_t i = 0; i < count; i++) {
    const struct distribution_fit fit =
        denison_webb_fit(species->quantity, samples[i].source_temperature);
    const struct distribution distribution = denison_webb_distribution(
        &fit, slw->reference.of[QUANTITY_TEMPERATURE], slw->reference.of[species->quantity]);
    const lanes weight = lanes_max(albdf_at(&distribution, bins->upper), bins->is_last) -
                         albdf_at(&distribution, bins->lower) * bins->absorbs;
    lanes_store(weights + i * LANES, lanes_load(weights + i * LANES) * weight);
  }
}

KERNEL lanes
cubic_slope(const double c[4], lanes x)
{
  return (3.0 * c[3] * x + 2.0 * c[2]) * x + c[1];
}

/* The local cross-section has the same F as the gas's reference one. The samples advance together
 * so that their chains of dependent operations overlap. */
static void
add_absorption(const struct species *species, const struct lane_bins *bins,
               const struct gas_sample *samples, size_t count, double *absorption)
{
  struct distribution local[STATE_BATCH];
  lanes root[STATE_BATCH];
  double half_width = 0.5 * log(MAX_CROSS_SECTION / MIN_CROSS_SECTION);
  for (size_t i = 0; i < count; i++) {
    local[i] = denison_webb_distribution(&species->fit, samples[i].state.of[QUANTITY_TEMPERATURE],
                                         samples[i].state.of[species->quantity]);
    root[i] = lanes_fill(log(MIN_CROSS_SECTION) + half_width);
  }
  for (size_t step = 0; step < BISECTIONS; step++) {
    half_width *= 0.5;
    for (size_t i = 0; i < count; i++)
      root[i] = lanes_if_less(argument(&local[i], root[i]), bins->target, root[i] + half_width,
                              root[i] - half_width);
  }
  for (size_t i = 0; i < count; i++) {
    lanes x = root[i];
    for (size_t step = 0; step < NEWTON_STEPS; step++) {
      const lanes slope = cubic_slope(local[i].argument, lanes_polynomial(local[i].shifted, 4, x)) *
                          cubic_slope(local[i].shifted, x);
      x -= (argument(&local[i], x) - bins->target) / lanes_max(slope, lanes_fill(1e-9));
      x = lanes_min(lanes_max(x, root[i] - half_width), root[i] + half_width);
    }
    const double density =
        molar_density(&samples[i].state) * samples[i].state.of[species->quantity];
    lanes_store(absorption + i * LANES,
                lanes_load(absorption + i * LANES) + density * lanes_exp(x) * bins->absorbs);
  }
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct slw *slw = content;
  start_clear(count * LANES, weights, absorption);
  for (size_t s = 0; s < slw->species_count; s++) {
    const struct lane_bins bins = find_bins(&slw->species[s], first);
    multiply_planck_weights(slw, &slw->species[s], &bins, samples, count, weights);
    if (absorption)
      add_absorption(&slw->species[s], &bins, samples, count, absorption);
  }
}

const struct gas_model WIDE(gas_slw) = {
    .name = "slw",
    .help = "spectral-line-based weighted sum of gray gases, after Denison and Webb",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2,
    .default_gray_gases = 10,
    .range = {300.0, 2500.0, NEAR_ONE_ATMOSPHERE},
    .refers_to_temperatures = true,
    .prepare = prepare,
    .evaluate = evaluate,
};
