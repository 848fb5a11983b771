#include "methods/radiator.h"

struct radiator {
  struct arena *work; /* holds the job */
  struct solver_options options;
  const struct enclosure *enclosure;
  bool repeated;
  void *job; /* NULL after a failure */
  size_t set_ups;
};

static bool
set_up(struct radiator *radiator, struct warnings *warnings, molrad_error *error)
{
  radiator->set_ups++;
  radiator->job = radiator->options.method->create(
      radiator->work, &radiator->options, radiator->enclosure, radiator->repeated, warnings, error);
  return radiator->job != NULL;
}

struct radiator *
radiator_create(struct arena *arena, const struct solver_options *options,
                const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                molrad_error *error)
{
  struct radiator *radiator = arena_alloc(arena, 1, sizeof *radiator, error);
  struct arena *work = radiator ? arena_nest(arena, error) : NULL;
  if (!work)
    return NULL;
  *radiator = (struct radiator){work, .options = *options, enclosure, repeated};
  return set_up(radiator, warnings, error) ? radiator : NULL;
}

bool
radiator_solve(struct radiator *radiator, double tolerance, struct progress *progress,
               struct radiation *radiation, molrad_error *error)
{
  radiator->options.progress = progress;
  radiator->options.tolerance = tolerance;
  if (!radiator->job || !radiator->options.method->still_suits(radiator->job)) {
    arena_release(radiator->work);
    if (!set_up(radiator, &(struct warnings){.arena = radiator->work}, error))
      return false;
  }
  return radiator->options.method->solve(radiator->job, radiation, error) &&
         progress_check(progress, error) &&
         radiation_sum_over_ranks(radiator->options.ranks, radiator->enclosure, radiation, error);
}

size_t
radiator_set_up_count(const struct radiator *radiator)
{
  return radiator->set_ups;
}

const struct solver_options *
radiator_options(const struct radiator *radiator)
{
  return &radiator->options;
}
