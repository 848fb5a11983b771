/* An approximate inverse of the energy balance's Jacobian, in two stages.
 *
 * The first lets each unknown shed heat by its own emission, by conduction and by flow. The second
 * follows what that emission does elsewhere, by the diffusion approximation, as the gray
 * acceleration of Morel, Larsen and Matzen (1985) does. */
#ifndef MOLRAD_ENERGY_LINEARISATION_H
#define MOLRAD_ENERGY_LINEARISATION_H

#include "energy/balance.h"

struct linearisation;

struct linearisation *linearisation_create(struct arena *arena, const struct balance *balance,
                                           molrad_error *error);

/* About the balance's latest evaluation. `inertia` holds each unknown's heat capacity over the time
 * step, in the unit of its loss per K; NULL in a steady state. */
void linearisation_prepare(struct linearisation *self, const double *inertia);

/* Finds the rise in temperature that would add these losses. The arrays may be the same. */
void linearisation_solve(struct linearisation *self, const double *losses, double *rises);

#endif
