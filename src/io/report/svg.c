#include "io/report/svg.h"

enum { TICK_LENGTH = 4 };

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

void
svg_begin(FILE *file, const struct plot_frame *frame, double width, double height,
          const char *title)
{
  markup(file,
         "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
         "viewBox=\"0 0 %.0f %.0f\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" "
         "font-size=\"13\" fill=\"" INK "\">",
         width, height, width, height);
  markup_element(file, "title", title);
  markup(file, "\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n");
  markup(file, "<g font-weight=\"bold\">");
  svg_text(file, frame->left + 0.5 * frame->width, frame->top - 12.0, "middle", width - LEFT_MARGIN,
           title);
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
  markup(file, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
  markup_excerpt(file, text, (size_t)real_max(room / CHARACTER_WIDTH, 1.0));
  markup(file, "</text>\n");
}

void
svg_lower_axis(FILE *file, const struct plot_frame *frame, size_t stride)
{
  const double bottom = frame->top + frame->height;
  for (size_t tick = 0; tick < frame->x.tick_count; tick++) {
    const double value = scale_tick(&frame->x, tick);
    const double x = frame_x(frame, value);
    if (llround(value / frame->x.step) % (long long)stride != 0)
      continue;
    markup(file, "<path d=\"M%.1f %.1fv%d\" stroke=\"" INK "\"/>", x, bottom, TICK_LENGTH);
    svg_text(file, x, bottom + 18.0, "middle", FIGURE_WIDTH,
             scale_tick_label(&frame->x, tick).text);
  }
  svg_text(file, frame->left + 0.5 * frame->width, bottom + 37.0, "middle", FIGURE_WIDTH,
           frame->x.title.text);
}

void
svg_axes(FILE *file, const struct plot_frame *frame)
{
  markup(file,
         "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" "
         "stroke=\"" INK "\"/>\n",
         frame->left, frame->top, frame->width, frame->height);
  svg_lower_axis(file, frame, 1);
  for (size_t tick = 0; tick < frame->y.tick_count; tick++) {
    const double y = frame_y(frame, scale_tick(&frame->y, tick));
    markup(file, "<path d=\"M%.1f %.1fh-%d\" stroke=\"" INK "\"/>", frame->left, y, TICK_LENGTH);
    svg_text(file, frame->left - 7.0, y + 4.5, "end", FIGURE_WIDTH,
             scale_tick_label(&frame->y, tick).text);
  }
  markup(file, "<g transform=\"rotate(-90)\">");
  svg_text(file, -frame->top - 0.5 * frame->height, frame->left - 54.0, "middle", FIGURE_WIDTH,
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
  svg_text(file, frame->left + 0.5 * frame->width, frame->top + 0.5 * frame->height + 4.5, "middle",
           FIGURE_WIDTH, text);
}
