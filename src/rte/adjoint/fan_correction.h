/* Few rays of a fan cross a small cell or meet a small face, so their weights there are mostly
 * chance. A ratio estimator mends that: the weights are scaled to give the exact
 * geometric factor, and the rays decide only the mean transmissivity and intensity. Where too few
 * pass for that, more are aimed. */
#ifndef MOLRAD_RTE_ADJOINT_FAN_CORRECTION_H
#define MOLRAD_RTE_ADJOINT_FAN_CORRECTION_H

#include "rte/adjoint/fan_tracer.h"

/* Each element gets one ray, and more while the aimed ones have fewer than `segments`. */
bool fan_correct(struct fan_tracer *tracer, double segments, struct progress *progress);

#endif
