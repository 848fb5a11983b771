/* Weighted k-means clustering. Clusters come from splitting along principal axes, so nothing is
 * random, and more can be added at any time. */
#ifndef MOLRAD_SPECTRAL_GAS_GROUPED_K_K_MEANS_H
#define MOLRAD_SPECTRAL_GAS_GROUPED_K_K_MEANS_H

#include <stdint.h>

#include "base/arena.h"

enum { FEATURE_COUNT = 16, MAX_LLOYD_CLUSTERS = 128 };

struct features {
  double of[FEATURE_COUNT]; /* unused ones are 0 */
};

struct cluster {
  struct features centre;
  double weight, variance; /* summed over its points; the variance is weighted */
};

struct clusters {
  const struct features *points;
  const double *weights; /* positive */
  size_t point_count;
  uint32_t *of_point;
  struct cluster *list;
  size_t count;
  uint32_t *members; /* work space */
  struct other_centre *others;
};

/* Starts with one cluster. The points, their weights and their count must be set. */
bool clusters_create(struct arena *arena, size_t capacity, struct clusters *clusters,
                     molrad_error *error);

/* Splits the cluster of largest variance until there are `count`, or no variance is left. */
void clusters_split(struct clusters *clusters, size_t count);

/* One k-means step of Lloyd (1982); skipped for more than MAX_LLOYD_CLUSTERS. */
void clusters_lloyd_step(struct clusters *clusters);

double features_square_distance(const struct features *a, const struct features *b);

#endif
