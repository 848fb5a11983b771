/* A hash table of faces or cells, each known by its vertices in any order. */
#ifndef MOLRAD_MESH_VERTEX_SETS_H
#define MOLRAD_MESH_VERTEX_SETS_H

#include <stdint.h>

#include "base/arena.h"

#define NO_ENTRY UINT32_MAX

/* The output function of SplitMix64 (Steele, Lea and Flood 2014). Sums of it tell sets apart. */
static inline uint64_t
scramble(uint64_t value)
{
  value += 0x9E3779B97F4A7C15U;
  value = (value ^ value >> 30U) * 0xBF58476D1CE4E5B9U;
  value = (value ^ value >> 27U) * 0x94D049BB133111EBU;
  return value ^ value >> 31U;
}

/* A hash of 128 bits stands for a set of any size. */
struct set_key {
  uint64_t first, second;
};

/* Entries are numbered as they are added. */
struct vertex_sets {
  size_t count, mask;
  struct set_key *keys;
  uint32_t *slots; /* an entry, counted from 1 */
};

bool vertex_sets_create(struct arena *arena, size_t capacity, struct vertex_sets *sets,
                        molrad_error *error);

/* A vertex that is repeated counts once. */
uint32_t vertex_sets_find(const struct vertex_sets *sets, const uint32_t *vertices, size_t count);

/* Adds a cell to a face's vertices, to tell apart the two faces of a baffle, and returns the new
 * count. No vertex has so high a number. */
static inline size_t
mark_with_cell(uint32_t *vertices, size_t count, uint32_t cell)
{
  vertices[count] = UINT32_MAX - 1 - cell;
  return count + 1;
}

/* Returns its entry, which is new unless the set was there. */
uint32_t vertex_sets_add(struct vertex_sets *sets, const uint32_t *vertices, size_t count);

#endif
