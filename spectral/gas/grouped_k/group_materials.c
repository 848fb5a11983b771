#include "spectral/gas/grouped_k/group_materials.h"

#include "spectral/gas/narrow_band/material_bands.h"

/* A value v has the feature FEATURE_SCALE ln(v/max + FAINT_SHARE), as the exchange between two poor
 * emitters goes with its ratio. */
#define FEATURE_SCALE 1.0
#define FAINT_SHARE 0.15

/* Of the largest value: the least against which an error is taken. */
#define ERROR_FLOOR 0.1

/* Where the features run out, several materials share one. */
void
material_features_fill(const struct elements *spectrum, size_t first, struct features *points)
{
  const struct narrow_bands *bands = spectrum->bands;
  for (size_t m = 0; m < wall_spectrum_count(bands->materials); m++) {
    double of_bands[MAX_NARROW_BANDS];
    const double max = bands->materials.list[m].max + 1e-100;
    for (size_t b = 0; b < bands->count; b++)
      of_bands[b] = FEATURE_SCALE * log((band_material_means(bands, b)[m] / max + FAINT_SHARE) /
                                        (1.0 + FAINT_SHARE));
    for (size_t e = 0; e < spectrum->count; e++)
      points[e].of[FEATURE_COUNT - 1 - m % (FEATURE_COUNT - first)] +=
          of_bands[spectrum->list[e].band];
  }
}

/* A running mean keeps a constant exact. An empty group takes the means of the one before. */
void
group_materials_average(const struct elements *spectrum, struct groups *groups, double *sums)
{
  const double *weights = groups->material_weights;
  const size_t count = spectrum->bands->materials.count;
  double *means = memset(groups->material_means, 0, groups->count * count * sizeof(double));
  memset(sums, 0, groups->count * sizeof *sums);
  for (size_t e = 0; e < spectrum->count; e++) {
    const size_t group = groups->of_element[e];
    const double *own = band_material_means(spectrum->bands, spectrum->list[e].band);
    sums[group] += weights[e];
    for (size_t m = 0; m < count; m++)
      means[group * count + m] += weights[e] / sums[group] * (own[m] - means[group * count + m]);
  }
  for (size_t group = 1; group < groups->count; group++)
    if (sums[group] == 0.0)
      memcpy(means + group * count, means + (group - 1) * count, count * sizeof *means);
}

static double
error_at(const struct elements *spectrum, const struct groups *groups, double temperature)
{
  const struct narrow_bands *bands = spectrum->bands;
  const size_t count = bands->materials.count;
  double planck[MAX_NARROW_BANDS];
  band_planck_weights(bands, temperature, planck);
  double worst = 0.0;
  for (size_t m = 0; m < wall_spectrum_count(bands->materials); m++) {
    double exact = 0.0;
    double found = 0.0;
    for (size_t e = 0; e < spectrum->count; e++) {
      const struct spectral_element *element = &spectrum->list[e];
      const double weight = element->portion * planck[element->band];
      exact += weight * band_material_means(bands, element->band)[m];
      found += weight * groups->material_means[groups->of_element[e] * count + m];
    }
    worst =
        real_max(worst, fabs(found - exact) /
                            real_max(exact, ERROR_FLOOR * bands->materials.list[m].max + 1e-100));
  }
  return worst;
}

double
group_materials_error(const struct elements *spectrum, const struct gas_survey *survey,
                      const struct groups *groups)
{
  double worst = 0.0;
  if (spectrum->bands->materials.count && survey->walls.dilution > 0.0)
    worst = error_at(spectrum, groups, survey->walls.temperature);
  if (spectrum->bands->materials.count && survey->states.count)
    worst = real_max(worst,
                     error_at(spectrum, groups, measured_temperature(&survey->states.list->state)));
  return worst;
}

const double *
element_material_means(struct arena *arena, const struct elements *spectrum, molrad_error *error)
{
  const size_t count = spectrum->bands->materials.count;
  double *means = arena_alloc(arena, spectrum->count, count * sizeof *means, error);
  for (size_t e = 0; means && e < spectrum->count; e++)
    memcpy(means + e * count, band_material_means(spectrum->bands, spectrum->list[e].band),
           count * sizeof *means);
  return means;
}
