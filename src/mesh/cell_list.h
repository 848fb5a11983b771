/* Cells of any shape that are joined face to face, and their geometry. */
#ifndef MOLRAD_MESH_CELL_LIST_H
#define MOLRAD_MESH_CELL_LIST_H

#include "base/arena.h"
#include "base/constants.h"
#include "mesh/element.h"

#define NO_CELL UINT32_MAX

enum { MAX_SIMPLEX_CORNERS = 4, MAX_SIMPLICES = MAX_CELL_TRIANGLES };

/* Lists are compressed rows: row i runs from first[i] to first[i + 1]. No cell is inverted. In two
 * dimensions a face is an edge. */
struct cell_list {
  size_t dimensions; /* 2 or 3 */
  bool axisymmetric; /* areas and volumes are those of a full turn about the second coordinate */
  size_t vertex_count;
  const double (*vertices)[MAX_AXES]; /* m, in the shape's coordinates: x, y, z; x, y, 0; r, z, 0 */

  /* A standard element has its corners and faces in the order of mesh/element.h. A polygon's
   * corners run anticlockwise, and its face f starts at corner f. */
  size_t count, max_corners, max_faces;
  uint8_t *types; /* enum element_type */
  uint32_t *first_corner, *corners;
  uint32_t *first_face, *faces; /* twice the face's number, plus 1 unless the cell owns it */

  /* Faces are numbered by their owners, and an owner is the lower of the two cells. */
  size_t face_count;
  uint32_t *first_in_ring, *rings; /* the vertices, anticlockwise seen from outside the owner */
  uint32_t (*face_cells)[2];       /* owner and neighbour; NO_CELL on the boundary */
  const bool *is_shared; /* of each face: another rank has the neighbour. NULL in a whole mesh */
};

static inline const struct element *
cell_element(const struct cell_list *cells, size_t cell)
{
  return &elements[cells->types[cell]];
}

static inline size_t
cell_corner_count(const struct cell_list *cells, size_t cell)
{
  return cells->first_corner[cell + 1] - cells->first_corner[cell];
}

static inline const uint32_t *
cell_corners(const struct cell_list *cells, size_t cell)
{
  return cells->corners + cells->first_corner[cell];
}

static inline size_t
cell_face_count(const struct cell_list *cells, size_t cell)
{
  return cells->first_face[cell + 1] - cells->first_face[cell];
}

/* In these, `local` counts among the cell's faces. */
static inline uint32_t
cell_face(const struct cell_list *cells, size_t cell, size_t local)
{
  return cells->faces[cells->first_face[cell] + local] / 2;
}

static inline bool
cell_owns_face(const struct cell_list *cells, size_t cell, size_t local)
{
  return cells->faces[cells->first_face[cell] + local] % 2 == 0;
}

/* NO_CELL on the boundary and on the axis. */
static inline uint32_t
cell_neighbour(const struct cell_list *cells, size_t cell, size_t local)
{
  return cells->face_cells[cell_face(cells, cell, local)][cell_owns_face(cells, cell, local)];
}

static inline bool
cell_shares_face(const struct cell_list *cells, size_t cell, size_t local)
{
  return cells->is_shared && cells->is_shared[cell_face(cells, cell, local)];
}

static inline size_t
face_vertex_count(const struct cell_list *cells, size_t face)
{
  return cells->first_in_ring[face + 1] - cells->first_in_ring[face];
}

static inline const uint32_t *
face_ring(const struct cell_list *cells, size_t face)
{
  return cells->rings + cells->first_in_ring[face];
}

/* A mesh may list its cells in no useful order. So a loop over them fetches what a later cell has
 * in an array over the vertices, with `size` bytes for each. */
static inline __attribute__((always_inline)) void
prefetch_at_corners(const struct cell_list *cells, size_t cell, const void *array, size_t size)
{
  for (size_t i = 0; cell + 2 < cells->count && i < cell_corner_count(cells, cell + 2); i++)
    __builtin_prefetch((const char *)array + cell_corners(cells, cell + 2)[i] * size);
}

static inline size_t
place_of_vertex(const uint32_t *vertices, size_t count, uint32_t vertex)
{
  size_t place = 0;
  while (place < count && vertices[place] != vertex)
    place++;
  return place;
}

static inline double
vertex_distance(const struct cell_list *cells, size_t from, size_t to)
{
  const double *a = cells->vertices[from];
  const double *b = cells->vertices[to];
  return sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
              (a[2] - b[2]) * (a[2] - b[2]));
}

/* Lists a face's vertices anticlockwise, seen from outside this cell, and returns their number,
 * which is at most MAX_CELL_CORNERS. An edge has the cell on its left. */
size_t cell_face_vertices(const struct cell_list *cells, size_t cell, size_t local,
                          uint32_t *vertices);

/* What cell_list_link takes besides the cells' corners, and the faults that it finds. */
struct cell_links {
  const uint32_t *const *shells; /* of each cell, if any is a polyhedron; see struct face_walk */
  const bool *is_cut;            /* NULL, or for each face of each cell: it is to stay unjoined */
  uint32_t non_manifold;         /* a cell at a face that over two share, or NO_CELL */
  uint32_t folded[2];            /* two cells on the same side of their face, or NO_CELL */
};

/* Makes the faces, and sets all members from max_corners on but for the types and corners. */
bool cell_list_link(struct arena *arena, struct cell_list *cells, struct cell_links *links,
                    molrad_error *error);

/* The normal times the area, per metre in a plane, towards where the vertices turn anticlockwise.
 * The reverse order gives exactly the opposite. */
void face_area_vector(const struct cell_list *cells, const uint32_t *vertices, size_t count,
                      double vector[MAX_AXES]);

/* Cuts a polygon into count - 2 triangles that lie inside it and turn as it does, and returns that
 * number. They are given as places in `ring`. A face is fanned from its lowest vertex if it can be.
 */
size_t ring_triangulate(const struct cell_list *cells, const uint32_t *ring, size_t count,
                        uint8_t (*triangles)[3]);

/* How far a point lies outside a face, seen along the face's unit normal; 0 within it. */
double ring_distance(const struct cell_list *cells, const uint32_t *ring, size_t count,
                     const double *normal, const double *point);

/* A polyhedron's faces as triangles of its corners, anticlockwise seen from outside. Both cells of
 * a face cut it alike. Returns their number. */
size_t cell_surface(const struct cell_list *cells, size_t cell,
                    uint8_t triangles[MAX_CELL_TRIANGLES][3]);

/* A triangle or tetrahedron that is part of a cell. */
struct simplex_part {
  uint8_t corners[MAX_SIMPLEX_CORNERS]; /* of the cell; they turn as the cell's own do */
  bool is_inverted;                     /* it cancels what other parts have outside the cell */
  double volumes[MAX_SIMPLEX_CORNERS];  /* that belong to each, by the median dual; positive */
};

/* Returns how many parts the cell has. A solid is a cone from one corner over its faces' triangles.
 * The parts of standard elements meet face to face. Fields are linear in each part. A part that is
 * flat or inverted, as in a warped or concave cell, gets next to no volume. */
size_t cell_split(const struct cell_list *cells, size_t cell,
                  struct simplex_part parts[MAX_SIMPLICES]);

/* Shares the cell's volume among its corners, and returns it. All shares are positive. A warped
 * face between two cells counts as a fan from its middle, as in the sweeps and in finite-volume
 * codes. */
double cell_corner_volumes(const struct cell_list *cells, size_t cell, double *volumes);

/* The same for the volume within cell_surface. */
double polyhedron_corner_volumes(const struct cell_list *cells, size_t cell, double *volumes);

/* The signed volume, or in two dimensions the signed area, even if axisymmetric. */
double cell_measure(const struct cell_list *cells, size_t cell);

#endif
