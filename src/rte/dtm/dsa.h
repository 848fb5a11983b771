/* Diffusion synthetic acceleration (rte/dsa.h) for unknowns at the faces and the vertices. */
#ifndef MOLRAD_RTE_DTM_DSA_H
#define MOLRAD_RTE_DTM_DSA_H

#include "rte/dtm/worker.h"

/* That of struct transport_operations. */
void dtm_accelerate(void *dtm_worker, double *residual);

#endif
