/* The keys as discrete transfer reads them. */
#include <string.h>

#include "rte/dtm/dtm.h"
#include "rte/rays/scene.h"

const char *const correction_names[] = {"global", "local", "none", NULL};

const char *
dtm_lacks(const struct settings *settings)
{
  const struct setting *asymmetry = &settings->medium[QUANTITY_ASYMMETRY];
  return may_scatter(settings) && (setting_varies(asymmetry) || asymmetry->number != 0.0)
             ? "scatter with a medium.asymmetry other than 0"
             : NULL;
}

static bool
read_divisions(struct arena *arena, const struct settings *settings, struct quadrature *quadrature,
               struct warnings *warnings, molrad_error *error)
{
  static const char *const by_axes[MAX_AXES + 1] = {[1] = "64x1", [2] = "16x16", [3] = "6x6"};
  const struct setting *setting = &settings->solver.quadrature;
  const char *usual = by_axes[settings->shape->axes];
  setting_error(setting, error, "%s", "");
  if (!quadrature_create(arena, setting->given ? setting->text : usual, quadrature, error))
    return false;
  if (!quadrature->polar &&
      (!setting_ignored(setting, warnings, error,
                        "dtm takes only PxA, the divisions of each wall's hemisphere, and uses %s",
                        usual) ||
       !quadrature_create(arena, usual, quadrature, error)))
    return false;
  if (settings->shape->axes == 1)
    quadrature_fit_to_grid(quadrature, 1, false);
  return true;
}

bool
dtm_read_options(struct arena *arena, struct solver_options *options, struct warnings *warnings,
                 molrad_error *error)
{
  const struct solver_settings *solver = &options->settings->solver;
  size_t correction = 0;
  if (!setting_choose(&solver->correction, names_in_array, correction_names, &correction, error))
    return false;
  options->correction = (enum correction)correction;
  options->path_bytes = solver->path_memory.given ? 1e6 * solver->path_memory.number : -1.0;
  options->placement = AT_CELL_CORNERS;
  options->order = 2;
  options->leak = correction == CORRECTION_NONE
                      ? "dtm conserves energy only with solver.correction: global"
                      : "no ray may meet the walls that emit; try a larger solver.quadrature";
  return read_divisions(arena, options->settings, &options->quadrature, warnings, error) &&
         setting_ignored(&solver->stepping, warnings, error, "dtm takes no steps") &&
         (!solver->scheme.given || strcmp(solver->scheme.text, "linear") == 0 ||
          setting_ignored(&solver->scheme, warnings, error,
                          "dtm integrates a linear source exactly along each ray")) &&
         (correction != CORRECTION_LOCAL ||
          add_warning(warnings, error,
                      "solver.correction: local strengthens ray effects, and Coelho and Carvalho "
                      "advise against it; global conserves energy too"));
}

bool
dtm_warn_of_its_keys(const struct solver_settings *solver, struct warnings *warnings,
                     molrad_error *error)
{
  size_t correction = 0;
  return setting_choose(&solver->correction, names_in_array, correction_names, &correction,
                        error) &&
         setting_ignored(&solver->correction, warnings, error, "only dtm reads it") &&
         setting_ignored(&solver->path_memory, warnings, error, "only dtm reads it");
}
