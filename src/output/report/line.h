/* The results along a line that runs parallel to an axis, through the gas or on a wall. */
#ifndef MOLRAD_OUTPUT_LINE_H
#define MOLRAD_OUTPUT_LINE_H

#include "output/layout.h"

struct line {
  const struct results *results;
  const char *quantity; /* a column of the field, or of the wall faces */
  bool on_wall;
  size_t side; /* if on a wall */
  size_t axis;
  double through[MOST_AXES];
};

/* Through the middle of the gas, which in a cylinder lies on its axis. */
struct line line_through_centre(const struct results *results, const char *quantity, size_t axis);

/* Along the middle of a side. */
struct line line_along_side(const struct results *results, const char *quantity, size_t side,
                            size_t axis);

/* False unless a comparison's points lie along one such line. */
bool line_of_comparison(const struct results *results, const struct comparison *comparison,
                        struct line *line);

/* Such as "Along z at r = 0 m", or "Wall ‘top’". */
struct label line_title(const struct line *line);

enum { CURVE_BINS = 256 };

struct point {
  double x, y;
};

/* However fine the grid, a plot can show only the extremes in each narrow bin. */
struct curve {
  struct point points[2 * CURVE_BINS]; /* with x rising */
  size_t count;
};

/* Leaves out what cannot be drawn. */
void line_trace(const struct line *line, struct curve *curve);

/* A stretch of a line that lies on a patch. */
struct stretch {
  const char *name;
  struct range range;
};

/* Finds the first `most` of them, and returns how many. */
size_t line_find_patches(const struct line *line, struct stretch *stretches, size_t most);

#endif
