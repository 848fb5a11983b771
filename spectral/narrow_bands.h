/* The spectrum of the snbck model, divided into bands and gray gases, with all that is tabulated
 * for it. */
#ifndef MOLRAD_SPECTRAL_NARROW_BANDS_H
#define MOLRAD_SPECTRAL_NARROW_BANDS_H

#include "spectral/malkmus.h"
#include "spectral/model.h"
#include "spectral/snb_tables.h"

/* The share of a blackbody's power above x = h ν/k T is a cubic in each step of x. Past the last
 * step, where it would be below 1e-23, it is 0. */
enum { PLANCK_STEPS_PER_UNIT = 32, PLANCK_STEPS = 64 * PLANCK_STEPS_PER_UNIT, CUBIC_TERMS = 4 };

struct narrow_band {
  struct band span;
  size_t first_gas, gas_count;
  const struct snb_node *nodes; /* by temperature; NULL if no species absorbs in its one gas */
  double soot_absorption;       /* 1/m per volume fraction */
};

struct narrow_bands {
  struct narrow_band *list; /* from 0 to infinity */
  size_t count, gas_count;
  size_t *band_of_gas;
  struct snb_temperatures node_temperatures, width_temperatures;
  struct snb_widths *widths;
  struct malkmus_rule rule;
  double planck[PLANCK_STEPS + 1][CUBIC_TERMS];
};

/* As gas_model.prepare and gas_model.band_of; the content is a struct narrow_bands. */
bool narrow_bands_prepare(struct arena *arena, const struct gas_reference *reference,
                          struct gas_preparation *preparation, molrad_error *error);
struct band narrow_bands_span(const void *content, size_t gas);

#endif
