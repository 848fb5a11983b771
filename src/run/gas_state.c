#include "run/gas_state.h"

#include "spectral/model_choice.h"

static bool
read_state(struct arena *arena, const struct node *root, struct settings *settings,
           struct medium *medium, molrad_error *error)
{
  struct node slab = *root;
  return tree_set(arena, &slab, "geometry.shape", "slab", error) &&
         settings_read(arena, &slab, NULL, settings, error) &&
         setting_require(&settings->geometry.length, error) &&
         medium_create(arena, settings, NULL, medium, error);
}

static bool
evaluate_model(struct arena *arena, const struct settings *settings, const struct medium *medium,
               size_t model, struct gas_reading *reading, molrad_error *error)
{
  const double path = settings->geometry.length.number;
  const struct gas_reference reference = {medium->mean, medium->min, medium->max,
                                          .beam_length = path};
  struct gas gas;
  reading->warnings.arena = arena;
  if (!case_gas_prepare(arena, &settings->gas, model, reference, &gas, error) ||
      !case_gas_warn(settings, NULL, medium, &gas, &reading->warnings, error))
    return false;
  reading->model = gas.model->name;
  reading->count = gas.prepared.total;
  reading->weights = arena_alloc(arena, reading->count, sizeof(double), error);
  reading->absorption = arena_alloc(arena, reading->count, sizeof(double), error);
  if (!reading->weights || !reading->absorption)
    return false;
  for (size_t j = 0; j < reading->count; j++) {
    struct gas_sample sample = {medium->mean, medium->mean.of[QUANTITY_TEMPERATURE]};
    gas_evaluate(&(struct gas_pack){&gas, j, SIMD_NONE}, &sample, 1, &reading->weights[j],
                 &reading->absorption[j]);
    reading->emissivity -= reading->weights[j] * expm1(-reading->absorption[j] * path);
    reading->planck_mean += reading->weights[j] * reading->absorption[j];
  }
  reading->emissivity = real_min(reading->emissivity, 1.0);
  return true;
}

bool
gas_state_evaluate(struct arena *arena, const struct node *root, bool every_model,
                   struct gas_summary *summary, molrad_error *error)
{
  struct settings settings;
  struct medium medium;
  size_t chosen = 0;
  if (!read_state(arena, root, &settings, &medium, error) ||
      !case_gas_choose(&settings, &medium, &chosen, error))
    return false;
  every_model &= !settings.gas.model.given;
  if (every_model && settings.gas.data.given)
    return fail_at(&settings.gas.data, error, "set gas.model too, to say which model reads it");
  size_t models = 0;
  while (gas_model_get(models))
    models++;
  *summary = (struct gas_summary){medium.mean, settings.geometry.length.number,
                                  arena_alloc(arena, models, sizeof *summary->readings, error), 0};
  for (size_t model = 0; summary->readings && model < models; model++)
    if ((every_model ? gas_model_get(model)->absorbers != 0 : model == chosen) &&
        !evaluate_model(arena, &settings, &medium, model, &summary->readings[summary->count++],
                        error))
      return false;
  return summary->readings != NULL;
}
