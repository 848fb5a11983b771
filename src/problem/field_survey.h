/* Where a problem's fields bend and step, whatever the grid. */
#ifndef MOLRAD_PROBLEM_FIELD_SURVEY_H
#define MOLRAD_PROBLEM_FIELD_SURVEY_H

#include "field/axis_profile.h"
#include "problem/problem.h"

enum { MAX_GRID_LINES = 128 }; /* along one axis */

/* A step on a plane that is normal to an axis. */
struct grid_line {
  double coordinate;
  double spacing; /* m, to the field's next step or to the wall */
  double depth;   /* m: the mean free path on the clearer side of a step in temperature, or ∞ */
};

/* Zero-initialised, it is yet to be made. */
struct field_survey {
  bool is_made;
  /* 1/m. The first two are wavenumbers, as in field/curvature.h. The last is the inverse size of
   * the curved steps, of the gas or a wall, that lines along the axis cross. */
  struct axis_profile in_gas[MAX_AXES], on_walls[MAX_AXES], curved[MAX_AXES];
  struct grid_line lines[MAX_AXES][MAX_GRID_LINES]; /* rising */
  size_t line_count[MAX_AXES];
  double wall_feature[MAX_SIDES]; /* m: the size of the smallest patch or peak on each side, or ∞ */
  bool gas_switches;              /* a condition does, in the medium or the heat source */
  bool medium_jumps, source_jumps;
};

/* Of the gas within the geometry's bounds, and with `of_walls` also of a grid's walls. */
bool field_survey_make(const struct problem *problem, bool of_walls, struct field_survey *survey,
                       molrad_error *error);

#endif
