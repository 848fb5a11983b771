/* The energy balance of the gas and the walls: what each unknown loses at given temperatures. */
#ifndef MOLRAD_ENERGY_BALANCE_H
#define MOLRAD_ENERGY_BALANCE_H

#include "energy/bulk.h"
#include "energy/heat_model.h"
#include "rte/radiation_solver.h"

/* Of the hottest temperature: none is taken to be lower where its powers must not vanish. */
#define COLDEST_SHARE 1e-3

/* Clear gas that neither conducts nor flows has no temperature of its own. With this optical
 * thickness across the enclosure, it takes that of the radiation. */
#define TRACE_THICKNESS 1e-12

/* W, over the whole enclosure. */
struct heat_totals {
  double source, carried_out;
  double gas_lacks, walls_lack; /* the sums of their unknowns' losses */
  double turnover;              /* half of all that sources, flow and walls give and take */
  double driving;               /* all that sources and sinks give and take */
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
  bool gas_frozen;   /* only the free corners are sought */
  bool keeps_groups; /* of the gas model, however the temperatures move */
  double fraction;   /* of the job that is done */
  size_t evaluations, sweeps, steps;

  /* Of the latest evaluation. */
  double *temperatures;
  double *losses;     /* W for the gas and W/m² for free corners; 0 for what is held or frozen */
  double *absorption; /* 1/m: the Planck mean around each of the gas's unknowns */
  double *slopes;     /* W/(m² K): of what each wall corner passes on */
  struct heat_totals totals;
  struct bulk bulk;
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
bool balance_group_for_usual_start(struct balance *balance, molrad_error *error);

/* Solves for the radiation of the imposed temperatures, to the tolerance, and finds the losses. */
bool balance_evaluate(struct balance *balance, double tolerance, molrad_error *error);

static inline bool
is_sought(const struct balance *balance, size_t unknown)
{
  return unknown >= balance->model.gas_count ||
         !(balance->gas_frozen || is_held(&balance->model, unknown));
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
