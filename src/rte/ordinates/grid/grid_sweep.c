#include "rte/ordinates/grid/boundary_conditions.h"
#include "rte/ordinates/grid/cell_data.h"
#include "rte/ordinates/grid/gap_source.h"
#include "rte/ordinates/grid/row_scattering.h"
#include "rte/ordinates/grid/sweep_order.h"

enum { WORK_BETWEEN_REPORTS = 1 << 16 };

/* A row, and where it lies. */
struct row_position {
  const struct octant_sweep *sweep;
  size_t down;               /* bit a is set if the flow goes down along axis a */
  size_t position[MAX_AXES]; /* counted along the flow; the first is unused */
  struct row row;
};

static struct row
first_row(const struct octant_sweep *sweep, size_t down)
{
  const struct transport *transport = sweep->transport;
  const struct transport_plan *plan = transport->plan;
  const struct grid *grid = plan->space->geometry->grid;
  const struct pass *pass = sweep->pass;
  const struct angle_set *angle_set = &sweep->pair->along[bit_of(down, 0)];
  struct row row = {
      .geometry = grid->cylindrical ? GEOMETRY_CYLINDER
                  : grid->axes == 1 ? GEOMETRY_SLAB
                  : grid->axes == 2 ? GEOMETRY_PLANE
                                    : GEOMETRY_BOX,
      .kind = pass->gap ? PASS_SOLVE : pass->kind,
      .slots = (const struct slot *)angle_set->slots,
      .slot_count = angle_set->slot_count,
      .links = angle_set->links,
      .weight = lanes_load(angle_set->weight),
      .chain_count = sweep->pair->chain_count,
      .inward = grid->cylindrical && bit_of(down, 0),
      .count = plan->cells_along[0],
      .edges = (lanes *)sweep->thread->edges,

      .in = pass->in ? (const lanes *)(pass->in + sweep->first_intensity) : NULL,
      .out = pass->out ? (lanes *)(pass->out + sweep->first_intensity) : NULL,
      .kept = (lanes *)sweep->thread->intensities,
      .tallies = sweep->thread->tallies,
      .signs = {{1.0, 1.0, bit_of(down, 0) ? -1.0 : 1.0, bit_of(down, 1) ? -1.0 : 1.0},
                bit_of(down, 2) ? -1.0 : 1.0},
      .one_gas = plan->directions_in_lanes,
      .absorption = transport->absorption,
      .source = transport->source,
      .shift = pass->shift,
      .gain = pass->gap ? 1.0 : pass->gain,
      .scattering = plan->scattering,
      .scattering_moments = transport->scattering_moments,
      .scattered = transport->scattered,
      .moments = plan->scattering && pass->next_lagged ? sweep->thread->moments : NULL,
      .harmonics = (const lanes *)angle_set->harmonics,
      .down = down};
  if (plan->space->in_cells) {
    row.absorption = cell_array(transport, CELL_ABSORPTION);
    row.source = cell_array(transport, VERTEX_SOURCE);
    row.cell_source = cell_array(transport, CELL_SOURCE);
    row.reabsorbed = cell_array(transport, CELL_REABSORBED);
  }
  for (size_t i = 0; plan->scattering && i < plan->scattering->harmonics.count; i++)
    row.harmonic_signs[i] =
        __builtin_parityl(plan->scattering->harmonics.parity[i] & down) ? -1.0 : 1.0;
  if (pass->emission)
    row.emission = load_gases(pass->emission, 0, row.one_gas);
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    row.step[axis] = (bit_of(down, axis) ? -1 : 1) * (ptrdiff_t)grid->stride[axis];
    row.faces[axis] = (lanes *)sweep->thread->faces[axis];
  }
  return row;
}

/* Counted from the low end. */
static size_t
cell_along(const struct row_position *here, const struct transport_plan *plan, size_t axis)
{
  return cell_in_sweep_order(plan, here->down, axis, here->position[axis]);
}

static void
place_row(struct row_position *here)
{
  const struct transport_plan *plan = here->sweep->transport->plan;
  struct row *row = &here->row;
  const struct narrow_gap *gap = here->sweep->pass->gap;
  row->cell = row->corner = 0;
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    const size_t stride = plan->space->geometry->grid->stride[axis];
    row->spacing[axis] = (gap ? gap->spacings : plan->spacings)[axis][bit_of(here->down, axis)] +
                         here->position[axis];
    row->cell += cell_along(here, plan, axis) * stride;
    row->corner += (cell_along(here, plan, axis) + bit_of(here->down, axis)) * stride;
  }
  if (row->geometry == GEOMETRY_BOX)
    row->faces[2] = (lanes *)here->sweep->thread->faces[2] +
                    here->position[1] * row->count * row->slot_count * plan->unknowns_per_face;
}

KERNEL struct boundary_row
boundary_row_of(const struct row_position *here, size_t axis, bool leaving)
{
  const struct transport_plan *plan = here->sweep->transport->plan;
  const size_t first = axis_along_wall(axis, 0);
  const size_t second = axis_along_wall(axis, 1);
  return (struct boundary_row){.sweep = here->sweep,
                               .row = &here->row,
                               .side = 2 * axis + (bit_of(here->down, axis) != leaving),
                               .first = cell_along(here, plan, first) +
                                        plan->cells_along[first] * cell_along(here, plan, second),
                               .count = axis ? here->row.count : 1,
                               .step = here->row.step[0],
                               .reversed = bit_of(here->down, first) | bit_of(here->down, second)
                                                                           << 1U};
}

/* Takes the faces of a row's far end along `axis` from stored intensities. */
KERNEL void
extract_outflow(const struct transport_plan *plan, const struct row *row, size_t axis)
{
  const size_t total = row->count * row->slot_count;
  const size_t count = axis ? total : row->slot_count;
  const size_t unknowns_per_cell = plan->unknowns_per_cell;
  const lanes *values = row->in + (total - count) * unknowns_per_cell;
  lanes *face = row->faces[axis];
  for (size_t i = 0; i < count; i++, values += unknowns_per_cell, face += plan->unknowns_per_face) {
    face[0] = values[0];
    for (size_t mode = 0; mode < unknowns_per_cell / 2; mode++)
      face[mode] = values[insert_bit(mode, axis, 0)] + values[insert_bit(mode, axis, 1)];
  }
}

static void
extract_moments(const struct transport_plan *plan, const struct row *row)
{
  const lanes *modes = row->in;
  for (size_t i = 0, cell = row->cell; i < row->count; i++, cell = moved(cell, row->step[0])) {
    if (plan->unknowns_per_cell == 8)
      gather_moments(row, cell, modes, 3);
    else if (plan->unknowns_per_cell == 4)
      gather_moments(row, cell, modes, 2);
    else if (plan->unknowns_per_cell == 2)
      gather_moments(row, cell, modes, 1);
    else
      gather_moments(row, cell, modes, 0);
    modes += row->slot_count * plan->unknowns_per_cell;
  }
}

static void
load_gap_sources(struct row_position *here)
{
  const struct transport *transport = here->sweep->transport;
  const struct transport_plan *plan = transport->plan;
  const size_t thread = (size_t)(here->sweep->thread - transport->threads);
  lanes *sources =
      (lanes *)(transport->gap_sources + thread * (plan->counts.gap_sources / plan->threads));
  here->row.in = sources;
  for (size_t i = 0; i < here->row.count; i++) {
    size_t cell[MAX_AXES] = {cell_in_sweep_order(plan, here->down, 0, i), cell_along(here, plan, 1),
                             cell_along(here, plan, 2)};
    find_gap_source(here->sweep, &here->row, cell,
                    sources + i * here->row.slot_count * plan->unknowns_per_cell);
  }
}

static void
sweep_row(struct row_position *here)
{
  const struct transport_plan *plan = here->sweep->transport->plan;
  const size_t axes = plan->space->geometry->grid->axes;
  struct row *row = &here->row;
  if (row->kind != PASS_REFLECT) {
    UNROLLED
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      if (axis < axes && here->position[axis] == 0) {
        const struct boundary_row boundary_row = boundary_row_of(here, axis, false);
        WIDE(boundary_enter)(&boundary_row);
      }
    if (here->sweep->run_row)
      here->sweep->run_row(here->sweep, row);
    else
      plan->scheme->grid_kernel[plan->simd]->run(row);
  } else if (row->moments && row->in) {
    extract_moments(plan, row);
  }
  UNROLLED
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    if (axis == 0 || (axis < axes && here->position[axis] == plan->cells_along[axis] - 1)) {
      if (row->kind == PASS_REFLECT && row->in)
        extract_outflow(plan, row, axis);
      const struct boundary_row boundary_row = boundary_row_of(here, axis, true);
      WIDE(boundary_leave)(&boundary_row);
    }
  const size_t intensities = row->count * row->slot_count * plan->unknowns_per_cell;
  if (row->in)
    row->in += intensities;
  if (row->out)
    row->out += intensities;
  if (row->geometry == GEOMETRY_CYLINDER)
    row->edges += row->count * row->chain_count * plan->unknowns_per_cell;
}

static void
run(const struct octant_sweep *sweep)
{
  const struct transport_plan *plan = sweep->transport->plan;
  const size_t down = sweep->octant ^ plan->first_down;
  struct row_position here = {.sweep = sweep, .down = down, .row = first_row(sweep, down)};
  size_t unreported = 0;
  for (here.position[2] = 0; here.position[2] < plan->cells_along[2]; here.position[2]++)
    for (here.position[1] = 0; here.position[1] < plan->cells_along[1]; here.position[1]++) {
      place_row(&here);
      if (sweep->pass->gap)
        load_gap_sources(&here);
      sweep_row(&here);
      unreported += here.row.count * here.row.slot_count;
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

const struct grid_sweeper WIDE(grid_sweeper) = {run, average_over_cells};
