/* Lets Monte Carlo read the probes that the solver gets wrong. */
#include "run/spot.h"

#define READING_TIME 4.0 /* of that for a check, as a reading is a result */

static void
take_value(const struct probe *probe, const struct spot *spot, struct probe_reading *reading)
{
  const double value = spot->estimate->value;
  reading->is_traced = true;
  if (spot->target.kind == TARGET_DIV_Q) {
    reading->div_q = value;
  } else if (spot->target.kind == TARGET_INCIDENT_RADIATION) {
    reading->incident_radiation = real_max(value, 0.0);
  } else {
    const bool is_net = spot->target.mean_emissivity > 0.0;
    if (!is_net)
      reading->incident_flux = real_max(probe_emitted_reference(probe) + value, 0.0);
    if (is_net || !optics_emit_spectrally(probe->wall->optics))
      reading->net_flux = probe->emissivity * value;
    reading->total_flux = reading->net_flux + probe->conducted_flux;
  }
}

/* The scales follow the reading, so it is taken again until its own noise is small enough. */
static bool
read_spot(struct spotter *spotter, struct probe_reading *reading, size_t index, size_t which,
          double *error)
{
  const double limit = spotter->request->limits.of[AT_PROBES];
  struct spot spots[2];
  (void)spots_of_probe(spotter, index, spots);
  struct spot *spot = &spots[which];
  if (!spot_measure(spotter, spot, limit))
    return false;
  *error = estimate_is_void(spot->estimate) ? 0.0 : spot_deviation(spot) + spot_noise(spot);
  if (*error <= spotter->request->reading_share * limit || !spot->is_traceable ||
      spot_deviation(spot) < 3.0 * spot_noise(spot))
    return true;
  for (;;) {
    take_value(&spotter->run->enclosure.probes[index], spot, reading);
    (void)spots_of_probe(spotter, index, spots);
    *error = 2.0 * spot_noise(spot);
    if (spot_is_spent(spotter, spot->estimate) || spot_noise(spot) <= READING_NOISE * limit)
      return true;
    const struct estimate before = *spot->estimate;
    if (!spot_trace(spotter, spot, 0.9 * READING_NOISE * limit * spot->scale))
      return false;
    if (estimate_is_void(spot->estimate))
      *spot->estimate = (struct estimate){before.value, before.standard_error, .paths = SIZE_MAX};
  }
}

bool
spot_read_probes(const struct run *run, struct results *results, const struct error_scales *scales,
                 const struct spot_request *request, struct spot_values *values, double *left,
                 molrad_error *error)
{
  struct spotter spotter = {run, results, scales, request, values, .error = error};
  values->progress = (struct progress){.observer = request->observer};
  bool done = spot_values_prepare(run, values, error);
  *left = 0.0;
  for (size_t probe = 0; done && probe < results->probe_count; probe++) {
    struct spot spots[2];
    const size_t count = spots_of_probe(&spotter, probe, spots);
    for (size_t which = 0; done && which < count; which++) {
      double own = 0.0;
      spotter.deadline = spotter.seconds + READING_TIME * request->max_seconds;
      done = read_spot(&spotter, &results->probes[probe], probe, which, &own);
      *left = real_max(*left, own);
    }
  }
  return done;
}
