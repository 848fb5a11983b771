#include "post/spectrum.h"

#include <string.h>

#include "spectral/blackbody.h"

#define END_OF_SPECTRUM 1e6 /* 1/cm; stands for infinity in the table */

enum { LOW, HIGH, INCIDENT, NET, PER_WAVENUMBER, COLUMNS };

static size_t
count_bands(const struct gas *gas)
{
  size_t count = 1;
  for (size_t j = 1; j < gas->prepared.total; j++)
    count += gas->model->band_of(gas->prepared.content, j).low !=
             gas->model->band_of(gas->prepared.content, j - 1).low;
  return count;
}

static void
add_probe(const struct gas *gas, const struct probe *probe, const double *incident,
          double *const columns[COLUMNS], size_t *row)
{
  for (size_t j = 0; j < gas->prepared.total; ++*row) {
    const struct band band = gas->model->band_of(gas->prepared.content, j);
    const double high = real_min(band.high, END_OF_SPECTRUM);
    const double emissivity =
        gray_surface_of(probe->wall->optics, probe->emissivity, gas_material_means(gas, j))
            .emissivity;
    double flux = 0.0;
    for (; j < gas->prepared.total && gas->model->band_of(gas->prepared.content, j).low == band.low;
         j++)
      flux += incident[j];
    const double temperature = clamp(probe->temperature, gas->prepared.range.min_temperature,
                                     gas->prepared.range.max_temperature);
    const double share = blackbody_fraction_above(band.low, temperature) -
                         blackbody_fraction_above(high, temperature);
    columns[LOW][*row] = band.low;
    columns[HIGH][*row] = high;
    columns[INCIDENT][*row] = real_max(flux, 0.0);
    columns[NET][*row] = emissivity * (flux - share * emissive_power(probe->temperature));
    columns[PER_WAVENUMBER][*row] = columns[INCIDENT][*row] / (high - band.low);
  }
}

static bool
create_table(struct arena *arena, size_t row_count, struct result_table *table,
             double *columns[COLUMNS], molrad_error *error)
{
  static const char *const names[] = {"wavenumber_low_per_cm",
                                      "wavenumber_high_per_cm",
                                      "incident_flux",
                                      "net_flux",
                                      "incident_flux_per_wavenumber",
                                      NULL};
  *table = (struct result_table){.row_count = row_count};
  return result_table_add_labels(arena, table, "probe", error) &&
         result_table_add_columns(arena, table, names, columns, error);
}

bool
spectrum_append(struct arena *arena, const char *name, const struct band_flux *bands, size_t count,
                struct result_table *table, molrad_error *error)
{
  const struct result_table earlier = *table;
  double *columns[COLUMNS];
  if (!create_table(arena, earlier.row_count + count, table, columns, error))
    return false;
  for (size_t row = 0; row < earlier.row_count; row++) {
    table->labels[row] = earlier.labels[row];
    for (size_t i = 0; i < COLUMNS; i++)
      columns[i][row] = earlier.columns[i].values[row];
  }
  for (size_t row = earlier.row_count; row < table->row_count; row++, bands++) {
    table->labels[row] = name;
    columns[LOW][row] = bands->span.low;
    columns[HIGH][row] = real_min(bands->span.high, END_OF_SPECTRUM);
    columns[INCIDENT][row] = columns[NET][row] = bands->flux;
    columns[PER_WAVENUMBER][row] = bands->flux / (columns[HIGH][row] - columns[LOW][row]);
  }
  return true;
}

bool
spectrum_tabulate(struct arena *arena, const struct enclosure *enclosure,
                  const struct radiation *radiation, struct result_table *table,
                  molrad_error *error)
{
  if (!radiation->probe_spectra)
    return true;
  const size_t gases = enclosure->gas.prepared.total;
  double *columns[COLUMNS];
  const size_t most = enclosure->probe_count * count_bands(&enclosure->gas);
  if (!create_table(arena, most, table, columns, error))
    return false;
  size_t row = 0;
  for (size_t i = 0; i < enclosure->probe_count; i++) {
    const struct probe *probe = &enclosure->probes[i];
    const char *name = arena_copy_text(arena, probe->name, strlen(probe->name), error);
    if (!name)
      return false;
    const size_t first = row;
    if (probe->wall && !isnan(radiation->probe_spectra[i * gases]))
      add_probe(&enclosure->gas, probe, radiation->probe_spectra + i * gases, columns, &row);
    for (size_t k = first; k < row; k++)
      table->labels[k] = name;
  }
  table->row_count = row;
  return true;
}
