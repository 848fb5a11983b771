/* The faces of a solid mesh, halved alike for both of their cells.
 *
 * A facet is a face, or a part of one: a boundary face, or a triangle of a polygon that has no
 * centre. A triangular facet becomes four triangles, and any other a quadrilateral at each corner.
 */
#ifndef MOLRAD_MESH_SUBDIVISION_FACETS_H
#define MOLRAD_MESH_SUBDIVISION_FACETS_H

#include "mesh/subdivision_stages.h"

#define NO_CENTRE UINT32_MAX
#define NO_SECTOR UINT32_MAX

/* Of an edge's length: how far a hanging node may lie off it. */
#define SEAM_TOLERANCE 4e-3

enum { MAX_SECTORS_OF_CELL = 3 * MAX_CELL_TRIANGLES };

struct facets {
  uint32_t *of_face;               /* its first, and past the last */
  uint32_t *first_in_ring, *rings; /* anticlockwise seen from outside the face's owner */
  uint32_t *midpoints;             /* of the edge that starts at each place in `rings` */
  uint32_t *centres;               /* NO_CENTRE for a triangle */
  size_t count;
};

/* The part of a facet at one of its corners. Seen from outside the cell it runs anticlockwise from
 * the vertex over the midpoint ahead, the centre if any, and the midpoint behind. */
struct sector {
  uint32_t vertex, facet;
  uint32_t ahead, behind;  /* the edges, as places in `rings` */
  uint32_t next, previous; /* the vertices at their far ends */
  uint32_t sibling;        /* another sector at this vertex, or NO_SECTOR */
};

/* A coarse cell's surface, with the sectors of each facet in a row. */
struct cell_sectors {
  size_t count;
  uint32_t of_corner[MAX_CELL_CORNERS]; /* one of its sectors, from which all are siblings */
  struct sector list[MAX_SECTORS_OF_CELL];
};

/* Reserves the halving's arrays, and adds the midpoints, the centres and the subfaces. */
bool facets_create(struct halving *halving, struct facets *facets);

void facets_list_sectors(const struct cell_list *cells, const struct facets *facets, size_t cell,
                         struct cell_sectors *sectors);

/* The sector at the same corner that lies across the edge ahead, or that behind. It is NULL on a
 * seam: where a hanging node divides the edge on one side only. */
const struct sector *sector_behind(const struct cell_sectors *sectors, size_t corner,
                                   const struct sector *sector);
const struct sector *sector_ahead(const struct cell_sectors *sectors, size_t corner,
                                  const struct sector *sector);

static inline struct subface
sector_subface(const struct facets *facets, const struct sector *sector)
{
  const uint32_t centre = facets->centres[sector->facet];
  const uint32_t behind = facets->midpoints[sector->behind];
  return (struct subface){centre == NO_CENTRE ? 3 : 4,
                          {sector->vertex, facets->midpoints[sector->ahead],
                           centre == NO_CENTRE ? behind : centre, behind}};
}

#endif
