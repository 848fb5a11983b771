#define _GNU_SOURCE /* NOLINT: the C library's own switch, for sched_getaffinity */
#include "base/ranks.h"

#ifdef HAVE_MPI
#include <limits.h>
#include <mpi.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"

/* The operation that a rank synchronises for: this, or else the number of values to combine. */
#define END_OF_JOB (-1.0)

static bool
mpi_succeeded(int code, molrad_error *error)
{
  if (code == MPI_SUCCESS)
    return true;
  char text[MPI_MAX_ERROR_STRING] = "";
  int length = 0;
  (void)MPI_Error_string(code, text, &length);
  return fail(error, MOLRAD_ESYSTEM, "MPI failed: %s", text);
}

#ifdef OPEN_MPI
#define BUILT_WITH "Open MPI"
#elif defined MPICH
#define BUILT_WITH "MPICH or an MPI based on it"
#else
#define BUILT_WITH "the system's MPI"
#endif

/* In a host that runs another MPI, the MPI_ functions may be that one's. Handles differ between
 * Open MPI and the family of MPICH, so any call that takes one would abort. */
static bool
check_library(molrad_error *error)
{
  char version[16384] = ""; /* MPICH writes up to 8192 bytes, and Open MPI's header says 256 */
  int length = 0;
  (void)MPI_Get_library_version(version, &length);
  version[strcspn(version, "\n,")] = '\0';
#ifdef OPEN_MPI
  const bool is_other =
      strstr(version, "MPICH") || strstr(version, "MVAPICH") || strstr(version, "Intel(R) MPI");
#else
  const bool is_other = strstr(version, "Open MPI");
#endif
  for (char *tab = version; (tab = strchr(tab, '\t'));)
    *tab = ' ';
  return !is_other ||
         fail(error, MOLRAD_EINPUT,
              "this program runs another MPI (%.80s) than molrad, which was built with " BUILT_WITH
              "; build molrad with the program's MPI, as by ./configure CC=mpicc",
              version);
}

/* MPICH finds a wrong handle only when it is used, and then calls the error handler of
 * MPI_COMM_WORLD or, since MPI 4, of MPI_COMM_SELF. By default that aborts. */
static bool
is_intracommunicator(MPI_Comm given)
{
#if defined MPICH && !defined MPI_ABI_VERSION
  /* Unless both its highest bits are set, the low 26 of a handle index a short array, which MPICH
   * reads unchecked. */
  if ((unsigned)given >> 30U != 3 && ((unsigned)given & 0x3FFFFFFU) >= 4096)
    return false;
#endif
  MPI_Comm standard[] = {MPI_COMM_WORLD, MPI_COMM_SELF};
  MPI_Errhandler handlers[COUNT_OF(standard)];
  for (size_t i = 0; i < COUNT_OF(standard); i++) {
    (void)MPI_Comm_get_errhandler(standard[i], &handlers[i]);
    (void)MPI_Comm_set_errhandler(standard[i], MPI_ERRORS_RETURN);
  }
  int is_inter = 0;
  const bool is_valid = MPI_Comm_test_inter(given, &is_inter) == MPI_SUCCESS;
  for (size_t i = 0; i < COUNT_OF(standard); i++) {
    (void)MPI_Comm_set_errhandler(standard[i], handlers[i]);
    (void)MPI_Errhandler_free(&handlers[i]);
  }
  return is_valid && !is_inter;
}

bool
ranks_check_communicator(int communicator, molrad_error *error)
{
  int initialised = 0;
  int finalised = 0;
  if (!check_library(error))
    return false;
  if (MPI_Initialized(&initialised) || MPI_Finalized(&finalised) || !initialised || finalised)
    return fail(error, MOLRAD_EINPUT,
                "a communicator works only from MPI_Init to MPI_Finalize, and only if the program "
                "runs the MPI that molrad was built with, " BUILT_WITH);
  MPI_Comm given = MPI_Comm_f2c(communicator);
  return (given && given != MPI_COMM_NULL && is_intracommunicator(given)) ||
         fail(error, MOLRAD_EINPUT,
              "%d is no communicator of " BUILT_WITH
              ", or joins two groups; pass what MPI_Comm_c2f returns",
              communicator);
}

/* The processors that any of a machine's ranks may run on. */
static bool
count_processors(MPI_Comm machine, size_t *count, molrad_error *error)
{
  *count = threads_by_default();
#ifdef CPU_COUNT
  cpu_set_t allowed = {0};
  (void)sched_getaffinity(0, sizeof allowed, &allowed);
  if (!mpi_succeeded(
          MPI_Allreduce(MPI_IN_PLACE, &allowed, (int)sizeof allowed, MPI_BYTE, MPI_BOR, machine),
          error))
    return false;
  *count = size_max(*count, (size_t)CPU_COUNT(&allowed));
#else
  (void)machine, (void)error;
#endif
  return true;
}

static bool
find_resources(MPI_Comm all, struct ranks *ranks, molrad_error *error)
{
  MPI_Comm machine = MPI_COMM_NULL;
  int neighbours = 1;
  size_t processors = 1;
  if (!mpi_succeeded(MPI_Comm_split_type(all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine),
                     error))
    return false;
  const bool counted = mpi_succeeded(MPI_Comm_size(machine, &neighbours), error) &&
                       count_processors(machine, &processors, error);
  (void)MPI_Comm_free(&machine);
  const size_t share = getenv("OMP_NUM_THREADS") ? SIZE_MAX : processors / (size_t)neighbours;
  double min[] = {(double)size_min(threads_by_default(), size_max(share, 1)),
                  real_min(addresses_available(), pages_available((size_t)neighbours)),
                  (double)simd_widest()};
  if (!counted ||
      !mpi_succeeded(MPI_Allreduce(MPI_IN_PLACE, min, (int)COUNT_OF(min), MPI_DOUBLE, MPI_MIN, all),
                     error))
    return false;
  ranks->threads = (size_t)min[0];
  ranks->memory = min[1];
  ranks->simd = (enum simd)min[2];
  return true;
}

bool
ranks_join(int communicator, struct ranks *ranks, molrad_error *error)
{
  MPI_Comm all = MPI_COMM_NULL;
  int index = 0;
  int count = 1;
  if (!ranks_check_communicator(communicator, error) ||
      !mpi_succeeded(MPI_Comm_dup(MPI_Comm_f2c(communicator), &all), error))
    return false;
  (void)MPI_Comm_set_errhandler(all, MPI_ERRORS_RETURN);
  (void)MPI_Comm_rank(all, &index);
  (void)MPI_Comm_size(all, &count);
  *ranks = (struct ranks){
      .communicator = MPI_Comm_c2f(all), .index = (size_t)index, .count = (size_t)count};
  ranks->requests = calloc(2 * ranks->count, sizeof(MPI_Request));
  if (find_resources(all, ranks, error) &&
      ranks_agree(ranks, ranks->requests || fail(error, MOLRAD_ESYSTEM, "out of memory"), error))
    return true;
  ranks_leave(ranks);
  return false;
}

void
ranks_leave(struct ranks *ranks)
{
  if (ranks) {
    MPI_Comm all = MPI_Comm_f2c(ranks->communicator);
    (void)MPI_Comm_free(&all);
    free(ranks->requests);
  }
}

/* Every collective starts with this reduction, so ranks at different steps cannot deadlock. */
static bool
synchronise(struct ranks *ranks, bool succeeded, double operation, molrad_error *error)
{
  if (ranks->failure_is_pending && error != &ranks->failure)
    *error = ranks->failure;
  if (ranks->all_know_of_failure)
    return false;
  ranks->all_know_of_failure = true;
  MPI_Comm all = MPI_Comm_f2c(ranks->communicator);
  double min[] = {(double)(succeeded ? ranks->count : ranks->index), operation, -operation};
  if (!mpi_succeeded(MPI_Allreduce(MPI_IN_PLACE, min, (int)COUNT_OF(min), MPI_DOUBLE, MPI_MIN, all),
                     error))
    return false;
  const int failed = (int)min[0];
  if ((size_t)failed < ranks->count) {
    if (mpi_succeeded(MPI_Bcast(error, (int)sizeof *error, MPI_BYTE, failed, all), error) && failed)
      error_append(error, " (on rank %d)", failed);
    return false;
  }
  if (min[1] != -min[2])
    return fail(error, MOLRAD_EINPUT,
                "the MPI ranks are not solving the same problem; each needs the same files");
  ranks->all_know_of_failure = false;
  return true;
}

/* MPI_Allreduce is avoided, as it may round differently on ranks that must branch alike. */
bool
ranks_combine(struct ranks *ranks, enum combination how, double *values, size_t count,
              molrad_error *error)
{
  if (!ranks)
    return true;
  MPI_Comm all = MPI_Comm_f2c(ranks->communicator);
  MPI_Op operations[] = {[COMBINE_SUM] = MPI_SUM, [COMBINE_MAX] = MPI_MAX, [COMBINE_MIN] = MPI_MIN};
  bool done = synchronise(ranks, true, (double)count, error);
  for (size_t first = 0; done && first < count; first += INT_MAX) {
    const int length = (int)size_min(count - first, INT_MAX);
    double *part = values + first;
    done = mpi_succeeded(MPI_Reduce(ranks->index ? part : MPI_IN_PLACE, ranks->index ? NULL : part,
                                    length, MPI_DOUBLE, operations[how], 0, all),
                         error) &&
           mpi_succeeded(MPI_Bcast(part, length, MPI_DOUBLE, 0, all), error);
  }
  return done;
}

bool
ranks_agree(struct ranks *ranks, bool succeeded, molrad_error *error)
{
  if (!ranks)
    return succeeded;
  const bool everywhere = synchronise(ranks, succeeded, END_OF_JOB, error);
  ranks->all_know_of_failure = ranks->failure_is_pending = false;
  return everywhere;
}

void
ranks_reduce(struct ranks *ranks, enum combination how, double *values, size_t count)
{
  if (ranks && !ranks->all_know_of_failure)
    ranks->failure_is_pending = !ranks_combine(ranks, how, values, count, &ranks->failure);
}

bool
ranks_proceed(struct ranks *ranks, bool has_memory)
{
  if (!ranks || ranks->all_know_of_failure)
    return !ranks;
  if (!has_memory)
    error_out_of_memory(&ranks->failure);
  return !(ranks->failure_is_pending = !synchronise(ranks, has_memory, 0.0, &ranks->failure));
}

#else /* No ranks can be joined, so the process is always alone. */

bool
ranks_check_communicator(int communicator, molrad_error *error)
{
  (void)communicator;
  return fail(error, MOLRAD_ESYSTEM, "this molrad was built without MPI");
}

bool
ranks_join(int communicator, struct ranks *ranks, molrad_error *error)
{
  (void)ranks;
  return ranks_check_communicator(communicator, error);
}

void
ranks_leave(struct ranks *ranks)
{
  (void)ranks;
}

bool
ranks_combine(struct ranks *ranks, enum combination how, double *values, size_t count,
              molrad_error *error)
{
  (void)ranks, (void)how, (void)values, (void)count, (void)error;
  return true;
}

bool
ranks_agree(struct ranks *ranks, bool succeeded, molrad_error *error)
{
  (void)ranks, (void)error;
  return succeeded;
}

void
ranks_reduce(struct ranks *ranks, enum combination how, double *values, size_t count)
{
  (void)ranks, (void)how, (void)values, (void)count;
}

bool
ranks_proceed(struct ranks *ranks, bool has_memory)
{
  (void)ranks, (void)has_memory;
  return true;
}

#endif
