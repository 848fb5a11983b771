#include "spectral/gas/grouped_k/elements.h"

#include <stdlib.h>

#include "spectral/gas/narrow_band/material_bands.h"

/* Quadrature points in g. A band's absorptance is then within about 0.6 % for line overlaps β down
 * to 0.03 (H2O) or 0.1 (carbon gases). Below 1 atm the lines are narrower, and each halving of the
 * pressure takes two more points. */
static size_t
point_count(enum family family, double min_pressure)
{
  const double octaves = -log2(broadening_pressure(min_pressure));
  return (family == FAMILY_WATER ? 8 : 6) + 2 * (size_t)real_max(octaves + 0.25, 0.0);
}

/* The error allowed for treating a band as gray, relative to the gas's total emissivity. */
#define MEAN_ERROR 1e-3
#define TOLERATED_MEAN_ERROR 5e-3 /* once the fields have changed */
#define LONGEST_PATH 2.0          /* in mean chords */

/* 1/m: the absorption of soot and particles. */
static double
band_continuum(const struct narrow_bands *bands, size_t band, const struct state *state)
{
  const double soot = bands->list[band].soot_absorption * state->of[QUANTITY_SOOT];
  return bands->materials.particle_kinds
             ? soot + particle_coefficient(bands->materials, band_material_means(bands, band),
                                           PARTICLE_ABSORPTION, state)
             : soot;
}

/* Raises `errors` to the error of treating each band and family as gray in one state. In a Malkmus
 * band of optical depth τ and overlap β, the mean κ absorbs too much by about min(τ, 1)²/2β. */
static void
note_mean_errors(const struct narrow_bands *bands, const struct typical_state *typical,
                 double (*errors)[FAMILY_COUNT])
{
  struct snb_mixture mixture;
  const struct state state = narrow_bands_clamp(bands, &typical->state);
  narrow_bands_mixture(bands, &state, &mixture);
  double planck[MAX_NARROW_BANDS];
  band_planck_weights(bands, state.of[QUANTITY_TEMPERATURE], planck);
  double excess[MAX_NARROW_BANDS][FAMILY_COUNT] = {0};
  const double length = LONGEST_PATH * typical->length;
  double emissivity = 1e-300;
  for (size_t b = 0; b < bands->count; b++) {
    const struct narrow_band *band = &bands->list[b];
    double total = band_continuum(bands, b, &state) * length;
    for (size_t s = 0; band->nodes && s < SNB_ABSORBERS; s++) {
      const struct malkmus_band lines = snb_band_at(band->nodes, s, &mixture);
      const double depth = lines.mean * length;
      const double overlap = real_max(lines.overlap, MALKMUS_MIN_OVERLAP);
      excess[b][family_of(s)] +=
          real_min(depth, 1.0) * real_min(0.5 * real_min(depth, 1.0) / overlap, 1.0);
      total += 2.0 * depth / (1.0 + sqrt(1.0 + 2.0 * depth / overlap));
    }
    emissivity += planck[b] * real_min(total, 1.0);
  }
  for (size_t b = 0; b < bands->count; b++)
    for (size_t f = 0; f < FAMILY_COUNT; f++)
      errors[b][f] = real_max(errors[b][f], excess[b][f] / emissivity);
}

static void
find_mean_errors(const struct narrow_bands *bands, const struct typical_states *states,
                 double (*errors)[FAMILY_COUNT])
{
  memset(errors, 0, bands->count * sizeof *errors);
  for (size_t i = 0; i < states->count; i++)
    note_mean_errors(bands, &states->list[i], errors);
}

static bool
family_absorbs(const struct narrow_bands *bands, size_t band, enum family family)
{
  const struct snb_node *nodes = bands->list[band].nodes;
  for (size_t i = 0; nodes && i < bands->node_temperatures.count; i++)
    for (size_t s = 0; s < SNB_ABSORBERS; s++)
      if (family_of(s) == family && nodes[i].absorption[s] > 0.0)
        return true;
  return false;
}

static double
term_portion(const struct elements *spectrum, const struct band_terms *terms, enum family family,
             size_t point)
{
  return terms->count[family] == 1 ? 1.0 : spectrum->rules[family].weights[point];
}

static void
list_elements(struct elements *spectrum)
{
  struct spectral_element *element = spectrum->list;
  for (uint32_t b = 0; b < spectrum->bands->count; b++) {
    const struct band_terms *terms = &spectrum->of_band[b];
    for (uint32_t i = 0; i < terms->count[FAMILY_WATER]; i++)
      for (uint32_t j = 0; j < terms->count[FAMILY_CARBON]; j++)
        *element++ = (struct spectral_element){
            b,
            {terms->first[FAMILY_WATER] + i, terms->first[FAMILY_CARBON] + j},
            term_portion(spectrum, terms, FAMILY_WATER, i) *
                term_portion(spectrum, terms, FAMILY_CARBON, j)};
  }
}

bool
elements_create(struct arena *arena, const struct narrow_bands *bands,
                const struct typical_states *states, struct elements *spectrum, molrad_error *error)
{
  *spectrum = (struct elements){.bands = bands};
  if (!(spectrum->of_band = arena_alloc(arena, bands->count, sizeof *spectrum->of_band, error)))
    return false;
  double errors[MAX_NARROW_BANDS][FAMILY_COUNT];
  if (states)
    find_mean_errors(bands, states, errors);
  for (size_t b = 0; b < bands->count; b++) {
    struct band_terms *terms = &spectrum->of_band[b];
    for (enum family f = 0; f < FAMILY_COUNT; f++) {
      const bool resolved = states ? errors[b][f] > MEAN_ERROR : family_absorbs(bands, b, f);
      terms->first[f] = (uint32_t)spectrum->term_count;
      terms->count[f] = resolved ? (uint32_t)point_count(f, bands->min_pressure) : 1;
      spectrum->term_count += terms->count[f];
      if (!resolved || spectrum->rules[f].points)
        continue;
      if (!malkmus_rule_create(arena, point_count(f, bands->min_pressure), MALKMUS_GRADED,
                               &spectrum->rules[f], error))
        return false;
    }
    spectrum->count += terms->count[FAMILY_WATER] * terms->count[FAMILY_CARBON];
  }
  if (!(spectrum->list = arena_alloc(arena, spectrum->count, sizeof *spectrum->list, error)))
    return false;
  list_elements(spectrum);
  return true;
}

bool
elements_resolve(const struct elements *spectrum, const struct typical_states *states)
{
  double errors[MAX_NARROW_BANDS][FAMILY_COUNT];
  find_mean_errors(spectrum->bands, states, errors);
  bool suit = true;
  for (size_t i = 0; i < states->count; i++)
    suit &= point_count(FAMILY_WATER, states->list[i].state.of[QUANTITY_PRESSURE]) <=
            point_count(FAMILY_WATER, spectrum->bands->min_pressure);
  for (size_t b = 0; b < spectrum->bands->count; b++)
    for (size_t f = 0; f < FAMILY_COUNT; f++)
      suit &= spectrum->of_band[b].count[f] > 1 || errors[b][f] <= TOLERATED_MEAN_ERROR;
  return suit;
}

/* Adds the absorption coefficients at `count` points from `first` on. */
static inline void
add_points(const struct malkmus_rule *rule, struct malkmus_band lines, size_t first, size_t count,
           double *restrict sums)
{
  double fraction = 0.0;
  const double *low = rule->ratios + malkmus_row(lines.overlap, &fraction) * rule->stride + first;
  const double *high = low + rule->stride;
  for (size_t i = 0; i < count; i++)
    sums[i] += lines.mean * (low[i] + fraction * (high[i] - low[i]));
}

void
elements_add_species(const struct elements *spectrum, size_t species,
                     const struct snb_mixture *mixture, double *terms)
{
  const enum family family = family_of(species);
  for (size_t b = 0; b < spectrum->bands->count; b++) {
    const struct snb_node *nodes = spectrum->bands->list[b].nodes;
    if (!nodes)
      continue;
    const struct band_terms *own = &spectrum->of_band[b];
    const struct malkmus_band lines = snb_band_at(nodes, species, mixture);
    if (own->count[family] == 1)
      terms[own->first[family]] += lines.mean;
    else
      add_points(&spectrum->rules[family], lines, 0, own->count[family],
                 terms + own->first[family]);
  }
}

void
elements_absorption(const struct elements *spectrum, const struct state *state, double *terms)
{
  const struct narrow_bands *bands = spectrum->bands;
  memset(terms, 0, spectrum->term_count * sizeof *terms);
  for (size_t b = 0; b < bands->count; b++) {
    const struct band_terms *own = &spectrum->of_band[b];
    const double continuum = state->of[QUANTITY_ABSORPTION] + band_continuum(bands, b, state);
    for (size_t j = 0; j < own->count[FAMILY_CARBON]; j++)
      terms[own->first[FAMILY_CARBON] + j] = continuum;
  }
  struct snb_mixture mixture;
  const struct state within = narrow_bands_clamp(bands, state);
  narrow_bands_mixture(bands, &within, &mixture);
  for (size_t s = 0; s < SNB_ABSORBERS; s++)
    if (mixture.amount[s] > 0.0)
      elements_add_species(spectrum, s, &mixture, terms);
}

struct ranked_element {
  double absorption;
  struct spectral_element element;
};

/* Ties are broken by the term index, as qsort is not stable. */
static int
compare_ranks(const void *first, const void *second)
{
  const struct ranked_element *a = first;
  const struct ranked_element *b = second;
  if (a->absorption != b->absorption)
    return a->absorption < b->absorption ? -1 : 1;
  const size_t f = a->element.terms[FAMILY_WATER] == b->element.terms[FAMILY_WATER];
  return (a->element.terms[f] > b->element.terms[f]) - (a->element.terms[f] < b->element.terms[f]);
}

bool
elements_sort(struct arena *scratch, const struct state *state, struct elements *spectrum,
              molrad_error *error)
{
  double *terms = arena_alloc(scratch, spectrum->term_count, sizeof *terms, error);
  struct ranked_element *ranks = arena_alloc(scratch, spectrum->count, sizeof *ranks, error);
  if (!terms || !ranks)
    return false;
  elements_absorption(spectrum, state, terms);
  for (size_t e = 0; e < spectrum->count; e++)
    ranks[e] = (struct ranked_element){sum_of_terms(&spectrum->list[e], terms), spectrum->list[e]};
  qsort(ranks, spectrum->count, sizeof *ranks, compare_ranks);
  for (size_t e = 0; e < spectrum->count; e++)
    spectrum->list[e] = ranks[e].element;
  return true;
}

double
element_absorption(const struct elements *spectrum, const struct spectral_element *element,
                   const struct snb_mixture *mixture)
{
  const struct snb_node *nodes = spectrum->bands->list[element->band].nodes;
  const struct band_terms *own = &spectrum->of_band[element->band];
  double sum = 0.0;
  for (size_t s = 0; nodes && s < SNB_ABSORBERS; s++) {
    const enum family family = family_of(s);
    if (!(mixture->amount[s] > 0.0))
      continue;
    const struct malkmus_band lines = snb_band_at(nodes, s, mixture);
    if (own->count[family] == 1)
      sum += lines.mean;
    else
      add_points(&spectrum->rules[family], lines, element->terms[family] - own->first[family], 1,
                 &sum);
  }
  return sum;
}
