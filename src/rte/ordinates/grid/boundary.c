#include "rte/ordinates/grid/boundary.h"

#include "rte/ordinates/grid/modes.h"

/* A mirror's values run over the bundles, the octants that arrive, the sites, the slots and the
 * points. Octants that are each other's image share them. */
static size_t
mirror_index(const struct crossing *crossing, size_t site)
{
  const struct journey *journey = crossing->journey;
  const struct transport_plan *plan = journey->transport->plan;
  const size_t axis = crossing->side / 2;
  const size_t sites = plan_side_sites(plan, axis);
  const size_t octant = remove_bit(journey->octant, axis);
  const size_t slots = journey->first_slot * two_to(plan->space->grid->axes) / 2 * sites +
                       (octant * sites + site) * journey->pair->along[1].slot_count;
  return plan->mirror_offset[crossing->side] + slots * space_points_per_face(plan->space) * LANES;
}

static void
enter_from_mirror(const struct crossing *crossing, const double *mirror, size_t site, lanes *face)
{
  const struct transport_plan *plan = crossing->journey->transport->plan;
  const size_t points = space_points_per_face(plan->space);
  const lanes *arrived = (const lanes *)(mirror + mirror_index(crossing, site));
  for (size_t slot = 0; slot < crossing->row->slot_count; slot++) {
    const size_t image = crossing->side < 2 ? crossing->row->links[slot].image : slot;
    for (size_t i = 0; i < plan->face_size; i++)
      face[slot * plan->face_size + i] = arrived[image * points + i % points];
  }
}

static void
leave_to_mirror(const struct crossing *crossing, double *mirror, size_t site, const lanes *face)
{
  const struct transport_plan *plan = crossing->journey->transport->plan;
  const size_t points = space_points_per_face(plan->space);
  lanes *arrived = (lanes *)(mirror + mirror_index(crossing, site));
  const size_t last =
      crossing->row->slot_count - 1; /* it also fills the room of starting directions */
  for (size_t slot = 0; slot < crossing->journey->pair->along[1].slot_count; slot++)
    for (size_t i = 0; i < points; i++)
      arrived[slot * points + i] = face[size_min(slot, last) * plan->face_size + i];
}

/* The wall point at a corner of a site's face, where intensity is linear along `axes` axes. */
KERNEL size_t
wall_point(const struct crossing *crossing, const struct space *space, size_t site, size_t corner,
           size_t axes)
{
  return space->first_wall_point[crossing->side] + site * two_to(axes) +
         (corner ^ crossing->reversed) % two_to(axes);
}

KERNEL void
enter_from_wall(const struct crossing *crossing, size_t axes)
{
  const struct transport_plan *plan = crossing->journey->transport->plan;
  const double *leaving = crossing->journey->pass->coupling;
  const size_t count = crossing->row->slot_count * plan->face_size;
  lanes *face = crossing->row->faces[crossing->side / 2];
  for (size_t i = 0, site = crossing->first; i < crossing->count; i++) {
    lanes values[MAX_FACE_CORNERS];
    UNROLLED
    for (size_t corner = 0; corner < two_to(axes); corner++)
      values[corner] = load_gases(leaving, wall_point(crossing, plan->space, site, corner, axes),
                                  plan->directions_in_lanes);
    corners_to_modes(values, axes);
    for (const lanes *end = face + count; face < end; face += two_to(axes)) {
      UNROLLED
      for (size_t mode = 0; mode < two_to(axes); mode++)
        face[mode] = values[mode];
    }
    site = moved(site, crossing->step);
  }
}

KERNEL void
add_incident(const struct crossing *crossing, size_t axes)
{
  const struct transport_plan *plan = crossing->journey->transport->plan;
  const struct row *row = crossing->row;
  const size_t axis = crossing->side / 2;
  double *incident = crossing->journey->thread->incident;
  const lanes *face = row->faces[axis];
  for (size_t i = 0, site = crossing->first; i < crossing->count; i++) {
    lanes flux[MAX_FACE_CORNERS] = {0};
    for (const struct slot *slot = row->slots; slot < row->slots + row->slot_count; slot++) {
      UNROLLED
      for (size_t mode = 0; mode < two_to(axes); mode++)
        flux[mode] += slot->flux_weight[axis] * face[mode];
      face += plan->face_size;
    }
    modes_to_corners(flux, axes);
    UNROLLED
    for (size_t corner = 0; corner < two_to(axes); corner++) {
      const size_t point = wall_point(crossing, plan->space, site, corner, axes);
      if (plan->directions_in_lanes)
        incident[point] += lanes_sum(flux[corner]);
      else
        lanes_store(incident + point * LANES, lanes_load(incident + point * LANES) + flux[corner]);
    }
    site = moved(site, crossing->step);
  }
}

void
WIDE(boundary_enter)(const struct crossing *crossing)
{
  const struct transport *transport = crossing->journey->transport;
  const struct transport_plan *plan = transport->plan;
  const enum boundary boundary = plan->boundaries[crossing->side];
  const double *source =
      boundary == BOUNDARY_MIRROR ? transport->mirrors : crossing->journey->pass->coupling;
  const size_t size = crossing->row->slot_count * plan->face_size;
  lanes *faces = crossing->row->faces[crossing->side / 2];
  if (boundary == BOUNDARY_AXIS || !source)
    memset(faces, 0, crossing->count * size * sizeof *faces);
  else if (boundary != BOUNDARY_WALL)
    for (size_t i = 0; i < crossing->count; i++)
      enter_from_mirror(crossing, source, moved(crossing->first, (ptrdiff_t)i * crossing->step),
                        faces + i * size);
  else if (plan->site_size == 8)
    enter_from_wall(crossing, 2);
  else if (plan->site_size == 4)
    enter_from_wall(crossing, 1);
  else
    enter_from_wall(crossing, 0);
}

void
WIDE(boundary_leave)(const struct crossing *crossing)
{
  const struct transport *transport = crossing->journey->transport;
  const struct transport_plan *plan = transport->plan;
  const enum boundary boundary = plan->boundaries[crossing->side];
  double *new_coupling = crossing->journey->pass->new_coupling;
  double *mirror = boundary == BOUNDARY_MIRROR          ? transport->mirrors
                   : boundary == BOUNDARY_LAGGED_MIRROR ? new_coupling
                                                        : NULL;
  const size_t size = crossing->row->slot_count * plan->face_size;
  for (size_t i = 0; mirror && i < crossing->count; i++)
    leave_to_mirror(crossing, mirror, moved(crossing->first, (ptrdiff_t)i * crossing->step),
                    crossing->row->faces[crossing->side / 2] + i * size);
  if (boundary == BOUNDARY_AXIS || !new_coupling)
    return;
  if (plan->site_size == 8)
    add_incident(crossing, 2);
  else if (plan->site_size == 4)
    add_incident(crossing, 1);
  else
    add_incident(crossing, 0);
}
