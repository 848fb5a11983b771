/* The search for one pack's coupling, which is what mol and sweep differ in. Whichever finds it,
 * the results come from one last sweep with it, and that sweep's residual decides on convergence.
 */
#ifndef MOLRAD_RTE_ORDINATES_ITERATION_H
#define MOLRAD_RTE_ORDINATES_ITERATION_H

#include "linalg/recycled_space.h"
#include "rte/options.h"
#include "rte/ordinates/diffusion_correction.h"

enum { MAX_KRYLOV_SIZE = 40 };

struct iteration {
  struct transport transport;
  struct vector_form form; /* of a coupling */
  double tolerance;
  enum stepping stepping;

  struct by_gas floor; /* the least blackbody intensity of gas and walls; none is ever lower */
  double *coupling;    /* the best so far */
  double *residual;    /* what a sweep changes in it */
  struct diffusion_correction *correction; /* NULL without scattering */
  double *error; /* the residual, corrected by diffusion; else the same array */
  struct by_gas first_norm, norm, target; /* of the error */
  struct by_gas size;                     /* the coupling's norm */
  struct by_gas cold_share; /* after a warm start: first_norm over size, as a cold start found it */
  size_t sweeps, steps;

  /* Of repeated solves. */
  struct secants *kept; /* the pack's, from its earlier solves; NULL if it keeps none */
  struct secants fresh; /* from the Krylov space that is being built */
  double *step;
  double *tallies;           /* of each thread, as they were before a try to finish */
  bool is_tallied;           /* the last sweep is made */
  struct by_gas contraction; /* the share of the error that a plain step leaves, as last seen */
};

struct iterator {
  const char *name;

  /* About how many bytes one worker needs. */
  double (*size)(const struct transport_plan *plan, enum stepping stepping);
  /* Bytes that it maps besides, but never uses; NULL if there are none. */
  double (*untouched_size)(const struct transport_plan *plan, enum stepping stepping);

  void *(*create)(struct arena *arena, struct iteration *iteration, molrad_error *error);

  /* Improves iteration->coupling. False if it stopped short of the tolerance. */
  bool (*converge)(void *state);
};

extern const struct iterator mol_iterator, sweep_iterator;

/* How many couplings a Krylov space may hold: fewer if they are large. */
size_t iteration_krylov_size(const struct transport_plan *plan);

/* The stepping must be set. Only scattering needs the geometry and the shapes. */
bool iteration_create(struct arena *arena, const struct transport_plan *plan,
                      const struct diffusion_geometry *geometry, const struct site_shapes *shapes,
                      struct iteration *iteration, molrad_error *error);

/* What a pack's solve leaves for the next. */
struct warm_start {
  double *coupling;
  struct by_gas cold_share, contraction;
  struct secants secants;
  bool saved;
};

/* How many secants are worth keeping for each pack, if all warm starts may take these bytes. */
size_t iteration_secant_room(const struct transport_plan *plan, size_t packs, double bytes);

/* These make room for so many: in a worker, and in a pack's warm start. */
bool iteration_keep_secants(struct arena *arena, struct iteration *iteration, size_t room,
                            molrad_error *error);
bool warm_start_create(struct arena *arena, const struct iteration *iteration,
                       struct warm_start *start, molrad_error *error);

/* Whether a warm start's first residual, which sets the target, dwarfs the answer in any gas. It
 * does once a flame has gone out, and the target is then too lax. */
bool started_too_far(const struct vector_form *form, struct by_gas first_norm,
                     const double *answer);

/* Starts on the pack in the transport: from what was saved, or else from a coupling that is exact
 * if all is at one temperature. The floor must be set; `start` may be NULL. */
void iteration_start(struct iteration *iteration, struct warm_start *start);

/* Starts, and converges; and does so again if it started too far. False if it stopped
 * short of the tolerance. */
bool iteration_converge(struct iteration *iteration, const struct iterator *iterator, void *state,
                        struct warm_start *start);
void iteration_save(const struct iteration *iteration, struct warm_start *start);

/* The Krylov methods' operator, by one sweep: (1 - reflection ∘ sweep), with the secants on its
 * right and the diffusion correction on its left. Their right-hand side is `error`. */
void iteration_multiply(struct iteration *iteration, const double *vector, double *product);

/* Ends a Krylov space: turns its solution into a step of the coupling, in place. */
void iteration_find_step(struct iteration *iteration, double *solution);

/* For when a Krylov space fell short, as the secants may be to blame: this solve goes on without.
 * False if it had none. */
bool iteration_drop_secants(struct iteration *iteration);

/* Whether a plain step, which takes `error` itself for the solution, should reach the target. */
bool iteration_is_one_step_away(const struct iteration *iteration);

/* Sweeps with the coupling, and measures the residual. `intensities` is for PASS_SOLVE. */
void iteration_sweep(struct iteration *iteration, enum pass_kind kind, double *intensities);

/* The second half of that, for `residual` holding what a sweep makes of the coupling. */
void iteration_measure(struct iteration *iteration);

/* For an iteration that keeps secants: makes the last sweep, but takes its tallies back if it finds
 * more than this excess. Returns whether they stand. */
bool iteration_try_finish(struct iteration *iteration, double allowed_excess);

/* The last sweep, unless a try has stood. */
void iteration_finish(struct iteration *iteration);

/* The last sweep may find a residual this much above the one that the method reckoned with. */
#define RESIDUAL_SLACK 2.0

/* Walls whose moments depart less than this from 1 get no sweep of their own. */
#define NEGLIGIBLE_TILT 1e-3

/* All there is to do if nothing reflects: the last sweep, and for tilted walls, one before it. */
void iteration_solve_black(struct iteration *iteration);

/* The largest ratio of residual to target among the gases: converged at 1 or less. Infinite once
 * the job is cancelled. */
double iteration_excess(const struct iteration *iteration);

#endif
