#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/transport.h"

#define BYTES_PER_CELL_AND_AXIS 70.0

size_t
transport_pack_width(const struct space *space, enum simd simd, size_t gases)
{
  if (space->geometry->mesh && space->placement == IN_CELLS && gases > MAX_LANES / 2)
    return MAX_LANES;
  return gases == 1 ? 1 : simd_lanes(simd);
}

bool
transport_plan_create(struct arena *arena, const struct quadrature *quadrature,
                      struct transport_plan *plan, molrad_error *error)
{
  plan->type = plan->space->geometry->mesh ? &mesh_transport : &grid_transport;
  if (plan->space->geometry->mesh && plan->directions_in_lanes)
    plan->simd = SIMD_NONE; /* on a mesh, each direction has an order of its own */
  plan->lanes = size_max(simd_lanes(plan->simd), plan->width);
  return plan->type->create_plan(arena, quadrature, plan, error);
}

double
transport_plan_bytes(const struct space *space)
{
  const struct cell_list *cells = space->geometry->mesh ? &space->geometry->mesh->cells : NULL;
  size_t count = 0;
  for (size_t cell = 0; cells && cell < cells->count; cell++)
    count += space->placement == IN_CELLS ? 1 : cell_corner_count(cells, cell) - cells->dimensions;
  return cells ? BYTES_PER_CELL_AND_AXIS * (double)(count * cells->dimensions) : 0.0;
}

bool
transport_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  struct mesh_plan *mesh = plan->mesh;
  return !mesh || (mesh->orders = sweep_orders_create(arena, &mesh->cells, &mesh->directions,
                                                      plan->setup_threads, plan->progress, error));
}

/* In each group of `group` vectors, the first is a mean and the others are slopes. */
static void
add_to_means(const struct transport_plan *plan, size_t group, const double *min_blackbody,
             double *values, const double *end)
{
  for (; values < end; values += group * plan->lanes)
    for (size_t lane = 0; lane < plan->lanes; lane++)
      values[lane] += min_blackbody[lane % plan->width];
}

void
plan_add_to_lagged(const struct transport_plan *plan, const double *min_blackbody, double *lagged)
{
  const struct scattering_plan *scattering = plan->scattering;
  add_to_means(plan, plan->mesh ? 1 : space_points_per_face(plan->space), min_blackbody,
               lagged + plan_wall_values(plan),
               lagged +
                   (scattering ? scattering->offset - scattering->padding : plan->lagged_count));
  for (size_t cell = 0; scattering && cell < scattering->cell_count; cell++) {
    double *means = lagged + scattering->offset + cell * scattering->moment_count * plan->width;
    const bool is_void = scattering->volumes[cell * scattering->corner_stride] == 0.0;
    for (size_t i = 0; !is_void && i < plan->unknowns_per_cell * plan->width; i++)
      means[i] += min_blackbody[i % plan->width];
  }
}

void
plan_add_to_intensities(const struct transport_plan *plan, const double *min_blackbody,
                        double *intensities)
{
  add_to_means(plan, plan->mesh ? 1 : plan->unknowns_per_cell, min_blackbody, intensities,
               intensities + plan->intensity_count);
}
