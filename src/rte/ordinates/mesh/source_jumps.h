/* How much of the source's jump `linear` passes on at a face; see linear_cell.h. For files that are
 * compiled once per vector width. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SOURCE_JUMPS_H
#define MOLRAD_RTE_ORDINATES_MESH_SOURCE_JUMPS_H

#include "base/lanes.h"
#include "rte/ordinates/mesh/mesh_plan.h"

#define NEGLIGIBLE_JUMP_LOSS 1e-3

/* The share of the source's jump that passes a face between cells of this optical thickness. In
 * thick gas it is 4/(3τ), so that the cells exchange what diffusion would. */
KERNEL lanes
jump_share(lanes thickness)
{
  const lanes square = 1.0 + 0.5625 * thickness * thickness;
  return lanes_min((1.0 + NEGLIGIBLE_JUMP_LOSS) / lanes_sqrt(square), lanes_fill(1.0));
}

/* Data at the vertices are continuous between simplices. */
KERNEL bool
is_continuous(const struct transport_plan *plan, size_t cell)
{
  return !plan->space->in_cells && plan->mesh->cells.is_simplex[cell];
}

#endif
