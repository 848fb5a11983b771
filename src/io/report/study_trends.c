#include "io/report/study_trends.h"

#include <string.h>

#include "io/report/dot_chart.h"
#include "io/report/page.h"
#include "io/report/plot.h"

enum { MAX_OUTCOMES = 64, COLUMNS_PER_TABLE = 5, MAX_POINTS = 200 };

enum owner_kind { THE_GAS, A_WALL, A_PROBE };

/* A number that every run has. */
struct outcome {
  const struct study_axis *axis;
  const struct shape *shape;
  enum owner_kind kind;
  const char *owner, *quantity; /* as the summary names them */
  struct measure measure;
};

static double
probe_value(const struct probe_reading *probe, const char *quantity)
{
  const struct probe_values values = probe_values_of(probe);
  for (size_t i = 0; i < COUNT_OF(values.of); i++)
    if (strcmp(values.names[i], quantity) == 0)
      return values.of[i];
  if (strcmp(quantity, "temperature") == 0)
    return probe->temperature;
  return probe->on_wall && strcmp(quantity, "total_flux") == 0 ? probe->total_flux : NAN;
}

/* NaN if the run has none. */
static double
value_in(const struct outcome *outcome, const struct study_run *run)
{
  const struct results *results = run->results;
  if (!study_run_has_shape(run, outcome->shape))
    return NAN;
  for (size_t i = 0; outcome->kind == A_WALL && i < results->wall_count; i++)
    if (strcmp(results->walls[i].name, outcome->owner) == 0)
      return results->energy.mode ? results->walls[i].total_power : results->walls[i].net_power;
  for (size_t i = 0; outcome->kind == A_PROBE && i < results->probe_count; i++)
    if (strcmp(results->probes[i].name, outcome->owner) == 0)
      return probe_value(&results->probes[i], outcome->quantity);
  return outcome->kind == THE_GAS ? results->gas_loss : NAN;
}

/* An end of the interval from uncertain inputs, or NaN. */
static double
bound_in(const struct outcome *outcome, const struct study_run *run, const char *end)
{
  const struct label name =
      outcome->kind == THE_GAS
          ? label_format("%s", outcome->quantity)
          : label_format("%s.%s.%s", outcome->kind == A_WALL ? "walls" : "probes", outcome->owner,
                         outcome->quantity);
  const json_t *bound = json_object_get(
      json_object_get(json_object_get(run->summary, "uncertainty"), name.text), end);
  return json_is_number(bound) ? json_number_value(bound) : NAN;
}

static struct label
title_of(const struct outcome *outcome)
{
  return outcome->kind == THE_GAS
             ? label_format("Gas loss")
             : label_format("%s ‘%s’", outcome->kind == A_WALL ? "Wall" : "Probe", outcome->owner);
}

struct trend {
  double x[MAX_POINTS], y[MAX_POINTS], low[MAX_POINTS], high[MAX_POINTS];
};

/* Sorts the points by x, as a user may list the values in any order. */
static struct series
gather_trend(const struct outcome *outcome, size_t curve, struct trend *trend)
{
  const struct study_axis *axis = outcome->axis;
  const size_t picks = size_min(axis->length, MAX_POINTS);
  const struct study_run *runs[MAX_POINTS];
  size_t count = 0;
  for (size_t pick = 0; pick < picks; pick++) {
    const size_t index = evenly_picked(pick, picks, axis->length);
    const struct study_run *run = study_axis_run(axis, curve, index);
    if (!is_drawable(value_in(outcome, run)))
      continue;
    const double x = study_axis_value(axis, index);
    size_t place = count++;
    for (; place && trend->x[place - 1] > x; place--) {
      trend->x[place] = trend->x[place - 1];
      runs[place] = runs[place - 1];
    }
    trend->x[place] = x;
    runs[place] = run;
  }
  for (size_t i = 0; i < count; i++) {
    trend->y[i] = value_in(outcome, runs[i]);
    trend->low[i] = bound_in(outcome, runs[i], "low");
    trend->high[i] = bound_in(outcome, runs[i], "high");
  }
  return (struct series){
      SERIES_CURVE,        study_run_label(axis->study, study_axis_run(axis, curve, 0), axis->key),
      .x = trend->x,       .y = trend->y,
      .count = count,      .low = trend->low,
      .high = trend->high, .marks_points = true};
}

static size_t
drawn_curves(const struct study_axis *axis)
{
  return size_min(axis->curves, (size_t)MAX_PANELS * MAX_CURVES);
}

struct trend_panels {
  const struct outcome *outcome;
  size_t per_panel;
  struct trend trends[MAX_CURVES]; /* of the latest */
};

static void
make_panel(void *context, size_t panel, struct plot *plot)
{
  struct trend_panels *panels = context;
  const struct outcome *outcome = panels->outcome;
  const struct study_axis *axis = outcome->axis;
  const size_t drawn = drawn_curves(axis);
  const size_t first = panel * panels->per_panel;
  *plot = (struct plot){title_of(outcome), axis->measure, outcome->measure,
                        .x_log_floor = axis->log_floor};
  for (size_t i = 0; i < panels->per_panel && first + i < drawn; i++) {
    struct series series =
        gather_trend(outcome, evenly_picked(first + i, drawn, axis->curves), &panels->trends[i]);
    series.style = i;
    if (series.count)
      plot_add(plot, series);
  }
}

static void
write_plots(FILE *file, const struct outcome *outcome)
{
  const size_t drawn = drawn_curves(outcome->axis);
  struct trend_panels panels = {outcome,
                                .per_panel = divide_up(drawn, divide_up(drawn, MAX_CURVES))};
  plot_write_panels(file, divide_up(drawn, panels.per_panel), make_panel, &panels);
}

static struct dot
dot_of_run(const void *context, size_t index)
{
  const struct outcome *outcome = context;
  const struct study_results *study = outcome->axis->study;
  const struct study_run *run = &study->runs[index];
  return (struct dot){study_run_label(study, run, SIZE_MAX), value_in(outcome, run),
                      bound_in(outcome, run, "low"), bound_in(outcome, run, "high")};
}

static void
write_table(FILE *file, const struct outcome *outcomes, size_t count)
{
  const struct study_results *study = outcomes->axis->study;
  page_begin_table(file, (const char *[]){"Run", NULL}, (const char *[]){NULL});
  for (size_t key = 0; key < study->key_count; key++)
    markup_element(file, "th", study->keys[key]);
  for (const struct outcome *o = outcomes; o < outcomes + count; o++)
    page_number_heading(file, label_format("%s%s%s (%s)", o->owner, o->kind != THE_GAS ? ": " : "",
                                           o->measure.name, o->measure.unit)
                                  .text);
  page_end_row(file);
  for (const struct study_run *run = study->runs; run < study->runs + study->run_count; run++) {
    if (!study_run_has_shape(run, outcomes->shape))
      continue;
    page_begin_run_row(file, run->folder, false);
    for (size_t key = 0; key < study->key_count; key++)
      page_text_cell(file, run->values[key]);
    for (const struct outcome *o = outcomes; o < outcomes + count; o++)
      if (isnan(value_in(o, run)))
        page_text_cell(file, "");
      else
        page_number_cell(file, value_in(o, run), 6);
    page_end_row(file);
  }
  page_end_table(file);
}

struct outcomes {
  struct outcome list[MAX_OUTCOMES];
  size_t count, left_out;
};

static void
add_outcome(struct outcomes *outcomes, struct outcome outcome)
{
  if (outcomes->count < MAX_OUTCOMES)
    outcomes->list[outcomes->count++] = outcome;
  else
    outcomes->left_out++;
}

/* The plots come first, as the tables of a large study are long. */
static void
write_outcomes(FILE *file, const struct study_axis *axis, const struct outcomes *outcomes)
{
  if (axis->key != SIZE_MAX && drawn_curves(axis) < axis->curves)
    markup(file, "<p class=\"note\">%zu of the %zu curves are drawn, evenly picked.</p>\n",
           drawn_curves(axis), axis->curves);
  for (const struct outcome *o = outcomes->list; o < outcomes->list + outcomes->count; o++)
    if (axis->key != SIZE_MAX)
      write_plots(file, o);
    else
      dot_chart_write(file, &(struct dot_chart){title_of(o), o->measure, dot_of_run, o,
                                                .count = axis->study->run_count});
  for (size_t first = 0; first < outcomes->count; first += COLUMNS_PER_TABLE)
    write_table(file, outcomes->list + first, size_min(outcomes->count - first, COLUMNS_PER_TABLE));
  if (outcomes->left_out)
    markup(file, "<p class=\"note\">study.csv has %zu more.</p>\n", outcomes->left_out);
}

static void
write_powers(FILE *file, const struct study_axis *axis, const struct results *model)
{
  const struct label unit = label_format("W%s", shape_per_extent(model->shape));
  const bool is_total = model->energy.mode;
  struct outcomes outcomes = {0};
  add_outcome(&outcomes, (struct outcome){axis, model->shape, THE_GAS, "", "gas_loss",
                                          (struct measure){"Gas loss", unit.text}});
  for (size_t i = 0; i < model->wall_count; i++)
    if (model->walls[i].is_surface)
      add_outcome(
          &outcomes,
          (struct outcome){axis, model->shape, A_WALL, model->walls[i].name,
                           is_total ? "total_power" : "net_power",
                           (struct measure){is_total ? "Total power" : "Net power", unit.text}});
  page_section(file, "Powers", "A wall's power is positive where it gains heat.");
  write_outcomes(file, axis, &outcomes);
}

static void
write_probes(FILE *file, const struct study_axis *axis, const struct results *model)
{
  struct outcomes outcomes = {0};
  for (const struct probe_reading *p = model->probes; p < model->probes + model->probe_count; p++) {
    const char *quantities[] = {probe_leading_quantity(model, p), "incident_flux"};
    for (size_t i = 0; i < (probe_kind_of(p) == PROBE_ON_WALL ? 2U : 1U); i++)
      add_outcome(&outcomes, (struct outcome){axis, model->shape, A_PROBE, p->name, quantities[i],
                                              measure_of(quantities[i])});
  }
  page_section(file, "Probes", NULL);
  write_outcomes(file, axis, &outcomes);
}

void
study_trends_write(FILE *file, const struct study_axis *axis, const struct results *model)
{
  write_powers(file, axis, model);
  if (model->probe_count)
    write_probes(file, axis, model);
}
