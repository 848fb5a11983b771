/* Ladders of settings, each rung about 1.5 times as fine as the one before. */
#ifndef MOLRAD_RUN_REFINEMENT_H
#define MOLRAD_RUN_REFINEMENT_H

#include "run/run.h"

/* Rung 0 is what the case asks for, or gets by default. */
struct rungs {
  int of[ERROR_SOURCES];
};

struct ladders {
  size_t axes;
  bool is_plane;
  const struct shape *grid_shape; /* NULL on a mesh, which has no ladder */
  size_t cells[MAX_AXES];
  double grading[MAX_AXES];
  const double *own_points[MAX_AXES]; /* where the user gave them, else NULL */
  size_t polar, azimuthal;
  size_t gray_gases;      /* 0 if their number is fixed */
  bool gases_are_grouped; /* Monte Carlo then sees their error too */
  struct rungs lowest;
  double memory;                 /* bytes, the same on all ranks */
  bool exhausted[ERROR_SOURCES]; /* the next rung was found not to fit in it */
};

/* From a run at rung 0. */
bool ladders_create(struct arena *arena, const struct run *run, struct ladders *ladders,
                    molrad_error *error);

/* The keys that select the rungs. */
bool ladders_settings(struct arena *arena, const struct ladders *ladders, struct rungs rungs,
                      struct assignments *settings, molrad_error *error);

/* How many times the work grows on the next rung of one source; infinite if it has none. */
double ladders_growth(const struct ladders *ladders, struct rungs rungs, enum error_source source);

#endif
