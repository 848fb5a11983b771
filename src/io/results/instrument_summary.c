#include "io/results/instrument_summary.h"

#include <stdio.h>

struct instrument_sentence
describe_threshold(const struct results *results, const struct line_reading *reading)
{
  struct instrument_sentence sentence = {""};
  const double threshold = reading->line.threshold;
  if (reading->safe_distance > 0.0)
    (void)snprintf(sentence.text, sizeof sentence.text,
                   "the flux stays below %.6g W/m² from %.4g m along it, at %.150s.", threshold,
                   reading->safe_distance,
                   shape_describe_point(results->shape, reading->safe_position).text);
  else if (threshold > 0.0)
    (void)snprintf(sentence.text, sizeof sentence.text, "the flux is %s %.6g W/m² at %s.",
                   isnan(reading->safe_distance) ? "still above" : "below", threshold,
                   isnan(reading->safe_distance) ? "its end" : "all its points");
  return sentence;
}

struct instrument_sentence
describe_image(const struct camera_image *image)
{
  char band[64] = "";
  if (image->band[1] > 0.0)
    (void)snprintf(band, sizeof band, ", from %.4g to %.4g µm", 1e4 / image->band[1],
                   1e4 / image->band[0]);
  struct instrument_sentence sentence;
  (void)snprintf(sentence.text, sizeof sentence.text,
                 "%zu × %zu pixels, %.3g° across%s. The brightest has %.4g W/(m² sr), or %.0f K.",
                 image->pixels[0], image->pixels[1], image->view_angle, band, image->peak_radiance,
                 image->peak_temperature);
  return sentence;
}

void
instrument_summary_write(struct text *text, const struct results *results)
{
  for (const struct line_reading *l = results->lines;
       results->line_count && l < results->lines + results->line_count; l++)
    if (l->line.threshold > 0.0)
      text_append(text, "\nLine %s: %s\n", l->line.name, describe_threshold(results, l).text);
  for (size_t i = 0; i < results->image_count; i++)
    text_append(text, "\nCamera %s: %s\n", results->images[i].name,
                describe_image(&results->images[i]).text);
}

static json_t *
json_of_numbers(const double *values, size_t count)
{
  json_t *list = json_array();
  for (size_t i = 0; i < count; i++)
    list = json_with_item(list, json_number_or_null(values[i]));
  return list;
}

static json_t *
json_of_line(const struct results *results, const struct line_reading *reading)
{
  const struct probe_line *line = &reading->line;
  const bool is_in_gas = probe_kind_of(&results->probes[line->first]) == PROBE_IN_GAS;
  json_t *json = json_pack("{so so}", "distance", json_of_numbers(reading->distances, line->count),
                           is_in_gas ? "incident_radiation" : "incident_flux",
                           json_of_numbers(reading->fluxes, line->count));
  if (line->threshold == 0.0)
    return json;
  json = json_with_member(json, "threshold", json_real(line->threshold));
  json = json_with_member(json, "safe_distance", json_number_or_null(reading->safe_distance));
  return json_with_member(json, "safe_from",
                          isnan(reading->safe_distance)
                              ? json_null()
                              : json_of_numbers(reading->safe_position, results->shape->axes));
}

static json_t *
json_of_image(const struct camera_image *image)
{
  return json_pack("{s[II] sf so so so so}", "pixels", (json_int_t)image->pixels[0],
                   (json_int_t)image->pixels[1], "view_angle", image->view_angle, "mean_radiance",
                   json_number_or_null(image->mean_radiance), "peak_radiance",
                   json_number_or_null(image->peak_radiance), "peak_brightness_temperature",
                   json_number_or_null(image->peak_temperature), "standard_error",
                   json_number_or_null(image->standard_error));
}

json_t *
instrument_summary_add(json_t *summary, const struct results *results)
{
  if (results->line_count) {
    json_t *lines = json_object();
    for (size_t i = 0; i < results->line_count; i++)
      lines = json_with_member(lines, results->lines[i].line.name,
                               json_of_line(results, &results->lines[i]));
    summary = json_with_member(summary, "lines", lines);
  }
  if (!results->image_count)
    return summary;
  json_t *cameras = json_object();
  for (size_t i = 0; i < results->image_count; i++)
    cameras =
        json_with_member(cameras, results->images[i].name, json_of_image(&results->images[i]));
  return json_with_member(summary, "cameras", cameras);
}
