/* At a wall, the flux vector's normal part takes the wall's net flux, which a cell's interior
 * values miss where the boundary layer is thin. */
#ifndef MOLRAD_POST_NORMAL_FLUX_H
#define MOLRAD_POST_NORMAL_FLUX_H

#include "rte/radiation.h"

bool normal_flux_impose(const struct space *space, struct radiation *radiation,
                        molrad_error *error);

#endif
