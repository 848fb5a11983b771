#include "io/report/study_trends.h"

#include <string.h>

#include "io/report/page.h"
#include "io/report/plot.h"

/* Walls and probes each get up to so many columns. study.csv has them all. */
enum { MAX_OF_KIND = 12, MAX_POINTS = 200 };

/* A number that every run has. */
struct outcome {
  const char *owner, *quantity; /* the owner is NULL for the gas's loss */
  struct measure measure;
  double (*read)(const struct results *results, const struct outcome *outcome); /* or NaN */
};

struct trends {
  const struct study_results *study;
  const struct shape *shape;
  size_t key;    /* on the horizontal axis; past the last for the run's number */
  size_t unit;   /* the place of the unit in that key's first value */
  size_t curves; /* one for each combination of the other keys */
};

static double
read_loss(const struct results *results, const struct outcome *outcome)
{
  (void)outcome;
  return results->gas_loss;
}

static double
read_wall(const struct results *results, const struct outcome *outcome)
{
  for (const struct wall_totals *w = results->walls; w < results->walls + results->wall_count; w++)
    if (strcmp(w->name, outcome->owner) == 0)
      return results->energy.mode ? w->total_power : w->net_power;
  return NAN;
}

static double
read_probe(const struct results *results, const struct outcome *outcome)
{
  for (const struct probe_reading *p = results->probes; p < results->probes + results->probe_count;
       p++)
    if (strcmp(p->name, outcome->owner) == 0 &&
        strcmp(probe_leading_quantity(results, p), outcome->quantity) == 0)
      return strcmp(outcome->quantity, "temperature") == 0  ? p->temperature
             : strcmp(outcome->quantity, "total_flux") == 0 ? p->total_flux
                                                            : probe_values_of(p).of[0];
  return NAN;
}

static bool
takes_part(const struct trends *trends, const struct study_run *run)
{
  return run->results && !run->failure && run->results->shape == trends->shape;
}

/* Of the keys whose values are all numbers in one unit, that with the most. */
static void
choose_key(struct trends *trends)
{
  const struct study_results *study = trends->study;
  trends->key = study->key_count;
  trends->curves = 1;
  size_t most = 1;
  for (size_t key = 0; key < study->key_count; key++) {
    const char *first = study->runs->values[key];
    const char *unit = number_scan(first, &(double){0.0});
    bool is_numeric =
        unit && (!*unit || unit_find(skip_white(unit))) && study->value_counts[key] > most;
    for (size_t i = 0; is_numeric && i < study->run_count; i++) {
      const char *own = number_scan(study->runs[i].values[key], &(double){0.0});
      is_numeric = own && strcmp(own, unit) == 0;
    }
    most = is_numeric ? study->value_counts[key] : most;
    if (is_numeric)
      *trends = (struct trends){study, trends->shape, key, (size_t)(skip_white(unit) - first),
                                study->run_count / study->value_counts[key]};
  }
}

/* A key's last part is enough beside the table. */
struct label
study_run_label(const struct study_results *study, const struct study_run *run, size_t left_out)
{
  struct label name = {""};
  for (size_t key = 0; key < study->key_count; key++) {
    const char *dot = strrchr(study->keys[key], '.');
    if (key != left_out)
      name = label_format("%s%s%s = %s", name.text, *name.text ? ", " : "",
                          dot ? dot + 1 : study->keys[key], run->values[key]);
  }
  return strlen(name.text) > 52 ? label_format("%s: %s", run->folder, name.text) : name;
}

/* Sorts the points by x, as a user may list the values in any order. */
static void
insert_point(double *x, double *y, size_t count, struct point point)
{
  for (; count && x[count - 1] > point.x; count--) {
    x[count] = x[count - 1];
    y[count] = y[count - 1];
  }
  x[count] = point.x;
  y[count] = point.y;
}

static void
write_plot(FILE *file, const struct trends *trends, const struct outcome *outcome)
{
  const struct study_results *study = trends->study;
  const bool is_numeric = trends->key < study->key_count;
  const size_t length = study->run_count / trends->curves;
  size_t stride = 1;
  for (size_t key = trends->key + 1; key < study->key_count; key++)
    stride *= study->value_counts[key];
  const char *unit = is_numeric ? study->runs->values[trends->key] + trends->unit : "";
  struct plot plot = {
      !outcome->owner
          ? label_format("Gas loss")
          : label_format("%s ‘%s’", outcome->read == read_wall ? "Wall" : "Probe", outcome->owner),
      {is_numeric ? study->keys[trends->key] : "Run", *unit ? unit : NULL},
      .y = outcome->measure};
  double x[MAX_CURVES][MAX_POINTS];
  double y[MAX_CURVES][MAX_POINTS];
  for (size_t curve = 0, c = 0; curve < trends->curves;
       curve += divide_up(trends->curves, MAX_CURVES), c++) {
    const struct study_run *first = study->runs + curve / stride * stride * length + curve % stride;
    size_t count = 0;
    for (size_t i = 0; i < length; i += divide_up(length, MAX_POINTS)) {
      const struct study_run *run = first + i * stride;
      double place = (double)(i + 1);
      if (is_numeric)
        (void)number_scan(run->values[trends->key], &place);
      if (takes_part(trends, run))
        insert_point(x[c], y[c], count++,
                     (struct point){place, outcome->read(run->results, outcome)});
    }
    plot_add(&plot,
             (struct series){is_numeric && trends->curves > 1 ? SERIES_CURVE : SERIES_MARKERS,
                             trends->curves > 1 ? study_run_label(study, first, trends->key)
                                                : (struct label){""},
                             c, .x = x[c], .y = y[c], .count = count});
  }
  plot_write(file, &plot);
}

static void
write_section(FILE *file, const struct trends *trends, const char *heading, const char *note,
              const struct outcome *outcomes, size_t count)
{
  const struct study_results *study = trends->study;
  page_section(file, heading, note);
  page_begin_table(file, (const char *[]){"Run", NULL}, (const char *[]){NULL});
  for (size_t key = 0; key < study->key_count; key++)
    markup_element(file, "th", study->keys[key]);
  for (const struct outcome *o = outcomes; o < outcomes + count; o++)
    page_number_heading(file, label_format("%s%s%s (%s)", o->owner ? o->owner : "",
                                           o->owner ? ": " : "", o->measure.name, o->measure.unit)
                                  .text);
  page_end_row(file);
  for (const struct study_run *run = study->runs; run < study->runs + study->run_count; run++) {
    if (!takes_part(trends, run))
      continue;
    page_begin_row(file, run->folder);
    for (size_t key = 0; key < study->key_count; key++)
      page_text_cell(file, run->values[key]);
    for (const struct outcome *o = outcomes; o < outcomes + count; o++)
      page_number_cell(file, o->read(run->results, o), 6);
    page_end_row(file);
  }
  page_end_table(file);
  /* Words have no order, so a few of them are best read in the table. */
  for (size_t i = 0; (trends->key < study->key_count || study->run_count > MAX_CURVES) && i < count;
       i++)
    write_plot(file, trends, &outcomes[i]);
}

void
study_trends_write(FILE *file, const struct study_results *study, const struct results *model)
{
  struct trends trends = {study, .shape = model->shape};
  choose_key(&trends);
  const struct label unit = label_format("W%s", shape_per_extent(model->shape));
  struct outcome outcomes[1 + MAX_OF_KIND] = {{.measure = {"Gas loss", unit.text}, read_loss}};
  size_t count = 1;
  for (size_t i = 0; i < model->wall_count && count < COUNT_OF(outcomes); i++)
    if (model->walls[i].is_surface)
      outcomes[count++] = (struct outcome){
          model->walls[i].name,
          .measure = {model->energy.mode ? "Total power" : "Net power", unit.text}, read_wall};
  write_section(file, &trends, "Powers", "A wall's power is positive where it gains heat.",
                outcomes, count);
  count = size_min(model->probe_count, MAX_OF_KIND);
  for (size_t i = 0; i < count; i++) {
    const char *quantity = probe_leading_quantity(model, &model->probes[i]);
    outcomes[i] =
        (struct outcome){model->probes[i].name, quantity, measure_of(quantity), read_probe};
  }
  if (count)
    write_section(file, &trends, "Probes", NULL, outcomes, count);
}
