/* Each input is moved to both ends of its interval. The rises of a result add in quadrature, and so
 * do its falls (Nadolsky and Sullivan 2001). For small uncertainties that is the law of propagation
 * by derivatives, and for a single input it is exact wherever the result is monotonic. */
#include "run/intervals.h"

#include <string.h>

#include "io/case/table_uncertainties.h"
#include "rte/rays/random.h"
#include "run/error_scales.h"

#define TOLERANCE 1e-5
#define ROW_STEP 0.05 /* of the rows' uncertainty: so small that the results are linear in it */
#define TURNING 0.2   /* of an interval: how far a result may turn back within an input's */
#define ROUNDING 1e-4 /* of a value: an interval that is narrower may be the solves' noise */

enum { BISECTIONS = 5, MAX_PATTERNS = 256, MAX_PATHS = 1 << 16 };

static const char *const band_columns[] = {"incident_flux_low", "incident_flux_high",
                                           "net_flux_low", "net_flux_high", NULL};

bool
uncertain_inputs_list(struct arena *arena, struct arena *work, const struct parameters *parameters,
                      struct uncertain_inputs *inputs, struct sensitivities *all,
                      molrad_error *error)
{
  const size_t most = parameters->count + parameters->table_count;
  if (!(inputs->list = arena_alloc(work, most, sizeof *inputs->list, error)) ||
      !(all->inputs = arena_alloc(arena, most, sizeof *all->inputs, error)))
    return false;
  for (size_t i = 0; i < parameters->count; i++)
    if (parameters->list[i].uncertainty > 0.0) {
      all->inputs[inputs->count] = all->parameters[i];
      inputs->list[inputs->count++] =
          (struct uncertain_input){i, .uncertainty = parameters->list[i].uncertainty};
    }
  for (size_t i = 0; i < parameters->table_count; i++) {
    const struct table_uncertainty *table = &parameters->tables[i];
    if (!table->rows || uncertainty_of(&table->uncertainty, 1.0) == 0.0)
      continue;
    all->inputs[inputs->count] = (struct varied_input){
        arena_printable(arena, table->name, error), dimension_suffix(table->dimension), NAN,
        table->uncertainty.absolute, table->uncertainty.relative};
    if (!all->inputs[inputs->count].name)
      return false;
    inputs->list[inputs->count] =
        (struct uncertain_input){i, .rows = table->is_random ? table->rows : 0};
    inputs->rows += inputs->list[inputs->count++].rows;
  }
  all->input_count = inputs->count;
  return true;
}

void
uncertain_input_move(const struct uncertain_input *input, double amount, const double *of_rows,
                     struct draw *draw)
{
  if (input->uncertainty > 0.0)
    draw->shifts[input->index] = amount * input->uncertainty;
  else
    draw->tables[input->index] = (struct table_draw){amount, of_rows};
}

struct propagation {
  struct perturbation perturbation;
  struct results *results;
  struct response_interval *intervals;
  double *up, *down, *trial; /* changes */
  double *rises, *falls;     /* sums of squares */
  double *turns;             /* of each response: the most that it turns back */
  double *of_rows;
  molrad_error *error;
};

static bool
solve_moved(struct propagation *job, const struct uncertain_input *input, double amount,
            const double *of_rows, double *changes)
{
  uncertain_input_move(input, amount, of_rows, &job->perturbation.draw);
  const bool done = perturbation_solve(&job->perturbation, changes, job->error);
  uncertain_input_move(input, 0.0, NULL, &job->perturbation.draw);
  return done;
}

/* An interval that reaches past what the case allows is cut there. */
static bool
solve_at_end(struct propagation *job, size_t index, const struct uncertain_input *input,
             double sign, double *changes, double *reach)
{
  *reach = 1.0;
  if (solve_moved(job, input, sign, NULL, changes))
    return true;
  const molrad_error cause = *job->error;
  memset(changes, 0, job->perturbation.count * sizeof *changes);
  *reach = 0.0;
  for (size_t i = 1; i <= BISECTIONS && draw_is_refused(job->error); i++) {
    const double amount = *reach + ldexp(1.0, -(int)i);
    if (solve_moved(job, input, sign * amount, NULL, job->trial)) {
      *reach = amount;
      *job->error = cause;
      memcpy(changes, job->trial, job->perturbation.count * sizeof *changes);
    }
  }
  return draw_is_refused(job->error) &&
         add_warning(&job->results->warnings, job->error,
                     "the interval of %.200s is cut at %.0f %% of its %s half: %.600s",
                     job->results->sensitivities.inputs[index].name, 100.0 * *reach,
                     sign > 0.0 ? "upper" : "lower", cause.message);
}

static bool
change_by_common_error(struct propagation *job, size_t index, const struct uncertain_input *input)
{
  double reaches[2];
  return solve_at_end(job, index, input, 1.0, job->up, &reaches[0]) &&
         solve_at_end(job, index, input, -1.0, job->down, &reaches[1]) &&
         (reaches[0] + reaches[1] > 0.0 || fail(job->error, MOLRAD_EINPUT, "%.200s cannot be moved",
                                                job->results->sensitivities.inputs[index].name));
}

/* The rows are moved by the columns of a Hadamard matrix, with random signs. The mean square of the
 * changes is the sum of the rows' own squares: exactly with as many patterns as rows, and in the
 * mean with fewer. */
static bool
change_by_random_errors(struct propagation *job, const struct uncertain_input *input)
{
  const size_t count = job->perturbation.count;
  size_t patterns = 1;
  while (patterns < size_min(input->rows, MAX_PATTERNS))
    patterns *= 2;
  memset(job->up, 0, count * sizeof *job->up);
  for (size_t pattern = 0; pattern < patterns; pattern++) {
    struct random signs = {input->index};
    for (size_t row = 0; row < input->rows; row++)
      job->of_rows[row] = __builtin_parityll(pattern & row) == (random_fraction(&signs) < 0.5)
                              ? ROW_STEP
                              : -ROW_STEP;
    if (!solve_moved(job, input, 0.0, job->of_rows, job->trial))
      return false;
    for (size_t i = 0; i < count; i++)
      job->up[i] += job->trial[i] * job->trial[i];
  }
  for (size_t i = 0; i < count; i++) {
    job->up[i] = sqrt(job->up[i] / (double)patterns) / ROW_STEP;
    job->down[i] = -job->up[i];
  }
  return true;
}

static void
add_changes(struct propagation *job, size_t input)
{
  for (size_t i = 0; i < job->perturbation.count; i++) {
    const double up = job->up[i];
    const double down = job->down[i];
    const double rise = isnan(up + down) ? NAN : fmax(fmax(up, down), 0.0);
    const double fall = isnan(up + down) ? NAN : fmin(fmin(up, down), 0.0);
    job->rises[i] += rise * rise;
    job->falls[i] += fall * fall;
    if (i >= job->results->sensitivities.response_count)
      continue;
    job->intervals[i].shares[input] = 0.25 * (rise - fall) * (rise - fall);
    if (up * down > 0.0)
      job->turns[i] = fmax(job->turns[i], fmin(fabs(up), fabs(down)));
  }
}

void
interval_store(struct results *results, size_t index, struct bounds changes)
{
  const struct sensitivities *all = &results->sensitivities;
  if (index < all->response_count) {
    const double value = response_value(&all->responses[index], results);
    all->intervals[index].bounds = (struct bounds){value + changes.low, value + changes.high};
    return;
  }
  const struct result_table *faces = &results->wall_faces;
  const bool is_net = index - all->response_count >= faces->row_count;
  const size_t row = index - all->response_count - (is_net ? faces->row_count : 0);
  const double value = result_table_values(faces, is_net ? "net_flux" : "incident_flux")[row];
  all->face_bounds[is_net][0][row] = real_max(value + changes.low, is_net ? -HUGE_VAL : 0.0);
  all->face_bounds[is_net][1][row] = value + changes.high;
}

/* The estimate for its kind of result, times what that is measured against. */
static double
numerical_error(const struct response *response, const struct results *results,
                const struct error_scales *scales)
{
  const double *errors = results->accuracy.of_results;
  const double value = fabs(response_value(response, results));
  if (strcmp(response->unit, "K") == 0 && !results->energy.sought &&
      !(response->owner == OWNED_BY_PROBE && results->probes[response->index].is_radiometer))
    return 0.0;
  if (response->unit == results->sensitivities.responses->unit)
    return errors[OF_POWERS] * power_scale(scales, value);
  if (response->owner != OWNED_BY_PROBE)
    return errors[response->owner == OWNED_BY_WALL ? ON_FACES : AT_PROBES] * value;
  const struct probe_reading *probe = &results->probes[response->index];
  if (probe->is_radiometer)
    return COVERAGE_FACTOR * value * probe->standard_error / (probe->incident_flux + 1e-300);
  return errors[AT_PROBES] * (response->is_leading ? probe_scales_of(scales, probe).of[0] : value);
}

static bool
store_intervals(struct arena *arena, struct propagation *job)
{
  struct results *results = job->results;
  struct sensitivities *all = &results->sensitivities;
  struct error_scales scales;
  double *columns[4];
  if (!error_scales_create(&job->perturbation.arena, job->perturbation.of.run, results, &scales,
                           job->error) ||
      !result_table_add_columns(arena, &results->wall_faces, band_columns, columns, job->error))
    return false;
  memcpy((void *)all->face_bounds, (void *)columns, sizeof columns);
  all->intervals = job->intervals;
  for (size_t i = 0; i < job->perturbation.count; i++)
    interval_store(results, i, (struct bounds){-sqrt(job->falls[i]), sqrt(job->rises[i])});
  for (size_t i = 0; i < all->response_count; i++) {
    struct response_interval *interval = &all->intervals[i];
    double sum = 0.0;
    for (size_t k = 0; k < all->input_count; k++)
      sum += interval->shares[k];
    for (size_t k = 0; sum > 0.0 && k < all->input_count; k++)
      interval->shares[k] /= sum;
    interval->of_derivatives = interval->bounds;
    interval->standard_deviation = sqrt(sum) / COVERAGE_FACTOR;
    interval->numerical_error = numerical_error(&all->responses[i], results, &scales);
  }
  return true;
}

static bool
warn_of_turns(const struct propagation *job)
{
  const struct sensitivities *all = &job->results->sensitivities;
  for (size_t i = 0; i < all->response_count; i++) {
    const struct bounds *bounds = &all->intervals[i].bounds;
    if (job->turns[i] > TURNING * (bounds->high - bounds->low) &&
        job->turns[i] > ROUNDING * fabs(bounds->high) + 0.1 * all->intervals[i].numerical_error)
      return add_warning(&job->results->warnings, job->error,
                         "%.200s has a peak or a trough within the interval of %.200s, so its own "
                         "interval is rough; --samples 2000 finds it",
                         all->responses[i].name, all->inputs[largest_share(all, i)].name);
  }
  return true;
}

static bool
allocate(struct arena *arena, struct propagation *job, size_t rows)
{
  const struct sensitivities *all = &job->results->sensitivities;
  struct arena *work = &job->perturbation.arena;
  double **const arrays[] = {&job->up,    &job->down,  &job->trial,
                             &job->rises, &job->falls, &job->turns};
  bool done = (job->of_rows = arena_alloc(work, rows, sizeof(double), job->error)) &&
              (job->intervals =
                   arena_alloc(arena, all->response_count, sizeof *job->intervals, job->error));
  for (size_t i = 0; done && i < COUNT_OF(arrays); i++)
    done = (*arrays[i] = arena_alloc(work, job->perturbation.count, sizeof(double), job->error));
  for (size_t i = 0; done && i < all->response_count; i++)
    done = (job->intervals[i].shares =
                arena_alloc(arena, all->input_count, sizeof(double), job->error));
  return done;
}

bool
intervals_find(struct arena *arena, const struct perturbation_request *request,
               const struct uncertain_inputs *inputs, struct progress *progress,
               struct results *results, molrad_error *error)
{
  struct perturbation_request own = *request;
  own.tolerance = TOLERANCE;
  own.max_paths = MAX_PATHS;
  own.with_faces = true;
  struct propagation job = {.results = results, .error = error};
  bool done =
      perturbation_create(&own, &job.perturbation, error) && allocate(arena, &job, inputs->rows);
  for (size_t i = 0; done && i < inputs->count; i++) {
    const struct uncertain_input *input = &inputs->list[i];
    if ((done = input->rows ? change_by_random_errors(&job, input)
                            : change_by_common_error(&job, i, input)))
      add_changes(&job, i);
    progress_finish_part(progress);
  }
  done = done && store_intervals(arena, &job) &&
         (own.run->parsed->settings.uncertainty.samples.given || warn_of_turns(&job));
  perturbation_release(&job.perturbation);
  return done;
}
