#include "rays/scene.h"

#define ENDLESS 1e9 /* times the enclosure's size: where a ray parallel to all walls ends */

bool
scene_create(struct arena *arena, const struct settings *settings, const struct space *space,
             const struct gas *gas, struct scene *scene, molrad_error *error)
{
  struct warnings repeated = {.arena = arena};
  *scene = (struct scene){.space = space, .gas = gas, .uniform = true};
  struct state fixed;
  bool only_temperature_varies = true;
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    const bool varies = setting_varies(&settings->medium[q]);
    scene->uniform &= !varies;
    only_temperature_varies &= varies == (q == QUANTITY_TEMPERATURE);
    fixed.of[q] = settings->medium[q].number;
  }
  if (only_temperature_varies && gas_table_suits(gas) &&
      !(scene->table = gas_table_create(arena, gas, fixed, error)))
    return false;
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    scene->size = greater(scene->size, grid_length(space->grid, axis));
  return settings_copy_fields(arena, settings, &scene->settings, error) &&
         walls_create(arena, &scene->settings, &scene->walls, &repeated, error);
}

struct vector
scene_point(const struct grid *grid, const double *coordinates)
{
  if (grid->cylindrical)
    return (struct vector){{coordinates[0], 0.0, coordinates[1]}};
  return (struct vector){{coordinates[0], coordinates[1], coordinates[2]}};
}

/* Held inside the enclosure, which rounding can leave. */
static void
find_coordinates(const struct scene *scene, const struct vector *point, double *coordinates)
{
  const struct grid *grid = scene->space->grid;
  const double *p = point->of;
  const double cylindrical[MOST_AXES] = {grid->cylindrical ? sqrt(p[0] * p[0] + p[1] * p[1]) : 0.0,
                                         p[2]};
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    coordinates[axis] =
        clamp(grid->cylindrical ? cylindrical[axis] : p[axis], 0.0, grid_length(grid, axis));
}

/* The Cartesian axis of a straight coordinate. */
static size_t
cartesian_axis(const struct grid *grid, size_t axis)
{
  return grid->cylindrical ? 2 : axis;
}

struct hit
scene_hit(const struct scene *scene, const struct ray *ray)
{
  const struct grid *grid = scene->space->grid;
  const double *p = ray->origin.of;
  const double *d = ray->direction.of;
  struct hit hit = {ENDLESS * scene->size, 1};
  const double across = d[0] * d[0] + d[1] * d[1];
  if (grid->cylindrical && across > 0.0) {
    const double outward = p[0] * d[0] + p[1] * d[1];
    const double room = grid_length(grid, 0) * grid_length(grid, 0) - p[0] * p[0] - p[1] * p[1];
    hit.distance = (sqrt(outward * outward + across * greater(room, 0.0)) - outward) / across;
  }
  for (size_t axis = grid->cylindrical; axis < grid->axes; axis++) {
    const size_t k = cartesian_axis(grid, axis);
    const size_t side = 2 * axis + (d[k] > 0.0);
    const double distance = (grid_side_coordinate(grid, side) - p[k]) / d[k];
    if (d[k] != 0.0 && distance < hit.distance)
      hit = (struct hit){greater(distance, 0.0), side};
  }
  return hit;
}

double
scene_step(const struct scene *scene, const struct vector *direction, double parts)
{
  const struct grid *grid = scene->space->grid;
  const double *d = direction->of;
  double pace = 1.0 / (ENDLESS * scene->size);
  for (size_t axis = 0; axis < grid->axes; axis++) {
    const double speed = grid->cylindrical && axis == 0 ? 0.5 * sqrt(d[0] * d[0] + d[1] * d[1])
                                                        : fabs(d[cartesian_axis(grid, axis)]);
    pace = greater(pace, speed / grid_length(grid, axis));
  }
  return 1.0 / (pace * parts);
}

struct state
scene_state(struct scene *scene, const struct vector *point)
{
  double coordinates[MOST_AXES];
  struct state state;
  find_coordinates(scene, point, coordinates);
  for (size_t q = 0; q < QUANTITY_COUNT; q++) {
    const struct setting *setting = &scene->settings.medium[q];
    state.of[q] = setting->number;
    scene->failed =
        scene->failed ||
        (setting->source.at && !setting_at(setting, coordinates, &state.of[q], &scene->error));
  }
  return scene->failed ? (struct state){{[QUANTITY_PRESSURE] = ATMOSPHERE}} : state;
}

struct surface
scene_surface(struct scene *scene, size_t side, const struct vector *point)
{
  const struct grid *grid = scene->space->grid;
  double coordinates[MOST_AXES];
  find_coordinates(scene, point, coordinates);
  coordinates[side / 2] = grid_side_coordinate(grid, side);
  struct surface surface = {0};
  if (grid->cylindrical && side == 1) {
    const double radius = sqrt(point->of[0] * point->of[0] + point->of[1] * point->of[1]);
    surface.normal = (struct vector){{-point->of[0] / radius, -point->of[1] / radius, 0.0}};
  } else {
    surface.normal.of[cartesian_axis(grid, side / 2)] = side % 2 ? -1.0 : 1.0;
  }
  scene->failed = scene->failed ||
                  !(surface.wall = wall_at(&scene->walls, side, coordinates, &scene->error)) ||
                  !wall_state_at(surface.wall, coordinates, &surface.state, &scene->error);
  if (scene->failed)
    return (struct surface){scene->walls.of_side[side], {0.0, 1.0}, surface.normal};
  return surface;
}

struct gray_point
gray_point_at(const struct gas *gas, size_t index, const struct state *state,
              double source_temperature)
{
  struct gas_sample sample = {*state, source_temperature};
  struct gray_point point;
  gas_evaluate(&(struct gas_pack){gas, index, SIMD_NONE}, &sample, 1, &point.intensity,
               &point.absorption);
  point.intensity *= emissive_power(source_temperature) * M_1_PI;
  return point;
}

/* Made about the z axis, and then reflected in the plane that swaps that axis with the given one.
 */
struct vector
direction_about(const struct vector *axis, double cosine, double turn)
{
  const double *n = axis->of;
  const double sine = sqrt(greater(1.0 - cosine * cosine, 0.0));
  const double pole = -copysign(1.0, n[2]);
  const struct vector about_z = {
      {sine * cos(2.0 * M_PI * turn), sine * sin(2.0 * M_PI * turn), pole * cosine}};
  const double scale = 1.0 / sqrt(2.0 - 2.0 * pole * n[2]);
  return mirrored(&about_z, &(struct vector){{scale * n[0], scale * n[1], scale * (n[2] - pole)}});
}

struct vector
mirrored(const struct vector *direction, const struct vector *normal)
{
  const struct ray along_normal = {*direction, *normal};
  return ray_point(&along_normal, -2.0 * vector_dot(direction, normal));
}
