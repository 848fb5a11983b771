/* An energy balance in real time, on CVODE. Radiation crosses the enclosure at once, and the walls
 * store no heat. */
#ifndef MOLRAD_ENERGY_TRANSIENT_H
#define MOLRAD_ENERGY_TRANSIENT_H

#include "energy/energy.h"
#include "energy/linearisation.h"

struct transient_record {
  double time; /* s, that was reached */
  size_t steps;
  bool converged;
};

/* Leaves the balance evaluated at the last time. Stopping short of the duration is no failure. */
bool transient_solve(struct balance *balance, struct linearisation *linearisation, double tolerance,
                     double duration, struct time_observer observer,
                     struct transient_record *record, molrad_error *error);

#endif
