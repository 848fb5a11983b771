/* The flux along each line of probes, and where it falls below the line's threshold. */
#ifndef MOLRAD_POST_PROBE_LINES_H
#define MOLRAD_POST_PROBE_LINES_H

#include "post/results.h"

/* Reads the flux anywhere on a line of radiometers. `share` is of its length. */
struct line_gauge {
  bool (*read)(void *context, const struct probe_line *line, double share, double *flux);
  void *context;
};

/* The results must have the readings of all probes. */
bool probe_lines_read(struct arena *arena, const struct problem *problem, struct line_gauge gauge,
                      struct results *results, molrad_error *error);

#endif
