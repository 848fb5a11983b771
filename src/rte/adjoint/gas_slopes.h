/* How a pack of gray gases changes with the temperatures. The gas is held as it was prepared, and
 * central differences of its own evaluation serve for every model. */
#ifndef MOLRAD_RTE_ADJOINT_GAS_SLOPES_H
#define MOLRAD_RTE_ADJOINT_GAS_SLOPES_H

#include "rte/enclosure.h"
#include "rte/gas_pack.h"

/* An enclosure with black walls, in which each corner is a wall point. Threads share it. */
struct varied_enclosure {
  const struct enclosure *given;
  struct space space;
  struct medium media[2]; /* a little colder, and a little warmer */
  struct space walls[2];  /* likewise, without points of the gas */
};

bool varied_enclosure_create(struct arena *arena, const struct enclosure *enclosure,
                             struct varied_enclosure *varied, molrad_error *error);

/* The arrays have `width` values at each point or wall corner. Slopes are per K. */
struct gas_slopes {
  size_t width, threads;
  double *absorption, *absorption_slope, *source_slope;
  double *blackbody; /* W/(m² sr): the gas's share of a wall's */
  double *wall_slope,
      *gas_slope; /* of that, by the wall's temperature and by the gas's beside it */
  bool absorption_varies;
  double *work, *emission;
};

/* The width and the threads must be set. */
bool gas_slopes_create(struct arena *arena, const struct space *space, struct gas_slopes *slopes,
                       molrad_error *error);

void gas_slopes_find(const struct varied_enclosure *varied, const struct gas_pack *pack,
                     struct gas_slopes *slopes);

#endif
