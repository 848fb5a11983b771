#include "run/refinement.h"

#include "base/size_limits.h"

#define BYTES_PER_REFINED_CELL 2000.0 /* with room to spare: several solves are held at once */

/* From this many directions on, a reduced Gaussian grid resolves ray effects at half the cost of a
 * product set. It converges more slowly where there are none, so a fine accuracy does without it.
 */
#define MANY_DIRECTIONS 500.0
#define FINE_ACCURACY 0.01

#define MIN_STRETCH 1.6
#define MAX_STRETCH 6.0
#define STEPS_PER_STRETCH 5.0 /* of the angle in an octant */
#define GAP_RATIO 5.0

enum { MIN_CELLS = 6, MIN_DIVISIONS = 2, MAX_SUBDIVISIONS = 4 };

/* Seconds for each cell, direction and gray gas in one sweep. */
static double
sweep_time(const struct geometry *geometry, const struct results *results)
{
  static const double on_grids[MAX_AXES + 1] = {[1] = 3e-9, [2] = 6e-9, [3] = 11e-9};
  if (!geometry->mesh)
    return on_grids[geometry->shape->axes];
  return (results->total_gases == 1 ? 30e-9 : 7e-9) * (results->record.is_single ? 1.0 : 2.0);
}

/* A larger solve would mostly take one fine sweep and a few coarse ones. */
static double
first_seconds(const struct run *run, const struct geometry *geometry, const struct results *results)
{
  const struct solver_options *options = &run->job.options;
  const bool can_be_loose = options->scheme && !results->energy.sought &&
                            !problem_may_scatter(&run->job.problem) && !options->is_tolerance_given;
  const double sweeps = (double)size_max(results->record.sweeps, 1);
  return sweep_time(geometry, results) * geometry_total_cells(geometry) *
         pow((double)two_to(geometry->shape->axes), (double)options->subdivisions) *
         (double)(results->record.directions * results->total_gases) *
         (can_be_loose ? real_min(sweeps, sqrt(sweeps)) : sweeps) * (options->scheme ? 1.0 : 3.0) *
         (problem_may_scatter(&run->job.problem) ? 2.0 : 1.0);
}

void
refinement_create(const struct run *first, const struct results *results,
                  struct refinement *refinement)
{
  const struct settings *settings = &first->parsed->settings;
  const struct job *job = &first->job;
  const struct gas_model *model = first->enclosure.gas.model;
  const bool is_asked = settings->solver.accuracy.given;
  const struct geometry *geometry =
      results->record.solved_as ? first->flat.extrusion->flat : job->problem.geometry;
  *refinement = (struct refinement){first, geometry, &run_options(first)->quadrature,
                                    .keeps_own_axes = !is_asked,
                                    .seconds = first_seconds(first, geometry, results)};
  if (model_groups(model))
    refinement->gray_gases = results->total_gases;
  else if (model->default_gray_gases && is_asked)
    refinement->gray_gases =
        job->problem.gas.gray_gases ? job->problem.gas.gray_gases : model->default_gray_gases;
  refinement->is_free[ERROR_OF_GRID] = is_asked;
  for (size_t axis = 0; geometry->grid && axis < geometry->shape->axes; axis++)
    refinement->is_free[ERROR_OF_GRID] |=
        job->axes[axis].is_automatic && !settings->geometry.grid_scale.given;
  refinement->is_free[ERROR_OF_DIRECTIONS] = is_asked || !settings->solver.quadrature.given;
  refinement->is_free[ERROR_OF_GASES] =
      refinement->gray_gases && (is_asked || !job->problem.gas.gray_gases);
}

bool
refinement_can_coarsen(const struct refinement *refinement)
{
  const struct grid_axis *axes = refinement->first->job.axes;
  bool can = refinement->geometry->grid != NULL;
  for (size_t axis = 0; can && axis < refinement->geometry->shape->axes; axis++)
    can = axes[axis].is_automatic || (!axes[axis].coordinates && axes[axis].points > MIN_CELLS);
  return can;
}

static size_t
scaled(size_t count, double ratio, size_t least)
{
  return size_max((size_t)round((double)count * ratio), least);
}

static size_t
subdivisions_at(const struct refinement *refinement, double ratio)
{
  return refinement->first->job.options.subdivisions + (size_t)round(log2(ratio));
}

/* The user's own cells are each cut into equal pieces. */
static size_t
cells_at(const struct refinement *refinement, size_t axis, double ratio)
{
  const struct grid_axis *own = &refinement->first->job.axes[axis];
  const size_t cells = own->points - 1;
  if (own->is_automatic)
    return scaled(cells, ratio, 1);
  if (ratio == 1.0 || (ratio > 1.0 && refinement->keeps_own_axes))
    return cells;
  return own->coordinates ? cells * (size_t)ceil(ratio - 1e-9)
                          : 2 * scaled(size_max(divide_up(cells, 2), MIN_CELLS / 2), ratio, 1);
}

static double
cell_growth(const struct refinement *refinement, double ratio)
{
  const struct geometry *geometry = refinement->geometry;
  double growth = 1.0;
  for (size_t axis = 0; axis < geometry->shape->axes; axis++)
    growth *= geometry->grid ? (double)cells_at(refinement, axis, ratio) /
                                   (double)grid_cells(geometry->grid, axis)
                             : ratio;
  return growth;
}

/* Groups that fill up the last vector cost nothing. */
static size_t
gray_gases_at(const struct refinement *refinement, double ratio)
{
  const size_t count = scaled(refinement->gray_gases, ratio, ratio > 1.0 ? 5 : 1);
  return model_groups(refinement->first->enclosure.gas.model) && ratio > 1.0 && count > MAX_LANES
             ? round_up(count, MAX_LANES)
             : count;
}

struct divisions {
  size_t polar, azimuthal;
};

/* In a plane, the polar angle causes no ray effects. */
static struct divisions
divisions_at(const struct refinement *refinement, double ratio)
{
  const struct quadrature *quadrature = refinement->quadrature;
  const struct shape *shape = refinement->geometry->shape;
  if (shape->axes == 1)
    return (struct divisions){scaled(quadrature->count, ratio, ratio > 1.0 ? 3 : 1), 1};
  const size_t side = (size_t)round(sqrt((double)quadrature->count));
  const size_t polar = quadrature->polar ? quadrature->polar : side;
  const size_t azimuthal = quadrature->polar ? quadrature->count / polar : side;
  const size_t least = ratio > 1.0 ? MIN_DIVISIONS + 1 : 1;
  return (struct divisions){
      scaled(polar, shape_is_plane(shape) ? sqrt(ratio) : ratio, least),
      round_up(scaled(azimuthal, ratio, least), size_max(quadrature->azimuth_step, 1))};
}

/* The enclosure's extents, over the least of them. */
struct proportions {
  double of[MAX_AXES], largest;
  bool is_gap; /* two are large */
};

static struct proportions
proportions_of(const struct geometry *geometry)
{
  struct proportions proportions = {0};
  double least = HUGE_VAL;
  size_t large = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    least = real_min(least, geometry->high[axis] - geometry->low[axis]);
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    proportions.of[axis] = (geometry->high[axis] - geometry->low[axis]) / least;
    proportions.largest = real_max(proportions.largest, proportions.of[axis]);
    large += proportions.of[axis] > GAP_RATIO;
  }
  proportions.is_gap = large == 2;
  return proportions;
}

/* Whether the directions may be other than a plain product set. */
static bool
may_be_special(const struct refinement *refinement, double ratio)
{
  return ratio > 1.0 && refinement->first->job.options.scheme &&
         !refinement->quadrature->azimuth_step;
}

/* The n of RGn, or 0 for a product set. */
static size_t
reduced_levels_at(const struct refinement *refinement, double ratio)
{
  const double accuracy = refinement->first->job.options.accuracy;
  const double count =
      ratio * ratio * (double)quadrature_direction_count(refinement->quadrature, MAX_AXES);
  return refinement->geometry->shape->axes == 3 && may_be_special(refinement, ratio) &&
                 count >= MANY_DIRECTIONS && (accuracy == 0.0 || accuracy >= FINE_ACCURACY) &&
                 !proportions_of(refinement->geometry).is_gap
             ? (size_t)sqrt(count * M_PI / 16.0)
             : 0;
}

/* Ray effects are worst along a duct, along a gap, and on the axis of a cylinder, so the directions
 * are drawn there. Gauss points already graze a gap across z. False if they are left alone. */
static bool
find_stretch(const struct refinement *refinement, double steps, double factors[MAX_AXES])
{
  const struct geometry *geometry = refinement->geometry;
  const double allowed = real_min(MAX_STRETCH, steps / STEPS_PER_STRETCH);
  if (geometry->shape->axisymmetric) {
    factors[0] = factors[1] = 1.0;
    return (factors[2] = allowed) >= MIN_STRETCH;
  }
  if (geometry->shape->axes < 3)
    return false;
  const struct proportions proportions = proportions_of(geometry);
  const double most = real_min(sqrt(proportions.largest), allowed);
  if (most < MIN_STRETCH || (proportions.is_gap && proportions.of[2] == 1.0))
    return false;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    factors[axis] = pow(most, log(proportions.of[axis]) / log(proportions.largest));
  return true;
}

static const char *
quadrature_at(struct arena *arena, const struct refinement *refinement, double ratio,
              molrad_error *error)
{
  const struct divisions divisions = divisions_at(refinement, ratio);
  const size_t order = reduced_levels_at(refinement, ratio);
  const char *name =
      order ? arena_format(arena, error, "RG%zu", order)
            : arena_format(arena, error, "%zux%zu", divisions.polar, divisions.azimuthal);
  double factors[MAX_AXES];
  return name && may_be_special(refinement, ratio) &&
                 find_stretch(refinement, (double)(order ? order : divisions.polar), factors)
             ? arena_format(arena, error, "%s@%.2g:%.2g:%.2g", name, factors[0], factors[1],
                            factors[2])
             : name;
}

static bool
grid_fits(const struct refinement *refinement, double ratio)
{
  const struct geometry *geometry = refinement->geometry;
  for (size_t axis = 0; geometry->grid && axis < geometry->shape->axes; axis++)
    if (cells_at(refinement, axis, ratio) >= MAX_POINTS_PER_AXIS / 4)
      return false;
  const double cells = (double)geometry->cell_count * cell_growth(refinement, ratio);
  return (geometry->grid || subdivisions_at(refinement, ratio) <= MAX_SUBDIVISIONS) &&
         cells < MAX_GRID_POINTS / 2.0 &&
         cells * BYTES_PER_REFINED_CELL < ranks_memory(refinement->first->job.options.ranks);
}

double
refinement_step(const struct refinement *refinement, struct fineness fineness,
                enum error_source source, double ratio)
{
  const double now = fineness.of[source];
  if (source == ERROR_OF_GASES) {
    /* Counts are rounded up, so the step starts from the count that was solved. */
    const double step =
        ratio * (double)gray_gases_at(refinement, now) / (now * (double)refinement->gray_gases);
    return gray_gases_at(refinement, now * step) <= MAX_GRAY_GASES ? step : 0.0;
  }
  if (source == ERROR_OF_DIRECTIONS) {
    const struct divisions divisions = divisions_at(refinement, now * ratio);
    return size_max(size_max(divisions.polar, divisions.azimuthal),
                    reduced_levels_at(refinement, now * ratio)) <= MAX_ANGLE_DIVISIONS
               ? ratio
               : 0.0;
  }
  bool has_own_cells = !refinement->geometry->grid;
  for (size_t axis = 0; !refinement->keeps_own_axes && axis < MAX_AXES; axis++)
    has_own_cells |= refinement->first->job.axes[axis].coordinates &&
                     !refinement->first->job.axes[axis].is_automatic;
  const double step = !refinement->geometry->grid ? 2.0
                      : has_own_cells             ? ceil(now * ratio - 1e-9) / now
                                                  : ratio;
  return grid_fits(refinement, now * step) ? step : 0.0;
}

double
refinement_seconds(const struct refinement *refinement, struct fineness fineness)
{
  const struct shape *shape = refinement->geometry->shape;
  const double angles = shape->axes == 1 ? 1.0 : shape_is_plane(shape) ? 1.5 : 2.0;
  return refinement->seconds * cell_growth(refinement, fineness.of[ERROR_OF_GRID]) *
         pow(fineness.of[ERROR_OF_DIRECTIONS], angles) * fineness.of[ERROR_OF_GASES];
}

static bool
refine_axis(struct arena *arena, const struct refinement *refinement, size_t axis, double ratio,
            struct grid_axis *refined, molrad_error *error)
{
  const struct grid_axis *own = &refinement->first->job.axes[axis];
  *refined = *own;
  refined->points = cells_at(refinement, axis, ratio) + 1;
  if (!own->coordinates || own->is_automatic)
    return true;
  const size_t count = (refined->points - 1) / (own->points - 1);
  double *points = arena_alloc(arena, refined->points, sizeof *points, error);
  for (size_t i = 0; points && i + 1 < refined->points; i++) {
    const size_t cell = i / count;
    const double low = cell ? own->coordinates[cell] : 0.0;
    const double high = cell + 2 < own->points ? own->coordinates[cell + 1] : own->length;
    points[i + 1] = low + (high - low) * (double)(i % count + 1) / (double)count;
  }
  return (refined->coordinates = points) != NULL;
}

bool
refinement_resolution(struct arena *arena, const struct refinement *refinement,
                      struct fineness fineness, struct resolution *resolution, molrad_error *error)
{
  const double grid = fineness.of[ERROR_OF_GRID];
  const struct geometry *geometry = refinement->geometry;
  for (size_t axis = 0; grid != 1.0 && geometry->grid && axis < geometry->shape->axes; axis++)
    if (!refine_axis(arena, refinement, axis, grid, &resolution->axes[axis], error))
      return false;
  if (grid != 1.0 && geometry->grid) /* rounded, so that its printed value repeats the solve */
    resolution->grid_scale = round(100.0 * refinement->first->job.grid_scale * grid) / 100.0;
  else if (grid != 1.0)
    resolution->subdivisions = subdivisions_at(refinement, grid);
  if (fineness.of[ERROR_OF_GASES] != 1.0)
    resolution->gray_gases = gray_gases_at(refinement, fineness.of[ERROR_OF_GASES]);
  return fineness.of[ERROR_OF_DIRECTIONS] == 1.0 ||
         (resolution->quadrature =
              quadrature_at(arena, refinement, fineness.of[ERROR_OF_DIRECTIONS], error));
}
