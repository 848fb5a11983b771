#include "spectral/gas/grouped_k/composition_range.h"

/* The ratio of an absorber within which the groups of one mixture miss its effect by about 5 %. */
#define TOLERATED_RATIO 1.15

#define MARGIN 1.3 /* so that a series of draws seldom needs new groups */
#define FAINT 0.2  /* of the nominal amount: a range that goes lower goes down to 0 */

/* A gray absorption is added to every element alike. */
static bool
shapes_groups(size_t quantity)
{
  return quantity != QUANTITY_ABSORPTION;
}

struct composition_range
composition_range_of(const struct gas_survey *survey, const struct state *peaks)
{
  return (struct composition_range){survey, *peaks, *peaks, *peaks, *peaks};
}

static bool
is_above(const struct composition_range *range, size_t quantity, double amount)
{
  return amount > TOLERATED_RATIO * range->high.of[quantity];
}

static bool
is_below(const struct composition_range *range, size_t quantity, double amount)
{
  return TOLERATED_RATIO * amount < range->low.of[quantity];
}

bool
composition_range_holds(const struct composition_range *range, const struct state *peaks)
{
  bool holds = true;
  for (size_t i = 0; i < ABSORBER_COUNT; i++) {
    const size_t q = absorber_quantity(i);
    holds &= !shapes_groups(q) ||
             (!is_above(range, q, peaks->of[q]) && !is_below(range, q, peaks->of[q]));
  }
  return holds;
}

bool
composition_range_widen(struct arena *arena, struct arena *scratch,
                        const struct gas_reference *reference, struct composition_range *range,
                        molrad_error *error)
{
  bool has_new = false;
  for (size_t i = 0; i < ABSORBER_COUNT; i++) {
    const size_t q = absorber_quantity(i);
    const double amount = reference->max.of[q];
    if (!shapes_groups(q))
      continue;
    has_new |= amount > 0.0 && range->surveyed.of[q] == 0.0;
    if (is_above(range, q, amount))
      range->high.of[q] = q < QUANTITY_SOOT ? real_min(MARGIN * amount, 1.0) : MARGIN * amount;
    if (is_below(range, q, amount))
      range->low.of[q] = amount < FAINT * range->nominal.of[q] ? 0.0 : amount / MARGIN;
  }
  if (!has_new)
    return true;
  const struct gas_survey *survey = survey_create(scratch, reference, error);
  range->surveyed = reference->max;
  return survey && (range->survey = arena_copy(arena, survey, sizeof *survey, error));
}

static void
rescale(const struct composition_range *range, const struct state *mixture, struct state *state)
{
  for (size_t i = 0; i < ABSORBER_COUNT; i++) {
    const size_t q = absorber_quantity(i);
    if (shapes_groups(q) && range->surveyed.of[q] > 0.0)
      state->of[q] *= mixture->of[q] / range->surveyed.of[q];
  }
}

/* One without any absorber needs no groups. */
static size_t
list_mixtures(const struct composition_range *range, struct state *mixtures)
{
  size_t count = 0;
  for (size_t i = 0; i <= 2 * (size_t)ABSORBER_COUNT; i++) {
    mixtures[count] = range->nominal;
    const size_t q = absorber_quantity(i ? (i - 1) / 2 : 0);
    if (i)
      mixtures[count].of[q] = (i % 2 ? range->low : range->high).of[q];
    count += (!i || mixtures[count].of[q] != range->nominal.of[q]) &&
             rough_absorption(&mixtures[count]) > 0.0;
  }
  return count;
}

/* The mixtures take turns, with the most typical states and the first slabs first. */
void
composition_range_survey(const struct composition_range *range, struct gas_survey *survey)
{
  const struct gas_survey *one = range->survey;
  struct state mixtures[2 * ABSORBER_COUNT + 1];
  const size_t count = list_mixtures(range, mixtures);
  struct typical_state *states = survey->states.list;
  *survey = *one;
  survey->states.count = size_min(count * one->states.count, MAX_TYPICAL_STATES);
  survey->slab_count = size_min(count * one->slab_count, MAX_SAMPLE_SLABS);
  double exchange = 1e-300;
  double amount = 1e-300;
  for (size_t i = 0; i < survey->states.count; i++) {
    states[i] = one->states.list[i / count];
    rescale(range, &mixtures[i % count], &states[i].state);
    exchange += states[i].exchange_share;
    amount += states[i].amount_share;
  }
  for (size_t i = 0; i < survey->states.count; i++) {
    states[i].exchange_share /= exchange;
    states[i].amount_share /= amount;
  }
  for (size_t i = 0; i < survey->slab_count; i++) {
    survey->slabs[i] = one->slabs[i / count];
    for (size_t layer = 0; layer < SLAB_LAYERS; layer++)
      rescale(range, &mixtures[i % count], &survey->slabs[i].layers[layer]);
  }
}
