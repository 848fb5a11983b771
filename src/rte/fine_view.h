/* A mesh with its cells split, as a method solves it. The states go from the coarse mesh to the
 * fine one, and the radiation comes back. The coarse mesh is the user's, or its flat view. */
#ifndef MOLRAD_RTE_FINE_VIEW_H
#define MOLRAD_RTE_FINE_VIEW_H

#include "mesh/subdivision_transfer.h"
#include "rte/flat_view.h"

/* One of the user's fields, in the coordinates of a flat view. */
struct flat_field {
  struct field field;
  const struct field *given;
  const struct fine_view *view;
};

struct fine_view {
  const struct enclosure *user, *coarse;
  const struct flat_view *flat; /* that lies between those two; NULL if they are the same */
  struct enclosure enclosure;   /* what the method is given */
  struct radiation radiation;   /* and what it fills */

  struct problem problem;
  struct arena *arena;
  size_t levels;
  const struct subdivision *subdivision;
  const struct vertex_transfer *transfer;
  double origin[MAX_AXES]; /* of the flat mesh's coordinates, in the user's */

  struct flat_field flat_fields[QUANTITY_COUNT];
  struct state *states;              /* NULL while the gas is uniform */
  bool is_evaluated[QUANTITY_COUNT]; /* the states hold the field's own values at the fine points */
  bool has_own_gas;
  struct gas_reference followed; /* of the user's gas, when its own was last prepared */
  struct fine_walls *walls;
  size_t probe_capacity;
};

/* Splits the mesh `options->subdivisions` times. The view needs an update before use. */
struct fine_view *fine_view_create(struct arena *arena, const struct solver_options *options,
                                   const struct enclosure *user, const struct flat_view *flat,
                                   molrad_error *error);

/* Follows the coarse enclosure's states, gas and probes. */
bool fine_view_update(struct fine_view *view, molrad_error *error);

/* From the view's radiation to the coarse mesh's. The gas's loss and emission keep their sums, and
 * the incident flux its mean on each face. */
void fine_view_collect(const struct fine_view *view, struct radiation *radiation);

/* Once the radiation is on the user's mesh, gives its wall corners and probes what only the fine
 * solution knows. */
bool fine_view_report(const struct fine_view *view, const struct radiation *radiation,
                      molrad_error *error);

/* Takes that back, for a solve without subdivision. */
void fine_view_clear_report(const struct enclosure *user);

void fine_view_flatten_field(const struct fine_view *view, const struct field *given,
                             struct flat_field *flat);

/* Where a point of the fine mesh lies in the user's coordinates. */
static inline void
fine_view_user_position(const struct fine_view *view, const double *point, double *position)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    position[axis] = view->flat
                         ? view->origin[axis] + point[0] * view->flat->extrusion->axes[0][axis] +
                               point[1] * view->flat->extrusion->axes[1][axis]
                         : point[axis];
}

#endif
