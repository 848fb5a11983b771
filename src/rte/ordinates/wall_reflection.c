#include "rte/ordinates/wall_reflection.h"

#include <string.h>

#include "rte/ordinates/mesh/mesh_plan.h"

void
walls_find_reflectivity(struct transport *transport)
{
  const struct transport_plan *plan = transport->plan;
  const struct space *space = plan->space;
  memset(transport->wall_reflectivity, 0, space->wall_point_count * sizeof(double));
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count; i++) {
      const struct wall_corner *corner = &space->corners[face->first_corner + i];
      const double moment = plan->wall_moments ? plan->wall_moments[corner->point] : 1.0;
      if (wall_is_surface(&space->walls->list[face->wall]))
        transport->wall_reflectivity[corner->point] +=
            (1.0 - corner->state.emissivity / moment) * corner->share;
    }
  for (size_t i = 0; plan->mesh && i < plan->mesh->cells.wall_link_count; i++) {
    const struct wall_link *link = &plan->mesh->cells.wall_links[i];
    if (link->plane)
      transport->wall_reflectivity[link->point] =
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
          transport->wall_reflectivity[point] * incident[i] * M_1_PI;
    }
  }
}

void
walls_absorb_residual(struct transport *transport, const double *lagged, const double *next)
{
  const struct transport_plan *plan = transport->plan;
  for (size_t i = 0; plan->wall_moments && i < plan->space->wall_point_count * plan->width; i++)
    transport->threads[0].incident[i] +=
        M_PI * plan->wall_moments[i / plan->width] * (next[i] - lagged[i]);
}
