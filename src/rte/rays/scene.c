#include "rte/rays/scene.h"

static void
measure(struct scene *scene)
{
  const struct geometry *geometry = scene->space->geometry;
  scene->axes = geometry->shape->axes;
  scene->axisymmetric = geometry->shape->axisymmetric;
  scene->length = scene->narrowest = geometry_length(geometry);
  for (size_t axis = 0; axis < scene->axes; axis++)
    scene->narrowest = real_min(scene->narrowest, geometry->high[axis] - geometry->low[axis]);
}

bool
scene_prepare(struct arena *arena, const struct problem *problem, struct scene *scene,
              molrad_error *error)
{
  const struct space *space = scene->space;
  const struct field *scattering = &problem->medium[QUANTITY_SCATTERING];
  measure(scene);
  if (!(scene->flames = flame_map_create(arena, space, scene->medium, scene->narrowest, error)))
    return false;
  scene->scatters = problem_may_scatter(problem);
  if (field_varies(scattering) &&
      !(scene->majorants = majorants_create(arena, scattering, space, scene->medium, error)))
    return false;
  return (!space->geometry->mesh ||
          (scene->boundary = mesh_boundary_create(arena, space->geometry->mesh,
                                                  space->geometry->search, error))) &&
         (scene->solved_walls = solved_walls_create(arena, space, error));
}

bool
scene_build(struct arena *arena, const struct problem *problem, struct scene *scene,
            molrad_error *error)
{
  const struct gas *gas = scene->gas;
  scene->uniform = true;
  struct state fixed = {0};
  bool only_temperature_varies = true;
  for (size_t q = 0; q < QUANTITY_SCATTERING; q++) {
    const bool varies = field_varies(&problem->medium[q]) ||
                        (q == QUANTITY_TEMPERATURE && scene->medium->temperature_is_solved);
    scene->uniform &= !varies;
    only_temperature_varies &= varies == (q == QUANTITY_TEMPERATURE);
    fixed.of[q] = problem->medium[q].value;
  }
  if (only_temperature_varies && gas_table_suits(gas) &&
      !(scene->table = gas_table_create(arena, gas, fixed, error)))
    return false;
  return problem_copy(arena, problem, &scene->problem, error);
}

struct vector
scene_origin(const struct scene *scene, const double *coordinates)
{
  return scene->boundary ? mesh_ray_origin(scene->boundary, coordinates)
                         : vector_at(scene->axisymmetric, coordinates);
}

struct hit
scene_wall_point(const struct scene *scene, size_t side, const double *coordinates)
{
  const struct vector point = vector_at(scene->axisymmetric, coordinates);
  return scene->boundary ? mesh_wall_point(scene->boundary, side, coordinates)
                         : grid_wall_point(scene->space->geometry->grid, side, &point);
}

struct hit
scene_hit(const struct scene *scene, const struct ray *ray, double max_distance)
{
  return scene->boundary ? mesh_boundary_hit(scene->boundary, ray, max_distance)
                         : grid_boundary_hit(scene->space->geometry->grid, ray,
                                             ENDLESS * scene->length, max_distance);
}

double
scene_step(const struct scene *scene, const struct vector *direction, double parts)
{
  const struct geometry *geometry = scene->space->geometry;
  double pace = 1.0 / (ENDLESS * scene->length);
  for (size_t axis = 0; axis < scene->axes; axis++) {
    const double speed = !scene->axisymmetric ? fabs(direction->of[axis])
                         : axis == 0          ? 0.5 * vector_radius(direction)
                                              : fabs(direction->of[2]);
    pace = real_max(pace, speed / (geometry->high[axis] - geometry->low[axis]));
  }
  return 1.0 / (pace * parts);
}

/* Clamped to the bounds, which rounding can leave. */
static void
find_coordinates(const struct scene *scene, const struct vector *point, double *coordinates)
{
  const double about_axis[MAX_AXES] = {scene->axisymmetric ? vector_radius(point) : 0.0,
                                       point->of[2]};
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    coordinates[axis] =
        clamp(scene->axisymmetric ? about_axis[axis] : point->of[axis],
              scene->space->geometry->low[axis], scene->space->geometry->high[axis]);
}

static double
medium_at(struct scene *scene, enum quantity quantity, const double *coordinates)
{
  const struct field *field = &scene->problem.medium[quantity];
  double value = field->value;
  scene->failed =
      scene->failed || (field->source.at && !field_at(field, coordinates, &value, &scene->error));
  return value;
}

double
scene_majorant(const struct scene *scene, const struct vector *point)
{
  double coordinates[MAX_AXES];
  find_coordinates(scene, point, coordinates);
  return majorant_at(scene->majorants, coordinates);
}

double
scene_field(struct scene *scene, enum quantity quantity, const struct vector *point)
{
  double coordinates[MAX_AXES] = {0};
  if (scene->problem.medium[quantity].source.at)
    find_coordinates(scene, point, coordinates);
  const double value = medium_at(scene, quantity, coordinates);
  return scene->failed ? 0.0 : value;
}

/* T⁴ is interpolated, as the solver's emission is. */
static double
solved_temperature(const struct scene *scene, const double *coordinates)
{
  const struct stencil stencil = geometry_stencil(scene->space->geometry, coordinates);
  double sum = 0.0;
  for (size_t i = 0; i < stencil.count; i++) {
    const double t = medium_state(scene->medium, stencil.index[i])->of[QUANTITY_TEMPERATURE];
    sum += stencil.weight[i] * (t * t) * (t * t);
  }
  return sqrt(sqrt(real_max(sum, 0.0)));
}

struct state
scene_state(struct scene *scene, const struct vector *point)
{
  double coordinates[MAX_AXES];
  struct state state = {0};
  find_coordinates(scene, point, coordinates);
  for (enum quantity q = 0; q < QUANTITY_SCATTERING; q++)
    state.of[q] = q == QUANTITY_TEMPERATURE && scene->medium->temperature_is_solved
                      ? solved_temperature(scene, coordinates)
                      : medium_at(scene, q, coordinates);
  return scene->failed ? (struct state){{[QUANTITY_PRESSURE] = ATMOSPHERE}} : state;
}

struct surface
scene_surface(struct scene *scene, const struct hit *hit)
{
  struct surface surface = {0};
  scene->failed =
      scene->failed ||
      !(surface.wall = wall_on_face(&scene->problem.walls, hit->side, hit->boundary_face,
                                    hit->coordinates, &scene->error)) ||
      !wall_state_at(surface.wall, hit->coordinates, &surface.state, &scene->error);
  if (scene->failed)
    return (struct surface){scene->problem.walls.of_side[hit->side], {0.0, 1.0}};
  const size_t index = (size_t)(surface.wall - scene->problem.walls.list);
  if (scene->space->walls->list[index].temperature_is_solved)
    surface.state.temperature =
        solved_wall_temperature(scene->solved_walls, index, hit->coordinates);
  return surface;
}

struct hit
scene_partner_point(const struct scene *scene, const struct wall *wall, const struct hit *hit)
{
  const size_t side = scene->problem.walls.list[wall->partner].side;
  if (scene->boundary)
    return mesh_partner_point(scene->boundary, hit, &wall->motion, side);
  struct vector point;
  motion_move(&wall->motion, hit->normal.origin.of, point.of);
  return grid_wall_point(scene->space->geometry->grid, side, &point);
}

/* Where the partner's faces are tilted a little otherwise, a grazing ray may have to be mirrored
 * into the gas. */
struct ray
scene_continue_ray(const struct scene *scene, const struct wall *wall, const struct hit *hit,
                   const struct vector *direction)
{
  if (wall->type == WALL_SYMMETRY)
    return (struct ray){hit->normal.origin, reflect_specularly(direction, &hit->normal.direction)};
  const struct ray normal = scene_partner_point(scene, wall, hit).normal;
  struct ray ray = {.origin = normal.origin};
  motion_turn(&wall->motion, direction->of, ray.direction.of);
  if (inner_product(ray.direction.of, normal.direction.of) < 0.0)
    ray.direction = reflect_specularly(&ray.direction, &normal.direction);
  return ray;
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
