/* The search for one pack's coupling, which is what mol and sweep differ in. Whichever finds it,
 * the results come from one last sweep with it, and that sweep's residual decides on convergence.
 */
#ifndef MOLRAD_SOLVE_ITERATION_H
#define MOLRAD_SOLVE_ITERATION_H

#include "solve/diffusion_correction.h"
#include "solve/vectors.h"

enum { MOST_KRYLOV_SIZE = 40 };

enum stepping { STEPPING_ACCELERATED, STEPPING_CLASSIC };

/* By enum stepping; ends with NULL. */
extern const char *const stepping_names[];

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

/* The stepping must be set. Only scattering needs the geometry. */
bool iteration_create(struct arena *arena, const struct transport_plan *plan,
                      const struct diffusion_geometry *geometry, struct iteration *iteration,
                      molrad_error *error);

/* Starts on the pack in the transport, from a coupling that is exact if all is at one temperature.
 * The floor must be set. */
void iteration_start(struct iteration *iteration);

/* What a pack's solve leaves for the next. */
struct warm_start {
  double *coupling;
  struct by_gas cold_share;
  bool saved;
};

void iteration_save(const struct iteration *iteration, struct warm_start *start);
void iteration_resume(struct iteration *iteration, const struct warm_start *start);

/* The Krylov methods' left preconditioner. */
void iteration_correct(const struct iteration *iteration, double *residual);

/* Sweeps with the coupling, and measures the residual. `intensities` is for PASS_SOLVE. */
void iteration_sweep(struct iteration *iteration, enum pass_kind kind, double *intensities);

/* Walls whose moments depart less than this from 1 get no sweep of their own. */
#define NEGLIGIBLE_TILT 1e-3

/* All there is to do if nothing reflects: the last sweep, and for tilted walls, one before it. */
void iteration_solve_black(struct iteration *iteration);

/* The largest ratio of residual to target among the gases: converged at 1 or less. Infinite once
 * the job is cancelled. */
double iteration_excess(const struct iteration *iteration);

#endif
