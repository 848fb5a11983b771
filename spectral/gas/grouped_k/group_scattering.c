/* A layer that only scatters passes 1/(1 + 0.75 τ) of diffuse radiation, where τ is its depth in
 * σ (1 - g): Eddington's approximation. */
#include "spectral/gas/grouped_k/group_scattering.h"

#include "spectral/gas/grouped_k/state_measures.h"
#include "spectral/gas/narrow_band/material_bands.h"

#define FEATURE_SCALE 1.5

/* Has only the particles, each with its amount times its length. The deepest typical
 * state counts, as a layer of half its mean chord. */
static struct state
column_of(const struct typical_states *states)
{
  struct state column = {0};
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++) {
    double *own = &column.of[particle_amount(kind)];
    for (const struct typical_state *s = states->list; s < states->list + states->count; s++)
      *own = real_max(*own, 0.5 * s->length * s->state.of[particle_amount(kind)]);
  }
  return column;
}

static double
transmittance(struct material_spectra materials, const double *means, const struct state *column)
{
  return 1.0 / (1.0 + 0.75 * particle_coefficient(materials, means, PARTICLE_DEFLECTION, column));
}

void
scattering_feature_fill(const struct elements *spectrum, const struct typical_states *states,
                        size_t index, struct features *points)
{
  const struct narrow_bands *bands = spectrum->bands;
  const struct state column = column_of(states);
  double of_bands[MAX_NARROW_BANDS];
  for (size_t b = 0; b < bands->count; b++)
    of_bands[b] = -FEATURE_SCALE *
                  log(transmittance(bands->materials, band_material_means(bands, b), &column));
  for (size_t e = 0; e < spectrum->count; e++)
    points[e].of[index] += of_bands[spectrum->list[e].band];
}

static double
error_at(const struct elements *spectrum, const struct groups *groups, const struct state *column,
         double temperature)
{
  const struct narrow_bands *bands = spectrum->bands;
  const struct material_spectra materials = bands->materials;
  double planck[MAX_NARROW_BANDS];
  band_planck_weights(bands, temperature, planck);
  double exact = 1e-300;
  double found = 1e-300;
  for (size_t e = 0; e < spectrum->count; e++) {
    const struct spectral_element *element = &spectrum->list[e];
    const double weight = element->portion * planck[element->band];
    exact += weight * transmittance(materials, band_material_means(bands, element->band), column);
    found += weight * transmittance(
                          materials,
                          groups->material_means + groups->of_element[e] * materials.count, column);
  }
  return fabs(found / exact - 1.0);
}

double
group_scattering_error(const struct elements *spectrum, const struct gas_survey *survey,
                       const struct groups *groups)
{
  if (!spectrum->bands->materials.particle_kinds || !survey->states.count)
    return 0.0;
  const struct state column = column_of(&survey->states);
  return real_max(
      error_at(spectrum, groups, &column, measured_temperature(&survey->states.list->state)),
      survey->walls.dilution > 0.0 ? error_at(spectrum, groups, &column, survey->walls.temperature)
                                   : 0.0);
}
