/* The control volumes around the vertices, as radiation crosses them. All panels between two
 * vertices act as one face, whose intensity is taken in the middle of their edge. */
#ifndef MOLRAD_RTE_CVFEM_VOLUMES_H
#define MOLRAD_RTE_CVFEM_VOLUMES_H

#include "linalg/sparsity.h"
#include "mesh/triangles.h"
#include "rte/ordinates/mesh/sweep_cells.h"

/* As one of its two vertices sees it. */
struct volume_face {
  double area[2];   /* m, outward */
  double offset[2]; /* m, from the vertex to the middle of the edge */
  uint32_t neighbour;
  uint32_t edge; /* the same from both sides */
};

/* The gradient on an edge is the mean of its triangles', by the sizes of their panels. */
struct gradient_part {
  uint32_t vertices[3], edges[3];
  double gradients[3][2], shares[3];
};

struct volumes {
  const struct space *space;
  size_t *first_face; /* of each vertex, and past the last */
  struct volume_face *faces;
  size_t edge_count, max_faces;
  struct gradient_part *parts;
  size_t part_count;
  struct wall_link *wall_links; /* the faces on walls; `inside` is the vertex */
  size_t wall_link_count;
};

bool volumes_create(struct arena *arena, const struct space *space, struct volumes *volumes,
                    molrad_error *error);

static inline bool
is_on_symmetry_plane(const struct volumes *volumes, const struct wall_link *wall_link)
{
  return volumes->space->walls->of_side[wall_link->side]->type == WALL_SYMMETRY;
}

#endif
