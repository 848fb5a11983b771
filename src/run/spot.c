#include "run/spot.h"

/* Seconds for one leg of a path, and what is added to it. */
#define LEG_TIME 3e-7
#define VARYING_GAS_TIME 3e-6
#define MESH_TIME 4e-7     /* to find the face that it hits */
#define SPECTRAL_TIME 7e-7 /* for the gray gas's weights */

double
spot_path_seconds(const struct run *run, const struct estimate *estimate)
{
  const struct enclosure *enclosure = &run->enclosure;
  return real_max(estimate->legs_per_path, 1.0) *
         (LEG_TIME +
          (enclosure->medium.uniform
               ? 0.0
               : VARYING_GAS_TIME *
                     (has_several_temperatures(&enclosure->medium.max) ? 3.0 : 1.0)) +
          (enclosure->space.geometry->mesh ? MESH_TIME : 0.0) +
          (enclosure->gas.prepared.total > 1 ? SPECTRAL_TIME : 0.0));
}

bool
spot_values_create(struct arena *arena, const struct results *results, struct spot_values *values,
                   molrad_error *error)
{
  return (values->probes =
              arena_alloc(arena, 2 * results->probe_count, sizeof(struct estimate), error)) &&
         (values->powers = arena_alloc(arena, results->wall_count, sizeof(struct estimate), error));
}

bool
spot_values_prepare(const struct run *run, struct spot_values *values, molrad_error *error)
{
  const struct space *space = &run->enclosure.space;
  struct arena *work = &values->work;
  if (values->gases)
    return true;
  struct gas_choice *gases = arena_alloc(work, space->walls->count, sizeof *gases, error);
  if (!gases || !run_tracer(work, run, &values->progress, &values->tracer, error) ||
      !(values->faces = arena_alloc(work, space->face_count, sizeof *values->faces, error)))
    return false;
  for (size_t wall = 0; wall < space->walls->count; wall++)
    if (!gas_choice_reserve(work, values->tracer.scenes, &gases[wall], error))
      return false;
  values->gases = gases;
  return true;
}

void
spot_values_release(struct spot_values *values)
{
  arena_release(&values->work);
  *values = (struct spot_values){.probes = values->probes, .powers = values->powers};
}

/* The solver's value may be far off, so the scale follows Monte Carlo's where that is larger. */
static double
scale_of(const struct spot *spot)
{
  return spot->target.kind == TARGET_WALL_FACE || estimate_is_void(spot->estimate)
             ? spot->scale
             : real_max(spot->scale, fabs(spot->estimate->value - spot->solver) - spot->scale);
}

double
spot_deviation(const struct spot *spot)
{
  return fabs(spot->solver - spot->estimate->value) / scale_of(spot);
}

double
spot_noise(const struct spot *spot)
{
  return spot->estimate->standard_error / scale_of(spot);
}

static size_t
affordable_paths(const struct spotter *spotter, const struct estimate *estimate)
{
  const double paths =
      (spotter->deadline - spotter->seconds) / spot_path_seconds(spotter->run, estimate);
  const size_t most = spotter->request->max_paths;
  return spotter->deadline > 0.0 ? (size_t)clamp(paths, 0.0, (double)most) : most;
}

bool
spot_is_spent(const struct spotter *spotter, const struct estimate *estimate)
{
  return estimate_is_void(estimate) || estimate->paths >= affordable_paths(spotter, estimate);
}

bool
spot_trace(struct spotter *spotter, struct spot *spot, double tolerance)
{
  spot->target.tolerance = tolerance;
  spot->target.relative_tolerance = 0.0;
  const size_t max_paths =
      isinf(tolerance) ? FIRST_PATHS : affordable_paths(spotter, spot->estimate);
  const struct random seed = random_child(spot_seed(spotter->run), spot->stream);
  if (!monte_carlo_estimate(&spotter->values->tracer, &spot->target, seed, max_paths,
                            spot->estimate, spotter->error))
    return false;
  spot->estimate->paths = size_max(spot->estimate->paths, 1);
  spotter->seconds +=
      (double)spot->estimate->paths * spot_path_seconds(spotter->run, spot->estimate);
  if (!target_is_met(&spot->target, spot->estimate))
    spot->estimate->paths = size_max(spot->estimate->paths, spotter->request->max_paths);
  return true;
}

/* Where the noise alone decides whether the case is solved again, more paths are the cheaper. */
static double
last_noise(const struct spot *spot, double limit)
{
  const bool decides = spot_deviation(spot) + spot_noise(spot) > limit &&
                       spot_deviation(spot) - 2.0 * spot_noise(spot) < limit;
  return (decides ? DECIDING_NOISE : LAST_NOISE) * limit;
}

bool
spot_measure(struct spotter *spotter, struct spot *spot, double limit)
{
  if (!spot->estimate->paths && !spot_trace(spotter, spot, HUGE_VAL))
    return false;
  while (!spotter->request->is_rough && !spot_is_spent(spotter, spot->estimate) &&
         spot_noise(spot) > last_noise(spot, limit) &&
         spot_deviation(spot) - 5.0 * spot_noise(spot) < limit &&
         (spot_noise(spot) > FIRST_NOISE * limit ||
          spot_deviation(spot) + 2.0 * spot_noise(spot) > limit))
    if (!spot_trace(spotter, spot,
                    real_min(FIRST_NOISE * limit, 0.5 * spot_noise(spot)) * scale_of(spot)))
      return false;
  return true;
}

size_t
spots_of_probe(const struct spotter *spotter, size_t index, struct spot spots[2])
{
  const struct run *run = spotter->run;
  const struct probe_reading *reading = &spotter->results->probes[index];
  const struct probe *probe = &run->enclosure.probes[index];
  const struct probe_scales scales = probe_scales_of(spotter->scales, reading);
  double div_q = 0.0;
  const struct target target =
      probe_target(run, index, reading, &spotter->scales->floors, 0.0, &div_q);
  struct estimate *estimates = spotter->values->probes + 2 * index;
  if (reading->is_radiometer)
    return 0;
  if (reading->on_wall && optics_emit_spectrally(probe->wall->optics)) {
    spots[0] = (struct spot){target,       reading->incident_flux - probe_emitted_reference(probe),
                             scales.of[1], 2 * index,
                             estimates,    true};
    spots[1] = (struct spot){target,
                             reading->net_flux / probe->emissivity,
                             scales.of[0] / probe->emissivity,
                             2 * index + 1,
                             estimates + 1,
                             true};
    spots[1].target.mean_emissivity = probe->emissivity;
    return 2;
  }
  if (reading->on_wall) {
    spots[0] = (struct spot){target,
                             reading->incident_flux - probe_emitted_reference(probe),
                             probe->emissivity > 0.0
                                 ? real_min(scales.of[0] / probe->emissivity, scales.of[1])
                                 : scales.of[1],
                             2 * index,
                             estimates,
                             true};
    return 1;
  }
  spots[0] = (struct spot){
      target, reading->incident_radiation, scales.of[1], 2 * index + 1, estimates + 1, true};
  spots[0].target.kind = TARGET_INCIDENT_RADIATION;
  spots[0].target.around = NULL;
  spots[1] = (struct spot){target, div_q, scales.of[0], 2 * index, estimates, !target.around};
  return problem_has_cell_data(&run->job.problem) ? 1 : 2;
}
