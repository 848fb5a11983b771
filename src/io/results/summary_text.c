#include "io/results/summary_text.h"

#include <stdio.h>
#include <stdlib.h>

#include "io/results/error_summary.h"
#include "io/results/input_summary.h"
#include "io/results/instrument_summary.h"
#include "io/results/map_summary.h"
#include "io/results/sensitivity_summary.h"

/* The last cell is filled only where heat is conducted, and for a radiometer. */
enum { CELL_WIDTH = 21, CELLS = 4 };

static void
add_heading(struct text *text, size_t name_width, const char *name, const char *const cells[CELLS])
{
  text_append_padded(text, name, name_width, false);
  for (size_t i = 0; i < CELLS && cells[i]; i++)
    text_append_padded(text, cells[i], CELL_WIDTH, true);
  text_append(text, "\n");
}

static void
add_row(struct text *text, size_t name_width, const char *name, const double values[CELLS],
        bool with_total)
{
  text_append_padded(text, name, name_width, false);
  for (size_t i = 0; i < (with_total ? CELLS : CELLS - 1); i++)
    text_append(text, "%*.*g", CELL_WIDTH, fabs(values[i]) < 999999 ? 6 : 5, values[i]);
  text_append(text, "\n");
}

static void
add_walls(struct text *text, const struct results *results, size_t name_width)
{
  const bool total = results->energy.conducts;
  char area[16];
  char power[16];
  (void)snprintf(area, sizeof area, "m²%s", shape_per_extent(results->shape));
  (void)snprintf(power, sizeof power, "W%s", shape_per_extent(results->shape));
  text_append(text, "\n");
  add_heading(
      text, name_width, "Wall",
      (const char *[]){"area", "net power", "peak incident flux", total ? "total power" : NULL});
  add_heading(text, name_width, "", (const char *[]){area, power, "W/m²", total ? power : NULL});
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    add_row(
        text, name_width, wall->name,
        (const double[]){wall->area, wall->net_power, wall->peak_incident_flux, wall->total_power},
        total);
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    if (wall->is_window)
      text_append(text, "Besides, %.6g %s pass through %s.\n", wall->transmitted_power, power,
                  wall->name);
  if (results->accuracy.has_traced_walls)
    text_append(text,
                "Monte Carlo found the walls' fluxes, as the solver's own were too far off.\n");
}

static void
add_probes(struct text *text, const struct results *results, size_t name_width,
           enum probe_kind kind)
{
  static const char *const titles[] = {"Gas probe", "Wall probe", "Radiometer"};
  const bool total =
      kind == PROBE_RADIOMETER || (results->energy.conducts && kind == PROBE_ON_WALL);
  const char *const headings[][2][CELLS] = {
      {{"temperature", "div q", "incident radiation"}, {"K", "W/m³", "W/m²"}},
      {{"temperature", "net flux", "incident flux", total ? "total flux" : NULL},
       {"K", "W/m²", "W/m²", total ? "W/m²" : NULL}},
      {{"brightness temp.", "incident flux", "standard error", "radiance"},
       {"K", "W/m²", "W/m²", "W/(m² sr)"}}};
  bool first = true;
  size_t traced = 0;
  for (const struct probe_reading *p = results->probes; p < results->probes + results->probe_count;
       p++) {
    if (probe_kind_of(p) != kind)
      continue;
    if (first) {
      text_append(text, "\n");
      add_heading(text, name_width, titles[kind], headings[kind][0]);
      add_heading(text, name_width, "", headings[kind][1]);
    }
    first = false;
    const struct probe_values values = probe_values_of(p);
    add_row(text, name_width, p->name,
            (const double[]){p->is_radiometer ? p->brightness_temperature : p->temperature,
                             values.of[0], values.of[1],
                             p->is_radiometer ? p->radiance : p->total_flux},
            total);
    traced += p->is_traced;
  }
  if (traced)
    text_append(text,
                "Monte Carlo read %zu of these, where the solver's own value was too far off.\n",
                traced);
}

static const char *
plural(size_t count, const char *ending)
{
  return count == 1 ? "" : ending;
}

static void
add_cell_counts(struct text *text, const struct geometry *geometry)
{
  const struct subdomain *subdomain = geometry->mesh->subdomain;
  size_t counts[ELEMENT_TYPES] = {0};
  for (size_t cell = 0; !subdomain && cell < geometry->cell_count; cell++)
    counts[geometry_cell_type(geometry, cell)]++;
  if (geometry->shape->axes == 2)
    text_append(text, "%s, ", geometry->shape->axisymmetric ? "axisymmetric" : "plane");
  for (size_t type = 0; type < ELEMENT_TYPES; type++)
    if (counts[type])
      text_append(text, "%zu %s, ", counts[type],
                  counts[type] == 1 ? elements[type].name : elements[type].plural);
  if (subdomain)
    text_append(text, "%.0f cells, %.0f points\n", subdomain->cell_count, subdomain->vertex_count);
  else
    text_append(text, "%zu points\n", geometry->vertex_count);
}

static void
add_extent(struct text *text, const struct geometry *geometry)
{
  const struct shape *shape = geometry->shape;
  const double rounding =
      1e-12 * geometry_length(geometry); /* what a mesher leaves in place of 0 */
  for (size_t axis = 0; axis < shape->axes; axis++)
    text_append(text, "%s%s from %.4g to %.4g m", axis ? ", " : "           ",
                shape->coordinates[axis],
                fabs(geometry->low[axis]) > rounding ? geometry->low[axis] : 0.0,
                fabs(geometry->high[axis]) > rounding ? geometry->high[axis] : 0.0);
  text_append(text, "\n");
}

static void
add_setup(struct text *text, const struct results *results)
{
  const struct solve_record *record = &results->record;
  text_append(text, "Enclosure  %s, ", results->shape->name);
  const struct grid *grid = results->geometry->grid;
  if (grid) {
    for (size_t axis = 0; axis < grid->axes; axis++)
      text_append(text, "%zu%s", grid->points[axis], axis + 1 < grid->axes ? " × " : " points\n");
  } else {
    add_cell_counts(text, results->geometry);
    add_extent(text, results->geometry);
  }
  if (record->solved_as)
    text_append(text, "           one cell thick, and solved as a %s\n", record->solved_as);
  if (record->subdivisions)
    text_append(text, "           subdivided %zu time%s, and solved on %zu cells\n",
                record->subdivisions, plural(record->subdivisions, "s"), record->cells);
  text_append(text, "Gas        %s, %zu gray gas%s", results->gas_model, results->total_gases,
              plural(results->total_gases, "es"));
  if (results->groupings)
    text_append(text, " (grouping error about %.1f %%)", 100.0 * results->grouping_error);
  text_append(text, "\n");
  if (record->correction)
    text_append(text, "Solver     %s, correction %s, %s (%zu rays from each face)\n",
                record->method, record->correction, record->quadrature, record->directions);
  else
    text_append(text, "Solver     %s, %s scheme, %s (%zu directions)\n", record->method,
                record->scheme, record->quadrature, record->directions);
  text_append(text, "           tolerance %g, %s precision\n", record->tolerance,
              solve_record_precision(record));
  text_append(text, "%s%.2g s: ", record->converged ? "Converged  in " : "NOT CONVERGED after ",
              results->seconds);
  if (record->stepping)
    text_append(text, "%zu step%s, ", record->steps, plural(record->steps, "s"));
  text_append(text, "%zu sweep%s, ", record->sweeps, plural(record->sweeps, "s"));
  if (record->ranks > 1)
    text_append(text, "%zu %s of ", record->ranks,
                record->pipeline.stages ? "subdomains" : "ranks");
  text_append(text, "%zu thread%s, simd %s\n", record->threads, plural(record->threads, "s"),
              record->simd);
}

static void
add_energy(struct text *text, const struct results *results)
{
  const struct energy_record *energy = &results->energy;
  const char *per = shape_per_extent(results->shape);
  if (!energy->mode)
    return;
  if (results->history.row_count)
    text_append(text, "\nAfter %.6g s, in %zu time steps,", energy->time, energy->time_steps);
  else
    text_append(text, "\nIn the steady state");
  text_append(text, " the gas is at %.6g to %.6g K, and %.6g K in the mean.\n",
              energy->min_temperature, energy->max_temperature, energy->mean_temperature);
  if (energy->heat_source != 0.0)
    text_append(text, "The heat source releases %.6g W%s.\n", energy->heat_source, per);
  if (energy->carried_out != 0.0)
    text_append(text, "The flow %s %.6g W%s.\n",
                energy->carried_out < 0.0 ? "gives up" : "takes up", fabs(energy->carried_out),
                per);
}

static void
add_comparisons(struct text *text, const struct results *results)
{
  for (const struct comparison *c = results->comparisons;
       c < results->comparisons + results->comparison_count; c++) {
    const char *unit = dimension_suffix(c->dimension);
    text_append(text, "%sCompared with %s, %s ", c == results->comparisons ? "\n" : "", c->name,
                c->quantity);
    if (c->count == 1)
      text_append(text, "is %.6g against %.6g%s", *c->computed, *c->given, unit);
    else
      text_append(text, "differs at %zu points by %.4g%s in the mean and %.4g at most", c->count,
                  c->mean_difference, unit, c->largest_difference);
    if (c->peak > 0.0 && c->count == 1)
      text_append(text, ": %+.1f %%", 100.0 * (*c->computed / *c->given - 1.0));
    else if (c->peak > 0.0)
      text_append(text, ": %.1f %% and %.1f %% of the peak", 100.0 * c->mean_difference / c->peak,
                  100.0 * c->largest_difference / c->peak);
    text_append(text, ".\n");
  }
}

const char *
summary_text(struct arena *arena, const struct results *results, molrad_error *error)
{
  size_t name_width = 10;
  for (size_t i = 0; i < results->wall_count; i++)
    name_width = size_max(name_width, utf8_character_count(results->walls[i].name));
  for (size_t i = 0; i < results->probe_count; i++)
    name_width = size_max(name_width, utf8_character_count(results->probes[i].name));
  name_width = size_min(name_width, 40);

  struct text text = {0};
  text_append(&text, "%s\n\n", results->title);
  add_setup(&text, results);
  text_append(&text, "Error      %s\n", describe_error(results).text);
  medium_summary_write(&text, results);
  files_summary_write(&text, results);
  add_energy(&text, results);
  text_append(&text, "\nThe gas %s %.6g W%s by radiation; the energy imbalance is %.1e.\n",
              results->gas_loss < 0.0 ? "gains" : "loses", fabs(results->gas_loss),
              shape_per_extent(results->shape), results->energy_imbalance);
  add_walls(&text, results, name_width);
  for (enum probe_kind kind = 0; kind < PROBE_KINDS; kind++)
    add_probes(&text, results, name_width, kind);
  instrument_summary_write(&text, results);
  add_comparisons(&text, results);
  sensitivity_summary_write(&text, results);
  map_summary_write(&text, results, name_width);
  check_summary_write(&text, results, name_width);
  accuracy_summary_write(&text, results);
  char *characters = text_finish(&text, error);
  return arena_adopt(arena, characters, free, error) ? characters : NULL;
}
