#include "run/outcome.h"

#include <stdlib.h>
#include <string.h>

#include "io/openfoam/case.h"
#include "io/report/report.h"
#include "io/results/csv.h"
#include "io/results/folder.h"
#include "io/results/openfoam_folder.h"
#include "io/results/summary_json.h"
#include "io/results/summary_text.h"
#include "io/results/vtu.h"
#include "post/readings.h"
#include "rte/memory_need.h"
#include "run/accuracy.h"
#include "run/automatic_probes.h"
#include "run/case_files.h"
#include "run/check.h"
#include "run/instruments.h"
#include "run/mapping.h"
#include "run/sensitivities.h"

/* Of the progress bar, for the solve itself. */
static double
solving_share(const struct parsed_case *parsed, const struct run_request *request)
{
  if (request->sensitivity || parameters_are_uncertain(parsed->settings.parameters))
    return parsed->settings.uncertainty.samples.given ? 0.02 : 0.3;
  return request->check ? 0.5 : 1.0;
}

/* Traces rays, and finds derivatives and intervals. */
static bool
complete_results(const struct accuracy_outcome *solved, const struct run_request *request,
                 struct results *results, molrad_error *error)
{
  struct attempt *attempt = solved->best;
  struct run *run = &attempt->run;
  const double from = solving_share(run->parsed, request);
  struct progress_span tracing = {request->observer, from, real_min(2.0 * from, 1.0)};
  struct progress_span mapping = {request->observer, tracing.to,
                                  tracing.to + (request->sensitivity ? 0.5 * from : 0.0)};
  struct progress_span varying = {request->observer, mapping.to, 1.0};
  struct run_request of_map = *request;
  of_map.observer = span_observer(&mapping);
  struct run_request last = *request;
  last.observer = span_observer(&varying);
  if (attempt->results.accuracy.was_interrupted)
    tracing.outer.callback = NULL;
  const bool done =
      (!request->check || run->enclosure.probe_count ||
       (pick_automatic_probes(run, &attempt->results, error) &&
        readings_create(&attempt->arena, &run->enclosure, &run->radiation, &attempt->results,
                        error))) &&
      instruments_read(&attempt->arena, run, span_observer(&tracing), &attempt->results, error) &&
      (!request->check || run_check(run, span_observer(&tracing), &attempt->results, error)) &&
      (attempt->results.accuracy.was_interrupted || !attempt->results.record.converged ||
       ((!request->sensitivity ||
         mapping_find(&attempt->arena, run, &of_map, &attempt->results, error)) &&
        sensitivities_find(&attempt->arena, run, &last, &attempt->results, error)));
  if (!done)
    (void)memory_advise(&run->job.problem, error);
  arena_release(&run->work);
  arena_release(&solved->first->run.work);
  *results = attempt->results;
  return done && progress_complete(&(struct progress){.observer = tracing.outer}, error);
}

molrad_result *
outcome_allocate(molrad_error *error)
{
  molrad_result *outcome = calloc(1, sizeof *outcome);
  if (outcome)
    *outcome = (molrad_result){.lock = PTHREAD_MUTEX_INITIALIZER};
  else
    error_out_of_memory(error);
  return outcome;
}

bool
outcome_summarise(molrad_result *outcome, molrad_error *error)
{
  struct arena *arena = &outcome->arena;
  return (outcome->summary = summary_json(arena, &outcome->results, error)) &&
         (outcome->json = json_text(arena, outcome->summary, error)) &&
         (outcome->text = summary_text(arena, &outcome->results, error));
}

bool
outcome_complete(const molrad_result *shared, molrad_error *error)
{
  molrad_result *outcome = (molrad_result *)shared;
  (void)pthread_mutex_lock(&outcome->lock);
  const bool is_complete = !outcome->complete || outcome->complete(outcome->solver, error);
  if (is_complete)
    outcome->complete = NULL;
  (void)pthread_mutex_unlock(&outcome->lock);
  return is_complete;
}

bool
outcome_solve(molrad_result *outcome, const struct parsed_case *parsed, double start,
              const struct run_request *request, struct accuracy_outcome *solved,
              molrad_error *error)
{
  struct progress_span solving = {request->observer, 0.0, solving_share(parsed, request)};
  struct run_request first = *request;
  first.observer = span_observer(&solving);
  if (!accuracy_solve(&outcome->arena, parsed, &first, solved, error))
    return false;
  solved->best->results.seconds = wall_clock() - start;
  return true;
}

bool
outcome_finish(molrad_result *outcome, const struct accuracy_outcome *solved,
               const struct run_request *request, molrad_error *error)
{
  return complete_results(solved, request, &outcome->results, error) &&
         outcome_summarise(outcome, error);
}

molrad_result *
outcome_of_parsed(const struct parsed_case *parsed, double start, const struct run_request *request,
                  molrad_error *error)
{
  molrad_result *outcome = outcome_allocate(error);
  struct accuracy_outcome solved;
  if (outcome && case_add_inputs(&outcome->arena, parsed->root, &outcome->inputs, error) &&
      outcome_solve(outcome, parsed, start, request, &solved, error) &&
      outcome_finish(outcome, &solved, request, error))
    return outcome;
  outcome_destroy(outcome);
  return NULL;
}

molrad_result *
outcome_create(const struct node *root, const struct run_request *request, molrad_error *error)
{
  const double start = wall_clock();
  struct arena work = {0};
  struct parsed_case parsed;
  molrad_result *outcome =
      case_parse_like(&work, root, (struct likeness){.like = request->like}, &parsed, error)
          ? outcome_of_parsed(&parsed, start, request, error)
          : NULL;
  arena_release(&work);
  return outcome;
}

void
outcome_destroy(void *outcome)
{
  if (outcome)
    arena_release(&((molrad_result *)outcome)->arena);
  free(outcome);
}

bool
outcome_is_sound(const molrad_result *outcome, molrad_error *error)
{
  const struct solve_record *record = &outcome->results.record;
  const struct accuracy *accuracy = &outcome->results.accuracy;
  const bool falls_short = record->converged && accuracy->requested > 0.0 &&
                           !(accuracy->estimated <= accuracy->requested);
  if (accuracy->was_interrupted)
    return fail(error, MOLRAD_ECONVERGENCE,
                "the refinement was interrupted; the results are the best so far");
  if (falls_short && isnan(accuracy->estimated))
    return fail(error, MOLRAD_ECONVERGENCE,
                "the accuracy of %.3g %% is not confirmed, as the error could not be estimated",
                100.0 * accuracy->requested);
  if (falls_short && accuracy->mesh_limits)
    return fail(error, MOLRAD_ECONVERGENCE,
                "the accuracy of %.3g %% was not reached, because the mesh limits it, even when "
                "subdivided: the error is "
                "estimated at %.3g %%, and the mesh's share at %.3g %%; use a finer mesh%s",
                100.0 * accuracy->requested, 100.0 * accuracy->estimated,
                100.0 * accuracy->budget[ERROR_OF_GRID],
                strcmp(record->scheme, "linear") == 0
                    ? ""
                    : ", or the defaults of solver.method and solver.scheme");
  if (falls_short)
    return fail(error, MOLRAD_ECONVERGENCE,
                "the accuracy of %.3g %% was not reached within the limits on work, paths and "
                "memory; the error is estimated at %.3g %%",
                100.0 * accuracy->requested, 100.0 * accuracy->estimated);
  const struct energy_record *energy = &outcome->results.energy;
  if (energy->stopped_early)
    return fail(error, MOLRAD_ECONVERGENCE,
                "the transient stopped at %.6g s, after %zu steps, as no further step met "
                "solver.tolerance; the results are for that time",
                energy->time, energy->time_steps);
  return record->converged ||
         fail(error, MOLRAD_ECONVERGENCE,
              "the solve did not converge: it stopped at a relative residual of %.2g after %zu "
              "sweeps; raise solver.tolerance%s",
              record->residual, record->sweeps,
              record->stepping ? ", or try solver.method: sweep" : "");
}

bool
outcome_write(const molrad_result *outcome, const char *folder, const char *run,
              struct progress *progress, molrad_error *error)
{
  const struct results *results = &outcome->results;
  if (geometry_ranks(results->geometry))
    return fail(error, MOLRAD_EINPUT,
                "no files are written for a mesh that the host has divided among ranks; the host "
                "writes the fields, and molrad_result_json has the summary");
  const struct csv tables[] = {{&results->field, progress},
                               {&results->wall_faces, progress},
                               {&results->spectrum, progress},
                               {&results->in_cells, progress},
                               {&results->pixels, progress}};
  const struct output output = {
      {
          [FIELD_CSV] = {csv_write, &tables[0]},
          [CELLS_CSV] = {results->in_cells.row_count ? csv_write : NULL, &tables[3]},
          [WALLS_CSV] = {csv_write, &tables[1]},
          [SPECTRUM_CSV] = {results->spectrum.row_count ? csv_write : NULL, &tables[2]},
          [CAMERAS_CSV] = {results->image_count ? csv_write : NULL, &tables[4]},
          [HISTORY_CSV] = {results->history.row_count ? csv_write_history : NULL,
                           &results->history},
          [FIELD_VTU] = {vtu_write_field, results},
          [WALLS_VTU] = {vtu_write_walls, results},
          [REPORT_HTML] = {report_write, results},
          [SUMMARY_JSON] = {write_string, outcome->json},
      },
      .inputs = &outcome->inputs,
      .run = run};
  return folder_write_with_openfoam(folder, &output, results, progress, error);
}
