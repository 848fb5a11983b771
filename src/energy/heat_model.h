/* The terms of the energy balance other than radiation, as the case gives them.
 *
 * The unknowns are the temperatures of the vertices, if the gas's is sought, and then those of the
 * walls' corners that are free. */
#ifndef MOLRAD_ENERGY_HEAT_MODEL_H
#define MOLRAD_ENERGY_HEAT_MODEL_H

#include "energy/convection.h"
#include "energy/cooling.h"
#include "rte/enclosure.h"

enum corner_role {
  CORNER_GIVEN,  /* its temperature is given, and it only radiates */
  CORNER_FIXING, /* the same, and it is a Dirichlet condition for conduction */
  CORNER_FREE,   /* its temperature is an unknown of its own */
  CORNER_JOINED, /* conduction gives it the temperature of the gas beside it */
};

struct heat_corner {
  enum corner_role role;
  size_t unknown;
  double weight;          /* of a free corner, among those that share its unknown */
  bool conduction_only;   /* its cooling leaves radiation out */
  double inflow, outflow; /* W/K, through an opening */
  double film;            /* W/(m² K): the convection coefficient on the gas's side */
  struct wall_cooling cooling;
};

/* A corner of a thermal baffle. They are sorted by point, and then by vertex. */
struct baffle_corner {
  size_t point, vertex, corner;
  double share;       /* of the vertex, at its first corner; else 0 */
  double vertex_area; /* of all the baffle's corners there */
};

struct heat_model {
  const struct space *space;
  size_t gas_count, count; /* of unknowns */
  struct heat_corner *corners;
  const struct baffle_corner *baffle_corners; /* those that are joined to the gas */
  size_t baffle_corner_count;

  /* For each of the gas's unknowns. */
  double *source;         /* W */
  double *capacity;       /* J/K */
  double *conductivity;   /* W/(m K) */
  double *advection_rate; /* W/K: ρc V u/L, with L the enclosure's length */
  double *fixed_area;     /* m², of the vertex's Dirichlet corners */
  double *fixed_value;    /* K: their mean temperature */

  bool conducts, flows;
  bool convects; /* some corner has a film */
  struct stiffness stiffness;
  double *conduction; /* W/K, in the stiffness matrix's sparsity pattern */
  struct convection convection;
};

bool heat_model_create(struct arena *arena, const struct energy_equation *equation,
                       const struct space *space, struct heat_model *model,
                       struct warnings *warnings, molrad_error *error);

static inline bool
is_fixed(const struct heat_model *model, size_t unknown)
{
  return unknown < model->gas_count && model->fixed_area[unknown] > 0.0;
}

#endif
