/* Randomised quasi-Monte Carlo. Each of several replicates follows its own scramble of Sobol's
 * sequence, and all are lengthened until their means agree well enough. */
#include "rte/rays/monte_carlo.h"

#include "rte/rays/estimator.h"

/* Counts of samples are for each replicate. Samples that are all alike may have missed something,
 * and go on to EXACT_SAMPLES. */
enum { REPLICATES = 32, FIRST_SAMPLES = 64, EXACT_SAMPLES = 512, RUN_SAMPLES = 256 };

/* Fewer and longer ones converge faster, but give a rougher standard error. */
enum { FEW_REPLICATES = 8 };

/* COLLISIONS_PER_PATH count as one path of the budget. If RUN_SAMPLES take more than
 * 1/PARTS_OF_LIMIT of it, or of MIN_LIMIT paths, the estimate is void. */
enum { COLLISIONS_PER_PATH = 100, PARTS_OF_LIMIT = 8, MIN_LIMIT = 16384 };

/* If the first round leaves a standard error above this many tolerances, it serves only as a trial
 * of the gray gases. */
#define TRIAL_RATIO 2.5

struct replicate {
  double sum;
  struct value_range range;
  double squares[GAS_BINS];
  size_t collisions;
};

struct sampling {
  const struct tracer *tracer;
  struct estimator estimator;
  struct random seed;
  size_t count;          /* of the replicates */
  size_t max_collisions; /* in RUN_SAMPLES */

  size_t done, goal; /* samples, before and after the present round */
  atomic_size_t next;
  atomic_bool overran;
  struct replicate replicates[REPLICATES];
};

static void
extend(struct sampling *sampling, struct scene *scene, size_t index)
{
  const struct estimator *estimator = &sampling->estimator;
  struct replicate replicate = sampling->replicates[index];
  struct sobol_point point = {random_child(sampling->seed, index), (uint32_t)sampling->done};
  while (point.index < sampling->goal && progress_advance(sampling->tracer->progress, 0) &&
         !atomic_load(&sampling->overran)) {
    size_t collisions_left = sampling->max_collisions;
    for (const size_t end = size_min((size_t)point.index + RUN_SAMPLES, sampling->goal);
         point.index < end; point.index++) {
      const struct target_sample sample =
          estimator_sample(estimator, scene, point, &collisions_left);
      replicate.sum += sample.value;
      range_include(&replicate.range, (struct value_range){sample.value, sample.value});
      replicate.squares[gas_choice_bin(&estimator->gases, sample.gas)] +=
          sample.of_gas * sample.of_gas;
    }
    replicate.collisions += sampling->max_collisions - collisions_left;
    if (!collisions_left)
      atomic_store(&sampling->overran, true);
  }
  sampling->replicates[index] = replicate;
}

static void
extend_replicates(void *context, size_t thread)
{
  struct sampling *sampling = context;
  for (size_t i = 0; (i = atomic_fetch_add(&sampling->next, 1)) < sampling->count;)
    extend(sampling, &sampling->tracer->scenes[thread], i);
}

/* Evenly spread points can agree by chance across a jump of the integrand. So the standard error
 * also holds what one more sample like the most extreme one would change. */
static struct estimate
summarise(const struct sampling *sampling)
{
  const double samples = (double)sampling->done;
  const double count = (double)sampling->count;
  struct value_range range = EMPTY_RANGE;
  double mean = 0.0;
  for (size_t i = 0; i < sampling->count; i++) {
    mean += sampling->replicates[i].sum / (samples * count);
    range_include(&range, sampling->replicates[i].range);
  }
  double squares = 0.0;
  for (size_t i = 0; i < sampling->count; i++)
    squares += pow(sampling->replicates[i].sum / samples - mean, 2);
  if (range.low == range.high)
    return (struct estimate){.value = range.low};
  const double extreme = real_max(range.high - mean, mean - range.low) / (samples * count);
  return (struct estimate){mean, .standard_error =
                                     sqrt(squares / (count * (count - 1.0)) + extreme * extreme)};
}

static void
restart(struct sampling *sampling)
{
  sampling->seed = random_child(sampling->seed, REPLICATES);
  sampling->done = 0;
  for (size_t i = 0; i < sampling->count; i++)
    sampling->replicates[i] = (struct replicate){.range = EMPTY_RANGE};
}

static void
adapt_gases(struct sampling *sampling)
{
  double squares[GAS_BINS] = {0};
  for (size_t i = 0; i < sampling->count; i++)
    add_into(squares, sampling->replicates[i].squares, GAS_BINS);
  gas_choice_adapt(&sampling->estimator.gases, squares);
}

static size_t
count_collisions(const struct sampling *sampling)
{
  size_t collisions = 0;
  for (size_t i = 0; i < sampling->count; i++)
    collisions += sampling->replicates[i].collisions;
  return collisions;
}

/* The samples that the budget allows. */
static size_t
affordable(const struct sampling *sampling, size_t max_paths)
{
  const size_t cost =
      size_max(count_collisions(sampling) / size_max(sampling->done * COLLISIONS_PER_PATH, 1),
               sampling->count * sampling->estimator.paths);
  return size_min(size_max(max_paths / size_max(cost, 1), 1), UINT32_MAX);
}

/* The points are most even at 2^n, and nearly so at 1.5 times that. */
static size_t
next_goal(const struct sampling *sampling)
{
  const struct estimator *estimator = &sampling->estimator;
  const size_t done = sampling->done;
  const size_t first_paths = estimator->target->first_paths;
  size_t first = (size_t)FIRST_SAMPLES * REPLICATES / sampling->count;
  while (first_paths && first > 2 && first / 2 * sampling->count * estimator->paths >= first_paths)
    first /= 2;
  return done < first ? first : done & (done - 1) ? done / 3 * 4 : done / 2 * 3;
}

static bool
run_rounds(struct sampling *sampling, size_t max_paths, struct estimate *estimate,
           molrad_error *error)
{
  const struct target *target = sampling->estimator.target;
  size_t spent = 0; /* paths, on a trial */
  restart(sampling);
  while ((sampling->goal = size_min(next_goal(sampling), affordable(sampling, max_paths - spent))) >
         sampling->done) {
    atomic_store(&sampling->next, 0);
    in_parallel(sampling->tracer->threads, extend_replicates, sampling);
    if (!tracer_check(sampling->tracer, error))
      return false;
    if (atomic_load(&sampling->overran)) {
      *estimate = (struct estimate){NAN, .standard_error = HUGE_VAL};
      break;
    }
    sampling->done = sampling->goal;
    *estimate = summarise(sampling);
    estimate->paths = spent + sampling->done * sampling->count * sampling->estimator.paths;
    if (estimate->standard_error > 0.0
            ? target_is_met(target, estimate)
            : sampling->done >= EXACT_SAMPLES ||
                  (target->first_paths && estimate->paths >= 2 * target->first_paths))
      break;
    if (!spent && sampling->done == FIRST_SAMPLES && sampling->estimator.gases.count > 1 &&
        !(target->shared_gases && target->shared_gases->count) &&
        estimate->standard_error > TRIAL_RATIO * target_tolerance(target, estimate) &&
        affordable(sampling, max_paths) >= (size_t)4 * FIRST_SAMPLES) {
      spent = estimate->paths;
      adapt_gases(sampling);
      restart(sampling);
    }
  }
  return true;
}

static size_t
count_legs(const struct tracer *tracer)
{
  size_t legs = 0;
  for (size_t i = 0; i < tracer->threads; i++)
    legs += tracer->scenes[i].legs;
  return legs;
}

bool
monte_carlo_estimate(const struct tracer *tracer, const struct target *target, struct random seed,
                     size_t max_paths, struct estimate *estimate, molrad_error *error)
{
  struct arena arena = {0};
  struct sampling sampling = {
      tracer, .seed = seed, .count = target->first_paths ? FEW_REPLICATES : REPLICATES,
      .max_collisions = size_max(max_paths, MIN_LIMIT) / PARTS_OF_LIMIT * COLLISIONS_PER_PATH};
  const size_t legs = count_legs(tracer);
  *estimate = (struct estimate){0};
  const bool done =
      estimator_create(&arena, tracer, target, &sampling.estimator, error) &&
      (sampling.estimator.is_empty || run_rounds(&sampling, max_paths, estimate, error));
  if (estimate->paths)
    estimate->legs_per_path = (double)(count_legs(tracer) - legs) / (double)estimate->paths;
  if (done && target->shared_gases && !sampling.estimator.is_empty)
    *target->shared_gases = sampling.estimator.gases;
  arena_release(&arena);
  return done;
}
