/* Emission and diffuse reflection at gray walls. Let t be π over the quadrature's half moment
 * Σ w |Ω·n|, and Ī the mean intensity that arrives. A wall sends back t ε I_b + (1 - t ε) Ī, which
 * conserves energy and keeps equilibrium whichever way the wall faces. */
#ifndef MOLRAD_RTE_CVFEM_WALL_REFLECTION_H
#define MOLRAD_RTE_CVFEM_WALL_REFLECTION_H

#include "linalg/vectors.h"
#include "rte/cvfem/sweep.h"

/* Sets the plan's half moments and t. */
bool cvfem_measure_walls(struct arena *arena, struct cvfem_plan *plan, molrad_error *error);

/* Sets the reflectivity 1 - t ε, and turns a newly loaded ε I_b into t ε (I_b - min_blackbody). */
void cvfem_load_walls(const struct cvfem_sweep *sweep, const struct per_system *min_blackbody);

#endif
