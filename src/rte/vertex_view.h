/* Cell data for the methods whose unknowns are at the vertices: cvfem, dtm's sources, upwind2 and
 * upwind3. In each gray gas, a vertex gets the mean of κ and of κ I_b over its control volume (see
 * gas_pack.c), so the emission is kept. What it loses then goes back to its cells. */
#ifndef MOLRAD_RTE_VERTEX_VIEW_H
#define MOLRAD_RTE_VERTEX_VIEW_H

#include "rte/radiation.h"

struct vertex_view {
  const struct enclosure *of_cells;
  struct enclosure enclosure; /* what the method is given */
  struct radiation radiation; /* and what it fills */
  double *work;
};

struct vertex_view *vertex_view_create(struct arena *arena, const struct enclosure *of_cells,
                                       molrad_error *error);

/* Follows the states and the gas of the enclosure in cells. */
void vertex_view_update(struct vertex_view *view);

/* From the view's radiation. Div q keeps its integral, and a thin cell loses its own emission. */
void vertex_view_collect(struct vertex_view *view, struct radiation *radiation);

/* 1/m, above 0, from the emission in W/m³. Gas that is too cold to emit still absorbs. */
double planck_mean(const struct state *state, double emission);

#endif
