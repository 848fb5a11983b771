#include "spectral/model_choice.h"

#include "spectral/gas/slw/albdf_files.h"

bool
case_gas_choose(const struct settings *settings, const struct medium *medium, size_t *index,
                molrad_error *error)
{
  struct setting model = settings->gas.model;
  bool absorbs = medium->max.of[QUANTITY_SOOT] > 0.0;
  for (size_t q = FIRST_SPECIES; q < FIRST_SPECIES + SPECIES_COUNT; q++)
    absorbs |= medium->max.of[q] > 0.0;
  if (!model.given)
    model.text = !absorbs                                           ? "constant"
                 : albdf_folder_has_tables(settings->gas.data.text) ? "rcslw"
                                                                    : "grouped-k";
  return setting_choose(&model, gas_model_name, NULL, index, error);
}

/* Symmetry planes are no walls, so that half an enclosure has the beam length of the whole. */
static double
beam_length(const struct space *space)
{
  double boundary = 0.0;
  double surface = 0.0;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    boundary += face->area;
    surface += space->walls->list[face->wall].type == WALL_SYMMETRY ? 0.0 : face->area;
  }
  return 3.6 * space->total_volume / (surface > 0.0 ? surface : boundary);
}

bool
case_gas_prepare(struct arena *arena, const struct gas_settings *settings, size_t model_index,
                 struct gas_reference reference, struct gas *gas, molrad_error *error)
{
  const struct gas_model *model = gas_model_get(model_index);
  reference.gray_gases = (size_t)settings->gray_gases.number;
  reference.soot_constant = settings->soot_constant.number;
  reference.data = model->reads_data ? settings->data.text : NULL;
  if (model->variants && settings->coefficients.given &&
      !setting_choose(&settings->coefficients, names_in_array, model->variants, &reference.variant,
                      error))
    return false;
  return gas_prepare(arena, model_index, reference, gas, error) ||
         setting_blame(&settings->data, error);
}

struct gas_reference
case_gas_reference(const struct space *space, const struct medium *medium)
{
  return (struct gas_reference){.mean = medium->mean,
                                .min = medium->min,
                                .max = medium->max,
                                .hottest_wall = space_hottest_wall(space),
                                .beam_length = beam_length(space),
                                .space = space,
                                .medium = medium};
}
