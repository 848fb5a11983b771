/* A gas whose state a host gives in its cells. The state goes to the vertices, as emission must be
 * continuous, and what they lose comes back to the cells. doc/energy-equation.md has the equations.
 */
#ifndef MOLRAD_PROBLEM_CELL_MEDIUM_H
#define MOLRAD_PROBLEM_CELL_MEDIUM_H

#include "problem/host_order.h"
#include "problem/medium.h"

struct cell_medium;

struct cell_medium *cell_medium_create(struct arena *arena, const struct host_order *order,
                                       molrad_error *error);

/* Copies a value for each cell; NULL forgets them. */
bool cell_medium_set(struct cell_medium *cells, enum quantity quantity, const double *values,
                     molrad_error *error);

/* Puts what was set into the medium's states. A temperature that `is_start` goes there only once.
 */
void cell_medium_impose(struct cell_medium *cells, bool is_start, struct medium *medium);

struct cell_results {
  double *temperature, *emission, *div_q; /* K, W/m³ and W/m³, for each cell */
  double *slope, *vertex_slope;           /* W/(m³ K): of div q, for each cell and each vertex */
};

/* From the vertices' emission and div q in the imposed medium. Div q keeps its integral. */
void cell_medium_collect(struct cell_medium *cells, const struct medium *medium,
                         const double *emission, const double *div_q,
                         const struct cell_results *results);

#endif
