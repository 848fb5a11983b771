/* The MPI ranks that share a job. All run the same steps on the same case, and each takes a part of
 * the gray gases. NULL stands for a process that works alone.
 *
 * A rank that fails just returns, as any code here does, up to the ranks_agree that ends the job.
 * The others hear of it in their next call below, whichever that is, and fail with its error. */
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
  bool all_know_of_failure;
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

enum combination { COMBINE_SUM, COMBINE_MAX };

/* Replaces each value by its sum or maximum over the ranks, the same on all to the last digit. */
bool ranks_combine(struct ranks *ranks, enum combination how, double *values, size_t count,
                   molrad_error *error);

/* A barrier. False if another rank has failed. */
static inline bool
ranks_barrier(struct ranks *ranks, molrad_error *error)
{
  return ranks_combine(ranks, COMBINE_SUM, NULL, 0, error);
}

/* Ends a job: true if it succeeded on every rank, and else all get the same error. */
bool ranks_agree(struct ranks *ranks, bool succeeded, molrad_error *error);

#endif
