/* The columns of cells across a narrow gap, which take the residual at its sides as their source.
 */
#ifndef MOLRAD_RTE_ORDINATES_MESH_GAP_COLUMNS_H
#define MOLRAD_RTE_ORDINATES_MESH_GAP_COLUMNS_H

#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/mesh_gaps.h"

struct gap_builder {
  struct arena *arena, work;
  const struct transport_plan *plan;
  struct mesh_gap *gap;
  const struct mesh_gap *first; /* NULL if this is the first gap */
  double width;
  molrad_error *error;
};

static inline double
length_of(const double *vector)
{
  return sqrt(inner_product(vector, vector));
}

/* Leaves a share of the part along a unit normal. */
static inline void
flatten(const double *normal, double share, double *vector)
{
  const double along = (1.0 - share) * inner_product(vector, normal);
  for (size_t k = 0; k < MAX_AXES; k++)
    vector[k] -= along * normal[k];
}

static inline size_t
gap_source_count(const struct transport_plan *plan, const struct mesh_gap *gap)
{
  return gap->family_count * gap->column_count * plan->unknowns_per_cell * plan->width;
}

/* These two are collective in a subdomain. The first is for one side, starting with side 0. */
bool gap_columns_find(struct gap_builder *builder, size_t side);
void gap_columns_find_sources(const struct transport *transport, const struct pass *pass);

#endif
