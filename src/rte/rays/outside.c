#include "rte/rays/outside.h"

enum { MAX_REFLECTIONS = 20000 };

static const struct wall_face *
nearest_opening(const struct space *space, const double *position)
{
  const struct wall_face *nearest = NULL;
  double least = HUGE_VAL;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++) {
    const double gap[] = {f->centre[0] - position[0], f->centre[1] - position[1],
                          f->centre[2] - position[2]};
    if ((space->walls->list[f->wall].type == WALL_OPEN ||
         corner_faces_surroundings(&space->corners[f->first_corner])) &&
        inner_product(gap, gap) < least) {
      least = inner_product(gap, gap);
      nearest = f;
    }
  }
  return nearest;
}

bool
surroundings_find(struct scene *scene, const double *position, struct surroundings *surroundings,
                  molrad_error *error)
{
  const struct space *space = scene->space;
  const struct mirrors *mirrors = &scene->mirrors;
  const struct vector point = vector_at(scene->axisymmetric, position);
  const struct wall_face *opening = nearest_opening(space, position);
  const char *fault = !opening ? "no part of the boundary is open, or a window"
                      : walls_first_periodic(space->walls)
                          ? "its periodic sides do not extend beyond it"
                      : !mirrors->are_listed ? "its symmetry planes do not extend beyond it"
                                             : NULL;
  for (const struct mirror *m = mirrors->list; m < mirrors->list + mirrors->count; m++)
    if (inner_product(m->normal.of, point.of) > m->offset + POSITION_ROUNDING * scene->length)
      fault = "behind a symmetry plane; give its mirror image instead";
  if (fault || !opening)
    return fail(error, MOLRAD_EINPUT, "the radiometer at %s is outside the enclosure, and %s",
                shape_describe_point(space->geometry->shape, position).text, fault);
  const struct hit at =
      scene_wall_point(scene, space->walls->list[opening->wall].side, opening->centre);
  const struct wall_corner *corner = &space->corners[opening->first_corner];
  *surroundings = (struct surroundings){corner->optics ? corner->optics->surroundings
                                                       : corner->state.temperature,
                                        scene_state(scene, &at.normal.origin)};
  return true;
}

/* Follows the ray to where it meets the boundary from outside. False if it never does. */
static bool
find_entry(const struct scene *scene, struct ray *ray, struct hit *entry)
{
  const struct mirrors *mirrors = &scene->mirrors;
  for (size_t i = 0; i < MAX_REFLECTIONS; i++) {
    *entry = scene_entry(scene, ray);
    const struct mirror *first = NULL;
    double distance = entry->distance;
    for (const struct mirror *m = mirrors->list; m < mirrors->list + mirrors->count; m++) {
      const double speed = inner_product(m->normal.of, ray->direction.of);
      const double gap = m->offset - inner_product(m->normal.of, ray->origin.of);
      if (speed > 0.0 && gap < speed * distance) {
        distance = gap / speed;
        first = m;
      }
    }
    if (!first)
      return isfinite(distance);
    *ray =
        (struct ray){ray_point(ray, distance), reflect_specularly(&ray->direction, &first->normal)};
  }
  return false;
}

double
outside_path_excess(struct scene *scene, const struct surroundings *surroundings,
                    struct path_start start, struct ray ray, size_t *collisions_left)
{
  const double background =
      gray_point_at(scene->gas, start.gas, &surroundings->beside, surroundings->temperature)
          .intensity;
  struct hit entry;
  if (!find_entry(scene, &ray, &entry))
    return start.weight * (background - start.reference);
  const struct surface surface = scene_surface(scene, &entry);
  const struct state state = scene_state(scene, &entry.normal.origin);
  double excess = 0.0;
  if (surface.wall->type != WALL_OPEN) {
    const struct gray_surface gray = scene_gray_surface(scene, &surface, start.gas);
    const double emitted =
        gray_point_at(scene->gas, start.gas, &state, surface.state.temperature).intensity;
    excess = start.weight * (gray.emissivity * (emitted - background) +
                             (1.0 - gray.transmissivity) * (background - start.reference));
    start.weight *= gray.transmissivity;
    if (start.weight == 0.0)
      return excess;
  }
  start.local = gray_point_of_gas(scene->gas, start.gas, &state);
  ray.origin = entry.normal.origin;
  return excess + path_excess(scene, &start, ray, collisions_left);
}
