#include "io/report/mesh_transect.h"

#include <stdlib.h>

#include "io/report/lattice.h"
#include "io/results/folder.h"

/* The least share of each of its edges' length by which a wall must advance along a coordinate to
 * be plotted against it. */
#define MIN_ADVANCE 0.2

enum { STEPS = CURVE_BINS + 1, MAX_BANDS = 128 };

static struct lattice
sample_line(const struct transect *line, size_t axis, const double *values, double samples[STEPS])
{
  struct lattice lattice = lattice_at(line->through);
  lattice_extend(&lattice, axis, layout_extent(line->results, axis), STEPS);
  lattice_sample_gas(&lattice, line->results, values, samples);
  return lattice;
}

/* The middle of the longest stretch of gas along an axis, or NaN. Of equal ones, the last. */
static double
middle_of_gas(const struct transect *line, size_t axis)
{
  double samples[STEPS];
  const struct lattice lattice =
      sample_line(line, axis, line->results->field.columns[axis].values, samples);
  double middle = NAN;
  for (size_t i = 0, length = 0, longest = 0; i < STEPS; i++) {
    length = isnan(samples[i]) ? 0 : length + 1;
    if (length && length + 1 >= longest) {
      longest = size_max(longest, length);
      middle = lattice_coordinate(&lattice, axis, i - length / 2);
    }
  }
  return middle;
}

void
mesh_transect_enter_gas(struct transect *line)
{
  if (!isnan(middle_of_gas(line, line->axis)))
    return;
  line->through[line->axis] = layout_middle(line->results, line->axis);
  for (size_t axis = 0; axis < line->results->shape->axes; axis++) {
    const double middle = axis == line->axis ? NAN : middle_of_gas(line, axis);
    if (!isnan(middle)) {
      line->through[axis] = middle;
      return;
    }
  }
  const struct cell_list *cells = &line->results->mesh->cells;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    line->through[axis] = cells->vertices[cell_corners(cells, cells->count / 2)[0]][axis];
}

static const struct boundary_face *
boundary_faces_of(const struct mesh *mesh, size_t side)
{
  return &mesh->boundary_faces[mesh->sides[side].first_face];
}

static const double *
edge_end(const struct mesh *mesh, const struct boundary_face *edge, size_t end)
{
  return mesh->cells.vertices[edge->vertices[end]];
}

static double
edge_advance(const struct mesh *mesh, const struct boundary_face *edge, size_t axis)
{
  return edge_end(mesh, edge, 1)[axis] - edge_end(mesh, edge, 0)[axis];
}

static double
edge_length(const struct mesh *mesh, const struct boundary_face *edge)
{
  return hypot(edge_advance(mesh, edge, 0), edge_advance(mesh, edge, 1));
}

double
mesh_side_length(const struct results *results, size_t side)
{
  double length = 0.0;
  for (size_t i = 0; i < results->mesh->sides[side].face_count; i++)
    length += edge_length(results->mesh, &boundary_faces_of(results->mesh, side)[i]);
  return length;
}

size_t
mesh_side_axis(const struct results *results, size_t side)
{
  const struct mesh *mesh = results->mesh;
  const struct boundary_face *edges = boundary_faces_of(mesh, side);
  size_t best = ALONG_WALL;
  double longest = 0.0;
  for (size_t axis = 0; axis < 2; axis++) {
    const struct range extent = side_extent(results, side, axis);
    const double sign = copysign(1.0, edge_advance(mesh, edges, axis));
    double travel = 0.0;
    bool advances = true;
    for (size_t i = 0; advances && i < mesh->sides[side].face_count; i++) {
      const double advance = sign * edge_advance(mesh, &edges[i], axis);
      advances = advance >= MIN_ADVANCE * edge_length(mesh, &edges[i]);
      travel += advance;
    }
    if (advances && travel > longest && travel <= (1.0 + 1e-9) * (extent.high - extent.low)) {
      best = axis;
      longest = travel;
    }
  }
  return best;
}

/* An edge of a wall that is walked with the gas on the left, piece after piece. */
struct step {
  size_t next;     /* the edge that follows, or SIZE_MAX */
  bool is_joined;  /* to an edge before it */
  size_t order;    /* in the walk, from 1 */
  double distance; /* at its start */
  bool starts_piece;
};

static bool
link_steps(const struct mesh *mesh, size_t side, struct step *steps)
{
  const struct boundary_face *edges = boundary_faces_of(mesh, side);
  size_t *leaving = writer_calloc(mesh->cells.vertex_count, sizeof *leaving); /* 1 + the edge */
  if (!leaving)
    return false;
  for (size_t i = 0; i < mesh->sides[side].face_count; i++)
    leaving[edges[i].vertices[0]] = i + 1;
  for (size_t i = 0; i < mesh->sides[side].face_count; i++)
    if ((steps[i].next = leaving[edges[i].vertices[1]] - 1) != SIZE_MAX)
      steps[steps[i].next].is_joined = true;
  free(leaving);
  return true;
}

/* A loop starts at its lowest first coordinate, so that a finer mesh gives the same curve. */
static size_t
start_of_loop(const struct mesh *mesh, const struct boundary_face *edges, const struct step *steps,
              size_t count, size_t any)
{
  size_t start = any;
  for (size_t i = steps[any].next; count-- && i != any && i != SIZE_MAX && !steps[i].order;
       i = steps[i].next) {
    const double *here = edge_end(mesh, &edges[i], 0);
    const double *best = edge_end(mesh, &edges[start], 0);
    start = here[0] < best[0] || (here[0] == best[0] && here[1] < best[1]) ? i : start;
  }
  return start;
}

/* A step for each of a side's edges, which the caller frees. Open pieces come before loops. */
static struct step *
walk_side(const struct mesh *mesh, size_t side)
{
  const struct boundary_face *edges = boundary_faces_of(mesh, side);
  const size_t count = mesh->sides[side].face_count;
  struct step *steps = writer_calloc(count, sizeof *steps);
  if (!steps || !link_steps(mesh, side, steps)) {
    free(steps);
    return NULL;
  }
  double distance = 0.0;
  for (size_t n = 0, order = 0; n < 2 * count; n++)
    while (!steps[n < count ? n : n - count].order && (n >= count || !steps[n].is_joined)) {
      const size_t start = n < count ? n : start_of_loop(mesh, edges, steps, count, n - count);
      steps[start].starts_piece = true;
      for (size_t i = start; i != SIZE_MAX && !steps[i].order; i = steps[i].next) {
        steps[i].order = ++order;
        steps[i].distance = distance;
        distance += edge_length(mesh, &edges[i]);
      }
    }
  return steps;
}

struct wall_start
mesh_side_start(const struct results *results, size_t side)
{
  const struct mesh *mesh = results->mesh;
  struct step *steps = walk_side(mesh, side);
  struct wall_start start = {0};
  for (size_t i = 0; steps && i < mesh->sides[side].face_count; i++) {
    if (steps[i].order != 1)
      continue;
    const struct boundary_face *edge = &boundary_faces_of(mesh, side)[i];
    const size_t axis = fabs(edge_advance(mesh, edge, 1)) > fabs(edge_advance(mesh, edge, 0));
    start =
        (struct wall_start){edge_end(mesh, edge, 0), axis, edge_advance(mesh, edge, axis) > 0.0};
  }
  free(steps);
  return start;
}

/* Where a point of a face's edge lies along a line. */
static double
place_on_edge(const struct transect *line, const struct step *steps, size_t face,
              const double *point)
{
  const struct mesh *mesh = line->results->mesh;
  const struct boundary_face *edge = row_boundary_face(line->results, face);
  const double *start = edge_end(mesh, edge, 0);
  return line->axis != ALONG_WALL ? point[line->axis]
                                  : steps[edge - boundary_faces_of(mesh, line->side)].distance +
                                        hypot(point[0] - start[0], point[1] - start[1]);
}

static void
gather_edges(const struct transect *line, const double *values, struct bins *bins)
{
  const struct results *results = line->results;
  const struct result_column *centres = results->wall_faces.columns;
  const struct face_rows rows = side_face_rows(results, line->side);
  struct step *steps = walk_side(results->mesh, line->side);
  for (size_t face = rows.first; steps && face < rows.end; face++) {
    const struct boundary_face *edge = row_boundary_face(results, face);
    const double centre[] = {centres[0].values[face], centres[1].values[face]};
    bins_add(bins, (struct point){place_on_edge(line, steps, face, centre), values[face]});
    if (steps[edge - boundary_faces_of(results->mesh, line->side)].starts_piece)
      bins_add_gap(bins, place_on_edge(line, steps, face, edge_end(results->mesh, edge, 0)));
  }
  free(steps);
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
    const struct range extent =
        boundary_face_extent(results, row_boundary_face(results, face), line->axis);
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

void
mesh_transect_gather(const struct transect *line, const double *values, struct bins *bins)
{
  if (line->on_wall) {
    (line->results->shape->axes == MAX_AXES ? gather_bands : gather_edges)(line, values, bins);
    return;
  }
  double samples[STEPS];
  const struct lattice lattice = sample_line(line, line->axis, values, samples);
  for (size_t i = 0; i < STEPS; i++) {
    const double x = lattice_coordinate(&lattice, line->axis, i);
    bins_add(bins, (struct point){x, samples[i]});
    if (isnan(samples[i]))
      bins_add_gap(bins, x);
  }
}

size_t
mesh_transect_find_patches(const struct transect *line, struct stretch *stretches, size_t max)
{
  const struct results *results = line->results;
  if (results->shape->axes == MAX_AXES)
    return 0; /* a band mixes a patch with the wall around it */
  const struct range whole = transect_range(line);
  const struct face_rows rows = side_face_rows(results, line->side);
  struct stretch in_bins[CURVE_BINS] = {0};
  struct step *steps = walk_side(results->mesh, line->side);
  for (size_t face = rows.first; steps && face < rows.end; face++) {
    struct range range = EMPTY_RANGE;
    if (!wall_is_patch(results, face_wall(results, face)))
      continue;
    const struct polygon edge = face_outline(results, face);
    for (size_t end = 0; end < 2; end++)
      range_include(&range, place_on_edge(line, steps, face, edge.corners[end]));
    for (size_t bin = bin_of(whole, CURVE_BINS, range.low);
         bin <= bin_of(whole, CURVE_BINS, range.high); bin++) {
      if (in_bins[bin].name != face_wall(results, face)->name)
        in_bins[bin] = (struct stretch){face_wall(results, face)->name, range};
      range_include(&in_bins[bin].range, range.low);
      range_include(&in_bins[bin].range, range.high);
    }
  }
  free(steps);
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
