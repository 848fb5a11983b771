#include "spectral/gray_gases.h"

/* 4 ζ(5)/ζ(4): the mean of h ν/k T over a blackbody's power, which gives soot's Planck mean. */
#define MEAN_PHOTON_ENERGY 3.832229

#define FAINT_THICKNESS 1e-3 /* optical, over the beam length */

static const struct gas_models *const models[SIMD_COUNT] = {BY_WIDTH(gas_models)};

const struct gas_model *
gas_model_get(size_t index)
{
  return models[SIMD_NONE]->list[index];
}

const char *
gas_model_name(const void *table, size_t index)
{
  (void)table;
  return gas_model_get(index) ? gas_model_get(index)->name : NULL;
}

static void
clamp_temperature(const struct gas_range *range, double *temperature)
{
  *temperature = clamp(*temperature, range->min_temperature, range->max_temperature);
}

bool
gas_prepare(struct arena *arena, size_t model_index, struct gas_reference reference,
            struct gas *gas, molrad_error *error)
{
  *gas = (struct gas){.model = gas_model_get(model_index), .model_index = model_index, reference};
  gas->faint_absorption = FAINT_THICKNESS / reference.beam_length;
  clamp_temperature(&gas->model->range, &reference.mean.of[QUANTITY_TEMPERATURE]);
  if (!reference.gray_gases)
    reference.gray_gases = gas->model->default_gray_gases;
  gas->prepared = (struct gas_preparation){.total = 1, .range = gas->model->range};
  if (!(gas->model->absorbers & ABSORBS_SOOT))
    gas->gray_soot =
        MEAN_PHOTON_ENERGY * reference.soot_constant * 100.0 / SECOND_RADIATION_CONSTANT;
  return !gas->model->prepare || gas->model->prepare(arena, &reference, &gas->prepared, error);
}

void
gas_evaluate(const struct gas_pack *pack, struct gas_sample *samples, size_t count, double *weights,
             double *absorption)
{
  const struct gas *gas = pack->gas;
  const struct gas_model *model = models[pack->simd]->list[gas->model_index];
  const size_t width = simd_lanes(pack->simd);
  for (size_t i = 0; i < count; i++) {
    clamp_temperature(&gas->prepared.range, &samples[i].state.of[QUANTITY_TEMPERATURE]);
    clamp_temperature(&gas->prepared.range, &samples[i].source_temperature);
  }
  model->evaluate(gas->prepared.content, pack->first, samples, count, weights, absorption);
  for (size_t lane = gas->prepared.total - pack->first; lane < width; lane++)
    for (size_t i = 0; i < count; i++)
      weights[i * width + lane] = 0.0;
  for (size_t i = 0; absorption && i < count; i++) {
    const double *of = samples[i].state.of;
    const double gray =
        of[QUANTITY_ABSORPTION] + gas->gray_soot * of[QUANTITY_SOOT] * of[QUANTITY_TEMPERATURE];
    for (size_t lane = 0; gray > 0.0 && lane < width; lane++)
      absorption[i * width + lane] += gray;
  }
  const struct material_spectra materials = gas->reference.materials;
  if (!absorption || !materials.particle_kinds ||
      (model_groups(model) && !gas->reference.ungrouped))
    return;
  for (size_t lane = 0; lane < width; lane++)
    for (size_t i = 0; i < count; i++)
      absorption[i * width + lane] +=
          particle_coefficient(materials, gas_material_means(gas, pack->first + lane),
                               PARTICLE_ABSORPTION, &samples[i].state);
}
