#include "io/report/report_check.h"

#include <string.h>

#include "io/report/page.h"
#include "io/report/svg.h"

/* Of the incident flux. Against a smaller net flux, as on an adiabatic wall, any deviation is huge.
 */
#define MIN_NET 0.01

enum { MAX_BARS = 24, BAR_SPACING = 22, NAME_WIDTH = 130, DIGITS = 6 };

/* In %: the deviation, and the half width of its 95 % interval. */
static bool
find_bar(const struct probe_reading *probe, double *deviation, double *reach)
{
  const struct checked_value *check =
      probe->on_wall && fabs(probe->net_flux) < MIN_NET * probe->incident_flux
          ? &probe->incident_check
          : &probe->check;
  *deviation = 100.0 * check->deviation;
  *reach = 196.0 * check->standard_error / fabs(check->value);
  return probe->checked && is_drawable(*deviation) && is_drawable(*reach);
}

static void
draw_bars(FILE *file, const struct results *results)
{
  struct range range = {0.0, 0.0};
  const struct probe_reading *shown[MAX_BARS];
  size_t count = 0;
  double deviation = 0.0;
  double reach = 0.0;
  for (size_t i = 0; i < results->probe_count && count < MAX_BARS; i++)
    if (find_bar(&results->probes[i], &deviation, &reach)) {
      shown[count++] = &results->probes[i];
      range_include(&range, deviation - reach);
      range_include(&range, deviation + reach);
    }
  if (!count)
    return;
  const struct plot_frame frame = {
      .left = NAME_WIDTH,
      .top = TOP_MARGIN,
      .width = FIGURE_WIDTH - NAME_WIDTH - RIGHT_MARGIN,
      .height = (double)(count * BAR_SPACING),
      .x = scale_rounded((struct measure){"Deviation (%)", NULL}, range, 6.0)};
  svg_begin(file, &frame, FIGURE_WIDTH, frame.top + frame.height + AXIS_HEIGHT,
            "Solver against reference");
  markup(file, "<path d=\"M%.1f %.1fv%.1fM%.1f %.1fh%.1f\" stroke=\"" INK "\"/>\n",
         frame_x(&frame, 0.0), frame.top, frame.height, frame.left, frame.top + frame.height,
         frame.width);
  for (size_t i = 0; i < count; i++) {
    const double y = frame.top + BAR_SPACING * ((double)i + 0.5);
    (void)find_bar(shown[i], &deviation, &reach);
    svg_text(file, frame.left - 8.0, y + 4.0, "end", NAME_WIDTH - 12.0, shown[i]->name);
    markup(file,
           "<path class=\"error-bar\" d=\"M%.1f %.1fv8m0 -4H%.1fm0 -4v8\" stroke=\"#0072b2\" "
           "stroke-width=\"1.5\" fill=\"none\"/>"
           "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"#0072b2\"/>\n",
           frame_x(&frame, deviation - reach), y - 4.0, frame_x(&frame, deviation + reach),
           frame_x(&frame, deviation), y);
  }
  svg_lower_axis(file, &frame, 1);
  svg_end(file);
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
  draw_bars(file, results);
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
