/* The sweep order of an angle set on a mesh. It is a list of visits, each of which solves one cell
 * for some of the set's directions, after its upwind neighbours. Where the directions agree on what
 * is upwind, one visit serves them all. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_SWEEP_ORDER_H
#define MOLRAD_RTE_ORDINATES_MESH_SWEEP_ORDER_H

#include "base/progress.h"
#include "rte/ordinates/mesh/direction_sets.h"
#include "rte/ordinates/mesh/sweep_cells.h"

/* A set that mirrors another shares its lists, and reads the visits backwards. */
struct sweep_order {
  size_t visit_count;
  uint32_t *cells;
  direction_mask *masks;

  /* For each side of each face, the directions in which its cell takes the intensity from beyond.
   * The mirror image reads the other side. */
  direction_mask *inflows;

  /* Where each cell keeps its intensities while its neighbours need them; NULL if each has a place
   * of its own. */
  uint32_t *places;
  size_t place_count;

  /* The cells where cycles were cut. The set is swept until their intensities stop changing. */
  uint32_t *cut_cells;
  size_t cut_cell_count;
  direction_mask *lagged; /* of each side: the inflows that were cut. Only a schedule keeps them */
};

/* Of the flow through either cell: the most that may be taken from downwind. A cube's equations
 * stay positive definite up to 1/4. */
#define WEAK_FLOW 0.2

/* The component of a vector, such as the flow through an area. */
static inline double
along_direction(const struct direction_set *set, size_t member, const double *vector)
{
  return set->cosines[0][member] * vector[0] + set->cosines[1][member] * vector[1] +
         set->cosines[2][member] * vector[2];
}

double flow_through_cell(const struct sweep_cells *cells, const struct direction_set *set,
                         size_t cell, size_t member);

struct ordering_options {
  bool turns_weak_faces; /* breaks a cycle by taking a grazing face's intensity from downwind */
  bool reuses_places;
  size_t threads;
  struct progress *progress; /* may be NULL */
};

/* Returns one for each set. A dry run only estimates the memory and `place_count`. Ghosts
 * count as solved. */
struct sweep_order *sweep_orders_create(struct arena *arena, const struct sweep_cells *cells,
                                        const struct direction_sets *sets,
                                        const struct ordering_options *options,
                                        molrad_error *error);

#endif
