/* Refuses an energy balance that has no steady state, or no single one. */
#ifndef MOLRAD_ENERGY_SOLVABILITY_H
#define MOLRAD_ENERGY_SOLVABILITY_H

#include "energy/steady.h"

/* Before solving, with the start imposed. In a transient only the walls must settle. */
bool check_solvable(const struct balance *balance, bool transient, molrad_error *error);

/* After a steady solve: fails if the temperature fell to 0 K or rose without bound. */
bool check_bounded(const struct balance *balance, const struct steady_record *record,
                   molrad_error *error);

#endif
