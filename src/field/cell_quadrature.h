/* Points and weights that integrate fields over a cell, however they bend and step in it. */
#ifndef MOLRAD_FIELD_CELL_QUADRATURE_H
#define MOLRAD_FIELD_CELL_QUADRATURE_H

#include "field/axis_profile.h"
#include "field/cell_points.h"
#include "field/field.h"

struct weighted_point {
  double position[MAX_AXES];
  double weight;
};

/* It holds until the next is asked for. */
struct cell_rule {
  const struct weighted_point *points;
  size_t count;
  double of_vertices; /* the weight of the mean over the cell's vertices; all weights sum to 1 */
  bool is_cut;        /* a step may cross the cell */
  bool is_at_step;    /* or only touch it */
};

struct cell_quadrature;

/* For these fields, which bend no more sharply than the wavenumbers say (field/curvature.h). */
struct cell_quadrature *cell_quadrature_create(struct arena *arena, const struct cell_points *cells,
                                               const struct field *fields, size_t field_count,
                                               const struct axis_profile wavenumbers[MAX_AXES],
                                               molrad_error *error);

struct cell_rule cell_quadrature_rule(struct cell_quadrature *quadrature, size_t cell);

#endif
