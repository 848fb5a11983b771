/* The enclosure as rays see it: its true shape, with the fields as the user gave them.
 *
 * Rays live in three Cartesian dimensions. A cylinder stands on the z axis. */
#ifndef MOLRAD_RAYS_SCENE_H
#define MOLRAD_RAYS_SCENE_H

#include "rays/gas_table.h"

struct vector {
  double of[3];
};

struct ray {
  struct vector origin, direction;
};

/* It serves one thread at a time, as formulas and tables do. */
struct scene {
  const struct space *space;
  const struct gas *gas;
  struct settings settings;
  struct walls walls;
  bool uniform;
  struct gas_table *table; /* if only the temperature varies */
  double size;             /* the longest side */

  bool failed; /* a field had no valid value somewhere */
  molrad_error error;
};

struct hit {
  double distance;
  size_t side;
};

/* What a ray finds where it hits. */
struct surface {
  const struct wall *wall;
  struct wall_state state;
  struct vector normal; /* into the gas */
};

bool scene_create(struct arena *arena, const struct settings *settings, const struct space *space,
                  const struct gas *gas, struct scene *scene, molrad_error *error);

/* From the shape's coordinates; in a cylinder the point lies in the plane y = 0. */
struct vector scene_point(const struct grid *grid, const double *coordinates);

struct hit scene_hit(const struct scene *scene, const struct ray *ray);

/* How far a ray goes to cross 1/`parts` of the enclosure, along the coordinate that changes
 * fastest. */
double scene_step(const struct scene *scene, const struct vector *direction, double parts);

/* Where a field is at fault, these two note it in the scene and return harmless values. */
struct state scene_state(struct scene *scene, const struct vector *point);
struct surface scene_surface(struct scene *scene, size_t side, const struct vector *point);

/* One gray gas at one point. */
struct gray_point {
  double absorption, intensity; /* 1/m; its share of the blackbody's */
};

/* `source_temperature` is the gas's own, or that of a wall beside it. */
struct gray_point gray_point_at(const struct gas *gas, size_t index, const struct state *state,
                                double source_temperature);

#define THIN 0.03 /* an optical thickness below which series serve */

/* 1 - exp(-thickness) */
static inline double
absorbed_share(double thickness)
{
  const double t = thickness;
  return t < THIN ? t * (1.0 - t * (1.0 / 2 - t * (1.0 / 6 - t * (1.0 / 24 - t * (1.0 / 120)))))
                  : -expm1(-t);
}

static inline struct vector
ray_point(const struct ray *ray, double distance)
{
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  return (struct vector){{p[0] + distance * d[0], p[1] + distance * d[1], p[2] + distance * d[2]}};
}

static inline double
vector_dot(const struct vector *a, const struct vector *b)
{
  return a->of[0] * b->of[0] + a->of[1] * b->of[1] + a->of[2] * b->of[2];
}

/* The unit vector at the given cosine from a unit `axis`, `turn` of the way round it. */
struct vector direction_about(const struct vector *axis, double cosine, double turn);

struct vector mirrored(const struct vector *direction, const struct vector *normal);

#endif
