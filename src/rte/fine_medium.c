#include "rte/fine_medium.h"

#include "field/vertex_estimates.h"
#include "problem/cell_means.h"
#include "rte/gas_pack.h"

/* Of its parent's T⁴: the least that a child gets. */
#define MIN_CHILD_POWER 0.1
/* How far a fine state may lie past those that the user's gas was prepared for. */
#define RANGE_SLACK 0.005
/* How far solved temperatures may stray before a gas of its own is prepared anew. */
#define TEMPERATURE_SLACK 0.02
#define EMISSION_TOLERANCE 1e-9

enum { MAX_EMISSION_STEPS = 8 };

/* Both arrays have room for the vertices and for the cells. */
struct carrying {
  struct fine_view *view;
  struct arena work;
  double *coarse, *fine;
  molrad_error *error;
};

static double
fourth_power(double value)
{
  return (value * value) * (value * value);
}

void
average_over_children(const struct fine_view *view, const double *fine, double *coarse)
{
  const uint32_t *first = view->subdivision->first_child;
  const double *volume = view->enclosure.space.volume;
  for (size_t cell = 0; cell < view->coarse->space.point_count; cell++) {
    double sum = 0.0;
    double whole = 0.0;
    for (size_t child = first[cell]; child < first[cell + 1]; child++) {
      sum += volume[child] * fine[child];
      whole += volume[child];
    }
    coarse[cell] = sum / whole;
  }
}

/* In cells, a file's values at the vertices are taken as a table is. */
static bool
is_known_everywhere(const struct fine_view *view, enum quantity q)
{
  const struct field_source *source = &view->user->problem->medium[q].source;
  return source->at && !source->in_cells &&
         (!source->at_vertices || view->coarse->space.in_cells) &&
         (q != QUANTITY_TEMPERATURE || !view->coarse->medium.temperature_is_solved);
}

/* If the coarse cells hold the means of formulas, the fine ones do so too while they need to. */
static bool
find_cell_means(struct fine_view *view, molrad_error *error)
{
  if (!view->coarse->medium.holds_means || !view->coarse->space.in_cells)
    return true;
  struct arena work = {0};
  struct field_survey *survey = arena_alloc(&work, 1, sizeof *survey, error);
  const bool done = survey && field_survey_make(&view->problem, false, survey, error) &&
                    cell_means_create(view->arena, survey, 0.0, NULL, &view->problem, error);
  arena_release(&work);
  return done;
}

static bool
evaluate(const struct fine_view *view, enum quantity q, molrad_error *error)
{
  const struct space *space = &view->enclosure.space;
  for (size_t point = 0; point < space->point_count; point++) {
    if (view->problem.cell_states) {
      view->states[point].of[q] = view->problem.cell_states[point].of[q];
      continue;
    }
    double own[MAX_AXES];
    double position[MAX_AXES];
    space_point(space, point, own);
    fine_view_user_position(view, own, position);
    if (!field_at(&view->user->problem->medium[q], position, &view->states[point].of[q], error))
      return false;
  }
  return true;
}

/* As in Monte Carlo, a temperature that is solved for or set by a host is linear in T⁴. */
static void
interpolate(const struct carrying *job, enum quantity q)
{
  const struct fine_view *view = job->view;
  const struct medium *coarse = &view->coarse->medium;
  const bool by_power = q == QUANTITY_TEMPERATURE && coarse->temperature_is_solved;
  for (size_t vertex = 0; vertex < view->coarse->space.point_count; vertex++) {
    const double value = coarse->states[vertex].of[q];
    job->coarse[vertex] = by_power ? fourth_power(value) : value;
  }
  vertex_transfer_interpolate(view->transfer, job->coarse, job->fine);
  for (size_t vertex = 0; vertex < view->enclosure.space.point_count; vertex++)
    view->states[vertex].of[q] = by_power ? sqrt(sqrt(job->fine[vertex])) : job->fine[vertex];
}

static void
inherit(const struct fine_view *view, enum quantity q)
{
  const uint32_t *first = view->subdivision->first_child;
  for (size_t cell = 0; cell < view->coarse->space.point_count; cell++)
    for (size_t child = first[cell]; child < first[cell + 1]; child++)
      view->states[child].of[q] = view->coarse->medium.states[cell].of[q];
}

/* Steps between the coarse cells would pass far more heat than diffuses through thick gas. So the
 * children take their differences in T⁴ from a continuous field, and their mean from their parent.
 */
static bool
smooth_temperatures(struct carrying *job)
{
  const struct fine_view *view = job->view;
  const struct space *space = &view->coarse->space;
  const struct state *states = view->coarse->medium.states;
  double *powers = arena_alloc(&job->work, space->point_count, sizeof(double), job->error);
  double *weights = arena_alloc(&job->work, space->point_count, sizeof(double), job->error);
  double *smooth =
      arena_alloc(&job->work, view->enclosure.space.point_count, sizeof(double), job->error);
  if (!powers || !weights || !smooth)
    return false;
  for (size_t cell = 0; cell < space->point_count; cell++) {
    powers[cell] = fourth_power(states[cell].of[QUANTITY_TEMPERATURE]);
    weights[cell] = rough_absorption(&states[cell]) + 1e-30;
  }
  if (!estimate_at_vertices(space->cells, powers, weights, job->coarse, job->error))
    return false;
  vertex_transfer_interpolate(view->transfer, job->coarse, job->fine);
  average_to_cells(view->enclosure.space.cells, job->fine, smooth);
  average_over_children(view, smooth, job->coarse);
  const uint32_t *first = view->subdivision->first_child;
  for (size_t cell = 0; cell < space->point_count; cell++) {
    const double room = (1.0 - MIN_CHILD_POWER) * powers[cell];
    double fall = room + 1e-300;
    for (size_t child = first[cell]; child < first[cell + 1]; child++)
      fall = real_max(fall, job->coarse[cell] - smooth[child]);
    for (size_t child = first[cell]; child < first[cell + 1]; child++)
      view->states[child].of[QUANTITY_TEMPERATURE] =
          sqrt(sqrt(powers[cell] + room / fall * (smooth[child] - job->coarse[cell])));
  }
  return true;
}

static void
scale_temperatures(struct state *state, double factor)
{
  state->of[QUANTITY_TEMPERATURE] *= factor;
  state->of[QUANTITY_TEMPERATURE_RMS] *= factor;
  for (size_t phase = 0; phase < CONDENSED_PHASES; phase++)
    state->of[phase_temperature(phase)] *= factor;
}

/* A real gas's κ depends on its temperature. So each cell's children are scaled in temperature
 * until they emit what it does, by the secant method in logarithms. */
static bool
keep_emission(struct carrying *job)
{
  const struct fine_view *view = job->view;
  const struct enclosure *fine = &view->enclosure;
  const size_t count = view->coarse->space.point_count;
  const uint32_t *first = view->subdivision->first_child;
  double *wanted = arena_alloc(&job->work, count, sizeof *wanted, job->error);
  struct {
    double misfit, step;
  } *last = arena_alloc(&job->work, count, sizeof *last, job->error);
  if (!wanted || !last)
    return false;
  gas_emission(&fine->gas, &view->coarse->medium, count, wanted);
  bool has_moved = true;
  for (size_t i = 0; has_moved && i < MAX_EMISSION_STEPS; i++) {
    gas_emission(&fine->gas, &fine->medium, fine->space.point_count, job->fine);
    average_over_children(view, job->fine, job->coarse);
    has_moved = false;
    for (size_t cell = 0; cell < count; cell++) {
      const double misfit = log(wanted[cell] / job->coarse[cell]);
      if (!isfinite(misfit) || fabs(misfit) < EMISSION_TOLERANCE)
        continue;
      const double exponent = i && last[cell].step != 0.0
                                  ? clamp((last[cell].misfit - misfit) / last[cell].step, 0.5, 20.0)
                                  : 4.0;
      last[cell].misfit = misfit;
      last[cell].step = clamp(misfit / exponent, -0.1, 0.1);
      const double scale = exp(last[cell].step);
      for (size_t child = first[cell]; child < first[cell + 1]; child++)
        scale_temperatures(&view->states[child], scale);
      has_moved = true;
    }
  }
  return true;
}

/* Whether the fine points have found states that the user's gas was not prepared for. */
static bool
exceeds_coarse_range(const struct fine_view *view)
{
  const struct medium *fine = &view->enclosure.medium;
  const struct medium *coarse = &view->user->medium;
  bool exceeds =
      has_several_temperatures(&fine->max) && fine->hottest > (1.0 + RANGE_SLACK) * coarse->hottest;
  for (size_t i = 0; i < FIRST_SPECIES + ABSORBER_COUNT; i++) {
    const size_t q = i < FIRST_SPECIES ? i : absorber_quantity(i - FIRST_SPECIES);
    const double slack = RANGE_SLACK * coarse->max.of[q];
    exceeds |= view->is_evaluated[q] && (fine->max.of[q] > coarse->max.of[q] + slack ||
                                         fine->min.of[q] < coarse->min.of[q] - slack);
  }
  return exceeds;
}

/* A gas of its own is prepared anew whenever the user's is. A probe's spectrum is read by the
 * user's gray gases, so they must then be as many. */
static bool
choose_gas(struct fine_view *view, molrad_error *error)
{
  struct enclosure *fine = &view->enclosure;
  const struct enclosure *user = view->user;
  bool is_current = view->has_own_gas;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    is_current &= view->followed.mean.of[q] == user->gas_reference.mean.of[q];
  if (is_current) {
    if (!enclosure_refresh(fine, TEMPERATURE_SLACK, false, error))
      return false;
  } else {
    view->has_own_gas = false;
    if (exceeds_coarse_range(view) && !(view->has_own_gas = enclosure_restart(fine, error)))
      return false;
    view->followed = user->gas_reference;
  }
  if (view->has_own_gas && user->gas.model->band_of && user->probe_count)
    view->has_own_gas = fine->gas.prepared.total == user->gas.prepared.total;
  if (!view->has_own_gas)
    fine->gas = user->gas;
  return true;
}

static bool
carry_states(struct carrying *job)
{
  struct fine_view *view = job->view;
  struct enclosure *fine = &view->enclosure;
  const bool in_cells = fine->space.in_cells;
  bool is_all_inherited = in_cells;
  for (enum quantity q = 0; q < QUANTITY_COUNT; q++) {
    const bool is_known = is_known_everywhere(view, q);
    if (is_known && !view->is_evaluated[q] && !evaluate(view, q, job->error))
      return false;
    view->is_evaluated[q] = is_known;
    is_all_inherited &= !is_known || (q > QUANTITY_ABSORPTION && !is_particle_amount(q));
    if (!is_known && in_cells)
      inherit(view, q);
    else if (!is_known)
      interpolate(job, q);
  }
  const struct medium *coarse = &view->coarse->medium;
  const bool smooths = in_cells && !view->is_evaluated[QUANTITY_TEMPERATURE] &&
                       coarse->min.of[QUANTITY_TEMPERATURE] < coarse->max.of[QUANTITY_TEMPERATURE];
  if (smooths && !smooth_temperatures(job))
    return false;
  medium_summarise(&fine->medium, &fine->space);
  return choose_gas(view, job->error) && (!smooths || !is_all_inherited || keep_emission(job));
}

bool
fine_medium_update(struct fine_view *view, molrad_error *error)
{
  struct enclosure *fine = &view->enclosure;
  fine->medium = view->coarse->medium;
  if (fine->medium.uniform) {
    fine->gas = view->user->gas;
    view->has_own_gas = false;
    return true;
  }
  if (!view->states && (!find_cell_means(view, error) ||
                        !(view->states = arena_alloc(view->arena, fine->space.point_count,
                                                     sizeof *view->states, error))))
    return false;
  fine->medium.states = view->states;
  const struct geometry *geometry = view->coarse->space.geometry;
  struct carrying job = {view, .error = error};
  job.coarse = arena_alloc(&job.work, size_max(geometry->vertex_count, geometry->cell_count),
                           sizeof(double), error);
  job.fine =
      arena_alloc(&job.work, size_max(fine->space.geometry->vertex_count, fine->space.point_count),
                  sizeof(double), error);
  const bool done = job.coarse && job.fine && carry_states(&job) &&
                    medium_check(&view->problem, &fine->space, &fine->medium, error);
  arena_release(&job.work);
  return done;
}
