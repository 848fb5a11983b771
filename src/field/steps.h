/* Where a formula's conditions switch: on planes that are normal to an axis, and on other surfaces.
 */
#ifndef MOLRAD_FIELD_STEPS_H
#define MOLRAD_FIELD_STEPS_H

#include "field/formula_bounds.h"
#include "mesh/box_tree.h"

enum { MAX_STEP_PLANES = 192, MAX_CURVED_STEPS = 32 };

/* Of the domain's length: a step lies within this of where it is found. */
#define STEP_MARGIN 1e-9

/* A point of a step, which a line along the axis crosses there. */
struct step_point {
  size_t axis;
  double point[MAX_AXES];
};

/* A curved or tilted surface. */
struct curved_step {
  struct box box;
  bool crosses[MAX_AXES]; /* whether lines along each axis do */
  struct step_point crossing;
};

struct steps {
  double margins[MAX_AXES]; /* m */
  struct step_point planes[MAX_STEP_PLANES];
  struct curved_step curved[MAX_CURVED_STEPS];
  size_t plane_count, curved_count;
};

/* The domain may be flat along an axis, as a wall is. The search takes from `allowance` the number
 * of boxes that it bounds, and ends when that is used up. */
void steps_find(const struct formula_bounds *formula, const struct box *domain, size_t *allowance,
                struct steps *steps);

/* If a plane meets the box, fills in the parts that are clear of it, which may be none, and returns
 * true. */
bool steps_divide(const struct steps *steps, const struct box *box, struct box parts[2],
                  size_t *count);

#endif
