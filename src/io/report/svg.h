/* What plots and maps share. A figure is styled by attributes alone, so that it can be cut out of
 * the page as a file. Lengths are in pixels, from the top left. */
#ifndef MOLRAD_IO_REPORT_SVG_H
#define MOLRAD_IO_REPORT_SVG_H

#include "io/report/scale.h"
#include "io/report/typeset.h"

#define INK "#222"
#define NO_VALUES "no finite values"

enum { FIGURE_WIDTH = 490, LEFT_MARGIN = 72, RIGHT_MARGIN = 22, TOP_MARGIN = 32, AXIS_HEIGHT = 48 };
enum { FRAME_WIDTH = FIGURE_WIDTH - LEFT_MARGIN - RIGHT_MARGIN };

/* The rectangle that holds the data. */
struct plot_frame {
  double left, top, width, height;
  struct scale x, y;
};

double frame_x(const struct plot_frame *frame, double value);
double frame_y(const struct plot_frame *frame, double value);

double svg_widest_label(const struct scale *scale);

/* The room that a frame's ticks and titles need beside it and under it. It is at least LEFT_MARGIN,
 * RIGHT_MARGIN and AXIS_HEIGHT. */
double svg_left_margin(const struct plot_frame *frame);
double svg_right_margin(const struct plot_frame *frame);
double svg_lower_axis_height(const struct plot_frame *frame);

/* The title stands over the frame. The figure grows upwards and sideways where that or the frame's
 * axes need more room. */
void svg_begin(FILE *file, const struct plot_frame *frame, double width, double height,
               const char *title);
void svg_end(FILE *file);

/* `anchor` is start, middle or end. A text wider than `room` goes on in lines below. */
void svg_text(FILE *file, double x, double y, const char *anchor, double room, const char *text);

/* The outline, ticks and titles. */
void svg_axes(FILE *file, const struct plot_frame *frame);

/* The same for the lower edge alone. Numbers are left out where they would touch. */
void svg_lower_axis(FILE *file, const struct plot_frame *frame);

/* For a frame that has nothing to show but a few words: its background, and those. */
void svg_shade(FILE *file, const struct plot_frame *frame);
void svg_notice(FILE *file, const struct plot_frame *frame, const char *text);

#endif
