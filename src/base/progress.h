/* Tells the host how far a job is, and hears from it whether to stop. Any thread may use it. */
#ifndef MOLRAD_BASE_PROGRESS_H
#define MOLRAD_BASE_PROGRESS_H

#include <stdatomic.h>

#include "base/ranks.h"

/* What a job has of its host. */
struct observer {
  molrad_progress callback; /* may be NULL */
  void *context;
  struct ranks *ranks; /* that share the job, or NULL */
};

/* A stretch of a larger job's progress. */
struct progress_span {
  struct observer outer;
  double from, to;
};

/* Passes a smaller job's reports on. The span must outlive it. */
struct observer span_observer(struct progress_span *span);

/* Zero-initialised but for the observer, it is at its start. A job has parts, several of which may
 * be under way; how much work each takes is only a guess. */
struct progress {
  struct observer observer;
  size_t parts, parts_at_once;
  double work_per_part;

  atomic_size_t parts_done, work_done;
  atomic_bool cancelled, reporting;
  double next_time, reported; /* belong to the thread that is reporting */
};

/* Counts work, and now and then reports. False once the host has cancelled. */
bool progress_advance(struct progress *progress, size_t work);

void progress_finish_part(struct progress *progress);

/* Fails with MOLRAD_ECANCELLED if the host has cancelled. */
bool progress_check(struct progress *progress, molrad_error *error);

/* Reports the whole job as done, unless it was cancelled. */
bool progress_complete(struct progress *progress, molrad_error *error);

#endif
