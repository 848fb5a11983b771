#include "rte/ordinates/scheme.h"

extern const struct row_kernel EVERY_WIDTH(linear_kernel), EVERY_WIDTH(step_kernel),
    EVERY_WIDTH(upwind2_kernel), EVERY_WIDTH(upwind3_kernel);

extern const struct flight_kernel EVERY_WIDTH(linear_flight), EVERY_WIDTH(step_flight),
    EVERY_WIDTH(diamond_flight), EVERY_WIDTH(exponential_flight);

static const struct scheme schemes[] = {
    {"linear", "discontinuous linear elements: second order, conservative, right in thick cells",
     AT_CELL_CORNERS, .order = 2, .upstream_sites = 1, .kernel = {BY_WIDTH(linear_kernel)},
     .flight = {BY_WIDTH(linear_flight)}},
    {"step", "finite volumes: first order, conservative, never negative", IN_CELLS, .order = 1,
     .upstream_sites = 1, .kernel = {BY_WIDTH(step_kernel)}, .flight = {BY_WIDTH(step_flight)}},
    {"upwind2", "two-point upwind differences: first order; not on a mesh", AT_VERTICES, .order = 1,
     .upstream_sites = 1, .kernel = {BY_WIDTH(upwind2_kernel)}},
    {"upwind3", "three-point upwind differences: second order; not on a mesh", AT_VERTICES,
     .order = 2, .upstream_sites = 2, .kernel = {BY_WIDTH(upwind3_kernel)}},
    {"dmfs", "diamond mean flux, on a mesh: as cheap as step, and less diffusive", IN_CELLS,
     .order = 1, .flight = {BY_WIDTH(diamond_flight)}},
    {"exponential", "exact extinction through each cell, on a mesh of tetrahedra", IN_CELLS,
     .order = 1, .flight = {BY_WIDTH(exponential_flight)}, .needs_tetrahedra = true},
};

const char *
scheme_name(const void *table, size_t index)
{
  (void)table;
  return index < COUNT_OF(schemes) ? schemes[index].name : NULL;
}

const char *
scheme_help(const void *table, size_t index)
{
  (void)table;
  return schemes[index].help;
}

const struct scheme *
scheme_get(size_t index)
{
  return &schemes[index];
}

bool
scheme_suits(const struct scheme *scheme, const struct shape *shape)
{
  return shape->kind == SHAPE_MESH ? scheme->flight[SIMD_NONE] != NULL
                                   : scheme->kernel[SIMD_NONE] != NULL;
}
