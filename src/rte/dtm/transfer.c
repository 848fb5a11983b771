/* Along a segment the extinction is the cell's and the source S is linear, so the excess e = S - I
 * obeys de/dx = ΔS - τ e exactly. What the ray gains, τ ∫e dx, goes to the segment's two ends, and
 * from each to the corners around it. Both steps keep the sum.
 *
 * Shape functions alone would blur each vertex's own emission, so that a chequerboard of
 * temperatures would hardly affect div q. So thin segments give their ends the values of e's linear
 * fit, and in thin cells each corner takes the share `lumping` of its own source's departure from
 * the point's.
 */
#include "rte/dtm/transfer.h"

#include "base/lanes.h"

#define SERIES_BELOW 0.25 /* optical thickness */

static void
attenuate(struct segment_batch *batch, size_t count)
{
  static const double series[] = {1.0 / 6,      -1.0 / 24,      1.0 / 120,
                                  -1.0 / 720,   1.0 / 5040,     -1.0 / 40320,
                                  1.0 / 362880, -1.0 / 3628800, 1.0 / 39916800};
  const lanes limit = lanes_fill(SERIES_BELOW);
  for (size_t i = 0; i < count; i += LANES) {
    const lanes thickness = lanes_load(batch->thickness + i);
    const lanes thin = lanes_min(thickness, limit);
    lanes third = lanes_polynomial(series, COUNT_OF(series), thin);
    lanes second = 0.5 - thin * third;
    lanes first = 1.0 - thin * second;
    if (lanes_sum(thickness - thin) > 0.0) {
      const lanes inverse = 1.0 / lanes_max(thickness, limit);
      first = lanes_if_less(limit, thickness, (1.0 - lanes_exp(-thickness)) * inverse, first);
      second = lanes_if_less(limit, thickness, (1.0 - first) * inverse, second);
      third = lanes_if_less(limit, thickness, (0.5 - second) * inverse, third);
    }
    lanes_store(batch->moments[0] + i, first);
    lanes_store(batch->moments[1] + i, second);
    lanes_store(batch->moments[2] + i, third);
  }
}

/* The compile-time constants of a variant of the kernel, and its arrays as lanes. */
struct transfer_variant {
  enum transfer_kind kind;
  size_t corner_count; /* 2 or 4 */
  const uint32_t *corners;
  const uint32_t *first_corner;
  const lanes *source, *extinction, *lumping;
  lanes *loss, *excess;
  quad *directed_excess;
};

/* A track point's part of the tallies of the two segments that meet there. */
struct point_tally {
  lanes loss, excess, lumped_loss, lumped_excess;
  quad directed_excess;
};

struct point_stencil {
  size_t vertices[4];
  double weights[4];
  lanes source;
};

KERNEL struct point_stencil
stencil_at(const struct transfer_variant *kernel, const struct track_point *point)
{
  const uint32_t *corners = kernel->corners + kernel->first_corner[point->cell];
  struct point_stencil stencil = {.source = lanes_fill(0.0)};
  track_point_weights(point, kernel->corner_count, stencil.weights);
  UNROLLED
  for (size_t k = 0; k < kernel->corner_count; k++) {
    stencil.vertices[k] = corners[point->corners[k]];
    stencil.source += stencil.weights[k] * kernel->source[stencil.vertices[k]];
  }
  return stencil;
}

KERNEL void
deposit(const struct transfer_variant *kernel, const struct point_stencil *stencil,
        const struct point_tally *gain)
{
  UNROLLED
  for (size_t k = 0; k < kernel->corner_count; k++) {
    const size_t vertex = stencil->vertices[k];
    const lanes departure = kernel->source[vertex] - stencil->source;
    kernel->loss[vertex] += stencil->weights[k] * (gain->loss + gain->lumped_loss * departure);
    if (kernel->kind == TRANSFER_TALLY) {
      kernel->excess[vertex] +=
          stencil->weights[k] * (gain->excess + gain->lumped_excess * departure);
      kernel->directed_excess[vertex] += stencil->weights[k] * gain->directed_excess;
    }
  }
}

/* `share` is one end's part of ∫e dx, and `span` is D A times the segment's length. */
KERNEL void
add_gain(const struct transfer_variant *kernel, const struct track_point *segment, double span,
         lanes share, struct point_tally *gain)
{
  const lanes extinction = kernel->extinction[segment->cell];
  const lanes excess = span * share;
  const lanes lumped = 0.5 * span * kernel->lumping[segment->cell];
  const int16_t *direction = segment->direction;
  gain->loss += extinction * excess;
  gain->lumped_loss += extinction * lumped;
  gain->excess += excess;
  gain->lumped_excess += lumped;
  gain->directed_excess += lanes_sum(excess) * (quad){direction[0], direction[1], direction[2]};
}

/* Returns the intensity that arrives, and adds to the optical depth. `weight` is D A. */
KERNEL lanes
integrate_path(const struct transfer *transfer, const struct transfer_variant *kernel,
               const struct dtm_path *path, double weight, struct segment_batch *batch,
               lanes *depth)
{
  const struct track_point *segment = path->points + path->count - 1;
  struct point_stencil stencil = stencil_at(kernel, segment);
  struct point_tally gain = {0};
  lanes excess = stencil.source - ((const lanes *)transfer->leaving)[path->origin];
  while (segment > path->points) {
    const size_t count = size_min((size_t)(segment - path->points), SEGMENT_BATCH);
    for (size_t i = 0; i < count; i++)
      lanes_store(batch->thickness + i * LANES,
                  kernel->extinction[(segment - i)->cell] * (double)(segment - i)->length);
    transfer->attenuate(batch, count * LANES);
    for (size_t i = 0; i < count * LANES; i += LANES, segment--) {
      const lanes thickness = lanes_load(batch->thickness + i);
      const lanes m1 = lanes_load(batch->moments[0] + i);
      const struct point_stencil next = stencil_at(kernel, segment - 1);
      const lanes rise = next.source - stencil.source;
      if (kernel->kind != TRANSFER_WALL_FLUX) {
        const lanes m2 = lanes_load(batch->moments[1] + i);
        const lanes m3 = lanes_load(batch->moments[2] + i);
        const lanes mean = excess * m1 + rise * m2;
        const lanes moment = mean - (excess * m2 + rise * m3); /* ∫x e dx */
        const lanes at_exit = moment + 2.0 * m2 * (2.0 * moment - mean);
        const double span = weight * (double)segment->length;
        add_gain(kernel, segment, span, mean - at_exit, &gain);
        deposit(kernel, &stencil, &gain);
        gain = (struct point_tally){0};
        add_gain(kernel, segment, span, at_exit, &gain);
      }
      excess = excess * (1.0 - thickness * m1) + rise * m1;
      *depth += thickness;
      stencil = next;
    }
  }
  if (kernel->kind != TRANSFER_WALL_FLUX)
    deposit(kernel, &stencil, &gain);
  return stencil.source - excess;
}

KERNEL lanes
integrate_face(const struct transfer *transfer, const struct tallies *tallies, size_t face,
               struct segment_batch *batch, enum transfer_kind kind, size_t corner_count)
{
  const double opaque = 200.0; /* an optical depth; more would lead to subnormal numbers */
  const struct dtm_paths *paths = transfer->paths;
  const struct transfer_variant kernel = {kind,
                                          corner_count,
                                          paths->geometry.corners,
                                          paths->geometry.first_corner,
                                          (const lanes *)transfer->source,
                                          (const lanes *)transfer->extinction,
                                          (const lanes *)transfer->lumping,
                                          (lanes *)tallies->loss,
                                          (lanes *)tallies->excess,
                                          (quad *)tallies->directed_excess};
  lanes sum = lanes_fill(0.0);
  for (size_t k = 0; k < paths->direction_count; k++) {
    const double weight = paths->directions[k].weight;
    const struct dtm_path path = path_of(paths, face, k, tallies->scratch);
    lanes depth = lanes_fill(0.0);
    sum +=
        weight * M_1_PI *
        integrate_path(transfer, &kernel, &path, weight * paths->faces[face].area, batch, &depth);
    if (kind == TRANSFER_WALL_FLUX && transfer->transmissions)
      ((lanes *)transfer->transmissions)[face * paths->direction_count + k] =
          weight * M_1_PI * lanes_exp(-lanes_min(depth, lanes_fill(opaque)));
  }
  return sum;
}

KERNEL lanes
relay(const struct transfer *transfer, size_t face)
{
  const size_t count = transfer->paths->direction_count;
  const struct dtm_path *paths = transfer->paths->faces[face].paths;
  const lanes *transmissions = (const lanes *)transfer->transmissions + face * count;
  lanes sum = lanes_fill(0.0);
  for (size_t k = 0; k < count; k++)
    sum += transmissions[k] * ((const lanes *)transfer->leaving)[paths[k].origin];
  return sum;
}

KERNEL lanes
transfer_to_face(const struct transfer *transfer, const struct tallies *tallies, size_t face,
                 struct segment_batch *batch, size_t corner_count)
{
  const bool is_symmetry_plane = transfer->paths->faces[face].area == 0.0;
  if (is_symmetry_plane && transfer->kind != TRANSFER_TALLY)
    return lanes_fill(0.0);
  if (is_symmetry_plane || transfer->kind == TRANSFER_WALL_FLUX)
    return integrate_face(transfer, tallies, face, batch, TRANSFER_WALL_FLUX, corner_count);
  if (transfer->kind == TRANSFER_WALL_TO_WALL)
    return relay(transfer, face);
  return transfer->kind == TRANSFER_TALLY
             ? integrate_face(transfer, tallies, face, batch, TRANSFER_TALLY, corner_count)
             : integrate_face(transfer, tallies, face, batch, TRANSFER_GAS_LOSS, corner_count);
}

static void
run(void *context, size_t part)
{
  const struct transfer *transfer = context;
  const struct dtm_paths *paths = transfer->paths;
  const struct tallies *tallies = &transfer->tallies[part];
  const size_t vertices = paths->geometry.space->geometry->vertex_count;
  struct segment_batch batch = {0};
  if (transfer->kind == TRANSFER_GAS_LOSS || transfer->kind == TRANSFER_TALLY)
    memset(tallies->loss, 0, vertices * sizeof(lanes));
  if (transfer->kind == TRANSFER_TALLY) {
    memset(tallies->excess, 0, vertices * sizeof(lanes));
    memset(tallies->directed_excess, 0, vertices * sizeof(quad));
  }
  for (size_t i = 0;
       (i = next_face(i, part, transfer->parts)) < paths->face_count &&
       (transfer->kind == TRANSFER_WALL_TO_WALL || progress_advance(transfer->progress, 1));
       i++)
    ((lanes *)transfer->arriving)[i] = paths->corner_count == 2
                                           ? transfer_to_face(transfer, tallies, i, &batch, 2)
                                           : transfer_to_face(transfer, tallies, i, &batch, 4);
}

const struct transfer_kernels WIDE(transfer_kernels) = {attenuate, run};
