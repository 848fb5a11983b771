/* Randomised quasi-Monte Carlo: within a batch, the gray gas, the first direction and the position
 * follow a randomly shifted lattice. Batches are independent, and their variance gives the standard
 * error. */
#include "rte/rays/monte_carlo.h"

#include <gsl/gsl_interp.h>

#include "rte/rays/random_walk.h"
#include "rte/rays/region.h"

/* MIN_BATCHES guards against a variance that is small by chance, and against a small source that no
 * path has met yet. */
enum { BATCH_SAMPLES = 256, MIN_BATCHES = 32, MAX_IN_ROUND = 1024 };

/* COLLISIONS_PER_PATH count as one path of the budget. A batch that takes more than
 * 1/PARTS_OF_LIMIT of the budget voids the estimate. */
enum { COLLISIONS_PER_PATH = 100, PARTS_OF_LIMIT = 8 };

enum { DRAW_GAS, DRAW_POLAR, DRAW_AZIMUTH, DRAW_JITTER, DRAW_PLACE, DRAWS = DRAW_PLACE + MAX_AXES };

/* This share of the samples goes to all gray gases alike, in case their importance misleads. */
#define EVEN_SHARE 0.1

struct sampling {
  const struct tracer *tracer;
  const struct target *target;
  struct random seed;
  double *cdf;          /* the cumulative probability of the gray gases, from 0 */
  struct hit start;     /* of a target at one point */
  struct region region; /* of any other */

  size_t first_batch, batch_count;
  size_t max_collisions; /* in a batch */
  atomic_size_t next, collisions;
  atomic_bool overran;
  double means[MAX_IN_ROUND];
};

/* For importance sampling: a gray gas's emissive power, times its coupling to the target. */
static double
importance(const struct sampling *sampling, const struct state *local, double hottest,
           double wall_contrast, size_t gas)
{
  const struct scene *scene = sampling->tracer->scenes;
  const struct gray_point typical =
      gray_point_at(scene->gas, gas, &sampling->tracer->medium->mean, hottest);
  if (sampling->target->kind != TARGET_DIV_Q) {
    const struct gray_point flame =
        gray_point_at(scene->gas, gas, &scene->flames->emitter, hottest);
    return typical.intensity *
               (wall_contrast - 0.2 * expm1(-typical.absorption * scene->narrowest)) -
           0.8 * flame.intensity * expm1(-flame.absorption * scene->flames->emitter_length);
  }
  const struct gray_point here =
      gray_point_at(scene->gas, gas, local, local->of[QUANTITY_TEMPERATURE]);
  return (here.intensity + 0.3 * typical.intensity) * here.absorption /
         (1.0 + 0.2 * scene->narrowest * here.absorption);
}

static void
build_gas_distribution(struct sampling *sampling)
{
  struct scene *scene = sampling->tracer->scenes;
  const struct space *space = scene->space;
  const size_t count = scene->gas->prepared.total;
  double coldest_wall = HUGE_VAL;
  double hottest_wall = 0.0;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    if (c->state.emissivity > 0.0) {
      coldest_wall = real_min(coldest_wall, c->state.temperature);
      hottest_wall = real_max(hottest_wall, c->state.temperature);
    }
  const double hottest =
      real_max(real_max(hottest_wall, sampling->tracer->medium->max.of[QUANTITY_TEMPERATURE]), 1.0);
  const double seen_against =
      sampling->target->kind == TARGET_RADIOMETER ? 0.0 : real_min(coldest_wall, hottest_wall);
  const double contrast =
      (emissive_power(hottest_wall) - emissive_power(seen_against)) / emissive_power(hottest);
  const struct state local = sampling->target->kind == TARGET_DIV_Q
                                 ? scene_state(scene, &sampling->start.normal.origin)
                                 : sampling->tracer->medium->mean;
  for (size_t gas = 0; gas < count; gas++)
    sampling->cdf[gas + 1] =
        sampling->cdf[gas] + importance(sampling, &local, hottest, contrast, gas);
  const double total = sampling->cdf[count];
  for (size_t gas = 1; gas <= count; gas++) {
    const double even = (double)gas / (double)count;
    sampling->cdf[gas] =
        total > 0.0 ? EVEN_SHARE * even + (1.0 - EVEN_SHARE) * sampling->cdf[gas] / total : even;
  }
}

static struct random
collision_stream(const struct scene *scene, struct path_supply *supply)
{
  return (struct random){scene->scatters ? random_bits(&supply->random) : 0};
}

/* Antithetic rays cancel the first-order terms, which in thick gas dwarf the result. */
static double
sample_div_q(const struct sampling *sampling, struct scene *scene, size_t gas, const double *draws,
             struct path_supply *supply)
{
  struct ray ray = sampling->start.normal;
  ray.direction = direction_about(&ray.direction, draws[DRAW_POLAR], draws[DRAW_AZIMUTH]);
  const double weight = sampling->target->around
                            ? region_draw_in_gas(&sampling->region, draws + DRAW_PLACE, &ray.origin)
                            : 1.0;
  const struct state state = scene_state(scene, &ray.origin);
  const struct gray_point local =
      gray_point_at(scene->gas, gas, &state, state.of[QUANTITY_TEMPERATURE]);
  if (local.absorption == 0.0)
    return 0.0;
  struct path_start start = {gas, local, local.intensity, draws[DRAW_JITTER],
                             .collisions = collision_stream(scene, supply)};
  const double forward = path_excess(scene, &start, ray, supply);
  for (size_t k = 0; k < 3; k++)
    ray.direction.of[k] *= -1.0;
  start.is_antithetic = true;
  return -2.0 * M_PI * weight * local.absorption *
         (forward + path_excess(scene, &start, ray, supply));
}

/* The flux from a cone about the ray's direction, less that of a blackbody at `temperature`. */
static double
sample_cone(struct scene *scene, const struct target *target, struct ray axis, double temperature,
            size_t gas, const double *draws, struct path_supply *supply)
{
  const double sine = target->kind == TARGET_RADIOMETER ? sin(target->half_angle) : 1.0;
  const struct state state = scene_state(scene, &axis.origin);
  const struct path_start start = {
      gas,
      gray_point_at(scene->gas, gas, &state, state.of[QUANTITY_TEMPERATURE]),
      gray_point_at(scene->gas, gas, &state, temperature).intensity,
      draws[DRAW_JITTER],
      target->kind == TARGET_WALL_POWER,
      .collisions = collision_stream(scene, supply)};
  const double cosine = sqrt(1.0 - draws[DRAW_POLAR] * sine * sine);
  const struct ray ray = {axis.origin,
                          direction_about(&axis.direction, cosine, draws[DRAW_AZIMUTH])};
  return M_PI * sine * sine * path_excess(scene, &start, ray, supply);
}

static double
sample_wall(const struct sampling *sampling, struct scene *scene, size_t gas, const double *draws,
            struct path_supply *supply)
{
  const struct target *target = sampling->target;
  struct hit point = sampling->start;
  const double area = target->kind == TARGET_WALL_POWER
                          ? region_draw_on_wall(&sampling->region, draws + DRAW_PLACE, &point)
                          : 0.0;
  const struct surface surface = scene_surface(scene, &point);
  if (surface.wall->type == WALL_PERIODIC &&
      surface.wall == &scene->problem.walls.list[target->wall]) {
    /* What reaches the partner enters here. */
    const struct hit image = scene_partner_point(scene, surface.wall, &point);
    const double leaving = sample_cone(scene, target, point.normal, 0.0, gas, draws, supply);
    return area * (leaving - sample_cone(scene, target, image.normal, 0.0, gas, draws, supply));
  }
  const double factor = target->kind == TARGET_WALL_POINT ? 1.0
                        : surface.wall == &scene->problem.walls.list[target->wall]
                            ? area * surface.state.emissivity
                            : 0.0;
  return factor == 0.0 ? 0.0
                       : factor * sample_cone(scene, target, point.normal,
                                              surface.state.temperature, gas, draws, supply);
}

static double
run_batch(const struct sampling *sampling, struct scene *scene, struct path_supply *supply)
{
  /* A rank-1 lattice of BATCH_SAMPLES points, searched component by component for evenness. */
  static const size_t generator[DRAWS] = {1, 75, 47, 111, 125, 11, 71};
  const struct target *target = sampling->target;
  double shifts[DRAWS];
  for (size_t k = 0; k < DRAWS; k++)
    shifts[k] = random_fraction(&supply->random);
  double sum = 0.0;
  for (size_t i = 0; i < BATCH_SAMPLES; i++) {
    double draws[DRAWS];
    for (size_t k = 0; k < DRAWS; k++) {
      draws[k] = shifts[k] + (double)(i * generator[k] % BATCH_SAMPLES) / BATCH_SAMPLES;
      draws[k] -= draws[k] >= 1.0;
    }
    const size_t gas =
        gsl_interp_bsearch(sampling->cdf, draws[DRAW_GAS], 0, scene->gas->prepared.total);
    const double value =
        target->kind == TARGET_DIV_Q ? sample_div_q(sampling, scene, gas, draws, supply)
        : target->kind == TARGET_RADIOMETER
            ? sample_cone(scene, target, sampling->start.normal, 0.0, gas, draws, supply)
            : sample_wall(sampling, scene, gas, draws, supply);
    sum += value / (sampling->cdf[gas + 1] - sampling->cdf[gas]);
  }
  return sum / BATCH_SAMPLES;
}

static void
run_batches(void *context, size_t thread)
{
  struct sampling *sampling = context;
  struct scene *scene = &sampling->tracer->scenes[thread];
  for (size_t i = 0; progress_advance(sampling->tracer->progress, 0) &&
                     (i = atomic_fetch_add(&sampling->next, 1)) < sampling->batch_count &&
                     !atomic_load(&sampling->overran);) {
    struct path_supply supply = {random_child(sampling->seed, sampling->first_batch + i),
                                 sampling->max_collisions};
    sampling->means[i] = run_batch(sampling, scene, &supply);
    atomic_fetch_add(&sampling->collisions, sampling->max_collisions - supply.collisions_left);
    if (!supply.collisions_left)
      atomic_store(&sampling->overran, true);
  }
}

static bool
run_rounds(struct sampling *sampling, size_t max_paths, struct estimate *estimate,
           molrad_error *error)
{
  const size_t per_batch =
      sampling->target->kind == TARGET_DIV_Q ? 2 * BATCH_SAMPLES : BATCH_SAMPLES;
  size_t max_batches = size_max(max_paths / per_batch, MIN_BATCHES);
  sampling->max_collisions = max_paths / PARTS_OF_LIMIT * COLLISIONS_PER_PATH;
  double squares = 0.0; /* the sum of squared departures from the mean, by Welford's method */
  size_t done = 0;
  *estimate = (struct estimate){.standard_error = HUGE_VAL};
  while (done < max_batches && !target_is_met(sampling->target, estimate)) {
    sampling->first_batch = done;
    sampling->batch_count =
        size_min(size_min(size_max(done / 2, MIN_BATCHES), MAX_IN_ROUND), max_batches - done);
    atomic_store(&sampling->next, 0);
    in_parallel(sampling->tracer->threads, run_batches, sampling);
    if (!tracer_check(sampling->tracer, error))
      return false;
    if (atomic_load(&sampling->overran)) {
      *estimate = (struct estimate){NAN, HUGE_VAL, 0};
      break;
    }
    for (size_t i = 0; i < sampling->batch_count; i++) {
      const double departure = sampling->means[i] - estimate->value;
      estimate->value += departure / (double)++done;
      squares += departure * (sampling->means[i] - estimate->value);
    }
    estimate->standard_error = sqrt(squares / (double)(done * (done - 1)));
    estimate->paths = done * per_batch;
    const size_t cost =
        atomic_load(&sampling->collisions) / size_max(done * COLLISIONS_PER_PATH, 1);
    max_batches = max_paths / size_max(cost, per_batch);
  }
  return true;
}

static bool
find_starts(struct arena *arena, struct sampling *sampling, molrad_error *error)
{
  const struct scene *scene = sampling->tracer->scenes;
  const struct target *target = sampling->target;
  if (target->kind == TARGET_WALL_POWER)
    return region_of_wall(arena, scene, target->wall, &sampling->region, error);
  sampling->start = target_start(scene, target);
  return !target->around ||
         region_of_vertices(arena, scene, target->around, &sampling->region, error);
}

bool
monte_carlo_estimate(const struct tracer *tracer, const struct target *target, struct random seed,
                     size_t max_paths, struct estimate *estimate, molrad_error *error)
{
  struct arena arena = {0};
  struct sampling sampling = {.tracer = tracer, .target = target, .seed = seed};
  sampling.cdf =
      arena_alloc(&arena, tracer->scenes->gas->prepared.total + 1, sizeof(double), error);
  bool done = sampling.cdf && find_starts(&arena, &sampling, error);
  *estimate = (struct estimate){0};
  if (done && (target->kind != TARGET_WALL_POWER || sampling.region.extent > 0.0)) {
    build_gas_distribution(&sampling);
    done = run_rounds(&sampling, max_paths, estimate, error);
  }
  arena_release(&arena);
  return done;
}
