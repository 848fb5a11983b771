/* Cells that are joined face to face, and their geometry. */
#ifndef MOLRAD_MESH_CELL_LIST_H
#define MOLRAD_MESH_CELL_LIST_H

#include "base/arena.h"
#include "base/constants.h"
#include "mesh/element.h"

#define NO_CELL UINT32_MAX

enum { MAX_SIMPLEX_CORNERS = 4, MAX_SIMPLICES = 6 };

/* All cells are stored with the stride of the largest, and none is inverted. */
struct cell_list {
  size_t dimensions; /* 2 or 3 */
  bool axisymmetric; /* areas and volumes are those of a full turn about the second coordinate */
  size_t vertex_count;
  const double (*vertices)[MAX_AXES]; /* m, in the shape's coordinates: x, y, z; x, y, 0; r, z, 0 */

  size_t count, corner_stride, face_stride;
  uint8_t *types;       /* enum element_type */
  uint32_t *corners;    /* corner_stride for each cell */
  uint32_t *neighbours; /* face_stride for each cell; NO_CELL on the boundary and as padding */
};

static inline const struct element *
cell_element(const struct cell_list *cells, size_t cell)
{
  return &elements[cells->types[cell]];
}

static inline const uint32_t *
cell_corners(const struct cell_list *cells, size_t cell)
{
  return cells->corners + cell * cells->corner_stride;
}

static inline double
vertex_distance(const struct cell_list *cells, size_t from, size_t to)
{
  const double *a = cells->vertices[from];
  const double *b = cells->vertices[to];
  return sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
              (a[2] - b[2]) * (a[2] - b[2]));
}

/* Lists a face's vertices in the order of struct element_face, and returns their number. */
static inline size_t
cell_face_vertices(const struct cell_list *cells, size_t cell, size_t face, uint32_t vertices[4])
{
  const struct element_face *shape = &cell_element(cells, cell)->faces[face];
  for (size_t i = 0; i < shape->corner_count; i++)
    vertices[i] = cell_corners(cells, cell)[shape->corners[i]];
  return shape->corner_count;
}

/* Fills `neighbours`. *non_manifold is a cell at a face that over two share, or NO_CELL. */
bool cell_list_link(struct arena *arena, struct cell_list *cells, uint32_t *non_manifold,
                    molrad_error *error);

/* The outward normal times the area, per metre in a plane. The cell on the other side gets exactly
 * the opposite. `vertices` are the face's, in the order of struct element_face. */
void face_area_vector(const struct cell_list *cells, const uint32_t *vertices, size_t count,
                      double vector[MAX_AXES]);

/* A triangle or tetrahedron that is part of a cell. */
struct simplex_part {
  uint8_t corners[MAX_SIMPLEX_CORNERS]; /* of the cell; they turn as the cell's own do */
  double volumes[MAX_SIMPLEX_CORNERS];  /* that belong to each, by the median dual; positive */
};

/* Returns how many parts the cell has. Every quadrilateral face is cut along the diagonal from its
 * lowest vertex, so the parts of all cells meet face to face. Fields are linear in each part. A
 * warped cell can have a part that is inside out; that gets next to no volume. */
size_t cell_split(const struct cell_list *cells, size_t cell,
                  struct simplex_part parts[MAX_SIMPLICES]);

/* The signed volume, or in two dimensions the signed area, even if axisymmetric. */
double cell_measure(const struct cell_list *cells, size_t cell);

#endif
