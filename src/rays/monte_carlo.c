/* Within a batch, the gray gas, the first direction and the place follow a lattice with a random
 * shift, which spreads them evenly. Batches are independent, and their scatter is the standard
 * error. */
#include "rays/monte_carlo.h"

#include <gsl/gsl_interp.h>

#include "rays/path.h"

/* The least number of batches guards against a scatter that is small by chance, and against a small
 * source that no path has met yet. */
enum { BATCH_SAMPLES = 256, LEAST_BATCHES = 32, MOST_IN_ROUND = 1024 };

enum {
  DRAW_GAS,
  DRAW_POLAR,
  DRAW_AZIMUTH,
  DRAW_JITTER,
  DRAW_PLACE,
  DRAWS = DRAW_PLACE + MOST_AXES
};

/* This share of the samples goes to all gray gases alike, in case their importance misleads. */
#define EVEN_SHARE 0.1

struct sampling {
  const struct tracer *tracer;
  const struct target *target;
  struct random seed;
  double *below; /* for each gray gas and one more, the probability of those before it */
  double low[MOST_AXES], high[MOST_AXES]; /* a box around the target's wall */

  size_t first_batch, batch_count;
  atomic_size_t next;
  double means[MOST_IN_ROUND];
};

/* What a gray gas is likely to add: its power, times how well the target is coupled to it. */
static double
importance(const struct sampling *sampling, const struct state *local, double hottest,
           double wall_contrast, size_t gas)
{
  const struct scene *scene = sampling->tracer->scenes;
  const struct gray_point typical =
      gray_point_at(scene->gas, gas, &sampling->tracer->medium->mean, hottest);
  double narrowest = scene->size;
  for (size_t axis = 0; axis < scene->space->grid->axes; axis++)
    narrowest = lesser(narrowest, grid_length(scene->space->grid, axis));
  if (sampling->target->kind != TARGET_DIV_Q)
    return typical.intensity * (wall_contrast - expm1(-typical.absorption * narrowest));
  const struct gray_point here =
      gray_point_at(scene->gas, gas, local, local->of[QUANTITY_TEMPERATURE]);
  return (here.intensity + 0.3 * typical.intensity) * here.absorption /
         (1.0 + 0.2 * narrowest * here.absorption);
}

static void
weigh_gases(struct sampling *sampling)
{
  struct scene *scene = sampling->tracer->scenes;
  const struct space *space = scene->space;
  const size_t count = scene->gas->prepared.total;
  double coldest_wall = HUGE_VAL;
  double hottest_wall = 0.0;
  for (const struct wall_corner *c = space->corners; c < space->corners + space->corner_count; c++)
    if (c->state.emissivity > 0.0) {
      coldest_wall = lesser(coldest_wall, c->state.temperature);
      hottest_wall = greater(hottest_wall, c->state.temperature);
    }
  const double hottest =
      greater(greater(hottest_wall, sampling->tracer->medium->most.of[QUANTITY_TEMPERATURE]), 1.0);
  const double seen_against =
      sampling->target->kind == TARGET_RADIOMETER ? 0.0 : lesser(coldest_wall, hottest_wall);
  const double contrast =
      (emissive_power(hottest_wall) - emissive_power(seen_against)) / emissive_power(hottest);
  const struct vector point = scene_point(scene->space->grid, sampling->target->low);
  const struct state local = scene_state(scene, &point);
  for (size_t gas = 0; gas < count; gas++)
    sampling->below[gas + 1] =
        sampling->below[gas] + importance(sampling, &local, hottest, contrast, gas);
  const double total = sampling->below[count];
  for (size_t gas = 1; gas <= count; gas++) {
    const double even = (double)gas / (double)count;
    sampling->below[gas] =
        total > 0.0 ? EVEN_SHARE * even + (1.0 - EVEN_SHARE) * sampling->below[gas] / total : even;
  }
}

/* A point between `low` and `high`, evenly by volume or area. Returns that region's extent. */
static double
draw_point(const struct scene *scene, const double *low, const double *high, const double *draws,
           struct vector *point)
{
  const struct grid *grid = scene->space->grid;
  double coordinates[MOST_AXES] = {0};
  double extent = 1.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const double a = low[axis];
    const double b = high[axis];
    const bool radial = grid->cylindrical && axis == 0;
    coordinates[axis] =
        radial ? sqrt(a * a + draws[axis] * (b * b - a * a)) : a + draws[axis] * (b - a);
    extent *= grid_metric(grid, axis, 0.5 * (a + b)) * (a < b ? b - a : 1.0);
  }
  *point = scene_point(scene->space->grid, coordinates);
  return extent;
}

/* The target's weight at the point that draw_point makes of the draws. */
static double
taper(const struct grid *grid, const struct target *target, const double *draws)
{
  double weight = 1.0;
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const double power = grid->cylindrical && axis == 0 ? 2.0 : 1.0;
    const double low = pow(target->low[axis], power);
    const double span = pow(target->high[axis], power) - low;
    const double rise = (pow(target->full[0][axis], power) - low) / span;
    const double fall = (pow(target->full[1][axis], power) - low) / span;
    weight *= draws[axis] < rise   ? draws[axis] / rise
              : draws[axis] > fall ? (1.0 - draws[axis]) / (1.0 - fall)
                                   : 1.0;
  }
  return weight;
}

/* Opposite rays cancel the first-order terms, which in thick gas dwarf the result. */
static double
sample_div_q(struct scene *scene, const struct target *target, size_t gas, const double *draws,
             struct random *random)
{
  struct ray ray = {.direction = direction_about(&(struct vector){{0.0, 0.0, 1.0}},
                                                 draws[DRAW_POLAR], draws[DRAW_AZIMUTH])};
  if (scene->space->grid->axes == 1) /* only the angle to x matters */
    ray.direction = direction_about(&(struct vector){{1.0, 0.0, 0.0}}, draws[DRAW_POLAR], 0.0);
  const double extent =
      draw_point(scene, target->low, target->high, draws + DRAW_PLACE, &ray.origin);
  const double weight =
      target->volume > 0.0
          ? extent / target->volume * taper(scene->space->grid, target, draws + DRAW_PLACE)
          : 1.0;
  const struct state state = scene_state(scene, &ray.origin);
  const struct gray_point local =
      gray_point_at(scene->gas, gas, &state, state.of[QUANTITY_TEMPERATURE]);
  if (local.absorption == 0.0)
    return 0.0;
  const struct path_start start = {gas, local, local.intensity, draws[DRAW_JITTER], false};
  const double forward = path_excess(scene, &start, ray, random);
  for (size_t k = 0; k < 3; k++)
    ray.direction.of[k] *= -1.0;
  return -2.0 * M_PI * weight * local.absorption *
         (forward + path_excess(scene, &start, ray, random));
}

/* The flux from a cone about the ray's direction, less that of a blackbody at `temperature`. */
static double
sample_cone(struct scene *scene, const struct target *target, struct ray axis, double temperature,
            size_t gas, const double *draws, struct random *random)
{
  const double sine = target->kind == TARGET_RADIOMETER ? sin(target->half_angle) : 1.0;
  const struct state state = scene_state(scene, &axis.origin);
  const struct path_start start = {
      gas, gray_point_at(scene->gas, gas, &state, state.of[QUANTITY_TEMPERATURE]),
      gray_point_at(scene->gas, gas, &state, temperature).intensity, draws[DRAW_JITTER],
      target->kind == TARGET_WALL_POWER};
  const double cosine = sqrt(1.0 - draws[DRAW_POLAR] * sine * sine);
  const struct ray ray = {axis.origin,
                          direction_about(&axis.direction, cosine, draws[DRAW_AZIMUTH])};
  return M_PI * sine * sine * path_excess(scene, &start, ray, random);
}

static double
sample_wall(const struct sampling *sampling, struct scene *scene, size_t gas, const double *draws,
            struct random *random)
{
  const struct target *target = sampling->target;
  struct vector point = scene_point(scene->space->grid, target->low);
  const double area =
      target->kind == TARGET_WALL_POWER
          ? draw_point(scene, sampling->low, sampling->high, draws + DRAW_PLACE, &point)
          : 0.0;
  const struct surface surface = scene_surface(scene, scene->walls.list[target->wall].side, &point);
  const double factor = target->kind == TARGET_WALL_POINT ? 1.0
                        : surface.wall == &scene->walls.list[target->wall]
                            ? area * surface.state.emissivity
                            : 0.0;
  return factor == 0.0 ? 0.0
                       : factor * sample_cone(scene, target, (struct ray){point, surface.normal},
                                              surface.state.temperature, gas, draws, random);
}

static double
run_batch(const struct sampling *sampling, struct scene *scene, size_t batch)
{
  /* A rank-1 lattice of BATCH_SAMPLES points, searched component by component for evenness. */
  static const size_t generator[DRAWS] = {1, 75, 47, 111, 125, 11, 71};
  const struct target *target = sampling->target;
  struct random random = random_child(sampling->seed, batch);
  double shifts[DRAWS];
  for (size_t k = 0; k < DRAWS; k++)
    shifts[k] = random_fraction(&random);
  double sum = 0.0;
  for (size_t i = 0; i < BATCH_SAMPLES; i++) {
    double draws[DRAWS];
    for (size_t k = 0; k < DRAWS; k++) {
      draws[k] = shifts[k] + (double)(i * generator[k] % BATCH_SAMPLES) / BATCH_SAMPLES;
      draws[k] -= draws[k] >= 1.0;
    }
    const size_t gas =
        gsl_interp_bsearch(sampling->below, draws[DRAW_GAS], 0, scene->gas->prepared.total);
    const struct ray sensor = {scene_point(scene->space->grid, target->low), target->normal};
    const double value = target->kind == TARGET_DIV_Q
                             ? sample_div_q(scene, target, gas, draws, &random)
                         : target->kind == TARGET_RADIOMETER
                             ? sample_cone(scene, target, sensor, 0.0, gas, draws, &random)
                             : sample_wall(sampling, scene, gas, draws, &random);
    sum += value / (sampling->below[gas + 1] - sampling->below[gas]);
  }
  return sum / BATCH_SAMPLES;
}

static void
run_batches(void *context, size_t thread)
{
  struct sampling *sampling = context;
  struct scene *scene = &sampling->tracer->scenes[thread];
  for (size_t i = 0; progress_advance(sampling->tracer->progress, 0) &&
                     (i = atomic_fetch_add(&sampling->next, 1)) < sampling->batch_count;)
    sampling->means[i] = run_batch(sampling, scene, sampling->first_batch + i);
}

static bool
run_rounds(struct sampling *sampling, size_t most_paths, struct estimate *estimate,
           molrad_error *error)
{
  const size_t per_batch =
      sampling->target->kind == TARGET_DIV_Q ? 2 * BATCH_SAMPLES : BATCH_SAMPLES;
  const size_t most_batches = more(most_paths / per_batch, LEAST_BATCHES);
  double scatter = 0.0; /* the sum of squared departures from the mean, by Welford's method */
  size_t done = 0;
  *estimate = (struct estimate){.standard_error = HUGE_VAL};
  while (done < most_batches && !target_is_met(sampling->target, estimate)) {
    sampling->first_batch = done;
    sampling->batch_count =
        fewer(fewer(more(done / 2, LEAST_BATCHES), MOST_IN_ROUND), most_batches - done);
    atomic_store(&sampling->next, 0);
    in_parallel(sampling->tracer->threads, run_batches, sampling);
    if (!tracer_check(sampling->tracer, error))
      return false;
    for (size_t i = 0; i < sampling->batch_count; i++) {
      const double departure = sampling->means[i] - estimate->value;
      estimate->value += departure / (double)++done;
      scatter += departure * (sampling->means[i] - estimate->value);
    }
    estimate->standard_error = sqrt(scatter / (double)(done * (done - 1)));
    estimate->paths = done * per_batch;
  }
  return true;
}

/* False for a wall that has no faces. */
static bool
bound_wall(struct sampling *sampling, const struct space *space)
{
  bool found = false;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    if (face->wall != sampling->target->wall)
      continue;
    double low[MOST_AXES], high[MOST_AXES];
    space_vertex_position(space, space->corners[face->first_corner].vertex, low);
    space_vertex_position(space, space->corners[face->first_corner + face->corner_count - 1].vertex,
                          high);
    for (size_t axis = 0; axis < space->grid->axes; axis++) {
      sampling->low[axis] = found ? lesser(sampling->low[axis], low[axis]) : low[axis];
      sampling->high[axis] = found ? greater(sampling->high[axis], high[axis]) : high[axis];
    }
    found = true;
  }
  return found;
}

bool
monte_carlo_estimate(const struct tracer *tracer, const struct target *target, struct random seed,
                     size_t most_paths, struct estimate *estimate, molrad_error *error)
{
  struct arena arena = {0};
  struct sampling sampling = {.tracer = tracer, .target = target, .seed = seed};
  sampling.below =
      arena_alloc(&arena, tracer->scenes->gas->prepared.total + 1, sizeof(double), error);
  bool done = sampling.below != NULL;
  *estimate = (struct estimate){0};
  if (done && (target->kind != TARGET_WALL_POWER || bound_wall(&sampling, tracer->scenes->space))) {
    weigh_gases(&sampling);
    done = run_rounds(&sampling, most_paths, estimate, error);
  }
  arena_release(&arena);
  return done;
}
