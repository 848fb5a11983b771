#include "io/report/report.h"

#include "io/case/file_use.h"

#include "io/report/page.h"
#include "io/report/report_check.h"
#include "io/report/report_energy.h"
#include "io/report/report_figures.h"
#include "io/report/report_instruments.h"
#include "io/report/report_origin.h"
#include "io/report/report_sensitivities.h"
#include "io/results/error_summary.h"
#include "io/results/input_summary.h"
#include "io/results/layout.h"

enum { DIGITS = 6, MAX_CASE_CHARACTERS = 100000 };

static struct label
describe_size(const struct results *results)
{
  const struct grid *grid = results->geometry->grid;
  if (!grid)
    return label_format("%zu cells and %zu vertices", results->cells, results->field.row_count);
  struct label counts = label_format("%zu", grid->points[0]);
  for (size_t axis = 1; axis < results->shape->axes; axis++)
    counts = label_format("%s × %zu", counts.text, grid->points[axis]);
  return label_format("%s points", counts.text);
}

static void
write_lead(FILE *file, const struct results *results)
{
  if (!results->record.converged)
    markup(file, "<p class=\"failed\">The solve did not converge: these results are not to be "
                 "trusted.</p>\n");
  markup(file, "<p>A %s of %s, with the gas model %s.", results->shape->name,
         describe_size(results).text, results->gas_model);
  if (isfinite(results->gas_loss))
    markup(file, " The gas %s %.6g W%s by radiation.", results->gas_loss < 0.0 ? "gains" : "loses",
           fabs(results->gas_loss), shape_per_extent(results->shape));
  markup(file, "</p>\n<p>The numerical error is %s.</p>\n", describe_error(results).text);
  if (!results->warnings.count)
    return;
  page_section(file, "Warnings", NULL);
  markup(file, "<ul class=\"warnings\">\n");
  for (size_t i = 0; i < results->warnings.count; i++)
    markup_element(file, "li", results->warnings.messages[i]);
  markup(file, "</ul>\n");
}

static void
write_total(FILE *file, const char *name, double value, int digits)
{
  markup(file, "<tr class=\"total\"><td colspan=\"3\">%s</td>", name);
  page_number_cell(file, value, digits);
  markup(file, "<td colspan=\"2\"></td></tr>\n");
}

static void
write_balance(FILE *file, const struct results *results)
{
  const char *per = shape_per_extent(results->shape);
  const struct label area = label_format("Area (m²%s)", per);
  const struct label power = label_format("Net power (W%s)", per);
  page_section(file, results->energy.mode ? "Radiative balance" : "Energy balance",
               "Net power is positive into the wall. The imbalance is the difference of the two "
               "totals, over all that gas and walls emit.");
  page_begin_table(file, (const char *[]){"Wall", "", NULL},
                   (const char *[]){area.text, power.text, "Mean net flux (W/m²)",
                                    "Peak incident flux (W/m²)", NULL});
  page_end_row(file);
  double absorbed = 0.0;
  for (size_t i = 0; i < results->wall_count; i++) {
    const struct wall_totals *wall = &results->walls[i];
    const char *side = side_name(results, wall->side);
    page_begin_row(file, wall->name);
    page_text_cell(file, wall->partner ? label_format("periodic with %s", wall->partner->name).text
                         : wall_is_patch(results, wall) ? label_format("patch of %s", side).text
                         : wall->is_surface             ? ""
                                                        : "symmetry");
    page_number_cell(file, wall->area, DIGITS);
    page_number_cell(file, wall->net_power, DIGITS);
    page_number_cell(file, wall->area > 0.0 ? wall->net_power / wall->area : 0.0, DIGITS);
    page_number_cell(file, wall->peak_incident_flux, DIGITS);
    page_end_row(file);
    absorbed += wall->net_power;
  }
  write_total(file, "Into all walls", absorbed, DIGITS);
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    if (wall->is_window)
      write_total(file, label_format("Through %s", wall->name).text, wall->transmitted_power,
                  DIGITS);
  write_total(file, "Lost by the gas", results->gas_loss, DIGITS);
  write_total(file, "Imbalance (relative)", results->energy_imbalance, 2);
  page_end_table(file);
}

static void
write_probe_table(FILE *file, const struct results *results, enum probe_kind kind)
{
  static const char *const names[PROBE_KINDS][3] = {
      {"In the gas", "Position"}, {"On a wall", "Position"}, {"Radiometer", "Position"}};
  static const char *const numbers[PROBE_KINDS][5] = {
      {"Temperature (K)", "div q (W/m³)", "Incident radiation (W/m²)"},
      {"Temperature (K)", "Net flux (W/m²)", "Incident flux (W/m²)"},
      {"Brightness temperature (K)", "Incident flux (W/m²)", "Standard error (W/m²)",
       "Radiance (W/(m² sr))"}};
  size_t rows = 0;
  for (size_t i = 0; i < results->probe_count; i++) {
    const struct probe_reading *probe = &results->probes[i];
    if (probe_kind_of(probe) != kind)
      continue;
    if (rows++ == 0) {
      page_begin_table(file, names[kind], numbers[kind]);
      page_end_row(file);
    }
    page_begin_row(file, probe->name);
    page_text_cell(file, shape_describe_point(results->shape, probe->position).text);
    page_number_cell(
        file, probe->is_radiometer ? probe->brightness_temperature : probe->temperature, DIGITS);
    page_number_cell(file, probe_values_of(probe).of[0], DIGITS);
    page_number_cell(file, probe_values_of(probe).of[1], DIGITS);
    if (probe->is_radiometer)
      page_number_cell(file, probe->radiance, DIGITS);
    page_end_row(file);
  }
  if (rows)
    page_end_table(file);
}

static void
write_probes(FILE *file, const struct results *results)
{
  if (!results->probe_count)
    return;
  page_section(file, "Probes", NULL);
  for (enum probe_kind kind = 0; kind < PROBE_KINDS; kind++)
    write_probe_table(file, results, kind);
}

static void
write_pair(FILE *file, const char *name, const char *value)
{
  page_begin_row(file, name);
  page_text_cell(file, value);
  page_end_row(file);
}

static void
begin_pairs(FILE *file, const char *name, const char *value)
{
  page_begin_table(file, (const char *[]){name, value, NULL}, (const char *[]){NULL});
  page_end_row(file);
}

static void
write_medium(FILE *file, const struct results *results)
{
  page_section(file, "The gas as solved", NULL);
  begin_pairs(file, "Quantity", "Range");
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    if (quantity_is_shown(results, q))
      write_pair(file, quantity_label(results, q).name, quantity_range(results, q).text);
  page_end_table(file);
}

static void
write_unused(FILE *file, const struct file_use *use)
{
  if (use->unused_count) {
    markup(file, "<p>Not used: ");
    for (size_t i = 0; i < use->unused_count; i++) {
      markup_text(file, i ? ", " : "");
      markup_element(file, "code", use->unused[i].title);
    }
    markup(file, "</p>\n");
  }
  for (size_t i = 0; i < use->remark_count; i++) {
    markup(file, "<p>Not used: ");
    markup_text(file, use->remarks[i]);
    markup(file, "</p>\n");
  }
}

static void
write_files(FILE *file, const struct results *results)
{
  if (results->file_count)
    page_section(file, "Input files", NULL);
  for (size_t i = 0; i < results->file_count; i++) {
    const struct file_use *use = &results->files[i];
    markup(file, "<p>");
    markup_element(file, "b", use->key);
    markup(file, ": ");
    markup_element(file, "code", use->path);
    markup(file, ", %zu %s", use->rows, use->counts_cells ? "cells" : "rows");
    if (use->skipped)
      markup(file, ", %zu empty cells skipped", use->skipped);
    if (use->interpolation) {
      markup(file, "; ");
      markup_text(file, use->interpolation);
    }
    markup(file, "</p>\n");
    begin_pairs(file, "Quantity", "Taken from");
    for (size_t k = 0; k < use->use_count; k++)
      write_pair(file, use->uses[k].quantity, use->uses[k].source);
    page_end_table(file);
    write_unused(file, use);
  }
}

static void
write_solver(FILE *file, const struct results *results)
{
  const struct solve_record *record = &results->record;
  page_section(file, "Solver", NULL);
  begin_pairs(file, "Setting", "As used");
  write_pair(file, results->geometry->mesh ? "Mesh" : "Grid", describe_size(results).text);
  write_pair(file, "Gas model", results->gas_model);
  write_pair(file, "Gray gases", label_format("%zu", results->total_gases).text);
  write_pair(file, "Method", record->method);
  if (record->stepping) {
    write_pair(file, "Stepping", record->stepping);
    write_pair(file, "Steps", label_format("%zu", record->steps).text);
  }
  write_pair(file, "Scheme", record->scheme);
  write_pair(file, "Quadrature",
             label_format("%s, %zu directions", record->quadrature, record->directions).text);
  write_pair(file, "Sweeps", label_format("%zu", record->sweeps).text);
  write_pair(file, "Tolerance", label_format("%g", record->tolerance).text);
  write_pair(file, "Precision", solve_record_precision(record));
  write_pair(file, "Relative residual", label_format("%.2g", record->residual).text);
  if (record->ranks > 1)
    write_pair(file, "MPI ranks", label_format("%zu", record->ranks).text);
  write_pair(file, "Threads", label_format("%zu, simd %s", record->threads, record->simd).text);
  write_pair(file, "Time", label_format("%.3g s", results->seconds).text);
  page_end_table(file);
}

static void
write_case(FILE *file, const struct results *results)
{
  if (!results->case_text)
    return;
  page_section(file, "The case as solved", NULL);
  markup(file, "<pre>\n");
  markup_excerpt(file, results->case_text, MAX_CASE_CHARACTERS);
  markup(file, "</pre>\n");
}

void
report_overview(FILE *file, const struct results *results)
{
  write_lead(file, results);
  report_heat_budget(file, results);
  write_balance(file, results);
  write_probes(file, results);
}

void
report_write(FILE *file, const void *results)
{
  static void (*const sections[])(FILE *, const struct results *) = {
      write_lead,         report_heat_budget, write_balance,      report_derivatives,
      report_intervals,   report_origin,      report_accuracy,    report_check,
      report_history,     report_maps,        report_wall_fluxes, report_profiles,
      report_comparisons, report_spectra,     report_lines,       report_cameras,
      write_probes,       write_medium,       write_files,        write_solver,
      write_case};
  page_begin(file, ((const struct results *)results)->title);
  for (size_t i = 0; i < COUNT_OF(sections); i++)
    sections[i](file, results);
  page_end(file);
}
