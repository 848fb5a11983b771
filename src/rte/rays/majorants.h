/* Likely upper bounds of a scattering coefficient that varies, block by block. Nothing is wrong if
 * one is too low; paths are only noisier. It is read-only, so threads can share it. */
#ifndef MOLRAD_RTE_RAYS_MAJORANTS_H
#define MOLRAD_RTE_RAYS_MAJORANTS_H

#include "problem/medium.h"

enum { MAJORANT_BLOCKS = 16 }; /* along each coordinate */

struct majorants;

const struct majorants *majorants_create(struct arena *arena, const struct field *scattering,
                                         const struct space *space, const struct medium *medium,
                                         molrad_error *error);

/* 1/m. It holds to a block's width on either side of the point. */
double majorant_at(const struct majorants *majorants, const double *coordinates);

#endif
