#include "spectral/gas/grouped_k/departure.h"

#include "spectral/gas/grouped_k/slab_spectra.h"
#include "spectral/own_emission.h"

static void
solve_with_model(const struct gas *gas, const struct sample_slab *slab,
                 struct slab_exchange *exchange)
{
  for (size_t j = 0; j < gas->prepared.total; j++) {
    struct gas_sample samples[SLAB_LAYERS + 2];
    for (size_t layer = 0; layer < SLAB_LAYERS; layer++)
      samples[layer] =
          (struct gas_sample){slab->layers[layer], slab->layers[layer].of[QUANTITY_TEMPERATURE]};
    for (size_t w = 0; w < 2; w++)
      samples[SLAB_LAYERS + w] =
          (struct gas_sample){slab->layers[w * (SLAB_LAYERS - 1)], slab->walls[w].temperature};
    const struct gas_pack pack = {gas, j, SIMD_NONE};
    double weights[2];
    struct slab_gas gray;
    gas_evaluate(&pack, samples + SLAB_LAYERS, 2, weights, NULL);
    gas_evaluate_own(&pack, samples, SLAB_LAYERS, gray.power, gray.depth);
    for (size_t layer = 0; layer < SLAB_LAYERS; layer++) {
      gray.depth[layer] *= slab->thickness[layer];
      gray.power[layer] *= M_PI;
    }
    for (size_t w = 0; w < 2; w++) {
      gray.wall_power[w] = weights[w] * mean_wall_power(&slab->walls[w]);
      gray.absorptance[w] = slab->walls[w].emissivity;
    }
    slab_exchange_add(&gray, 1.0, exchange);
  }
}

static bool
measure(struct arena *scratch, const struct gas *gas, const struct gas_reference *reference,
        struct departure *departure, molrad_error *error)
{
  struct gas_range range;
  struct elements spectrum;
  struct slab_spectra spectra;
  const struct narrow_bands *bands = narrow_bands_create(scratch, reference, &range, error);
  const struct gas_survey *survey = bands ? survey_create(scratch, reference, error) : NULL;
  if (!survey || !elements_create(scratch, bands, &survey->states, &spectrum, error) ||
      !slab_spectra_create(scratch, &spectrum, survey, &spectra, error))
    return false;
  struct slab_exchange found[MAX_SAMPLE_SLABS] = {0};
  for (size_t i = 0; i < survey->slab_count; i++)
    solve_with_model(gas, &survey->slabs[i], &found[i]);
  const struct exchange_errors errors = exchange_errors(survey, found, spectra.exact);
  departure->of_flux = errors.total;
  departure->of_div_q =
      fabs(errors.emitting) > fabs(errors.absorbing) ? errors.emitting : errors.absorbing;
  return true;
}

bool
departure_update(const struct gas *gas, const struct gas_reference *reference,
                 struct departure *departure, molrad_error *error)
{
  const struct field_summary now = field_summary_of(reference->space, reference->medium);
  if (!fields_have_changed(reference->space, &departure->fields, &now))
    return true;
  struct arena scratch = {0};
  const bool measured = measure(&scratch, gas, reference, departure, error);
  arena_release(&scratch);
  if (measured)
    departure->fields = now;
  return measured;
}
