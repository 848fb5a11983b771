#include "rte/rays/ray_tracing.h"

#include "base/gauss.h"

/* Directions in a hemisphere. A slab needs no azimuth. */
enum { POLAR_STEPS = 24, AZIMUTH_STEPS = 48, MAX_REFLECTIONS = 200 };

/* Points along a ray start close together, for thick gas, and spread to 1/PARTS of the enclosure.
 */
#define FIRST_SHARE 1e-3
#define GROWTH 1.25
#define PARTS 96.0

/* One thread's gray gases at the latest point of the ray. The arrays are padded by one pack. */
struct beam {
  double *absorption, *intensity; /* the source's, less that at the start */
  double *transmission;
  double *start_intensity, *factor; /* the factor weighs intensity in the target */
  double excess;
};

struct ray_fan {
  const struct tracer *tracer;
  const struct target *target;
  struct beam *beams;
  double *rings; /* the sum over each polar step, of both hemispheres for div q */
  size_t ring_count;
  struct ray axis;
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
advance(const struct gas *gas, struct beam *beam, struct gas_sample *samples, const double *lengths,
        size_t count, bool is_wall)
{
  const enum simd simd = gas->prepared.total > 1 ? simd_widest() : SIMD_NONE;
  const size_t width = simd_lanes(simd);
  double blackbody[STATE_BATCH];
  for (size_t i = 0; i < count; i++)
    blackbody[i] = emissive_power(samples[i].source_temperature) * M_1_PI;
  for (size_t first = 0; first < gas->prepared.total; first += width) {
    _Alignas(64) double weights[STATE_BATCH * MAX_LANES], absorption[STATE_BATCH * MAX_LANES];
    gas_evaluate(&(struct gas_pack){gas, first, simd}, samples, count, weights, absorption);
    for (size_t i = 0; i < count; i++)
      for (size_t j = first, k = i * width; j < first + width; j++, k++) {
        const double intensity = weights[k] * blackbody[i] - beam->start_intensity[j];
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
  const double longest = scene->uniform ? distance : scene_step(scene, &ray->direction, PARTS);
  struct gas_sample samples[STATE_BATCH];
  double lengths[STATE_BATCH];
  for (double along = -1.0; along < distance;) {
    size_t count = 0;
    for (; count < STATE_BATCH && along < distance; count++) {
      const double next =
          along < 0.0 ? 0.0 : real_min(along + (scene->uniform ? distance : *length), distance);
      const struct vector point = ray_point(ray, next);
      samples[count].state = scene_state(scene, &point);
      samples[count].source_temperature = samples[count].state.of[QUANTITY_TEMPERATURE];
      lengths[count] = next - real_max(along, 0.0);
      along = next;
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

static void
trace_rings(void *context, size_t thread)
{
  struct ray_fan *fan = context;
  struct scene *scene = &fan->tracer->scenes[thread];
  const size_t steps = scene->axes == 1 ? 1 : AZIMUTH_STEPS;
  for (size_t ring = 0; progress_advance(fan->tracer->progress, 0) &&
                        (ring = atomic_fetch_add(&fan->next, 1)) < fan->ring_count;) {
    const struct gauss_point polar = gauss_point(ring % POLAR_STEPS, POLAR_STEPS);
    const double angle = M_PI_4 * (1.0 + polar.x);
    const double cosine = ring < POLAR_STEPS ? cos(angle) : -cos(angle);
    const double solid_angle = M_PI_4 * polar.weight * sin(angle) * 2.0 * M_PI / (double)steps;
    for (size_t step = 0; step < steps; step++) {
      const struct ray ray = {
          fan->axis.origin,
          direction_about(&fan->axis.direction, cosine, ((double)step + 0.5) / (double)steps)};
      fan->rings[ring] += solid_angle * (fan->target->kind == TARGET_DIV_Q ? 1.0 : cosine) *
                          trace(scene, &fan->beams[thread], ray);
    }
  }
}

static bool
prepare_fan(struct arena *arena, struct ray_fan *fan, molrad_error *error)
{
  struct scene *scene = fan->tracer->scenes;
  const size_t stride = scene->gas->prepared.total + MAX_LANES;
  const bool in_gas = fan->target->kind == TARGET_DIV_Q;
  double *values =
      arena_alloc(arena, (2 + 3 * fan->tracer->threads) * stride, sizeof *values, error);
  fan->ring_count = in_gas ? 2 * POLAR_STEPS : POLAR_STEPS;
  fan->rings = arena_alloc(arena, fan->ring_count, sizeof *fan->rings, error);
  fan->beams = arena_alloc(arena, fan->tracer->threads, sizeof *fan->beams, error);
  if (!values || !fan->rings || !fan->beams)
    return false;
  for (size_t i = 0; i < fan->tracer->threads; i++) {
    double *own = values + (2 + 3 * i) * stride;
    fan->beams[i] =
        (struct beam){own, own + stride, own + 2 * stride, values, values + stride, 0.0};
  }
  const struct hit origin = target_start(scene, fan->target);
  fan->axis = origin.normal;
  const struct state state = scene_state(scene, &fan->axis.origin);
  const double temperature =
      in_gas ? state.of[QUANTITY_TEMPERATURE] : scene_surface(scene, &origin).state.temperature;
  for (size_t gas = 0; gas < scene->gas->prepared.total; gas++) {
    const struct gray_point start = gray_point_at(scene->gas, gas, &state, temperature);
    values[gas] = start.intensity;
    values[stride + gas] = in_gas ? -start.absorption : 1.0;
  }
  return true;
}

bool
ray_tracing_estimate(const struct tracer *tracer, const struct target *target,
                     struct estimate *estimate, molrad_error *error)
{
  struct arena arena = {0};
  struct ray_fan fan = {.tracer = tracer, .target = target};
  const bool ready = prepare_fan(&arena, &fan, error);
  *estimate =
      (struct estimate){.paths = fan.ring_count * (tracer->scenes->axes == 1 ? 1 : AZIMUTH_STEPS)};
  if (ready)
    in_parallel(tracer->threads, trace_rings, &fan);
  for (size_t ring = 0; ready && ring < fan.ring_count; ring++)
    estimate->value += fan.rings[ring];
  arena_release(&arena);
  return ready && tracer_check(tracer, error);
}
