#include "spectral/gas/grouped_k/slab_spectra.h"

#include "base/pair.h"
#include "spectral/gas/grouped_k/group_materials.h"
#include "spectral/gas/grouped_k/group_scattering.h"

/* The error of div q at a flame's peak over that in a segment of a slab, where long oblique paths
 * average it out. */
#define PEAK_FACTOR 1.8

#define FAINT_WALL 0.01 /* of the other wall's flux: below this, a wall counts for less */

/* `means` has a row for each band or group, or is NULL. */
static void
find_absorptances(const struct sample_slab *slab, const double *means, size_t count, size_t row,
                  struct slab_gas *gas)
{
  for (size_t w = 0; w < 2; w++)
    gas->absorptance[w] = means ? mean_wall_absorptance(&slab->walls[w], means + row * count, count)
                                : slab->walls[w].emissivity;
}

/* `terms` is work space. */
static void
tabulate_slab(const struct elements *spectrum, const struct sample_slab *slab, size_t part,
              double *terms, double (*depths)[SLAB_LAYERS], struct slab_gas *powers)
{
  const struct narrow_bands *bands = spectrum->bands;
  double planck[MAX_NARROW_BANDS];
  for (size_t layer = 0; layer < SLAB_LAYERS; layer++) {
    const struct state_parts parts = state_parts_of(&slab->layers[layer]);
    if (part >= parts.count)
      continue;
    const double temperature = parts.states[part].of[QUANTITY_TEMPERATURE];
    elements_absorption(spectrum, &parts.states[part], terms);
    for (size_t t = 0; t < spectrum->term_count; t++)
      depths[t][layer] = parts.weights[part] * terms[t] * slab->thickness[layer];
    band_planck_weights(bands, temperature, planck);
    for (size_t b = 0; b < bands->count; b++)
      powers[b].power[layer] = planck[b] * emissive_power(temperature);
  }
  for (size_t w = 0; w < 2; w++) {
    band_planck_weights(bands, slab->walls[w].temperature, planck);
    for (size_t b = 0; b < bands->count; b++)
      powers[b].wall_power[w] = planck[b] * mean_wall_power(&slab->walls[w]);
  }
  for (size_t b = 0; b < bands->count; b++)
    find_absorptances(slab, bands->material_means, bands->materials.count, b, &powers[b]);
}

/* Adds gas at other temperatures to each layer. */
static void
mix_in(struct slab_gas *gas, const struct slab_gas *part)
{
  for (size_t layer = 0; layer < SLAB_LAYERS; layer++)
    if (part->depth[layer] > 0.0) {
      gas->depth[layer] += part->depth[layer];
      gas->power[layer] +=
          (part->power[layer] - gas->power[layer]) * part->depth[layer] / gas->depth[layer];
    }
}

static struct slab_gas *
element_in_slab(const struct slab_spectra *spectra, size_t slab, size_t part,
                const struct spectral_element *element)
{
  struct slab_gas *gas = &spectra->bands[slab][part][element->band];
  const double *water = spectra->depths[slab][part][element->terms[FAMILY_WATER]];
  const double *carbon = spectra->depths[slab][part][element->terms[FAMILY_CARBON]];
  for (size_t layer = 0; layer < SLAB_LAYERS; layer += 2)
    pair_store(gas->depth + layer, pair_load(water + layer) + pair_load(carbon + layer));
  return gas;
}

/* Also adds each element's part in the walls' fluxes to its importance. `parts` is work space. */
static void
solve_exactly(struct slab_spectra *spectra, size_t slab, double (*parts)[2])
{
  const struct elements *spectrum = spectra->spectrum;
  struct slab_exchange *exact = &spectra->exact[slab];
  double sums[2] = {1e-300, 1e-300};
  for (size_t e = 0; e < spectrum->count; e++) {
    const struct spectral_element *element = &spectrum->list[e];
    struct slab_gas *gas = element_in_slab(spectra, slab, 0, element);
    struct slab_gas mixture;
    if (spectra->part_count > 1)
      gas = memcpy(&mixture, gas, sizeof mixture);
    for (size_t part = 1; part < spectra->part_count; part++)
      mix_in(gas, element_in_slab(spectra, slab, part, element));
    const double before[2] = {exact->net_flux[0], exact->net_flux[1]};
    slab_exchange_add(gas, element->portion, exact);
    for (size_t w = 0; w < 2; w++)
      sums[w] += parts[e][w] = fabs(exact->net_flux[w] - before[w]);
  }
  const double min = FAINT_WALL * real_max(sums[0], sums[1]);
  const double scale = 0.5 / (double)spectra->survey->slab_count;
  for (size_t e = 0; e < spectrum->count; e++)
    for (size_t w = 0; w < 2; w++)
      spectra->importance[e] += scale * parts[e][w] / real_max(sums[w], min);
}

bool
slab_spectra_create(struct arena *scratch, const struct elements *spectrum,
                    const struct gas_survey *survey, struct slab_spectra *spectra,
                    molrad_error *error)
{
  *spectra = (struct slab_spectra){spectrum, .survey = survey};
  double *terms = arena_alloc(scratch, spectrum->term_count, sizeof *terms, error);
  double(*parts)[2] = arena_alloc(scratch, spectrum->count, sizeof *parts, error);
  spectra->importance = arena_alloc(scratch, spectrum->count, sizeof(double), error);
  if (!terms || !parts || !spectra->importance)
    return false;
  for (size_t i = 0; i < survey->slab_count * SLAB_LAYERS; i++)
    spectra->part_count =
        size_max(spectra->part_count,
                 state_parts_of(&survey->slabs[i / SLAB_LAYERS].layers[i % SLAB_LAYERS]).count);
  for (size_t i = 0; i < survey->slab_count; i++) {
    for (size_t part = 0; part < spectra->part_count; part++) {
      if (!(spectra->depths[i][part] = arena_alloc(scratch, spectrum->term_count,
                                                   sizeof *spectra->depths[i][part], error)) ||
          !(spectra->bands[i][part] =
                arena_alloc(scratch, spectrum->bands->count, sizeof(struct slab_gas), error)))
        return false;
      tabulate_slab(spectrum, &survey->slabs[i], part, terms, spectra->depths[i][part],
                    spectra->bands[i][part]);
    }
    solve_exactly(spectra, i, parts);
  }
  return true;
}

/* gas.depth is a weighted sum, until it is divided by the power plus the irradiation. */
struct group_sums {
  struct slab_gas gas;
  double irradiation;
};

static void
sum_groups(const struct slab_spectra *spectra, size_t slab, size_t part,
           const struct groups *groups, struct group_sums *sums)
{
  const struct elements *spectrum = spectra->spectrum;
  memset(sums, 0, groups->count * sizeof *sums);
  for (size_t e = 0; e < spectrum->count; e++) {
    const struct spectral_element *element = &spectrum->list[e];
    const struct slab_gas *band = &spectra->bands[slab][part][element->band];
    const double *water = spectra->depths[slab][part][element->terms[FAMILY_WATER]];
    const double *carbon = spectra->depths[slab][part][element->terms[FAMILY_CARBON]];
    const double portion = element->portion;
    const double irradiation = portion * groups->irradiation[element->band];
    struct group_sums *group = &sums[groups->of_element[e]];
    for (size_t layer = 0; layer < SLAB_LAYERS; layer += 2) {
      const pair power = portion * pair_load(band->power + layer);
      const pair depth = pair_load(water + layer) + pair_load(carbon + layer);
      pair_store(group->gas.power + layer, pair_load(group->gas.power + layer) + power);
      pair_store(group->gas.depth + layer,
                 pair_load(group->gas.depth + layer) + (power + irradiation) * depth);
    }
    pair_store(group->gas.wall_power,
               pair_load(group->gas.wall_power) + portion * pair_load(band->wall_power));
    group->irradiation += irradiation;
  }
  for (struct group_sums *group = sums; group < sums + groups->count; group++)
    for (size_t layer = 0; group->irradiation > 0.0 && layer < SLAB_LAYERS; layer++)
      group->gas.depth[layer] /= group->gas.power[layer] + group->irradiation;
}

/* `sums` has room for twice the groups. */
static void
solve_in_groups(const struct slab_spectra *spectra, size_t slab, const struct groups *groups,
                struct group_sums *sums, struct slab_exchange *exchange)
{
  sum_groups(spectra, slab, 0, groups, sums);
  for (size_t part = 1; part < spectra->part_count; part++) {
    sum_groups(spectra, slab, part, groups, sums + groups->count);
    for (size_t g = 0; g < groups->count; g++)
      mix_in(&sums[g].gas, &sums[groups->count + g].gas);
  }
  for (size_t g = 0; g < groups->count; g++) {
    find_absorptances(&spectra->survey->slabs[slab], groups->material_means,
                      spectra->spectrum->bands->materials.count, g, &sums[g].gas);
    slab_exchange_add(&sums[g].gas, 1.0, exchange);
  }
}

bool
slab_spectra_error(struct arena *scratch, struct slab_spectra *spectra, const struct groups *groups,
                   double limit, double *largest, molrad_error *error)
{
  struct group_sums *sums = arena_alloc(scratch, 2 * groups->count, sizeof *sums, error);
  if (!sums)
    return false;
  const size_t count = spectra->survey->slab_count;
  const size_t first = spectra->worst_slab;
  struct slab_exchange found[MAX_SAMPLE_SLABS];
  memcpy(found, spectra->exact, sizeof found);
  *largest = 0.0;
  for (size_t turn = 0; turn < count && *largest <= limit; turn++) {
    const size_t slab = (first + turn) % count;
    found[slab] = (struct slab_exchange){0};
    solve_in_groups(spectra, slab, groups, sums, &found[slab]);
    const struct exchange_errors errors = exchange_errors(spectra->survey, found, spectra->exact);
    const double worst = real_max(real_max(fabs(errors.total), fabs(errors.absorbing)),
                                  PEAK_FACTOR * fabs(errors.emitting));
    spectra->worst_slab = worst > *largest ? slab : spectra->worst_slab;
    *largest = worst;
  }
  if (*largest <= limit)
    *largest = real_max(
        *largest, real_max(group_materials_error(spectra->spectrum, spectra->survey, groups),
                           group_scattering_error(spectra->spectrum, spectra->survey, groups)));
  return true;
}
