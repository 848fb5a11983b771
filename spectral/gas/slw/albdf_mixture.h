/* The ALBDF of a mixture, a vector of nodes at a time. The absorbers' spectra are taken as
 * uncorrelated, so it is the product of theirs (Solovjov and Webb, 2000). */
#ifndef MOLRAD_SPECTRAL_GAS_SLW_ALBDF_MIXTURE_H
#define MOLRAD_SPECTRAL_GAS_SLW_ALBDF_MIXTURE_H

#include "base/lanes.h"
#include "spectral/gas/slw/albdf.h"

/* Soot's ALBDF is the blackbody fraction below a photon energy h ν/k T. It is tabulated with the
 * species' step in ln C, from SOOT_MIN_ENERGY on, after a vector of zeros. It is too steep for that
 * step, so there are SOOT_PHASES copies, each shifted by a further fraction of a step. */
#define SOOT_MIN_ENERGY 1e-5
enum { SOOT_PHASES = 8 };

/* Two nodes each of pressure, mole fraction and temperature. */
enum { MAX_CURVES = 8 };

/* What a case's mixtures are made of. */
struct absorbers {
  struct albdf species[ALBDF_SPECIES];
  size_t species_count;
  double soot[SOOT_PHASES + 1][ALBDF_CURVE];
  double soot_constant;
  double scale; /* C at the mixture's nodes, per mole of mixture, over C at a species' nodes */
};

/* The curves of a species that surround one state. */
struct curve_blend {
  const struct albdf *albdf;
  const double *curves[MAX_CURVES];
  double shares[MAX_CURVES];
  size_t count;
  struct albdf_place shift; /* the species' node at the mixture's first */
};

struct albdf_mixture {
  const struct absorbers *absorbers;
  struct curve_blend species[ALBDF_SPECIES];
  size_t species_count;
  double min_absorption;  /* 1/m, at the first node */
  double soot_absorption; /* 1/m per K of a photon's energy */
};

/* Where to find the curves for one source temperature. */
struct albdf_source {
  size_t offset; /* from a blend's curves */
  double share;  /* of the curves after those */
  const double *soot;
  double soot_share; /* of the next phase */
  int soot_shift;
};

KERNEL void
blend_split(struct curve_blend *blend, const struct albdf_axis *axis, double share)
{
  if (share == 0.0)
    return;
  for (size_t i = 0; i < blend->count; i++) {
    blend->curves[blend->count + i] = blend->curves[i] + axis->stride;
    blend->shares[blend->count + i] = blend->shares[i] * share;
    blend->shares[i] *= 1.0 - share;
  }
  blend->count *= 2;
}

/* Soot's κ = C fv/λ over the photon energy h ν/k, in 1/(m K). */
KERNEL double
soot_absorption(double soot_constant, const struct state *state)
{
  return soot_constant * state->of[QUANTITY_SOOT] * (100.0 / SECOND_RADIATION_CONSTANT);
}

KERNEL void
mixture_at(const struct absorbers *absorbers, const struct state *state,
           struct albdf_mixture *mixture)
{
  mixture->absorbers = absorbers;
  mixture->min_absorption = ALBDF_MIN_CROSS_SECTION * absorbers->scale * molar_density(state);
  mixture->soot_absorption = soot_absorption(absorbers->soot_constant, state);
  mixture->species_count = 0;
  if (!absorbers->species_count)
    return;
  const struct albdf *any = absorbers->species; /* the species share these two axes */
  const struct albdf_place gas =
      albdf_temperature_place(&any->gas, state->of[QUANTITY_TEMPERATURE]);
  struct albdf_place pressure = {0};
  if (any->pressure.count > 1)
    pressure = albdf_place_among(any->log_pressures, any->pressure.count,
                                 log(state->of[QUANTITY_PRESSURE] * (1.0 / ATMOSPHERE)));
  for (size_t s = 0; s < absorbers->species_count; s++) {
    const struct albdf *albdf = &absorbers->species[s];
    const double x = state->of[albdf->species];
    if (x <= 0.0)
      continue;
    const struct albdf_place fraction =
        albdf_place_among(albdf_fractions + albdf->fraction.first, albdf->fraction.count, x);
    struct curve_blend *blend = &mixture->species[mixture->species_count++];
    blend->albdf = albdf;
    blend->shift =
        albdf_place_at(log(absorbers->scale / x) * (1.0 / ALBDF_LOG_STEP), ALBDF_LAST_NODE);
    blend->curves[0] = albdf_curves(albdf, pressure.index, fraction.index, gas.index);
    blend->shares[0] = 1.0;
    blend->count = 1;
    blend_split(blend, &albdf->gas, gas.share);
    blend_split(blend, &albdf->fraction, fraction.share);
    blend_split(blend, &albdf->pressure, pressure.share);
  }
}

KERNEL struct albdf_source
soot_source(const struct albdf_mixture *mixture, double temperature)
{
  struct albdf_source source = {0};
  if (mixture->soot_absorption > 0.0) {
    const double energy = mixture->min_absorption / (mixture->soot_absorption * temperature);
    const double node = log(energy * (1.0 / SOOT_MIN_ENERGY)) * (1.0 / ALBDF_LOG_STEP);
    const struct albdf_place place =
        albdf_place_at((node + ALBDF_NODES) * SOOT_PHASES, 2 * ALBDF_NODES * SOOT_PHASES);
    source.soot = mixture->absorbers->soot[place.index % SOOT_PHASES];
    source.soot_share = place.share;
    source.soot_shift = (int)(place.index / SOOT_PHASES) - ALBDF_NODES;
  }
  return source;
}

/* For the temperature that the species were tabulated with as their reference. */
KERNEL struct albdf_source
reference_source(const struct albdf_mixture *mixture, double reference_temperature)
{
  struct albdf_source source = soot_source(mixture, reference_temperature);
  source.offset = mixture->absorbers->species[0].reference_offset;
  return source;
}

KERNEL struct albdf_source
source_at(const struct albdf_mixture *mixture, double temperature)
{
  struct albdf_source source = soot_source(mixture, temperature);
  if (mixture->species_count) {
    const struct albdf_place place =
        albdf_temperature_place(&mixture->absorbers->species[0].source, temperature);
    source.offset = place.index * ALBDF_CURVE;
    source.share = place.share;
  }
  return source;
}

KERNEL lanes
lanes_between(lanes a, lanes b, double share)
{
  return a + share * (b - a);
}

/* F at the nodes from `node` on. Unless `blended`, the source's share must be 0. */
KERNEL lanes
mixture_albdf(const struct albdf_mixture *mixture, const struct albdf_source *source, size_t node,
              bool blended)
{
  lanes product = lanes_fill(1.0);
  for (size_t s = 0; s < mixture->species_count; s++) {
    const struct curve_blend *blend = &mixture->species[s];
    const size_t offset = source->offset + size_min(node + blend->shift.index, ALBDF_LAST_NODE);
    lanes here = {0}, next = {0}, hotter_here = {0}, hotter_next = {0};
    for (size_t i = 0; i < blend->count; i++) {
      const double *values = blend->curves[i] + offset;
      here += blend->shares[i] * lanes_load(values);
      next += blend->shares[i] * lanes_load(values + 1);
      if (blended) {
        hotter_here += blend->shares[i] * lanes_load(values + ALBDF_CURVE);
        hotter_next += blend->shares[i] * lanes_load(values + ALBDF_CURVE + 1);
      }
    }
    const lanes cooler = lanes_between(here, next, blend->shift.share);
    const lanes hotter = lanes_between(hotter_here, hotter_next, blend->shift.share);
    product *= blended ? lanes_between(cooler, hotter, source->share) : cooler;
  }
  if (source->soot) {
    const int shifted = (int)node + source->soot_shift;
    const double *values =
        source->soot + size_min(shifted > 0 ? (size_t)shifted : 0, ALBDF_LAST_NODE);
    product *=
        lanes_between(lanes_load(values), lanes_load(values + ALBDF_CURVE), source->soot_share);
  }
  return product;
}

#endif
