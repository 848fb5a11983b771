/* Emission and diffuse reflection at walls, on grids and meshes alike. With H the incident flux,
 * the intensity that leaves a wall is I = ε I_b + (1 - ε - τ) H/π + τ H'/π, where H' reaches a
 * window from behind. On a grid, the sweep adds the specular part, which is left out here. On a
 * mesh, it adds only the departure from this mean; see mesh/directional_walls.h.
 *
 * On a wall that is not normal to an axis, the quadrature's half moment Σ w |Ω·n| is not π but m π.
 * There H is divided by m, and the wall acts with the emissivity ε/m. It then stays in equilibrium
 * with an isothermal gas, conserves energy, and gains ε (H - σT⁴). */
#ifndef MOLRAD_RTE_ORDINATES_WALL_REFLECTION_H
#define MOLRAD_RTE_ORDINATES_WALL_REFLECTION_H

#include "rte/ordinates/transport.h"
#include "spectral/gray_gases.h"

/* Sets wall_reflectivity and the arrays after it. They are 0 on symmetry planes. Only walls with
 * optics need the pack. */
void walls_find_reflectivity(struct transport *transport, const struct gas_pack *pack);

/* Divides a newly loaded wall_emission by m. */
void walls_scale_emission(struct transport *transport);

/* After a pass, sums the incident flux into the first thread's array, and stores the intensities
 * that leave the walls in the new lagged unknowns. */
void walls_reflect(struct transport *transport, const struct pass *pass);

/* On a tilted black wall, the correction for m causes a small numerical reflection. This lets such
 * walls absorb what the last sweep has left unreflected, so that energy is conserved without
 * iterating. */
void walls_absorb_residual(struct transport *transport, const double *lagged, const double *next);

#endif
