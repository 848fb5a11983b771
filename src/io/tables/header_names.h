/* The names, units and conventions that programs and people use in column headers. A list of names
 * is separated by spaces, and every table ends with an entry whose `names` is NULL. */
#ifndef MOLRAD_IO_TABLES_HEADER_NAMES_H
#define MOLRAD_IO_TABLES_HEADER_NAMES_H

#include "io/tables/cells.h"
#include "io/tables/dataset.h"

/* Names are compared by their letters and digits alone. */
struct quantity_names {
  const char *meaning;
  enum dimension dimension;
  const char *names;
};
extern const struct quantity_names quantity_names[];

/* The names of a temperature that say whether it is the gas's or a wall's. */
extern const char gas_temperatures[], wall_temperatures[];

/* Names are compared without spaces and underscores. */
struct unit_names {
  const char *unit; /* as unit_find knows it; NULL for a pure number */
  enum fractions basis;
  const char *names;
};
extern const struct unit_names unit_names[];

struct density_unit {
  double factor; /* to kg/m³, or for a concentration to mol/m³ */
  const char *names;
};
extern const struct density_unit density_units[], concentration_units[];

extern const char absolute_pressure_units[], gauge_pressure_units[];

/* A prefix or suffix of a species that gives its basis, as in X_CO2 or CO2_massfrac. */
struct basis_word {
  const char *names; /* just one */
  enum fractions basis;
  bool only_before;
};
extern const struct basis_word basis_words[];

/* What may stand before a species in a unit of pressure or of concentration. Ends with NULL. */
extern const char *const amount_words[];

/* Formulas that stand for soot. */
extern const char solid_carbon[];

struct species_names {
  const char *formula; /* in capitals */
  const char *names;
};
extern const struct species_names species_names[];

/* Titles that only look like a formula, in exactly this letter case. */
extern const char false_species[];

/* Titles that have a meaning only beside one of the titles in `evidence`. Letter case counts. */
struct name_in_context {
  const char *names, *meaning, *evidence;
};
extern const struct name_in_context names_in_context[];

/* Species with gas data; absorbers without, beside all whose formula has a digit; and species that
 * hardly absorb, or exist only in thin reaction zones. */
extern const char radiating_species[], other_absorbers[], transparent_species[];

/* These end with NULL. A mean word may stand anywhere in a name. A variant mark starts the part
 * that tells one time or solution from another. */
extern const char *const mean_words[], *const variant_marks[], *const name_prefixes[];

/* What follows a coordinate that was divided by a length. */
extern const char ratio_endings[];

/* A wall flux whose sign is not known to be molrad's, which is positive into the wall. */
struct flux_convention {
  const char *names;
  bool exact;           /* else compared like a quantity's */
  const char *opposite; /* the program that counts it into the gas; NULL if the sign is unknown */
  const char *evidence; /* titles of which the file must have one to be that program's, or NULL */
};
extern const struct flux_convention flux_conventions[];

/* Parts of a title that hint at a quantity of the gas. An underscore stands for any punctuation and
 * for either end, and two for the start. */
struct hint {
  const char *quantity;
  enum dimension dimension;
  const char *names, *unless;
};
extern const struct hint hints[];

/* Parts of a title that mark a fluctuation, and those that mark something other than the state. */
extern const char statistic_parts[], irrelevant_parts[];

/* Parts of a title that mark a time or a run. */
extern const char series_parts[];

/* Beside one of these, in this letter case, PRESSURE is FDS's perturbation of the atmosphere. */
extern const char fds_titles[];

#endif
