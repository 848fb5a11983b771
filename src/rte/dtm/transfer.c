/* Along a segment the extinction is the cell's and the source S is linear, so the excess e = S - I
 * obeys de/dx = ΔS - τ e exactly. What the ray gains, τ ∫e dx, goes to the segment's two ends, and
 * from each to the corners around it. Both steps keep the sum.
 *
 * Shape functions alone would blur each vertex's own emission, and leave a chequerboard of
 * temperatures nearly unseen. So thin segments give their ends the values of e's linear fit, and in
 * thin cells each corner takes the share `lumping` of its own source's departure from the point's.
 */
#include "rte/dtm/transfer.h"

#include "base/lanes.h"

#define SERIES_BELOW 0.25 /* optical thickness */

static void
attenuate(struct attenuation *attenuation, size_t count)
{
  static const double series[] = {1.0 / 6,      -1.0 / 24,      1.0 / 120,
                                  -1.0 / 720,   1.0 / 5040,     -1.0 / 40320,
                                  1.0 / 362880, -1.0 / 3628800, 1.0 / 39916800};
  const lanes limit = lanes_fill(SERIES_BELOW);
  for (size_t i = 0; i < count; i += LANES) {
    const lanes thickness = lanes_load(attenuation->thickness + i);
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
    lanes_store(attenuation->moments[0] + i, first);
    lanes_store(attenuation->moments[1] + i, second);
    lanes_store(attenuation->moments[2] + i, third);
  }
}

/* What a variant of the kernel holds constant, and the arrays that it uses. */
struct carrier {
  enum transfer_kind kind;
  size_t size; /* of a stencil */
  const uint32_t *corners;
  size_t corner_stride;
  const lanes *source, *extinction, *lumping;
  lanes *loss, *excess;
  quad *heading;
};

/* What a crossing has from the segments beside it. */
struct gain {
  lanes loss, excess, lumped_loss, lumped_excess;
  quad heading;
};

struct point {
  size_t vertices[4];
  double weights[4];
  lanes source;
};

KERNEL struct point
locate(const struct carrier *carrier, const struct crossing *crossing)
{
  const uint32_t *corners = carrier->corners + crossing->cell * carrier->corner_stride;
  struct point point = {.source = lanes_fill(0.0)};
  crossing_weights(crossing, carrier->size, point.weights);
  UNROLLED
  for (size_t k = 0; k < carrier->size; k++) {
    point.vertices[k] = corners[crossing->corners[k]];
    point.source += point.weights[k] * carrier->source[point.vertices[k]];
  }
  return point;
}

KERNEL void
deposit(const struct carrier *carrier, const struct point *point, const struct gain *gain)
{
  UNROLLED
  for (size_t k = 0; k < carrier->size; k++) {
    const size_t vertex = point->vertices[k];
    const lanes departure = carrier->source[vertex] - point->source;
    carrier->loss[vertex] += point->weights[k] * (gain->loss + gain->lumped_loss * departure);
    if (carrier->kind == TRANSFER_TALLY) {
      carrier->excess[vertex] +=
          point->weights[k] * (gain->excess + gain->lumped_excess * departure);
      carrier->heading[vertex] += point->weights[k] * gain->heading;
    }
  }
}

/* `share` is one end's part of ∫e dx, and `span` is D A times the segment's length. */
KERNEL void
add_gain(const struct carrier *carrier, const struct crossing *segment, double span, lanes share,
         struct gain *gain)
{
  const lanes extinction = carrier->extinction[segment->cell];
  const lanes excess = span * share;
  const lanes lumped = 0.5 * span * carrier->lumping[segment->cell];
  const int16_t *direction = segment->direction;
  gain->loss += extinction * excess;
  gain->lumped_loss += extinction * lumped;
  gain->excess += excess;
  gain->lumped_excess += lumped;
  gain->heading += lanes_sum(excess) * (quad){direction[0], direction[1], direction[2]};
}

/* Returns the intensity that arrives, and adds to the optical depth. `weight` is D A. */
KERNEL lanes
carry(const struct transfer *transfer, const struct carrier *carrier, const struct path *path,
      double weight, struct attenuation *attenuation, lanes *depth)
{
  const struct crossing *segment = path->crossings + path->count - 1;
  struct point point = locate(carrier, segment);
  struct gain gain = {0};
  lanes excess = point.source - ((const lanes *)transfer->leaving)[path->origin];
  while (segment > path->crossings) {
    const size_t count = size_min((size_t)(segment - path->crossings), SEGMENT_BATCH);
    for (size_t i = 0; i < count; i++)
      lanes_store(attenuation->thickness + i * LANES,
                  carrier->extinction[(segment - i)->cell] * (double)(segment - i)->length);
    transfer->attenuate(attenuation, count * LANES);
    for (size_t i = 0; i < count * LANES; i += LANES, segment--) {
      const lanes thickness = lanes_load(attenuation->thickness + i);
      const lanes m1 = lanes_load(attenuation->moments[0] + i);
      const struct point next = locate(carrier, segment - 1);
      const lanes rise = next.source - point.source;
      if (carrier->kind != TRANSFER_ARRIVE) {
        const lanes m2 = lanes_load(attenuation->moments[1] + i);
        const lanes m3 = lanes_load(attenuation->moments[2] + i);
        const lanes mean = excess * m1 + rise * m2;
        const lanes moment = mean - (excess * m2 + rise * m3); /* ∫x e dx */
        const lanes at_exit = moment + 2.0 * m2 * (2.0 * moment - mean);
        const double span = weight * (double)segment->length;
        add_gain(carrier, segment, span, mean - at_exit, &gain);
        deposit(carrier, &point, &gain);
        gain = (struct gain){0};
        add_gain(carrier, segment, span, at_exit, &gain);
      }
      excess = excess * (1.0 - thickness * m1) + rise * m1;
      *depth += thickness;
      point = next;
    }
  }
  if (carrier->kind != TRANSFER_ARRIVE)
    deposit(carrier, &point, &gain);
  return point.source - excess;
}

KERNEL lanes
gather(const struct transfer *transfer, const struct tallies *tallies, size_t face,
       struct attenuation *attenuation, enum transfer_kind kind, size_t size)
{
  const double opaque = 200.0; /* an optical depth; more would lead to subnormal numbers */
  const struct paths *paths = transfer->paths;
  const struct carrier carrier = {kind,
                                  size,
                                  paths->ray_geometry.corners,
                                  paths->ray_geometry.corner_stride,
                                  (const lanes *)transfer->source,
                                  (const lanes *)transfer->extinction,
                                  (const lanes *)transfer->lumping,
                                  (lanes *)tallies->loss,
                                  (lanes *)tallies->excess,
                                  (quad *)tallies->heading};
  lanes sum = lanes_fill(0.0);
  for (size_t ray_direction = 0; ray_direction < paths->ray_direction_count; ray_direction++) {
    const double weight = paths->ray_directions[ray_direction].weight;
    const struct path path = path_of(paths, face, ray_direction, tallies->scratch);
    lanes depth = lanes_fill(0.0);
    sum += weight * M_1_PI *
           carry(transfer, &carrier, &path, weight * paths->faces[face].area, attenuation, &depth);
    if (kind == TRANSFER_ARRIVE && transfer->transmissions)
      ((lanes *)transfer->transmissions)[face * paths->ray_direction_count + ray_direction] =
          weight * M_1_PI * lanes_exp(-lanes_min(depth, lanes_fill(opaque)));
  }
  return sum;
}

KERNEL lanes
relay(const struct transfer *transfer, size_t face)
{
  const size_t count = transfer->paths->ray_direction_count;
  const struct path *paths = transfer->paths->faces[face].paths;
  const lanes *transmissions = (const lanes *)transfer->transmissions + face * count;
  lanes sum = lanes_fill(0.0);
  for (size_t ray_direction = 0; ray_direction < count; ray_direction++)
    sum += transmissions[ray_direction] *
           ((const lanes *)transfer->leaving)[paths[ray_direction].origin];
  return sum;
}

KERNEL lanes
visit(const struct transfer *transfer, const struct tallies *tallies, size_t face,
      struct attenuation *attenuation, size_t size)
{
  const bool is_mirror = transfer->paths->faces[face].area == 0.0;
  if (is_mirror && transfer->kind != TRANSFER_TALLY)
    return lanes_fill(0.0);
  if (is_mirror || transfer->kind == TRANSFER_ARRIVE)
    return gather(transfer, tallies, face, attenuation, TRANSFER_ARRIVE, size);
  if (transfer->kind == TRANSFER_RELAY)
    return relay(transfer, face);
  return transfer->kind == TRANSFER_TALLY
             ? gather(transfer, tallies, face, attenuation, TRANSFER_TALLY, size)
             : gather(transfer, tallies, face, attenuation, TRANSFER_DEPOSIT, size);
}

static void
run(void *context, size_t part)
{
  const struct transfer *transfer = context;
  const struct paths *paths = transfer->paths;
  const struct tallies *tallies = &transfer->tallies[part];
  const size_t vertices = paths->ray_geometry.space->vertex_count;
  struct attenuation attenuation = {0};
  if (transfer->kind == TRANSFER_DEPOSIT || transfer->kind == TRANSFER_TALLY)
    memset(tallies->loss, 0, vertices * sizeof(lanes));
  if (transfer->kind == TRANSFER_TALLY) {
    memset(tallies->excess, 0, vertices * sizeof(lanes));
    memset(tallies->heading, 0, vertices * sizeof(quad));
  }
  for (size_t i = 0; (i = next_face(i, part, transfer->parts)) < paths->face_count &&
                     (transfer->kind == TRANSFER_RELAY || progress_advance(transfer->progress, 1));
       i++)
    ((lanes *)transfer->arriving)[i] = paths->stencil_size == 2
                                           ? visit(transfer, tallies, i, &attenuation, 2)
                                           : visit(transfer, tallies, i, &attenuation, 4);
}

const struct transfer_kernels WIDE(transfer_kernels) = {attenuate, run};
