/* Entries that flow into rows under a figure. A long name takes as many lines as it needs. */
#ifndef MOLRAD_IO_REPORT_LEGEND_H
#define MOLRAD_IO_REPORT_LEGEND_H

#include "io/report/curve.h"

enum { KEY_LENGTH = 36 };

struct legend {
  FILE *file; /* NULL to measure alone */
  double top;
  double height;        /* so far */
  double row_top, used; /* of the last row */
};

/* Writes the name, and returns the left end of the key beside it, which the caller draws. */
struct point legend_add(struct legend *legend, const char *name);

#endif
