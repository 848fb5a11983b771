/* What the diffusion correction needs to know of the sites' shapes. */
#ifndef MOLRAD_RTE_ORDINATES_SITE_SHAPES_H
#define MOLRAD_RTE_ORDINATES_SITE_SHAPES_H

#include "rte/ordinates/plan.h"

/* In 1/m, for the sites and corners that the plan's scattering lists. A site that is void or a
 * single vertex has zeros. */
struct site_shapes {
  double *gradients; /* by site, corner and axis: the weight of a value in the mean gradient */
  double *openness;  /* a site's surface over its volume; an estimate if it is skewed */
};

/* About how many bytes they take. All workers share them. */
double site_shapes_size(const struct transport_plan *plan);

bool site_shapes_create(struct arena *arena, const struct transport_plan *plan,
                        struct site_shapes *shapes, molrad_error *error);

#endif
