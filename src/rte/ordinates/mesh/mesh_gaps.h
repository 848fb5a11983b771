/* Finds a mesh's narrow gaps; see ../narrow_gaps.h. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_MESH_GAPS_H
#define MOLRAD_RTE_ORDINATES_MESH_MESH_GAPS_H

#include "rte/ordinates/mesh/mesh_plan.h"

/* What a link adds to the source of its column, for a unit residual and cosine. In 1/m for the
 * mean, and in m/m for the moments. */
struct gap_link {
  size_t column;
  double weights[1 + MAX_AXES];
};

/* A column is what lies before one face of a side. In a second gap, it is also across the first.
 * A family is a direction with its mirror images. The sources are ordered by family, column,
 * unknown and gas. */
struct mesh_gap {
  const struct symmetry_plane *sides[2];
  struct direction_sets sets; /* with hardly any cosine across the gap */
  const struct sweep_order *orders;
  const struct pipeline *pipeline; /* NULL unless the mesh is a subdomain */

  size_t column_count, family_count;
  uint32_t (*columns)[2];    /* of each cell: one from either side */
  struct gap_link *links[2]; /* as the sides list them */
  size_t *families;          /* of each direction */
  size_t *family_sizes;
  uint64_t *keys;        /* of each column of the first side: the same on all ranks */
  struct halo remote[2]; /* of either side: the columns before other ranks' faces */
};

/* The plan must have its symmetry planes, angle sets and counts. */
bool mesh_gaps_find(struct arena *arena, struct transport_plan *plan, molrad_error *error);

#endif
