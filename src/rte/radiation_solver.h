/* A method that is set up for one enclosure, and maps its fields to div q and wall fluxes as often
 * as asked. Between solves the medium's states, the walls' states and the gas may change; the
 * geometry, sweep orders and buffers are kept. */
#ifndef MOLRAD_RTE_RADIATION_SOLVER_H
#define MOLRAD_RTE_RADIATION_SOLVER_H

#include "mesh/extrusion.h"
#include "rte/methods.h"

struct radiation_solver;

/* How a mesh that is one cell thick is solved while its fields are two-dimensional. */
struct flat_plan {
  const struct extrusion *extrusion; /* NULL for any other geometry */
  struct walls walls;                /* of its flat mesh */
  struct solver_options options;
};

/* With `repeated`, each solve starts from the last. The options and the enclosure must outlive it.
 */
struct radiation_solver *radiation_solver_create(struct arena *arena,
                                                 const struct solver_options *options,
                                                 const struct flat_plan *flat,
                                                 const struct enclosure *enclosure, bool repeated,
                                                 struct warnings *warnings, molrad_error *error);

/* Overwrites the radiation, which comes from radiation_create. The tolerance stands for
 * solver.tolerance. Not converging is no failure: the record tells. */
bool radiation_solver_solve(struct radiation_solver *solver, double tolerance,
                            struct progress *progress, struct radiation *radiation,
                            molrad_error *error);

/* For later solves, if the options may extrapolate. */
void radiation_solver_extrapolate(struct radiation_solver *solver, double extrapolation);

/* 1, unless the number of gray gases has changed, or the gas has begun to scatter. */
size_t radiation_solver_set_up_count(const struct radiation_solver *solver);

const struct solver_options *radiation_solver_options(const struct radiation_solver *solver);

#endif
