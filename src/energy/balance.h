/* The residual of the energy balance: each gas or wall unknown's net loss at given temperatures. */
#ifndef MOLRAD_ENERGY_BALANCE_H
#define MOLRAD_ENERGY_BALANCE_H

#include "energy/bulk.h"
#include "energy/heat_model.h"
#include "rte/radiation_solver.h"

/* The floor of T in a linearisation, over the hottest T, so that T³ does not vanish. */
#define COLDEST_SHARE 1e-3

/* Clear gas that neither conducts nor flows has no temperature of its own. With this optical
 * thickness across the enclosure, it takes that of the radiation. */
#define TRACE_THICKNESS 1e-12

/* W, over the whole enclosure. */
struct heat_totals {
  double source, carried_out;
  double gas_residual, wall_residual; /* the sums of their residuals */
  double turnover;                    /* half the sum of the magnitudes of all heat flows */
  double driving;                     /* the sum of the heat sources' magnitudes */
  double emitted;
};

struct balance {
  /* The caller sets these. */
  struct enclosure *enclosure;
  struct radiation_solver *radiation_solver;
  struct radiation *radiation;
  double tolerance;
  struct observer observer;

  struct heat_model model;
  bool gas_frozen;   /* only the free corners are solved for */
  bool keeps_groups; /* the gas model may not regroup its gray gases */
  double fraction;   /* of the job that is done */
  size_t evaluations, sweeps, steps;

  /* Of the latest evaluation. */
  double *temperatures;
  double *losses;     /* W for the gas and W/m² for free corners; 0 for what is not solved for */
  double *absorption; /* 1/m: the Planck mean around each of the gas's unknowns */
  double *slopes;     /* W/(m² K): dq/dT of each wall corner's cooling */
  struct heat_totals totals;
  struct bulk_gas bulk;
  double hottest; /* K, anywhere, and at least 1 */

  double *work;
};

/* Leaves the start in `temperatures`. */
bool balance_create(struct arena *arena, struct balance *balance, struct warnings *warnings,
                    molrad_error *error);

/* Puts `temperatures` into the enclosure, and prepares its gas anew if they have strayed by more
 * than the slack; see enclosure_refresh. */
bool balance_impose(struct balance *balance, double slack, molrad_error *error);

/* Chooses the gas's groups as if no start had been given. It must precede balance_impose. */
bool balance_group_for_default_guess(struct balance *balance, molrad_error *error);

/* Solves for the radiation of the imposed temperatures, to the tolerance, and finds the losses. */
bool balance_evaluate(struct balance *balance, double tolerance, molrad_error *error);

static inline bool
is_solved_for(const struct balance *balance, size_t unknown)
{
  return unknown >= balance->model.gas_count ||
         !(balance->gas_frozen || is_fixed(&balance->model, unknown));
}

static inline bool
is_clear(const struct balance *balance, size_t vertex)
{
  return !(balance->absorption[vertex] >
           TRACE_THICKNESS / geometry_length(balance->model.space->geometry));
}

/* The temperature at which an unknown is linearised. */
static inline double
warm_temperature(const struct balance *balance, size_t unknown)
{
  return real_max(balance->temperatures[unknown], COLDEST_SHARE * balance->hottest);
}

#endif
