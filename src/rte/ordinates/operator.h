/* Discrete ordinates as a transport operator. */
#ifndef MOLRAD_RTE_ORDINATES_OPERATOR_H
#define MOLRAD_RTE_ORDINATES_OPERATOR_H

#include "rte/ordinates/dsa.h"
#include "rte/ordinates/narrow_gaps.h"
#include "rte/transport_operator.h"

/* Black walls reflect a little where their half moment is not 1. If it is off by more than this,
 * they get a second sweep. */
#define NEGLIGIBLE_MOMENT_ERROR 1e-3

/* The operator's `plan`. */
struct ordinates {
  struct transport_plan plan;
  struct transport_plan *coarse; /* with fewer directions, for increments.h; may be NULL */
  struct dsa_geometry diffusion; /* only with scattering, like the gradients */
  struct cell_gradients gradients;
};

struct ordinates_worker {
  const struct transport_operator *op;
  struct transport transport;
  struct ordinates_dsa *dsa; /* NULL without scattering */
  struct gap_corrector gaps;

  /* A final sweep adds straight to the tallies. It may have to be undone. */
  double *saved_tallies; /* of each thread, from before that sweep; NULL if none is ever undone */
  bool can_undo;
};

extern const struct transport_operations ordinates_operations;

/* As the set_up of struct method, for any use of the plan. */
bool ordinates_set_up(struct arena *arena, struct transport_operator *op, enum plan_use use,
                      struct warnings *warnings, molrad_error *error);

/* The operator's fixed_sweep_count, for the present states of the walls. */
size_t ordinates_fixed_sweep_count(const struct transport_operator *op);

#endif
