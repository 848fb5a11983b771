/* A host program for test_mpi.py: `mpi_host CASE [cancel | study | split | couple]`. Each rank
 * prints its number, the status, the gas's loss, solver.ranks and any message. */
#include <molrad.h>
#include <mpi.h>
#include <stdio.h>
#include <string.h>

static int
cancel(void *context, double fraction)
{
  (void)context, (void)fraction;
  return 1;
}

static void
solve_and_print(molrad_case *problem, int rank)
{
  molrad_error error;
  molrad_result *result = NULL;
  double loss = 0.0;
  double ranks = 0.0;
  const molrad_status status = molrad_solve(problem, &result, &error);
  (void)molrad_result_number(result, "gas_loss", &loss, NULL);
  (void)molrad_result_number(result, "solver.ranks", &ranks, NULL);
  (void)printf("%d;%d;%.17g;%g;%s\n", rank, (int)status, loss, ranks, error.message);
  molrad_result_destroy(result);
}

/* The gas's temperature goes into the cells. Then rank 1 alone changes it, and changes it back. */
static void
couple_and_print(const molrad_case *problem, int rank)
{
  enum { MAX_CELLS = 100 };
  molrad_solver *solver = NULL;
  (void)molrad_solver_create(problem, &solver, NULL);
  for (int turn = 0; turn < 3; turn++) {
    molrad_error error;
    double temperatures[MAX_CELLS];
    double loss = 0.0;
    double ranks = 0.0;
    for (int cell = 0; cell < MAX_CELLS; cell++)
      temperatures[cell] = turn == 1 && rank == 1 ? 1000.0 : 1300.0;
    (void)molrad_solver_set(solver, MOLRAD_CELLS, "temperature", temperatures,
                            molrad_solver_count(solver, MOLRAD_CELLS), NULL);
    const molrad_status status = molrad_solver_solve(solver, &error);
    (void)molrad_result_number(molrad_solver_result(solver), "gas_loss", &loss, NULL);
    (void)molrad_result_number(molrad_solver_result(solver), "solver.ranks", &ranks, NULL);
    (void)printf("%d;%d;%.17g;%g;%s\n", rank, (int)status, loss, ranks, error.message);
  }
  molrad_solver_destroy(solver);
}

int
main(int count, char **arguments)
{
  const char *mode = count > 2 ? arguments[2] : "";
  molrad_case *problem = molrad_case_create();
  if (count < 2 || molrad_case_set_communicator(problem, 0, NULL) != MOLRAD_EINPUT)
    return 1; /* MPI is not initialised yet */
  int rank = 0;
  int provided = 0;
  MPI_Comm team = MPI_COMM_NULL;
  (void)MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  (void)MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  (void)MPI_Comm_split(MPI_COMM_WORLD, strcmp(mode, "split") == 0 && rank == 0, 0, &team);
  /* Among them are the world of the other family of MPI, and handles of MPICH that are not in use.
   */
  const int wrong[] = {-1,         12345,       MPI_Comm_c2f(MPI_COMM_WORLD) ? 0 : 0x44000000,
                       0x4C000101, -0x7BFFFFFB, -0x7B000001,
                       -0x3BFFFF00};
  for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
    if (molrad_case_set_communicator(problem, wrong[i], NULL) != MOLRAD_EINPUT)
      return 1;
  if (molrad_case_set_communicator(problem, MPI_Comm_c2f(MPI_COMM_NULL), NULL) != MOLRAD_EINPUT ||
      molrad_case_set_communicator(problem, MPI_Comm_c2f(team), NULL) ||
      molrad_case_load(problem, arguments[1], NULL))
    return 1;

  if (rank == 1 && (strcmp(mode, "cancel") == 0 || strcmp(mode, "study") == 0))
    molrad_case_set_progress(problem, cancel, NULL);
  if (strcmp(mode, "study") == 0) {
    molrad_study *study = NULL;
    (void)molrad_case_vary(problem, "solver.quadrature", "S2, S4", NULL);
    (void)printf("%d;%d;0;0;\n", rank, (int)molrad_study_run(problem, NULL, &study, NULL));
    molrad_study_destroy(study);
  } else if (strcmp(mode, "couple") == 0) {
    couple_and_print(problem, rank);
  } else if (strcmp(mode, "cancel") == 0) {
    solve_and_print(problem, rank);
  }
  molrad_case_set_progress(problem, NULL, NULL);
  solve_and_print(problem, rank);
  molrad_case_destroy(problem);
  (void)MPI_Comm_free(&team);
  return MPI_Finalize();
}
