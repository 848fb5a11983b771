/* The last touches to a solve's fields at the vertices. */
#ifndef MOLRAD_POST_VERTEX_FIELDS_H
#define MOLRAD_POST_VERTEX_FIELDS_H

#include "rte/radiation.h"

/* Beside a hot patch, a scheme's point values can dip below zero, so the incident radiation is
 * clipped there. The walls' undershoots go too, unless an energy balance has used them. At a wall's
 * vertex, the flux vector's normal part becomes the wall's net flux, which is more accurate than a
 * cell's. */
bool radiation_finish(const struct enclosure *enclosure, struct radiation *radiation,
                      molrad_error *error);

/* Means around the vertices of a radiation in cells. */
bool radiation_at_vertices(struct arena *arena, const struct space *space,
                           const struct radiation *radiation, struct radiation *means,
                           molrad_error *error);

#endif
