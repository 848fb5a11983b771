/* The results at points: probes, and the user's own values. */
#ifndef MOLRAD_POST_READINGS_H
#define MOLRAD_POST_READINGS_H

#include "post/results.h"

/* The incident flux at each of the space's wall nodes. */
const double *incident_at_wall_nodes(struct arena *arena, const struct space *space,
                                     const struct radiation *radiation, molrad_error *error);

/* Without its name. A radiometer is left at 0. */
struct probe_reading probe_read(const struct space *space, const struct probe *probe,
                                const struct radiation *radiation, const double *incident_at_nodes);

/* Fills the results' probes and comparisons, after results_create. */
bool readings_create(struct arena *arena, const struct enclosure *enclosure,
                     const struct radiation *radiation, struct results *results,
                     molrad_error *error);

#endif
