/* The shapes of enclosure, with the names of their coordinates and walls. */
#ifndef MOLRAD_MESH_SHAPE_H
#define MOLRAD_MESH_SHAPE_H

#include "base/constants.h"
#include "base/error.h"

/* Side 2a lies at the low end of axis a, and side 2a + 1 at the high end. */
enum { MAX_SIDES = 2 * MAX_AXES };

/* Flags, so that a key can name the shapes it applies to. */
enum shape_kind { SHAPE_SLAB = 1, SHAPE_CYLINDER = 2, SHAPE_BOX = 4, SHAPE_MESH = 8 };

struct shape {
  const char *name;
  enum shape_kind kind;
  size_t axes;
  const char *coordinates[MAX_AXES + 1]; /* ends with NULL */
  const char *sides[MAX_SIDES];          /* NULL for a cylinder's axis, and on a mesh */
  bool axisymmetric;                     /* the coordinates are r and z */
};

/* A named part of the boundary: one end of a grid's axis, or a group of a mesh's faces. */
struct side {
  const char *name; /* NULL for a cylinder's axis, which has no faces */
  size_t first_face, face_count;
  size_t normal_axis; /* along which it is flat, else MAX_AXES */
  double level;       /* m: its coordinate along that axis */
  bool is_baffle;     /* some of it has gas on both sides */
};

static inline bool
shape_is_plane(const struct shape *shape)
{
  return shape->axes == 2 && !shape->axisymmetric;
}

/* A name_list; `table` is unused. */
const char *shape_name(const void *table, size_t index);

/* `size_count`, the number of lengths in geometry.size, tells a plane box from a solid one. */
const struct shape *shape_get(size_t index, size_t size_count);

/* Of a mesh that is flat along x, y or z; MAX_AXES for a solid one. */
const struct shape *shape_of_mesh(size_t flat_axis, bool axisymmetric);

/* What powers and areas are per: "/m²" in a slab, "/m" in a plane, and else "". */
const char *shape_per_extent(const struct shape *shape);

/* Adds, say, " (r, z)" to the message. */
void shape_append_coordinates(const struct shape *shape, molrad_error *error);

struct point_text {
  char text[128];
};

/* Such as "r = 0.1 m, z = 2 m". */
struct point_text shape_describe_point(const struct shape *shape, const double *point);

#endif
