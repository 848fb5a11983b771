/* Finds items by the numbers that a file gives them, which may have gaps and any order. */
#ifndef MOLRAD_IO_MESHES_TAG_INDEX_H
#define MOLRAD_IO_MESHES_TAG_INDEX_H

#include <stdint.h>

#include "base/arena.h"

#define NO_ITEM UINT32_MAX

/* Zero-initialised, it is empty. */
struct tag_index {
  uint64_t lowest, span;
  const uint32_t *dense; /* by tag − lowest, if there are few gaps */
  const struct tagged_item *sorted;
  size_t count;
};

/* Of items with the same tag, the first is found. */
bool tag_index_create(struct arena *arena, const int64_t *tags, size_t count,
                      struct tag_index *index, molrad_error *error);

uint32_t tag_index_search(const struct tag_index *index, int64_t tag);

/* NO_ITEM for an unknown tag. */
static inline uint32_t
tag_index_find(const struct tag_index *index, int64_t tag)
{
  const uint64_t offset = (uint64_t)tag - index->lowest;
  return offset < index->span ? index->dense[offset] : tag_index_search(index, tag);
}

#endif
