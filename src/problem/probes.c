#include "problem/probes.h"

#include <string.h>

#include "problem/snap.h"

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
  memcpy(position, at->list, shape->axes * sizeof *position);
  return true;
}

bool
probe_move_inside(const struct setting *at, const struct space *space, double *position,
                  molrad_error *error)
{
  double given[MAX_AXES];
  memcpy(given, position, sizeof given);
  const struct snap snap = snap_inside(space, position);
  if (snap.near)
    return true;
  for (size_t axis = 0; space->grid && axis < space->shape->axes; axis++)
    if (is_past_bounds(space, axis, given[axis]))
      return fail_at(at, error, "%s = %g m is outside the enclosure, which spans 0 to %g m",
                     space->shape->coordinates[axis], given[axis], space->high[axis]);
  return fail_at(at, error, "the point is %.3g m outside the gas, which is nearest at %s",
                 snap.distance, shape_describe_point(space->shape, position).text);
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

bool
probe_warn_of_baffle(const struct setting *owner, const struct space *space,
                     const struct wall *wall, struct warnings *warnings, molrad_error *error)
{
  return !wall || !space->mesh || !space->mesh->sides[wall->side].is_baffle ||
         add_warning(warnings, error,
                     "%.200s may read either face of the baffle %.80s; for one face, put a "
                     "radiometer just off it, or see walls.csv",
                     owner->name, wall->name);
}

static bool
place_on_wall(const struct settings *settings, const struct probe_settings *own,
              const struct space *space, struct probe *probe, molrad_error *error)
{
  size_t index = 0;
  if (!setting_choose(&own->wall, wall_name, space->walls, &index, error))
    return false;
  const struct wall *named = &space->walls->list[index];
  const char *name = named->name;
  if (space->grid && !probe_move_inside(&own->at, space, probe->position, error))
    return false;
  const struct snap snap = snap_to_wall(space, named, probe->position);
  if (!snap.near && space->grid)
    return fail_at(&own->at, error, "the point is not on the wall %.80s, which lies at %s = %g m",
                   name, space->shape->coordinates[named->normal_axis],
                   space_wall_level(space, named));
  if (!snap.near)
    return fail_at(&own->at, error,
                   "the point is %.3g m from the wall %.80s, which is nearest at %s", snap.distance,
                   name, shape_describe_point(space->shape, probe->position).text);
  if (!probe_place(settings, space, named, probe, error))
    return false;
  const struct wall *ancestor = probe->wall;
  while (ancestor && ancestor != named)
    ancestor = ancestor->parent;
  return ancestor || fail_at(&own->at, error, "the point is on %.80s, outside the patch %.80s",
                             probe->wall->name, name);
}

static bool
warn_if_on_wall(const struct space *space, const struct probe *probe, struct warnings *warnings,
                molrad_error *error)
{
  const struct wall *wall = surface_touched(space, probe->position);
  return !wall ||
         add_warning(warnings, error,
                     "probe %.200s lies on the wall %.80s, where div q has a boundary layer that "
                     "the %s may not resolve; for the wall's fluxes, add 'wall: %.80s'",
                     probe->name, wall->name, space->mesh ? "mesh" : "grid", wall->name);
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
  probe->half_angle = real_min(0.5 * (in_degrees ? angle * M_PI / 180.0 : angle), M_PI_2);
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
  const bool is_radiometer = own->normal.given || own->view_angle.given;
  if (own->wall.given && !is_radiometer)
    return place_on_wall(settings, own, space, probe, error) &&
           probe_warn_of_baffle(&own->self, space, probe->wall, warnings, error);
  return probe_move_inside(&own->at, space, probe->position, error) &&
         probe_place(settings, space, NULL, probe, error) &&
         (is_radiometer ? aim_radiometer(own, space->shape, probe, warnings, error)
                        : warn_if_on_wall(space, probe, warnings, error));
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
