#include "run/material_warnings.h"

#include "spectral/blackbody.h"

#define MISSED_SHARE 0.1 /* of a blackbody's emission, from which a range is too short */

/* The volume fraction up to which particles scatter independently (Tien and Drolen 1987). */
#define DILUTE 0.006

/* The range is in 1/cm. */
static bool
warn_of_range(const char *what, const char *name, double low, double high, double temperature,
              struct warnings *warnings, molrad_error *error)
{
  const double missed =
      1.0 - blackbody_power_between(low, high, temperature) / emissive_power(temperature);
  return missed <= MISSED_SHARE ||
         add_warning(warnings, error,
                     "the %s of %s is known from %.3g to %.3g µm, and %.0f %% of a blackbody's "
                     "emission at %.0f K lies outside; there the nearest value is taken",
                     what, name, 1e4 / high, 1e4 / low, 100.0 * missed, temperature);
}

bool
materials_warn(const struct enclosure *enclosure, struct warnings *warnings, molrad_error *error)
{
  const struct material_spectra materials = enclosure->problem->gas.materials;
  if (!materials.count)
    return true;
  const struct medium *medium = &enclosure->medium;
  const double temperature =
      real_max(real_max(rough_absorption(&medium->max) > 0.0 ? medium->hottest : 0.0, 300.0),
               space_hottest_wall(&enclosure->space));
  for (size_t i = 0; i < wall_spectrum_count(materials); i++) {
    const struct material_spectrum *own = &materials.list[i];
    if (!warn_of_range("spectrum", own->origin.name, own->wavenumbers[0],
                       own->wavenumbers[own->count - 1], temperature, warnings, error))
      return false;
  }
  for (size_t i = 0; i < materials.particle_kinds; i++) {
    const struct particle_kind *kind = &enclosure->problem->particles[i];
    const double fraction = medium->max.of[particle_amount(i)] / kind->full_amount;
    if ((fraction > 0.0 && !warn_of_range("refractive index", kind->name, kind->known_from,
                                          kind->known_to, temperature, warnings, error)) ||
        (fraction > DILUTE &&
         !add_warning(warnings, error,
                      "the particles %s fill up to %.2g %% of the volume, but are taken to scatter "
                      "independently, which holds to about %g %%",
                      kind->name, 100.0 * fraction, 100.0 * DILUTE)))
      return false;
  }
  return true;
}
