#include <xmmintrin.h>

#include "rte/ordinates/mesh/pipeline/pipeline.h"
#include "rte/ordinates/mesh/single/single_boundary.h"
#include "rte/ordinates/mesh/single/single_tallies.h"
#include "rte/ordinates/mesh/single/step_sweep.h"

enum { CACHE_LINE = 64, VISITS_PER_REPORT = 4096, MAX_ROUNDS = 200 };

#define CYCLE_TOLERANCE 1e-5F

/* A visit whose inflows are listed. Those from walls come last. */
struct listed_visit {
  uint32_t cell, place, mask, count;
};

KERNEL void
prefetch_lines(const void *start, size_t count)
{
  UNROLLED
  for (size_t line = 0; line < count; line++)
    __builtin_prefetch((const char *)start + line * CACHE_LINE);
}

/* Which faces let a direction in cannot be predicted, so they are listed without a branch. */
KERNEL struct listed_visit
list_visit(const struct single_sweep *sweep, size_t index, struct inflow *restrict inflows,
           struct single_variant variant)
{
  const struct sweep_cells *cells = &sweep->cells;
  prefetch_faces(sweep, index);
  const uint32_t cell = sweep->order.cells[visit_index(sweep, index)];
  const uint32_t mask = sweep->order.masks[visit_index(sweep, index)];
  const size_t width = variant.one_gas ? 1 : SINGLE_LANES;
  uint32_t count = 0;
  for (size_t i = cells->first_face[cell], end = cells->first_face[cell + 1]; i < end; i++) {
    const uint32_t side = cells->faces[i];
    const uint32_t entering = sweep->order.inflows[side ^ sweep->mirror] & mask;
    inflows[count].side = side;
    inflows[count].upwind = cells->neighbours[i];
    inflows[count].mask = entering;
    count += entering != 0;
  }
  for (size_t i = 0; i < count; i++) {
    const size_t face = inflows[i].side / 2;
    inflows[i].place = place_of(sweep, inflows[i].upwind, variant);
    __builtin_prefetch(sweep->mesh.faces + face);
    if (variant.has_warps) {
      __builtin_prefetch(sweep->mesh.warps[face].of[0]);
      __builtin_prefetch(&sweep->mesh.warps[face].of[2][2]);
    }
    prefetch_lines(intensities_at(sweep, inflows[i].place, variant) +
                       (variant.one_gas ? 0 : __builtin_ctz(inflows[i].mask) * UNKNOWNS),
                   2);
    if (!variant.one_gas)
      prefetch_lines(intensities_at(sweep, inflows[i].place, variant) +
                         (size_t)(31 - __builtin_clz(inflows[i].mask)) * UNKNOWNS,
                     2);
    if (variant.holds_jumps) {
      __builtin_prefetch(sweep->jump_shares + face * width);
      prefetch_lines(sweep->pack +
                         ((size_t)inflows[i].upwind * (PACK_SOURCE + UNKNOWNS) + PACK_SOURCE) *
                             width,
                     variant.one_gas ? 1 : 2);
    }
  }
  const uint32_t place = place_of(sweep, cell, variant);
  __builtin_prefetch(sweep->mesh.cells + cell);
  prefetch_lines(sweep->pack + (size_t)cell * (PACK_SOURCE + UNKNOWNS) * width, 1);
  if (!variant.one_gas && sweep->emits)
    prefetch_lines(sweep->pack + ((size_t)cell * (PACK_SOURCE + UNKNOWNS) + PACK_SOURCE) * width,
                   2);
  prefetch_lines(intensities_at(sweep, place, variant) +
                     (variant.one_gas ? 0 : __builtin_ctz(mask) * UNKNOWNS),
                 2);
  __builtin_prefetch(sweep->tallies + ((size_t)cell << sweep->tallies_slopes));
  return (struct listed_visit){cell, place, mask, count};
}

/* `sums` are over the visit's directions: of w times each unknown, and of w Ω times the mean. */
KERNEL void
tally_visit(const struct single_sweep *sweep, size_t cell, floats weight, const floats *sums,
            struct single_variant variant)
{
  const floats extinction = packed(sweep, cell, PACK_EXTINCTION, variant);
  const floats none = {0};
  floats losses[UNKNOWNS];
  UNROLLED
  for (size_t k = 0; k < UNKNOWNS; k++)
    losses[k] =
        sweep->emits && (!k || sweep->tallies_slopes)
            ? extinction * (weight * packed(sweep, cell, PACK_SOURCE + k, variant) - sums[k])
            : -extinction * sums[k];
  const floats first = floats_sum_halves(sums[0], sums[4], sums[5], sums[6]);
  if (!sweep->tallies_slopes) {
    sweep->tallies[cell] += floats_join_sums(first, floats_sum_halves(losses[0], none, none, none));
    return;
  }
  sweep->tallies[2 * cell] +=
      floats_join_sums(first, floats_sum_halves(losses[0], losses[1], losses[2], losses[3]));
  sweep->tallies[2 * cell + 1] +=
      floats_join_sums(floats_sum_halves(none, sums[1], sums[2], sums[3]), none);
}

/* Keeps a slot's solution for the cells downwind, and adds it to the sums of tally_visit. */
KERNEL void
keep_slot(const struct single_sweep *sweep, unsigned mask, size_t slot, floats *values,
          floats *kept, floats *weight, floats *sums, struct single_variant variant)
{
  const size_t count = unknown_count(variant);
  const floats own = in_slot(&sweep->weights, slot, variant);
  *weight += variant.one_gas ? floats_where(mask, own) : own;
  UNROLLED
  for (size_t k = 0; k < count; k++) {
    if (variant.one_gas)
      values[k] = floats_where(mask, values[k]);
    kept[slot * count + k] = variant.one_gas ? values[k] + floats_where(~mask, kept[k]) : values[k];
    sums[k] += own * values[k];
  }
  UNROLLED
  for (size_t k = 0; k < MAX_AXES; k++)
    sums[UNKNOWNS + k] += in_slot(&sweep->flux_weights[k], slot, variant) * values[0];
}

KERNEL void
finish_visit(const struct single_sweep *sweep, struct listed_visit visit, floats weight,
             const floats *sums, const floats *kept, struct single_variant variant)
{
  if (sweep->is_trial && !sweep->has_coupled_patches)
    return;
  if (sweep->tallies && !sweep->is_trial)
    tally_visit(sweep, visit.cell, weight, sums, variant);
  leave_cell(sweep, visit.cell, visit.mask, kept, variant);
}

KERNEL void
gather_rhs(const struct single_sweep *sweep, struct listed_visit visit,
           const struct inflow *inflows, floats (*rhs)[UNKNOWNS], struct single_variant variant)
{
  size_t inner = visit.count;
  while (inner && inflows[inner - 1].upwind == sweep->cells.count)
    inner--;
  floats emitted[UNKNOWNS] = {0};
  if (sweep->emits)
    find_emitted(sweep, visit.cell, emitted, variant);
  if (variant.holds_jumps)
    find_held_jumps(sweep, visit.cell, inflows, inner, variant);
  if (variant.one_gas) {
    for (size_t i = 0; i < inner; i++)
      take_from_upwind(sweep, &inflows[i], &sweep->terms[i], 0, emitted, variant);
  }
  UNROLLED
  for (size_t slot = 0; slot < SET_CAPACITY; slot++)
    if (!slot || !variant.one_gas) {
      UNROLLED
      for (size_t k = 0; k < UNKNOWNS; k++)
        rhs[slot][k] = emitted[k];
    }
  for (size_t i = 0; !variant.one_gas && i < inner; i++) {
    const struct inflow inflow = inflows[i];
    FOR_EACH_BIT (slot, inflow.mask)
      take_from_upwind(sweep, &inflow, &sweep->terms[i], slot, rhs[slot], variant);
  }
  for (size_t i = inner; i < visit.count; i++)
    enter_from_boundary(sweep, &inflows[i], &sweep->terms[i].flow, rhs, variant);
}

KERNEL void
solve_visit(const struct single_sweep *sweep, struct listed_visit visit,
            const struct inflow *inflows, struct single_variant variant)
{
  struct streaming streaming;
  floats rhs[SET_CAPACITY][UNKNOWNS];
  find_streaming(sweep, visit.cell, inflows, visit.count, &streaming, variant);
  struct factors factors[SET_CAPACITY];
  factorise(sweep, visit.cell, &streaming, variant.one_gas ? 1 : visit.mask, factors, variant);
  gather_rhs(sweep, visit, inflows, rhs, variant);

  floats *kept = intensities_at(sweep, visit.place, variant);
  floats weight = {0};
  floats sums[UNKNOWNS + MAX_AXES] = {0};
  FOR_EACH_BIT (slot, variant.one_gas ? 1 : visit.mask) {
    floats values[UNKNOWNS] = {rhs[slot][0], rhs[slot][1], rhs[slot][2], rhs[slot][3]};
    substitute(&factors[slot], values);
    keep_slot(sweep, visit.mask, slot, values, kept, &weight, sums, variant);
  }
  finish_visit(sweep, visit, weight, sums, kept, variant);
}

KERNEL void
visit_range(const struct single_sweep *restrict sweep, size_t first, size_t end,
            struct single_variant variant)
{
  const size_t stride = sweep->mesh.max_faces + 1;
  struct listed_visit visits[LISTED_VISITS];
  for (size_t i = first; i < end + LISTED_VISITS; i++) {
    struct inflow *inflows = sweep->lists + i % LISTED_VISITS * stride;
    if (i >= first + LISTED_VISITS)
      solve_visit(sweep, visits[i % LISTED_VISITS], inflows, variant);
    if (i < end)
      visits[i % LISTED_VISITS] = list_visit(sweep, i, inflows, variant);
  }
}

typedef void range_kernel(const struct single_sweep *restrict sweep, size_t first, size_t end);

#define DEFINE_KERNEL(name, ...)                                                                   \
  static void name(const struct single_sweep *restrict sweep, size_t first, size_t end)            \
  {                                                                                                \
    const struct single_variant variant = {__VA_ARGS__};                                           \
    if (variant.is_step)                                                                           \
      step_range(sweep, first, end, variant);                                                      \
    else                                                                                           \
      visit_range(sweep, first, end, variant);                                                     \
  }

DEFINE_KERNEL(gases_flat, .one_gas = false)
DEFINE_KERNEL(gases_flat_jumps, .holds_jumps = true)
DEFINE_KERNEL(gases_warped, .has_warps = true)
DEFINE_KERNEL(gases_warped_jumps, .has_warps = true, .holds_jumps = true)
DEFINE_KERNEL(gases_step, .is_step = true)
DEFINE_KERNEL(gray_flat, .one_gas = true)
DEFINE_KERNEL(gray_flat_jumps, .one_gas = true, .holds_jumps = true)
DEFINE_KERNEL(gray_warped, .one_gas = true, .has_warps = true)
DEFINE_KERNEL(gray_warped_jumps, .one_gas = true, .has_warps = true, .holds_jumps = true)
DEFINE_KERNEL(gray_step, .one_gas = true, .is_step = true)

static range_kernel *
choose_kernel(const struct single_sweep *sweep)
{
  static range_kernel *const kernels[2][5] = {
      {gases_flat, gases_flat_jumps, gases_warped, gases_warped_jumps, gases_step},
      {gray_flat, gray_flat_jumps, gray_warped, gray_warped_jumps, gray_step}};
  return kernels[sweep->transport->plan->width == 1]
                [sweep->is_step ? 4
                                : 2 * (sweep->mesh.warps != NULL) + (sweep->jump_shares != NULL)];
}

/* False once the job is cancelled. */
static bool
visit_all(const struct single_sweep *sweep, const struct transport_plan *plan, size_t work)
{
  range_kernel *const kernel = choose_kernel(sweep);
  const size_t count = sweep->order.visit_count;
  for (size_t first = 0; first < count; first += VISITS_PER_REPORT) {
    const size_t end = size_min(first + VISITS_PER_REPORT, count);
    kernel(sweep, first, end);
    if (!progress_advance(plan->progress, work * (end - first) / count))
      return false;
  }
  return true;
}

/* Sweeps the set until the cells where cycles were cut have settled, and returns whether they did.
 */
static bool
iterate_on_cycles(struct single_sweep *sweep, const struct transport_plan *plan)
{
  const struct single_variant variant = {.one_gas = plan->width == 1, .is_step = sweep->is_step};
  const size_t slots = variant.one_gas ? 1 : SET_CAPACITY;
  floats *before = intensities_at(sweep, sweep->order.place_count, variant);
  for (size_t round = 0; round < MAX_ROUNDS; round++) {
    floats change = {0};
    floats total = {0};
    for (size_t i = 0; i < sweep->order.cut_cell_count * slots; i++) {
      floats *values =
          intensities_at(sweep, place_of(sweep, sweep->order.cut_cells[i / slots], variant),
                         variant) +
          i % slots * unknown_count(variant);
      if (!round)
        memset(values, 0, unknown_count(variant) * sizeof *values);
      change += (*values - before[i]) * (*values - before[i]);
      total += *values * *values;
      before[i] = *values;
    }
    if ((round && floats_sum(change) <= CYCLE_TOLERANCE * CYCLE_TOLERANCE * floats_sum(total)) ||
        !visit_all(sweep, plan, 0))
      return true;
  }
  return false;
}

static void
begin_set(struct single_sweep *sweep, const struct mesh_plan *mesh, size_t index)
{
  const struct direction_set *set = &mesh->sets.list[index];
  sweep->order = mesh->orders[index];
  sweep->mirror = set->mirrors_last;
  sweep->directions = set->directions;
  sweep->weights = floats_of_doubles(set->weights);
  for (size_t k = 0; k < MAX_AXES; k++) {
    sweep->cosines[k] = floats_of_doubles(set->cosines[k]);
    sweep->flux_weights[k] = sweep->weights * sweep->cosines[k];
  }
}

static void
solve_span(void *context, const struct visit_span *span)
{
  struct single_sweep *sweep = context;
  begin_set(sweep, sweep->transport->plan->mesh, span->set);
  sweep->intensities = span->intensities;
  sweep->is_trial = span->is_trial;
  choose_kernel(sweep)(sweep, span->first, span->end);
}

/* What the base intensity brings to the walls. */
static void
add_base_to_incident(const struct transport_plan *plan, const double *base, double *incident)
{
  for (size_t point = 0; point < plan->space->wall_point_count; point++) {
    const double scale = plan->incident_scales[point];
    for (size_t gas = 0; scale > 0.0 && gas < plan->width; gas++)
      incident[point * plan->width + gas] += M_PI / scale * base[gas];
  }
}

void
single_sweep_run_share(const struct transport *transport, const struct pass *pass, size_t thread)
{
  const struct transport_plan *plan = transport->plan;
  const struct mesh_plan *mesh = plan->mesh;
  struct transport_thread *own = &transport->threads[thread];
  struct single_sweep sweep = {
      .mesh = *mesh->single,
      .cells = mesh->cells,
      .pack = (const float *)transport->pack,
      .jump_shares =
          pass->emission && transport->reduces_jumps ? pack_jump_shares(transport) : NULL,
      .intensities = (floats *)own->intensities,
      .tallies = pass->kind == PASS_TALLY ? (floats *)own->tallies : NULL,
      .tallies_slopes = !plan->space->in_cells,
      .emits = pass->emission != NULL,
      .is_step = plan->finer && pass->kind == PASS_SWEEP,
      .per_unit = mesh->rate,
      .has_coupled_patches = plan->has_lagged_symmetry,
      .terms = (struct inflow_terms *)own->faces[0],
      .lists = (struct inflow *)((struct inflow_terms *)own->faces[0] + mesh->single->max_faces),
      .sent = (float *)own->faces[1],
      .arrived = (floats *)own->faces[2],
      .incident = own->incident,
      .transport = transport,
      .pass = pass};
  for (size_t lane = 0; pass->emission && lane < SINGLE_LANES; lane++)
    sweep.base[lane] = transport->min_blackbody.of[lane % plan->width];
  for (size_t gas = 0; thread == 0 && sweep.tallies && gas < plan->width; gas++)
    *single_tallied_base(plan, own->tallies) += sweep.base[gas];
  if (thread == 0)
    add_base_to_incident(plan, sweep.base, own->incident);

  /* In thick gas the intensities decay into subnormal numbers, which are very slow. */
  const unsigned mode = _MM_GET_FLUSH_ZERO_MODE();
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  if (plan->width == 1)
    begin_at_walls(&sweep, (struct single_variant){.one_gas = true});
  else
    begin_at_walls(&sweep, (struct single_variant){0});
  if (mesh->pipeline)
    pipeline_sweep(transport, pass,
                   &(struct span_kernel){solve_span, &sweep, sweep.is_step ? 1 : UNKNOWNS});
  for (size_t turn = 0; !mesh->pipeline && turn < mesh->sets.count; turn++) {
    const size_t i = mesh->sets.sequence ? mesh->sets.sequence[turn] : turn;
    if (mesh->sets.list[i].chain % plan->threads != thread)
      continue;
    begin_set(&sweep, mesh, i);
    sweep.is_trial = true;
    if (sweep.order.cut_cell_count)
      own->cycle_failed |= !iterate_on_cycles(&sweep, plan);
    sweep.is_trial = false;
    if (!visit_all(&sweep, plan, mesh->cells.count * mesh->sets.list[i].count))
      break;
  }
  if (plan->width == 1)
    end_at_walls(&sweep, (struct single_variant){.one_gas = true});
  else
    end_at_walls(&sweep, (struct single_variant){0});
  _MM_SET_FLUSH_ZERO_MODE(mode);
}
