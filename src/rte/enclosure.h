/* A problem made discrete, as a method is given it: the wall faces, the states of the gas, and
 * the gray gases. */
#ifndef MOLRAD_RTE_ENCLOSURE_H
#define MOLRAD_RTE_ENCLOSURE_H

#include "spectral/gray_gases.h"

/* Its members point at each other, so it must not be moved. */
struct enclosure {
  const struct problem *problem;
  struct space space;
  struct medium medium;
  struct gas gas;
  struct gas_reference gas_reference; /* when the gas was last prepared */
  struct arena *medium_arena, *gas_arena;
  size_t gas_preparations;
  bool is_balanced;     /* an energy balance has been solved in it */
  struct probe *probes; /* the problem's, or those that a check picks */
  size_t probe_count;
};

/* The problem must outlive it. So must `like`, which is NULL or lends its gray gases; those can
 * then not be refreshed. */
bool enclosure_create(struct arena *arena, const struct problem *problem,
                      const struct enclosure *like, enum placement placement,
                      struct progress *progress, struct enclosure *enclosure, molrad_error *error);

/* Takes the whole medium from the problem again, at the points that its fields call for. The arena
 * is that of enclosure_create. */
bool enclosure_load_medium(struct arena *arena, struct enclosure *enclosure, molrad_error *error);

/* W/m²: σT⁴ of the lowest temperature of the gas and the surfaces. No incident flux is less. */
double enclosure_least_flux(const struct enclosure *enclosure);

/* Sets the stencils of the probes that are in the gas. */
void enclosure_place_probes(const struct enclosure *enclosure, struct probe *probes, size_t count);

/* Follows a change of the medium's or the walls' states. The gas is prepared anew if its
 * composition has changed, or its temperatures by more than the share `slack`; with HUGE_VAL,
 * never. A model that groups has no use for the slack. It keeps its groups while they serve, and
 * without `may_regroup` in any case. After a failure the gas is as it was. */
bool enclosure_refresh(struct enclosure *enclosure, double slack, bool may_regroup,
                       molrad_error *error);

/* Prepares the gas as if the enclosure had been created with its present states. */
bool enclosure_restart(struct enclosure *enclosure, molrad_error *error);

/* After temperatures were solved for or set: updates the probes and the points of comparisons. */
bool enclosure_update_probes(const struct enclosure *enclosure, molrad_error *error);

#endif
