/* The parameters of a statistical narrow-band model, wherever they come from. */
#ifndef MOLRAD_SPECTRAL_GAS_NARROW_BAND_SNB_TABLES_H
#define MOLRAD_SPECTRAL_GAS_NARROW_BAND_SNB_TABLES_H

#include "spectral/gas_data.h"

/* 1/cm. Band b is centred on b times this. */
#define SNB_BAND_WIDTH 25.0

/* K: the range of the built-in tables. */
#define SNB_MIN_TEMPERATURE 250.0
#define SNB_MAX_TEMPERATURE 5000.0

/* Absorber s is the quantity FIRST_SPECIES + s. The rest of the gas only broadens lines. */
enum snb_species {
  SNB_H2O,
  SNB_CO2,
  SNB_CO,
  SNB_CH4,
  SNB_REST,
  SNB_SPECIES,
  SNB_ABSORBERS = SNB_REST
};

/* The absorbers that EM2C's tables hold. */
enum { EM2C_SPECIES = SNB_CO + 1 };

/* One band at one temperature. Both values are 0 for a species that does not absorb there. */
struct snb_node {
  double absorption[SNB_ABSORBERS];   /* k, in 1/(cm atm) of partial pressure */
  double line_density[SNB_ABSORBERS]; /* 1/δ, in cm */
};

/* Half-widths in 1/(cm atm): of[j][s] is that of the lines of s in a gas that is all j. A mixture
 * weights them by mole fraction. */
struct snb_widths {
  double of[SNB_SPECIES][SNB_ABSORBERS];
};

/* Equal steps of temperature, in K. */
struct snb_temperatures {
  double min, step;
  size_t count;
};

struct snb_tables {
  size_t band_count;
  struct snb_temperatures temperatures;
  struct snb_node *nodes; /* by band, then by temperature */
  struct snb_widths (*widths_at)(double temperature);
};

/* The wanted species, from a folder with EM2C's tables or, if that is NULL, from the built-in fit.
 * CH4 always comes from the fit. */
bool snb_tables_create(struct arena *arena, const char *folder,
                       const struct gas_data_readers *readers, const bool wanted[SNB_ABSORBERS],
                       struct snb_tables *tables, molrad_error *error);

static inline double
snb_temperature(const struct snb_temperatures *temperatures, size_t index)
{
  return temperatures->min + temperatures->step * (double)index;
}

static inline struct snb_node *
snb_band_nodes(const struct snb_tables *tables, size_t band)
{
  return tables->nodes + band * tables->temperatures.count;
}

#endif
