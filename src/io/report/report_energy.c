#include "io/report/report_energy.h"

#include <string.h>

#include "io/report/page.h"
#include "io/report/plot.h"

enum { DIGITS = 6 };

/* Returns whether it left curves out. */
static bool
plot_history(FILE *file, const struct history *history, const char *quantity,
             struct measure measure)
{
  struct plot plot = {label_format("%s in time", measure.name), {"Time", "s"}, .y = measure};
  bool full = false;
  for (size_t i = 0; i < history->column_count; i++) {
    const struct history_column *column = &history->columns[i];
    const bool is_mean = strcmp(column->quantity, "mean_temperature") == 0;
    if (strcmp(is_mean ? "temperature" : column->quantity, quantity) != 0 ||
        (full = plot.series_count == MAX_CURVES))
      continue;
    plot_add(&plot, (struct series){SERIES_CURVE,
                                    label_format("%s", is_mean ? "mean of the gas" : column->owner),
                                    plot.series_count, .x = history->columns[0].values,
                                    .y = column->values, .count = history->row_count});
  }
  if (plot.series_count)
    plot_write(file, &plot);
  return full;
}

void
report_history(FILE *file, const struct results *results)
{
  const struct history *history = &results->history;
  if (!history->row_count)
    return;
  const struct label watts = label_format("W%s", shape_per_extent(results->shape));
  page_section(
      file, "History",
      label_format("All other figures are for the end, at %.6g s.", results->energy.time).text);
  bool full = plot_history(file, history, "temperature", measure_of("temperature"));
  full |= plot_history(file, history, "total_power", (struct measure){"Total power", watts.text});
  full |= plot_history(file, history, "total_flux", measure_of("total_flux"));
  if (full)
    markup(file, "<p class=\"note\">history.csv has the other probes and walls too.</p>\n");
}

static void
write_term(FILE *file, const char *name, double power)
{
  markup(file, "<tr class=\"total\"><td colspan=\"3\">%s</td>", name);
  page_number_cell(file, power, DIGITS);
  page_end_row(file);
}

void
report_heat_budget(FILE *file, const struct results *results)
{
  const struct energy_record *energy = &results->energy;
  if (!energy->mode)
    return;
  const struct label total = label_format("Total (W%s)", shape_per_extent(results->shape));
  page_section(file, "Heat budget",
               "What the source releases, the walls take, the flow carries out or the gas stores.");
  page_begin_table(file, (const char *[]){"Wall", NULL},
                   (const char *[]){"By radiation", "By conduction", total.text, NULL});
  page_end_row(file);
  double absorbed = 0.0;
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++) {
    page_begin_row(file, wall->name);
    page_number_cell(file, wall->net_power, DIGITS);
    page_number_cell(file, wall->total_power - wall->net_power, DIGITS);
    page_number_cell(file, wall->total_power, DIGITS);
    page_end_row(file);
    absorbed += wall->total_power;
  }
  write_term(file, "Into all walls", absorbed);
  write_term(file, "Carried out by the flow", energy->carried_out);
  if (results->history.row_count)
    write_term(file, "Stored in the gas", energy->stored);
  write_term(file, "Released by the source", energy->heat_source);
  page_end_table(file);
}
