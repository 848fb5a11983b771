/* One rank's part of a whole mesh. Its cells, vertices and boundary faces keep their order, so that
 * its cells and faces are cut into the same simplices. */
#ifndef MOLRAD_MESH_MESH_PART_H
#define MOLRAD_MESH_MESH_PART_H

#include "base/parcel.h"
#include "mesh/subdomain.h"

/* What is needed to cut out each part in a time that is proportional to its size. */
struct mesh_divider {
  const struct mesh *whole;
  const uint32_t *ranks;                   /* of each cell */
  uint32_t *first_cell, *cells;            /* by rank */
  uint32_t *cell_numbers;                  /* each in its own part */
  uint32_t *vertex_numbers, *face_numbers; /* in the latest part that has them */
};

bool mesh_divider_create(struct arena *arena, const struct mesh *whole, const uint32_t *ranks,
                         size_t rank_count, struct mesh_divider *divider, molrad_error *error);

/* The mesh's file_points and file_elements are its vertices and cells in the whole. */
struct mesh_part {
  struct mesh mesh;
  struct shared_face *shared; /* for subdomain_create */
  size_t shared_count;
};

bool mesh_part_cut(struct arena *arena, const struct mesh_divider *divider, size_t rank,
                   struct mesh_part *part, molrad_error *error);

/* One that is read lies in the parcel. */
void mesh_part_describe(struct parcel *parcel, struct mesh_part *part);

#endif
