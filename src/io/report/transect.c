#include "io/report/transect.h"

#include "io/report/mesh_transect.h"

/* A share of the enclosure: points that differ by less have the same coordinate. */
#define ALIGNED 1e-4

static struct transect
through_middle(const struct results *results, const char *quantity, size_t axis)
{
  struct transect line = {results, quantity, .axis = axis};
  for (size_t a = results->shape->axisymmetric; a < results->shape->axes; a++)
    line.through[a] = layout_middle(results, a);
  return line;
}

struct transect
transect_through_centre(const struct results *results, const char *quantity, size_t axis)
{
  struct transect line = through_middle(results, quantity, axis);
  if (results->mesh)
    mesh_transect_enter_gas(&line);
  return line;
}

size_t
transect_axis_of_side(const struct results *results, size_t side)
{
  return results->mesh && results->shape->axes < MAX_AXES ? mesh_side_axis(results, side)
                                                          : side_long_axis(results, side);
}

struct transect
transect_along_side(const struct results *results, const char *quantity, size_t side, size_t axis)
{
  struct transect line = through_middle(results, quantity, axis);
  line.on_wall = true;
  line.side = side;
  return line;
}

bool
transect_of_comparison(const struct results *results, const struct comparison *comparison,
                       struct transect *line)
{
  *line = (struct transect){results, comparison->quantity, comparison->on_wall,
                            .side = comparison->side};
  if (results->mesh && comparison->on_wall) {
    line->axis = results->shape->axes < MAX_AXES ? mesh_side_axis(results, line->side) : ALONG_WALL;
    return line->axis != ALONG_WALL && comparison->count > 1;
  }
  size_t varying = 0;
  for (size_t axis = 0; axis < results->shape->axes; axis++) {
    if (comparison->on_wall && axis == comparison->side / 2)
      continue;
    struct range range = EMPTY_RANGE;
    for (size_t i = 0; i < comparison->count; i++)
      range_include(&range, comparison->position[axis][i]);
    line->through[axis] = range.low;
    if (range.high - range.low > ALIGNED * layout_length(results, axis)) {
      line->axis = axis;
      varying++;
    }
  }
  return varying == 1;
}

/* Whether `through` says where the line lies along an axis. */
static bool
is_across(const struct transect *line, size_t axis)
{
  return axis < line->results->shape->axes && axis != line->axis &&
         !(line->on_wall && (line->results->mesh || axis == line->side / 2));
}

static double
without_noise(const struct transect *line, double coordinate)
{
  return fabs(coordinate) < ALIGNED * mesh_size(line->results->mesh) ? 0.0 : coordinate;
}

struct label
transect_title(const struct transect *line)
{
  const struct shape *shape = line->results->shape;
  struct label title = line->on_wall
                           ? label_format("Wall ‘%s’", side_name(line->results, line->side))
                           : label_format("Along %s", shape->coordinates[line->axis]);
  const struct wall_start start = line->axis == ALONG_WALL
                                      ? mesh_side_start(line->results, line->side)
                                      : (struct wall_start){0};
  if (start.vertex)
    return label_format("%s from %s = %.3g m, %s = %.3g m, towards %s%s", title.text,
                        shape->coordinates[0], without_noise(line, start.vertex[0]),
                        shape->coordinates[1], without_noise(line, start.vertex[1]),
                        start.forwards ? "+" : "−", shape->coordinates[start.axis]);
  if (line->on_wall && line->results->mesh && shape->axes == MAX_AXES)
    return label_format("%s, mean at each %s", title.text, shape->coordinates[line->axis]);
  const char *joint = " at";
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    if (is_across(line, axis)) {
      title = label_format("%s%s %s = %.4g m", title.text, joint, shape->coordinates[axis],
                           line->through[axis]);
      joint = ",";
    }
  return title;
}

struct measure
transect_measure(const struct transect *line)
{
  return line->axis == ALONG_WALL ? (struct measure){"Distance along the wall", "m"}
                                  : measure_of(line->results->shape->coordinates[line->axis]);
}

struct range
transect_range(const struct transect *line)
{
  if (line->axis == ALONG_WALL)
    return (struct range){0.0, mesh_side_length(line->results, line->side)};
  return line->on_wall ? side_extent(line->results, line->side, line->axis)
                       : layout_extent(line->results, line->axis);
}

static void
gather_gas(const struct transect *line, const double *values, struct bins *bins)
{
  const struct results *results = line->results;
  struct layer around[4] = {{0, 1.0}}; /* the lines of grid points, and their weights */
  size_t count = 1;
  for (size_t axis = 0; axis < MAX_AXES && count < COUNT_OF(around); axis++) {
    if (!is_across(line, axis))
      continue;
    const struct layer layer = layout_layer(results, axis, line->through[axis]);
    for (size_t i = 0; i < count; i++) {
      around[i].row += layer.row;
      around[count + i] = (struct layer){around[i].row + layout_stride(results, axis),
                                         around[i].weight * layer.weight};
      around[i].weight *= 1.0 - layer.weight;
    }
    count *= 2;
  }
  const size_t stride = layout_stride(results, line->axis);
  for (size_t point = 0; point < results->points[line->axis]; point++) {
    double value = 0.0;
    for (size_t i = 0; i < count; i++)
      value += around[i].weight * values[around[i].row + point * stride];
    bins_add(bins, (struct point){layout_coordinate(results, line->axis, point), value});
  }
}

static void
gather_edge(const struct transect *line, const double *values, struct bins *bins)
{
  const struct results *results = line->results;
  const double *centres = results->wall_faces.columns[line->axis].values;
  for (size_t face = 0; face < results->wall_faces.row_count; face++)
    if (face_wall(results, face)->side == line->side)
      bins_add(bins, (struct point){centres[face], values[face]});
}

static double
cell_centre(const struct results *results, size_t axis, size_t cell)
{
  return 0.5 *
         (layout_coordinate(results, axis, cell) + layout_coordinate(results, axis, cell + 1));
}

/* The weight of a row of cells in linear interpolation between their centres. */
static double
cell_weight(const struct results *results, size_t axis, size_t cell, double coordinate)
{
  const double centre = cell_centre(results, axis, cell);
  const bool below = coordinate < centre;
  if (below ? cell == 0 : cell + 2 == results->points[axis])
    return 1.0;
  const double next = cell_centre(results, axis, below ? cell - 1 : cell + 1);
  return real_max((next - coordinate) / (next - centre), 0.0);
}

/* The axis of a solid box that lies in a line's wall, at right angles to the line. */
static size_t
transverse_axis(const struct transect *line)
{
  return 0 + 1 + 2 - line->axis - line->side / 2;
}

static void
gather_surface(const struct transect *line, const double *values, struct bins *bins)
{
  const struct results *results = line->results;
  const size_t across = transverse_axis(line);
  const size_t cells = results->points[line->axis] - 1;
  const double *area = result_table_values(&results->wall_faces, "area");
  struct weighted_point sums[CURVE_BINS] = {0};
  for (size_t face = 0; face < results->wall_faces.row_count; face++) {
    if (face_wall(results, face)->side != line->side)
      continue;
    const size_t row = face_cell(results, face, across);
    const double width =
        layout_coordinate(results, across, row + 1) - layout_coordinate(results, across, row);
    const double weight =
        cell_weight(results, across, row, line->through[across]) * area[face] / width;
    const size_t bin = face_cell(results, face, line->axis) * CURVE_BINS / cells;
    weighted_point_add(
        &sums[bin], weight,
        (struct point){results->wall_faces.columns[line->axis].values[face], values[face]});
  }
  bins_add_means(bins, sums, CURVE_BINS);
}

void
transect_trace(const struct transect *line, struct curve *curve)
{
  const struct results *results = line->results;
  const double *values =
      result_table_values(line->on_wall ? &results->wall_faces : &results->field, line->quantity);
  curve->count = 0;
  if (!values)
    return;
  struct bins bins;
  bins_start(&bins, transect_range(line));
  if (results->mesh)
    mesh_transect_gather(line, values, &bins);
  else if (!line->on_wall)
    gather_gas(line, values, &bins);
  else if (results->shape->axes < MAX_AXES)
    gather_edge(line, values, &bins);
  else
    gather_surface(line, values, &bins);
  bins_finish(&bins, curve);
}

size_t
transect_find_patches(const struct transect *line, struct stretch *stretches, size_t max)
{
  const struct results *results = line->results;
  if (results->mesh)
    return line->on_wall ? mesh_transect_find_patches(line, stretches, max) : 0;
  size_t count = 0;
  for (size_t face = 0; line->on_wall && face < results->wall_faces.row_count; face++) {
    const struct wall_totals *wall = face_wall(results, face);
    if (wall->side != line->side || !wall_is_patch(results, wall))
      continue;
    struct range bounds[MAX_AXES];
    face_bounds(results, face, bounds);
    const size_t across = transverse_axis(line);
    if (is_across(line, across) && (line->through[across] < bounds[across].low ||
                                    line->through[across] >= bounds[across].high))
      continue;
    const struct range range = bounds[line->axis];
    const double gap = layout_length(results, line->axis) / CURVE_BINS; /* too narrow to show */
    size_t i = 0;
    while (i < count &&
           (stretches[i].name != wall->name || range.low > stretches[i].range.high + gap))
      i++;
    if (i < count)
      range_include(&stretches[i].range, range.high);
    else if (count < max)
      stretches[count++] = (struct stretch){wall->name, range};
  }
  return count;
}
