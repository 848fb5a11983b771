#include "base/messages.h"

#include <string.h>

#ifdef HAVE_MPI
#include <limits.h>
#include <mpi.h>

#include "base/constants.h"

#define MAX_MESSAGE ((size_t)1 << 30) /* bytes, since MPI counts them in an int */

/* Starts the part of a message from `offset` on, and returns the number of requests. */
static int
start_part(MPI_Comm all, const struct message_pair *pair, size_t offset, MPI_Request *requests)
{
  int count = 0;
  if (offset < pair->received_bytes)
    (void)MPI_Irecv((char *)pair->received + offset,
                    (int)size_min(pair->received_bytes - offset, MAX_MESSAGE), MPI_BYTE,
                    (int)pair->rank, 0, all, &requests[count++]);
  if (offset < pair->sent_bytes)
    (void)MPI_Isend((char *)pair->sent + offset,
                    (int)size_min(pair->sent_bytes - offset, MAX_MESSAGE), MPI_BYTE,
                    (int)pair->rank, 0, all, &requests[count++]);
  return count;
}

void
messages_exchange(struct ranks *ranks, const struct message_pair *pairs, size_t count)
{
  for (size_t offset = 0; ranks && !ranks->all_know_of_failure; offset += MAX_MESSAGE) {
    MPI_Request *requests = ranks->requests;
    int started = 0;
    for (size_t i = 0; i < count; i++)
      started +=
          start_part(MPI_Comm_f2c(ranks->communicator), &pairs[i], offset, requests + started);
    if (!started)
      return;
    if (MPI_Waitall(started, requests, MPI_STATUSES_IGNORE) != MPI_SUCCESS) {
      error_set(&ranks->failure, MOLRAD_ESYSTEM, "MPI failed to pass a message");
      ranks->all_know_of_failure = ranks->failure_is_pending = true;
    }
  }
}

bool
ranks_pick(struct ranks *ranks, double key, void *data, size_t bytes)
{
  if (!ranks || !ranks_proceed(ranks, true))
    return true;
  MPI_Comm all = MPI_Comm_f2c(ranks->communicator);
  struct {
    double key;
    int rank;
  } least = {key, (int)ranks->index};
  (void)MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE_INT, MPI_MINLOC, all);
  (void)MPI_Bcast(data, (int)bytes, MPI_BYTE, least.rank, all);
  return (size_t)least.rank == ranks->index;
}

static void *
gather(struct arena *arena, struct ranks *ranks, const void *items, size_t *count, size_t size,
       molrad_error *error)
{
  MPI_Comm all = MPI_Comm_f2c(ranks->communicator);
  int *bytes = arena_alloc(arena, ranks->count, 2 * sizeof *bytes, error);
  double total = (double)*count;
  if (!bytes || !ranks_combine(ranks, COMBINE_SUM, &total, 1, error))
    return NULL;
  if (total * (double)size > INT_MAX) {
    error_out_of_memory(error);
    return NULL;
  }
  int *starts = bytes + ranks->count;
  const int own = (int)(*count * size);
  (void)MPI_Allgather(&own, 1, MPI_INT, bytes, 1, MPI_INT, all);
  for (size_t rank = 1; rank < ranks->count; rank++)
    starts[rank] = starts[rank - 1] + bytes[rank - 1];
  void *gathered = arena_alloc(arena, *count = (size_t)total, size, error);
  if (!gathered || !ranks_barrier(ranks, error))
    return NULL;
  (void)MPI_Allgatherv(items, own, MPI_BYTE, gathered, bytes, starts, MPI_BYTE, all);
  return gathered;
}

bool
ranks_transpose(struct ranks *ranks, uint32_t *numbers, molrad_error *error)
{
  if (!ranks_barrier(ranks, error))
    return false;
  if (ranks)
    (void)MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT32_T, numbers, 1, MPI_UINT32_T,
                       MPI_Comm_f2c(ranks->communicator));
  return true;
}

#else /* The process is always alone. */

void
messages_exchange(struct ranks *ranks, const struct message_pair *pairs, size_t count)
{
  (void)ranks, (void)pairs, (void)count;
}

bool
ranks_pick(struct ranks *ranks, double key, void *data, size_t bytes)
{
  (void)ranks, (void)key, (void)data, (void)bytes;
  return true;
}

bool
ranks_transpose(struct ranks *ranks, uint32_t *numbers, molrad_error *error)
{
  (void)ranks, (void)numbers, (void)error;
  return true;
}

#endif

void *
ranks_gather_all(struct arena *arena, struct ranks *ranks, const void *items, size_t *count,
                 size_t size, molrad_error *error)
{
#ifdef HAVE_MPI
  if (ranks)
    return gather(arena, ranks, items, count, size, error);
#endif
  (void)ranks;
  void *copy = arena_alloc(arena, *count, size, error);
  return copy && *count ? memcpy(copy, items, *count * size) : copy;
}
