/* Curves and points on two axes, as SVG. */
#ifndef MOLRAD_IO_REPORT_PLOT_H
#define MOLRAD_IO_REPORT_PLOT_H

#include "io/report/colour_bar.h"
#include "io/report/transect.h"

enum { MAX_CURVES = 12 };      /* that a reader can tell apart */
enum { MAX_RAMP_CURVES = 64 }; /* where a colour bar stands for the legend */
enum { MAX_PLOTTED_SIDES = 24 };
enum { MAX_PANELS = 8 }; /* among which curves that do not fit one plot are divided */

enum series_kind {
  SERIES_LINE,    /* the results along `line` */
  SERIES_CURVE,   /* points, joined */
  SERIES_STEPS,   /* y[i] holds from x[i] to x_end[i] */
  SERIES_MARKERS, /* points alone */
};

struct series {
  enum series_kind kind;
  struct label name; /* empty to stay out of the legend */
  size_t style;      /* of colour and dash; below MAX_CURVES */
  struct transect line;
  const double *x, *x_end, *y;
  size_t count;
  /* The 95 % interval of each y, or NULL: a band around a curve, and bars on markers. A line takes
   * it from the columns of its quantity that end in _low and _high, if there are any. */
  const double *low, *high;
  bool marks_points; /* of a curve */
  double on_ramp;    /* the value that gives its colour, in a plot with a ramp */
};

struct plot {
  struct label title;
  struct measure x, y;
  struct series series[MAX_RAMP_CURVES + 1]; /* with room for the user's own points */
  size_t series_count;
  bool marks_patches;            /* those along the first series */
  bool stays_linear;             /* even for a flux that spans decades */
  double x_log_floor;            /* for scale_logarithmic, or 0. The y axis chooses for itself. */
  const struct colour_bar *ramp; /* or NULL. With it, a series' style is its dash alone. */
};

/* Without series, but with the title and axes that suit a line. */
struct plot plot_for_line(const struct transect *line);

void plot_add(struct plot *plot, struct series series);

/* Adds a comparison's own values, which lie along the line. */
void plot_add_given(struct plot *plot, const struct comparison *comparison,
                    const struct transect *line);

void plot_write(FILE *file, const struct plot *plot);

/* Makes one of several plots among which curves are divided. It is asked for each twice. */
typedef void panel_maker(void *context, size_t panel, struct plot *plot);

/* They share their y axis, and are numbered in their titles. One without series is left out. */
void plot_write_panels(FILE *file, size_t count, panel_maker *make, void *context);

#endif
