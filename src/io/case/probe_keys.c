#include "io/case/probe_keys.h"

#include <string.h>

#include "io/case/instrument_keys.h"

bool
probe_read_position(const struct setting *at, const struct shape *shape, double *position,
                    molrad_error *error)
{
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
probe_move_inside(const struct setting *at, const struct geometry *geometry, double *position,
                  molrad_error *error)
{
  double given[MAX_AXES];
  memcpy(given, position, sizeof given);
  const struct snap snap = geometry_snap_inside(geometry, position);
  if (snap.near)
    return true;
  for (size_t axis = 0; geometry->grid && axis < geometry->shape->axes; axis++)
    if (!(fabs(given[axis] - position[axis]) <= geometry_rounding(geometry, axis)))
      return setting_fail(at, error, "%s = %g m is outside the enclosure, which spans 0 to %g m",
                          geometry->shape->coordinates[axis], given[axis], geometry->high[axis]);
  return setting_fail(at, error, "the point is %.3g m outside the gas, which is nearest at %s",
                      snap.distance, shape_describe_point(geometry->shape, position).text);
}

bool
probe_warn_of_baffle(const struct setting *owner, const struct geometry *geometry,
                     const struct wall *wall, struct warnings *warnings, molrad_error *error)
{
  return !wall || !geometry->sides[wall->side].is_baffle ||
         add_warning(warnings, error,
                     "%.200s may read either face of the baffle %.80s; for one face, put a "
                     "radiometer just off it, or see walls.csv",
                     owner->origin.name, wall->name);
}

static bool
place_on_wall(const struct problem *problem, const struct probe_settings *own, struct probe *probe,
              molrad_error *error)
{
  const struct geometry *geometry = problem->geometry;
  size_t index = 0;
  if (!setting_choose(&own->wall, wall_name, &problem->walls, &index, error))
    return false;
  const struct wall *named = &problem->walls.list[index];
  const char *name = named->name;
  if (geometry->grid && !probe_move_inside(&own->at, geometry, probe->position, error))
    return false;
  const struct snap snap = geometry_snap_to_side(geometry, named->side, probe->position);
  if (!snap.near && geometry->grid)
    return setting_fail(
        &own->at, error, "the point is not on the wall %.80s, which lies at %s = %g m", name,
        geometry->shape->coordinates[named->normal_axis], geometry->sides[named->side].level);
  if (!snap.near)
    return setting_fail(
        &own->at, error, "the point is %.3g m from the wall %.80s, which is nearest at %s",
        snap.distance, name, shape_describe_point(geometry->shape, probe->position).text);
  if (!problem_place_probe(problem, named, probe, error) || !probe->wall)
    return probe->wall && probe->wall->type == WALL_PERIODIC ? setting_blame(&own->wall, error)
                                                             : false;
  const struct wall *ancestor = probe->wall;
  while (ancestor && ancestor != named)
    ancestor = ancestor->parent;
  return ancestor || setting_fail(&own->at, error, "the point is on %.80s, outside the patch %.80s",
                                  probe->wall->name, name);
}

static bool
warn_if_on_wall(const struct problem *problem, const struct probe *probe, struct warnings *warnings,
                molrad_error *error)
{
  for (size_t side = 0; side < problem->walls.side_count; side++) {
    double position[MAX_AXES];
    memcpy(position, probe->position, sizeof position);
    const struct wall *wall = problem->walls.of_side[side];
    if (side_is_surface(&problem->walls, side) &&
        geometry_snap_to_side(problem->geometry, side, position).touches)
      return add_warning(
          warnings, error,
          "probe %.200s lies on the wall %.80s, where div q has a boundary layer that "
          "the %s may not resolve; for the wall's fluxes, add 'wall: %.80s'",
          probe->name, wall->name, problem->geometry->type->name, wall->name);
  }
  return true;
}

static bool
has_opening(const struct walls *walls)
{
  bool found = false;
  for (size_t i = 0; i < walls->count; i++)
    found |= walls->list[i].type == WALL_OPEN || optics_transmit(walls->list[i].optics);
  return found;
}

bool
probe_place_sensor(const struct problem *problem, const struct setting *at, struct probe *probe,
                   molrad_error *error)
{
  double given[MAX_AXES];
  memcpy(given, probe->position, sizeof given);
  const bool is_inside = probe_move_inside(at, problem->geometry, probe->position, error);
  if (!is_inside && problem->geometry->shape->axisymmetric && given[0] < 0.0)
    return false;
  if (!is_inside && !has_opening(&problem->walls))
    return fail_append(
        error,
        "; a radiometer may stand outside only if a boundary has type: open, or is a window");
  if (!problem_place_probe(problem, NULL, probe, error))
    return false;
  if (!is_inside)
    memcpy(probe->position, given, sizeof given);
  return true;
}

static bool
place_as_asked(const struct problem *problem, const struct probe_settings *own, struct probe *probe,
               struct warnings *warnings, molrad_error *error)
{
  const struct geometry *geometry = problem->geometry;
  if (probe_is_radiometer(own))
    return radiometer_keys_read(problem, own, probe, warnings, error) &&
           probe_place_sensor(problem, &own->at, probe, error);
  if (own->wall.given)
    return place_on_wall(problem, own, probe, error) &&
           probe_warn_of_baffle(&own->self, geometry, probe->wall, warnings, error);
  return probe_move_inside(&own->at, geometry, probe->position, error) &&
         problem_place_probe(problem, NULL, probe, error) &&
         warn_if_on_wall(problem, probe, warnings, error);
}

/* Collective among subdomains. */
static bool
is_nearest(const struct problem *problem, const struct probe_settings *own, const double *position)
{
  const struct geometry *geometry = problem->geometry;
  double moved[MAX_AXES];
  size_t wall = 0;
  if (!geometry_ranks(geometry))
    return true;
  memcpy(moved, position, sizeof moved);
  const struct snap snap =
      own->wall.given && find_name(wall_name, &problem->walls, own->wall.text, &wall)
          ? geometry_snap_to_side(geometry, problem->walls.list[wall].side, moved)
          : geometry_snap_inside(geometry, moved);
  return ranks_pick(geometry_ranks(geometry), snap.distance, NULL, 0);
}

static bool
add_probe(struct problem *problem, const struct probe_settings *own, struct probe probe,
          struct warnings *warnings, molrad_error *error)
{
  problem->probe_names[probe.number] = probe.name;
  if (!is_nearest(problem, own, probe.position))
    return true;
  problem->probes[problem->probe_count] = probe;
  return place_as_asked(problem, own, &problem->probes[problem->probe_count++], warnings, error);
}

static size_t
count_points(const struct probe_settings *own)
{
  return own->to.given ? (size_t)own->points.number : 1;
}

/* Its warnings would repeat, so only the first point's are kept. */
static bool
add_line(struct arena *arena, const struct settings *settings, const struct probe_settings *own,
         struct probe first, struct problem *problem, struct warnings *warnings,
         molrad_error *error)
{
  const size_t count = count_points(own);
  double end[MAX_AXES] = {0};
  if (!probe_read_position(&own->to, settings->shape, end, error))
    return false;
  struct probe_line *line = &problem->lines[problem->line_count++];
  *line = (struct probe_line){first.name, first.number, count, own->threshold.number,
                              .faces_point = own->look_at.given};
  if (line->faces_point &&
      !probe_read_position(&own->look_at, settings->shape, line->look_at, error))
    return false;
  for (size_t i = 0; i < count; i++) {
    struct probe probe = {arena_format(arena, error, "%s[%zu]", first.name, i + 1),
                          .number = first.number + i};
    const double share = (double)i / (double)(count - 1);
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      probe.position[axis] = first.position[axis] + share * (end[axis] - first.position[axis]);
    for (size_t k = 0; probe.name && k < settings->probe_count; k++)
      if (strcmp(settings->probes[k].self.text, probe.name) == 0)
        return setting_fail(&settings->probes[k].self, error,
                            "a point of the line %.80s has this name", first.name);
    if (!probe.name ||
        !add_probe(problem, own, probe, i ? &(struct warnings){.arena = arena} : warnings, error))
      return probe.name && fail_append(error, " (point %zu of the line)", i + 1);
  }
  return true;
}

bool
probe_keys_read(struct arena *arena, const struct settings *settings, struct problem *problem,
                struct warnings *warnings, molrad_error *error)
{
  const struct probe_settings *end = settings->probes + settings->probe_count;
  size_t total = 0;
  for (const struct probe_settings *own = settings->probes; own < end; own++)
    total += count_points(own);
  if (!(problem->probes = arena_alloc(arena, total, sizeof *problem->probes, error)) ||
      !(problem->lines =
            arena_alloc(arena, settings->probe_count, sizeof *problem->lines, error)) ||
      !(problem->probe_names = (const char **)arena_alloc(arena, total + 1, sizeof(char *), error)))
    return false;
  size_t number = 0;
  for (const struct probe_settings *own = settings->probes; own < end;
       number += count_points(own++)) {
    struct probe probe = {own->self.text, .number = number};
    if (((own->points.given || own->threshold.given) && !setting_require(&own->to, error)) ||
        !probe_read_position(&own->at, settings->shape, probe.position, error) ||
        !(own->to.given ? add_line(arena, settings, own, probe, problem, warnings, error)
                        : add_probe(problem, own, probe, warnings, error)))
      return false;
  }
  return camera_keys_read(arena, settings, problem, warnings, error);
}
