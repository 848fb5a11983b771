/* Rays through the cells of a slab, a cylinder or a box. */
#include "rte/dtm/track.h"
#include "rte/rays/grid_boundary.h"

static bool
prepare(struct arena *arena, struct tracker_geometry *geometry, molrad_error *error)
{
  const struct grid *grid = geometry->space->geometry->grid;
  const size_t stride = two_to(grid->axes);
  uint32_t *corners = arena_alloc(arena, grid->cell_count, stride * sizeof *corners, error);
  for (size_t cell = 0; corners && cell < grid->cell_count; cell++)
    for (size_t axis = 0, rest = cell; axis < grid->axes; rest /= grid_cells(grid, axis++))
      for (size_t i = 0; i < stride; i++)
        corners[cell * stride + i] +=
            (uint32_t)((rest % grid_cells(grid, axis) + bit_of(i, axis)) * grid->stride[axis]);
  for (size_t side = 1; side < MAX_SIDES; side++)
    geometry->first_face[side] =
        geometry->first_face[side - 1] + geometry->space->geometry->sides[side - 1].face_count;
  for (size_t axis = 0; axis < grid->axes; axis++)
    geometry->point_capacity += 4 * grid->points[axis];
  uint32_t *first = arena_alloc(arena, grid->cell_count + 1, sizeof *first, error);
  for (size_t cell = 0; first && cell <= grid->cell_count; cell++)
    first[cell] = (uint32_t)(cell * stride);
  geometry->first_corner = first;
  geometry->corners = corners;
  return corners && first;
}

static inline uint16_t
fraction_along(const struct track *track, size_t axis)
{
  const struct grid *grid = track->geometry->space->geometry->grid;
  const double *ends = &grid->coordinates[axis][track->at[axis]];
  const double x = track->position[axis];
  if (grid->cylindrical && axis == 0)
    return pack_fraction(grid_fraction(grid, axis, track->at[axis], x));
  return axis < grid->axes ? pack_fraction((x - ends[0]) / (ends[1] - ends[0])) : 0;
}

/* The point lies on a side of the track's cell, or in a cylinder anywhere in the cell. */
static void
add_point(struct track *track, size_t side, const double *position, double length)
{
  const struct grid *grid = track->geometry->space->geometry->grid;
  const size_t *at = track->at;
  track->cell = at[0] + grid_cells(grid, 0) * (at[1] + grid_cells(grid, 1) * at[2]);
  struct track_point *point = track_extend(track, position, length);
  const size_t normal = grid->cylindrical ? 2 : side / 2;
  const size_t first = axis_along_wall(normal, 0);
  const size_t second = axis_along_wall(normal, 1);
  point->u = fraction_along(track, first);
  point->v = fraction_along(track, second);
#pragma GCC unroll 4
  for (size_t i = 0; i < 4; i++)
    point->corners[i] =
        (uint8_t)((side % 2 << normal | bit_of(i, 0) << first | bit_of(i, 1) << second) &
                  (tracker_corner_count(track->geometry, 0) - 1));
}

static struct hit
start(struct track *track, size_t side, size_t face, const double *coordinates)
{
  const struct grid *grid = track->geometry->space->geometry->grid;
  const size_t normal = side / 2;
  const size_t index = face - track->geometry->first_face[side];
  const size_t row = grid_cells(grid, axis_along_wall(normal, 0));
  track->at[normal] = side % 2 ? grid_cells(grid, normal) - 1 : 0;
  track->at[axis_along_wall(normal, 0)] = index % row;
  track->at[axis_along_wall(normal, 1)] = index / row;
  add_point(track, side, coordinates, 0.0);
  const struct vector point = vector_at(grid->cylindrical, coordinates);
  return grid_wall_point(grid, side, &point);
}

/* Where the ray leaves its cell along one axis. Boundaries are found by grid_boundary_hit. */
struct cell_exit {
  double distance;
  size_t side; /* of the cell */
};

/* In place of a side: the ray misses the cell's inner circle, and reaches its turning point. */
enum { TURNING = MAX_SIDES };

static struct cell_exit
step_along_radius(const struct track *track, const struct ray *ray, bool inward)
{
  const struct grid *grid = track->geometry->space->geometry->grid;
  const double *d = ray->direction.of;
  const double across = d[0] * d[0] + d[1] * d[1];
  const double turning = ray_turning_point(ray);
  const struct vector nearest = ray_point(ray, turning);
  const size_t circle = track->at[0] + !inward;
  const double radius = grid->coordinates[0][circle];
  const double half_chord_squared =
      radius * radius - nearest.of[0] * nearest.of[0] - nearest.of[1] * nearest.of[1];
  if (inward)
    return half_chord_squared > 0.0
               ? (struct cell_exit){turning - sqrt(half_chord_squared / across), 0}
               : (struct cell_exit){turning, TURNING};
  const bool is_inner = circle < grid_cells(grid, 0) && across > 0.0;
  return (struct cell_exit){
      is_inner ? turning + sqrt(real_max(half_chord_squared, 0.0) / across) : HUGE_VAL, 1};
}

static inline struct cell_exit
step_along(const struct track *track, const struct ray *ray, size_t axis, bool inward)
{
  const struct grid *grid = track->geometry->space->geometry->grid;
  if (grid->cylindrical && axis == 0)
    return step_along_radius(track, ray, inward);
  const size_t k = grid->cylindrical ? 2 : axis;
  const double speed = ray->direction.of[k];
  const size_t plane = track->at[axis] + (speed > 0.0);
  const bool is_inner = speed != 0.0 && plane > 0 && plane < grid_cells(grid, axis);
  return (struct cell_exit){is_inner ? (grid->coordinates[axis][plane] - ray->origin.of[k]) / speed
                                     : HUGE_VAL,
                            2 * axis + (speed > 0.0)};
}

/* The shape function of the axis is a parabola along a ray. Sampled only at the ends of a segment,
 * it would give rays across the axis a quarter less weight than rays along it. So a segment in a
 * cell on the axis gets a point in its middle. Returns the distance of the last point. */
static double
split_at_axis(struct track *track, const struct ray *ray, double from, double to)
{
  if (!track->geometry->space->geometry->grid->cylindrical || track->at[0] > 0 ||
      track_is_full(track))
    return from;
  const double middle = 0.5 * (from + to);
  double position[MAX_AXES];
  ray_coordinates(ray, true, middle, position);
  add_point(track, 0, position, middle - from);
  return middle;
}

static struct hit
follow(struct track *track, const struct ray *ray, size_t *face)
{
  const struct space *space = track->geometry->space;
  const struct grid *grid = space->geometry->grid;
  const struct hit hit =
      grid_boundary_hit(grid, ray, ENDLESS * geometry_length(space->geometry), HUGE_VAL);
  bool inward = grid->cylindrical && ray_turning_point(ray) > 0.0;
  struct cell_exit steps[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    steps[axis] = axis < grid->axes ? step_along(track, ray, axis, inward)
                                    : (struct cell_exit){.distance = HUGE_VAL};
  double travelled = 0.0;
  while (!track_is_full(track)) {
    size_t axis = steps[1].distance < steps[0].distance;
    axis = steps[2].distance < steps[axis].distance ? 2 : axis;
    const struct cell_exit step = steps[axis];
    if (!(step.distance < hit.distance))
      break;
    const double distance = real_max(step.distance, travelled);
    travelled = split_at_axis(track, ray, travelled, distance);
    double position[MAX_AXES];
    ray_coordinates(ray, grid->cylindrical, distance, position);
    add_point(track, step.side, position, distance - travelled);
    travelled = distance;
    if (step.side == TURNING)
      inward = false;
    else
      track->at[axis] += 2 * (step.side % 2) - 1;
    steps[axis] = step_along(track, ray, axis, inward);
  }
  travelled = split_at_axis(track, ray, travelled, hit.distance);
  add_point(track, hit.side, hit.coordinates, hit.distance - travelled);
  const size_t first = axis_along_wall(hit.side / 2, 0);
  *face = track->geometry->first_face[hit.side] + track->at[first] +
          grid_cells(grid, first) * track->at[axis_along_wall(hit.side / 2, 1)];
  return hit;
}

const struct tracker grid_tracker = {prepare, start, follow};
