/* Takes a bundle of directions through a structured grid, row by row. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_TRAVERSAL_H
#define MOLRAD_RTE_ORDINATES_GRID_TRAVERSAL_H

#include "rte/ordinates/transport.h"

/* One octant of one bundle. */
struct journey {
  const struct transport *transport;
  const struct transport_thread *thread;
  const struct pass *pass;
  const struct bundle_pair *pair;
  size_t octant;
  size_t first_slot;      /* of the pair, among the plan's slot_count */
  size_t first_intensity; /* of the journey, in pass->in and pass->out */
};

struct traversal {
  void (*run)(const struct journey *journey);

  /* Turns values at the vertices into cell means, each stored at the cell's first vertex. */
  void (*average_over_cells)(const struct grid *grid, double *values);
};

extern const struct traversal EVERY_WIDTH(structured_traversal);

#endif
