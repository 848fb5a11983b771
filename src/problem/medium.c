#include "problem/medium.h"

const char *const state_names[] = {"temperature", "pressure",  "H2O",  "CO2",
                                   "CO",          "CH4",       "soot", "absorption",
                                   "scattering",  "asymmetry", NULL};

/* How far fractions that were each rounded to three decimals can sum past 1. */
#define FRACTION_ROUNDING 1.5e-3

bool
medium_check_fractions(const struct problem *problem, const struct space *space,
                       const struct medium *medium, molrad_error *error)
{
  for (size_t vertex = 0; vertex < (medium->uniform ? 1 : space->geometry->vertex_count);
       vertex++) {
    const struct state *state = &medium->states[vertex];
    double sum = 0.0;
    size_t last = FIRST_SPECIES;
    for (size_t species = FIRST_SPECIES; species < FIRST_SPECIES + SPECIES_COUNT; species++) {
      sum += state->of[species];
      last = state->of[species] > 0.0 ? species : last;
    }
    if (sum <= 1.0 + FRACTION_ROUNDING)
      continue;
    origin_error(&problem->medium[last].origin, error, "the mole fractions sum to %.6g", sum);
    if (!medium->uniform) {
      double position[MAX_AXES];
      geometry_vertex(space->geometry, vertex, position);
      error_append(error, " at %s", shape_describe_point(space->geometry->shape, position).text);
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
  for (size_t vertex = 0; vertex < space->geometry->vertex_count; vertex++)
    for (size_t q = 0; q < QUANTITY_COUNT; q++) {
      const double value = medium->states[vertex].of[q];
      excess.of[q] += space->geometry->volume[vertex] * (value - first->of[q]);
      medium->min.of[q] = real_min(medium->min.of[q], value);
      medium->max.of[q] = real_max(medium->max.of[q], value);
    }
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    medium->mean.of[q] = first->of[q] + excess.of[q] / space->geometry->total_volume;
}

bool
medium_create(struct arena *arena, const struct problem *problem, const struct space *space,
              struct medium *medium, molrad_error *error)
{
  const bool solved = space && problem->energy.is_solved;
  *medium = (struct medium){.uniform = !solved, .temperature_is_solved = solved};
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    medium->uniform &= !field_varies(&problem->medium[q]);
  const size_t count = medium->uniform ? 1 : space->geometry->vertex_count;
  struct state *states = arena_alloc(arena, count, sizeof *states, error);
  if (!states)
    return false;
  medium->states = states;
  for (size_t vertex = 0; vertex < count; vertex++) {
    double position[MAX_AXES] = {0};
    if (!medium->uniform)
      geometry_vertex(space->geometry, vertex, position);
    for (size_t q = 0; q < QUANTITY_COUNT; q++) {
      const struct field *field = &problem->medium[q];
      if (field->source.at_vertices)
        states[vertex].of[q] = field->source.at_vertices[vertex];
      else if (!field_at(field, position, &states[vertex].of[q], error))
        return false;
    }
  }
  medium_summarise(medium, space);
  return medium_check_fractions(problem, space, medium, error);
}
