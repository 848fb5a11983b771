#include "io/report/report.h"

#include <string.h>

#include "io/report/page.h"
#include "io/report/plot.h"
#include "io/report/study_trends.h"

enum { MAX_WARNINGS = 20 };

/* The runs of one shape that succeeded, and those among them whose curves are drawn. */
struct group {
  const struct study_results *study;
  const struct shape *shape;
  size_t count;
  const struct study_run *drawn[MAX_CURVES];
  size_t drawn_count;
};

static bool
succeeded_with(const struct study_run *run, const struct shape *shape)
{
  return run->results && !run->failure && run->results->shape == shape;
}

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
  markup(file, run->failure ? "<tr class=\"failed\">" : "<tr>");
  markup(file, "<td class=\"run\">");
  markup_text(file, run->folder);
  markup(file, "</td>");
  for (size_t key = 0; key < study->key_count; key++)
    page_text_cell(file, run->values[key]);
  if (run->failure) {
    markup(file, "<td colspan=\"%zu\"><b>Failed:</b> ", 5 + comparisons);
    markup_text(file, run->failure);
    markup(file, "</td></tr>\n");
    return;
  }
  page_number_cell(file, results->gas_loss, 6);
  page_text_cell(file, label_format("W%s", shape_per_extent(results->shape)).text);
  page_number_cell(file, peak_incident_flux(results), 6);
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
  static const char *const numbers[] = {"Gas loss", "", "Peak incident flux (W/m²)", "Imbalance",
                                        "Time (s)"};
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

/* Of too many runs, it picks evenly from the first to the last. */
static struct group
gather_group(const struct study_results *study, const struct shape *shape)
{
  struct group group = {study, .shape = shape};
  for (size_t i = 0; i < study->run_count; i++)
    group.count += succeeded_with(&study->runs[i], shape);
  for (size_t i = 0, member = 0; i < study->run_count && group.drawn_count < MAX_CURVES; i++) {
    if (!succeeded_with(&study->runs[i], shape))
      continue;
    if (member++ >= group.drawn_count * (group.count - 1) / (MAX_CURVES - 1))
      group.drawn[group.drawn_count++] = &study->runs[i];
  }
  return group;
}

static void
add_run(struct plot *plot, const struct group *group, size_t index, struct transect line)
{
  plot_add(plot, (struct series){SERIES_LINE,
                                 study_run_label(group->study, group->drawn[index], SIZE_MAX),
                                 index, .line = line});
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

/* Draws each run's counterpart of a centre line of the first. */
static void
write_overlay(FILE *file, const struct group *group, struct transect first)
{
  struct plot plot = plot_for_line(&first);
  for (size_t i = 0; i < group->drawn_count; i++) {
    const struct results *results = group->drawn[i]->results;
    const size_t side = first.on_wall ? same_side(results, &first) : 0;
    if (side == SIZE_MAX)
      continue;
    const struct transect line =
        first.on_wall ? transect_along_side(results, first.quantity, side, first.axis)
                      : transect_through_centre(results, first.quantity, first.axis);
    if (strcmp(transect_title(&line).text, transect_title(&first).text) != 0)
      plot.title = first.on_wall ? label_format("Wall ‘%s’%s", side_name(results, side),
                                                results->geometry->mesh ? "" : ", along its middle")
                                 : label_format("Along %s, through the middle", plot.x.name);
    add_run(&plot, group, i, line);
  }
  if (plot.series_count)
    plot_write(file, &plot);
}

static void
write_comparison(FILE *file, const struct group *group, const struct comparison *comparison)
{
  struct transect line;
  if (!transect_of_comparison(group->drawn[0]->results, comparison, &line))
    return;
  struct plot plot = plot_for_line(&line);
  for (size_t i = 0; i < group->drawn_count; i++) {
    struct transect own = line;
    own.results = group->drawn[i]->results;
    if (!line.on_wall || (own.side = same_side(own.results, &line)) != SIZE_MAX)
      add_run(&plot, group, i, own);
  }
  plot_add_given(&plot, comparison, &line);
  plot_write(file, &plot);
}

static void
write_group(FILE *file, const struct group *group)
{
  const struct results *first = group->drawn[0]->results;
  const size_t axes = group->shape->axes;
  const bool plane = axes == 2 && !group->shape->axisymmetric;
  page_section(file,
               label_format("Curves in the %s%s", plane ? "plane " : "", group->shape->name).text,
               "Net flux is positive into the wall, and div q where the gas loses heat.");
  if (group->drawn_count < group->count)
    markup(file, "<p class=\"note\">Curves are drawn for %zu of the %zu runs, evenly picked.</p>\n",
           group->drawn_count, group->count);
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
  while (!succeeded_with(leader, run->results->shape))
    leader++;
  return leader == run;
}

void
study_report_sections(FILE *file, const struct study_results *study, const char *note)
{
  write_runs(file, study, note);
  write_warnings(file, study);
  for (size_t i = 0; i < study->run_count; i++) {
    if (!leads_group(study, &study->runs[i]))
      continue;
    const struct group group = gather_group(study, study->runs[i].results->shape);
    study_trends_write(file, study, study->runs[i].results);
    if (group.drawn_count)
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
