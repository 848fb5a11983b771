/* An unbiased estimate of what one gray gas emits and transmits along a ray. */
#ifndef MOLRAD_RTE_RAYS_GAS_CROSSING_H
#define MOLRAD_RTE_RAYS_GAS_CROSSING_H

#include "rte/rays/scene.h"
#include "rte/rays/sobol.h"

#define NEGLIGIBLE 1e-11 /* a weight that counts for nothing even in opaque gas */

/* The radiative state of a path. */
struct path_weight {
  size_t gas;
  double reference; /* an intensity, which is subtracted from every source */
  bool is_paired;   /* with the opposite path, so that only second-order terms remain */
  bool is_thick;    /* then the net exchange is too small for the error of a gas_table */

  double faint;  /* W/m²: a rough emission that, times the weight, is too small to resolve */
  double weight; /* the transmission so far; it may be negative */
  double excess; /* the sum of weight × absorbed share × (source - reference) */
  struct gray_point latest; /* the gas as last sampled */
  double depth;             /* about the optical depth so far */
  double removal;           /* 1/m: an extinction that is added to κ, and emits nothing */

  struct sobol_point point;
  uint64_t key; /* of the next draw */
};

void cross_gas(struct scene *scene, struct path_weight *path, const struct ray *ray,
               double distance);

#endif
