/* Convection between control volumes, in the non-conservative form ρc u·∇T: a uniform temperature
 * stays so even where the given flow does not quite conserve mass. */
#ifndef MOLRAD_ENERGY_CONVECTION_H
#define MOLRAD_ENERGY_CONVECTION_H

#include "energy/panel_schemes.h"
#include "mesh/stiffness.h"
#include "problem/problem.h"
#include "problem/space.h"

/* By enum convection_scheme; both end with NULL. */
extern const char *const convection_names[], *const convection_help[];

/* At each vertex. */
struct moving_gas {
  const double (*carried)[MAX_AXES]; /* ρc u, in W/(m² K) */
  const double *conductivity;
};

struct convection {
  const struct stiffness *stiffness;
  size_t axes;
  enum convection_scheme scheme;
  double *flows; /* W/K, for each entry: from the row's vertex to the column's */

  /* Of the limited scheme. */
  double (*positions)[MAX_AXES];
  double (*gradient_weights)[MAX_AXES]; /* for each entry, of the rise towards the column */
  double *own_flows; /* W/K: the part of each outflow that the row's own velocity carries */

  /* Of the others. */
  struct triangle_transfer *transfers;
  size_t transfer_count;
  double peclet; /* the largest of any triangle */
  bool in_box;   /* whose stiffness matrix does not join a triangle's last two corners */
};

/* The stiffness matrix needs its areas. */
bool convection_create(struct arena *arena, const struct space *space,
                       const struct stiffness *stiffness, enum convection_scheme scheme,
                       const struct moving_gas *gas, struct convection *convection,
                       molrad_error *error);

/* For a vertex whose temperature the inflow sets. It has no neighbour upwind, so the limiter cannot
 * restrain its gradient, and it would fall far below the inlet's. It is not extrapolated. */
void convection_mark_inlet(struct convection *convection, size_t vertex);

/* Adds first-order upwind differences to a matrix, for preconditioning: for spcu, its own. */
void convection_add_upwind(const struct convection *convection, double *matrix);

/* Adds what each control volume loses, in W. */
void convection_add_losses(const struct convection *convection, const double *temperatures,
                           double *losses);

#endif
