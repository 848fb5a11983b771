/* A host's cells, vertices and faces, in the order that molrad.h promises, and how they lie in a
 * space. */
#ifndef MOLRAD_PROBLEM_HOST_ORDER_H
#define MOLRAD_PROBLEM_HOST_ORDER_H

#include "mesh/raw_mesh.h"
#include "problem/space.h"

enum { LOCATIONS = MOLRAD_FACES + 1 };

struct host_order {
  const struct space *space;
  size_t counts[LOCATIONS];
  double *sizes[LOCATIONS]; /* volumes and areas; 0 for what the space does not have */

  size_t *host_faces;   /* for each of the space's faces */
  size_t *largest_part; /* for each of the host's faces that has an area: the largest of the wall
                           faces that it is cut into */
};

/* The space must have its `cells`. `file` is NULL on a grid. */
bool host_order_create(struct arena *arena, const struct space *space, const struct mesh_file *file,
                       bool from_arrays, struct host_order *order, molrad_error *error);

/* At a baffle, several of the space's vertices are one of the host's. */
static inline size_t
host_vertex(const struct host_order *order, size_t vertex)
{
  return order->space->geometry->mesh ? order->space->geometry->mesh->file_points[vertex] : vertex;
}

/* Means by volume or area, which keep a field's integral. `values` are at the space's vertices, or
 * for faces on the space's faces. */
void host_average(const struct host_order *order, molrad_location location, const double *values,
                  double *means);

#endif
