/* Sweeps directions through a mesh. Those of an octant meet the cells in nearly the same order. So
 * an angle set goes through one block of cells at a time, and all but its first direction find the
 * block in the cache. */
#include "rte/ordinates/mesh/boundary_conditions.h"
#include "rte/ordinates/mesh/kernel_scattering.h"

enum { CELLS_PER_BLOCK = 1024, MAX_ROUNDS = 2000 };

#define CYCLE_TOLERANCE 1e-14

/* The vectors that one direction keeps, ghosts included. */
static size_t
kept_by_direction(const struct transport_plan *plan)
{
  return plan->mesh->cells.count_with_ghosts * plan->unknowns_per_cell * plan->width / LANES;
}

static void
commit_pack(struct transport *transport)
{
  const struct sweep_cells *cells = &transport->plan->mesh->cells;
  const lanes *absorption = (const lanes *)transport->absorption;
  const lanes *source = (const lanes *)transport->source;
  lanes *pack = (lanes *)transport->pack;
  for (size_t i = 0; !cells->shares && i < transport->plan->space->geometry->vertex_count; i++) {
    pack[2 * i] = absorption[cells->vertices[i]];
    pack[2 * i + 1] = source[cells->vertices[i]];
  }
  const size_t depth = transport->plan->width / LANES;
  for (size_t cell = 0; cells->shares && cell < cells->count; cell++)
    for (size_t k = 0; k < depth; k++, pack += 2) {
      lanes means[2] = {0};
      for (size_t i = cell * cells->corner_stride; i < (cell + 1) * cells->corner_stride; i++) {
        const size_t vertex = cells->vertices[cells->corners[i]];
        means[0] += cells->shares[i] * absorption[vertex * depth + k];
        means[1] += cells->shares[i] * source[vertex * depth + k];
      }
      pack[0] = means[0] * cells->measures[cell].volume;
      pack[1] = means[1];
    }
}

/* Selects positions `first` to `end` of the sweep order. */
static void
select_range(struct sweep_state *state, size_t first, size_t end)
{
  const struct sweep_order *order = &state->plan->mesh->orders[state->direction];
  state->args.order =
      order->cells + (order->backwards ? state->args.cells.count - 1 - first : first);
  state->args.step = order->backwards ? -1 : 1;
  state->args.count = end - first;
}

static void
run_kernel_until(struct sweep_state *state, size_t end)
{
  if (end == state->cells_done)
    return;
  select_range(state, state->cells_done, end);
  state->plan->scheme->mesh_kernel[state->plan->simd]->run(&state->args);
  state->cells_done = end;
}

/* Cycle iteration: sweeps the cells of a cycle again and again until their intensities stop
 * changing. It converges fast, because a straight ray never returns to a cell, and only numerical
 * diffusion carries radiation round the cycle. */
static void
iterate_cycle(struct sweep_state *state, size_t first, size_t end)
{
  select_range(state, first, end);
  struct sweep_arguments args = state->args;
  const size_t count = args.cells.unknowns_per_cell * args.depth;
  lanes *before = (lanes *)state->thread->intensities +
                  state->plan->mesh->directions_per_set * kept_by_direction(state->plan);
  args.is_cycle_iteration = true;
  args.kind = args.kind == PASS_TALLY ? PASS_SWEEP : args.kind;
  for (size_t i = 0; i < args.count * count; i++)
    before[i] = args.leaving.values[cell_at(&args, i / count) * count + i % count] =
        lanes_fill(0.0);
  for (size_t round = 0; round < MAX_ROUNDS; round++) {
    state->plan->scheme->mesh_kernel[state->plan->simd]->run(&args);
    lanes change = lanes_fill(0.0);
    lanes total = lanes_fill(0.0);
    for (size_t place = 0, i = 0; place < args.count; place++)
      for (size_t corner = 0; corner < count; corner++, i++) {
        const lanes now = args.leaving.values[cell_at(&args, place) * count + corner];
        change += lanes_abs(now - before[i]);
        total += lanes_abs(before[i] = now);
      }
    const double allowed =
        CYCLE_TOLERANCE * (double)(1 + round * round); /* rounding may be larger */
    if (lanes_sum(lanes_if_less(allowed * total, change, lanes_fill(1.0), lanes_fill(0.0))) == 0.0)
      return;
  }
  state->thread->cycle_failed = true;
}

static void
sweep_until(struct sweep_state *state, size_t end)
{
  const struct sweep_order *order = &state->plan->mesh->orders[state->direction];
  for (; state->pass->kind != PASS_APPLY && state->cycles_done < order->cycle_count;
       state->cycles_done++) {
    const struct cycle *cycle =
        &order->cycles[order->backwards ? order->cycle_count - 1 - state->cycles_done
                                        : state->cycles_done];
    const size_t first =
        order->backwards ? state->args.cells.count - cycle->first - cycle->count : cycle->first;
    if (first >= end)
      break;
    run_kernel_until(state, first);
    iterate_cycle(state, first, first + cycle->count);
  }
  run_kernel_until(state, end);
}

/* Points `kept` at its part of the arrays of the pass, which starts at vector `first`. */
static void
locate_intensities(const struct sweep_state *state, size_t first, struct intensities *kept)
{
  const struct pass *pass = state->pass;
  kept->in = pass->in ? (const lanes *)pass->in + first : NULL;
  kept->out = pass->out ? (lanes *)pass->out + first : NULL;
  if (pass->kind == PASS_APPLY && kept->in)
    memcpy(kept->values, kept->in,
           state->args.cells.count * state->args.cells.unknowns_per_cell * state->args.depth *
               sizeof(lanes));
}

static const lanes *
result_of(const struct sweep_state *state, const struct intensities *kept)
{
  return state->pass->kind == PASS_REFLECT && kept->in ? kept->in : kept->values;
}

static void
begin_direction(struct sweep_state *state, size_t direction)
{
  const struct pass *pass = state->pass;
  const struct mesh_plan *mesh = state->plan->mesh;
  struct sweep_arguments *args = &state->args;
  const size_t count = mesh->cells.count * mesh->cells.unknowns_per_cell * args->depth;
  state->direction = direction;
  state->cells_done = state->cycles_done = 0;
  args->direction = mesh->directions.list[direction];
  locate_intensities(state, direction * count, &args->leaving);
  if (mesh->keeps_means)
    locate_intensities(state, (mesh->directions.count + direction) * count, &args->means);
  if (pass->kind == PASS_REFLECT)
    return;
  if (mesh->cells.axisymmetric && args->direction.weight == 0.0)
    memset(args->edges, 0, count * sizeof(lanes));
  if (state->plan->scattering)
    args->scattered = scatter_into_direction(args, state->plan->scattering,
                                             (const lanes *)state->transport->scattered,
                                             (lanes *)state->thread->scattered);
  for (size_t i = 0; pass->lagged && i < mesh->symmetry_planes.count; i++)
    enter_from_symmetry(state, &mesh->symmetry_planes.list[i]);
}

static void
finish_direction(const struct sweep_state *state)
{
  const struct sweep_arguments *args = &state->args;
  leave_to_boundary(state, result_of(state, &args->leaving));
  if (state->plan->scattering)
    gather_moments(
        args, state->plan->scattering, (lanes *)state->thread->moments,
        result_of(state, state->plan->mesh->keeps_means ? &args->means : &args->leaving));
}

static void
run_angle_set(struct sweep_state *angle_set, size_t count)
{
  const size_t cell_count = angle_set->args.cells.count;
  for (size_t first = 0; angle_set->pass->kind != PASS_REFLECT && first < cell_count;
       first += CELLS_PER_BLOCK) {
    const size_t end = size_min(first + CELLS_PER_BLOCK, cell_count);
    for (size_t i = 0; i < count; i++)
      sweep_until(&angle_set[i], end);
    (void)progress_advance(angle_set->plan->progress, count * (end - first));
  }
  for (size_t i = 0; angle_set->pass->next_lagged && i < count; i++)
    finish_direction(&angle_set[i]);
}

static bool
same_octant(const struct direction *a, const struct direction *b)
{
  bool same = true;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    same &= (a->cosine[axis] < 0.0) == (b->cosine[axis] < 0.0);
  return same;
}

static void
prepare_state(const struct transport *transport, const struct pass *pass,
              struct transport_thread *thread, size_t member, struct sweep_state *state)
{
  const struct transport_plan *plan = transport->plan;
  *state = (struct sweep_state){
      transport, plan, pass, thread,
      .args = {.cells = plan->mesh->cells,
               .kind = pass->kind,
               .pack = (const lanes *)transport->pack,
               .depth = plan->width / LANES,
               .scattering_moments = transport->scattering_moments,
               .degree_count = plan->scattering_degree + 1,
               .leaving.values = (lanes *)thread->intensities + member * kept_by_direction(plan),
               .means.values = (lanes *)thread->means,
               .edges = (lanes *)thread->edges,
               .tallies = thread->tallies,
               .rate = plan->mesh->rate,
               .shift = pass->shift,
               .gain = pass->gain}};
  for (size_t k = 0; pass->emission && k < state->args.depth; k++)
    state->args.emission[k] = lanes_load(pass->emission + k * LANES);
  /* A face that a direction grazes lets in a rounding error times the old intensity behind it.
   * Those of the last pass may be far larger, so they are cleared. */
  memset(state->args.leaving.values, 0,
         plan->cell_count * plan->unknowns_per_cell * plan->width * sizeof(double));
  enter_from_walls(state);
}

static void
run_share(const struct transport *transport, const struct pass *pass, size_t index)
{
  const struct transport_plan *plan = transport->plan;
  const struct directions *directions = &plan->mesh->directions;
  struct sweep_state angle_set[MAX_ANGLE_SET];
  size_t prepared = 0;
  size_t count = 0;
  for (size_t i = 0; i < directions->count && progress_advance(plan->progress, 0); i++) {
    if (directions->list[i].chain % plan->threads != index)
      continue;
    if (count && (count == plan->mesh->directions_per_set ||
                  !same_octant(&directions->list[i], &angle_set->args.direction))) {
      run_angle_set(angle_set, count);
      count = 0;
    }
    if (count == prepared)
      prepare_state(transport, pass, &transport->threads[index], prepared++, &angle_set[count]);
    begin_direction(&angle_set[count++], i);
  }
  if (count)
    run_angle_set(angle_set, count);
}

const struct mesh_sweeper WIDE(mesh_sweeper) = {commit_pack, run_share};
