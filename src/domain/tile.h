/* A boundary face of a grid or a mesh, before patches cut it. */
#ifndef MOLRAD_DOMAIN_TILE_H
#define MOLRAD_DOMAIN_TILE_H

#include "domain/space.h"

struct tile {
  const struct space *space;
  size_t side, dimensions, corner_count;
  double centre[MOST_AXES];
  struct wall_corner corners[MOST_FACE_CORNERS]; /* without their states and shares */
  size_t ends[MOST_FACE_CORNERS]; /* bit d: the corner is at the far end of the tile's axis d */

  size_t axis[2], cell[2]; /* of a grid, along the wall */
  size_t index;            /* of a mesh's facet; on a grid, among the side's tiles */
  struct facet_piece pieces[2];
};

struct tile_point {
  double position[MOST_AXES];
  double weight;                    /* in proportion to the area that it stands for */
  double shares[MOST_FACE_CORNERS]; /* of the corners, in a value there */
};

size_t tile_count(const struct space *space, size_t side);

/* The space's wall points and nodes must be numbered. */
struct tile tile_get(const struct space *space, size_t side, size_t index);

/* `along` holds a fraction of the tile for each of its axes. A point on the rim is moved just
 * inside, so that a formula's jump along the rim stays sharp. False outside a triangle. */
bool tile_locate(const struct tile *tile, const double along[2], struct tile_point *point);

#endif
