/* A thermal baffle has one temperature for its two faces, and so one energy balance. Its free
 * corners at a point share an unknown. Where the gas conducts, the vertices on its two sides are
 * kept equal, and only the sum of their residuals must vanish. */
#ifndef MOLRAD_ENERGY_BAFFLES_H
#define MOLRAD_ENERGY_BAFFLES_H

#include "energy/heat_model.h"

/* Joins the corners, which must have their roles. */
bool baffles_join(struct arena *arena, struct heat_model *model, molrad_error *error);

/* Replaces the values of the vertices at each point by their mean. */
void baffles_average(const struct heat_model *model, double *values);

/* Shares each point's summed loss, in W, among its vertices. What that moves from one side to the
 * other is added to the corners' conducted flux. */
void baffles_share_losses(const struct heat_model *model, double *losses);

#endif
