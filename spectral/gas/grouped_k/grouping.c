/* Elements whose optical depths are alike in every typical state behave alike everywhere, so
 * clusters of them make gray gases. Each material spectrum, such as a wall's emissivity, is one
 * more feature. */
#include "spectral/gas/grouped_k/grouping.h"

#include "spectral/gas/grouped_k/group_materials.h"
#include "spectral/gas/grouped_k/group_scattering.h"

/* An optical depth τ has the feature ln(1 + τ/THIN_DEPTH) - OPAQUE_DISCOUNT ln(1 + τ/OPAQUE_DEPTH),
 * which varies little in thin gas (a mean κ is exact) and opaque gas (it exchanges little). */
#define THIN_DEPTH 0.3
#define OPAQUE_DEPTH 20.0
#define OPAQUE_DISCOUNT 0.75

/* A state's feature is scaled by its share of the gas to this power. It is below 1/2 so that small
 * regions count too, as their local errors may be large. */
#define SHARE_POWER 0.35
#define AMOUNT_WEIGHT 0.5 /* of a state's share of the absorbers, against that of the exchange */

/* States with several temperatures add features, which replace those of the least typical states.
 */
#define SOURCE_WEIGHT 6.0
enum { SOURCE_FEATURES = 2 };

#define RECEIVED_SHARE 0.5 /* typical irradiation over what flame and walls emit */
#define MIN_SOURCE 1e-30   /* of the whole: keeps every weight positive */

/* Up to this count, new groups move the centres so far that two Lloyd steps are taken. */
enum { FEW_GROUPS = 4 * GROUP_STEP };

struct feature_builder {
  const struct elements *spectrum;
  const struct gas_survey *survey;
  struct features *points;
  double *terms;                   /* work space */
  double source[MAX_NARROW_BANDS]; /* W/m²: of blackbodies at the gas's and walls' temperatures */
  double *irradiation;
};

static void
add_spectrum(const struct narrow_bands *bands, const double *planck, double power, double *spectrum)
{
  for (size_t b = 0; b < bands->count; b++)
    spectrum[b] += power * planck[b];
}

/* Fills one feature of every element, and adds the state's emission to the spectra. */
static void
fill_state_feature(struct feature_builder *builder, size_t index)
{
  const struct elements *spectrum = builder->spectrum;
  const struct typical_state *typical = &builder->survey->states.list[index];
  const double temperature = measured_temperature(&typical->state);
  const double scale =
      pow(typical->exchange_share + AMOUNT_WEIGHT * typical->amount_share, SHARE_POWER);
  double planck[MAX_NARROW_BANDS];
  band_planck_weights(spectrum->bands, temperature, planck);
  elements_absorption(spectrum, &typical->state, builder->terms);
  double emissivity = 0.0;
  for (size_t e = 0; e < spectrum->count; e++) {
    const struct spectral_element *element = &spectrum->list[e];
    const double depth = typical->length * sum_of_terms(element, builder->terms);
    builder->points[e].of[index] =
        scale * (log(1.0 + depth / THIN_DEPTH) - OPAQUE_DISCOUNT * log(1.0 + depth / OPAQUE_DEPTH));
    emissivity += element->portion * planck[element->band] * real_min(depth, 1.0);
  }
  const double power = typical->exchange_share * emissive_power(temperature);
  add_spectrum(spectrum->bands, planck, power, builder->source);
  add_spectrum(spectrum->bands, planck, RECEIVED_SHARE * emissivity * power, builder->irradiation);
}

/* With several temperatures, elements of one depth differ in their source. This feature is what the
 * last and hottest part of a state emits along its length, over that part's blackbody. */
static void
fill_source_feature(struct feature_builder *builder, const struct typical_state *typical,
                    size_t index)
{
  const struct elements *spectrum = builder->spectrum;
  const struct state_parts parts = state_parts_of(&typical->state);
  const double first = emissive_power(parts.states[0].of[QUANTITY_TEMPERATURE]);
  const double last = emissive_power(parts.states[parts.count - 1].of[QUANTITY_TEMPERATURE]);
  const double scale = SOURCE_WEIGHT * pow(typical->exchange_share, SHARE_POWER) *
                       fabs(last - first) / (last + first + 1.0);
  for (size_t part = 0; part < parts.count; part++) {
    elements_absorption(spectrum, &parts.states[part], builder->terms);
    for (size_t e = 0; e < spectrum->count; e++) {
      double *feature = &builder->points[e].of[index];
      const double depth =
          parts.weights[part] * typical->length * sum_of_terms(&spectrum->list[e], builder->terms);
      *feature = (part ? *feature : 0.0) + depth;
      if (part + 1 == parts.count)
        *feature = scale * depth / (1.0 + *feature);
    }
  }
}

static void
fill_features(struct feature_builder *builder, double *weights)
{
  const struct elements *spectrum = builder->spectrum;
  const struct narrow_bands *bands = spectrum->bands;
  const struct mean_wall *walls = &builder->survey->walls;
  for (size_t i = 0; i < builder->survey->states.count; i++)
    fill_state_feature(builder, i);
  const struct typical_state *list = builder->survey->states.list;
  for (size_t i = 0, used = 0; i < builder->survey->states.count && used < SOURCE_FEATURES; i++)
    if (has_several_temperatures(&list[i].state))
      fill_source_feature(builder, &list[i], MAX_TYPICAL_STATES - ++used);
  if (bands->materials.particle_kinds)
    scattering_feature_fill(spectrum, &builder->survey->states, MAX_TYPICAL_STATES,
                            builder->points);
  material_features_fill(spectrum, builder->survey->states.count, builder->points);
  double planck[MAX_NARROW_BANDS];
  band_planck_weights(bands, walls->temperature, planck);
  add_spectrum(bands, planck, mean_wall_power(walls), builder->source);
  add_spectrum(bands, planck, RECEIVED_SHARE * mean_wall_power(walls), builder->irradiation);
  double total = 1.0;
  for (size_t b = 0; b < bands->count; b++)
    total += builder->source[b];
  for (size_t b = 0; b < bands->count; b++)
    builder->irradiation[b] += MIN_SOURCE * total;
  for (size_t e = 0; e < spectrum->count; e++)
    weights[e] =
        spectrum->list[e].portion * (builder->source[spectrum->list[e].band] / total + MIN_SOURCE);
}

static double
depth_feature(const struct cluster *cluster)
{
  double sum = 0.0;
  for (size_t k = 0; k < FEATURE_COUNT; k++)
    sum += cluster->centre.of[k];
  return sum;
}

/* Gray gases of similar optical depth need about as many sweeps, so they should share a vector. */
static void
number_by_depth(struct clusters *clusters, uint32_t *of_element)
{
  uint32_t *ranks = clusters->members;
  for (size_t i = 0; i < clusters->count; i++) {
    const double own = depth_feature(&clusters->list[i]);
    ranks[i] = 0;
    for (size_t j = 0; j < clusters->count; j++) {
      const double other = depth_feature(&clusters->list[j]);
      ranks[i] += other < own || (other == own && j < i);
    }
  }
  for (size_t e = 0; e < clusters->point_count; e++)
    of_element[e] = ranks[clusters->of_point[e]];
}

/* Requested and automatic counts take the same steps, so that both give the same groups. */
static size_t
next_count(size_t count, struct grouping_request request)
{
  if (!request.count)
    return count + GROUP_STEP;
  return count < MAX_AUTOMATIC_GROUPS ? size_min(count + GROUP_STEP, request.count) : request.count;
}

bool
grouping_choose(struct arena *arena, struct arena *scratch, struct slab_spectra *spectra,
                struct grouping_request request, struct groups *groups, double *estimate,
                molrad_error *error)
{
  const struct elements *spectrum = spectra->spectrum;
  const size_t max = request.count ? request.count : MAX_AUTOMATIC_GROUPS;
  struct feature_builder builder = {spectrum, .survey = spectra->survey};
  double *weights = NULL;
  *groups = (struct groups){0};
  if (!(groups->of_element = arena_alloc(arena, spectrum->count, sizeof(uint32_t), error)) ||
      !(groups->irradiation = arena_alloc(arena, spectrum->bands->count, sizeof(double), error)) ||
      !(builder.points = arena_alloc(scratch, spectrum->count, sizeof *builder.points, error)) ||
      !(builder.terms = arena_alloc(scratch, spectrum->term_count, sizeof(double), error)) ||
      !(weights = arena_alloc(scratch, spectrum->count, sizeof *weights, error)))
    return false;
  builder.irradiation = groups->irradiation;
  fill_features(&builder, weights);
  const size_t materials = spectrum->bands->materials.count;
  double *sums = NULL;
  if (materials &&
      (!(groups->material_weights =
             arena_copy(arena, weights, spectrum->count * sizeof *weights, error)) ||
       !(sums = arena_alloc(scratch, max, sizeof *sums, error)) ||
       !(groups->material_means = arena_alloc(arena, max, materials * sizeof(double), error))))
    return false;
  add_into(weights, spectra->importance, spectrum->count);
  struct clusters clusters = {builder.points, weights, .point_count = spectrum->count};
  if (!clusters_create(scratch, max, &clusters, error))
    return false;
  for (bool enough = false; !enough && groups->count < max;) {
    groups->count = next_count(groups->count, request);
    clusters_split(&clusters, groups->count);
    clusters_lloyd_step(&clusters);
    if (groups->count <= FEW_GROUPS)
      clusters_lloyd_step(&clusters);
    if (groups->count < request.count)
      continue;
    number_by_depth(&clusters, groups->of_element);
    if (materials)
      group_materials_average(spectrum, groups, sums);
    const double limit = groups->count < max ? request.tolerance : HUGE_VAL;
    if (!slab_spectra_error(scratch, spectra, groups, limit, estimate, error))
      return false;
    enough = *estimate <= request.tolerance;
  }
  return true;
}
