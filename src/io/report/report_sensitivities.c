#include "io/report/report_sensitivities.h"

#include "io/report/dot_chart.h"
#include "io/report/page.h"

enum { MAX_CHARTS = 8, MAX_CHART_ROWS = 12, MAX_SHARES_LISTED = 4, DIGITS = 5 };

/* The inputs, by what each means to one response. */
struct ranking {
  const struct sensitivities *all;
  size_t response, count;
  const struct varied_input *inputs;
  double (*weight)(const struct ranking *ranking, size_t input);
};

/* Of the response, for a parameter that is 1 % larger. */
static double
change_per_cent(const struct ranking *ranking, size_t parameter)
{
  return 0.01 * ranking->inputs[parameter].value *
             derivative_of(ranking->all, ranking->response, parameter) +
         0.0;
}

static double
share_in_per_cent(const struct ranking *ranking, size_t input)
{
  return 100.0 * ranking->all->intervals[ranking->response].shares[input];
}

static double
magnitude(const struct ranking *ranking, size_t input)
{
  return fmax(fabs(ranking->weight(ranking, input)), -1.0); /* NaN comes last */
}

static bool
ranks_before(const struct ranking *ranking, size_t input, size_t other)
{
  const double difference = magnitude(ranking, input) - magnitude(ranking, other);
  return difference > 0.0 || (difference == 0.0 && input < other);
}

/* The count stands for none, before the first and after the last. */
static size_t
next_ranked(const struct ranking *ranking, size_t previous)
{
  const size_t none = ranking->count;
  size_t next = none;
  for (size_t i = 0; i < ranking->count; i++)
    if ((previous == none || ranks_before(ranking, previous, i)) &&
        (next == none || ranks_before(ranking, i, next)))
      next = i;
  return next;
}

static struct dot
ranked_dot(const void *context, size_t place)
{
  const struct ranking *ranking = context;
  size_t input = next_ranked(ranking, ranking->count);
  for (; place; place--)
    input = next_ranked(ranking, input);
  const bool has_size = ranking->weight != change_per_cent || ranking->inputs[input].value != 0.0;
  return (struct dot){label_format("%s", ranking->inputs[input].name),
                      has_size ? ranking->weight(ranking, input) : NAN, NAN, NAN};
}

/* The probes come first, as the user has chosen them. */
static void
draw_rankings(FILE *file, struct ranking ranking)
{
  const struct sensitivities *all = ranking.all;
  const bool is_change = ranking.weight == change_per_cent;
  for (size_t pass = 0, drawn = 0; ranking.count > 1 && pass < 2; pass++)
    for (ranking.response = 0; ranking.response < all->response_count; ranking.response++) {
      const struct response *response = &all->responses[ranking.response];
      if (!response->is_leading || (response->owner == OWNED_BY_PROBE) == pass ||
          !(magnitude(&ranking, next_ranked(&ranking, ranking.count)) > 0.0) ||
          drawn >= (pass ? MAX_CHARTS : MAX_CHARTS - 2))
        continue;
      drawn++;
      const struct measure measure = is_change
                                         ? (struct measure){"Change for 1 % more", response->unit}
                                         : (struct measure){"Share of the variance (%)", NULL};
      dot_chart_write(file,
                      &(struct dot_chart){label_format("%s", response->name), measure, ranked_dot,
                                          &ranking, size_min(ranking.count, MAX_CHART_ROWS), true});
    }
}

static void
write_derivatives(FILE *file, const struct results *results, struct ranking ranking, bool leading)
{
  const struct sensitivities *all = ranking.all;
  page_begin_table(
      file, (const char *[]){"Result", "Parameter", NULL},
      (const char *[]){"Its value", "Derivative", "Change for 1 % more", "The same (%)", NULL});
  page_end_row(file);
  for (ranking.response = 0; ranking.response < all->response_count; ranking.response++) {
    const struct response *response = &all->responses[ranking.response];
    const double value = response_value(response, results);
    const size_t first = next_ranked(&ranking, ranking.count);
    for (size_t k = first; response->is_leading == leading && k < ranking.count;
         k = next_ranked(&ranking, k)) {
      const struct varied_input *parameter = &all->parameters[k];
      markup(file, k == first ? "<tr class=\"total\">" : "<tr>");
      page_text_cell(file, k == first ? label_format("%s (%s)", response->name, response->unit).text
                                      : "");
      page_text_cell(file, label_format("%s%s%s%s", parameter->name, *parameter->unit ? " (" : "",
                                        parameter->unit + (*parameter->unit != 0),
                                        *parameter->unit ? ")" : "")
                               .text);
      page_number_cell(file, parameter->value, DIGITS);
      page_number_cell(file, derivative_of(all, ranking.response, k), 4);
      page_number_cell(file, change_per_cent(&ranking, k), 3);
      page_number_cell(file,
                       value != 0.0 ? 100.0 * change_per_cent(&ranking, k) / fabs(value) : 0.0, 3);
      page_end_row(file);
    }
  }
  page_end_table(file);
}

void
report_derivatives(FILE *file, const struct results *results)
{
  const struct sensitivities *all = &results->sensitivities;
  if (!all->derivatives || !all->parameter_count)
    return;
  const struct ranking ranking = {all, 0, all->parameter_count, all->parameters, change_per_cent};
  page_section(
      file, "Sensitivity to the parameters",
      "The parameters are ranked by the change that 1 % more of each would make. One that is "
      "0 comes last, so read its derivative. Derivatives are per SI unit.");
  draw_rankings(file, ranking);
  write_derivatives(file, results, ranking, true);
  markup(file, "<details><summary>Further results</summary>\n");
  write_derivatives(file, results, ranking, false);
  markup(file, "</details>\n");
}

static void
write_inputs(FILE *file, const struct sensitivities *all)
{
  page_begin_table(file, (const char *[]){"Uncertain input", "Value", "Uncertainty", NULL},
                   (const char *[]){NULL});
  page_end_row(file);
  for (const struct varied_input *input = all->inputs; input < all->inputs + all->input_count;
       input++) {
    page_begin_row(file, input->name);
    page_text_cell(file, isnan(input->value)
                             ? "from a file"
                             : label_format("%g%s", input->value, input->unit).text);
    page_text_cell(file,
                   (input->relative > 0.0 ? label_format("± %g %%", 100.0 * input->relative)
                                          : label_format("± %g%s", input->absolute, input->unit))
                       .text);
    page_end_row(file);
  }
  page_end_table(file);
}

static void
write_shares(FILE *file, const struct ranking *ranking)
{
  markup(file, "<td>");
  size_t input = next_ranked(ranking, ranking->count);
  for (size_t place = 0; place < MAX_SHARES_LISTED && input < ranking->count &&
                         share_in_per_cent(ranking, input) >= 0.5;
       place++, input = next_ranked(ranking, input)) {
    markup_text(file, place ? ", " : "");
    markup_text(file, ranking->inputs[input].name);
    markup(file, "&#160;%.0f&#160;%%", share_in_per_cent(ranking, input));
  }
  markup(file, "</td>");
}

static void
write_intervals(FILE *file, const struct results *results, struct ranking ranking, bool leading)
{
  const struct sensitivities *all = ranking.all;
  page_begin_table(file, (const char *[]){"Result", NULL},
                   (const char *[]){"Value", "From", "To", "Numerical error (±)", NULL});
  markup_element(file, "th", "Shares of the variance");
  page_end_row(file);
  for (ranking.response = 0; ranking.response < all->response_count; ranking.response++) {
    const struct response *response = &all->responses[ranking.response];
    const struct response_interval *interval = &all->intervals[ranking.response];
    if (response->is_leading != leading)
      continue;
    page_begin_row(file, label_format("%s (%s)", response->name, response->unit).text);
    page_number_cell(file, response_value(response, results), DIGITS);
    page_number_cell(file, interval->bounds.low, DIGITS);
    page_number_cell(file, interval->bounds.high, DIGITS);
    if (isnan(interval->numerical_error))
      page_text_cell(file, "not estimated");
    else
      page_number_cell(file, interval->numerical_error, 2);
    write_shares(file, &ranking);
    page_end_row(file);
  }
  page_end_table(file);
}

void
report_intervals(FILE *file, const struct results *results)
{
  const struct sensitivities *all = &results->sensitivities;
  if (!all->intervals)
    return;
  const struct ranking ranking = {all, 0, all->input_count, all->inputs, share_in_per_cent};
  const struct label method = all->sample_count ? label_format("%zu samples", all->sample_count)
                                                : label_format("derivatives");
  page_section(
      file, "Uncertainty",
      label_format(
          "Intervals of 95 %% from the uncertain inputs, by %s. The numerical error stands "
          "beside them, and is not in them. Neither is the error of the gas model.",
          method.text)
          .text);
  write_inputs(file, all);
  write_intervals(file, results, ranking, true);
  markup(file, "<details><summary>Further results, and the shares as charts</summary>\n");
  write_intervals(file, results, ranking, false);
  draw_rankings(file, ranking);
  markup(file, "</details>\n");
}
