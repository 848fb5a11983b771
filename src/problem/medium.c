#include "problem/medium.h"

/* How far fractions that were each rounded to three decimals can sum past 1. */
#define FRACTION_ROUNDING 1.5e-3

bool
medium_check_fractions(const struct settings *settings, const struct space *space,
                       const struct medium *medium, molrad_error *error)
{
  for (size_t vertex = 0; vertex < (medium->uniform ? 1 : space->vertex_count); vertex++) {
    const struct state *state = &medium->states[vertex];
    double sum = 0.0;
    size_t last = FIRST_SPECIES;
    for (size_t species = FIRST_SPECIES; species < FIRST_SPECIES + SPECIES_COUNT; species++) {
      sum += state->of[species];
      last = state->of[species] > 0.0 ? species : last;
    }
    if (sum <= 1.0 + FRACTION_ROUNDING)
      continue;
    setting_error(&settings->medium[last], error, "the mole fractions sum to %.6g", sum);
    if (!medium->uniform) {
      double position[MAX_AXES];
      space_vertex_position(space, vertex, position);
      error_append(error, " at %s", shape_describe_point(settings->shape, position).text);
    }
    error_append(error, "; expected at most 1");
    return false;
  }
  return true;
}

void
medium_summarise(struct medium *medium, const struct space *space)
{
  medium->min = medium->max = medium->mean = medium->states[0];
  if (medium->uniform)
    return;
  /* Summing differences keeps a constant quantity's mean exact. */
  const struct state *first = &medium->states[0];
  struct state excess = {0};
  for (size_t vertex = 0; vertex < space->vertex_count; vertex++)
    for (size_t q = 0; q < QUANTITY_COUNT; q++) {
      const double value = medium->states[vertex].of[q];
      excess.of[q] += space->volume[vertex] * (value - first->of[q]);
      medium->min.of[q] = real_min(medium->min.of[q], value);
      medium->max.of[q] = real_max(medium->max.of[q], value);
    }
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    medium->mean.of[q] = first->of[q] + excess.of[q] / space->total_volume;
}

bool
medium_create(struct arena *arena, const struct settings *settings, const struct space *space,
              struct medium *medium, molrad_error *error)
{
  if (!space && settings->medium_file.given)
    return fail_at(&settings->medium_file, error, "expected one state, not a field");
  const bool solved = space && settings->energy.solve.given;
  *medium = (struct medium){.uniform = !solved, .temperature_is_solved = solved};
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    medium->uniform &= !setting_varies(&settings->medium[q]);
    if (!medium->uniform && !space)
      return fail_at(&settings->medium[q], error, "expected one value, not a field");
  }
  const size_t count = medium->uniform ? 1 : space->vertex_count;
  struct state *states = arena_alloc(arena, count, sizeof *states, error);
  if (!states)
    return false;
  medium->states = states;
  for (size_t vertex = 0; vertex < count; vertex++) {
    double position[MAX_AXES] = {0};
    if (!medium->uniform)
      space_vertex_position(space, vertex, position);
    for (size_t q = 0; q < QUANTITY_COUNT; q++) {
      const struct setting *setting = &settings->medium[q];
      if (setting->source.at_vertices)
        states[vertex].of[q] = setting->source.at_vertices[vertex];
      else if (!setting_at(setting, position, &states[vertex].of[q], error))
        return false;
    }
  }
  medium_summarise(medium, space);
  return medium_check_fractions(settings, space, medium, error);
}
