/* The adjoint's sweep on a grid. A cell's transposed equations are those of the reversed direction,
 * so the scheme's own kernel solves them. But each cell lumps its mass matrix by its own thickness,
 * and a face couples with the mass of the cell that is downwind in the forward sweep. So the faces
 * carry moments here: the modes times that mass. */
#include "rte/adjoint/adjoint_plan.h"
#include "rte/ordinates/grid/cell_data.h"
#include "rte/ordinates/grid/row_scattering.h"
#include "rte/ordinates/grid/sweep_order.h"

KERNEL void
run_scheme(const struct octant_sweep *sweep, const struct row *row)
{
  sweep->transport->plan->scheme->grid_kernel[sweep->transport->plan->simd]->run(row);
}

KERNEL double
cell_volume(const struct row *row, size_t index)
{
  return row->spacing[0][index].extent * row->spacing[1]->extent * row->spacing[2]->extent;
}

/* The modes of a detector's weights in the cell with this first vertex. False if all are 0. */
KERNEL bool
find_weights(const struct space *space, const struct row *row, size_t cell, const double *weights,
             lanes *modes, size_t axes)
{
  const struct grid *grid = space->geometry->grid;
  bool any = false;
  for (size_t corner = 0; corner < two_to(axes); corner++) {
    const double weight =
        weights[space->in_cells ? cell_of_first_vertex(grid, cell)
                                : cell_corner_vertex(grid, cell, corner ^ row->down)];
    modes[corner] = lanes_fill(weight);
    any |= weight != 0.0;
  }
  corners_to_modes(modes, axes);
  return any;
}

KERNEL void
add_tally(const struct octant_sweep *adjoint, size_t cell, size_t which, lanes value)
{
  const struct transport_plan *plan = adjoint->transport->plan;
  const size_t index = cell * (BY_EMISSION + plan->unknowns_per_cell) + which;
  if (plan->directions_in_lanes)
    adjoint->thread->tallies[index] += lanes_sum(value);
  else
    ((lanes *)adjoint->thread->tallies)[index] += value;
}

KERNEL lanes *
row_buffer(const struct octant_sweep *adjoint, size_t index)
{
  return (lanes *)(adjoint->thread->records + index * grid_row_size(adjoint->transport->plan));
}

/* Of a cell, for the forward directions that go up or down along axis 0. */
KERNEL float *
record_of(const struct octant_sweep *adjoint, size_t down, size_t cell)
{
  const struct transport_plan *forward = adjoint->transport->plan->forward;
  return (float *)row_buffer(adjoint, GRID_ROW_BUFFERS) +
         (forward->space->geometry->grid->cylindrical ? down : 0) * grid_record_size(forward) +
         cell * forward->max_slots * forward->unknowns_per_cell * LANES;
}

/* A detector of div q counts what a cell absorbs. */
static void
tally_absorbed(const struct octant_sweep *adjoint, const struct row *row, size_t index,
               const lanes *intensities)
{
  const struct adjoint_pack *pack = adjoint->transport->adjoint;
  const size_t axes = geometry_axes(row->geometry);
  const size_t cell = moved(row->cell, (ptrdiff_t)index * row->step[0]);
  lanes weights[MAX_CORNERS];
  if (!find_weights(adjoint->transport->plan->space, row, cell, pack->on_div_q, weights, axes))
    return;
  lanes sum = lanes_fill(0.0);
  for (size_t slot = 0; slot < row->slot_count; slot++)
    for (size_t mode = 0; mode < two_to(axes); mode++)
      sum += row->slots[slot].weight * weights[mode] * *intensities++;
  add_tally(adjoint, cell, BY_ABSORPTION,
            -cell_volume(row, index) * load_gases(pack->share.of, 0, row->one_gas) * sum);
}

/* Solves a forward row, and keeps the derivative of its equations by each cell's κ. That is the
 * residual which its solution leaves with a slightly larger κ, so the lumping counts too. */
static void
record_row(const struct octant_sweep *sweep, const struct row *row)
{
  const struct octant_sweep *adjoint = sweep->context;
  const struct adjoint_pack *pack = adjoint->transport->adjoint;
  const size_t axes = geometry_axes(row->geometry);
  const size_t in_cell = row->slot_count * two_to(axes);
  struct row solve = *row;
  solve.kind = PASS_SOLVE;
  solve.out = row_buffer(adjoint, 0);
  lanes *copy = row_buffer(adjoint, 2);
  for (size_t axis = 0; axis < axes; axis++) {
    const size_t count = (axis ? row->count : 1) * in_cell / 2;
    solve.faces[axis] = memcpy(copy, row->faces[axis], count * sizeof *copy);
    copy += count;
  }
  if (row->geometry == GEOMETRY_CYLINDER)
    solve.edges = memcpy(copy, row->edges, 4 * row->count * row->chain_count * sizeof *copy);
  run_scheme(sweep, &solve);

  struct row apply = *row;
  apply.kind = PASS_APPLY;
  apply.absorption = pack->work;
  apply.in = solve.out;
  apply.out = row_buffer(adjoint, 1);
  run_scheme(sweep, &apply);
  for (size_t i = 0; i < row->count; i++) {
    const size_t cell = moved(row->cell, (ptrdiff_t)i * row->step[0]);
    const lanes per_step = 1.0 / (load_gases(pack->work, cell, row->one_gas) -
                                  load_gases(row->absorption, cell, row->one_gas));
    float *record = record_of(adjoint, bit_of(row->down, 0), cell);
    for (size_t k = 0; k < in_cell; k++)
      lanes_store_floats(record + k * LANES, per_step * apply.out[i * in_cell + k]);
    if (pack->on_div_q && adjoint->pass->emission)
      tally_absorbed(adjoint, row, i, solve.out + i * in_cell);
  }
}

/* The diagonal of a cell's mass matrix, over its volume. In a slab it differs between slots. */
struct masses {
  lanes of[MAX_CORNERS], inverse[MAX_CORNERS];
};

KERNEL void
find_masses(const struct row *cell, lanes extinction, size_t slot, struct masses *masses,
            size_t axes)
{
  masses->of[0] = masses->inverse[0] = lanes_fill(1.0);
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++) {
    const lanes across = extinction * cell->spacing[axis]->width;
    const lanes thickness = axes == 1 ? across / cell->slots[slot].cosine[0] : across;
    const lanes lambda = 1.0 + 6.0 / (thickness * thickness + 3.0);
    const lanes mass = 1.0 / lambda;
    UNROLLED
    for (size_t mode = 0; mode < two_to(axis); mode++) {
      masses->of[two_to(axis) + mode] = masses->of[mode] * mass;
      masses->inverse[two_to(axis) + mode] = masses->inverse[mode] * lambda;
    }
  }
}

KERNEL void
scale_faces(const struct row *cell, const lanes *factors, size_t axes)
{
  const size_t count = two_to(axes) / 2;
  UNROLLED
  for (size_t axis = 0; axis < axes; axis++)
    for (lanes *face = cell->faces[axis]; face < cell->faces[axis] + cell->slot_count * count;
         face += count) {
      UNROLLED
      for (size_t mode = 1; mode < count; mode++)
        face[mode] *= factors[insert_bit(mode, axis, 0)];
    }
}

/* Fills in each slot's source, from the detector or from the moments of a gap's. In a slab, the
 * scattered slope is a moment too. Returns NULL if there is none. */
KERNEL const lanes *
find_sources(const struct octant_sweep *sweep, const struct row *cell, const lanes *of_gap,
             lanes extinction, struct masses *masses, size_t axes)
{
  const struct adjoint_pack *pack = sweep->transport->adjoint;
  const struct space *space = sweep->transport->plan->space;
  lanes detected[MAX_CORNERS];
  lanes lost[MAX_CORNERS];
  bool detects = false;
  if (pack->on_div_q && sweep->pass->emission) {
    detects = find_weights(space, cell, cell->cell, pack->on_incident, detected, axes);
    detects |= find_weights(space, cell, cell->cell, pack->on_div_q, lost, axes);
  }
  const bool scatters_in_slab = axes == 1 && cell->scattering;
  if (!detects && !of_gap && !scatters_in_slab)
    return NULL;
  for (size_t mode = 0; mode < two_to(axes); mode++)
    detected[mode] =
        detects ? load_gases(pack->share.of, 0, cell->one_gas) *
                      (detected[mode] -
                       load_gases(cell->absorption, cell->cell, cell->one_gas) * lost[mode])
                : lanes_fill(0.0);
  struct cell_scattering scattering;
  if (scatters_in_slab)
    load_scattering(cell, cell->cell, &scattering, 1);
  lanes *sources = row_buffer(sweep, 0);
  for (size_t slot = 0, i = 0; slot < cell->slot_count; slot++) {
    if (axes == 1)
      find_masses(cell, extinction, slot, masses, 1);
    for (size_t mode = 0; mode < two_to(axes); mode++, i++)
      sources[i] = masses->inverse[mode] * (of_gap ? of_gap[i] : detected[mode]);
    if (scatters_in_slab)
      sources[i - 1] += (masses->inverse[1] - 1.0) * scattering.modes[1];
  }
  return sources;
}

/* From the modes in cell->kept, which in a slab are already moments. The forward flow is the
 * opposite, and so are its rises. */
KERNEL void
tally_cell(const struct octant_sweep *sweep, const struct row *cell, const struct masses *masses,
           size_t axes)
{
  const size_t count = two_to(axes);
  const float *record = sweep->transport->adjoint->forward_lagged
                            ? record_of(sweep, !bit_of(cell->down, 0), cell->cell)
                            : NULL;
  lanes sums[MAX_CORNERS] = {0};
  lanes products[MAX_CORNERS] = {0};
  for (size_t slot = 0; slot < cell->slot_count; slot++) {
    const size_t partner = cell->geometry == GEOMETRY_CYLINDER ? cell->links[slot].partner : slot;
    UNROLLED
    for (size_t mode = 0; mode < count; mode++) {
      const lanes weighted = cell->slots[slot].weight * cell->kept[slot * count + mode];
      sums[mode] += weighted;
      if (record)
        products[mode] += weighted * lanes_load_floats(record + (partner * count + mode) * LANES);
    }
  }
  lanes product = lanes_fill(0.0);
  UNROLLED
  for (size_t mode = 0; mode < count; mode++) {
    const lanes mass = cell_volume(cell, 0) * masses->of[axes == 1 ? 0 : mode];
    sums[mode] *= mass * (1.0 / (double)count);
    product += (__builtin_parityl(mode) ? -mass : mass) * products[mode];
  }
  add_tally(sweep, cell->cell, BY_ABSORPTION, product);
  modes_to_corners(sums, axes);
  for (size_t corner = 0; corner < count; corner++)
    add_tally(sweep, cell->cell, BY_EMISSION + (corner ^ cell->down), sums[corner]);
}

KERNEL void
solve_cell(const struct octant_sweep *sweep, const struct row *row, const lanes *of_gap,
           struct row *cell, size_t axes)
{
  lanes extinction = load_gases(cell->absorption, cell->cell, cell->one_gas);
  if (cell->scattering)
    extinction += load_gases(cell->scattering_moments, cell->cell * (cell->scattering->degree + 1),
                             cell->one_gas);
  struct masses masses;
  find_masses(cell, extinction, 0, &masses, axes);
  const bool needs_modes = row->kind == PASS_TALLY || (axes == 1 && row->moments);
  cell->in = find_sources(sweep, cell, of_gap, extinction, &masses, axes);
  cell->out = needs_modes ? cell->kept : NULL;
  cell->kind = cell->in || cell->out ? PASS_SOLVE : PASS_SWEEP;
  scale_faces(cell, masses.inverse, axes);
  run_scheme(sweep, cell);
  scale_faces(cell, masses.of, axes);
  for (size_t slot = 0; axes == 1 && needs_modes && slot < cell->slot_count; slot++) {
    find_masses(cell, extinction, slot, &masses, 1);
    cell->kept[2 * slot + 1] *= masses.of[1];
  }
  if (axes == 1 && row->moments)
    gather_moments(row, cell->cell, cell->kept, 1);
  if (row->kind == PASS_TALLY)
    tally_cell(sweep, cell, &masses, axes);
}

/* At a mirror, a forward starting direction takes the image of the direction beside it. So that one
 * takes what the closing directions bring to a cylinder's side. */
static void
merge_closing_directions(const struct row *row)
{
  for (size_t slot = 0; slot < row->slot_count; slot++) {
    const size_t image = row->links[slot].image;
    for (size_t mode = 0; image != slot && mode < 2; mode++) {
      row->faces[0][2 * image + mode] += row->faces[0][2 * slot + mode] *
                                         row->slots[slot].flux_weight[0] /
                                         (row->slots[image].flux_weight[0] + 1e-300);
      row->faces[0][2 * slot + mode] = lanes_fill(0.0);
    }
  }
}

KERNEL void
solve_cells(const struct octant_sweep *sweep, const struct row *row, size_t axes)
{
  const size_t in_cell = row->slot_count * two_to(axes);
  struct row cell = *row;
  cell.count = 1;
  cell.gain = 1.0;
  cell.emission = lanes_fill(0.0);
  cell.cell_source = NULL;
  cell.moments = axes == 1 ? NULL : row->moments;
  for (size_t i = 0; i < row->count; i++) {
    cell.spacing[0] = row->spacing[0] + i;
    cell.cell = moved(row->cell, (ptrdiff_t)i * row->step[0]);
    cell.corner = moved(row->corner, (ptrdiff_t)i * row->step[0]);
    for (size_t axis = 1; axis < axes; axis++)
      cell.faces[axis] = row->faces[axis] + i * in_cell / 2;
    if (row->geometry == GEOMETRY_CYLINDER)
      cell.edges = row_edges(row, i, 4);
    solve_cell(sweep, row, sweep->pass->gap ? row->in + i * in_cell : NULL, &cell, axes);
  }
}

static void
solve_row(const struct octant_sweep *sweep, const struct row *row)
{
  if (row->geometry == GEOMETRY_SLAB)
    solve_cells(sweep, row, 1);
  else if (row->geometry == GEOMETRY_BOX)
    solve_cells(sweep, row, 3);
  else
    solve_cells(sweep, row, 2);
  if (row->geometry == GEOMETRY_CYLINDER && !row->inward)
    merge_closing_directions(row);
}

/* Repeats the forward sweep of the same angle set, in one octant. What that takes from a symmetry
 * plane is still there from the last one. */
static void
record_octant(const struct octant_sweep *adjoint, size_t octant)
{
  const struct transport *transport = adjoint->transport;
  const struct transport_plan *plan = transport->plan->forward;
  struct transport forward = *transport->adjoint->forward;
  forward.plan = plan;
  const struct per_system ones = per_system_fill(1.0);
  const struct pass pass = {PASS_SWEEP, ones.of, .lagged = transport->adjoint->forward_lagged};
  struct octant_sweep sweep = {
      &forward,
      &forward.threads[adjoint->thread - transport->threads],
      &pass,
      &plan->angle_sets.pairs[adjoint->pair - transport->plan->angle_sets.pairs],
      octant,
      .run_row = record_row,
      .context = adjoint};
  for (const struct angle_set_pair *pair = plan->angle_sets.pairs; pair < sweep.pair; pair++)
    sweep.first_slot += pair->slot_count;
  WIDE(grid_sweeper).run(&sweep);
}

/* In a cylinder the even octants go inward. The forward outward one needs the inward one before it,
 * so both are recorded at once. */
static void
run_octant(const struct octant_sweep *given)
{
  const struct grid *grid = given->transport->plan->space->geometry->grid;
  const size_t opposite = given->octant ^ (two_to(grid->axes) - 1);
  if (given->pass->kind == PASS_TALLY && given->transport->adjoint->forward_lagged &&
      !(grid->cylindrical && given->octant % 2)) {
    if (grid->cylindrical)
      record_octant(given, opposite - 1);
    record_octant(given, opposite);
  }
  struct octant_sweep sweep = *given;
  sweep.run_row = solve_row;
  WIDE(grid_sweeper).run(&sweep);
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  visit_octants(transport, pass, thread, run_octant);
}

const struct adjoint_sweeper WIDE(grid_adjoint) = {run_share};
