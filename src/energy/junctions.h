/* Where walls of different thermal conditions meet, beside gas that conducts. */
#ifndef MOLRAD_ENERGY_JUNCTIONS_H
#define MOLRAD_ENERGY_JUNCTIONS_H

#include "energy/heat_model.h"

/* Corners that are joined to one vertex share its temperature, which passes heat between them
 * without resistance. This frees those between which the gas could conduct much less. */
bool free_corners_at_junctions(struct heat_model *model, molrad_error *error);

/* Where the wall's temperature jumps, as at an inlet's rim, conduction across the jump reaches only
 * about one vertex spacing deep. This keeps a long thin cell from conducting over its whole
 * length. */
bool limit_conduction_across_jumps(struct heat_model *model, molrad_error *error);

#endif
