#include "rte/ordinates/mesh/direction_clusters.h"

#include "base/vector_algebra.h"

#define VISITS_PER_DISPUTE 3.0 /* more visits to a cell, over the share of disputed faces */
#define NEGLIGIBLE 1e-9        /* so that rounding decides nothing */

/* With more directions, the octants' sets are narrow and full. Fewer cells do not repay the search.
 */
enum { MAX_DIRECTIONS = 256, MIN_CELLS = 1000 };
enum { MAX_CLUSTERS = MAX_DIRECTIONS / 2 / SET_CAPACITY + 1, STARTS = 6, SAMPLED_FACES = 251 };

/* It stands for its mirror image too. */
struct cluster {
  size_t count, members[SET_CAPACITY];
  double sum[MAX_AXES];
};

struct clustering {
  const struct direction *list;
  size_t count;
  struct cluster clusters[MAX_CLUSTERS];
};

/* Of a set, for each cell. A face is disputed if the set's directions cross it both ways. */
static double
estimate_visits(const struct sweep_cells *cells, const struct direction *list,
                const size_t *members, size_t count)
{
  size_t disputed = 0;
  for (size_t i = 0; i < SAMPLED_FACES; i++) {
    const double *area = cells->areas[cells->face_count * i / SAMPLED_FACES];
    double low = 0.0;
    double high = 0.0;
    for (size_t member = 0; member < count; member++) {
      low = real_min(low, direction_dot(&list[members[member]], area));
      high = real_max(high, direction_dot(&list[members[member]], area));
    }
    disputed += real_min(-low, high) > NEGLIGIBLE * (high - low);
  }
  return 1.0 + VISITS_PER_DISPUTE * (double)disputed / SAMPLED_FACES;
}

/* Puts a direction or its opposite, whichever is nearer, in the place of a member or after the
 * last. Returns by how much the square of the sum grows. */
static double
put_member(const struct direction *list, size_t direction, size_t place, struct cluster *cluster)
{
  const double before = inner_product(cluster->sum, cluster->sum);
  for (size_t axis = 0; place < cluster->count && axis < MAX_AXES; axis++)
    cluster->sum[axis] -= list[cluster->members[place]].cosine[axis];
  cluster->count = size_max(cluster->count, place + 1);
  cluster->members[place] =
      direction_dot(&list[direction], cluster->sum) < 0.0 ? list[direction].opposite : direction;
  add_into(cluster->sum, list[cluster->members[place]].cosine, MAX_AXES);
  return inner_product(cluster->sum, cluster->sum) - before;
}

/* How well a direction suits a cluster. An empty one wants it far from those before. */
static double
find_affinity(const struct clustering *all, size_t index, const struct direction *direction)
{
  if (all->clusters[index].count)
    return fabs(direction_dot(direction, all->clusters[index].sum));
  double nearest = 0.0;
  for (size_t i = 0; i < index; i++)
    nearest = real_max(nearest, fabs(direction_dot(direction, all->clusters[i].sum)));
  return -nearest;
}

/* The clusters take a direction each in turn, beginning with `first`. */
static void
deal_directions(struct clustering *all, size_t direction_count, size_t first)
{
  bool is_taken[MAX_DIRECTIONS] = {0};
  for (size_t turn = 0; turn < direction_count / 2; turn++) {
    size_t best = first;
    double most = -HUGE_VAL;
    for (size_t i = 0; turn && i < direction_count; i++) {
      const double affinity = find_affinity(all, turn % all->count, &all->list[i]);
      if (!is_taken[i] && affinity > most + NEGLIGIBLE) {
        most = affinity;
        best = i;
      }
    }
    is_taken[best] = is_taken[all->list[best].opposite] = true;
    put_member(all->list, best, turn / all->count, &all->clusters[turn % all->count]);
  }
}

/* Exchanges members wherever that makes two clusters tighter, and returns whether it did. */
static bool
exchange_members(const struct direction *list, struct cluster *a, struct cluster *b)
{
  bool has_changed = false;
  for (size_t i = 0; i < a->count; i++)
    for (size_t j = 0; j < b->count; j++) {
      struct cluster new_a = *a;
      struct cluster new_b = *b;
      if (put_member(list, b->members[j], i, &new_a) + put_member(list, a->members[i], j, &new_b) >
          NEGLIGIBLE) {
        *a = new_a;
        *b = new_b;
        has_changed = true;
      }
    }
  return has_changed;
}

static void
tighten(struct clustering *all)
{
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (size_t a = 0; a < all->count; a++)
      for (size_t b = 0; b < a; b++)
        has_changed |= exchange_members(all->list, &all->clusters[a], &all->clusters[b]);
  }
}

void
direction_sets_fit_to_faces(const struct directions *directions, const struct sweep_cells *cells,
                            struct direction_sets *sets)
{
  if (cells->dimensions < 3 || cells->count < MIN_CELLS || directions->count > MAX_DIRECTIONS)
    return;
  double least = 0.0;
  for (size_t i = 0; i < sets->count; i += 2)
    least +=
        estimate_visits(cells, directions->list, sets->list[i].directions, sets->list[i].count);
  const size_t fewest = divide_up(directions->count / 2, SET_CAPACITY);
  const size_t most = size_min(fewest + 1, sets->count / 2);
  for (size_t count = size_max(fewest, MAX_AXES); count <= most; count++)
    for (size_t start = 0; start < STARTS; start++) {
      struct clustering all = {directions->list, .count = count};
      deal_directions(&all, directions->count, directions->count / 2 * start / STARTS);
      tighten(&all);
      double visits = 0.0;
      for (const struct cluster *c = all.clusters; c < all.clusters + count; c++)
        visits += estimate_visits(cells, all.list, c->members, c->count);
      if (visits > least - NEGLIGIBLE)
        continue;
      least = visits;
      sets->count = 0;
      for (const struct cluster *c = all.clusters; c < all.clusters + count; c++)
        direction_sets_add_pair(directions, c->members, c->count, sets);
      sets->chain_count = sets->count;
    }
}
