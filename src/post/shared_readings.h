/* The probes of a mesh that a host has divided. Each is read by the rank that is nearest to it. */
#ifndef MOLRAD_POST_SHARED_READINGS_H
#define MOLRAD_POST_SHARED_READINGS_H

#include "post/results.h"

/* Collective. Replaces the readings of this rank's probes by those of all. */
bool shared_readings_gather(struct arena *arena, const struct enclosure *enclosure,
                            const struct radiation *radiation, struct results *results,
                            molrad_error *error);

#endif
