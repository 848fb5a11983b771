#include "io/report/plot.h"

#include <assert.h>
#include <string.h>

#include "io/report/legend.h"
#include "io/report/spread.h"

enum { FRAME_HEIGHT = 240, MAX_MARKERS = 400, MAX_MARKED_POINTS = 60, MAX_STRETCHES = 64 };
enum { INK_COLOUR = 0x222222, PATCH_ROWS = FRAME_HEIGHT / LEADING };

/* Of the highest series: one that is lower may be no more than rounding. */
#define NEGLIGIBLE_SERIES 1e-7

#define PATCH_INK "#6b6146"
#define PATCH_STYLE "fill=\"#f1ece0\" stroke=\"#cfc6ae\" stroke-width=\"0.7\""

struct pen {
  unsigned colour;
  const char *dash;
  bool is_filled; /* its markers */
};

/* Colours from Okabe and Ito's set, which stay apart for colour-blind readers; the dashes do so in
 * black and white. */
static struct pen
pen_of(const struct plot *plot, const struct series *series)
{
  static const unsigned colours[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x444444};
  static const char *const dashes[MAX_CURVES] = {
      "none", "7 3",   "2 2.5",    "9 3 2 3", "13 4",    "8 2.5 2 2.5 2 2.5",
      "4 4",  "1.5 5", "14 3 5 3", "4 2 4 7", "2 2 2 7", "18 3 2 3"};
  if (series->kind == SERIES_MARKERS)
    return (struct pen){INK_COLOUR, "none", false};
  return (struct pen){plot->ramp ? colour_of_value(plot->ramp, series->on_ramp)
                                 : colours[series->style % COUNT_OF(colours)],
                      dashes[series->style % MAX_CURVES], series->style < COUNT_OF(colours)};
}

static void
write_stroke(FILE *file, struct pen pen)
{
  markup(file, " fill=\"none\" stroke=\"#%06x\" stroke-width=\"1.8\" stroke-dasharray=\"%s\"",
         pen.colour, pen.dash);
}

static void
write_marker(FILE *file, struct pen pen, double x, double y)
{
  markup(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"%s\" stroke=\"#%06x\"/>\n", x, y,
         pen.is_filled ? label_format("#%06x", pen.colour).text : "none", pen.colour);
}

struct plot
plot_for_line(const struct transect *line)
{
  return (struct plot){transect_title(line), transect_measure(line),
                       .y = measure_of(line->quantity)};
}

void
plot_add(struct plot *plot, struct series series)
{
  assert(plot->series_count < COUNT_OF(plot->series));
  plot->series[plot->series_count++] = series;
}

void
plot_add_given(struct plot *plot, const struct comparison *comparison, const struct transect *line)
{
  plot_add(plot, (struct series){SERIES_MARKERS, label_format("%s", comparison->name),
                                 .x = comparison->position[line->axis], .y = comparison->given,
                                 .count = comparison->count});
}

/* Of too many points, evenly spaced ones are kept. */
static void
trace(const struct series *series, struct curve *curve)
{
  if (series->kind == SERIES_LINE) {
    transect_trace(&series->line, curve);
    return;
  }
  const size_t max = series->kind == SERIES_MARKERS ? MAX_MARKERS : COUNT_OF(curve->points) - 1;
  *curve = (struct curve){0};
  for (size_t i = 0; i < series->count; i += divide_up(series->count, max))
    if (is_drawable(series->x[i]) && is_drawable(series->y[i]))
      curve->points[curve->count++] = (struct point){series->x[i], series->y[i]};
  if (series->kind == SERIES_STEPS && curve->count) {
    const double last = curve->points[curve->count - 1].y;
    curve->points[curve->count++] = (struct point){series->x_end[series->count - 1], last};
  }
}

/* The lower or upper edge of a series' interval, which is empty if it has none. */
static void
trace_edge(const struct series *series, bool upper, struct curve *curve)
{
  struct series edge = *series;
  const struct label column = label_format(
      "%s_%s", series->kind == SERIES_LINE ? series->line.quantity : "", upper ? "high" : "low");
  edge.line.quantity = column.text;
  edge.y = upper ? series->high : series->low;
  edge.count = edge.y ? series->count : 0;
  trace(&edge, curve);
}

/* What plot_write finds out before it draws. */
struct layout {
  struct plot_frame frame;
  bool has_values;
  size_t intervals; /* the series that have one */
  struct stretch patches[MAX_STRETCHES];
  size_t patch_count;
  bool numbers_patches; /* as their names do not fit, and stand in the legend */
};

static void
gather_values(const struct series *series, const struct curve *curve, struct spread *spread)
{
  const struct transect *line = &series->line;
  const bool vanishes = series->kind == SERIES_LINE && line->on_wall &&
                        side_flux_vanishes(line->results, line->side, line->quantity);
  *spread = EMPTY_SPREAD;
  for (size_t i = 0; i < curve->count; i++)
    spread_include_flux(spread, curve->points[i].y, vanishes);
}

/* An axis is logarithmic if one of its series spans decades, or if their peaks do. */
static double
common_log_floor(const double *peaks, const double *floors, size_t count)
{
  double highest = 0.0;
  for (size_t i = 0; i < count; i++)
    highest = real_max(highest, peaks[i]);
  double lowest = HUGE_VAL;
  for (size_t i = 0; i < count; i++)
    if (peaks[i] > NEGLIGIBLE_SERIES * highest &&
        (floors[i] > 0.0 || RATIO_FOR_AXIS * peaks[i] <= highest))
      lowest = real_min(lowest, floors[i] > 0.0 ? floors[i] : 0.5 * peaks[i]);
  return lowest < HUGE_VAL ? lowest : 0.0;
}

/* A net flux is a difference, so it can be small by chance. Returns the least incident flux along
 * such a series, and 0 for any other. */
static double
least_term_of(const struct series *series)
{
  struct transect line = series->line;
  if (series->kind != SERIES_LINE || !line.on_wall ||
      (strcmp(line.quantity, "net_flux") != 0 && strcmp(line.quantity, "total_flux") != 0))
    return 0.0;
  line.quantity = "incident_flux";
  struct curve curve;
  transect_trace(&line, &curve);
  struct range range = EMPTY_RANGE;
  for (size_t i = 0; i < curve.count; i++)
    range_include(&range, curve.points[i].y);
  return range_is_empty(range) ? 0.0 : range.low;
}

/* What the axes must hold. */
struct extent {
  struct range x, y;
  double peak, log_floor; /* of y */
  bool spans_enclosure;
  size_t intervals;
};

static struct extent
find_extent(const struct plot *plot)
{
  struct extent extent = {0};
  struct range x = EMPTY_RANGE;
  struct range y = EMPTY_RANGE;
  double peaks[COUNT_OF(plot->series)] = {0};
  double floors[COUNT_OF(plot->series)] = {0};
  for (const struct series *s = plot->series; s < plot->series + plot->series_count; s++) {
    struct curve curve;
    struct spread values;
    trace(s, &curve);
    gather_values(s, &curve, &values);
    range_include(&y, values.range.low);
    range_include(&y, values.range.high);
    const double term = least_term_of(s);
    peaks[s - plot->series] = real_max(values.peak, term);
    floors[s - plot->series] =
        values.peak >= RATIO_FOR_AXIS * term ? spread_log_floor(&values, RATIO_FOR_AXIS) : 0.0;
    extent.peak = real_max(extent.peak, peaks[s - plot->series]);
    for (size_t i = 0; i < curve.count; i++)
      range_include(&x, curve.points[i].x);
    for (size_t end = 0; end < 2; end++) {
      trace_edge(s, end, &curve);
      for (size_t i = 0; i < curve.count; i++)
        range_include(&y, curve.points[i].y);
    }
    extent.intervals += curve.count > 0;
    if (s->kind == SERIES_LINE) {
      const struct range whole = transect_range(&s->line);
      range_include(&x, whole.low);
      range_include(&x, whole.high);
      extent.spans_enclosure = true;
    }
  }
  extent.x = x;
  extent.y = y;
  extent.log_floor = common_log_floor(peaks, floors, plot->series_count);
  return extent;
}

static void
fit_scales(const struct plot *plot, const struct extent *extent, struct layout *layout)
{
  const struct range x = extent->x;
  const struct range y = extent->y;
  const double log_floor =
      measure_is_flux(plot->y) && !plot->stays_linear ? extent->log_floor : 0.0;
  struct plot_frame *frame = &layout->frame;
  frame->x = plot->x_log_floor > 0.0
                 ? scale_logarithmic(plot->x, x, 7.0, plot->x_log_floor)
                 : (extent->spans_enclosure ? scale_exact : scale_rounded)(plot->x, x, 7.0);
  frame->y = log_floor > 0.0 ? scale_logarithmic(plot->y, y, 7.0, log_floor)
                             : scale_rounded(plot->y, y, 7.0);
  frame->left = svg_left_margin(frame);
  frame->width = FIGURE_WIDTH - frame->left - svg_right_margin(frame);
  layout->has_values = !range_is_empty(y);
}

static void
write_grid(FILE *file, const struct plot_frame *frame)
{
  for (size_t tick = 0; tick < frame->y.tick_count; tick++) {
    const double value = scale_tick(&frame->y, tick);
    markup(file, "<path d=\"M%.1f %.1fh%.1f\" stroke=\"%s\" stroke-width=\"0.7\"/>\n", frame->left,
           frame_y(frame, value), frame->width, value == 0.0 ? "#888" : "#e2e2e2");
  }
}

/* Where its name or number stands. */
static double
middle_of_patch(const struct layout *layout, size_t patch)
{
  const struct plot_frame *frame = &layout->frame;
  const struct range range = layout->patches[patch].range;
  return clamp(frame_x(frame, 0.5 * (range.low + range.high)), frame->left + 10.0,
               frame->left + frame->width - 10.0);
}

static void
find_patches(const struct transect *line, struct layout *layout)
{
  layout->patch_count = transect_find_patches(line, layout->patches, MAX_STRETCHES);
  for (size_t i = 0; i < layout->patch_count; i++)
    layout->numbers_patches |=
        typeset_width(layout->patches[i].name) > FRAME_HEIGHT ||
        (i && middle_of_patch(layout, i) - middle_of_patch(layout, i - 1) < LEADING);
}

static void
write_patches(FILE *file, const struct layout *layout)
{
  const struct plot_frame *frame = &layout->frame;
  for (size_t i = 0; i < layout->patch_count; i++) {
    const double left = frame_x(frame, layout->patches[i].range.low);
    markup(file, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" " PATCH_STYLE "/>\n",
           left, frame->top, frame_x(frame, layout->patches[i].range.high) - left, frame->height);
  }
  for (size_t i = 0; i < layout->patch_count; i++) {
    const double x = middle_of_patch(layout, i);
    markup(file, "<g fill=\"" PATCH_INK "\"%s>",
           layout->numbers_patches ? "" : " transform=\"rotate(-90)\"");
    if (layout->numbers_patches)
      svg_text(file, x, frame->top + 15.0 + LEADING * (double)(i % PATCH_ROWS), "middle",
               FIGURE_WIDTH, label_format("%zu", i + 1).text);
    else /* upright, the name fits however narrow the patch */
      svg_text(file, -frame->top - 0.5 * frame->height, x + 4.5, "middle", FRAME_HEIGHT,
               layout->patches[i].name);
    markup(file, "</g>\n");
  }
}

static void
write_joined(FILE *file, const struct plot_frame *frame, const struct series *series,
             struct pen pen, const struct point *points, size_t count)
{
  markup(file, "<polyline stroke-linejoin=\"round\"");
  write_stroke(file, pen);
  markup(file, " points=\"");
  struct point last = {-HUGE_VAL, 0.0};
  for (size_t i = 0; i < count; i++) {
    const struct point next = {frame_x(frame, points[i].x), frame_y(frame, points[i].y)};
    if (series->kind == SERIES_STEPS && i > 0)
      markup(file, "%.1f,%.1f ", next.x, last.y);
    else if (hypot(next.x - last.x, next.y - last.y) < 1.0 && i + 1 < count)
      continue;
    markup(file, "%.1f,%.1f ", next.x, next.y);
    last = next;
  }
  markup(file, "\"/>\n");
}

static size_t
end_of_piece(const struct curve *curve, size_t first)
{
  size_t end = first + 1;
  while (end < curve->count && !curve->follows_gap[end])
    end++;
  return end;
}

static void
write_series(FILE *file, const struct plot_frame *frame, const struct series *series,
             struct pen pen)
{
  struct curve curve;
  trace(series, &curve);
  const bool marks_all = series->marks_points && curve.count <= MAX_MARKED_POINTS;
  for (size_t first = 0, end = 0; first < curve.count; first = end) {
    end = series->kind == SERIES_MARKERS ? first + 1 : end_of_piece(&curve, first);
    if (end - first > 1)
      write_joined(file, frame, series, pen, &curve.points[first], end - first);
    for (size_t i = first; i < end && (marks_all || end - first == 1); i++)
      write_marker(file, pen, frame_x(frame, curve.points[i].x), frame_y(frame, curve.points[i].y));
  }
}

static void
write_interval(FILE *file, const struct layout *layout, const struct series *series,
               unsigned colour)
{
  const struct plot_frame *frame = &layout->frame;
  const double opacity = clamp(0.8 / (double)layout->intervals, 0.04, 0.2);
  struct curve low, high;
  trace_edge(series, false, &low);
  trace_edge(series, true, &high);
  const bool as_bars = series->kind == SERIES_MARKERS || low.count == 1;
  for (size_t i = 0; as_bars && i < size_min(low.count, high.count); i++)
    markup(file,
           "<path class=\"interval\" d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\" stroke=\"#%06x\"/>\n",
           frame_x(frame, low.points[i].x) - 4.0, frame_y(frame, low.points[i].y),
           frame_y(frame, high.points[i].y), colour);
  for (size_t l = 0, h = 0; !as_bars && l < low.count && h < high.count;) {
    markup(file, "<polygon class=\"interval\" fill=\"#%06x\" fill-opacity=\"%.2f\" points=\"",
           colour, opacity);
    for (const size_t end = end_of_piece(&high, h); h < end; h++)
      markup(file, "%.1f,%.1f ", frame_x(frame, high.points[h].x),
             frame_y(frame, high.points[h].y));
    const size_t first = l;
    l = end_of_piece(&low, l);
    for (size_t i = l; i-- > first;)
      markup(file, "%.1f,%.1f ", frame_x(frame, low.points[i].x), frame_y(frame, low.points[i].y));
    markup(file, "\"/>\n");
  }
}

static void
write_key(FILE *file, const struct plot *plot, const struct series *series, struct point key)
{
  struct pen pen = pen_of(plot, series);
  if (plot->ramp)
    pen.colour = INK_COLOUR;
  if (series->kind != SERIES_MARKERS) {
    markup(file, "<path d=\"M%.1f %.1fh%d\"", key.x, key.y, KEY_LENGTH);
    write_stroke(file, pen);
    markup(file, "/>");
  }
  if (series->kind == SERIES_MARKERS || series->marks_points)
    write_marker(file, pen, key.x + 0.5 * KEY_LENGTH, key.y);
}

static void
add_swatch(struct legend *legend, const char *name, const char *style)
{
  const struct point key = legend_add(legend, name);
  if (legend->file)
    markup(legend->file, "<path d=\"M%.1f %.1fh%dv10h-%dz\" %s/>\n", key.x, key.y - 5.0, KEY_LENGTH,
           KEY_LENGTH, style);
}

/* Returns its height, and writes nothing if `file` is NULL. Neighbours of one name share an entry.
 */
static double
write_legend(FILE *file, const struct plot *plot, const struct layout *layout, double top)
{
  struct legend legend = {file, .top = top};
  for (const struct series *s = plot->series; s < plot->series + plot->series_count; s++) {
    if (!s->name.text[0] ||
        (plot->ramp && s > plot->series && strcmp(s->name.text, s[-1].name.text) == 0))
      continue;
    const struct point key = legend_add(&legend, s->name.text);
    if (file)
      write_key(file, plot, s, key);
  }
  if (layout->intervals)
    add_swatch(&legend, "95 % interval", "fill=\"#444\" fill-opacity=\"0.2\"");
  for (size_t i = 0; layout->numbers_patches && i < layout->patch_count; i++)
    add_swatch(&legend, label_format("%zu: %s", i + 1, layout->patches[i].name).text, PATCH_STYLE);
  return legend.height;
}

static void
write_plot(FILE *file, const struct plot *plot, const struct extent *extent)
{
  struct layout layout = {.frame = {.top = TOP_MARGIN, .height = FRAME_HEIGHT},
                          .intervals = extent->intervals};
  const struct plot_frame *frame = &layout.frame;
  fit_scales(plot, extent, &layout);
  if (plot->marks_patches)
    find_patches(&plot->series[0].line, &layout);
  const double ramp_top = TOP_MARGIN + FRAME_HEIGHT + svg_lower_axis_height(frame) + 2.0;
  const double legend_top = ramp_top + (plot->ramp ? colour_bar_height(plot->ramp) : 0.0);
  svg_begin(file, frame, FIGURE_WIDTH, legend_top + write_legend(NULL, plot, &layout, 0.0) + 2.0,
            plot->title.text);
  write_patches(file, &layout);
  if (layout.has_values) {
    write_grid(file, frame);
  } else {
    svg_shade(file, frame);
    svg_notice(file, frame, NO_VALUES);
  }
  svg_axes(file, frame);
  for (size_t i = 0; layout.intervals && i < plot->series_count; i++)
    write_interval(file, &layout, &plot->series[i], pen_of(plot, &plot->series[i]).colour);
  for (size_t i = 0; i < plot->series_count; i++)
    write_series(file, frame, &plot->series[i], pen_of(plot, &plot->series[i]));
  if (plot->ramp) {
    markup(file, "<g class=\"ramp\">");
    colour_bar_write(file, plot->ramp, LEFT_MARGIN + 0.5 * FRAME_WIDTH, ramp_top);
    markup(file, "</g>\n");
  }
  (void)write_legend(file, plot, &layout, legend_top);
  svg_end(file);
}

void
plot_write(FILE *file, const struct plot *plot)
{
  const struct extent extent = find_extent(plot);
  write_plot(file, plot, &extent);
}

void
plot_write_panels(FILE *file, size_t count, panel_maker *make, void *context)
{
  assert(count <= MAX_PANELS);
  struct plot plot;
  struct extent extents[MAX_PANELS];
  double peaks[MAX_PANELS] = {0};
  double floors[MAX_PANELS] = {0};
  struct range y = EMPTY_RANGE;
  size_t shown = 0;
  for (size_t i = 0; i < count; i++) {
    make(context, i, &plot);
    extents[i] = find_extent(&plot);
    peaks[i] = extents[i].peak;
    floors[i] = extents[i].log_floor;
    range_include(&y, extents[i].y.low);
    range_include(&y, extents[i].y.high);
    shown += plot.series_count > 0;
  }
  for (size_t i = 0, number = 0; i < count; i++) {
    make(context, i, &plot);
    extents[i].y = y;
    extents[i].log_floor = common_log_floor(peaks, floors, count);
    if (!plot.series_count)
      continue;
    if (shown > 1)
      plot.title = label_format("%s (%zu of %zu)", plot.title.text, ++number, shown);
    write_plot(file, &plot, &extents[i]);
  }
}
