#include "spectral/gas/grouped_k/survey.h"

#define SIMILAR_LOG_T 0.35  /* in ln T: gas this far off counts half towards a state's length */
#define MIN_EMISSIVITY 1e-4 /* keeps the path between two mirrors finite */
#define MIN_AXIS_SHARE 0.05 /* of Σ(1/side): an axis with less gets no slab */
#define SLAB_PER_BEAM_LENGTH 0.55 /* Hottel and Sarofim (1967) */

/* Integrals over wall faces; all but the area are weighted by the emissivity. */
struct wall_sums {
  double area, black_area, power, temperature; /* the last is weighted by the power too */
  double thermal_corners;
  double gray_part, material_parts[MAX_MATERIAL_SPECTRA]; /* see struct mean_wall */
};

struct surveyor {
  struct arena *scratch;
  const struct space *space;
  const struct medium *medium;
  struct wall_sums *sides;
  struct sight_line *line;
  struct gas_survey *survey;
};

static struct mean_wall
mean_wall_of(const struct wall_sums *sums)
{
  struct mean_wall wall = {.emissivity = MIN_EMISSIVITY, .is_thermal = sums->thermal_corners > 0.0};
  if (sums->black_area > 0.0)
    wall.emissivity = real_max(sums->black_area / sums->area, MIN_EMISSIVITY);
  if (sums->power > 1e-100) {
    wall.temperature = sums->temperature / sums->power;
    wall.dilution = sums->power / (wall.emissivity * sums->area * emissive_power(wall.temperature));
  }
  for (size_t m = 0; sums->area > 0.0 && m < MAX_MATERIAL_SPECTRA; m++) {
    wall.gray_part = sums->gray_part / sums->area;
    wall.material_parts[m] = sums->material_parts[m] / sums->area;
    wall.is_spectral |= wall.material_parts[m] > 0.0;
  }
  return wall;
}

double
mean_wall_absorptance(const struct mean_wall *wall, const double *means, size_t count)
{
  if (!wall->is_spectral)
    return wall->emissivity;
  double sum = wall->gray_part;
  for (size_t m = 0; m < count; m++)
    sum += wall->material_parts[m] * means[m];
  return clamp(sum, MIN_EMISSIVITY, 1.0);
}

static void
add_emitter(struct wall_sums *sums, double black_area, double temperature)
{
  const double power = black_area * emissive_power(temperature);
  sums->black_area += black_area;
  sums->power += power;
  sums->temperature += power * temperature;
}

static void
add_part(struct wall_sums *sums, double area, const struct material_spectrum *spectrum, double gray)
{
  if (spectrum)
    sums->material_parts[spectrum->index] += area;
  else
    sums->gray_part += area * gray;
}

static void
add_corner(struct wall_sums *sums, const struct wall_corner *corner)
{
  const struct wall_optics *optics = corner->optics;
  const double area = corner->area;
  sums->area += area;
  add_emitter(sums, area * corner->state.emissivity, corner->state.temperature);
  if (corner_faces_surroundings(corner))
    add_emitter(sums,
                area * real_min(optics_mean_transmissivity(optics, optics->surroundings),
                                1.0 - corner->state.emissivity),
                optics->surroundings);
  if (optics && optics->absorbs_rest) {
    sums->gray_part += area;
    return;
  }
  add_part(sums, area, optics ? optics->emissivity_spectrum : NULL, corner->state.emissivity);
  if (optics)
    add_part(sums, area, optics->transmissivity_spectrum, optics->transmissivity);
}

static void
sum_walls(const struct surveyor *surveyor)
{
  const struct space *space = surveyor->space;
  struct wall_sums all = {0};
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++) {
      const struct wall *wall = &space->walls->list[face->wall];
      surveyor->sides[wall->side].thermal_corners += wall_is_thermal(wall);
      add_corner(&surveyor->sides[wall->side], &space->corners[i]);
      add_corner(&all, &space->corners[i]);
    }
  const size_t count = sizeof all / sizeof(double);
  ranks_reduce(geometry_ranks(space->geometry), COMBINE_SUM, (double *)surveyor->sides,
               count * space->walls->side_count);
  ranks_reduce(geometry_ranks(space->geometry), COMBINE_SUM, (double *)&all, count);
  surveyor->survey->walls = mean_wall_of(&all);
}

static struct mean_wall
wall_at_end(const struct surveyor *surveyor, size_t end)
{
  const size_t side = surveyor->line->sides[end];
  return mean_wall_of(side == ANY_SIDE ? &(struct wall_sums){0} : &surveyor->sides[side]);
}

/* The length in m of gas on the line that is similar to a state. One specular wall doubles it, and
 * two make it infinite. Diffuse walls return less along the line, so reflectivities are squared. */
static double
similar_length(const struct surveyor *surveyor, const struct state *state)
{
  const struct sight_line *line = surveyor->line;
  const struct absorptions own = state_absorptions(state);
  double length = 0.0;
  for (size_t i = 0; i < line->count; i++) {
    const struct absorptions other = state_absorptions(&line->states[i]);
    double shared = 0.0;
    for (size_t a = 0; a < ABSORBER_COUNT; a++)
      shared += real_min(own.of[a], other.of[a]);
    const double gap =
        log(measured_temperature(&line->states[i]) / measured_temperature(state)) / SIMILAR_LOG_T;
    length += line->lengths[i] * (shared / own.total) / (1.0 + gap * gap * gap * gap);
  }
  const double first = pow(1.0 - wall_at_end(surveyor, 0).emissivity, 2);
  const double second = pow(1.0 - wall_at_end(surveyor, 1).emissivity, 2);
  return length * (1.0 + first) * (1.0 + second) / (1.0 - first * second);
}

static bool
trace_through(const struct surveyor *surveyor, const struct typical_state *typical, size_t axis,
              molrad_error *error)
{
  struct located_state start = {.state = typical->state};
  memcpy(start.position, typical->position, sizeof start.position);
  return sight_line_trace(surveyor->space, surveyor->medium, &start, axis, surveyor->line, error);
}

/* The mean chord 4 V/A of a box is 2/Σ(1/side). `escapes` gets each axis's share of that sum. */
static bool
measure_state(const struct surveyor *surveyor, struct typical_state *typical, double *escapes,
              molrad_error *error)
{
  const struct space *space = surveyor->space;
  double sum = 0.0;
  for (size_t axis = 0; axis < space->geometry->shape->axes; axis++) {
    if (!trace_through(surveyor, typical, axis, error))
      return false;
    const double sides = space->geometry->shape->axisymmetric && axis == 0 ? 2.0 : 1.0;
    escapes[axis] = sides / real_max(similar_length(surveyor, &typical->state),
                                     1e-12 * geometry_length(space->geometry));
    sum += escapes[axis];
  }
  typical->length = 2.0 / sum;
  for (size_t axis = 0; axis < space->geometry->shape->axes; axis++)
    escapes[axis] *= (space->geometry->shape->axisymmetric && axis == 0 ? 0.5 : 1.0) / sum;
  return true;
}

static bool
holds_absorber(const struct sight_line *line)
{
  for (size_t i = 0; i < line->count; i++)
    if (state_absorptions(&line->states[i]).total * line->lengths[i] > 1e-100)
      return true;
  return false;
}

/* The slab is scaled so that the state keeps its mean chord. Successive slabs cycle the axes. */
static bool
add_slab(const struct surveyor *surveyor, const struct typical_state *typical,
         const double *escapes, molrad_error *error)
{
  struct gas_survey *survey = surveyor->survey;
  const size_t axes = surveyor->space->geometry->shape->axes;
  size_t axis = survey->slab_count % axes;
  for (size_t tries = 1; tries < axes && escapes[axis] < MIN_AXIS_SHARE; tries++)
    axis = (axis + 1) % axes;
  if (!trace_through(surveyor, typical, axis, error))
    return false;
  if (!holds_absorber(surveyor->line))
    return true;
  struct sample_slab *slab = &survey->slabs[survey->slab_count++];
  slab->walls[0] = wall_at_end(surveyor, 0);
  slab->walls[1] = wall_at_end(surveyor, 1);
  return sample_slab_fill(surveyor->scratch, surveyor->line, escapes[axis],
                          mean_wall_power(&survey->walls), slab, error);
}

/* Of two states with equal shares of the exchange, the hotter comes first. */
static double
rank_of(const struct gas_survey *survey, const struct typical_state *typical)
{
  return typical->exchange_share *
         (emissive_power(measured_temperature(&typical->state)) + mean_wall_power(&survey->walls));
}

static void
sort_states(struct gas_survey *survey)
{
  struct typical_state *list = survey->states.list;
  for (size_t i = 1; i < survey->states.count; i++)
    for (size_t j = i; j > 0 && rank_of(survey, &list[j]) > rank_of(survey, &list[j - 1]); j--) {
      const struct typical_state moved = list[j];
      list[j] = list[j - 1];
      list[j - 1] = moved;
    }
}

static bool
survey_enclosure(struct surveyor *surveyor, molrad_error *error)
{
  const struct space *space = surveyor->space;
  struct gas_survey *survey = surveyor->survey;
  survey->temperature_is_solved = surveyor->medium->temperature_is_solved;
  if (!(surveyor->sides = arena_alloc(surveyor->scratch, space->walls->side_count,
                                      sizeof *surveyor->sides, error)))
    return false;
  sum_walls(surveyor);
  if (!typical_states_find(surveyor->scratch, space, surveyor->medium,
                           mean_wall_power(&survey->walls), &survey->states, error))
    return false;
  sort_states(survey);
  const size_t axes = space->geometry->shape->axes;
  double escapes[MAX_TYPICAL_STATES][MAX_AXES] = {0};
  for (size_t i = 0; i < survey->states.count; i++)
    if (!measure_state(surveyor, &survey->states.list[i], escapes[i], error))
      return false;
  /* In one dimension all lines are the same. With few states, each serves several axes. */
  const size_t slabs =
      axes == 1 ? 1 : size_min(MAX_SAMPLE_SLABS, size_max(survey->states.count, axes));
  for (size_t i = 0; survey->states.count && i < slabs; i++) {
    const size_t state = i % survey->states.count;
    if (!add_slab(surveyor, &survey->states.list[state], escapes[state], error))
      return false;
  }
  return true;
}

static void
survey_path(const struct state *state, double length, struct gas_survey *survey)
{
  if (!(state_absorptions(state).total * length > 1e-100))
    return;
  survey->states = (struct typical_states){{{*state, {0}, 1.0, 1.0, length}}, .count = 1};
  struct sample_slab *slab = &survey->slabs[survey->slab_count++];
  slab->walls[0].emissivity = slab->walls[1].emissivity = 1.0;
  for (size_t layer = 0; layer < SLAB_LAYERS; layer++) {
    slab->layers[layer] = *state;
    slab->thickness[layer] = SLAB_PER_BEAM_LENGTH * length / SLAB_LAYERS;
  }
}

struct gas_survey *
survey_create(struct arena *scratch, const struct gas_reference *reference, molrad_error *error)
{
  struct surveyor surveyor = {scratch, reference->space, .medium = reference->medium};
  if (!(surveyor.survey = arena_alloc(scratch, 1, sizeof *surveyor.survey, error)))
    return NULL;
  if (!reference->space)
    survey_path(&reference->mean, reference->beam_length, surveyor.survey);
  else if (!(surveyor.line = arena_alloc(scratch, 1, sizeof *surveyor.line, error)) ||
           !survey_enclosure(&surveyor, error))
    return NULL;
  return surveyor.survey;
}
