/* Converges the forward and the adjoint equations of one pack of gray gases, by the outer
 * iteration. A large case iterates on coarse directions, and sweeps its own only once. */
#ifndef MOLRAD_RTE_ADJOINT_PACK_SOLVER_H
#define MOLRAD_RTE_ADJOINT_PACK_SOLVER_H

#include "rte/adjoint/adjoint_plan.h"
#include "rte/ordinates/operator.h"
#include "rte/outer_iteration.h"

/* Its members point at each other, so it must not be moved. Threads share it. */
struct adjoint_operators {
  struct solver_options options;
  struct transport_operator forward, adjoint;
  const uint32_t *own_places; /* see struct adjoint_pack */
};

/* `is_in_gas` tells of the detector. */
bool adjoint_operators_create(struct arena *arena, const struct enclosure *enclosure,
                              const struct solver_options *options, bool is_in_gas,
                              struct adjoint_operators *operators, molrad_error *error);

/* It must not be moved. The arrays over wall points have a value for each gas. */
struct pack_solver {
  struct outer_iteration forward, adjoint;
  struct adjoint_pack pack; /* the caller sets its detector and its share */
  double *wall_sources;     /* and these: the adjoint intensity that each wall point emits */
  double *incident;         /* the adjoint's incident flux there */
  bool may_stay_coarse;     /* and this, if what is left to the ordinates is smooth or local */
  size_t most_sweeps;       /* of any pack's adjoint */
  bool has_failed;          /* to converge, in any pack */
};

bool pack_solver_create(struct arena *arena, const struct adjoint_operators *operators,
                        struct pack_solver *solver, molrad_error *error);

/* Clears the pack's derivatives. `emission` is work space over the gas's points. */
void pack_solver_load(struct pack_solver *solver, const struct gas_pack *pack, double *emission);

/* As far as the derivatives by κ and by the emissivity need it. For the second, it leaves the
 * incident flux in the forward transport. */
void pack_solver_solve_forward(struct pack_solver *solver, bool by_absorption, bool by_emissivity);

/* Adds to the pack's derivatives. `first_moments`, which may be NULL, are those of an intensity
 * that is scattered besides the ordinates' own. It overwrites the wall sources. */
void pack_solver_solve_adjoint(struct pack_solver *solver, const double *first_moments);

#endif
