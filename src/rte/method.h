/* What a method provides: it maps an enclosure's fields to div q and wall fluxes. methods/methods.c
 * lists them, and the stages after it see only a struct radiation_solver. */
#ifndef MOLRAD_RTE_METHOD_H
#define MOLRAD_RTE_METHOD_H

#include "rte/options.h"
#include "rte/radiation.h"

struct method {
  const char *name, *help;
  name_list *scheme_names, *scheme_help; /* the values of solver.scheme; NULL if it has none */
  enum convection_scheme convection;     /* the default of solver.convection */

  /* What it cannot do of a case, such as "run on a cylinder"; else NULL. NULL if it does all. */
  const char *(*lacks)(const struct settings *settings);

  /* Completes the options from the keys that differ by method, and warns of those it ignores. */
  bool (*read_options)(struct arena *arena, struct solver_options *options,
                       struct warnings *warnings, molrad_error *error);

  /* Sets up a job. With `repeated`, each of its solves is to start from the last. */
  void *(*create)(struct arena *arena, const struct solver_options *options,
                  const struct enclosure *enclosure, bool repeated, struct warnings *warnings,
                  molrad_error *error);

  /* False if the gas has changed so much that the job must be set up anew. */
  bool (*still_suits)(const void *job);

  /* For this rank's gray gases. */
  bool (*solve)(void *job, struct radiation *radiation, molrad_error *error);
};

#endif
