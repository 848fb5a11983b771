#include "rte/ordinates/wall_reflection.h"

#include <string.h>

#include "rte/optical_walls.h"
#include "rte/ordinates/mesh/mesh_plan.h"

static void
add_corner(struct transport *transport, const struct gas_pack *pack,
           const struct wall_corner *corner)
{
  const struct transport_plan *plan = transport->plan;
  const double per_moment = plan->wall_moments ? 1.0 / plan->wall_moments[corner->point] : 1.0;
  for (size_t gas = 0, i = corner->point * plan->width; gas < plan->width; gas++, i++) {
    const struct gray_surface surface = corner_surface(corner, pack, gas);
    const double passing = corner->is_baffle ? surface.transmissivity : 0.0;
    const double taken = surface.emissivity + surface.transmissivity;
    transport->wall_reflectivity[i] +=
        corner->share *
        (1.0 - taken * per_moment - (plan->mesh ? 0.0 : surface.specular_reflectivity));
    transport->wall_absorptance[i] += corner->share * (taken - passing);
    if (!plan->space->has_directional_walls)
      continue;
    transport->wall_specular[i] += corner->share * surface.specular_reflectivity;
    transport->wall_passing[i] += corner->share * passing * per_moment;
  }
}

void
walls_find_reflectivity(struct transport *transport, const struct gas_pack *pack)
{
  const struct transport_plan *plan = transport->plan;
  const struct space *space = plan->space;
  double *const arrays[] = {transport->wall_reflectivity, transport->wall_absorptance,
                            transport->wall_specular, transport->wall_passing};
  for (size_t i = 0; i < (space->has_directional_walls ? COUNT_OF(arrays) : 2); i++)
    memset(arrays[i], 0, space->wall_point_count * plan->width * sizeof(double));
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; wall_is_surface(&space->walls->list[face->wall]) && i < face->corner_count;
         i++)
      add_corner(transport, pack, &space->corners[face->first_corner + i]);
  for (size_t i = 0; plan->mesh && i < plan->mesh->cells.wall_link_count; i++) {
    const struct wall_link *link = &plan->mesh->cells.wall_links[i];
    for (size_t gas = 0; link->plane && gas < plan->width; gas++)
      transport->wall_reflectivity[link->point * plan->width + gas] =
          coupled_patch_reflectivity(link->plane, link->place);
  }
}

void
walls_scale_emission(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  for (size_t point = 0; plan->wall_moments && point < plan->space->wall_point_count; point++)
    for (size_t gas = 0; gas < plan->width; gas++)
      transport->wall_emission[point * plan->width + gas] /= plan->wall_moments[point];
}

void
walls_reflect(struct transport *transport, const struct pass *pass)
{
  const struct transport_plan *plan = transport->plan;
  double *incident = transport->threads[0].incident;
  for (size_t thread = 1; thread < plan->threads; thread++)
    add_into(incident, transport->threads[thread].incident, plan_wall_values(plan));
  for (size_t point = 0, i = 0; point < plan->space->wall_point_count; point++) {
    const double scale = plan->incident_scales ? plan->incident_scales[point] : 1.0;
    for (size_t gas = 0; gas < plan->width; gas++, i++) {
      incident[i] *= scale;
      pass->next_lagged[i] =
          (pass->emission ? pass->emission[gas] : 0.0) * transport->wall_emission[i] +
          transport->wall_reflectivity[i] * incident[i] * M_1_PI;
    }
  }
  if (plan->mesh && plan->mesh->directional.count)
    directional_walls_send(transport, pass->next_lagged);
}

void
walls_absorb_residual(struct transport *transport, const double *lagged, const double *next)
{
  const struct transport_plan *plan = transport->plan;
  for (size_t i = 0; plan->wall_moments && i < plan->space->wall_point_count * plan->width; i++)
    transport->threads[0].incident[i] +=
        M_PI * plan->wall_moments[i / plan->width] * (next[i] - lagged[i]);
}
