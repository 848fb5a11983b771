/* Each gray gas gets samples in proportion to its part of its band. All bands take the same points,
 * so most of their noise is common to them, and goes when they are scaled. */
#include "rte/rays/sensor_spectrum.h"

#include <stdlib.h>

#include "rte/rays/estimator.h"

enum { BAND_SAMPLES = 512, MIN_GAS_SAMPLES = 2, MAX_COLLISIONS = 1000 /* in a mean sample */ };

struct placed_gas {
  struct band span;
  size_t index;
  double weight; /* its Planck weight at the hottest temperature of the gas's range */
};

struct spectrum_job {
  const struct tracer *tracer;
  struct estimator estimator;
  struct random seed;
  struct placed_gas *gases;
  size_t *first_gas; /* of each band, and past the last */
  struct band_flux *bands;
  size_t band_count;
  atomic_size_t next;
};

static int
compare_places(const void *first, const void *second)
{
  const struct placed_gas *a = first;
  const struct placed_gas *b = second;
  return a->span.low != b->span.low ? (a->span.low > b->span.low) - (a->span.low < b->span.low)
                                    : (a->index > b->index) - (a->index < b->index);
}

static void
list_bands(struct spectrum_job *job)
{
  const struct gas *gas = job->tracer->scenes->gas;
  size_t count = 0;
  for (size_t i = 0; i < gas->prepared.total; i++)
    if (band_holds_gas(job->estimator.target->band, gas, i))
      job->gases[count++] = (struct placed_gas){
          gas_band(gas, i), i,
          gray_point_at(gas, i, &job->tracer->medium->mean, gas->prepared.range.max_temperature)
              .intensity};
  qsort(job->gases, count, sizeof *job->gases, compare_places);
  for (size_t i = 0; i < count; i++)
    if (!i || job->gases[i].span.low != job->gases[i - 1].span.low) {
      job->first_gas[job->band_count] = i;
      job->bands[job->band_count++].span = job->gases[i].span;
    }
  job->first_gas[job->band_count] = count;
}

static double
sample_band(const struct spectrum_job *job, struct scene *scene, size_t band)
{
  const struct placed_gas *first = job->gases + job->first_gas[band];
  const struct placed_gas *end = job->gases + job->first_gas[band + 1];
  double weight = 1e-300;
  for (const struct placed_gas *gas = first; gas < end; gas++)
    weight += gas->weight;
  struct sobol_point point = {job->seed, 0};
  size_t collisions_left = (size_t)BAND_SAMPLES * MAX_COLLISIONS;
  double flux = 0.0;
  for (const struct placed_gas *gas = first; gas < end; gas++) {
    const size_t count =
        size_max((size_t)round(BAND_SAMPLES * gas->weight / weight), MIN_GAS_SAMPLES);
    for (size_t i = 0; i < count; i++, point.index++)
      flux += estimator_sample_gas(&job->estimator, scene, point, gas->index, &collisions_left) /
              (double)count;
  }
  return collisions_left ? real_max(flux, 0.0) : NAN;
}

static void
sample_bands(void *context, size_t thread)
{
  struct spectrum_job *job = context;
  for (size_t i = 0; (i = atomic_fetch_add(&job->next, 1)) < job->band_count &&
                     progress_advance(job->tracer->progress, 0);)
    job->bands[i].flux = sample_band(job, &job->tracer->scenes[thread], i);
}

struct band_flux *
sensor_spectrum_estimate(struct arena *arena, const struct tracer *tracer,
                         const struct target *target, struct random seed, double total,
                         size_t *count, molrad_error *error)
{
  const size_t gases = tracer->scenes->gas->prepared.total;
  struct spectrum_job job = {tracer, .seed = seed};
  if (!(job.gases = arena_alloc(arena, gases, sizeof *job.gases, error)) ||
      !(job.first_gas = arena_alloc(arena, gases + 1, sizeof *job.first_gas, error)) ||
      !(job.bands = arena_alloc(arena, gases, sizeof *job.bands, error)) ||
      !estimator_create(arena, tracer, target, &job.estimator, error))
    return NULL;
  list_bands(&job);
  in_parallel(tracer->threads, sample_bands, &job);
  double sum = 0.0;
  for (size_t i = 0; i < job.band_count; i++)
    sum += job.bands[i].flux;
  for (size_t i = 0; sum > 0.0 && i < job.band_count; i++)
    job.bands[i].flux *= total / sum;
  *count = job.band_count;
  return tracer_check(tracer, error) ? job.bands : NULL;
}
