#include "solve/options.h"

#include "domain/mesh_frame.h"

const char *const simd_choices[] = {"auto", "none", "avx2", "avx512", NULL};

/* Of an axisymmetric enclosure: its length over its radial extent. */
static double
slenderness(const struct settings *settings)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct mesh_file *file = settings->mesh_file;
  if (settings->shape->kind != SHAPE_MESH)
    return geometry->length.number / geometry->radius.number;
  double low[MOST_AXES], high[MOST_AXES];
  mesh_frame_bound_plane(file, low, high);
  const size_t along = (size_t)(*geometry->axis.text - 'x');
  double width = 0.0;
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    width = greater(width, axis == along ? 0.0 : high[axis] - low[axis]);
  return (high[along] - low[along]) / width;
}

/* In a plane, only the azimuth can cause ray effects. A long cylinder needs directions near its
 * axis. */
static const char *
default_quadrature(const struct settings *settings)
{
  static const char *const by_axes[MOST_AXES + 1] = {[1] = "16x1", [2] = "4x8", [3] = "6x6"};
  if (settings->shape->kind == SHAPE_MESH && settings->shape->axes == 3)
    return "LC11";
  if (!settings->shape->axisymmetric)
    return by_axes[settings->shape->axes];
  return slenderness(settings) > 7.0 ? "16x4" : "8x4";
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
  if ((shape->axes == 1 || shape->axisymmetric) && !quadrature_has_levels(quadrature))
    return fail_at(setting, error,
                   "%s lacks the levels of equal polar angle that %s needs; take S8, S12 or PxA",
                   quadrature->name, shape->axes == 1 ? "a slab" : "an axisymmetric enclosure");
  if (shape->kind == SHAPE_MESH && !shape->axisymmetric)
    quadrature_fold(quadrature, shape->axes);
  else
    quadrature_fit_to_grid(quadrature, shape->axes, shape->axisymmetric);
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
