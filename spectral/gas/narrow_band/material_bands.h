/* Fits the narrow bands to the material spectra. */
#ifndef MOLRAD_SPECTRAL_GAS_NARROW_BAND_MATERIAL_BANDS_H
#define MOLRAD_SPECTRAL_GAS_NARROW_BAND_MATERIAL_BANDS_H

#include "spectral/gas/narrow_band/narrow_bands.h"

/* Divides the bands within which a spectrum varies, and finds their means. */
bool material_bands_fit(struct arena *arena, struct narrow_bands *bands, molrad_error *error);

/* Only finds the means. */
bool material_bands_average(struct arena *arena, struct narrow_bands *bands, molrad_error *error);

/* A band's mean of each spectrum. */
static inline const double *
band_material_means(const struct narrow_bands *bands, size_t band)
{
  return bands->material_means + band * bands->materials.count;
}

#endif
