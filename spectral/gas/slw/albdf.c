#include "spectral/gas/slw/albdf.h"

#include "spectral/gas/slw/albdf_fit.h"

/* A pressure this near to a table's, in ln p, needs no second table. */
#define PRESSURE_ROUNDING 1e-9

const double albdf_fractions[ALBDF_FRACTIONS] = {0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1};
const double albdf_pressures[ALBDF_PRESSURES] = {0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 50};

static struct albdf_axis
axis_range(struct albdf_place from, struct albdf_place to, size_t stride)
{
  return (struct albdf_axis){from.index, to.index + (to.share > 0.0) + 1 - from.index, stride};
}

static struct albdf_axis
temperature_range(double min, double max, size_t stride)
{
  const struct albdf_axis whole = {.count = ALBDF_TEMPERATURES};
  return axis_range(albdf_temperature_place(&whole, min), albdf_temperature_place(&whole, max),
                    stride);
}

static double
log_pressure_of(const struct state *state)
{
  const double pressure =
      clamp(state->of[QUANTITY_PRESSURE], ALBDF_MIN_PRESSURE, ALBDF_MAX_PRESSURE);
  const double log_pressure = log(pressure / ATMOSPHERE);
  for (size_t i = 0; i < ALBDF_PRESSURES; i++)
    if (fabs(log_pressure - log(albdf_pressures[i])) < PRESSURE_ROUNDING)
      return log(albdf_pressures[i]);
  return log_pressure;
}

/* Returns the number of pressure nodes: the case's extremes, and the grid's nodes between them. */
static size_t
choose_pressures(const struct gas_reference *reference, double *log_pressures)
{
  const double max = log_pressure_of(&reference->max);
  size_t count = 1;
  log_pressures[0] = log_pressure_of(&reference->min);
  for (size_t i = 1; i < ALBDF_PRESSURES; i++) {
    const double next = real_min(log(albdf_pressures[i]), max);
    if (next > log_pressures[count - 1])
      log_pressures[count++] = next;
  }
  return count;
}

static void
choose_axes(const struct gas_reference *reference, struct albdf *albdf)
{
  const double *min = reference->min.of;
  const double *max = reference->max.of;
  albdf->source = temperature_range(
      0.0, real_max(max[QUANTITY_TEMPERATURE], reference->hottest_wall), ALBDF_CURVE);
  albdf->reference_offset = albdf->source.count * ALBDF_CURVE;
  albdf->gas = temperature_range(min[QUANTITY_TEMPERATURE], max[QUANTITY_TEMPERATURE],
                                 albdf->reference_offset + ALBDF_CURVE);
  const size_t fractions = albdf->species == QUANTITY_H2O ? ALBDF_FRACTIONS : 1;
  albdf->fraction = axis_range(albdf_place_among(albdf_fractions, fractions, min[albdf->species]),
                               albdf_place_among(albdf_fractions, fractions, max[albdf->species]),
                               albdf->gas.count * albdf->gas.stride);
  albdf->pressure = (struct albdf_axis){.count = choose_pressures(reference, albdf->log_pressures),
                                        .stride = albdf->fraction.count * albdf->fraction.stride};
}

/* Adds the reference source's curve to those of one state, and pads them all. */
static void
complete_curves(const struct albdf *albdf, struct albdf_place reference, double *curves)
{
  const double *cooler = curves + reference.index * ALBDF_CURVE;
  const double *hotter = reference.share > 0.0 ? cooler + ALBDF_CURVE : cooler;
  for (size_t i = 0; i < ALBDF_LAST_NODE; i++)
    curves[albdf->reference_offset + i] = cooler[i] + reference.share * (hotter[i] - cooler[i]);
  for (size_t start = 0; start <= albdf->reference_offset; start += ALBDF_CURVE)
    for (size_t i = ALBDF_LAST_NODE; i < ALBDF_CURVE; i++)
      curves[start + i] = 1.0;
}

bool
albdf_create(struct arena *arena, const struct gas_reference *reference, enum quantity species,
             double reference_temperature, struct albdf *albdf, molrad_error *error)
{
  albdf->species = species;
  choose_axes(reference, albdf);
  const size_t count = albdf->pressure.count * albdf->pressure.stride;
  albdf->curves = arena_alloc(arena, count, sizeof *albdf->curves, error);
  if (!albdf->curves)
    return false;
  if (!(reference->data ? reference->readers->albdf(reference->data, albdf, error)
                        : albdf_fit_tabulate(albdf, error)))
    return false;
  const struct albdf_place place = albdf_temperature_place(&albdf->source, reference_temperature);
  for (size_t start = 0; start < count; start += albdf->gas.stride)
    complete_curves(albdf, place, albdf->curves + start);
  return true;
}
