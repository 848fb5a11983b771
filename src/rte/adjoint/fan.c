/* The directions are cut into bins, each with a Fibonacci lattice of rays. A bin gets rays in
 * proportion to the area that it covers where it ends, so that far cells are crossed often enough.
 */
#include "rte/adjoint/fan.h"

#include <string.h>

#include "rte/rays/scene.h"

#define GOLDEN_TURN 0.6180339887498949
#define MAX_LOST 2e-3 /* of the weight: rays that are given up */

enum { ROWS_IN_RIGHT_ANGLE = 10, MIN_ROWS = 4, RAY_CAPACITY = 4096, POINTS_IN_BLOCK = 1 << 16 };

struct direction_bin {
  double cosines[2];  /* from the fan's axis */
  double turn, turns; /* about it, where it starts and how wide it is */
  double importance;
};

struct tracing {
  struct arena *arena;
  struct fan *fan;
  const struct tracker *tracker;
  struct scene scene;  /* as far as the boundary needs it */
  size_t *first_faces; /* of each boundary face: its first wall face */
  struct ray axis;
  struct track start;
  bool is_flux;
  struct track_point *room; /* for the points of the next ray, up to `end` */
  const struct track_point *end;
  molrad_error *error;
};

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
find_start(struct tracing *job, const struct viewpoint *viewpoint)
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
  job->start = (struct track){.geometry = &job->fan->geometry};
  place_track(&job->start, &start, is_on_wall);
  double inside[MAX_AXES];
  ray_coordinates(&start.normal, scene->axisymmetric, 0.0, inside);
  job->fan->origin = geometry_stencil(scene->space->geometry, inside);
}

static void
find_nodes(const struct tracing *job, const struct wall_face *face, struct fan_ray *ray)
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

/* Its points lie in the room, which must be large enough. */
static struct fan_ray
trace(const struct tracing *job, double cosine, double turn)
{
  const struct space *space = job->scene.space;
  struct track track = job->start;
  track.points = job->room;
  struct ray ray = {job->axis.origin, direction_about(&job->axis.direction, cosine, turn)};
  struct fan_ray traced = {job->is_flux ? cosine : 1.0, .points = job->room};
  while (!track_is_full(&track)) {
    size_t index = 0;
    const struct hit hit = job->tracker->follow(&track, &ray, &index);
    const struct wall_face *face = &space->faces[job->first_faces[index]];
    const struct wall *wall = &space->walls->list[face->wall];
    wall = space->walls->of_side[hit.side]->type == WALL_SYMMETRY ? space->walls->of_side[hit.side]
                                                                  : wall;
    traced.count = (uint32_t)track.count;
    if ((traced.meets_wall = wall_is_surface(wall))) {
      find_nodes(job, face, &traced);
      break;
    }
    ray = scene_continue_ray(&job->scene, wall, &hit, &ray.direction);
    if (wall->type == WALL_PERIODIC) {
      const struct hit partner = scene_partner_point(&job->scene, wall, &hit);
      place_track(&track, &partner, true);
    }
  }
  return traced;
}

static bool
make_room(struct tracing *job)
{
  const size_t capacity = job->fan->geometry.point_capacity;
  if (job->room && job->room + capacity <= job->end)
    return true;
  job->room = arena_alloc(job->arena, capacity + POINTS_IN_BLOCK, sizeof *job->room, job->error);
  job->end = job->room ? job->room + capacity + POINTS_IN_BLOCK : NULL;
  return job->room != NULL;
}

static double
solid_angle(const struct direction_bin *bin)
{
  return 2.0 * M_PI * bin->turns * (bin->cosines[1] - bin->cosines[0]);
}

/* Sets its importance by a ray through its middle. Returns the segments per unit of that. */
static double
survey_bin(const struct tracing *job, struct direction_bin *bin)
{
  const struct fan_ray ray =
      trace(job, 0.5 * (bin->cosines[0] + bin->cosines[1]), bin->turn + 0.5 * bin->turns);
  double length = 0.0;
  for (size_t i = 0; i < ray.count; i++)
    length += (double)ray.points[i].length / job->scene.length;
  const bool spreads = job->scene.axes == MAX_AXES || job->scene.axisymmetric;
  bin->importance = solid_angle(bin) * (spreads ? pow(clamp(length, 0.01, 2.0), 2.0) : 1.0);
  return (double)ray.count;
}

/* Bins that are about square, up to the angle `widest` from the axis. */
static struct direction_bin *
list_bins(struct arena *arena, double widest, size_t *count, molrad_error *error)
{
  const size_t rows = size_max((size_t)ceil(ROWS_IN_RIGHT_ANGLE * widest / M_PI_2), MIN_ROWS);
  const double step = widest / (double)rows;
  struct direction_bin *bins = arena_alloc(arena, rows * 7 * rows, sizeof *bins, error);
  *count = 0;
  for (size_t row = 0; bins && row < rows; row++) {
    const size_t columns = (size_t)ceil(2.0 * M_PI * sin(step * ((double)row + 0.5)) / step);
    for (size_t i = 0; i < columns; i++)
      bins[(*count)++] =
          (struct direction_bin){{cos(step * (double)(row + 1)), cos(step * (double)row)},
                                 (double)i / (double)columns,
                                 1.0 / (double)columns,
                                 0.0};
  }
  return bins;
}

static bool
fill_bin(struct tracing *job, const struct direction_bin *bin, size_t count)
{
  struct fan *fan = job->fan;
  for (size_t i = 0; i < count; i++) {
    if (!make_room(job))
      return false;
    const double along = ((double)i + 0.5) / (double)count;
    const double around = fmod(0.5 + GOLDEN_TURN * (double)fan->count, 1.0);
    struct fan_ray *ray = &fan->rays[fan->count++];
    *ray = trace(job, bin->cosines[0] + along * (bin->cosines[1] - bin->cosines[0]),
                 bin->turn + around * bin->turns);
    ray->weight *= solid_angle(bin) / (double)count;
    job->room += ray->count;
    fan->max_points = size_max(fan->max_points, ray->count);
  }
  return true;
}

static bool
prepare(struct tracing *job, const struct space *space)
{
  const struct geometry *geometry = space->geometry;
  struct fan *fan = job->fan;
  *fan = (struct fan){.geometry = {space, .point_capacity = RAY_CAPACITY}};
  if (!job->tracker->prepare(job->arena, &fan->geometry, job->error) ||
      !(job->first_faces =
            arena_alloc(job->arena, geometry->face_count, sizeof(size_t), job->error)))
    return false;
  for (size_t face = space->face_count; face--;)
    job->first_faces[space->faces[face].boundary_face] = face;
  job->scene = (struct scene){space,
                              .boundary = fan->geometry.boundary,
                              .problem.walls = *space->walls,
                              .axes = size_min(geometry->shape->axes, MAX_AXES),
                              .axisymmetric = geometry->shape->axisymmetric,
                              .length = geometry_length(geometry)};
  return make_room(job);
}

static bool
loses_too_much(const struct fan *fan)
{
  double lost = 0.0;
  double total = 0.0;
  for (const struct fan_ray *ray = fan->rays; ray < fan->rays + fan->count; ray++) {
    total += ray->weight;
    lost += ray->meets_wall ? 0.0 : ray->weight;
  }
  return lost > MAX_LOST * total;
}

bool
fan_create(struct arena *arena, const struct space *space, const struct viewpoint *viewpoint,
           double segments, struct progress *progress, struct fan *fan, molrad_error *error)
{
  struct tracing job = {arena, fan, space->geometry->mesh ? &mesh_tracker : &grid_tracker,
                        .error = error};
  size_t bin_count = 0;
  struct direction_bin *bins =
      list_bins(arena,
                viewpoint->kind == VIEW_FROM_GAS    ? M_PI
                : viewpoint->kind == VIEW_FROM_WALL ? M_PI_2
                                                    : viewpoint->half_angle,
                &bin_count, error);
  if (!bins || !prepare(&job, space))
    return false;
  find_start(&job, viewpoint);
  double cost = 0.0;
  double importance = 0.0;
  for (struct direction_bin *bin = bins; bin < bins + bin_count; bin++) {
    const double count = survey_bin(&job, bin);
    cost += count * bin->importance;
    importance += bin->importance;
  }
  const double rays = segments / cost;
  if (!(fan->rays = arena_alloc(arena, (size_t)(rays * importance) + bin_count + 1,
                                sizeof *fan->rays, error)))
    return false;
  for (const struct direction_bin *bin = bins; bin < bins + bin_count; bin++)
    if (!progress_check(progress, error) ||
        !fill_bin(&job, bin, (size_t)(rays * bin->importance) + 1))
      return false;
  fan->count = loses_too_much(fan) ? 0 : fan->count;
  return true;
}
