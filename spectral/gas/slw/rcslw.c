/* The rank-correlated SLW model of Solovjov, André, Lemonnier and Webb (2017). A gray gas is a
 * fixed interval of the distribution function F for a source at the reference temperature. At each
 * state, inverting F gives its cross-sections, and F for the local source gives its weight. */
#include "base/gauss.h"
#include "spectral/blackbody.h"
#include "spectral/gas/slw/albdf_mixture.h"

/* The mixture's nodes are those of the species down to this sum of mole fractions. */
#define DILUTE 0.1
/* Soot's typical cross-section stays below this one, in m²/mol times the nodes' scale. */
#define MAX_SOOT_CROSS_SECTION 30.0
#define TYPICAL_PHOTON_ENERGY 4.0 /* h ν/k T */
#define EXTREME_SCALE 1e30
/* K. Air that is colder than the tables has their cross-sections, at its own density. */
#define MIN_TEMPERATURE 250.0

/* Bounds on the clear gas's weight. The margin moves its upper edge off any flat start of F(C),
 * where the inverse would be ill-conditioned. */
#define CLEAR_MARGIN 1e-6
#define MAX_CLEAR_WEIGHT 0.999

enum { PACK_LEVELS = 2 * LANES + 1 };

struct rcslw {
  struct absorbers absorbers;
  double reference_temperature; /* K */
  size_t total;
  /* Values of F in rising order: gas j has the edges 2 j and 2 j + 2 and absorbs as at 2 j + 1. The
   * outer edges need no search, so they repeat their neighbours, as does the padding. */
  double *levels;
};

/* The tables' seven decades of cross-section suit flames. For a dilute gas, or for very thin or
 * very thick soot, this factor shifts them to where the mixture absorbs. */
static double
choose_scale(const struct gas_reference *reference, double reference_temperature)
{
  double fractions = 0.0;
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + ALBDF_SPECIES; q++)
    fractions += reference->max.of[q];
  struct state thinnest = reference->min;
  thinnest.of[QUANTITY_TEMPERATURE] =
      clamp(reference->max.of[QUANTITY_TEMPERATURE], ALBDF_MIN_TEMPERATURE, ALBDF_MAX_TEMPERATURE);
  const double soot = soot_absorption(reference->soot_constant, &reference->max) *
                      TYPICAL_PHOTON_ENERGY * reference_temperature / molar_density(&thinnest);
  const double scale =
      real_max(soot / MAX_SOOT_CROSS_SECTION, real_min(real_max(soot, fractions / DILUTE), 1.0));
  return clamp(scale, 1.0 / EXTREME_SCALE, EXTREME_SCALE);
}

static void
tabulate_soot(struct absorbers *absorbers)
{
  for (size_t phase = 0; phase <= SOOT_PHASES; phase++)
    for (size_t node = MAX_LANES; node < ALBDF_CURVE; node++) {
      const double energy =
          SOOT_MIN_ENERGY * exp(((double)node + (double)phase / SOOT_PHASES) * ALBDF_LOG_STEP);
      absorbers->soot[phase][node] =
          1.0 - blackbody_fraction_above(energy, SECOND_RADIATION_CONSTANT);
    }
}

/* The blackbody fraction that is transparent even with every absorber at its maximum. The mean
 * state would count a small flame's weaker lines as transparent. */
static double
clear_weight(const struct rcslw *rcslw, const struct gas_reference *reference)
{
  struct state richest = reference->max;
  richest.of[QUANTITY_TEMPERATURE] = rcslw->reference_temperature;
  struct albdf_mixture mixture;
  mixture_at(&rcslw->absorbers, &richest, &mixture);
  const struct albdf_source source = reference_source(&mixture, rcslw->reference_temperature);
  double shares[LANES];
  lanes_store(shares, mixture_albdf(&mixture, &source, 0, false));
  return real_min(shares[0] + CLEAR_MARGIN, MAX_CLEAR_WEIGHT);
}

/* The positive half of a Gauss-Legendre rule clusters its points where absorption is strongest. */
static void
place_levels(double clear, size_t gases, size_t count, double *levels)
{
  levels[0] = levels[1] = levels[2] = clear;
  for (size_t j = 1; j <= gases; j++) {
    const struct gauss_point point = gauss_point(gases + j - 1, 2 * gases);
    levels[2 * j + 1] = clear + (1.0 - clear) * point.x;
    levels[2 * j + 2] = levels[2 * j] + (1.0 - clear) * point.weight;
  }
  for (size_t i = 2 * gases + 2; i < count; i++)
    levels[i] = levels[i - 1];
}

static bool
prepare(struct arena *arena, const struct gas_reference *reference,
        struct gas_preparation *preparation, molrad_error *error)
{
  struct rcslw *rcslw = arena_alloc(arena, 1, sizeof *rcslw, error);
  if (!rcslw)
    return false;
  rcslw->total = reference->gray_gases + 1;
  rcslw->reference_temperature =
      clamp(real_max(reference->hottest_wall, reference->mean.of[QUANTITY_TEMPERATURE]),
            ALBDF_MIN_TEMPERATURE, ALBDF_MAX_TEMPERATURE);
  struct absorbers *absorbers = &rcslw->absorbers;
  absorbers->soot_constant = reference->soot_constant;
  absorbers->scale = choose_scale(reference, rcslw->reference_temperature);
  tabulate_soot(absorbers);
  for (enum quantity q = QUANTITY_H2O; q < QUANTITY_H2O + ALBDF_SPECIES; q++)
    if (reference->max.of[q] > 0.0 &&
        !albdf_create(arena, reference, q, rcslw->reference_temperature,
                      &absorbers->species[absorbers->species_count++], error))
      return false;

  const size_t level_count = 2 * (rcslw->total + MAX_LANES);
  rcslw->levels = arena_alloc(arena, level_count, sizeof *rcslw->levels, error);
  if (!rcslw->levels)
    return false;
  place_levels(clear_weight(rcslw, reference), reference->gray_gases, level_count, rcslw->levels);
  preparation->content = rcslw;
  preparation->total = rcslw->total;
  return true;
}

/* The local F(C) for the reference source, and the nodes at which it reaches a pack's levels. */
struct albdf_inverse {
  double curve[ALBDF_CURVE]; /* only as far as it was needed */
  size_t nodes[PACK_LEVELS]; /* the last below the level, or else 0 */
};

/* A pack spans a small part of the curve. The search for it starts at the last sample's, which
 * saves time and does not change the outcome. */
KERNEL void
invert_albdf(const struct albdf_mixture *mixture, const struct albdf_source *source,
             const double *levels, struct albdf_inverse *inverse)
{
  double *curve = inverse->curve;
  size_t node = inverse->nodes[0];
  size_t end = node + LANES;
  for (;; node -= size_min(node, LANES)) {
    lanes_store(curve + node, mixture_albdf(mixture, source, node, false));
    if (node == 0 || curve[node] < levels[0])
      break;
  }
  for (; end < ALBDF_NODES && (end < 2 || curve[end - 1] < levels[PACK_LEVELS - 1]); end += LANES)
    lanes_store(curve + end, mixture_albdf(mixture, source, end, false));
  UNROLLED
  for (size_t i = 0; i < PACK_LEVELS; i++) {
    while (node + 1 < ALBDF_LAST_NODE && curve[node + 1] < levels[i])
      node++;
    inverse->nodes[i] = node;
  }
}

/* The fraction of the way from a node to the next at which F reaches the level. */
KERNEL double
fraction_to_next(const double *node, double level)
{
  return level < node[1] ? (level - node[0]) / (node[1] - node[0]) : 1.0;
}

/* F for the local source at each gray gas's edges; the Planck weights are its differences. Below
 * the first node, F is taken as proportional to that for the reference source. */
KERNEL void
find_planck_weights(const struct albdf_mixture *mixture, const struct albdf_source *source,
                    const double *levels, const struct albdf_inverse *inverse,
                    double edges[LANES + 1])
{
  double emitted[ALBDF_CURVE];
  for (size_t node = inverse->nodes[0]; node <= inverse->nodes[PACK_LEVELS - 1] + 1; node += LANES)
    lanes_store(emitted + node, mixture_albdf(mixture, source, node, true));
  UNROLLED
  for (size_t edge = 0; edge <= LANES; edge++) {
    const size_t node = inverse->nodes[2 * edge];
    const double level = levels[2 * edge];
    const double *curve = inverse->curve + node;
    edges[edge] = level > *curve ? emitted[node] + fraction_to_next(curve, level) *
                                                       (emitted[node + 1] - emitted[node])
                                 : emitted[node] * level / *curve;
  }
}

/* κ = factor × exp(exponent). Below the first node, 1 - F is extrapolated as C^(-1/4), about its
 * slope there, so that κ fades with the absorbers instead of dropping to 0 at once. */
KERNEL void
find_absorption(const struct albdf_mixture *mixture, const double *levels,
                const struct albdf_inverse *inverse, double *factors, double *exponents)
{
  UNROLLED
  for (size_t lane = 0; lane < LANES; lane++) {
    const size_t node = inverse->nodes[2 * lane + 1];
    const double level = levels[2 * lane + 1];
    const double *curve = inverse->curve + node;
    factors[lane] = mixture->min_absorption;
    exponents[lane] = 0.0;
    if (level > *curve) {
      exponents[lane] = ((int)node + fraction_to_next(curve, level)) * ALBDF_LOG_STEP;
    } else {
      const double ratio = (1.0 - *curve) / (1.0 - level);
      factors[lane] *= ratio * ratio * ratio * ratio;
    }
  }
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct rcslw *rcslw = content;
  const double *levels = rcslw->levels + 2 * first;
  double exponents[STATE_BATCH * LANES];
  struct albdf_inverse inverse = {0};
  for (size_t i = 0; i < count; i++) {
    struct albdf_mixture mixture;
    mixture_at(&rcslw->absorbers, &samples[i].state, &mixture);
    const struct albdf_source reference = reference_source(&mixture, rcslw->reference_temperature);
    const struct albdf_source local = source_at(&mixture, samples[i].source_temperature);
    invert_albdf(&mixture, &reference, levels, &inverse);
    double edges[LANES + 1];
    find_planck_weights(&mixture, &local, levels, &inverse, edges);
    if (first == 0)
      edges[0] = 0.0;
    if (rcslw->total - first <= LANES)
      edges[rcslw->total - first] = 1.0;
    for (size_t lane = 0; lane < LANES; lane++)
      weights[i * LANES + lane] = real_max(edges[lane + 1] - edges[lane], 0.0);
    if (absorption)
      find_absorption(&mixture, levels, &inverse, absorption + i * LANES, exponents + i * LANES);
  }
  for (size_t i = 0; absorption && i < count; i++) {
    double *vector = absorption + i * LANES;
    lanes_store(vector, lanes_load(vector) * lanes_exp(lanes_load(exponents + i * LANES)));
    if (first == 0)
      vector[0] = 0.0;
  }
}

const struct gas_model WIDE(gas_rcslw) = {
    .name = "rcslw",
    .help = "rank-correlated SLW for H2O, CO2, CO and soot, from 0.1 to 50 atm",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2 | ABSORBS_CO | ABSORBS_SOOT,
    .default_gray_gases = 23, /* 15 would miss some 5 % of a thin flame's emission */
    .reads_data = true,
    .range = {MIN_TEMPERATURE, ALBDF_MAX_TEMPERATURE, ALBDF_MIN_PRESSURE, ALBDF_MAX_PRESSURE},
    .refers_to_temperatures = true,
    .mixes_soot = true,
    .is_cross_checked = true,
    .prepare = prepare,
    .evaluate = evaluate,
};
