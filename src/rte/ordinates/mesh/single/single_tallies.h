/* The tallies of a sweep in single precision. Each cell has a vector of floats: the mean incident
 * radiation, the flux, and div q. With data at the vertices, div q is followed by its slopes, and a
 * second vector has those of the incident radiation. Doubles follow the cells: the sum of the
 * packs' base intensities, and the vertices' part of div q. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_TALLIES_H
#define MOLRAD_RTE_ORDINATES_MESH_SINGLE_SINGLE_TALLIES_H

#include "rte/ordinates/mesh/mesh_plan.h"

/* The floats of each cell. */
static inline size_t
single_tally_stride(const struct transport_plan *plan)
{
  return (size_t)SINGLE_LANES << !plan->space->in_cells;
}

/* The doubles up to the vertices' part. */
static inline size_t
single_tally_count(const struct transport_plan *plan)
{
  return plan->mesh->cells.count * single_tally_stride(plan) / 2 + 1;
}

static inline double *
single_tallied_base(const struct transport_plan *plan, double *tallies)
{
  return tallies + single_tally_count(plan) - 1;
}

void single_tallies_add(const struct transport_plan *plan, double *sums, const double *tallies);

/* Stores a cell's tallies in SI units, as the sweep in double precision has them. */
void single_tallies_of_cell(const struct transport_plan *plan, const double *tallies, size_t cell,
                            double *values);

#endif
