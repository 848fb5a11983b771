/* The diffusion estimate, applied to the coupling of discrete ordinates. */
#ifndef MOLRAD_RTE_ORDINATES_DIFFUSION_CORRECTION_H
#define MOLRAD_RTE_ORDINATES_DIFFUSION_CORRECTION_H

#include "rte/dsa.h"
#include "rte/ordinates/site_shapes.h"
#include "rte/ordinates/transport.h"

struct diffusion_correction;

/* About how many bytes one takes. */
double diffusion_correction_size(const struct transport_plan *plan);

struct diffusion_correction *diffusion_correction_create(struct arena *arena,
                                                         const struct diffusion_geometry *geometry,
                                                         const struct site_shapes *shapes,
                                                         const struct transport *transport,
                                                         molrad_error *error);

/* For the pack in the transport, before it is committed. */
void diffusion_correction_prepare(struct diffusion_correction *correction,
                                  const struct medium *medium);

/* Turns a residual of the coupling into an estimate of the error. Gases that scatter little are
 * left as they are. */
void diffusion_correction_apply(struct diffusion_correction *correction, double *residual);

#endif
