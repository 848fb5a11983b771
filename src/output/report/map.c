#include "output/report/map.h"

#include "output/report/contour.h"

/* The share of each length, beside a wall, that does not set the colours of div q. */
#define BOUNDARY_LAYER 0.05

enum { MOST_BANDS = 16, BAR_WIDTH = 360, BAR_HEIGHT = 12, BAR_CAP = 12, ANCHORS = 7 };
enum { LEAST_EXTENT = 90, MOST_HEIGHT = 320 };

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
  struct sheet sheet;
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
  const size_t below = fewer((size_t)place, ANCHORS - 2);
  unsigned colour = 0;
  for (size_t channel = 0; channel < 3; channel++) {
    const double rise = anchors[below + 1][channel] - anchors[below][channel];
    colour = colour << 8U | (unsigned)(anchors[below][channel] + (place - (double)below) * rise);
  }
  return label_format("fill=\"#%06x\"", colour);
}

static void
write_colour_bar(FILE *file, const struct map *map, const struct frame *bar)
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
  const int caps[2] = {map->sheet.range.low < bar->x.range.low - slack ? -BAR_CAP : 0,
                       map->sheet.range.high > bar->x.range.high + slack ? BAR_CAP : 0};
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
static struct frame
fit_frame(const struct map *map, bool *to_scale)
{
  const size_t *axes = map->sheet.axes;
  const char *const *names = map->results->shape->coordinates;
  const double across = layout_length(map->results, axes[0]);
  const double up = layout_length(map->results, axes[1]);
  const double room = (across > 3.5 * up ? 2 : 1) * FIGURE_WIDTH - LEFT_MARGIN - RIGHT_MARGIN;
  const double per_metre = lesser(room / across, MOST_HEIGHT / up);
  const double width = greater(per_metre * across, LEAST_EXTENT);
  const double height = greater(per_metre * up, 0.6 * LEAST_EXTENT);
  *to_scale = width == per_metre * across && height == per_metre * up;
  return (struct frame){
      LEFT_MARGIN + 0.5 * (room - width),
      TOP_MARGIN,
      width,
      height,
      scale_exact(measure_of(names[axes[0]]), (struct range){0.0, across},
                  greater(width / 55, 2.5)),
      scale_exact(measure_of(names[axes[1]]), (struct range){0.0, up}, greater(height / 35, 3.0))};
}

/* Leaves the figure open, and returns its frame. */
static struct frame
begin_map(FILE *file, const struct map *map)
{
  bool to_scale = true;
  const struct frame frame = fit_frame(map, &to_scale);
  const struct measure measure = measure_of(map->quantity);
  const struct range range = map->sheet.range;
  const double width = 2.0 * frame.left + frame.width - LEFT_MARGIN + RIGHT_MARGIN;
  struct frame bar = {0.5 * (LEFT_MARGIN + width - RIGHT_MARGIN - BAR_WIDTH),
                      frame.top + frame.height + AXIS_HEIGHT + 4.0, BAR_WIDTH, BAR_HEIGHT,
                      .x = scale_rounded(measure, map->shown, MOST_BANDS)};
  if (range.low < map->shown.low || range.high > map->shown.high)
    bar.x.title = label_format("%s; extremes %.4g and %.4g", bar.x.title.text,
                               range.low / bar.x.factor, range.high / bar.x.factor);

  const bool has_bar = !range_is_empty(range) && !range_is_point(range);
  svg_begin(file, &frame, width, bar.top + (has_bar ? BAR_HEIGHT + AXIS_HEIGHT : 0),
            label_format("%s%s", map->title.text, to_scale ? "" : " (not to scale)").text);
  if (!has_bar) {
    svg_notice(file, &frame,
               range_is_empty(range)
                   ? NO_VALUES
                   : label_format("%.6g %s throughout", range.low + 0.0, measure.unit).text);
    return frame;
  }
  /* Rounding must not speckle a plateau that lies on a level. */
  for (size_t band = 0; band + 1 < bar.x.tick_count; band++)
    contour_write(file, &frame, &map->sheet,
                  band ? scale_tick(&bar.x, band) - 1e-6 * bar.x.step : -HUGE_VAL,
                  fill_of_band(&bar.x, band).text);
  write_colour_bar(file, map, &bar);
  return frame;
}

static void
end_map(FILE *file, const struct frame *frame)
{
  svg_axes(file, frame);
  svg_end(file);
}

static void
sample_gas(struct map *map, size_t normal)
{
  const struct results *results = map->results;
  const char *name = measure_of(map->quantity).name;
  map->title = normal < results->shape->axes
                   ? label_format("%s at %s = %.4g m", name, results->shape->coordinates[normal],
                                  0.5 * layout_length(results, normal))
                   : label_format("%s", name);
  sheet_of_field(results, map->quantity, normal, &map->sheet);
  map->shown = map->sheet.range;
}

void
map_write_temperature(FILE *file, const struct results *results, size_t normal)
{
  struct map map = {results, .quantity = "temperature"};
  sample_gas(&map, normal);
  const struct frame frame = begin_map(file, &map);
  end_map(file, &frame);
}

/* Beside a wall, div q can be many times what it is anywhere else. */
static double
magnitude_in_core(const struct map *map)
{
  const struct sheet *sheet = &map->sheet;
  struct range core[2];
  for (size_t d = 0; d < 2; d++) {
    const size_t axis = sheet->axes[d];
    const double length = layout_length(map->results, axis);
    core[d].low = side_is_wall(map->results, 2 * axis) ? BOUNDARY_LAYER * length : 0.0;
    core[d].high =
        side_is_wall(map->results, 2 * axis + 1) ? (1 - BOUNDARY_LAYER) * length : length;
  }
  struct range range = EMPTY_RANGE;
  for (size_t i = 0; i < sheet->counts[0]; i++)
    for (size_t j = 0; j < sheet->counts[1]; j++) {
      const double x = sheet->coordinates[0][i];
      const double y = sheet->coordinates[1][j];
      if (x >= core[0].low && x <= core[0].high && y >= core[1].low && y <= core[1].high)
        range_include(&range, sheet->values[i][j]);
    }
  return range_magnitude(range_is_empty(range) ? sheet->range : range);
}

void
map_write_div_q(FILE *file, const struct results *results, size_t normal)
{
  struct map map = {results, .quantity = "div_q"};
  sample_gas(&map, normal);
  /* The core of a thick gas may hold nothing but rounding errors. */
  const double limit = greater(1.2 * magnitude_in_core(&map), 0.02 * range_magnitude(map.shown));
  map.shown = (struct range){greater(map.shown.low, -limit), lesser(map.shown.high, limit)};
  const struct frame frame = begin_map(file, &map);
  end_map(file, &frame);
}

void
map_write_net_flux(FILE *file, const struct results *results, size_t side)
{
  struct map map = {results, "net_flux",
                    .title = label_format("Net flux into ‘%s’", results->shape->sides[side])};
  sheet_of_side(results, map.quantity, side, &map.sheet);
  map.shown = map.sheet.range;
  const struct frame frame = begin_map(file, &map);
  sheet_of_patches(results, side, &map.sheet);
  if (map.sheet.range.high > 0.0) {
    contour_write(file, &frame, &map.sheet, 0.5,
                  "fill=\"none\" stroke=\"#fff\" stroke-width=\"14\"");
    contour_write(file, &frame, &map.sheet, 0.5,
                  "fill=\"none\" stroke=\"#000\" stroke-width=\"14\" stroke-dasharray=\"50 40\"");
  }
  end_map(file, &frame);
}
