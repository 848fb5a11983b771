/* Sweeps angle sets through a mesh, and sums what the pass wants of their intensities. */
#include "rte/ordinates/mesh/linear_cell.h"
#include "rte/ordinates/mesh/mean_flux.h"
#include "rte/ordinates/mesh/pipeline/pipeline.h"
#include "rte/ordinates/mesh/visits.h"

enum { CELLS_IN_CACHE = 1000 };
enum { VISITS_PER_REPORT = 4096, MAX_ROUNDS = 2000 };

#define CYCLE_TOLERANCE 1e-14

/* Adds the sum over the lanes of each of `count` vectors. */
KERNEL void
add_sums(double *tallies, const lanes vectors[4], size_t count)
{
  quad sums;
  lanes_sum_each(vectors, &sums);
  UNROLLED
  for (size_t k = 0; k < count; k++)
    tallies[k] += sums[k];
}

/* Of the first `count` unknowns. In a pass that tallies, the factor on the emission is 1 or 0. */
KERNEL void
tally_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, const lanes *values,
           size_t count, struct variant variant)
{
  lanes absorption = from_pack(sweep, cell, PACK_EXTINCTION, variant);
  if (sweep->harmonic_count)
    absorption -= of_gases(sweep->transport->scattering_moments,
                           cell * (sweep->plan->scattering_degree + 1), variant);
  lanes weight = lanes_fill(0.0);
  FOR_EACH_BIT (slot, sweep->pass->emission ? slots_of(mask, variant) : 0) {
    const lanes own = of_directions(sweep->set.weights, slot, variant);
    weight += variant.one_gas ? select_directions(mask, slot, own, lanes_fill(0.0)) : own;
  }
  lanes sums[TALLY_COUNT * MAX_UNKNOWNS] = {0};
  integrate(sweep, mask, NULL, values, count, sums + TALLY_INCIDENT * count, variant);
  UNROLLED
  for (size_t k = 0; k < count; k++)
    sums[k] = absorption * (weight * from_pack(sweep, cell, PACK_SOURCE + k, variant) -
                            sums[TALLY_INCIDENT * count + k]);
  UNROLLED
  for (size_t axis = 0; axis < variant.axes; axis++)
    integrate(sweep, mask, sweep->set.cosines[axis], values, count,
              sums + (TALLY_FLUX + axis) * count, variant);
  const size_t total = (TALLY_FLUX + variant.axes) * count;
  UNROLLED
  for (size_t i = 0; i < total; i += 4)
    add_sums(sweep->thread->tallies + cell * TALLY_COUNT * count + i, sums + i,
             size_min(4, total - i));
}

KERNEL void
visit_cell(const struct set_sweep *sweep, size_t cell, unsigned mask, struct variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  lanes *kept = intensities_of(sweep, cell, variant);
  lanes means[SET_CAPACITY];
  if (variant.unknowns > 1)
    solve_linear_cell(sweep, cell, mask, kept, variant);
  else
    solve_mean_flux_cell(sweep, cell, mask, kept, means, variant);
  if ((sweep->is_trial || !sweep->pass->next_lagged) && !sweep->plan->symmetry_count)
    return;
  for (size_t i = cells->first_face[cell + 1];
       i > cells->first_face[cell] && cells->neighbours[i - 1] == cells->count; i--)
    leave_to_boundary(sweep, cells->faces[i - 1] / 2, mask, kept, variant);
  if (sweep->is_trial)
    return;
  const lanes *values = variant.unknowns > 1 ? kept : means;
  if (sweep->harmonic_count && sweep->pass->next_lagged)
    gather_moments(sweep, cell, mask, values, variant);
  if (sweep->pass->kind != PASS_TALLY)
    return;
  if (variant.unknowns == 1 || sweep->plan->space->in_cells)
    tally_cell(sweep, cell, mask, values, 1, variant);
  else
    tally_cell(sweep, cell, mask, values, variant.unknowns, variant);
}

#define DEFINE_KERNEL(name, axes, unknowns, one_gas)                                               \
  static void name(const struct set_sweep *restrict sweep, size_t first, size_t end)               \
  {                                                                                                \
    visit_range(sweep, first, end, visit_cell, (struct variant){axes, unknowns, one_gas});         \
  }

DEFINE_KERNEL(mean_flux_plane, 2, 1, false)
DEFINE_KERNEL(mean_flux_solid, 3, 1, false)
DEFINE_KERNEL(linear_plane, 2, 3, false)
DEFINE_KERNEL(linear_solid, 3, 4, false)
#if LANES > 1
DEFINE_KERNEL(gray_mean_flux_plane, 2, 1, true)
DEFINE_KERNEL(gray_mean_flux_solid, 3, 1, true)
DEFINE_KERNEL(gray_linear_plane, 2, 3, true)
DEFINE_KERNEL(gray_linear_solid, 3, 4, true)
#endif

static range_kernel *
choose_kernel(const struct set_sweep *sweep)
{
  static range_kernel *const kernels[][2][2] = {
    {{mean_flux_plane, mean_flux_solid}, {linear_plane, linear_solid}},
#if LANES > 1
    {{gray_mean_flux_plane, gray_mean_flux_solid}, {gray_linear_plane, gray_linear_solid}}
#endif
  };
  return kernels[sweep->plan->width < LANES][sweep->plan->unknowns_per_cell > 1]
                [sweep->cells.dimensions == 3];
}

/* False once the job is cancelled. */
static bool
visit_all(const struct set_sweep *sweep)
{
  const size_t count = sweep->order.visit_count;
  const size_t work = sweep->is_trial ? 0 : sweep->cells.count * sweep->set.count;
  for (size_t first = 0; first < count; first += VISITS_PER_REPORT) {
    const size_t end = size_min(first + VISITS_PER_REPORT, count);
    sweep->kernel(sweep, first, end);
    if (!progress_advance(sweep->plan->progress, work * (end - first) / count))
      return false;
  }
  return true;
}

/* Compares the intensities in the cells where cycles were cut with those in `before`, and copies
 * them there. Returns whether they have settled in every gas. */
static bool
cut_cells_have_settled(const struct set_sweep *sweep, size_t round, lanes *before)
{
  const bool one_gas = sweep->plan->width < LANES;
  const struct variant variant = {sweep->cells.dimensions, sweep->plan->unknowns_per_cell, one_gas};
  lanes change = lanes_fill(0.0);
  lanes total = lanes_fill(0.0);
  for (size_t i = 0; i < sweep->order.cut_cell_count; i++) {
    lanes *values = intensities_of(sweep, sweep->order.cut_cells[i], variant);
    if (!round)
      memset(values, 0, slot_count(variant) * variant.unknowns * sizeof *values);
    for (size_t slot = 0; slot < slot_count(variant); slot++, before++) {
      change += lanes_abs(values[slot * variant.unknowns] - *before);
      total += lanes_abs(*before = values[slot * variant.unknowns]);
    }
  }
  const double allowed = CYCLE_TOLERANCE * (double)(1 + round * round); /* rounding may be larger */
  if (one_gas)
    return round && !(allowed * lanes_sum(total) < lanes_sum(change));
  return round &&
         lanes_sum(lanes_if_less(allowed * total, change, lanes_fill(1.0), lanes_fill(0.0))) == 0.0;
}

/* Cycle iteration. It converges fast, because a straight ray never returns to a cell, and only
 * numerical diffusion carries radiation round a cycle. */
static void
iterate_on_cycles(struct set_sweep *sweep)
{
  const struct transport_plan *plan = sweep->plan;
  const size_t slots = plan->width < LANES ? SET_VECTORS : SET_CAPACITY;
  lanes *before = sweep->intensities + sweep->order.place_count * slots * plan->unknowns_per_cell;
  double *edges = sweep->edges;
  const size_t edge_count = plan->counts.edges / 2;
  memcpy(edges + edge_count, edges, edge_count * sizeof *edges);
  sweep->is_trial = true;
  size_t round = 0;
  for (; round < MAX_ROUNDS && !cut_cells_have_settled(sweep, round, before) && visit_all(sweep);
       round++)
    memcpy(edges, edges + edge_count, edge_count * sizeof *edges);
  sweep->thread->cycle_failed |= round == MAX_ROUNDS;
  sweep->is_trial = false;
}

void
WIDE(set_sweep_choose)(struct set_sweep *sweep, size_t index)
{
  const struct transport_plan *plan = sweep->plan;
  const struct mesh_gap *gap = sweep->pass->gap ? sweep->pass->gap->mesh : NULL;
  sweep->set = (gap ? gap->sets : plan->mesh->sets).list[index];
  sweep->order = (gap ? gap->orders : plan->mesh->orders)[index];
  for (size_t i = 1; i < sweep->harmonic_count; i++)
    for (size_t member = 0; member < sweep->set.count; member++)
      ((double *)sweep->harmonics[i])[member] =
          harmonic_at(&plan->scattering->harmonics, i, direction_of(sweep, member)->cosine);
}

static void
solve_span(void *context, const struct visit_span *span)
{
  struct set_sweep *sweep = context;
  WIDE(set_sweep_choose)(sweep, span->set);
  sweep->intensities = span->intensities;
  sweep->edges = span->edges;
  sweep->is_trial = span->is_trial;
  sweep->kernel(sweep, span->first, span->end);
}

struct set_sweep
WIDE(set_sweep_of_pass)(const struct transport *transport, const struct pass *pass, size_t thread)
{
  const struct transport_plan *plan = transport->plan;
  const struct mesh_plan *mesh = plan->mesh;
  struct set_sweep sweep = {.cells = mesh->cells,
                            .emission = lanes_fill(1.0),
                            .transport = transport,
                            .plan = plan,
                            .pass = pass,
                            .thread = &transport->threads[thread],
                            .pack = transport->pack,
                            .intensities = (lanes *)transport->threads[thread].intensities,
                            .edges = transport->threads[thread].edges,
                            .tally_stride =
                                pass->kind == PASS_TALLY ? TALLY_COUNT * tally_stride(plan) : 0,
                            .prefetches = mesh->cells.count > CELLS_IN_CACHE,
                            .stores_all = pass->kind != PASS_SWEEP && pass->kind != PASS_TALLY};
  if (plan->scattering) {
    sweep.sources = transport->scattered;
    sweep.source_stride = plan->scattering->moment_count;
    sweep.harmonic_count = plan->scattering->harmonics.count;
  } else if (pass->emission) {
    sweep.sources = transport->pack + PACK_SOURCE * plan->width;
    sweep.source_stride = pack_stride(&mesh->cells);
    sweep.emission = plan->width < LANES ? lanes_fill(*pass->emission) : lanes_load(pass->emission);
  }
  if (sweep.sources && transport->reduces_jumps)
    sweep.jump_shares = pack_jump_shares(transport);
  sweep.kernel = choose_kernel(&sweep);
  return sweep;
}

/* The first direction of a level takes nothing from the one before. */
bool
WIDE(set_sweep_run)(struct set_sweep *sweep)
{
  if (sweep->cells.axisymmetric && direction_of(sweep, 0)->redistribution == 0.0)
    memset(sweep->edges, 0, sweep->plan->counts.edges / 2 * sizeof(double));
  if (sweep->order.cut_cell_count && sweep->pass->kind != PASS_REFLECT)
    iterate_on_cycles(sweep);
  return visit_all(sweep);
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  const struct transport_plan *plan = transport->plan;
  const struct mesh_plan *mesh = plan->mesh;
  struct set_sweep sweep = WIDE(set_sweep_of_pass)(transport, pass, thread);
  if (mesh->pipeline)
    pipeline_sweep(transport, pass,
                   &(struct span_kernel){solve_span, &sweep, plan->unknowns_per_cell});
  for (size_t turn = 0; !mesh->pipeline && turn < mesh->sets.count; turn++) {
    const size_t i = mesh->sets.sequence ? mesh->sets.sequence[turn] : turn;
    if (mesh->sets.list[i].chain % plan->threads != thread)
      continue;
    WIDE(set_sweep_choose)(&sweep, i);
    if (!WIDE(set_sweep_run)(&sweep))
      return;
  }
}

const struct mesh_sweeper WIDE(mesh_sweeper) = {run_share};
