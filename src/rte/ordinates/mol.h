/* The method of lines: dI/dt = sources - L I for every direction of a pack, as one system of ODEs
 * that CVODE integrates to its steady state. It takes the place of GMRES in the outer iteration. */
#ifndef MOLRAD_RTE_ORDINATES_MOL_H
#define MOLRAD_RTE_ORDINATES_MOL_H

#include "rte/outer_iteration.h"

/* With error-controlled steps, or with backward Euler steps that each reach the steady state. */
extern const struct iterator mol_classic, mol_accelerated;

/* Of one worker: the vectors that CVODE allocates but that never get values (see nvector.h). */
double mol_untouched_bytes(const struct transport_operator *op);

#endif
