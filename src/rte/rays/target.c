#include "rte/rays/target.h"

#include <string.h>

enum { WALL_LOBES = 24 };

/* Points that are spread over the walls stand for all the places where paths turn. */
static bool
aim_from_walls(struct arena *arena, struct tracer *tracer, molrad_error *error)
{
  const struct scene *scene = tracer->scenes;
  const struct space *space = scene->space;
  double areas[2] = {0.0, 0.0}; /* of all faces, and of the solid ones and openings */
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++) {
    areas[0] += f->area;
    areas[1] += side_is_surface(space->walls, space->walls->list[f->wall].side) ? f->area : 0.0;
  }
  const double step = areas[areas[1] > 0.0] / WALL_LOBES;
  struct lobe lobes[WALL_LOBES];
  size_t count = 0;
  double passed = 0.0;
  for (const struct wall_face *f = space->faces; f < space->faces + space->face_count; f++) {
    const size_t side = space->walls->list[f->wall].side;
    passed += areas[1] == 0.0 || side_is_surface(space->walls, side) ? f->area : 0.0;
    /* Uneven steps keep the points out of line with the rows of faces. */
    while (count < WALL_LOBES && passed > step * ((double)count + fmod(0.618 * (double)count, 1.0)))
      lobes[count++] =
          (struct lobe){LOBE_COSINE, scene_wall_point(scene, side, f->centre).normal, 1.0};
  }
  return !count || aim_create(arena, scene, lobes, count, NULL, &tracer->aim, error);
}

bool
tracer_create(struct arena *arena, const struct problem *problem, const struct space *space,
              const struct gas *gas, struct tracer *tracer, molrad_error *error)
{
  struct scene shared = {space, tracer->medium, .gas = gas};
  if (!scene_prepare(arena, problem, &shared, error))
    return false;
  tracer->scenes = arena_alloc(arena, tracer->threads, sizeof *tracer->scenes, error);
  for (size_t i = 0; tracer->scenes && i < tracer->threads; i++) {
    tracer->scenes[i] = shared;
    if (!scene_build(arena, problem, &tracer->scenes[i], error))
      return false;
  }
  const struct sources *sources = !tracer->scenes   ? NULL
                                  : tracer->sources ? tracer->sources
                                                    : sources_find(arena, tracer->scenes, error);
  for (size_t i = 0; sources && i < tracer->threads; i++)
    tracer->scenes[i].sources = sources;
  tracer->aim = (struct aim){0};
  return sources && (!shared.redirects || aim_from_walls(arena, tracer, error));
}

double
face_emitted_reference(const struct space *space, size_t face)
{
  const struct wall_face *own = &space->faces[face];
  double sum = 0.0;
  for (size_t i = 0; i < own->corner_count; i++) {
    const struct wall_corner *corner = &space->corners[own->first_corner + i];
    sum += corner->area * emissive_power(corner->state.temperature);
  }
  return own->area > 0.0 ? sum / own->area : 0.0;
}

bool
target_is_outside(const struct scene *scene, const struct target *target)
{
  double position[MAX_AXES];
  memcpy(position, target->position, sizeof position);
  return target->kind == TARGET_RADIOMETER &&
         !geometry_snap_inside(scene->space->geometry, position).near;
}

struct hit
target_start(const struct scene *scene, const struct target *target)
{
  if (target->kind == TARGET_WALL_POINT)
    return scene_wall_point(scene, scene->problem.walls.list[target->wall].side, target->position);
  if (target_is_outside(scene, target))
    return (struct hit){.normal = {vector_at(scene->axisymmetric, target->position),
                                   vector_at(scene->axisymmetric, target->normal)}};
  /* A radiometer on a baffle belongs to the gas that it faces. */
  const double step = scene->boundary ? 1e-9 * scene->length : 0.0;
  double position[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    position[axis] = target->position[axis] + step * target->normal[axis];
  struct hit start = {
      .normal = {scene_origin(scene, position), vector_at(scene->axisymmetric, target->normal)}};
  if (target->kind != TARGET_RADIOMETER)
    start.normal.direction.of[scene->axes == 1 ? 0 : 2] = 1.0;
  return start;
}

bool
tracer_check(const struct tracer *tracer, molrad_error *error)
{
  for (size_t i = 0; i < tracer->threads; i++)
    if (tracer->scenes[i].failed) {
      *error = tracer->scenes[i].error;
      return false;
    }
  return progress_check(tracer->progress, error);
}
