/* Beside a bright spot or a shadow, a second-order scheme undershoots. This raises each wall's
 * incident flux to the least that is possible, and takes that power from the wall's other points.
 */
#ifndef MOLRAD_POST_UNDERSHOOTS_H
#define MOLRAD_POST_UNDERSHOOTS_H

#include "rte/radiation.h"

bool remove_undershoots(const struct enclosure *enclosure, double *incident_flux,
                        molrad_error *error);

#endif
