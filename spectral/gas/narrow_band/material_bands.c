#include "spectral/gas/narrow_band/material_bands.h"

#include <string.h>

/* A band's share of a blackbody's emission is at most about its width over its wavenumber plus
 * this, in 1/cm. */
#define FAR_INFRARED 300.0

/* A band is left whole if that share times a spectrum's relative variance is below this. */
#define NEGLIGIBLE_VARIANCE 1e-5

/* A coefficient of particles, over their amount, below which its variation counts for less. */
#define FAINT_PARTICLES 0.02

struct band_cut {
  double need, wavenumber;
};

static struct band_cut
find_cut(struct material_spectra materials, struct band span)
{
  struct band_cut cut = {0};
  for (size_t m = 0; isfinite(span.high) && m < materials.count; m++) {
    const struct material_spectrum *spectrum = &materials.list[m];
    const struct material_moments moments = material_moments(spectrum, span.low, span.high);
    const double scale =
        moments.mean +
        (m < wall_spectrum_count(materials) ? 0.1 * spectrum->max + 1e-100 : FAINT_PARTICLES);
    const double need =
        moments.variance / (scale * scale) * (span.high - span.low) / (span.low + FAR_INFRARED);
    if (need > cut.need && moments.steepest > span.low && moments.steepest < span.high)
      cut = (struct band_cut){need, moments.steepest};
  }
  return cut;
}

/* The band that needs it most goes first. Both parts keep its lines. */
static void
divide_bands(struct material_spectra materials, struct narrow_bands *bands)
{
  struct band_cut cuts[MAX_NARROW_BANDS] = {0};
  for (size_t b = 0; b < bands->count; b++)
    cuts[b] = find_cut(materials, bands->list[b].span);
  for (; bands->count < MAX_NARROW_BANDS; bands->count++) {
    size_t worst = 0;
    for (size_t b = 1; b < bands->count; b++)
      worst = cuts[b].need > cuts[worst].need ? b : worst;
    if (cuts[worst].need < NEGLIGIBLE_VARIANCE)
      return;
    struct narrow_band *band = &bands->list[worst];
    memmove(band + 1, band, (bands->count - worst) * sizeof *band);
    memmove(cuts + worst + 1, cuts + worst, (bands->count - worst) * sizeof *cuts);
    band[0].span.high = band[1].span.low = cuts[worst].wavenumber;
    for (size_t part = 0; part < 2; part++)
      cuts[worst + part] = find_cut(materials, band[part].span);
  }
}

bool
material_bands_fit(struct arena *arena, struct narrow_bands *bands, molrad_error *error)
{
  divide_bands(bands->materials, bands);
  return material_bands_average(arena, bands, error);
}

bool
material_bands_average(struct arena *arena, struct narrow_bands *bands, molrad_error *error)
{
  const struct material_spectra materials = bands->materials;
  double *means = arena_alloc(arena, bands->count, materials.count * sizeof *means, error);
  for (size_t i = 0; means && i < bands->count * materials.count; i++) {
    const struct band span = bands->list[i / materials.count].span;
    means[i] = material_moments(&materials.list[i % materials.count], span.low, span.high).mean;
  }
  return (bands->material_means = means) != NULL;
}
