/* The cells are taken roughly from upwind to downwind, and a depth-first search upwind from each
 * completes the order, for all directions of a set at once. Where those agree on nearly all faces,
 * as on hexahedra, the rough order is that of the leaves of the k-d tree, which works in a small
 * part of memory at a time. Elsewhere it is a plane front along their mean, which halves the
 * visits.
 *
 * The search cuts a cycle at its face of least flow. That face mostly grazes the direction. It is
 * then turned: it takes the intensity of whichever cell is solved first, which is still
 * conservative and of second order, and needs no iteration. */
#include "rte/ordinates/mesh/sweep_order.h"

#include <string.h>

#include "base/pair.h"
#include "base/vector_algebra.h"
#include "rte/ordinates/mesh/places.h"

#define GRAZING 1e-13 /* of a face's area: a flow that is only rounding */

#define WEAK_FLOW_AT_WALL 0.15

#define MAX_DISPUTED 0.02 /* of the faces, for the order of the tree */
#define ROUND_CELL 0.98   /* V/height³ is below this if a cell is rounder than a cube */
#define LAYER_CELLS 0.25  /* in a layer of the front, relative to a cross-section of the mesh */

enum { RARELY_DISPUTED = 32 }; /* with more than one face in so many, a shortcut is mispredicted */
enum { MANY_FACES = 10, FRONT_BINS = 1 << 14, ROOTS_AHEAD = 8 };
enum { ALL_DIRECTIONS = 0xFF, HAS_TURNED_FACE = 1, IS_CUT = 2 };

/* Half of a set's directions. */
typedef float quad __attribute__((vector_size(4 * sizeof(float))));
typedef int32_t quad_bits __attribute__((vector_size(4 * sizeof(float))));

/* A cell whose upwind neighbours are being searched. */
struct search_frame {
  uint32_t cell, next; /* the place in the list of faces that is being followed */
  unsigned wanted;
};

struct upwind_search {
  struct arena *kept, work;
  molrad_error error;
  bool failed;
  const struct sweep_cells *cells;
  bool turns_weak_faces;

  const struct direction_set *set;
  quad cosines[MAX_AXES][2];
  direction_mask *inflows;
  direction_mask *done, *open;     /* of each cell: solved, and waiting in a frame */
  direction_mask *turned, *lagged; /* where cycles were cut: of each face, and of each side */
  uint8_t *flags;                  /* of each cell */
  float *turnable;                 /* m², of each cell and direction; NULL if no cell is round */
  struct search_frame *frames;
  size_t visit_count, cut_count;
  uint32_t *visited;
  direction_mask *masks;
  uint16_t *bins; /* of each cell, along the mean direction */
  uint32_t *layer_of_bin, *layer_starts, *roots;
  struct place_work places;
};

struct ordering_task {
  const struct sweep_cells *cells;
  const struct direction_sets *sets;
  const struct ordering_options *options;
  struct sweep_order *orders;
  struct upwind_search *searches;
  size_t threads;
};

/* About how many cells a plane across the mesh meets. */
static double
cross_section(const struct sweep_cells *cells)
{
  return pow((double)cells->count, 1.0 - 1.0 / (double)cells->dimensions);
}

static bool
is_warped(const struct sweep_cells *cells, size_t face)
{
  const struct face_warp *warp = cells->warps ? &cells->warps[face] : NULL;
  return warp && inner_product(warp->of[0], warp->of[0]) + inner_product(warp->of[1], warp->of[1]) +
                         inner_product(warp->of[2], warp->of[2]) >
                     0.0;
}

/* A box about the set's directions. It shows at once that they all cross a face the same way. */
static void
bound_cosines(const struct direction_set *set, double *middle, double *reach)
{
  for (size_t axis = 0; axis < MAX_AXES; axis++) {
    double low = 1.0;
    double high = -1.0;
    for (size_t i = 0; i < set->count; i++) {
      low = real_min(low, set->cosines[axis][i]);
      high = real_max(high, set->cosines[axis][i]);
    }
    middle[axis] = 0.5 * (high + low);
    reach[axis] = 0.5 * (high - low) + 2.0 * GRAZING;
  }
}

/* Radiation crosses a warped face even if its net flow is 0, so one side must always take it.
 * Returns the number of faces that the directions cross both ways. */
static size_t
mark_inflows(const struct upwind_search *search)
{
  const struct sweep_cells *cells = search->cells;
  const struct direction_set set = *search->set;
  const unsigned all = (1U << set.count) - 1;
  double middle[MAX_AXES];
  double reach[MAX_AXES];
  bound_cosines(&set, middle, reach);
  size_t disputed = 0;
  for (size_t face = 0; face < cells->face_count; face++) {
    const double *area = cells->areas[face];
    const double typical = inner_product(middle, area);
    if (disputed <= face / RARELY_DISPUTED && fabs(typical) > reach[0] * fabs(area[0]) +
                                                                  reach[1] * fabs(area[1]) +
                                                                  reach[2] * fabs(area[2])) {
      search->inflows[2 * face + (typical > 0.0)] = (direction_mask)all;
      continue;
    }
    const double bound = GRAZING * (fabs(area[0]) + fabs(area[1]) + fabs(area[2]));
    unsigned in = 0;
    unsigned out = 0;
#pragma GCC unroll 4
    for (unsigned i = 0; i < SET_CAPACITY; i += 2) {
      const pair flow = pair_load(&set.cosines[0][i]) * area[0] +
                        pair_load(&set.cosines[1][i]) * area[1] +
                        pair_load(&set.cosines[2][i]) * area[2];
      const pair_bits bits = {1 << i, 2 << i};
      const pair_bits both = ((pair_bits)(flow < -bound) & bits) |
                             ((pair_bits)(flow > bound) & (bits << SET_CAPACITY));
      in |= (unsigned)(both[0] | both[1]);
    }
    out = in >> SET_CAPACITY;
    in &= ALL_DIRECTIONS;
    if ((in | out) != all && is_warped(cells, face))
      out = all & ~in;
    search->inflows[2 * face] = (direction_mask)in;
    search->inflows[2 * face + 1] = (direction_mask)out;
    disputed += in && out;
  }
  return disputed;
}

/* The directions in which a cell still waits for a neighbour. */
static inline unsigned
find_blocked(const struct upwind_search *search, size_t cell)
{
  const struct sweep_cells *cells = search->cells;
  unsigned blocked = 0;
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
    blocked |= search->inflows[cells->faces[i]] & ~(unsigned)search->done[cells->neighbours[i]];
  return blocked;
}

/* Solves all directions that can be, whether they were wanted or not. */
static inline void
add_visit(struct upwind_search *search, uint32_t cell, unsigned blocked)
{
  const struct sweep_cells *cells = search->cells;
  if (cells->axisymmetric) /* each direction needs the one before */
    blocked |= 0U - blocked;
  const unsigned ready = ALL_DIRECTIONS & ~(blocked | search->done[cell]);
  if (!ready)
    return;
  search->visited[search->visit_count] = cell;
  search->masks[search->visit_count++] = (direction_mask)ready;
  search->done[cell] |= (direction_mask)ready;
  if (search->flags[cell] & HAS_TURNED_FACE)
    for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
      search->inflows[cells->faces[i]] |=
          (direction_mask)(search->turned[cells->faces[i] / 2] & ready &
                           search->done[cells->neighbours[i]]);
}

double
flow_through_cell(const struct sweep_cells *cells, const struct direction_set *set, size_t cell,
                  size_t member)
{
  double sum = 0.0;
  for (size_t i = cells->first_face[cell]; i < cells->first_face[cell + 1]; i++)
    sum += fabs(along_direction(set, member, cells->areas[cells->faces[i] / 2]));
  return 0.5 * sum;
}

/* The top frame has met a cell that waits further down, in this direction. */
static void
cut_cycle(struct upwind_search *search, struct search_frame *top, size_t member)
{
  const struct sweep_cells *cells = search->cells;
  const direction_mask bit = (direction_mask)(1U << member);
  struct search_frame *weakest = top;
  double least = HUGE_VAL;
  for (struct search_frame *frame = top;; frame--) {
    const double flow =
        fabs(along_direction(search->set, member, cells->areas[cells->faces[frame->next] / 2]));
    weakest = flow < least ? frame : weakest;
    least = real_min(flow, least);
    if (frame->cell == cells->neighbours[top->next])
      break;
  }
  const size_t side = cells->faces[weakest->next];
  const size_t upwind = cells->neighbours[weakest->next];
  const bool is_weak =
      search->turns_weak_faces &&
      least <= WEAK_FLOW * flow_through_cell(cells, search->set, weakest->cell, member) &&
      least <= WEAK_FLOW * flow_through_cell(cells, search->set, upwind, member);
  search->inflows[side] &= (direction_mask)~bit;
  *(is_weak ? &search->turned[side / 2] : &search->lagged[side]) |= bit;
  search->flags[weakest->cell] |= is_weak ? HAS_TURNED_FACE : IS_CUT;
  search->flags[upwind] |= is_weak ? HAS_TURNED_FACE : IS_CUT;
  search->cut_count++;
  for (struct search_frame *frame = top; frame > weakest; frame--) {
    frame->wanted &= ~(unsigned)bit;
    search->open[frame->cell] &= (direction_mask)~bit;
  }
}

/* Visits the cell if it is ready in the wanted directions, and else starts a frame for it. Returns
 * the new end of the frames. */
static inline struct search_frame *
meet(struct upwind_search *search, struct search_frame *end, uint32_t cell, unsigned wanted)
{
  const unsigned blocked = find_blocked(search, cell);
  if (!(blocked & (search->cells->axisymmetric ? 2 * wanted - 1 : wanted))) {
    add_visit(search, cell, blocked);
    return end;
  }
  *end = (struct search_frame){cell, search->cells->first_face[cell], wanted};
  search->open[cell] |= (direction_mask)wanted;
  return end + 1;
}

/* About an axis, a frame wants a single direction, and first asks for the one before. */
static void
visit_after_upwind(struct upwind_search *search, uint32_t root, unsigned wanted)
{
  const struct sweep_cells *cells = search->cells;
  for (struct search_frame *end = meet(search, search->frames, root, wanted);
       end > search->frames;) {
    struct search_frame *top = end - 1;
    if (cells->axisymmetric && (top->wanted >> 1U) & ~(unsigned)search->done[top->cell]) {
      end = meet(search, end, top->cell, top->wanted >> 1U);
      continue;
    }
    const uint32_t last = cells->first_face[top->cell + 1];
    uint32_t next = top->next;
    unsigned missing = 0;
    while (next < last && !(missing = search->inflows[cells->faces[next]] & top->wanted &
                                      ~(unsigned)search->done[cells->neighbours[next]]))
      next++;
    top->next = next;
    if (!missing) {
      if (top->wanted & ~(unsigned)search->done[top->cell])
        add_visit(search, top->cell, find_blocked(search, top->cell));
      end--;
    } else if (missing & search->open[cells->neighbours[next]]) {
      cut_cycle(search, top,
                (size_t)__builtin_ctz(missing & search->open[cells->neighbours[next]]));
    } else {
      end = meet(search, end, cells->neighbours[next], missing);
    }
  }
}

static inline void
visit_root(struct upwind_search *search, uint32_t cell)
{
  if (search->done[cell] != ALL_DIRECTIONS)
    visit_after_upwind(search, cell,
                       search->cells->axisymmetric
                           ? (1U << search->set->count) >> 1
                           : ALL_DIRECTIONS & ~(unsigned)search->done[cell]);
}

static void
visit_node(struct upwind_search *search, const double *mean, size_t index)
{
  const struct tree_node *node = &search->cells->tree[index];
  if (node->upper) {
    const bool down = mean[node->axis] < 0.0;
    visit_node(search, mean, down ? node->upper : index + 1);
    visit_node(search, mean, down ? index + 1 : node->upper);
    return;
  }
  for (uint32_t cell = node->first; cell < node->end; cell++)
    visit_root(search, cell);
}

/* Sorts the cells into thin layers across the mean direction. Within each they keep their order, so
 * that they stay near in memory. */
static void
sort_into_layers(const struct upwind_search *search, const double *mean)
{
  const struct sweep_cells *cells = search->cells;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    low = real_min(low, inner_product(cells->centres[cell], mean));
    high = real_max(high, inner_product(cells->centres[cell], mean));
  }
  const size_t bin_count = size_min(FRONT_BINS, cells->own_count);
  const double scale = high > low ? (double)(bin_count - 1) / (high - low) : 0.0;
  uint32_t *layers = search->layer_of_bin;
  memset(layers, 0, bin_count * sizeof *layers);
  for (size_t cell = 0; cell < cells->own_count; cell++)
    layers[search->bins[cell] =
               (uint16_t)((inner_product(cells->centres[cell], mean) - low) * scale)]++;
  const double full = LAYER_CELLS * cross_section(cells);
  search->layer_starts[0] = 0;
  for (uint32_t bin = 0, layer = 0, sorted = 0; bin < bin_count; bin++) {
    if (sorted - search->layer_starts[layer] > full)
      search->layer_starts[++layer] = sorted;
    sorted += layers[bin];
    layers[bin] = layer;
  }
  for (uint32_t cell = 0; cell < cells->own_count; cell++)
    search->roots[search->layer_starts[layers[search->bins[cell]]]++] = cell;
}

static bool
is_round(const struct sweep_cells *cells, size_t cell)
{
  const double height = cells->measures[cell].height;
  return cells->first_face[cell + 1] - cells->first_face[cell] >= MANY_FACES &&
         cells->measures[cell].volume < ROUND_CELL * height * height * height;
}

/* The mean flow through a cell is a quarter of its surface. At a wall it has fewer neighbours to
 * hold its slopes. */
static double
turnable_flow(const struct sweep_cells *cells, size_t cell)
{
  const bool is_at_wall = cells->neighbours[cells->first_face[cell + 1] - 1] == cells->count;
  return !is_round(cells, cell) ? 0.0
                                : (is_at_wall ? WEAK_FLOW_AT_WALL : WEAK_FLOW) * 1.5 *
                                      cells->measures[cell].volume / cells->measures[cell].height;
}

/* Takes a flow from the shares that two cells have left, in each direction that both allow. */
static unsigned
spend_on_face(const struct upwind_search *search, const size_t both[2], size_t side)
{
  const double *area = search->cells->areas[side / 2];
  quad *own = (quad *)search->turnable + 2 * both[0];
  quad *other = (quad *)search->turnable + 2 * both[1];
  quad_bits spent = {0};
#pragma GCC unroll 2
  for (size_t half = 0; half < 2; half++) {
    const quad_bits bits = (quad_bits){1, 2, 4, 8} << 4 * half;
    const quad flow = (side % 2 ? 1.0F : -1.0F) * (search->cosines[0][half] * (float)area[0] +
                                                   search->cosines[1][half] * (float)area[1] +
                                                   search->cosines[2][half] * (float)area[2]);
    const quad_bits fits = ((bits & search->inflows[side]) != 0) & (flow < own[half]) &
                           (flow < other[half]) & (own[half] > 0.0F) & (other[half] > 0.0F);
    own[half] -= (quad)((quad_bits)flow & fits);
    other[half] -= (quad)((quad_bits)flow & fits);
    spent |= bits & fits;
  }
  return (unsigned)(spent[0] | spent[1] | spent[2] | spent[3]);
}

/* Between round cells of many faces, weak flows against the front are turned too, up to a share of
 * each cell's whole flow. Otherwise nearly every direction would need a visit of its own. Whole
 * planes of turned faces, as among hexahedra, would be unstable. */
static void
turn_faces_against_front(struct upwind_search *search)
{
  const struct sweep_cells *cells = search->cells;
  const uint32_t *layers = search->layer_of_bin;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    for (size_t member = 0; member < SET_CAPACITY; member++)
      search->cosines[axis][member / 4][member % 4] = (float)search->set->cosines[axis][member];
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    const float flow = (float)turnable_flow(cells, cell);
    for (size_t member = 0; member < SET_CAPACITY; member++)
      search->turnable[cell * SET_CAPACITY + member] = flow;
  }
  for (size_t cell = 0; cell < cells->own_count; cell++) {
    const uint32_t layer = layers[search->bins[cell]];
    for (size_t i = cells->first_face[cell];
         i < cells->first_face[cell + 1] && cells->neighbours[i] < cells->count; i++) {
      const size_t other = cells->neighbours[i];
      const size_t side = cells->faces[i];
      if (other >= cells->own_count || layers[search->bins[other]] + (other > cell) <= layer ||
          !search->inflows[side])
        continue;
      const unsigned weak = spend_on_face(search, (size_t[]){cell, other}, side);
      if (!weak)
        continue;
      search->turned[side / 2] |= (direction_mask)weak;
      search->inflows[side] &= (direction_mask)~weak;
      search->flags[cell] |= HAS_TURNED_FACE;
      search->flags[other] |= HAS_TURNED_FACE;
      search->cut_count++;
    }
  }
}

static void
visit_by_front(struct upwind_search *search, const double *mean)
{
  const struct sweep_cells *cells = search->cells;
  sort_into_layers(search, mean);
  if (search->turnable)
    turn_faces_against_front(search);
  for (size_t i = 0; i < cells->own_count; i++) {
    const uint32_t *ahead = search->roots + size_min(i + ROOTS_AHEAD, cells->own_count - 1);
    __builtin_prefetch(cells->first_face +
                       search->roots[size_min(i + 2 * ROOTS_AHEAD, cells->own_count - 1)]);
    __builtin_prefetch(cells->faces + cells->first_face[*ahead]);
    __builtin_prefetch(cells->neighbours + cells->first_face[*ahead]);
    __builtin_prefetch(cells->faces + cells->first_face[*ahead + 1] - 1);
    __builtin_prefetch(cells->neighbours + cells->first_face[*ahead + 1] - 1);
    visit_root(search, search->roots[i]);
  }
}

static bool
keep_order(struct upwind_search *search, struct sweep_order *order)
{
  const struct sweep_cells *cells = search->cells;
  *order = (struct sweep_order){
      search->visit_count,
      arena_copy(search->kept, search->visited, search->visit_count * sizeof(uint32_t),
                 &search->error),
      arena_copy(search->kept, search->masks, search->visit_count, &search->error), search->inflows,
      .place_count = cells->count};
  size_t count = 0;
  for (uint32_t cell = 0; search->cut_count && cell < cells->count; cell++)
    if (search->flags[cell] & IS_CUT)
      search->visited[count++] = cell;
  for (size_t side = 0; count && side < 2 * cells->face_count; side++)
    order->inflows[side] |= search->lagged[side];
  order->cut_cell_count = count;
  if (count && cells->ghosts.ranks &&
      !(order->lagged =
            arena_copy(search->kept, search->lagged, 2 * cells->face_count, &search->error)))
    return false;
  return order->cells && order->masks &&
         (!count || (order->cut_cells = arena_copy(search->kept, search->visited,
                                                   count * sizeof(uint32_t), &search->error)));
}

static bool
find_order(struct upwind_search *search, const struct direction_set *set, struct sweep_order *order)
{
  const struct sweep_cells *cells = search->cells;
  if (!(search->inflows = arena_alloc(search->kept, cells->face_count, 2, &search->error)))
    return false;
  if (search->cut_count) {
    memset(search->turned, 0, cells->face_count);
    memset(search->lagged, 0, 2 * cells->face_count);
    memset(search->flags, 0, cells->count);
  }
  search->set = set;
  search->visit_count = search->cut_count = 0;
  memset(search->done, (int)(ALL_DIRECTIONS & (~0U << set->count)), cells->count);
  memset(search->open, 0, cells->count);
  memset(search->done + cells->own_count, ALL_DIRECTIONS, cells->count - cells->own_count + 1);
  const size_t disputed = mark_inflows(search);
  double mean[MAX_AXES] = {0};
  for (size_t i = 0; i < set->count; i++)
    for (size_t axis = 0; axis < MAX_AXES; axis++)
      mean[axis] += set->cosines[axis][i];
  if ((double)disputed > MAX_DISPUTED * (double)cells->face_count)
    visit_by_front(search, mean);
  else
    visit_node(search, mean, 0);
  return keep_order(search, order);
}

static bool
allocate_search(struct upwind_search *search)
{
  struct arena *work = &search->work;
  molrad_error *error = &search->error;
  const size_t count = search->cells->count + 1;
  const size_t most = SET_CAPACITY * count;
  bool has_round_cells = false;
  for (size_t cell = 0; search->turns_weak_faces && cell < search->cells->own_count; cell++)
    has_round_cells |= search->cells->dimensions == 3 && is_round(search->cells, cell);
  return (!has_round_cells || (search->turnable = arena_alloc(work, most, sizeof(float), error))) &&
         (search->done = arena_alloc(work, count, 1, error)) &&
         (search->open = arena_alloc(work, count, 1, error)) &&
         (search->flags = arena_alloc(work, count, 1, error)) &&
         (search->turned = arena_alloc(work, search->cells->face_count, 1, error)) &&
         (search->lagged = arena_alloc(work, search->cells->face_count, 2, error)) &&
         (search->frames = arena_alloc(work, search->cells->axisymmetric ? most : count,
                                       sizeof *search->frames, error)) &&
         (search->visited = arena_alloc(work, most, sizeof(uint32_t), error)) &&
         (search->masks = arena_alloc(work, most, 1, error)) &&
         (search->bins = arena_alloc(work, count, sizeof(uint16_t), error)) &&
         (search->roots = arena_alloc(work, count, sizeof(uint32_t), error)) &&
         (search->layer_of_bin = arena_alloc(work, FRONT_BINS, sizeof(uint32_t), error)) &&
         (search->layer_starts = arena_alloc(work, FRONT_BINS + 1, sizeof(uint32_t), error)) &&
         place_work_create(work, search->cells, &search->places, error);
}

static void
order_share(void *context, size_t thread)
{
  const struct ordering_task *task = context;
  const struct direction_sets *sets = task->sets;
  struct upwind_search *search = &task->searches[thread];
  const size_t group = direction_sets_are_paired(sets) ? 2 : 1;
  bool ok = allocate_search(search);
  for (size_t first = group * thread;
       ok && first < sets->count && progress_advance(task->options->progress, 0);
       first += group * task->threads) {
    ok = find_order(search, &sets->list[first], &task->orders[first]);
    for (size_t i = 0; ok && i < group; i++) {
      task->orders[first + i] = task->orders[first];
      ok = !task->options->reuses_places ||
           places_assign(search->kept, task->cells, &search->places, i, &task->orders[first + i],
                         &search->error);
    }
  }
  search->failed = !ok;
  arena_release(&search->work);
}

/* A cell has about two visits. The places in use lie on a few surfaces across the mesh. */
static bool
estimate(struct arena *arena, const struct ordering_task *task, molrad_error *error)
{
  const struct sweep_cells *cells = task->cells;

  const bool reuses = task->options->reuses_places;
  for (size_t i = 0; i < task->sets->count; i++) {
    task->orders[i].place_count =
        reuses ? size_min(cells->count, (size_t)(8.0 * cross_section(cells))) : cells->count;
    const size_t lists =
        task->sets->list[i].mirrors_last ? 0 : 10 * cells->count + 2 * cells->face_count;
    if (!arena_reserve(arena, lists + (reuses ? cells->count * sizeof(uint32_t) : 0), 1, error))
      return false;
  }
  return true;
}

struct sweep_order *
sweep_orders_create(struct arena *arena, const struct sweep_cells *cells,
                    const struct direction_sets *sets, const struct ordering_options *options,
                    molrad_error *error)
{
  struct ordering_task task = {cells, sets, options,
                               .threads = size_min(options->threads, divide_up(sets->count, 2))};
  if (!(task.orders = arena_alloc(arena, sets->count, sizeof *task.orders, error)) ||
      !(task.searches = arena_alloc(arena, task.threads, sizeof *task.searches, error)))
    return NULL;
  if (arena->is_dry_run)
    return estimate(arena, &task, error) ? task.orders : NULL;
  for (size_t i = 0; i < task.threads; i++) {
    task.searches[i].cells = cells;
    task.searches[i].turns_weak_faces = options->turns_weak_faces;
    if (!(task.searches[i].kept = arena_nest(arena, error)))
      return NULL;
  }
  in_parallel(task.threads, order_share, &task);
  for (size_t i = 0; i < task.threads; i++)
    if (task.searches[i].failed) {
      error_out_of_memory(error);
      return NULL;
    }
  return !options->progress || progress_check(options->progress, error) ? task.orders : NULL;
}
