#include "spectral/gas/grouped_k/line_of_sight.h"

#define LONGEST_STEP (1.0 / 16) /* of the distance from the start, unless a cell is longer */
#define STEP_ERROR                                                                                 \
  2e-4                /* of the absorbers' amount so far: what a step over several cells may miss */
#define NUDGE 1e-14   /* of the enclosure: takes a point on a face into the next cell */
#define OFF_WALL 0.05 /* of the way to the centre of the cells around */
#define EVEN 1e-4     /* a first moment below this share counts as none */

enum { BISECTIONS = 3 };

/* A point of the line, with the cell that lies ahead of it. */
struct marcher {
  const struct space *space;
  size_t axis;
  double sign;
  double position[MAX_AXES];
  struct stencil cell;
};

/* Returns false, and stays, if the coordinate is outside the gas. */
static bool
move_to(struct marcher *marcher, double coordinate)
{
  const struct space *space = marcher->space;
  const size_t axis = marcher->axis;
  const double before = marcher->position[axis];
  const double nudge =
      NUDGE * (fabs(space->geometry->low[axis]) + fabs(space->geometry->high[axis]));
  marcher->position[axis] = clamp(coordinate + marcher->sign * nudge, space->geometry->low[axis],
                                  space->geometry->high[axis]);
  const struct stencil cell = geometry_locate(space->geometry, marcher->position);
  if (cell.count)
    marcher->cell = cell;
  else
    marcher->position[axis] = before;
  return cell.count > 0;
}

/* m, to the far end of the cell. */
static double
cell_reach(const struct marcher *marcher)
{
  double reach = 0.0;
  for (size_t i = 0; i < marcher->cell.count; i++) {
    double corner[MAX_AXES];
    geometry_vertex(marcher->space->geometry, marcher->cell.index[i], corner);
    reach =
        real_max(reach, marcher->sign * (corner[marcher->axis] - marcher->position[marcher->axis]));
  }
  return reach;
}

static struct state
interpolate(const struct medium *medium, const struct stencil *cell)
{
  struct state state = {0};
  for (size_t i = 0; i < cell->count; i++)
    for (size_t q = 0; q < QUANTITY_COUNT; q++)
      state.of[q] += real_max(cell->weight[i], 0.0) * medium_state(medium, cell->index[i])->of[q];
  return state;
}

/* Returns false if it has met a wall on the way, and then stops close to it. */
static bool
advance(struct marcher *marcher, double step)
{
  const size_t axis = marcher->axis;
  if (move_to(marcher, marcher->position[axis] + marcher->sign * step))
    return marcher->sign > 0.0 ? marcher->position[axis] < marcher->space->geometry->high[axis]
                               : marcher->position[axis] > marcher->space->geometry->low[axis];
  for (size_t i = 0; i < BISECTIONS; i++) {
    step *= 0.5;
    (void)move_to(marcher, marcher->position[axis] + marcher->sign * step);
  }
  return false;
}

static size_t
side_ahead(const struct marcher *marcher)
{
  const struct space *space = marcher->space;
  if (space->geometry->shape->axisymmetric && marcher->axis == 0 && marcher->position[0] <= 0.0)
    return ANY_SIDE;
  if (!space->geometry->mesh)
    return 2 * marcher->axis + (marcher->sign > 0.0);
  const struct mesh_point wall =
      mesh_find_on_wall(space->geometry->search, ANY_SIDE, marcher->position);
  return space->geometry->mesh->boundary_faces[wall.index].side;
}

/* Steps over several cells where the gas changes little, and else to the end of the cell. `allowed`
 * bounds the change of the rough absorption, times the step. */
static bool
take_step(struct marcher *marcher, const struct medium *medium, double longest, double allowed,
          struct state *state)
{
  const double before = rough_absorption(state);
  const double extent =
      marcher->space->geometry->high[marcher->axis] - marcher->space->geometry->low[marcher->axis];
  const double shortest = real_max(cell_reach(marcher), 1e-9 * extent);
  for (double step = longest;;) {
    struct marcher trial = *marcher;
    const bool inside = advance(&trial, real_max(step, shortest));
    *state = interpolate(medium, &trial.cell);
    if (step <= shortest || fabs(rough_absorption(state) - before) * step <= allowed) {
      *marcher = trial;
      return inside;
    }
    step *= 0.5;
  }
}

/* Appends the points up to a wall, and returns its side. The line's last point is the start. The
 * more points there are, the more a step may miss. */
static size_t
march(struct marcher marcher, const struct medium *medium, struct sight_line *line)
{
  const size_t axis = marcher.axis;
  const double start = marcher.position[axis];
  struct state state = line->states[line->count - 1];
  double amount = 0.0;
  bool inside = true;
  (void)move_to(&marcher, start);
  for (size_t steps = 0; inside && steps + 1 < MAX_SIGHT_POINTS / 2; steps++, line->count++) {
    const double from = marcher.position[axis];
    const double allowed = STEP_ERROR * amount * (double)two_to(steps / 32);
    inside = take_step(&marcher, medium, LONGEST_STEP * fabs(from - start), allowed, &state);
    const double step = fabs(marcher.position[axis] - from);
    amount += step * rough_absorption(&state);
    line->lengths[line->count - 1] += 0.5 * step;
    line->lengths[line->count] = 0.5 * step;
    line->states[line->count] = state;
  }
  return side_ahead(&marcher);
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

/* Whether the first half of the absorbers is clearly cooler than the second, or else weaker. */
static bool
starts_weaker(const struct sight_line *line)
{
  double amount = 0.0;
  for (size_t i = 0; i < line->count; i++)
    amount += rough_absorption(&line->states[i]) * line->lengths[i];
  double moments[2] = {0.0, 0.0};
  double sizes[2] = {0.0, 0.0};
  double place = -0.5 * amount;
  for (size_t i = 0; i < line->count; i++) {
    const double values[2] = {line->states[i].of[QUANTITY_TEMPERATURE],
                              rough_absorption(&line->states[i])};
    const double part = values[1] * line->lengths[i];
    for (size_t k = 0; k < 2; k++) {
      moments[k] += part * values[k] * (place + 0.5 * part);
      sizes[k] += part * values[k] * amount;
    }
    place += part;
  }
  const size_t k = fabs(moments[0]) > EVEN * sizes[0] ? 0 : 1;
  return moments[k] > EVEN * sizes[k];
}

/* Rounding would decide whether a line along a mesh's wall is in the gas. The cells around a vertex
 * are found by probing each octant, so that their numbering has no effect. */
static void
step_off_wall(struct marcher *marcher)
{
  static const double slants[MAX_AXES] = {1.0, 0.6180339887, 0.4142135624}; /* along no face */
  const struct space *space = marcher->space;
  const size_t axes = size_min(space->geometry->shape->axes, MAX_AXES);
  double shift[MAX_AXES] = {0};
  size_t corners = 0;
  for (size_t octant = 0; octant < two_to(axes); octant++) {
    double point[MAX_AXES] = {0};
    for (size_t a = 0; a < axes; a++)
      point[a] = marcher->position[a] + (bit_of(octant, a) ? 1e-6 : -1e-6) * slants[a] *
                                            (space->geometry->high[a] - space->geometry->low[a]);
    const struct stencil cell = geometry_locate(space->geometry, point);
    for (size_t i = 0; i < cell.count; i++, corners++) {
      geometry_vertex(space->geometry, cell.index[i], point);
      for (size_t a = 0; a < axes; a++)
        shift[a] += point[a] - marcher->position[a];
    }
  }
  for (size_t a = 0; corners && a < axes; a++)
    marcher->position[a] += OFF_WALL * shift[a] / (double)corners;
}

void
sight_line_trace(const struct space *space, const struct medium *medium, size_t vertex, size_t axis,
                 struct sight_line *line)
{
  struct marcher marcher = {space, axis, .sign = -1.0};
  geometry_vertex(space->geometry, vertex, marcher.position);
  marcher.cell = geometry_stencil(space->geometry, marcher.position);
  if (space->geometry->mesh)
    step_off_wall(&marcher);
  line->count = 1;
  line->states[0] = *medium_state(medium, vertex);
  line->lengths[0] = 0.0;
  line->sides[0] = ANY_SIDE;
  line->sides[1] = march(marcher, medium, line);
  reverse(line);
  marcher.sign = 1.0;
  line->sides[1] = march(marcher, medium, line);
  if (starts_weaker(line))
    reverse(line);
}
