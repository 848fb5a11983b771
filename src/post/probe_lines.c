#include "post/probe_lines.h"

#include "base/vector_algebra.h"

/* The flux falls with about a power of the distance, so its logarithm is interpolated. A point
 * without a reading counts as above the threshold. */
static void
find_safe_distance(const struct probe_reading *probes, struct line_reading *reading)
{
  const double *fluxes = reading->fluxes;
  const double threshold = reading->line.threshold;
  size_t safe = reading->line.count;
  while (safe && fluxes[safe - 1] < threshold)
    safe--;
  if (safe == reading->line.count)
    return;
  const size_t before = safe ? safe - 1 : 0;
  const double share = !safe || isnan(fluxes[before]) ? 1.0
                       : fluxes[safe] > 0.0
                           ? log(fluxes[before] / threshold) / log(fluxes[before] / fluxes[safe])
                           : 1.0 - threshold / fluxes[before];
  reading->safe_distance =
      reading->distances[before] + share * (reading->distances[safe] - reading->distances[before]);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    reading->safe_position[axis] =
        probes[before].position[axis] +
        share * (probes[safe].position[axis] - probes[before].position[axis]);
}

static bool
read_line(struct arena *arena, struct probe_line line, struct results *results,
          struct line_reading *reading, molrad_error *error)
{
  const struct probe_reading *probes = results->probes + line.first;
  double *values = arena_alloc(arena, 2 * line.count, sizeof *values, error);
  if (!values || !(line.name = arena_printable(arena, line.name, error)))
    return false;
  *reading = (struct line_reading){line, values, values + line.count, .safe_distance = NAN};
  for (size_t i = 0; i < line.count; i++) {
    double offset[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      offset[axis] = probes[i].position[axis] - probes->position[axis];
    reading->distances[i] = sqrt(inner_product(offset, offset));
    reading->fluxes[i] = probe_kind_of(probes) == PROBE_IN_GAS ? probes[i].incident_radiation
                                                               : probes[i].incident_flux;
  }
  if (line.threshold == 0.0)
    return true;
  find_safe_distance(probes, reading);
  return !isnan(reading->safe_distance) ||
         add_warning(&results->warnings, error,
                     "at the end of the line %.200s, the flux of %.4g W/m² is not yet below the "
                     "threshold; make the line longer",
                     line.name, reading->fluxes[line.count - 1]);
}

bool
probe_lines_read(struct arena *arena, const struct problem *problem, struct results *results,
                 molrad_error *error)
{
  results->line_count = problem->line_count;
  results->lines = arena_alloc(arena, problem->line_count, sizeof *results->lines, error);
  for (size_t i = 0; results->lines && i < problem->line_count; i++)
    if (!read_line(arena, problem->lines[i], results, &results->lines[i], error))
      return false;
  return results->lines != NULL;
}
