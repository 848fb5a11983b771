/* A plane is fitted to the corners by least squares. That is exact in a simplex, and gives the mean
 * gradient of a multilinear field in a grid's cell. */
#include "rte/ordinates/cell_gradients.h"

#include <string.h>

#include "base/vector_algebra.h"

/* A vector for each of a cell's corners. */
struct offsets {
  size_t count;
  double of[MAX_CELL_CORNERS][MAX_AXES];
};

/* From the mean of the corners. */
static void
find_offsets(const struct transport_plan *plan, size_t cell, struct offsets *offsets)
{
  const struct scattering_plan *scattering = plan->scattering;
  const size_t stride = scattering->corner_stride;
  double sum[MAX_AXES] = {0};
  size_t count = 0;
  for (; count < stride && scattering->volumes[cell * stride + count] > 0.0; count++) {
    memset(offsets->of[count], 0, sizeof offsets->of[count]);
    geometry_vertex(plan->space->geometry, scattering->vertices[cell * stride + count],
                    offsets->of[count]);
    add_into(sum, offsets->of[count], MAX_AXES);
  }
  offsets->count = count;
  for (size_t corner = 0; corner < count; corner++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      offsets->of[corner][axis] -= sum[axis] / (double)count;
}

/* The derivative along `axis` that the weights give for a field equal to one coordinate. */
static double
response(const struct offsets *weights, size_t axis, const struct offsets *offsets,
         size_t coordinate)
{
  double sum = 0.0;
  for (size_t corner = 0; corner < offsets->count; corner++)
    sum += weights->of[corner][axis] * offsets->of[corner][coordinate];
  return sum;
}

/* Gauss-Jordan elimination on the normal equations. */
static void
pseudo_inverse(const struct offsets *offsets, size_t axes, struct offsets *weights)
{
  weights->count = offsets->count;
  memcpy(weights->of, offsets->of, offsets->count * sizeof *offsets->of);
  for (size_t axis = 0; axis < axes; axis++) {
    const double pivot = response(weights, axis, offsets, axis);
    for (size_t corner = 0; corner < offsets->count; corner++)
      weights->of[corner][axis] = pivot > 0.0 ? weights->of[corner][axis] / pivot : 0.0;
    for (size_t other = 0; other < axes; other++) {
      const double overlap = other == axis ? 0.0 : response(weights, other, offsets, axis);
      for (size_t corner = 0; corner < offsets->count; corner++)
        weights->of[corner][other] -= overlap * weights->of[corner][axis];
    }
  }
}

/* A simplex's face has the area d V |∇φ|, for the φ that is 1 at the opposite corner. In a box the
 * weights along an edge h sum to 2/h, as the two faces across it do. */
static double
surface_per_volume_of(const struct offsets *weights, size_t axes, bool is_simplex)
{
  double sum = 0.0;
  for (size_t corner = 0; corner < weights->count; corner++) {
    const double *w = weights->of[corner];
    sum += is_simplex ? (double)axes * sqrt(inner_product(w, w))
                      : fabs(w[0]) + fabs(w[1]) + fabs(w[2]);
  }
  return sum;
}

bool
cell_gradients_create(struct arena *arena, const struct transport_plan *plan,
                      struct cell_gradients *shapes, molrad_error *error)
{
  const size_t axes = plan->space->geometry->shape->axes;
  const size_t count = plan->scattering->cell_count;
  const size_t stride = plan->scattering->corner_stride;
  if (!(shapes->gradients = arena_reserve(arena, count, stride * axes * sizeof(double), error)) ||
      !(shapes->surface_per_volume = arena_reserve(arena, count, sizeof(double), error)))
    return false;
  for (size_t cell = 0; !arena->is_dry_run && cell < count; cell++) {
    struct offsets offsets;
    struct offsets weights;
    find_offsets(plan, cell, &offsets);
    pseudo_inverse(&offsets, axes, &weights);
    for (size_t corner = 0; corner < weights.count; corner++)
      for (size_t axis = 0; axis < axes; axis++)
        shapes->gradients[(cell * stride + corner) * axes + axis] = weights.of[corner][axis];
    shapes->surface_per_volume[cell] =
        surface_per_volume_of(&weights, axes, weights.count == axes + 1);
  }
  return true;
}
