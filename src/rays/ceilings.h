/* Likely upper bounds of a scattering coefficient that varies, block by block. Nothing is wrong if
 * one is too low; paths are only noisier. It is read-only, so threads can share it. */
#ifndef MOLRAD_RAYS_CEILINGS_H
#define MOLRAD_RAYS_CEILINGS_H

#include "domain/medium.h"

enum { CEILING_BLOCKS = 16 }; /* along each coordinate */

struct ceilings;

const struct ceilings *ceilings_create(struct arena *arena, const struct setting *scattering,
                                       const struct space *space, const struct medium *medium,
                                       molrad_error *error);

/* 1/m. It holds to a block's width on either side of the point. */
double ceiling_at(const struct ceilings *ceilings, const double *coordinates);

#endif
