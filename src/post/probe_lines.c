#include "post/probe_lines.h"

#include <string.h>

#include "base/vector_algebra.h"

/* Ratios of neighbouring readings: up to the first, a crossing or a peak is resolved. Beyond the
 * second, the safe distance is in doubt. */
#define RESOLVED 1.25
#define DOUBTFUL 2.0

#define FLAT 1.02   /* the same, for a peak that is close to the threshold */
#define FAINT 1e-3  /* of the threshold: a lower peak is not followed up */
#define FINEST 1e-5 /* of the line's length */

enum { MAX_ADDED = 64 };

struct line_sample {
  double share, flux; /* of the line's length; W/m² */
};

struct line_samples {
  struct line_sample *list;
  size_t count;
  double threshold;
};

/* The first of the samples from which all are below the threshold. One without a reading is not. */
static size_t
first_safe(const struct line_samples *samples)
{
  size_t safe = samples->count;
  while (safe && samples->list[safe - 1].flux < samples->threshold)
    safe--;
  return safe;
}

static bool
is_coarse(const struct line_sample *pair, double ratio)
{
  return pair[1].share - pair[0].share > FINEST &&
         real_max(pair[0].flux, pair[1].flux) > ratio * real_min(pair[0].flux, pair[1].flux);
}

static bool
is_peak(const struct line_samples *samples, size_t i)
{
  const struct line_sample *list = samples->list;
  return list[i].flux >= list[i ? i - 1 : 0].flux &&
         list[i].flux >= list[size_min(i + 1, samples->count - 1)].flux;
}

/* The sample that starts the last interval which may hide a peak above the threshold, or else the
 * one that holds the crossing, if its ends differ by more than `ratio`. SIZE_MAX if there is none.
 */
static size_t
find_coarse_interval(const struct line_samples *samples, double ratio)
{
  const struct line_sample *list = samples->list;
  const size_t safe = first_safe(samples);
  for (size_t i = samples->count; i-- > safe;) {
    const size_t before = i ? i - 1 : 0;
    const size_t after = size_min(i + 1, samples->count - 1);
    const double flux = list[i].flux;
    /* Two samples that are alike may lie on either side of a peak. */
    const size_t higher = list[before].flux > list[after].flux ? before : after;
    if (!(is_peak(samples, i) ||
          (is_peak(samples, higher) && RESOLVED * flux > list[higher].flux)) ||
        flux < FAINT * samples->threshold)
      continue;
    const double allowed = ratio == RESOLVED && RESOLVED * flux > samples->threshold ? FLAT : ratio;
    if ((before < i && is_coarse(list + before, allowed)) ||
        (after > i && is_coarse(list + i, allowed)))
      return list[i].share - list[before].share > list[after].share - list[i].share ? before : i;
  }
  return safe && safe < samples->count && is_coarse(list + safe - 1, ratio) ? safe - 1 : SIZE_MAX;
}

static bool
refine(struct line_samples *samples, const struct probe_line *line, struct line_gauge gauge)
{
  for (size_t added = 0, i = 0;
       added < MAX_ADDED && (i = find_coarse_interval(samples, RESOLVED)) != SIZE_MAX; added++) {
    struct line_sample *middle = samples->list + i + 1;
    memmove(middle + 1, middle, (samples->count++ - i - 1) * sizeof *middle);
    middle->share = 0.5 * (middle[-1].share + middle[1].share);
    if (!gauge.read(gauge.context, line, middle->share, &middle->flux))
      return false;
  }
  return true;
}

/* As a share of the line's length, or NaN. The flux falls with about a power of the distance, so
 * its logarithm is interpolated. */
static double
find_crossing(const struct line_samples *samples)
{
  const size_t safe = first_safe(samples);
  if (!safe || safe == samples->count)
    return safe ? NAN : 0.0;
  const struct line_sample *pair = samples->list + safe - 1;
  const double part = isnan(pair[0].flux)  ? 1.0
                      : pair[1].flux > 0.0 ? log(pair[0].flux / samples->threshold) /
                                                 log(pair[0].flux / pair[1].flux)
                                           : 1.0 - samples->threshold / pair[0].flux;
  return pair[0].share + part * (pair[1].share - pair[0].share);
}

static bool
find_safe_distance(struct arena *arena, const struct probe_reading *probes, struct line_gauge gauge,
                   struct line_reading *reading, struct warnings *warnings, molrad_error *error)
{
  const struct probe_line *line = &reading->line;
  const size_t last = line->count - 1;
  struct line_samples samples = {
      arena_alloc(arena, line->count + MAX_ADDED, sizeof *samples.list, error), line->count,
      line->threshold};
  if (!samples.list)
    return false;
  for (size_t i = 0; i <= last; i++)
    samples.list[i] = (struct line_sample){(double)i / (double)last, reading->fluxes[i]};
  if (probes->is_radiometer && !refine(&samples, line, gauge))
    return false;
  const double share = find_crossing(&samples);
  reading->safe_distance = share * reading->distances[last];
  if (isnan(share))
    return add_warning(warnings, error,
                       "at the end of the line %.200s, the flux of %.4g W/m² is not yet below the "
                       "threshold; make the line longer, and let it lead away from the source",
                       line->name, reading->fluxes[last]);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    reading->safe_position[axis] =
        probes->position[axis] + share * (probes[last].position[axis] - probes->position[axis]);
  return find_coarse_interval(&samples, DOUBTFUL) == SIZE_MAX ||
         add_warning(warnings, error,
                     "the flux changes over twofold between points of the line %.200s, so its safe "
                     "distance is uncertain; give it more points",
                     line->name);
}

static bool
read_line(struct arena *arena, struct probe_line line, struct line_gauge gauge,
          struct results *results, struct line_reading *reading, molrad_error *error)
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
  return line.threshold == 0.0 ||
         find_safe_distance(arena, probes, gauge, reading, &results->warnings, error);
}

bool
probe_lines_read(struct arena *arena, const struct problem *problem, struct line_gauge gauge,
                 struct results *results, molrad_error *error)
{
  results->line_count = problem->line_count;
  results->lines = arena_alloc(arena, problem->line_count, sizeof *results->lines, error);
  for (size_t i = 0; results->lines && i < problem->line_count; i++)
    if (!read_line(arena, problem->lines[i], gauge, results, &results->lines[i], error))
      return false;
  return results->lines != NULL;
}
