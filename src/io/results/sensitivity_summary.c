#include "io/results/sensitivity_summary.h"

#include <stdio.h>

enum { NUMBER_WIDTH = 12, PARAMETERS_IN_A_TABLE = 5 };

static json_t *
describe_derivatives(const struct sensitivities *all)
{
  json_t *responses = json_object();
  for (size_t i = 0; i < all->response_count; i++) {
    json_t *own = json_object();
    for (size_t k = 0; k < all->parameter_count; k++)
      own = json_with_member(own, all->parameters[k].name,
                             json_number_or_null(derivative_of(all, i, k)));
    responses = json_with_member(responses, all->responses[i].name, own);
  }
  return responses;
}

static json_t *
describe_bounds(const struct bounds *bounds)
{
  return json_pack("{so so}", "low", json_number_or_null(bounds->low), "high",
                   json_number_or_null(bounds->high));
}

static json_t *
describe_interval(const struct sensitivities *all, const struct response_interval *interval)
{
  json_t *shares = json_object();
  for (size_t k = 0; k < all->input_count; k++)
    shares =
        json_with_member(shares, all->inputs[k].name, json_number_or_null(interval->shares[k]));
  json_t *json = describe_bounds(&interval->bounds);
  json = json_with_member(json, "standard_deviation",
                          json_number_or_null(interval->standard_deviation));
  json = json_with_member(json, "numerical_error", json_number_or_null(interval->numerical_error));
  json = json_with_member(json, "shares", shares);
  if (!all->sample_count)
    return json;
  json = json_with_member(json, "mean", json_number_or_null(interval->mean));
  return json_with_member(json, "from_derivatives", describe_bounds(&interval->of_derivatives));
}

json_t *
sensitivity_summary_add(json_t *summary, const struct results *results)
{
  const struct sensitivities *all = &results->sensitivities;
  if (all->parameter_count) {
    json_t *values = json_object();
    for (size_t k = 0; k < all->parameter_count; k++)
      values = json_with_member(values, all->parameters[k].name,
                                json_number_or_null(all->parameters[k].value));
    summary = json_with_member(summary, "parameters", values);
  }
  if (all->derivatives)
    summary = json_with_member(summary, "sensitivity", describe_derivatives(all));
  if (!all->intervals)
    return summary;
  json_t *intervals = json_object();
  for (size_t i = 0; i < all->response_count; i++)
    intervals = json_with_member(intervals, all->responses[i].name,
                                 describe_interval(all, &all->intervals[i]));
  summary = json_with_member(summary, "uncertainty", intervals);
  return json_with_member(summary, "samples", json_integer((json_int_t)all->sample_count));
}

/* A table for people leaves out the lesser responses, unless they are results of a balance. */
static bool
is_shown(const struct results *results, const struct response *response)
{
  return response->is_leading ||
         (response->owner == OWNED_BY_PROBE && results->probes[response->index].on_wall &&
          response->offset == offsetof(struct probe_reading, incident_flux)) ||
         (results->energy.sought && response->owner != OWNED_BY_WALL);
}

static size_t
name_width(const struct results *results)
{
  const struct sensitivities *all = &results->sensitivities;
  size_t width = 0;
  for (const struct response *r = all->responses; r < all->responses + all->response_count; r++)
    width = is_shown(results, r) ? size_max(width, utf8_character_count(r->name)) : width;
  return size_min(width, 60) + 1;
}

static void
begin_row(struct text *text, const struct results *results, const struct response *response,
          size_t width)
{
  text_append_padded(text, response->name, width, false);
  text_append_padded(text, response->unit, 6, false);
  text_append(text, "%*.6g", NUMBER_WIDTH, response_value(response, results));
}

static size_t
column_width(const struct varied_input *parameter)
{
  return size_max(utf8_character_count(parameter->name), NUMBER_WIDTH) + 1;
}

static void
write_derivatives(struct text *text, const struct results *results, size_t first, size_t end)
{
  const struct sensitivities *all = &results->sensitivities;
  const size_t width = name_width(results);
  text_append(text, "\n");
  text_append_padded(text, "Derivative of", width + 6, false);
  text_append(text, "%*s", NUMBER_WIDTH, "its value");
  for (size_t k = first; k < end; k++)
    text_append(text, "%*s%s",
                (int)(column_width(&all->parameters[k]) + 3 -
                      utf8_character_count(all->parameters[k].name)),
                "by ", all->parameters[k].name);
  text_append(text, "\n");
  for (size_t i = 0; i < all->response_count; i++) {
    if (!is_shown(results, &all->responses[i]))
      continue;
    begin_row(text, results, &all->responses[i], width);
    for (size_t k = first; k < end; k++)
      text_append(text, "%*.4g", (int)column_width(&all->parameters[k]) + 3,
                  derivative_of(all, i, k));
    text_append(text, "\n");
  }
}

static void
write_intervals(struct text *text, const struct results *results)
{
  const struct sensitivities *all = &results->sensitivities;
  const size_t width = name_width(results);
  text_append(text, "\nIntervals of 95 %% from %zu uncertain input%s, by ", all->input_count,
              all->input_count == 1 ? "" : "s");
  if (all->sample_count)
    text_append(text, "%zu samples", all->sample_count);
  text_append(text, "%s; the numerical error is not in them\n",
              all->sample_count ? "" : "derivatives");
  text_append(text, "%*s%*s%*s%*s%*s  %s\n", (int)width + 6, "", NUMBER_WIDTH, "value",
              NUMBER_WIDTH, "from", NUMBER_WIDTH, "to", NUMBER_WIDTH, "numerical", "largest share");
  for (size_t i = 0; i < all->response_count; i++) {
    const struct response_interval *interval = &all->intervals[i];
    const size_t largest = largest_share(all, i);
    char error[32] = "-";
    if (!is_shown(results, &all->responses[i]))
      continue;
    if (isfinite(interval->numerical_error))
      (void)snprintf(error, sizeof error,
                     interval->numerical_error < 100.0 || interval->numerical_error > 1e8
                         ? "± %.2g"
                         : "± %.0f",
                     interval->numerical_error);
    begin_row(text, results, &all->responses[i], width);
    text_append(text, "%*.6g%*.6g", NUMBER_WIDTH, interval->bounds.low, NUMBER_WIDTH,
                interval->bounds.high);
    text_append_padded(text, error, NUMBER_WIDTH, true);
    if (interval->shares[largest] > 0.0)
      text_append(text, "  %s, %.0f %%", all->inputs[largest].name,
                  100.0 * interval->shares[largest]);
    text_append(text, "\n");
  }
}

void
sensitivity_summary_write(struct text *text, const struct results *results)
{
  const struct sensitivities *all = &results->sensitivities;
  for (size_t k = 0; all->derivatives && k < all->parameter_count; k += PARAMETERS_IN_A_TABLE)
    write_derivatives(text, results, k, size_min(k + PARAMETERS_IN_A_TABLE, all->parameter_count));
  if (all->derivatives)
    text_append(text,
                all->parameter_count
                    ? "Each is per SI unit of the parameter.\n"
                    : "\nThe case has no parameters. Name some to get derivatives by them.\n");
  if (all->intervals)
    write_intervals(text, results);
}
