#include "rte/ordinates/mesh/pipeline/schedule.h"

#include <string.h>

#include "rte/ordinates/mesh/pipeline/cycles.h"
#include "rte/ordinates/mesh/places.h"

/* The cost of a visit, in that of one of its directions. With one gas those cost next to nothing.
 */
enum { VISIT_COST = 3, GRAY_VISIT_COST = 40 };

/* A stage has this share of the visits of one set, but at least enough to be worth a message. */
enum { STAGES_PER_SET = 24, MIN_STAGE_VISITS = 200 };

/* What the ranks tell each other after a stage: the cost, and two flags for each open set. */
struct stage_report {
  double cost, is_unfinished[MAX_OPEN_SETS], can_move[MAX_OPEN_SETS];
};

struct scheduler {
  struct arena work;
  struct arena *kept; /* holds the stages and the visits */
  const struct schedule_request *request;
  struct schedule *schedule;
  struct sweep_order *alone;       /* of each set, without the other ranks */
  uint32_t *next_in_chain, *heads; /* of each set; and the chains' first sets, ending with NO_SET */
  const uint32_t *next_head;
  size_t budget;

  struct wavefront fronts[MAX_OPEN_SETS];
  uint32_t open[MAX_OPEN_SETS];
  direction_mask (*sent)[MAX_OPEN_SETS], (*arrived)[MAX_OPEN_SETS]; /* of each shared face */
  struct message_pair *pairs;
  bool has_met_cycles;
  double own_cost, longest_cost; /* the second sums that of each stage's busiest rank */
  molrad_error *error;
};

/* As many as leave no set to go alone at the end. */
size_t
schedule_open_count(const struct direction_sets *sets)
{
  const size_t chains = direction_sets_are_paired(sets) ? sets->count / 2 : sets->chain_count;
  return divide_up(chains, divide_up(chains, MAX_OPEN_SETS));
}

static bool
list_chains(struct scheduler *scheduler)
{
  const struct direction_sets *sets = scheduler->request->sets;
  struct arena *work = &scheduler->work;
  uint32_t *lasts = arena_alloc(work, sets->count, sizeof *lasts, scheduler->error); /* from 1 */
  if (!lasts ||
      !(scheduler->next_in_chain =
            arena_alloc(work, sets->count, sizeof(uint32_t), scheduler->error)) ||
      !(scheduler->heads = arena_alloc(work, sets->count + 1, sizeof(uint32_t), scheduler->error)))
    return false;
  uint32_t *head = scheduler->heads;
  for (size_t turn = 0; turn < sets->count; turn++) {
    const uint32_t set = (uint32_t)(sets->sequence ? sets->sequence[turn] : turn);
    uint32_t *last = &lasts[sets->list[set].chain];
    if (sets->list[set].mirrors_last)
      continue;
    *(*last ? &scheduler->next_in_chain[*last - 1] : head++) = set;
    scheduler->next_in_chain[set] = NO_SET;
    *last = set + 1;
  }
  *head = NO_SET;
  return true;
}

static bool
mark_cells_near_ghosts(struct scheduler *scheduler, bool **is_near)
{
  const struct sweep_cells *cells = scheduler->request->cells;
  if (!(*is_near = arena_alloc(&scheduler->work, cells->count + 1, sizeof(bool), scheduler->error)))
    return false;
  for (size_t ghost = cells->own_count; ghost < cells->own_count + cells->shared_count; ghost++) {
    const size_t cell = cell_beside_ghost(cells, ghost);
    (*is_near)[cell] = true;
    for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
      (*is_near)[cells->neighbours[i]] = true;
  }
  return true;
}

/* Rounding must not decide differently on the two ranks which way a face is crossed. */
static void
agree_on_inflows(const struct scheduler *scheduler, const struct sweep_order *order)
{
  const struct sweep_cells *cells = scheduler->request->cells;
  const struct subdomain *subdomain = scheduler->schedule->subdomain;
  direction_mask *own = order->inflows + 2 * first_shared_face(cells);
  direction_mask *others = *scheduler->arrived;
  halo_fetch(&subdomain->partners, own, others, 2);
  for (size_t side = 0; side < 2 * cells->shared_count; side++)
    if (subdomain->faces[side / 2].beyond.rank < subdomain->ranks->index)
      own[side] = others[side ^ 1U];
}

static bool
prepare(struct scheduler *scheduler)
{
  const struct schedule_request *request = scheduler->request;
  const struct sweep_cells *cells = request->cells;
  const struct subdomain *subdomain = scheduler->schedule->subdomain;
  struct arena *work = &scheduler->work;
  molrad_error *error = scheduler->error;
  struct ordering_options ordering = request->ordering;
  bool *is_near_ghost = NULL;
  ordering.reuses_places = false;
  if (!(scheduler->alone = sweep_orders_create(work, cells, request->sets, &ordering, error)) ||
      !list_chains(scheduler) || !mark_cells_near_ghosts(scheduler, &is_near_ghost) ||
      !(scheduler->sent = arena_alloc(work, cells->shared_count, sizeof *scheduler->sent, error)) ||
      !(scheduler->arrived =
            arena_alloc(work, cells->shared_count, sizeof *scheduler->arrived, error)) ||
      !(scheduler->pairs =
            arena_alloc(work, subdomain->partners.peer_count, sizeof *scheduler->pairs, error)))
    return false;
  for (size_t i = 0; i < request->sets->count; i++)
    if (!request->sets->list[i].mirrors_last)
      agree_on_inflows(scheduler, &scheduler->alone[i]);
  for (size_t i = 0; i < subdomain->partners.peer_count; i++) {
    const struct halo_peer *peer = &subdomain->partners.peers[i];
    const size_t bytes = peer->leaf_count * sizeof *scheduler->sent;
    scheduler->pairs[i] =
        (struct message_pair){peer->rank, scheduler->sent + peer->first_leaf,
                              scheduler->arrived + peer->first_leaf, bytes, bytes};
  }
  const size_t visit_cost = request->passes_whole_sets ? GRAY_VISIT_COST : VISIT_COST;
  scheduler->budget =
      (visit_cost + SET_CAPACITY) *
      size_max((size_t)subdomain->cell_count / subdomain->ranks->count / STAGES_PER_SET,
               MIN_STAGE_VISITS);
  for (size_t i = 0; i < scheduler->schedule->open_count; i++) {
    scheduler->fronts[i] = (struct wavefront){cells, is_near_ghost, .visit_cost = visit_cost};
    if (!wavefront_create(work, &scheduler->fronts[i], error))
      return false;
  }
  return true;
}

/* The next of its chain follows a set, or else the first of a new chain. */
static void
open_set(struct scheduler *scheduler, size_t index, uint32_t set)
{
  if (set == NO_SET && *scheduler->next_head != NO_SET)
    set = *scheduler->next_head++;
  if ((scheduler->open[index] = set) != NO_SET)
    wavefront_start(&scheduler->fronts[index], &scheduler->request->sets->list[set],
                    &scheduler->alone[set]);
}

/* Each set gets an equal share first. What is left of the budget goes to whole visits, and only
 * then to splitting visits, which would cost nothing but idle time. */
static size_t
make_visits(struct scheduler *scheduler)
{
  const size_t count = size_max(scheduler->schedule->open_count, 1);
  const size_t budget = scheduler->budget;
  size_t cost = 0;
  for (size_t turn = 0; turn < 3 * count; turn++) {
    struct wavefront *front = &scheduler->fronts[turn % count];
    const size_t left = budget - size_min(cost, budget);
    const size_t share = turn < count ? budget / count : left;
    if (scheduler->open[turn % count] == NO_SET)
      continue;
    const size_t split =
        turn / count == 1 ? 0 : wavefront_split_visits(front, turn >= count, share);
    cost += split + wavefront_advance(front, share - size_min(split, share));
  }
  return cost;
}

static struct stage_report
run_stage(struct scheduler *scheduler, struct sweep_leg *legs)
{
  const size_t count = scheduler->schedule->open_count;
  for (size_t i = 0; i < MAX_OPEN_SETS; i++) {
    struct wavefront *front = &scheduler->fronts[i];
    legs[i] =
        (struct sweep_leg){i < count ? scheduler->open[i] : NO_SET, {(uint32_t)front->visit_count}};
    if (legs[i].set != NO_SET)
      wavefront_receive(front, *scheduler->arrived + i, MAX_OPEN_SETS);
    legs[i].starts[STEP_SOLVE] = (uint32_t)front->visit_count;
  }
  struct stage_report report = {.cost = (double)make_visits(scheduler)};
  scheduler->own_cost += report.cost;
  for (size_t i = 0; i < count; i++) {
    struct wavefront *front = &scheduler->fronts[i];
    legs[i].starts[STEP_SEND] = (uint32_t)front->visit_count;
    const bool sends = wavefront_send(front, *scheduler->sent + i, MAX_OPEN_SETS);
    legs[i].starts[STEP_COUNT] = (uint32_t)front->visit_count;
    report.is_unfinished[i] = legs[i].set != NO_SET && (sends || front->cells_left);
    report.can_move[i] = sends || wavefront_can_move(front);
  }
  return report;
}

static bool
close_set(struct scheduler *scheduler, size_t index)
{
  const struct wavefront *front = &scheduler->fronts[index];
  const uint32_t set = scheduler->open[index];
  struct sweep_order *order = &scheduler->schedule->orders[set];
  *order = (struct sweep_order){
      front->visit_count,
      arena_copy(scheduler->kept, front->visited, front->visit_count * sizeof(uint32_t),
                 scheduler->error),
      .masks = arena_copy(scheduler->kept, front->masks, front->visit_count, scheduler->error)};
  open_set(scheduler, index, scheduler->next_in_chain[set]);
  return order->cells && order->masks;
}

/* Returns false on failure. */
static bool
follow_report(struct scheduler *scheduler, const struct stage_report *report, bool *is_over)
{
  *is_over = true;
  scheduler->longest_cost += report->cost;
  for (size_t i = 0; i < scheduler->schedule->open_count; i++) {
    const bool is_open = scheduler->open[i] != NO_SET;
    if (is_open && report->is_unfinished[i] == 0.0) {
      if (!close_set(scheduler, i))
        return false;
    } else if (is_open && report->can_move[i] == 0.0) {
      scheduler->has_met_cycles = true;
      if (!cycles_cut(&scheduler->work, scheduler->schedule->subdomain,
                      scheduler->request->ordering.turns_weak_faces, &scheduler->fronts[i],
                      scheduler->error))
        return false;
    }
    *is_over &= scheduler->open[i] == NO_SET;
  }
  return true;
}

static bool
find_stages(struct scheduler *scheduler)
{
  struct schedule *schedule = scheduler->schedule;
  struct ranks *ranks = schedule->subdomain->ranks;
  struct progress *progress = scheduler->request->ordering.progress;
  arena_release(scheduler->kept);
  schedule->stage_count = 0;
  scheduler->own_cost = scheduler->longest_cost = 0.0;
  scheduler->next_head = scheduler->heads;
  memset(scheduler->arrived, 0,
         scheduler->request->cells->shared_count * sizeof *scheduler->arrived);
  for (size_t i = 0; i < schedule->open_count; i++)
    open_set(scheduler, i, NO_SET);
  for (bool is_over = false; !is_over;) {
    if (!(schedule->stages = arena_grow(scheduler->kept, schedule->stages, schedule->stage_count,
                                        sizeof *schedule->stages, scheduler->error)) ||
        (progress && !progress_check(progress, scheduler->error)))
      return false;
    struct stage_report report = run_stage(scheduler, schedule->stages[schedule->stage_count++]);
    if (!ranks_combine(ranks, COMBINE_MAX, &report.cost, sizeof report / sizeof(double),
                       scheduler->error))
      return false;
    messages_exchange(ranks, scheduler->pairs, schedule->subdomain->partners.peer_count);
    if (!follow_report(scheduler, &report, &is_over))
      return false;
  }
  return true;
}

/* Both cells of a lagged face are cut cells. */
static bool
list_cut_cells(struct arena *arena, const struct sweep_cells *cells, const direction_mask *lagged,
               struct sweep_order *order, molrad_error *error)
{
  for (uint32_t cell = 0; lagged && cell < cells->count; cell++) {
    bool is_cut = false;
    for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
      is_cut |= lagged[cells->faces[i]] || lagged[cells->faces[i] ^ 1U];
    if (!is_cut)
      continue;
    if (!(order->cut_cells =
              arena_grow(arena, order->cut_cells, order->cut_cell_count, sizeof cell, error)))
      return false;
    order->cut_cells[order->cut_cell_count++] = cell;
  }
  return true;
}

static bool
complete_orders(struct arena *arena, struct scheduler *scheduler)
{
  const struct schedule_request *request = scheduler->request;
  const struct sweep_cells *cells = request->cells;
  struct schedule *schedule = scheduler->schedule;
  molrad_error *error = scheduler->error;
  struct place_work places;
  if (!place_work_create(&scheduler->work, cells, &places, error))
    return false;
  for (size_t i = 0; i < request->sets->count; i++) {
    struct sweep_order *order = &schedule->orders[i];
    const bool mirrors = request->sets->list[i].mirrors_last;
    if (mirrors)
      *order = order[-1];
    else if (!(order->inflows =
                   arena_copy(arena, scheduler->alone[i].inflows, 2 * cells->face_count, error)) ||
             !list_cut_cells(arena, cells, scheduler->alone[i].lagged, order, error))
      return false;
    order->place_count = cells->count;
    if (request->ordering.reuses_places &&
        !places_assign(arena, cells, &places, mirrors, order, error))
      return false;
    schedule->place_count = size_max(schedule->place_count, order->place_count);
    schedule->has_cuts[i] = mirrors
                                ? schedule->has_cuts[i - 1]
                                : ranks_any(schedule->subdomain->ranks, order->cut_cell_count > 0);
  }
  return true;
}

/* Directions times faces, that one step of a stage passes. Adds the messages that carry them. */
static size_t
count_passed(const struct scheduler *scheduler, const struct sweep_leg *legs, enum step step,
             double *messages)
{
  const struct schedule *schedule = scheduler->schedule;
  size_t total = 0;
  for (size_t i = 0; i < schedule->subdomain->partners.peer_count; i++)
    scheduler->pairs[i].sent_bytes = 0;
  for (const struct sweep_leg *leg = legs; leg < legs + schedule->open_count; leg++)
    for (size_t i = leg->starts[step]; leg->set != NO_SET && i < leg->starts[step + 1]; i++) {
      const struct sweep_order *order = &schedule->orders[leg->set];
      const size_t peer = schedule->peers[order->cells[i] - scheduler->request->cells->own_count];
      *messages += !scheduler->pairs[peer].sent_bytes++;
      total += scheduler->request->passes_whole_sets ? SET_CAPACITY
                                                     : (size_t)__builtin_popcount(order->masks[i]);
    }
  return total;
}

static void
record_traffic(const struct scheduler *scheduler)
{
  struct schedule *schedule = scheduler->schedule;
  const struct subdomain *subdomain = schedule->subdomain;
  for (uint32_t i = 0; i < subdomain->partners.peer_count; i++)
    for (size_t k = 0; k < subdomain->partners.peers[i].leaf_count; k++)
      schedule->peers[subdomain->partners.peers[i].first_leaf + k] = i;
  double messages[STEP_COUNT] = {0};
  double passed[STEP_COUNT] = {0};
  for (size_t stage = 0; stage < schedule->stage_count; stage++)
    for (enum step step = STEP_RECEIVE; step <= STEP_SEND; step += STEP_SEND) {
      const size_t count = count_passed(scheduler, schedule->stages[stage], step, &messages[step]);
      schedule->max_passed = size_max(schedule->max_passed, count);
      passed[step] += (double)count;
    }
  double most[] = {messages[STEP_SEND] + schedule->reverses * messages[STEP_RECEIVE],
                   passed[STEP_SEND] + schedule->reverses * passed[STEP_RECEIVE],
                   (double)subdomain->face_count};
  ranks_reduce(subdomain->ranks, COMBINE_MAX, most, COUNT_OF(most));
  const double mean_cost = ranks_reduced(subdomain->ranks, COMBINE_SUM, scheduler->own_cost) /
                           (double)subdomain->ranks->count;
  schedule->record =
      (struct pipeline_record){schedule->stage_count << schedule->reverses, (size_t)most[0],
                               (size_t)most[2], most[1], mean_cost / scheduler->longest_cost};
}

/* Cycles hold up the stages that meet them, so the stages are found again once all are cut. */
bool
schedule_create(struct arena *arena, const struct subdomain *subdomain,
                const struct schedule_request *request, struct schedule *schedule,
                molrad_error *error)
{
  const struct direction_sets *sets = request->sets;
  *schedule = (struct schedule){subdomain, .open_count = schedule_open_count(sets),
                                .reverses = direction_sets_are_paired(sets)};
  struct scheduler scheduler = {
      .kept = arena_nest(arena, error), request, schedule, .error = error};
  const bool created =
      scheduler.kept &&
      (schedule->orders = arena_alloc(arena, sets->count, sizeof *schedule->orders, error)) &&
      (schedule->has_cuts = arena_alloc(arena, sets->count, sizeof(bool), error)) &&
      (schedule->peers = arena_alloc(arena, subdomain->face_count, sizeof(uint32_t), error)) &&
      prepare(&scheduler) && find_stages(&scheduler) &&
      (!scheduler.has_met_cycles || find_stages(&scheduler)) && complete_orders(arena, &scheduler);
  if (created)
    record_traffic(&scheduler);
  arena_release(&scheduler.work);
  return created;
}
