#include "io/report/report_figures.h"

#include <string.h>

#include "io/report/map.h"
#include "io/report/page.h"
#include "io/report/plot.h"

/* The share of a probe's flux that may lie beyond the end of its plotted spectrum. */
#define SPECTRUM_TAIL 0.005

enum { MAX_VIEWS = 24 };

void
report_maps(FILE *file, const struct results *results)
{
  const size_t axes = results->shape->axes;
  if (axes == 1)
    return;
  page_section(file, "Temperature and radiative source",
               "div q is positive where the gas loses heat. A pointed end of a colour bar also "
               "stands for all values beyond it.");
  map_write_cuts(file, results);
}

static void
write_side(FILE *file, const struct results *results, size_t side)
{
  const size_t axis = transect_axis_of_side(results, side);
  const struct transect net = transect_along_side(results, "net_flux", side, axis);
  const struct transect incident = transect_along_side(results, "incident_flux", side, axis);
  struct plot plot = plot_for_line(&net);
  plot.y.name = results->energy.conducts ? "Flux" : "Radiative flux";
  plot.marks_patches = true;
  plot_add(&plot, (struct series){SERIES_LINE, {"net"}, 0, .line = net});
  plot_add(&plot, (struct series){SERIES_LINE, {"incident"}, 1, .line = incident});
  if (results->energy.conducts)
    plot_add(&plot,
             (struct series){SERIES_LINE,
                             {"total, with conduction"},
                             2,
                             .line = transect_along_side(results, "total_flux", side, axis)});
  plot_write(file, &plot);
}

/* Returns how many views a side of a solid needs, and writes them unless `file` is NULL. */
static size_t
write_views(FILE *file, const struct results *results, size_t side,
            const struct wall_colours *colours)
{
  struct view views[2 * MAX_AXES];
  const size_t count = map_list_views(results, side, views);
  for (size_t i = 0; file && i < count; i++)
    map_write_view(file, results, views[i], colours);
  return count;
}

static const char *
note_on_walls(const struct results *results)
{
  if (results->shape->axes < MAX_AXES)
    return "Net flux is positive into the wall. Patches are shaded.";
  return results->geometry->mesh
             ? "Net flux is positive into the wall. Maps show the faces that are turned "
               "to a viewer in the gas, with patches outlined."
             : "Net flux is positive into the wall. Patches are outlined in the maps, "
               "and shaded along the centre lines.";
}

/* Only where it is a result. */
static void
write_side_temperature(FILE *file, const struct results *results, size_t side)
{
  bool solved = false;
  for (size_t i = 0; i < results->wall_count; i++)
    solved |= results->walls[i].side == side && results->walls[i].is_thermal;
  if (!solved)
    return;
  const struct transect line =
      transect_along_side(results, "temperature", side, transect_axis_of_side(results, side));
  struct plot plot = plot_for_line(&line);
  plot.marks_patches = true;
  plot_add(&plot, (struct series){SERIES_LINE, .line = line});
  plot_write(file, &plot);
}

void
report_wall_fluxes(FILE *file, const struct results *results)
{
  const size_t axes = results->shape->axes;
  if (axes == 1)
    return;
  page_section(file, "Wall fluxes", note_on_walls(results));
  size_t views = 0;
  for (size_t side = 0; axes == MAX_AXES && side < results->geometry->side_count; side++)
    views += side_is_wall(results, side) ? write_views(NULL, results, side, NULL) : 0;
  const struct wall_colours colours = map_colours_of_walls(results, views > MAX_VIEWS);
  if (views > MAX_VIEWS)
    (void)write_views(file, results, ANY_SIDE, &colours);
  for (size_t side = 0, plotted = 0; side < results->geometry->side_count; side++) {
    if (!side_is_wall(results, side))
      continue;
    if (plotted++ == MAX_PLOTTED_SIDES) {
      markup(file, "<p class=\"note\">walls.csv has the other walls too.</p>\n");
      return;
    }
    const bool has_views = views && views <= MAX_VIEWS;
    if (has_views)
      (void)write_views(file, results, side, &colours);
    write_side(file, results, side);
    write_side_temperature(file, results, side);
    if (has_views && results->geometry->mesh)
      markup(file, "<div></div>\n"); /* the next wall starts a row */
  }
}

static void
write_profile(FILE *file, const struct results *results, const char *quantity, size_t axis)
{
  const struct transect line = transect_through_centre(results, quantity, axis);
  struct plot plot = plot_for_line(&line);
  plot_add(&plot, (struct series){SERIES_LINE, .line = line});
  plot_write(file, &plot);
}

void
report_profiles(FILE *file, const struct results *results)
{
  page_section(file, "Profiles", "div q is positive where the gas loses heat.");
  for (size_t axis = results->shape->axes; axis--;) {
    write_profile(file, results, "temperature", axis);
    write_profile(file, results, "div_q", axis);
  }
  if (results->shape->axes == 1) {
    write_profile(file, results, "q_x", 0);
    write_profile(file, results, "incident_radiation", 0);
  }
}

/* The bands from row `first` that hold nearly all of the flux. The last of all has no upper end. */
static struct series
spectrum_series(const struct result_table *spectrum, size_t first, size_t count)
{
  const double *flux = result_table_values(spectrum, "incident_flux") + first;
  double total = 0.0;
  for (size_t band = 0; band < count; band++)
    total += flux[band];
  size_t shown = size_max(count, 2) - 1;
  for (double tail = 0.0; shown > 1 && tail + flux[shown - 1] < SPECTRUM_TAIL * total; shown--)
    tail += flux[shown - 1];
  return (struct series){
      SERIES_STEPS, .x = result_table_values(spectrum, "wavenumber_low_per_cm") + first,
      .x_end = result_table_values(spectrum, "wavenumber_high_per_cm") + first,
      .y = result_table_values(spectrum, "incident_flux_per_wavenumber") + first, .count = shown};
}

void
report_spectra(FILE *file, const struct results *results)
{
  const struct result_table *spectrum = &results->spectrum;
  if (!spectrum->row_count)
    return;
  page_section(file, "Spectra at the probes", NULL);
  size_t first = 0;
  for (size_t plots = 0; first < spectrum->row_count && plots < MAX_CURVES; plots++) {
    size_t end = first + 1;
    while (end < spectrum->row_count && strcmp(spectrum->labels[end], spectrum->labels[first]) == 0)
      end++;
    struct plot plot = {label_format("Spectrum at %s", spectrum->labels[first]),
                        {"Wavenumber", "1/cm"},
                        .y = {"Incident flux", "W/m² per 1/cm"}};
    plot_add(&plot, spectrum_series(spectrum, first, end - first));
    plot_write(file, &plot);
    first = end;
  }
  if (first < spectrum->row_count)
    markup(file, "<p class=\"note\">spectrum.csv has the other probes too.</p>\n");
}

static void
write_parity(FILE *file, const struct comparison *comparison)
{
  const struct measure measure = measure_of(comparison->quantity);
  /* Without zero, a lone point's difference would fill the plot however small it is. */
  struct range range = comparison->count == 1 ? (struct range){0.0, 0.0} : EMPTY_RANGE;
  for (size_t i = 0; i < comparison->count; i++) {
    range_include(&range, comparison->given[i]);
    range_include(&range, comparison->computed[i]);
  }
  range = scale_rounded(measure, range, 7.0).range;
  const double ends[] = {range.low, range.high};
  struct plot plot = {label_format("%s: computed against given", measure.name),
                      {"Given", measure.unit},
                      .y = {"Computed", measure.unit},
                      .stays_linear = true};
  plot_add(&plot, (struct series){SERIES_CURVE, {"equal"}, .x = ends, .y = ends, .count = 2});
  plot_add(&plot, (struct series){SERIES_MARKERS, label_format("%s", comparison->name),
                                  .x = comparison->given, .y = comparison->computed,
                                  .count = comparison->count});
  plot_write(file, &plot);
}

static void
write_comparison(FILE *file, const struct results *results, const struct comparison *comparison)
{
  struct transect line;
  if (!transect_of_comparison(results, comparison, &line)) {
    write_parity(file, comparison);
    return;
  }
  struct plot plot = plot_for_line(&line);
  plot.marks_patches = true;
  plot_add(&plot, (struct series){SERIES_LINE, {"computed"}, .line = line});
  plot_add_given(&plot, comparison, &line);
  plot_write(file, &plot);
}

void
report_comparisons(FILE *file, const struct results *results)
{
  if (!results->comparison_count)
    return;
  page_section(file, "Comparisons",
               "Differences are |computed − given|; the peak is the largest |given|.");
  page_begin_table(file, (const char *[]){"Name", "Quantity", "Unit", NULL},
                   (const char *[]){"Points", "Mean difference", "% of peak", "Largest difference",
                                    "% of peak", NULL});
  page_end_row(file);
  for (size_t i = 0; i < results->comparison_count; i++) {
    const struct comparison *comparison = &results->comparisons[i];
    const struct measure measure = measure_of(comparison->quantity);
    page_begin_row(file, comparison->name);
    page_text_cell(file, measure.name);
    page_text_cell(file, measure.unit ? measure.unit : "");
    page_number_cell(file, (double)comparison->count, 9);
    const double differences[] = {comparison->mean_difference, comparison->largest_difference};
    for (size_t k = 0; k < COUNT_OF(differences); k++) {
      page_number_cell(file, differences[k], 4);
      if (comparison->peak > 0.0)
        page_number_cell(file, 100.0 * differences[k] / comparison->peak, 3);
      else
        page_text_cell(file, "");
    }
    page_end_row(file);
  }
  page_end_table(file);
  for (size_t i = 0; i < results->comparison_count; i++)
    write_comparison(file, results, &results->comparisons[i]);
}
