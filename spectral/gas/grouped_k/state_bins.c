#include "spectral/gas/grouped_k/state_bins.h"

#include "base/octaves.h"

enum {
  TEMPERATURE_BITS = 3,
  TEMPERATURE_BINS = 36, /* up to 5600 K */
  STRENGTH_BINS = 10,    /* each spans a factor of 4 */
  SHARE_BINS = 4,
  BIN_COUNT = TEMPERATURE_BINS * STRENGTH_BINS * SHARE_BINS * SHARE_BINS
};

/* Each bin has a point that stands for it by each of these. */
enum { BY_AMOUNT, BY_TEMPERATURE, CRITERIA };

struct binning {
  const struct space *space;
  const struct medium *medium;
  struct ranks *ranks;
  size_t strongest;
  double sums[BIN_COUNT][2]; /* the exchange and the amount */
  double peaks[BIN_COUNT][CRITERIA];
  double places[BIN_COUNT][CRITERIA]; /* in the order of place_of, of the points that are chosen */
  double first_places[BIN_COUNT][CRITERIA]; /* over all ranks */
  size_t points[BIN_COUNT][CRITERIA];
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
  const double continuous =
      soot + of[QUANTITY_ABSORPTION - FIRST_SPECIES] + ROUGH_ABSORBED_SHARE * particle_total(state);
  size_t bin = size_min(temperature, TEMPERATURE_BINS - 1);
  bin = bin * STRENGTH_BINS + size_min(strength, STRENGTH_BINS - 1);
  bin = bin * SHARE_BINS + share_bin(continuous, absorptions->total);
  return bin * SHARE_BINS + share_bin(of[QUANTITY_H2O - FIRST_SPECIES], absorptions->total);
}

/* Returns the point's bin. */
static size_t
measure(const struct binning *binning, size_t point, double values[CRITERIA])
{
  const struct state *state = medium_state(binning->medium, point);
  const struct absorptions absorptions = state_absorptions(state);
  values[BY_AMOUNT] = absorptions.total * binning->space->volume[point];
  values[BY_TEMPERATURE] = radiating_temperature(state);
  return bin_of(state, &absorptions, binning->strongest);
}

static void
sum_bins(struct binning *binning, double wall_power)
{
  for (size_t point = 0; point < binning->space->point_count; point++) {
    double values[CRITERIA];
    const size_t bin = measure(binning, point, values);
    binning->sums[bin][0] +=
        values[BY_AMOUNT] * driving_power(medium_state(binning->medium, point), wall_power);
    binning->sums[bin][1] += values[BY_AMOUNT];
    for (size_t k = 0; values[BY_AMOUNT] > 0.0 && k < CRITERIA; k++)
      binning->peaks[bin][k] = real_max(binning->peaks[bin][k], values[k]);
  }
  ranks_reduce(binning->ranks, COMBINE_SUM, *binning->sums, 2 * (size_t)BIN_COUNT);
  ranks_reduce(binning->ranks, COMBINE_MAX, *binning->peaks, (size_t)CRITERIA * BIN_COUNT);
}

/* Orders points as a grid numbers them: by the last coordinate first. */
static double
place_of(const struct space *space, size_t point)
{
  const struct geometry *geometry = space->geometry;
  double position[MAX_AXES];
  double place = 0.0;
  space_point(space, point, position);
  for (size_t axis = 0; axis < size_min(geometry->shape->axes, MAX_AXES); axis++)
    place = 1e-3 * place +
            (position[axis] - geometry->low[axis]) / (geometry->high[axis] - geometry->low[axis]);
  return place;
}

/* Of the points that about tie for a peak, the first in space is chosen. */
static void
choose_points(struct binning *binning)
{
  static const double margins[CRITERIA] = {1.0 + TIE, 1.0 + 0.1 * TIE};
  for (size_t i = 0; i < (size_t)CRITERIA * BIN_COUNT; i++)
    binning->places[i / CRITERIA][i % CRITERIA] = HUGE_VAL;
  for (size_t point = 0; point < binning->space->point_count; point++) {
    double values[CRITERIA];
    const size_t bin = measure(binning, point, values);
    for (size_t k = 0; values[BY_AMOUNT] > 0.0 && k < CRITERIA; k++) {
      const double place = margins[k] * values[k] >= binning->peaks[bin][k]
                               ? place_of(binning->space, point)
                               : HUGE_VAL;
      binning->points[bin][k] = place < binning->places[bin][k] ? point : binning->points[bin][k];
      binning->places[bin][k] = real_min(binning->places[bin][k], place);
    }
  }
  memcpy(binning->first_places, binning->places, sizeof binning->places);
  ranks_reduce(binning->ranks, COMBINE_MIN, *binning->first_places, (size_t)CRITERIA * BIN_COUNT);
}

/* All values are -∞ on a rank that does not have the point. */
static struct located_state
locate(const struct binning *binning, size_t bin, size_t criterion)
{
  const size_t point = binning->points[bin][criterion];
  struct located_state found = {.state = *medium_state(binning->medium, point)};
  space_point(binning->space, point, found.position);
  if (binning->places[bin][criterion] == binning->first_places[bin][criterion])
    return found;
  for (size_t q = 0; q < QUANTITY_COUNT; q++)
    found.state.of[q] = found.position[q % MAX_AXES] = -HUGE_VAL;
  return found;
}

bool
histogram_fill(struct arena *scratch, const struct space *space, const struct medium *medium,
               double wall_power, struct histogram *histogram, molrad_error *error)
{
  struct binning *binning = arena_alloc(scratch, 1, sizeof *binning, error);
  *histogram =
      (struct histogram){.bins = arena_alloc(scratch, BIN_COUNT, sizeof(struct state_bin), error)};
  if (!binning || !histogram->bins)
    return false;
  struct state richest = medium->max;
  richest.of[QUANTITY_TEMPERATURE] = medium->min.of[QUANTITY_TEMPERATURE];
  binning->space = space;
  binning->medium = medium;
  binning->ranks = geometry_ranks(space->geometry);
  binning->strongest = octave_interval(state_absorptions(&richest).total, 0).row / 2;
  sum_bins(binning, wall_power);
  choose_points(binning);
  for (size_t bin = 0; bin < BIN_COUNT; bin++) {
    const double *sums = binning->sums[bin];
    if (!isnormal(sums[1]))
      continue;
    histogram->exchange += sums[0];
    histogram->amount += sums[1];
    histogram->bins[histogram->count++] = (struct state_bin){
        sums[0], sums[1], locate(binning, bin, BY_AMOUNT), locate(binning, bin, BY_TEMPERATURE)};
  }
  return ranks_combine(binning->ranks, COMBINE_MAX, (double *)histogram->bins,
                       histogram->count * sizeof(struct state_bin) / sizeof(double), error);
}
