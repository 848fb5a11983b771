/* Numbers with units, converted to SI where they enter. */
#ifndef MOLRAD_BASE_UNITS_H
#define MOLRAD_BASE_UNITS_H

#include "base/error.h"
#include "base/number_scan.h"

enum dimension {
  DIMENSION_NONE,
  DIMENSION_FRACTION,
  DIMENSION_LENGTH,
  DIMENSION_PER_LENGTH,
  DIMENSION_TEMPERATURE,
  DIMENSION_PRESSURE,
  DIMENSION_FLUX,
  DIMENSION_POWER_DENSITY,
  DIMENSION_ANGLE,
  DIMENSION_TIME,
  DIMENSION_VELOCITY,
  DIMENSION_CONDUCTIVITY,
  DIMENSION_HEAT_CAPACITY, /* per volume */
  DIMENSION_HEAT_TRANSFER,
  DIMENSION_DENSITY,
};

/* SI value = (value + offset) × factor */
struct unit {
  const char *name;
  enum dimension dimension;
  double factor, offset;
};

/* Of any dimension; NULL if there is none of that name. */
const struct unit *unit_find(const char *name);

/* Whether the whole text is a number, alone or with a unit. Without one, `unit` is NULL. */
bool quantity_scan(const char *text, double *number, const struct unit **unit);

/* Adds to the message why `name` is not a unit of this dimension, and which ones are. */
void unit_explain(const char *name, enum dimension dimension, molrad_error *error);

bool unit_is_per_cent(const struct unit *unit);

double unit_to_si(const struct unit *unit, double value);

/* Such as " K", to follow a number in a message; empty for a pure number. */
const char *dimension_suffix(enum dimension dimension);

#endif
