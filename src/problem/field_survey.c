#include "problem/field_survey.h"

#include <string.h>

#include "field/curvature.h"
#include "problem/medium.h"

/* How many boxes the search for steps may bound, for one field and for all. */
enum { ALLOWANCE_OF_FIELD = 100000, ALLOWANCE = 600000 };

#define REAL_JUMP 0.02    /* of the larger value: a smaller one is a kink or hardly matters */
#define ACROSS_STEP 1e-4  /* of the length: further than a curved step's crossing may be off */
#define THICK_LENGTH 0.1  /* of the enclosure: over which absorption begins to saturate */
#define STRONG_LINES 10.0 /* how much more than its Planck mean a real gas absorbs, near a step */
#define PEAK_SIZE 3.0     /* over its wavenumber: the width of a peak */
#define SMALL_RANGE_OF_T 0.1 /* of σT⁴ */

struct surveyor {
  const struct problem *problem;
  struct field_survey *survey;
  struct box bounds;
  size_t allowance;
  struct steps *steps;
  molrad_error *error;
};

/* A field, and where it holds. */
struct surveyed {
  const struct field *field;
  struct monitor monitor;
  size_t side; /* MAX_SIDES in the gas */
  bool *jumps; /* in the gas, to be set if it does */
};

static void
point_beside(const struct surveyor *surveyor, const struct step_point *crossing, double share,
             double point[MAX_AXES])
{
  const size_t axis = crossing->axis;
  const struct box *bounds = &surveyor->bounds;
  memcpy(point, crossing->point, sizeof crossing->point);
  point[axis] = clamp(point[axis] + share * (bounds->high[axis] - bounds->low[axis]),
                      bounds->low[axis], bounds->high[axis]);
}

static bool
jumps_at(const struct surveyor *surveyor, const struct field *field,
         const struct step_point *crossing, double share)
{
  double values[2];
  for (size_t above = 0; above < 2; above++) {
    double point[MAX_AXES];
    point_beside(surveyor, crossing, above ? share : -share, point);
    values[above] = field_value(field, point);
  }
  return fabs(values[1] - values[0]) > REAL_JUMP * real_max(fabs(values[0]), fabs(values[1]));
}

/* 1/m */
static double
extinction_beside(const struct surveyor *surveyor, const struct step_point *crossing, double share)
{
  double point[MAX_AXES];
  point_beside(surveyor, crossing, share, point);
  const struct state state = problem_state_at(surveyor->problem, point);
  double extinction = state.of[QUANTITY_SCATTERING] + particle_total(&state);
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_ABSORPTION; q++)
    extinction += (q < QUANTITY_SOOT ? STRONG_LINES : 1.0) * rough_absorption_of(&state, q);
  return real_max(extinction, 0.0);
}

/* A solved temperature changes quickly wherever the gas does, within the denser side too. */
static double
depth_at(const struct surveyor *surveyor, const struct surveyed *what,
         const struct step_point *plane)
{
  const struct problem *problem = surveyor->problem;
  if (what->side < MAX_SIDES || !jumps_at(surveyor, what->field, plane, STEP_MARGIN))
    return HUGE_VAL;
  const double below = extinction_beside(surveyor, plane, -STEP_MARGIN);
  const double above = extinction_beside(surveyor, plane, STEP_MARGIN);
  return problem->energy.is_solved      ? 1.0 / real_max(below, above)
         : what->monitor.is_temperature ? 1.0 / real_min(below, above)
                                        : HUGE_VAL;
}

static void
add_line(struct field_survey *survey, size_t axis, struct grid_line line)
{
  struct grid_line *lines = survey->lines[axis];
  const double margin = 10.0 * STEP_MARGIN * survey->in_gas[axis].length;
  size_t place = 0;
  while (place < survey->line_count[axis] && lines[place].coordinate < line.coordinate - margin)
    place++;
  if (place < survey->line_count[axis] && lines[place].coordinate < line.coordinate + margin) {
    lines[place].spacing = real_min(lines[place].spacing, line.spacing);
    lines[place].depth = real_min(lines[place].depth, line.depth);
  } else if (survey->line_count[axis] < MAX_GRID_LINES && line.spacing > margin) {
    memmove(lines + place + 1, lines + place, (survey->line_count[axis]++ - place) * sizeof line);
    lines[place] = line;
  }
}

static void
note_size(struct field_survey *survey, size_t side, double size)
{
  if (side < MAX_SIDES)
    survey->wall_feature[side] = real_min(survey->wall_feature[side], size);
}

static void
note_steps(const struct surveyor *surveyor, const struct surveyed *what)
{
  struct field_survey *survey = surveyor->survey;
  const struct steps *steps = surveyor->steps;
  const struct step_point *end = steps->planes + steps->plane_count;
  const bool in_gas = what->side == MAX_SIDES;
  bool jumps = false;
  for (const struct step_point *plane = steps->planes; plane < end; plane++) {
    const size_t axis = plane->axis;
    const double level = plane->point[axis];
    double spacing =
        real_min(level - surveyor->bounds.low[axis], surveyor->bounds.high[axis] - level);
    for (const struct step_point *other = steps->planes; other < end; other++)
      if (other != plane && other->axis == axis)
        spacing = real_min(spacing, fabs(other->point[axis] - level));
    add_line(survey, axis, (struct grid_line){level, spacing, depth_at(surveyor, what, plane)});
    note_size(survey, what->side, spacing);
    jumps |= in_gas && jumps_at(surveyor, what->field, plane, STEP_MARGIN);
  }
  for (const struct curved_step *step = steps->curved; step < steps->curved + steps->curved_count;
       step++) {
    for (size_t axis = 0; axis < MAX_AXES; axis++) {
      const double size = real_max(step->box.high[axis] - step->box.low[axis],
                                   survey->curved[axis].length / PROFILE_BINS);
      if (!step->crosses[axis])
        continue;
      profile_raise(&survey->curved[axis], step->box.low[axis], step->box.high[axis],
                    (what->side < MAX_SIDES ? 0.4 : 1.0) / size);
      note_size(survey, what->side, size);
    }
    jumps |= in_gas && jumps_at(surveyor, what->field, &step->crossing, ACROSS_STEP);
  }
  survey->gas_switches |= in_gas && steps->plane_count + steps->curved_count > 0;
  if (jumps)
    *what->jumps |= jumps;
}

static bool
survey_field(struct surveyor *surveyor, struct surveyed what)
{
  const struct field *field = what.field;
  if (!field || !field->source.at || (!field->formula && !surveyor->problem->geometry->grid))
    return true;
  struct field_survey *survey = surveyor->survey;
  struct curvature_job job = {field, what.monitor, surveyor->bounds, .steps = surveyor->steps};
  if (what.side < MAX_SIDES)
    job.domain.low[what.side / 2] = job.domain.high[what.side / 2] =
        surveyor->problem->geometry->sides[what.side].level;
  const char *variables[MAX_AXES + 2] = {0};
  for (size_t axis = 0; axis <= field->shape->axes; axis++) /* a wall's heat flux may depend on T */
    variables[axis] = axis < field->shape->axes ? field->shape->coordinates[axis] : "T";
  struct arena work = {0};
  bool done = !field->formula || (job.formula = formula_bounds_create(&work, field->formula,
                                                                      variables, surveyor->error));
  if (job.formula) {
    size_t allowance = size_min(surveyor->allowance, ALLOWANCE_OF_FIELD);
    surveyor->allowance -= allowance;
    steps_find(job.formula, &job.domain, &allowance, surveyor->steps);
    surveyor->allowance += allowance;
    note_steps(surveyor, &what);
  }
  double wavenumber = 0.0;
  done = done && (what.monitor.min_scale == 0.0 ||
                  curvature_find(&job, what.side < MAX_SIDES ? survey->on_walls : survey->in_gas,
                                 &wavenumber, surveyor->error));
  note_size(survey, what.side, PEAK_SIZE / wavenumber);
  arena_release(&work);
  return done;
}

static bool
survey_gas(struct surveyor *surveyor)
{
  const struct problem *problem = surveyor->problem;
  const struct energy_equation *energy = &problem->energy;
  struct field_survey *survey = surveyor->survey;
  const double length = THICK_LENGTH * geometry_length(problem->geometry);
  struct state unit = {{[QUANTITY_PRESSURE] = ATMOSPHERE}};
  bool done = true;
  for (size_t q = 0; done && q < QUANTITY_COUNT; q++) {
    struct monitor monitor = {q == QUANTITY_TEMPERATURE || q == QUANTITY_SOOT_TEMPERATURE ||
                                  (q >= QUANTITY_PARTICLES && !is_particle_amount(q)),
                              .min_scale = q == QUANTITY_TEMPERATURE ? SMALL_RANGE_OF_T : 1.0};
    if (q >= FIRST_SPECIES && q <= QUANTITY_SCATTERING) {
      unit.of[q] = 1.0;
      monitor.thickness = length * (q == QUANTITY_SCATTERING ? 1.0 : rough_absorption_of(&unit, q));
    }
    if (is_particle_amount(q))
      monitor.thickness = length;
    /* A steady balance only starts from the temperature. */
    if (q != QUANTITY_TEMPERATURE || !energy->is_solved || energy->mode == ENERGY_TRANSIENT)
      done = survey_field(surveyor, (struct surveyed){&problem->medium[q], monitor, MAX_SIDES,
                                                      &survey->medium_jumps});
  }
  const struct field *const terms[] = {&energy->heat_source,   &energy->conductivity,
                                       &energy->heat_capacity, &energy->velocity[0],
                                       &energy->velocity[1],   &energy->velocity[2]};
  for (size_t i = 0; done && i < COUNT_OF(terms); i++)
    done = survey_field(surveyor, (struct surveyed){terms[i],
                                                    {.min_scale = 1.0},
                                                    MAX_SIDES,
                                                    i ? &(bool){false} : &survey->source_jumps});
  return done;
}

static bool
survey_wall(struct surveyor *surveyor, const struct wall *wall)
{
  const struct field *const fields[] = {wall->temperature, wall->coolant_temperature,
                                        wall->emissivity, wall->heat_flux,
                                        wall->heat_transfer_coefficient};
  /* A patch's condition has nothing but steps. */
  bool done = survey_field(surveyor, (struct surveyed){wall->where, .side = wall->side});
  for (size_t i = 0; done && i < COUNT_OF(fields); i++)
    if (!wall->parent || !wall_takes(wall->parent, fields[i]))
      done = survey_field(
          surveyor, (struct surveyed){fields[i], {i < 2, .min_scale = 1.0}, .side = wall->side});
  return done;
}

bool
field_survey_make(const struct problem *problem, bool of_walls, struct field_survey *survey,
                  molrad_error *error)
{
  const struct geometry *geometry = problem->geometry;
  struct arena work = {0};
  struct surveyor surveyor = {problem, survey, .allowance = ALLOWANCE,
                              .steps = arena_alloc(&work, 1, sizeof *surveyor.steps, error),
                              .error = error};
  for (size_t axis = 0; axis < geometry->shape->axes; axis++) {
    surveyor.bounds.low[axis] = geometry->low[axis];
    surveyor.bounds.high[axis] = geometry->high[axis];
    struct axis_profile *const profiles[] = {survey->in_gas, survey->on_walls, survey->curved};
    for (size_t i = 0; i < COUNT_OF(profiles); i++) {
      profiles[i][axis].low = geometry->low[axis];
      profiles[i][axis].length = geometry->high[axis] - geometry->low[axis];
    }
    survey->wall_feature[2 * axis] = survey->wall_feature[2 * axis + 1] = HUGE_VAL;
  }
  bool done = surveyor.steps && survey_gas(&surveyor);
  for (size_t i = 0; done && of_walls && i < problem->walls.count; i++)
    done = survey_wall(&surveyor, &problem->walls.list[i]);
  arena_release(&work);
  return survey->is_made = done;
}
