#include "mesh/vertex_sets.h"

#include <string.h>

#include "mesh/element.h"

bool
vertex_sets_create(struct arena *arena, size_t capacity, size_t width, struct vertex_sets *sets,
                   molrad_error *error)
{
  size_t slots = 2;
  while (slots < 2 * capacity)
    slots *= 2;
  *sets = (struct vertex_sets){width, 0, slots - 1,
                               arena_alloc(arena, capacity, width * sizeof(uint32_t), error),
                               arena_alloc(arena, slots, sizeof(uint32_t), error)};
  return sets->keys && sets->slots;
}

/* Sorts the vertices into `key`, and returns the slot that has it or else is free for it. */
static uint32_t *
find_slot(const struct vertex_sets *sets, const uint32_t *vertices, size_t count,
          uint32_t key[MAX_ELEMENT_CORNERS])
{
  uint64_t hash = 0;
  for (size_t i = 0; i < sets->width; i++) {
    key[i] = NO_ENTRY;
    for (size_t j = 0; j < count; j++)
      if (vertices[j] < key[i] && (i == 0 || vertices[j] > key[i - 1]))
        key[i] = vertices[j];
    hash = (hash + key[i]) * 0x9E3779B97F4A7C15U; /* 2⁶⁴ over the golden ratio */
    hash ^= hash >> 32U;
  }
  size_t slot = hash & sets->mask;
  while (sets->slots[slot] && memcmp(sets->keys + (sets->slots[slot] - 1) * sets->width, key,
                                     sets->width * sizeof *key) != 0)
    slot = (slot + 1) & sets->mask;
  return &sets->slots[slot];
}

uint32_t
vertex_sets_find(const struct vertex_sets *sets, const uint32_t *vertices, size_t count)
{
  uint32_t key[MAX_ELEMENT_CORNERS];
  const uint32_t found = *find_slot(sets, vertices, count, key);
  return found ? found - 1 : NO_ENTRY;
}

uint32_t
vertex_sets_add(struct vertex_sets *sets, const uint32_t *vertices, size_t count)
{
  uint32_t key[MAX_ELEMENT_CORNERS];
  uint32_t *slot = find_slot(sets, vertices, count, key);
  if (!*slot) {
    memcpy(sets->keys + sets->count * sets->width, key, sets->width * sizeof *key);
    *slot = (uint32_t)++sets->count;
  }
  return *slot - 1;
}
