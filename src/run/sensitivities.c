#include "run/sensitivities.h"

#include "run/derivatives.h"
#include "run/sampled_intervals.h"

static bool
list_parameters(struct arena *arena, const struct parameters *parameters, struct sensitivities *all,
                molrad_error *error)
{
  all->parameter_count = parameters->count;
  all->parameters = arena_alloc(arena, parameters->count, sizeof *all->parameters, error);
  for (size_t i = 0; all->parameters && i < parameters->count; i++) {
    const struct parameter *parameter = &parameters->list[i];
    all->parameters[i] =
        (struct varied_input){arena_printable(arena, parameter->name, error),
                              parameter->unit ? dimension_suffix(parameter->unit->dimension) : "",
                              parameter->value, .absolute = parameter->uncertainty};
    if (!all->parameters[i].name)
      return false;
  }
  return all->parameters != NULL;
}

/* The results stand without what a refused draw would have given. */
static bool
survive(bool done, const char *what, struct results *results, molrad_error *error)
{
  const molrad_error cause = *error;
  return done || (draw_is_refused(&cause) &&
                  add_warning(&results->warnings, error, "%s could not be found: %.800s", what,
                              cause.message));
}

bool
sensitivities_find(struct arena *arena, const struct run *run, const struct run_request *request,
                   struct results *results, molrad_error *error)
{
  const struct settings *settings = &run->parsed->settings;
  const struct parameters *parameters = settings->parameters;
  struct sensitivities *all = &results->sensitivities;
  struct arena work = {0};
  struct uncertain_inputs inputs = {0};
  bool done = list_parameters(arena, parameters, all, error) &&
              (!run->job.finds_intervals ||
               uncertain_inputs_list(arena, &work, parameters, &inputs, all, error)) &&
              (inputs.count || !run->job.finds_intervals ||
               setting_ignored(&settings->uncertainty.samples, &results->warnings, error,
                               "no parameter or table has an uncertainty")) &&
              ((!request->sensitivity && !inputs.count) || responses_list(arena, results, error));
  const size_t samples = inputs.count ? (size_t)settings->uncertainty.samples.number : 0;
  struct progress progress = {request->observer,
                              .parts = (request->sensitivity ? parameters->count : 0) +
                                       inputs.count + samples};
  struct perturbation_request of = {run, results, .request = *request};
  of.request.observer = part_observer(&progress);
  if (done && request->sensitivity)
    done = survive(derivatives_find(arena, &of, &progress, results, error), "the derivatives",
                   results, error);
  if (done && inputs.count)
    done = survive(intervals_find(arena, &of, &inputs, &progress, results, error), "the intervals",
                   results, error);
  if (done && samples && all->intervals)
    done = survive(sampled_intervals_find(&of, &inputs, &progress, results, error),
                   "the intervals from samples", results, error);
  arena_release(&work);
  return done;
}
