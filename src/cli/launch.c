/* Running under mpirun or srun. Alone, the command never starts MPI, which is slow to start. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "config.h"

/* The first that fits counts. Slurm follows the launchers that start their daemons by srun, and so
 * inherit its variables. SLURM_PROCID and SLURM_NTASKS would not do, as a batch script has them
 * too. */
static const struct launcher {
  const char *mark; /* the variable that shows it */
  const char *size; /* the variable with the number of ranks, or with those on this machine */
  const char *rank; /* where `size` may not count them all */
} launchers[] = {
    {"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_SIZE", NULL},
    {"PMI_SIZE", "PMI_SIZE", NULL}, /* Hydra of MPICH and Intel MPI, srun --mpi=pmi2, Flux */
    {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", NULL}, /* MVAPICH's mpirun_rsh */
    {"PMI_ID", "MPI_LOCALNRANKS", "PMI_ID"},              /* Hydra with -pmi-port */
    {"SLURM_STEP_NUM_TASKS", "SLURM_STEP_NUM_TASKS", NULL},
    {"PALS_RANKID", "PALS_LOCAL_SIZE", "PALS_RANKID"}, /* Cray's mpiexec */
    {"ALPS_APP_PE", NULL, "ALPS_APP_PE"},              /* Cray's aprun */
    {"PMIX_RANK", NULL, "PMIX_RANK"},
};

/* 0 if it is not set. */
static long
variable(const char *name)
{
  const char *text = name ? getenv(name) : NULL;
  return text ? strtol(text, NULL, 10) : 0;
}

/* A command typed in the shell of srun --pty or salloc inherits the variables of that shell's job
 * step, but no other task runs it. */
static bool
is_typed_in_slurm_shell(void)
{
  return getenv("SLURM_PTY_PORT") && isatty(STDIN_FILENO) &&
         variable("SLURM_TASK_PID") != (long)getpid();
}

/* NULL if there is none, or if MOLRAD_MPI=0 says to ignore it. */
static const struct launcher *
find_launcher(void)
{
  const char *wanted = getenv("MOLRAD_MPI");
  if ((wanted && strcmp(wanted, "0") == 0) || is_typed_in_slurm_shell())
    return NULL;
  for (size_t i = 0; i < sizeof launchers / sizeof *launchers; i++)
    if (getenv(launchers[i].mark))
      return &launchers[i];
  return NULL;
}

static bool
is_one_of_several(const struct launcher *launcher)
{
  return launcher && (variable(launcher->size) > 1 || variable(launcher->rank) > 0);
}

/* Each would solve the whole case, and write to the same folder. */
static molrad_status
refuse_copies(const char *cause)
{
  (void)fprintf(stderr,
                "molrad: this is one of several ranks (%s is set), but %s. If each rank is to "
                "solve a case of its own, set MOLRAD_MPI=0\n",
                find_launcher()->mark, cause);
  return MOLRAD_EINPUT;
}

#ifdef HAVE_MPI
#include <mpi.h>

static bool
may_have_several_ranks(void)
{
  const char *wanted = getenv("MOLRAD_MPI");
  const struct launcher *launcher = find_launcher();
  return (wanted && *wanted && strcmp(wanted, "0") != 0) || is_one_of_several(launcher) ||
         (launcher && launcher->rank);
}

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
  if (may_have_several_ranks())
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
  int size = 0;
  (void)MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size == 1 && is_one_of_several(find_launcher()))
    return refuse_copies("MPI finds no others. Use the mpirun of the MPI that molrad was built "
                         "with, or give srun the --mpi option that suits it");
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
  return is_one_of_several(find_launcher()) ? refuse_copies("molrad was built without MPI")
                                            : status;
}

molrad_status
launch_end(molrad_status status)
{
  return status;
}

#endif
