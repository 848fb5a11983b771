/* A boundary face of a grid or a mesh, before patches cut it. */
#ifndef MOLRAD_PROBLEM_WHOLE_FACE_H
#define MOLRAD_PROBLEM_WHOLE_FACE_H

#include "problem/space.h"

struct whole_face {
  const struct space *space;
  size_t side, dimensions, corner_count;
  double centre[MAX_AXES];
  struct wall_corner corners[MAX_FACE_CORNERS]; /* without their states and shares */
  size_t ends[MAX_FACE_CORNERS]; /* bit d: the corner is at the far end of the face's axis d */

  size_t axis[2], cell[2]; /* of a grid, along the wall */
  size_t index;            /* of a mesh's boundary face; on a grid, among the side's faces */
  struct boundary_face_piece pieces[2];
};

struct face_point {
  double position[MAX_AXES];
  double weight;                   /* in proportion to the area that it stands for */
  double shares[MAX_FACE_CORNERS]; /* of the corners, in a value there */
};

size_t whole_face_count(const struct space *space, size_t side);

/* The space's wall points and nodes must be numbered. */
struct whole_face whole_face_get(const struct space *space, size_t side, size_t index);

/* `along` holds a fraction of the face for each of its axes. A point on the rim is moved just
 * inside, so that a formula's jump along the rim stays sharp. False outside a triangle. */
bool whole_face_locate(const struct whole_face *whole_face, const double along[2],
                       struct face_point *point);

#endif
