#include "io/report/transect.h"

#include <stdlib.h>

#include "io/report/sampling.h"

/* A share of the enclosure: points that differ by less have the same coordinate. */
#define ALIGNED 1e-4

/* Of the incident flux. */
#define VANISHING_FLUX 1e-4

enum { STEPS = CURVE_BINS + 1, MAX_BANDS = 128 };

static struct transect
through_middle(const struct results *results, const char *quantity, size_t axis)
{
  struct transect line = {results, quantity, .axis = axis};
  for (size_t a = results->shape->axisymmetric; a < results->shape->axes; a++)
    line.through[a] = layout_middle(results, a);
  return line;
}

/* The middle of the longest stretch of gas along an axis, or NaN. Of equal ones, the last. */
static double
middle_of_gas(struct transect line, size_t axis)
{
  const struct axis_samples samples = {layout_extent(line.results, axis), STEPS, NULL};
  double middle = NAN;
  for (size_t i = 0, length = 0, longest = 0; i < STEPS; i++) {
    line.through[axis] = sample_coordinate(&samples, i);
    length =
        isnan(sample_field(line.results, line.results->field.columns[axis].values, line.through))
            ? 0
            : length + 1;
    if (length && length + 1 >= longest) {
      longest = size_max(longest, length);
      middle = sample_coordinate(&samples, i - length / 2);
    }
  }
  return middle;
}

/* A line that misses the gas, as on the axis of an annulus, is moved into it. */
struct transect
transect_through_centre(const struct results *results, const char *quantity, size_t axis)
{
  struct transect line = through_middle(results, quantity, axis);
  if (!isnan(middle_of_gas(line, axis)))
    return line;
  line.through[axis] = layout_middle(results, axis);
  for (size_t across = 0; across < results->shape->axes; across++) {
    const double middle = across == axis ? NAN : middle_of_gas(line, across);
    if (!isnan(middle)) {
      line.through[across] = middle;
      return line;
    }
  }
  size_t vertices[MAX_CELL_CORNERS];
  (void)geometry_cell(results->geometry, results->cells / 2, vertices);
  geometry_vertex(results->geometry, vertices[0], line.through);
  return line;
}

size_t
transect_axis_of_side(const struct results *results, size_t side)
{
  return results->shape->axes < MAX_AXES ? wall_path_axis(results, side)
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
  if (results->geometry->mesh && comparison->on_wall) {
    line->axis = results->shape->axes < MAX_AXES ? wall_path_axis(results, line->side) : ALONG_WALL;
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

/* A wall of a solid mesh has no centre line, so its curve is of means across it. */
static bool
is_mean(const struct transect *line)
{
  return line->on_wall && line->results->geometry->mesh && line->results->shape->axes == MAX_AXES;
}

/* Whether `through` says where the line lies along an axis. */
static bool
is_across(const struct transect *line, size_t axis)
{
  return axis < line->results->shape->axes && axis != line->axis &&
         !(line->on_wall && (line->results->geometry->mesh || axis == line->side / 2));
}

static double
without_noise(const struct transect *line, double coordinate)
{
  return fabs(coordinate) < ALIGNED * geometry_length(line->results->geometry) ? 0.0 : coordinate;
}

/* Adds where the distances along a wall count from, and the way that they first run. */
static struct label
with_path_start(const struct transect *line, struct label title)
{
  const char *const *names = line->results->shape->coordinates;
  struct path_edge *edges = wall_path_create(line->results->geometry, line->side);
  if (!edges)
    return title;
  const struct path_edge *first = edges;
  while (first->order != 1)
    first++;
  const size_t axis = fabs(first->advance[1]) > fabs(first->advance[0]);
  title = label_format("%s from %s = %.3g m, %s = %.3g m, towards %s%s", title.text, names[0],
                       without_noise(line, first->start[0]), names[1],
                       without_noise(line, first->start[1]), first->advance[axis] > 0.0 ? "+" : "−",
                       names[axis]);
  free(edges);
  return title;
}

struct label
transect_title(const struct transect *line)
{
  const struct shape *shape = line->results->shape;
  struct label title = line->on_wall
                           ? label_format("Wall ‘%s’", side_name(line->results, line->side))
                           : label_format("Along %s", shape->coordinates[line->axis]);
  if (line->axis == ALONG_WALL)
    return with_path_start(line, title);
  if (is_mean(line))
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
    return (struct range){0.0, wall_path_length(line->results->geometry, line->side)};
  return line->on_wall ? side_extent(line->results, line->side, line->axis)
                       : layout_extent(line->results, line->axis);
}

static void
gather_gas(const struct transect *line, const double *values, struct bins *bins)
{
  const struct axis_samples samples = samples_along(line->results, line->axis, bins->range, STEPS);
  double position[MAX_AXES] = {line->through[0], line->through[1], line->through[2]};
  for (size_t i = 0; i < samples.count; i++) {
    const double x = position[line->axis] = sample_coordinate(&samples, i);
    const double value = sample_field(line->results, values, position);
    bins_add(bins, (struct point){x, value});
    if (isnan(value))
      bins_add_gap(bins, x);
  }
}

static const struct path_edge *
edge_of_row(const struct transect *line, const struct path_edge *edges, size_t row)
{
  return &edges[line->results->boundary_faces[row] -
                line->results->geometry->sides[line->side].first_face];
}

/* The line's coordinate at a point of a wall face. Only ALONG_WALL needs `edges`. */
static double
place_on_line(const struct transect *line, const struct path_edge *edges, size_t row,
              const double *point)
{
  if (line->axis != ALONG_WALL)
    return point[line->axis];
  const struct path_edge *edge = edge_of_row(line, edges, row);
  return edge->distance + hypot(point[0] - edge->start[0], point[1] - edge->start[1]);
}

static void
gather_edges(const struct transect *line, const double *values, struct bins *bins)
{
  const struct result_column *centres = line->results->wall_faces.columns;
  const struct face_rows rows = side_face_rows(line->results, line->side);
  struct path_edge *edges = wall_path_create(line->results->geometry, line->side);
  for (size_t row = rows.first; edges && row < rows.end; row++) {
    const struct path_edge *edge = edge_of_row(line, edges, row);
    const double centre[MAX_AXES] = {centres[0].values[row], centres[1].values[row]};
    bins_add(bins, (struct point){place_on_line(line, edges, row, centre), values[row]});
    if (edge->starts_piece)
      bins_add_gap(bins, place_on_line(line, edges, row, edge->start));
  }
  free(edges);
}

/* Means over bands across the axis, each about as wide as a face. */
static void
gather_bands(const struct transect *line, const double *values, struct bins *bins)
{
  const struct results *results = line->results;
  const struct face_rows rows = side_face_rows(results, line->side);
  const double *area = result_table_values(&results->wall_faces, "area");
  const double *centres = results->wall_faces.columns[line->axis].values;
  double widths = 0.0;
  for (size_t face = rows.first; face < rows.end; face++) {
    const struct polygon outline =
        boundary_face_outline(results->geometry, results->boundary_faces[face]);
    const struct range extent = polygon_extent(&outline, line->axis);
    widths += extent.high - extent.low;
  }
  const size_t bands = (size_t)clamp(
      round((bins->range.high - bins->range.low) * (double)(rows.end - rows.first) / widths), 1.0,
      MAX_BANDS);
  struct weighted_point sums[MAX_BANDS] = {0};
  for (size_t face = rows.first; face < rows.end; face++)
    weighted_point_add(&sums[bin_of(bins->range, bands, centres[face])], area[face],
                       (struct point){centres[face], values[face]});
  bins_add_means(bins, sums, bands);
}

/* The weight of a row of cells in linear interpolation between their centres, over its width. */
static double
cell_weight(const struct grid *grid, size_t axis, size_t cell, double coordinate)
{
  const double *ends = &grid->coordinates[axis][cell];
  const double centre = 0.5 * (ends[0] + ends[1]);
  const bool below = coordinate < centre;
  if (below ? cell == 0 : cell + 1 == grid_cells(grid, axis))
    return 1.0 / (ends[1] - ends[0]);
  const double next = 0.5 * (below ? ends[-1] + ends[0] : ends[1] + ends[2]);
  return real_max((next - coordinate) / (next - centre), 0.0) / (ends[1] - ends[0]);
}

/* The axis of a solid box that lies in a line's wall, at right angles to the line. */
static size_t
transverse_axis(const struct transect *line)
{
  return 0 + 1 + 2 - line->axis - line->side / 2;
}

static void
gather_centre_line(const struct transect *line, const double *values, struct bins *bins)
{
  const struct results *results = line->results;
  const struct grid *grid = results->geometry->grid;
  const size_t across = transverse_axis(line);
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct result_column *centres = results->wall_faces.columns;
  const struct face_rows rows = side_face_rows(results, line->side);
  struct weighted_point sums[CURVE_BINS] = {0};
  for (size_t row = rows.first; row < rows.end; row++) {
    const double x = centres[line->axis].values[row];
    const size_t cell = grid_locate(grid, across, centres[across].values[row]);
    const size_t bin = grid_locate(grid, line->axis, x) * CURVE_BINS / grid_cells(grid, line->axis);
    weighted_point_add(&sums[bin],
                       area[row] * cell_weight(grid, across, cell, line->through[across]),
                       (struct point){x, values[row]});
  }
  bins_add_means(bins, sums, CURVE_BINS);
}

bool
side_flux_vanishes(const struct results *results, size_t side, const char *quantity)
{
  const double *flux = result_table_values(&results->wall_faces, quantity);
  const double *incident = result_table_values(&results->wall_faces, "incident_flux");
  const struct face_rows rows = side_face_rows(results, side);
  bool vanishes = flux != NULL;
  for (size_t row = rows.first; vanishes && row < rows.end; row++)
    vanishes = fabs(flux[row]) < VANISHING_FLUX * incident[row];
  return vanishes;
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
  if (!line->on_wall)
    gather_gas(line, values, &bins);
  else if (results->shape->axes < MAX_AXES)
    gather_edges(line, values, &bins);
  else if (is_mean(line))
    gather_bands(line, values, &bins);
  else
    gather_centre_line(line, values, &bins);
  bins_finish(&bins, curve);
}

/* The part of the line that a wall face covers, which may be empty. */
static struct range
range_on_line(const struct transect *line, const struct path_edge *edges, size_t row)
{
  const struct polygon outline = face_outline(line->results, row);
  struct range range = EMPTY_RANGE;
  if (outline.count > 2) {
    const size_t across = transverse_axis(line);
    const struct range width = polygon_extent(&outline, across);
    if (line->through[across] < width.low || line->through[across] >= width.high)
      return range;
  }
  for (size_t i = 0; i < outline.count; i++)
    range_include(&range, place_on_line(line, edges, row, outline.corners[i]));
  return range;
}

size_t
transect_find_patches(const struct transect *line, struct stretch *stretches, size_t max)
{
  const struct results *results = line->results;
  if (!line->on_wall || is_mean(line)) /* a mean mixes a patch with the wall around it */
    return 0;
  struct path_edge *edges = NULL;
  if (line->axis == ALONG_WALL && !(edges = wall_path_create(results->geometry, line->side)))
    return 0;
  const struct range whole = transect_range(line);
  const struct face_rows rows = side_face_rows(results, line->side);
  struct stretch in_bins[CURVE_BINS] = {0};
  for (size_t face = rows.first; face < rows.end; face++) {
    const struct range range = wall_is_patch(results, face_wall(results, face))
                                   ? range_on_line(line, edges, face)
                                   : EMPTY_RANGE;
    if (range_is_empty(range))
      continue;
    for (size_t bin = bin_of(whole, CURVE_BINS, range.low);
         bin <= bin_of(whole, CURVE_BINS, range.high); bin++) {
      if (in_bins[bin].name != face_wall(results, face)->name)
        in_bins[bin] = (struct stretch){face_wall(results, face)->name, range};
      range_include(&in_bins[bin].range, range.low);
      range_include(&in_bins[bin].range, range.high);
    }
  }
  free(edges);
  size_t count = 0;
  for (size_t bin = 0; bin < CURVE_BINS; bin++) {
    if (!in_bins[bin].name)
      continue;
    if (count && in_bins[bin - 1].name == in_bins[bin].name)
      range_include(&stretches[count - 1].range, in_bins[bin].range.high);
    else if (count < max)
      stretches[count++] = in_bins[bin];
    else
      break;
  }
  return count;
}
