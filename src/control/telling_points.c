#include "control/telling_points.h"

static bool
touches_wall_cell(const struct enclosure *enclosure, size_t vertex)
{
  const struct grid *grid = &enclosure->grid;
  bool touches = false;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const size_t point = vertex / grid->stride[axis] % grid->points[axis];
    touches |= (point < 2 && side_is_surface(&enclosure->walls, 2 * axis)) ||
               (point + 3 > grid->points[axis] && side_is_surface(&enclosure->walls, 2 * axis + 1));
  }
  return touches;
}

size_t
peak_div_q_vertex(const struct enclosure *enclosure, const double *div_q)
{
  const struct grid *grid = &enclosure->grid;
  size_t peak = 0;
  for (size_t axis = 0; axis < grid->axes; axis++)
    peak += grid->points[axis] / 2 * grid->stride[axis];
  for (size_t vertex = 0; vertex < grid->vertex_count; vertex++)
    if (fabs(div_q[vertex]) > fabs(div_q[peak]) && !touches_wall_cell(enclosure, vertex))
      peak = vertex;
  return peak;
}

size_t
peak_face(const struct results *results, const char *column)
{
  const double *values = table_values(&results->wall_faces, column);
  size_t peak = 0;
  for (size_t row = 0; row < results->wall_faces.row_count; row++)
    peak = fabs(values[row]) > fabs(values[peak]) ? row : peak;
  return peak;
}

bool
pick_telling_probes(struct run *run, const struct results *results, molrad_error *error)
{
  enum { PEAK_IN_GAS, CENTRE, PEAK_ON_WALL, FIRST_SIDE };
  struct enclosure *enclosure = &run->enclosure;
  const struct space *space = &enclosure->space;
  const struct grid *grid = space->grid;
  struct probe *probes = arena_alloc(&run->work, FIRST_SIDE + MOST_SIDES, sizeof *probes, error);
  if (!probes)
    return false;
  const struct wall_face *face = &space->faces[peak_face(results, "net_flux")];
  probes[PEAK_IN_GAS].name = "peak-div-q";
  probes[CENTRE].name = "centre";
  probes[PEAK_ON_WALL] =
      (struct probe){.name = "peak-net-flux", .wall = &space->walls->list[face->wall]};
  space_vertex_position(space, peak_div_q_vertex(enclosure, run->radiation.div_q),
                        probes[PEAK_IN_GAS].position);
  for (size_t axis = 0; axis < grid->axes; axis++) {
    probes[CENTRE].position[axis] =
        grid->cylindrical && axis == 0 ? 0.0 : 0.5 * grid_length(grid, axis);
    probes[PEAK_ON_WALL].position[axis] = face->centre[axis];
  }
  size_t count = FIRST_SIDE;
  for (size_t side = 0; side < MOST_SIDES; side++) {
    if (!side_is_surface(space->walls, side))
      continue;
    probes[count] = probes[CENTRE];
    probes[count].wall = space->walls->of_side[side];
    probes[count].name = probes[count].wall->name;
    probes[count++].position[side / 2] = grid_side_coordinate(grid, side);
  }
  for (size_t i = 0; i < count; i++)
    if (!probe_place(&run->settings, space, probes[i].wall, &probes[i], error))
      return false;
  enclosure->probes = probes;
  enclosure->probe_count = count;
  return true;
}
