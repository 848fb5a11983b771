/* Prepares grouped-k for a case, and regroups when its fields have changed too much. */
#include "spectral/gas/grouped_k/group_materials.h"
#include "spectral/gas/grouped_k/grouped_k.h"
#include "spectral/gas/grouped_k/grouping.h"

#define TOLERANCE 0.02        /* of the grouping's error in the sample slabs */
#define RANGE_TOLERANCE 0.005 /* for several mixtures, whose differences are wanted */
#define PATH_TOLERANCE 0.004  /* for a single path, where more gases cost nothing */

/* Groups are kept while their error is below this times their first error, or the tolerance. */
#define DRIFT 1.5
#define MIN_TOLERATED_ERROR 0.002

static bool
tabulate(struct grouped_k *model, const struct gas_reference *reference, molrad_error *error)
{
  struct arena arena = {0};
  struct group_tables tables;
  if (!group_tables_create(&arena, &model->elements, &model->groups, &reference->min,
                           &reference->max, &tables, error)) {
    arena_release(&arena);
    return false;
  }
  arena_release(model->table_arena);
  *model->table_arena = arena;
  model->tables = tables;
  return true;
}

static bool
prepare_groups(struct arena *arena, struct arena *scratch, const struct gas_reference *reference,
               const struct narrow_bands *bands, struct gas_preparation *preparation,
               molrad_error *error)
{
  struct grouped_k *model = preparation->own;
  const struct grouping_request request = {
      reference->gray_gases, model->compositions.survey              ? RANGE_TOLERANCE
                             : reference->space || reference->survey ? TOLERANCE
                                                                     : PATH_TOLERANCE};
  struct slab_spectra spectra;
  const struct gas_survey *survey =
      reference->survey ? reference->survey : survey_create(scratch, reference, error);
  if (!survey || !(preparation->survey = arena_copy(arena, survey, sizeof *survey, error)) ||
      !elements_create(arena, bands, &survey->states, &model->elements, error) ||
      !slab_spectra_create(scratch, &model->elements, survey, &spectra, error) ||
      !grouping_choose(arena, scratch, &spectra, request, &model->groups,
                       &preparation->grouping_error, error) ||
      !(model->table_arena = arena_nest(arena, error)))
    return false;
  if (!model->compositions.survey)
    model->compositions = composition_range_of(preparation->survey, &reference->max);
  model->first_error = preparation->grouping_error;
  model->tolerated_error = DRIFT * real_max(preparation->grouping_error,
                                            request.count ? MIN_TOLERATED_ERROR : TOLERANCE);
  if (reference->space)
    model->checked = field_summary_of(reference->space, reference->medium);
  preparation->total = model->groups.count;
  preparation->material_means = model->groups.material_means;
  return tabulate(model, reference, error);
}

/* The tables and the materials' means are the reference's own. */
static bool
prepare_like(struct arena *arena, const struct gas_reference *reference,
             struct gas_preparation *preparation, molrad_error *error)
{
  struct grouped_k *model = arena_copy(arena, reference->like, sizeof *model, error);
  if (!model || !(model->elements.bands = narrow_bands_like(arena, model->elements.bands, reference,
                                                            &preparation->range, error)))
    return false;
  const size_t materials = reference->materials.count;
  struct groups *groups = &model->groups;
  preparation->content = preparation->own = model;
  preparation->is_like = true;
  preparation->total = model->is_ungrouped ? model->elements.count : groups->count;
  if (model->is_ungrouped)
    return !materials ||
           (preparation->material_means = element_material_means(arena, &model->elements, error));
  if (materials) {
    double *sums = arena_alloc(arena, groups->count, sizeof *sums, error);
    if (!sums || !(preparation->material_means = groups->material_means =
                       arena_alloc(arena, groups->count, materials * sizeof(double), error)))
      return false;
    group_materials_average(&model->elements, groups, sums);
  }
  preparation->grouping_error = model->first_error;
  if (!reference->widens_like) /* the caller vouches for the groups */
    model->compositions.nominal = model->compositions.low = model->compositions.high =
        reference->max;
  return (model->table_arena = arena_nest(arena, error)) && tabulate(model, reference, error);
}

/* For the compositions of the reference's `like`, and its own. */
static bool
prepare_wider(struct arena *arena, const struct gas_reference *reference,
              struct gas_preparation *preparation, molrad_error *error)
{
  struct arena scratch = {0};
  struct grouped_k *model = arena_alloc(arena, 1, sizeof *model, error);
  struct gas_survey *survey = arena_alloc(&scratch, 1, sizeof *survey, error);
  bool prepared = model && survey;
  if (prepared) {
    preparation->content = preparation->own = model;
    model->compositions = reference->like->compositions;
    prepared = composition_range_widen(arena, &scratch, reference, &model->compositions, error);
  }
  if (prepared) {
    struct gas_reference wider = *reference;
    composition_range_survey(&model->compositions, survey);
    wider.survey = survey;
    for (size_t i = 0; i < ABSORBER_COUNT; i++)
      wider.max.of[absorber_quantity(i)] = real_max(
          wider.max.of[absorber_quantity(i)], model->compositions.high.of[absorber_quantity(i)]);
    const struct narrow_bands *bands =
        narrow_bands_create(arena, &wider, &preparation->range, error);
    prepared = bands && prepare_groups(arena, &scratch, &wider, bands, preparation, error);
  }
  arena_release(&scratch);
  return prepared;
}

bool
grouped_k_prepare(struct arena *arena, const struct gas_reference *reference,
                  struct gas_preparation *preparation, molrad_error *error)
{
  const struct grouped_k *like = reference->like;
  if (like && like->elements.bands->materials.count == reference->materials.count) {
    if (reference->widens_like && !like->is_ungrouped &&
        !composition_range_holds(&like->compositions, &reference->max))
      return prepare_wider(arena, reference, preparation, error);
    if (narrow_bands_cover(like->elements.bands, &reference->max))
      return prepare_like(arena, reference, preparation, error);
  }
  struct grouped_k *model = arena_alloc(arena, 1, sizeof *model, error);
  const struct narrow_bands *bands =
      model ? narrow_bands_create(arena, reference, &preparation->range, error) : NULL;
  if (!bands)
    return false;
  preparation->content = preparation->own = model;
  struct arena scratch = {0};
  bool prepared = false;
  if (reference->ungrouped) {
    model->is_ungrouped = true;
    prepared =
        elements_create(arena, bands, NULL, &model->elements, error) &&
        elements_sort(&scratch, &reference->max, &model->elements, error) &&
        (!bands->materials.count ||
         (preparation->material_means = element_material_means(arena, &model->elements, error)));
    preparation->total = model->elements.count;
  } else {
    prepared = prepare_groups(arena, &scratch, reference, bands, preparation, error);
  }
  arena_release(&scratch);
  return prepared;
}

/* Solves new sample slabs with the old groups. */
static bool
estimate_error(const struct grouped_k *model, const struct gas_reference *reference,
               double *estimate, molrad_error *error)
{
  struct arena scratch = {0};
  struct slab_spectra spectra;
  const struct gas_survey *survey = survey_create(&scratch, reference, error);
  *estimate = HUGE_VAL;
  const bool checked =
      survey && (!elements_resolve(&model->elements, &survey->states) ||
                 (slab_spectra_create(&scratch, &model->elements, survey, &spectra, error) &&
                  slab_spectra_error(&scratch, &spectra, &model->groups, model->tolerated_error,
                                     estimate, error)));
  arena_release(&scratch);
  return checked;
}

bool
grouped_k_follow(const struct gas_reference *reference, bool may_regroup,
                 struct gas_preparation *preparation, bool *suits, molrad_error *error)
{
  struct grouped_k *model = preparation->own;
  const struct narrow_bands *bands = model->elements.bands;
  if (!(*suits = narrow_bands_cover(bands, &reference->max)))
    return true;
  may_regroup &= !preparation->is_like;
  const struct field_summary now =
      may_regroup ? field_summary_of(reference->space, reference->medium) : model->checked;
  if (may_regroup && fields_have_changed(reference->space, &model->checked, &now)) {
    double estimate = 0.0;
    if (!estimate_error(model, reference, &estimate, error))
      return false;
    if (!(*suits = estimate <= model->tolerated_error))
      return true;
    model->checked = now;
    preparation->grouping_error = estimate;
  }
  return group_tables_cover(&model->tables, bands, &reference->min, &reference->max) ||
         tabulate(model, reference, error);
}
