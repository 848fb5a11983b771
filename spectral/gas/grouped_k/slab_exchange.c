/* Discrete ordinates with two directions in each hemisphere, and a source that is linear in optical
 * depth between the layers' centres. Walls reflect specularly, which has a closed form. */
#include "spectral/gas/grouped_k/slab_exchange.h"

#include "base/pair.h"

/* A relative error is taken against at least these floors, as the exact value may be near zero. */
#define FLUX_FLOOR 0.1       /* of what a wall emits, or of the largest exchange if that is less */
#define SHIELDED_FLOOR 0.003 /* of the largest exchange: for a cold wall that receives little */
#define SEGMENT_FLOOR 2.5    /* times the mean loss or gain of a segment: about the peak's */

/* An exchange below this fraction of the emission is rounding noise. Where temperatures are solved
 * for, the floor is much higher, as errors below it hardly change them. */
#define ROUNDING 1e-9
#define BALANCED_ROUNDING 0.05

/* For a segment of optical path τ and transmissivity t: 1 - t, and 1 - (1 - t)/τ. */
struct slab_attenuation {
  pair absorbed, ramp;
};

/* 1/t is the Taylor series of exp(τ) to fourth order. That has the right thin and thick limits, and
 * only differences between gas models are wanted. */
static inline struct slab_attenuation
attenuate(pair path)
{
  const pair higher = 1.0 / 2 + path * (1.0 / 6 + path * (1.0 / 24));
  const pair rise = path * (1.0 + path * higher);
  const pair transmitted = 1.0 / (1.0 + rise);
  return (struct slab_attenuation){rise * transmitted, (rise - path * higher) * transmitted};
}

/* The intensity is tracked as its excess over the local source, in units of emissive power. */
void
slab_exchange_add(const struct slab_gas *gas, double portion, struct slab_exchange *exchange)
{
  static const pair secants = {1.0 / 0.2113248654, 1.0 / 0.7886751346}; /* Gauss's rule on (0, 1) */
  const pair weights = portion / secants;
  struct slab_attenuation segments[SLAB_SEGMENTS];
  double steps[SLAB_SEGMENTS]; /* of the source */
  pair transmitted = {1.0, 1.0};
  pair gained[2] = {{0.0, 0.0}, {0.0, 0.0}}; /* from each wall to the other, if none enters */
  for (size_t s = 0; s < SLAB_SEGMENTS; s++) {
    const size_t before = s ? s - 1 : 0;
    const size_t after = size_min(s, SLAB_LAYERS - 1);
    const double depth = (before == after ? 0.25 : 0.5) * (gas->depth[before] + gas->depth[after]);
    segments[s] = attenuate(real_min(depth, 1e30) * secants);
    steps[s] = gas->power[after] - gas->power[before];
    const pair mean = steps[s] * (1.0 - segments[s].ramp);
    gained[0] -= segments[s].absorbed * gained[0] + mean;
    gained[1] += transmitted * mean;
    transmitted -= segments[s].absorbed * transmitted;
  }
  const double *emissivity = gas->absorptance;
  const double excess[2] = {gas->wall_power[0] - gas->power[0],
                            gas->wall_power[1] - gas->power[SLAB_LAYERS - 1]};
  pair first[2]; /* what leaves each wall, before anything returns from the other */
  for (size_t w = 0; w < 2; w++)
    first[w] = emissivity[w] * excess[w] + (1.0 - emissivity[w]) * gained[1 - w];
  const pair reflections =
      1.0 / (1.0 - (1.0 - emissivity[0]) * (1.0 - emissivity[1]) * transmitted * transmitted);
  pair forward = reflections * (first[0] + (1.0 - emissivity[0]) * transmitted * first[1]);
  pair backward = reflections * (first[1] + (1.0 - emissivity[1]) * transmitted * first[0]);
  for (size_t s = 0, r = SLAB_SEGMENTS - 1; s < SLAB_SEGMENTS; s++, r--) {
    const pair forward_rise = steps[s] * segments[s].ramp - segments[s].absorbed * forward;
    const pair backward_rise = -steps[r] * segments[r].ramp - segments[r].absorbed * backward;
    exchange->loss[s] += pair_sum(weights * forward_rise);
    exchange->loss[r] += pair_sum(weights * backward_rise);
    forward += forward_rise - steps[s];
    backward += backward_rise + steps[r];
  }
  exchange->net_flux[0] += emissivity[0] * pair_sum(weights * (backward - excess[0]));
  exchange->net_flux[1] += emissivity[1] * pair_sum(weights * (forward - excess[1]));
  for (size_t layer = 0; layer < SLAB_LAYERS; layer++)
    exchange->emission[layer] += 4.0 * portion * gas->depth[layer] * gas->power[layer];
}

/* The scales of the relative errors in W/m², each from the slab where it is largest. */
struct error_scales {
  double flux;
  double loss; /* the sum of the segments' gains and losses */
};

static struct error_scales
scales_of(const struct gas_survey *survey, const struct slab_exchange *exchanges)
{
  struct error_scales scales = {0};
  for (size_t i = 0; i < survey->slab_count; i++) {
    const struct slab_exchange *exchange = &exchanges[i];
    double blackbody = 0.0;
    double emission = 0.0;
    for (size_t layer = 0; layer < SLAB_LAYERS; layer++) {
      blackbody = real_max(blackbody,
                           emissive_power(measured_temperature(&survey->slabs[i].layers[layer])));
      emission += exchange->emission[layer];
    }
    const double rounding = real_max(
        ROUNDING * blackbody,
        survey->temperature_is_solved ? BALANCED_ROUNDING * real_min(blackbody, emission) : 0.0);
    double loss = 0.0;
    for (size_t s = 0; s < SLAB_SEGMENTS; s++)
      loss += fabs(exchange->loss[s]);
    const double flux = real_max(fabs(exchange->net_flux[0]), fabs(exchange->net_flux[1]));
    scales.flux = real_max(scales.flux, real_max(flux, rounding));
    scales.loss = real_max(scales.loss, real_max(loss, rounding));
  }
  return scales;
}

/* Keeps the larger relative error, with its sign. */
static void
note_error(double difference, double exact, double floor, double *largest)
{
  const double error = difference / copysign(real_max(fabs(exact), floor), exact);
  *largest = fabs(error) > fabs(*largest) ? error : *largest;
}

/* Near radiative equilibrium div q is about 0, and cannot scale an error. The error in temperature
 * counts there, which scales with the emission in thin gas and with the flux in thick gas. */
static double
equilibrium_floor(const struct gas_survey *survey, const struct slab_exchange *exact, double flux,
                  size_t segment)
{
  const double emission = exact->emission[size_min(segment, SLAB_LAYERS - 1)];
  return (survey->temperature_is_solved ? 1.0 : FLUX_FLOOR) *
         real_min(emission, flux / SLAB_SEGMENTS);
}

struct exchange_errors
exchange_errors(const struct gas_survey *survey, const struct slab_exchange *found,
                const struct slab_exchange *exact)
{
  const struct error_scales scales = scales_of(survey, exact);
  const double largest = real_max(scales.flux, 0.5 * scales.loss);
  struct exchange_errors errors = {0};
  for (size_t i = 0; i < survey->slab_count; i++) {
    for (size_t w = 0; w < 2; w++) {
      const struct mean_wall *wall = &survey->slabs[i].walls[w];
      const double emitted = wall->emissivity * mean_wall_power(wall);
      note_error(found[i].net_flux[w] - exact[i].net_flux[w], exact[i].net_flux[w],
                 real_max((wall->is_thermal ? 1.0 : FLUX_FLOOR) * real_min(emitted, largest),
                          SHIELDED_FLOOR * largest),
                 &errors.total);
    }
    double balanced = 0.0;
    for (size_t s = 0; s < SLAB_SEGMENTS; s++) {
      const double right = exact[i].loss[s];
      const double floor = equilibrium_floor(survey, &exact[i], scales.flux, s);
      const double difference = found[i].loss[s] - right;
      note_error(difference, right, real_max(floor, SEGMENT_FLOOR * scales.loss / SLAB_SEGMENTS),
                 right > 0.0 ? &errors.emitting : &errors.absorbing);
      balanced += floor;
    }
    const double loss = exact[i].net_flux[0] + exact[i].net_flux[1];
    note_error(found[i].net_flux[0] + found[i].net_flux[1] - loss, loss,
               real_max(scales.loss, balanced), &errors.total);
  }
  return errors;
}
