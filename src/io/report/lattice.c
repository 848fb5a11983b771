#include "io/report/lattice.h"

#include <stdlib.h>

#include "base/vector_algebra.h"
#include "io/results/folder.h"

/* A share of a cell or of a step: a point that is this near a face lies on it. */
#define SLACK 1e-7

struct lattice
lattice_at(const double *through)
{
  struct lattice lattice = {.counts = {1, 1, 1}};
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    lattice.ranges[axis] = (struct range){through[axis], through[axis]};
  return lattice;
}

void
lattice_extend(struct lattice *lattice, size_t axis, struct range range, size_t count)
{
  lattice->strides[axis] = lattice_size(lattice);
  lattice->ranges[axis] = range;
  lattice->counts[axis] = count;
}

size_t
lattice_size(const struct lattice *lattice)
{
  return lattice->counts[0] * lattice->counts[1] * lattice->counts[2];
}

double
lattice_coordinate(const struct lattice *lattice, size_t axis, size_t point)
{
  const struct range range = lattice->ranges[axis];
  return range.low + (range.high - range.low) * (double)point /
                         (double)(size_max(lattice->counts[axis], 2) - 1);
}

/* The points from `first` up to, but without, `end`. */
struct window {
  size_t first[MAX_AXES], end[MAX_AXES];
};

/* Around some vertices, of which coordinate `unseen` does not count. False if it is empty. */
static bool
find_window(const struct lattice *lattice, const struct cell_list *cells, const uint32_t *vertices,
            size_t count, size_t unseen, struct window *window)
{
  *window = (struct window){.end = {1, 1, 1}};
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    struct range box = EMPTY_RANGE;
    if (axis == unseen)
      continue;
    for (size_t i = 0; i < count; i++)
      range_include(&box, cells->vertices[vertices[i]][axis]);
    const struct range range = lattice->ranges[axis];
    const double slack = SLACK * (box.high - box.low);
    if (box.low - slack > range.high || box.high + slack < range.low)
      return false;
    if (lattice->counts[axis] == 1)
      continue;
    const double last = (double)(lattice->counts[axis] - 1);
    const double per_metre = last / (range.high - range.low);
    window->first[axis] = (size_t)clamp(ceil((box.low - range.low) * per_metre - SLACK), 0.0, last);
    window->end[axis] =
        1 + (size_t)clamp(floor((box.high - range.low) * per_metre + SLACK), 0.0, last);
    if (window->first[axis] >= window->end[axis])
      return false;
  }
  return true;
}

/* A tetrahedron, or a triangle that is seen along an axis. */
struct simplex {
  uint32_t vertices[MAX_SIMPLEX_CORNERS];
  size_t unseen;                /* that axis, or MAX_AXES */
  const struct polygon *within; /* the part of a triangle that counts, if not all */
};

/* Where the values at a simplex's vertices go. With `depths`, the nearest along the unseen axis
 * wins, and leaves its mark. */
struct painter {
  const struct lattice *lattice;
  const struct cell_list *cells;
  const double *values;
  double *samples, *depths, *marks;
  double depth_sign, mark;
};

/* The gradients of the weights of corners 1 to 3. False if the simplex is flat. */
static bool
find_gradients(const struct cell_list *cells, const struct simplex *simplex,
               double gradients[3][MAX_AXES])
{
  double edges[3][MAX_AXES];
  for (size_t i = 0; i < 3; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      edges[i][axis] = i == 2 && simplex->unseen < MAX_AXES
                           ? (double)(axis == simplex->unseen)
                           : cells->vertices[simplex->vertices[i + 1]][axis] -
                                 cells->vertices[simplex->vertices[0]][axis];
  for (size_t i = 0; i < 3; i++)
    cross_product(edges[(i + 1) % 3], edges[(i + 2) % 3], gradients[i]);
  const double determinant = inner_product(edges[0], gradients[0]);
  if (determinant == 0.0)
    return false;
  for (size_t i = 0; i < 3; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      gradients[i][axis] /= determinant;
  return true;
}

static void
paint_point(const struct painter *painter, const struct simplex *simplex,
            double gradients[3][MAX_AXES], const size_t at[MAX_AXES])
{
  const double(*positions)[MAX_AXES] = painter->cells->vertices;
  const uint32_t *vertices = simplex->vertices;
  double point[MAX_AXES];
  double offset[MAX_AXES];
  size_t index = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    point[axis] = lattice_coordinate(painter->lattice, axis, at[axis]);
    offset[axis] = point[axis] - positions[vertices[0]][axis];
    index += at[axis] * painter->lattice->strides[axis];
  }
  double rest = 1.0;
  double value = painter->values[vertices[0]];
  for (size_t i = 0; i < (simplex->unseen < MAX_AXES ? 2U : 3U); i++) {
    const double weight = inner_product(gradients[i], offset);
    rest -= weight;
    if (weight < -SLACK || rest < -SLACK)
      return;
    value += weight * (painter->values[vertices[i + 1]] - painter->values[vertices[0]]);
  }
  if (simplex->within && !polygon_covers(simplex->within, simplex->unseen, point))
    return;
  if (painter->depths) {
    /* The third weight is the distance from the triangle, along the unseen axis. */
    const double depth = -painter->depth_sign * inner_product(gradients[2], offset);
    if (depth >= painter->depths[index])
      return;
    painter->depths[index] = depth;
    painter->marks[index] = painter->mark;
  }
  painter->samples[index] = value;
}

static void
paint(const struct painter *painter, const struct simplex *simplex)
{
  struct window window;
  double gradients[3][MAX_AXES];
  if (!find_window(painter->lattice, painter->cells, simplex->vertices,
                   simplex->unseen < MAX_AXES ? 3 : 4, simplex->unseen, &window) ||
      !find_gradients(painter->cells, simplex, gradients))
    return;
  for (size_t i = window.first[0]; i < window.end[0]; i++)
    for (size_t j = window.first[1]; j < window.end[1]; j++)
      for (size_t k = window.first[2]; k < window.end[2]; k++)
        paint_point(painter, simplex, gradients, (const size_t[]){i, j, k});
}

static void
fill(const struct lattice *lattice, double *samples, double value)
{
  for (size_t i = 0; i < lattice_size(lattice); i++)
    samples[i] = value;
}

void
lattice_sample_gas(const struct lattice *lattice, const struct results *results,
                   const double *values, double *samples)
{
  const struct cell_list *cells = &results->mesh->cells;
  const struct painter painter = {lattice, cells, values, .samples = samples};
  fill(lattice, samples, NAN);
  for (size_t cell = 0; cell < cells->count; cell++) {
    const uint32_t *corners = cell_corners(cells, cell);
    struct window window;
    if (!find_window(lattice, cells, corners, cell_element(cells, cell)->corner_count,
                     cells->dimensions, &window))
      continue;
    struct simplex_part parts[MAX_SIMPLICES];
    for (size_t part = cell_split(cells, cell, parts); part--;) {
      struct simplex simplex = {.unseen = cells->dimensions};
      for (size_t i = 0; i <= cells->dimensions; i++)
        simplex.vertices[i] = corners[parts[part].corners[i]];
      paint(&painter, &simplex);
    }
  }
}

void
measure_views(const struct results *results, size_t side, double areas[2 * MAX_AXES])
{
  const struct mesh *mesh = results->mesh;
  const struct side whole = {.face_count = mesh->boundary_face_count};
  const struct side *part = side == ANY_SIDE ? &whole : &mesh->sides[side];
  for (size_t view = 0; view < 2 * (size_t)MAX_AXES; view++)
    areas[view] = 0.0;
  for (size_t i = 0; i < part->face_count; i++) {
    const struct boundary_face *boundary_face = &mesh->boundary_faces[part->first_face + i];
    double vector[MAX_AXES];
    face_area_vector(&mesh->cells, boundary_face->vertices, boundary_face->corner_count, vector);
    size_t best = 0;
    for (size_t axis = 1; axis < MAX_AXES; axis++)
      best = fabs(vector[axis]) > (1.0 + SLACK) * fabs(vector[best]) ? axis : best;
    areas[2 * best + (vector[best] > 0.0)] += sqrt(inner_product(vector, vector));
  }
}

/* The cosine between a face's normal and the line of sight. */
static double
facing(const struct cell_list *cells, const uint32_t *vertices, size_t count, struct view view)
{
  double normal[MAX_AXES];
  face_area_vector(cells, vertices, count, normal);
  return (view.forwards ? 1.0 : -1.0) * normal[view.axis] / sqrt(inner_product(normal, normal));
}

/* Each vertex of a wall gets the mean of that wall's faces around it, by their areas as seen. So
 * the flux keeps its step at a patch and at a sharp edge. */
static void
average_at_vertices(const struct results *results, const double *values, size_t wall,
                    struct view view, double *means, double *weights)
{
  const double *area = result_table_values(&results->wall_faces, "area");
  const struct face_rows rows = side_face_rows(results, results->walls[wall].side);
  for (size_t pass = 0; pass < 2; pass++)
    for (size_t face = rows.first; face < rows.end; face++) {
      if (results->face_walls[face] != wall)
        continue;
      const struct boundary_face *boundary_face = row_boundary_face(results, face);
      const double cosine =
          facing(&results->mesh->cells, boundary_face->vertices, boundary_face->corner_count, view);
      const double seen = area[face] * real_max(cosine, SLACK);
      for (size_t i = 0; i < boundary_face->corner_count; i++) {
        const uint32_t v = boundary_face->vertices[i];
        weights[v] = pass ? weights[v] + seen : 0.0;
        means[v] = pass ? means[v] + seen / weights[v] * (values[face] - means[v]) : 0.0;
      }
    }
}

static void
paint_wall(const struct painter *painter, const struct results *results, size_t wall,
           struct view view)
{
  const struct face_rows rows = side_face_rows(results, results->walls[wall].side);
  for (size_t face = rows.first; face < rows.end; face++) {
    if (results->face_walls[face] != wall)
      continue;
    const struct boundary_face *boundary_face = row_boundary_face(results, face);
    const struct polygon outline = face_outline(results, face);
    const bool is_part = face_is_part(results, face);
    struct boundary_face_piece pieces[2];
    for (size_t piece = boundary_face_split(results->mesh, boundary_face, pieces); piece--;) {
      struct simplex simplex = {.unseen = view.axis, .within = is_part ? &outline : NULL};
      for (size_t i = 0; i < 3; i++)
        simplex.vertices[i] = boundary_face->vertices[pieces[piece].corners[i]];
      if (facing(painter->cells, simplex.vertices, 3, view) > 1e-3)
        paint(painter, &simplex);
    }
  }
}

bool
lattice_sample_wall(const struct lattice *lattice, const struct results *results,
                    const double *values, struct view view, double *samples, double *on_patch)
{
  const struct cell_list *cells = &results->mesh->cells;
  double *means = writer_calloc(2 * cells->vertex_count + lattice_size(lattice), sizeof *means);
  if (!means)
    return false;
  double *weights = means + cells->vertex_count;
  struct painter painter = {lattice,
                            cells,
                            means,
                            samples,
                            weights + cells->vertex_count,
                            on_patch,
                            .depth_sign = view.forwards ? 1.0 : -1.0};
  fill(lattice, samples, NAN);
  fill(lattice, on_patch, 0.0);
  fill(lattice, painter.depths, HUGE_VAL);
  for (size_t i = 0; i < results->wall_count; i++) {
    const struct wall_totals *wall = &results->walls[i];
    if (view.side == ANY_SIDE ? wall->is_mirror : wall->side != view.side)
      continue;
    painter.mark = wall_is_patch(results, wall);
    average_at_vertices(results, values, i, view, means, weights);
    paint_wall(&painter, results, i, view);
  }
  free(means);
  return true;
}
