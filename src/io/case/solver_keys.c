#include "io/case/solver_keys.h"

#include <string.h>

#include "io/case/mesh_keys.h"
#include "rte/cvfem/cvfem.h"
#include "rte/dtm/dtm.h"
#include "rte/methods.h"
#include "rte/ordinates/ordinates.h"

static bool
has_scheme(const struct method *method, const char *name)
{
  size_t index = 0;
  return method->scheme_names && find_name(method->scheme_names, NULL, name, &index);
}

/* A method without schemes warns of any, but a misspelt one is still an error. */
static bool
check_ignored_scheme(const struct setting *scheme, molrad_error *error)
{
  size_t index = 0;
  for (size_t i = 0; method_name(NULL, i); i++)
    if (has_scheme(method_get(i), scheme->text))
      return true;
  return setting_choose(scheme, scheme_name, NULL, &index, error);
}

/* A name that no method has is left to the method, which suggests one of its own. */
static bool
check_scheme(const struct setting *scheme, const struct method *method, molrad_error *error)
{
  if (!scheme->given || has_scheme(method, scheme->text))
    return true;
  if (!method->scheme_names)
    return check_ignored_scheme(scheme, error);
  size_t listed = 0;
  for (size_t i = 0; method_name(NULL, i); i++) {
    if (!has_scheme(method_get(i), scheme->text))
      continue;
    if (!listed)
      setting_error(scheme, error, "%s does not have the scheme %s; these do", method->name,
                    scheme->text);
    error_append(error, "%s %s", listed++ ? "," : ":", method_get(i)->name);
  }
  for (size_t i = 0; listed && method->scheme_names(NULL, i); i++)
    error_append(error, "%s%s", i ? ", " : "; its own are ", method->scheme_names(NULL, i));
  return !listed;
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

static bool
create_quadrature(struct arena *arena, const struct setting *setting, const char *name,
                  struct quadrature *quadrature, molrad_error *error)
{
  setting_error(setting, error, "%s", "");
  return quadrature_create(arena, name, quadrature, error);
}

/* In a plane, only the azimuth can cause ray effects. A long cylinder needs directions near its
 * axis. */
static const char *
default_quadrature(const struct settings *settings)
{
  static const char *const by_axes[MAX_AXES + 1] = {[1] = "16x1", [2] = "4x8", [3] = "6x6"};
  if (settings->shape->kind == SHAPE_MESH && settings->shape->axes == 3)
    return "LC11";
  if (!settings->shape->axisymmetric)
    return by_axes[settings->shape->axes];
  const double slenderness =
      settings->mesh_file ? mesh_keys_slenderness(settings)
                          : settings->geometry.length.number / settings->geometry.radius.number;
  return slenderness > 7.0 ? "16x4" : "8x4";
}

static bool
read_ordinates(struct arena *arena, const struct settings *settings, const char *name,
               struct quadrature *quadrature, molrad_error *error)
{
  const struct setting *setting = &settings->solver.quadrature;
  const struct shape *shape = settings->shape;
  if (!create_quadrature(arena, setting, name ? name : default_quadrature(settings), quadrature,
                         error))
    return false;
  if ((shape->axes == 1 || shape->axisymmetric) && !quadrature_has_levels(quadrature))
    return setting_fail(
        setting, error,
        "%s lacks the levels of equal polar angle that %s needs; take S8, S12 or PxA",
        quadrature->name, shape->axes == 1 ? "a slab" : "an axisymmetric enclosure");
  quadrature_fit_to_shape(quadrature, shape);
  return true;
}

static bool
check_scheme_suits(const struct settings *settings, const struct scheme *scheme,
                   molrad_error *error)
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
read_ordinates_keys(struct arena *arena, const struct settings *settings, const char *quadrature,
                    struct solver_options *options, molrad_error *error)
{
  size_t stepping = 0;
  size_t scheme = 0;
  if (!setting_choose(&settings->solver.stepping, names_in_array, stepping_names, &stepping,
                      error) ||
      !setting_choose(&settings->solver.scheme, scheme_name, NULL, &scheme, error))
    return false;
  options->stepping = (enum stepping)stepping;
  options->is_stepping_given = settings->solver.stepping.given;
  options->is_method_fixed |= stepping == STEPPING_CLASSIC;
  options->scheme = scheme_get(scheme);
  options->placement = options->scheme->placement;
  options->order = options->scheme->order;
  return check_scheme_suits(settings, options->scheme, error) &&
         read_ordinates(arena, settings, quadrature, &options->quadrature, error);
}

static bool
read_divisions(struct arena *arena, const struct settings *settings, const char *name,
               struct quadrature *quadrature, struct warnings *warnings, molrad_error *error)
{
  static const char *const by_axes[MAX_AXES + 1] = {[1] = "64x1", [2] = "16x16", [3] = "6x6"};
  const struct setting *setting = &settings->solver.quadrature;
  const char *usual = by_axes[settings->shape->axes];
  if (!create_quadrature(arena, setting, name ? name : usual, quadrature, error))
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

static bool
read_dtm_keys(struct arena *arena, const struct settings *settings, const char *quadrature,
              struct solver_options *options, struct warnings *warnings, molrad_error *error)
{
  const struct solver_settings *solver = &settings->solver;
  const enum correction correction = options->correction;
  options->path_bytes = solver->path_memory.given ? 1e6 * solver->path_memory.number : -1.0;
  options->placement = AT_CELL_CORNERS;
  options->order = 2;
  options->leak = correction == CORRECTION_NONE
                      ? "dtm conserves energy only with solver.correction: global"
                      : "no ray may meet the walls that emit; try a larger solver.quadrature";
  return read_divisions(arena, settings, quadrature, &options->quadrature, warnings, error) &&
         setting_ignored(&solver->stepping, warnings, error, "dtm takes no steps") &&
         (!solver->scheme.given || strcmp(solver->scheme.text, "linear") == 0 ||
          setting_ignored(&solver->scheme, warnings, error,
                          "dtm integrates a linear source exactly along each ray")) &&
         (correction != CORRECTION_LOCAL ||
          add_warning(warnings, error,
                      "solver.correction: local strengthens ray effects, and Coelho and Carvalho "
                      "advise against it; global conserves energy too"));
}

static bool
read_cvfem_keys(struct arena *arena, const struct solver_settings *solver, const char *quadrature,
                struct solver_options *options, struct warnings *warnings, molrad_error *error)
{
  options->placement = AT_VERTICES;
  options->order = 1;
  if ((solver->scheme.given &&
       !setting_choose(&solver->scheme, cvfem_scheme_name, NULL, &options->closure, error)) ||
      !create_quadrature(arena, &solver->quadrature, quadrature ? quadrature : "4x8",
                         &options->quadrature, error))
    return false;
  quadrature_fit_to_grid(&options->quadrature, 2, false);
  return setting_ignored(&solver->stepping, warnings, error, "the cvfem method takes no steps");
}

bool
solver_keys_read(struct arena *arena, const struct settings *settings, const struct method *method,
                 const char *quadrature, struct solver_options *options, struct warnings *warnings,
                 molrad_error *error)
{
  const struct solver_settings *solver = &settings->solver;
  size_t index = 0;
  size_t correction = 0;
  const bool is_mesh = settings->shape->kind == SHAPE_MESH;
  if ((solver->method.given &&
       !setting_choose(&solver->method, method_name, NULL, &index, error)) ||
      !setting_choose(&solver->correction, names_in_array, correction_names, &correction, error))
    return false;
  *options = (struct solver_options){
      .method = method                 ? method
                : solver->method.given ? method_get(index)
                                       : &method_mol,
      .is_method_fixed = method || solver->method.given,
      .tolerance = solver->tolerance.number,
      .is_tolerance_given = solver->tolerance.given,
      .accuracy = solver->accuracy.number,
      .subdivisions = is_mesh ? (size_t)solver->subdivisions.number : 0,
      .is_subdivision_given = is_mesh && solver->subdivisions.given,
      .threads =
          size_min(solver->threads.given ? (size_t)solver->threads.number : threads_by_default(),
                   threads_allowed()),
      .correction = (enum correction)correction,
      .blame = {solver->method.origin, solver->scheme.origin, solver->correction.origin}};
  if (!quadrature)
    quadrature = solver->quadrature.text;
  if (!check_scheme(&solver->scheme, options->method, error) ||
      !read_simd(&solver->simd, &options->simd, warnings, error) ||
      (!is_mesh && !setting_ignored(&solver->subdivisions, warnings, error,
                                    "only a mesh is subdivided; a grid has geometry.points")))
    return false;
  if (options->method == &method_dtm)
    return read_dtm_keys(arena, settings, quadrature, options, warnings, error);
  return setting_ignored(&solver->correction, warnings, error, "only dtm reads it") &&
         setting_ignored(&solver->path_memory, warnings, error, "only dtm reads it") &&
         (options->method == &method_cvfem
              ? read_cvfem_keys(arena, solver, quadrature, options, warnings, error)
              : read_ordinates_keys(arena, settings, quadrature, options, error));
}

bool
solver_keys_read_flat(struct arena *arena, const struct settings *settings,
                      const struct geometry *flat, const struct method *method,
                      const char *quadrature, struct solver_options *options,
                      struct warnings *warnings, molrad_error *error)
{
  struct settings own = *settings;
  own.shape = flat->shape;
  own.mesh_file = NULL;
  own.geometry.radius.number = flat->high[0] - flat->low[0];
  own.geometry.length.number = flat->high[1] - flat->low[1];
  struct warnings repeated = {.arena = arena};
  if (solver_keys_read(arena, &own, method, quadrature, options, &repeated, error))
    return true;
  /* The solid mesh took these keys, so only the directions can be unfit. */
  own.solver.quadrature = (struct setting){.origin = settings->solver.quadrature.origin};
  return !error_is_out_of_memory(error) &&
         solver_keys_read(arena, &own, method, NULL, options, &repeated, error) &&
         setting_ignored(&settings->solver.quadrature, warnings, error,
                         "a wedge needs levels of equal polar angle, as in S8, S12 or PxA");
}
