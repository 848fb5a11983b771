#include "io/results/summary_json.h"

#include "io/case/file_use.h"

#include "io/results/input_summary.h"
#include "io/results/instrument_summary.h"
#include "io/results/map_summary.h"
#include "io/results/sensitivity_summary.h"

static json_t *
describe_check(const struct checked_value *check)
{
  return json_pack("{so so so so}", "solver", json_number_or_null(check->solver), "value",
                   json_number_or_null(check->value), "standard_error",
                   json_number_or_null(check->standard_error), "deviation",
                   json_number_or_null(check->deviation));
}

static json_t *
describe_wall(const struct results *results, const struct wall_totals *wall)
{
  json_t *json = json_pack("{so so so}", "area", json_number_or_null(wall->area), "net_power",
                           json_number_or_null(wall->net_power), "peak_incident_flux",
                           json_number_or_null(wall->peak_incident_flux));
  if (wall->partner)
    json = json_with_member(json_with_member(json, "partner", json_string(wall->partner->name)),
                            "rotation", json_number_or_null(wall->rotation));
  if (wall->is_window)
    json =
        json_with_member(json, "transmitted_power", json_number_or_null(wall->transmitted_power));
  if (results->energy.sought)
    json = json_with_member(json, "total_power", json_number_or_null(wall->total_power));
  return wall->checked
             ? json_with_member(json, "check",
                                json_pack("{so}", "net_power", describe_check(&wall->check)))
             : json;
}

static json_t *
describe_probe(const struct results *results, const struct probe_reading *probe)
{
  json_t *at = json_array();
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    at = json_with_item(at, json_real(probe->position[axis]));
  const struct probe_values values = probe_values_of(probe);
  json_t *json =
      json_pack("{so so so so}", "at", at, "temperature", json_number_or_null(probe->temperature),
                values.names[0], json_number_or_null(values.of[0]), values.names[1],
                json_number_or_null(values.of[1]));
  if (results->energy.sought && probe->on_wall)
    json = json_with_member(json, "total_flux", json_number_or_null(probe->total_flux));
  if (probe->is_radiometer)
    json = json_with_member(
        json_with_member(json, "radiance", json_number_or_null(probe->radiance)),
        "brightness_temperature", json_number_or_null(probe->brightness_temperature));
  if (probe->is_traced)
    json = json_with_member(json, "read_by", json_string("monte-carlo"));
  if (!probe->checked)
    return json;
  json_t *check = json_pack("{so}", values.names[0], describe_check(&probe->check));
  if (probe->on_wall)
    check = json_with_member(check, "incident_flux", describe_check(&probe->incident_check));
  return json_with_member(json, "check", check);
}

static json_t *
describe_accuracy(const struct accuracy *accuracy)
{
  json_t *settings = json_object();
  for (size_t i = 0; i < accuracy->settings.count; i++)
    settings = json_with_member(settings, accuracy->settings.list[i].name,
                                json_string(accuracy->settings.list[i].text));
  return json_pack("{so so so so so so so so so sb sb sb so}", "requested",
                   json_number_or_null(accuracy->requested > 0.0 ? accuracy->requested : NAN),
                   "estimated", json_number_or_null(accuracy->estimated), "probes",
                   json_number_or_null(accuracy->of_results[AT_PROBES]), "powers",
                   json_number_or_null(accuracy->of_results[OF_POWERS]), "wall_fluxes",
                   json_number_or_null(accuracy->of_results[ON_FACES]), "grid",
                   json_number_or_null(accuracy->budget[ERROR_OF_GRID]), "directions",
                   json_number_or_null(accuracy->budget[ERROR_OF_DIRECTIONS]), "gray_gases",
                   json_number_or_null(accuracy->budget[ERROR_OF_GASES]), "monte_carlo",
                   json_number_or_null(accuracy->monte_carlo), "limited_by_mesh",
                   accuracy->mesh_limits, "omits_mesh", accuracy->omits_cells, "walls_traced",
                   accuracy->has_traced_walls, "settings", settings);
}

static json_t *
describe_energy(const struct results *results)
{
  const struct energy_record *energy = &results->energy;
  json_t *json = json_pack("{ss so so so so so sI}", "solve", energy->mode, "heat_source",
                           json_number_or_null(energy->heat_source), "carried_out",
                           json_number_or_null(energy->carried_out), "least_temperature",
                           json_number_or_null(energy->min_temperature), "mean_temperature",
                           json_number_or_null(energy->mean_temperature), "peak_temperature",
                           json_number_or_null(energy->max_temperature), "radiation_solves",
                           (json_int_t)energy->radiation_solves);
  if (!results->history.row_count)
    return json;
  json = json_with_member(json, "stored", json_number_or_null(energy->stored));
  json = json_with_member(json, "time", json_number_or_null(energy->time));
  return json_with_member(json, "time_steps", json_integer((json_int_t)energy->time_steps));
}

static json_t *
describe_medium(const struct results *results)
{
  json_t *medium = json_object();
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (q != QUANTITY_EXTRA_EMISSION && quantity_label(results, q).name)
      medium =
          json_with_member(medium, quantity_label(results, q).name,
                           json_pack("{so so}", "least", json_number_or_null(results->min.of[q]),
                                     "most", json_number_or_null(results->max.of[q])));
  return medium;
}

static json_t *
describe_files(const struct results *results)
{
  json_t *files = json_object();
  for (const struct file_use *file = results->files; file < results->files + results->file_count;
       file++) {
    json_t *columns = json_object();
    for (size_t i = 0; i < file->use_count; i++)
      columns =
          json_with_member(columns, file->uses[i].quantity, json_string(file->uses[i].source));
    json_t *unused = json_array();
    for (size_t i = 0; i < file->unused_count; i++)
      unused = json_with_item(unused, json_string(file->unused[i].title));
    json_t *remarks = json_array();
    for (size_t i = 0; i < file->remark_count; i++)
      remarks = json_with_item(remarks, json_string(file->remarks[i]));
    json_t *use = json_pack("{ss sI sI so so so so}", "path", file->path, "rows",
                            (json_int_t)file->rows, "skipped", (json_int_t)file->skipped,
                            "interpolation", json_string_or_null(file->interpolation), "columns",
                            columns, "unused", unused, "remarks", remarks);
    files = json_with_member(files, file->key, json_without_null(use, "interpolation"));
  }
  return files;
}

static json_t *
describe_comparisons(const struct results *results)
{
  json_t *all = json_object();
  for (const struct comparison *c = results->comparisons;
       c < results->comparisons + results->comparison_count; c++)
    all = json_with_member(all, c->name,
                           json_pack("{ss sI so so so}", "quantity", c->quantity, "points",
                                     (json_int_t)c->count, "mean_difference",
                                     json_number_or_null(c->mean_difference), "largest_difference",
                                     json_number_or_null(c->largest_difference), "peak",
                                     json_number_or_null(c->peak)));
  return all;
}

static json_t *
describe_solver(const struct results *results)
{
  const struct solve_record *record = &results->record;
  json_t *points = json_array();
  const struct grid *grid = results->geometry->grid;
  const size_t vertices = geometry_ranks(results->geometry)
                              ? (size_t)results->geometry->mesh->subdomain->vertex_count
                              : results->field.row_count;
  for (size_t axis = 0; axis < (grid ? grid->axes : 1); axis++)
    points =
        json_with_item(points, json_integer((json_int_t)(grid ? grid->points[axis] : vertices)));
  json_t *json =
      json_pack("{ss so so ss ss sI so sI ss sI sI sI so sI sI ss so}", "method", record->method,
                "stepping", json_string_or_null(record->stepping), "correction",
                json_string_or_null(record->correction), "scheme", record->scheme, "quadrature",
                record->quadrature, "directions", (json_int_t)record->directions, "points", points,
                "cells", (json_int_t)results->cells, "gas_model", results->gas_model, "total_gases",
                (json_int_t)results->total_gases, "steps", (json_int_t)record->steps, "sweeps",
                (json_int_t)record->sweeps, "residual", json_number_or_null(record->residual),
                "threads", (json_int_t)record->threads, "ranks", (json_int_t)record->ranks, "simd",
                record->simd, "seconds", json_number_or_null(results->seconds));
  json = json_with_member(json, "tolerance", json_number_or_null(record->tolerance));
  json = json_with_member(json, "precision", json_string(solve_record_precision(record)));
  if (results->swept_quadrature)
    json = json_with_member(json, "swept_quadrature", json_string(results->swept_quadrature));
  if (record->solved_as)
    json = json_with_member(json, "solved_as", json_string(record->solved_as));
  const struct pipeline_record *pipeline = &record->pipeline;
  if (pipeline->stages)
    json = json_with_member(
        json, "decomposition",
        json_pack("{sI sI sI sf sf}", "shared_faces", (json_int_t)pipeline->shared_faces, "stages",
                  (json_int_t)pipeline->stages, "messages", (json_int_t)pipeline->messages, "bytes",
                  pipeline->bytes, "efficiency", pipeline->efficiency));
  if (record->subdivisions) {
    json = json_with_member(json, "subdivisions", json_integer((json_int_t)record->subdivisions));
    json = json_with_member(json, "solved_cells", json_integer((json_int_t)record->cells));
  }
  if (results->groupings) {
    json = json_with_member(json, "grouping_error", json_number_or_null(results->grouping_error));
    json = json_with_member(json, "groupings", json_integer((json_int_t)results->groupings));
  }
  return json_without_null(json_without_null(json, "stepping"), "correction");
}

const json_t *
summary_json(struct arena *arena, const struct results *results, molrad_error *error)
{
  json_t *walls = json_object();
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    walls = json_with_member(walls, wall->name, describe_wall(results, wall));
  json_t *probes = json_object();
  for (size_t i = 0; i < results->probe_count; i++)
    probes = json_with_member(probes, results->probes[i].name,
                              describe_probe(results, &results->probes[i]));
  json_t *summary = json_pack("{si ss sb so so so so so so so so}", "format", FORMAT_VERSION,
                              "title", results->title, "converged", results->record.converged,
                              "energy_imbalance", json_number_or_null(results->energy_imbalance),
                              "gas_loss", json_number_or_null(results->gas_loss), "warnings",
                              json_of_warnings(&results->warnings), "walls", walls, "probes",
                              probes, "compare", describe_comparisons(results), "files",
                              describe_files(results), "solver", describe_solver(results));
  summary = json_with_member(summary, "medium", describe_medium(results));
  summary = instrument_summary_add(summary, results);
  summary = map_summary_add(sensitivity_summary_add(summary, results), results);
  if (results->energy.mode)
    summary = json_with_member(summary, "energy", describe_energy(results));
  if (results->check_method)
    summary = json_with_member(
        summary, "check",
        json_pack("{ss ss sI sf}", "method", results->check_method, "model", results->check_model,
                  "paths", (json_int_t)results->check_paths, "seconds", results->check_seconds));
  summary = json_with_member(summary, "accuracy", describe_accuracy(&results->accuracy));
  return json_adopt(arena, summary, error);
}
