#include "api/call.h"

bool
call_enter_locale(struct call *call)
{
  call->ours = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!call->ours) {
    error_out_of_memory(&call->error);
    return false;
  }
  call->hosts = uselocale(call->ours);
  return true;
}

/* A whole number below 2³², or -1 if memory ran out: the FNV-1a hash of the case's text. */
static double
fingerprint(const molrad_case *problem)
{
  struct arena arena = {0};
  molrad_error error;
  uint32_t hash = 2166136261U;
  const char *text = "";
  for (size_t i = 0; text && i <= problem->variation_count; i++)
    for (text = tree_text(&arena, i ? &problem->variations[i - 1].values : &problem->root, true,
                          &error);
         text && *text; text++)
      hash = (hash ^ (unsigned char)*text) * 16777619U;
  const double print = text ? (double)hash : -1.0;
  arena_release(&arena);
  return print;
}

bool
call_share(struct call *call, const molrad_case *problem)
{
  call->observer = problem->observer;
  if (!problem->has_communicator)
    return true;
  if (!ranks_join(problem->communicator, &call->ranks, &call->error))
    return false;
  call->observer.ranks = &call->ranks;
  const double print = fingerprint(problem);
  double extremes[] = {print, -print};
  return ranks_combine(&call->ranks, COMBINE_GREATEST, extremes, COUNT_OF(extremes),
                       &call->error) &&
         (extremes[0] == -extremes[1] ||
          fail(&call->error, MOLRAD_EINPUT,
               "the MPI ranks have different cases, but they can only share one"));
}

molrad_status
call_end(struct call *call, bool succeeded, molrad_error *error)
{
  ranks_leave(call->observer.ranks);
  if (call->ours) {
    (void)uselocale(call->hosts);
    freelocale(call->ours);
  }
  if (succeeded)
    error_set(&call->error, MOLRAD_OK, "%s", "");
  if (error)
    *error = call->error;
  return call->error.status;
}
