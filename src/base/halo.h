/* The items that a rank needs of other ranks' arrays. Each such item is a leaf, and its original is
 * a root, as in the star forests of Zhang et al. (2022). All functions are collective. */
#ifndef MOLRAD_BASE_HALO_H
#define MOLRAD_BASE_HALO_H

#include "base/messages.h"

struct remote_item {
  uint32_t rank, index;
};

struct halo_peer {
  size_t rank;
  size_t first_leaf, leaf_count, first_root, root_count;
};

/* Zero-initialised, it is empty. */
struct halo {
  struct ranks *ranks;
  struct halo_peer *peers; /* by rank */
  size_t peer_count, leaf_count, root_count;
  uint32_t *leaves, *roots; /* their indices, peer after peer */
};

/* Leaf i stands for wanted[i]. */
bool halo_create(struct arena *arena, struct ranks *ranks, const struct remote_item *wanted,
                 size_t count, struct halo *halo, molrad_error *error);

/* These two copy items of `size` bytes from the roots to the leaves, and back. */
void halo_fetch(const struct halo *halo, const void *roots, void *leaves, size_t size);
void halo_return(const struct halo *halo, const void *leaves, void *roots, size_t size);

/* For items that lie in no plain array. */
struct halo_transfer {
  size_t size; /* bytes of an item */
  bool to_roots;
  void (*pack)(void *context, size_t index, void *item);
  void (*unpack)(void *context, size_t index, const void *item);
  void *context;
};

void halo_move(const struct halo *halo, const struct halo_transfer *transfer);

#endif
