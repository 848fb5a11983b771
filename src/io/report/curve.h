/* Points to be joined in a plot. However many there are, a plot can show only the extremes in each
 * narrow bin. */
#ifndef MOLRAD_IO_REPORT_CURVE_H
#define MOLRAD_IO_REPORT_CURVE_H

#include "io/report/scale.h"

enum { CURVE_BINS = 256 };

struct point {
  double x, y;
};

struct curve {
  struct point points[2 * CURVE_BINS]; /* with x rising */
  bool follows_gap[2 * CURVE_BINS];    /* and is not joined to the point before */
  size_t count;
};

struct bins {
  struct range range;
  struct point lowest[CURVE_BINS], highest[CURVE_BINS];
  bool follows_gap[CURVE_BINS];
};

void bins_start(struct bins *bins, struct range range);

/* Leaves out what cannot be drawn. */
void bins_add(struct bins *bins, struct point point);

/* Sums, for the mean of several points. */
struct weighted_point {
  double weight, x, y;
};

static inline void
weighted_point_add(struct weighted_point *sum, double weight, struct point point)
{
  *sum = (struct weighted_point){sum->weight + weight, sum->x + weight * point.x,
                                 sum->y + weight * point.y};
}

void bins_add_means(struct bins *bins, const struct weighted_point *sums, size_t count);

/* The curve is broken before the first point from x on. */
void bins_add_gap(struct bins *bins, double x);

void bins_finish(const struct bins *bins, struct curve *curve);

/* Of `count` equal bins, the one that holds x, or the nearest. */
size_t bin_of(struct range range, size_t count, double x);

#endif
