/* The walls of a fine view. Patches, formulas and tables are sampled on its own faces. What is
 * solved for, or set by a host, is interpolated from the user's wall corners. */
#ifndef MOLRAD_RTE_FINE_WALLS_H
#define MOLRAD_RTE_FINE_WALLS_H

#include "rte/fine_view.h"

/* Sets the walls of the view's problem, and builds its space. */
bool fine_walls_create(struct fine_view *view, struct progress *progress, molrad_error *error);

/* The fine wall for one of the user's; NULL on the front and the back of a flat view. */
const struct wall *fine_walls_find(const struct fine_view *view, const struct wall *wall);

void fine_walls_update(const struct fine_view *view);

/* Fills the incident flux at the coarse wall points. */
void fine_walls_collect(const struct fine_view *view, double *incident_flux);

/* Sets the unresolved flux of the user's corners, from the incident flux at the user's wall points.
 * Each wall's net power, and each face's mean net flux, are then those of the fine solution. */
void fine_walls_report(const struct fine_view *view, const double *incident_flux);

/* Gives the user's wall corners, by their areas, the sum over each face of what the fine ones have.
 */
bool fine_walls_gather(const struct fine_view *view, const double *at_fine, double *at_user,
                       molrad_error *error);

#endif
