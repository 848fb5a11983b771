/* The heat drawn from a point of a thermal wall: its heat_flux, plus convection to a coolant. */
#ifndef MOLRAD_ENERGY_COOLING_H
#define MOLRAD_ENERGY_COOLING_H

#include "problem/walls.h"

struct wall_cooling {
  const struct field *formula; /* of the heat flux, which may depend on T; or NULL */
  double position[MAX_AXES];
  double flux;              /* W/m², without a formula */
  double coolant, transfer; /* K and W/(m² K) */
};

bool wall_cooling_at(const struct wall *wall, const double *position, struct wall_cooling *cooling,
                     molrad_error *error);

/* W/m² at the wall's temperature, and its derivative. */
bool wall_cooling_flux(const struct wall_cooling *cooling, double temperature, double *flux,
                       double *slope, molrad_error *error);

#endif
