/* The outer iteration, for every method: it finds a pack's lagged unknowns x = F(x).
 *
 * By default that is done by GMRES on (1 - F') δx = F(x) - x, with diffusion synthetic acceleration
 * as a left preconditioner. In repeated solves, a recycled Krylov space is a right preconditioner.
 * If F is not affine, each cycle of GMRES is a step of Newton's method.
 *
 * A gray gas has converged when the Euclidean norm of its preconditioned residual has fallen to
 * solver.tolerance times that of the first guess. The results come from a final sweep with the x
 * that was found, and the residual of that sweep is the one reported. */
#ifndef MOLRAD_RTE_OUTER_ITERATION_H
#define MOLRAD_RTE_OUTER_ITERATION_H

#include "linalg/batched_gmres.h"
#include "linalg/recycled_space.h"
#include "rte/transport_operator.h"

struct outer_iteration {
  const struct transport_operator *op;
  void *worker; /* the method's */
  void *solver; /* the iterator's state; NULL until there is something to iterate on */

  double *lagged;   /* x */
  double *residual; /* F(x) - x */
  double *error;    /* the preconditioned residual; without scattering, the same array */
  struct per_system first_norm, norm, target; /* of the error */
  struct per_system lagged_norm;              /* of F(x) */
  struct per_system cold_ratio; /* first_norm over lagged_norm, as an earlier cold start found it */
  size_t sweeps, steps;
  bool has_results; /* the worker holds those of the present x */

  /* Of repeated solves. */
  bool is_warm;                /* x started from an earlier solve */
  struct recycled_space *kept; /* from the pack's earlier solves; NULL if it keeps none */
  struct recycled_space fresh; /* from the Krylov space that is being built */
  double *step;
  struct per_system
      contraction; /* the share of the error that a Richardson step leaves, as last seen */
};

/* A way to converge the lagged unknowns. The method of lines has its own. */
struct iterator {
  void *(*create)(struct arena *arena, struct outer_iteration *iteration, molrad_error *error);

  /* Improves iteration->lagged. False if it stopped short of the tolerance. */
  bool (*converge)(struct outer_iteration *iteration);
};

/* What a pack's solve leaves for the next. */
struct warm_start {
  double *lagged;
  double *change; /* since the solve before; NULL unless the options may extrapolate */
  struct per_system cold_ratio, contraction;
  struct recycled_space recycled;
  bool saved;
};

/* Creates the method's worker too. The iteration must not be moved afterwards. */
bool iteration_create(struct arena *arena, const struct transport_operator *op,
                      struct outer_iteration *iteration, molrad_error *error);

/* Needed unless the operator has a fixed number of sweeps. */
bool iteration_create_solver(struct arena *arena, struct outer_iteration *iteration,
                             molrad_error *error);

/* How many Krylov vectors are worth recycling for each pack, if all may take these bytes. */
size_t recycling_capacity(const struct transport_operator *op, size_t packs, double bytes);

bool iteration_enable_recycling(struct arena *arena, struct outer_iteration *iteration,
                                size_t capacity, molrad_error *error);
bool warm_start_create(struct arena *arena, const struct outer_iteration *iteration,
                       struct warm_start *start, molrad_error *error);

/* Solves the pack that the worker has loaded, and leaves it ready to tally. `start` may be NULL.
 * The record has the counts, the residual and whether it converged. */
struct solve_record iteration_solve(struct outer_iteration *iteration, struct warm_start *start);

/* The rest is for iterators. This one sweeps with x, and measures the residual. */
void iteration_sweep(struct outer_iteration *iteration, enum sweep_kind kind);

/* Only measures it, once `residual` holds F(x). */
void iteration_measure(struct outer_iteration *iteration);

/* The largest ratio of norm to target among the gases: 1 or less once they have converged, and
 * infinite once the job is cancelled. */
double iteration_excess(const struct outer_iteration *iteration);

/* The product with 1 - F' and both preconditioners, by one sweep. The right-hand side that goes
 * with it is `error`. False once the job is cancelled. */
bool iteration_multiply(void *outer_iteration, const double *vector, double *product);

/* Ends a cycle of GMRES: turns its solution into δx in place, and recycles its Krylov space. */
void iteration_find_step(struct outer_iteration *iteration, double *solution);

/* If the residual is still too large, the recycled space may be out of date, so this solve goes on
 * without it. Returns whether there was one to drop. */
bool iteration_drop_stale_space(struct outer_iteration *iteration);

/* Whether one Richardson step, which takes `error` itself for the solution, should converge. */
bool iteration_is_one_step_away(const struct outer_iteration *iteration);

#endif
