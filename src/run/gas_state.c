#include "run/gas_state.h"

#include "run/gas_warnings.h"
#include "spectral/model_choice.h"

static bool
read_state(struct arena *arena, const struct node *root, struct settings *settings,
           struct problem *problem, struct medium *medium, molrad_error *error)
{
  struct node slab = *root;
  if (!tree_set(arena, &slab, "geometry.shape", "slab", error) ||
      !settings_read(arena, &slab, (struct likeness){0}, settings, NULL, error) ||
      !setting_require(&settings->geometry.length, error))
    return false;
  if (settings->particle_count)
    return setting_fail(&settings->particles->self, error,
                        "particles scatter, so they need `molrad run` on a slab");
  if (settings->medium_file.given)
    return setting_fail(&settings->medium_file, error, "expected one state, not a field");
  for (size_t q = 0; q < CASE_QUANTITIES; q++) {
    problem->medium[q] = setting_field(&settings->medium[q]);
    if (setting_varies(&settings->medium[q]))
      return setting_fail(&settings->medium[q], error, "expected one value, not a field");
  }
  return medium_create(arena, problem, NULL, medium, error) &&
         gas_keys_read(&settings->gas, &problem->gas, error);
}

static bool
evaluate_model(struct arena *arena, const struct settings *settings, const struct problem *problem,
               const struct medium *medium, size_t model, struct gas_reading *reading,
               molrad_error *error)
{
  const double path = settings->geometry.length.number;
  const struct gas_reference reference = {medium->mean, medium->min, medium->max,
                                          .beam_length = path};
  struct gas_settings keys = settings->gas;
  keys.model = (struct setting){.given = true, .text = gas_model_name(NULL, model)};
  struct gas_options options;
  struct gas gas;
  reading->warnings.arena = arena;
  if (!gas_keys_read(&keys, &options, error) ||
      !gas_prepare_chosen(arena, &options, medium, reference, &gas, error) ||
      !gas_warn(&keys, problem->medium, NULL, medium, &gas, &reading->warnings, error))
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
  struct problem problem = {0};
  if (!read_state(arena, root, &settings, &problem, &medium, error))
    return false;
  const size_t chosen = gas_model_chosen(&problem.gas, &medium);
  every_model &= !settings.gas.model.given;
  if (every_model && settings.gas.data.given)
    return setting_fail(&settings.gas.data, error,
                        "set gas.model too, to say which model reads it");
  size_t models = 0;
  while (gas_model_get(models))
    models++;
  *summary = (struct gas_summary){medium.mean, settings.geometry.length.number,
                                  arena_alloc(arena, models, sizeof *summary->readings, error), 0};
  for (size_t model = 0; summary->readings && model < models; model++)
    if ((every_model ? gas_model_get(model)->absorbers != 0 : model == chosen) &&
        !evaluate_model(arena, &settings, &problem, &medium, model,
                        &summary->readings[summary->count++], error))
      return false;
  return summary->readings != NULL;
}
