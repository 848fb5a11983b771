/* Absorption and scattering by a homogeneous sphere (Mie 1908). */
#ifndef MOLRAD_SPECTRAL_PARTICLES_MIE_H
#define MOLRAD_SPECTRAL_PARTICLES_MIE_H

#include "base/arena.h"

/* m = n + ik, where k ≥ 0 absorbs. */
struct refractive_index {
  double n, k;
};

/* Cross-sections over the sphere's projected area. */
struct efficiencies {
  double absorption, scattering;
  double forward; /* the scattering efficiency times the asymmetry g */
};

/* Work space, for size parameters up to a limit. */
struct mie_series {
  double (*derivatives)[2];
};

bool mie_series_create(struct arena *arena, double max_size, struct mie_series *series,
                       molrad_error *error);

/* `size` is the size parameter x = πd/λ. */
struct efficiencies mie_efficiencies(const struct mie_series *series, struct refractive_index index,
                                     double size);

#endif
