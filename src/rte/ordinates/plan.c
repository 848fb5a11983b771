#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/transport.h"

bool
transport_plan_create(struct arena *arena, const struct quadrature *quadrature,
                      struct transport_plan *plan, molrad_error *error)
{
  plan->type = plan->space->geometry->mesh ? &mesh_transport : &grid_transport;
  plan->lanes = size_max(simd_lanes(plan->simd), plan->width);
  return plan->type->create_plan(arena, quadrature, plan, error);
}

double
transport_plan_bytes(const struct space *space)
{
  return space->geometry->mesh ? sweep_cells_bytes(space) : 0.0;
}

bool
transport_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  return !plan->mesh || mesh_plan_order(arena, plan, error);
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
               lagged + (plan->mesh   ? plan->mesh->directional.offset
                         : scattering ? scattering->offset - scattering->padding
                                      : plan->lagged_count));
  for (size_t cell = 0; scattering && cell < scattering->cell_count; cell++) {
    double *means = lagged + scattering->offset + cell * scattering->moment_count * plan->width;
    const bool is_void = scattering->volumes[cell * scattering->corner_stride] == 0.0;
    const size_t values = scattering->offsets ? 1 : plan->unknowns_per_cell;
    for (size_t i = 0; !is_void && i < values * plan->width; i++)
      means[i] += min_blackbody[i % plan->width];
  }
}

void
plan_add_to_intensities(const struct transport_plan *plan, const double *min_blackbody,
                        double *intensities)
{
  add_to_means(plan, plan->unknowns_per_cell, min_blackbody, intensities,
               intensities + plan->intensity_count);
}
