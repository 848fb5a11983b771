/* A solid mesh that is one cell thick between two planes, as CFD codes hold two-dimensional cases.
 * Between parallel planes it is a slab, which stands for a plane mesh. Between planes that meet it
 * is a wedge, which stands for a section about their common line.
 *
 * The flat mesh is the cut along the middle plane. All volumes and wall areas of the flat-sided
 * cells are then the same multiple of the flat mesh's. */
#ifndef MOLRAD_MESH_EXTRUSION_H
#define MOLRAD_MESH_EXTRUSION_H

#include "mesh/geometry.h"

#define NO_EDGE UINT32_MAX

struct extrusion {
  const struct geometry *flat; /* its cells are numbered as the solid mesh's are */
  double scale; /* solid over flat measures: the thickness in m, or about the share of a turn */
  double axes[2][MAX_AXES]; /* the directions of its two coordinates in space */

  uint32_t *flat_vertices; /* of each solid vertex */
  uint32_t (*ends)[2];     /* of each flat vertex: front and back, which may be one on the axis */
  uint32_t *edges; /* the flat boundary face of each solid one; NO_EDGE on front, back and axis */
  size_t *solid_sides; /* of each flat side */
};

/* `closes` tells of each side whether the front and the back may lie on it. Sets `found` to NULL if
 * the mesh is no extrusion. */
bool extrusion_find(struct arena *arena, const struct mesh *solid, const bool *closes,
                    const struct extrusion **found, molrad_error *error);

#endif
