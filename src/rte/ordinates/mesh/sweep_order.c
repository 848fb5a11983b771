/* The leaves of the cells' k-d tree are visited from upwind to downwind. That is nearly a sweep
 * order already, and it works in a small part of memory at a time. A depth-first search upwind from
 * each cell completes the order, and finds the cycles as strongly connected components (Tarjan
 * 1972). */
#include "rte/ordinates/mesh/sweep_order.h"

#include <string.h>

#include "base/machine.h"
#include "base/pair.h"

#define PLACED UINT32_MAX
#define CYCLE_CONTINUES (1U << 31U) /* marks the cells of a cycle, but its last */
#define GRAZING 1e-13               /* of a face's area: a flow that is only rounding */

enum { BATCH = 8 };

/* A cell whose upwind neighbours are being searched. */
struct search_frame {
  uint32_t cell, faces; /* a bit for each that is still to be followed */
  uint32_t low_link;    /* Tarjan's low link: the least rank that it is known to reach */
  uint32_t first_stacked;
};

struct upwind_search {
  const struct sweep_cells *cells;
  uint32_t *inflow;  /* for each cell, a bit for each inflow face with a cell behind it */
  uint32_t *inflows; /* those of a batch */
  uint32_t *rank;    /* 0 until a cell is met, and in the end PLACED */
  struct search_frame *frames;
  uint32_t *stack; /* Tarjan's stack: cells that wait for the rest of their cycle */
  uint32_t met, stack_count, placed;
  struct sweep_order *order;
};

/* For a batch of directions, two at a time, so that the faces are read once. */
static void
mark_inflow(const struct sweep_cells *cells, pair cosines[MAX_AXES][BATCH / 2], uint32_t *inflows)
{
  const size_t count = cells->count;
  const size_t stride = cells->face_stride;
  const bool solid = cells->dimensions == 3;
  for (size_t cell = 0; cell < count; cell++) {
    const double *areas = cells->areas + cell * cells->dimensions * stride;
    pair_bits faces[BATCH / 2] = {0};
    for (size_t face = 0; face < stride; face++) {
      const double x = areas[face];
      const double y = areas[stride + face];
      const double z = solid ? areas[2 * stride + face] : 0.0;
      const double bound = -GRAZING * (fabs(x) + fabs(y) + fabs(z));
      const int64_t bit = (int64_t)(cells->links[cell * stride + face] < count * LINK_FACES)
                          << face;
#pragma GCC unroll 4
      for (size_t i = 0; i < BATCH / 2; i++) {
        const pair flow = cosines[0][i] * x + cosines[1][i] * y + cosines[2][i] * z;
        faces[i] |= (pair_bits)(flow < bound) & bit;
      }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < BATCH; i++)
      inflows[i * count + cell] = (uint32_t)faces[i / 2][i % 2];
  }
}

static void
place(struct upwind_search *search, const struct search_frame *frame)
{
  search->order->cycle_count += frame->first_stacked < search->stack_count;
  for (size_t i = frame->first_stacked; i < search->stack_count; i++) {
    search->order->cells[search->placed++] = search->stack[i] | CYCLE_CONTINUES;
    search->rank[search->stack[i]] = PLACED;
  }
  search->stack_count = frame->first_stacked;
  search->order->cells[search->placed++] = frame->cell;
  search->rank[frame->cell] = PLACED;
}

/* Most upwind neighbours are in the order already. They are masked out here without branching. */
static inline struct search_frame
meet(struct upwind_search *search, uint32_t cell)
{
  const size_t stride = search->cells->face_stride;
  const uint32_t *links = search->cells->links + cell * stride;
  uint32_t waiting = 0;
  for (size_t face = stride; face--;)
    waiting = 2 * waiting + (search->rank[links[face] / LINK_FACES] != PLACED);
  search->rank[cell] = ++search->met;
  return (struct search_frame){cell, search->inflow[cell] & waiting, search->met,
                               search->stack_count};
}

static void
place_after_upwind(struct upwind_search *search, uint32_t root)
{
  const struct sweep_cells *cells = search->cells;
  struct search_frame frame = meet(search, root);
  for (size_t depth = 0;;) {
    if (frame.faces) {
      const size_t face = (size_t)__builtin_ctz(frame.faces);
      const uint32_t upwind = cells->links[frame.cell * cells->face_stride + face] / LINK_FACES;
      frame.faces &= frame.faces - 1;
      if (search->rank[upwind]) {
        frame.low_link = (uint32_t)size_min(frame.low_link, search->rank[upwind]);
      } else {
        search->frames[depth++] = frame;
        frame = meet(search, upwind);
      }
      continue;
    }
    const uint32_t low_link = frame.low_link;
    if (low_link == search->rank[frame.cell])
      place(search, &frame);
    else
      search->stack[search->stack_count++] = frame.cell;
    if (!depth)
      return;
    frame = search->frames[--depth];
    frame.low_link = (uint32_t)size_min(frame.low_link, low_link);
  }
}

static void
visit(struct upwind_search *search, const double *cosine, size_t index)
{
  const struct tree_node *node = &search->cells->tree[index];
  if (node->upper) {
    const bool down = cosine[node->axis] < 0.0;
    visit(search, cosine, down ? node->upper : index + 1);
    visit(search, cosine, down ? index + 1 : node->upper);
    return;
  }
  for (uint32_t cell = node->first; cell < node->end; cell++)
    if (!search->rank[cell])
      place_after_upwind(search, cell);
}

struct ordering_task {
  const struct directions *directions;
  struct sweep_order *orders;
  size_t *own, own_count; /* the directions that do not take their opposite's order */
  struct upwind_search *searches;
  size_t threads;
  struct progress *progress;
};

/* On a regular mesh, all directions of an octant have the same inflow. */
static void
order_share(void *context, size_t thread)
{
  const struct ordering_task *ordering = context;
  struct upwind_search search = ordering->searches[thread];
  const size_t count = search.cells->count;
  const size_t first = ordering->own_count * thread / ordering->threads;
  const size_t end = ordering->own_count * (thread + 1) / ordering->threads;
  const struct direction *list = ordering->directions->list;
  for (size_t i = first; i < end && progress_advance(ordering->progress, 0); i++) {
    if ((i - first) % BATCH == 0) {
      pair cosines[MAX_AXES][BATCH / 2] = {0};
      for (size_t j = 0; j < size_min(BATCH, end - i); j++)
        for (size_t axis = 0; axis < MAX_AXES; axis++)
          cosines[axis][j / 2][j % 2] = list[ordering->own[i + j]].cosine[axis];
      mark_inflow(search.cells, cosines, search.inflows);
    }
    const uint32_t *inflow = search.inflows + (i - first) % BATCH * count;
    struct sweep_order *order = &ordering->orders[ordering->own[i]];
    if (search.order && !search.order->cycle_count &&
        !memcmp(search.inflow, inflow, count * sizeof *inflow)) {
      *order = *search.order;
      continue;
    }
    memcpy(search.inflow, inflow, count * sizeof *inflow);
    memset(search.rank, 0, count * sizeof *search.rank);
    search.met = search.placed = 0;
    search.order = order;
    visit(&search, list[ordering->own[i]].cosine, 0);
  }
}

static bool
run_searches(struct arena *work, const struct sweep_cells *cells, struct ordering_task *ordering,
             molrad_error *error)
{
  const size_t count = cells->count;
  if (!(ordering->searches =
            arena_alloc(work, ordering->threads, sizeof *ordering->searches, error)))
    return false;
  for (size_t i = 0; i < ordering->threads; i++) {
    struct upwind_search *search = &ordering->searches[i];
    search->cells = cells;
    if (!(search->inflow = arena_alloc(work, count, sizeof(uint32_t), error)) ||
        !(search->inflows = arena_alloc(work, count, BATCH * sizeof(uint32_t), error)) ||
        !(search->rank =
              arena_alloc(work, cells->count_with_ghosts, sizeof *search->rank, error)) ||
        !(search->stack = arena_alloc(work, count, sizeof *search->stack, error)) ||
        !(search->frames = arena_alloc(work, count, sizeof *search->frames, error)))
      return false;
  }
  in_parallel(ordering->threads, order_share, ordering);
  return !ordering->progress || progress_check(ordering->progress, error);
}

static bool
list_cycles(struct arena *arena, struct sweep_order *order, molrad_error *error)
{
  if (!(order->cycles = arena_alloc(arena, order->cycle_count, sizeof *order->cycles, error)))
    return false;
  uint32_t place = 0;
  for (size_t i = 0; i < order->cycle_count; i++) {
    while (!(order->cells[place] & CYCLE_CONTINUES))
      place++;
    order->cycles[i] = (struct cycle){place, 1};
    for (; order->cells[place] & CYCLE_CONTINUES; order->cycles[i].count++)
      order->cells[place++] &= ~CYCLE_CONTINUES;
  }
  return true;
}

static bool
find_orders(struct arena *arena, struct arena *work, const struct sweep_cells *cells,
            struct ordering_task *ordering, molrad_error *error)
{
  const struct directions *directions = ordering->directions;
  struct sweep_order *orders = ordering->orders;
  if (!(ordering->own = arena_alloc(work, directions->count, sizeof *ordering->own, error)))
    return false;
  for (size_t i = 0; i < directions->count; i++) {
    if (directions->list[i].opposite < i)
      continue;
    ordering->own[ordering->own_count++] = i;
    if (!(orders[i].cells = arena_reserve(arena, cells->count, sizeof(uint32_t), error)))
      return false;
  }
  if (arena->is_dry_run)
    return true;
  ordering->threads = size_min(ordering->threads, ordering->own_count);
  if (!run_searches(work, cells, ordering, error))
    return false;
  for (size_t i = 0; i < directions->count; i++) {
    if (directions->list[i].opposite < i) {
      orders[i] = orders[directions->list[i].opposite];
      orders[i].backwards = true;
    } else if (!list_cycles(arena, &orders[i], error)) {
      return false;
    }
  }
  return true;
}

const struct sweep_order *
sweep_orders_create(struct arena *arena, const struct sweep_cells *cells,
                    const struct directions *directions, size_t threads, struct progress *progress,
                    molrad_error *error)
{
  struct arena work = {0};
  struct ordering_task ordering = {
      directions, arena_alloc(arena, directions->count, sizeof(struct sweep_order), error),
      .threads = threads, progress};
  const bool found = ordering.orders && find_orders(arena, &work, cells, &ordering, error);
  arena_release(&work);
  return found ? ordering.orders : NULL;
}
