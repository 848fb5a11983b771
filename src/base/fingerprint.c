#include "base/fingerprint.h"

#include <string.h>

#include "base/constants.h"
#include "base/messages.h"

#define GOLDEN_MULTIPLIER 0x9E3779B97F4A7C15U

uint64_t
fingerprint_add(uint64_t hash, const void *data, size_t bytes)
{
  for (size_t done = 0; done < bytes; done += sizeof(uint64_t)) {
    uint64_t word = 0;
    memcpy(&word, (const char *)data + done, size_min(bytes - done, sizeof word));
    hash = (hash + word + 1) * GOLDEN_MULTIPLIER;
    hash ^= hash >> 32U;
  }
  return hash;
}

bool
fingerprint_check_shared(struct ranks *ranks, uint64_t hash, const char *what, molrad_error *error)
{
  uint64_t first = hash;
  ranks_broadcast(ranks, &first, sizeof first);
  double other = first != hash ? (double)ranks_index(ranks) : HUGE_VAL;
  return ranks_combine(ranks, COMBINE_MIN, &other, 1, error) &&
         (isinf(other) ||
          fail(error, MOLRAD_EINPUT, "the MPI ranks 0 and %.0f have different %s", other, what));
}
