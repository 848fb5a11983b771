#include "domain/probes.h"

#include <string.h>

/* Of the enclosure's length: how far a typed coordinate may miss a wall. */
#define POSITION_ROUNDING 1e-4

bool
probe_snap_inside(const struct grid *grid, size_t axis, double *coordinate)
{
  const double given = *coordinate;
  *coordinate = clamp(given, 0.0, grid_length(grid, axis));
  return fabs(*coordinate - given) <= POSITION_ROUNDING * grid_length(grid, axis);
}

bool
probe_read_position(const struct setting *at, const struct space *space, double *position,
                    molrad_error *error)
{
  const struct shape *shape = space->shape;
  if (!setting_require(at, error))
    return false;
  if (at->count != shape->axes) {
    setting_error(at, error, "there %s; expected one for each coordinate",
                  at->count < shape->axes ? "are too few values" : "are too many values");
    shape_append_coordinates(shape, error);
    return false;
  }
  for (size_t axis = 0; axis < shape->axes; axis++) {
    position[axis] = at->list[axis];
    if (!probe_snap_inside(space->grid, axis, &position[axis]))
      return fail_at(at, error, "%s = %g m is outside the enclosure, which spans 0 to %g m",
                     shape->coordinates[axis], at->list[axis], grid_length(space->grid, axis));
  }
  return true;
}

static bool
lies_on_side(const struct grid *grid, size_t side, const double *position)
{
  return fabs(position[side / 2] - grid_side_coordinate(grid, side)) <=
         POSITION_ROUNDING * grid_length(grid, side / 2);
}

bool
probe_place(const struct settings *settings, const struct space *space, const struct wall *wall,
            struct probe *probe, molrad_error *error)
{
  if (!setting_at(&settings->medium[QUANTITY_TEMPERATURE], probe->position, &probe->temperature,
                  error))
    return false;
  if (!wall) {
    probe->stencil = space_stencil(space, probe->position);
    return true;
  }
  struct wall_state state;
  if (!(probe->wall = wall_at(space->walls, wall->side, probe->position, error)) ||
      !wall_state_at(probe->wall, probe->position, &state, error))
    return false;
  if (probe->wall->type != WALL_SYMMETRY)
    probe->temperature = state.temperature;
  probe->emissivity = state.emissivity;
  probe->stencil = space_wall_stencil(space, wall->side, probe->position);
  return true;
}

static bool
place_on_wall(const struct settings *settings, const struct probe_settings *own,
              const struct space *space, struct probe *probe, molrad_error *error)
{
  size_t index = 0;
  if (!setting_choose(&own->wall, wall_name, space->walls, &index, error))
    return false;
  const struct wall *named = &space->walls->list[index];
  const size_t axis = named->side / 2;
  if (!lies_on_side(space->grid, named->side, probe->position))
    return fail_at(&own->at, error, "the point is not on the wall %.80s, which lies at %s = %g m",
                   named->name, space->shape->coordinates[axis],
                   grid_side_coordinate(space->grid, named->side));
  probe->position[axis] = grid_side_coordinate(space->grid, named->side);
  if (!probe_place(settings, space, named, probe, error))
    return false;
  const struct wall *ancestor = probe->wall;
  while (ancestor && ancestor != named)
    ancestor = ancestor->parent;
  return ancestor || fail_at(&own->at, error, "the point is on %.80s, outside the patch %.80s",
                             probe->wall->name, named->name);
}

static bool
warn_if_on_wall(const struct space *space, const struct probe *probe, struct warnings *warnings,
                molrad_error *error)
{
  for (size_t side = 0; side < MOST_SIDES; side++)
    if (side_is_surface(space->walls, side) && lies_on_side(space->grid, side, probe->position))
      return add_warning(warnings, error,
                         "probe %.200s lies on the wall %s, where div q has a boundary layer that "
                         "the grid may not resolve; for the wall's fluxes, add 'wall: %s'",
                         probe->name, space->shape->sides[side], space->shape->sides[side]);
  return true;
}

static bool
aim_radiometer(const struct probe_settings *own, const struct shape *shape, struct probe *probe,
               struct warnings *warnings, molrad_error *error)
{
  if (!setting_require(&own->normal, error))
    return false;
  double length = 0.0;
  for (size_t i = 0; i < own->normal.count; i++)
    length = hypot(length, own->normal.list[i]);
  if (own->normal.count != shape->axes || length == 0.0) {
    setting_error(&own->normal, error,
                  "expected a direction, with a component for each coordinate");
    shape_append_coordinates(shape, error);
    return false;
  }
  for (size_t axis = 0; axis < shape->axes; axis++)
    probe->normal[axis] = own->normal.list[axis] / length;
  const double angle = own->view_angle.number;
  const bool bare = !strpbrk(own->view_angle.text, "dr°");
  const bool in_degrees = bare && angle > 1.001 * M_PI;
  probe->half_angle = lesser(0.5 * (in_degrees ? angle * M_PI / 180.0 : angle), M_PI_2);
  if (angle > (in_degrees ? 180.0 : 1.001 * M_PI))
    return fail_at(&own->view_angle, error, "expected the cone's full angle, up to 180 deg");
  return setting_ignored(&own->wall, warnings, error, "a radiometer needs none") &&
         (!in_degrees ||
          add_warning(warnings, error, "%s is too large for radians, and is read as %g deg",
                      own->view_angle.name, angle));
}

static bool
place_as_asked(const struct settings *settings, const struct probe_settings *own,
               const struct space *space, struct probe *probe, struct warnings *warnings,
               molrad_error *error)
{
  if (own->normal.given || own->view_angle.given)
    return probe_place(settings, space, NULL, probe, error) &&
           aim_radiometer(own, space->shape, probe, warnings, error);
  if (own->wall.given)
    return place_on_wall(settings, own, space, probe, error);
  return probe_place(settings, space, NULL, probe, error) &&
         warn_if_on_wall(space, probe, warnings, error);
}

struct probe *
probes_create(struct arena *arena, const struct settings *settings, const struct space *space,
              struct warnings *warnings, molrad_error *error)
{
  struct probe *probes = arena_alloc(arena, settings->probe_count, sizeof *probes, error);
  for (size_t i = 0; probes && i < settings->probe_count; i++) {
    const struct probe_settings *own = &settings->probes[i];
    struct probe *probe = &probes[i];
    probe->name = own->self.text;
    if (!probe_read_position(&own->at, space, probe->position, error) ||
        !place_as_asked(settings, own, space, probe, warnings, error))
      return NULL;
  }
  return probes;
}
