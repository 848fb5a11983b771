#include "io/report/dot_chart.h"

#include "io/report/spread.h"
#include "io/report/svg.h"

enum { MAX_NAME_WIDTH = 230, NAME_GAP = 10, ROW_GAP = 5 };

static void
write_row(FILE *file, const struct plot_frame *frame, const struct dot *dot, double y)
{
  if (is_drawable(dot->low) && is_drawable(dot->high))
    markup(file,
           "<path class=\"error-bar\" d=\"M%.1f %.1fv8m0 -4H%.1fm0 -4v8\" stroke=\"#0072b2\" "
           "stroke-width=\"1.5\" fill=\"none\"/>",
           frame_x(frame, dot->low), y - 4.0, frame_x(frame, dot->high));
  markup(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"#0072b2\"/>\n",
         frame_x(frame, dot->value), y);
}

void
dot_chart_write(FILE *file, const struct dot_chart *chart)
{
  struct spread spread = EMPTY_SPREAD;
  struct plot_frame frame = {.left = LEFT_MARGIN, .top = TOP_MARGIN};
  bool has_interval = false;
  for (size_t i = 0; i < chart->count; i++) {
    const struct dot dot = chart->row(chart->context, i);
    if (!is_drawable(dot.value))
      continue;
    spread_include(&spread, dot.value);
    range_include(&spread.range, dot.low);
    range_include(&spread.range, dot.high);
    has_interval |= is_drawable(dot.low);
    frame.height += typeset_height(dot.name.text, MAX_NAME_WIDTH) + ROW_GAP;
    frame.left = real_max(frame.left,
                          real_min(typeset_width(dot.name.text), MAX_NAME_WIDTH) + NAME_GAP + 2.0);
  }
  if (range_is_empty(spread.range))
    return;
  if (chart->shows_zero)
    spread_include(&spread, 0.0);
  const double log_floor =
      measure_is_flux(chart->measure) ? spread_log_floor(&spread, RATIO_FOR_AXIS) : 0.0;
  frame.x = log_floor > 0.0 ? scale_logarithmic(chart->measure, spread.range, 6.0, log_floor)
                            : scale_rounded(chart->measure, spread.range, 6.0);
  if (has_interval)
    frame.x.title = label_format("%s, with its 95 %% interval", frame.x.title.text);
  frame.width = FIGURE_WIDTH - frame.left - svg_right_margin(&frame);
  const double bottom = frame.top + frame.height;
  svg_begin(file, &frame, FIGURE_WIDTH, bottom + svg_lower_axis_height(&frame), chart->title.text);
  markup(file, "<path d=\"M%.1f %.1fh%.1f", frame.left, bottom, frame.width);
  if (frame.x.range.low <= 0.0 && frame.x.range.high >= 0.0)
    markup(file, "M%.1f %.1fV%.1f", frame_x(&frame, 0.0), frame.top, bottom);
  markup(file, "\" stroke=\"" INK "\"/>\n");
  double top = frame.top;
  for (size_t i = 0, rows = 0; i < chart->count; i++) {
    const struct dot dot = chart->row(chart->context, i);
    if (!is_drawable(dot.value))
      continue;
    const double height = typeset_height(dot.name.text, MAX_NAME_WIDTH) + ROW_GAP;
    if (rows++ % 2 == 0)
      markup(file, "<path d=\"M0 %.1fH%.1fv%.1fH0z\" fill-opacity=\"0.05\"/>", top,
             frame.left + frame.width, height);
    svg_text(file, frame.left - NAME_GAP, top + 15.5, "end", MAX_NAME_WIDTH, dot.name.text);
    write_row(file, &frame, &dot, top + 0.5 * height);
    top += height;
  }
  svg_lower_axis(file, &frame);
  svg_end(file);
}
