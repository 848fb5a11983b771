#include "output/summary_json.h"

#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 1 };

/* JSON has no NaN, which a failed solve can leave. */
static json_t *
number(double value)
{
  return isfinite(value) ? json_real(value) : json_null();
}

/* These two take over the value, and on failure release the container and return NULL. */
static json_t *
with_member(json_t *object, const char *name, json_t *value)
{
  if (json_object_set_new(object, name, value) == 0)
    return object;
  json_decref(object);
  return NULL;
}

static json_t *
with_item(json_t *array, json_t *value)
{
  if (json_array_append_new(array, value) == 0)
    return array;
  json_decref(array);
  return NULL;
}

static json_t *
describe_probe(const struct probe_reading *probe)
{
  if (probe->on_wall)
    return json_pack("{so so so}", "temperature", number(probe->temperature), "incident_flux",
                     number(probe->incident_flux), "net_flux", number(probe->net_flux));
  return json_pack("{so so so}", "temperature", number(probe->temperature), "div_q",
                   number(probe->div_q), "incident_radiation", number(probe->incident_radiation));
}

static json_t *
describe_solver(const struct results *results)
{
  const struct solve_record *record = &results->record;
  json_t *points = json_array();
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    points = with_item(points, json_integer((json_int_t)results->points[axis]));
  return json_pack("{ss ss* ss ss sI so sI ss sI sI sI so sI ss so}", "method", record->method,
                   "stepping", record->stepping, "scheme", record->scheme, "quadrature",
                   record->quadrature, "directions", (json_int_t)record->directions, "points",
                   points, "cells", (json_int_t)results->cells, "gas_model", results->gas_model,
                   "total_gases", (json_int_t)results->total_gases, "steps",
                   (json_int_t)record->steps, "sweeps", (json_int_t)record->sweeps, "residual",
                   number(record->residual), "threads", (json_int_t)record->threads, "simd",
                   record->simd, "seconds", number(results->seconds));
}

static void
release_json(void *json)
{
  json_decref(json);
}

const json_t *
summary_json(struct arena *arena, const struct results *results, molrad_error *error)
{
  json_t *warnings = json_array();
  for (size_t i = 0; i < results->warnings.count; i++)
    warnings = with_item(warnings, json_string(results->warnings.messages[i]));
  json_t *walls = json_object();
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    walls = with_member(walls, wall->name,
                        json_pack("{so so so}", "area", number(wall->area), "net_power",
                                  number(wall->net_power), "peak_incident_flux",
                                  number(wall->peak_incident_flux)));
  json_t *probes = json_object();
  for (size_t i = 0; i < results->probe_count; i++)
    probes = with_member(probes, results->probes[i].name, describe_probe(&results->probes[i]));
  json_t *summary = json_pack(
      "{si sb so so so so so so}", "format", FORMAT_VERSION, "converged", results->record.converged,
      "energy_imbalance", number(results->energy_imbalance), "gas_loss", number(results->gas_loss),
      "warnings", warnings, "walls", walls, "probes", probes, "solver", describe_solver(results));
  return arena_adopt(arena, summary, release_json, error) ? summary : NULL;
}

const char *
summary_json_text(struct arena *arena, const json_t *summary, molrad_error *error)
{
  const size_t flags = JSON_INDENT(2) | JSON_REAL_PRECISION(15);
  const size_t size = json_dumpb(summary, NULL, 0, flags);
  char *text = arena_alloc(arena, size + 2, 1, error);
  if (!text || !size || json_dumpb(summary, text, size, flags) != size) {
    error_out_of_memory(error);
    return NULL;
  }
  text[size] = '\n';
  return text;
}

/* The name of a wall or probe may hold dots, so every split is tried. */
bool
summary_number(const json_t *summary, const char *name, double *value)
{
  const json_t *whole = json_object_get(summary, name);
  if (json_is_number(whole) || json_is_boolean(whole) || json_is_null(whole)) {
    *value = json_is_null(whole) ? NAN : json_is_true(whole) ? 1.0 : json_number_value(whole);
    return true;
  }
  for (const char *dot = strchr(name, '.'); dot; dot = strchr(dot + 1, '.')) {
    const json_t *inner = json_object_getn(summary, name, (size_t)(dot - name));
    if (inner && summary_number(inner, dot + 1, value))
      return true;
  }
  return false;
}
