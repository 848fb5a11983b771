/* What a given flow carries between control volumes, in the form ρc u·∇T: a uniform temperature
 * stays so even where the flow does not quite conserve mass. */
#ifndef MOLRAD_DIFFUSION_CONVECTION_H
#define MOLRAD_DIFFUSION_CONVECTION_H

#include "diffusion/network.h"

struct convection {
  const struct network *network;
  size_t axes;
  double *flows; /* W/K, for each entry: from the row's vertex to the column's */
  double (*positions)[MOST_AXES];
  double (*gradient_weights)[MOST_AXES]; /* for each entry, of the rise towards the column */
};

/* `carried` is ρc u at each vertex, in W/(m² K). The network needs its areas. */
bool convection_create(struct arena *arena, const struct space *space,
                       const struct network *network, const double (*carried)[MOST_AXES],
                       struct convection *convection, molrad_error *error);

/* Adds first-order upwind differences to a matrix, for preconditioning. */
void convection_add_upwind(const struct convection *convection, double *matrix);

/* Adds what each control volume loses, in W, to second order. */
void convection_add_losses(const struct convection *convection, const double *temperatures,
                           double *losses);

#endif
