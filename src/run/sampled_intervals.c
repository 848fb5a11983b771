#include "run/sampled_intervals.h"

#include <string.h>

#include "rte/rays/random.h"

#define TOLERANCE 1e-5
#define TAIL 0.025 /* the share of the samples beyond each end of an interval */

/* The two methods disagree if an end differs by this share of half the interval, and by twice the
 * samples' standard error, which is END_NOISE over the root of their number. */
#define DISAGREEMENT 0.1
#define END_NOISE 1.36
#define ROUNDING 1e-3 /* of a value: an interval that is narrower may be the solves' noise */

#define SMALL_CASE 1e7 /* a solve's size: threads then take a sample each */

enum { MAX_REDRAWS = 100, MAX_PATHS = 16384, SAMPLES_AT_ONCE = 16 };

struct sampler {
  struct perturbation perturbation;
  double *of_rows, *changes; /* the second for its samples of a round */
  size_t refused;
  bool has_failed;
  molrad_error error, refusal;
};

struct sampling {
  const struct uncertain_inputs *inputs;
  struct progress *progress;
  uint64_t seed;
  struct sampler *samplers;
  size_t sampler_count, sample_count;
  size_t first; /* sample of the round */

  /* For each value. Only the tails are kept: the lowest changes, and the lowest negated ones. */
  size_t value_count, tail_length;
  double *tails, *sums, *squares;
};

/* In units of an uncertainty (Box and Muller 1958). */
static double
draw_normal(struct random *random)
{
  const double radius = sqrt(-2.0 * log(random_fraction(random)));
  return radius * cos(2.0 * M_PI * random_fraction(random)) / COVERAGE_FACTOR;
}

/* A draw that the case refuses is made again, which truncates the distributions. */
static bool
take_sample(const struct sampling *sampling, struct sampler *sampler, size_t index, double *changes)
{
  const struct uncertain_inputs *inputs = sampling->inputs;
  struct random random = random_child((struct random){sampling->seed}, index);
  for (size_t attempt = 0; attempt < MAX_REDRAWS; attempt++) {
    double *of_rows = sampler->of_rows;
    for (const struct uncertain_input *input = inputs->list; input < inputs->list + inputs->count;
         input++) {
      for (size_t row = 0; row < input->rows; row++)
        of_rows[row] = draw_normal(&random);
      uncertain_input_move(input, draw_normal(&random), input->rows ? of_rows : NULL,
                           &sampler->perturbation.draw);
      of_rows += input->rows;
    }
    if (perturbation_solve(&sampler->perturbation, changes, &sampler->error))
      return true;
    if (!draw_is_refused(&sampler->error))
      return false;
    sampler->refused++;
    sampler->refusal = sampler->error;
  }
  return false;
}

static void
take_round(void *context, size_t thread)
{
  const struct sampling *sampling = context;
  struct sampler *sampler = &sampling->samplers[thread];
  const size_t first = sampling->first + thread * SAMPLES_AT_ONCE;
  for (size_t i = 0;
       !sampler->has_failed && i < SAMPLES_AT_ONCE && first + i < sampling->sample_count; i++) {
    sampler->has_failed =
        !take_sample(sampling, sampler, first + i, sampler->changes + i * sampling->value_count);
    progress_finish_part(sampling->progress);
  }
}

static void
keep_if_low(double *tail, size_t length, size_t seen, double value)
{
  size_t place = size_min(seen, length);
  for (; place && tail[place - 1] > value; place--)
    if (place < length)
      tail[place] = tail[place - 1];
  if (place < length)
    tail[place] = value;
}

static void
tally(const struct sampling *sampling, size_t sample, const double *changes)
{
  const size_t length = sampling->tail_length;
  for (size_t i = 0; i < sampling->value_count; i++) {
    keep_if_low(sampling->tails + 2 * i * length, length, sample, changes[i]);
    keep_if_low(sampling->tails + (2 * i + 1) * length, length, sample, -changes[i]);
    sampling->sums[i] += changes[i];
    sampling->squares[i] += changes[i] * changes[i];
  }
}

static bool
take_samples(struct sampling *sampling, molrad_error *error)
{
  const size_t round = sampling->sampler_count * SAMPLES_AT_ONCE;
  for (; sampling->first < sampling->sample_count; sampling->first += round) {
    in_parallel(sampling->sampler_count, take_round, sampling);
    for (size_t i = 0; i < size_min(round, sampling->sample_count - sampling->first); i++) {
      const struct sampler *sampler = &sampling->samplers[i / SAMPLES_AT_ONCE];
      if (sampler->has_failed) {
        *error = sampler->error;
        return false;
      }
      tally(sampling, sampling->first + i,
            sampler->changes + i % SAMPLES_AT_ONCE * sampling->value_count);
    }
  }
  return true;
}

/* The k-th of n sorted samples stands for the quantile k/(n + 1). */
static double
quantile(const struct sampling *sampling, const double *tail)
{
  const double place = TAIL * (double)(sampling->sample_count + 1) - 1.0;
  const size_t below = (size_t)place;
  return tail[below] + (place - (double)below) * (tail[below + 1] - tail[below]);
}

static void
store(const struct sampling *sampling, struct results *results)
{
  struct sensitivities *all = &results->sensitivities;
  const double count = (double)(all->sample_count = sampling->sample_count);
  for (size_t i = 0; i < sampling->value_count; i++) {
    const double *tails = sampling->tails + 2 * i * sampling->tail_length;
    interval_store(results, i,
                   (struct bounds){quantile(sampling, tails),
                                   -quantile(sampling, tails + sampling->tail_length)});
    if (i >= all->response_count)
      continue;
    const double mean = sampling->sums[i] / count;
    all->intervals[i].mean = response_value(&all->responses[i], results) + mean;
    all->intervals[i].standard_deviation =
        sqrt(fabs(sampling->squares[i] - count * mean * mean) / (count - 1.0));
  }
}

static bool
warn_of_disagreement(struct results *results, molrad_error *error)
{
  const struct sensitivities *all = &results->sensitivities;
  const double allowed = DISAGREEMENT + 2.0 * END_NOISE / sqrt((double)all->sample_count);
  double largest = 0.0;
  size_t count = 0;
  size_t worst = 0;
  for (size_t i = 0; i < all->response_count; i++) {
    const struct bounds *sampled = &all->intervals[i].bounds;
    const struct bounds *derived = &all->intervals[i].of_derivatives;
    const double difference =
        fmax(fabs(sampled->low - derived->low), fabs(sampled->high - derived->high)) /
        fmax(0.5 * (sampled->high - sampled->low), ROUNDING * fabs(sampled->high) + 1e-300);
    count += difference > allowed;
    worst = difference > largest ? i : worst;
    largest = fmax(largest, difference);
  }
  const struct response_interval *interval = &all->intervals[worst];
  return !count ||
         add_warning(
             &results->warnings, error,
             "samples and derivatives disagree on %zu interval%s, and most on that of %.200s: "
             "%.4g to %.4g %s against %.4g to %.4g. The samples' intervals are reported, but "
             "the inputs' shares come from the derivatives",
             count, count == 1 ? "" : "s", all->responses[worst].name, interval->bounds.low,
             interval->bounds.high, all->responses[worst].unit, interval->of_derivatives.low,
             interval->of_derivatives.high);
}

/* A few draws from the far tails change no interval. */
static bool
warn_of_refusals(const struct sampling *sampling, struct warnings *warnings, molrad_error *error)
{
  size_t refused = 0;
  const char *cause = "";
  for (size_t i = 0; i < sampling->sampler_count; i++) {
    refused += sampling->samplers[i].refused;
    cause = sampling->samplers[i].refused ? sampling->samplers[i].refusal.message : cause;
  }
  return (double)refused < 0.2 * TAIL * (double)sampling->sample_count ||
         add_warning(warnings, error, "%zu draws were refused and made again, such as: %.700s",
                     refused, cause);
}

static size_t
count_samplers(const struct perturbation_request *request)
{
  return request->request.observer.ranks || request->request.workers ||
                 results_solve_size(request->reported) > SMALL_CASE
             ? 1
             : request->run->job.options.threads;
}

static bool
create_samplers(struct arena *arena, const struct perturbation_request *request,
                struct sampling *sampling, molrad_error *error)
{
  struct perturbation_request own = *request;
  own.tolerance = TOLERANCE;
  own.max_paths = MAX_PATHS;
  own.with_faces = true;
  if (sampling->sampler_count > 1)
    own.request.max_threads = 1;
  bool done = true;
  for (struct sampler *s = sampling->samplers;
       done && s < sampling->samplers + sampling->sampler_count; s++)
    done = perturbation_create(&own, &s->perturbation, error) &&
           (s->of_rows = arena_alloc(arena, sampling->inputs->rows, sizeof(double), error)) &&
           (s->changes =
                arena_alloc(arena, s->perturbation.count, SAMPLES_AT_ONCE * sizeof(double), error));
  const size_t count = sampling->value_count = sampling->samplers->perturbation.count;
  return done &&
         (sampling->tails =
              arena_alloc(arena, 2 * count * sampling->tail_length, sizeof(double), error)) &&
         (sampling->sums = arena_alloc(arena, count, sizeof(double), error)) &&
         (sampling->squares = arena_alloc(arena, count, sizeof(double), error));
}

bool
sampled_intervals_find(const struct perturbation_request *request,
                       const struct uncertain_inputs *inputs, struct progress *progress,
                       struct results *results, molrad_error *error)
{
  const struct uncertainty_settings *keys = &request->run->parsed->settings.uncertainty;
  struct arena arena = {0};
  struct sampling sampling = {inputs,
                              progress,
                              (uint64_t)keys->seed.number,
                              .sampler_count = count_samplers(request),
                              (size_t)keys->samples.number,
                              .tail_length = (size_t)(TAIL * (keys->samples.number + 1.0)) + 1};
  sampling.samplers = arena_alloc(&arena, sampling.sampler_count, sizeof *sampling.samplers, error);
  const bool done = sampling.samplers && create_samplers(&arena, request, &sampling, error) &&
                    take_samples(&sampling, error);
  if (done)
    store(&sampling, results);
  const bool has_warned = done && warn_of_refusals(&sampling, &results->warnings, error) &&
                          warn_of_disagreement(results, error);
  for (size_t i = 0; sampling.samplers && i < sampling.sampler_count; i++)
    perturbation_release(&sampling.samplers[i].perturbation);
  arena_release(&arena);
  return has_warned;
}
