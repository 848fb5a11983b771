#include "problem/wall_optics.h"

#define MIN_MEAN_EMISSIVITY 1e-3

double
optics_mean_transmissivity(const struct wall_optics *optics, double temperature)
{
  return !optics ? 0.0
         : optics->transmissivity_spectrum
             ? material_planck_mean(optics->transmissivity_spectrum, temperature)
             : optics->transmissivity;
}

double
optics_mean_emissivity(const struct wall_optics *optics, double temperature)
{
  return real_max(optics->absorbs_rest
                      ? 1.0 - optics_mean_transmissivity(optics, temperature)
                      : material_planck_mean(optics->emissivity_spectrum, temperature),
                  MIN_MEAN_EMISSIVITY);
}

/* `wavenumber` is 0 where neither has a spectrum. */
static bool
check_sum(const struct wall_optics *optics, double emissivity, double transmissivity,
          double wavenumber, molrad_error *error)
{
  if (emissivity + transmissivity <= 1.0 + OPTICS_ROUNDING)
    return true;
  origin_error(&optics->transmissivity_origin, error,
               "the transmissivity %.4g and the emissivity %.4g add up to more than 1",
               transmissivity, emissivity);
  if (wavenumber > 0.0)
    error_append(error, " at %.4g µm", 1e4 / wavenumber);
  return fail_append(error, "; without an emissivity, a window absorbs all that does not pass");
}

static bool
check_at_rows(const struct wall_optics *optics, double emissivity,
              const struct material_spectrum *table, molrad_error *error)
{
  const struct material_spectrum *own = optics->emissivity_spectrum;
  const struct material_spectrum *through = optics->transmissivity_spectrum;
  for (size_t i = 0; table && i < 2 * table->count; i++) {
    const double wavenumber = table->wavenumbers[i / 2];
    if (!check_sum(optics, own ? material_value(own, wavenumber, i % 2) : emissivity,
                   through ? material_value(through, wavenumber, i % 2) : optics->transmissivity,
                   wavenumber, error))
      return false;
  }
  return true;
}

bool
optics_check_sum(const struct wall_optics *optics, double emissivity, molrad_error *error)
{
  const struct material_spectrum *own = optics->emissivity_spectrum;
  if (optics->absorbs_rest ||
      (own ? own->max : emissivity) + optics->transmissivity <= 1.0 + OPTICS_ROUNDING)
    return true;
  return own || optics->transmissivity_spectrum
             ? check_at_rows(optics, emissivity, own, error) &&
                   check_at_rows(optics, emissivity, optics->transmissivity_spectrum, error)
             : check_sum(optics, emissivity, optics->transmissivity, 0.0, error);
}
