/* Where values sit. Gases, probes and output see the enclosure only through this.
 *
 * Whatever the scheme, the gas's state and results belong to the vertices. The incident flux
 * belongs to wall points, which lie where the scheme has its unknowns. On a mesh they are numbered
 * as the wall nodes are, the boundary faces, or the boundary faces' corners, by the placement. */
#ifndef MOLRAD_PROBLEM_SPACE_H
#define MOLRAD_PROBLEM_SPACE_H

#include "base/progress.h"
#include "mesh/grid.h"
#include "mesh/mesh_search.h"

enum { MAX_CORNERS = 1 << MAX_AXES, MAX_FACE_CORNERS = MAX_CORNERS / 2 };

/* Where a scheme keeps intensities. */
enum placement { AT_VERTICES, IN_CELLS, AT_CELL_CORNERS };

/* A boundary face, or the part of it on one wall where a patch's edge crosses it. */
struct wall_face {
  size_t wall;          /* in struct walls */
  size_t boundary_face; /* on a mesh, whose corners it has; on a grid, its face on the side */
  double centre[MAX_AXES];
  double area;
  size_t first_corner, corner_count;
};

/* The share of a wall face that belongs to one of its corners. */
struct wall_corner {
  size_t point;  /* the wall point that gives its incident flux */
  size_t vertex; /* the gas beside it */
  size_t node;   /* the same vertex, counted once for each side that it lies on */
  double area;
  double share, node_share; /* of its wall point's area, and of its node's */
  struct wall_state state;
  double conducted_flux; /* W/m² into the wall, which an energy balance finds */
};

/* W/m² into the wall by radiation and conduction, from the incident flux at all wall points. */
static inline double
corner_total_flux(const struct wall_corner *corner, const double *incident_flux)
{
  return wall_net_flux(&corner->state, incident_flux[corner->point]) + corner->conducted_flux;
}

struct space {
  const struct shape *shape;
  const struct grid *grid; /* NULL on a mesh */
  const struct mesh *mesh; /* NULL on a grid, like the search */
  const struct mesh_search *search;
  const struct walls *walls;
  enum placement placement;

  size_t vertex_count, cell_count;
  double low[MAX_AXES], high[MAX_AXES]; /* m: the bounds of the vertices */
  double *volume; /* of each vertex: m³, or m³ per m or m² of the infinite extent */
  double total_volume;

  size_t wall_point_count, wall_node_count;
  size_t first_wall_point[MAX_SIDES], first_wall_node[MAX_SIDES]; /* on a grid */
  size_t *boundary_face_nodes; /* on a mesh: the wall node at each corner of each boundary face */
  struct wall_face *faces;
  size_t face_count;
  struct wall_corner *corners;
  size_t corner_count;
};

/* A value between the points is Σ weight × value[index]. */
struct stencil {
  size_t count;
  size_t index[MAX_CORNERS];
  double weight[MAX_CORNERS];
};

/* The shape, the grid or mesh, the walls and the placement must be set. `progress`, which may be
 * NULL, can cancel it. */
bool space_build(struct arena *arena, struct space *space, struct progress *progress,
                 molrad_error *error);

/* m: the largest extent along a coordinate. */
double space_size(const struct space *space);

/* One that reflects diffusely, or NULL. */
const struct wall *space_reflecting_wall(const struct space *space);

/* K, of the walls that emit; 0 if none does. */
double space_hottest_wall(const struct space *space);

/* A unit vector, out of the gas. */
void space_face_normal(const struct space *space, const struct wall_face *face,
                       double normal[MAX_AXES]);

void space_vertex_position(const struct space *space, size_t vertex, double *position);

/* Fills an array for each of the shape's coordinates. */
void space_list_positions(const struct space *space, double *const positions[MAX_AXES]);

/* Over the vertices, and over the wall nodes of one side. */
struct stencil space_stencil(const struct space *space, const double *position);
struct stencil space_wall_stencil(const struct space *space, size_t side, const double *position);

/* As space_stencil for a position within the bounds, but false where a mesh has no gas. */
bool space_locate(const struct space *space, const double *position, struct stencil *stencil);

/* The coordinate of a wall along its normal_axis, which it must have. */
double space_wall_level(const struct space *space, const struct wall *wall);

/* Adds an axis, along which the position lies `fraction` of the way through a cell. */
void stencil_extend(struct stencil *stencil, size_t cell, size_t stride, double fraction);

double stencil_apply(const struct stencil *stencil, const double *values);

/* The first (0) or second (1) of the axes that run along a wall normal to `axis`. */
static inline size_t
axis_along_wall(size_t axis, size_t which)
{
  return which + (which >= axis);
}

/* How many of a scheme's sites, vertices or cells, lie along an axis. */
static inline size_t
space_unknowns_along(const struct space *space, size_t axis)
{
  return space->placement == AT_VERTICES ? space->grid->points[axis]
                                         : grid_cells(space->grid, axis);
}

/* How many wall points a site has on one side. They are numbered by site, the first axis along the
 * wall running fastest, and then by corner in the same way. */
static inline size_t
space_points_per_face(const struct space *space)
{
  return space->placement == AT_CELL_CORNERS ? two_to(space->grid->axes) / 2 : 1;
}

#endif
