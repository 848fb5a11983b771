/* Each cell gets a slope, by least squares over the cells that touch it. A vertex then takes the
 * mean of what its cells extrapolate to it. */
#include "field/vertex_estimates.h"

#include <string.h>

#include "base/vector_algebra.h"

/* Of a cell's own second moments: draws its slope to 0 where no other cell decides it. */
#define FLATTENING 1e-4

/* Weighted sums over cells, of their values and of their centres' offsets from one point. */
struct moments {
  double weight, offset[MAX_AXES], square[MAX_AXES][MAX_AXES];
  double value, product[MAX_AXES];
};

/* `shift` leads from the point of the sums to that of the terms. */
static void
add_shifted(struct moments *sums, const struct moments *terms, const double *shift)
{
  sums->weight += terms->weight;
  sums->value += terms->value;
  for (size_t a = 0; a < MAX_AXES; a++) {
    sums->offset[a] += terms->offset[a] + terms->weight * shift[a];
    sums->product[a] += terms->product[a] + terms->value * shift[a];
    for (size_t b = 0; b < MAX_AXES; b++)
      sums->square[a][b] += terms->square[a][b] + terms->offset[a] * shift[b] +
                            shift[a] * (terms->offset[b] + terms->weight * shift[b]);
  }
}

/* From a cell's centre to one of its corners, times the sign. */
static void
find_offset(const struct cell_points *cells, size_t cell, size_t share, double sign, double *offset)
{
  geometry_vertex(cells->geometry, cells->shares[share].vertex, offset);
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    offset[axis] = sign * (offset[axis] - cells->centres[cell][axis]);
}

static void
fit_slope(const struct cell_points *cells, const struct moments *at_vertices, size_t cell,
          double slope[MAX_AXES])
{
  struct moments sums = {0};
  double matrix[MAX_AXES][MAX_AXES] = {0};
  for (size_t axis = cells->geometry->shape->axes; axis < MAX_AXES; axis++)
    matrix[axis][axis] = 1.0;
  for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
    double offset[MAX_AXES];
    find_offset(cells, cell, i, 1.0, offset);
    add_shifted(&sums, &at_vertices[cells->shares[i].vertex], offset);
    for (size_t a = 0; a < MAX_AXES; a++)
      for (size_t b = 0; b < MAX_AXES; b++)
        matrix[a][b] +=
            FLATTENING * cells->shares[i].volume / cells->volume[cell] * offset[a] * offset[b];
  }
  double covariance[MAX_AXES];
  for (size_t a = 0; a < MAX_AXES; a++) {
    const double mean = sums.offset[a] / sums.weight;
    covariance[a] = (sums.product[a] - mean * sums.value) / sums.weight;
    for (size_t b = 0; b < MAX_AXES; b++)
      matrix[a][b] += (sums.square[a][b] - mean * sums.offset[b]) / sums.weight;
  }
  for (size_t a = 0; a < MAX_AXES; a++) {
    double cofactors[MAX_AXES];
    cross_product(matrix[(a + 1) % MAX_AXES], matrix[(a + 2) % MAX_AXES], cofactors);
    const double determinant = inner_product(cofactors, matrix[a]);
    slope[a] = determinant > 0.0 ? inner_product(cofactors, covariance) / determinant : 0.0;
  }
}

bool
estimate_at_vertices(const struct cell_points *cells, const double *means, const double *weights,
                     double *estimates, molrad_error *error)
{
  const struct geometry *geometry = cells->geometry;
  struct arena work = {0};
  struct moments *sums = arena_alloc(&work, geometry->vertex_count, sizeof *sums, error);
  if (!sums)
    return false;
  double offset[MAX_AXES];
  for (size_t cell = 0; cell < geometry->cell_count; cell++)
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
      const double weight = weights[cell] * cells->shares[i].volume;
      find_offset(cells, cell, i, -1.0, offset);
      add_shifted(&sums[cells->shares[i].vertex],
                  &(struct moments){weight, .value = weight * means[cell]}, offset);
    }
  memset(estimates, 0, geometry->vertex_count * sizeof *estimates);
  for (size_t cell = 0; cell < geometry->cell_count; cell++) {
    double slope[MAX_AXES];
    fit_slope(cells, sums, cell, slope);
    for (size_t i = cells->first_share[cell]; i < cells->first_share[cell + 1]; i++) {
      const size_t vertex = cells->shares[i].vertex;
      find_offset(cells, cell, i, 1.0, offset);
      estimates[vertex] += weights[cell] * cells->shares[i].volume / sums[vertex].weight *
                           (means[cell] + inner_product(slope, offset));
    }
  }
  arena_release(&work);
  return true;
}
