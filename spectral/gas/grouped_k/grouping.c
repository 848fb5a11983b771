/* Elements whose optical depths are alike in every typical state behave alike everywhere, so
 * clusters of them make gray gases. Any other property that depends on the wavenumber, such as a
 * wall's emissivity, would be one more feature. */
#include "spectral/gas/grouped_k/grouping.h"

/* An optical depth τ is described by ln(1 + τ/THIN_DEPTH) - OPAQUE_DISCOUNT ln(1 + τ/OPAQUE_DEPTH).
 * A mean is exact in thin gas. Opaque gas exchanges little, except next to a step or a wall. */
#define THIN_DEPTH 0.3
#define OPAQUE_DEPTH 20.0
#define OPAQUE_DISCOUNT 0.75

/* A state's feature is scaled by a power of its share. With less than the square root, a small part
 * of the gas counts too, as its errors may be large. */
#define SHARE_POWER 0.35
#define AMOUNT_WEIGHT 0.5 /* of its share of the absorbers, beside that of the exchange */

#define RECEIVED_SHARE 0.5 /* of what flame and walls send out: what the gas typically receives */
#define MIN_SOURCE 1e-30   /* of the whole: keeps every weight positive */

/* While there are fewer groups, a step changes them so much that they are relaxed twice. */
enum { FEW_GROUPS = 4 * GROUP_STEP };

struct chooser {
  const struct elements *spectrum;
  const struct survey *survey;
  struct features *points;
  double *terms;                   /* work space */
  double source[MAX_NARROW_BANDS]; /* W/m²: of blackbodies at the gas's and walls' temperatures */
  double *irradiation;
};

static void
add_spectrum(const struct narrow_bands *bands, const double *shares, double power, double *spectrum)
{
  for (size_t b = 0; b < bands->count; b++)
    spectrum[b] += power * shares[b];
}

/* Fills one feature of every element, and adds the state's emission to the spectra. */
static void
describe_state(struct chooser *chooser, size_t index)
{
  const struct elements *spectrum = chooser->spectrum;
  const struct typical_state *typical = &chooser->survey->states.list[index];
  const double temperature = measured_temperature(&typical->state);
  const double scale =
      pow(typical->exchange_share + AMOUNT_WEIGHT * typical->amount_share, SHARE_POWER);
  double shares[MAX_NARROW_BANDS];
  narrow_bands_shares(spectrum->bands, temperature, shares);
  elements_absorption(spectrum, &typical->state, chooser->terms);
  double emissivity = 0.0;
  for (size_t e = 0; e < spectrum->count; e++) {
    const struct spectral_element *element = &spectrum->list[e];
    const double depth = typical->length * sum_of_terms(element, chooser->terms);
    chooser->points[e].of[index] =
        scale * (log(1.0 + depth / THIN_DEPTH) - OPAQUE_DISCOUNT * log(1.0 + depth / OPAQUE_DEPTH));
    emissivity += element->portion * shares[element->band] * real_min(depth, 1.0);
  }
  const double power = typical->exchange_share * emissive_power(temperature);
  add_spectrum(spectrum->bands, shares, power, chooser->source);
  add_spectrum(spectrum->bands, shares, RECEIVED_SHARE * emissivity * power, chooser->irradiation);
}

static void
describe_elements(struct chooser *chooser, double *weights)
{
  const struct elements *spectrum = chooser->spectrum;
  const struct narrow_bands *bands = spectrum->bands;
  const struct mean_wall *walls = &chooser->survey->walls;
  for (size_t i = 0; i < chooser->survey->states.count; i++)
    describe_state(chooser, i);
  double shares[MAX_NARROW_BANDS];
  narrow_bands_shares(bands, walls->temperature, shares);
  add_spectrum(bands, shares, mean_wall_power(walls), chooser->source);
  add_spectrum(bands, shares, RECEIVED_SHARE * mean_wall_power(walls), chooser->irradiation);
  double total = 1.0;
  for (size_t b = 0; b < bands->count; b++)
    total += chooser->source[b];
  for (size_t b = 0; b < bands->count; b++)
    chooser->irradiation[b] += MIN_SOURCE * total;
  for (size_t e = 0; e < spectrum->count; e++)
    weights[e] =
        spectrum->list[e].portion * (chooser->source[spectrum->list[e].band] / total + MIN_SOURCE);
}

static double
thickness_of(const struct cluster *cluster)
{
  double sum = 0.0;
  for (size_t k = 0; k < FEATURE_COUNT; k++)
    sum += cluster->centre.of[k];
  return sum;
}

/* Gases of like thickness need about as many sweeps, so they should share a vector. */
static void
number_by_thickness(struct clusters *clusters, uint32_t *of_element)
{
  uint32_t *ranks = clusters->members;
  for (size_t i = 0; i < clusters->count; i++) {
    const double own = thickness_of(&clusters->list[i]);
    ranks[i] = 0;
    for (size_t j = 0; j < clusters->count; j++) {
      const double other = thickness_of(&clusters->list[j]);
      ranks[i] += other < own || (other == own && j < i);
    }
  }
  for (size_t e = 0; e < clusters->point_count; e++)
    of_element[e] = ranks[clusters->of_point[e]];
}

/* A count that is asked for is reached by the same steps as one that is found, so both give the
 * same groups. */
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
  struct chooser chooser = {spectrum, .survey = spectra->survey};
  double *weights = NULL;
  *groups = (struct groups){0};
  if (!(groups->of_element = arena_alloc(arena, spectrum->count, sizeof(uint32_t), error)) ||
      !(groups->irradiation = arena_alloc(arena, spectrum->bands->count, sizeof(double), error)) ||
      !(chooser.points = arena_alloc(scratch, spectrum->count, sizeof *chooser.points, error)) ||
      !(chooser.terms = arena_alloc(scratch, spectrum->term_count, sizeof(double), error)) ||
      !(weights = arena_alloc(scratch, spectrum->count, sizeof *weights, error)))
    return false;
  chooser.irradiation = groups->irradiation;
  describe_elements(&chooser, weights);
  add_into(weights, spectra->importance, spectrum->count);
  struct clusters clusters = {chooser.points, weights, .point_count = spectrum->count};
  if (!clusters_create(scratch, max, &clusters, error))
    return false;
  for (bool enough = false; !enough && groups->count < max;) {
    groups->count = next_count(groups->count, request);
    clusters_split(&clusters, groups->count);
    clusters_relax(&clusters);
    if (groups->count <= FEW_GROUPS)
      clusters_relax(&clusters);
    if (groups->count < request.count)
      continue;
    number_by_thickness(&clusters, groups->of_element);
    const double limit = groups->count < max ? request.tolerance : HUGE_VAL;
    if (!slab_spectra_judge(scratch, spectra, groups, limit, estimate, error))
      return false;
    enough = *estimate <= request.tolerance;
  }
  return true;
}
