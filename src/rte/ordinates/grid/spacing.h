/* What a kernel needs to know about a cell's place along one axis, seen in the direction of flow.
 */
#ifndef MOLRAD_RTE_ORDINATES_GRID_SPACING_H
#define MOLRAD_RTE_ORDINATES_GRID_SPACING_H

#include "rte/ordinates/scheme.h"

struct spacing {
  /* The derivative along the flow is (near + far) I - near I₋₁ - far I₋₂. For cells, near is the
   * inflow face's area over the volume, and far is 0. */
  double near, far;
  double curvature; /* 1/r in a cylinder */
  double extent;    /* of the cell; see grid_extent */
  double width;     /* of a cell */
  double radius[2]; /* of a cell's ends */
  bool held;        /* a vertex on the wall that the flow leaves: it takes the wall's intensity */
  bool on_axis;     /* a vertex at r = 0 */
};

/* The cells of an axis in the order of flow. */
const struct spacing *spacings_create(struct arena *arena, const struct space *space,
                                      const struct scheme *scheme, size_t axis, bool downward,
                                      molrad_error *error);

#endif
