#include "control/outcome.h"

#include <stdlib.h>

#include "output/csv.h"
#include "output/folder.h"
#include "output/report/report.h"
#include "output/summary_json.h"
#include "output/summary_text.h"
#include "output/vtu.h"

molrad_result *
outcome_create(const struct node *root, const struct run_limits *limits, molrad_error *error)
{
  molrad_result *outcome = calloc(1, sizeof *outcome);
  if (!outcome) {
    error_out_of_memory(error);
    return NULL;
  }
  struct arena *arena = &outcome->arena;
  if (run_case(arena, root, limits, &outcome->results, error) &&
      (outcome->summary = summary_json(arena, &outcome->results, error)) &&
      (outcome->json = json_text(arena, outcome->summary, error)) &&
      (outcome->text = summary_text(arena, &outcome->results, error)))
    return outcome;
  outcome_destroy(outcome);
  return NULL;
}

void
outcome_destroy(void *outcome)
{
  if (outcome)
    arena_release(&((molrad_result *)outcome)->arena);
  free(outcome);
}

bool
outcome_converged(const molrad_result *outcome, molrad_error *error)
{
  const struct solve_record *record = &outcome->results.record;
  return record->converged ||
         fail(error, MOLRAD_ECONVERGENCE,
              "the solve did not converge: it stopped at a relative residual of %.2g after %zu "
              "sweeps; raise solver.tolerance%s",
              record->residual, record->sweeps,
              record->stepping ? ", or try solver.method: sweep" : "");
}

bool
outcome_write(const molrad_result *outcome, const char *folder, struct progress *progress,
              molrad_error *error)
{
  const struct results *results = &outcome->results;
  const struct csv tables[] = {{&results->field, progress},
                               {&results->wall_faces, progress},
                               {&results->spectrum, progress}};
  const struct output_file files[] = {
      {"field.csv", csv_write, &tables[0]},
      {"walls.csv", csv_write, &tables[1]},
      {"spectrum.csv", results->spectrum.row_count ? csv_write : NULL, &tables[2]},
      {"field.vtu", vtu_write_field, results},
      {"walls.vtu", vtu_write_walls, results},
      {"report.html", report_write, results},
      {"summary.json", write_string, outcome->json},
  };
  return folder_write(folder, files, COUNT_OF(files), progress, error);
}
