#include "rte/rays/scene.h"

#include "problem/smooth_normals.h"
#include "rte/rays/wall_sources.h"
#include "spectral/own_emission.h"

#define MIRROR_MARGIN                                                                              \
  1e-4 /* of a thin prism's thickness: how far a flat ray keeps from its ends                      \
        */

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
  measure(scene);
  scene->scatters = problem_may_scatter(problem);
  scene->scattering_varies = field_varies(&problem->medium[QUANTITY_SCATTERING]);
  for (size_t kind = 0; kind < MAX_PARTICLE_KINDS; kind++)
    scene->scattering_varies |= field_varies(&problem->medium[particle_amount(kind)]);
  scene->redirects = scene->scatters || space_reflecting_wall(space);
  scene->ambient = ambient_temperature(space);
  if (!mirrors_find(arena, space, &scene->mirrors, error) ||
      !(scene->bounds = medium_bounds_create(arena, problem, space, scene->medium, error)))
    return false;
  const struct block_request request = {space->geometry, scene->bounds, problem->medium,
                                        emissive_power(scene->ambient), scene->mirrors.thin_axis};
  if (!(scene->blocks = blocks_create(arena, &request, error)))
    return false;
  return (!space->geometry->mesh ||
          (scene->boundary = mesh_boundary_create(arena, space->geometry->mesh,
                                                  space->geometry->search, error))) &&
         (scene->solved_walls = solved_walls_create(arena, space, error));
}

/* Steps through the quantities, past those of scattering. */
static enum quantity
next_of_emission(enum quantity quantity)
{
  return quantity + 1 == QUANTITY_SCATTERING ? QUANTITY_ASYMMETRY + 1 : quantity + 1;
}

bool
scene_build(struct arena *arena, const struct problem *problem, struct scene *scene,
            molrad_error *error)
{
  const struct gas *gas = scene->gas;
  scene->uniform = true;
  bool only_temperature_varies = !has_several_temperatures(&scene->medium->max);
  for (enum quantity q = 0; q < QUANTITY_COUNT; q = next_of_emission(q)) {
    const bool varies = field_varies(&problem->medium[q]) ||
                        (q == QUANTITY_TEMPERATURE && scene->medium->temperature_is_solved);
    scene->uniform &= !varies;
    only_temperature_varies &= varies == (q == QUANTITY_TEMPERATURE);
    scene->fixed.of[q] = problem->medium[q].value;
  }
  if (only_temperature_varies && gas_table_suits(gas) &&
      !(scene->table = gas_table_create(arena, gas, scene->fixed, error)))
    return false;
  scene->absorption_bounds =
      absorption_bounds_create(arena, gas, &scene->blocks->list[0].range, error);
  return scene->absorption_bounds && problem_copy(arena, problem, &scene->problem, error);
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

static struct hit
first_hit(const struct scene *scene, const struct ray *ray, double max_distance)
{
  return scene->boundary ? mesh_boundary_hit(scene->boundary, ray, max_distance)
                         : grid_boundary_hit(scene->space->geometry->grid, ray,
                                             ENDLESS * scene->length, max_distance);
}

/* A coordinate across a thin prism, from any of its images back into the enclosure. */
static double
folded(const struct scene *scene, double coordinate)
{
  const double low = scene->space->geometry->low[scene->mirrors.thin_axis];
  const double thickness = scene->space->geometry->high[scene->mirrors.thin_axis] - low;
  const double turns = (coordinate - low) / thickness;
  return low + thickness * (scene->mirrors.is_thin_periodic
                                ? turns - floor(turns)
                                : fabs(turns - 2.0 * rint(0.5 * turns)));
}

/* The images of a thin prism make an endless one, whose walls the ray's projection finds. A mesh
 * may have other faces at the height where it arrives. */
static struct hit
hit_in_prism(const struct scene *scene, const struct ray *ray, double max_distance)
{
  const size_t axis = scene->mirrors.thin_axis;
  const size_t k = scene_cartesian_axis(scene, axis);
  const double low = scene->space->geometry->low[axis];
  const double high = scene->space->geometry->high[axis];
  struct ray flat = *ray;
  flat.origin.of[k] = 0.5 * (low + high);
  flat.direction.of[k] = 0.0;
  flat.direction.of[k == 0] += 1.0 / ENDLESS; /* so that it has a direction */
  const double speed = sqrt(inner_product(flat.direction.of, flat.direction.of));
  for (size_t i = 0; i < 3; i++)
    flat.direction.of[i] /= speed;
  struct hit hit = first_hit(scene, &flat, speed * max_distance);
  if (hit.distance > speed * max_distance)
    return (struct hit){.distance = HUGE_VAL};
  const double distance = real_min(hit.distance / speed, max_distance);
  const double height = ray_point(ray, distance).of[k];
  if (scene->boundary) {
    const double margin = MIRROR_MARGIN * (high - low);
    flat.origin.of[k] = clamp(folded(scene, height), low + margin, high - margin);
    hit = first_hit(scene, &flat, HUGE_VAL);
  }
  hit.distance = distance;
  hit.coordinates[axis] = folded(scene, height);
  hit.normal.origin.of[k] = height;
  return hit;
}

struct hit
scene_hit(const struct scene *scene, const struct ray *ray, double max_distance)
{
  return (scene->mirrors.thin_axis < MAX_AXES ? hit_in_prism : first_hit)(scene, ray, max_distance);
}

struct hit
scene_entry(const struct scene *scene, const struct ray *ray)
{
  return scene->boundary ? mesh_boundary_entry(scene->boundary, ray)
                         : grid_boundary_entry(scene->space->geometry->grid, ray);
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
    if (axis != scene->mirrors.thin_axis)
      pace = real_max(pace, speed / (geometry->high[axis] - geometry->low[axis]));
  }
  return 1.0 / (pace * parts);
}

/* Clamped to the bounds, which rounding can leave. */
void
scene_coordinates(const struct scene *scene, const struct vector *point, double *coordinates)
{
  const double about_axis[MAX_AXES] = {scene->axisymmetric ? vector_radius(point) : 0.0,
                                       point->of[2]};
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const double coordinate = scene->axisymmetric ? about_axis[axis] : point->of[axis];
    coordinates[axis] =
        clamp(axis == scene->mirrors.thin_axis ? folded(scene, coordinate) : coordinate,
              scene->space->geometry->low[axis], scene->space->geometry->high[axis]);
  }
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

/* A point among the geometry's cells. It is found once, for all the fields that need it. */
struct place_in_cells {
  size_t cell;
  struct stencil stencil; /* over the vertices; empty until it is found */
};

static void
find_place(const struct scene *scene, const double *coordinates, struct place_in_cells *place)
{
  const struct geometry *geometry = scene->space->geometry;
  if (place->stencil.count)
    return;
  if (!geometry->mesh) {
    *place = (struct place_in_cells){find_cell(geometry, coordinates),
                                     geometry_stencil(geometry, coordinates)};
    return;
  }
  const struct mesh_point point = mesh_find_in_gas(geometry->search, coordinates);
  place->cell = point.index;
  place->stencil = (struct stencil){.count = point.count};
  for (size_t i = 0; i < point.count; i++) {
    place->stencil.index[i] = cell_corners(&geometry->mesh->cells, point.index)[point.corners[i]];
    place->stencil.weight[i] = point.weights[i];
  }
}

/* T⁴ is interpolated, as the solver's emission is. */
static double
solved_temperature(const struct scene *scene, const struct place_in_cells *place)
{
  if (scene->space->in_cells)
    return medium_state(scene->medium, place->cell)->of[QUANTITY_TEMPERATURE];
  const struct stencil *stencil = &place->stencil;
  double sum = 0.0;
  for (size_t i = 0; i < stencil->count; i++) {
    const double t = medium_state(scene->medium, stencil->index[i])->of[QUANTITY_TEMPERATURE];
    sum += stencil->weight[i] * (t * t) * (t * t);
  }
  return sqrt(sqrt(real_max(sum, 0.0)));
}

/* Summing differences keeps a constant exact. */
static double
value_at_place(const struct field_source *source, const struct place_in_cells *place)
{
  if (source->in_cells)
    return source->in_cells[place->cell];
  const double first = source->at_vertices[place->stencil.index[0]];
  double value = first;
  for (size_t i = 1; i < place->stencil.count; i++)
    value += place->stencil.weight[i] * (source->at_vertices[place->stencil.index[i]] - first);
  return value;
}

double
scene_field(struct scene *scene, enum quantity quantity, const struct vector *point)
{
  const struct field *field = &scene->problem.medium[quantity];
  double coordinates[MAX_AXES] = {0};
  if (field_varies(field))
    scene_coordinates(scene, point, coordinates);
  if (field_varies(field) && !field->source.at) {
    struct place_in_cells place = {0};
    find_place(scene, coordinates, &place);
    return clamp(value_at_place(&field->source, &place), field->limits->min, field->limits->max);
  }
  const double value = medium_at(scene, quantity, coordinates);
  return scene->failed ? 0.0 : value;
}

struct state
scene_state(struct scene *scene, const struct vector *point)
{
  if (scene->uniform)
    return scene->fixed;
  double coordinates[MAX_AXES];
  struct state state = scene->fixed;
  struct place_in_cells place;
  place.stencil.count = 0;
  scene_coordinates(scene, point, coordinates);
  const size_t end = particle_amount(scene->problem.gas.materials.particle_kinds);
  for (enum quantity q = 0; q < end; q = next_of_emission(q)) {
    const struct field_source *source = &scene->problem.medium[q].source;
    const bool is_solved = q == QUANTITY_TEMPERATURE && scene->medium->temperature_is_solved;
    if (is_solved || source->in_cells || source->at_vertices) {
      find_place(scene, coordinates, &place);
      state.of[q] = is_solved ? solved_temperature(scene, &place)
                              : real_max(value_at_place(source, &place),
                                         q == QUANTITY_EXTRA_EMISSION ? -HUGE_VAL : 0.0);
    } else if (source->at) {
      state.of[q] = medium_at(scene, q, coordinates);
    }
  }
  return scene->failed ? (struct state){{[QUANTITY_PRESSURE] = ATMOSPHERE}} : state;
}

struct surface
scene_surface(struct scene *scene, const struct hit *hit)
{
  struct surface surface = {0};
  const struct wall_place place = {scene->problem.geometry, hit->boundary_face, hit->coordinates,
                                   hit->coordinates};
  scene->failed =
      scene->failed ||
      !(surface.wall = wall_on_face(&scene->problem.walls, hit->side, hit->boundary_face,
                                    hit->coordinates, &scene->error)) ||
      !wall_state_on_face(surface.wall, &place, &surface.state, &scene->error);
  if (scene->failed)
    return (struct surface){scene->problem.walls.of_side[hit->side], {0.0, 1.0}};
  const size_t index = (size_t)(surface.wall - scene->problem.walls.list);
  solved_walls_apply(scene->solved_walls, index, hit->coordinates, &surface.state);
  if (scene->space->walls->list[index].temperature_is_solved)
    (void)wall_follow_temperature(surface.wall, hit->coordinates, &surface.state, NULL);
  return surface;
}

/* A grazing ray that the smooth wall would send into its facet takes the facet's normal. */
struct vector
scene_mirror(const struct scene *scene, const struct hit *hit, const struct vector *direction)
{
  if (scene->space->smooth_normals) {
    struct vector normal;
    smooth_normal_at(scene->space, hit->boundary_face, hit->coordinates, normal.of);
    if (scene->axisymmetric) {
      const double *at = hit->normal.origin.of;
      const double outward = normal.of[0] / (vector_radius(&hit->normal.origin) + 1e-300);
      normal = (struct vector){{outward * at[0], outward * at[1], normal.of[1]}};
    }
    const struct vector image = reflect_specularly(direction, &normal);
    if (inner_product(image.of, hit->normal.direction.of) > 0.0)
      return image;
  }
  return reflect_specularly(direction, &hit->normal.direction);
}

bool
scene_pass_baffle(const struct scene *scene, const struct hit *hit, struct hit *beyond)
{
  const size_t *faces = scene->space->faces_beyond;
  if (!faces || faces[hit->boundary_face] == NO_FACE_BEYOND)
    return false;
  *beyond = mesh_boundary_face_point(scene->boundary, faces[hit->boundary_face], hit->coordinates);
  const double *normal = hit->normal.direction.of;
  const double *from = hit->normal.origin.of;
  double *to = beyond->normal.origin.of;
  if (scene->axisymmetric) { /* it keeps its azimuth */
    const double scale = vector_radius(&beyond->normal.origin) / vector_radius(&hit->normal.origin);
    to[0] = scale * from[0];
    to[1] = scale * from[1];
  }
  beyond->normal.direction = (struct vector){{-normal[0], -normal[1], -normal[2]}};
  return true;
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

struct gray_point
gray_point_of_gas(const struct gas *gas, size_t index, const struct state *state)
{
  struct gray_point point;
  gas_evaluate_own(&(struct gas_pack){gas, index, SIMD_NONE}, &(struct gas_sample){.state = *state},
                   1, &point.intensity, &point.absorption);
  return point;
}
