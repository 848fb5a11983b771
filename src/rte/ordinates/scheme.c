#include "rte/ordinates/scheme.h"

extern const struct row_kernel EVERY_WIDTH(linear_kernel), EVERY_WIDTH(step_kernel),
    EVERY_WIDTH(upwind2_kernel), EVERY_WIDTH(upwind3_kernel);

static const struct scheme schemes[] = {
    {"linear", "discontinuous linear elements: second order, conservative, right in thick cells",
     AT_CELL_CORNERS, .order = 2, .upwind_count = 1, .grid_kernel = {BY_WIDTH(linear_kernel)},
     .suits_meshes = true},
    {"step", "finite volumes: first order, conservative, never negative", IN_CELLS, .order = 1,
     .upwind_count = 1, .grid_kernel = {BY_WIDTH(step_kernel)}, .suits_meshes = true,
     .outflow_weight = 1.0},
    {"upwind2", "two-point upwind differences: first order; not on a mesh", AT_VERTICES, .order = 1,
     .upwind_count = 1, .grid_kernel = {BY_WIDTH(upwind2_kernel)}},
    {"upwind3", "three-point upwind differences: second order; not on a mesh", AT_VERTICES,
     .order = 2, .upwind_count = 2, .grid_kernel = {BY_WIDTH(upwind3_kernel)}},
    {"dmfs", "diamond mean flux, on a mesh: as cheap as step, and less diffusive", IN_CELLS,
     .order = 1, .suits_meshes = true, .outflow_weight = 0.5},
    {"exponential", "exact extinction through each cell, on a mesh of tetrahedra", IN_CELLS,
     .order = 1, .suits_meshes = true, .needs_tetrahedra = true},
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
  return shape->kind == SHAPE_MESH ? scheme->suits_meshes : scheme->grid_kernel[SIMD_NONE] != NULL;
}
