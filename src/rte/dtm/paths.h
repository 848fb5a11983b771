/* The rays of every wall face. They depend on the geometry alone, so they are traced once and
 * serve all gray gases and iterations. Those that the budget cannot hold are traced at each use. */
#ifndef MOLRAD_RTE_DTM_PATHS_H
#define MOLRAD_RTE_DTM_PATHS_H

#include "base/progress.h"
#include "rte/dtm/track.h"

/* Radiation runs from the last point to the first. */
struct dtm_path {
  const struct track_point *points;
  uint32_t count;
  uint32_t origin; /* the face that the radiation leaves */
};

/* A face of the boundary, whole even where a patch's edge cuts it. */
struct dtm_face {
  size_t side, first_point, point_count; /* its wall points */
  double centre[MAX_AXES];
  double area;                  /* 0 on a symmetry plane, whose rays only measure the flux there */
  double represented_area;      /* by the rays that leave it: Σ D A / π */
  const struct dtm_path *paths; /* NULL if they are not kept */
};

/* One direction of the hemisphere, along two tangents and the normal. */
struct ray_direction {
  double cosine[3];
  double weight; /* D: the integral of the normal cosine over its solid angle; they sum to π */
};

/* The denominator of the track-length estimator at a vertex: the lengths of the segments around it,
 * weighted by D A and by its shape function. */
struct track_length {
  double sum;                 /* it tends to 4π times the volume */
  double direction[MAX_AXES]; /* the weighted mean; it tends to 0 */
};

struct dtm_paths {
  /* The caller sets these. */
  size_t polar, azimuthal; /* divisions of an octant */
  size_t face_count;       /* of all sides */
  size_t threads;
  double budget; /* bytes */

  struct tracker_geometry geometry;
  const struct tracker *tracker;
  size_t corner_count; /* the corners that a track point interpolates: 2 or 4 */
  struct ray_direction *directions;
  struct dtm_face *faces;
  size_t direction_count;

  struct track_length *track_lengths;
  size_t missed_cell_count, cut_ray_count;
  size_t max_point_count; /* the points of the longest path */
  double bytes;           /* of the stored paths */
  bool all_kept;
};

bool paths_create(struct arena *arena, const struct space *space, struct dtm_paths *paths,
                  struct progress *progress, molrad_error *error);

/* A path that is not stored is traced into `scratch`, which must hold the longest. */
struct dtm_path path_of(const struct dtm_paths *paths, size_t face, size_t direction,
                        struct track_point *scratch);

/* The faces are dealt to the threads in blocks of neighbours. Returns the first at or after `face`
 * that belongs to thread `part`. */
static inline size_t
next_face(size_t face, size_t part, size_t parts)
{
  const size_t block = 4;
  const size_t ahead = (part + parts - face / block % parts) % parts;
  return ahead ? (face / block + ahead) * block : face;
}

#endif
