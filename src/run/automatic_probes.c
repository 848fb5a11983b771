#include "run/automatic_probes.h"

#include <string.h>

/* How near a vertex is to a solid wall or an opening. */
enum nearness { CLEAR, IN_WALL_CELL, ON_WALL };

enum { PEAK_IN_GAS, CENTRE, PEAK_ON_WALL, FIRST_SIDE, MAX_CENTRES = 500 };
static const char *const own_names[FIRST_SIDE] = {"peak-div-q", "centre", "peak-net-flux"};

static void
mark_nearness(const struct space *space, uint8_t *nearness)
{
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count; face++)
    for (size_t i = 0; i < face->corner_count && wall_is_surface(&space->walls->list[face->wall]);
         i++)
      nearness[space->corners[face->first_corner + i].beside] = ON_WALL;
  for (size_t cell = 0; !space->in_cells && cell < space->geometry->cell_count; cell++) {
    size_t corners[MAX_CELL_CORNERS];
    const size_t count = geometry_cell(space->geometry, cell, corners);
    bool touches = false;
    for (size_t i = 0; i < count; i++)
      touches |= nearness[corners[i]] == ON_WALL;
    for (size_t i = 0; touches && i < count; i++)
      nearness[corners[i]] = (uint8_t)size_max(nearness[corners[i]], IN_WALL_CELL);
  }
}

bool
find_peak_div_q(const struct run *run, size_t *peak, molrad_error *error)
{
  const struct space *space = &run->enclosure.space;
  const double *div_q = run->radiation.div_q;
  struct arena work = {0};
  uint8_t *nearness = arena_alloc(&work, space->point_count, 1, error);
  if (!nearness)
    return false;
  mark_nearness(space, nearness);
  *peak = 0;
  for (size_t v = 1; v < space->point_count; v++)
    if (nearness[v] == nearness[*peak] ? fabs(div_q[v]) > fabs(div_q[*peak])
                                       : nearness[v] < nearness[*peak])
      *peak = v;
  arena_release(&work);
  return true;
}

size_t
peak_face(const struct results *results, const char *column)
{
  const double *values = result_table_values(&results->wall_faces, column);
  size_t peak = 0;
  double largest = -1.0;
  for (size_t row = 0; row < results->wall_faces.row_count; row++)
    if (fabs(values[row]) > largest && !results->walls[results->face_walls[row]].partner)
      largest = fabs(values[peak = row]);
  return peak;
}

/* The distance to the nearest surface. */
static double
clearance(const struct space *space, const double *position)
{
  double distance = HUGE_VAL;
  for (size_t side = 0; side < space->walls->side_count; side++) {
    double moved[MAX_AXES] = {position[0], position[1], position[2]};
    if (side_is_surface(space->walls, side))
      distance = real_min(distance, geometry_snap_to_side(space->geometry, side, moved).distance);
  }
  return distance;
}

/* The middle of the bounds, unless a wall is much nearer to it than to some vertex, or it is not in
 * the gas at all. */
static void
find_centre(const struct space *space, double centre[MAX_AXES])
{
  const struct geometry *geometry = space->geometry;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    centre[axis] = 0.5 * (geometry->low[axis] + geometry->high[axis]);
  if (geometry->shape->axisymmetric && geometry->low[0] == 0.0)
    centre[0] = 0.0;
  (void)geometry_snap_inside(geometry, centre);
  double best = 2.0 * clearance(space, centre);
  for (size_t v = 0; v < geometry->vertex_count;
       v += divide_up(geometry->vertex_count, MAX_CENTRES)) {
    double position[MAX_AXES];
    geometry_vertex(geometry, v, position);
    const double distance = clearance(space, position);
    if (distance > best) {
      best = distance;
      memcpy(centre, position, sizeof position);
    }
  }
}

/* The face nearest to the centroid of a side, which need not be flat. NULL if it has none. */
static const struct wall_face *
middle_face(const struct space *space, size_t side)
{
  const struct wall_face *end = space->faces + space->face_count;
  double moments[MAX_AXES] = {0};
  double area = 0.0;
  for (const struct wall_face *face = space->faces; face < end; face++) {
    const double own = space->walls->list[face->wall].side == side ? face->area : 0.0;
    area += own;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      moments[axis] += own * face->centre[axis];
  }
  const struct wall_face *middle = NULL;
  double min = HUGE_VAL;
  for (const struct wall_face *face = space->faces; area > 0.0 && face < end; face++) {
    double square = 0.0;
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      square += pow(face->centre[axis] - moments[axis] / area, 2);
    const struct wall *wall = &space->walls->list[face->wall];
    if (square < min && wall->side == side && wall_is_surface(wall)) {
      min = square;
      middle = face;
    }
  }
  return middle;
}

static void
put_on_face(const struct space *space, const struct wall_face *face, struct probe *probe)
{
  probe->wall = &space->walls->list[face->wall];
  memcpy(probe->position, face->centre, space->geometry->shape->axes * sizeof(double));
  if (space->geometry->mesh)
    mesh_keep_on_face(space->geometry->search, face->boundary_face, probe->position);
}

/* Adds one in the middle of a side, if that is a surface. */
static bool
add_side_probe(struct run *run, size_t side, struct probe *probes, size_t *count,
               molrad_error *error)
{
  const struct space *space = &run->enclosure.space;
  struct probe *probe = &probes[*count];
  const struct wall_face *face =
      side_is_surface(space->walls, side) ? middle_face(space, side) : NULL;
  if (!face)
    return true;
  put_on_face(space, face, probe);
  if (space->geometry->grid) {
    find_centre(space, probe->position);
    (void)geometry_snap_to_side(space->geometry, side, probe->position);
  }
  probe->name = space->walls->of_side[side]->name;
  for (size_t i = 0; probe->name && i < FIRST_SIDE; i++)
    if (strcmp(probe->name, own_names[i]) == 0)
      probe->name = arena_format(&run->work, error, "%s (wall)", probe->name);
  ++*count;
  return probe->name != NULL;
}

bool
pick_automatic_probes(struct run *run, const struct results *results, molrad_error *error)
{
  struct enclosure *enclosure = &run->enclosure;
  const struct space *space = &enclosure->space;
  const size_t sides = space->walls->side_count;
  struct probe *probes = arena_alloc(&run->work, FIRST_SIDE + sides, sizeof *probes, error);
  size_t peak = 0;
  if (!probes || !find_peak_div_q(run, &peak, error))
    return false;
  size_t count = 0;
  for (; count < FIRST_SIDE; count++)
    probes[count].name = own_names[count];
  space_point(space, peak, probes[PEAK_IN_GAS].position);
  find_centre(space, probes[CENTRE].position);
  const struct wall_face *face = &space->faces[peak_face(results, "net_flux")];
  if (results->walls[face->wall].partner)
    count = PEAK_ON_WALL; /* all sides are periodic */
  else
    put_on_face(space, face, &probes[PEAK_ON_WALL]);
  for (size_t side = 0; side < sides; side++)
    if (!add_side_probe(run, side, probes, &count, error))
      return false;
  for (size_t i = 0; i < count; i++)
    if (!problem_place_probe(enclosure->problem, probes[i].wall, &probes[i], error))
      return false;
  enclosure_place_probes(enclosure, probes, count);
  enclosure->probes = probes;
  enclosure->probe_count = count;
  return enclosure_update_probes(enclosure, error);
}
