/* Finds points in a mesh and on its walls. It is read-only, so threads can share it. Positions are
 * in the shape's coordinates. */
#ifndef MOLRAD_MESH_MESH_SEARCH_H
#define MOLRAD_MESH_MESH_SEARCH_H

#include "mesh/mesh.h"

#define ANY_SIDE SIZE_MAX

struct mesh_search;

/* A value there is Σ weights × the values at the corners of a cell or boundary face. */
struct mesh_point {
  size_t index; /* of the cell or the boundary face */
  size_t count;
  uint8_t corners[MAX_SIMPLEX_CORNERS];
  double weights[MAX_SIMPLEX_CORNERS];
  double position[MAX_AXES], distance; /* the point found, and how far it is from that asked for */
};

const struct mesh_search *mesh_search_create(struct arena *arena, const struct mesh *mesh,
                                             molrad_error *error);

/* Outside the gas, the point has no corners. */
struct mesh_point mesh_find_inside(const struct mesh_search *search, const double *position);

/* Whether the position is in the gas. */
bool mesh_holds(const struct mesh_search *search, const double *position);

/* The position itself if it is in the gas, else the nearest point that is. */
struct mesh_point mesh_find_in_gas(const struct mesh_search *search, const double *position);

/* The nearest point of one side, or of ANY_SIDE, to 5e-6 of its distance. Of a baffle's two faces,
 * it is on the one that the position lies before. */
struct mesh_point mesh_find_on_wall(const struct mesh_search *search, size_t side,
                                    const double *position);

/* Is told where a line enters and leaves one simplex of a cell. Returns false to stop. */
typedef bool crossing_visitor(void *context, const struct mesh_point ends[2]);

/* For the whole line through the position along an axis. False if the visitor has stopped it. */
bool mesh_cross_line(const struct mesh_search *search, const double *position, size_t axis,
                     crossing_visitor *visit, void *context);

/* Offsets a point of a boundary face into the gas if it would be taken for a baffle's other
 * face. */
void mesh_keep_on_face(const struct mesh_search *search, size_t face, double *position);

#endif
