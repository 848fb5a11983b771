#include "io/case/instrument_keys.h"

#include <string.h>

#include "io/case/probe_keys.h"
#include "rte/rays/ray.h"

#define LONGEST_WAVELENGTH 1e-3 /* m: a bare number above it was meant in another unit */
#define WIDEST_DEFAULT_VIEW M_PI_2
#define WIDEST_VIEW (170.0 * M_PI / 180.0)

bool
probe_is_radiometer(const struct probe_settings *own)
{
  return own->normal.given || own->look_at.given || own->view_angle.given || own->band.given ||
         own->spectrum.given;
}

/* In 1/cm. The first end may leave its unit to the second. */
static bool
read_band(const struct setting *setting, double band[2], molrad_error *error)
{
  if (!setting->given)
    return true;
  bool is_sound = setting->count == 2;
  const struct unit *unit = NULL;
  for (size_t i = 2; is_sound && i--;) {
    double value = NAN;
    const char *rest = number_scan(setting->words[i], &value);
    rest = rest ? rest + strspn(rest, " ") : "?";
    unit = *rest                        ? unit_find(rest)
           : unit                       ? unit
           : value < LONGEST_WAVELENGTH ? unit_find("m")
                                        : NULL;
    is_sound = unit && value >= 0.0 &&
               (unit->dimension == DIMENSION_LENGTH || unit->dimension == DIMENSION_PER_LENGTH);
    if (is_sound)
      band[i] = unit->dimension == DIMENSION_LENGTH ? 0.01 / (unit_to_si(unit, value) + 0.0)
                                                    : 0.01 * unit_to_si(unit, value);
  }
  const double low = real_min(band[0], band[1]);
  band[1] = real_max(band[0], band[1]);
  band[0] = low;
  return (is_sound && band[0] < band[1]) ||
         setting_fail(setting, error,
                      "expected two different wavelengths or wavenumbers with their unit, such as "
                      "[4.2 um, 4.5 um] or [2200 1/cm, 2400 1/cm]");
}

static bool
read_direction(const struct setting *setting, const struct shape *shape, double *direction,
               molrad_error *error)
{
  memset(direction, 0, MAX_AXES * sizeof *direction);
  if (setting->count == shape->axes)
    memcpy(direction, setting->list, shape->axes * sizeof *direction);
  const double largest =
      real_max(fabs(direction[0]), real_max(fabs(direction[1]), fabs(direction[2])));
  for (size_t axis = 0; largest > 0.0 && axis < MAX_AXES; axis++)
    direction[axis] /= largest;
  if (largest > 0.0)
    return make_unit(direction) > 0.0;
  setting_error(setting, error, "expected a direction, with a component for each coordinate");
  shape_append_coordinates(shape, error);
  return false;
}

/* Without `normal`, it faces `look_at`, or else the default target. */
static bool
read_normal(const struct probe_settings *own, const struct shape *shape, double *target,
            struct probe *probe, molrad_error *error)
{
  if (own->normal.given && own->look_at.given)
    return setting_fail(&own->look_at, error, "give either this or normal");
  if (own->normal.given)
    return read_direction(&own->normal, shape, probe->normal, error);
  if (own->look_at.given && !probe_read_position(&own->look_at, shape, target, error))
    return false;
  for (size_t axis = 0; axis < shape->axes; axis++)
    probe->normal[axis] = target[axis] - probe->position[axis];
  return inner_product(probe->normal, probe->normal) > 0.0
             ? make_unit(probe->normal) > 0.0
             : setting_fail(&own->look_at, error, "expected another point than the sensor's own");
}

/* In rad. */
static bool
read_view_angle(const struct setting *setting, double *angle, struct warnings *warnings,
                molrad_error *error)
{
  const bool in_degrees = !strpbrk(setting->text, "dr°") && setting->number > 1.001 * M_PI;
  *angle = real_min(in_degrees ? setting->number * M_PI / 180.0 : setting->number, M_PI);
  if (setting->number > (in_degrees ? 180.0 : 1.001 * M_PI))
    return setting_fail(setting, error, "expected the cone's full angle, up to 180 deg");
  if (!in_degrees && strlen(setting->text) == 1)
    return add_warning(warnings, error,
                       "%s is read as %s rad, or %.0f deg; for degrees, write %s deg",
                       setting->origin.name, setting->text, *angle * 180.0 / M_PI, setting->text);
  return !in_degrees ||
         add_warning(warnings, error, "%s is too large for radians, and is read as %g deg",
                     setting->origin.name, setting->number);
}

bool
radiometer_keys_read(const struct problem *problem, const struct probe_settings *own,
                     struct probe *probe, struct warnings *warnings, molrad_error *error)
{
  static const char *const answers[] = {"false", "true", NULL};
  size_t answer = 0;
  double angle = 0.0;
  if (!own->look_at.given && !own->normal.given)
    return setting_fail(&own->normal, error,
                        "this key is required, or look_at: a view angle, a band or a spectrum "
                        "makes the probe a radiometer");
  if (!read_normal(own, problem->geometry->shape, (double[MAX_AXES]){0}, probe, error) ||
      !read_view_angle(&own->view_angle, &angle, warnings, error) ||
      !read_band(&own->band, probe->band, error) ||
      !setting_choose(&own->spectrum, names_in_array, answers, &answer, error))
    return false;
  probe->half_angle = 0.5 * angle;
  probe->has_spectrum = answer;
  return setting_ignored(&own->wall, warnings, error, "a radiometer needs none");
}

/* Leaves `right` and `up` as unit vectors. */
static bool
turn_upright(const struct probe_settings *own, const struct shape *shape, struct camera *camera,
             molrad_error *error)
{
  const struct vector view = vector_at(shape->axisymmetric, camera->sensor.normal);
  struct vector up =
      fabs(view.of[2]) < 0.99 ? (struct vector){{0.0, 0.0, 1.0}} : (struct vector){{0.0, 1.0, 0.0}};
  double given[MAX_AXES];
  if (own->up.given && !read_direction(&own->up, shape, given, error))
    return false;
  if (own->up.given)
    up = vector_at(shape->axisymmetric, given);
  cross_product(view.of, up.of, camera->right);
  if (!(make_unit(camera->right) > 1e-6))
    return setting_fail(&own->up, error, "it lies along the direction of the view");
  cross_product(camera->right, view.of, camera->up);
  return true;
}

/* rad: the angle across an image that holds the corners of the enclosure's bounds. */
static double
framing_angle(const struct geometry *geometry, const struct camera *camera)
{
  const bool is_round = geometry->shape->axisymmetric;
  const struct vector origin = vector_at(is_round, camera->sensor.position);
  const struct vector view = vector_at(is_round, camera->sensor.normal);
  struct vector ends[] = {vector_at(is_round, geometry->low), vector_at(is_round, geometry->high)};
  for (size_t axis = 0; is_round && axis < 2; axis++) {
    ends[0].of[axis] = -geometry->high[0];
    ends[1].of[axis] = geometry->high[0];
  }
  double angle = 0.0;
  for (size_t corner = 0; corner < MAX_CORNERS; corner++) {
    double offset[MAX_AXES];
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      offset[axis] = ends[bit_of(corner, axis)].of[axis] - origin.of[axis];
    const double aside = real_max(fabs(inner_product(offset, camera->right)),
                                  fabs(inner_product(offset, camera->up)) *
                                      (double)camera->pixels[0] / (double)camera->pixels[1]);
    angle = real_max(angle, 2.0 * atan2(aside, inner_product(offset, view.of)));
  }
  return angle > 0.0 ? real_min(angle, WIDEST_DEFAULT_VIEW) : WIDEST_DEFAULT_VIEW;
}

static bool
read_camera(const struct problem *problem, const struct probe_settings *own, struct camera *camera,
            struct warnings *warnings, molrad_error *error)
{
  const struct geometry *geometry = problem->geometry;
  struct probe *sensor = &camera->sensor;
  double middle[MAX_AXES] = {0};
  for (size_t axis = geometry->shape->axisymmetric; axis < geometry->shape->axes; axis++)
    middle[axis] = 0.5 * (geometry->low[axis] + geometry->high[axis]);
  if (own->pixels.count < 1 || own->pixels.count > 2)
    return setting_fail(&own->pixels, error,
                        "expected the pixels across and down, such as [64, 48]");
  *camera = (struct camera){
      .sensor.name = own->self.text,
      .pixels = {(size_t)own->pixels.list[0], (size_t)own->pixels.list[own->pixels.count - 1]}};
  if (!probe_read_position(&own->at, geometry->shape, sensor->position, error) ||
      !read_normal(own, geometry->shape, middle, sensor, error) ||
      !read_band(&own->band, sensor->band, error) ||
      !turn_upright(own, geometry->shape, camera, error) ||
      !probe_place_sensor(problem, &own->at, sensor, error))
    return false;
  double angle = framing_angle(geometry, camera);
  if (own->view_angle.given && !read_view_angle(&own->view_angle, &angle, warnings, error))
    return false;
  if (angle > WIDEST_VIEW * (1.0 + 1e-9))
    return setting_fail(&own->view_angle, error, "a flat image spans at most 170 deg");
  const double half_width = tan(0.5 * angle);
  const double half_height = half_width * (double)camera->pixels[1] / (double)camera->pixels[0];
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    camera->right[axis] *= half_width;
    camera->up[axis] *= half_height;
  }
  sensor->half_angle = atan(hypot(half_width, half_height));
  return true;
}

bool
camera_keys_read(struct arena *arena, const struct settings *settings, struct problem *problem,
                 struct warnings *warnings, molrad_error *error)
{
  problem->camera_count = settings->camera_count;
  problem->cameras = arena_alloc(arena, settings->camera_count, sizeof *problem->cameras, error);
  for (size_t i = 0; problem->cameras && i < settings->camera_count; i++)
    if (!read_camera(problem, &settings->cameras[i], &problem->cameras[i], warnings, error))
      return false;
  return problem->cameras != NULL;
}
