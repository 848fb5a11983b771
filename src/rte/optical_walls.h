/* What the walls that have optics emit, absorb and pass on, for a pack of `width` gray gases. The
 * arrays have that many values at each wall point. */
#ifndef MOLRAD_RTE_OPTICAL_WALLS_H
#define MOLRAD_RTE_OPTICAL_WALLS_H

#include "linalg/vectors.h"
#include "rte/radiation.h"

/* Adds their emission, and what enters from the surroundings, in W/(m² sr). Lowers each gas's least
 * blackbody intensity to theirs. */
void optical_walls_emit(const struct enclosure *enclosure, const struct gas_pack *pack,
                        size_t width, double *emission, struct per_system *min_blackbody);

/* Adds to the spectral and the transmitted fluxes. */
void optical_walls_tally(const struct enclosure *enclosure, const struct gas_pack *pack,
                         size_t width, const double *incident, struct radiation *sums);

static inline struct gray_surface
corner_surface(const struct wall_corner *corner, const struct gas_pack *pack, size_t lane)
{
  return gray_surface_of(corner->optics, corner->state.emissivity,
                         corner->optics ? gas_material_means(pack->gas, pack->first + lane) : NULL);
}

#endif
