/* Finer and coarser grids, directions and gray gases for a case, and what they would cost. */
#ifndef MOLRAD_RUN_REFINEMENT_H
#define MOLRAD_RUN_REFINEMENT_H

#include "run/run.h"

/* How many times finer each source of error is than in the first solve: along each axis, in each
 * angle, and in the number of gray gases. */
struct fineness {
  double of[ERROR_SOURCES];
};

#define AS_FIRST ((struct fineness){{1.0, 1.0, 1.0}})

struct refinement {
  const struct run *first;
  const struct geometry *geometry; /* as it is solved */
  const struct quadrature *quadrature;
  size_t gray_gases;           /* 0 if their number is fixed */
  bool is_free[ERROR_SOURCES]; /* it may be refined */
  bool keeps_own_axes;         /* those that the case sets */
  double seconds;              /* about, of the first solve on one core */
};

/* From a solved run, which must outlive it. Without an accuracy, what the case sets is kept. */
void refinement_create(const struct run *first, const struct results *results,
                       struct refinement *refinement);

/* Whether the grid has a coarser level. */
bool refinement_can_coarsen(const struct refinement *refinement);

/* The least step of a source that is at least `ratio`; 0 if it cannot be that much finer. */
double refinement_step(const struct refinement *refinement, struct fineness fineness,
                       enum error_source source, double ratio);

/* About, on one core. It comes from counts and not from a clock, so that runs repeat exactly. */
double refinement_seconds(const struct refinement *refinement, struct fineness fineness);

/* Leaves alone the members for the sources that are as in the first solve. */
bool refinement_resolution(struct arena *arena, const struct refinement *refinement,
                           struct fineness fineness, struct resolution *resolution,
                           molrad_error *error);

#endif
