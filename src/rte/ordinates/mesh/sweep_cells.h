/* A mesh as the kernels read it. A site is a cell with one intensity, or a triangle or tetrahedron
 * of a cell with one at each corner. Sites and vertices are renumbered for the cache. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SWEEP_CELLS_H
#define MOLRAD_RTE_ORDINATES_MESH_SWEEP_CELLS_H

#include "problem/space.h"
#include "rte/ordinates/mesh/cell_numbering.h"

/* A link is the site beyond a face times LINK_FACES. Where sites have corners, they list them in
 * the order of the vertices, face f is opposite corner f, and the link adds the number that the
 * face has on its other side. */
enum { LINK_FACES = 4 };

/* Where one of a site's intensities meets a wall. Beyond the wall lies a ghost site, which holds
 * what enters. */
struct wall_link {
  uint32_t inside, ghost; /* among all intensities of a direction */
  uint32_t point, side;
  double area[MAX_AXES]; /* its share of the outward area vector */
};

struct site_measure {
  double volume; /* of a site with corners about an axis: its area in the section */
  double height; /* the mean over its faces */
};

/* A triangle that is turned about the axis. */
struct ring {
  double radius[3], volume[3]; /* at each corner */
};

struct sites {
  size_t dimensions;
  bool axisymmetric;
  size_t count, count_with_ghosts;
  size_t size;                       /* intensities in each */
  size_t face_stride, corner_stride; /* spare faces have no area, and spare corners no share */

  double *areas; /* outward, by site, axis and face; with rings, as if in a plane */
  uint32_t *links;
  struct site_measure *measures;
  uint32_t *corners;  /* in `vertices` */
  double *shares;     /* of a cell's volume, for each corner; NULL if sites have corners */
  struct ring *rings; /* NULL unless sites with corners are turned about an axis */
  const struct tree_node *tree;

  uint32_t *vertices; /* the mesh's number of each */
  struct wall_link *wall_links;
  size_t wall_link_count;
};

bool sites_create(struct arena *arena, const struct space *space, struct sites *sites,
                  molrad_error *error);

#endif
