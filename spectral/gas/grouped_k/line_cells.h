/* The cells of a mesh that a line along a coordinate crosses, with their states. Every rank gets
 * those of all subdomains, so the line does not depend on how the mesh is divided or numbered. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_LINE_CELLS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_LINE_CELLS_H

#include "problem/medium.h"

/* The line's stretch in one simplex of a cell. */
struct line_cell {
  double ends[2];         /* m, along the coordinate */
  double bounds[2];       /* of the cell, or with states at the vertices of the simplex */
  struct state states[2]; /* at the ends */
};

struct line_cells {
  struct line_cell *list; /* by their lower ends */
  size_t count;
};

/* Collective in a subdomain. */
bool line_cells_find(struct arena *arena, const struct space *space, const struct medium *medium,
                     const double *position, size_t axis, struct line_cells *cells,
                     molrad_error *error);

/* NULL outside the gas. */
const struct line_cell *line_cells_locate(const struct line_cells *cells, double coordinate);

struct state line_cell_state(const struct line_cell *cell, double coordinate);

#endif
