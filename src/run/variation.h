/* The values that a study gives to one key. */
#ifndef MOLRAD_RUN_VARIATION_H
#define MOLRAD_RUN_VARIATION_H

#include "io/case/tree.h"

struct variation {
  const char *key;
  struct node values; /* a list */
};

/* `values` is the inside of a YAML list, or a range such as 900..1300:9. */
bool variation_read(struct arena *arena, const char *key, const char *values,
                    struct variation *variation, molrad_error *error);

#endif
