#include "run/spot_check.h"

#include "run/spot.h"

#define SHARE_OF_TIME 0.05 /* of the solve's, for the sample of faces */

#define SHARE_FOR_SPOTS 0.2 /* of the time for the walls, if ray effects are expected */
#define GOLDEN_RATIO 0.6180339887498949

enum { MIN_FACES = 12, MAX_FACES = 400 };

/* Returns the spot's error, as far as it is known. */
static double
record(const struct spotter *spotter, const struct spot *spot, enum result_kind kind, double limit,
       struct spot_check *check)
{
  const bool is_void = estimate_is_void(spot->estimate);
  const double least = is_void ? 0.0 : spot_deviation(spot) - 3.0 * spot_noise(spot);
  const bool is_rough = spotter->request->is_rough;
  const bool is_uncertain =
      is_void || (!is_rough && spot_noise(spot) > USELESS_NOISE * limit && least < limit);
  const double error = is_uncertain || is_rough ? least : spot_deviation(spot) + spot_noise(spot);
  check->is_uncertain[kind] |= is_uncertain;
  if (!is_void)
    check->likely.of[kind] =
        real_max(check->likely.of[kind], spot_deviation(spot) + spot_noise(spot));
  check->errors.of[kind] = real_max(check->errors.of[kind], error);
  return error;
}

static bool
check_probes(struct spotter *spotter, struct spot_check *check)
{
  const double limit = spotter->request->limits.of[AT_PROBES];
  for (size_t probe = 0; probe < spotter->results->probe_count; probe++) {
    struct spot spots[2];
    const size_t count = spots_of_probe(spotter, probe, spots);
    spotter->deadline = spotter->seconds + spotter->request->max_seconds;
    for (struct spot *spot = spots; spot < spots + count; spot++) {
      if (!spot->is_traceable) /* a mean holds for one grid only */
        *spot->estimate = (struct estimate){0};
      if (!spot_measure(spotter, spot, limit))
        return false;
      const double error = record(spotter, spot, AT_PROBES, limit, check);
      if (!spot->is_traceable ||
          (spot_is_spent(spotter, spot->estimate) && spot_noise(spot) > USELESS_NOISE * limit))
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
    if (!spot_measure(spotter, &spot, limit))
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
  if (!spot_measure(spotter, &spot, limit))
    return false;
  (void)record(spotter, &spot, ON_FACES, limit, check);
  const double paths =
      (double)estimate->paths *
      pow(spot_noise(&spot) / (TRACED_FACE_NOISE * spotter->request->limits.of[ON_FACES]), 2.0);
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
  const struct spot_request *request = spotter->request;
  const double extra =
      real_max(SHARE_OF_TIME * request->seconds,
               request->expects_spots ? SHARE_FOR_SPOTS * request->max_seconds : 0.0);
  const double deadline = spotter->seconds + (request->is_rough ? 0.0 : extra);
  double seconds = 0.0;
  size_t sampled = 0;
  for (size_t round = 0;
       round < size_min(face_count, MAX_FACES) && !check->is_uncertain[ON_FACES] &&
       (round < 2 || sampled < MIN_FACES ||
        (sampled < MAX_FACES && spotter->seconds < deadline &&
         check->errors.of[ON_FACES] < request->limits.of[ON_FACES]));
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
