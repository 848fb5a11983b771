#include "run/rerun_line.h"

#include "post/vertex_fields.h"

#define MAX_STEP_RATIO 2.0 /* of a step to the one before, for a trend to hold */

/* Of a field's peak: how much the correction may change from one full solve to the next. The error
 * of interpolating it is a small part of that. */
#define MAX_DRIFT 0.03

#define FEW_DIRECTIONS "S4"

enum { MIN_DIRECTIONS = 80, MAX_STRIDE = 12, MIN_CASES = 12, FIELDS = 3 + MAX_AXES };

/* A rerunner, with the numbers of its last two solves. */
struct trend {
  struct rerunner *rerunner;
  double latest, before;
};

static struct solution *
solve_next(const struct rerun_line *line, struct trend *trend, size_t index)
{
  const struct line_case next = line->case_at(line->context, index);
  const double ratio = (next.value - trend->latest) / (trend->latest - trend->before);
  trend->rerunner->extrapolation = ratio > 0.0 && ratio <= MAX_STEP_RATIO ? ratio : 0.0;
  trend->before = trend->latest;
  trend->latest = next.value;
  return rerunner_solve(trend->rerunner, next.root, NULL, &(molrad_error){0});
}

/* What depends on the directions. */
struct swept_fields {
  double *of[FIELDS];
  size_t counts[FIELDS];
};

static struct swept_fields
fields_of(const struct solution *solution)
{
  const struct run *run = &solution->solved.best->run;
  const struct radiation *radiation = &run->radiation;
  const size_t points = run->enclosure.space.point_count;
  return (struct swept_fields){
      {radiation->incident_flux, radiation->div_q, radiation->incident_radiation,
       radiation->flux[0], radiation->flux[1], radiation->flux[2]},
      {run->enclosure.space.wall_point_count, points, points, points, points, points}};
}

/* Turns the rough solution into what the full one adds to it. */
static void
make_correction(const struct solution *full, const struct solution *rough)
{
  const struct swept_fields from = fields_of(full);
  const struct swept_fields to = fields_of(rough);
  for (size_t k = 0; k < FIELDS; k++)
    for (size_t i = 0; i < to.counts[k]; i++)
      to.of[k][i] = from.of[k][i] - to.of[k][i];
}

/* By the walls' fluxes and div q. */
static bool
drifts_little(const struct solution *full, const struct solution *before,
              const struct solution *after)
{
  const struct swept_fields fields[] = {fields_of(full), fields_of(before), fields_of(after)};
  bool holds = true;
  for (size_t k = 0; k < 2; k++) {
    double peak = 0.0;
    double drift = 0.0;
    for (size_t i = 0; i < fields->counts[k]; i++) {
      peak = real_max(peak, fabs(fields[0].of[k][i]));
      drift = real_max(drift, fabs(fields[2].of[k][i] - fields[1].of[k][i]));
    }
    holds &= drift <= MAX_DRIFT * peak;
  }
  return holds;
}

/* `share` is that of the second correction. */
static bool
correct(const struct rerunner *rerunner, const struct solution *full,
        const struct solution *const corrections[2], double share, struct solution *rough)
{
  struct attempt *attempt = rough->solved.best;
  struct run *run = &attempt->run;
  const struct swept_fields fields[] = {fields_of(corrections[0]), fields_of(corrections[1]),
                                        fields_of(rough)};
  for (size_t k = 0; k < FIELDS; k++)
    for (size_t i = 0; i < fields->counts[k]; i++)
      fields[2].of[k][i] += (1.0 - share) * fields[0].of[k][i] + share * fields[1].of[k][i];
  run->radiation.record.quadrature = full->solved.best->results.record.quadrature;
  run->radiation.record.directions = full->solved.best->results.record.directions;
  attempt->results.swept_quadrature = FEW_DIRECTIONS;
  molrad_error error;
  return ranks_agree(rerunner->request.observer.ranks,
                     add_warnings(&attempt->results.warnings, &rerunner->warnings, &error) &&
                         radiation_finish(&run->enclosure, &run->radiation, &error) &&
                         run_tabulate(&attempt->arena, run, &attempt->results, &error),
                     &error);
}

/* The cases from `first` to `last`, whose ends get full solves. The first has had its own. */
static void
solve_stretch(const struct rerun_line *line, struct trend *full, struct trend *rough, size_t first,
              size_t last, struct solution **correction)
{
  struct solution *solutions[MAX_STRIDE + 1] = {0};
  for (size_t i = first + (first < last); i <= last; i++)
    solutions[i - first] = solve_next(line, rough, i);
  struct solution *end = solve_next(line, full, last);
  struct solution *next = solutions[last - first];
  if (end && next) {
    make_correction(end, next);
  } else {
    solution_destroy(next);
    next = NULL;
  }
  const bool interpolates = next && *correction && drifts_little(end, *correction, next);
  const double from = line->case_at(line->context, first).value;
  const double to = line->case_at(line->context, last).value;
  for (size_t i = first + 1; i < last; i++) {
    struct solution *own = solutions[i - first];
    const double share =
        from == to ? 0.0 : (line->case_at(line->context, i).value - from) / (to - from);
    if (!own || !interpolates ||
        !correct(full->rerunner, end, (const struct solution *[]){*correction, next}, share, own)) {
      solution_destroy(own);
      own = solve_next(line, full, i);
    }
    line->deliver(line->context, i, own);
  }
  line->deliver(line->context, last, end);
  solution_destroy(*correction);
  *correction = next;
}

/* The loose tolerance marks a large case. */
static bool
has_costly_sweeps(const struct rerunner *rerunner)
{
  const struct run *base = rerunner->base;
  const struct solve_record *record = &base->radiation.record;
  return base->job.problem.geometry->shape->axes == MAX_AXES && !record->solved_as &&
         record->directions >= MIN_DIRECTIONS && record->tolerance > base->job.options.tolerance &&
         !base->parsed->settings.solver.quadrature.given;
}

void
rerun_line_solve(const struct rerun_line *line)
{
  struct trend full = {line->rerunner, NAN, NAN};
  if (line->count < MIN_CASES || !has_costly_sweeps(line->rerunner)) {
    for (size_t i = 0; i < line->count; i++)
      line->deliver(line->context, i, solve_next(line, &full, i));
    return;
  }
  struct rerunner few = {line->rerunner->base, line->rerunner->request, .is_rough = true};
  few.request.resolution.quadrature = FEW_DIRECTIONS;
  struct trend rough = {&few, NAN, NAN};
  struct solution *correction = NULL;
  const size_t stretches = divide_up(line->count - 1, MAX_STRIDE);
  for (size_t k = 0, first = 0; k <= stretches; k++) {
    const size_t last = (line->count - 1) * k / stretches;
    solve_stretch(line, &full, &rough, first, last, &correction);
    first = last;
  }
  solution_destroy(correction);
  rerunner_release(&few);
}
