/* Disjoint sets, as a forest in which each root is its own parent. */
#ifndef MOLRAD_BASE_UNION_FIND_H
#define MOLRAD_BASE_UNION_FIND_H

#include <stdint.h>

/* Halves the path on the way. */
static inline uint32_t
find_root(uint32_t *parents, uint32_t item)
{
  while (parents[item] != item)
    item = parents[item] = parents[parents[item]];
  return item;
}

#endif
