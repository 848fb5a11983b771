/* One sweep of a pack of gray gases through the control volumes, in all directions. */
#ifndef MOLRAD_RTE_CVFEM_SWEEP_H
#define MOLRAD_RTE_CVFEM_SWEEP_H

#include "base/progress.h"
#include "rte/cvfem/plan.h"

/* A face through which radiation leaves a control volume. */
struct outflow_face {
  const struct volume_face *face;
  double flow; /* m: along · area */
  double path; /* m, in the plane */
};

/* The work space of one thread. All but the last two arrays hold vectors. */
struct sweep_workspace {
  double *inflow, *intensity; /* at each vertex */
  double *moments;            /* Σ w Y I, for each vertex and harmonic */
  double *flux;               /* Σ w Ω I, for each vertex and axis */
  double *arriving;           /* Σ w Ω·A I, at each wall point */
  double *closures;           /* two for each exit */
  double *wall_outflow;       /* m, at each vertex */
  struct outflow_face *exits;
};

struct cvfem_sweep {
  const struct cvfem_plan *plan;
  struct progress *progress;
  struct sweep_workspace *workspaces;
  size_t thread_count;

  /* Of the pack, with a value for each gas. Its least blackbody intensity is subtracted. */
  double *absorption, *blackbody; /* at each vertex */
  double *wall_emission;          /* at each wall point */
  double *reflectivity;           /* there, for all gases */
  double *scattering_moments;     /* 1/m, for each vertex and degree of scattering, for all gases */

  /* Vectors, which each sweep fills. */
  double *extinction; /* at each vertex */
  double *sources;    /* for each vertex and harmonic: an intensity */
  double *gradients;  /* of the isotropic source, for each edge and axis */

  /* Of a sweep that emits, for each gas. */
  double *mean_intensity; /* at each vertex */
  double *flux;           /* for each vertex and axis */
  double *mean_arriving;  /* at each wall point: the incident flux over π */
};

struct cvfem_kernel {
  /* Maps the lagged unknowns to the next. Without `emits`, the map is linear. */
  void (*run)(const struct cvfem_sweep *sweep, bool emits, const double *lagged, double *next);
};

extern const struct cvfem_kernel EVERY_WIDTH(cvfem_kernel);

#endif
