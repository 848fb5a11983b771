/* The one interface to a structured grid and to an unstructured mesh: vertices, cells, boundary
 * faces and point location. It is read-only, so threads can share it. Positions are in the shape's
 * coordinates, in m. */
#ifndef MOLRAD_MESH_GEOMETRY_H
#define MOLRAD_MESH_GEOMETRY_H

#include "mesh/grid.h"
#include "mesh/mesh_search.h"
#include "mesh/stencil.h"
#include "mesh/subdomain.h"

/* Of the enclosure's length: how far a typed coordinate may miss a wall. */
#define POSITION_ROUNDING 1e-4

/* Boundary faces are numbered side after side, and their corners face after face. A wall node is a
 * vertex of the boundary, counted once for each side that it lies on. In a subdomain, the bounds
 * and the total volume are those of the whole mesh. */
struct geometry {
  const struct geometry_type *type;
  const struct shape *shape;
  /* For the kernels and ray tracers that are written for one of the two. The other is NULL. */
  const struct grid *grid;
  const struct mesh *mesh;
  const struct mesh_search *search;

  size_t vertex_count, cell_count, max_cell_corners;
  double low[MAX_AXES], high[MAX_AXES]; /* the bounds of the vertices */
  double *volume; /* of each vertex: m³, or m³ per m or m² of the infinite extent */
  double total_volume;
  double
      *corner_volumes; /* as cell_list.corners; NULL without polyhedra, which are slow to share */

  const struct side *sides;
  size_t side_count, face_count, face_corner_count, wall_node_count;
  size_t first_wall_node[MAX_SIDES]; /* of a grid */
  size_t *corner_nodes;              /* of a mesh: the wall node at each corner of each face */
};

/* The part of a cell that belongs to one of its vertices. */
struct cell_share {
  size_t vertex;
  double volume;
};

struct face_corner {
  size_t vertex, node;
  double area; /* the integral of its shape function over the face */
};

/* A boundary face. */
struct face_geometry {
  size_t side, index, first_corner, corner_count;
  double centre[MAX_AXES];
  struct face_corner corners[MAX_FACE_CORNERS];
  size_t ends[MAX_FACE_CORNERS]; /* bit d: the corner is at the far end of the face's axis d */
  size_t cell[2];                /* of a grid: along each of those axes */
  struct face_piece pieces[2];   /* of a mesh */
};

struct face_point {
  double position[MAX_AXES];
  double weight;                   /* in proportion to the area that it stands for */
  double shares[MAX_FACE_CORNERS]; /* of the corners, in a value there */
};

/* How a position was moved into the gas or onto a wall. A typed one may miss by its rounding, and
 * by the gap between a curved wall and its flat faces. */
struct snap {
  double distance;
  bool near;    /* it missed by no more than that */
  bool touches; /* it missed by rounding alone */
};

/* The functions below say what these do. */
struct geometry_type {
  const char *name; /* "grid" or "mesh" */
  void (*vertex_position)(const struct geometry *geometry, size_t vertex, double *position);
  enum element_type (*cell_type)(const struct geometry *geometry, size_t cell);
  size_t (*cell_vertices)(const struct geometry *geometry, size_t cell, size_t *vertices);
  size_t (*cell_shares)(const struct geometry *geometry, size_t cell, struct cell_share *shares);
  void (*face)(const struct geometry *geometry, struct face_geometry *face);
  size_t (*face_vertices)(const struct geometry *geometry, size_t face, size_t *vertices);
  bool (*face_point)(const struct geometry *geometry, const struct face_geometry *face,
                     const double along[2], struct face_point *point);
  void (*face_normal)(const struct geometry *geometry, size_t face, double *normal);
  struct stencil (*stencil)(const struct geometry *geometry, const double *position,
                            bool or_nearest);
  struct stencil (*side_stencil)(const struct geometry *geometry, size_t side,
                                 const double *position);
  struct snap (*snap_inside)(const struct geometry *geometry, double *position);
  struct snap (*snap_to_side)(const struct geometry *geometry, size_t side, double *position);
};

/* The grid or mesh must outlive it. */
const struct geometry *geometry_of_grid(struct arena *arena, const struct shape *shape,
                                        const struct grid *grid, molrad_error *error);
const struct geometry *geometry_of_mesh(struct arena *arena, const struct shape *shape,
                                        const struct mesh *mesh, molrad_error *error);

/* On a mesh: what cell_corner_volumes finds. */
double mesh_corner_volumes(const struct geometry *geometry, size_t cell, double *volumes);

/* The ranks among which it is divided, or NULL. */
static inline struct ranks *
geometry_ranks(const struct geometry *geometry)
{
  return mesh_ranks(geometry->mesh);
}

/* Over all those ranks. */
static inline double
geometry_total_cells(const struct geometry *geometry)
{
  return geometry_ranks(geometry) ? geometry->mesh->subdomain->cell_count
                                  : (double)geometry->cell_count;
}

/* The largest extent along a coordinate. */
static inline double
geometry_length(const struct geometry *geometry)
{
  return real_max(
      geometry->high[0] - geometry->low[0],
      real_max(geometry->high[1] - geometry->low[1], geometry->high[2] - geometry->low[2]));
}

static inline void
geometry_vertex(const struct geometry *geometry, size_t vertex, double position[MAX_AXES])
{
  geometry->type->vertex_position(geometry, vertex, position);
}

static inline enum element_type
geometry_cell_type(const struct geometry *geometry, size_t cell)
{
  return geometry->type->cell_type(geometry, cell);
}

/* Lists a cell's vertices in the order of mesh/element.h, and returns their number. */
static inline size_t
geometry_cell(const struct geometry *geometry, size_t cell, size_t vertices[MAX_CELL_CORNERS])
{
  return geometry->type->cell_vertices(geometry, cell, vertices);
}

/* Fills a share for each of the cell's corners, and returns their number. */
static inline size_t
geometry_cell_shares(const struct geometry *geometry, size_t cell, struct cell_share *shares)
{
  return geometry->type->cell_shares(geometry, cell, shares);
}

/* `index` counts within the side. */
static inline struct face_geometry
geometry_face(const struct geometry *geometry, size_t side, size_t index)
{
  struct face_geometry face = {side, geometry->sides[side].first_face + index,
                               .ends = {0, 1, 2, 3}};
  geometry->type->face(geometry, &face);
  return face;
}

/* Lists a boundary face's vertices and returns their number. In a solid they run anticlockwise,
 * seen from outside the gas. The edges of one side all run the same way. */
static inline size_t
geometry_face_vertices(const struct geometry *geometry, size_t face,
                       size_t vertices[MAX_FACE_CORNERS])
{
  return geometry->type->face_vertices(geometry, face, vertices);
}

/* `along` holds a fraction of the face for each of its axes. A point on the rim is moved just
 * inside, so that a formula's jump along the rim stays sharp. False outside a triangle. */
static inline bool
geometry_face_point(const struct geometry *geometry, const struct face_geometry *face,
                    const double along[2], struct face_point *point)
{
  return geometry->type->face_point(geometry, face, along, point);
}

/* A unit vector, out of the gas. */
static inline void
geometry_face_normal(const struct geometry *geometry, size_t face, double normal[MAX_AXES])
{
  geometry->type->face_normal(geometry, face, normal);
}

/* Over the vertices, at the position or else at the nearest point of the gas. */
static inline struct stencil
geometry_stencil(const struct geometry *geometry, const double *position)
{
  return geometry->type->stencil(geometry, position, true);
}

/* The same for a position within the bounds, but empty where there is no gas. */
static inline struct stencil
geometry_locate(const struct geometry *geometry, const double *position)
{
  return geometry->type->stencil(geometry, position, false);
}

/* Over the wall nodes of one side. */
static inline struct stencil
geometry_side_stencil(const struct geometry *geometry, size_t side, const double *position)
{
  return geometry->type->side_stencil(geometry, side, position);
}

/* These two move the position to the nearest point of the gas, or of one side. */
static inline struct snap
geometry_snap_inside(const struct geometry *geometry, double *position)
{
  return geometry->type->snap_inside(geometry, position);
}

static inline struct snap
geometry_snap_to_side(const struct geometry *geometry, size_t side, double *position)
{
  return geometry->type->snap_to_side(geometry, side, position);
}

/* How far a typed coordinate may miss a wall that is normal to the axis. */
static inline double
geometry_rounding(const struct geometry *geometry, size_t axis)
{
  return POSITION_ROUNDING * (geometry->high[axis] - geometry->low[axis]);
}

#endif
