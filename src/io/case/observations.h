/* The user's own values, to be compared with the results. */
#ifndef MOLRAD_IO_CASE_OBSERVATIONS_H
#define MOLRAD_IO_CASE_OBSERVATIONS_H

#include "io/case/field_files.h"
#include "problem/probes.h"

struct observation {
  const char *name;
  struct wanted_quantity quantity;
  const struct wall *wall; /* NULL in the gas */
  size_t count;
  struct probe *points;
  double *values;
};

/* Returns settings->comparison_count of them. */
struct observation *observations_create(struct files *files, const struct settings *settings,
                                        const struct space *space, molrad_error *error);

#endif
