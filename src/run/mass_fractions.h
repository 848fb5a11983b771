/* A host's mass fractions, and their conversion to the medium's mole and volume fractions. */
#ifndef MOLRAD_RUN_MASS_FRACTIONS_H
#define MOLRAD_RUN_MASS_FRACTIONS_H

#include "field/field.h"
#include "problem/state.h"

/* The fractions come first, in the order of the quantities from FIRST_SPECIES on. */
enum mass_field { MASS_SOOT = SPECIES_COUNT, MASS_MOLAR_MASS, MASS_DENSITY, MASS_FIELDS };

#define MASS_FIELD_NAMES "Y_H2O", "Y_CO2", "Y_CO", "Y_CH4", "Y_soot", "molar_mass", "density"

struct mass_fractions {
  const double *of[MASS_FIELDS]; /* NULL if it is not set */
  bool in_cells[MASS_FIELDS];
  bool have_changed; /* since they were last converted */
};

const struct limits *mass_field_limits(enum mass_field field);

/* Fails if a fraction that is set lacks a field that it needs in the same location. */
bool mass_fractions_check(const struct mass_fractions *mass, molrad_error *error);

/* The mole fraction of a species, or the volume fraction of soot, whose density is in kg/m³. */
double mass_fraction_convert(const struct mass_fractions *mass, enum mass_field field, size_t point,
                             double soot_density);

#endif
