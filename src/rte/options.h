/* The `solver` keys of a case, with their defaults. */
#ifndef MOLRAD_RTE_OPTIONS_H
#define MOLRAD_RTE_OPTIONS_H

#include "energy/convection.h"
#include "rte/ordinates/iteration.h"

/* How discrete transfer scales the rays that leave the walls. */
enum correction { CORRECTION_GLOBAL, CORRECTION_LOCAL, CORRECTION_NONE };

/* Bytes. */
struct memory_plan {
  double beside, after; /* what the run takes while the method's job lasts, and once it is gone */
  double share;         /* the run's, if others take memory at the same time; else 0 */
};

struct solver_options {
  const struct settings *settings;
  const struct method *method;
  double tolerance;
  size_t threads;
  enum simd simd;
  enum convection_scheme convection;

  /* Every method sets these. */
  enum placement placement;
  int order;                    /* of accuracy in space */
  struct quadrature quadrature; /* fitted to the grid */

  /* Of discrete transfer. */
  enum correction correction;
  const char *leak; /* why gas and walls may disagree on the power; NULL for the usual reasons */

  /* Of discrete ordinates. */
  const struct iterator *iterator; /* NULL leaves it to the size of the problem */
  enum stepping stepping;
  const struct scheme *scheme;

  size_t closure; /* of cvfem: its enum closure */

  /* Not keys: the caller sets them. */
  struct progress *progress;
  struct ranks *ranks;
  struct memory_plan memory;
};

#endif
