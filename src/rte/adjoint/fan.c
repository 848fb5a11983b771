/* The directions are cut into bins, each with a Fibonacci lattice of rays. A bin gets rays in
 * proportion to the area that it covers where it ends, so that far cells are crossed often enough.
 * It gets more if it holds more than its share of the vertices, as where a small source is
 * resolved.
 */
#include "rte/adjoint/fan.h"

#include "rte/adjoint/fan_correction.h"

#define GOLDEN_TURN 0.6180339887498949
#define FOR_VERTICES 0.75 /* of the segments: the least that a bin with all vertices would get */
#define MAX_LOST 2e-3     /* of the weight: rays that are given up */

enum { ROWS_IN_RIGHT_ANGLE = 10, MIN_ROWS = 4, VERTEX_SAMPLES = 20000 };

struct direction_bin {
  double cosines[2];  /* from the fan's axis */
  double turn, turns; /* about it, where it starts and how wide it is */
  double importance;
  double segments; /* of the ray through its middle */
  size_t vertices; /* of VERTEX_SAMPLES */
};

static double
solid_angle(const struct direction_bin *bin)
{
  return 2.0 * M_PI * bin->turns * (bin->cosines[1] - bin->cosines[0]);
}

/* By a ray through its middle. */
static void
survey_bin(struct fan_tracer *job, struct direction_bin *bin)
{
  const struct fan_ray ray = fan_tracer_try(
      job, direction_about(&job->axis.direction, 0.5 * (bin->cosines[0] + bin->cosines[1]),
                           bin->turn + 0.5 * bin->turns));
  double length = 0.0;
  for (size_t i = 0; i < ray.count; i++)
    length += (double)ray.points[i].length / job->scene.length;
  const bool spreads = job->scene.axes == MAX_AXES || job->scene.axisymmetric;
  bin->importance = solid_angle(bin) * (spreads ? pow(clamp(length, 0.01, 2.0), 2.0) : 1.0);
  bin->segments = (double)ray.count;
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
                                 .turns = 1.0 / (double)columns};
  }
  return bins;
}

/* In two dimensions a vertex is a ring or a line, of which `along` picks a point. */
static struct vector
direction_to_vertex(const struct fan_tracer *job, size_t vertex, double along)
{
  double position[MAX_AXES];
  geometry_vertex(job->scene.space->geometry, vertex, position);
  struct vector point = vector_at(job->scene.axisymmetric, position);
  struct vector direction;
  if (job->scene.axisymmetric) {
    point.of[0] = position[0] * cos(2.0 * M_PI * along);
    point.of[1] = position[0] * sin(2.0 * M_PI * along);
  } else if (job->scene.axes < MAX_AXES) {
    point.of[2] = image_aim(job->images, &point, &direction) * tan(M_PI * (along - 0.5));
  }
  (void)image_aim(job->images, &point, &direction);
  return direction;
}

static void
count_vertices(const struct fan_tracer *job, struct direction_bin *bins, size_t bin_count)
{
  const struct vector *axis = &job->axis.direction;
  const struct vector across[] = {direction_about(axis, 0.0, 0.0),
                                  direction_about(axis, 0.0, 0.25)};
  const size_t vertices = job->scene.space->geometry->vertex_count;
  for (size_t i = 0; job->scene.axes > 1 && i < VERTEX_SAMPLES; i++) {
    const struct vector way = direction_to_vertex(job, i * vertices / VERTEX_SAMPLES,
                                                  fmod(GOLDEN_TURN * (double)(i + 1), 1.0));
    const double cosine = inner_product(way.of, axis->of);
    size_t row = 0; /* its first bin */
    while (row < bin_count && cosine < bins[row].cosines[0])
      row += (size_t)lround(1.0 / bins[row].turns);
    const double angle =
        atan2(inner_product(way.of, across[1].of), inner_product(way.of, across[0].of));
    const double turn = clamp(0.5 * M_1_PI * angle + (angle < 0.0), 0.0, 1.0 - 1e-9);
    if (row < bin_count)
      bins[row + (size_t)(turn / bins[row].turns)].vertices++;
  }
}

static bool
fill_bin(struct fan_tracer *job, const struct direction_bin *bin, size_t count)
{
  for (size_t i = 0; i < count; i++) {
    const double along = ((double)i + 0.5) / (double)count;
    const double around = fmod(0.5 + GOLDEN_TURN * (double)job->fan->count, 1.0);
    const double cosine = bin->cosines[0] + along * (bin->cosines[1] - bin->cosines[0]);
    if (!fan_tracer_add(
            job, direction_about(&job->axis.direction, cosine, bin->turn + around * bin->turns),
            (job->is_flux ? cosine : 1.0) * solid_angle(bin) / (double)count))
      return false;
  }
  return true;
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
  struct fan_tracer job;
  size_t bin_count = 0;
  struct direction_bin *bins =
      list_bins(arena,
                viewpoint->kind == VIEW_FROM_GAS    ? M_PI
                : viewpoint->kind == VIEW_FROM_WALL ? M_PI_2
                                                    : viewpoint->half_angle,
                &bin_count, error);
  if (!bins || !fan_tracer_create(arena, space, viewpoint, fan, &job, error))
    return false;
  double cost = 0.0;
  for (struct direction_bin *bin = bins; bin < bins + bin_count; bin++) {
    survey_bin(&job, bin);
    cost += bin->segments * bin->importance;
  }
  count_vertices(&job, bins, bin_count);
  const double per_vertex = FOR_VERTICES * segments / VERTEX_SAMPLES;
  const double rays = segments / cost;
  for (const struct direction_bin *bin = bins; bin < bins + bin_count; bin++)
    if (!progress_check(progress, error) ||
        !fill_bin(&job, bin,
                  (size_t)real_max(rays * bin->importance,
                                   per_vertex * (double)bin->vertices / bin->segments) +
                      1))
      return false;
  fan->count = loses_too_much(fan) ? 0 : fan->count;
  return !fan->count || fan_correct(&job, segments, progress);
}
