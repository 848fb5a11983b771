/* Intersects rays with a mesh's walls: triangles, or edges that are extruded along z or revolved
 * about it. It is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_MESH_BOUNDARY_H
#define MOLRAD_RTE_RAYS_MESH_BOUNDARY_H

#include "mesh/box_tree.h"
#include "mesh/mesh_search.h"
#include "mesh/rigid_motion.h"
#include "rte/rays/ray.h"

/* A flat piece of a boundary face, in the shape's coordinates. An edge's second span is zero. */
struct panel {
  double corner[MAX_AXES], spans[2][MAX_AXES];
  double normal[MAX_AXES]; /* a unit vector, out of the gas */
  double inside[MAX_AXES]; /* a point well inside the cell behind it */
  uint32_t boundary_face, side;
};

struct mesh_boundary {
  const struct mesh *mesh;
  const struct mesh_search *search;
  struct panel *panels; /* by boundary face */
  size_t panel_count;
  struct box_tree tree; /* whose items list the panels in spatial order */
  double length;        /* the longest side */
};

const struct mesh_boundary *mesh_boundary_create(struct arena *arena, const struct mesh *mesh,
                                                 const struct mesh_search *search,
                                                 molrad_error *error);

/* The ray must start in the gas, clear of the walls: at a hit's normal, or at mesh_ray_origin. With
 * no wall within `max_distance`, the distance may be infinite. */
struct hit mesh_boundary_hit(const struct mesh_boundary *boundary, const struct ray *ray,
                             double max_distance);

/* Where a ray from outside the gas meets the walls; infinitely far if it does not. */
struct hit mesh_boundary_entry(const struct mesh_boundary *boundary, const struct ray *ray);

/* The point so far along each of the panel's spans. */
struct hit panel_point(const struct mesh_boundary *boundary, const struct panel *panel,
                       const double shares[2]);

/* For coordinates that lie on the boundary face, or next to it. */
struct hit mesh_boundary_face_point(const struct mesh_boundary *boundary, size_t face,
                                    const double *coordinates);

/* The point of a side, or of ANY_SIDE, that is nearest to the coordinates. */
struct hit mesh_wall_point(const struct mesh_boundary *boundary, size_t side,
                           const double *coordinates);

/* The same point on the partner, of a hit on a periodic side. */
struct hit mesh_partner_point(const struct mesh_boundary *boundary, const struct hit *hit,
                              const struct rigid_motion *motion, size_t partner_side);

/* The coordinates, offset slightly into the gas in case they lie on a wall. */
struct vector mesh_ray_origin(const struct mesh_boundary *boundary, const double *coordinates);

#endif
