/* Sweeps a subdomain by its schedule, with either of the kernels. */
#ifndef MOLRAD_RTE_ORDINATES_MESH_PIPELINE_PIPELINE_H
#define MOLRAD_RTE_ORDINATES_MESH_PIPELINE_PIPELINE_H

#include "rte/ordinates/mesh/pipeline/schedule.h"
#include "rte/ordinates/transport.h"

/* A subdomain is swept by one thread, so the plan can hold its work space. */
struct pipeline {
  struct schedule schedule;
  size_t bytes_per_set; /* of the intensities */
  char *sent, *received;
  struct message_pair *pairs; /* for each of the subdomain's partners */
  char **cursors;             /* likewise */
  char **cut_values;          /* of each set: the intensities in its cut cells */
};

/* Collective, except in a dry run. It adds the work space that it needs to the plan's counts. */
const struct pipeline *pipeline_create(struct arena *arena, const struct direction_sets *sets,
                                       const struct ordering_options *ordering,
                                       struct transport_plan *plan, molrad_error *error);

/* Some visits of one set. They count in the order in which they are made. */
struct visit_span {
  size_t set, first, end;
  void *intensities;
  double *edges;
  bool is_trial; /* it iterates on cycles, and leaves no results */
};

struct span_kernel {
  void (*solve)(void *context, const struct visit_span *span);
  void *context;
  size_t unknowns; /* of a cell, in each direction and gas */
};

/* Collective. */
void pipeline_sweep(const struct transport *transport, const struct pass *pass,
                    const struct span_kernel *kernel);

#endif
