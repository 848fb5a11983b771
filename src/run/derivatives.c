/* A difference is of second order: central, or one-sided at the end of a parameter's range. Two
 * steps tell its error, and Richardson's extrapolation removes most of that. */
#include "run/derivatives.h"

#include <string.h>

#define TOLERANCE 1e-7         /* of the solves */
#define BALANCE_TOLERANCE 1e-6 /* the same with an energy balance */
#define SOLVE_NOISE 30.0       /* the most of a response, in tolerances; 1 is usual */

#define FIRST_STEP 0.03 /* of a parameter's value */
#define STEP_RATIO 3.0

/* The largest relative change of any response that a first step is to make, and its bounds. The
 * lower one holds for a parameter that is 0, and so has no size of its own. */
#define GOOD_CHANGE 0.05
#define MAX_CHANGE 0.5
#define MIN_CHANGE 0.003
#define NOISY_CHANGE 1e-6

/* Relative differences between two steps. */
#define AGREED 0.01
#define DOUBTFUL 0.02
#define UNRELATED 0.3 /* the larger step spans a whole feature, or both see only noise */

#define WEAK_RESPONSE 0.02 /* of the strongest relative one: the floor of a derivative's size */

enum { MAX_TRIALS = 14, MAX_RESIZINGS = 3, MAX_LEVELS = 8, MAX_PATHS = 1 << 17 };

/* What is known of one derivative. */
struct slope {
  double previous, current; /* by the last two steps */
  double trend;             /* their difference, for the steps before */
  double best, doubt;       /* the second is relative */
  bool is_settled;
};

struct differencing {
  struct perturbation perturbation;
  const struct results *results;
  size_t count, parameter;
  double *scales, *first, *second; /* for each response; the last two are changes */
  struct slope *slopes;
  double step;
  double side; /* 0 for central differences, else the sign of the steps */
  molrad_error *error;
};

/* A response that may pass through zero is measured against others of its kind. */
static void
find_scales(struct differencing *job)
{
  const struct results *results = job->results;
  const struct response *responses = results->sensitivities.responses;
  double flux = 0.0;
  double power = fabs(results->gas_loss);
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++) {
    flux = real_max(flux, wall->peak_incident_flux);
    power = real_max(power,
                     real_max(fabs(wall->net_power), 0.1 * wall->area * wall->peak_incident_flux));
  }
  for (size_t i = 0; i < job->count; i++) {
    const struct response *response = &responses[i];
    const double kind = response->unit == responses->unit  ? power
                        : strcmp(response->unit, "K") == 0 ? 100.0
                        : strcmp(response->unit, "W/m³") == 0
                            ? flux / geometry_length(results->geometry)
                            : flux;
    job->scales[i] = fmax(fabs(response_value(response, results)), 0.1 * kind) + 1e-300;
  }
}

/* False only if the job must end. */
static bool
try_shift(struct differencing *job, double shift, double *changes, bool *is_valid)
{
  double *own = &job->perturbation.draw.shifts[job->parameter];
  *own = shift;
  *is_valid = perturbation_solve(&job->perturbation, changes, job->error);
  *own = 0.0;
  return *is_valid || draw_is_refused(job->error);
}

static double
largest_change(const struct differencing *job, const double *changes)
{
  double largest = 0.0;
  for (size_t i = 0; i < job->count; i++)
    largest = fmax(largest, fabs(changes[i]) / job->scales[i]);
  return largest;
}

/* Leaves the changes of a step up in `first` and down in `second`, or of the one valid side in
 * `first`. */
static bool
find_first_step(struct differencing *job, const struct parameter *parameter, bool *is_found)
{
  const bool is_zero = parameter->value == 0.0;
  job->step = !is_zero ? FIRST_STEP * fabs(parameter->value)
              : parameter->uncertainty > 0.0
                  ? 0.5 * parameter->uncertainty
                  : FIRST_STEP * (parameter->unit ? parameter->unit->factor : 1.0);
  for (size_t trial = 0, resizings = 0; trial < MAX_TRIALS; trial++) {
    bool up = false;
    bool down = false;
    if (!try_shift(job, job->step, job->first, &up) ||
        !try_shift(job, -job->step, up ? job->second : job->first, &down))
      return false;
    job->side = up && down ? 0.0 : up ? 1.0 : -1.0;
    const double change = up || down ? largest_change(job, job->first) : 0.0;
    const bool is_too_small =
        change < (is_zero ? MIN_CHANGE : NOISY_CHANGE) && resizings < MAX_RESIZINGS;
    const bool is_too_large = change > MAX_CHANGE && resizings < 2 * (size_t)MAX_RESIZINGS;
    if ((*is_found = (up || down) && !is_too_small && !is_too_large))
      return true;
    job->step *= up || down ? clamp(GOOD_CHANGE / change, 0.01, 100.0) : 0.1;
    resizings += up || down;
  }
  return true;
}

/* With `is_begun`, the changes are as find_first_step has left them. */
static bool
take_differences(struct differencing *job, bool is_begun, bool *is_valid)
{
  const double step = job->side < 0.0 ? -job->step : job->step;
  *is_valid = true;
  if ((!is_begun && !try_shift(job, step, job->first, is_valid)) ||
      (*is_valid && (!is_begun || job->side != 0.0) &&
       !try_shift(job, job->side == 0.0 ? -step : 0.5 * step, job->second, is_valid)))
    return false;
  for (size_t i = 0; *is_valid && i < job->count; i++) {
    job->slopes[i].previous = job->slopes[i].current;
    job->slopes[i].current = job->side == 0.0 ? 0.5 * (job->first[i] - job->second[i]) / step
                                              : (4.0 * job->second[i] - job->first[i]) / step;
  }
  return true;
}

/* Monte Carlo's noise grows as the step shrinks, so it keeps the larger one. */
static void
judge(const struct differencing *job, size_t index, double strongest, struct slope *slope)
{
  const struct response *response = &job->results->sensitivities.responses[index];
  const double noise =
      SOLVE_NOISE * job->perturbation.of.tolerance * job->scales[index] / job->step;
  const double size =
      fmax(fmax(fabs(slope->current), fabs(slope->previous)),
           WEAK_RESPONSE * strongest * fabs(response_value(response, job->results)));
  const double difference = slope->current - slope->previous;
  const double doubt = fmax(fabs(difference) - noise, 0.0) / (size + 1e-300);
  const bool is_traced =
      response->owner == OWNED_BY_PROBE && probe_is_traced(job->results, response->index);
  const bool keeps_trend = difference * slope->trend > 0.0; /* as a saturated band does */
  slope->trend = difference;
  const bool has_improved = doubt < slope->doubt;
  const bool converges =
      doubt <= AGREED || (isfinite(slope->doubt) && doubt < slope->doubt / STEP_RATIO);
  if (has_improved) {
    slope->best = converges && !is_traced && fabs(difference) > noise / SOLVE_NOISE
                      ? slope->current + difference / (STEP_RATIO * STEP_RATIO - 1.0)
                      : slope->previous;
    slope->doubt = is_traced ? doubt / STEP_RATIO : doubt;
  }
  slope->is_settled =
      slope->doubt <= AGREED ||
      (!has_improved && !keeps_trend && (doubt < UNRELATED || slope->doubt < UNRELATED)) ||
      (is_traced && doubt < UNRELATED);
}

static bool
refine(struct differencing *job)
{
  bool is_valid = false;
  bool is_open = true;
  if (!take_differences(job, true, &is_valid))
    return false;
  for (size_t i = 0; i < job->count; i++)
    job->slopes[i] = (struct slope){.current = job->slopes[i].current,
                                    .best = is_valid ? job->slopes[i].current : NAN,
                                    HUGE_VAL,
                                    isnan(job->slopes[i].current)};
  for (size_t level = 0; is_valid && is_open && level < MAX_LEVELS; level++) {
    job->step /= STEP_RATIO;
    if (!take_differences(job, false, &is_valid))
      return false;
    double strongest = 0.0;
    for (size_t i = 0; i < job->count; i++)
      strongest = fmax(strongest, fabs(job->slopes[i].current) / job->scales[i]);
    is_open = false;
    for (size_t i = 0; is_valid && i < job->count; i++) {
      if (!job->slopes[i].is_settled)
        judge(job, i, strongest, &job->slopes[i]);
      is_open |= !job->slopes[i].is_settled;
    }
  }
  return true;
}

static bool
warn_of_doubts(const struct differencing *job, const char *name, struct warnings *warnings)
{
  size_t count = 0;
  size_t worst = 0;
  for (size_t i = 0; i < job->count; i++)
    if (job->slopes[i].doubt > DOUBTFUL && isfinite(job->slopes[i].best))
      worst = !count++ || job->slopes[i].doubt > job->slopes[worst].doubt ? i : worst;
  const struct response *response = &job->results->sensitivities.responses[worst];
  const bool is_traced =
      response->owner == OWNED_BY_PROBE && probe_is_traced(job->results, response->index);
  return !count ||
         add_warning(warnings, job->error,
                     "%zu derivative%s by %.200s change%s with the step, and most that of %.200s, "
                     "by %.0f %%; %s",
                     count, count == 1 ? "" : "s", name, count == 1 ? "s" : "", response->name,
                     100.0 * real_min(job->slopes[worst].doubt, 2.0),
                     is_traced
                         ? "that is Monte Carlo's noise, which a lower check.standard_error reduces"
                         : "the result is not smooth here, or the cells are too coarse to show it");
}

static bool
differentiate(struct differencing *job, const struct parameter *parameter, double *derivatives,
              struct warnings *warnings)
{
  bool is_found = false;
  if (!find_first_step(job, parameter, &is_found) || (is_found && !refine(job)))
    return false;
  for (size_t i = 0; i < job->count; i++)
    derivatives[i] = is_found ? job->slopes[i].best + 0.0 : NAN; /* never -0 */
  const molrad_error cause = *job->error;
  return is_found ? warn_of_doubts(job, parameter->name, warnings)
                  : add_warning(warnings, job->error,
                                "there are no derivatives by %.200s, as it cannot be moved: %.700s",
                                parameter->name, cause.message);
}

bool
derivatives_find(struct arena *arena, const struct perturbation_request *request,
                 struct progress *progress, struct results *results, molrad_error *error)
{
  const struct parameters *parameters = request->run->parsed->settings.parameters;
  const size_t count = results->sensitivities.response_count;
  struct perturbation_request own = *request;
  own.tolerance = results->energy.sought ? BALANCE_TOLERANCE : TOLERANCE;
  own.max_paths = MAX_PATHS;
  own.takes_small_steps = true;
  struct differencing job = {.results = results, count, .error = error};
  struct arena *work = &job.perturbation.arena;
  double *derivatives = arena_alloc(arena, parameters->count * count, sizeof *derivatives, error);
  bool done = derivatives && (job.scales = arena_alloc(work, count, sizeof(double), error)) &&
              (job.first = arena_alloc(work, count, sizeof(double), error)) &&
              (job.second = arena_alloc(work, count, sizeof(double), error)) &&
              (job.slopes = arena_alloc(work, count, sizeof *job.slopes, error)) &&
              (!parameters->count || perturbation_create(&own, &job.perturbation, error));
  if (done)
    find_scales(&job);
  for (; done && job.parameter < parameters->count; job.parameter++) {
    const struct parameter *parameter = &parameters->list[job.parameter];
    done = !parameter->is_used ||
           differentiate(&job, parameter, derivatives + job.parameter * count, &results->warnings);
    progress_finish_part(progress);
  }
  perturbation_release(&job.perturbation);
  results->sensitivities.derivatives = done ? derivatives : NULL;
  return done;
}
