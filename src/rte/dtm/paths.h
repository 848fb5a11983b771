/* The rays of every wall face. They depend on the geometry alone, so they are traced once and
 * serve all gray gases and iterations. Those that the budget cannot hold are traced at each use. */
#ifndef MOLRAD_RTE_DTM_PATHS_H
#define MOLRAD_RTE_DTM_PATHS_H

#include "base/progress.h"
#include "rte/dtm/track.h"

/* Radiation runs from the last crossing to the first. */
struct path {
  const struct crossing *crossings;
  uint32_t count;
  uint32_t origin; /* the face that the radiation leaves */
};

/* A face of the boundary, whole even where a patch's edge cuts it. */
struct dtm_face {
  size_t side, first_point, point_count; /* its wall points */
  double centre[MAX_AXES];
  double area;              /* 0 on a symmetry plane, whose rays only measure the flux there */
  double reach;             /* the area that the rays from it stand for: Σ D A / π */
  double phase, sense;      /* of its rays' turn about an axis */
  const struct path *paths; /* NULL if they are not kept */
};

/* One direction of the hemisphere, along two tangents and the normal. */
struct ray_direction {
  double cosine[3];
  double weight; /* D: the integral of the normal cosine over its solid angle; they sum to π */
};

/* How rays sample the gas around a vertex, weighted by D A and its shape function. */
struct exposure {
  double sum;                 /* of the lengths; it tends to 4π times the volume */
  double direction[MAX_AXES]; /* the mean; it tends to 0 */
};

struct paths {
  /* The caller sets these. */
  size_t polar, azimuthal; /* divisions of an octant */
  size_t threads;
  double budget; /* bytes */

  struct ray_geometry ray_geometry;
  const struct tracker *tracker;
  size_t stencil_size; /* the corners that a crossing uses */
  struct ray_direction *ray_directions;
  struct dtm_face *faces;
  size_t ray_direction_count, face_count;

  struct exposure *exposures;
  size_t missed_cells, cut_rays, longest; /* the last in crossings */
  double bytes;                           /* of what is kept */
  bool all_kept;
};

bool paths_create(struct arena *arena, const struct space *space, struct paths *paths,
                  struct progress *progress, molrad_error *error);

/* `scratch` has room for the longest path, in case this one is not kept. */
struct path path_of(const struct paths *paths, size_t face, size_t ray_direction,
                    struct crossing *scratch);

/* Threads take the faces in turn, in runs of neighbours. From 0, this gives a thread's first at
 * or after `face`. */
static inline size_t
next_face(size_t face, size_t part, size_t parts)
{
  const size_t run = 4;
  const size_t ahead = (part + parts - face / run % parts) % parts;
  return ahead ? (face / run + ahead) * run : face;
}

#endif
