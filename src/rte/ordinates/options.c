/* The keys that only discrete ordinates read. */
#include "io/case/mesh_frame.h"
#include "rte/ordinates/ordinates.h"

const char *const stepping_names[] = {"accelerated", "classic", NULL};

/* Of an axisymmetric enclosure: its length over its radial extent. */
static double
slenderness(const struct settings *settings)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct mesh_file *file = settings->mesh_file;
  if (settings->shape->kind != SHAPE_MESH)
    return geometry->length.number / geometry->radius.number;
  double low[MAX_AXES], high[MAX_AXES];
  mesh_frame_bound_plane(file, low, high);
  const size_t along = (size_t)(*geometry->axis.text - 'x');
  double width = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    width = real_max(width, axis == along ? 0.0 : high[axis] - low[axis]);
  return (high[along] - low[along]) / width;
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

bool
ordinates_read_options(struct arena *arena, struct solver_options *options,
                       struct warnings *warnings, molrad_error *error)
{
  (void)warnings;
  const struct settings *settings = options->settings;
  size_t stepping = 0;
  size_t scheme = 0;
  if (!setting_choose(&settings->solver.stepping, names_in_array, stepping_names, &stepping,
                      error) ||
      !setting_choose(&settings->solver.scheme, scheme_name, NULL, &scheme, error))
    return false;
  options->stepping = (enum stepping)stepping;
  options->is_stepping_given = settings->solver.stepping.given;
  options->is_method_fixed = settings->solver.method.given || stepping == STEPPING_CLASSIC;
  options->scheme = scheme_get(scheme);
  options->placement = options->scheme->placement;
  options->order = options->scheme->order;
  return check_scheme(settings, options->scheme, error) &&
         read_quadrature(arena, settings, &options->quadrature, error);
}
