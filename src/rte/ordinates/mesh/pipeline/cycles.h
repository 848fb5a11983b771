/* Cuts the cycles that run through several subdomains, once they have stopped a set on all ranks.
 *
 * The unsolved cell that lies farthest upwind waits only for cells that lie behind it, through
 * faces that mostly graze the direction. As in sweep_order.c, weak ones are turned. Only if no rank
 * has any, the others are lagged. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_PIPELINE_CYCLES_H
#define MOLRAD_RTE_ORDINATES_MESH_PIPELINE_CYCLES_H

#include "rte/ordinates/mesh/pipeline/wavefront.h"

/* Collective. It changes the inflows of the front's order, and what that lags, for which it may
 * take memory from the arena. */
bool cycles_cut(struct arena *arena, const struct subdomain *subdomain, bool turns_weak_faces,
                struct wavefront *front, molrad_error *error);

#endif
