#include "mesh/vertex_sets.h"

#include "mesh/cell_list.h"

bool
vertex_sets_create(struct arena *arena, size_t capacity, struct vertex_sets *sets,
                   molrad_error *error)
{
  size_t slots = 2;
  while (slots < 2 * capacity)
    slots *= 2;
  *sets =
      (struct vertex_sets){0, slots - 1, arena_alloc(arena, capacity, sizeof *sets->keys, error),
                           arena_alloc(arena, slots, sizeof(uint32_t), error)};
  return sets->keys && sets->slots;
}

static struct set_key
key_of(const uint32_t *vertices, size_t count)
{
  struct set_key key = {0};
  for (size_t i = 0; i < count; i++)
    if (place_of_vertex(vertices, i, vertices[i]) == i) {
      key.first += scramble(vertices[i]);
      key.second += scramble(~(uint64_t)vertices[i]);
    }
  return key;
}

/* The slot that has the key, or else is free for it. */
static uint32_t *
find_slot(const struct vertex_sets *sets, struct set_key key)
{
  size_t slot = key.first & sets->mask;
  while (sets->slots[slot] && (sets->keys[sets->slots[slot] - 1].first != key.first ||
                               sets->keys[sets->slots[slot] - 1].second != key.second))
    slot = (slot + 1) & sets->mask;
  return &sets->slots[slot];
}

uint32_t
vertex_sets_find(const struct vertex_sets *sets, const uint32_t *vertices, size_t count)
{
  const uint32_t found = *find_slot(sets, key_of(vertices, count));
  return found ? found - 1 : NO_ENTRY;
}

uint32_t
vertex_sets_add(struct vertex_sets *sets, const uint32_t *vertices, size_t count)
{
  const struct set_key key = key_of(vertices, count);
  uint32_t *slot = find_slot(sets, key);
  if (!*slot) {
    sets->keys[sets->count] = key;
    *slot = (uint32_t)++sets->count;
  }
  return *slot - 1;
}
