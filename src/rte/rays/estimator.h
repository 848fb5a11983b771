/* One random sample of a target, whose mean is the target's value. */
#ifndef MOLRAD_RTE_RAYS_ESTIMATOR_H
#define MOLRAD_RTE_RAYS_ESTIMATOR_H

#include "rte/rays/gas_choice.h"
#include "rte/rays/outside.h"
#include "rte/rays/region.h"
#include "rte/rays/target.h"

/* It is read-only while samples are drawn, so threads can share it. */
struct estimator {
  const struct target *target;
  struct sobol_table sobol;
  struct gas_choice gases;
  size_t paths; /* in a sample */

  struct hit start;     /* of a target at one point */
  struct region region; /* of any other */
  bool is_empty;        /* the region has no area, and the value is 0 */
  bool is_outside;
  struct surroundings surroundings;

  struct aim aim;           /* from the start */
  const struct aim *onward; /* from reflections and collisions, or NULL */
  double ambient;           /* K */
  bool refers_to_ambient;   /* paths subtract its blackbody, in place of the target's own */
  bool has_hot_spot;        /* then the wall's own emission is not sampled */
  double known_power;       /* W: that part of its net power; else 0 */
};

bool estimator_create(struct arena *arena, const struct tracer *tracer, const struct target *target,
                      struct estimator *estimator, molrad_error *error);

struct target_sample {
  double value;
  double of_gas; /* the part that depends on the gray gas */
  size_t gas;
};

struct target_sample estimator_sample(const struct estimator *estimator, struct scene *scene,
                                      struct sobol_point point, size_t *collisions_left);

/* These two are for a radiometer. The first samples its flux in one gray gas, in W/m². The second
 * samples the radiance in its band from one direction, in W/(m² sr), less the ambient's. */
double estimator_sample_gas(const struct estimator *estimator, struct scene *scene,
                            struct sobol_point point, size_t gas, size_t *collisions_left);
double estimator_sample_ray(const struct estimator *estimator, struct scene *scene,
                            struct sobol_point point, double gas_draw, struct vector direction,
                            size_t *collisions_left);

/* W/(m² sr), in a radiometer's band. */
double estimator_ambient_radiance(const struct estimator *estimator, const struct scene *scene);

#endif
