#include "io/report/report.h"

#include <string.h>

#include "io/report/page.h"
#include "io/report/plot.h"
#include "io/report/study_trends.h"

enum { MAX_WARNINGS = 20, MAX_DASHES = 3, MIN_RAMP_VALUES = 4 };
enum { FULL_RAMP = 24 }; /* curves on a ramp, from which a plot takes no further dash */

/* The runs of one shape, whose curves are drawn together. Too many for a legend get their colour
 * from the axis's key and their dash from the other keys, and are divided among several plots. */
struct group {
  struct study_axis axis; /* without a key if there is no ramp */
  const struct results *first;
  struct colour_bar ramp;
  size_t values, curves; /* those of the axis that are drawn */
  size_t per_panel;      /* curves */
};

static double
peak_incident_flux(const struct results *results)
{
  double peak = 0.0;
  for (size_t i = 0; i < results->wall_count; i++)
    if (results->walls[i].is_surface)
      peak = real_max(peak, results->walls[i].peak_incident_flux);
  return peak;
}

static const struct comparison *
find_comparison(const struct results *results, const char *name)
{
  for (size_t i = 0; i < results->comparison_count; i++)
    if (strcmp(results->comparisons[i].name, name) == 0)
      return &results->comparisons[i];
  return NULL;
}

/* `model` is the run whose comparisons have columns. */
static void
write_run(FILE *file, const struct study_results *study, const struct study_run *run,
          const struct results *model)
{
  const struct results *results = run->results;
  const size_t comparisons = model ? model->comparison_count : 0;
  page_begin_run_row(file, run->folder, run->failure != NULL);
  for (size_t key = 0; key < study->key_count; key++)
    page_text_cell(file, run->values[key]);
  if (run->failure) {
    markup(file, "<td colspan=\"%zu\"><b>Failed:</b> ", 6 + comparisons);
    markup_text(file, run->failure);
    markup(file, "</td></tr>\n");
    return;
  }
  page_number_cell(file, results->gas_loss, 6);
  page_text_cell(file, label_format("W%s", shape_per_extent(results->shape)).text);
  page_number_cell(file, peak_incident_flux(results), 6);
  if (isnan(results->accuracy.estimated))
    page_text_cell(file, "");
  else
    page_number_cell(file, 100.0 * results->accuracy.estimated, 2);
  page_number_cell(file, results->energy_imbalance, 2);
  page_number_cell(file, results->seconds, 2);
  for (size_t i = 0; i < comparisons; i++) {
    const struct comparison *comparison = find_comparison(results, model->comparisons[i].name);
    if (comparison && comparison->peak > 0.0)
      page_number_cell(file, 100.0 * comparison->mean_difference / comparison->peak, 3);
    else
      page_text_cell(file, "");
  }
  page_end_row(file);
}

static void
write_runs(FILE *file, const struct study_results *study, const char *note)
{
  static const char *const numbers[] = {
      "Gas loss", "", "Peak incident flux (W/m²)", "Estimated error (%)", "Imbalance", "Time (s)"};
  const struct results *model = NULL;
  size_t failed = 0;
  for (size_t i = study->run_count; i--;) {
    failed += study->runs[i].failure != NULL;
    model = study->runs[i].failure ? model : study->runs[i].results;
  }
  if (failed)
    markup(file, "<p class=\"failed\">%zu of %zu runs failed.</p>\n", failed, study->run_count);
  page_section(file, "Runs", note);
  page_begin_table(file, (const char *[]){"Run", NULL}, (const char *[]){NULL});
  for (size_t key = 0; key < study->key_count; key++)
    markup_element(file, "th", study->keys[key]);
  for (size_t i = 0; i < COUNT_OF(numbers); i++)
    page_number_heading(file, numbers[i]);
  for (size_t i = 0; model && i < model->comparison_count; i++)
    page_number_heading(
        file,
        label_format("Mean difference from %s (%% of peak)", model->comparisons[i].name).text);
  page_end_row(file);
  for (size_t i = 0; i < study->run_count; i++)
    write_run(file, study, &study->runs[i], model);
  page_end_table(file);
}

/* Runs tend to repeat each other's warnings, so each is shown once. */
static void
write_warnings(FILE *file, const struct study_results *study)
{
  struct {
    const char *message, *first_run;
    size_t repeats;
  } found[MAX_WARNINGS];
  size_t count = 0;
  size_t left_out = 0;
  for (const struct study_run *run = study->runs; run < study->runs + study->run_count; run++)
    for (size_t w = 0; run->results && w < run->results->warnings.count; w++) {
      const char *message = run->results->warnings.messages[w];
      size_t i = 0;
      while (i < count && strcmp(found[i].message, message) != 0)
        i++;
      if (i < count) {
        found[i].repeats++;
      } else if (count < MAX_WARNINGS) {
        found[count].message = message;
        found[count].first_run = run->folder;
        found[count++].repeats = 0;
      } else {
        left_out++;
      }
    }
  if (!count)
    return;
  page_section(file, "Warnings", NULL);
  markup(file, "<ul class=\"warnings\">\n");
  for (size_t i = 0; i < count; i++) {
    markup(file, "<li>");
    markup_text(file, found[i].first_run);
    if (found[i].repeats)
      markup(file, " and %zu more", found[i].repeats);
    markup(file, ": ");
    markup_text(file, found[i].message);
    markup(file, "</li>\n");
  }
  if (left_out)
    markup(file, "<li>The runs' summaries have %zu more.</li>\n", left_out);
  markup(file, "</ul>\n");
}

static struct group
gather_group(const struct study_axis *axis, const struct results *first)
{
  const struct study_results *study = axis->study;
  struct group group = {{study, SIZE_MAX, 1, .curves = study->run_count}, first, .values = 1};
  size_t most = MAX_CURVES;
  if (study->run_count > MAX_CURVES && axis->length >= MIN_RAMP_VALUES) {
    group.axis = *axis;
    group.ramp = (struct colour_bar){
        PALETTE_CURVES,
        axis->log_floor > 0.0 ? scale_logarithmic(axis->measure, axis->range, 7.0, axis->log_floor)
                              : scale_exact(axis->measure, axis->range, 7.0),
        axis->range};
    group.values = size_min(axis->length, MAX_RAMP_CURVES);
    most = size_min(divide_up(FULL_RAMP, axis->length), MAX_DASHES);
  }
  group.curves = size_min(group.axis.curves, MAX_PANELS * most);
  group.per_panel = divide_up(group.curves, divide_up(group.curves, most));
  return group;
}

/* The wall of the same name, as meshes can number their sides differently; else SIZE_MAX. */
static size_t
same_side(const struct results *results, const struct transect *line)
{
  for (size_t side = 0; side < results->geometry->side_count; side++)
    if (side_name(results, side) &&
        strcmp(side_name(results, side), side_name(line->results, line->side)) == 0)
      return side_is_wall(results, side) ? side : SIZE_MAX;
  return SIZE_MAX;
}

/* A run's counterpart of a line of the first run. That of a comparison stays where it is. */
static bool
find_counterpart(const struct results *results, const struct transect *first, bool is_fixed,
                 struct transect *line)
{
  const size_t side = first->on_wall ? same_side(results, first) : 0;
  if (side == SIZE_MAX)
    return false;
  *line = *first;
  line->results = results;
  line->side = side;
  if (!is_fixed)
    *line = first->on_wall ? transect_along_side(results, first->quantity, side, first->axis)
                           : transect_through_centre(results, first->quantity, first->axis);
  return true;
}

static struct label
title_without_position(const struct transect *line)
{
  return line->on_wall ? label_format("Wall ‘%s’%s", side_name(line->results, line->side),
                                      line->results->geometry->mesh ? "" : ", along its middle")
                       : label_format("Along %s, through the middle", transect_measure(line).name);
}

struct overlay {
  const struct group *group;
  const struct transect *first;
  const struct comparison *comparison; /* or NULL */
};

static void
make_panel(void *context, size_t panel, struct plot *plot)
{
  const struct overlay *overlay = context;
  const struct group *group = overlay->group;
  const struct transect *first = overlay->first;
  const struct comparison *comparison = overlay->comparison;
  const size_t first_curve = panel * group->per_panel;
  const struct study_axis *axis = &group->axis;
  const size_t curves = size_min(group->per_panel, group->curves - first_curve);
  *plot = plot_for_line(first);
  const struct label title = plot->title;
  plot->ramp = axis->key == SIZE_MAX ? NULL : &group->ramp;
  for (size_t i = 0; i < curves * group->values; i++) {
    const size_t style = i / group->values;
    const size_t index = evenly_picked(i % group->values, group->values, axis->length);
    const struct study_run *run = study_axis_run(
        axis, evenly_picked(first_curve + style, group->curves, axis->curves), index);
    struct transect line;
    if (!study_run_has_shape(run, group->first->shape) ||
        !find_counterpart(run->results, first, comparison != NULL, &line))
      continue;
    if (strcmp(transect_title(&line).text, title.text) != 0)
      plot->title = title_without_position(first);
    plot_add(plot,
             (struct series){SERIES_LINE, study_run_label(axis->study, run, axis->key), style, line,
                             .on_ramp = plot->ramp ? study_axis_value(axis, index) : 0.0});
  }
  if (comparison && plot->series_count)
    plot_add_given(plot, comparison, first);
}

static void
write_overlay(FILE *file, const struct group *group, struct transect first)
{
  plot_write_panels(file, divide_up(group->curves, group->per_panel), make_panel,
                    &(struct overlay){group, &first, NULL});
}

static void
write_comparison(FILE *file, const struct group *group, const struct comparison *comparison)
{
  struct transect line;
  if (transect_of_comparison(group->first, comparison, &line))
    plot_write_panels(file, divide_up(group->curves, group->per_panel), make_panel,
                      &(struct overlay){group, &line, comparison});
}

static void
write_group(FILE *file, const struct group *group)
{
  const struct results *first = group->first;
  const size_t axes = first->shape->axes;
  const bool plane = axes == 2 && !first->shape->axisymmetric;
  page_section(file,
               label_format("Curves in the %s%s", plane ? "plane " : "", first->shape->name).text,
               "Net flux is positive into the wall, and div q where the gas loses heat.");
  if (group->curves * group->values < group->axis.study->run_count)
    markup(file, "<p class=\"note\">Curves are drawn for %zu of the %zu runs, evenly picked.</p>\n",
           group->curves * group->values, group->axis.study->run_count);
  for (size_t i = 0; i < first->comparison_count; i++)
    write_comparison(file, group, &first->comparisons[i]);
  markup(file, "<div></div>\n"); /* the pairs of figures below start a row */
  for (size_t side = 0; axes > 1 && side < size_min(first->geometry->side_count, MAX_PLOTTED_SIDES);
       side++) {
    if (!side_name(first, side))
      continue;
    const size_t axis = transect_axis_of_side(first, side);
    write_overlay(file, group, transect_along_side(first, "net_flux", side, axis));
    write_overlay(file, group, transect_along_side(first, "incident_flux", side, axis));
  }
  for (size_t axis = axes; axis--;) {
    write_overlay(file, group, transect_through_centre(first, "temperature", axis));
    write_overlay(file, group, transect_through_centre(first, "div_q", axis));
  }
  if (axes == 1) {
    write_overlay(file, group, transect_through_centre(first, "q_x", 0));
    write_overlay(file, group, transect_through_centre(first, "incident_radiation", 0));
  }
}

/* Whether no earlier run succeeded with its shape. */
static bool
leads_group(const struct study_results *study, const struct study_run *run)
{
  if (run->failure)
    return false;
  const struct study_run *leader = study->runs;
  while (!study_run_has_shape(leader, run->results->shape))
    leader++;
  return leader == run;
}

void
study_report_sections(FILE *file, const struct study_results *study, const char *note)
{
  const struct study_axis axis = study_axis_of(study);
  const struct study_run *end = study->runs + study->run_count;
  write_runs(file, study, note);
  write_warnings(file, study);
  for (const struct study_run *run = study->runs; run < end; run++)
    if (leads_group(study, run))
      study_trends_write(file, &axis, run->results);
  for (const struct study_run *run = study->runs; run < end; run++)
    if (leads_group(study, run)) {
      const struct group group = gather_group(&axis, run->results);
      write_group(file, &group);
    }
}

void
study_report_write(FILE *file, const void *study)
{
  page_begin(file, ((const struct study_results *)study)->title);
  study_report_sections(file, study,
                        "study.csv has every number, and each run's folder its own results.");
  page_end(file);
}
