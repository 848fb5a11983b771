/* A method that is set up for one enclosure, and maps its fields to div q and wall fluxes as often
 * as asked. Between solves the medium's states, the walls' states and the gas may change; the
 * geometry, sweep orders and buffers are kept. */
#ifndef MOLRAD_METHODS_RADIATOR_H
#define MOLRAD_METHODS_RADIATOR_H

#include "methods/methods.h"

struct radiator;

/* With `repeated`, each solve starts from the last. The options and the enclosure must outlive it.
 */
struct radiator *radiator_create(struct arena *arena, const struct solver_options *options,
                                 const struct enclosure *enclosure, bool repeated,
                                 struct warnings *warnings, molrad_error *error);

/* Overwrites the radiation, which radiation_create has made room for. The tolerance stands for
 * solver.tolerance. Not converging is no failure: the record tells. */
bool radiator_solve(struct radiator *radiator, double tolerance, struct progress *progress,
                    struct radiation *radiation, molrad_error *error);

/* 1, unless the number of gray gases has changed, or the gas has begun to scatter. */
size_t radiator_set_up_count(const struct radiator *radiator);

const struct solver_options *radiator_options(const struct radiator *radiator);

#endif
