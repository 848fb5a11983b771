/* The keys as cvfem reads them. */
#include "rte/cvfem/cvfem.h"

/* By enum closure; the first is the default. */
static const struct {
  const char *name, *help;
} closures[] = {
    {"diffusion", "with a linear source along each path: right in thick cells"},
    {"exponential", "with a uniform source along each path: never negative"},
    {"upwind", "the upwind vertex's intensity: never negative, and the most diffusive"},
};

const char *
cvfem_scheme_name(const void *table, size_t index)
{
  (void)table;
  return index < COUNT_OF(closures) ? closures[index].name : NULL;
}

const char *
cvfem_scheme_help(const void *table, size_t index)
{
  (void)table;
  return closures[index].help;
}

const char *
cvfem_lacks(const struct settings *settings)
{
  return shape_is_plane(settings->shape) ? NULL
         : settings->shape->axisymmetric ? "run on an axisymmetric enclosure"
         : settings->shape->axes == 1    ? "run on a slab"
                                         : "run in three dimensions";
}

bool
cvfem_read_options(struct arena *arena, struct solver_options *options, struct warnings *warnings,
                   molrad_error *error)
{
  const struct solver_settings *solver = &options->settings->solver;
  options->placement = AT_VERTICES;
  options->order = 1;
  if (solver->scheme.given &&
      !setting_choose(&solver->scheme, cvfem_scheme_name, NULL, &options->closure, error))
    return false;
  setting_error(&solver->quadrature, error, "%s", "");
  if (!quadrature_create(arena, solver->quadrature.given ? solver->quadrature.text : "4x8",
                         &options->quadrature, error))
    return false;
  quadrature_fit_to_grid(&options->quadrature, 2, false);
  return setting_ignored(&solver->stepping, warnings, error, "the cvfem method takes no steps");
}
