#include "run/spot_check.h"

#include "run/automatic_probes.h"

/* Standard errors, relative to a value's limit. */
#define FIRST_NOISE 0.35
#define LAST_NOISE 0.15
#define READING_NOISE 0.2 /* of a probe that Monte Carlo reads */
#define USELESS_NOISE 0.5

#define SHARE_OF_TIME 0.05 /* of the solve's, for the sample of faces */
#define READING_TIME 4.0   /* of that for a check, as a reading is a result */
#define GOLDEN_RATIO 0.6180339887498949

/* Seconds for one leg of a path, and what is added to it. */
#define LEG_TIME 3e-7
#define VARYING_GAS_TIME 3e-6
#define MESH_TIME 4e-7     /* to find the face that it hits */
#define SPECTRAL_TIME 7e-7 /* for the gray gas's weights */

enum { FIRST_PATHS = 1024, MIN_FACES = 12, MAX_FACES = 200 };

/* A result of the solver that Monte Carlo can find too. */
struct spot {
  struct target target;
  double solver; /* the target's value */
  double scale;  /* of its error */
  size_t stream;
  struct estimate *estimate;
  bool is_traceable; /* the result is the target's own value, and no mean around it */
};

struct spotter {
  const struct run *run;
  const struct results *results;
  const struct error_scales *scales;
  const struct spot_request *request;
  struct spot_values *values;
  double seconds;
  molrad_error *error;
  struct errors certain; /* the least that the errors are known to be */
  double deadline;       /* for `seconds`; 0 for none */
};

double
spot_path_seconds(const struct run *run, const struct estimate *estimate)
{
  const struct enclosure *enclosure = &run->enclosure;
  return real_max(estimate->legs_per_path, 1.0) *
         (LEG_TIME + (enclosure->medium.uniform ? 0.0 : VARYING_GAS_TIME) +
          (enclosure->space.geometry->mesh ? MESH_TIME : 0.0) +
          (enclosure->gas.prepared.total > 1 ? SPECTRAL_TIME : 0.0));
}

bool
spot_values_create(struct arena *arena, const struct results *results, struct spot_values *values,
                   molrad_error *error)
{
  return (values->probes =
              arena_alloc(arena, 2 * results->probe_count, sizeof(struct estimate), error)) &&
         (values->powers = arena_alloc(arena, results->wall_count, sizeof(struct estimate), error));
}

bool
spot_values_prepare(const struct run *run, struct spot_values *values, molrad_error *error)
{
  const struct space *space = &run->enclosure.space;
  struct arena *work = &values->work;
  if (values->gases)
    return true;
  struct gas_choice *gases = arena_alloc(work, space->walls->count, sizeof *gases, error);
  if (!gases || !run_tracer(work, run, &values->progress, &values->tracer, error) ||
      !(values->faces = arena_alloc(work, space->face_count, sizeof *values->faces, error)))
    return false;
  for (size_t wall = 0; wall < space->walls->count; wall++)
    if (!gas_choice_reserve(work, values->tracer.scenes, &gases[wall], error))
      return false;
  values->gases = gases;
  return true;
}

void
spot_values_release(struct spot_values *values)
{
  arena_release(&values->work);
  *values = (struct spot_values){.probes = values->probes, .powers = values->powers};
}

/* The solver's value may be far off, so the scale follows Monte Carlo's where that is larger. */
static double
scale_of(const struct spot *spot)
{
  return spot->target.kind == TARGET_WALL_FACE || estimate_is_void(spot->estimate)
             ? spot->scale
             : real_max(spot->scale, fabs(spot->estimate->value - spot->solver) - spot->scale);
}

static double
deviation_of(const struct spot *spot)
{
  return fabs(spot->solver - spot->estimate->value) / scale_of(spot);
}

static double
noise_of(const struct spot *spot)
{
  return spot->estimate->standard_error / scale_of(spot);
}

static size_t
affordable_paths(const struct spotter *spotter, const struct estimate *estimate)
{
  const double paths =
      (spotter->deadline - spotter->seconds) / spot_path_seconds(spotter->run, estimate);
  const size_t most = spotter->request->max_paths;
  return spotter->deadline > 0.0 ? (size_t)clamp(paths, 0.0, (double)most) : most;
}

static bool
is_spent(const struct spotter *spotter, const struct estimate *estimate)
{
  return estimate_is_void(estimate) || estimate->paths >= affordable_paths(spotter, estimate);
}

static bool
trace(struct spotter *spotter, struct spot *spot, double tolerance)
{
  spot->target.tolerance = tolerance;
  spot->target.relative_tolerance = 0.0;
  const size_t max_paths =
      isinf(tolerance) ? FIRST_PATHS : affordable_paths(spotter, spot->estimate);
  const struct random seed = random_child(spot_seed(spotter->run), spot->stream);
  if (!monte_carlo_estimate(&spotter->values->tracer, &spot->target, seed, max_paths,
                            spot->estimate, spotter->error))
    return false;
  spot->estimate->paths = size_max(spot->estimate->paths, 1);
  spotter->seconds +=
      (double)spot->estimate->paths * spot_path_seconds(spotter->run, spot->estimate);
  if (!target_is_met(&spot->target, spot->estimate))
    spot->estimate->paths = size_max(spot->estimate->paths, spotter->request->max_paths);
  return true;
}

/* Halves the standard error until the deviation is clearly within the limit, or clearly beyond. A
 * first run of few paths keeps a scale that is far too small from wasting many. */
static bool
measure(struct spotter *spotter, struct spot *spot, double limit)
{
  if (!spot->estimate->paths && !trace(spotter, spot, HUGE_VAL))
    return false;
  while (
      !spotter->request->is_rough && !is_spent(spotter, spot->estimate) &&
      noise_of(spot) > LAST_NOISE * limit && deviation_of(spot) - 5.0 * noise_of(spot) < limit &&
      (noise_of(spot) > FIRST_NOISE * limit || deviation_of(spot) + 2.0 * noise_of(spot) > limit))
    if (!trace(spotter, spot, real_min(FIRST_NOISE * limit, 0.5 * noise_of(spot)) * scale_of(spot)))
      return false;
  return true;
}

/* Returns the spot's error, as far as it is known. */
static double
record(const struct spotter *spotter, const struct spot *spot, enum result_kind kind, double limit,
       struct spot_check *check)
{
  const bool is_void = estimate_is_void(spot->estimate);
  const double least = is_void ? 0.0 : deviation_of(spot) - 3.0 * noise_of(spot);
  const bool is_rough = spotter->request->is_rough;
  const bool is_uncertain =
      is_void || (!is_rough && noise_of(spot) > USELESS_NOISE * limit && least < limit);
  const double error = is_uncertain || is_rough ? least : deviation_of(spot) + noise_of(spot);
  check->is_uncertain[kind] |= is_uncertain;
  if (!is_void)
    check->likely.of[kind] = real_max(check->likely.of[kind], deviation_of(spot) + noise_of(spot));
  check->errors.of[kind] = real_max(check->errors.of[kind], error);
  return error;
}

/* Lists a probe's spots, and returns their number. Rays see steps between cells that the solver
 * smooths, so they are no reference for div q with cell data. */
static size_t
list_probe_spots(const struct spotter *spotter, size_t index, struct spot spots[2])
{
  const struct run *run = spotter->run;
  const struct probe_reading *reading = &spotter->results->probes[index];
  const struct probe *probe = &run->enclosure.probes[index];
  const struct probe_scales scales = probe_scales_of(spotter->scales, reading);
  double div_q = 0.0;
  const struct target target =
      probe_target(run, index, reading, &spotter->scales->floors, 0.0, &div_q);
  struct estimate *estimates = spotter->values->probes + 2 * index;
  if (reading->is_radiometer)
    return 0;
  if (reading->on_wall) {
    spots[0] = (struct spot){target,
                             reading->incident_flux - probe_emitted_reference(probe),
                             probe->emissivity > 0.0
                                 ? real_min(scales.of[0] / probe->emissivity, scales.of[1])
                                 : scales.of[1],
                             2 * index,
                             estimates,
                             true};
    return 1;
  }
  spots[0] = (struct spot){
      target, reading->incident_radiation, scales.of[1], 2 * index + 1, estimates + 1, true};
  spots[0].target.kind = TARGET_INCIDENT_RADIATION;
  spots[0].target.around = NULL;
  spots[1] = (struct spot){target, div_q, scales.of[0], 2 * index, estimates, !target.around};
  return problem_has_cell_data(&run->job.problem) ? 1 : 2;
}

static bool
check_probes(struct spotter *spotter, struct spot_check *check)
{
  const double limit = spotter->request->limits.of[AT_PROBES];
  for (size_t probe = 0; probe < spotter->results->probe_count; probe++) {
    struct spot spots[2];
    const size_t count = list_probe_spots(spotter, probe, spots);
    spotter->deadline = spotter->seconds + spotter->request->max_seconds;
    for (struct spot *spot = spots; spot < spots + count; spot++) {
      if (!spot->is_traceable) /* a mean holds for one grid only */
        *spot->estimate = (struct estimate){0};
      if (!measure(spotter, spot, limit))
        return false;
      const double error = record(spotter, spot, AT_PROBES, limit, check);
      if (!spot->is_traceable ||
          (is_spent(spotter, spot->estimate) && noise_of(spot) > USELESS_NOISE * limit))
        check->untraceable = real_max(check->untraceable, error);
    }
    progress_finish_part(&spotter->values->progress);
  }
  return true;
}

/* Beside an error that is far beyond the limit, small ones need not be told from noise. */
static double
limit_to_resolve(const struct spotter *spotter, enum result_kind kind)
{
  return real_max(spotter->request->limits.of[kind], 0.5 * spotter->certain.of[kind]);
}

static bool
check_powers(struct spotter *spotter, struct spot_check *check)
{
  const struct results *results = spotter->results;
  const double limit = limit_to_resolve(spotter, OF_POWERS);
  for (size_t wall = 0; wall < results->wall_count; wall++) {
    const double power = results->walls[wall].net_power;
    struct spot spot = {{TARGET_WALL_POWER, .wall = wall},
                        power,
                        power_scale(spotter->scales, power),
                        2 * results->probe_count + wall,
                        .estimate = &spotter->values->powers[wall]};
    if (!results->walls[wall].is_surface || results->walls[wall].area == 0.0)
      continue;
    if (!measure(spotter, &spot, limit))
      return false;
    (void)record(spotter, &spot, OF_POWERS, limit, check);
    progress_finish_part(&spotter->values->progress);
  }
  return true;
}

/* Adds to `seconds` what the face would need to be traced. */
static bool
check_face(struct spotter *spotter, size_t row, struct spot_check *check, double *seconds)
{
  const struct results *results = spotter->results;
  const struct enclosure *enclosure = &spotter->run->enclosure;
  const size_t wall = results->face_walls[row];
  const double limit = limit_to_resolve(spotter, ON_FACES) / UNSAMPLED_FACES;
  struct estimate *estimate = &spotter->values->faces[row];
  struct spot spot = {
      {TARGET_WALL_FACE, .wall = wall, .face = row, .shared_gases = &spotter->values->gases[wall]},
      result_table_values(&results->wall_faces, "incident_flux")[row] -
          face_emitted_reference(&enclosure->space, row),
      spotter->scales->faces[wall],
      2 * results->probe_count + results->wall_count + row,
      .estimate = estimate};
  if (!results->walls[wall].is_surface || enclosure->space.faces[row].area == 0.0)
    return true;
  if (!measure(spotter, &spot, limit))
    return false;
  (void)record(spotter, &spot, ON_FACES, limit, check);
  const double paths =
      (double)estimate->paths *
      pow(noise_of(&spot) / (TRACED_FACE_NOISE * spotter->request->limits.of[ON_FACES]), 2.0);
  *seconds += (FIRST_PATHS / 8.0 + paths) * spot_path_seconds(spotter->run, estimate);
  return true;
}

/* Ray effects are peaks, so each wall's brightest face is in the sample. The others are spread
 * evenly over the walls, since a small wall is held to its own peak. `rows` gets each wall's faces
 * in turn, from `firsts`. */
static bool
check_faces(struct spotter *spotter, size_t *rows, size_t *firsts, struct spot_check *check)
{
  const struct results *results = spotter->results;
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  const size_t *worst = spotter->request->worst_faces;
  const size_t face_count = results->wall_faces.row_count;
  for (size_t row = 0; row < face_count; row++)
    firsts[results->face_walls[row] + 2]++;
  for (size_t wall = 0; wall < results->wall_count; wall++)
    firsts[wall + 2] += firsts[wall + 1];
  for (size_t row = 0; row < face_count; row++)
    rows[firsts[results->face_walls[row] + 1]++] = row;
  const double deadline =
      spotter->seconds +
      (spotter->request->is_rough ? 0.0 : SHARE_OF_TIME * spotter->request->seconds);
  double seconds = 0.0;
  size_t sampled = 0;
  for (size_t round = 0;
       round < size_min(face_count, MAX_FACES) && !check->is_uncertain[ON_FACES] &&
       (round < 2 ||
        sampled <
            (spotter->request->expects_spots &&
                     spotter->seconds < spotter->deadline - 0.5 * spotter->request->max_seconds &&
                     check->errors.of[ON_FACES] < spotter->request->limits.of[ON_FACES] &&
                     !spotter->request->is_rough
                 ? MAX_FACES / 2
                 : MIN_FACES) ||
        (sampled < MAX_FACES && spotter->seconds < deadline &&
         check->errors.of[ON_FACES] < spotter->request->limits.of[ON_FACES]));
       round++)
    for (size_t wall = 0; wall < results->wall_count; wall++) {
      const size_t count = firsts[wall + 1] - firsts[wall];
      if (round >= count)
        continue;
      const size_t *own = rows + firsts[wall];
      size_t row = own[(size_t)(fmod(GOLDEN_RATIO * (double)(round + wall), 1.0) * (double)count)];
      for (size_t i = 0; round == 0 && i < count; i++)
        row = incident[own[i]] > incident[row] ? own[i] : row;
      if (round == 1 && worst && results->face_walls[worst[wall]] == wall)
        row = worst[wall];
      if (!check_face(spotter, row, check, &seconds))
        return false;
      sampled++;
    }
  check->tracing_seconds = (double)face_count * seconds / (double)size_max(sampled, 1);
  if (face_count > results->wall_count)
    check->errors.of[ON_FACES] *= UNSAMPLED_FACES;
  return true;
}

static bool
check_walls(struct spotter *spotter, struct spot_check *check)
{
  const struct results *results = spotter->results;
  struct arena work = {0};
  size_t *rows = arena_alloc(&work, results->wall_faces.row_count + results->wall_count + 2,
                             sizeof *rows, spotter->error);
  const bool checked = rows && check_powers(spotter, check) &&
                       check_faces(spotter, rows, rows + results->wall_faces.row_count, check);
  arena_release(&work);
  return checked;
}

/* A rough pass comes first. Its paths are kept, so it costs nothing more. */
bool
spot_check(const struct run *run, const struct results *results, const struct error_scales *scales,
           const struct spot_request *request, struct spot_values *values, struct spot_check *check,
           molrad_error *error)
{
  struct spot_request rough = *request;
  rough.is_rough = true;
  struct spotter spotter = {run, results, scales, &rough, values, .error = error};
  struct spot_check first = {0};
  values->progress = (struct progress){.observer = request->observer,
                                       .parts = results->probe_count + 2 * results->wall_count + 1};
  *check = (struct spot_check){0};
  if (!spot_values_prepare(run, values, error) || !check_walls(&spotter, &first))
    return false;
  spotter.request = request;
  spotter.certain = first.errors;
  if (!check_probes(&spotter, check))
    return false;
  spotter.deadline = spotter.seconds + request->max_seconds;
  const bool checked = check_walls(&spotter, check);
  check->seconds = spotter.seconds;
  return checked;
}

static void
take_value(const struct probe *probe, const struct spot *spot, struct probe_reading *reading)
{
  const double value = spot->estimate->value;
  reading->is_traced = true;
  if (spot->target.kind == TARGET_DIV_Q) {
    reading->div_q = value;
  } else if (spot->target.kind == TARGET_INCIDENT_RADIATION) {
    reading->incident_radiation = real_max(value, 0.0);
  } else {
    reading->incident_flux = real_max(probe_emitted_reference(probe) + value, 0.0);
    reading->net_flux = probe->emissivity * value;
    reading->total_flux = reading->net_flux + probe->conducted_flux;
  }
}

/* The scales follow the reading, so it is taken again until its own noise is small enough. */
static bool
read_spot(struct spotter *spotter, struct probe_reading *reading, size_t index, size_t which,
          double *error)
{
  const double limit = spotter->request->limits.of[AT_PROBES];
  struct spot spots[2];
  (void)list_probe_spots(spotter, index, spots);
  struct spot *spot = &spots[which];
  if (!measure(spotter, spot, limit))
    return false;
  *error = estimate_is_void(spot->estimate) ? 0.0 : deviation_of(spot) + noise_of(spot);
  if (*error <= spotter->request->reading_share * limit || !spot->is_traceable ||
      deviation_of(spot) < 3.0 * noise_of(spot))
    return true;
  for (;;) {
    take_value(&spotter->run->enclosure.probes[index], spot, reading);
    (void)list_probe_spots(spotter, index, spots);
    *error = 2.0 * noise_of(spot);
    if (is_spent(spotter, spot->estimate) || noise_of(spot) <= READING_NOISE * limit)
      return true;
    const struct estimate before = *spot->estimate;
    if (!trace(spotter, spot, 0.9 * READING_NOISE * limit * spot->scale))
      return false;
    if (estimate_is_void(spot->estimate))
      *spot->estimate = (struct estimate){before.value, before.standard_error, .paths = SIZE_MAX};
  }
}

bool
spot_read_probes(const struct run *run, struct results *results, const struct error_scales *scales,
                 const struct spot_request *request, struct spot_values *values, double *left,
                 molrad_error *error)
{
  struct spotter spotter = {run, results, scales, request, values, .error = error};
  values->progress = (struct progress){.observer = request->observer};
  bool done = spot_values_prepare(run, values, error);
  *left = 0.0;
  for (size_t probe = 0; done && probe < results->probe_count; probe++) {
    struct spot spots[2];
    const size_t count = list_probe_spots(&spotter, probe, spots);
    for (size_t which = 0; done && which < count; which++) {
      double own = 0.0;
      spotter.deadline = spotter.seconds + READING_TIME * request->max_seconds;
      done = read_spot(&spotter, &results->probes[probe], probe, which, &own);
      *left = real_max(*left, own);
    }
  }
  return done;
}
