#include "rays/target.h"

bool
tracer_create(struct arena *arena, const struct settings *settings, const struct space *space,
              const struct gas *gas, struct tracer *tracer, molrad_error *error)
{
  tracer->scenes = arena_alloc(arena, tracer->threads, sizeof *tracer->scenes, error);
  for (size_t i = 0; tracer->scenes && i < tracer->threads; i++)
    if (!scene_create(arena, settings, space, gas, &tracer->scenes[i], error))
      return false;
  return tracer->scenes != NULL;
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
