/* A mesh as the kernels read it. With one intensity in a cell, these are the cells of the mesh. For
 * `linear`, they are the triangles or tetrahedra into which those are split, with an intensity at
 * each corner. Cells and vertices are renumbered for the cache. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SWEEP_CELLS_H
#define MOLRAD_RTE_ORDINATES_MESH_SWEEP_CELLS_H

#include "problem/space.h"
#include "rte/ordinates/mesh/cell_numbering.h"

/* A link is the number of the cell beyond a face, times LINK_FACES. A simplex lists its corners in
 * the order of the vertices, its face f is opposite corner f, and the link adds the number that the
 * face has in the neighbour. */
enum { LINK_FACES = 4, MAX_SWEPT_FACES = 32 };

/* Where one of a cell's intensities meets a wall. Beyond the wall lies a ghost cell, which holds
 * what enters. */
struct wall_link {
  uint32_t inside, ghost; /* among all intensities of a direction */
  uint32_t point, side;
  double area[MAX_AXES]; /* its share of the outward area vector */
};

struct cell_measure {
  double volume; /* of a triangle about an axis: its area in the section */
  double height; /* the mean over its faces */
};

/* A triangle that is turned about the axis. */
struct ring {
  double radius[3], volume[3]; /* at each corner */
};

struct sweep_cells {
  size_t dimensions;
  bool axisymmetric;
  size_t count, count_with_ghosts;
  size_t unknowns_per_cell;          /* intensities in each */
  size_t face_stride, corner_stride; /* spare faces have no area, and spare corners no share */

  double *areas; /* outward, by cell, axis and face; with rings, as if in a plane */
  uint32_t *links;
  struct cell_measure *measures;
  uint32_t *corners;  /* in `vertices` */
  double *shares;     /* of a cell's volume, for each corner; NULL for simplices */
  struct ring *rings; /* NULL except for triangles about an axis */
  const struct tree_node *tree;

  uint32_t *vertices; /* the mesh's number of each */
  struct wall_link *wall_links;
  size_t wall_link_count;
};

bool sweep_cells_create(struct arena *arena, const struct space *space, struct sweep_cells *swept,
                        molrad_error *error);

#endif
