#include "io/report/map.h"

#include <stdlib.h>

#include "io/report/contour.h"
#include "io/report/spread.h"
#include "io/report/transect.h"
#include "io/results/folder.h"

/* The share of each length, beside a wall, that does not set the colours of div q. */
#define BOUNDARY_LAYER 0.05

/* The least share of a wall's area that earns a view of its own. */
#define WORTH_A_VIEW 0.04

enum { MAX_BANDS = 16, MIN_EXTENT = 90, MAX_HEIGHT = 320 };

struct map {
  const struct results *results;
  const char *quantity;
  struct measure measure;
  struct label title;
  struct canvas canvas;
  struct plot_frame frame;
  bool to_scale;
  struct layers layers;
};

/* In true proportion, unless one extent would be too small to read. A long shape gets the width of
 * two figures. */
static void
fit_frame(struct map *map)
{
  struct canvas *canvas = &map->canvas;
  const char *const *names = map->results->shape->coordinates;
  const double across = canvas->extents[0].high - canvas->extents[0].low;
  const double up = canvas->extents[1].high - canvas->extents[1].low;
  const double room = (across > 3.5 * up ? 2 : 1) * FIGURE_WIDTH - LEFT_MARGIN - RIGHT_MARGIN;
  const double per_metre = real_min(room / across, MAX_HEIGHT / up);
  const double width = canvas->pixels[0] = real_max(per_metre * across, MIN_EXTENT);
  const double height = canvas->pixels[1] = real_max(per_metre * up, 0.6 * MIN_EXTENT);
  map->to_scale = width == per_metre * across && height == per_metre * up;
  map->frame = (struct plot_frame){LEFT_MARGIN + 0.5 * (room - width),
                                   TOP_MARGIN,
                                   width,
                                   height,
                                   scale_exact(measure_of(names[canvas->axes[0]]),
                                               canvas->extents[0], real_max(width / 55, 2.5)),
                                   scale_exact(measure_of(names[canvas->axes[1]]),
                                               canvas->extents[1], real_max(height / 35, 3.0))};
}

/* Across the axis `normal`, for the gas or else for a side. A body of revolution lies on its side,
 * as does a mesh that is too tall to stand. NULL if memory ran out. */
static struct map *
map_create(const struct results *results, const char *quantity, size_t normal, const size_t *side)
{
  struct map *map = writer_calloc(1, sizeof *map);
  if (!map)
    return NULL;
  map->results = results;
  map->quantity = quantity;
  map->measure = measure_of(quantity);
  struct range extents[2];
  for (size_t d = 0; d < 2; d++)
    extents[d] = side ? side_extent(results, *side, axis_along_wall(normal, d))
                      : layout_extent(results, axis_along_wall(normal, d));
  const bool lies =
      results->shape->axisymmetric ||
      (results->geometry->mesh && MIN_EXTENT * (extents[1].high - extents[1].low) >
                                      MAX_HEIGHT * (extents[0].high - extents[0].low));
  for (size_t d = 0; d < 2; d++) {
    map->canvas.axes[d] = axis_along_wall(normal, d != lies);
    map->canvas.extents[d] = extents[d != lies];
  }
  fit_frame(map);
  return map;
}

static void
write_outlines(FILE *file, const struct map *map)
{
  const struct layers *layers = &map->layers;
  if (layers->patches.range.high > 0.0) {
    contour_write(file, &map->frame, &layers->patches, 0.5,
                  "fill=\"none\" stroke=\"#fff\" stroke-width=\"14\"");
    contour_write(file, &map->frame, &layers->patches, 0.5,
                  "fill=\"none\" stroke=\"#000\" stroke-width=\"14\" stroke-dasharray=\"50 40\"");
  }
  if (layers->blank.range.high > 0.0)
    contour_write(file, &map->frame, &layers->blank, 0.5,
                  "fill=\"#fff\" stroke=\"" INK "\" stroke-width=\"10\" stroke-linejoin=\"round\"");
}

static void
write_map(FILE *file, const struct map *map, const struct colour_bar *bar)
{
  const struct plot_frame *frame = &map->frame;
  const struct range range = map->layers.values.range;
  const double width = 2.0 * frame->left + frame->width - LEFT_MARGIN + RIGHT_MARGIN;
  const double bar_top = frame->top + frame->height + AXIS_HEIGHT + 4.0;
  const bool has_bar =
      !range_is_empty(range) && !range_is_empty(bar->values) && !range_is_point(bar->values);
  svg_begin(file, frame, width, bar_top + (has_bar ? colour_bar_height(bar) : 0.0),
            label_format("%s%s", map->title.text, map->to_scale ? "" : " (not to scale)").text);
  for (size_t band = 0; has_bar && band + 1 < bar->scale.tick_count; band++) {
    /* Rounding must not speckle a plateau that lies on a level. */
    const double level = scale_tick(&bar->scale, band);
    const double slack = 1e-6 * (scale_tick(&bar->scale, band + 1) - level);
    contour_write(file, frame, &map->layers.values, band ? level - slack : -HUGE_VAL,
                  label_format("fill=\"#%06x\"", colour_of_level(bar, band)).text);
  }
  if (has_bar)
    colour_bar_write(file, bar, frame->left + 0.5 * frame->width, bar_top);
  else
    svg_shade(file, frame);
  write_outlines(file, map);
  if (!has_bar)
    svg_notice(file, frame,
               range_is_empty(range)
                   ? NO_VALUES
                   : label_format("%.6g %s throughout", range.low + 0.0, map->measure.unit).text);
  svg_axes(file, frame);
  svg_end(file);
}

/* NULL if memory ran out. */
static struct map *
cut_create(const struct results *results, const char *quantity, struct measure measure,
           size_t normal)
{
  struct map *map = map_create(results, quantity, normal, NULL);
  if (!map || !layers_of_cut(results, quantity, &map->canvas, &map->layers)) {
    free(map);
    return NULL;
  }
  map->measure = measure;
  const char *name = measure.name;
  map->title = normal < results->shape->axes
                   ? label_format("%s at %s = %.4g m", name, results->shape->coordinates[normal],
                                  layout_middle(results, normal))
                   : label_format("%s", name);
  return map;
}

/* Whether the gas ends, at one end of an axis, on the axis of revolution or on no surface. */
static bool
ends_in_symmetry(const struct results *results, size_t axis, size_t end)
{
  const struct geometry *geometry = results->geometry;
  const double level = end ? geometry->high[axis] : geometry->low[axis];
  const double rounding = geometry_rounding(geometry, axis);
  for (size_t side = 0; side < geometry->side_count; side++)
    if (geometry->sides[side].normal_axis == axis &&
        fabs(geometry->sides[side].level - level) <= rounding)
      return !side_is_wall(results, side);
  return results->shape->axisymmetric && axis == 0 && level <= rounding;
}

/* Whether a boundary layer would fit between a sample and the next wall in one direction. */
static bool
is_clear_of_wall(const struct map *map, const size_t at[2], size_t d, size_t end)
{
  const struct results *results = map->results;
  const struct raster *raster = &map->layers.values;
  const size_t axis = map->canvas.axes[d];
  const struct range extent = map->canvas.extents[d];
  const double reach = BOUNDARY_LAYER * (extent.high - extent.low);
  const double beyond = raster->coordinates[d][at[d]] + (end ? reach : -reach);
  if (beyond < extent.low || beyond > extent.high)
    return ends_in_symmetry(results, axis, end);
  size_t there[2] = {at[0], at[1]};
  there[d] = bin_of(extent, raster->counts[d], beyond); /* uneven samples are all in the gas */
  return !isnan(raster->values[there[0]][there[1]]);
}

/* Beside a wall, div q can be many times what it is anywhere else. */
static double
magnitude_in_core(const struct map *map)
{
  const struct raster *raster = &map->layers.values;
  struct range range = EMPTY_RANGE;
  for (size_t i = 0; i < raster->counts[0]; i++)
    for (size_t j = 0; j < raster->counts[1]; j++) {
      bool in_core = true;
      for (size_t way = 0; in_core && way < 4; way++)
        in_core = is_clear_of_wall(map, (const size_t[]){i, j}, way / 2, way % 2);
      if (in_core)
        range_include(&range, raster->values[i][j]);
    }
  return range_magnitude(range_is_empty(range) ? raster->range : range);
}

/* `trims` leaves the extremes beside the walls to the ends of the bar. */
static struct colour_bar
colours_of_cuts(struct map *const *cuts, size_t count, bool trims)
{
  struct range all = EMPTY_RANGE;
  double core = 0.0;
  for (size_t i = 0; i < count; i++) {
    range_include(&all, cuts[i]->layers.values.range.low);
    range_include(&all, cuts[i]->layers.values.range.high);
    core = real_max(core, trims ? magnitude_in_core(cuts[i]) : HUGE_VAL);
  }
  /* The core of a thick gas may hold nothing but rounding errors. */
  const double limit = real_max(1.2 * core, 0.02 * range_magnitude(all));
  const struct range shown = {real_max(all.low, -limit), real_min(all.high, limit)};
  struct scale scale = scale_rounded(measure_of(cuts[0]->quantity), shown, MAX_BANDS);
  if (all.low < shown.low || all.high > shown.high)
    scale.title = label_format("%s; extremes %.4g and %.4g", scale.title.text,
                               all.low / scale.factor, all.high / scale.factor);
  return (struct colour_bar){PALETTE_BANDS, scale, all};
}

void
map_write_cuts(FILE *file, const struct results *results)
{
  static const char *const quantities[2] = {"temperature", "div_q"};
  const size_t count = results->shape->axes == MAX_AXES ? MAX_AXES : 1;
  struct map *cuts[2][MAX_AXES] = {0};
  struct colour_bar bars[2];
  bool sampled = true;
  for (size_t q = 0; sampled && q < 2; q++) {
    for (size_t i = 0; sampled && i < count; i++)
      sampled = (cuts[q][i] = cut_create(results, quantities[q], measure_of(quantities[q]),
                                         MAX_AXES - count + i)) != NULL;
    if (sampled)
      bars[q] = colours_of_cuts(cuts[q], count, q == 1);
  }
  for (size_t i = 0; i < count; i++)
    for (size_t q = 0; q < 2; q++) {
      if (sampled)
        write_map(file, cuts[q][i], &bars[q]);
      free(cuts[q][i]);
    }
}

void
map_write_cut_of(FILE *file, const struct results *results, const struct map_subject *subject,
                 size_t normal)
{
  struct map *map = cut_create(results, subject->column, subject->measure, normal);
  if (map)
    write_map(file, map, &subject->colours);
  free(map);
}

/* Such a side has no net flux to show. */
static bool
is_adiabatic(const struct results *results, size_t side)
{
  if (side == ANY_SIDE)
    return false;
  const struct face_rows rows = side_face_rows(results, side);
  for (size_t row = rows.first; row < rows.end; row++)
    if (!face_wall(results, row)->is_thermal)
      return false;
  return side_flux_vanishes(results, side, "net_flux");
}

struct wall_colours
map_colours_of_walls(const struct results *results, bool together)
{
  const double *net = result_table_values(&results->wall_faces, "net_flux");
  const double *temperature = result_table_values(&results->wall_faces, "temperature");
  struct spread fluxes = EMPTY_SPREAD;
  struct range temperatures = EMPTY_RANGE;
  for (size_t side = 0; side < results->geometry->side_count; side++) {
    if (!side_is_wall(results, side))
      continue;
    const struct face_rows rows = side_face_rows(results, side);
    const bool by_temperature = !together && is_adiabatic(results, side);
    const bool vanishes = side_flux_vanishes(results, side, "net_flux");
    for (size_t row = rows.first; row < rows.end; row++)
      if (by_temperature)
        range_include(&temperatures, temperature[row]);
      else
        spread_include_flux(&fluxes, net[row], vanishes);
  }
  const struct measure flux = measure_of("net_flux");
  const double log_floor = spread_log_floor(&fluxes, RATIO_FOR_COLOURS);
  return (struct wall_colours){
      {PALETTE_BANDS,
       log_floor > 0.0 ? scale_logarithmic(flux, fluxes.range, 1.5 * MAX_BANDS, log_floor)
                       : scale_rounded(flux, fluxes.range, MAX_BANDS),
       fluxes.range},
      {PALETTE_BANDS, scale_rounded(measure_of("temperature"), temperatures, MAX_BANDS),
       temperatures}};
}

size_t
map_list_views(const struct results *results, size_t side, struct view views[2 * MAX_AXES])
{
  double areas[2 * MAX_AXES];
  double total = 0.0;
  size_t count = 0;
  measure_views(results, side, areas);
  for (size_t i = 0; i < COUNT_OF(areas); i++)
    total += areas[i];
  for (size_t i = 0; i < COUNT_OF(areas); i++)
    if (areas[i] > WORTH_A_VIEW * total)
      views[count++] = (struct view){side, i / 2, i % 2 == 1};
  return count;
}

/* The title has the measure's name, the preposition and the walls. */
static void
write_view(FILE *file, const struct results *results, const struct map_subject *subject,
           const char *preposition, struct view view)
{
  struct map *map = map_create(results, subject->column, view.axis, &view.side);
  if (map && layers_of_view(results, map->quantity, view, &map->canvas, &map->layers)) {
    const struct label walls = view.side == ANY_SIDE
                                   ? label_format("all walls")
                                   : label_format("‘%s’", side_name(results, view.side));
    map->measure = subject->measure;
    map->title = label_format("%s %s %s", subject->measure.name, preposition, walls.text);
    if (results->geometry->mesh) /* a box's side has only one view */
      map->title = label_format("%s, looking along %s%s", map->title.text,
                                view.forwards ? "+" : "−", results->shape->coordinates[view.axis]);
    write_map(file, map, &subject->colours);
  }
  free(map);
}

void
map_write_view(FILE *file, const struct results *results, struct view view,
               const struct wall_colours *colours)
{
  const bool by_temperature = is_adiabatic(results, view.side);
  const char *column = by_temperature ? "temperature" : "net_flux";
  write_view(file, results,
             &(struct map_subject){column, measure_of(column),
                                   by_temperature ? colours->temperature : colours->net_flux},
             by_temperature ? "of" : "into", view);
}

void
map_write_view_of(FILE *file, const struct results *results, const struct map_subject *subject,
                  struct view view)
{
  write_view(file, results, subject, "to", view);
}
