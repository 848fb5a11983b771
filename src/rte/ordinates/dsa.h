/* Diffusion synthetic acceleration (rte/dsa.h) for the lagged unknowns of discrete ordinates. */
#ifndef MOLRAD_RTE_ORDINATES_DSA_H
#define MOLRAD_RTE_ORDINATES_DSA_H

#include "rte/dsa.h"
#include "rte/ordinates/cell_gradients.h"
#include "rte/ordinates/transport.h"

struct ordinates_dsa;

struct ordinates_dsa *ordinates_dsa_create(struct arena *arena, const struct dsa_geometry *geometry,
                                           const struct cell_gradients *shapes,
                                           const struct transport *transport, molrad_error *error);

/* For the pack in the transport, before it is committed. */
void ordinates_dsa_prepare(struct ordinates_dsa *dsa, const struct transport *transport,
                           const struct medium *medium);

/* Turns a residual into an estimate of the error, in the gases that scatter enough to need it. */
void ordinates_dsa_apply(struct ordinates_dsa *dsa, const struct transport *transport,
                         double *residual);

#endif
