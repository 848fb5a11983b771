/* Random numbers by SplitMix64. Its whole state is one word, so every batch of paths can have a
 * stream of its own, whichever thread takes it; GSL's generators are too slow to seed for that. */
#ifndef MOLRAD_RTE_RAYS_RANDOM_H
#define MOLRAD_RTE_RAYS_RANDOM_H

#include <stdint.h>

struct random {
  uint64_t state;
};

static inline uint64_t
random_bits(struct random *random)
{
  uint64_t z = random->state += 0x9E3779B97F4A7C15U;
  z = (z ^ z >> 30U) * 0xBF58476D1CE4E5B9U;
  z = (z ^ z >> 27U) * 0x94D049BB133111EBU;
  return z ^ z >> 31U;
}

/* Stream number `index` of those that descend from `parent`. */
static inline struct random
random_child(struct random parent, uint64_t index)
{
  struct random mixer = {random_bits(&parent) ^ index};
  return (struct random){random_bits(&mixer)};
}

/* Between 0 and 1, both excluded. */
static inline double
random_fraction(struct random *random)
{
  return 0x1p-52 * ((double)(random_bits(random) >> 12U) + 0.5);
}

#endif
