#include "output/report/line.h"

/* A share of the enclosure: points that differ by less have the same coordinate. */
#define ALIGNED 1e-4

struct line
line_through_centre(const struct results *results, const char *quantity, size_t axis)
{
  struct line line = {results, quantity, .axis = axis};
  for (size_t a = results->shape->kind == SHAPE_CYLINDER; a < results->shape->axes; a++)
    line.through[a] = 0.5 * layout_length(results, a);
  return line;
}

struct line
line_along_side(const struct results *results, const char *quantity, size_t side, size_t axis)
{
  struct line line = line_through_centre(results, quantity, axis);
  line.on_wall = true;
  line.side = side;
  return line;
}

bool
line_of_comparison(const struct results *results, const struct comparison *comparison,
                   struct line *line)
{
  *line =
      (struct line){results, comparison->quantity, comparison->on_wall, .side = comparison->side};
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
is_across(const struct line *line, size_t axis)
{
  return axis < line->results->shape->axes && axis != line->axis &&
         !(line->on_wall && axis == line->side / 2);
}

struct label
line_title(const struct line *line)
{
  const struct shape *shape = line->results->shape;
  struct label title = line->on_wall ? label_format("Wall ‘%s’", shape->sides[line->side])
                                     : label_format("Along %s", shape->coordinates[line->axis]);
  const char *joint = " at";
  for (size_t axis = 0; axis < MOST_AXES; axis++)
    if (is_across(line, axis)) {
      title = label_format("%s%s %s = %.4g m", title.text, joint, shape->coordinates[axis],
                           line->through[axis]);
      joint = ",";
    }
  return title;
}

/* While a curve is gathered, each bin has its lowest point and then its highest. */
static void
gather(struct curve *curve, double length, struct point point)
{
  if (!is_drawable(point.x) || !is_drawable(point.y))
    return;
  const size_t bin = (size_t)clamp(point.x / length * CURVE_BINS, 0.0, CURVE_BINS - 1);
  struct point *extremes = &curve->points[2 * bin];
  if (point.y < extremes[0].y)
    extremes[0] = point;
  if (point.y >= extremes[1].y)
    extremes[1] = point;
}

static void
gather_gas(const struct line *line, const double *values, struct curve *curve)
{
  const struct results *results = line->results;
  struct layer around[4] = {{0, 1.0}}; /* the lines of grid points, and their weights */
  size_t count = 1;
  for (size_t axis = 0; axis < MOST_AXES && count < COUNT_OF(around); axis++) {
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
    gather(curve, layout_length(results, line->axis),
           (struct point){layout_coordinate(results, line->axis, point), value});
  }
}

static void
gather_edge(const struct line *line, const double *values, struct curve *curve)
{
  const struct results *results = line->results;
  const double *centres = results->wall_faces.columns[line->axis].values;
  for (size_t face = 0; face < results->wall_faces.row_count; face++)
    if (face_wall(results, face)->side == line->side)
      gather(curve, layout_length(results, line->axis),
             (struct point){centres[face], values[face]});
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
  return greater((next - coordinate) / (next - centre), 0.0);
}

/* The axis of a solid box that lies in a line's wall, at right angles to the line. */
static size_t
transverse_axis(const struct line *line)
{
  return 0 + 1 + 2 - line->axis - line->side / 2;
}

static void
gather_surface(const struct line *line, const double *values, struct curve *curve)
{
  const struct results *results = line->results;
  const size_t across = transverse_axis(line);
  const size_t cells = results->points[line->axis] - 1;
  const double *area = table_values(&results->wall_faces, "area");
  struct {
    double weight, x, y;
  } sums[CURVE_BINS] = {0};
  for (size_t face = 0; face < results->wall_faces.row_count; face++) {
    if (face_wall(results, face)->side != line->side)
      continue;
    const size_t row = face_cell(results, face, across);
    const double width =
        layout_coordinate(results, across, row + 1) - layout_coordinate(results, across, row);
    const double weight =
        cell_weight(results, across, row, line->through[across]) * area[face] / width;
    const size_t bin = face_cell(results, face, line->axis) * CURVE_BINS / cells;
    sums[bin].weight += weight;
    sums[bin].x += weight * results->wall_faces.columns[line->axis].values[face];
    sums[bin].y += weight * values[face];
  }
  for (size_t bin = 0; bin < CURVE_BINS; bin++)
    if (sums[bin].weight > 0.0)
      gather(curve, layout_length(results, line->axis),
             (struct point){sums[bin].x / sums[bin].weight, sums[bin].y / sums[bin].weight});
}

void
line_trace(const struct line *line, struct curve *curve)
{
  const struct results *results = line->results;
  const double *values =
      table_values(line->on_wall ? &results->wall_faces : &results->field, line->quantity);
  curve->count = 0;
  if (!values)
    return;
  for (size_t i = 0; i < COUNT_OF(curve->points); i++)
    curve->points[i] = (struct point){0.0, i % 2 ? -HUGE_VAL : HUGE_VAL};
  if (!line->on_wall)
    gather_gas(line, values, curve);
  else if (results->shape->axes < MOST_AXES)
    gather_edge(line, values, curve);
  else
    gather_surface(line, values, curve);

  for (size_t bin = 0; bin < CURVE_BINS; bin++) {
    const struct point low = curve->points[2 * bin];
    const struct point high = curve->points[2 * bin + 1];
    if (low.y > high.y)
      continue;
    curve->points[curve->count++] = low.x < high.x ? low : high;
    if (low.x != high.x)
      curve->points[curve->count++] = low.x < high.x ? high : low;
  }
}

size_t
line_find_patches(const struct line *line, struct stretch *stretches, size_t most)
{
  const struct results *results = line->results;
  size_t count = 0;
  for (size_t face = 0; line->on_wall && face < results->wall_faces.row_count; face++) {
    const struct wall_totals *wall = face_wall(results, face);
    if (wall->side != line->side || !wall_is_patch(results, wall))
      continue;
    struct range bounds[MOST_AXES];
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
    else if (count < most)
      stretches[count++] = (struct stretch){wall->name, range};
  }
  return count;
}
