/* The MPI ranks that share a job. All run the same steps, and each takes a part of the gray gases
 * or a subdomain. NULL stands for a process that works alone.
 *
 * A rank that fails just returns, as any code here does, up to the ranks_agree that ends the job.
 * The others hear of it in their next call below, whichever that is, and fail with its error. A
 * call that takes no error then does nothing, and the next that takes one reports the failure. */
#ifndef MOLRAD_BASE_RANKS_H
#define MOLRAD_BASE_RANKS_H

#include "base/error.h"
#include "base/machine.h"
#include "base/memory.h"

struct ranks {
  int communicator; /* as a Fortran handle */
  size_t index, count;
  /* The minimum over the ranks, so that all make the same choices. */
  size_t threads;
  double memory; /* bytes */
  enum simd simd;
  bool all_know_of_failure, failure_is_pending;
  molrad_error failure; /* that a call without an error has heard of */
  void *requests;       /* of MPI: two for each rank */
};

static inline size_t
ranks_index(const struct ranks *ranks)
{
  return ranks ? ranks->index : 0;
}

static inline size_t
ranks_count(const struct ranks *ranks)
{
  return ranks ? ranks->count : 1;
}

/* Bytes that this rank may use. */
static inline double
ranks_memory(const struct ranks *ranks)
{
  return ranks ? ranks->memory : memory_available();
}

/* Fails unless this build has MPI, the host has initialised it, and this is a communicator. */
bool ranks_check_communicator(int communicator, molrad_error *error);

/* The rest are collective. This one works on a copy of the communicator, which ranks_leave frees.
 */
bool ranks_join(int communicator, struct ranks *ranks, molrad_error *error);
void ranks_leave(struct ranks *ranks);

enum combination { COMBINE_SUM, COMBINE_MAX, COMBINE_MIN };

/* Replaces each value by its sum or extreme over the ranks, the same on all to the last digit. */
bool ranks_combine(struct ranks *ranks, enum combination how, double *values, size_t count,
                   molrad_error *error);

/* A barrier. False if another rank has failed. */
static inline bool
ranks_barrier(struct ranks *ranks, molrad_error *error)
{
  return ranks_combine(ranks, COMBINE_SUM, NULL, 0, error);
}

/* As ranks_combine, for code that cannot fail. */
void ranks_reduce(struct ranks *ranks, enum combination how, double *values, size_t count);

static inline double
ranks_reduced(struct ranks *ranks, enum combination how, double value)
{
  ranks_reduce(ranks, how, &value, 1);
  return value;
}

static inline bool
ranks_any(struct ranks *ranks, bool holds)
{
  return ranks_reduced(ranks, COMBINE_MAX, holds ? 1.0 : 0.0) > 0.0;
}

static inline bool
ranks_all(struct ranks *ranks, bool holds)
{
  return !ranks_any(ranks, !holds);
}

/* A barrier for code that cannot fail otherwise. False if any rank has failed, or lacks memory. */
bool ranks_proceed(struct ranks *ranks, bool has_memory);

static inline bool
ranks_have_failed(const struct ranks *ranks)
{
  return ranks && ranks->all_know_of_failure;
}

/* Ends a job: true if it succeeded on every rank, and else all get the same error. */
bool ranks_agree(struct ranks *ranks, bool succeeded, molrad_error *error);

#endif
