#include "io/report/map.h"

#include <stdlib.h>

#include "io/report/contour.h"
#include "io/report/curve.h"
#include "io/report/raster.h"
#include "io/results/folder.h"

/* The share of each length, beside a wall, that does not set the colours of div q. */
#define BOUNDARY_LAYER 0.05

/* Of the incident flux: a net flux below this is what the iteration left of none. */
#define VANISHING_NET 1e-4

enum { MAX_BANDS = 16, BAR_WIDTH = 360, BAR_HEIGHT = 12, BAR_CAP = 12, ANCHORS = 7 };
enum { MIN_EXTENT = 90, MAX_HEIGHT = 320 };

/* In sRGB. Lightness rises steadily along the first, and falls alike to both ends of the second. */
static const double sequential[ANCHORS][3] = {{24, 14, 60},   {88, 24, 110},  {152, 42, 102},
                                              {208, 74, 68},  {242, 130, 36}, {250, 192, 62},
                                              {252, 246, 180}};
static const double diverging[ANCHORS][3] = {{24, 68, 130},   {72, 136, 190},  {166, 200, 226},
                                             {248, 247, 245}, {242, 182, 154}, {208, 102, 78},
                                             {138, 22, 38}};

struct map {
  const struct results *results;
  const char *quantity;
  struct label title;
  struct range shown; /* by the colour bar, whose ends stand for all beyond */
  struct canvas canvas;
  struct plot_frame frame;
  bool to_scale;
  struct layers layers;
};

/* Colours diverge from zero where there are values below it. */
static struct label
fill_of_band(const struct scale *levels, size_t band)
{
  const bool is_signed = levels->range.low < 0.0;
  const double middle = scale_tick(levels, band) + 0.5 * levels->step;
  /* The bands beside zero keep clear of white, so that the sign can be told. */
  const double signed_share = copysign(0.1, middle) + 0.9 * middle / range_magnitude(levels->range);
  const double fraction = is_signed ? 0.5 + 0.5 * signed_share : scale_fraction(levels, middle);
  const double(*anchors)[3] = is_signed ? diverging : sequential;
  const double place = fraction * (ANCHORS - 1);
  const size_t below = size_min((size_t)place, ANCHORS - 2);
  unsigned colour = 0;
  for (size_t channel = 0; channel < 3; channel++) {
    const double rise = anchors[below + 1][channel] - anchors[below][channel];
    colour = colour << 8U | (unsigned)(anchors[below][channel] + (place - (double)below) * rise);
  }
  return label_format("fill=\"#%06x\"", colour);
}

static void
write_colour_bar(FILE *file, const struct map *map, const struct plot_frame *bar)
{
  const size_t bands = bar->x.tick_count - 1;
  const double right = bar->left + bar->width;
  /* Each band lies over the last, so that no seam shows between them. */
  for (size_t band = 0; band < bands; band++) {
    const double left = frame_x(bar, scale_tick(&bar->x, band));
    markup(file, "<path d=\"M%.1f %.1fH%.1fv%dH%.1fz\" %s/>\n", left, bar->top, right, BAR_HEIGHT,
           left, fill_of_band(&bar->x, band).text);
  }
  const double slack = 1e-3 * bar->x.step;
  const int caps[2] = {map->layers.values.range.low < bar->x.range.low - slack ? -BAR_CAP : 0,
                       map->layers.values.range.high > bar->x.range.high + slack ? BAR_CAP : 0};
  for (size_t end = 0; end < 2; end++)
    if (caps[end])
      markup(file, "<path d=\"M%.1f %.1fl%d %d %d %dz\" %s stroke=\"" INK "\"/>\n",
             end ? right : bar->left, bar->top, caps[end], BAR_HEIGHT / 2, -caps[end],
             BAR_HEIGHT / 2, fill_of_band(&bar->x, end ? bands - 1 : 0).text);
  markup(file, "<path d=\"M%.1f %.1fH%.1fv%dH%.1fz\" fill=\"none\" stroke=\"" INK "\"/>\n",
         bar->left, bar->top, right, BAR_HEIGHT, bar->left);
  svg_lower_axis(file, bar, bands > 7 ? 2 : 1);
}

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

/* Destroys the map too. */
static void
finish_map(FILE *file, struct map *map, bool sampled)
{
  if (!sampled) {
    free(map);
    return;
  }
  const struct plot_frame *frame = &map->frame;
  const struct measure measure = measure_of(map->quantity);
  const struct range range = map->layers.values.range;
  const double width = 2.0 * frame->left + frame->width - LEFT_MARGIN + RIGHT_MARGIN;
  struct plot_frame bar = {0.5 * (LEFT_MARGIN + width - RIGHT_MARGIN - BAR_WIDTH),
                           frame->top + frame->height + AXIS_HEIGHT + 4.0, BAR_WIDTH, BAR_HEIGHT,
                           .x = scale_rounded(measure, map->shown, MAX_BANDS)};
  if (range.low < map->shown.low || range.high > map->shown.high)
    bar.x.title = label_format("%s; extremes %.4g and %.4g", bar.x.title.text,
                               range.low / bar.x.factor, range.high / bar.x.factor);

  const bool has_bar = !range_is_empty(range) && !range_is_point(range);
  svg_begin(file, frame, width, bar.top + (has_bar ? BAR_HEIGHT + AXIS_HEIGHT : 0),
            label_format("%s%s", map->title.text, map->to_scale ? "" : " (not to scale)").text);
  /* Rounding must not speckle a plateau that lies on a level. */
  for (size_t band = 0; has_bar && band + 1 < bar.x.tick_count; band++)
    contour_write(file, frame, &map->layers.values,
                  band ? scale_tick(&bar.x, band) - 1e-6 * bar.x.step : -HUGE_VAL,
                  fill_of_band(&bar.x, band).text);
  if (has_bar)
    write_colour_bar(file, map, &bar);
  else
    svg_shade(file, frame);
  write_outlines(file, map);
  if (!has_bar)
    svg_notice(file, frame,
               range_is_empty(range)
                   ? NO_VALUES
                   : label_format("%.6g %s throughout", range.low + 0.0, measure.unit).text);
  svg_axes(file, frame);
  svg_end(file);
  free(map);
}

static bool
sample_gas(struct map *map, size_t normal)
{
  const struct results *results = map->results;
  const char *name = measure_of(map->quantity).name;
  map->title = normal < results->shape->axes
                   ? label_format("%s at %s = %.4g m", name, results->shape->coordinates[normal],
                                  layout_middle(results, normal))
                   : label_format("%s", name);
  if (!layers_of_cut(results, map->quantity, &map->canvas, &map->layers))
    return false;
  map->shown = map->layers.values.range;
  return true;
}

void
map_write_temperature(FILE *file, const struct results *results, size_t normal)
{
  struct map *map = map_create(results, "temperature", normal, NULL);
  finish_map(file, map, map && sample_gas(map, normal));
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

void
map_write_div_q(FILE *file, const struct results *results, size_t normal)
{
  struct map *map = map_create(results, "div_q", normal, NULL);
  const bool sampled = map && sample_gas(map, normal);
  if (sampled) {
    /* The core of a thick gas may hold nothing but rounding errors. */
    const double limit = real_max(1.2 * magnitude_in_core(map), 0.02 * range_magnitude(map->shown));
    map->shown = (struct range){real_max(map->shown.low, -limit), real_min(map->shown.high, limit)};
  }
  finish_map(file, map, sampled);
}

struct wall_quantity {
  const char *name, *heading;
};

/* An adiabatic side has no net flux to show. */
static struct wall_quantity
quantity_of_side(const struct results *results, size_t side)
{
  const double *net = result_table_values(&results->wall_faces, "net_flux");
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  bool is_adiabatic = side != ANY_SIDE;
  for (size_t face = 0; is_adiabatic && face < results->wall_faces.row_count; face++) {
    const struct wall_totals *wall = &results->walls[results->face_walls[face]];
    is_adiabatic = wall->side != side ||
                   (wall->is_thermal && fabs(net[face]) < VANISHING_NET * incident[face]);
  }
  return is_adiabatic ? (struct wall_quantity){"temperature", "Temperature of"}
                      : (struct wall_quantity){"net_flux", "Net flux into"};
}

void
map_write_view(FILE *file, const struct results *results, struct view view)
{
  const struct wall_quantity quantity = quantity_of_side(results, view.side);
  struct map *map = map_create(results, quantity.name, view.axis, &view.side);
  const bool sampled =
      map && layers_of_view(results, map->quantity, view, &map->canvas, &map->layers);
  if (sampled) {
    const struct label walls = view.side == ANY_SIDE
                                   ? label_format("all walls")
                                   : label_format("‘%s’", side_name(results, view.side));
    map->title = label_format("%s %s", quantity.heading, walls.text);
    if (results->geometry->mesh) /* a box's side has only one view */
      map->title = label_format("%s, looking along %s%s", map->title.text,
                                view.forwards ? "+" : "−", results->shape->coordinates[view.axis]);
    const double *values = result_table_values(&results->wall_faces, map->quantity);
    const struct face_rows rows = side_face_rows(results, view.side);
    map->shown = map->layers.values.range;
    for (size_t face = rows.first; face < rows.end; face++)
      range_include(&map->shown, values[face]);
  }
  finish_map(file, map, sampled);
}
