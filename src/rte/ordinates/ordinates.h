/* Discrete ordinates for all gray gases: packs of them are shared among workers, each of which
 * holds one pack at a time. */
#ifndef MOLRAD_RTE_ORDINATES_ORDINATES_H
#define MOLRAD_RTE_ORDINATES_ORDINATES_H

#include "rte/method.h"
#include "rte/ordinates/iteration.h"

extern const struct method method_mol, method_sweep;

struct worker {
  struct iteration iteration;
  void *iterator_state; /* NULL until there is something to iterate on */
  double *emission, *incident_flux;
  double *at_nodes; /* one gas's incident flux */
  struct solve_record record;
};

struct ordinates {
  struct arena *arena;
  const struct solver_options *options;
  const struct enclosure *enclosure;
  const struct iterator *iterator;
  struct transport_plan plan;
  struct diffusion_geometry diffusion; /* with scattering, like the shapes */
  struct site_shapes shapes;
  size_t gases, pack_count, packs_per_rank, worker_count;
  struct worker *workers;

  bool repeated;
  double spare_memory;       /* bytes, once the job and the rest of the run have theirs */
  struct warm_start *starts; /* of each pack; NULL if they are not kept */
  bool iterates;
  double *probe_spectra;
};

/* These three are those of struct method. */
bool ordinates_read_options(struct arena *arena, struct solver_options *options,
                            struct warnings *warnings, molrad_error *error);
void *ordinates_create(struct arena *arena, const struct solver_options *options,
                       const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                       molrad_error *error);
bool ordinates_still_suit(const void *ordinates);

/* Sets `iterates`, and makes what iterating takes. */
bool ordinates_prepare_iteration(struct ordinates *job, molrad_error *error);

#endif
