#include <stdlib.h>

#include "api/call.h"
#include "control/run.h"
#include "output/csv.h"
#include "output/folder.h"
#include "output/summary_json.h"
#include "output/summary_text.h"

struct molrad_result {
  struct arena arena;
  struct results results;
  const json_t *summary;
  const char *json, *text;
};

static molrad_result *
create_result(const molrad_case *problem, molrad_error *error)
{
  molrad_result *result = calloc(1, sizeof *result);
  if (!result) {
    error_out_of_memory(error);
    return NULL;
  }
  struct arena *arena = &result->arena;
  if (run_case(arena, &problem->root, &result->results, error) &&
      (result->summary = summary_json(arena, &result->results, error)) &&
      (result->json = json_text(arena, result->summary, error)) &&
      (result->text = summary_text(arena, &result->results, error)))
    return result;
  molrad_result_destroy(result);
  return NULL;
}

static bool
check_converged(const struct solve_record *record, molrad_error *error)
{
  return record->converged ||
         fail(error, MOLRAD_ECONVERGENCE,
              "the solve did not converge: it stopped at a relative residual of %.2g after %zu "
              "sweeps; raise solver.tolerance%s",
              record->residual, record->sweeps,
              record->stepping ? ", or try solver.method: sweep" : "");
}

molrad_status
molrad_solve(const molrad_case *problem, molrad_result **result, molrad_error *error)
{
  struct call call;
  if (result)
    *result = NULL;
  const bool done = call_begin(&call, problem && result) &&
                    (*result = create_result(problem, &call.error)) &&
                    check_converged(&(*result)->results.record, &call.error);
  return call_end(&call, done, error);
}

void
molrad_result_destroy(molrad_result *result)
{
  if (result)
    arena_release(&result->arena);
  free(result);
}

const char *
molrad_result_text(const molrad_result *result)
{
  return result ? result->text : NULL;
}

const char *
molrad_result_json(const molrad_result *result)
{
  return result ? result->json : NULL;
}

molrad_status
molrad_result_number(const molrad_result *result, const char *name, double *value,
                     molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, result && name && value) &&
                    (json_find_number(result->summary, name, value) ||
                     fail(&call.error, MOLRAD_EINPUT, "the summary has no number '%.200s'", name));
  return call_end(&call, done, error);
}

const char *
molrad_result_warning(const molrad_result *result, size_t index)
{
  return result ? warning_at(&result->results.warnings, index) : NULL;
}

static bool
find_column(const struct table *table, const char *name, const double **values, size_t *count,
            molrad_error *error)
{
  if (!table_values(table, name)) {
    error_set(error, MOLRAD_EINPUT, "there is no column '%.200s'", name);
    suggest_name(column_name, table, name, error);
    return false;
  }
  *values = table_values(table, name);
  *count = table->row_count;
  return true;
}

molrad_status
molrad_result_field(const molrad_result *result, const char *name, const double **values,
                    size_t *count, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, result && name && values && count) &&
                    find_column(&result->results.field, name, values, count, &call.error);
  return call_end(&call, done, error);
}

molrad_status
molrad_result_wall_field(const molrad_result *result, const char *name, const double **values,
                         size_t *count, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, result && name && values && count) &&
                    find_column(&result->results.wall_faces, name, values, count, &call.error);
  return call_end(&call, done, error);
}

const char *
molrad_result_wall_of_face(const molrad_result *result, size_t face)
{
  return result && face < result->results.wall_faces.row_count
             ? result->results.wall_faces.labels[face]
             : NULL;
}

static bool
write_files(const molrad_result *result, const char *folder, molrad_error *error)
{
  const struct output_file files[] = {
      {"field.csv", csv_write, &result->results.field},
      {"walls.csv", csv_write, &result->results.wall_faces},
      {"spectrum.csv", result->results.spectrum.row_count ? csv_write : NULL,
       &result->results.spectrum},
      {"summary.json", write_string, result->json},
  };
  return folder_write(folder, files, COUNT_OF(files), error);
}

molrad_status
molrad_result_write(const molrad_result *result, const char *folder, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, result && folder) && write_files(result, folder, &call.error);
  return call_end(&call, done, error);
}
