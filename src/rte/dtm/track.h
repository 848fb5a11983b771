/* The cells that a ray passes through, from the middle of a wall face to the wall that it meets. */
#ifndef MOLRAD_RTE_DTM_TRACK_H
#define MOLRAD_RTE_DTM_TRACK_H

#include "problem/space.h"
#include "rte/rays/mesh_boundary.h"

#define FRACTION_UNIT 65535.0
#define DIRECTION_UNIT 32767.0

/* A point of a ray, and the segment that leads to it. A value there is bilinear in u and v between
 * four corners of the cell; a triangle repeats its last. In a slab or a plane, two corners and u
 * are enough. */
struct track_point {
  uint32_t cell;
  float length; /* m; 0 at the ray's start */
  uint16_t u, v;
  uint8_t corners[4];
  int16_t direction[MAX_AXES]; /* of the radiation, which runs against the ray */
};

/* The connectivity of a grid or a mesh, as the trackers need it. It is read-only, so threads can
 * share it. */
struct tracker_geometry {
  const struct space *space;
  const uint32_t *first_corner; /* of each cell, and past the last */
  const uint32_t *corners; /* the vertices of each cell; on a grid, bit a is the end along axis a */
  size_t point_capacity;   /* of one ray */
  size_t first_face[MAX_SIDES];         /* of a grid */
  const struct mesh_boundary *boundary; /* of a mesh */
  const struct face_plane *planes;      /* of a mesh: of each face, as its owner sees it */
};

/* A ray that is being traced. Its points are given in the shape's coordinates. */
struct track {
  const struct tracker_geometry *geometry;
  struct track_point *points;
  size_t count;
  double position[MAX_AXES]; /* of the last point */
  size_t cell;
  size_t at[MAX_AXES]; /* on a grid: the cell along each axis */
};

/* Follows rays through one kind of space. Boundary faces are numbered side after side. */
struct tracker {
  bool (*prepare)(struct arena *arena, struct tracker_geometry *geometry, molrad_error *error);

  /* Starts a track at a point of a face, and returns that point. */
  struct hit (*start)(struct track *track, size_t side, size_t whole_face,
                      const double *coordinates);

  /* Adds the points up to the next boundary, unless the track fills up, and sets the face there. */
  struct hit (*follow)(struct track *track, const struct ray *ray, size_t *whole_face);
};

extern const struct tracker grid_tracker, mesh_tracker;

static inline size_t
tracker_corner_count(const struct tracker_geometry *geometry, size_t cell)
{
  return geometry->first_corner[cell + 1] - geometry->first_corner[cell];
}

/* Two points are reserved: the one at the wall, and one where the ray passes the axis. */
static inline bool
track_is_full(const struct track *track)
{
  return track->count + 3 > track->geometry->point_capacity;
}

static inline void
ray_coordinates(const struct ray *ray, bool axisymmetric, double distance, double *coordinates)
{
  const struct vector point = ray_point(ray, distance);
  coordinates[0] = axisymmetric ? vector_radius(&point) : point.of[0];
  coordinates[1] = axisymmetric ? point.of[2] : point.of[1];
  coordinates[2] = axisymmetric ? 0.0 : point.of[2];
}

/* The distance at which a ray is nearest to the axis. The radius has its minimum there, so the
 * track needs a point there too. */
static inline double
ray_turning_point(const struct ray *ray)
{
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  const double across = d[0] * d[0] + d[1] * d[1];
  return across > 0.0 ? -(p[0] * d[0] + p[1] * d[1]) / across : 0.0;
}

static inline uint16_t
pack_fraction(double fraction)
{
  return (uint16_t)(clamp(fraction, 0.0, 1.0) * FRACTION_UNIT + 0.5);
}

/* Adds a point in the track's cell, and leaves its corners and fractions to the caller. */
static inline struct track_point *
track_extend(struct track *track, const double *position, double length)
{
  struct track_point *point = &track->points[track->count++];
  const double scale = length > 0.0 ? DIRECTION_UNIT / length : 0.0;
  *point = (struct track_point){.cell = (uint32_t)track->cell, .length = (float)length};
#pragma GCC unroll 3
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    point->direction[axis] = (int16_t)clamp(scale * (track->position[axis] - position[axis]),
                                            -DIRECTION_UNIT, DIRECTION_UNIT);
    track->position[axis] = position[axis];
  }
  return point;
}

/* The shape functions of the point's `count` corners. */
static inline void
track_point_weights(const struct track_point *point, size_t count, double weights[4])
{
  const double u = point->u * (1.0 / FRACTION_UNIT);
  const double v = count == 4 ? point->v * (1.0 / FRACTION_UNIT) : 0.0;
  weights[3] = u * v;
  weights[2] = v - weights[3];
  weights[1] = u - weights[3];
  weights[0] = 1.0 - v - weights[1];
}

#endif
