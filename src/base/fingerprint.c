#include "base/fingerprint.h"

#include <string.h>

#include "base/constants.h"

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
  const double exact = (double)(hash >> 12U);
  double extremes[] = {exact, -exact};
  return ranks_combine(ranks, COMBINE_MAX, extremes, COUNT_OF(extremes), error) &&
         (extremes[0] == -extremes[1] ||
          fail(error, MOLRAD_EINPUT,
               "the MPI ranks have different %s, but they can only share one solve", what));
}
