#include "io/results/map_summary.h"

#include "post/sensitivity_map.h"

static json_t *
json_of_position(const struct results *results, const double *position)
{
  if (isnan(position[0]))
    return json_null();
  json_t *list = json_array();
  for (size_t axis = 0; axis < results->shape->axes; axis++)
    list = json_with_item(list, json_number_or_null(position[axis]));
  return list;
}

json_t *
map_summary_add(json_t *summary, const struct results *results)
{
  const struct sensitivity_map *map = results->map;
  if (!map)
    return summary;
  json_t *walls = json_object();
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].is_surface)
      walls =
          json_with_member(walls, results->walls[i].name, json_number_or_null(map->of_walls[i]));
  return json_with_member(
      summary, "sensitivity_map",
      json_pack("{ss so ss so so so so so so so ss sI sI sI}", "result", map->name, "value",
                json_number_or_null(map->value), "unit", map->unit, "gas",
                json_number_or_null(map->of_gas), "walls", walls, "peak_at",
                json_of_position(results, map->peak_position), "peak_density",
                json_number_or_null(map->peak_density), "centre",
                json_of_position(results, map->centre), "volume_share_50",
                json_number_or_null(map->volume_of_half), "volume_share_90",
                json_number_or_null(map->volume_of_most), "scheme", scheme_name(NULL, 0),
                "directions", (json_int_t)map->record.directions, "rays",
                (json_int_t)map->record.rays, "sweeps", (json_int_t)map->record.sweeps));
}

static struct label
describe_position(const struct results *results, const double *position)
{
  struct label label = {""};
  for (size_t axis = 0; axis < results->shape->axes; axis++) {
    const double rounding = 1e-9 * geometry_length(results->geometry);
    label = label_format("%s%s%s = %.3g m", label.text, axis ? ", " : "",
                         results->shape->coordinates[axis],
                         fabs(position[axis]) > rounding ? position[axis] : 0.0);
  }
  return label;
}

void
describe_map(const struct results *results, struct label sentences[MAP_SENTENCES])
{
  const struct sensitivity_map *map = results->map;
  for (size_t i = 0; i < MAP_SENTENCES; i++)
    sentences[i] = (struct label){""};
  if (!isnan(map->peak_density)) {
    sentences[0] = label_format("The gas matters most at %s, and in the mean at %s.",
                                describe_position(results, map->peak_position).text,
                                describe_position(results, map->centre).text);
    sentences[1] = label_format(
        "%.2g %% of its volume gives half of its effect, and %.2g %% gives nine tenths.",
        100.0 * map->volume_of_half, 100.0 * map->volume_of_most);
  }
  if (map->is_of_other_scheme)
    sentences[2] = label_format("The map is that of discrete ordinates with the linear scheme, and "
                                "not of the case's own method.");
  if (results->energy.sought)
    sentences[3] =
        label_format("The solved temperatures count as given: the map leaves out how the "
                     "energy balance would respond.");
}

static void
add_row(struct text *text, size_t name_width, const char *name, double value)
{
  text_append_padded(text, name, name_width, false);
  text_append(text, "%21.5g\n", value);
}

void
map_summary_write(struct text *text, const struct results *results, size_t name_width)
{
  const struct sensitivity_map *map = results->map;
  if (!map)
    return;
  text_append(text, "\n%s is %.6g %s. It changes, in %s for each kelvin of\n", map->name,
              map->value, map->unit, map->unit);
  add_row(text, name_width, "the gas", map->of_gas);
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].is_surface)
      add_row(text, name_width, results->walls[i].name, map->of_walls[i]);
  struct label sentences[MAP_SENTENCES];
  describe_map(results, sentences);
  for (size_t i = 0; i < MAP_SENTENCES; i++)
    if (*sentences[i].text)
      text_append(text, "%s\n", sentences[i].text);
}
