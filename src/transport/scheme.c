#include "transport/scheme.h"

extern const struct row_kernel EVERY_WIDTH(linear_kernel), EVERY_WIDTH(step_kernel),
    EVERY_WIDTH(upwind2_kernel), EVERY_WIDTH(upwind3_kernel);

static const struct scheme schemes[] = {
    {"linear",
     "discontinuous linear elements: second order, conservative, right in thick cells",
     AT_CELL_CORNERS,
     2,
     1,
     {BY_WIDTH(linear_kernel)}},
    {"step",
     "finite volumes: first order, conservative, never negative",
     IN_CELLS,
     1,
     1,
     {BY_WIDTH(step_kernel)}},
    {"upwind2",
     "two-point upwind differences: first order",
     AT_VERTICES,
     1,
     1,
     {BY_WIDTH(upwind2_kernel)}},
    {"upwind3",
     "three-point upwind differences: second order",
     AT_VERTICES,
     2,
     2,
     {BY_WIDTH(upwind3_kernel)}},
};

const char *
scheme_name(const void *table, size_t index)
{
  (void)table;
  return index < COUNT_OF(schemes) ? schemes[index].name : NULL;
}

const struct scheme *
scheme_get(size_t index)
{
  return &schemes[index];
}
