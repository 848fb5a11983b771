#include "rte/ordinates/mesh/pipeline/pipeline.h"

#include <string.h>

#include "rte/ordinates/mesh/mesh_gaps.h"
#include "rte/ordinates/mesh/remote_links.h"

/* Of the intensities where cycles were cut, in double and in single precision. */
#define CYCLE_TOLERANCE 1e-13
#define SINGLE_CYCLE_TOLERANCE 1e-5

enum { MAX_ROUNDS = 500 };

static size_t
direction_bytes(const struct transport_plan *plan, size_t unknowns)
{
  return unknowns * plan->width * (plan->is_single ? sizeof(float) : sizeof(double));
}

static bool
allocate(struct arena *arena, const struct transport_plan *plan, struct pipeline *pipeline,
         molrad_error *error)
{
  const struct schedule *schedule = &pipeline->schedule;
  const size_t bytes = direction_bytes(plan, plan->unknowns_per_cell);
  const size_t peers = schedule->subdomain->partners.peer_count;
  const size_t sets = plan->mesh->sets.count;
  if (!(pipeline->sent = arena_alloc(arena, schedule->max_passed, bytes, error)) ||
      !(pipeline->received = arena_alloc(arena, schedule->max_passed, bytes, error)) ||
      !(pipeline->pairs = arena_alloc(arena, peers, sizeof *pipeline->pairs, error)) ||
      !(pipeline->cursors = (char **)arena_alloc(arena, peers, sizeof(char *), error)) ||
      !(pipeline->cut_values = (char **)arena_alloc(arena, sets, sizeof(char *), error)))
    return false;
  for (size_t i = 0; i < sets; i++)
    if (schedule->has_cuts[i] &&
        !(pipeline->cut_values[i] =
              arena_alloc(arena, schedule->orders[i].cut_cell_count, SET_CAPACITY * bytes, error)))
      return false;
  return true;
}

const struct pipeline *
pipeline_create(struct arena *arena, const struct direction_sets *sets,
                const struct ordering_options *ordering, struct transport_plan *plan,
                molrad_error *error)
{
  const struct sweep_cells *cells = &plan->mesh->cells;
  const struct schedule_request request = {cells, sets, *ordering, plan->width == 1};
  struct pipeline *pipeline = arena_alloc(arena, 1, sizeof *pipeline, error);
  if (!pipeline)
    return NULL;
  struct schedule *schedule = &pipeline->schedule;
  if (arena->is_dry_run) {
    if (!(schedule->orders = sweep_orders_create(arena, cells, sets, ordering, error)))
      return NULL;
    schedule->place_count = schedule->orders->place_count;
  } else if (!schedule_create(arena, plan->space->geometry->mesh->subdomain, &request, schedule,
                              error) ||
             !allocate(arena, plan, pipeline, error)) {
    return NULL;
  }
  const size_t directions = schedule->place_count * SET_CAPACITY;
  const size_t values = plan->unknowns_per_cell * plan->width;
  pipeline->bytes_per_set = directions * direction_bytes(plan, plan->unknowns_per_cell);
  schedule->record.bytes *= (double)direction_bytes(plan, plan->unknowns_per_cell);
  plan->counts.intensities =
      size_max(plan->counts.intensities, schedule_open_count(sets) * directions * values);
  plan->counts.edges = cells->axisymmetric ? MAX_OPEN_SETS * cells->count * values : 0;
  return pipeline;
}

/* One sweep through the stages, forwards or backwards. */
struct staged_sweep {
  const struct transport *transport;
  const struct transport_plan *plan;
  const struct pipeline *pipeline;
  const struct span_kernel *kernel;
  size_t bytes; /* of one direction in a place */
  bool is_trial, is_backwards;
  double change, total; /* squares, summed over the cut cells */
};

/* The set of an open one, or NO_SET if it is left out or the stage does not exist. A trial needs
 * only the sets that have cuts, unless they are chained. */
static uint32_t
set_at(const struct staged_sweep *sweep, size_t stage, size_t open)
{
  const struct schedule *schedule = &sweep->pipeline->schedule;
  const uint32_t set = stage < schedule->stage_count ? schedule->stages[stage][open].set : NO_SET;
  return set == NO_SET || (sweep->is_trial && schedule->reverses && !schedule->has_cuts[set])
             ? NO_SET
             : set + sweep->is_backwards;
}

static char *
intensities_of(const struct staged_sweep *sweep, size_t open)
{
  return (char *)sweep->transport->threads->intensities + open * sweep->pipeline->bytes_per_set;
}

static char *
place_of(const struct staged_sweep *sweep, size_t open, const struct sweep_order *order,
         size_t cell)
{
  return intensities_of(sweep, open) +
         (order->places ? order->places[cell] : cell) * SET_CAPACITY * sweep->bytes;
}

/* The visits to ghosts that receive, or else those that send. */
static const uint32_t *
ghost_visits(const struct staged_sweep *sweep, size_t stage, size_t open, bool receives)
{
  return &sweep->pipeline->schedule.stages[stage][open]
              .starts[receives == sweep->is_backwards ? STEP_SEND : STEP_RECEIVE];
}

/* Divides a buffer among the messages of a stage. */
static void
lay_out_messages(const struct staged_sweep *sweep, size_t stage, bool receives)
{
  const struct pipeline *pipeline = sweep->pipeline;
  const struct schedule *schedule = &pipeline->schedule;
  const struct halo *partners = &schedule->subdomain->partners;
  for (size_t i = 0; i < partners->peer_count; i++)
    *(receives ? &pipeline->pairs[i].received_bytes : &pipeline->pairs[i].sent_bytes) = 0;
  for (size_t open = 0; open < schedule->open_count; open++) {
    const uint32_t set = set_at(sweep, stage, open);
    const uint32_t *range =
        set == NO_SET ? (const uint32_t[2]){0} : ghost_visits(sweep, stage, open, receives);
    for (size_t i = range[0]; i < range[1]; i++) {
      const struct sweep_order *order = &schedule->orders[set];
      struct message_pair *pair =
          &pipeline->pairs[schedule->peers[order->cells[i] - sweep->plan->mesh->cells.own_count]];
      *(receives ? &pair->received_bytes : &pair->sent_bytes) +=
          sweep->bytes *
          (sweep->plan->width == 1 ? SET_CAPACITY : (size_t)__builtin_popcount(order->masks[i]));
    }
  }
  char *next = receives ? pipeline->received : pipeline->sent;
  for (size_t i = 0; i < partners->peer_count; i++) {
    struct message_pair *pair = &pipeline->pairs[i];
    pair->rank = partners->peers[i].rank;
    *(receives ? &pair->received : &pair->sent) = pipeline->cursors[i] = next;
    next += receives ? pair->received_bytes : pair->sent_bytes;
  }
}

/* Copies intensities from the messages to the ghosts, or from the cells beside them to the
 * messages. With one gas, the directions of a place are interleaved, and go together. */
static void
copy_intensities(const struct staged_sweep *sweep, size_t stage, size_t open, bool receives)
{
  const struct pipeline *pipeline = sweep->pipeline;
  const struct sweep_cells *cells = &sweep->plan->mesh->cells;
  const struct sweep_order *order = &pipeline->schedule.orders[set_at(sweep, stage, open)];
  const uint32_t *range = ghost_visits(sweep, stage, open, receives);
  const bool is_whole = sweep->plan->width == 1;
  const size_t bytes = is_whole ? SET_CAPACITY * sweep->bytes : sweep->bytes;
  for (size_t i = range[0]; i < range[1]; i++) {
    const size_t ghost = order->cells[i];
    char **cursor = &pipeline->cursors[pipeline->schedule.peers[ghost - cells->own_count]];
    char *place = place_of(sweep, open, order, receives ? ghost : cell_beside_ghost(cells, ghost));
    FOR_EACH_BIT (member, is_whole ? 1U : order->masks[i]) {
      char *values = place + member * bytes;
      memcpy(receives ? values : *cursor, receives ? *cursor : values, bytes);
      *cursor += bytes;
    }
  }
}

static double *
edges_of(const struct staged_sweep *sweep, size_t open)
{
  return sweep->transport->threads->edges + open * (sweep->plan->counts.edges / MAX_OPEN_SETS);
}

static void
begin_set(const struct staged_sweep *sweep, size_t open, size_t set)
{
  const struct mesh_plan *mesh = sweep->plan->mesh;
  const struct sweep_order *order = &sweep->pipeline->schedule.orders[set];
  const size_t bytes = SET_CAPACITY * sweep->bytes;
  for (size_t i = 0; i < order->cut_cell_count; i++)
    memcpy(place_of(sweep, open, order, order->cut_cells[i]),
           sweep->pipeline->cut_values[set] + i * bytes, bytes);
  if (mesh->cells.axisymmetric && mesh->sets.list[set].weights[0] == 0.0)
    memset(edges_of(sweep, open), 0, sweep->plan->counts.edges / MAX_OPEN_SETS * sizeof(double));
}

static double
value_at(const struct staged_sweep *sweep, const void *values, size_t index)
{
  return sweep->plan->is_single ? ((const float *)values)[index] : ((const double *)values)[index];
}

static void
end_set(struct staged_sweep *sweep, size_t open, size_t set)
{
  const struct mesh_plan *mesh = sweep->plan->mesh;
  const struct sweep_order *order = &sweep->pipeline->schedule.orders[set];
  const size_t bytes = SET_CAPACITY * sweep->bytes;
  for (size_t i = 0; i < order->cut_cell_count; i++) {
    const char *now = place_of(sweep, open, order, order->cut_cells[i]);
    char *before = sweep->pipeline->cut_values[set] + i * bytes;
    for (size_t k = 0; k < SET_CAPACITY * sweep->kernel->unknowns * sweep->plan->width; k++) {
      const double value = value_at(sweep, now, k);
      sweep->change += (value - value_at(sweep, before, k)) * (value - value_at(sweep, before, k));
      sweep->total += value * value;
    }
    memcpy(before, now, bytes);
  }
  if (mesh->sets.sequence)
    remote_links_fetch_passed_on(sweep->transport, &mesh->sets.list[set]);
}

static void
solve_leg(const struct staged_sweep *sweep, size_t stage, size_t open, size_t set)
{
  const uint32_t *starts = sweep->pipeline->schedule.stages[stage][open].starts;
  const struct mesh_plan *mesh = sweep->plan->mesh;
  const size_t count = sweep->pipeline->schedule.orders[set].visit_count;
  const struct visit_span span = {
      set,
      sweep->is_backwards ? count - starts[STEP_SEND] : starts[STEP_SOLVE],
      sweep->is_backwards ? count - starts[STEP_SOLVE] : starts[STEP_SEND],
      intensities_of(sweep, open),
      edges_of(sweep, open),
      sweep->is_trial};
  if (span.first < span.end)
    sweep->kernel->solve(sweep->kernel->context, &span);
  if (!sweep->is_trial)
    (void)progress_advance(sweep->plan->progress, mesh->cells.count * mesh->sets.list[set].count *
                                                      (span.end - span.first) / count);
}

/* A stage before the first or past the last has no sets. */
static void
run_stages(struct staged_sweep *sweep)
{
  const struct schedule *schedule = &sweep->pipeline->schedule;
  const size_t step = sweep->is_backwards ? SIZE_MAX : 1;
  for (size_t stage = sweep->is_backwards ? schedule->stage_count - 1 : 0;
       stage < schedule->stage_count; stage += step) {
    for (size_t open = 0; open < schedule->open_count; open++) {
      const uint32_t set = set_at(sweep, stage, open);
      if (set == NO_SET)
        continue;
      if (set_at(sweep, stage - step, open) != set)
        begin_set(sweep, open, set);
      copy_intensities(sweep, stage, open, true);
    }
    lay_out_messages(sweep, stage, false);
    for (size_t open = 0; open < schedule->open_count; open++) {
      const uint32_t set = set_at(sweep, stage, open);
      if (set == NO_SET)
        continue;
      solve_leg(sweep, stage, open, set);
      copy_intensities(sweep, stage, open, false);
      if (set_at(sweep, stage + step, open) != set)
        end_set(sweep, open, set);
    }
    lay_out_messages(sweep, stage + step, true);
    messages_exchange(schedule->subdomain->ranks, sweep->pipeline->pairs,
                      schedule->subdomain->partners.peer_count);
  }
}

static void
run_all(struct staged_sweep *sweep)
{
  sweep->change = sweep->total = 0.0;
  for (size_t half = 0; half <= sweep->pipeline->schedule.reverses; half++) {
    sweep->is_backwards = half;
    run_stages(sweep);
  }
}

/* Cycle iteration, for all sets that need it at once. Returns whether it has converged. */
static bool
iterate_on_cycles(struct staged_sweep *sweep)
{
  const struct schedule *schedule = &sweep->pipeline->schedule;
  const double tolerance = sweep->plan->is_single ? SINGLE_CYCLE_TOLERANCE : CYCLE_TOLERANCE;
  bool is_open = false;
  for (size_t i = 0; i < sweep->plan->mesh->sets.count; i++)
    if (schedule->has_cuts[i]) {
      memset(sweep->pipeline->cut_values[i], 0,
             schedule->orders[i].cut_cell_count * SET_CAPACITY * sweep->bytes);
      is_open = true;
    }
  sweep->is_trial = true;
  for (size_t round = 0; is_open && round < MAX_ROUNDS; round++) {
    run_all(sweep);
    double sums[] = {sweep->change, sweep->total};
    ranks_reduce(schedule->subdomain->ranks, COMBINE_SUM, sums, COUNT_OF(sums));
    is_open = sums[0] > pow(tolerance * (double)(1 + round), 2) * sums[1];
  }
  sweep->is_trial = false;
  return !is_open;
}

void
pipeline_sweep(const struct transport *transport, const struct pass *pass,
               const struct span_kernel *kernel)
{
  const struct transport_plan *plan = transport->plan;
  struct staged_sweep sweep = {transport, plan,
                               pass->gap ? pass->gap->mesh->pipeline : plan->mesh->pipeline, kernel,
                               .bytes = direction_bytes(plan, kernel->unknowns)};
  if (pass->lagged)
    remote_links_fetch_lagged(transport, pass->lagged);
  if (ranks_proceed(space_ranks(plan->space), true)) {
    transport->threads->cycle_failed |= !iterate_on_cycles(&sweep);
    run_all(&sweep);
  }
  progress_agree(plan->progress);
}
