#include "rte/ordinates/mesh/pipeline/cycles.h"

#include <string.h>

#include "base/vector_algebra.h"

struct cutter {
  struct wavefront *front;
  bool lags;
  direction_mask *told; /* of each shared face: the directions that are cut there */
  bool has_cut;
};

static unsigned
blocked_at(const struct wavefront *front, size_t place)
{
  return front->waits[front->cells->faces[place]] &
         ~(unsigned)front->done[front->cells->neighbours[place]];
}

/* The directions in which all that the cell waits for lies behind it. */
static unsigned
find_foremost(const struct wavefront *front, size_t cell)
{
  const struct sweep_cells *cells = front->cells;
  unsigned foremost = wavefront_blocked(front, cell) & ~(unsigned)front->done[cell];
  if (cells->axisymmetric)
    foremost &= front->done[cell] + 1U;
  for (size_t i = cells->first_face[cell]; foremost && i < cells->first_face[cell + 1]; i++)
    FOR_EACH_BIT (member, blocked_at(front, i) & foremost)
      if (along_direction(front->set, member, cells->centres[cells->neighbours[i]]) <
          along_direction(front->set, member, cells->centres[cell]))
        foremost &= ~(1U << member);
  return foremost;
}

static bool
waits_weakly(const struct wavefront *front, size_t cell, size_t member)
{
  const struct sweep_cells *cells = front->cells;
  double total = 0.0;
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++) {
    const size_t other = cells->neighbours[i];
    if (!bit_of(blocked_at(front, i), member))
      continue;
    const double flow =
        fabs(along_direction(front->set, member, cells->areas[cells->faces[i] / 2]));
    if (other < cells->own_count &&
        flow > WEAK_FLOW * flow_through_cell(cells, front->set, other, member))
      return false;
    total += flow;
  }
  return total <= WEAK_FLOW * flow_through_cell(cells, front->set, cell, member);
}

/* The side no longer waits in these directions. */
static void
cut_side(const struct cutter *cutter, size_t side, unsigned mask)
{
  struct wavefront *front = cutter->front;
  front->waits[side] &= (direction_mask)~mask;
  if (cutter->lags) {
    front->alone->lagged[side] |= (direction_mask)mask;
    return;
  }
  front->alone->inflows[side] &= (direction_mask)~mask;
  front->alone->inflows[side ^ 1U] |= (direction_mask)mask;
  front->waits[side ^ 1U] |= (direction_mask)mask;
}

/* Returns whether the cell is left foremost in some direction. */
static bool
release_cell(struct cutter *cutter, size_t cell)
{
  struct wavefront *front = cutter->front;
  const struct sweep_cells *cells = front->cells;
  const unsigned foremost = find_foremost(front, cell);
  unsigned freed = 0;
  FOR_EACH_BIT (member, foremost)
    freed |= (unsigned)(cutter->lags || waits_weakly(front, cell, member)) << member;
  for (size_t i = cells->first_face[cell]; freed && i < cells->first_face[cell + 1]; i++) {
    const size_t other = cells->neighbours[i];
    const unsigned mask = blocked_at(front, i) & freed;
    if (mask && other >= cells->own_count)
      cutter->told[other - cells->own_count] |= (direction_mask)mask;
    if (mask)
      cut_side(cutter, cells->faces[i], mask);
  }
  if (freed)
    wavefront_wake(front, cell);
  cutter->has_cut |= freed != 0;
  return foremost != freed;
}

/* Any other cell becomes foremost only when a neighbour is solved, which queues it again. */
static void
release_blocked(struct cutter *cutter)
{
  struct cell_queue *queue = &cutter->front->blocked;
  size_t kept = 0;
  for (size_t i = 0; i < queue->count; i++) {
    const uint32_t cell = queue->cells[i];
    if ((queue->holds[cell] = release_cell(cutter, cell)))
      queue->cells[kept++] = cell;
  }
  queue->count = kept;
}

static bool
cut(struct arena *arena, const struct subdomain *subdomain, struct cutter *cutter,
    molrad_error *error)
{
  struct wavefront *front = cutter->front;
  const struct sweep_cells *cells = front->cells;
  if (!cutter->lags)
    release_blocked(cutter);
  if ((cutter->lags = !ranks_any(subdomain->ranks, cutter->has_cut))) {
    if (!front->alone->lagged &&
        !(front->alone->lagged = arena_alloc(arena, cells->face_count, 2, error)))
      return false;
    release_blocked(cutter);
    for (size_t cell = 0; !cutter->has_cut && cell < cells->own_count; cell++)
      (void)release_cell(cutter, cell);
  }
  direction_mask *heard = cutter->told + cells->shared_count;
  halo_fetch(&subdomain->partners, cutter->told, heard, 1);
  for (size_t i = 0; i < cells->shared_count; i++)
    if (heard[i])
      cut_side(cutter, 2 * (first_shared_face(cells) + i) + 1, heard[i]);
  return ranks_any(subdomain->ranks, cutter->has_cut) ||
         fail(error, MOLRAD_EINPUT,
              "the ranks' cells cannot be put in a sweep order; do their shared faces match?");
}

bool
cycles_cut(struct arena *arena, const struct subdomain *subdomain, bool turns_weak_faces,
           struct wavefront *front, molrad_error *error)
{
  struct arena work = {0};
  struct cutter cutter = {front, !turns_weak_faces,
                          .told = arena_alloc(&work, front->cells->shared_count, 2, error)};
  const bool done = cutter.told && cut(arena, subdomain, &cutter, error);
  arena_release(&work);
  return done;
}
