/* Discrete ordinates for all gray gases: packs of them are shared among workers, each of which
 * holds one pack at a time. */
#ifndef MOLRAD_SOLVE_ORDINATES_H
#define MOLRAD_SOLVE_ORDINATES_H

#include "solve/options.h"
#include "solve/radiation.h"

/* The radiation lives in the arena. Not converging is no failure: the record tells. */
bool ordinates_solve(struct arena *arena, const struct solver_options *options,
                     const struct enclosure *enclosure, struct radiation *radiation,
                     struct warnings *warnings, molrad_error *error);

#endif
