/* What a method gives to the loop over gray gases (gas_loop.h) and to the outer iteration
 * (outer_iteration.h).
 *
 * A pack is a few gray gases that are solved together, one in each lane of a vector. Its lagged
 * unknowns x are all that a sweep must take from the sweep before, such as the intensities that
 * leave the walls and the moments that are scattered. A sweep maps x to new values F(x), and the
 * solution is the fixed point x = F(x). Only the method knows what each element of x stands for. */
#ifndef MOLRAD_RTE_TRANSPORT_OPERATOR_H
#define MOLRAD_RTE_TRANSPORT_OPERATOR_H

#include "linalg/vectors.h"
#include "rte/options.h"
#include "rte/radiation.h"

enum sweep_kind {
  SWEEP_LINEAR, /* F'x: nothing emits, and the derivative is taken at the latest full sweep */
  SWEEP_FULL,   /* F(x) */
  SWEEP_FINAL,  /* F(x), and the results are kept for `tally` */
};

/* Of a pack that iterates, for the progress bar. */
enum { USUAL_SWEEPS = 12, USUAL_LOOSE_SWEEPS = 3 };

struct transport_operator;

/* A worker holds one pack at a time. Workers run side by side, and only read their operator. */
struct transport_operations {
  /* Before each solve, follows the states of walls and medium, and sets `fixed_sweep_count`. May
   * be NULL. */
  bool (*update)(struct transport_operator *op, molrad_error *error);

  /* Large arrays must come from arena_reserve, since a dry run of this counts the memory. */
  void *(*create_worker)(struct arena *arena, const struct transport_operator *op,
                         molrad_error *error);

  /* Before a worker's first pack of a solve. May be NULL. */
  void (*begin)(void *worker);

  /* Evaluates the pack, and adds what it emits at each vertex to `emission`, in W/m³. */
  void (*load)(void *worker, const struct gas_pack *pack, double *emission);

  /* The first guess, which must be exact if gas and walls have one temperature. */
  void (*guess)(const void *worker, double *lagged);

  /* Returns whether it has kept the results, which a full sweep may do as well. In repeated solves
   * more sweeps may follow a final one, and its results are then discarded. */
  bool (*sweep)(void *worker, enum sweep_kind kind, const double *lagged, double *next);

  /* The preconditioner: turns a residual F(x) - x into an estimate of the error of x. It is linear,
   * and is called only if the medium scatters or there is a narrow gap. */
  void (*accelerate)(void *worker, double *residual);

  /* Adds the pack's div q, incident radiation and flux to `sums`, unless `collect` does that later.
   * Returns the incident flux in W/m², for each wall point and gas. */
  const double *(*tally)(void *worker, struct radiation *sums);

  /* For a method that sums those fields in a layout of its own, else NULL: stores the total of all
   * workers in `radiation`. */
  void (*collect)(void *const *workers, size_t count, struct radiation *radiation);
};

struct transport_operator {
  /* The method is given these. */
  const struct solver_options *options;
  const struct enclosure *enclosure;
  bool repeated; /* each solve starts from the last */
  bool scatters, is_very_thick;
  size_t gas_count, scattering_degree;

  /* It sets the rest. */
  const struct transport_operations *operations;
  void *plan;                      /* what its workers share */
  const struct iterator *iterator; /* NULL for sweeps with GMRES */
  struct vector_form lagged;       /* also the width of a pack, and the threads that share one */
  size_t worker_count;
  size_t fixed_sweep_count; /* that solve a pack if nothing reflects or scatters; else 0 */
  bool has_narrow_gap;      /* between coupled patches, which `accelerate` corrects for */
  double tolerance;  /* a loose one, if its iterator has that in place of the options'; else 0 */
  bool is_nonlinear; /* F is not affine */
  double intensity_count;     /* that a sweep computes, as a measure of its cost */
  double work_per_sweep;      /* as it is reported to progress_advance */
  double spare_bytes;         /* left for warm starts, once the whole run has its memory */
  struct solve_record record; /* the names and the number of directions */
};

static inline bool
operator_accelerates(const struct transport_operator *op)
{
  return op->scatters || op->has_narrow_gap;
}

#endif
