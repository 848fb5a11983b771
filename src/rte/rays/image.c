/* Each pixel has rays of its own. A source that is smaller than a pixel could slip between them, so
 * further rays are aimed at the sources, and count in whichever pixel they cross. The two kinds
 * share each direction by the balance heuristic (Veach and Guibas 1995). */
#include "rte/rays/image.h"

#include <string.h>

#include "rte/rays/estimator.h"

#define DARK 0.2 /* of the peak: a darker pixel's error counts against this */

/* Samples are counted for each replicate, and double in each round. */
enum { REPLICATES = 4, FIRST_SAMPLES = 16, MAX_SAMPLES = 4096, MAX_COLLISIONS = 10000 };

enum { AIMED_SAMPLES = 4096 }; /* for each replicate */

enum { DRAW_GAS, DRAW_ACROSS, DRAW_DOWN };

struct pixel {
  double sums[REPLICATES], aimed[REPLICATES]; /* the second is its part of the mean */
  double least, most;                         /* of the samples */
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

/* 1/sr: the density of a pixel's rays, which are even in the image's plane. */
static double
pixel_density(const struct exposure *exposure, const struct vector *direction)
{
  const struct camera *camera = exposure->request->camera;
  const double cosine = inner_product(direction->of, exposure->estimator.start.normal.direction.of);
  const double area = 4.0 * sqrt(inner_product(camera->right, camera->right) *
                                 inner_product(camera->up, camera->up));
  return (double)exposure->count / (area * cosine * cosine * cosine);
}

/* The share of a direction that is left to the pixel's own rays. */
static double
own_share(const struct exposure *exposure, const struct vector *direction)
{
  const struct estimator *estimator = &exposure->estimator;
  const double own = FIRST_SAMPLES * pixel_density(exposure, direction);
  const struct ray ray = {estimator->start.normal.origin, *direction};
  return estimator->aim.count ? own / (own + AIMED_SAMPLES * aim_density(&estimator->aim, &ray))
                              : 1.0;
}

/* The number of pixels for a direction outside the image. */
static size_t
pixel_of(const struct exposure *exposure, const struct vector *direction)
{
  const struct camera *camera = exposure->request->camera;
  const double depth = inner_product(direction->of, exposure->estimator.start.normal.direction.of);
  const double across = inner_product(direction->of, camera->right) /
                        (depth * inner_product(camera->right, camera->right));
  const double up =
      inner_product(direction->of, camera->up) / (depth * inner_product(camera->up, camera->up));
  if (!(depth > 0.0 && fabs(across) < 1.0 && fabs(up) < 1.0))
    return exposure->count;
  return size_min((size_t)(0.5 * (1.0 - up) * (double)camera->pixels[1]), camera->pixels[1] - 1) *
             camera->pixels[0] +
         size_min((size_t)(0.5 * (1.0 + across) * (double)camera->pixels[0]),
                  camera->pixels[0] - 1);
}

/* Threads take whole replicates. */
static void
expose_aimed(void *context, size_t thread)
{
  struct exposure *exposure = context;
  const struct estimator *estimator = &exposure->estimator;
  for (size_t k = thread; k < REPLICATES; k += exposure->tracer->threads) {
    struct sobol_point point = {
        random_child(exposure->request->seed, exposure->count * REPLICATES + k), 0};
    for (; point.index < AIMED_SAMPLES && progress_advance(exposure->tracer->progress, 0);
         point.index++) {
      double draws[SOBOL_DIMENSIONS];
      sobol_leading(&estimator->sobol, point, draws);
      const struct vector direction =
          aim_draw(&estimator->aim, &estimator->start.normal.origin, draws + DRAW_ACROSS);
      const size_t index = pixel_of(exposure, &direction);
      if (index == exposure->count)
        continue;
      size_t collisions_left = (size_t)FIRST_SAMPLES * MAX_COLLISIONS;
      const double excess =
          estimator_sample_ray(estimator, &exposure->tracer->scenes[thread], point, draws[DRAW_GAS],
                               direction, &collisions_left);
      exposure->pixels[index].aimed[k] +=
          collisions_left ? excess * own_share(exposure, &direction) / FIRST_SAMPLES : NAN;
    }
  }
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
      const struct vector direction = direction_in(exposure, index, draws);
      const double sample = own_share(exposure, &direction) *
                            estimator_sample_ray(&exposure->estimator, scene, point,
                                                 draws[DRAW_GAS], direction, &collisions_left);
      pixel->sums[k] += sample;
      pixel->least = k || point.index ? real_min(pixel->least, sample) : sample;
      pixel->most = k || point.index ? real_max(pixel->most, sample) : sample;
    }
    mean += (pixel->sums[k] / exposure->goal + pixel->aimed[k]) / REPLICATES;
  }
  pixel->samples = exposure->goal;
  double squares = 0.0;
  for (size_t k = 0; k < REPLICATES; k++)
    squares += pow(pixel->sums[k] / exposure->goal + pixel->aimed[k] - mean, 2.0);
  /* Across an edge, the replicates may all count as many rays on each side, and agree by chance. */
  const double one_ray = (pixel->most - pixel->least) / (REPLICATES * (double)exposure->goal);
  mean += estimator_ambient_radiance(&exposure->estimator, scene);
  const bool is_valid = collisions_left && !isnan(mean);
  exposure->request->radiances[index] = is_valid ? real_max(mean, 0.0) : NAN;
  exposure->request->standard_errors[index] =
      is_valid ? real_max(sqrt(squares / (REPLICATES * (REPLICATES - 1))), one_ray) : NAN;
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
  if (done && exposure.estimator.aim.count)
    in_parallel(tracer->threads, expose_aimed, &exposure);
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
