#include "run/mass_fractions.h"

/* kg/mol */
static const double molar_masses[SPECIES_COUNT] = {0.018015, 0.044009, 0.028010, 0.016043};
#define NITROGEN 0.028014

static const char *const names[] = {MASS_FIELD_NAMES};

/* The molar mass ends below that of hydrogen in g/mol, so that this unit is refused. */
const struct limits *
mass_field_limits(enum mass_field field)
{
  static const struct limits fraction = {.max = 1.0};
  static const struct limits molar_mass = {.min = 1e-3, .max = 0.999};
  static const struct limits density = {.max = 1e5};
  return field == MASS_MOLAR_MASS ? &molar_mass : field == MASS_DENSITY ? &density : &fraction;
}

static bool
check_together(const struct mass_fractions *mass, size_t first, size_t second, molrad_error *error)
{
  return !mass->of[first] || !mass->of[second] || mass->in_cells[first] == mass->in_cells[second] ||
         fail(error, MOLRAD_EINPUT,
              "%s and %s must both be set in the cells, or both at the vertices", names[first],
              names[second]);
}

bool
mass_fractions_check(const struct mass_fractions *mass, molrad_error *error)
{
  if (mass->of[MASS_SOOT] && !mass->of[MASS_DENSITY])
    return fail(error, MOLRAD_EINPUT, "Y_soot needs the gas's density; set density too, in kg/m³");
  for (size_t species = 0; species < SPECIES_COUNT; species++) {
    if (!check_together(mass, species, MASS_MOLAR_MASS, error))
      return false;
    for (size_t other = 0; other < species; other++)
      if (!check_together(mass, other, species, error))
        return false;
  }
  return check_together(mass, MASS_SOOT, MASS_DENSITY, error);
}

/* Without the host's own, the rest of the mass counts as N2. */
static double
molar_mass_at(const struct mass_fractions *mass, size_t point)
{
  if (mass->of[MASS_MOLAR_MASS])
    return mass->of[MASS_MOLAR_MASS][point];
  double moles = 1.0 / NITROGEN;
  for (size_t species = 0; species < SPECIES_COUNT; species++)
    if (mass->of[species])
      moles += mass->of[species][point] * (1.0 / molar_masses[species] - 1.0 / NITROGEN);
  return 1.0 / moles;
}

double
mass_fraction_convert(const struct mass_fractions *mass, enum mass_field field, size_t point,
                      double soot_density)
{
  return mass->of[field][point] * (field == MASS_SOOT
                                       ? mass->of[MASS_DENSITY][point] / soot_density
                                       : molar_mass_at(mass, point) / molar_masses[field]);
}
