#include "rte/ordinates/mesh/pipeline/wavefront.h"

#include <string.h>

enum { WORD_BITS = 64, ALL_DIRECTIONS = 0xFF };

static bool
queue_create(struct arena *arena, size_t count, struct cell_queue *queue, molrad_error *error)
{
  return (queue->cells = arena_alloc(arena, count, sizeof *queue->cells, error)) &&
         (queue->holds = arena_alloc(arena, count, sizeof *queue->holds, error));
}

static void
queue_add(struct cell_queue *queue, uint32_t cell)
{
  if (!queue->holds[cell])
    queue->cells[queue->count++] = cell;
  queue->holds[cell] = true;
}

static void
queue_clear(struct cell_queue *queue)
{
  while (queue->count)
    queue->holds[queue->cells[--queue->count]] = false;
}

static size_t
word_count(const struct wavefront *front)
{
  return divide_up(front->cells->own_count, WORD_BITS);
}

bool
wavefront_create(struct arena *arena, struct wavefront *front, molrad_error *error)
{
  const struct sweep_cells *cells = front->cells;
  return (front->waits = arena_alloc(arena, cells->face_count, 2, error)) &&
         (front->done = arena_alloc(arena, cells->count + 1, 1, error)) &&
         (front->leaving = arena_alloc(arena, cells->shared_count, 1, error)) &&
         (front->groups = arena_alloc(arena, cells->own_count, sizeof(uint64_t), error)) &&
         (front->turns = arena_alloc(arena, cells->own_count, sizeof(uint32_t), error)) &&
         (front->by_turn = arena_alloc(arena, cells->own_count, sizeof(uint32_t), error)) &&
         (front->is_due = arena_alloc(arena, word_count(front), sizeof(uint64_t), error)) &&
         (front->visited =
              arena_alloc(arena, cells->count, SET_CAPACITY * sizeof(uint32_t), error)) &&
         (front->masks = arena_alloc(arena, cells->count, SET_CAPACITY, error)) &&
         queue_create(arena, cells->own_count, &front->partial, error) &&
         queue_create(arena, cells->own_count, &front->blocked, error);
}

void
wavefront_wake(struct wavefront *front, size_t cell)
{
  const size_t turn = front->turns[cell];
  front->is_due[turn / WORD_BITS] |= (uint64_t)1 << (turn % WORD_BITS);
  front->first_due = size_min(front->first_due, turn / WORD_BITS);
}

void
wavefront_start(struct wavefront *front, const struct direction_set *set, struct sweep_order *alone)
{
  const struct sweep_cells *cells = front->cells;
  front->set = set;
  front->alone = alone;
  front->visit_count = 0;
  front->cells_left = cells->own_count;
  queue_clear(&front->partial);
  queue_clear(&front->blocked);
  memcpy(front->waits, alone->inflows, 2 * cells->face_count);
  for (size_t side = 0; alone->lagged && side < 2 * cells->face_count; side++)
    front->waits[side] &= (direction_mask)~alone->lagged[side];
  memset(front->done, (int)(ALL_DIRECTIONS & (~0U << set->count)), cells->count);
  front->done[cells->count] = ALL_DIRECTIONS;
  memset(front->groups, 0, cells->own_count * sizeof *front->groups);
  for (uint32_t i = 0, turn = 0; i < alone->visit_count; i++) {
    const uint32_t cell = alone->cells[i];
    if (!front->groups[cell]) {
      front->by_turn[front->turns[cell] = turn++] = cell;
      wavefront_wake(front, cell);
    }
    front->groups[cell] = front->groups[cell] << SET_CAPACITY | alone->masks[i];
  }
}

unsigned
wavefront_blocked(const struct wavefront *front, size_t cell)
{
  const struct sweep_cells *cells = front->cells;
  unsigned blocked = 0;
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
    blocked |= front->waits[cells->faces[i]] & ~(unsigned)front->done[cells->neighbours[i]];
  return blocked;
}

static unsigned
find_ready(const struct wavefront *front, size_t cell)
{
  unsigned blocked = wavefront_blocked(front, cell) & ~(unsigned)front->done[cell];
  if (front->cells->axisymmetric) /* each direction needs the one before */
    blocked |= 0U - blocked;
  return ALL_DIRECTIONS & ~(blocked | front->done[cell]);
}

static void
append(struct wavefront *front, size_t cell, unsigned mask)
{
  front->visited[front->visit_count] = (uint32_t)cell;
  front->masks[front->visit_count++] = (direction_mask)mask;
}

/* Returns its cost. */
static size_t
visit(struct wavefront *front, size_t cell, unsigned mask)
{
  const struct sweep_cells *cells = front->cells;
  append(front, cell, mask);
  front->cells_left -= (front->done[cell] |= (direction_mask)mask) == ALL_DIRECTIONS;
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    const size_t other = cells->neighbours[i];
    const unsigned passed = front->alone->inflows[cells->faces[i] ^ 1U] & mask;
    if (passed && other < cells->own_count)
      wavefront_wake(front, other);
    else if (other >= cells->own_count && other < cells->count)
      front->leaving[other - cells->own_count] |= (direction_mask)passed;
  }
  return front->visit_cost + (size_t)__builtin_popcount(mask);
}

void
wavefront_receive(struct wavefront *front, const direction_mask *arrived, size_t stride)
{
  const struct sweep_cells *cells = front->cells;
  for (size_t i = 0; i < cells->shared_count; i++) {
    const size_t ghost = cells->own_count + i;
    if (!arrived[i * stride])
      continue;
    append(front, ghost, arrived[i * stride]);
    front->done[ghost] |= arrived[i * stride];
    wavefront_wake(front, cell_beside_ghost(cells, ghost));
  }
}

bool
wavefront_send(struct wavefront *front, direction_mask *sent, size_t stride)
{
  const size_t before = front->visit_count;
  for (size_t i = 0; i < front->cells->shared_count; i++) {
    if ((sent[i * stride] = front->leaving[i]))
      append(front, front->cells->own_count + i, front->leaving[i]);
    front->leaving[i] = 0;
  }
  return front->visit_count > before;
}

static bool
has_due_cell(struct wavefront *front)
{
  const size_t end = word_count(front);
  while (front->first_due < end && !front->is_due[front->first_due])
    front->first_due++;
  return front->first_due < end;
}

static bool
completes_a_visit(const struct wavefront *front, size_t cell, unsigned ready)
{
  for (uint64_t groups = front->groups[cell]; groups; groups >>= SET_CAPACITY) {
    const unsigned open = ALL_DIRECTIONS & (unsigned)groups & ~(unsigned)front->done[cell];
    if (open && !(open & ~ready))
      return true;
  }
  return false;
}

size_t
wavefront_advance(struct wavefront *front, size_t budget)
{
  size_t cost = 0;
  while (cost < budget && has_due_cell(front)) {
    uint64_t *word = &front->is_due[front->first_due];
    const uint32_t cell =
        front->by_turn[front->first_due * WORD_BITS + (size_t)__builtin_ctzll(*word)];
    *word &= *word - 1;
    const unsigned ready = find_ready(front, cell);
    if (completes_a_visit(front, cell, ready))
      cost += visit(front, cell, ready);
    else if (ready)
      queue_add(&front->partial, cell);
    if (front->done[cell] != ALL_DIRECTIONS)
      queue_add(&front->blocked, cell);
  }
  return cost;
}

size_t
wavefront_split_visits(struct wavefront *front, bool everywhere, size_t budget)
{
  struct cell_queue *queue = &front->partial;
  size_t cost = 0;
  size_t kept = 0;
  for (size_t i = 0; i < queue->count; i++) {
    const uint32_t cell = queue->cells[i];
    if (front->done[cell] != ALL_DIRECTIONS &&
        (cost >= budget || !(everywhere || front->is_near_ghost[cell]))) {
      queue->cells[kept++] = cell;
      continue;
    }
    const unsigned ready = find_ready(front, cell);
    cost += ready ? visit(front, cell, ready) : 0;
    queue->holds[cell] = false;
  }
  queue->count = kept;
  return cost;
}

bool
wavefront_can_move(struct wavefront *front)
{
  return has_due_cell(front) || front->partial.count;
}
