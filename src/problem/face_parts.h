/* Divides a boundary face around a patch or a hot spot that is too small for samples of the whole
 * face to find. The formulas' bounds say where to look. */
#ifndef MOLRAD_PROBLEM_FACE_PARTS_H
#define MOLRAD_PROBLEM_FACE_PARTS_H

#include "mesh/geometry.h"
#include "problem/walls.h"

/* A copy of the face in its own coordinates: origin + size × along. A triangle's middle part is
 * turned round, and has a negative size. */
struct face_part {
  double origin[2], size;
  bool is_uneven; /* a step or a narrow peak may lie in it */
};

/* Parts are halved until more than FEW_PARTS are uneven, or MAX_HALVINGS times. */
enum { FEW_PARTS = 16, MAX_HALVINGS = 14 };

struct face_parts {
  struct face_part *list; /* they cover the face; it holds until the next face is divided */
  size_t count;
  bool is_uneven; /* any part is */
  bool is_local;  /* what is uneven is smaller than the face in every direction */
};

struct face_divider;

struct face_divider *face_divider_create(struct arena *arena, const struct geometry *geometry,
                                         const struct walls *walls, molrad_error *error);

struct face_parts face_divide(const struct face_divider *divider, const struct face_geometry *face);

#endif
