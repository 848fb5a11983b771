/* Running under mpirun or srun. Alone, the command never starts MPI, which is slow to start. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "config.h"

/* Open MPI's and MPICH's launchers tell how many ranks there are; others only set PMIX_RANK. */
static bool
has_several_ranks(void)
{
  const char *wanted = getenv("MOLRAD_MPI");
  if (wanted && *wanted)
    return strcmp(wanted, "0") != 0;
  const char *size = getenv("OMPI_COMM_WORLD_SIZE");
  size = size ? size : getenv("PMI_SIZE");
  return size ? strcmp(size, "1") != 0 : getenv("PMIX_RANK") != NULL;
}

#ifdef HAVE_MPI
#include <mpi.h>

static bool
is_launched(void)
{
  int initialised = 0;
  return MPI_Initialized(&initialised) == MPI_SUCCESS && initialised;
}

/* MPI's default handler ends all ranks at an error, so none is looked for here. */
void
launch_begin(void)
{
  int provided = 0;
  if (has_several_ranks())
    (void)MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  if (!launch_is_root() &&
      (!freopen("/dev/null", "w", stdout) || !freopen("/dev/null", "w", stderr)))
    (void)MPI_Abort(MPI_COMM_WORLD, MOLRAD_ESYSTEM);
}

bool
launch_is_root(void)
{
  int rank = 0;
  if (is_launched())
    (void)MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

molrad_status
launch_share(molrad_case *problem, molrad_status status)
{
  if (!is_launched())
    return status;
  struct {
    int status, rank;
  } worst = {(int)status, 0};
  (void)MPI_Comm_rank(MPI_COMM_WORLD, &worst.rank);
  (void)MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_2INT, MPI_MAXLOC, MPI_COMM_WORLD);
  if (worst.status && !status)
    (void)fprintf(stderr,
                  "molrad: rank %d could not read the case; every rank needs the same arguments "
                  "and files\n",
                  worst.rank);
  molrad_error error;
  if (!worst.status && molrad_case_set_communicator(problem, MPI_Comm_c2f(MPI_COMM_WORLD), &error))
    return report_error(&error);
  return (molrad_status)worst.status;
}

molrad_status
launch_end(molrad_status status)
{
  if (!is_launched())
    return status;
  int root_status = (int)status; /* the library gives all one status, but only the first writes */
  (void)MPI_Bcast(&root_status, 1, MPI_INT, 0, MPI_COMM_WORLD);
  (void)MPI_Finalize();
  return (molrad_status)root_status;
}

#else

void
launch_begin(void)
{
  if (has_several_ranks())
    (void)fputs("molrad: warning: built without MPI, so each rank solves the whole case\n", stderr);
}

bool
launch_is_root(void)
{
  return true;
}

molrad_status
launch_share(molrad_case *problem, molrad_status status)
{
  (void)problem;
  return status;
}

molrad_status
launch_end(molrad_status status)
{
  return status;
}

#endif
