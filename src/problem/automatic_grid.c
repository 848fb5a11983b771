/* The density of cells along an axis is the larger of two: that of a plain grid, which is graded
 * towards the walls, and what the fields ask for. Each cell then gets an equal share of its
 * integral (de Boor 1973), between the lines that steps fix. */
#include "problem/automatic_grid.h"

#include "problem/medium.h"
#include "problem/wall_layers.h"

/* By number of axes. doc/grids.md gives the accuracy that they reach. */
static const struct rules {
  double per_wavenumber; /* cells */
  double across_curved;  /* cells across a curved step's extent */
  double per_spacing;    /* the distance between steps, over the cells' width at them */
  double per_depth;      /* the same for a mean free path, or a wall's layer */
  double per_gap;        /* the same for the enclosure's least width, at a wall */
  double growth;         /* of the cells' width, per distance */
  double narrowest;      /* of the length */
  double max_cells;
} rules_of[MAX_AXES + 1] = {[1] = {24, 100, 30, 15, 1, 0.15, 1e-6, 1000},
                            [2] = {7, 56, 8, 6, 10, 0.35, 1e-4, 9000},
                            [3] = {3, 24, 4, 3, 6, 0.7, 5e-4, 29000}};

#define WALL_WEIGHT 0.7    /* of a wall's wavenumbers, beside those of the gas */
#define NARROW_FEATURE 1.5 /* times the density, on an axis that is not mild */
#define MILD 1.15          /* a plain axis is only rearranged for up to this many times its cells */
#define LEAN 0.6           /* of the plain density, where that is enough */
#define LEAN_THICKNESS 3.0 /* optical, of the radius: the most for which it is */
#define SPARSEST_PLAIN 0.4 /* how far the plain density gives way if there are too many cells */

enum { STEPS_PER_CELL = 4, MAX_REDUCTIONS = 60 };

/* A place from which the cells may grow. */
struct narrow_place {
  double coordinate, width;
};

struct axis_plan {
  const struct rules *rules;
  struct grid_axis plain;
  struct grid_grading grading;
  double *widths; /* m, that the profiles ask for in each bin; NULL if they ask for none */
  struct narrow_place places[MAX_GRID_LINES + 2];
  size_t place_count;
  double ends[MAX_GRID_LINES + 2]; /* of the segments between the lines */
  size_t segment_count;
  double plain_share, field_share; /* of the two densities */
  bool is_mild;                    /* it gets no more cells than the plain axis */
  bool follows_fields;             /* their density is the larger somewhere */
};

/* A walk along a segment, which places a point each time that the integral has grown by `step`. */
struct walk {
  double integral, step;
  double *points; /* NULL if it only integrates */
  size_t count, capacity;
};

/* 1/m */
static double
density_at(struct axis_plan *plan, double coordinate)
{
  double width = HUGE_VAL;
  if (plan->widths)
    width = plan->widths[size_min((size_t)(coordinate / plan->plain.length * PROFILE_BINS),
                                  PROFILE_BINS - 1)];
  for (const struct narrow_place *place = plan->places; place < plan->places + plan->place_count;
       place++)
    width =
        real_min(width, place->width + plan->rules->growth * fabs(coordinate - place->coordinate));
  const double plain = plan->plain_share * (double)(plan->plain.points - 1) *
                       grid_graded_density(&plan->grading, coordinate / plan->plain.length) /
                       plan->plain.length;
  plan->follows_fields |= plan->field_share / width > plain;
  return real_max(plain, plan->field_share / width);
}

/* By halving, so that symmetric fields get a symmetric grid. */
static void
walk_along(struct axis_plan *plan, double from, double to, struct walk *walk)
{
  const double middle = 0.5 * (from + to);
  const double cells = density_at(plan, middle) * (to - from);
  if (cells > 1.0 / STEPS_PER_CELL) {
    walk_along(plan, from, middle, walk);
    walk_along(plan, middle, to, walk);
    return;
  }
  for (; walk->count < walk->capacity; walk->count++) {
    const double share = ((double)(walk->count + 1) * walk->step - walk->integral) / cells;
    if (share > 1.0)
      break;
    walk->points[walk->count] = from + share * (to - from);
  }
  walk->integral += cells;
}

static double
segment_integral(struct axis_plan *plan, size_t segment)
{
  struct walk walk = {0};
  walk_along(plan, plan->ends[segment], plan->ends[segment + 1], &walk);
  return walk.integral;
}

/* Without lines the count is even, so that the middle of a symmetric field is a grid point. */
static size_t
segment_cells(struct axis_plan *plan, size_t segment, double scale)
{
  const double integral = segment_integral(plan, segment);
  if (plan->segment_count > 1)
    return (size_t)real_max(round(scale * real_max(round(integral), 1.0)), 1.0);
  const double cells =
      plan->is_mild ? real_min(integral, (double)(plan->plain.points - 1)) : integral;
  return 2 * (size_t)real_max(round(scale * real_max(round(0.5 * cells), 1.0)), 1.0);
}

static size_t
count_cells(struct axis_plan *plan, double scale)
{
  size_t count = 0;
  for (size_t segment = 0; segment < plan->segment_count; segment++)
    count += segment_cells(plan, segment, scale);
  return count;
}

static bool
find_widths(struct arena *arena, const struct field_survey *survey, size_t axis,
            struct axis_plan *plan, molrad_error *error)
{
  const struct rules *rules = plan->rules;
  const double *gas = survey->in_gas[axis].tree;
  const double *walls = survey->on_walls[axis].tree;
  const double *curved = survey->curved[axis].tree;
  if (gas[1] + walls[1] + curved[1] == 0.0)
    return true;
  double *widths = plan->widths = arena_alloc(arena, PROFILE_BINS, sizeof *widths, error);
  if (!widths)
    return false;
  const double bin = plan->plain.length / PROFILE_BINS;
  for (size_t i = 0, node = PROFILE_BINS; i < PROFILE_BINS; i++, node++) {
    const double density =
        real_max(rules->per_wavenumber * real_max(gas[node], WALL_WEIGHT * walls[node]),
                 rules->across_curved * curved[node]);
    widths[i] = real_max(1.0 / density, bin / rules->per_wavenumber / 2.0);
  }
  for (size_t i = 1; i < PROFILE_BINS; i++)
    widths[i] = real_min(widths[i], widths[i - 1] + rules->growth * bin);
  for (size_t i = PROFILE_BINS - 1; i--;)
    widths[i] = real_min(widths[i], widths[i + 1] + rules->growth * bin);
  return true;
}

static void
add_place(struct axis_plan *plan, double coordinate, double width)
{
  if (isfinite(width))
    plan->places[plan->place_count++] = (struct narrow_place){
        coordinate, real_max(width, plan->rules->narrowest * plan->plain.length)};
}

/* m: the least distance between walls, across the other axes. Near a gap's rim or a duct's end,
 * radiation changes over that distance. */
static double
least_gap(const struct problem *problem, size_t axis)
{
  double gap = HUGE_VAL;
  for (size_t other = 0; other < problem->geometry->shape->axes; other++) {
    const double surfaces = side_is_surface(&problem->walls, 2 * other) +
                            side_is_surface(&problem->walls, 2 * other + 1);
    if (other != axis)
      gap = real_min(gap, 2.0 * problem->geometry->high[other] / surfaces);
  }
  return gap;
}

static void
find_places(const struct problem *problem, const struct field_survey *survey, size_t axis,
            bool with_lines, struct axis_plan *plan)
{
  const struct rules *rules = plan->rules;
  plan->place_count = plan->segment_count = 0;
  for (size_t i = 0; with_lines && i < survey->line_count[axis]; i++) {
    const struct grid_line *line = &survey->lines[axis][i];
    plan->ends[++plan->segment_count] = line->coordinate;
    add_place(plan, line->coordinate,
              real_min(line->spacing / rules->per_spacing, line->depth / rules->per_depth));
  }
  plan->ends[++plan->segment_count] = plan->plain.length;
  for (size_t side = 2 * axis; side < 2 * axis + 2; side++)
    if (side_is_surface(&problem->walls, side))
      add_place(plan, side % 2 ? plan->plain.length : 0.0,
                real_min(real_min(least_gap(problem, axis) / rules->per_gap,
                                  survey->wall_feature[side] / (0.5 * rules->per_spacing)),
                         wall_layer_thickness(problem, side) / rules->per_depth));
}

/* Thins out the automatic axes until the grid is small enough, at first mostly where it is plain.
 */
static void
fit_to_limit(struct axis_plan *plans, const struct grid_axis *axes, size_t count)
{
  for (size_t round = 0; round < MAX_REDUCTIONS; round++) {
    double cells = 1.0;
    for (size_t axis = 0; axis < count; axis++)
      cells *= (double)(axes[axis].is_automatic ? count_cells(&plans[axis], 1.0)
                                                : plans[axis].plain.points - 1);
    const double excess = pow(cells / plans->rules->max_cells, 1.0 / (double)count);
    if (excess <= 1.0)
      return;
    const double factor = clamp(1.0 / excess, 0.85, 0.98);
    for (struct axis_plan *plan = plans; plan < plans + count; plan++) {
      const bool gives_way = plan->plain_share > SPARSEST_PLAIN;
      plan->field_share *= gives_way ? sqrt(sqrt(factor)) : factor;
      plan->plain_share *= gives_way ? factor : 1.0;
    }
  }
}

static bool
lay_out_axis(struct arena *arena, struct axis_plan *plan, double scale, struct grid_axis *axis,
             molrad_error *error)
{
  plan->follows_fields = false;
  *axis = plan->plain;
  axis->points = count_cells(plan, scale) + 1;
  if (!plan->follows_fields && plan->segment_count == 1)
    return true;
  double *points = arena_alloc(arena, axis->points, sizeof *points, error);
  axis->coordinates = points;
  for (size_t segment = 0; points && segment < plan->segment_count; segment++) {
    const size_t cells = segment_cells(plan, segment, scale);
    walk_along(plan, plan->ends[segment], plan->ends[segment + 1],
               &(struct walk){0.0, segment_integral(plan, segment) / (double)cells, points + 1, 0,
                              cells - 1});
    points += cells;
    *points = plan->ends[segment + 1];
  }
  return points != NULL;
}

/* Elements that are linear in r² suit a flame in a cylinder so well that it needs fewer cells. That
 * saves much time with a real gas. It does not hold for hot walls, or where thick gas, scattering
 * or an energy balance makes layers. */
static bool
is_lean_enough(const struct problem *problem)
{
  const struct geometry *geometry = problem->geometry;
  if (!geometry->shape->axisymmetric || problem_may_scatter(problem) ||
      problem_needs_balance(problem))
    return false;
  const double centre[MAX_AXES] = {0.0, 0.5 * geometry->high[1]};
  const struct state state = problem_state_at(problem, centre);
  return rough_absorption_of(&state, QUANTITY_H2O) + rough_absorption_of(&state, QUANTITY_CO2) >
             0.0 &&
         rough_absorption(&state) * geometry->high[0] < LEAN_THICKNESS &&
         hottest_wall_centre(problem) < state.of[QUANTITY_TEMPERATURE];
}

bool
automatic_grid_lay_out(struct arena *arena, const struct problem *problem,
                       const struct field_survey *survey, struct grid_request request,
                       struct grid_axis axes[MAX_AXES], molrad_error *error)
{
  const size_t count = size_min(problem->geometry->shape->axes, MAX_AXES);
  const struct rules *rules = &rules_of[count];
  double segments = 1.0;
  for (size_t axis = 0; axis < count; axis++)
    segments *= (double)survey->line_count[axis] + 1.0;
  struct arena work = {0};
  struct axis_plan *plans = arena_alloc(&work, count, sizeof *plans, error);
  bool done = plans != NULL;
  for (size_t axis = 0; done && axis < count; axis++) {
    struct axis_plan *plan = &plans[axis];
    const bool graded[2] = {side_is_surface(&problem->walls, 2 * axis),
                            side_is_surface(&problem->walls, 2 * axis + 1)};
    *plan = (struct axis_plan){rules, grid_default_axis(count, problem->geometry->high, axis),
                               .plain_share = 1.0, .field_share = 1.0};
    if (request.may_be_lean && is_lean_enough(problem))
      plan->plain_share = LEAN;
    plan->grading = grid_grading_of(plan->plain.grading, graded);
    find_places(problem, survey, axis, segments < rules->max_cells, plan);
    done = find_widths(&work, survey, axis, plan, error);
    plan->is_mild = survey->curved[axis].tree[1] == 0.0 &&
                    (double)count_cells(plan, 1.0) < MILD * (double)(plan->plain.points - 1);
    plan->field_share = plan->is_mild ? 1.0 : NARROW_FEATURE;
  }
  if (done)
    fit_to_limit(plans, axes, count);
  for (size_t axis = 0; done && axis < count; axis++)
    done = !axes[axis].is_automatic ||
           lay_out_axis(arena, &plans[axis], request.scale, &axes[axis], error);
  arena_release(&work);
  return done;
}

bool
automatic_grid_stretch(struct arena *arena, const struct grid_axis *like, struct moved_lines lines,
                       struct grid_axis *axis, molrad_error *error)
{
  const double length = axis->length;
  *axis = *like;
  axis->length = length;
  if (!like->coordinates)
    return true;
  double *points = arena_alloc(arena, like->points, sizeof *points, error);
  axis->coordinates = points;
  double from = 0.0;
  double shift = 0.0;
  for (size_t line = 0, i = 1; points && line <= lines.count; line++) {
    const double to = line < lines.count ? lines.before[line].coordinate : like->length;
    const double end = line < lines.count ? lines.now[line].coordinate : length;
    for (; i < like->points && (like->coordinates[i] <= to || line == lines.count); i++) {
      const double old = like->coordinates[i];
      points[i] = old == to ? end : old + shift + (end - to - shift) * (old - from) / (to - from);
    }
    from = to;
    shift = end - to;
  }
  return points != NULL;
}
