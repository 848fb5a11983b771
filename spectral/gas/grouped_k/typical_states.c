/* One pass sorts the vertices into bins by temperature, strength and composition. The bins are then
 * clustered, half by their exchange with the walls and half by their amount of absorbers. */
#include "spectral/gas/grouped_k/typical_states.h"

#include "base/octaves.h"

enum {
  TEMPERATURE_BITS = 3,
  TEMPERATURE_BINS = 36, /* up to 5600 K */
  STRENGTH_BINS = 10,    /* each spans a factor of 4 */
  SHARE_BINS = 4,
  BIN_COUNT = TEMPERATURE_BINS * STRENGTH_BINS * SHARE_BINS * SHARE_BINS
};

enum { LLOYD_STEPS = 4 };

#define MIN_PEAK_SHARE 1e-3 /* of the exchange */

struct state_bin {
  double exchange, amount;
  double heaviest; /* the amount at `point` */
  size_t point, hottest;
};

struct histogram {
  struct state_bin *bins; /* those that are in use */
  size_t count;
  double exchange, amount;
};

static size_t
share_bin(double part, double whole)
{
  return (size_t)(part > 0.05 * whole) + (size_t)(part > 0.35 * whole) +
         (size_t)(part > 0.85 * whole);
}

static size_t
bin_of(const struct state *state, const struct absorptions *absorptions, size_t strongest)
{
  const size_t temperature = octave_interval(measured_temperature(state), TEMPERATURE_BITS).row -
                             octave_interval(MIN_MEASURED_TEMPERATURE, TEMPERATURE_BITS).row;
  const size_t strength =
      strongest - size_min(octave_interval(absorptions->total, 0).row / 2, strongest);
  const double *of = absorptions->of;
  const double soot = of[QUANTITY_SOOT - FIRST_SPECIES];
  const double continuous = soot + of[QUANTITY_ABSORPTION - FIRST_SPECIES];
  size_t bin = size_min(temperature, TEMPERATURE_BINS - 1);
  bin = bin * STRENGTH_BINS + size_min(strength, STRENGTH_BINS - 1);
  bin = bin * SHARE_BINS + share_bin(continuous, absorptions->total);
  return bin * SHARE_BINS + share_bin(of[QUANTITY_H2O - FIRST_SPECIES], absorptions->total);
}

static bool
is_hotter(const struct medium *medium, size_t point, size_t other)
{
  return medium_state(medium, point)->of[QUANTITY_TEMPERATURE] >
         (1.0 + 0.1 * TIE) * medium_state(medium, other)->of[QUANTITY_TEMPERATURE];
}

static bool
fill_histogram(struct arena *scratch, const struct space *space, const struct medium *medium,
               double wall_power, struct histogram *histogram, molrad_error *error)
{
  struct state_bin *bins = arena_alloc(scratch, BIN_COUNT, sizeof *bins, error);
  if (!bins)
    return false;
  struct state richest = medium->max;
  richest.of[QUANTITY_TEMPERATURE] = medium->min.of[QUANTITY_TEMPERATURE];
  const size_t strongest = octave_interval(state_absorptions(&richest).total, 0).row / 2;
  for (size_t point = 0; point < space->point_count; point++) {
    const struct state *state = medium_state(medium, point);
    const struct absorptions absorptions = state_absorptions(state);
    const double amount = absorptions.total * space->volume[point];
    struct state_bin *bin = &bins[bin_of(state, &absorptions, strongest)];
    if (amount > 0.0 && (bin->amount == 0.0 || is_hotter(medium, point, bin->hottest)))
      bin->hottest = point;
    bin->amount += amount;
    bin->exchange += amount * driving_power(state, wall_power);
    if (amount > (1.0 + TIE) * bin->heaviest) {
      bin->heaviest = amount;
      bin->point = point;
    }
  }
  *histogram = (struct histogram){.bins = bins};
  for (size_t i = 0; i < BIN_COUNT; i++)
    if (isnormal(bins[i].amount)) {
      histogram->exchange += bins[i].exchange;
      histogram->amount += bins[i].amount;
      bins[histogram->count++] = bins[i];
    }
  return true;
}

/* The bin with the hottest point, of those that have a part in the exchange. */
static size_t
find_peak(const struct histogram *histogram, const struct medium *medium)
{
  size_t peak = SIZE_MAX;
  for (size_t i = 0; i < histogram->count; i++)
    if (histogram->bins[i].exchange > MIN_PEAK_SHARE * histogram->exchange &&
        (peak == SIZE_MAX ||
         is_hotter(medium, histogram->bins[i].hottest, histogram->bins[peak].hottest)))
      peak = i;
  return peak;
}

/* A cluster is represented by the bin nearest to its centre. The cluster with the flame's peak is
 * represented by the peak, as div q is most often wanted there. */
static void
describe_clusters(const struct histogram *histogram, const struct clusters *clusters,
                  const struct medium *medium, struct typical_states *states)
{
  const size_t peak = find_peak(histogram, medium);
  for (size_t c = 0; c < clusters->count; c++) {
    struct typical_state typical = {0};
    double nearest = HUGE_VAL;
    for (size_t i = 0; i < histogram->count; i++) {
      if (clusters->of_point[i] != c)
        continue;
      const struct state_bin *bin = &histogram->bins[i];
      const double distance =
          features_square_distance(&clusters->points[i], &clusters->list[c].centre);
      typical.exchange_share += bin->exchange / histogram->exchange;
      typical.amount_share += bin->amount / histogram->amount;
      typical.point = distance < nearest ? bin->point : typical.point;
      nearest = real_min(nearest, distance);
    }
    if (peak != SIZE_MAX && clusters->of_point[peak] == c &&
        is_hotter(medium, histogram->bins[peak].hottest, typical.point))
      typical.point = histogram->bins[peak].hottest;
    typical.state = *medium_state(medium, typical.point);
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
  if (!fill_histogram(scratch, space, medium, wall_power, &histogram, error))
    return false;
  if (!histogram.count)
    return true;
  struct features *points = arena_alloc(scratch, histogram.count, sizeof *points, error);
  double *weights = arena_alloc(scratch, histogram.count, sizeof *weights, error);
  if (!points || !weights)
    return false;
  for (size_t i = 0; i < histogram.count; i++) {
    const struct state_bin *bin = &histogram.bins[i];
    points[i] = state_features(medium_state(medium, bin->point));
    weights[i] = bin->exchange / histogram.exchange + bin->amount / histogram.amount + 1e-100;
  }
  struct clusters clusters = {points, weights, .point_count = histogram.count};
  if (!clusters_create(scratch, MAX_TYPICAL_STATES, &clusters, error))
    return false;
  clusters_split(&clusters, MAX_TYPICAL_STATES);
  for (size_t i = 0; i < LLOYD_STEPS; i++)
    clusters_lloyd_step(&clusters);
  describe_clusters(&histogram, &clusters, medium, states);
  return true;
}
