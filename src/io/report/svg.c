#include "io/report/svg.h"

#define BOLD 1.2 /* how much wider such text is */

enum { TICK_LENGTH = 4, LABEL_OFFSET = 7, LABEL_GAP = 9, TITLE_GAP = 8, EDGE = 4 };
enum { MIN_TITLE_ROOM = 170, MAX_MINOR_DECADES = 9 };

double
frame_x(const struct plot_frame *frame, double value)
{
  return frame->left + frame->width * scale_fraction(&frame->x, value);
}

double
frame_y(const struct plot_frame *frame, double value)
{
  return frame->top + frame->height * (1.0 - scale_fraction(&frame->y, value));
}

double
svg_widest_label(const struct scale *scale)
{
  double widest = 0.0;
  for (size_t tick = 0; tick < scale->tick_count; tick++)
    widest = real_max(widest, typeset_width(scale_tick_label(scale, tick).text));
  return widest;
}

static double
upright_room(const struct plot_frame *frame)
{
  return frame->height + 2 * LEADING;
}

static double
lower_room(const struct plot_frame *frame)
{
  return real_max(frame->width + 2 * (RIGHT_MARGIN - EDGE), MIN_TITLE_ROOM);
}

/* From the frame to the far side of the upright title. */
static double
left_axis_width(const struct plot_frame *frame)
{
  return LABEL_OFFSET + svg_widest_label(&frame->y) + TITLE_GAP +
         typeset_height(frame->y.title.text, upright_room(frame));
}

double
svg_left_margin(const struct plot_frame *frame)
{
  return real_max(left_axis_width(frame) + EDGE, LEFT_MARGIN);
}

double
svg_right_margin(const struct plot_frame *frame)
{
  return real_max(0.5 * svg_widest_label(&frame->x) + 1.0, RIGHT_MARGIN);
}

double
svg_lower_axis_height(const struct plot_frame *frame)
{
  return AXIS_HEIGHT +
         real_max(typeset_height(frame->x.title.text, lower_room(frame)) - LEADING, 0.0);
}

void
svg_begin(FILE *file, const struct plot_frame *frame, double width, double height,
          const char *title)
{
  const double centre = frame->left + 0.5 * frame->width;
  const double room = 2.0 * (real_min(centre, width - centre) - EDGE) / BOLD;
  const double above = real_max(typeset_height(title, room) - LEADING, 0.0);
  const double left =
      frame->y.tick_count ? ceil(real_max(svg_left_margin(frame) - frame->left - 0.5, 0.0)) : 0.0;
  const double whole = left + real_max(width, frame->left + frame->width + svg_right_margin(frame));
  markup(
      file,
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
      "viewBox=\"%.0f %.0f %.0f %.0f\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" "
      "font-size=\"%d\" fill=\"" INK "\">",
      width, (height + above) * width / whole, 0.0 - left, 0.0 - above, whole, height + above,
      FONT_SIZE);
  markup_element(file, "title", title);
  markup(file, "\n<rect x=\"%.0f\" y=\"%.0f\" width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
         0.0 - left, 0.0 - above);
  markup(file, "<g font-weight=\"bold\">");
  svg_text(file, centre, frame->top - 12.0 - above, "middle", room, title);
  markup(file, "</g>\n");
}

void
svg_end(FILE *file)
{
  markup(file, "</svg>\n");
}

void
svg_text(FILE *file, double x, double y, const char *anchor, double room, const char *text)
{
  while (*text) {
    const size_t bytes = typeset_line(text, room);
    markup(file, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    markup_text(file, label_format("%.*s", (int)bytes, text).text);
    markup(file, "</text>\n");
    text += bytes;
    y += LEADING;
  }
}

/* Whether the numbers that a stride keeps stay clear of each other. */
static bool
labels_fit(const struct plot_frame *frame, bool upright, size_t stride)
{
  const struct scale *scale = upright ? &frame->y : &frame->x;
  double end = -HUGE_VAL;
  for (size_t tick = 0; tick < scale->tick_count; tick++) {
    if (!scale_keeps_label(scale, tick, stride))
      continue;
    const double middle =
        (upright ? frame->height : frame->width) * scale_fraction(scale, scale_tick(scale, tick));
    const double size =
        upright ? LEADING : typeset_width(scale_tick_label(scale, tick).text) + LABEL_GAP;
    if (middle - 0.5 * size < end)
      return false;
    end = middle + 0.5 * size;
  }
  return true;
}

static void
write_tick(FILE *file, const struct plot_frame *frame, bool upright, double value, int length)
{
  if (upright)
    markup(file, "<path d=\"M%.1f %.1fh-%d\" stroke=\"" INK "\"/>", frame->left,
           frame_y(frame, value), length);
  else
    markup(file, "<path d=\"M%.1f %.1fv%d\" stroke=\"" INK "\"/>", frame_x(frame, value),
           frame->top + frame->height, length);
}

/* At 2 to 9 times each power of ten, by which a reader knows a logarithmic axis. */
static void
write_minor_ticks(FILE *file, const struct plot_frame *frame, bool upright)
{
  const struct scale *scale = upright ? &frame->y : &frame->x;
  if (scale->log_floor == 0.0 || scale->tick_count > MAX_MINOR_DECADES * scale->per_decade)
    return;
  for (int decade = 0; decade < MAX_MINOR_DECADES; decade++)
    for (int digit = -9; digit <= 9; digit++) {
      const double value = digit * scale->log_floor * pow(10.0, decade);
      if (digit * digit > 1 && value > scale->range.low && value < scale->range.high)
        write_tick(file, frame, upright, value, TICK_LENGTH / 2);
    }
}

static void
write_ticks(FILE *file, const struct plot_frame *frame, bool upright)
{
  const struct scale *scale = upright ? &frame->y : &frame->x;
  size_t stride = 1;
  while (!labels_fit(frame, upright, stride))
    stride++;
  write_minor_ticks(file, frame, upright);
  for (size_t tick = 0; tick < scale->tick_count; tick++) {
    const double value = scale_tick(scale, tick);
    const bool has_label = scale_keeps_label(scale, tick, stride);
    write_tick(file, frame, upright, value, has_label ? TICK_LENGTH : TICK_LENGTH - 1);
    if (has_label)
      svg_text(file, upright ? frame->left - LABEL_OFFSET : frame_x(frame, value),
               upright ? frame_y(frame, value) + 4.5 : frame->top + frame->height + 21.0,
               upright ? "end" : "middle", FIGURE_WIDTH, scale_tick_label(scale, tick).text);
  }
}

void
svg_lower_axis(FILE *file, const struct plot_frame *frame)
{
  write_ticks(file, frame, false);
  svg_text(file, frame->left + 0.5 * frame->width, frame->top + frame->height + 40.0, "middle",
           lower_room(frame), frame->x.title.text);
}

void
svg_axes(FILE *file, const struct plot_frame *frame)
{
  markup(file,
         "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" "
         "stroke=\"" INK "\"/>\n",
         frame->left, frame->top, frame->width, frame->height);
  svg_lower_axis(file, frame);
  write_ticks(file, frame, true);
  markup(file, "<g transform=\"rotate(-90)\">");
  svg_text(file, -frame->top - 0.5 * frame->height,
           frame->left - left_axis_width(frame) + FONT_SIZE, "middle", upright_room(frame),
           frame->y.title.text);
  markup(file, "</g>\n");
}

void
svg_shade(FILE *file, const struct plot_frame *frame)
{
  markup(file, "<path d=\"M%.1f %.1fh%.1fv%.1fH%.1fz\" fill=\"#f2f2f0\"/>\n", frame->left,
         frame->top, frame->width, frame->height, frame->left);
}

void
svg_notice(FILE *file, const struct plot_frame *frame, const char *text)
{
  const double room = frame->width - 2 * EDGE;
  svg_text(file, frame->left + 0.5 * frame->width,
           frame->top + 0.5 * (frame->height - typeset_height(text, room)) + FONT_SIZE, "middle",
           room, text);
}
