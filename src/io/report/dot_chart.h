/* A named row for each value, with its interval: for things that have no order. */
#ifndef MOLRAD_IO_REPORT_DOT_CHART_H
#define MOLRAD_IO_REPORT_DOT_CHART_H

#include "io/report/scale.h"

struct dot {
  struct label name;
  double value;     /* the row is left out if this cannot be drawn */
  double low, high; /* its 95 % interval, or NaN */
};

struct dot_chart {
  struct label title;
  struct measure measure;
  struct dot (*row)(const void *context, size_t index);
  const void *context;
  size_t count;
  bool shows_zero;
};

/* Writes nothing if no row can be drawn. */
void dot_chart_write(FILE *file, const struct dot_chart *chart);

#endif
