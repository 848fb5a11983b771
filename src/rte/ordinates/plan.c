#include "rte/ordinates/mesh/mesh_plan.h"
#include "rte/ordinates/transport.h"

#define BYTES_PER_SITE_AND_AXIS 70.0

size_t
transport_pack_width(const struct space *space, enum simd simd, size_t gases)
{
  if (space->mesh && space->placement == IN_CELLS && gases > MAX_LANES / 2)
    return MAX_LANES;
  return gases == 1 ? 1 : simd_lanes(simd);
}

bool
transport_plan_create(struct arena *arena, const struct quadrature *quadrature,
                      struct transport_plan *plan, molrad_error *error)
{
  plan->type = plan->space->mesh ? &mesh_transport : &grid_transport;
  if (plan->space->mesh && plan->directions_in_lanes)
    plan->simd = SIMD_NONE; /* on a mesh, each direction has an order of its own */
  plan->lanes = size_max(simd_lanes(plan->simd), plan->width);
  return plan->type->create_plan(arena, quadrature, plan, error);
}

double
transport_sites_size(const struct space *space)
{
  const struct cell_list *cells = space->mesh ? &space->mesh->cells : NULL;
  size_t sites = 0;
  for (size_t cell = 0; cells && cell < cells->count; cell++)
    sites += space->placement == IN_CELLS
                 ? 1
                 : cell_element(cells, cell)->corner_count - cells->dimensions;
  return cells ? BYTES_PER_SITE_AND_AXIS * (double)(sites * cells->dimensions) : 0.0;
}

double
transport_orders_size(const struct transport_plan *plan)
{
  return plan->mesh ? sweep_orders_size(&plan->mesh->sites, &plan->mesh->directions) : 0.0;
}

bool
transport_plan_order(struct arena *arena, struct transport_plan *plan, molrad_error *error)
{
  struct mesh_plan *mesh = plan->mesh;
  return !mesh || (mesh->orders = sweep_orders_create(arena, &mesh->sites, &mesh->directions,
                                                      plan->setup_threads, plan->progress, error));
}

/* Of each `size` vectors, the first is a mean and the others are slopes. */
static void
raise_means(const struct transport_plan *plan, size_t size, const double *floor, double *values,
            const double *end)
{
  for (; values < end; values += size * plan->lanes)
    for (size_t lane = 0; lane < plan->lanes; lane++)
      values[lane] += floor[lane % plan->width];
}

void
plan_raise_coupling(const struct transport_plan *plan, const double *floor, double *coupling)
{
  const struct scattering_plan *scattering = plan->scattering;
  raise_means(plan, plan->mesh ? 1 : space_points_per_face(plan->space), floor,
              coupling + plan_wall_values(plan),
              coupling +
                  (scattering ? scattering->offset - scattering->padding : plan->coupling_count));
  for (size_t site = 0; scattering && site < scattering->site_count; site++) {
    double *means = coupling + scattering->offset + site * scattering->moment_count * plan->width;
    const bool is_void = scattering->volumes[site * scattering->corner_stride] == 0.0;
    for (size_t i = 0; !is_void && i < plan->site_size * plan->width; i++)
      means[i] += floor[i % plan->width];
  }
}

void
plan_raise_intensities(const struct transport_plan *plan, const double *floor, double *intensities)
{
  raise_means(plan, plan->mesh ? 1 : plan->site_size, floor, intensities,
              intensities + plan->intensity_count);
}
