#include "io/report/curve.h"

size_t
bin_of(struct range range, size_t count, double x)
{
  return (size_t)clamp((x - range.low) / (range.high - range.low) * (double)count, 0.0,
                       (double)(count - 1));
}

void
bins_start(struct bins *bins, struct range range)
{
  *bins = (struct bins){.range = range};
  for (size_t bin = 0; bin < CURVE_BINS; bin++) {
    bins->lowest[bin].y = HUGE_VAL;
    bins->highest[bin].y = -HUGE_VAL;
  }
}

void
bins_add(struct bins *bins, struct point point)
{
  if (!is_drawable(point.x) || !is_drawable(point.y))
    return;
  const size_t bin = bin_of(bins->range, CURVE_BINS, point.x);
  if (point.y < bins->lowest[bin].y)
    bins->lowest[bin] = point;
  if (point.y >= bins->highest[bin].y)
    bins->highest[bin] = point;
}

void
bins_add_means(struct bins *bins, const struct weighted_point *sums, size_t count)
{
  for (const struct weighted_point *sum = sums; sum < sums + count; sum++)
    if (sum->weight > 0.0)
      bins_add(bins, (struct point){sum->x / sum->weight, sum->y / sum->weight});
}

void
bins_add_gap(struct bins *bins, double x)
{
  if (x < bins->range.high)
    bins->follows_gap[bin_of(bins->range, CURVE_BINS, x)] = true;
}

void
bins_finish(const struct bins *bins, struct curve *curve)
{
  *curve = (struct curve){0};
  bool gap = false;
  for (size_t bin = 0; bin < CURVE_BINS; bin++) {
    const struct point low = bins->lowest[bin];
    const struct point high = bins->highest[bin];
    gap |= bins->follows_gap[bin];
    if (low.y > high.y)
      continue;
    curve->follows_gap[curve->count] = gap && curve->count;
    gap = false;
    curve->points[curve->count++] = low.x < high.x ? low : high;
    if (low.x != high.x)
      curve->points[curve->count++] = low.x < high.x ? high : low;
  }
}
