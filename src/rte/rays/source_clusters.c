/* If points are drawn evenly from a cluster's box of measure M, the estimate of its power has the
 * root mean square √(M Σ P²/m), over pieces of power P and measure m. That is the cluster's cost.
 * It falls to Σ P as the box gets tight and even. The most wasteful cluster is split, by place or
 * by brightness. */
#include "rte/rays/source_clusters.h"

#define SIZE_COST 0.5 /* for a cluster as wide as the enclosure: its parts differ in distance */
#define TOLERATED_WASTE 0.2 /* of the whole power */

enum { BINS = 8, FEATURES = MAX_AXES + 1, MAX_COUNT = 32 };

struct cluster_sums {
  struct box box;
  double power, squares;
};

struct cluster {
  struct source *pieces;
  size_t count;
  struct cluster_sums sums;
  double waste;
};

static double
measure_of(const struct geometry *geometry, enum source_kind kind, const struct box *box)
{
  return real_max((kind == SOURCE_GAS ? box_volume : box_area)(geometry->shape, box), 1e-100);
}

static void
merge(struct cluster_sums *sums, const struct cluster_sums *other)
{
  if (!(other->power > 0.0))
    return;
  box_include(&sums->box, other->box.low);
  box_include(&sums->box, other->box.high);
  sums->power += other->power;
  sums->squares += other->squares;
}

static struct cluster_sums
sums_of(const struct geometry *geometry, const struct source *piece)
{
  return (struct cluster_sums){piece->box, piece->power,
                               piece->power * piece->power /
                                   measure_of(geometry, piece->kind, &piece->box)};
}

static double
cost_of(const struct geometry *geometry, enum source_kind kind, const struct cluster_sums *sums)
{
  double widest = 0.0;
  for (size_t axis = 0; axis < MAX_AXES; axis++)
    widest = real_max(widest, sums->box.high[axis] - sums->box.low[axis]);
  return real_max(sqrt(measure_of(geometry, kind, &sums->box) * sums->squares), sums->power) *
         (1.0 + SIZE_COST * widest / geometry_length(geometry));
}

static struct cluster
cluster_of(const struct geometry *geometry, struct source *pieces, size_t count)
{
  struct cluster cluster = {pieces, count, .sums.box = EMPTY_BOX};
  for (size_t i = 0; i < count; i++) {
    const struct cluster_sums own = sums_of(geometry, &pieces[i]);
    merge(&cluster.sums, &own);
  }
  if (cluster.sums.power > 0.0)
    cluster.waste = cost_of(geometry, pieces->kind, &cluster.sums) - cluster.sums.power;
  return cluster;
}

/* By its centre along an axis, or by its brightness in steps of a factor of 4. */
static size_t
bin_of(const struct cluster *cluster, const struct cluster_sums *piece, size_t feature)
{
  const struct cluster_sums *whole = &cluster->sums;
  if (feature == MAX_AXES) {
    const double ratio = piece->squares / piece->power * whole->power / whole->squares;
    return ratio > 0.0 ? (size_t)clamp(0.5 * ilogb(ratio) + BINS - 2, 0.0, BINS - 1) : 0;
  }
  const double width = whole->box.high[feature] - whole->box.low[feature];
  const double centre = 0.5 * (piece->box.low[feature] + piece->box.high[feature]);
  return width > 0.0
             ? (size_t)clamp(BINS * (centre - whole->box.low[feature]) / width, 0.0, BINS - 1)
             : 0;
}

struct cut {
  size_t feature, bin; /* the first bin of the second part; 0 if there is no cut */
};

static struct cut
find_cut(const struct geometry *geometry, const struct cluster *cluster)
{
  struct cluster_sums bins[FEATURES][BINS];
  for (size_t i = 0; i < (size_t)FEATURES * BINS; i++)
    bins[i / BINS][i % BINS] = (struct cluster_sums){.box = EMPTY_BOX};
  for (size_t i = 0; i < cluster->count; i++) {
    const struct cluster_sums own = sums_of(geometry, &cluster->pieces[i]);
    for (size_t feature = 0; feature < FEATURES; feature++)
      merge(&bins[feature][bin_of(cluster, &own, feature)], &own);
  }
  struct cut best = {0, 0};
  double least = HUGE_VAL;
  for (size_t i = 0; i < (size_t)FEATURES * BINS; i++) {
    const struct cut cut = {i / BINS, i % BINS};
    struct cluster_sums parts[2] = {{.box = EMPTY_BOX}, {.box = EMPTY_BOX}};
    for (size_t bin = 0; bin < BINS; bin++)
      merge(&parts[bin >= cut.bin], &bins[cut.feature][bin]);
    if (parts[0].power == 0.0 || parts[1].power == 0.0)
      continue;
    const double cost = cost_of(geometry, cluster->pieces->kind, &parts[0]) +
                        cost_of(geometry, cluster->pieces->kind, &parts[1]);
    best = cost < least ? cut : best;
    least = real_min(cost, least);
  }
  return best;
}

/* False if it cannot be split. */
static bool
split(const struct geometry *geometry, struct cluster *cluster, struct cluster *second)
{
  const struct cut cut = find_cut(geometry, cluster);
  if (!cut.bin) {
    cluster->waste = 0.0;
    return false;
  }
  struct source *pieces = cluster->pieces;
  size_t first = 0;
  for (size_t i = 0; i < cluster->count; i++) {
    const struct source piece = pieces[i];
    const struct cluster_sums own = sums_of(geometry, &piece);
    if (bin_of(cluster, &own, cut.feature) >= cut.bin)
      continue;
    pieces[i] = pieces[first];
    pieces[first++] = piece;
  }
  *second = cluster_of(geometry, pieces + first, cluster->count - first);
  *cluster = cluster_of(geometry, pieces, first);
  return true;
}

bool
cluster_sources(struct arena *arena, const struct geometry *geometry,
                const struct source_list *pieces, size_t max_count, struct source_list *clusters,
                molrad_error *error)
{
  struct cluster list[MAX_COUNT];
  size_t count = 0;
  for (size_t first = 0, end = 0; first < pieces->count; first = end) {
    while (end < pieces->count && pieces->items[end].kind == pieces->items[first].kind)
      end++;
    list[count] = cluster_of(geometry, pieces->items + first, end - first);
    count += list[count].sums.power > 0.0;
  }
  while (count && count < size_min(max_count, MAX_COUNT)) {
    struct cluster *worst = list;
    double surplus = 0.0;
    for (struct cluster *c = list; c < list + count; c++) {
      worst = c->waste > worst->waste ? c : worst;
      surplus += c->waste - TOLERATED_WASTE * c->sums.power;
    }
    if (!(surplus > 0.0))
      break;
    count += split(geometry, worst, &list[count]);
  }
  for (const struct cluster *c = list; c < list + count; c++)
    if (!source_list_add(arena, clusters,
                         (struct source){c->pieces->kind, c->sums.box, c->sums.power}, error))
      return false;
  return true;
}
