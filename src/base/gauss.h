/* Gauss-Legendre rules. */
#ifndef MOLRAD_BASE_GAUSS_H
#define MOLRAD_BASE_GAUSS_H

#include <stddef.h>

struct gauss_point {
  double x, weight;
};

/* Point `index` of the rule with `count` points on (-1, 1), in rising order. */
struct gauss_point gauss_point(size_t index, size_t count);

#endif
