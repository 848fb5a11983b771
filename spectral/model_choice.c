#include "spectral/model_choice.h"

#include "base/text.h"

size_t
gas_model_chosen(const struct gas_options *options, const struct medium *medium)
{
  bool absorbs = false;
  for (size_t q = FIRST_SPECIES; q <= QUANTITY_SOOT; q++)
    absorbs |= medium->max.of[q] > 0.0;
  size_t model = options->model;
  if (options->is_default && !absorbs && !options->materials.count)
    (void)find_name(gas_model_name, NULL, "constant", &model);
  return model;
}

/* Only surfaces count, so that a half or a sector has the beam length of the whole. */
static double
beam_length(const struct space *space)
{
  double boundary = 0.0;
  double surface = 0.0;
  for (const struct wall_face *face = space->faces; face < space->faces + space->face_count;
       face++) {
    boundary += face->area;
    surface += wall_is_surface(&space->walls->list[face->wall]) ? face->area : 0.0;
  }
  ranks_reduce(geometry_ranks(space->geometry), COMBINE_SUM, &boundary, 1);
  ranks_reduce(geometry_ranks(space->geometry), COMBINE_SUM, &surface, 1);
  return 3.6 * space->geometry->total_volume / (surface > 0.0 ? surface : boundary);
}

static bool
refuse_materials(const struct gas_options *options, size_t model, molrad_error *error)
{
  origin_error(&options->materials.list->origin, error,
               "the gas model %s does not resolve the spectrum; these do",
               gas_model_get(model)->name);
  for (size_t i = 0, listed = 0; gas_model_get(i); i++)
    if (gas_model_get(i)->takes_materials)
      error_append(error, "%s %s", listed++ ? "," : ":", gas_model_get(i)->name);
  return false;
}

bool
gas_prepare_chosen(struct arena *arena, const struct gas_options *options,
                   const struct medium *medium, struct gas_reference reference, struct gas *gas,
                   molrad_error *error)
{
  const size_t model = gas_model_chosen(options, medium);
  if (gas_model_get(model)->mixes_soot && phase_has_own_temperature(&medium->max, 0))
    return fail(
        error, MOLRAD_EINPUT,
        "medium.soot_temperature: in %s, soot has the gas's temperature; take grouped-k or snbck",
        gas_model_get(model)->name);
  if (options->materials.count && !gas_model_get(model)->takes_materials)
    return refuse_materials(options, model, error);
  reference.materials = options->materials;
  reference.gray_gases = options->gray_gases;
  reference.variant = options->variant;
  reference.soot_constant = options->soot_constant;
  reference.data = gas_model_get(model)->reads_data ? options->data : NULL;
  reference.readers = options->readers;
  const struct gas *like = options->like;
  if (like && like->model_index == model && model_groups(like->model) &&
      like->reference.ungrouped == reference.ungrouped &&
      like->reference.gray_gases == reference.gray_gases)
    reference.like = like->prepared.content;
  reference.widens_like = options->widens_like;
  return gas_prepare(arena, model, reference, gas, error) ||
         (reference.data && origin_blame(&options->data_origin, error));
}

struct gas_reference
gas_reference_of_states(const struct medium *medium)
{
  struct gas_reference reference = {medium->mean, medium->min, .max = medium->max};
  reference.min.of[QUANTITY_TEMPERATURE] = medium->coldest;
  reference.max.of[QUANTITY_TEMPERATURE] = medium->hottest;
  return reference;
}

struct gas_reference
gas_reference_of(const struct space *space, const struct medium *medium)
{
  struct gas_reference reference = gas_reference_of_states(medium);
  reference.hottest_wall = space_hottest_wall(space);
  reference.beam_length = beam_length(space);
  reference.space = space;
  reference.medium = medium;
  return reference;
}
