#include "spectral/gas/grouped_k/line_of_sight.h"

#include "spectral/gas/grouped_k/line_cells.h"

#define LONGEST_STEP (1.0 / 16) /* of the distance from the start, unless a cell is longer */
#define STEP_ERROR 2e-4         /* of the optical depth so far: the error allowed in one step */
#define NUDGE 1e-14             /* of the enclosure: takes a point on a face into the next cell */
#define OFF_WALL 0.05           /* of the way to the centre of the cells around */
#define EVEN 1e-4               /* a first moment below this share counts as none */

enum { BISECTIONS = 3 };

/* A point of the line, with the cell that lies ahead of it. */
struct line_point {
  const struct space *space;
  size_t axis;
  double sign;
  double position[MAX_AXES];
  struct stencil cell;             /* on a grid */
  const struct line_cells *cells;  /* on a mesh, else NULL */
  const struct line_cell *crossed; /* one of those */
};

/* Returns false, and stays, if the coordinate is outside the gas. */
static bool
move_to(struct line_point *at, double coordinate)
{
  const struct geometry *geometry = at->space->geometry;
  const size_t axis = at->axis;
  const double before = at->position[axis];
  const double nudge = NUDGE * (fabs(geometry->low[axis]) + fabs(geometry->high[axis]));
  at->position[axis] =
      clamp(coordinate + at->sign * nudge, geometry->low[axis], geometry->high[axis]);
  const struct line_cell *crossed =
      at->cells ? line_cells_locate(at->cells, at->position[axis]) : NULL;
  const struct stencil cell =
      at->cells ? (struct stencil){0} : geometry_locate(geometry, at->position);
  if (!crossed && !cell.count) {
    at->position[axis] = before;
    return false;
  }
  at->crossed = crossed;
  at->cell = cell;
  return true;
}

/* m, to the far end of the cell. */
static double
distance_to_cell_end(const struct line_point *at)
{
  double distance = 0.0;
  if (at->crossed)
    return real_max(at->sign * (at->crossed->bounds[at->sign > 0.0] - at->position[at->axis]), 0.0);
  for (size_t i = 0; i < at->cell.count; i++) {
    double corner[MAX_AXES];
    geometry_vertex(at->space->geometry, at->cell.index[i], corner);
    distance = real_max(distance, at->sign * (corner[at->axis] - at->position[at->axis]));
  }
  return distance;
}

static struct state
state_at(const struct medium *medium, const struct line_point *at)
{
  const struct stencil *cell = &at->cell;
  if (at->crossed)
    return line_cell_state(at->crossed, at->position[at->axis]);
  if (at->space->in_cells)
    return *medium_state(medium, find_cell(at->space->geometry, at->position));
  struct state state = {0};
  for (size_t i = 0; i < cell->count; i++)
    for (size_t q = 0; q < QUANTITY_COUNT; q++)
      state.of[q] += real_max(cell->weight[i], 0.0) * medium_state(medium, cell->index[i])->of[q];
  return state;
}

/* Returns false if it has met a wall on the way, and then stops close to it. */
static bool
advance(struct line_point *at, double step)
{
  const size_t axis = at->axis;
  if (move_to(at, at->position[axis] + at->sign * step))
    return at->sign > 0.0 ? at->position[axis] < at->space->geometry->high[axis]
                          : at->position[axis] > at->space->geometry->low[axis];
  for (size_t i = 0; i < BISECTIONS; i++) {
    step *= 0.5;
    (void)move_to(at, at->position[axis] + at->sign * step);
  }
  return false;
}

static size_t
side_ahead(const struct line_point *at)
{
  const struct geometry *geometry = at->space->geometry;
  if (geometry->shape->axisymmetric && at->axis == 0 && at->position[0] <= 0.0)
    return ANY_SIDE;
  if (!geometry->mesh)
    return 2 * at->axis + (at->sign > 0.0);
  const struct mesh_point wall = mesh_find_on_wall(geometry->search, ANY_SIDE, at->position);
  size_t side = wall.count ? geometry->mesh->boundary_faces[wall.index].side : ANY_SIDE;
  (void)ranks_pick(geometry_ranks(geometry), wall.distance, &side, sizeof side);
  return side;
}

/* Steps over several cells where the gas changes little, and else to the end of the cell. `allowed`
 * bounds the change of the rough absorption, times the step. */
static bool
take_step(struct line_point *at, const struct medium *medium, double longest, double allowed,
          struct state *state)
{
  const double before = rough_absorption(state);
  const double extent = at->space->geometry->high[at->axis] - at->space->geometry->low[at->axis];
  const double shortest = real_max(distance_to_cell_end(at), 1e-9 * extent);
  for (double step = longest;;) {
    struct line_point trial = *at;
    const bool inside = advance(&trial, real_max(step, shortest));
    *state = state_at(medium, &trial);
    if (step <= shortest || fabs(rough_absorption(state) - before) * step <= allowed) {
      *at = trial;
      return inside;
    }
    step *= 0.5;
  }
}

/* Appends the points up to a wall, and returns its side. The line's last point is the start. The
 * more points there are, the more a step may miss. */
static size_t
march(struct line_point at, const struct medium *medium, struct sight_line *line)
{
  const size_t axis = at.axis;
  const double start = at.position[axis];
  struct state state = line->states[line->count - 1];
  double depth = 0.0;
  bool inside = true;
  (void)move_to(&at, start);
  for (size_t steps = 0; inside && steps + 1 < MAX_SIGHT_POINTS / 2; steps++, line->count++) {
    const double from = at.position[axis];
    const double to_cell_end = 1.001 * distance_to_cell_end(&at);
    const double allowed = STEP_ERROR * depth * (double)two_to(steps / 32);
    inside = take_step(&at, medium, LONGEST_STEP * fabs(from - start), allowed, &state);
    const double step = fabs(at.position[axis] - from);
    depth += step * rough_absorption(&state);
    /* A step ends just inside the next cell, so with cell data it lay in the previous state. */
    const double behind = at.space->in_cells && step <= to_cell_end ? 1.0 : 0.5;
    line->lengths[line->count - 1] += behind * step;
    line->lengths[line->count] = (1.0 - behind) * step;
    line->states[line->count] = state;
  }
  return side_ahead(&at);
}

static void
reverse(struct sight_line *line)
{
  const size_t side = line->sides[0];
  line->sides[0] = line->sides[1];
  line->sides[1] = side;
  for (size_t low = 0, high = line->count - 1; low < high; low++, high--) {
    const struct state state = line->states[low];
    const double length = line->lengths[low];
    line->states[low] = line->states[high];
    line->lengths[low] = line->lengths[high];
    line->states[high] = state;
    line->lengths[high] = length;
  }
}

/* Whether temperature, or else absorption, rises with optical depth, by its first moment. */
static bool
starts_weaker(const struct sight_line *line)
{
  double depth = 0.0;
  for (size_t i = 0; i < line->count; i++)
    depth += rough_absorption(&line->states[i]) * line->lengths[i];
  double moments[2] = {0.0, 0.0};
  double sizes[2] = {0.0, 0.0};
  double place = -0.5 * depth;
  for (size_t i = 0; i < line->count; i++) {
    const double values[2] = {line->states[i].of[QUANTITY_TEMPERATURE],
                              rough_absorption(&line->states[i])};
    const double part = values[1] * line->lengths[i];
    for (size_t k = 0; k < 2; k++) {
      moments[k] += part * values[k] * (place + 0.5 * part);
      sizes[k] += part * values[k] * depth;
    }
    place += part;
  }
  const size_t k = fabs(moments[0]) > EVEN * sizes[0] ? 0 : 1;
  return moments[k] > EVEN * sizes[k];
}

/* Rounding would decide whether a line along a mesh's wall is in the gas. The cells around a vertex
 * are found by probing each octant, so that their numbering has no effect. */
static void
step_off_wall(struct line_point *at)
{
  static const double slants[MAX_AXES] = {1.0, 0.6180339887, 0.4142135624}; /* along no face */
  const struct geometry *geometry = at->space->geometry;
  const size_t axes = size_min(geometry->shape->axes, MAX_AXES);
  double shift[MAX_AXES] = {0};
  double corners = 0.0;
  for (size_t octant = 0; octant < two_to(axes); octant++) {
    double point[MAX_AXES] = {0};
    for (size_t a = 0; a < axes; a++)
      point[a] = at->position[a] + (bit_of(octant, a) ? 1e-6 : -1e-6) * slants[a] *
                                       (geometry->high[a] - geometry->low[a]);
    const struct stencil cell = geometry_locate(geometry, point);
    for (size_t i = 0; i < cell.count; i++) {
      corners += 1.0;
      geometry_vertex(geometry, cell.index[i], point);
      for (size_t a = 0; a < axes; a++)
        shift[a] += point[a] - at->position[a];
    }
  }
  ranks_reduce(geometry_ranks(geometry), COMBINE_SUM, shift, MAX_AXES);
  ranks_reduce(geometry_ranks(geometry), COMBINE_SUM, &corners, 1);
  for (size_t a = 0; corners > 0.0 && a < axes; a++)
    at->position[a] += OFF_WALL * shift[a] / corners;
}

/* The centre of a concave cell may lie outside the gas. The line is then that cell's state alone.
 */
static void
trace(struct line_point at, const struct medium *medium, struct sight_line *line)
{
  line->count = 1;
  line->lengths[0] = 0.0;
  line->sides[0] = line->sides[1] = ANY_SIDE;
  if (at.cells && !move_to(&at, at.position[at.axis]))
    return;
  line->sides[1] = march(at, medium, line);
  reverse(line);
  at.sign = 1.0;
  line->sides[1] = march(at, medium, line);
  if (starts_weaker(line))
    reverse(line);
}

bool
sight_line_trace(const struct space *space, const struct medium *medium,
                 const struct located_state *start, size_t axis, struct sight_line *line,
                 molrad_error *error)
{
  struct arena work = {0};
  struct line_cells cells;
  struct line_point at = {space, axis, -1.0, .cells = space->geometry->mesh ? &cells : NULL};
  memcpy(at.position, start->position, sizeof at.position);
  if (!at.cells)
    at.cell = geometry_stencil(space->geometry, at.position);
  else if (!space->in_cells)
    step_off_wall(&at);
  line->states[0] = start->state;
  const bool found =
      !at.cells || line_cells_find(&work, space, medium, at.position, axis, &cells, error);
  if (found)
    trace(at, medium, line);
  arena_release(&work);
  return found;
}
