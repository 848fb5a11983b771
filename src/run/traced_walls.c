#include "run/traced_walls.h"

#include "run/face_smoothing.h"

#define WORST_FACE 3.8 /* the largest error among thousands of faces, in standard errors */
#define FACE_TIME 3e-5 /* s, to aim at the sources from one face */

/* Where the time does not allow the usual precision, the noise is raised in such steps, as long as
 * it stays below the solver's error. */
#define NOISIER 1.2

/* Tracing that would take longer than this is rougher, and then smoothed. A face is traced again
 * if smoothing twice changes it by more than this share of the standard error that is wanted. */
#define SMOOTHING_SECONDS 1.0
#define MAX_CURVATURE 1.0
#define MAX_CHANGE 2.5 /* standard errors, by which smoothing may move a face */

#define OVERRUN 3.0 /* of the planned time, at which tracing is given up */

/* A wall that takes this share of the time is sampled first, and keeps the solver's fluxes if the
 * sample is within this share of the limit. */
#define COSTLY_WALL 0.15
#define GOOD_ENOUGH 0.75
#define SPARING_TIME 0.5 /* of what is allowed: below it, the risk of a sample is not taken */

enum { SAMPLE_STRIDE = 17, MIN_SAMPLE = 12, TRIAL_FACES = 8, TRIAL_PATHS = 1024, MIN_PATHS = 128 };

struct face_tracer {
  const struct run *run;
  struct spot_values *values;
};

/* The estimate becomes that of the incident flux itself. */
static bool
trace_face(const struct face_tracer *own, size_t row, struct value_range paths, double tolerance,
           struct estimate *estimate, molrad_error *error)
{
  const struct space *space = &own->run->enclosure.space;
  const struct target target = {TARGET_WALL_FACE,
                                .wall = space->faces[row].wall,
                                .face = row,
                                .tolerance = tolerance,
                                .first_paths = (size_t)paths.low,
                                .shared_gases = &own->values->gases[space->faces[row].wall]};
  const struct random seed = random_child(spot_seed(own->run), ~row);
  if (!monte_carlo_estimate(&own->values->tracer, &target, seed, (size_t)paths.high, estimate,
                            error))
    return false;
  estimate->value += face_emitted_reference(space, row);
  return true;
}

static bool
is_traced(const struct space *space, size_t row)
{
  return wall_is_surface(&space->walls->list[space->faces[row].wall]) &&
         space->faces[row].area > 0.0;
}

/* What the trial found on one wall. */
struct trial {
  size_t faces, met;
  size_t brightest;       /* row, by the solver */
  double peak, net_peak;  /* W/m² */
  double variance, tried; /* the sum over the faces that were tried, and their number */
  double path_seconds;    /* the largest */
};

static bool
try_faces(const struct face_tracer *own, const struct results *results, double ambient,
          struct trial *trials, molrad_error *error)
{
  const struct space *space = &own->run->enclosure.space;
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  for (size_t row = 0; row < space->face_count; row++) {
    struct trial *trial = &trials[space->faces[row].wall];
    if (is_traced(space, row) && (!trial->faces++ || incident[row] > incident[trial->brightest]))
      trial->brightest = row;
  }
  for (size_t row = 0; row < space->face_count; row++) {
    struct trial *trial = &trials[space->faces[row].wall];
    struct estimate estimate;
    /* An odd stride does not follow the rows of a grid. */
    if (!is_traced(space, row) ||
        (trial->met++ % (trial->faces / TRIAL_FACES | 1U) && row != trial->brightest))
      continue;
    if (!trace_face(own, row, (struct value_range){TRIAL_PATHS, TRIAL_PATHS}, 0.0, &estimate,
                    error))
      return false;
    trial->peak = real_max(trial->peak, estimate.value - ambient);
    trial->net_peak =
        real_max(trial->net_peak, fabs(estimate.value - face_emitted_reference(space, row)));
    trial->variance +=
        estimate.standard_error * estimate.standard_error * (row == trial->brightest ? 4.0 : 1.0);
    trial->path_seconds = real_max(trial->path_seconds, spot_path_seconds(own->run, &estimate));
    trial->tried += row == trial->brightest ? 4.0 : 1.0;
    if (estimate_is_void(&estimate))
      break;
  }
  return true;
}

static double
wall_seconds(const struct trial *trial, size_t paths)
{
  return (double)trial->faces * (FACE_TIME + (double)paths * trial->path_seconds);
}

static void
allot_paths(const struct results *results, const struct trial *trials, struct error_scales scales,
            const struct spot_request *request, struct wall_tracing *plan)
{
  scales.peak = plan->seconds = 0.0;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    scales.peak = real_max(scales.peak, trials[wall].peak);
  for (size_t wall = 0; wall < results->wall_count; wall++) {
    const struct trial *trial = &trials[wall];
    plan->scales[wall] = face_scale(&scales, trial->peak, trial->net_peak);
    const double allowed = plan->roughness * plan->noise * plan->scales[wall];
    const double ratio = trial->variance / real_max(trial->tried, 1.0) / (allowed * allowed);
    /* Evenly spread paths gain more than random ones from their number. */
    const double needed = TRIAL_PATHS * (ratio > 1.0 ? pow(ratio, 0.8) : ratio);
    if (!(needed <= (double)request->max_paths)) {
      plan->seconds = HUGE_VAL;
      return;
    }
    plan->paths[wall] = round_up(size_max((size_t)needed, 1), MIN_PATHS);
    plan->seconds += wall_seconds(trial, plan->paths[wall]);
  }
}

/* To the planned precision. The planned paths are always spent, as fewer may all miss what makes
 * the variance. */
static bool
trace_as_planned(const struct face_tracer *own, const struct spot_request *request,
                 const struct wall_tracing *plan, size_t row, double roughness,
                 struct estimate *estimate, molrad_error *error)
{
  const size_t wall = own->run->enclosure.space.faces[row].wall;
  const struct value_range paths = {
      real_max((double)plan->paths[wall] * plan->roughness / roughness, MIN_PATHS),
      (double)request->max_paths};
  return trace_face(own, row, paths, roughness * plan->noise * plan->scales[wall], estimate,
                    error) &&
         (!estimate_is_void(estimate) ||
          fail(error, MOLRAD_ECONVERGENCE, "the paths from the walls scatter too often"));
}

/* A wall that sees only reflections needs the most paths, and has no ray effects. */
static bool
spare_if_right(const struct face_tracer *own, const struct results *results,
               const struct spot_request *request, size_t wall, const struct trial *trial,
               struct wall_tracing *plan, molrad_error *error)
{
  const struct space *space = &own->run->enclosure.space;
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  double worst = 0.0;
  size_t met = 0;
  for (size_t row = 0; row < space->face_count; row++) {
    struct estimate estimate;
    if (space->faces[row].wall != wall || !is_traced(space, row) ||
        (met++ % SAMPLE_STRIDE && row != trial->brightest && row != request->worst_faces[wall]))
      continue;
    if (!trace_as_planned(own, request, plan, row, 1.0, &estimate, error))
      return false;
    worst = real_max(worst, fabs(estimate.value - incident[row]) / plan->scales[wall]);
    if (worst > GOOD_ENOUGH * request->limits.of[ON_FACES])
      return true;
  }
  plan->seconds -= wall_seconds(trial, plan->paths[wall]);
  plan->paths[wall] = 0;
  plan->spared_error = real_max(plan->spared_error, worst);
  return true;
}

bool
wall_tracing_plan(struct arena *arena, const struct run *run, const struct results *results,
                  const struct error_scales *scales, const struct spot_request *request,
                  struct spot_values *values, double seconds, double face_error,
                  struct wall_tracing *plan, molrad_error *error)
{
  struct face_tracer own = {run, values};
  struct arena work = {0};
  values->progress = (struct progress){.observer = request->observer};
  struct trial *trials = arena_alloc(&work, results->wall_count, sizeof *trials, error);
  *plan = (struct wall_tracing){.noise = TRACED_FACE_NOISE * request->limits.of[ON_FACES],
                                .roughness = 1.0};
  bool done = trials &&
              (plan->paths = arena_alloc(arena, results->wall_count, sizeof(size_t), error)) &&
              (plan->scales = arena_alloc(arena, results->wall_count, sizeof(double), error)) &&
              spot_values_prepare(run, values, error) &&
              try_faces(&own, results, scales->ambient, trials, error);
  if (done)
    allot_paths(results, trials, *scales, request, plan);
  if (done && plan->seconds > SMOOTHING_SECONDS &&
      run->enclosure.space.geometry->shape->axes == 3) {
    plan->roughness = SMOOTHING_GAIN;
    allot_paths(results, trials, *scales, request, plan);
  }
  while (done && plan->seconds > seconds &&
         WORST_FACE * NOISIER * plan->noise < real_min(face_error, 1.0)) {
    plan->noise *= NOISIER;
    allot_paths(results, trials, *scales, request, plan);
  }
  const double total = plan->seconds;
  for (size_t wall = 0; done && total > SPARING_TIME * seconds &&
                        total < SAMPLE_STRIDE / 4.0 * seconds && wall < results->wall_count;
       wall++)
    if (trials[wall].faces >= (size_t)MIN_SAMPLE * SAMPLE_STRIDE &&
        wall_seconds(&trials[wall], plan->paths[wall]) > COSTLY_WALL * total)
      done = spare_if_right(&own, results, request, wall, &trials[wall], plan, error);
  arena_release(&work);
  return done;
}

/* Each face's flux in W/m², and its standard error relative to its wall's scale. */
struct face_fluxes {
  double *values, *noise;
  double seconds; /* that they have taken */
};

static bool
trace_into(const struct face_tracer *own, const struct spot_request *request,
           const struct wall_tracing *plan, size_t row, double roughness,
           struct face_fluxes *fluxes, molrad_error *error)
{
  struct estimate estimate;
  if (!trace_as_planned(own, request, plan, row, roughness, &estimate, error))
    return false;
  fluxes->values[row] = estimate.value;
  fluxes->noise[row] =
      estimate.standard_error / plan->scales[own->run->enclosure.space.faces[row].wall];
  fluxes->seconds += (double)estimate.paths * spot_path_seconds(own->run, &estimate);
  return true;
}

/* Smoothing blurs a peak or a shadow's edge by about as much as a second smoothing would. Such
 * faces are traced again, while the time lasts. */
static bool
smooth_or_repeat(struct arena *work, const struct face_tracer *own,
                 const struct spot_request *request, const struct wall_tracing *plan,
                 struct face_fluxes *fluxes, molrad_error *error)
{
  const struct space *space = &own->run->enclosure.space;
  struct node_mean *nodes =
      arena_alloc(work, space->geometry->wall_node_count, sizeof *nodes, error);
  double *once = arena_alloc(work, space->face_count, 2 * sizeof *once, error);
  if (!nodes || !once)
    return false;
  double *twice = once + space->face_count;
  const double deadline = 2.0 * OVERRUN * real_max(plan->seconds, request->max_seconds);
  for (size_t wall = 0; wall < space->walls->count; wall++)
    if (plan->paths[wall]) {
      smooth_faces(space, wall, fluxes->values, nodes, once);
      smooth_faces(space, wall, once, nodes, twice);
    }
  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    if (!is_traced(space, row) || !plan->paths[face->wall] ||
        fluxes->noise[row] < 0.5 * plan->noise)
      continue;
    bool is_inside = face->corner_count > 2; /* of its wall, with neighbours all round */
    for (size_t i = 0; i < face->corner_count; i++)
      is_inside &= nodes[space->corners[face->first_corner + i].node].count > 2;
    const double change = fabs(once[row] - fluxes->values[row]) / plan->scales[face->wall];
    const double blur = fabs(twice[row] - once[row]) / plan->scales[face->wall];
    if (blur <= (is_inside ? 1.0 : 0.5) * MAX_CURVATURE * plan->noise && change > 0.0 &&
        change < MAX_CHANGE * real_max(fluxes->noise[row], plan->noise)) {
      fluxes->values[row] = once[row];
      fluxes->noise[row] = real_min(fluxes->noise[row], plan->noise);
    } else if (fluxes->noise[row] > plan->noise && fluxes->seconds < deadline &&
               !trace_into(own, request, plan, row, 1.0, fluxes, error)) {
      return false;
    }
  }
  return true;
}

/* `excess` gets the flux above the ambient at each wall point. */
static bool
trace_all(struct arena *work, struct face_tracer *own, const struct spot_request *request,
          const struct wall_tracing *plan, double ambient, double *excess, double *noise,
          molrad_error *error)
{
  const struct space *space = &own->run->enclosure.space;
  struct face_fluxes fluxes = {.values =
                                   arena_alloc(work, space->face_count, 2 * sizeof(double), error)};
  if (!fluxes.values)
    return false;
  fluxes.noise = fluxes.values + space->face_count;
  own->values->progress.parts = space->face_count;
  for (size_t row = 0; row < space->face_count; row++) {
    progress_finish_part(&own->values->progress);
    if (is_traced(space, row) && plan->paths[space->faces[row].wall] &&
        !trace_into(own, request, plan, row, plan->roughness, &fluxes, error))
      return false;
    if (fluxes.seconds > OVERRUN * real_max(plan->seconds, request->max_seconds))
      return fail(error, MOLRAD_ECONVERGENCE, "tracing the walls would take too long");
  }
  if (plan->roughness > 1.0 && !smooth_or_repeat(work, own, request, plan, &fluxes, error))
    return false;
  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    *noise = real_max(*noise, fluxes.noise[row]);
    for (size_t i = face->first_corner; i < face->first_corner + face->corner_count; i++)
      excess[space->corners[i].point] +=
          space->corners[i].share * real_max(fluxes.values[row] - ambient, 0.0);
  }
  return true;
}

/* Of the solver's incident flux: the share that a spectral wall absorbs beyond its mean emissivity,
 * and the share that a window lets out. They are taken to hold for the traced flux too. */
struct optical_shares {
  double spectral, escaping;
};

static struct optical_shares
optical_shares_of(const struct wall_corner *corner, const double *solved)
{
  const double incident = solved[corner->point];
  if (!corner->optics || !(incident > 0.0))
    return (struct optical_shares){0};
  const double outside = corner->optics->surroundings;
  const double entering =
      optics_mean_transmissivity(corner->optics, outside) * emissive_power(outside);
  return (struct optical_shares){
      clamp(corner->spectral_flux / incident, -corner->state.emissivity, 1.0),
      corner_faces_surroundings(corner)
          ? clamp((corner->transmitted_flux + entering) / incident, 0.0, 1.0)
          : 0.0};
}

/* W: what the traced walls absorb or let out of fluxes at the wall points, less a level. */
static double
absorbed_power(const struct run *run, const struct wall_tracing *plan, const double *fluxes,
               double level)
{
  const struct space *space = &run->enclosure.space;
  double power = 0.0;
  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    for (size_t i = 0; is_traced(space, row) && plan->paths[face->wall] && i < face->corner_count;
         i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      const struct optical_shares shares = optical_shares_of(corner, run->radiation.incident_flux);
      power += corner->area * (corner->state.emissivity + shares.spectral + shares.escaping) *
               (fluxes[corner->point] - level);
    }
  }
  return power;
}

static void
scale_optical_fluxes(const struct run *run, const struct wall_tracing *plan, double ambient,
                     const double *excess, double factor)
{
  const struct space *space = &run->enclosure.space;
  const double *solved = run->radiation.incident_flux;
  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    for (size_t i = 0; is_traced(space, row) && plan->paths[face->wall] && i < face->corner_count;
         i++) {
      struct wall_corner *corner = &space->corners[face->first_corner + i];
      const struct optical_shares shares = optical_shares_of(corner, solved);
      const double rise = ambient + factor * excess[corner->point] - solved[corner->point];
      corner->spectral_flux += shares.spectral * rise;
      corner->transmitted_flux += shares.escaping * rise;
    }
  }
}

static void
replace_fluxes(struct run *run, const struct wall_tracing *plan, double ambient,
               const double *excess, double factor)
{
  const struct space *space = &run->enclosure.space;
  for (size_t row = 0; row < space->face_count; row++) {
    const struct wall_face *face = &space->faces[row];
    for (size_t i = 0; is_traced(space, row) && plan->paths[face->wall] && i < face->corner_count;
         i++) {
      const size_t point = space->corners[face->first_corner + i].point;
      run->radiation.incident_flux[point] = ambient + factor * excess[point];
    }
  }
}

/* Returns the power in W by which the traced walls are made to absorb more, and its share of what
 * they absorb. Cells that are wider than a flame let it absorb too little of its own emission. So a
 * difference that nears the limit of the powers, and that the gas can account for, corrects the
 * gas's loss instead. Cell data are exact as they are given. */
static double
conserve_energy(struct run *run, const struct results *results, const struct spot_request *request,
                const struct wall_tracing *plan, double ambient, const double *excess,
                double *share)
{
  const struct space *space = &run->enclosure.space;
  const double traced = absorbed_power(run, plan, excess, 0.0);
  const double solved = absorbed_power(run, plan, run->radiation.incident_flux, ambient);
  double difference = solved - traced;
  if (!problem_has_cell_data(&run->job.problem) &&
      fabs(difference) > 0.5 * request->limits.of[OF_POWERS] * traced &&
      results->gas_loss > real_max(difference, real_min(-difference, 0.5 * fabs(solved)))) {
    radiation_spread_loss(space, results->gas_loss - difference, &run->radiation);
    difference = 0.0;
  }
  *share = traced > 0.0 ? difference / traced : 0.0;
  scale_optical_fluxes(run, plan, ambient, excess, 1.0 + *share);
  replace_fluxes(run, plan, ambient, excess, 1.0 + *share);
  return difference;
}

bool
wall_tracing_apply(struct run *run, const struct results *results,
                   const struct error_scales *scales, const struct spot_request *request,
                   struct spot_values *values, const struct wall_tracing *plan,
                   struct errors *errors, molrad_error *error)
{
  struct face_tracer own = {run, values};
  struct arena work = {0};
  values->progress = (struct progress){.observer = request->observer};
  double *excess = arena_alloc(&work, run->enclosure.space.wall_point_count, sizeof *excess, error);
  double noise = 0.0;
  const bool done = excess && spot_values_prepare(run, values, error) &&
                    trace_all(&work, &own, request, plan, scales->ambient, excess, &noise, error);
  if (done) {
    double share = 0.0;
    const double difference =
        conserve_energy(run, results, request, plan, scales->ambient, excess, &share);
    errors->of[ON_FACES] =
        real_max(WORST_FACE * noise + fabs(share), UNSAMPLED_FACES * plan->spared_error);
    errors->of[OF_POWERS] =
        real_max(fabs(difference) / power_scale(scales, results->gas_loss), fabs(share)) +
        0.2 * noise +
        (plan->spared_error > 0.0 ? real_min(errors->of[OF_POWERS], plan->spared_error) : 0.0);
  }
  arena_release(&work);
  return done && enclosure_update_probes(&run->enclosure, error);
}
