/* The particles' scattering in a grouping. The sample slabs do not scatter, so it has a feature and
 * an error of its own. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUP_SCATTERING_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_GROUP_SCATTERING_H

#include "spectral/gas/grouped_k/elements.h"
#include "spectral/gas/grouped_k/groups.h"
#include "spectral/gas/grouped_k/survey.h"

/* Adds to one feature of every element. */
void scattering_feature_fill(const struct elements *spectrum, const struct typical_states *states,
                             size_t index, struct features *points);

/* The relative error of what the particles of the typical states let through of a
 * blackbody's emission: the larger of those at the gas's and at the walls' temperature. */
double group_scattering_error(const struct elements *spectrum, const struct gas_survey *survey,
                              const struct groups *groups);

#endif
