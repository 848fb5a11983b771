/* Rays from a probe through the cells, to the first wall that they meet. They are traced once, for
 * all gray gases. */
#ifndef MOLRAD_RTE_ADJOINT_FAN_H
#define MOLRAD_RTE_ADJOINT_FAN_H

#include "rte/adjoint/detector.h"
#include "rte/dtm/track.h"

enum { LISTED_LEGS = 4 };

/* A ray starts a new leg at each symmetry plane or periodic side. */
struct fan_leg {
  uint32_t end;  /* past its last point; 0 if the ray has no such leg */
  uint8_t image; /* of the probe; see fan_tracer.h */
};

/* One that was aimed at a cell or a face has no weight but in single segments. */
struct fan_ray {
  double weight;                    /* sr, times the cosine where it is a flux that is detected */
  const struct track_point *points; /* each ends a segment, and the first begins at the probe */
  float *weights;                   /* corrected: in each segment, and then at the wall */
  uint32_t count;
  bool meets_wall;         /* else it was given up between symmetry planes or periodic sides */
  uint32_t nodes[4];       /* of that wall, at the last point's corners */
  uint32_t wall_face;      /* among the boundary faces */
  struct vector direction; /* at the probe */
  struct fan_leg legs[LISTED_LEGS + 1]; /* the last holds all the rest */
};

struct fan {
  struct tracker_geometry geometry;
  struct stencil origin; /* over the vertices */
  struct fan_ray *rays;
  size_t count;                          /* 0 if too many rays never reach a wall */
  size_t max_points;                     /* of any ray */
  double *vertex_factors, *node_factors; /* that correct what the rays leave at each */
};

/* With about `segments`, and those of the aimed rays. The walls must be diffuse. */
bool fan_create(struct arena *arena, const struct space *space, const struct viewpoint *viewpoint,
                double segments, struct progress *progress, struct fan *fan, molrad_error *error);

static inline size_t
fan_vertex(const struct fan *fan, const struct track_point *point, size_t corner)
{
  return fan->geometry.corners[fan->geometry.first_corner[point->cell] + point->corners[corner]];
}

#endif
