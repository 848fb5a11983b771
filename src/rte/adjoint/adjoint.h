/* The derivatives of one result by all temperatures, from one adjoint solve for each gray gas. */
#ifndef MOLRAD_RTE_ADJOINT_ADJOINT_H
#define MOLRAD_RTE_ADJOINT_ADJOINT_H

#include "rte/adjoint/detector.h"
#include "rte/options.h"

struct adjoint_request {
  const struct enclosure *enclosure;    /* with wall points at the corners */
  const struct solver_options *options; /* with the scheme `linear`, and no ranks */
  const struct detector *detector;
  bool may_use_rays;     /* for a probe's first flight; else the transpose is exact */
  bool wants_emissivity; /* the derivative by it */
};

struct adjoint_record {
  size_t directions, sweeps; /* the second of the gray gas that took the most */
  size_t rays;               /* 0 if the ordinates did all */
  bool converged;
};

/* In the result's unit, and per K. */
struct derivatives {
  double *by_gas;                  /* by the temperature at each point */
  double *by_wall, *by_emissivity; /* at each wall corner; the first with the emissivity held */
  struct adjoint_record record;
};

bool derivatives_create(struct arena *arena, const struct space *space,
                        struct derivatives *derivatives, molrad_error *error);

/* The derivatives live in the arena. A radiometer needs rays, and fails if they cannot serve. */
bool adjoint_solve(struct arena *arena, const struct adjoint_request *request,
                   struct derivatives *derivatives, molrad_error *error);

#endif
