#include "rte/ordinates/grid/boundary.h"
#include "rte/ordinates/grid/row_scattering.h"

enum { WORK_BETWEEN_REPORTS = 1 << 16 };

/* A row, and where it lies. */
struct walk {
  const struct journey *journey;
  size_t down;               /* bit a is set if the flow goes down along axis a */
  size_t position[MAX_AXES]; /* counted along the flow; the first is unused */
  struct row row;
};

static struct row
first_row(const struct journey *journey, size_t down)
{
  const struct transport *transport = journey->transport;
  const struct transport_plan *plan = transport->plan;
  const struct grid *grid = plan->space->grid;
  const struct pass *pass = journey->pass;
  const struct bundle *bundle = &journey->pair->along[bit_of(down, 0)];
  struct row row = {
      .geometry = grid->cylindrical ? GEOMETRY_CYLINDER
                  : grid->axes == 1 ? GEOMETRY_SLAB
                  : grid->axes == 2 ? GEOMETRY_PLANE
                                    : GEOMETRY_BOX,
      .kind = pass->kind,
      .slots = (const struct slot *)bundle->slots,
      .slot_count = bundle->slot_count,
      .links = bundle->links,
      .weight = lanes_load(bundle->weight),
      .chain_count = journey->pair->chain_count,
      .inward = grid->cylindrical && bit_of(down, 0),
      .count = plan->sites[0],
      .edges = (lanes *)journey->thread->edges,

      .in = pass->in ? (const lanes *)(pass->in + journey->first_intensity) : NULL,
      .out = pass->out ? (lanes *)(pass->out + journey->first_intensity) : NULL,
      .kept = (lanes *)journey->thread->site,
      .tallies = journey->thread->tallies,
      .signs = {{1.0, 1.0, bit_of(down, 0) ? -1.0 : 1.0, bit_of(down, 1) ? -1.0 : 1.0},
                bit_of(down, 2) ? -1.0 : 1.0},
      .one_gas = plan->directions_in_lanes,
      .absorption = transport->absorption,
      .source = transport->source,
      .shift = pass->shift,
      .gain = pass->gain,
      .scattering = plan->scattering,
      .strengths = transport->strengths,
      .scattered = transport->scattered,
      .moments = plan->scattering && pass->new_coupling ? journey->thread->moments : NULL,
      .harmonics = (const lanes *)bundle->harmonics,
      .down = down};
  for (size_t i = 0; plan->scattering && i < plan->scattering->harmonics.count; i++)
    row.harmonic_signs[i] =
        __builtin_parityl(plan->scattering->harmonics.parity[i] & down) ? -1.0 : 1.0;
  if (pass->emission)
    row.emission = load_gases(pass->emission, 0, row.one_gas);
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    row.step[axis] = (bit_of(down, axis) ? -1 : 1) * (ptrdiff_t)grid->stride[axis];
    row.faces[axis] = (lanes *)journey->thread->faces[axis];
  }
  return row;
}

/* Counted from the low end. */
static size_t
site_along(const struct walk *walk, const struct transport_plan *plan, size_t axis)
{
  return bit_of(walk->down, axis) ? plan->sites[axis] - 1 - walk->position[axis]
                                  : walk->position[axis];
}

static void
place_row(struct walk *walk)
{
  const struct transport_plan *plan = walk->journey->transport->plan;
  struct row *row = &walk->row;
  row->site = row->corner = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const size_t stride = plan->space->grid->stride[axis];
    row->spacing[axis] = plan->spacings[axis][bit_of(walk->down, axis)] + walk->position[axis];
    row->site += site_along(walk, plan, axis) * stride;
    row->corner += (site_along(walk, plan, axis) + bit_of(walk->down, axis)) * stride;
  }
  if (row->geometry == GEOMETRY_BOX)
    row->faces[2] = (lanes *)walk->journey->thread->faces[2] +
                    walk->position[1] * row->count * row->slot_count * plan->face_size;
}

KERNEL struct crossing
crossing_of(const struct walk *walk, size_t axis, bool leaving)
{
  const struct transport_plan *plan = walk->journey->transport->plan;
  const size_t first = axis_along_wall(axis, 0);
  const size_t second = axis_along_wall(axis, 1);
  return (struct crossing){
      .journey = walk->journey,
      .row = &walk->row,
      .side = 2 * axis + (bit_of(walk->down, axis) != leaving),
      .first = site_along(walk, plan, first) + plan->sites[first] * site_along(walk, plan, second),
      .count = axis ? walk->row.count : 1,
      .step = walk->row.step[0],
      .reversed = bit_of(walk->down, first) | bit_of(walk->down, second) << 1U};
}

/* Takes the faces of a row's far end along `axis` from stored intensities. */
KERNEL void
extract_outflow(const struct transport_plan *plan, const struct row *row, size_t axis)
{
  const size_t total = row->count * row->slot_count;
  const size_t count = axis ? total : row->slot_count;
  const size_t site_size = plan->site_size;
  const lanes *values = row->in + (total - count) * site_size;
  lanes *face = row->faces[axis];
  for (size_t i = 0; i < count; i++, values += site_size, face += plan->face_size) {
    face[0] = values[0];
    for (size_t mode = 0; mode < site_size / 2; mode++)
      face[mode] = values[insert_bit(mode, axis, 0)] + values[insert_bit(mode, axis, 1)];
  }
}

static void
extract_moments(const struct transport_plan *plan, const struct row *row)
{
  const lanes *modes = row->in;
  for (size_t i = 0, site = row->site; i < row->count; i++, site = moved(site, row->step[0])) {
    if (plan->site_size == 8)
      gather_moments(row, site, modes, 3);
    else if (plan->site_size == 4)
      gather_moments(row, site, modes, 2);
    else if (plan->site_size == 2)
      gather_moments(row, site, modes, 1);
    else
      gather_moments(row, site, modes, 0);
    modes += row->slot_count * plan->site_size;
  }
}

static void
cross_row(struct walk *walk)
{
  const struct transport_plan *plan = walk->journey->transport->plan;
  const size_t axes = plan->space->grid->axes;
  struct row *row = &walk->row;
  if (row->kind != PASS_REFLECT) {
    UNROLLED
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (axis < axes && walk->position[axis] == 0) {
        const struct crossing crossing = crossing_of(walk, axis, false);
        WIDE(boundary_enter)(&crossing);
      }
    plan->scheme->kernel[plan->simd]->run(row);
  } else if (row->moments && row->in) {
    extract_moments(plan, row);
  }
  UNROLLED
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    if (axis == 0 || (axis < axes && walk->position[axis] == plan->sites[axis] - 1)) {
      if (row->kind == PASS_REFLECT && row->in)
        extract_outflow(plan, row, axis);
      const struct crossing crossing = crossing_of(walk, axis, true);
      WIDE(boundary_leave)(&crossing);
    }
  const size_t intensities = row->count * row->slot_count * plan->site_size;
  if (row->in)
    row->in += intensities;
  if (row->out)
    row->out += intensities;
  if (row->geometry == GEOMETRY_CYLINDER)
    row->edges += row->count * row->chain_count * plan->site_size;
}

static void
run(const struct journey *journey)
{
  const struct transport_plan *plan = journey->transport->plan;
  const size_t down = journey->octant ^ plan->first_down;
  struct walk walk = {.journey = journey, .down = down, .row = first_row(journey, down)};
  size_t unreported = 0;
  for (walk.position[2] = 0; walk.position[2] < plan->sites[2]; walk.position[2]++)
    for (walk.position[1] = 0; walk.position[1] < plan->sites[1]; walk.position[1]++) {
      place_row(&walk);
      cross_row(&walk);
      unreported += walk.row.count * walk.row.slot_count;
      if (unreported < WORK_BETWEEN_REPORTS)
        continue;
      if (!progress_advance(plan->progress, unreported))
        return;
      unreported = 0;
    }
  (void)progress_advance(plan->progress, unreported);
}

static void
average_over_cells(const struct grid *grid, double *values)
{
  lanes *at = (lanes *)values;
  for (size_t axis = 0; axis < grid->axes; axis++)
    for (size_t i = 0, stride = grid->stride[axis]; i + stride < grid->vertex_count; i++)
      at[i] = 0.5 * (at[i] + at[i + stride]);
}

const struct traversal WIDE(structured_traversal) = {run, average_over_cells};
