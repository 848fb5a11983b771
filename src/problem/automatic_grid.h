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

#endif
