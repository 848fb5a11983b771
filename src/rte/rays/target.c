#include "rte/rays/target.h"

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
  return tracer->scenes != NULL;
}

struct hit
target_start(const struct scene *scene, const struct target *target)
{
  if (target->kind == TARGET_WALL_POINT)
    return scene_wall_point(scene, scene->problem.walls.list[target->wall].side, target->position);
  /* A radiometer on a baffle belongs to the gas that it faces. */
  const double step = scene->boundary ? 1e-9 * scene->length : 0.0;
  double position[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    position[axis] = target->position[axis] + step * target->normal[axis];
  struct hit start = {
      .normal = {scene_origin(scene, position), vector_at(scene->axisymmetric, target->normal)}};
  if (target->kind == TARGET_DIV_Q)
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
