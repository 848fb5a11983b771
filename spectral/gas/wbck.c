/* The wide-band correlated-k model of Çayan (2006), section 3.1.3: one model spectrum, built at the
 * reference state and sorted into gray gases. */
#include <stdlib.h>

#include "base/lanes.h"
#include "spectral/blackbody.h"
#include "spectral/gas/slw/cross_sections.h"
#include "spectral/gas/wide_bands.h"
#include "spectral/model.h"

#define MIN_TEMPERATURE 300.0
#define MAX_TEMPERATURE 2500.0

/* Weights are tabulated at equal steps of ln T; cubics between them are good to 1e-6. */
enum { TABLE_STEPS = 48, TABLE_ROWS = TABLE_STEPS + 4 };

struct wbck {
  size_t stride;          /* the gases, plus padding for a vector load from any of them */
  double *cross_sections; /* m² per mol of H2O and CO2 together */
  double *weights;        /* row 1 is at MIN_TEMPERATURE */
};

/* A wavenumber, in 1/cm, at which a band's cross-section steps up or down by one level. */
struct edge {
  double wavenumber;
  size_t band;
  bool rises;
};

static double
table_step(void)
{
  return log(MAX_TEMPERATURE / MIN_TEMPERATURE) / TABLE_STEPS;
}

static int
compare_edges(const void *first, const void *second)
{
  const struct edge *a = first;
  const struct edge *b = second;
  return a->wavenumber != b->wavenumber ? (a->wavenumber > b->wavenumber ? 1 : -1)
                                        : b->rises - a->rises;
}

static size_t
list_edges(const struct state *reference, struct log_grid grid, struct edge *edges)
{
  struct wide_band bands[WIDE_BAND_COUNT];
  wide_bands_at(reference, bands);
  const double absorbers = reference->of[QUANTITY_H2O] + reference->of[QUANTITY_CO2];
  size_t count = 0;
  for (size_t b = 0; b < WIDE_BAND_COUNT; b++) {
    const struct wide_band *band = &bands[b];
    for (size_t level = 0; reference->of[band->species] > 0.0 && level < grid.gases; level++) {
      const double k = exp(log_grid_at(grid, (double)level)) * absorbers /
                       reference->of[band->species] * band->width /
                       (band->strength * band->molar_mass);
      const double span = band->width * real_max(wide_band_extent(k, band->overlap), 0.0);
      const double top = band->position + (band->below_head ? 0.0 : 0.5 * span);
      edges[count++] = (struct edge){real_max(top - span, 0.0), b, true};
      edges[count++] = (struct edge){top, b, false};
    }
  }
  qsort(edges, count, sizeof *edges, compare_edges);
  return count;
}

/* The gray gas of a wavenumber at which each band's cross-section is at the given level. */
static size_t
gas_of(const struct wbck *wbck, struct log_grid grid, const size_t *levels)
{
  double sum = 0.0;
  for (size_t b = 0; b < WIDE_BAND_COUNT; b++)
    sum += wbck->cross_sections[levels[b]];
  if (sum == 0.0)
    return 0;
  const double step = log_grid_at(grid, 1.0) - log_grid_at(grid, 0.0);
  return size_min((size_t)((log(sum) - log_grid_at(grid, 0.0)) / step) + 1, grid.gases);
}

static void
tabulate_planck_weights(struct wbck *wbck, struct log_grid grid, const struct edge *edges,
                        size_t count)
{
  double temperatures[TABLE_ROWS];
  for (size_t row = 0; row < TABLE_ROWS; row++) {
    temperatures[row] = MIN_TEMPERATURE * exp(table_step() * ((double)row - 1.0));
    wbck->weights[row * wbck->stride] = 1.0;
  }
  size_t levels[WIDE_BAND_COUNT] = {0};
  size_t gas = 0;
  for (const struct edge *edge = edges; edge < edges + count; edge++) {
    levels[edge->band] = edge->rises ? levels[edge->band] + 1 : levels[edge->band] - 1;
    const size_t next = gas_of(wbck, grid, levels);
    for (size_t row = 0; next != gas && row < TABLE_ROWS; row++) {
      const double above = blackbody_fraction_above(edge->wavenumber, temperatures[row]);
      wbck->weights[row * wbck->stride + gas] -= above;
      wbck->weights[row * wbck->stride + next] += above;
    }
    gas = next;
  }
}

static bool
prepare(struct arena *arena, const struct gas_reference *reference,
        struct gas_preparation *preparation, molrad_error *error)
{
  const struct log_grid grid = {reference->gray_gases, reference->mean.of[QUANTITY_CO2] > 0.0};
  struct wbck *wbck = arena_alloc(arena, 1, sizeof *wbck, error);
  struct edge *edges = arena_alloc(arena, grid.gases * 2 * WIDE_BAND_COUNT, sizeof *edges, error);
  if (!wbck || !edges)
    return false;
  preparation->total = grid.gases + 1;
  wbck->stride = preparation->total + MAX_LANES;
  wbck->cross_sections = arena_alloc(arena, wbck->stride, sizeof(double), error);
  wbck->weights = arena_alloc(arena, TABLE_ROWS * wbck->stride, sizeof(double), error);
  if (!wbck->cross_sections || !wbck->weights)
    return false;
  for (size_t gas = 1; gas < preparation->total; gas++)
    wbck->cross_sections[gas] = exp(log_grid_at(grid, (double)gas - 0.5));
  tabulate_planck_weights(wbck, grid, edges, list_edges(&reference->mean, grid, edges));
  preparation->content = wbck;
  return true;
}

static void
evaluate(const void *content, size_t first, const struct gas_sample *samples, size_t count,
         double *weights, double *absorption)
{
  const struct wbck *wbck = content;
  for (size_t i = 0; i < count; i++) {
    const double position = log(samples[i].source_temperature / MIN_TEMPERATURE) / table_step();
    const double t = position - floor(position);
    const double *row = wbck->weights + (size_t)position * wbck->stride + first;
    const double lagrange[4] = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
                                -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6};
    lanes weight = {0};
    for (size_t k = 0; k < 4; k++)
      weight += lagrange[k] * lanes_load(row + k * wbck->stride);
    lanes_store(weights + i * LANES, lanes_max(weight, lanes_fill(0.0)));

    const struct state *state = &samples[i].state;
    if (absorption)
      lanes_store(absorption + i * LANES, lanes_load(wbck->cross_sections + first) *
                                              molar_density(state) *
                                              (state->of[QUANTITY_H2O] + state->of[QUANTITY_CO2]));
  }
}

const struct gas_model WIDE(gas_wbck) = {
    .name = "wbck",
    .help = "wide-band correlated-k, from Edwards's bands",
    .absorbers = ABSORBS_H2O | ABSORBS_CO2,
    .default_gray_gases = 20,
    .range = {MIN_TEMPERATURE, MAX_TEMPERATURE, NEAR_ONE_ATMOSPHERE},
    .refers_to_temperatures = true,
    .prepare = prepare,
    .evaluate = evaluate,
};
