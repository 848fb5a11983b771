/* The adjoint's sweep on a mesh, from the parts of mesh/linear_cell.h. What a cell takes from
 * upwind is as in a forward sweep. Its own matrix is the transpose of that for the opposite
 * direction, which is summed over the faces that the adjoint leaves by. That is exact in any cell.
 */
#include "rte/adjoint/mesh_adjoint.h"

#include "rte/ordinates/mesh/linear_cell.h"
#include "rte/ordinates/mesh/visits.h"

struct adjoint_sweep {
  struct set_sweep opposite;          /* the same set with the forward directions, and the warps */
  const lanes *records[SET_CAPACITY]; /* of each slot: the forward intensities in the first cell */
  lanes share;
  bool detects, sums_faces, has_records;
};

KERNEL lanes
warp_flow(const struct set_sweep *sweep, const struct face_warp *warp, size_t side, unsigned mask,
          size_t vector, size_t k)
{
  const double column[MAX_AXES] = {warp->of[0][k], warp->of[1][k], warp->of[2][k]};
  return inward_part(sweep, side, mask, vector, column, MAX_AXES);
}

/* The transpose of add_warp, at an inner face. */
KERNEL void
transpose_warp(const struct set_sweep *sweep, size_t place, unsigned inflows, unsigned outflows,
               struct linear_system *system, struct variant variant)
{
  const struct set_sweep *opposite = &((const struct adjoint_sweep *)sweep->context)->opposite;
  const size_t side = sweep->cells.faces[place];
  const struct face_warp *warp = &opposite->cells.warps[side / 2];
  for (size_t k = 0; k < MAX_AXES; k++) {
    FOR_EACH_BIT (vector, outflows ? vectors_of(outflows) : 0)
      system->first_row[k][vector] -= warp_flow(opposite, warp, side, outflows, vector, k);
    if (!inflows)
      continue;
    const lanes *upwind = intensities_of(sweep, sweep->cells.neighbours[place], variant);
    lanes flows[SET_VECTORS];
    FOR_EACH_BIT (vector, vectors_of(inflows))
      flows[vector] = warp_flow(sweep, warp, side, inflows, vector, k);
    FOR_EACH_BIT (slot, slots_of(inflows, variant))
      system->rhs[slot][1 + k] += of_directions(flows, slot, variant) * upwind[slot * MAX_UNKNOWNS];
  }
}

/* The forward matrix has the direction's own redistribution, which is the adjoint's less its radial
 * cosine. */
KERNEL void
transpose_matrix(const struct set_sweep *sweep, size_t cell, unsigned mask,
                 struct linear_system *system, struct variant variant)
{
  FOR_EACH_BIT (vector, vectors_of(mask)) {
    UNROLLED
    for (size_t k = 0; k < variant.axes; k++)
      system->first_column[k][vector] -= system->first_row[k][vector];
    if (variant.axes != 2 || variant.one_gas || !sweep->cells.rings)
      continue;
    const struct ring *ring = &sweep->cells.rings[cell];
    const lanes cosine = ((const lanes *)sweep->set.cosines[0])[vector];
    system->inflow[vector] -= cosine * ring->of[0][0];
    for (size_t k = 0; k < 2; k++) {
      system->first_column[k][vector] -= cosine * ring->of[1 + k][0];
      system->first_row[k][vector] -= cosine * (ring->of[0][1 + k] - ring->of[1 + k][0]);
      for (size_t l = 0; l <= k; l++)
        system->slopes[symmetric_entry(k, l)][vector] -= cosine * ring->of[1 + k][1 + l];
    }
  }
}

KERNEL void
add_detector(const struct set_sweep *sweep, size_t cell, unsigned mask,
             struct linear_system *system, struct variant variant)
{
  const struct adjoint_pack *pack = sweep->transport->adjoint;
  double detected[MAX_UNKNOWNS];
  double lost[MAX_UNKNOWNS];
  const bool detects = find_cell_weights(sweep->plan, cell, pack->on_incident, detected);
  if (!find_cell_weights(sweep->plan, cell, pack->on_div_q, lost) && !detects)
    return;
  lanes absorption = from_pack(sweep, cell, PACK_EXTINCTION, variant);
  if (sweep->harmonic_count)
    absorption -= of_gases(sweep->transport->scattering_moments,
                           cell * (sweep->plan->scattering_degree + 1), variant);
  const lanes share = ((const struct adjoint_sweep *)sweep->context)->share;
  FOR_EACH_BIT (slot, slots_of(mask, variant))
    for (size_t k = 0; k < variant.unknowns; k++)
      system->rhs[slot][k] += share * (detected[k] - absorption * lost[k]);
}

KERNEL void
solve_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, lanes *kept,
           struct variant variant)
{
  const struct adjoint_sweep *adjoint = sweep->context;
  const struct sweep_cells *cells = &sweep->cells;
  lanes source[MAX_UNKNOWNS] = {0};
  load_source(sweep, cell, source, variant);
  struct linear_system system;
  start_system(sweep, cell, mask, source, &system, variant);
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    const size_t side = cells->faces[i];
    const unsigned inflows = inflows_of(sweep, side) & mask;
    const unsigned outflows = inflows_of(sweep, side ^ 1U) & mask;
    lanes flows[SET_VECTORS];
    if (outflows)
      add_face_to_matrix(&adjoint->opposite, side, outflows, flows, &system, variant.axes);
    if (inflows) {
      FOR_EACH_BIT (vector, vectors_of(inflows))
        flows[vector] = inward_flow(sweep, side, inflows, vector, variant.axes);
      take_inflow(sweep, i, inflows, source, flows, &system, variant);
    }
    if (variant.axes == 3 && adjoint->opposite.cells.warps && cells->neighbours[i] < cells->count)
      transpose_warp(sweep, i, inflows, outflows, &system, variant);
  }
  transpose_matrix(sweep, cell, mask, &system, variant);
  if (adjoint->detects)
    add_detector(sweep, cell, mask, &system, variant);
  solve_system(sweep, cell, mask, true, &system, kept, variant);
}

/* Adds what leaves a cell by an inner face to that face's FACE_FLUXES. */
KERNEL void
sum_face(const struct set_sweep *sweep, size_t side, unsigned mask, const lanes *kept,
         struct variant variant)
{
  const struct set_sweep *opposite = &((const struct adjoint_sweep *)sweep->context)->opposite;
  const struct face_moments *face = &sweep->cells.face_moments[side / 2];
  lanes flows[SET_VECTORS];
  lanes sums[MAX_UNKNOWNS];
  FOR_EACH_BIT (vector, vectors_of(mask))
    flows[vector] = inward_flow(opposite, side, mask, vector, variant.axes);
  integrate(sweep, mask, flows, kept, variant.unknowns, sums, variant);
  lanes fluxes[MAX_UNKNOWNS] = {sums[0]};
  UNROLLED
  for (size_t k = 0; k < variant.axes; k++) {
    fluxes[0] += face->offsets[side % 2][k] * sums[1 + k];
    if (variant.axes == 3 && opposite->cells.warps) {
      FOR_EACH_BIT (vector, vectors_of(mask))
        flows[vector] =
            warp_flow(opposite, &opposite->cells.warps[side / 2], side, mask, vector, k);
      integrate(sweep, mask, flows, kept, 1, &fluxes[1 + k], variant);
    }
    UNROLLED
    for (size_t l = 0; l < variant.axes; l++)
      fluxes[1 + k] += face->spread[symmetric_entry(k, l)] * sums[1 + l];
  }
  UNROLLED
  for (size_t k = 0; k < variant.unknowns; k++)
    add_to_gases(sweep->thread->faces[FACE_FLUXES], side / 2 * variant.unknowns + k,
                 side % 2 ? -fluxes[k] : fluxes[k], variant);
}

KERNEL void
tally_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, const lanes *kept,
           struct variant variant)
{
  const struct adjoint_sweep *adjoint = sweep->context;
  const size_t first = cell * (ADJOINT_SUMS + 2 * variant.unknowns);
  lanes sums[MAX_UNKNOWNS];
  integrate(sweep, mask, NULL, kept, variant.unknowns, sums, variant);
  UNROLLED
  for (size_t k = 0; k < variant.unknowns; k++)
    add_to_gases(sweep->thread->tallies, first + ADJOINT_SUMS + k, sums[k], variant);
  if (!adjoint->has_records)
    return;
  const double *mass = sweep->cells.cell_moments[cell].mass;
  double lost[MAX_UNKNOWNS];
  const bool detects =
      adjoint->detects &&
      find_cell_weights(sweep->plan, cell, sweep->transport->adjoint->on_div_q, lost);
  lanes products[SET_CAPACITY * MAX_UNKNOWNS];
  FOR_EACH_BIT (slot, slots_of(mask, variant)) {
    const lanes *own = kept + slot * variant.unknowns;
    const lanes *forward = adjoint->records[slot] + cell * slot_count(variant) * variant.unknowns;
    lanes absorbed = sweep->cells.measures[cell].volume * own[0] * forward[0];
    lanes of_slopes = lanes_fill(0.0);
    UNROLLED
    for (size_t i = 0; i < variant.axes * variant.axes; i++)
      of_slopes +=
          own[1 + i / variant.axes] * (mass[symmetric_entry(i / variant.axes, i % variant.axes)] *
                                       forward[1 + i % variant.axes]);
    for (size_t k = 0; detects && k < variant.unknowns; k++)
      absorbed += adjoint->share * lost[k] * forward[k];
    products[slot * variant.unknowns + BY_ABSORPTION] = -absorbed;
    products[slot * variant.unknowns + SLOPE_PRODUCT] = of_slopes;
  }
  integrate(sweep, mask, NULL, products, ADJOINT_SUMS, sums, variant);
  for (size_t k = 0; k < ADJOINT_SUMS; k++)
    add_to_gases(sweep->thread->tallies, first + k, sums[k], variant);
}

KERNEL void
visit_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  const bool sums_faces =
      ((const struct adjoint_sweep *)sweep->context)->sums_faces && !sweep->is_trial;
  lanes *kept = intensities_of(sweep, cell, variant);
  solve_cell(sweep, cell, mask, kept, variant);
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
    if (cells->neighbours[i] == cells->count)
      leave_to_boundary(sweep, cells->faces[i] / 2, mask, kept, variant);
    else if (sums_faces && inflows_of(sweep, cells->faces[i] ^ 1U) & mask)
      sum_face(sweep, cells->faces[i], inflows_of(sweep, cells->faces[i] ^ 1U) & mask, kept,
               variant);
  if (sweep->is_trial)
    return;
  if (sweep->harmonic_count)
    gather_moments(sweep, cell, mask, kept, variant);
  if (sweep->pass->kind == PASS_TALLY)
    tally_cell(sweep, cell, mask, kept, variant);
}

static void
visit_cells(const struct set_sweep *restrict sweep, size_t first, size_t end)
{
  const bool is_solid = sweep->cells.dimensions == 3;
  if (LANES > 1 && sweep->plan->width == 1 && is_solid)
    visit_range(sweep, first, end, visit_cell, (struct variant){3, 4, true});
  else if (LANES > 1 && sweep->plan->width == 1)
    visit_range(sweep, first, end, visit_cell, (struct variant){2, 3, true});
  else if (is_solid)
    visit_range(sweep, first, end, visit_cell, (struct variant){3, 4, false});
  else
    visit_range(sweep, first, end, visit_cell, (struct variant){2, 3, false});
}

/* The forward sweeps that a thread repeats. What they take from a coupled patch is still there from
 * the last one. */
struct recorder {
  struct set_sweep sweep;
  const uint32_t *own_places;
  double *records;
  size_t size;                   /* of one set's */
  size_t chain, first_set, last; /* about an axis: those that are recorded */
  size_t first_direction;        /* of the adjoint's chain that goes with them */
};

static bool
record_set(struct recorder *recorder, size_t set, size_t place)
{
  struct set_sweep *sweep = &recorder->sweep;
  WIDE(set_sweep_choose)(sweep, set);
  sweep->order.places = (uint32_t *)recorder->own_places;
  sweep->order.place_count = sweep->cells.count;
  sweep->intensities = (lanes *)(recorder->records + place * recorder->size);
  return WIDE(set_sweep_run)(sweep);
}

/* About an axis: the whole level that goes the other way along it. */
static bool
record_chain(struct recorder *recorder, const struct direction_set *adjoint)
{
  const struct direction_sets *sets = &recorder->sweep.plan->mesh->sets;
  recorder->chain = adjoint->chain ^ 1U;
  recorder->first_direction = adjoint->directions[0];
  recorder->first_set = 0;
  while (sets->list[recorder->first_set].chain != recorder->chain)
    recorder->first_set++;
  recorder->last = 0;
  for (size_t i = recorder->first_set; i < sets->count && sets->list[i].chain == recorder->chain;
       i++) {
    if (!record_set(recorder, i, i - recorder->first_set))
      return false;
    recorder->last += sets->list[i].count - (i == recorder->first_set);
  }
  return true;
}

/* Finds the forward intensities that go with each slot of an adjoint set. */
static bool
record_opposites(struct recorder *recorder, const struct set_sweep *sweep, size_t set,
                 const lanes **records)
{
  const size_t unknowns = sweep->plan->unknowns_per_cell;
  if (!sweep->cells.axisymmetric) {
    for (size_t slot = 0; slot < SET_CAPACITY; slot++)
      records[slot] = (const lanes *)recorder->records + slot * unknowns;
    return record_set(recorder, set ^ 1U, 0);
  }
  if (recorder->chain != (sweep->set.chain ^ 1U) && !record_chain(recorder, &sweep->set))
    return false;
  const struct direction_set *forward = &recorder->sweep.plan->mesh->sets.list[recorder->first_set];
  for (size_t slot = 0; slot < sweep->set.count; slot++) {
    const size_t step = sweep->set.directions[slot] - recorder->first_direction;
    size_t member = direction_of(sweep, slot)->is_closing ? 0 : size_max(recorder->last - step, 1);
    size_t place = 0;
    while (member >= forward[place].count)
      member -= forward[place++].count;
    records[slot] = (const lanes *)(recorder->records + place * recorder->size) + member * unknowns;
  }
  return true;
}

static void
reverse_set(const struct set_sweep *sweep, struct set_sweep *opposite)
{
  opposite->set = sweep->set;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    for (size_t member = 0; member < SET_CAPACITY; member++)
      opposite->set.cosines[axis][member] = -sweep->set.cosines[axis][member];
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  static const struct jump_transposer *const transposers[SIMD_COUNT] = {BY_WIDTH(jump_transposer)};
  const struct transport_plan *plan = transport->plan;
  const struct adjoint_pack *pack = transport->adjoint;
  struct set_sweep sweep = WIDE(set_sweep_of_pass)(transport, pass, thread);
  struct adjoint_sweep adjoint = {
      sweep, .share = plan->width == 1 ? lanes_fill(*pack->share.of) : lanes_load(pack->share.of),
      .detects = pass->emission && pack->on_div_q,
      .sums_faces = pack->forward->reduces_jumps && (plan->scattering || pass->kind == PASS_TALLY),
      .has_records = pass->kind == PASS_TALLY && pack->forward_lagged};
  adjoint.opposite.cells.warps = plan->forward->mesh->cells.warps;
  sweep.sources = plan->scattering ? sweep.sources : NULL;
  sweep.tally_stride = 0;
  sweep.kernel = visit_cells;
  sweep.context = &adjoint;
  if (adjoint.sums_faces)
    memset(sweep.thread->faces[FACE_FLUXES], 0, plan->counts.faces[FACE_FLUXES] * sizeof(double));

  struct transport forward = *pack->forward;
  forward.plan = plan->forward;
  const struct per_system ones = per_system_fill(1.0);
  const struct pass forward_pass = {PASS_SWEEP, ones.of, .lagged = pack->forward_lagged};
  struct recorder recorder = {WIDE(set_sweep_of_pass)(&forward, &forward_pass, thread),
                              pack->own_places, sweep.thread->records,
                              mesh_record_size(forward.plan), .chain = SIZE_MAX};
  const struct direction_sets *sets = &plan->mesh->sets;
  for (size_t turn = 0; turn < sets->count; turn++) {
    const size_t i = sets->sequence ? sets->sequence[turn] : turn;
    if (sets->list[i].chain % plan->threads != thread)
      continue;
    WIDE(set_sweep_choose)(&sweep, i);
    reverse_set(&sweep, &adjoint.opposite);
    if ((adjoint.has_records && !record_opposites(&recorder, &sweep, i, adjoint.records)) ||
        !WIDE(set_sweep_run)(&sweep))
      return;
  }
  if (adjoint.sums_faces)
    transposers[simd_of_gases(plan)]->run(transport, pass, thread);
}

const struct adjoint_sweeper WIDE(mesh_adjoint) = {run_share};
