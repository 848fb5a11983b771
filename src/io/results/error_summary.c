#include "io/results/error_summary.h"

#include <stdio.h>
#include <string.h>

static void
add_check(struct text *text, const char *name, size_t name_width, const char *quantity,
          const struct checked_value *check)
{
  text_append_padded(text, name, name_width, false);
  text_append(text, "  %-14s%13.6g%13.6g%16.2g", quantity, check->solver, check->value,
              check->standard_error);
  if (isfinite(check->deviation) && fabs(check->deviation) < 100.0)
    text_append(text, "%+11.2f %%\n", 100.0 * check->deviation);
  else
    text_append(text, "%13s\n", "-");
}

void
check_summary_write(struct text *text, const struct results *results, size_t name_width)
{
  if (!results->check_method)
    return;
  const char *method = strcmp(results->check_method, "rays") == 0 ? "ray tracing" : "Monte Carlo";
  bool averaged = false;
  text_append(text, "\nChecked by %s, with the %s model%s\n", method, results->check_model,
              strcmp(results->check_model, results->gas_model)
                  ? ": the deviation includes the models' difference"
              : results->groupings ? ": the deviation includes the grouping's error"
                                   : "");
  text_append_padded(text, "Probe", name_width, false);
  text_append(text, "  %-14s%13s%13s%16s%13s\n", "quantity", "solver", method, "standard error",
              "deviation");
  for (const struct probe_reading *p = results->probes; p < results->probes + results->probe_count;
       p++) {
    if (p->checked)
      add_check(text, p->name, name_width,
                p->on_wall    ? "net flux"
                : p->averaged ? "mean div q"
                              : "div q",
                &p->check);
    if (p->checked && p->on_wall)
      add_check(text, "", name_width, "incident flux", &p->incident_check);
    averaged |= p->averaged;
  }
  for (const struct wall_totals *wall = results->walls; wall < results->walls + results->wall_count;
       wall++)
    if (wall->checked)
      add_check(text, wall->name, name_width, "net power", &wall->check);
  if (averaged)
    text_append(text,
                "The gas is known only at points, so div q is compared as its mean over the cells "
                "around the probe.\n");
}

/* In per cent, to two digits and without an exponent. */
static double
shown(double error)
{
  const double percent = clamp(100.0 * error, 0.001, 1e5);
  const double unit = pow(10.0, floor(log10(percent)) - 1.0);
  return unit * round(percent / unit);
}

static const char *
advice(const struct accuracy *accuracy)
{
  if (accuracy->omits_cells)
    return ", without that of the cells' size";
  if (accuracy->requested > 0.0 || accuracy->estimated <= USUAL_ACCURACY)
    return accuracy->mesh_limits ? ", mostly from the mesh" : "";
  return accuracy->mesh_limits ? ", mostly from the mesh; --accuracy refines further"
                               : "; --accuracy refines further";
}

struct error_line
describe_error(const struct results *results)
{
  const struct accuracy *accuracy = &results->accuracy;
  struct error_line line = {"not estimated"};
  char probes[32] = "";
  if (isnan(accuracy->estimated))
    return line;
  if (results->probe_count)
    (void)snprintf(probes, sizeof probes, "probes %g %%, ", shown(accuracy->of_results[AT_PROBES]));
  (void)snprintf(line.text, sizeof line.text,
                 "about %g %% (%spowers %g %%, wall fluxes %g %% of their peak)%s",
                 shown(accuracy->estimated), probes, shown(accuracy->of_results[OF_POWERS]),
                 shown(accuracy->of_results[ON_FACES]), advice(accuracy));
  return line;
}

void
accuracy_summary_write(struct text *text, const struct results *results)
{
  const char *const sources[ERROR_SOURCES] = {results->geometry->type->name, "directions",
                                              "gray gases"};
  const struct accuracy *accuracy = &results->accuracy;
  if (accuracy->requested == 0.0 || isnan(accuracy->estimated))
    return;
  text_append(text,
              "\nAccuracy: %.3g %% was asked for, and %s. The error is estimated at %.3g %%.\n",
              100.0 * accuracy->requested,
              accuracy->estimated <= accuracy->requested ? "is reached" : "is NOT REACHED",
              100.0 * accuracy->estimated);
  if (accuracy->mesh_limits)
    text_append(text, "The mesh limits it: more directions or gray gases will not reach it.\n");
  for (size_t source = 0; source < ERROR_SOURCES; source++)
    if (!isnan(accuracy->budget[source]))
      text_append(text, "  %-26s%7.3g %%\n", sources[source], 100.0 * accuracy->budget[source]);
  text_append(text, "  %-26s%7.3g %%\n", "distance from Monte Carlo",
              100.0 * accuracy->monte_carlo);
  text_append(text,
              "Each is the largest over the results. The %s own error is not in them.\n"
              "To solve with these settings again:\n ",
              results->groupings ? "spectral data's" : "gas model's");
  for (const struct named_text *s = accuracy->settings.list;
       s < accuracy->settings.list + accuracy->settings.count; s++)
    text_append(text, " --set '%s=%s'", s->name, s->text);
  text_append(text, "\n");
}
