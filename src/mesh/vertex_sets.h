/* A hash table of faces or cells, each known by its vertices in any order. */
#ifndef MOLRAD_MESH_VERTEX_SETS_H
#define MOLRAD_MESH_VERTEX_SETS_H

#include <stdint.h>

#include "base/arena.h"

#define NO_ENTRY UINT32_MAX

/* Entries are numbered as they are added. */
struct vertex_sets {
  size_t width, count, mask;
  uint32_t *keys;  /* `width` for each entry */
  uint32_t *slots; /* an entry, counted from 1 */
};

/* For up to `capacity` sets of up to `width` vertices. */
bool vertex_sets_create(struct arena *arena, size_t capacity, size_t width,
                        struct vertex_sets *sets, molrad_error *error);

/* A vertex that is repeated counts once. */
uint32_t vertex_sets_find(const struct vertex_sets *sets, const uint32_t *vertices, size_t count);

/* Returns its entry, which is new unless the set was there. */
uint32_t vertex_sets_add(struct vertex_sets *sets, const uint32_t *vertices, size_t count);

#endif
