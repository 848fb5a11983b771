/* Lays out the axes of a grid from a survey of the fields. */
#ifndef MOLRAD_PROBLEM_AUTOMATIC_GRID_H
#define MOLRAD_PROBLEM_AUTOMATIC_GRID_H

#include "problem/field_survey.h"

struct grid_request {
  double scale;     /* times the usual number of cells along each axis */
  bool may_be_lean; /* the fields are final, and the scheme is of second order */
};

/* Replaces those axes that are automatic. The problem's geometry is any grid of the enclosure. */
bool automatic_grid_lay_out(struct arena *arena, const struct problem *problem,
                            const struct field_survey *survey, struct grid_request request,
                            struct grid_axis axes[MAX_AXES], molrad_error *error);

/* Places, at most MAX_GRID_LINES, that have moved along an axis. Both lists rise. */
struct moved_lines {
  const struct grid_line *before, *now;
  size_t count;
};

/* Gives the axis, which has its new length, the cells of `like`. They are stretched so that each
 * point that lay on a line still does. */
bool automatic_grid_stretch(struct arena *arena, const struct grid_axis *like,
                            struct moved_lines lines, struct grid_axis *axis, molrad_error *error);

#endif
