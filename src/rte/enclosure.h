/* Everything that a method is given: the space, the medium in it, its gas, and the probes. */
#ifndef MOLRAD_RTE_ENCLOSURE_H
#define MOLRAD_RTE_ENCLOSURE_H

#include "io/case/observations.h"
#include "spectral/gas/grouped_k/departure.h"

/* Its members point at each other, so it must not be moved. */
struct enclosure {
  struct walls walls;
  struct grid grid; /* unused on a mesh */
  struct space space;
  struct medium medium;
  struct gas gas;
  struct gas_reference gas_reference; /* when the gas was last prepared */
  struct arena *gas_arena;
  size_t gas_preparations;
  bool is_balanced;           /* an energy balance has been solved in it */
  struct departure departure; /* of a cross-checked model */
  struct probe *probes;
  size_t probe_count;
  const struct observation *observations;
  size_t observation_count;
  struct files files;
};

/* Settings that name a file get their source. A mesh lives in the warnings' arena. */
bool enclosure_create(struct arena *arena, struct settings *settings, enum placement placement,
                      struct progress *progress, struct enclosure *enclosure,
                      struct warnings *warnings, molrad_error *error);

/* About how many bytes it holds. */
double enclosure_size(const struct enclosure *enclosure);

/* Follows a change of the medium's or the walls' states. The gas is prepared anew if its
 * composition has changed, or its temperatures by more than the share `slack`; with HUGE_VAL,
 * never. A model that groups has no use for the slack. It keeps its groups while they serve, and
 * without `may_regroup` in any case. After a failure the gas is as it was. */
bool enclosure_refresh(struct enclosure *enclosure, const struct settings *settings, double slack,
                       bool may_regroup, molrad_error *error);

/* Prepares the gas as if the enclosure had been created with its present states. */
bool enclosure_restart(struct enclosure *enclosure, const struct settings *settings,
                       molrad_error *error);

/* After temperatures were solved for or set: updates the probes and the points of comparisons. */
bool enclosure_update_probes(struct enclosure *enclosure, molrad_error *error);

/* Of what the gas model ignores, of states outside its range, and of a large error. */
bool enclosure_warn_of_gas(struct enclosure *enclosure, const struct settings *settings,
                           struct warnings *warnings, molrad_error *error);

#endif
