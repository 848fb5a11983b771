#include "spectral/gas/slw/albdf_fit.h"

enum { SPLINE_ORDER = 4 };

/* The uniform cubic B-splines that are not zero at a node. */
struct splines {
  size_t first;
  double values[SPLINE_ORDER];
};

/* The tensor-product series is summed one axis at a time; these are the remaining coefficients. */
struct partial_sums {
  const struct albdf_correlation *form;
  double *whole, *at_fraction, *at_pressure, *at_gas, *at_source;
  struct splines splines[ALBDF_LAST_NODE];
};

static struct splines
splines_at(size_t node, size_t count)
{
  const size_t intervals = count - (SPLINE_ORDER - 1);
  const double t = (double)(node * intervals % ALBDF_LAST_NODE) / ALBDF_LAST_NODE;
  const double s = 1.0 - t;
  return (struct splines){node * intervals / ALBDF_LAST_NODE,
                          {s * s * s / 6.0, 2.0 / 3.0 - t * t * (1.0 - 0.5 * t),
                           2.0 / 3.0 - s * s * (1.0 - 0.5 * s), t * t * t / 6.0}};
}

/* Sums `count` Chebyshev series at x in [-1, 1]; the coefficients of one term are adjacent. */
static void
sum_series(const double *coefficients, size_t terms, double x, size_t count, double *sums)
{
  double previous = 1.0;
  double current = x;
  for (size_t i = 0; i < count; i++)
    sums[i] = coefficients[i];
  for (size_t term = 1; term < terms; term++) {
    for (size_t i = 0; i < count; i++)
      sums[i] += current * coefficients[term * count + i];
    const double next = 2.0 * x * current - previous;
    previous = current;
    current = next;
  }
}

/* From -1 at `min` to 1 at `max`. */
static double
on_log_scale(double value, double min, double max)
{
  return 2.0 * log(value / min) / log(max / min) - 1.0;
}

static double
scaled_temperature(size_t index)
{
  return on_log_scale(albdf_temperature(index), ALBDF_MIN_TEMPERATURE, ALBDF_MAX_TEMPERATURE);
}

/* Where F is flat the fit may dip a little, so the curve is kept from falling. */
static void
fill_curve(const struct partial_sums *stages, double *curve)
{
  double highest = 0.0;
  for (size_t node = 0; node < ALBDF_LAST_NODE; node++) {
    const struct splines *splines = &stages->splines[node];
    double logit = 0.0;
    for (size_t i = 0; i < SPLINE_ORDER; i++)
      logit += splines->values[i] * stages->at_source[splines->first + i];
    highest = real_max(highest, 1.0 / (1.0 + exp(-logit)));
    curve[node] = highest;
  }
}

static void
fill_temperatures(const struct partial_sums *stages, const struct albdf *albdf, double *curves)
{
  const struct albdf_correlation *form = stages->form;
  for (size_t gas = 0; gas < albdf->gas.count; gas++) {
    sum_series(stages->at_pressure, form->gas_terms, scaled_temperature(albdf->gas.first + gas),
               form->source_terms * form->splines, stages->at_gas);
    for (size_t source = 0; source < albdf->source.count; source++) {
      sum_series(stages->at_gas, form->source_terms,
                 scaled_temperature(albdf->source.first + source), form->splines,
                 stages->at_source);
      fill_curve(stages, curves + gas * albdf->gas.stride + source * albdf->source.stride);
    }
  }
}

static bool
create_stages(struct arena *arena, const struct albdf_correlation *form,
              struct partial_sums *stages, molrad_error *error)
{
  const size_t terms[] = {form->splines, form->source_terms, form->gas_terms, form->pressure_terms,
                          form->fraction_terms};
  double **const arrays[] = {&stages->at_source, &stages->at_gas, &stages->at_pressure,
                             &stages->at_fraction, &stages->whole};
  size_t count = 1;
  for (size_t i = 0; i < COUNT_OF(arrays); i++) {
    count *= terms[i];
    *arrays[i] = arena_alloc(arena, count, sizeof(double), error);
    if (!*arrays[i])
      return false;
  }
  stages->form = form;
  for (size_t i = 0; i < count; i++)
    stages->whole[i] = ALBDF_COEFFICIENT_UNIT * form->coefficients[i];
  for (size_t node = 0; node < ALBDF_LAST_NODE; node++)
    stages->splines[node] = splines_at(node, form->splines);
  return true;
}

static void
fill_states(const struct partial_sums *stages, const struct albdf *albdf)
{
  const struct albdf_correlation *form = stages->form;
  const size_t count = form->gas_terms * form->source_terms * form->splines;
  for (size_t fraction = 0; fraction < albdf->fraction.count; fraction++) {
    const double x = albdf_fractions[albdf->fraction.first + fraction];
    const double widening = 1.0 + form->self_broadening * x;
    const double own_part = (1.0 + form->self_broadening) * x / widening;
    sum_series(stages->whole, form->fraction_terms, 2.0 * own_part - 1.0,
               form->pressure_terms * count, stages->at_fraction);
    for (size_t pressure = 0; pressure < albdf->pressure.count; pressure++) {
      const double broadening =
          on_log_scale(ATMOSPHERE * exp(albdf->log_pressures[pressure]) * widening,
                       ALBDF_MIN_PRESSURE, ALBDF_MAX_PRESSURE * (1.0 + form->self_broadening));
      sum_series(stages->at_fraction, form->pressure_terms, broadening, count, stages->at_pressure);
      fill_temperatures(stages, albdf, albdf_curves(albdf, pressure, fraction, 0));
    }
  }
}

bool
albdf_fit_tabulate(const struct albdf *albdf, molrad_error *error)
{
  struct arena scratch = {0};
  struct partial_sums stages;
  const bool created =
      create_stages(&scratch, &albdf_correlations[albdf->species - FIRST_SPECIES], &stages, error);
  if (created)
    fill_states(&stages, albdf);
  arena_release(&scratch);
  return created;
}
