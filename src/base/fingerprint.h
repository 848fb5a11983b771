/* A short hash, by which ranks tell whether they were given the same data. */
#ifndef MOLRAD_BASE_FINGERPRINT_H
#define MOLRAD_BASE_FINGERPRINT_H

#include <stdint.h>

#include "base/ranks.h"

uint64_t fingerprint_add(uint64_t hash, const void *data, size_t bytes);

/* Collective. Fails unless all ranks have the same hash; `what` is a plural, such as "cases". */
bool fingerprint_check_shared(struct ranks *ranks, uint64_t hash, const char *what,
                              molrad_error *error);

#endif
