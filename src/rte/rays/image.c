#include "rte/rays/image.h"

#include <string.h>

#include "rte/rays/estimator.h"

#define DARK 0.2 /* of the peak: a darker pixel's error counts against this */

/* Samples are counted for each replicate, and double in each round. */
enum { REPLICATES = 4, FIRST_SAMPLES = 16, MAX_SAMPLES = 4096, MAX_COLLISIONS = 10000 };

enum { DRAW_GAS, DRAW_ACROSS, DRAW_DOWN };

struct pixel {
  double sums[REPLICATES];
  uint32_t samples;
};

struct exposure {
  const struct tracer *tracer;
  const struct image_request *request;
  struct estimator estimator;
  struct pixel *pixels;
  size_t count;
  uint32_t goal;
  double peak;
  atomic_size_t next;
};

static struct vector
direction_in(const struct exposure *exposure, size_t pixel, const double *draws)
{
  const struct camera *camera = exposure->request->camera;
  const size_t row = pixel / camera->pixels[0];
  const double across =
      2.0 * ((double)(pixel % camera->pixels[0]) + draws[DRAW_ACROSS]) / (double)camera->pixels[0] -
      1.0;
  const double up = 1.0 - 2.0 * ((double)row + draws[DRAW_DOWN]) / (double)camera->pixels[1];
  struct vector direction = exposure->estimator.start.normal.direction;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    direction.of[axis] += across * camera->right[axis] + up * camera->up[axis];
  (void)make_unit(direction.of);
  return direction;
}

static void
expose(const struct exposure *exposure, struct scene *scene, size_t index)
{
  struct pixel *pixel = &exposure->pixels[index];
  size_t collisions_left = (size_t)exposure->goal * MAX_COLLISIONS;
  double mean = 0.0;
  for (size_t k = 0; k < REPLICATES; k++) {
    struct sobol_point point = {random_child(exposure->request->seed, index * REPLICATES + k),
                                pixel->samples};
    for (; point.index < exposure->goal; point.index++) {
      double draws[SOBOL_DIMENSIONS];
      sobol_leading(&exposure->estimator.sobol, point, draws);
      pixel->sums[k] +=
          estimator_sample_ray(&exposure->estimator, scene, point, draws[DRAW_GAS],
                               direction_in(exposure, index, draws), &collisions_left);
    }
    mean += pixel->sums[k] / (REPLICATES * (double)exposure->goal);
  }
  pixel->samples = exposure->goal;
  double squares = 0.0;
  for (size_t k = 0; k < REPLICATES; k++)
    squares += pow(pixel->sums[k] / exposure->goal - mean, 2.0);
  exposure->request->radiances[index] = collisions_left ? real_max(mean, 0.0) : NAN;
  exposure->request->standard_errors[index] =
      collisions_left ? sqrt(squares / (REPLICATES * (REPLICATES - 1))) : NAN;
}

static bool
is_noisy(const struct exposure *exposure, size_t index)
{
  const struct image_request *request = exposure->request;
  return !exposure->pixels[index].samples ||
         request->standard_errors[index] >
             request->tolerance * real_max(request->radiances[index], DARK * exposure->peak);
}

static void
expose_noisy(void *context, size_t thread)
{
  struct exposure *exposure = context;
  for (size_t i = 0; (i = atomic_fetch_add(&exposure->next, 1)) < exposure->count &&
                     progress_advance(exposure->tracer->progress, 0);)
    if (is_noisy(exposure, i))
      expose(exposure, &exposure->tracer->scenes[thread], i);
}

bool
image_estimate(const struct tracer *tracer, const struct image_request *request,
               molrad_error *error)
{
  const struct probe *sensor = &request->camera->sensor;
  struct target target = {TARGET_RADIOMETER, .half_angle = sensor->half_angle,
                          .band = {sensor->band[0], sensor->band[1]}};
  memcpy(target.position, sensor->position, sizeof target.position);
  memcpy(target.normal, sensor->normal, sizeof target.normal);
  struct arena arena = {0};
  struct exposure exposure = {tracer, request,
                              .count = request->camera->pixels[0] * request->camera->pixels[1]};
  bool done =
      (exposure.pixels = arena_alloc(&arena, exposure.count, sizeof *exposure.pixels, error)) &&
      estimator_create(&arena, tracer, &target, &exposure.estimator, error);
  size_t paths = 0;
  for (exposure.goal = FIRST_SAMPLES; done && exposure.goal <= MAX_SAMPLES; exposure.goal *= 2) {
    for (size_t i = 0; i < exposure.count; i++)
      paths +=
          is_noisy(&exposure, i) ? REPLICATES * (exposure.goal - exposure.pixels[i].samples) : 0;
    if (exposure.goal > FIRST_SAMPLES && paths > request->max_paths)
      break;
    atomic_store(&exposure.next, 0);
    in_parallel(tracer->threads, expose_noisy, &exposure);
    done = tracer_check(tracer, error);
    exposure.peak = 0.0;
    for (size_t i = 0; i < exposure.count; i++)
      exposure.peak = fmax(exposure.peak, request->radiances[i]);
  }
  arena_release(&arena);
  return done;
}
