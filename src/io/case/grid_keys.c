#include "io/case/grid_keys.h"

#include <string.h>

#include "base/memory.h"
#include "base/size_limits.h"
#include "problem/space.h"

#define END_ROUNDING 1e-6    /* of the length: how far a typed grid may miss the enclosure's ends */
#define NARROWEST_CELL 1e-12 /* of the length */
/* What the fields and the results take, whatever the method. */
#define BYTES_PER_VERTEX 200.0

static bool
read_lengths(const struct settings *settings, double *lengths, molrad_error *error)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct shape *shape = settings->shape;
  if (shape->kind == SHAPE_BOX) {
    if (!setting_require(&geometry->size, error))
      return false;
    if (geometry->size.count != shape->axes)
      return setting_fail(&geometry->size, error, "expected 2 or 3 lengths, not %zu",
                          geometry->size.count);
    if (shape->axes == 2 && geometry->grid_z.given)
      return setting_fail(&geometry->grid_z, error, "a box with two lengths has no grid along z");
    memcpy(lengths, geometry->size.list, shape->axes * sizeof *lengths);
    return true;
  }
  lengths[0] = geometry->radius.number;
  lengths[shape->axes - 1] = geometry->length.number;
  return (shape->kind == SHAPE_SLAB || setting_require(&geometry->radius, error)) &&
         setting_require(&geometry->length, error);
}

static bool
check_one_per_axis(const struct setting *setting, const struct shape *shape, molrad_error *error)
{
  if (!setting->given || setting->count == 1 || setting->count == shape->axes)
    return true;
  setting_error(setting, error, "there are %zu values; expected one for each coordinate",
                setting->count);
  shape_append_coordinates(shape, error);
  return false;
}

static double
value_for_axis(const struct setting *setting, size_t axis, double fallback)
{
  return setting->given ? setting->list[setting->count > 1 ? axis : 0] : fallback;
}

static const struct setting *
own_grid(const struct settings *settings, size_t axis)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const char name = settings->shape->coordinates[axis][0];
  return name == 'x'   ? &geometry->grid_x
         : name == 'y' ? &geometry->grid_y
         : name == 'z' ? &geometry->grid_z
                       : &geometry->grid_r;
}

static bool
check_own_points(const struct setting *own, double length, molrad_error *error)
{
  if (own->count < 2)
    return setting_fail(own, error, "expected at least the two ends, 0 and %g m", length);
  if (fabs(own->list[0]) > END_ROUNDING * length ||
      fabs(own->list[own->count - 1] - length) > END_ROUNDING * length)
    return setting_fail(own, error, "the points run from %g to %g m; expected 0 to %g m",
                        own->list[0], own->list[own->count - 1], length);
  for (size_t i = 1; i < own->count; i++)
    if ((i + 1 < own->count ? own->list[i] : length) - (i > 1 ? own->list[i - 1] : 0.0) <
        NARROWEST_CELL * length)
      return setting_fail(own, error, "the points must rise, but %g m follows %g m", own->list[i],
                          own->list[i - 1]);
  return true;
}

bool
grid_keys_read(const struct settings *settings, struct grid_axis axes[MAX_AXES],
               struct warnings *warnings, molrad_error *error)
{
  const struct geometry_settings *geometry = &settings->geometry;
  const struct shape *shape = settings->shape;
  double lengths[MAX_AXES] = {0};
  if (!read_lengths(settings, lengths, error) ||
      !check_one_per_axis(&geometry->points, shape, error) ||
      !check_one_per_axis(&geometry->grading, shape, error))
    return false;
  bool all_own = true;
  bool any_automatic = false;
  for (size_t axis = 0; axis < size_min(shape->axes, MAX_AXES); axis++) {
    const struct setting *own = own_grid(settings, axis);
    const struct grid_axis usual = grid_default_axis(shape->axes, lengths, axis);
    if (own->given && !check_own_points(own, lengths[axis], error))
      return false;
    all_own &= own->given;
    const double points = value_for_axis(&geometry->points, axis, (double)usual.points);
    const double grading =
        value_for_axis(&geometry->grading, axis, geometry->points.given ? 1.0 : usual.grading);
    axes[axis] = (struct grid_axis){
        lengths[axis], own->given ? own->count : (size_t)points, own->given ? 1.0 : grading,
        own->list, !own->given && !geometry->points.given && !geometry->grading.given};
    any_automatic |= axes[axis].is_automatic;
  }
  if (!any_automatic &&
      !setting_ignored(&geometry->grid_scale, warnings, error, "the case sets its own grid"))
    return false;
  return !all_own ||
         (setting_ignored(&geometry->points, warnings, error, "geometry.grid gives every point") &&
          setting_ignored(&geometry->grading, warnings, error, "geometry.grid gives every point"));
}

/* Creating the geometry touches its arrays, so this one check cannot wait for the arenas' count. */
static bool
check_fits(const struct setting *points, const struct grid *grid, molrad_error *error)
{
  if (grid->vertex_count > MAX_GRID_POINTS)
    return setting_fail(points, error, "the grid has %zu points; the limit is %d",
                        grid->vertex_count, MAX_GRID_POINTS);
  const size_t face_bytes =
      sizeof(struct wall_face) + two_to(grid->axes - 1) * sizeof(struct wall_corner);
  double needed = BYTES_PER_VERTEX * (double)grid->vertex_count;
  for (size_t axis = 0; axis < grid->axes; axis++) /* two sides, and a quarter more for patches */
    needed += 2.5 * (double)grid->cell_count / (double)grid_cells(grid, axis) * (double)face_bytes;
  const double available = memory_available();
  return needed <= available ||
         setting_fail(points, error,
                      "this grid needs over %.3g GB of memory, and %.3g GB are available; lower it",
                      needed / 1e9, available / 1e9);
}

const struct geometry *
grid_keys_build(struct arena *arena, const struct settings *settings, const struct grid_axis *axes,
                const struct walls *walls, molrad_error *error)
{
  bool graded[MAX_SIDES] = {0};
  for (size_t side = 0; side < walls->side_count; side++)
    graded[side] = side_is_surface(walls, side);
  const struct grid *grid = grid_create(arena, settings->shape, axes, graded, error);
  return grid && check_fits(&settings->geometry.points, grid, error)
             ? geometry_of_grid(arena, settings->shape, grid, error)
             : NULL;
}
