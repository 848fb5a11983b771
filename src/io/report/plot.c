#include "io/report/plot.h"

#include <assert.h>

#include "base/text.h"
#include "io/report/svg.h"

enum { FRAME_HEIGHT = 240, MAX_MARKERS = 400, MAX_STRETCHES = 12 };
enum { KEY_LENGTH = 30, KEY_GAP = 6, LEGEND_LEADING = 18 };

/* Colours from Okabe and Ito's set, which stay apart for colour-blind readers; the dashes do so in
 * black and white. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                      "#cc79a7", "#e69f00", "#444"};

static void
write_stroke(FILE *file, size_t style)
{
  static const char *const dashes[MAX_CURVES] = {
      "none", "7 3",   "2 2.5",    "9 3 2 3", "13 4",    "8 2.5 2 2.5 2 2.5",
      "4 4",  "1.5 5", "14 3 5 3", "4 2 4 7", "2 2 2 7", "18 3 2 3"};
  markup(file, " fill=\"none\" stroke=\"%s\" stroke-width=\"1.8\" stroke-dasharray=\"%s\"",
         colours[style % COUNT_OF(colours)], dashes[style % MAX_CURVES]);
}

static void
write_marker(FILE *file, double x, double y)
{
  markup(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" fill=\"none\" stroke=\"" INK "\"/>\n", x,
         y);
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
  struct label column = {""};
  if (series->kind == SERIES_LINE) {
    column = label_format("%s_%s", series->line.quantity, upper ? "high" : "low");
    edge.line.quantity = column.text;
  }
  edge.y = upper ? series->high : series->low;
  edge.count = edge.y ? series->count : 0;
  trace(&edge, curve);
}

static bool
has_interval(const struct plot *plot)
{
  struct curve edge = {0};
  for (size_t i = 0; i < plot->series_count && !edge.count; i++)
    trace_edge(&plot->series[i], false, &edge);
  return edge.count > 0;
}

/* Returns false if there is nothing to draw. */
static bool
fit_scales(const struct plot *plot, struct plot_frame *frame)
{
  struct range x = EMPTY_RANGE;
  struct range y = EMPTY_RANGE;
  bool spans_enclosure = false;
  for (const struct series *s = plot->series; s < plot->series + plot->series_count; s++) {
    struct curve curve;
    trace(s, &curve);
    for (size_t i = 0; i < curve.count; i++) {
      range_include(&x, curve.points[i].x);
      range_include(&y, curve.points[i].y);
    }
    for (size_t end = 0; end < 2; end++) {
      trace_edge(s, end, &curve);
      for (size_t i = 0; i < curve.count; i++)
        range_include(&y, curve.points[i].y);
    }
    if (s->kind == SERIES_LINE) {
      const struct range whole = transect_range(&s->line);
      range_include(&x, whole.low);
      range_include(&x, whole.high);
      spans_enclosure = true;
    }
  }
  frame->x = (spans_enclosure ? scale_exact : scale_rounded)(plot->x, x, 7.0);
  frame->y = scale_rounded(plot->y, y, 7.0);
  return !range_is_empty(y);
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

static void
write_patches(FILE *file, const struct plot_frame *frame, const struct transect *line)
{
  struct stretch stretches[MAX_STRETCHES];
  const size_t count = transect_find_patches(line, stretches, MAX_STRETCHES);
  for (size_t i = 0; i < count; i++) {
    const double left = frame_x(frame, stretches[i].range.low);
    const double right = frame_x(frame, stretches[i].range.high);
    markup(file,
           "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"#f1ece0\" "
           "stroke=\"#cfc6ae\" stroke-width=\"0.7\"/>\n",
           left, frame->top, right - left, frame->height);
    /* Upright, the name fits however narrow the patch. */
    const double x =
        clamp(0.5 * (left + right) + 4.0, frame->left + 13.0, frame->left + frame->width - 5.0);
    markup(file, "<g transform=\"rotate(-90)\" fill=\"#6b6146\" font-size=\"12\">");
    svg_text(file, -frame->top - 0.5 * frame->height, x, "middle", 0.8 * frame->height,
             stretches[i].name);
    markup(file, "</g>\n");
  }
}

static void
write_joined(FILE *file, const struct plot_frame *frame, const struct series *series,
             const struct point *points, size_t count)
{
  markup(file, "<polyline stroke-linejoin=\"round\"");
  write_stroke(file, series->style);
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

static void
write_series(FILE *file, const struct plot_frame *frame, const struct series *series)
{
  struct curve curve;
  trace(series, &curve);
  for (size_t first = 0, end = 1; first < curve.count; first = end++) {
    while (series->kind != SERIES_MARKERS && end < curve.count && !curve.follows_gap[end])
      end++;
    const struct point *points = &curve.points[first];
    if (end - first == 1)
      write_marker(file, frame_x(frame, points->x), frame_y(frame, points->y));
    else
      write_joined(file, frame, series, points, end - first);
  }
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
write_interval(FILE *file, const struct plot_frame *frame, const struct series *series)
{
  const char *colour = colours[series->style % COUNT_OF(colours)];
  struct curve low, high;
  trace_edge(series, false, &low);
  trace_edge(series, true, &high);
  const bool as_bars = series->kind == SERIES_MARKERS || low.count == 1;
  for (size_t i = 0; as_bars && i < size_min(low.count, high.count); i++)
    markup(file, "<path class=\"interval\" d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\" stroke=\"%s\"/>\n",
           frame_x(frame, low.points[i].x) - 4.0, frame_y(frame, low.points[i].y),
           frame_y(frame, high.points[i].y), colour);
  for (size_t l = 0, h = 0; !as_bars && l < low.count && h < high.count;) {
    markup(file, "<polygon class=\"interval\" fill=\"%s\" fill-opacity=\"0.2\" points=\"", colour);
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

/* Flows the entries into rows below the frame, and returns the height that they take. */
static double
place_legend(const struct plot *plot, const struct plot_frame *frame, struct point *places)
{
  double height = 0.0;
  double used = HUGE_VAL;
  for (size_t i = 0; i < plot->series_count; i++) {
    const size_t characters = utf8_character_count(plot->series[i].name.text);
    const double width = KEY_LENGTH + KEY_GAP + CHARACTER_WIDTH * (double)characters;
    if (characters && used + width > frame->width) {
      height += LEGEND_LEADING;
      used = 0.0;
    }
    places[i] =
        (struct point){frame->left + used, frame->top + frame->height + AXIS_HEIGHT + height - 8.0};
    used += characters ? width + 4 * KEY_GAP : 0.0;
  }
  return height;
}

static void
write_legend_entry(FILE *file, const struct series *series, struct point place)
{
  if (series->kind == SERIES_MARKERS) {
    write_marker(file, place.x + 0.5 * KEY_LENGTH, place.y);
  } else {
    markup(file, "<path d=\"M%.1f %.1fh%d\"", place.x, place.y, KEY_LENGTH);
    write_stroke(file, series->style);
    markup(file, "/>");
  }
  const double x = place.x + KEY_LENGTH + KEY_GAP;
  svg_text(file, x, place.y + 4.5, "start", FIGURE_WIDTH - x, series->name.text);
}

void
plot_write(FILE *file, const struct plot *plot)
{
  struct plot_frame frame = {LEFT_MARGIN, TOP_MARGIN, FIGURE_WIDTH - LEFT_MARGIN - RIGHT_MARGIN,
                             .height = FRAME_HEIGHT};
  struct point places[COUNT_OF(plot->series)] = {0};
  const bool has_values = fit_scales(plot, &frame);
  const bool has_band = has_interval(plot);
  const double legend_height = place_legend(plot, &frame, places) + (has_band ? LEGEND_LEADING : 0);
  svg_begin(file, &frame, FIGURE_WIDTH,
            TOP_MARGIN + FRAME_HEIGHT + AXIS_HEIGHT + legend_height + 4.0, plot->title.text);
  if (plot->marks_patches)
    write_patches(file, &frame, &plot->series[0].line);
  if (has_values) {
    write_grid(file, &frame);
  } else {
    svg_shade(file, &frame);
    svg_notice(file, &frame, NO_VALUES);
  }
  svg_axes(file, &frame);
  for (size_t i = 0; i < plot->series_count; i++)
    write_interval(file, &frame, &plot->series[i]);
  if (has_band) {
    const double y = frame.top + frame.height + AXIS_HEIGHT + legend_height - 8.0;
    markup(file, "<path d=\"M%.1f %.1fh%d\" stroke=\"#ccc\" stroke-width=\"10\"/>", frame.left, y,
           KEY_LENGTH);
    svg_text(file, frame.left + KEY_LENGTH + KEY_GAP, y + 4.5, "start", FIGURE_WIDTH,
             "95 % interval");
  }
  for (size_t i = 0; i < plot->series_count; i++) {
    write_series(file, &frame, &plot->series[i]);
    if (plot->series[i].name.text[0])
      write_legend_entry(file, &plot->series[i], places[i]);
  }
  svg_end(file);
}
