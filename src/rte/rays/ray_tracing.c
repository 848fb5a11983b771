#include "rte/rays/ray_tracing.h"

#include <string.h>

#include "base/gauss.h"
#include "rte/rays/segments.h"
#include "rte/rays/sobol.h"
#include "spectral/own_emission.h"

/* Directions in a hemisphere. A slab needs no azimuth. */
enum { POLAR_STEPS = 24, AZIMUTH_STEPS = 48, MAX_REFLECTIONS = 200 };

/* If sources are small, the fan gives way to rays of Sobol's sequence, which unlike it all differ
 * in azimuth. So many fill the lobe, and as many are aimed. */
enum { AIMED_SETS = 32, AIMED_IN_SET = 64 };

#define GOLDEN 0.6180339887498949

/* Points along a ray start close together, for thick gas, and spread to 1/PARTS of the enclosure.
 */
#define FIRST_SHARE 1e-3
#define GROWTH 1.25
#define PARTS 96.0
#define BLOCK_PARTS 8.0 /* or to this many in a block */

/* One thread's gray gases at the latest point of the ray. The arrays are padded by one pack. */
struct beam {
  double *absorption, *intensity; /* the source's, less that at the start */
  double *transmission;
  double *start_intensity, *factor; /* the factor weighs intensity in the target */
  double excess;
};

struct ray_sums {
  double excess, weight;
};

struct ray_fan {
  const struct tracer *tracer;
  const struct target *target;
  struct beam *beams;
  struct ray_sums *sets; /* each polar step, of both hemispheres for div q; or aimed sets */
  size_t set_count;
  struct lobe lobe;
  struct aim aim;
  struct sobol_table sobol;
  atomic_size_t next;
};

/* Across a segment, absorption is its ends' mean and the source is linear in optical depth. */
static void
cross_segment(struct beam *beam, size_t gas, double absorption, double intensity, double length)
{
  const double thickness = 0.5 * (beam->absorption[gas] + absorption) * length;
  const double absorbed = absorbed_share(thickness);
  const double far_share = thickness < 1e-3 ? thickness * (0.5 - thickness / 3.0)
                                            : absorbed / thickness - (1.0 - absorbed);
  beam->excess +=
      beam->factor[gas] * beam->transmission[gas] *
      (absorbed * beam->intensity[gas] + far_share * (intensity - beam->intensity[gas]));
  beam->transmission[gas] *= 1.0 - absorbed;
  beam->absorption[gas] = absorption;
  beam->intensity[gas] = intensity;
}

/* Moves every gray gas through the samples, `lengths` apart. With `is_wall`, the one sample is a
 * black wall, which ends the ray. */
static void
advance(const struct gas *gas, struct beam *beam, const struct gas_sample *samples,
        const double *lengths, size_t count, bool is_wall)
{
  const enum simd simd = gas->prepared.total > 1 ? simd_widest() : SIMD_NONE;
  const size_t width = simd_lanes(simd);
  const double of_wall = is_wall ? emissive_power(samples->source_temperature) * M_1_PI : 1.0;
  for (size_t first = 0; first < gas->prepared.total; first += width) {
    _Alignas(64) double sources[STATE_BATCH * MAX_LANES], absorption[STATE_BATCH * MAX_LANES];
    struct gas_sample copies[STATE_BATCH];
    memcpy(copies, samples, count * sizeof *samples);
    (is_wall ? gas_evaluate : gas_evaluate_own)(&(struct gas_pack){gas, first, simd}, copies, count,
                                                sources, absorption);
    for (size_t i = 0; i < count; i++)
      for (size_t j = first, k = i * width; j < first + width; j++, k++) {
        const double intensity = sources[k] * of_wall - beam->start_intensity[j];
        if (is_wall)
          beam->excess += beam->factor[j] * beam->transmission[j] * intensity;
        else
          cross_segment(beam, j, absorption[k], intensity, lengths[i]);
      }
  }
}

static void
cross_gas(struct scene *scene, struct beam *beam, const struct ray *ray, double distance,
          double *length)
{
  const double longest = scene_step(scene, &ray->direction, PARTS);
  struct gas_sample samples[STATE_BATCH];
  double lengths[STATE_BATCH];
  struct segments segments;
  segments_start(&segments, scene, ray, ALL_GASES, BLOCK_PARTS);
  double left = distance;
  double absorption = 0.0;
  for (bool has_begun = false; !has_begun || left > 0.0;) {
    size_t count = 0;
    for (; count < STATE_BATCH && (!has_begun || left > 0.0); count++) {
      lengths[count] = !has_begun ? 0.0
                       : scene->uniform
                           ? left
                           : segments_next(&segments, real_min(*length, left), absorption, 0.0);
      has_begun = true;
      left -= lengths[count];
      const struct vector point = ray_point(ray, distance - left);
      samples[count].state = scene_state(scene, &point);
      absorption = rough_absorption(&samples[count].state);
      *length = real_min(GROWTH * *length, longest);
    }
    advance(scene->gas, beam, samples, lengths, count, false);
  }
}

static double
trace(struct scene *scene, struct beam *beam, struct ray ray)
{
  beam->excess = 0.0;
  for (size_t gas = 0; gas < scene->gas->prepared.total; gas++)
    beam->transmission[gas] = 1.0;
  double length = FIRST_SHARE * scene_step(scene, &ray.direction, PARTS);
  for (size_t i = 0; i < MAX_REFLECTIONS; i++) {
    const struct hit hit = scene_hit(scene, &ray, HUGE_VAL);
    cross_gas(scene, beam, &ray, hit.distance, &length);
    ray.origin = hit.normal.origin;
    const struct surface surface = scene_surface(scene, &hit);
    if (wall_is_surface(surface.wall)) {
      advance(scene->gas, beam,
              &(struct gas_sample){scene_state(scene, &ray.origin), surface.state.temperature},
              NULL, 1, true);
      break;
    }
    ray = scene_continue_ray(scene, surface.wall, &hit, &ray.direction);
  }
  return beam->excess;
}

/* `weight` is the ray's share of the lobe. */
static void
add_ray(struct ray_fan *fan, size_t thread, const struct ray *ray, double weight,
        struct ray_sums *sums)
{
  weight *= aim_balance(&fan->aim, &fan->lobe, ray, fan->lobe.kind == LOBE_PHASE);
  if (weight == 0.0)
    return;
  sums->excess += weight * trace(&fan->tracer->scenes[thread], &fan->beams[thread], *ray);
  sums->weight += weight;
}

static void
trace_ring(struct ray_fan *fan, size_t thread, size_t ring)
{
  const size_t steps = fan->tracer->scenes->axes == 1 ? 1 : AZIMUTH_STEPS;
  const struct gauss_point polar = gauss_point(ring % POLAR_STEPS, POLAR_STEPS);
  const double angle = M_PI_4 * (1.0 + polar.x);
  const double cosine = ring < POLAR_STEPS ? cos(angle) : -cos(angle);
  const double solid_angle = M_PI_4 * polar.weight * sin(angle) * 2.0 * M_PI / (double)steps;
  const struct ray *axis = &fan->lobe.axis;
  /* Else all rings would share their azimuths, which in a plane are all that the fan has. */
  const double stagger = fmod(0.5 + GOLDEN * (double)(ring % POLAR_STEPS), 1.0);
  for (size_t step = 0; step < steps; step++) {
    const struct ray ray = {
        axis->origin,
        direction_about(&axis->direction, cosine, ((double)step + stagger) / (double)steps)};
    add_ray(fan, thread, &ray, solid_angle * lobe_density(&fan->lobe, &ray.direction),
            &fan->sets[ring]);
  }
}

static void
trace_aimed(struct ray_fan *fan, size_t thread, size_t set)
{
  const bool is_paired = fan->lobe.kind == LOBE_PHASE;
  const double weight = (is_paired ? 0.5 : 1.0) / (AIMED_SETS * AIMED_IN_SET);
  const struct vector *origin = &fan->lobe.axis.origin;
  for (size_t i = 0; i < AIMED_IN_SET; i++) {
    double draws[SOBOL_DIMENSIONS];
    const size_t index = set * AIMED_IN_SET + i;
    sobol_leading(&fan->sobol, (struct sobol_point){{0}, (uint32_t)index}, draws);
    const double polar = is_paired ? 0.5 + 0.5 * draws[0] : draws[0];
    const struct ray rays[] = {{*origin, lobe_draw(&fan->lobe, polar, draws[1])},
                               {*origin, aim_draw(&fan->aim, origin, draws)}};
    for (const struct ray *ray = rays; ray < rays + COUNT_OF(rays); ray++) {
      const struct ray opposite = ray_opposite(ray);
      add_ray(fan, thread, ray, weight, &fan->sets[set]);
      if (is_paired)
        add_ray(fan, thread, &opposite, weight, &fan->sets[set]);
    }
  }
}

static void
trace_sets(void *context, size_t thread)
{
  struct ray_fan *fan = context;
  for (size_t set = 0; progress_advance(fan->tracer->progress, 0) &&
                       (set = atomic_fetch_add(&fan->next, 1)) < fan->set_count;)
    (fan->aim.count ? trace_aimed : trace_ring)(fan, thread, set);
}

static bool
prepare_fan(struct arena *arena, struct ray_fan *fan, molrad_error *error)
{
  struct scene *scene = fan->tracer->scenes;
  const size_t stride = scene->gas->prepared.total + MAX_LANES;
  const bool in_gas = fan->target->kind == TARGET_DIV_Q;
  double *values =
      arena_alloc(arena, (2 + 3 * fan->tracer->threads) * stride, sizeof *values, error);

  fan->sets = arena_alloc(arena, 2 * POLAR_STEPS + AIMED_SETS, sizeof *fan->sets, error);
  fan->beams = arena_alloc(arena, fan->tracer->threads, sizeof *fan->beams, error);
  if (!values || !fan->sets || !fan->beams)
    return false;
  for (size_t i = 0; i < fan->tracer->threads; i++) {
    double *own = values + (2 + 3 * i) * stride;
    fan->beams[i] =
        (struct beam){own, own + stride, own + 2 * stride, values, values + stride, 0.0};
  }
  const struct hit origin = target_start(scene, fan->target);
  fan->lobe = (struct lobe){in_gas ? LOBE_PHASE : LOBE_COSINE, origin.normal, in_gas ? 0.0 : 1.0};
  const struct state state = scene_state(scene, &origin.normal.origin);
  const double temperature = in_gas ? 0.0 : scene_surface(scene, &origin).state.temperature;
  for (size_t gas = 0; gas < scene->gas->prepared.total; gas++) {
    const struct gray_point start = in_gas ? gray_point_of_gas(scene->gas, gas, &state)
                                           : gray_point_at(scene->gas, gas, &state, temperature);
    values[gas] = start.intensity;
    values[stride + gas] = M_PI * (in_gas ? -4.0 * start.absorption : 1.0);
  }
  sobol_table_fill(&fan->sobol);
  if (!aim_create(arena, scene, &fan->lobe, 1, NULL, &fan->aim, error))
    return false;
  fan->set_count = fan->aim.count ? AIMED_SETS : in_gas ? 2 * POLAR_STEPS : POLAR_STEPS;
  return true;
}

bool
ray_tracing_estimate(const struct tracer *tracer, const struct target *target,
                     struct estimate *estimate, molrad_error *error)
{
  struct arena arena = {0};
  struct ray_fan fan = {.tracer = tracer, .target = target};
  const bool ready = prepare_fan(&arena, &fan, error);
  const size_t in_set = fan.aim.count ? (target->kind == TARGET_DIV_Q ? 4 : 2) * AIMED_IN_SET
                        : tracer->scenes->axes == 1 ? 1
                                                    : AZIMUTH_STEPS;
  *estimate = (struct estimate){.paths = fan.set_count * in_set};
  if (ready)
    in_parallel(tracer->threads, trace_sets, &fan);
  /* Dividing by the weights' sum keeps an even background exact. */
  struct ray_sums sums = {0.0, 0.0};
  for (size_t set = 0; ready && set < fan.set_count; set++) {
    sums.excess += fan.sets[set].excess;
    sums.weight += fan.sets[set].weight;
  }
  estimate->value = sums.weight > 0.0 ? sums.excess / sums.weight : 0.0;
  arena_release(&arena);
  return ready && tracer_check(tracer, error);
}
