/* A plane is fitted to the corners by least squares. That is exact in a simplex, and gives the mean
 * gradient of a multilinear field in a grid's cell. */
#include "rte/ordinates/site_shapes.h"

#include "base/vector_algebra.h"

/* Of a site's corners from their mean; spare corners have none. */
struct offsets {
  double of[MAX_CORNERS][MAX_AXES];
};

static struct offsets
find_offsets(const struct transport_plan *plan, size_t site)
{
  const struct scattering_plan *scattering = plan->scattering;
  const size_t room = scattering->corner_stride;
  const double *volumes = scattering->volumes + site * room;
  struct offsets offsets = {0};
  double sum[MAX_AXES] = {0};
  size_t count = 0;
  for (size_t corner = 0; corner < room; corner++)
    if (volumes[corner] > 0.0) {
      space_vertex_position(plan->space, scattering->vertices[site * room + corner],
                            offsets.of[corner]);
      add_into(sum, offsets.of[corner], MAX_AXES);
      count++;
    }
  for (size_t corner = 0; corner < room; corner++)
    for (size_t axis = 0; volumes[corner] > 0.0 && axis < MAX_AXES; axis++)
      offsets.of[corner][axis] -= sum[axis] / (double)count;
  return offsets;
}

/* The gradient along an axis that the weights for another give to the field of that coordinate. */
static double
response(const struct offsets *weights, size_t axis, const struct offsets *offsets,
         size_t coordinate)
{
  double sum = 0.0;
  for (size_t corner = 0; corner < MAX_CORNERS; corner++)
    sum += weights->of[corner][axis] * offsets->of[corner][coordinate];
  return sum;
}

/* Gauss-Jordan elimination on the normal equations. */
static struct offsets
pseudo_inverse(const struct offsets *offsets, size_t axes)
{
  struct offsets weights = *offsets;
  for (size_t axis = 0; axis < axes; axis++) {
    const double pivot = response(&weights, axis, offsets, axis);
    for (size_t corner = 0; corner < MAX_CORNERS; corner++)
      weights.of[corner][axis] = pivot > 0.0 ? weights.of[corner][axis] / pivot : 0.0;
    for (size_t other = 0; other < axes; other++) {
      const double overlap = other == axis ? 0.0 : response(&weights, other, offsets, axis);
      for (size_t corner = 0; corner < MAX_CORNERS; corner++)
        weights.of[corner][other] -= overlap * weights.of[corner][axis];
    }
  }
  return weights;
}

/* A simplex's face has the area d V |∇φ|, for the φ that is 1 at the opposite corner. In a box the
 * weights along an edge h sum to 2/h, as the two faces across it do. */
static double
openness_of(const struct offsets *weights, size_t axes, bool is_simplex)
{
  double sum = 0.0;
  for (size_t corner = 0; corner < MAX_CORNERS; corner++) {
    const double *w = weights->of[corner];
    sum += is_simplex ? (double)axes * sqrt(inner_product(w, w))
                      : fabs(w[0]) + fabs(w[1]) + fabs(w[2]);
  }
  return sum;
}

double
site_shapes_size(const struct transport_plan *plan)
{
  const size_t per_site = plan->scattering->corner_stride * plan->space->shape->axes + 1;
  return (double)(plan->scattering->site_count * per_site * sizeof(double));
}

bool
site_shapes_create(struct arena *arena, const struct transport_plan *plan,
                   struct site_shapes *shapes, molrad_error *error)
{
  const size_t axes = plan->space->shape->axes;
  const size_t count = plan->scattering->site_count;
  const size_t room = plan->scattering->corner_stride;
  if (!(shapes->gradients = arena_alloc(arena, count, room * axes * sizeof(double), error)) ||
      !(shapes->openness = arena_alloc(arena, count, sizeof(double), error)))
    return false;
  for (size_t site = 0; site < count; site++) {
    const struct offsets offsets = find_offsets(plan, site);
    const struct offsets weights = pseudo_inverse(&offsets, axes);
    for (size_t corner = 0; corner < room; corner++)
      for (size_t axis = 0; axis < axes; axis++)
        shapes->gradients[(site * room + corner) * axes + axis] = weights.of[corner][axis];
    shapes->openness[site] = openness_of(&weights, axes, room == axes + 1);
  }
  return true;
}
