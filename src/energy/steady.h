/* The steady state of an energy balance, by KINSOL's Anderson acceleration of preconditioned steps.
 */
#ifndef MOLRAD_ENERGY_STEADY_H
#define MOLRAD_ENERGY_STEADY_H

#include "energy/linearisation.h"

struct steady_record {
  bool converged;
  double residual; /* the estimated error, relative to the largest unknown */
  bool too_cold;   /* somewhere, more heat is drawn than reaches it even at 0 K */
  bool too_hot;    /* or it is released where nothing takes it away */
};

/* Starts from the balance's temperatures, and leaves it evaluated at the last. The job's progress
 * goes up to `last_fraction`. Not converging is no failure. */
bool steady_solve(struct balance *balance, struct linearisation *linearisation, double tolerance,
                  double last_fraction, struct steady_record *record, molrad_error *error);

#endif
