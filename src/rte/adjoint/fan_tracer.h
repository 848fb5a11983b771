/* Follows single rays from a probe, past symmetry planes and periodic sides. */
#ifndef MOLRAD_RTE_ADJOINT_FAN_TRACER_H
#define MOLRAD_RTE_ADJOINT_FAN_TRACER_H

#include "rte/adjoint/fan.h"
#include "rte/rays/scene.h"

enum { LISTED_IMAGES = 8, UNLISTED_IMAGE = LISTED_IMAGES };

/* The probe, or an image of it: where a leg of a ray seems to come from. */
struct probe_image {
  struct vector origin;
  struct vector frame[3]; /* what has become of the directions x, y and z */
};

struct fan_tracer {
  struct arena *arena;
  struct fan *fan;
  const struct tracker *tracker;
  struct scene scene;  /* as far as the boundary needs it */
  size_t *first_faces; /* of each boundary face: its first wall face */
  struct ray axis;
  bool is_flux;
  double least_cosine; /* from the axis, that a flux is detected at */
  struct track start;
  struct probe_image images[LISTED_IMAGES]; /* the probe, and then as rays have found them */
  size_t image_count;
  struct track_point *points; /* room for the next ray, */
  float *weights;
  size_t room; /* for so many of each */
  molrad_error *error;
};

/* Starts a fan without rays. */
bool fan_tracer_create(struct arena *arena, const struct space *space,
                       const struct viewpoint *viewpoint, struct fan *fan, struct fan_tracer *job,
                       molrad_error *error);

/* A ray that is not kept: the next one overwrites its points. */
struct fan_ray fan_tracer_try(struct fan_tracer *job, struct vector direction);

/* Adds a ray to the fan, with the same weight in all its segments. */
bool fan_tracer_add(struct fan_tracer *job, struct vector direction, double weight);

/* Whether a ray that is aimed at a point by way of the image gets there. */
bool fan_tracer_reaches(const struct fan_tracer *job, const struct probe_image *image,
                        const struct vector *point);

/* The direction at the probe that leads to a point. Returns the distance. */
double image_aim(const struct probe_image *image, const struct vector *point,
                 struct vector *direction);

/* What has become of a direction at the probe. */
struct vector image_turn(const struct probe_image *image, const struct vector *direction);

#endif
