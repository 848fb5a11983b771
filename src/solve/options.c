#include "solve/options.h"

const char *const simd_choices[] = {"auto", "none", "avx2", "avx512", NULL};

static bool
is_axisymmetric(const struct shape *shape)
{
  return *shape->coordinates[0] == 'r';
}

/* In a plane, only the azimuth can cause ray effects. A long cylinder needs directions near its
 * axis. */
static const char *
default_quadrature(const struct settings *settings)
{
  static const char *const by_axes[MOST_AXES + 1] = {[1] = "16x1", [2] = "4x8", [3] = "6x6"};
  const struct geometry_settings *geometry = &settings->geometry;
  if (settings->shape->kind == SHAPE_MESH && settings->shape->axes == 3)
    return "LC11";
  if (!is_axisymmetric(settings->shape))
    return by_axes[settings->shape->axes];
  return geometry->length.number > 7.0 * geometry->radius.number ? "16x4" : "8x4";
}

static bool
read_quadrature(struct arena *arena, const struct settings *settings, struct quadrature *quadrature,
                molrad_error *error)
{
  const struct setting *setting = &settings->solver.quadrature;
  const struct shape *shape = settings->shape;
  setting_error(setting, error, "%s", "");
  if (!quadrature_create(arena, setting->given ? setting->text : default_quadrature(settings),
                         quadrature, error))
    return false;
  if ((shape->axes == 1 || is_axisymmetric(shape)) && !quadrature_has_levels(quadrature))
    return fail_at(setting, error,
                   "%s lacks the levels of equal polar angle that %s needs; take S8, S12 or PxA",
                   quadrature->name, shape->axes == 1 ? "a slab" : "an axisymmetric enclosure");
  if (shape->kind == SHAPE_MESH && !is_axisymmetric(shape))
    quadrature_fold(quadrature, shape->axes);
  else
    quadrature_fit_to_grid(quadrature, shape->axes, is_axisymmetric(shape));
  return true;
}

static bool
check_scheme(const struct settings *settings, const struct scheme *scheme, molrad_error *error)
{
  if (scheme_suits(scheme, settings->shape))
    return true;
  setting_error(&settings->solver.scheme, error, "%s does not run on a %s; these do", scheme->name,
                settings->shape->name);
  for (size_t i = 0, listed = 0; scheme_name(NULL, i); i++)
    if (scheme_suits(scheme_get(i), settings->shape))
      error_append(error, "%s %s", listed++ ? "," : ":", scheme_name(NULL, i));
  return false;
}

static bool
read_simd(const struct setting *setting, enum simd *simd, struct warnings *warnings,
          molrad_error *error)
{
  size_t choice = 0;
  if (!setting_choose(setting, names_in_array, simd_choices, &choice, error))
    return false;
  *simd = simd_widest();
  if (choice > (size_t)*simd + 1)
    return setting_ignored(setting, warnings, error, "%s is not available here, so %s is used",
                           setting->text, simd_choices[*simd + 1]);
  *simd = choice ? (enum simd)(choice - 1) : *simd;
  return true;
}

bool
solver_options_read(struct arena *arena, const struct settings *settings,
                    struct solver_options *options, struct warnings *warnings, molrad_error *error)
{
  const struct solver_settings *solver = &settings->solver;
  size_t method = 0;
  size_t stepping = 0;
  size_t scheme = 0;
  if ((solver->method.given &&
       !setting_choose(&solver->method, method_name, NULL, &method, error)) ||
      !setting_choose(&solver->stepping, names_in_array, stepping_names, &stepping, error) ||
      !setting_choose(&solver->scheme, scheme_name, NULL, &scheme, error))
    return false;
  *options = (struct solver_options){
      .settings = settings,
      .method = solver->method.given || stepping == STEPPING_CLASSIC ? method_get(method) : NULL,
      .stepping = (enum stepping)stepping,
      .scheme = scheme_get(scheme),
      .tolerance = solver->tolerance.number,
      .threads =
          fewer(solver->threads.given ? (size_t)solver->threads.number : threads_by_default(),
                threads_allowed())};
  return check_scheme(settings, options->scheme, error) &&
         read_quadrature(arena, settings, &options->quadrature, error) &&
         read_simd(&solver->simd, &options->simd, warnings, error);
}
