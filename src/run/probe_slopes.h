/* A probe is interpolated linearly, so one that moves a little shows the slope in its own cell,
 * which is only of first order. This replaces that by the slope across the cells on both sides. */
#ifndef MOLRAD_RUN_PROBE_SLOPES_H
#define MOLRAD_RUN_PROBE_SLOPES_H

#include "run/run.h"

/* `moved` is a similar run on the same cells, with its results, whose probes are corrected. */
bool probe_slopes_correct(const struct run *base, const struct results *reported,
                          const struct run *moved, struct results *results, molrad_error *error);

#endif
