#include "io/meshes/tag_index.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SLOTS_PER_ITEM = 8 };

struct tagged_item {
  int64_t tag;
  uint32_t item;
};

static int
by_tag(const void *first, const void *second)
{
  const struct tagged_item *a = first;
  const struct tagged_item *b = second;
  if (a->tag != b->tag)
    return a->tag < b->tag ? -1 : 1;
  return (a->item > b->item) - (a->item < b->item);
}

bool
tag_index_create(struct arena *arena, const int64_t *tags, size_t count, struct tag_index *index,
                 molrad_error *error)
{
  int64_t lowest = INT64_MAX;
  int64_t highest = INT64_MIN;
  for (size_t i = 0; i < count; i++) {
    lowest = tags[i] < lowest ? tags[i] : lowest;
    highest = tags[i] > highest ? tags[i] : highest;
  }
  const uint64_t tag_range = (uint64_t)highest - (uint64_t)lowest;
  if (tag_range < MAX_SLOTS_PER_ITEM * count) {
    uint32_t *dense = arena_alloc(arena, tag_range + 1, sizeof *dense, error);
    if (!dense)
      return false;
    memset(dense, 0xFF, (tag_range + 1) * sizeof *dense);
    for (size_t i = count; i-- > 0;)
      dense[(uint64_t)tags[i] - (uint64_t)lowest] = (uint32_t)i;
    *index = (struct tag_index){.lowest = (uint64_t)lowest, .span = tag_range + 1, .dense = dense};
    return true;
  }
  struct tagged_item *sorted = arena_alloc(arena, count + 1, sizeof *sorted, error);
  if (!sorted)
    return false;
  for (size_t i = 0; i < count; i++)
    sorted[i] = (struct tagged_item){tags[i], (uint32_t)i};
  qsort(sorted, count, sizeof *sorted, by_tag);
  *index = (struct tag_index){.sorted = sorted, .count = count};
  return true;
}

uint32_t
tag_index_search(const struct tag_index *index, int64_t tag)
{
  size_t low = 0;
  for (size_t high = index->count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (index->sorted[middle].tag < tag)
      low = middle + 1;
    else
      high = middle;
  }
  return low < index->count && index->sorted[low].tag == tag ? index->sorted[low].item : NO_ITEM;
}
