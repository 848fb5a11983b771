#include "spectral/gas/grouped_k/k_means.h"

#include "base/constants.h"
#include "base/pair.h"

enum { POWER_ITERATIONS = 12 };

/* Another centre, and the square of half its distance. */
struct other_centre {
  double halfway;
  uint32_t index;
};

static inline double
square_distance(const struct features *a, const struct features *b)
{
  pair sum = {0.0, 0.0};
  for (size_t k = 0; k < FEATURE_COUNT; k += 2) {
    const pair gap = pair_load(a->of + k) - pair_load(b->of + k);
    sum += gap * gap;
  }
  return pair_sum(sum);
}

double
features_square_distance(const struct features *a, const struct features *b)
{
  return square_distance(a, b);
}

static inline void
add_multiple(struct features *sum, double factor, const struct features *term)
{
  for (size_t k = 0; k < FEATURE_COUNT; k += 2)
    pair_store(sum->of + k, pair_load(sum->of + k) + factor * pair_load(term->of + k));
}

static inline double
dot(const struct features *a, const struct features *b)
{
  pair sum = {0.0, 0.0};
  for (size_t k = 0; k < FEATURE_COUNT; k += 2)
    sum += pair_load(a->of + k) * pair_load(b->of + k);
  return pair_sum(sum);
}

/* Finds the centres and variances of the clusters that hold the first `count` members. Those
 * clusters must be zeroed. */
static void
find_centres(struct clusters *clusters, size_t count)
{
  const uint32_t *end = clusters->members + count;
  for (const uint32_t *p = clusters->members; p < end; p++)
    clusters->list[clusters->of_point[*p]].weight += clusters->weights[*p];
  for (const uint32_t *p = clusters->members; p < end; p++) {
    struct cluster *cluster = &clusters->list[clusters->of_point[*p]];
    add_multiple(&cluster->centre, clusters->weights[*p] / cluster->weight, &clusters->points[*p]);
  }
  for (const uint32_t *p = clusters->members; p < end; p++) {
    struct cluster *cluster = &clusters->list[clusters->of_point[*p]];
    cluster->variance +=
        clusters->weights[*p] * square_distance(&clusters->points[*p], &cluster->centre);
  }
}

bool
clusters_create(struct arena *arena, size_t capacity, struct clusters *clusters,
                molrad_error *error)
{
  const size_t rows = size_min(capacity, MAX_LLOYD_CLUSTERS);
  clusters->count = 1;
  if (!(clusters->of_point = arena_alloc(arena, clusters->point_count, sizeof(uint32_t), error)) ||
      !(clusters->members = arena_alloc(arena, clusters->point_count, sizeof(uint32_t), error)) ||
      !(clusters->list = arena_alloc(arena, capacity, sizeof *clusters->list, error)) ||
      !(clusters->others = arena_alloc(arena, rows * rows, sizeof(struct other_centre), error)))
    return false;
  for (size_t p = 0; p < clusters->point_count; p++)
    clusters->members[p] = (uint32_t)p;
  find_centres(clusters, clusters->point_count);
  return true;
}

/* The eigenvector of the members' covariance with the largest eigenvalue, by power iteration. */
static struct features
principal_axis(const struct clusters *clusters, const struct cluster *cluster, size_t count)
{
  struct features covariance[FEATURE_COUNT] = {0};
  for (const uint32_t *p = clusters->members; p < clusters->members + count; p++) {
    struct features offset = clusters->points[*p];
    add_multiple(&offset, -1.0, &cluster->centre);
    const double weight = clusters->weights[*p] / cluster->variance;
    for (size_t k = 0; k < FEATURE_COUNT; k++)
      add_multiple(&covariance[k], weight * offset.of[k], &offset);
  }
  size_t widest = 0;
  for (size_t k = 1; k < FEATURE_COUNT; k++)
    widest = covariance[k].of[k] > covariance[widest].of[widest] ? k : widest;
  /* The trace is 1, so the vector neither overflows nor vanishes. */
  struct features axis = covariance[widest];
  for (size_t i = 0; i < POWER_ITERATIONS; i++) {
    const struct features last = axis;
    for (size_t k = 0; k < FEATURE_COUNT; k++)
      axis.of[k] = dot(&covariance[k], &last);
  }
  return axis;
}

static void
split(struct clusters *clusters, size_t index)
{
  struct cluster *cluster = &clusters->list[index];
  size_t count = 0;
  for (size_t p = 0; p < clusters->point_count; p++) {
    clusters->members[count] = (uint32_t)p;
    count += clusters->of_point[p] == index;
  }
  const struct features axis = principal_axis(clusters, cluster, count);
  const double middle = dot(&axis, &cluster->centre);
  size_t beyond = 0;
  for (const uint32_t *p = clusters->members; p < clusters->members + count; p++)
    if (dot(&axis, &clusters->points[*p]) > middle) {
      clusters->of_point[*p] = (uint32_t)clusters->count;
      beyond++;
    }
  if (beyond == 0 || beyond == count) { /* the variance was only rounding */
    for (size_t i = 0; i < count; i++)
      clusters->of_point[clusters->members[i]] = (uint32_t)index;
    cluster->variance = 0.0;
    return;
  }
  *cluster = clusters->list[clusters->count++] = (struct cluster){0};
  find_centres(clusters, count);
}

void
clusters_split(struct clusters *clusters, size_t count)
{
  while (clusters->count < count) {
    size_t widest = 0;
    for (size_t i = 1; i < clusters->count; i++)
      widest = clusters->list[i].variance > clusters->list[widest].variance ? i : widest;
    if (!isnormal(clusters->list[widest].variance))
      return;
    split(clusters, widest);
  }
}

/* Lists the other centres for one, nearest first. */
static void
sort_other_centres(const struct clusters *clusters, size_t own, struct other_centre *others)
{
  size_t count = 0;
  for (uint32_t j = 0; j < clusters->count; j++) {
    if (j == own || clusters->list[j].weight == 0.0)
      continue;
    const double halfway =
        0.25 * square_distance(&clusters->list[own].centre, &clusters->list[j].centre);
    size_t place = count++;
    for (; place > 0 && others[place - 1].halfway > halfway; place--)
      others[place] = others[place - 1];
    others[place] = (struct other_centre){halfway, j};
  }
  others[count].halfway = HUGE_VAL;
}

/* Moves a point to the nearest centre, and returns the squared distance. The triangle inequality
 * rules out centres far from the point's own (Elkan 2003). */
static double
join_nearest(struct clusters *clusters, size_t p)
{
  const struct features *point = &clusters->points[p];
  uint32_t joined = clusters->of_point[p];
  const double own = square_distance(point, &clusters->list[joined].centre);
  double nearest = own;
  for (const struct other_centre *other_centre = clusters->others + joined * clusters->count;
       other_centre->halfway < own; other_centre++) {
    const double distance = square_distance(point, &clusters->list[other_centre->index].centre);
    joined = distance < nearest ? other_centre->index : joined;
    nearest = real_min(nearest, distance);
  }
  clusters->of_point[p] = joined;
  return nearest;
}

void
clusters_lloyd_step(struct clusters *clusters)
{
  const size_t count = clusters->count;
  if (count > MAX_LLOYD_CLUSTERS)
    return;
  for (size_t i = 0; i < count; i++)
    sort_other_centres(clusters, i, clusters->others + i * count);
  struct cluster sums[MAX_LLOYD_CLUSTERS]; /* with the variance about the old centre */
  memset(sums, 0, count * sizeof *sums);
  for (size_t p = 0; p < clusters->point_count; p++) {
    const double distance = join_nearest(clusters, p);
    struct cluster *sum = &sums[clusters->of_point[p]];
    sum->weight += clusters->weights[p];
    sum->variance += clusters->weights[p] * distance;
    add_multiple(&sum->centre, clusters->weights[p], &clusters->points[p]);
  }
  for (size_t i = 0; i < count; i++) {
    struct cluster moved = {.weight = sums[i].weight};
    if (moved.weight > 0.0) {
      add_multiple(&moved.centre, 1.0 / moved.weight, &sums[i].centre);
      const double shift = square_distance(&moved.centre, &clusters->list[i].centre);
      moved.variance = real_max(sums[i].variance - moved.weight * shift, 0.0);
    }
    clusters->list[i] = moved;
  }
}
