/* Data that pass between ranks. All of these are collective, and without ranks they leave the data
 * as they are. See ranks.h for what happens after a failure. */
#ifndef MOLRAD_BASE_MESSAGES_H
#define MOLRAD_BASE_MESSAGES_H

#include <stdint.h>

#include "base/arena.h"
#include "base/ranks.h"

/* What goes to one other rank, and comes from it. Either may be empty. */
struct message_pair {
  size_t rank;
  void *sent, *received;
  size_t sent_bytes, received_bytes;
};

/* It involves only the ranks that are named, each at most once. They must all be known to arrive,
 * as they are after ranks_proceed. */
void messages_exchange(struct ranks *ranks, const struct message_pair *pairs, size_t count);

/* Gives all ranks the data of the one with the least key, and tells whether that is this one. Of
 * several, the first counts. */
bool ranks_pick(struct ranks *ranks, double key, void *data, size_t bytes);

static inline void
ranks_broadcast(struct ranks *ranks, void *data, size_t bytes)
{
  (void)ranks_pick(ranks, 0.0, data, bytes);
}

/* Returns the items of all ranks, rank after rank, and replaces `count` by their number. */
void *ranks_gather_all(struct arena *arena, struct ranks *ranks, const void *items, size_t *count,
                       size_t size, molrad_error *error);

/* Replaces the number that this rank has for each rank by the one that each has for it. */
bool ranks_transpose(struct ranks *ranks, uint32_t *numbers, molrad_error *error);

#endif
