#include "run/refinement.h"

#include "base/size_limits.h"

#define RATIO 1.5
#define BYTES_PER_REFINED_CELL 2000.0 /* with room to spare: two solves are held at once */

void
refinement_create(const struct run *run, struct refinement *refinement)
{
  const struct geometry *geometry =
      run->radiation.record.solved_as ? run->flat.extrusion->flat : run->enclosure.space.geometry;
  const struct gas_model *model = run->enclosure.gas.model;
  const size_t gray_gases = run->job.problem.gas.gray_gases;
  *refinement =
      (struct refinement){geometry->shape->axes,
                          .is_plane = geometry->shape->axes == 2 && !geometry->shape->axisymmetric,
                          .lowest = {{-1, -1, -1}}, .memory = ranks_memory(run->job.options.ranks)};
  refinement->grid_scale = run->job.grid_scale;
  refinement->has_grid = geometry->grid != NULL;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    refinement->grid[axis] = run->job.axes[axis];
    if (refinement->grid[axis].coordinates && !refinement->grid[axis].is_automatic)
      refinement->lowest.of[ERROR_OF_GRID] = 0;
  }
  const struct quadrature *quadrature = &run_options(run)->quadrature;
  const size_t side =
      refinement->axes == 1 ? quadrature->count : (size_t)ceil(sqrt((double)quadrature->count));
  refinement->polar = size_max(quadrature->polar ? quadrature->polar : side, 3);
  refinement->azimuthal =
      size_max(quadrature->polar ? quadrature->count / quadrature->polar : side, 3);
  refinement->azimuth_step = size_max(quadrature->azimuth_step, 1);
  refinement->gases_are_grouped = model_groups(model);
  if (refinement->gases_are_grouped)
    refinement->gray_gases = size_max(run->enclosure.gas.prepared.total, 3);
  else if (model->default_gray_gases)
    refinement->gray_gases = size_max(gray_gases ? gray_gases : model->default_gray_gases, 3);
}

static size_t
scaled(size_t count, double power)
{
  return (size_t)round((double)count * pow(RATIO, power));
}

/* The user's own cells are each cut into equal pieces. */
static size_t
pieces(int level)
{
  return scaled(2, level - 1);
}

static size_t
cells_at(const struct refinement *refinement, size_t axis, int level)
{
  if (refinement->grid[axis].is_automatic)
    return scaled(refinement->grid[axis].points - 1, level);
  if (refinement->grid[axis].coordinates)
    return (refinement->grid[axis].points - 1) * pieces(level);
  return 2 * scaled(size_max(divide_up((refinement->grid[axis].points - 1), 2), 3), level);
}

/* In a plane, the polar angle causes no ray effects. */
static size_t
polar_at(const struct refinement *refinement, int level)
{
  return scaled(refinement->polar, refinement->is_plane && level > 0 ? 0.5 * level : level);
}

static size_t
azimuthal_at(const struct refinement *refinement, int level)
{
  return refinement->axes == 1
             ? 1
             : round_up(scaled(refinement->azimuthal, level), refinement->azimuth_step);
}

/* Groups that fill up the last vector cost nothing. */
static size_t
gray_gases_at(const struct refinement *refinement, int level)
{
  const size_t count = scaled(refinement->gray_gases, level);
  return refinement->gases_are_grouped && level > 0 && count > MAX_LANES
             ? round_up(count, MAX_LANES)
             : count;
}

double
refinement_growth(const struct refinement *refinement, struct levels levels,
                  enum error_source source)
{
  const int level = levels.of[source];
  const double axes = (double)refinement->axes;
  if (refinement->exhausted[source])
    return HUGE_VAL;
  if (source == ERROR_OF_GASES)
    return refinement->gray_gases && gray_gases_at(refinement, level + 1) <= MAX_GRAY_GASES
               ? RATIO * RATIO
               : HUGE_VAL;
  if (source == ERROR_OF_DIRECTIONS)
    return size_max(polar_at(refinement, level + 1), azimuthal_at(refinement, level + 1)) <=
                   MAX_ANGLE_DIVISIONS
               ? RATIO * RATIO
               : HUGE_VAL;
  if (!refinement->has_grid)
    return HUGE_VAL;
  double vertices = 1.0;
  for (size_t axis = 0; axis < refinement->axes; axis++) {
    if (cells_at(refinement, axis, level + 1) >= MAX_POINTS_PER_AXIS / 4)
      return HUGE_VAL;
    vertices *= (double)cells_at(refinement, axis, level + 1);
  }
  return vertices * BYTES_PER_REFINED_CELL < refinement->memory && vertices < MAX_GRID_POINTS / 2.0
             ? pow(RATIO, axes)
             : HUGE_VAL;
}

static bool
refine_axis(struct arena *arena, const struct refinement *refinement, size_t axis, int level,
            struct grid_axis *refined, molrad_error *error)
{
  const double *own = refinement->grid[axis].coordinates;
  *refined = refinement->grid[axis];
  refined->points = cells_at(refinement, axis, level) + 1;
  if (!own || refined->is_automatic)
    return true;
  const size_t count = pieces(level);
  double *points = arena_alloc(arena, refined->points, sizeof *points, error);
  for (size_t i = 0; points && i + 1 < refined->points; i++) {
    const size_t cell = i / count;
    const double low = cell ? own[cell] : 0.0;
    const double high = cell + 2 < refinement->grid[axis].points ? own[cell + 1] : refined->length;
    points[i + 1] = low + (high - low) * (double)(i % count + 1) / (double)count;
  }
  return (refined->coordinates = points) != NULL;
}

bool
refinement_resolution(struct arena *arena, const struct refinement *refinement,
                      struct levels levels, struct resolution *resolution, molrad_error *error)
{
  const int directions = levels.of[ERROR_OF_DIRECTIONS];
  for (size_t axis = 0; refinement->has_grid && axis < refinement->axes; axis++)
    if (!refine_axis(arena, refinement, axis, levels.of[ERROR_OF_GRID], &resolution->axes[axis],
                     error))
      return false;
  resolution->grid_scale = refinement->grid_scale * pow(RATIO, levels.of[ERROR_OF_GRID]);
  resolution->gray_gases =
      refinement->gray_gases ? gray_gases_at(refinement, levels.of[ERROR_OF_GASES]) : 0;
  return (resolution->quadrature =
              arena_format(arena, error, "%zux%zu", polar_at(refinement, directions),
                           azimuthal_at(refinement, directions))) != NULL;
}
