/* The bins of the gas's states are clustered, half by their exchange with the walls and half by
 * their amount of absorbers. */
#include "spectral/gas/grouped_k/typical_states.h"

enum { LLOYD_STEPS = 4 };

#define MIN_PEAK_SHARE 1e-3 /* of the exchange */

static bool
is_hotter(const struct located_state *point, const struct located_state *other)
{
  return point->state.of[QUANTITY_TEMPERATURE] >
         (1.0 + 0.1 * TIE) * other->state.of[QUANTITY_TEMPERATURE];
}

/* The bin with the hottest point, of those that have a part in the exchange. */
static size_t
find_peak(const struct histogram *histogram)
{
  size_t peak = SIZE_MAX;
  for (size_t i = 0; i < histogram->count; i++)
    if (histogram->bins[i].exchange > MIN_PEAK_SHARE * histogram->exchange &&
        (peak == SIZE_MAX ||
         is_hotter(&histogram->bins[i].hottest, &histogram->bins[peak].hottest)))
      peak = i;
  return peak;
}

/* A cluster is represented by the bin nearest to its centre. The cluster with the flame's peak is
 * represented by the peak, as div q is most often wanted there. */
static void
describe_clusters(const struct histogram *histogram, const struct clusters *clusters,
                  struct typical_states *states)
{
  const size_t peak = find_peak(histogram);
  for (size_t c = 0; c < clusters->count; c++) {
    struct typical_state typical = {0};
    const struct located_state *point = &histogram->bins->heaviest;
    double nearest = HUGE_VAL;
    for (size_t i = 0; i < histogram->count; i++) {
      if (clusters->of_point[i] != c)
        continue;
      const struct state_bin *bin = &histogram->bins[i];
      const double distance =
          features_square_distance(&clusters->points[i], &clusters->list[c].centre);
      typical.exchange_share += bin->exchange / histogram->exchange;
      typical.amount_share += bin->amount / histogram->amount;
      point = distance < nearest ? &bin->heaviest : point;
      nearest = real_min(nearest, distance);
    }
    if (peak != SIZE_MAX && clusters->of_point[peak] == c &&
        is_hotter(&histogram->bins[peak].hottest, point))
      point = &histogram->bins[peak].hottest;
    typical.state = point->state;
    memcpy(typical.position, point->position, sizeof typical.position);
    if (typical.amount_share > 0.0)
      states->list[states->count++] = typical;
  }
}

bool
typical_states_find(struct arena *scratch, const struct space *space, const struct medium *medium,
                    double wall_power, struct typical_states *states, molrad_error *error)
{
  struct histogram histogram;
  states->count = 0;
  if (!histogram_fill(scratch, space, medium, wall_power, &histogram, error))
    return false;
  if (!histogram.count)
    return true;
  struct features *points = arena_alloc(scratch, histogram.count, sizeof *points, error);
  double *weights = arena_alloc(scratch, histogram.count, sizeof *weights, error);
  if (!points || !weights)
    return false;
  for (size_t i = 0; i < histogram.count; i++) {
    const struct state_bin *bin = &histogram.bins[i];
    points[i] = state_features(&bin->heaviest.state);
    weights[i] = bin->exchange / histogram.exchange + bin->amount / histogram.amount + 1e-100;
  }
  struct clusters clusters = {points, weights, .point_count = histogram.count};
  if (!clusters_create(scratch, MAX_TYPICAL_STATES, &clusters, error))
    return false;
  clusters_split(&clusters, MAX_TYPICAL_STATES);
  for (size_t i = 0; i < LLOYD_STEPS; i++)
    clusters_lloyd_step(&clusters);
  describe_clusters(&histogram, &clusters, states);
  return true;
}
