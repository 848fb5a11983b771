#include "io/report/report_check.h"

#include <string.h>

#include "io/report/dot_chart.h"
#include "io/report/page.h"

/* Of the incident flux. Against a smaller net flux, as on an adiabatic wall, any deviation is huge.
 */
#define MIN_NET 0.01

enum { DIGITS = 6 };

/* The deviation in %. */
static struct dot
dot_of_probe(const void *probes, size_t index)
{
  const struct probe_reading *probe = (const struct probe_reading *)probes + index;
  const struct checked_value *check =
      probe->on_wall && fabs(probe->net_flux) < MIN_NET * probe->incident_flux
          ? &probe->incident_check
          : &probe->check;
  const double deviation = 100.0 * check->deviation;
  const double reach = 196.0 * check->standard_error / fabs(check->value);
  return (struct dot){label_format("%s", probe->name),
                      probe->checked && is_drawable(reach) ? deviation : NAN, deviation - reach,
                      deviation + reach};
}

static void
write_row(FILE *file, const char *name, const char *quantity, const struct checked_value *check)
{
  page_begin_row(file, name);
  page_text_cell(file, quantity);
  page_number_cell(file, check->solver, DIGITS);
  page_number_cell(file, check->value, DIGITS);
  page_number_cell(file, check->standard_error, 2);
  page_number_cell(file, 100.0 * check->deviation, 3);
  page_end_row(file);
}

void
report_check(FILE *file, const struct results *results)
{
  if (!results->check_method)
    return;
  const char *method = strcmp(results->check_method, "rays") == 0 ? "ray tracing" : "Monte Carlo";
  page_section(file,
               label_format("Check by %s, with the %s model", method, results->check_model).text,
               "The deviation is the solver's from the reference, in div q or net flux, or where "
               "that is nearly 0 in incident flux. Bars span the reference's 95 % interval.");
  dot_chart_write(file, &(struct dot_chart){{"Solver against reference"},
                                            {"Deviation", "%"},
                                            dot_of_probe,
                                            results->probes,
                                            results->probe_count,
                                            true});
  page_begin_table(
      file, (const char *[]){"Probe", "Quantity", NULL},
      (const char *[]){"Solver", "Reference", "Standard error", "Deviation (%)", NULL});
  page_end_row(file);
  for (const struct probe_reading *p = results->probes; p < results->probes + results->probe_count;
       p++) {
    if (p->checked)
      write_row(file, p->name,
                p->on_wall    ? "net flux (W/m²)"
                : p->averaged ? "mean div q (W/m³)"
                              : "div q (W/m³)",
                &p->check);
    if (p->checked && p->on_wall)
      write_row(file, "", "incident flux (W/m²)", &p->incident_check);
  }
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    if (wall->checked)
      write_row(file, wall->name,
                label_format("net power (W%s)", shape_per_extent(results->shape)).text,
                &wall->check);
  page_end_table(file);
}

void
report_accuracy(FILE *file, const struct results *results)
{
  const struct accuracy *a = &results->accuracy;
  if (a->requested == 0.0)
    return;
  page_section(file,
               a->estimated <= a->requested ? "Accuracy"
               : a->mesh_limits             ? "Accuracy: not reached, as the mesh limits it"
                                            : "Accuracy: not reached",
               "Each error is the largest over the results. The gas "
               "model's own error is not in them.");
  page_begin_table(file, (const char *[]){"In %", NULL},
                   (const char *[]){"Asked for", "Estimated",
                                    results->geometry->mesh ? "Mesh" : "Grid", "Directions",
                                    "Gray gases", "From Monte Carlo", NULL});
  page_end_row(file);
  page_begin_row(file, "Error");
  const double values[] = {a->requested,
                           a->estimated,
                           a->budget[ERROR_OF_GRID],
                           a->budget[ERROR_OF_DIRECTIONS],
                           a->budget[ERROR_OF_GASES],
                           a->monte_carlo};
  for (size_t i = 0; i < COUNT_OF(values); i++)
    page_number_cell(file, 100.0 * values[i], 2);
  page_end_row(file);
  page_end_table(file);
}
