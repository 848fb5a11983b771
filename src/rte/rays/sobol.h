/* Randomised quasi-Monte Carlo: the points of Sobol's sequence under a nested uniform scramble
 * (Owen's), which is made by hashing. Each point is uniform, and its coordinates are independent.
 * The points of one scramble fill space evenly. */
#ifndef MOLRAD_RTE_RAYS_SOBOL_H
#define MOLRAD_RTE_RAYS_SOBOL_H

#include <stddef.h>

#include "rte/rays/random.h"

enum { SOBOL_DIMENSIONS = 7, SOBOL_BITS = 32 };

/* The direction numbers, with their bits reversed. */
struct sobol_table {
  uint32_t of[SOBOL_BITS][SOBOL_DIMENSIONS];
};

struct sobol_point {
  struct random scramble;
  uint32_t index;
};

void sobol_table_fill(struct sobol_table *table);

/* The point's leading coordinates, between 0 and 1. */
void sobol_leading(const struct sobol_table *table, struct sobol_point point,
                   double draws[SOBOL_DIMENSIONS]);

/* Any number of further ones, singly or in pairs. They are evenly spread among the points that ask
 * with the same key, and independent between keys. */
double sobol_single(struct sobol_point point, uint64_t key);
void sobol_pair(struct sobol_point point, uint64_t key, double draws[2]);

#endif
