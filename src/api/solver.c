#include <stdlib.h>

#include "api/call.h"
#include "run/coupled_fields.h"

/* Ranks are joined anew in each call, so that destroying a solver needs no MPI. */
struct handle {
  molrad_solver solver; /* first, so that its address is the handle's */
  bool has_communicator;
  int communicator;
  struct host_callback host;
};

/* The solver's parts point at its own ranks, which stand in for the call's. */
static void
adopt_ranks(molrad_solver *solver, const struct call *call)
{
  if (call->observer.ranks) {
    solver->ranks = call->ranks;
    solver->observer.ranks = &solver->ranks;
  }
}

static molrad_solver *
create_solver(const molrad_case *problem, struct call *call)
{
  struct handle *handle = calloc(1, sizeof *handle);
  if (!handle) {
    error_out_of_memory(&call->error);
    (void)ranks_agree(call->observer.ranks, false, &call->error);
    return NULL;
  }
  *handle = (struct handle){{.index_base = problem->index_base, .is_subdomain = call->has_parts},
                            problem->has_communicator,
                            problem->communicator,
                            call->host};
  molrad_solver *solver = &handle->solver;
  solver->observer = host_observer(&handle->host);
  adopt_ranks(solver, call);
  if (ranks_agree(solver->observer.ranks, coupled_set_up(solver, &problem->root, &call->error),
                  &call->error))
    return solver;
  molrad_solver_destroy(solver);
  return NULL;
}

molrad_status
molrad_solver_create(const molrad_case *problem, molrad_solver **solver, molrad_error *error)
{
  struct call call;
  if (solver)
    *solver = NULL;
  const bool done = call_begin(&call, problem && solver) && call_share(&call, problem) &&
                    (*solver = create_solver(problem, &call));
  return call_end(&call, done, error);
}

void
molrad_solver_destroy(molrad_solver *solver)
{
  if (solver)
    coupled_release(solver);
  free(solver);
}

size_t
molrad_solver_count(const molrad_solver *solver, molrad_location location)
{
  return solver && (size_t)location < LOCATIONS ? solver->order.counts[location] : 0;
}

const char *
molrad_solver_wall_of_face(const molrad_solver *solver, size_t face)
{
  if (face >= molrad_solver_count(solver, MOLRAD_FACES))
    return NULL;
  const struct wall *wall = coupled_wall_of_face(solver, face);
  return wall ? wall->name : "";
}

molrad_status
molrad_solver_set(molrad_solver *solver, molrad_location location, const char *name,
                  const double *values, size_t count, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, solver && name && values) &&
      coupled_field_set(solver, (struct field_request){location, name, count}, values, &call.error);
  return call_end(&call, done, error);
}

static bool
solve(molrad_solver *solver, struct call *call)
{
  struct handle *handle = (struct handle *)solver;
  handle->host.locale = call->hosts;
  if (!handle->has_communicator || call_join(call, handle->communicator)) {
    adopt_ranks(solver, call);
    if (ranks_agree(solver->observer.ranks, coupled_solve(solver, &call->error), &call->error))
      return outcome_is_sound(solver->outcome, &call->error);
  }
  coupled_forget_outcome(solver);
  return false;
}

molrad_status
molrad_solver_solve(molrad_solver *solver, molrad_error *error)
{
  struct call call;
  const bool done = call_begin(&call, solver) && solve(solver, &call);
  return call_end(&call, done, error);
}

molrad_status
molrad_solver_get(const molrad_solver *solver, molrad_location location, const char *name,
                  double *values, size_t count, molrad_error *error)
{
  struct call call;
  const bool done =
      call_begin(&call, solver && name && values) &&
      coupled_field_get(solver, (struct field_request){location, name, count}, values, &call.error);
  return call_end(&call, done, error);
}

const molrad_result *
molrad_solver_result(const molrad_solver *solver)
{
  return solver ? solver->outcome : NULL;
}
