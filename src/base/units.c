#include "base/units.h"

#include <string.h>

#include "base/constants.h"
#include "base/number_scan.h"

static const struct {
  const char *noun, *suffix, *usual_units;
} dimensions[] = {
    [DIMENSION_NONE] = {"pure number", "", NULL},
    [DIMENSION_FRACTION] = {"fraction", "", "%, ppm, ppb"},
    [DIMENSION_LENGTH] = {"length", " m", "m, cm, mm, um, km, in, ft"},
    [DIMENSION_PER_LENGTH] = {"coefficient per length", " 1/m", "1/m, 1/cm, 1/mm, 1/ft"},
    [DIMENSION_TEMPERATURE] = {"temperature", " K", "K, degC, degF, degR"},
    [DIMENSION_PRESSURE] = {"pressure", " Pa", "Pa, kPa, MPa, bar, mbar, atm, psi, Torr"},
    [DIMENSION_FLUX] = {"heat flux", " W/m²", "W/m2, kW/m2, MW/m2, W/cm2"},
    [DIMENSION_POWER_DENSITY] = {"power per volume", " W/m³", "W/m3, kW/m3, MW/m3"},
    [DIMENSION_ANGLE] = {"plane angle", " rad", "deg, rad"},
    [DIMENSION_TIME] = {"time", " s", "s, ms, min, h"},
    [DIMENSION_VELOCITY] = {"velocity", " m/s", "m/s, cm/s, mm/s, ft/s"},
    [DIMENSION_CONDUCTIVITY] = {"conductivity", " W/(m K)", "W/(m K), mW/(m K)"},
    [DIMENSION_HEAT_CAPACITY] = {"heat capacity per volume", " J/(m³ K)",
                                 "J/(m3 K), kJ/(m3 K), MJ/(m3 K)"},
    [DIMENSION_HEAT_TRANSFER] = {"heat transfer coefficient", " W/(m² K)", "W/(m2 K), kW/(m2 K)"},
    [DIMENSION_DENSITY] = {"mass per volume", " kg/m³", "kg/m3, g/m3, mg/m3, g/cm3"},
};

/* Each `name` holds the unit's spellings, each followed by a bar. */
static const struct unit units[] = {
    {"%|percent|vol%|mol%|", DIMENSION_FRACTION, 1e-2, 0.0},
    {"ppm|ppmv|", DIMENSION_FRACTION, 1e-6, 0.0},
    {"ppb|ppbv|", DIMENSION_FRACTION, 1e-9, 0.0},
    {"m|", DIMENSION_LENGTH, 1.0, 0.0},
    {"cm|", DIMENSION_LENGTH, 1e-2, 0.0},
    {"mm|", DIMENSION_LENGTH, 1e-3, 0.0},
    {"um|µm|μm|", DIMENSION_LENGTH, 1e-6, 0.0},
    {"nm|", DIMENSION_LENGTH, 1e-9, 0.0},
    {"km|", DIMENSION_LENGTH, 1e3, 0.0},
    {"in|inch|", DIMENSION_LENGTH, 0.0254, 0.0},
    {"ft|", DIMENSION_LENGTH, 0.3048, 0.0},
    {"1/m|/m|m^-1|m-1|m⁻¹|", DIMENSION_PER_LENGTH, 1.0, 0.0},
    {"1/cm|/cm|cm^-1|cm-1|cm⁻¹|", DIMENSION_PER_LENGTH, 1e2, 0.0},
    {"1/mm|/mm|mm^-1|mm-1|mm⁻¹|", DIMENSION_PER_LENGTH, 1e3, 0.0},
    {"1/ft|/ft|ft^-1|", DIMENSION_PER_LENGTH, 1.0 / 0.3048, 0.0},
    {"K|°K|degK|kelvin|Kelvin|", DIMENSION_TEMPERATURE, 1.0, 0.0},
    {"degC|°C|ºC|℃|C|deg C|° C|celsius|Celsius|", DIMENSION_TEMPERATURE, 1.0, 273.15},
    {"degF|°F|ºF|℉|F|deg F|° F|", DIMENSION_TEMPERATURE, 5.0 / 9.0, 459.67},
    {"degR|°R|", DIMENSION_TEMPERATURE, 5.0 / 9.0, 0.0},
    {"Pa|", DIMENSION_PRESSURE, 1.0, 0.0},
    {"dyn/cm2|dyn/cm^2|dyn/cm²|", DIMENSION_PRESSURE, 0.1, 0.0},
    {"hPa|mbar|", DIMENSION_PRESSURE, 1e2, 0.0},
    {"kPa|", DIMENSION_PRESSURE, 1e3, 0.0},
    {"MPa|", DIMENSION_PRESSURE, 1e6, 0.0},
    {"bar|bara|", DIMENSION_PRESSURE, 1e5, 0.0},
    {"atm|", DIMENSION_PRESSURE, ATMOSPHERE, 0.0},
    {"psi|psia|", DIMENSION_PRESSURE, 6894.757293168, 0.0},
    {"Torr|torr|", DIMENSION_PRESSURE, ATMOSPHERE / 760.0, 0.0},
    {"W/m2|W/m^2|W/m²|W m-2|W m^-2|", DIMENSION_FLUX, 1.0, 0.0},
    {"W/m3|W/m^3|W/m³|W m-3|W m^-3|", DIMENSION_POWER_DENSITY, 1.0, 0.0},
    {"kW/m2|kW/m^2|kW/m²|kW m-2|kW m^-2|", DIMENSION_FLUX, 1e3, 0.0},
    {"kW/m3|kW/m^3|kW/m³|kW m-3|kW m^-3|", DIMENSION_POWER_DENSITY, 1e3, 0.0},
    {"MW/m2|MW/m^2|MW/m²|MW m-2|MW m^-2|", DIMENSION_FLUX, 1e6, 0.0},
    {"MW/m3|MW/m^3|MW/m³|MW m-3|MW m^-3|", DIMENSION_POWER_DENSITY, 1e6, 0.0},
    {"rad|", DIMENSION_ANGLE, 1.0, 0.0},
    {"deg|°|degrees|", DIMENSION_ANGLE, M_PI / 180.0, 0.0},
    {"W/cm2|W/cm^2|W/cm²|", DIMENSION_FLUX, 1e4, 0.0},
    {"s|sec|", DIMENSION_TIME, 1.0, 0.0},
    {"ms|", DIMENSION_TIME, 1e-3, 0.0},
    {"min|", DIMENSION_TIME, 60.0, 0.0},
    {"h|hr|", DIMENSION_TIME, 3600.0, 0.0},
    {"m/s|m s-1|m s^-1|", DIMENSION_VELOCITY, 1.0, 0.0},
    {"cm/s|", DIMENSION_VELOCITY, 1e-2, 0.0},
    {"mm/s|", DIMENSION_VELOCITY, 1e-3, 0.0},
    {"ft/s|", DIMENSION_VELOCITY, 0.3048, 0.0},
    {"kg/m3|kg/m^3|kg/m³|kg m-3|kg m^-3|", DIMENSION_DENSITY, 1.0, 0.0},
    {"g/m3|g/m^3|g/m³|g m-3|g m^-3|", DIMENSION_DENSITY, 1e-3, 0.0},
    {"mg/m3|mg/m^3|mg/m³|", DIMENSION_DENSITY, 1e-6, 0.0},
    {"g/cm3|g/cm^3|g/cm³|", DIMENSION_DENSITY, 1e3, 0.0},
};

/* Before the kelvin. */
static const struct unit units_per_kelvin[] = {
    {"W/m|Wm-1|Wm^-1|", DIMENSION_CONDUCTIVITY, 1.0, 0.0},
    {"mW/m|", DIMENSION_CONDUCTIVITY, 1e-3, 0.0},
    {"J/m3|J/m^3|J/m³|Jm-3|Jm^-3|", DIMENSION_HEAT_CAPACITY, 1.0, 0.0},
    {"kJ/m3|kJ/m^3|kJ/m³|", DIMENSION_HEAT_CAPACITY, 1e3, 0.0},
    {"MJ/m3|MJ/m^3|MJ/m³|", DIMENSION_HEAT_CAPACITY, 1e6, 0.0},
    {"W/m2|W/m^2|W/m²|Wm-2|Wm^-2|", DIMENSION_HEAT_TRANSFER, 1.0, 0.0},
    {"kW/m2|kW/m^2|kW/m²|", DIMENSION_HEAT_TRANSFER, 1e3, 0.0},
};

static const struct unit *
find_spelling(const struct unit *table, size_t count, const char *name, size_t length)
{
  for (size_t i = 0; i < count; i++)
    for (const char *spelling = table[i].name; *spelling; spelling += strcspn(spelling, "|") + 1)
      if (strcspn(spelling, "|") == length && memcmp(spelling, name, length) == 0)
        return &table[i];
  return NULL;
}

/* People write W/(m K), W/m/K, W/m·K, W/m-K, W/mK and W m-1 K-1. */
static const struct unit *
find_per_kelvin(const char *name)
{
  static const char *const endings[] = {"/K", "-K", "K", "K-1", "K^-1"};
  char joined[32];
  size_t length = 0;
  for (; *name && length < sizeof joined; name++)
    if (strncmp(name, "·", strlen("·")) == 0)
      name += strlen("·") - 1;
    else if (!strchr(" ()*.", *name))
      joined[length++] = *name;
  for (size_t i = 0; i < COUNT_OF(endings); i++) {
    const size_t size = strlen(endings[i]);
    if (length > size && memcmp(joined + length - size, endings[i], size) == 0)
      return find_spelling(units_per_kelvin, COUNT_OF(units_per_kelvin), joined, length - size);
  }
  return NULL;
}

const struct unit *
unit_find(const char *name)
{
  const struct unit *unit = find_spelling(units, COUNT_OF(units), name, strlen(name));
  return unit ? unit : find_per_kelvin(name);
}

bool
quantity_scan(const char *text, double *number, const struct unit **unit)
{
  const char *rest = number_scan(text, number);
  const bool is_bare = rest && !*skip_white(rest);
  *unit = rest && !is_bare ? unit_find(skip_white(rest)) : NULL;
  return is_bare || *unit;
}

void
unit_explain(const char *name, enum dimension dimension, molrad_error *error)
{
  const struct unit *unit = unit_find(name);
  if (unit)
    error_append(error, "'%s' is the unit of a %s", name, dimensions[unit->dimension].noun);
  else
    error_append(error, "unknown unit '%.40s'", name);
  if (dimensions[dimension].usual_units)
    error_append(error, "; a %s takes %s", dimensions[dimension].noun,
                 dimensions[dimension].usual_units);
  else
    error_append(error, "; this number takes no unit");
}

double
unit_to_si(const struct unit *unit, double value)
{
  /* Dividing by 1000 turns 420 mm into the same double as 0.42; multiplying by 0.001 may not. */
  const double divisor = round(1.0 / unit->factor);
  const double shifted = value + unit->offset;
  return fabs(divisor * unit->factor - 1.0) < 1e-12 ? shifted / divisor : shifted * unit->factor;
}

const char *
dimension_suffix(enum dimension dimension)
{
  return dimensions[dimension].suffix;
}

bool
unit_is_per_cent(const struct unit *unit)
{
  return unit->dimension == DIMENSION_FRACTION && unit->factor == 0.01;
}
