#include "base/halo.h"

#include <stdlib.h>
#include <string.h>

static void
exchange(const struct halo *halo, bool to_roots, size_t size, char *at_leaves, char *at_roots,
         struct message_pair *pairs)
{
  for (size_t i = 0; i < halo->peer_count; i++) {
    const struct halo_peer *peer = &halo->peers[i];
    char *const places[] = {at_roots + peer->first_root * size,
                            at_leaves + peer->first_leaf * size};
    const size_t bytes[] = {peer->root_count * size, peer->leaf_count * size};
    pairs[i] = (struct message_pair){peer->rank, places[to_roots], places[!to_roots],
                                     bytes[to_roots], bytes[!to_roots]};
  }
  messages_exchange(halo->ranks, pairs, halo->peer_count);
}

/* Leaves in `leaf_counts` where each rank's leaves start. */
static bool
list_peers(struct arena *arena, uint32_t *leaf_counts, const uint32_t *root_counts,
           struct halo *halo, molrad_error *error)
{
  size_t count = 0;
  for (size_t rank = 0; rank < halo->ranks->count; rank++)
    count += leaf_counts[rank] || root_counts[rank];
  if (!(halo->peers = arena_alloc(arena, count, sizeof *halo->peers, error)))
    return false;
  for (size_t rank = 0; rank < halo->ranks->count; rank++) {
    if (!leaf_counts[rank] && !root_counts[rank])
      continue;
    const struct halo_peer peer = {rank, halo->leaf_count, leaf_counts[rank], halo->root_count,
                                   root_counts[rank]};
    halo->peers[halo->peer_count++] = peer;
    halo->leaf_count += peer.leaf_count;
    halo->root_count += peer.root_count;
    leaf_counts[rank] = (uint32_t)peer.first_leaf;
  }
  return true;
}

static bool
create(struct arena *arena, struct arena *work, const struct remote_item *wanted, size_t count,
       struct halo *halo, molrad_error *error)
{
  const size_t ranks = halo->ranks->count;
  uint32_t *of_ranks = arena_alloc(work, 2 * ranks, sizeof *of_ranks, error);
  uint32_t *indices = arena_alloc(work, count, sizeof *indices, error);
  struct message_pair *pairs = arena_alloc(work, ranks, sizeof *pairs, error);
  if (!of_ranks || !indices || !pairs)
    return false;
  for (size_t i = 0; i < count; i++)
    of_ranks[ranks + wanted[i].rank] = ++of_ranks[wanted[i].rank];
  if (!ranks_transpose(halo->ranks, of_ranks + ranks, error) ||
      !list_peers(arena, of_ranks, of_ranks + ranks, halo, error) ||
      !(halo->leaves = arena_alloc(arena, count, sizeof *halo->leaves, error)) ||
      !(halo->roots = arena_alloc(arena, halo->root_count, sizeof *halo->roots, error)) ||
      !ranks_barrier(halo->ranks, error))
    return false;
  for (uint32_t i = 0; i < count; i++) {
    const size_t place = of_ranks[wanted[i].rank]++;
    halo->leaves[place] = i;
    indices[place] = wanted[i].index;
  }
  exchange(halo, true, sizeof *indices, (char *)indices, (char *)halo->roots, pairs);
  return true;
}

bool
halo_create(struct arena *arena, struct ranks *ranks, const struct remote_item *wanted,
            size_t count, struct halo *halo, molrad_error *error)
{
  struct arena work = {0};
  *halo = (struct halo){.ranks = ranks};
  const bool created = !ranks || create(arena, &work, wanted, count, halo, error);
  arena_release(&work);
  return created;
}

void
halo_move(const struct halo *halo, const struct halo_transfer *transfer)
{
  if (!halo->ranks)
    return;
  const size_t size = transfer->size;
  const size_t counts[] = {halo->root_count, halo->leaf_count};
  const uint32_t *const indices[] = {halo->roots, halo->leaves};
  char *const items[] = {malloc(counts[0] * size + 1), malloc(counts[1] * size + 1)};
  struct message_pair *pairs = calloc(halo->peer_count + 1, sizeof *pairs);
  const bool has_memory = items[0] && items[1] && pairs;
  const size_t from = transfer->to_roots;
  const size_t to = !transfer->to_roots;
  for (size_t i = 0; has_memory && i < counts[from]; i++)
    transfer->pack(transfer->context, indices[from][i], items[from] + i * size);
  if (ranks_proceed(halo->ranks, has_memory) && has_memory) {
    exchange(halo, transfer->to_roots, size, items[1], items[0], pairs);
    for (size_t i = 0; i < counts[to]; i++)
      transfer->unpack(transfer->context, indices[to][i], items[to] + i * size);
  }
  free(pairs);
  free(items[1]);
  free(items[0]);
}

struct plain_arrays {
  const char *from;
  char *to;
  size_t size;
};

static void
read_item(void *context, size_t index, void *item)
{
  const struct plain_arrays *arrays = context;
  memcpy(item, arrays->from + index * arrays->size, arrays->size);
}

static void
write_item(void *context, size_t index, const void *item)
{
  const struct plain_arrays *arrays = context;
  memcpy(arrays->to + index * arrays->size, item, arrays->size);
}

void
halo_fetch(const struct halo *halo, const void *roots, void *leaves, size_t size)
{
  halo_move(halo, &(struct halo_transfer){size, false, read_item, write_item,
                                          &(struct plain_arrays){roots, leaves, size}});
}

void
halo_return(const struct halo *halo, const void *leaves, void *roots, size_t size)
{
  halo_move(halo, &(struct halo_transfer){size, true, read_item, write_item,
                                          &(struct plain_arrays){leaves, roots, size}});
}
