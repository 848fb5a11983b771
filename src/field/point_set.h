/* The distinct points of a table, in coordinates that span only the dimensions they really have. */
#ifndef MOLRAD_FIELD_POINT_SET_H
#define MOLRAD_FIELD_POINT_SET_H

#include "mesh/grid.h"

/* The positions of a table's rows, in m. */
struct point_rows {
  size_t count;
  double *const *coordinates; /* for each of the shape's axes; NULL where the table has none */
};

struct point_set {
  size_t dimensions;
  double origin[MAX_AXES], basis[MAX_AXES][MAX_AXES]; /* orthonormal, in the shape's coordinates */
  bool oblique;          /* else the basis vectors are axes of the shape */
  bool listed[MAX_AXES]; /* the shape's axes that the file has */
  double rounding;       /* m: points closer than this are one */

  size_t count;
  double (*points)[MAX_AXES];     /* in rising order, the first coordinate running fastest */
  const double *levels[MAX_AXES]; /* the distinct values of each coordinate */
  size_t level_count[MAX_AXES];
  size_t *point_of_row; /* SIZE_MAX for a row that is left out */
};

/* Of the rows in which `values` is not NaN. */
bool point_set_create(struct arena *arena, const struct point_rows *table, const double *values,
                      struct point_set *set, molrad_error *error);

/* Whether the points fill the grid of their levels. */
bool point_set_is_grid(const struct point_set *set);

/* The mean at each point of the rows that fall on it. */
double *point_set_average(struct arena *arena, const struct point_set *set, const double *values,
                          size_t rows, molrad_error *error);

/* Returns how far the position is from the set's line or plane, along the listed axes. */
double point_set_project(const struct point_set *set, const double *position, double *projected);

#endif
