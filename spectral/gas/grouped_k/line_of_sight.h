/* The gas along a line of sight that runs parallel to a coordinate, from wall to wall. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_LINE_OF_SIGHT_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_LINE_OF_SIGHT_H

#include "spectral/gas/grouped_k/state_bins.h"

enum { MAX_SIGHT_POINTS = 1024 };

struct sight_line {
  size_t count;
  struct state
      states[MAX_SIGHT_POINTS];     /* from the warmer end, so that a mirror image gives the same */
  double lengths[MAX_SIGHT_POINTS]; /* m: of the part of the line that each stands for */
  size_t sides[2];                  /* at its ends; ANY_SIDE on an axis of rotation */
};

/* It has a point in every cell near the starting one and where the gas changes, and fewer
 * elsewhere. Baffles do not end it. It is collective in a subdomain. */
bool sight_line_trace(const struct space *space, const struct medium *medium,
                      const struct located_state *start, size_t axis, struct sight_line *line,
                      molrad_error *error);

#endif
