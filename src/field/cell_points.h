/* The cells of a geometry as places that hold values, and the means between them and the vertices.
 */
#ifndef MOLRAD_FIELD_CELL_POINTS_H
#define MOLRAD_FIELD_CELL_POINTS_H

#include "mesh/box_tree.h"
#include "mesh/geometry.h"

struct cell_points {
  const struct geometry *geometry;
  double *volume;
  double (*centres)[MAX_AXES];
  size_t *first_share; /* of each cell, and past the last */
  struct cell_share *shares;
};

const struct cell_points *cell_points_create(struct arena *arena, const struct geometry *geometry,
                                             molrad_error *error);

/* Means by volume, which keep a field's integral. */
void average_to_vertices(const struct cell_points *cells, const double *values, double *means);
void average_to_cells(const struct cell_points *cells, const double *values, double *means);

/* For values at the vertices of which 0 means none: gives each such vertex the mean of those that
 * share a cell with it, so that no cell interpolates towards 0. */
bool extend_to_unset_vertices(const struct geometry *geometry, double *values, molrad_error *error);

struct box cell_bounds(const struct cell_points *cells, size_t cell);

/* m: its largest extent along a coordinate. */
double cell_width(const struct cell_points *cells, size_t cell);

/* The cell that holds the position, or else the nearest. */
size_t find_cell(const struct geometry *geometry, const double *position);

/* The cell that a boundary face belongs to. */
size_t cell_of_face(const struct geometry *geometry, size_t side, size_t face);

/* Over the cell at the position, which comes first, and its neighbours: its value plus a
 * least-squares slope. */
struct stencil cell_stencil(const struct cell_points *cells, const double *position);

/* Its two steps. The first gives the places where a cell's neighbours are sought, up to two for
 * each axis, and their number. The second fills in the weights, which must be 0. */
size_t cell_surroundings(const struct cell_points *cells, size_t cell, double (*beyond)[MAX_AXES]);
void cell_stencil_weigh(const double *const *centres, const double *position,
                        struct stencil *stencil);

/* Applies such a stencil with the slope limited, so that a step between cells stays sharp. */
double cell_stencil_apply(const struct stencil *stencil, const double *values);

#endif
