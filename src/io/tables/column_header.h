/* Parses a column header: the quantity, its unit, and a species's basis (mole or mass). */
#ifndef MOLRAD_IO_TABLES_COLUMN_HEADER_H
#define MOLRAD_IO_TABLES_COLUMN_HEADER_H

#include "io/tables/cells.h"
#include "io/tables/header_names.h"

enum { MAX_HEADER_BYTES = 96 };

struct column_header {
  /* The name of a wanted quantity, or a species in capitals; x, y, z, r, "axial", or "position"
   * along a line; or another meaning in quantity_names. Empty if the name is not known. */
  char meaning[MAX_HEADER_BYTES];
  char unit[MAX_HEADER_BYTES]; /* as written; empty if there is none */
  bool unit_is_suffix;         /* as in T_in, whose ending need not be a unit at all */
  bool is_species;
  bool of_gas, of_wall; /* a temperature whose name says so */
  enum fractions basis;
  char variant[MAX_HEADER_BYTES];           /* "mean", or a time such as "@ t=2"; else empty */
  bool is_ratio;                            /* a coordinate over a length, such as r/d */
  const struct flux_convention *convention; /* or NULL */
};

struct column_header header_parse(struct span text);

/* Takes the unit from a cell of a row of units, where it may stand in brackets. */
void header_set_unit(struct column_header *header, struct span cell);

/* Whether it names a coordinate, a quantity or a species that radiates. */
bool header_is_known(const struct column_header *header);

/* Whether the title holds any of the parts, which are written as in struct hint. */
bool header_has_part(const char *title, const char *parts);

/* Like unit_find, but in any letter case and with the spellings that only tables use. A pure number
 * such as - or kg/kg has DIMENSION_NONE. */
const struct unit *table_unit_find(const char *name);

bool unit_is_listed(const char *names, const char *name);

/* To kg/m³; 0 if it is no unit of density. */
double density_unit_factor(const char *name);

/* To mol/m³; 0 if it is no unit of molar concentration. */
double concentration_unit_factor(const char *name);

/* Whether a species in this unit is a partial pressure or a molar concentration. */
bool unit_is_of_amount(const char *name);

bool unit_suits(const struct unit *unit, enum dimension dimension);

/* What a unit such as vol% or kg/kg says about a fraction. */
enum fractions unit_basis(const char *name);

#endif
