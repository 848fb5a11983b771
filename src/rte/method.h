/* A method of solving the radiative transfer equation. methods.c lists them, and the stages after
 * it see only a struct radiation_solver. */
#ifndef MOLRAD_RTE_METHOD_H
#define MOLRAD_RTE_METHOD_H

#include "rte/transport_operator.h"

struct method {
  const char *name, *help;
  name_list *scheme_names, *scheme_help; /* the values of solver.scheme; NULL if it has none */

  /* What it cannot do of a case, such as "run on a cylinder"; else NULL. NULL if it does all. */
  const char *(*lacks)(const struct problem *problem);

  /* Completes the operator, and checks that its workers will fit in memory. */
  bool (*set_up)(struct arena *arena, struct transport_operator *op, struct warnings *warnings,
                 molrad_error *error);
};

#endif
