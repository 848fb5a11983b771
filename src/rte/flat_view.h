/* A wedge or a slab that is one cell thick, as the section or the plane that a method solves. The
 * states go from the user's solid mesh to the flat one, and the radiation comes back. */
#ifndef MOLRAD_RTE_FLAT_VIEW_H
#define MOLRAD_RTE_FLAT_VIEW_H

#include "mesh/extrusion.h"
#include "rte/radiation_solver.h"

/* Over the solid wall corners at one end of a flat one, each times its area. */
struct end_sums {
  double area, emissivity, emitted;
  double temperature; /* of any of them */
  bool is_solved;
};

struct flat_view {
  const struct extrusion *extrusion;
  const struct enclosure *solid;
  struct enclosure enclosure; /* what the method is given */
  struct radiation radiation; /* and what it fills */

  struct problem problem;
  struct arena *arena, *probe_arena;
  struct state *states;       /* at the flat vertices */
  uint32_t *corners;          /* the flat wall corner of each solid one, or NO_EDGE */
  struct end_sums (*sums)[2]; /* of each flat wall corner: at the front and at the back */
  bool ends_differ;           /* the gas is not exactly the same at the front and at the back */
  bool is_flat;               /* the gas and the walls are near enough the same there */
};

/* Sets the plan's extrusion and walls. There is none unless the problem's mesh and sides make it
 * two-dimensional. */
bool flat_view_find_extrusion(struct arena *arena, const struct problem *problem,
                              struct flat_plan *plan, molrad_error *error);

/* It needs an update before use. */
struct flat_view *flat_view_create(struct arena *arena, const struct flat_plan *plan,
                                   const struct enclosure *solid, molrad_error *error);

/* Follows the solid enclosure's states, gas and probes. */
bool flat_view_update(struct flat_view *view, molrad_error *error);

/* From the view's radiation. The gas's loss and the walls' powers keep their sums. */
void flat_view_collect(const struct flat_view *view, struct radiation *radiation);

/* That of the flat mesh's coordinates, in the solid one's. */
void flat_view_find_origin(const struct flat_view *view, double origin[MAX_AXES]);

#endif
