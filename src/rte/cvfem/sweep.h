/* One sweep of a pack of gray gases through the control volumes, in all directions. */
#ifndef MOLRAD_RTE_CVFEM_SWEEP_H
#define MOLRAD_RTE_CVFEM_SWEEP_H

#include "base/progress.h"
#include "rte/cvfem/plan.h"

/* A face through which a fan leaves a control volume. */
struct exit {
  const struct volume_face *face;
  double flow; /* m: along · area */
  double path; /* m, in the plane */
};

/* What one thread needs for its share of the fans. All but the last two hold vectors. */
struct marcher {
  double *inflow, *intensity; /* at each vertex */
  double *moments;            /* Σ w Y I, for each vertex and harmonic */
  double *flux;               /* Σ w Ω I, for each vertex and axis */
  double *arriving;           /* Σ w Ω·A I, at each wall point */
  double *closures;           /* two for each exit */
  double *wall_outflow;       /* m, at each vertex */
  struct exit *exits;
};

struct march {
  const struct cvfem_plan *plan;
  struct progress *progress;
  struct marcher *marchers;
  size_t thread_count;

  /* Of the pack, with a value for each gas. Intensities are counted from its floor. */
  double *absorption, *blackbody; /* at each vertex */
  double *wall_emission;          /* at each wall point */
  double *reflectivity;           /* there, for all gases */
  double *strengths;              /* 1/m, for each vertex and degree of scattering, for all gases */

  /* Vectors, which each sweep fills. */
  double *extinction; /* at each vertex */
  double *sources;    /* for each vertex and harmonic: an intensity */
  double *gradients;  /* of the isotropic source, for each edge and axis */

  /* Of a sweep that emits, for each gas. */
  double *mean_intensity; /* at each vertex */
  double *flux;           /* for each vertex and axis */
  double *mean_arriving;  /* at each wall point: the incident flux over π */
};

struct march_kernel {
  /* Maps a coupling to the next. Without `emits`, the map is linear. */
  void (*run)(const struct march *march, bool emits, const double *coupling, double *next);
};

extern const struct march_kernel EVERY_WIDTH(march_kernel);

#endif
