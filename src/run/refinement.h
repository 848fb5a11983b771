/* The levels of the grid, the directions and the gray gases, each about 1.5 times as fine as the
 * one before. */
#ifndef MOLRAD_RUN_REFINEMENT_H
#define MOLRAD_RUN_REFINEMENT_H

#include "run/run.h"

/* Level 0 is what the case asks for, or gets by default. */
struct levels {
  int of[ERROR_SOURCES];
};

struct refinement {
  size_t axes;
  bool is_plane;
  bool has_grid; /* a mesh is not refined */
  struct grid_axis grid[MAX_AXES];
  size_t polar, azimuthal, azimuth_step;
  double grid_scale;      /* of its automatic axes */
  size_t gray_gases;      /* 0 if their number is fixed */
  bool gases_are_grouped; /* Monte Carlo then sees their error too */
  struct levels lowest;
  double memory;                 /* bytes, the same on all ranks */
  bool exhausted[ERROR_SOURCES]; /* the next level was found not to fit in it */
};

/* From a run at level 0. */
void refinement_create(const struct run *run, struct refinement *refinement);

/* Sets all but its method. */
bool refinement_resolution(struct arena *arena, const struct refinement *refinement,
                           struct levels levels, struct resolution *resolution,
                           molrad_error *error);

/* How many times the work grows on the next level of one source; infinite if it has none. */
double refinement_growth(const struct refinement *refinement, struct levels levels,
                         enum error_source source);

#endif
