/* The error of each source is estimated from the change since the level below, and the largest is
 * refined. Such estimates can be fooled, by ray effects above all, so Monte Carlo has the last word
 * wherever it is precise enough. A mesh has no levels: its error is what the directions' estimate
 * leaves of the distance from Monte Carlo. */
#include "run/accuracy.h"

#include "io/case/resolution_keys.h"
#include "rte/ordinates/ordinates.h"
#include "run/assessment.h"
#include "run/check.h"

#define WORTH_TRACING 4.0 /* times the accuracy: a larger budget is refined without tracing */
enum { MAX_REFINEMENTS = 24 };

/* How many jobs there will be is unknown, so each takes a tenth of what is left of the progress
 * bar. */
static struct progress_span
next_span(struct accuracy_search *search)
{
  const double left = pow(0.9, (double)search->jobs++);
  return (struct progress_span){search->request->observer, 1.0 - left, 1.0 - 0.9 * left};
}

/* With `levels` NULL, the case as it stands. */
static struct attempt *
attempt_at(struct accuracy_search *search, const struct levels *levels, molrad_error *error)
{
  struct progress_span span = next_span(search);
  struct run_request request = *search->request;
  request.observer = span_observer(&span);
  request.resolution.method = search->method;
  return !levels || refinement_resolution(&search->arena, &search->refinement, *levels,
                                          &request.resolution, error)
             ? attempt_create(search->parsed, &request, error)
             : NULL;
}

static double
item_value(const struct results *results, size_t item)
{
  if (item >= 2 * results->probe_count)
    return results->walls[item - 2 * results->probe_count].total_power;
  const struct probe_reading *probe = &results->probes[item / 2];
  if (probe->is_radiometer)
    return 0.0;
  if (probe->on_wall)
    return item % 2 ? probe->incident_flux : probe->total_flux;
  return item % 2 == 0 ? probe->div_q : results->energy.mode ? probe->temperature : 0.0;
}

static bool
take_values(struct accuracy_search *search, molrad_error *error)
{
  const struct results *results = &search->best->results;
  if (!find_floors(&search->best->run, results, &search->floors, error))
    return false;
  const struct floors floors = search->floors;
  for (size_t i = 0; i < search->item_count; i++) {
    const double floor = i >= 2 * results->probe_count     ? floors.net_power
                         : !results->probes[i / 2].on_wall ? (i % 2 ? 0.0 : floors.div_q)
                         : i % 2                           ? floors.incident_flux
                                                           : floors.net_flux;
    search->items[i].value = item_value(results, i);
    search->items[i].scale = real_max(real_max(fabs(search->items[i].value), floor), 1e-300);
  }
  return true;
}

/* An error that falls with the power p of the ratio 1.5 is 1/(1.5^p - 1) of the last change. The
 * factors allow for p = 1 in a first-order scheme, and else for 1.5. */
static void
estimate_source(struct accuracy_search *search, enum error_source source,
                const struct results *coarser)
{
  const double factor =
      source == ERROR_OF_GRID && search->best->run.job.options.order == 1 ? 2.0 : 1.2;
  const bool is_first = search->levels.of[source] == search->refinement.lowest.of[source] + 1;
  for (size_t i = 0; i < search->item_count; i++) {
    struct item *item = &search->items[i];
    if (source == ERROR_OF_DIRECTIONS)
      item->earlier_directions = is_first ? HUGE_VAL : item->budget[source];
    item->budget[source] = factor * fabs(item->value - item_value(coarser, i));
  }
}

/* Solves the case as it stands, to learn where its levels start. */
static bool
plan(struct accuracy_search *search, molrad_error *error)
{
  struct attempt *first = attempt_at(search, NULL, error);
  if (!first)
    return false;
  refinement_create(&first->run, &search->refinement);
  search->accuracy = first->run.job.options.accuracy;
  search->meshed = !search->refinement.has_grid;
  attempt_destroy(first);
  return true;
}

static bool
start(struct accuracy_search *search, molrad_error *error)
{
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    search->levels.of[source] = search->refinement.lowest.of[source] + 1;
  if (!(search->best = attempt_at(search, &search->levels, error)))
    return false;
  const struct results *results = &search->best->results;
  search->item_count = 2 * results->probe_count + results->wall_count;
  search->items = arena_alloc(&search->arena, search->item_count, sizeof *search->items, error);
  search->estimates =
      arena_alloc(&search->arena, search->item_count, sizeof *search->estimates, error);
  if (!search->items || !search->estimates || !take_values(search, error))
    return false;
  for (enum error_source source = search->meshed ? ERROR_OF_DIRECTIONS : ERROR_OF_GRID;
       source < (search->refinement.gray_gases ? ERROR_SOURCES : ERROR_OF_GASES); source++) {
    struct levels below = search->levels;
    below.of[source]--;
    struct attempt *coarser = attempt_at(search, &below, error);
    if (!coarser)
      return false;
    estimate_source(search, source, &coarser->results);
    attempt_destroy(coarser);
  }
  return true;
}

/* Target number `index` is a probe or, after those, a wall. Compares its items with Monte Carlo. */
static bool
confirm_target(struct accuracy_search *search, const struct tracer *tracer, size_t index,
               molrad_error *error)
{
  const struct run *run = &search->best->run;
  const struct results *results = &search->best->results;
  const struct floors *floors = &search->floors;
  const double share = NOISE_SHARE * search->accuracy;
  const bool is_probe = index < results->probe_count;
  struct item *item = &search->items[is_probe ? 2 * index : results->probe_count + index];
  struct estimate *estimate = &search->estimates[index];
  double solver = is_probe ? 0.0 : results->walls[index - results->probe_count].net_power;
  const struct target target =
      is_probe ? probe_target(run, index, &results->probes[index], floors, share, &solver)
               : wall_target(results, index - results->probe_count, floors, share);
  if (target.kind == TARGET_RADIOMETER)
    return true;
  if ((!search->traced || (target.around && search->regridded)) &&
      !run_monte_carlo(run, tracer, &target, index, estimate, error))
    return false;
  if (estimate_is_void(estimate)) {
    for (size_t i = 0; i < (is_probe ? 2 : 1); i++) {
      item[i].discrepancy = 0.0;
      item[i].standard_error = HUGE_VAL;
    }
    return true;
  }
  const struct probe *probe = is_probe ? &run->enclosure.probes[index] : NULL;
  const double factor = probe && probe->wall ? probe->emissivity : 1.0;
  item->discrepancy = fabs((probe && probe->wall ? results->probes[index].net_flux : solver) -
                           factor * estimate->value);
  item->standard_error = factor * estimate->standard_error;
  if (probe && probe->wall) {
    item[1].discrepancy = fabs(item[1].value - probe_emitted_reference(probe) - estimate->value);
    item[1].standard_error = estimate->standard_error;
  }
  return true;
}

static bool
confirm(struct accuracy_search *search, molrad_error *error)
{
  struct progress_span span = next_span(search);
  const struct results *results = &search->best->results;
  struct progress progress = {.observer = span_observer(&span),
                              .parts = results->probe_count + results->wall_count};
  struct tracer tracer;
  if (!run_tracer(&search->best->run, &progress, &tracer, error))
    return false;
  for (size_t i = 0; i < progress.parts; i++) {
    if (!confirm_target(search, &tracer, i, error))
      return false;
    progress_finish_part(&progress);
  }
  search->traced = true;
  search->regridded = false;
  return true;
}

static bool
refine(struct accuracy_search *search, enum error_source source, molrad_error *error)
{
  search->levels.of[source]++;
  struct attempt *coarser = search->best;
  search->best = attempt_at(search, &search->levels, error);
  /* Ranks cannot take back a failure, and a run that shares its memory will be repeated alone. */
  if (!search->best && error_concerns_memory(error) && !search->request->observer.ranks &&
      search->request->memory_share == 0.0) {
    search->best = coarser;
    search->levels.of[source]--;
    search->refinement.exhausted[source] = true;
    return true;
  }
  const bool solved = search->best && take_values(search, error);
  if (solved)
    estimate_source(search, source, &coarser->results);
  search->traced &= (source != ERROR_OF_GASES || search->refinement.gases_are_grouped) &&
                    !coarser->results.energy.sought;
  search->regridded |= source == ERROR_OF_GRID;
  attempt_destroy(coarser);
  return solved;
}

static bool
warn_of_noise(const struct accuracy_search *search, molrad_error *error)
{
  double noise = 0.0;
  for (const struct item *item = search->items; item < search->items + search->item_count; item++)
    if (!is_traced_precisely(search, item))
      noise = real_max(noise, item->standard_error / item->scale);
  if (isinf(noise))
    return add_warning(&search->best->results.warnings, error,
                       "paths scatter too often for Monte Carlo to confirm every value, so the "
                       "estimate rests on refinement alone there%s; raise check.paths",
                       search->meshed ? ", and leaves out the mesh's error" : "");
  return noise == 0.0 ||
         add_warning(
             &search->best->results.warnings, error,
             "with a standard error of up to %.3g %%, Monte Carlo was too noisy to confirm "
             "every value, so the estimate rests on refinement alone there; raise check.paths",
             100.0 * noise);
}

static bool
pursue(struct accuracy_search *search, molrad_error *error)
{
  for (size_t round = 0;; round++) {
    double blame[ERROR_SOURCES];
    struct accuracy accuracy = assess_errors(search, blame);
    const bool is_last = round == MAX_REFINEMENTS || choose_source(search, blame) == ERROR_SOURCES;
    if (search->traced || is_last || search->meshed ||
        (accuracy.estimated <= WORTH_TRACING * search->accuracy &&
         blame[ERROR_OF_GASES] < 0.5 * search->accuracy)) {
      if (!confirm(search, error))
        return false;
      accuracy = assess_errors(search, blame);
    }
    const enum error_source source = choose_source(search, blame);
    if (source == ERROR_SOURCES || round == MAX_REFINEMENTS) {
      search->best->results.accuracy = accuracy;
      return warn_of_noise(search, error);
    }
    if (!refine(search, source, error))
      return false;
  }
}

struct attempt *
accuracy_solve(const struct parsed_case *parsed, const struct run_request *request,
               molrad_error *error)
{
  const struct solver_settings *keys = &parsed->settings.solver;
  /* Unless the case names a method, sweep is the faster. */
  struct resolution last = {.method =
                                keys->method.given || keys->stepping.given ? NULL : &method_sweep};
  struct accuracy_search search = {parsed, request, .method = last.method};
  struct arena *kept = NULL;
  if (plan(&search, error) && start(&search, error) && pursue(&search, error) &&
      refinement_resolution(&search.arena, &search.refinement, search.levels, &last, error) &&
      resolution_keys_record(&search.best->arena, parsed, &last, &search.best->results, error) &&
      (kept = arena_nest(&search.best->arena, error))) {
    *kept = search.arena; /* the last attempt's resolution lives there */
    return search.best;
  }
  attempt_destroy(search.best);
  arena_release(&search.arena);
  return NULL;
}
