/* The absorption-line blackbody distribution function (ALBDF) F(C, Tg, Tb): the fraction of a
 * blackbody's power at Tb where a species at Tg has a cross-section below C. It is tabulated on the
 * grid of Pearson, Webb, Solovjov and Ma (2014), but only over the states that a case reaches. */
#ifndef MOLRAD_SPECTRAL_GAS_SLW_ALBDF_H
#define MOLRAD_SPECTRAL_GAS_SLW_ALBDF_H

#include "spectral/model.h"

/* Node i of a curve lies at C = ALBDF_MIN_CROSS_SECTION exp(i ALBDF_LOG_STEP). */
#define ALBDF_MIN_CROSS_SECTION 1e-4 /* m² per mole of the species */
#define ALBDF_LOG_STEP (M_LN10 / 10.0)
#define ALBDF_MIN_TEMPERATURE 300.0 /* K */
#define ALBDF_MAX_TEMPERATURE 3000.0
#define ALBDF_TEMPERATURE_STEP 100.0
#define ALBDF_MIN_PRESSURE (0.1 * ATMOSPHERE)
#define ALBDF_MAX_PRESSURE (50.0 * ATMOSPHERE)

enum {
  ALBDF_SPECIES = 3, /* the first of the species: there are no tables for CH4 */
  ALBDF_NODES = 71,
  ALBDF_LAST_NODE = ALBDF_NODES - 1,
  /* A curve rises to 1 at its last node, and is padded with ones for loads of whole vectors. */
  ALBDF_CURVE = ALBDF_NODES + MAX_LANES + 1,
  ALBDF_TEMPERATURES = 28,
  ALBDF_FRACTIONS = 9,
  ALBDF_PRESSURES = 10,
};

/* The mole fractions of H2O, whose lines its own molecules broaden, and the pressures in atm. */
extern const double albdf_fractions[ALBDF_FRACTIONS], albdf_pressures[ALBDF_PRESSURES];

/* The range of one of the grid's axes that is tabulated. */
struct albdf_axis {
  size_t first, count;
  size_t stride; /* in doubles */
};

struct albdf {
  enum quantity species;
  struct albdf_axis pressure, fraction, gas, source;
  double log_pressures[ALBDF_PRESSURES]; /* ln(p/atm): the case's extremes, and the grid between */
  size_t reference_offset; /* from a state's first curve to that for the reference source */
  double *curves;
};

/* Between node `index` of an axis's range and the next, which exists if `share` is not 0. */
struct albdf_place {
  size_t index;
  double share;
};

/* From the tables in reference->data, or else from the built-in correlation. */
bool albdf_create(struct arena *arena, const struct gas_reference *reference, enum quantity species,
                  double reference_temperature, struct albdf *albdf, molrad_error *error);

static inline double
albdf_temperature(size_t index)
{
  return ALBDF_MIN_TEMPERATURE + ALBDF_TEMPERATURE_STEP * (double)index;
}

/* The curve for the first source temperature; the indices count from the start of each range. */
static inline double *
albdf_curves(const struct albdf *albdf, size_t pressure, size_t fraction, size_t gas)
{
  return albdf->curves + pressure * albdf->pressure.stride + fraction * albdf->fraction.stride +
         gas * albdf->gas.stride;
}

/* For a position counted in nodes, which is held within 0 to `last`. */
static inline struct albdf_place
albdf_place_at(double position, int last)
{
  const double held = clamp(position, 0.0, last);
  const int index = (int)held;
  return (struct albdf_place){(size_t)index, held - index};
}

static inline struct albdf_place
albdf_temperature_place(const struct albdf_axis *axis, double temperature)
{
  return albdf_place_at((temperature - albdf_temperature(axis->first)) *
                            (1.0 / ALBDF_TEMPERATURE_STEP),
                        (int)axis->count - 1);
}

static inline struct albdf_place
albdf_place_among(const double *nodes, size_t count, double value)
{
  size_t index = 0;
  while (index + 1 < count && nodes[index + 1] <= value)
    index++;
  if (index + 1 == count || value <= nodes[index])
    return (struct albdf_place){index, 0.0};
  return (struct albdf_place){index, (value - nodes[index]) / (nodes[index + 1] - nodes[index])};
}

#endif
