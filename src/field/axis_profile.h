/* The greatest value that a quantity takes on each of many equal parts of an axis. */
#ifndef MOLRAD_FIELD_AXIS_PROFILE_H
#define MOLRAD_FIELD_AXIS_PROFILE_H

#include "base/constants.h"

enum { PROFILE_BINS = 2048 };

/* Its values start as 0. */
struct axis_profile {
  double low, length; /* m */
  /* A binary tree of maxima: node n has the children 2 n and 2 n + 1, and the bins come last. */
  double tree[2 * PROFILE_BINS];
};

static inline size_t
profile_bin(const struct axis_profile *profile, double coordinate)
{
  return (size_t)clamp((coordinate - profile->low) / profile->length * PROFILE_BINS, 0.0,
                       PROFILE_BINS - 1.0);
}

/* Raises it to at least the value, between two coordinates. */
void profile_raise(struct axis_profile *profile, double from, double to, double value);

double profile_max(const struct axis_profile *profile, double from, double to);

#endif
