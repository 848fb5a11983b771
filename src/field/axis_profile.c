#include "field/axis_profile.h"

/* The nodes from `first` up to `end`, without a bin that an interval only touches. */
struct node_range {
  size_t first, end;
};

static struct node_range
bins_between(const struct axis_profile *profile, double from, double to)
{
  const double inset = 1e-4 * (to - from);
  return (struct node_range){PROFILE_BINS + profile_bin(profile, from + inset),
                             PROFILE_BINS + profile_bin(profile, to - inset) + 1};
}

void
profile_raise(struct axis_profile *profile, double from, double to, double value)
{
  for (struct node_range nodes = bins_between(profile, from, to); nodes.first > 0;
       nodes = (struct node_range){nodes.first / 2, (nodes.end + 1) / 2})
    for (size_t node = nodes.first; node < nodes.end; node++)
      profile->tree[node] = real_max(profile->tree[node], value);
}

double
profile_max(const struct axis_profile *profile, double from, double to)
{
  double max = 0.0;
  for (struct node_range nodes = bins_between(profile, from, to); nodes.first < nodes.end;
       nodes = (struct node_range){(nodes.first + 1) / 2, nodes.end / 2})
    max = real_max(max, real_max(profile->tree[nodes.first], profile->tree[nodes.end - 1]));
  return max;
}
