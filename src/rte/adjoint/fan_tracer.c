#include "rte/adjoint/fan_tracer.h"

#include <string.h>

#define SAME_IMAGE 1e-5 /* of a direction, or of the enclosure's length */

enum { RAY_CAPACITY = 4096, POINTS_IN_BLOCK = 1 << 16 };

static void
place_track(struct track *track, const struct hit *start, bool is_on_wall)
{
  const struct geometry *geometry = track->geometry->space->geometry;
  memcpy(track->position, start->coordinates, sizeof track->position);
  for (size_t axis = 0; geometry->grid && axis < size_min(geometry->grid->axes, MAX_AXES); axis++)
    track->at[axis] = grid_locate(geometry->grid, axis, start->coordinates[axis]);
  if (geometry->mesh)
    track->cell = is_on_wall ? geometry->mesh->boundary_faces[start->boundary_face].cell
                             : find_cell(geometry, start->coordinates);
}

/* A radiometer on a baffle belongs to the gas that it faces. */
static void
find_start(struct fan_tracer *job, const struct viewpoint *viewpoint)
{
  const struct scene *scene = &job->scene;
  const bool is_on_wall = viewpoint->kind == VIEW_FROM_WALL;
  struct hit start = {.normal.direction = {{0.0, 0.0, 1.0}}};
  if (is_on_wall) {
    start = scene_wall_point(scene, viewpoint->side, viewpoint->position);
  } else {
    if (viewpoint->kind == VIEW_OF_RADIOMETER)
      memcpy(start.normal.direction.of, viewpoint->axis, sizeof viewpoint->axis);
    const struct ray ahead = {vector_at(scene->axisymmetric, viewpoint->position),
                              start.normal.direction};
    double position[MAX_AXES];
    ray_coordinates(&ahead, scene->axisymmetric, 1e-9 * scene->length, position);
    memset(position + scene->axes, 0, (MAX_AXES - scene->axes) * sizeof *position);
    (void)geometry_snap_inside(scene->space->geometry, position);
    start.normal.origin = scene_origin(scene, position);
    ray_coordinates(&start.normal, scene->axisymmetric, 0.0, start.coordinates);
  }
  job->axis = start.normal;
  job->is_flux = viewpoint->kind != VIEW_FROM_GAS;
  job->least_cosine = viewpoint->kind == VIEW_OF_RADIOMETER ? cos(viewpoint->half_angle) : 0.0;
  job->images[job->image_count++] = (struct probe_image){
      start.normal.origin, {{{1.0, 0.0, 0.0}}, {{0.0, 1.0, 0.0}}, {{0.0, 0.0, 1.0}}}};
  job->start = (struct track){.geometry = &job->fan->geometry};
  place_track(&job->start, &start, is_on_wall);
  double inside[MAX_AXES];
  ray_coordinates(&start.normal, scene->axisymmetric, 0.0, inside);
  job->fan->origin = geometry_stencil(scene->space->geometry, inside);
}

static void
find_nodes(const struct fan_tracer *job, const struct wall_face *face, struct fan_ray *ray)
{
  const struct wall_corner *corners = job->scene.space->corners + face->first_corner;
  for (size_t i = 0; i < COUNT_OF(ray->nodes); i++) {
    const size_t vertex = fan_vertex(job->fan, &ray->points[ray->count - 1], i);
    size_t corner = face->corner_count - 1;
    while (corner && corners[corner].vertex != vertex)
      corner--;
    ray->nodes[i] = corners[corner].node;
  }
}

double
image_aim(const struct probe_image *image, const struct vector *point, struct vector *direction)
{
  const struct vector offset = ray_point(&(struct ray){*point, image->origin}, -1.0);
  for (size_t k = 0; k < 3; k++)
    direction->of[k] = inner_product(image->frame[k].of, offset.of);
  return make_unit(direction->of);
}

struct vector
image_turn(const struct probe_image *image, const struct vector *direction)
{
  struct vector turned = {0};
  for (size_t k = 0; k < 3; k++)
    turned = ray_point(&(struct ray){turned, image->frame[k]}, direction->of[k]);
  return turned;
}

static bool
are_near(const struct vector *a, const struct vector *b, double scale)
{
  const struct vector offset = ray_point(&(struct ray){*a, *b}, -1.0);
  return inner_product(offset.of, offset.of) < SAME_IMAGE * SAME_IMAGE * scale * scale;
}

/* Lists it, if it is new and there is room. */
static uint8_t
find_image(struct fan_tracer *job, const struct probe_image *image)
{
  size_t index = 0;
  for (; index < job->image_count; index++) {
    bool is_same = are_near(&job->images[index].origin, &image->origin, job->scene.length);
    for (size_t k = 0; k < 3; k++)
      is_same = is_same && are_near(&job->images[index].frame[k], &image->frame[k], 1.0);
    if (is_same)
      return (uint8_t)index;
  }
  if (index < LISTED_IMAGES)
    job->images[job->image_count++] = *image;
  return (uint8_t)index;
}

static void
turn_frame(const struct wall *wall, const struct hit *hit, struct probe_image *image)
{
  for (size_t k = 0; k < 3; k++) {
    const struct vector before = image->frame[k];
    if (wall->type == WALL_SYMMETRY)
      image->frame[k] = reflect_specularly(&before, &hit->normal.direction);
    else
      motion_turn(&wall->motion, before.of, image->frame[k].of);
  }
}

/* A hit on a plane mesh forgets z, which the place of an image needs. */
static struct ray
pass_on(const struct fan_tracer *job, const struct wall *wall, const struct hit *hit,
        const struct ray *ray)
{
  struct ray next = scene_continue_ray(&job->scene, wall, hit, &ray->direction);
  if (job->scene.axes == 2 && !job->scene.axisymmetric)
    next.origin.of[2] = ray_point(ray, hit->distance).of[2];
  return next;
}

struct fan_ray
fan_tracer_try(struct fan_tracer *job, struct vector direction)
{
  const struct space *space = job->scene.space;
  struct track track = job->start;
  track.points = job->points;
  struct ray ray = {job->axis.origin, direction};
  struct fan_ray traced = {.points = job->points, .weights = job->weights, .direction = direction};
  struct probe_image image = job->images[0];
  double travelled = 0.0;
  for (size_t leg = 0; !track_is_full(&track); leg++) {
    size_t index = 0;
    const struct hit hit = job->tracker->follow(&track, &ray, &index);
    const struct wall_face *face = &space->faces[job->first_faces[index]];
    const struct wall *wall = &space->walls->list[face->wall];
    wall = space->walls->of_side[hit.side]->type == WALL_SYMMETRY ? space->walls->of_side[hit.side]
                                                                  : wall;
    traced.count = (uint32_t)track.count;
    traced.wall_face = (uint32_t)index;
    traced.legs[size_min(leg, LISTED_LEGS)] = (struct fan_leg){
        traced.count, leg < LISTED_LEGS ? find_image(job, &image) : UNLISTED_IMAGE};
    if ((traced.meets_wall = wall_is_surface(wall))) {
      find_nodes(job, face, &traced);
      break;
    }
    ray = pass_on(job, wall, &hit, &ray);
    travelled += hit.distance;
    image.origin = ray_point(&ray, -travelled);
    turn_frame(wall, &hit, &image);
    if (wall->type == WALL_PERIODIC) {
      const struct hit partner = scene_partner_point(&job->scene, wall, &hit);
      place_track(&track, &partner, true);
    }
  }
  return traced;
}

bool
fan_tracer_reaches(const struct fan_tracer *job, const struct probe_image *image,
                   const struct vector *point)
{
  struct ray ray = {.origin = job->axis.origin};
  const double distance = image_aim(image, point, &ray.direction);
  if (!(distance > 0.0) ||
      (job->is_flux &&
       inner_product(ray.direction.of, job->axis.direction.of) <= job->least_cosine))
    return false;
  double left = distance;
  for (size_t leg = 0; leg < LISTED_LEGS; leg++) {
    const struct hit hit = scene_hit(&job->scene, &ray, left);
    if (hit.distance >= left) {
      const struct vector start = ray_point(&ray, left - distance);
      const struct vector end = ray_point(&ray, left);
      return are_near(&start, &image->origin, job->scene.length) &&
             are_near(&end, point, job->scene.length);
    }
    const struct wall *wall = job->scene.space->walls->of_side[hit.side];
    if (wall_is_surface(wall))
      break;
    ray = pass_on(job, wall, &hit, &ray);
    left -= hit.distance;
  }
  return false;
}

static bool
make_room(struct fan_tracer *job)
{
  const size_t capacity = job->fan->geometry.point_capacity + 1;
  if (job->room >= capacity)
    return true;
  job->room = capacity + POINTS_IN_BLOCK;
  return (job->points = arena_alloc(job->arena, job->room, sizeof *job->points, job->error)) &&
         (job->weights = arena_alloc(job->arena, job->room, sizeof *job->weights, job->error));
}

bool
fan_tracer_add(struct fan_tracer *job, struct vector direction, double weight)
{
  struct fan *fan = job->fan;
  if (!(fan->rays = arena_grow(job->arena, fan->rays, fan->count, sizeof *fan->rays, job->error)))
    return false;
  struct fan_ray *ray = &fan->rays[fan->count++];
  *ray = fan_tracer_try(job, direction);
  ray->weight = weight;
  for (size_t i = 0; i <= ray->count; i++)
    ray->weights[i] = (float)weight;
  job->points += ray->count;
  job->weights += ray->count + 1;
  job->room -= ray->count + 1;
  fan->max_points = size_max(fan->max_points, ray->count);
  return make_room(job);
}

bool
fan_tracer_create(struct arena *arena, const struct space *space, const struct viewpoint *viewpoint,
                  struct fan *fan, struct fan_tracer *job, molrad_error *error)
{
  const struct geometry *geometry = space->geometry;
  *job = (struct fan_tracer){arena, fan, geometry->mesh ? &mesh_tracker : &grid_tracker,
                             .error = error};
  *fan = (struct fan){.geometry = {space, .point_capacity = RAY_CAPACITY}};
  if (!job->tracker->prepare(arena, &fan->geometry, error) ||
      !(job->first_faces = arena_alloc(arena, geometry->face_count, sizeof(size_t), error)))
    return false;
  for (size_t face = space->face_count; face--;)
    job->first_faces[space->faces[face].boundary_face] = face;
  job->scene = (struct scene){space,
                              .boundary = fan->geometry.boundary,
                              .mirrors.thin_axis = MAX_AXES,
                              .problem.walls = *space->walls,
                              .axes = size_min(geometry->shape->axes, MAX_AXES),
                              .axisymmetric = geometry->shape->axisymmetric,
                              .length = geometry_length(geometry)};
  find_start(job, viewpoint);
  return make_room(job);
}
