/* Follows one random path backwards, in one gray gas, through gas, scattering and reflections. */
#ifndef MOLRAD_RTE_RAYS_RANDOM_WALK_H
#define MOLRAD_RTE_RAYS_RANDOM_WALK_H

#include "rte/rays/aim.h"
#include "rte/rays/sobol.h"

struct path_start {
  size_t gas;
  struct gray_point local; /* the gas where the path starts */
  double reference;        /* an intensity, which is subtracted from every source */
  double weight;
  double faint;          /* W/m²: an uncertainty of the rough emission that adds little noise */
  const struct aim *aim; /* for a ray to the sources from each reflection or collision, or NULL */

  /* The two paths of a pair share these, and then stay opposite as they scatter. */
  struct sobol_point point;

  bool is_paired, is_second;
};

/* An estimate of the intensity that arrives against the ray, less the reference, times the weight.
 * In this net-exchange form (Joseph et al. 2009), what is in equilibrium with the reference adds no
 * noise. Collisions are counted down; at 0, the path is cut short and its estimate is void. */
double path_excess(struct scene *scene, const struct path_start *start, struct ray ray,
                   size_t *collisions_left);

#endif
