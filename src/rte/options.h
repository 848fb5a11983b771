/* How a problem is to be solved. */
#ifndef MOLRAD_RTE_OPTIONS_H
#define MOLRAD_RTE_OPTIONS_H

#include "base/progress.h"
#include "linalg/vectors.h"
#include "problem/problem.h"
#include "rte/ordinates/scheme.h"
#include "rte/quadrature/quadrature.h"

/* How discrete transfer scales the rays that leave the walls. */
enum correction { CORRECTION_GLOBAL, CORRECTION_LOCAL, CORRECTION_NONE };

enum stepping { STEPPING_ACCELERATED, STEPPING_CLASSIC };

/* By enum stepping; ends with NULL. */
extern const char *const stepping_names[];

/* Bytes. */
struct memory_plan {
  double beside, after; /* what the run takes while the method's job lasts, and once it is gone */
  double share; /* what is left of the run's, if others take memory at the same time; else 0 */
};

struct solver_options {
  const struct method *method;
  double tolerance;
  bool is_tolerance_given;
  double accuracy;     /* relative, that refinement is to reach; 0 for no refinement */
  size_t subdivisions; /* how often the size of a mesh's cells is halved for the solve */
  bool is_subdivision_given;
  size_t threads;
  enum simd simd;

  /* Every method sets these. */
  enum placement placement;
  int order;                    /* of accuracy in space */
  struct quadrature quadrature; /* fitted to the grid */

  /* Of discrete transfer. */
  enum correction correction;
  double path_bytes; /* that stored paths may take; negative leaves it to the memory available */
  const char *leak;  /* why gas and walls may disagree on the power; NULL for the usual reasons */

  /* Of discrete ordinates. */
  bool is_method_fixed; /* if not, the size of the problem decides between mol and sweep */
  bool is_stepping_given;
  enum stepping stepping;
  const struct scheme *scheme;

  size_t closure; /* of cvfem: its enum closure */

  /* For messages. */
  struct {
    struct origin method, scheme, correction;
  } blame;

  /* The run sets these. */
  struct progress *progress;
  struct ranks *ranks;     /* that share the gray gases, or NULL */
  struct workers *workers; /* that share the mesh, or NULL */
  struct memory_plan memory;

  /* Repeated solves may start beyond the last, by this many times the change that led to it. */
  bool may_extrapolate;
  double extrapolation;
};

#endif
