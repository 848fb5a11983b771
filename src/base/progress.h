/* Reports a job's progress to the host, which may cancel it. Any thread may use it. */
#ifndef MOLRAD_BASE_PROGRESS_H
#define MOLRAD_BASE_PROGRESS_H

#include <stdatomic.h>

#include "base/ranks.h"

/* The host's progress callback, and the MPI ranks. */
struct observer {
  molrad_progress callback; /* may be NULL */
  void *context;
  struct ranks *ranks; /* that share the job, or NULL */
};

/* The range of a larger job's progress that one step of it covers. */
struct progress_span {
  struct observer outer;
  double from, to;
};

/* An observer that maps a step's progress into the span, which must outlive it. */
struct observer span_observer(struct progress_span *span);

/* Starts zeroed, except for the observer. A job has parts, several of which may be under way; the
 * work per part is only an estimate. */
struct progress {
  struct observer observer;
  size_t parts, parts_at_once;
  double work_per_part;

  atomic_size_t parts_done, work_done;
  atomic_bool cancelled, reporting;
  struct ranks *in_step; /* ranks that sweep together, and so must stop together; or NULL */
  atomic_bool is_told_to_stop;
  double next_time, reported; /* belong to the thread that is reporting */
};

/* For one of several jobs that make up the parts, and may go on side by side. It reports only to
 * learn whether the whole is cancelled. */
struct observer part_observer(struct progress *progress);

/* Counts work, and now and then reports. False once the host has cancelled. */
bool progress_advance(struct progress *progress, size_t work);

/* Collective among the ranks that are in step: cancels the job on all if the host has on any. */
void progress_agree(struct progress *progress);

void progress_finish_part(struct progress *progress);

/* Fails with MOLRAD_ECANCELLED if the host has cancelled. */
bool progress_check(struct progress *progress, molrad_error *error);

/* Reports the whole job as done, unless it was cancelled. */
bool progress_complete(struct progress *progress, molrad_error *error);

#endif
