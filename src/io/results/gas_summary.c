#include "io/results/gas_summary.h"

#include "io/results/json.h"

void
gas_summary_text(const struct gas_summary *summary, struct text *text)
{
  const double *of = summary->state.of;
  text_append(text,
              "A path of %g m at %g K and %g atm: %g %% H2O, %g %% CO2, %g %% CO, %g %% CH4, "
              "%g ppm soot\n\n",
              summary->path, of[QUANTITY_TEMPERATURE], of[QUANTITY_PRESSURE] / ATMOSPHERE,
              100.0 * of[QUANTITY_H2O], 100.0 * of[QUANTITY_CO2], 100.0 * of[QUANTITY_CO],
              100.0 * of[QUANTITY_CH4], 1e6 * of[QUANTITY_SOOT]);
  text_append(text, "%-12s%12s%19s%12s\n", "Model", "emissivity", "Planck mean, 1/m", "gray gases");
  const struct gas_reading *end = summary->readings + summary->count;
  for (const struct gas_reading *r = summary->readings; r < end; r++)
    text_append(text, "%-12s%#12.4g%#19.4g%12zu\n", r->model, r->emissivity, r->planck_mean,
                r->count);
  const char *gap = "\n";
  for (const struct gas_reading *r = summary->readings; r < end; r++)
    for (size_t i = 0; i < r->warnings.count; i++, gap = "")
      text_append(text, "%s%s: %s\n", gap, r->model, r->warnings.messages[i]);
}

bool
gas_summary_json(struct arena *arena, const struct gas_summary *summary, struct text *text,
                 molrad_error *error)
{
  const double *of = summary->state.of;
  json_t *models = json_object();
  for (const struct gas_reading *r = summary->readings; r < summary->readings + summary->count; r++)
    models = json_with_member(
        models, r->model,
        json_pack("{so so sI so}", "emissivity", json_number_or_null(r->emissivity), "planck_mean",
                  json_number_or_null(r->planck_mean), "total_gases", (json_int_t)r->count,
                  "warnings", json_of_warnings(&r->warnings)));
  const json_t *whole = json_adopt(
      arena,
      json_pack("{si sf sf sf sf sf sf sf sf so}", "format", FORMAT_VERSION, "path", summary->path,
                "temperature", of[QUANTITY_TEMPERATURE], "pressure", of[QUANTITY_PRESSURE], "H2O",
                of[QUANTITY_H2O], "CO2", of[QUANTITY_CO2], "CO", of[QUANTITY_CO], "CH4",
                of[QUANTITY_CH4], "soot", of[QUANTITY_SOOT], "models", models),
      error);
  const char *characters = whole ? json_text(arena, whole, error) : NULL;
  if (characters)
    text_append(text, "%s", characters);
  return characters != NULL;
}
