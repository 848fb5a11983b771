/* Sweeps an angle set through a structured grid, row by row. */
#ifndef MOLRAD_RTE_ORDINATES_GRID_GRID_SWEEP_H
#define MOLRAD_RTE_ORDINATES_GRID_GRID_SWEEP_H

#include "rte/ordinates/transport.h"

/* The sweep of one angle set in one octant. */
struct octant_sweep {
  const struct transport *transport;
  const struct transport_thread *thread;
  const struct pass *pass;
  const struct angle_set_pair *pair;
  size_t octant;
  size_t first_slot;      /* of the pair, among the plan's slot_count */
  size_t first_intensity; /* of this sweep, in pass->in and pass->out */
  void (*run_row)(const struct octant_sweep *sweep, const struct row *row); /* NULL: the scheme's */
  const void *context;                                                      /* for that */
};

struct grid_sweeper {
  void (*run)(const struct octant_sweep *sweep);

  /* Turns values at the vertices into cell means, each stored at the cell's first vertex. */
  void (*average_over_cells)(const struct grid *grid, double *values);
};

extern const struct grid_sweeper EVERY_WIDTH(grid_sweeper);

#endif
