#include "problem/medium.h"

const char *const state_names[] = {"temperature",
                                   "pressure",
                                   "H2O",
                                   "CO2",
                                   "CO",
                                   "CH4",
                                   "soot",
                                   "absorption",
                                   "scattering",
                                   "asymmetry",
                                   "temperature_rms",
                                   "soot_temperature",
                                   "extra_emission",
                                   NULL};

/* How far fractions that were each rounded to three decimals can sum past 1. */
#define FRACTION_ROUNDING 1.5e-3

#define MAX_RMS 2.0 /* of the mean temperature */

static void
append_place(const struct space *space, const struct medium *medium, size_t point,
             molrad_error *error)
{
  if (medium->uniform)
    return;
  double position[MAX_AXES];
  space_point(space, point, position);
  error_append(error, " at %s", shape_describe_point(space->geometry->shape, position).text);
}

static bool
check_fractions(const struct problem *problem, const struct space *space,
                const struct medium *medium, molrad_error *error)
{
  for (size_t point = 0; point < (medium->uniform ? 1 : space->point_count); point++) {
    const struct state *state = &medium->states[point];
    double sum = 0.0;
    size_t last = FIRST_SPECIES;
    for (size_t species = FIRST_SPECIES; species < FIRST_SPECIES + SPECIES_COUNT; species++) {
      sum += state->of[species];
      last = state->of[species] > 0.0 ? species : last;
    }
    if (sum <= 1.0 + FRACTION_ROUNDING)
      continue;
    origin_error(&problem->medium[last].origin, error, "the mole fractions sum to %.6g", sum);
    append_place(space, medium, point, error);
    error_append(error, "; expected at most 1");
    return false;
  }
  return true;
}

static bool
check_turbulence(const struct problem *problem, const struct space *space,
                 const struct medium *medium, molrad_error *error)
{
  for (size_t point = 0; point < (medium->uniform ? 1 : space->point_count); point++) {
    const double *of = medium->states[point].of;
    const struct origin *origin = &problem->medium[QUANTITY_TEMPERATURE_RMS].origin;
    for (size_t i = 0; problem->energy.is_solved && i <= CONDENSED_PHASES; i++) {
      const size_t q = i ? phase_temperature(i - 1) : QUANTITY_TEMPERATURE_RMS;
      if (of[q] > 0.0)
        return fail_at(&problem->medium[q].origin, error,
                       "energy.solve finds one temperature for gas, soot and particles, without "
                       "fluctuations");
    }
    if (of[QUANTITY_TEMPERATURE_RMS] <= MAX_RMS * of[QUANTITY_TEMPERATURE])
      continue;
    origin_error(origin, error, "it is %.6g K", of[QUANTITY_TEMPERATURE_RMS]);
    append_place(space, medium, point, error);
    error_append(error, ", over twice the mean temperature of %.6g K; is it a variance?",
                 of[QUANTITY_TEMPERATURE]);
    return false;
  }
  return true;
}

bool
medium_check(const struct problem *problem, const struct space *space, const struct medium *medium,
             molrad_error *error)
{
  return check_fractions(problem, space, medium, error) &&
         check_turbulence(problem, space, medium, error);
}

static void
include_radiating(struct medium *medium, const struct state *state)
{
  const struct fluctuations rule = fluctuations_of(state);
  medium->coldest = real_min(medium->coldest, rule.temperatures[0]);
  medium->hottest = real_max(medium->hottest, rule.temperatures[rule.count - 1]);
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    if (phase_has_own_temperature(state, phase)) {
      medium->coldest = real_min(medium->coldest, state->of[phase_temperature(phase)]);
      medium->hottest = real_max(medium->hottest, state->of[phase_temperature(phase)]);
    }
}

static void
find_radiating_range(struct medium *medium, const struct space *space)
{
  medium->coldest = medium->min.of[QUANTITY_TEMPERATURE];
  medium->hottest = medium->max.of[QUANTITY_TEMPERATURE];
  if (!has_several_temperatures(&medium->max))
    return;
  for (size_t point = 0; point < (medium->uniform ? 1 : space->point_count); point++)
    include_radiating(medium, &medium->states[point]);
  ranks_reduce(medium->uniform ? NULL : space_ranks(space), COMBINE_MIN, &medium->coldest, 1);
  ranks_reduce(medium->uniform ? NULL : space_ranks(space), COMBINE_MAX, &medium->hottest, 1);
}

static void
summarise_points(struct medium *medium, const struct space *space)
{
  /* Summing differences keeps a constant quantity's mean exact. */
  struct ranks *ranks = geometry_ranks(space->geometry);
  ranks_broadcast(ranks, &medium->mean, sizeof medium->mean);
  const struct state *first = &medium->mean;
  struct state excess = {0};
  for (size_t point = 0; point < space->point_count; point++)
    for (size_t q = 0; q < QUANTITY_COUNT; q++) {
      const double value = medium->states[point].of[q];
      excess.of[q] += space->volume[point] * (value - first->of[q]);
      medium->min.of[q] = real_min(medium->min.of[q], value);
      medium->max.of[q] = real_max(medium->max.of[q], value);
    }
  ranks_reduce(ranks, COMBINE_MIN, medium->min.of, QUANTITY_COUNT);
  ranks_reduce(ranks, COMBINE_MAX, medium->max.of, QUANTITY_COUNT);
  ranks_reduce(ranks, COMBINE_SUM, excess.of, QUANTITY_COUNT);
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    medium->mean.of[q] += excess.of[q] / space->geometry->total_volume;
}

void
medium_summarise(struct medium *medium, const struct space *space)
{
  medium->min = medium->max = medium->mean = medium->states[0];
  if (!medium->uniform)
    summarise_points(medium, space);
  find_radiating_range(medium, space);
}

/* The means of one field over the cells or around the vertices. That of a temperature is taken of
 * T⁴. */
static bool
average_field(const struct space *space, const struct field_source *source, bool is_temperature,
              double *means, molrad_error *error)
{
  const struct geometry *geometry = space->geometry;
  const size_t count = space->in_cells ? geometry->vertex_count : geometry->cell_count;
  struct arena work = {0};
  double *values = arena_copy(&work, space->in_cells ? source->at_vertices : source->in_cells,
                              count * sizeof *values, error);
  if (!values)
    return false;
  for (size_t i = 0; is_temperature && i < count; i++)
    values[i] = (values[i] * values[i]) * (values[i] * values[i]);
  (space->in_cells ? average_to_cells : average_to_vertices)(space->cells, values, means);
  for (size_t i = 0; is_temperature && i < space->point_count; i++)
    means[i] = sqrt(sqrt(real_max(means[i], 0.0)));
  arena_release(&work);
  return true;
}

bool
medium_load(const struct field *field, enum quantity quantity, const struct space *space,
            struct medium *medium, molrad_error *error)
{
  const struct field_source *source = &field->source;
  const size_t count = medium->uniform ? 1 : space->point_count;
  const double *values = medium->uniform   ? NULL
                         : space->in_cells ? source->in_cells
                                           : source->at_vertices;
  struct arena work = {0};
  bool loaded = true;
  if (!values && (source->in_cells || source->at_vertices)) {
    double *means = arena_alloc(&work, count, sizeof *means, error);
    loaded = (values = means) &&
             average_field(space, source, quantity == QUANTITY_TEMPERATURE, means, error);
  }
  for (size_t point = 0; loaded && point < count; point++) {
    double *value = &medium->states[point].of[quantity];
    *value = values ? values[point] : field->value;
    if (!values && source->at) {
      double position[MAX_AXES];
      space_point(space, point, position);
      loaded = field_at(field, position, value, error);
    }
  }
  arena_release(&work);
  return loaded;
}

/* With an energy balance the points are the vertices, which get the means around them. */
static bool
load_cell_means(const struct problem *problem, enum quantity quantity, const struct space *space,
                struct medium *medium, molrad_error *error)
{
  struct arena work = {0};
  double *means = arena_alloc(&work, space->geometry->cell_count, sizeof *means, error);
  for (size_t cell = 0; means && cell < space->geometry->cell_count; cell++)
    means[cell] = problem->cell_states[cell].of[quantity];
  const bool loaded = means && medium_load(&(struct field){.source.in_cells = means}, quantity,
                                           space, medium, error);
  arena_release(&work);
  return loaded;
}

bool
medium_create(struct arena *arena, const struct problem *problem, const struct space *space,
              struct medium *medium, molrad_error *error)
{
  const bool solved = space && problem->energy.is_solved;
  *medium = (struct medium){.uniform = !solved, .temperature_is_solved = solved};
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    medium->uniform &= !field_varies(&problem->medium[q]);
  medium->holds_means = problem->cell_states != NULL;
  medium->states =
      arena_alloc(arena, medium->uniform ? 1 : space->point_count, sizeof *medium->states, error);
  if (!medium->states)
    return false;
  for (enum quantity q = 0; q < QUANTITY_COUNT; q++)
    if (field_is_present(&problem->medium[q]) &&
        !(problem->cell_states && field_varies(&problem->medium[q])
              ? load_cell_means(problem, q, space, medium, error)
              : medium_load(&problem->medium[q], q, space, medium, error)))
      return false;
  medium_summarise(medium, space);
  return medium_check(problem, space, medium, error);
}
