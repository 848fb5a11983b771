/* The leaves of the sites' tree are visited from upstream to downstream, which is nearly in order
 * and keeps to a small part of memory at a time. A search upstream from each site mends the rest,
 * and finds the cycles as strongly connected components (Tarjan 1972). */
#include "rte/ordinates/mesh/sweep_order.h"

#include <string.h>

#include "base/machine.h"
#include "base/pair.h"

#define PLACED UINT32_MAX
#define TIED_TO_NEXT (1U << 31U) /* marks the sites of a knot, but its last */
#define GRAZING 1e-13            /* of a face's area: a flow that is only rounding */

enum { BATCH = 8 };

/* A site whose feeders are being searched. */
struct frame {
  uint32_t site, faces; /* a bit for each that is still to be followed */
  uint32_t earliest;    /* the least rank that it is known to reach */
  uint32_t first_tied;
};

struct search {
  const struct sites *sites;
  uint8_t *inflow;  /* for each site, a bit for each face that another feeds it by */
  uint8_t *inflows; /* those of a batch */
  uint32_t *rank;   /* 0 until a site is met, and in the end PLACED */
  struct frame *frames;
  uint32_t *tied; /* sites that wait for the rest of their knot */
  uint32_t met, tied_count, placed;
  struct sweep_order *order;
};

/* For a batch of directions, two at a time, so that the faces are read once. */
static void
mark_inflow(const struct sites *sites, pair cosines[MAX_AXES][BATCH / 2], uint8_t *inflows)
{
  const size_t count = sites->count;
  const size_t room = sites->face_stride;
  const bool solid = sites->dimensions == 3;
  for (size_t site = 0; site < count; site++) {
    const double *areas = sites->areas + site * sites->dimensions * room;
    pair_bits faces[BATCH / 2] = {0};
    for (size_t face = 0; face < room; face++) {
      const double x = areas[face];
      const double y = areas[room + face];
      const double z = solid ? areas[2 * room + face] : 0.0;
      const double bound = -GRAZING * (fabs(x) + fabs(y) + fabs(z));
      const int64_t bit = (int64_t)(sites->links[site * room + face] < count * LINK_FACES) << face;
#pragma GCC unroll 4
      for (size_t i = 0; i < BATCH / 2; i++) {
        const pair flow = cosines[0][i] * x + cosines[1][i] * y + cosines[2][i] * z;
        faces[i] |= (pair_bits)(flow < bound) & bit;
      }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < BATCH; i++)
      inflows[i * count + site] = (uint8_t)faces[i / 2][i % 2];
  }
}

static void
place(struct search *search, const struct frame *frame)
{
  search->order->knot_count += frame->first_tied < search->tied_count;
  for (size_t i = frame->first_tied; i < search->tied_count; i++) {
    search->order->sites[search->placed++] = search->tied[i] | TIED_TO_NEXT;
    search->rank[search->tied[i]] = PLACED;
  }
  search->tied_count = frame->first_tied;
  search->order->sites[search->placed++] = frame->site;
  search->rank[frame->site] = PLACED;
}

/* Most feeders are placed already. They are dropped here, without a branch for each. */
static inline struct frame
meet(struct search *search, uint32_t site)
{
  const size_t room = search->sites->face_stride;
  const uint32_t *links = search->sites->links + site * room;
  uint32_t waiting = 0;
  for (size_t face = room; face--;)
    waiting = 2 * waiting + (search->rank[links[face] / LINK_FACES] != PLACED);
  search->rank[site] = ++search->met;
  return (struct frame){site, search->inflow[site] & waiting, search->met, search->tied_count};
}

static void
place_with_feeders(struct search *search, uint32_t root)
{
  const struct sites *sites = search->sites;
  struct frame frame = meet(search, root);
  for (size_t depth = 0;;) {
    if (frame.faces) {
      const size_t face = (size_t)__builtin_ctz(frame.faces);
      const uint32_t feeder = sites->links[frame.site * sites->face_stride + face] / LINK_FACES;
      frame.faces &= frame.faces - 1;
      if (search->rank[feeder]) {
        frame.earliest = (uint32_t)size_min(frame.earliest, search->rank[feeder]);
      } else {
        search->frames[depth++] = frame;
        frame = meet(search, feeder);
      }
      continue;
    }
    const uint32_t earliest = frame.earliest;
    if (earliest == search->rank[frame.site])
      place(search, &frame);
    else
      search->tied[search->tied_count++] = frame.site;
    if (!depth)
      return;
    frame = search->frames[--depth];
    frame.earliest = (uint32_t)size_min(frame.earliest, earliest);
  }
}

static void
visit(struct search *search, const double *cosine, size_t index)
{
  const struct tree_node *node = &search->sites->tree[index];
  if (node->upper) {
    const bool down = cosine[node->axis] < 0.0;
    visit(search, cosine, down ? node->upper : index + 1);
    visit(search, cosine, down ? index + 1 : node->upper);
    return;
  }
  for (uint32_t site = node->first; site < node->end; site++)
    if (!search->rank[site])
      place_with_feeders(search, site);
}

struct ordering {
  const struct directions *directions;
  struct sweep_order *orders;
  size_t *own, own_count; /* the directions that do not take their opposite's order */
  struct search *searches;
  size_t threads;
  struct progress *progress;
};

/* On a regular mesh, all directions of an octant have the same inflow. */
static void
order_share(void *context, size_t thread)
{
  const struct ordering *ordering = context;
  struct search search = ordering->searches[thread];
  const size_t count = search.sites->count;
  const size_t first = ordering->own_count * thread / ordering->threads;
  const size_t end = ordering->own_count * (thread + 1) / ordering->threads;
  const struct direction *list = ordering->directions->list;
  for (size_t i = first; i < end && progress_advance(ordering->progress, 0); i++) {
    if ((i - first) % BATCH == 0) {
      pair cosines[MAX_AXES][BATCH / 2] = {0};
      for (size_t j = 0; j < size_min(BATCH, end - i); j++)
        for (size_t axis = 0; axis < MAX_AXES; axis++)
          cosines[axis][j / 2][j % 2] = list[ordering->own[i + j]].cosine[axis];
      mark_inflow(search.sites, cosines, search.inflows);
    }
    const uint8_t *inflow = search.inflows + (i - first) % BATCH * count;
    struct sweep_order *order = &ordering->orders[ordering->own[i]];
    if (search.order && !search.order->knot_count && !memcmp(search.inflow, inflow, count)) {
      *order = *search.order;
      continue;
    }
    memcpy(search.inflow, inflow, count);
    memset(search.rank, 0, count * sizeof *search.rank);
    search.met = search.placed = 0;
    search.order = order;
    visit(&search, list[ordering->own[i]].cosine, 0);
  }
}

static bool
run_searches(struct arena *work, const struct sites *sites, struct ordering *ordering,
             molrad_error *error)
{
  const size_t count = sites->count;
  if (!(ordering->searches =
            arena_alloc(work, ordering->threads, sizeof *ordering->searches, error)))
    return false;
  for (size_t i = 0; i < ordering->threads; i++) {
    struct search *search = &ordering->searches[i];
    search->sites = sites;
    if (!(search->inflow = arena_alloc(work, count, 1, error)) ||
        !(search->inflows = arena_alloc(work, count, BATCH, error)) ||
        !(search->rank =
              arena_alloc(work, sites->count_with_ghosts, sizeof *search->rank, error)) ||
        !(search->tied = arena_alloc(work, count, sizeof *search->tied, error)) ||
        !(search->frames = arena_alloc(work, count, sizeof *search->frames, error)))
      return false;
  }
  in_parallel(ordering->threads, order_share, ordering);
  return !ordering->progress || progress_check(ordering->progress, error);
}

static bool
list_knots(struct arena *arena, struct sweep_order *order, molrad_error *error)
{
  if (!(order->knots = arena_alloc(arena, order->knot_count, sizeof *order->knots, error)))
    return false;
  uint32_t place = 0;
  for (size_t i = 0; i < order->knot_count; i++) {
    while (!(order->sites[place] & TIED_TO_NEXT))
      place++;
    order->knots[i] = (struct knot){place, 1};
    for (; order->sites[place] & TIED_TO_NEXT; order->knots[i].count++)
      order->sites[place++] &= ~TIED_TO_NEXT;
  }
  return true;
}

double
sweep_orders_size(const struct sites *sites, const struct directions *directions)
{
  return 0.5 * (double)directions->count * (double)(sites->count * sizeof(uint32_t));
}

static bool
find_orders(struct arena *arena, struct arena *work, const struct sites *sites,
            struct ordering *ordering, molrad_error *error)
{
  const struct directions *directions = ordering->directions;
  struct sweep_order *orders = ordering->orders;
  if (!(ordering->own = arena_alloc(work, directions->count, sizeof *ordering->own, error)))
    return false;
  for (size_t i = 0; i < directions->count; i++) {
    if (directions->list[i].opposite < i)
      continue;
    ordering->own[ordering->own_count++] = i;
    if (!(orders[i].sites = arena_alloc(arena, sites->count, sizeof(uint32_t), error)))
      return false;
  }
  ordering->threads = size_min(ordering->threads, ordering->own_count);
  if (!run_searches(work, sites, ordering, error))
    return false;
  for (size_t i = 0; i < directions->count; i++) {
    if (directions->list[i].opposite < i) {
      orders[i] = orders[directions->list[i].opposite];
      orders[i].backwards = true;
    } else if (!list_knots(arena, &orders[i], error)) {
      return false;
    }
  }
  return true;
}

const struct sweep_order *
sweep_orders_create(struct arena *arena, const struct sites *sites,
                    const struct directions *directions, size_t threads, struct progress *progress,
                    molrad_error *error)
{
  struct arena work = {0};
  struct ordering ordering = {
      directions, arena_alloc(arena, directions->count, sizeof(struct sweep_order), error),
      .threads = threads, progress};
  const bool found = ordering.orders && find_orders(arena, &work, sites, &ordering, error);
  arena_release(&work);
  return found ? ordering.orders : NULL;
}
