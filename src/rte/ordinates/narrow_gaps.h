/* The preconditioner for a narrow gap between two parallel symmetry planes or periodic sides.
 *
 * A sweep carries radiation across the gap only once, while a ray crosses it many times before it
 * is absorbed. The slow part of the error is therefore uniform across the gap, and the same in a
 * direction and its mirror image. It obeys the transport equation without streaming across the gap,
 *
 *   Ω_∥·∇e + β e = |Ω·n| r / h,
 *
 * where h is the gap's width, and r the residual at its sides, averaged over those directions. One
 * sweep solves that. What it brings to the walls, to other patches and to the scattering moments is
 * added to their residuals. In a second gap, nothing streams across either. */
#ifndef MOLRAD_RTE_ORDINATES_NARROW_GAPS_H
#define MOLRAD_RTE_ORDINATES_NARROW_GAPS_H

#include "linalg/vectors.h"
#include "rte/ordinates/transport.h"

/* m: a gap up to this width is narrow. */
double narrow_gap_limit(const struct space *space);

/* The factor on the streaming across a gap. It is not 0, so that clear gas has a solution. */
double narrow_gap_streaming(const struct space *space, double width);

/* A worker's lagged vectors. */
struct gap_corrector {
  double *zeros, *correction;
  double *at_gaps;  /* the error at the gaps' sides */
  double *incident; /* that of the last real sweep */
};

bool gap_corrector_create(struct arena *arena, const struct transport_plan *plan,
                          const struct vector_form *lagged, struct gap_corrector *corrector,
                          molrad_error *error);

/* Turns a residual into the error at the gaps' sides, which it keeps, and the residual that is left
 * elsewhere. */
void gap_corrector_apply(struct gap_corrector *corrector, struct transport *transport,
                         double *residual);

#endif
