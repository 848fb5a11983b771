/* The enclosure as rays see it: its true shape, with the fields as the user gave them. A
 * temperature that is solved comes from the medium's vertices or the walls' corners instead. */
#ifndef MOLRAD_RTE_RAYS_SCENE_H
#define MOLRAD_RTE_RAYS_SCENE_H

#include "rte/rays/absorption_bounds.h"
#include "rte/rays/blocks.h"
#include "rte/rays/gas_table.h"
#include "rte/rays/grid_boundary.h"
#include "rte/rays/mesh_boundary.h"
#include "rte/rays/mirrors.h"
#include "rte/rays/wall_temperatures.h"

/* It serves one thread at a time, as formulas and tables do. */
struct scene {
  const struct space *space;
  const struct medium *medium;
  const struct gas *gas;
  const struct mesh_boundary *boundary; /* NULL on a grid */
  const struct solved_walls *solved_walls;
  struct mirrors mirrors;
  const struct medium_bounds *bounds;
  const struct blocks *blocks;
  const struct sources *sources;
  double ambient; /* K: the temperature of most of the walls */
  bool scatters, scattering_varies;
  bool redirects; /* the gas scatters, or a wall reflects diffusely */

  struct problem problem;  /* its own copy */
  bool uniform;            /* in all but medium.scattering */
  struct state fixed;      /* what is uniform */
  struct gas_table *table; /* if only the temperature varies */
  struct absorption_bounds *absorption_bounds;

  size_t axes;
  bool axisymmetric;
  double length, narrowest; /* the longest and shortest sides of its bounds */

  size_t legs; /* that paths have followed so far: the measure of their cost */
  bool failed; /* a field had no valid value somewhere */
  molrad_error error;
};

/* What a ray finds where it hits. */
struct surface {
  const struct wall *wall;
  struct wall_state state;
};

/* Builds what threads share, but for the sources. The space, medium and gas must be set, and the
 * rest zeroed. */
bool scene_prepare(struct arena *arena, const struct problem *problem, struct scene *scene,
                   molrad_error *error);

/* Completes a copy of a prepared scene for one thread. */
bool scene_build(struct arena *arena, const struct problem *problem, struct scene *scene,
                 molrad_error *error);

/* Where rays can start from a point of the gas, which is given in the shape's coordinates. */
struct vector scene_origin(const struct scene *scene, const double *coordinates);

/* The same for a point of a side. */
struct hit scene_wall_point(const struct scene *scene, size_t side, const double *coordinates);

/* The first wall along a ray that starts at one of those, or anywhere inside the gas. If it is
 * beyond `max_distance`, only the distance is valid, and may be infinite. */
struct hit scene_hit(const struct scene *scene, const struct ray *ray, double max_distance);

/* Where a ray from outside the gas first meets the boundary; infinitely far if it does not. */
struct hit scene_entry(const struct scene *scene, const struct ray *ray);

/* How far a ray goes to cross 1/`parts` of the enclosure, along the coordinate that changes
 * fastest. */
double scene_step(const struct scene *scene, const struct vector *direction, double parts);

/* Of one of the shape's straight coordinates. */
static inline size_t
scene_cartesian_axis(const struct scene *scene, size_t axis)
{
  return scene->axisymmetric ? 2 : axis;
}

/* The shape's, within the enclosure's bounds. */
void scene_coordinates(const struct scene *scene, const struct vector *point, double *coordinates);

/* Where a field is at fault, these note it in the scene and return harmless values. The state
 * leaves out scattering and asymmetry, which scene_field gives. */
double scene_field(struct scene *scene, enum quantity quantity, const struct vector *point);
struct state scene_state(struct scene *scene, const struct vector *point);
struct surface scene_surface(struct scene *scene, const struct hit *hit);

/* That surface, as one gray gas sees it. */
static inline struct gray_surface
scene_gray_surface(const struct scene *scene, const struct surface *surface, size_t gas)
{
  return gray_surface_of(surface->wall->optics, surface->state.emissivity,
                         gas_material_means(scene->gas, gas));
}

/* The mirror image of a direction that has hit a specular wall. */
struct vector scene_mirror(const struct scene *scene, const struct hit *hit,
                           const struct vector *direction);

/* Whether a hit is on a baffle that is a window. If so, `beyond` gets the same point of its other
 * face. */
bool scene_pass_baffle(const struct scene *scene, const struct hit *hit, struct hit *beyond);

/* Where a point of a periodic side lies on its partner. */
struct hit scene_partner_point(const struct scene *scene, const struct wall *wall,
                               const struct hit *hit);

/* How a ray goes on that has hit a symmetry plane or a periodic side. */
struct ray scene_continue_ray(const struct scene *scene, const struct wall *wall,
                              const struct hit *hit, const struct vector *direction);

/* One gray gas at one point. */
struct gray_point {
  double absorption, intensity; /* 1/m; its share of the blackbody's */
};

/* `source_temperature` is the gas's own, or that of a wall beside it. */
struct gray_point gray_point_at(const struct gas *gas, size_t index, const struct state *state,
                                double source_temperature);

/* As the gas itself radiates; see own_emission.h. */
struct gray_point gray_point_of_gas(const struct gas *gas, size_t index, const struct state *state);

#define THIN 0.03 /* an optical thickness below which series serve */

/* 1 - exp(-thickness) */
static inline double
absorbed_share(double thickness)
{
  const double t = thickness;
  return t < THIN ? t * (1.0 - t * (1.0 / 2 - t * (1.0 / 6 - t * (1.0 / 24 - t * (1.0 / 120)))))
                  : -expm1(-t);
}

#endif
