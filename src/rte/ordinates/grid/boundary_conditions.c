#include "rte/ordinates/grid/boundary_conditions.h"

static void
enter_from_symmetry(const struct boundary_row *boundary_row, const double *values, size_t cell,
                    lanes *face)
{
  const struct transport_plan *plan = boundary_row->sweep->transport->plan;
  const size_t points = space_points_per_face(plan->space);
  const size_t side =
      boundary_row->side ^ (size_t)(plan->boundaries[boundary_row->side] == BOUNDARY_PERIODIC);
  const lanes *arrived =
      (const lanes *)(values +
                      symmetry_index(boundary_row->sweep, side, boundary_row->sweep->octant, cell));
  for (size_t slot = 0; slot < boundary_row->row->slot_count; slot++) {
    const size_t image = boundary_row->side < 2 ? boundary_row->row->links[slot].image : slot;
    for (size_t i = 0; i < plan->unknowns_per_face; i++)
      face[slot * plan->unknowns_per_face + i] = arrived[image * points + i % points];
  }
}

static void
leave_to_symmetry(const struct boundary_row *boundary_row, double *values, size_t cell,
                  const lanes *face)
{
  const struct transport_plan *plan = boundary_row->sweep->transport->plan;
  const size_t points = space_points_per_face(plan->space);
  lanes *arrived = (lanes *)(values + symmetry_index(boundary_row->sweep, boundary_row->side,
                                                     boundary_row->sweep->octant, cell));
  const size_t last = boundary_row->row->slot_count - 1; /* repeated for starting directions */
  for (size_t slot = 0; slot < boundary_row->sweep->pair->slot_count; slot++)
    for (size_t i = 0; i < points; i++)
      arrived[slot * points + i] = face[size_min(slot, last) * plan->unknowns_per_face + i];
}

/* The wall point at a corner of a cell's face, where intensity is linear along `axes` axes. */
KERNEL size_t
wall_point(const struct boundary_row *boundary_row, const struct space *space, size_t cell,
           size_t corner, size_t axes)
{
  return space->first_wall_point[boundary_row->side] + cell * two_to(axes) +
         (corner ^ boundary_row->reversed) % two_to(axes);
}

/* Adds what a specular wall mirrors, of what reached it in the last sweep. */
KERNEL void
add_mirrored(const struct boundary_row *boundary_row, size_t cell, lanes *face, size_t axes)
{
  const struct octant_sweep *sweep = boundary_row->sweep;
  const struct transport_plan *plan = sweep->transport->plan;
  const size_t points = two_to(axes);
  const lanes *arrived =
      (const lanes *)(sweep->pass->lagged +
                      symmetry_index(sweep, boundary_row->side, sweep->octant, cell));
  lanes shares[MAX_FACE_CORNERS];
  for (size_t corner = 0; corner < points; corner++)
    shares[corner] = load_gases(sweep->transport->wall_specular,
                                wall_point(boundary_row, plan->space, cell, corner, axes),
                                plan->directions_in_lanes);
  for (size_t slot = 0; slot < boundary_row->row->slot_count; slot++) {
    const size_t image = boundary_row->side < 2 ? boundary_row->row->links[slot].image : slot;
    lanes values[MAX_FACE_CORNERS];
    for (size_t mode = 0; mode < points; mode++)
      values[mode] = arrived[image * points + mode];
    modes_to_corners(values, axes);
    for (size_t corner = 0; corner < points; corner++)
      values[corner] *= shares[corner];
    corners_to_modes(values, axes);
    for (size_t i = 0; i < plan->unknowns_per_face; i++)
      face[slot * plan->unknowns_per_face + i] += values[i % points];
  }
}

KERNEL void
enter_from_wall(const struct boundary_row *boundary_row, size_t axes)
{
  const struct transport_plan *plan = boundary_row->sweep->transport->plan;
  const double *leaving = boundary_row->sweep->pass->lagged;
  const size_t count = boundary_row->row->slot_count * plan->unknowns_per_face;
  lanes *face = boundary_row->row->faces[boundary_row->side / 2];
  for (size_t i = 0, cell = boundary_row->first; i < boundary_row->count; i++) {
    lanes values[MAX_FACE_CORNERS];
    UNROLLED
    for (size_t corner = 0; corner < two_to(axes); corner++)
      values[corner] =
          load_gases(leaving, wall_point(boundary_row, plan->space, cell, corner, axes),
                     plan->directions_in_lanes);
    corners_to_modes(values, axes);
    for (const lanes *end = face + count; face < end; face += two_to(axes)) {
      UNROLLED
      for (size_t mode = 0; mode < two_to(axes); mode++)
        face[mode] = values[mode];
    }
    if (plan->is_specular[boundary_row->side])
      add_mirrored(boundary_row, cell, face - count, axes);
    cell = moved(cell, boundary_row->step);
  }
}

KERNEL void
add_incident(const struct boundary_row *boundary_row, size_t axes)
{
  const struct transport_plan *plan = boundary_row->sweep->transport->plan;
  const struct row *row = boundary_row->row;
  const size_t axis = boundary_row->side / 2;
  double *incident = boundary_row->sweep->thread->incident;
  const lanes *face = row->faces[axis];
  for (size_t i = 0, cell = boundary_row->first; i < boundary_row->count; i++) {
    lanes flux[MAX_FACE_CORNERS] = {0};
    for (const struct slot *slot = row->slots; slot < row->slots + row->slot_count; slot++) {
      UNROLLED
      for (size_t mode = 0; mode < two_to(axes); mode++)
        flux[mode] += slot->flux_weight[axis] * face[mode];
      face += plan->unknowns_per_face;
    }
    modes_to_corners(flux, axes);
    UNROLLED
    for (size_t corner = 0; corner < two_to(axes); corner++) {
      const size_t point = wall_point(boundary_row, plan->space, cell, corner, axes);
      if (plan->directions_in_lanes)
        incident[point] += lanes_sum(flux[corner]);
      else
        lanes_store(incident + point * LANES, lanes_load(incident + point * LANES) + flux[corner]);
    }
    cell = moved(cell, boundary_row->step);
  }
}

void
WIDE(boundary_enter)(const struct boundary_row *boundary_row)
{
  const struct transport *transport = boundary_row->sweep->transport;
  const struct transport_plan *plan = transport->plan;
  const enum boundary boundary = plan->boundaries[boundary_row->side];
  const double *source = boundary == BOUNDARY_SYMMETRY ? transport->symmetry_values
                                                       : boundary_row->sweep->pass->lagged;
  const size_t stride = boundary_row->row->slot_count * plan->unknowns_per_face;
  lanes *faces = boundary_row->row->faces[boundary_row->side / 2];
  if (boundary == BOUNDARY_AXIS || !source)
    memset(faces, 0, boundary_row->count * stride * sizeof *faces);
  else if (boundary != BOUNDARY_WALL)
    for (size_t i = 0; i < boundary_row->count; i++)
      enter_from_symmetry(boundary_row, source,
                          moved(boundary_row->first, (ptrdiff_t)i * boundary_row->step),
                          faces + i * stride);
  else if (plan->unknowns_per_cell == 8)
    enter_from_wall(boundary_row, 2);
  else if (plan->unknowns_per_cell == 4)
    enter_from_wall(boundary_row, 1);
  else
    enter_from_wall(boundary_row, 0);
}

void
WIDE(boundary_leave)(const struct boundary_row *boundary_row)
{
  const struct transport *transport = boundary_row->sweep->transport;
  const struct transport_plan *plan = transport->plan;
  const enum boundary boundary = plan->boundaries[boundary_row->side];
  double *next_lagged = boundary_row->sweep->pass->next_lagged;
  double *values = boundary == BOUNDARY_SYMMETRY ? transport->symmetry_values
                   : boundary_is_lagged(boundary) || plan->is_specular[boundary_row->side]
                       ? next_lagged
                       : NULL;
  const size_t stride = boundary_row->row->slot_count * plan->unknowns_per_face;
  for (size_t i = 0; values && i < boundary_row->count; i++)
    leave_to_symmetry(boundary_row, values,
                      moved(boundary_row->first, (ptrdiff_t)i * boundary_row->step),
                      boundary_row->row->faces[boundary_row->side / 2] + i * stride);
  if (boundary == BOUNDARY_AXIS || !next_lagged)
    return;
  if (plan->unknowns_per_cell == 8)
    add_incident(boundary_row, 2);
  else if (plan->unknowns_per_cell == 4)
    add_incident(boundary_row, 1);
  else
    add_incident(boundary_row, 0);
}
