/* The gas's part of a user's mesh. Vertices and cells keep the file's order. */
#ifndef MOLRAD_MESH_MESH_H
#define MOLRAD_MESH_MESH_H

#include "mesh/cell_list.h"
#include "mesh/shape.h"

/* A face of a cell that lies on a wall. The axis has none. They are sorted by side. A polyhedron's
 * face may be several in a row, which have the same `cell` and `face`. */
struct boundary_face {
  uint32_t cell, face; /* the face counts among the cell's */
  uint32_t side;       /* the group that it belongs to; see struct wall */
  uint32_t corner_count;
  uint32_t vertices[4];  /* in the order of struct element_face */
  uint32_t first_corner; /* how many corners the boundary faces before it have */
};

/* The mesh's coordinate `a` is scale[a] times the file's coordinate file_axes[a]. */
struct mesh_frame {
  size_t file_axes[MAX_AXES];
  double scale[MAX_AXES]; /* 0 past the last; negative for a radius that was mirrored */
  double level;           /* of a plane mesh: the file's third coordinate, in its unit */
};

struct mesh {
  struct cell_list cells;
  struct boundary_face *boundary_faces;
  size_t boundary_face_count, boundary_face_corner_count;
  const char **side_names; /* the groups, `boundary` for other faces, and patches of whole faces */
  struct side *sides;
  size_t side_count;
  double low[MAX_AXES], high[MAX_AXES]; /* the bounds of the vertices */

  /* Where each vertex and cell is in the file's points and elements. */
  const uint32_t *file_points, *file_elements;
  struct mesh_frame frame;

  const struct subdomain *subdomain; /* NULL unless other ranks have the rest of the mesh */
};

/* m: its largest extent along a coordinate. */
static inline double
mesh_length(const struct mesh *mesh)
{
  return real_max(mesh->high[0] - mesh->low[0],
                  real_max(mesh->high[1] - mesh->low[1], mesh->high[2] - mesh->low[2]));
}

/* Whether a boundary face is a further part of the same polygon as the one before. */
static inline bool
boundary_face_continues(const struct mesh *mesh, size_t index)
{
  const struct boundary_face *face = &mesh->boundary_faces[index];
  return index && face[-1].cell == face->cell && face[-1].face == face->face;
}

/* Sets along which axis a side is flat. It is collective in a subdomain. */
void mesh_find_normal_axis(const struct mesh *mesh, struct side *side);

/* Lists the file's points of the whole face that a boundary face lies in, and counts them. */
size_t boundary_face_points(const struct mesh *mesh, const struct boundary_face *face,
                            uint32_t points[MAX_CELL_CORNERS]);

/* A boundary face as flat pieces: itself, or for a quadrilateral the triangles that cell_split
 * cuts. */
struct face_piece {
  size_t corner_count;
  uint8_t corners[3]; /* of the boundary face, turning as its own do */
  double areas[3];    /* that belong to each: the integral of its linear shape function */
};

size_t boundary_face_split(const struct mesh *mesh, const struct boundary_face *face,
                           struct face_piece pieces[2]);

#endif
