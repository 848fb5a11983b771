/* The adjoint's first flight from a probe, along a fan of rays: a first-collision source.
 * A point is a small source, whose ordinates would draw streaks. What the walls
 * reflect and the gas scatters of it is spread widely, and is left to the ordinates. */
#ifndef MOLRAD_RTE_ADJOINT_FIRST_FLIGHT_H
#define MOLRAD_RTE_ADJOINT_FIRST_FLIGHT_H

#include "rte/adjoint/adjoint_plan.h"
#include "rte/adjoint/fan.h"

enum { FLIGHT_STEP_VECTORS = 8 };

/* For one pack. The arrays have a value for each of its gases. */
struct first_flight {
  const struct fan *fan;
  const struct cell_points *cells;
  const size_t *plan_cells;        /* with scattering: the plan's number of each cell */
  const struct adjoint_pack *pack; /* whose derivatives it is the first to add to */
  const double *lagged;            /* of the forward solve */
  const double *absorption;        /* at the gas's points */
  struct per_system weight;        /* of the detected flux or incident radiation, in the result */

  double *arriving; /* the adjoint's incident flux at each wall point */
  double *moments;  /* of its intensity, as in the lagged unknowns; only with scattering */
  struct per_system detected; /* W/m², by the rays */

  double *in_cells, *at_nodes; /* work space for two values in each, */
  double *steps;               /* and FLIGHT_STEP_VECTORS for each point of a ray */
};

struct first_flight_kernel {
  void (*run)(struct first_flight *flight);
};

extern const struct first_flight_kernel EVERY_WIDTH(first_flight_kernel);

#endif
