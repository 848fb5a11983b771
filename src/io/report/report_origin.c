#include "io/report/report_origin.h"

#include "io/report/map.h"
#include "io/report/page.h"
#include "io/report/plot.h"
#include "io/report/spread.h"
#include "io/results/map_summary.h"
#include "post/sensitivity_map.h"

/* The colours resolve the places that hold all but this share of the summed magnitudes. A wall with
 * less of the walls' is not drawn. */
#define NEGLIGIBLE 0.01
#define TRACE 0.05 /* of the sum of one sign, in the other */

enum { DIGITS = 5, LINEAR_BANDS = 16, LOGARITHMIC_BANDS = 24, MAX_DRAWN_SIDES = 8, DECADES = 6 };

/* A slab's volumes are lengths, and its areas have no unit. */
static struct label
density_unit(const struct results *results, bool on_walls)
{
  static const char *const extents[] = {"", " and m", " and m²", " and m³"};
  const size_t axes =
      results->shape->axisymmetric ? MAX_AXES : size_min(results->shape->axes, MAX_AXES);
  return label_format("%s per K%s", results->map->unit, extents[axes - on_walls]);
}

/* Logarithmic over the decades that matter, if those are several. */
static struct colour_bar
choose_colours(const struct result_table *table, size_t first, size_t end, struct measure measure)
{
  const double *values = result_table_values(table, SENSITIVITY_COLUMN);
  const double *densities = result_table_values(table, SENSITIVITY_DENSITY_COLUMN);
  struct range range = EMPTY_RANGE;
  double sums[2] = {0.0, 0.0}; /* of the positive values' magnitudes, and of the negative ones' */
  for (size_t row = first; row < end; row++) {
    range_include(&range, densities[row]);
    sums[values[row] < 0.0] += fabs(values[row]);
  }
  const double peak = range_magnitude(range);
  double least = peak;
  for (size_t step = 0; step < 2 * DECADES; step++) {
    least /= sqrt(10.0);
    double excess = 0.0;
    for (size_t row = first; row < end; row++)
      excess += fabs(values[row]) * ((fabs(densities[row]) < least ? 1.0 : 0.0) - NEGLIGIBLE);
    if (excess <= 0.0)
      break;
  }
  /* A trace of the other sign must not take half of the colours. */
  const struct range shown = {sums[1] < TRACE * sums[0] ? real_max(range.low, 0.0) : range.low,
                              sums[0] < TRACE * sums[1] ? real_min(range.high, 0.0) : range.high};
  return (struct colour_bar){PALETTE_BANDS,
                             peak > 2.0 * RATIO_FOR_COLOURS * least
                                 ? scale_logarithmic(measure, shown, LOGARITHMIC_BANDS, least)
                                 : scale_rounded(measure, shown, LINEAR_BANDS),
                             shown};
}

static void
write_curve(FILE *file, struct transect line, struct measure measure)
{
  struct plot plot = plot_for_line(&line);
  plot.y = measure;
  plot.marks_patches = line.on_wall;
  plot_add(&plot, (struct series){SERIES_LINE, .line = line});
  plot_write(file, &plot);
}

/* A solid is cut where the gas matters most in the mean, and through the probe along its wall. */
static void
write_gas(FILE *file, const struct results *given)
{
  const struct sensitivity_map *map = given->map;
  const size_t axes = given->shape->axes;
  const struct label unit = density_unit(given, false);
  const struct measure measure = {"Sensitivity", unit.text};
  if (axes == 1) {
    write_curve(file, transect_through_centre(given, SENSITIVITY_DENSITY_COLUMN, 0), measure);
    return;
  }
  struct results results = *given;
  double through[MAX_AXES];
  results.cuts_through = through;
  for (size_t axis = 0; axis < axes; axis++) {
    const bool is_across_wall = map->probe && map->probe->on_wall &&
                                given->geometry->sides[map->probe->side].normal_axis == axis;
    through[axis] = map->probe && !is_across_wall ? map->probe->position[axis] : map->centre[axis];
  }
  const struct map_subject subject = {
      SENSITIVITY_DENSITY_COLUMN, measure,
      choose_colours(&given->field, 0, given->field.row_count, measure)};
  for (size_t normal = axes == MAX_AXES ? 0 : 2; normal < MAX_AXES; normal++)
    map_write_cut_of(file, &results, &subject, normal);
}

static double
magnitude_of_side(const struct results *results, size_t side)
{
  const double *values = result_table_values(&results->wall_faces, SENSITIVITY_COLUMN);
  const struct face_rows rows = side_face_rows(results, side);
  double sum = 0.0;
  for (size_t row = rows.first; row < rows.end; row++)
    sum += fabs(values[row]);
  return sum;
}

static void
write_walls(FILE *file, const struct results *results)
{
  const struct label unit = density_unit(results, true);
  const struct measure measure = {"Sensitivity", unit.text};
  const double least = NEGLIGIBLE * magnitude_of_side(results, ANY_SIDE);
  for (size_t side = 0, drawn = 0; side < results->geometry->side_count; side++) {
    if (!side_is_wall(results, side) || !(magnitude_of_side(results, side) > least))
      continue;
    if (drawn++ == MAX_DRAWN_SIDES) {
      markup(file, "<p class=\"note\">walls.csv has the other walls too.</p>\n");
      return;
    }
    const struct face_rows rows = side_face_rows(results, side);
    const struct map_subject subject = {
        SENSITIVITY_DENSITY_COLUMN, measure,
        choose_colours(&results->wall_faces, rows.first, rows.end, measure)};
    struct view views[2 * MAX_AXES];
    const size_t count =
        results->shape->axes == MAX_AXES ? map_list_views(results, side, views) : 0;
    for (size_t i = 0; i < count; i++)
      map_write_view_of(file, results, &subject, views[i]);
    if (!count)
      write_curve(file,
                  transect_along_side(results, SENSITIVITY_DENSITY_COLUMN, side,
                                      transect_axis_of_side(results, side)),
                  measure);
  }
}

static void
write_sum(FILE *file, const char *name, double value)
{
  page_begin_row(file, name);
  page_number_cell(file, value, DIGITS);
  page_end_row(file);
}

void
report_origin(FILE *file, const struct results *results)
{
  const struct sensitivity_map *map = results->map;
  if (!map)
    return;
  page_section(file, label_format("Where %s comes from", map->name).text,
               "The result's derivative by the temperature at each place, per volume or area. A "
               "thermocouple matters where its magnitude is large. Walls that hardly matter are "
               "not drawn.");
  struct label sentences[MAP_SENTENCES];
  describe_map(results, sentences);
  markup(file, "<p>");
  markup_text(file, label_format("It is %.6g %s.", map->value, map->unit).text);
  for (size_t i = 0; i < MAP_SENTENCES; i++)
    if (*sentences[i].text)
      markup_text(file, label_format(" %s", sentences[i].text).text);
  markup(file, "</p>\n");
  page_begin_table(file, (const char *[]){"1 K more in", NULL},
                   (const char *[]){label_format("changes it by (%s)", map->unit).text, NULL});
  page_end_row(file);
  write_sum(file, "the gas", map->of_gas);
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].is_surface)
      write_sum(file, results->walls[i].name, map->of_walls[i]);
  page_end_table(file);
  if (!isnan(map->peak_density))
    write_gas(file, results);
  if (results->shape->axes > 1)
    write_walls(file, results);
}
