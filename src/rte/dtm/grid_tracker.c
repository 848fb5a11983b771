/* Rays through the cells of a slab, a cylinder or a box. */
#include "problem/whole_face.h"
#include "rte/dtm/track.h"
#include "rte/rays/grid_boundary.h"

static bool
prepare(struct arena *arena, struct ray_geometry *ray_geometry, molrad_error *error)
{
  const struct grid *grid = ray_geometry->space->grid;
  const size_t room = two_to(grid->axes);
  uint32_t *corners = arena_alloc(arena, grid->cell_count, room * sizeof *corners, error);
  for (size_t cell = 0; corners && cell < grid->cell_count; cell++)
    for (size_t axis = 0, rest = cell; axis < grid->axes; rest /= grid_cells(grid, axis++))
      for (size_t i = 0; i < room; i++)
        corners[cell * room + i] +=
            (uint32_t)((rest % grid_cells(grid, axis) + bit_of(i, axis)) * grid->stride[axis]);
  for (size_t side = 1; side < MAX_SIDES; side++)
    ray_geometry->first_face[side] =
        ray_geometry->first_face[side - 1] + whole_face_count(ray_geometry->space, side - 1);
  for (size_t axis = 0; axis < grid->axes; axis++)
    ray_geometry->max_crossings += 4 * grid->points[axis];
  ray_geometry->corner_stride = room;
  ray_geometry->corners = corners;
  return corners != NULL;
}

static inline uint16_t
fraction_along(const struct track *track, size_t axis)
{
  const struct grid *grid = track->ray_geometry->space->grid;
  const double *ends = &grid->coordinates[axis][track->at[axis]];
  const double x = track->position[axis];
  if (grid->cylindrical && axis == 0)
    return pack_fraction(grid_fraction(grid, axis, track->at[axis], x));
  return axis < grid->axes ? pack_fraction((x - ends[0]) / (ends[1] - ends[0])) : 0;
}

/* On a side of the track's cell; in a cylinder, anywhere in it. */
static void
add_crossing(struct track *track, size_t side, const double *position, double length)
{
  const struct grid *grid = track->ray_geometry->space->grid;
  const size_t *at = track->at;
  track->cell = at[0] + grid_cells(grid, 0) * (at[1] + grid_cells(grid, 1) * at[2]);
  struct crossing *crossing = track_extend(track, position, length);
  const size_t normal = grid->cylindrical ? 2 : side / 2;
  const size_t first = axis_along_wall(normal, 0);
  const size_t second = axis_along_wall(normal, 1);
  crossing->u = fraction_along(track, first);
  crossing->v = fraction_along(track, second);
#pragma GCC unroll 4
  for (size_t i = 0; i < 4; i++)
    crossing->corners[i] =
        (uint8_t)((side % 2 << normal | bit_of(i, 0) << first | bit_of(i, 1) << second) &
                  (track->ray_geometry->corner_stride - 1));
}

static struct hit
start(struct track *track, size_t side, size_t whole_face, const double *coordinates)
{
  const struct grid *grid = track->ray_geometry->space->grid;
  const size_t normal = side / 2;
  const size_t index = whole_face - track->ray_geometry->first_face[side];
  const size_t row = grid_cells(grid, axis_along_wall(normal, 0));
  track->at[normal] = side % 2 ? grid_cells(grid, normal) - 1 : 0;
  track->at[axis_along_wall(normal, 0)] = index % row;
  track->at[axis_along_wall(normal, 1)] = index / row;
  add_crossing(track, side, coordinates, 0.0);
  const struct vector point = vector_at(grid->cylindrical, coordinates);
  return grid_wall_point(grid, side, &point);
}

/* Where the ray leaves its cell along one axis. Walls are left to the ray tracer. */
struct step {
  double distance;
  size_t side; /* of the cell */
};

/* Past the cell's inner circle, it turns first. */
enum { TURNING = MAX_SIDES };

static struct step
step_along_radius(const struct track *track, const struct ray *ray, bool inward)
{
  const struct grid *grid = track->ray_geometry->space->grid;
  const double *d = ray->direction.of;
  const double across = d[0] * d[0] + d[1] * d[1];
  const double turning = ray_turning_point(ray);
  const struct vector nearest = ray_point(ray, turning);
  const size_t circle = track->at[0] + !inward;
  const double radius = grid->coordinates[0][circle];
  const double room =
      radius * radius - nearest.of[0] * nearest.of[0] - nearest.of[1] * nearest.of[1];
  if (inward)
    return room > 0.0 ? (struct step){turning - sqrt(room / across), 0}
                      : (struct step){turning, TURNING};
  const bool is_inner = circle < grid_cells(grid, 0) && across > 0.0;
  return (struct step){is_inner ? turning + sqrt(real_max(room, 0.0) / across) : HUGE_VAL, 1};
}

static inline struct step
step_along(const struct track *track, const struct ray *ray, size_t axis, bool inward)
{
  const struct grid *grid = track->ray_geometry->space->grid;
  if (grid->cylindrical && axis == 0)
    return step_along_radius(track, ray, inward);
  const size_t k = grid->cylindrical ? 2 : axis;
  const double speed = ray->direction.of[k];
  const size_t plane = track->at[axis] + (speed > 0.0);
  const bool is_inner = speed != 0.0 && plane > 0 && plane < grid_cells(grid, axis);
  return (struct step){is_inner ? (grid->coordinates[axis][plane] - ray->origin.of[k]) / speed
                                : HUGE_VAL,
                       2 * axis + (speed > 0.0)};
}

static struct hit
follow(struct track *track, const struct ray *ray, size_t *whole_face)
{
  const struct space *space = track->ray_geometry->space;
  const struct grid *grid = space->grid;
  const struct hit hit = grid_boundary_hit(grid, ray, ENDLESS * space_size(space), HUGE_VAL);
  bool inward = grid->cylindrical && ray_turning_point(ray) > 0.0;
  struct step steps[MAX_AXES];
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    steps[axis] = axis < grid->axes ? step_along(track, ray, axis, inward)
                                    : (struct step){.distance = HUGE_VAL};
  double travelled = 0.0;
  while (!track_is_full(track)) {
    size_t axis = steps[1].distance < steps[0].distance;
    axis = steps[2].distance < steps[axis].distance ? 2 : axis;
    const struct step step = steps[axis];
    if (!(step.distance < hit.distance))
      break;
    const double distance = real_max(step.distance, travelled);
    double position[MAX_AXES];
    ray_coordinates(ray, grid->cylindrical, distance, position);
    add_crossing(track, step.side, position, distance - travelled);
    travelled = distance;
    if (step.side == TURNING)
      inward = false;
    else
      track->at[axis] += 2 * (step.side % 2) - 1;
    steps[axis] = step_along(track, ray, axis, inward);
  }
  add_crossing(track, hit.side, hit.coordinates, hit.distance - travelled);
  const size_t first = axis_along_wall(hit.side / 2, 0);
  *whole_face = track->ray_geometry->first_face[hit.side] + track->at[first] +
                grid_cells(grid, first) * track->at[axis_along_wall(hit.side / 2, 1)];
  return hit;
}

const struct tracker grid_tracker = {prepare, start, follow};
