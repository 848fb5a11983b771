/* What joins one rank's part of a mesh to the other ranks' parts. A face that two ranks share is in
 * neither's boundary faces. All ranks have the same sides, though some may be empty. */
#ifndef MOLRAD_MESH_SUBDOMAIN_H
#define MOLRAD_MESH_SUBDOMAIN_H

#include "base/halo.h"
#include "mesh/mesh.h"

struct shared_face {
  uint32_t cell, face;       /* the face counts among the cell's */
  struct remote_item beyond; /* the cell on its other side */
};

struct subdomain {
  struct ranks *ranks;
  struct shared_face *faces; /* by rank, and then in the order in which that rank has them */
  size_t face_count;
  struct halo partners; /* of each face: the same on the other rank */

  /* One rank owns each vertex that several have, and the others' copies are the leaves. */
  struct halo vertices;

  double cell_count, vertex_count; /* of the whole mesh */
};

/* Collective. Makes a complete mesh a subdomain, and takes its bounds and the flatness of its sides
 * over all ranks. Of each face, the cell beyond is still to be found. */
bool subdomain_create(struct arena *arena, struct ranks *ranks, const struct shared_face *faces,
                      size_t count, struct mesh *mesh, molrad_error *error);

/* The ranks among which the mesh is divided; NULL for a whole mesh, and for none. */
static inline struct ranks *
mesh_ranks(const struct mesh *mesh)
{
  return mesh && mesh->subdomain ? mesh->subdomain->ranks : NULL;
}

/* Collective. Replaces the value at each vertex by the sum over all ranks that have the vertex. It
 * does nothing without ranks. */
void mesh_sum_at_shared_vertices(const struct mesh *mesh, double *values);

#endif
