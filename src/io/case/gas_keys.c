#include "io/case/gas_keys.h"

#include "io/tables/albdf_files.h"
#include "io/tables/em2c.h"
#include "spectral/gray_gases.h"

const struct gas_data_readers gas_table_readers = {em2c_read, albdf_files_read};

bool
gas_keys_read(const struct gas_settings *keys, struct gas_options *options, molrad_error *error)
{
  *options = (struct gas_options){.is_default = !keys->model.given,
                                  .gray_gases = (size_t)keys->gray_gases.number,
                                  .soot_constant = keys->soot_constant.number,
                                  .data = keys->data.text,
                                  .data_origin = keys->data.origin,
                                  .readers = &gas_table_readers};
  struct setting model = keys->model;
  if (!model.given)
    model.text = albdf_folder_has_tables(keys->data.text) ? "rcslw" : "grouped-k";
  if (!setting_choose(&model, gas_model_name, NULL, &options->model, error))
    return false;
  const char *const *variants = gas_model_get(options->model)->variants;
  return !variants || !keys->coefficients.given ||
         setting_choose(&keys->coefficients, names_in_array, variants, &options->variant, error);
}

/* A field may have come from medium.file or from a host, and not from its own key. */
static bool
field_ignored(const struct field *field, const char *reason, const struct gas_model *model,
              struct warnings *warnings, molrad_error *error)
{
  return setting_ignored(&(struct setting){.origin = field->origin, .given = field->given},
                         warnings, error, reason, model->name);
}

bool
gas_keys_warn_of_ignored(const struct gas_settings *keys, const struct field *fields,
                         const struct medium *medium, const struct gas_model *model,
                         struct warnings *warnings, molrad_error *error)
{
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + SPECIES_COUNT; q++)
    if (!bit_of(model->absorbers, q) && medium->max.of[q] > 0.0 &&
        !field_ignored(&fields[q], "it does not absorb in the %s model", model, warnings, error))
      return false;
  return (model->reads_data || setting_ignored(&keys->data, warnings, error,
                                               "the %s model reads no tables", model->name)) &&
         (model->variants || setting_ignored(&keys->coefficients, warnings, error,
                                             "the %s model has only one set", model->name)) &&
         (medium->max.of[QUANTITY_SOOT] > 0.0 ||
          setting_ignored(&keys->soot_constant, warnings, error, "there is no soot")) &&
         (model->absorbers ||
          field_ignored(&fields[QUANTITY_PRESSURE], "the %s model does not use it", model, warnings,
                        error)) &&
         (model->default_gray_gases || model_groups(model) ||
          setting_ignored(&keys->gray_gases, warnings, error,
                          "the %s model has a fixed number of them", model->name));
}
